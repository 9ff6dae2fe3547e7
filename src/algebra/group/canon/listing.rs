//! Lists the least assignment of each class, as an odometer of independent parts.

use num_bigint::BigUint;

use super::Symmetries;
use super::subproblem::{Method, Subproblem};
use crate::algebra::group::{Error, PiecewiseOrbits, Slot};
use crate::base::{IntSet, Stop};

/// A cursor over the classes of a [`Symmetries`], in constant memory.
#[derive(Debug)]
pub struct Orbits<'a> {
    symmetries: &'a Symmetries,
    /// By their first cells. The last turns fastest.
    wheels: Vec<Wheel<'a>>,
    values: Vec<i64>,
    state: State,
}

#[derive(Clone, Copy, Debug)]
enum State {
    Fresh,
    Running,
    Ended,
    Failed(Error),
}

#[derive(Debug)]
enum Wheel<'a> {
    /// A cell that the group leaves alone.
    Free(usize, &'a IntSet),
    /// With the value at each position of the domain.
    Counts(&'a Subproblem, PiecewiseOrbits<'a>, Vec<i64>),
    Orderly(&'a Subproblem),
    /// A part that mixes variables and values, which has an odometer of its own.
    Nested(&'a Subproblem, Orbits<'a>),
}

fn successor(domain: &IntSet, value: i64) -> Option<i64> {
    let ranges = domain.ranges();
    let range = ranges.get(ranges.partition_point(|range| range.1 <= value))?;
    Some(range.0.max(value + 1))
}

impl<'a> Wheel<'a> {
    fn new(part: &'a Subproblem) -> Wheel<'a> {
        match &part.method {
            Method::General(_) => Wheel::Orderly(part),
            Method::Mixed(symmetries) => Wheel::Nested(part, symmetries.orbits().started()),
            Method::Piecewise(classes) => {
                let mut orbits = classes.orbits();
                orbits.advance();
                Wheel::Counts(part, orbits, part.layout.slots()[0].domain.iter().collect())
            }
        }
    }

    fn first_cell(&self) -> usize {
        match self {
            Wheel::Free(cell, _) => *cell,
            Wheel::Counts(part, ..) | Wheel::Orderly(part) | Wheel::Nested(part, _) => {
                part.cells[0]
            }
        }
    }

    /// Writes its next values. At the end it writes the first again, which are the lowest of each
    /// domain, and gives false.
    fn turn(&mut self, values: &mut [i64], stop: &Stop) -> Result<bool, Error> {
        match self {
            Wheel::Free(cell, domain) => {
                let next = successor(domain, values[*cell]);
                values[*cell] = next.or(IntSet::min(domain)).unwrap_or_default();
                Ok(next.is_some())
            }
            Wheel::Counts(part, orbits, domain) => {
                let mut write = |positions: &[u32]| {
                    for (&cell, &position) in part.cells.iter().zip(positions) {
                        values[cell] = domain[position as usize];
                    }
                };
                let turned = orbits.advance().map(&mut write).is_some();
                if !turned {
                    orbits.rewind();
                    orbits.advance().map(write);
                }
                Ok(turned)
            }
            Wheel::Nested(part, orbits) => {
                let turned = orbits.advance(stop)?.is_some();
                if !turned {
                    *orbits = orbits.symmetries.orbits().started();
                }
                part.cells.iter().zip(&orbits.values).for_each(|(&cell, &own)| values[cell] = own);
                Ok(turned)
            }
            Wheel::Orderly(part) => {
                let mut own = part.values(values);
                let is_least = |first: &[i64]| part.is_least(first, stop);
                let turned = next_accepted(part.layout.slots(), &mut own, is_least, stop)?;
                part.cells.iter().zip(own).for_each(|(&cell, value)| values[cell] = value);
                Ok(turned)
            }
        }
    }
}

/// Orderly generation: moves to the next assignment all of whose beginnings are accepted. At the end
/// it gives false, and leaves the lowest values.
pub(super) fn next_accepted(
    slots: &[Slot],
    values: &mut [i64],
    mut accepts: impl FnMut(&[i64]) -> Result<bool, Error>,
    stop: &Stop,
) -> Result<bool, Error> {
    let mut known = values.len();
    while let Some(last) = known.checked_sub(1) {
        stop.check()?;
        let domain = &slots[last].domain;
        let Some(next) = successor(domain, values[last]) else {
            values[last] = domain.min().unwrap_or_default();
            known = last;
            continue;
        };
        values[last] = next;
        while accepts(&values[..known])? {
            if known == values.len() {
                return Ok(true);
            }
            known += 1;
        }
    }
    Ok(false)
}

impl<'a> Orbits<'a> {
    pub(super) fn new(symmetries: &'a Symmetries) -> Orbits<'a> {
        let slots = symmetries.cells.layout.slots();
        let free = symmetries.free_cells().map(|cell| Wheel::Free(cell, &slots[cell].domain));
        let mut wheels: Vec<Wheel> = free.chain(symmetries.parts.iter().map(Wheel::new)).collect();
        wheels.sort_by_key(Wheel::first_cell);
        let values: Vec<i64> = slots.iter().filter_map(|slot| IntSet::min(&slot.domain)).collect();
        let state = match symmetries.cosets {
            _ if values.len() < slots.len() => State::Ended,
            Ok(_) => State::Fresh,
            Err(error) => State::Failed(error),
        };
        Orbits { symmetries, wheels, values, state }
    }

    /// At the first class.
    fn started(mut self) -> Orbits<'a> {
        if let State::Fresh = self.state {
            self.state = State::Running;
        }
        self
    }

    /// Moves to the next class, and gives its least assignment. After an error it goes no further.
    pub fn advance(&mut self, stop: &Stop) -> Result<Option<&[i64]>, Error> {
        self.state = match self.state {
            State::Fresh => State::Running,
            State::Running => self.next_state(stop).unwrap_or_else(State::Failed),
            last => last,
        };
        match self.state {
            State::Ended => Ok(None),
            State::Failed(error) => Err(error),
            State::Fresh | State::Running => Ok(Some(&self.values)),
        }
    }

    fn next_state(&mut self, stop: &Stop) -> Result<State, Error> {
        loop {
            let mut turns = self.wheels.iter_mut().rev().map(|w| w.turn(&mut self.values, stop));
            if turns.find(|turned| *turned != Ok(false)).transpose()?.is_none() {
                return Ok(State::Ended);
            }
            if self.symmetries.beats_other_cosets(&self.values, stop)? {
                return Ok(State::Running);
            }
            stop.check()?;
        }
    }

    /// The number of assignments in the current class.
    pub fn size(&self, stop: &Stop) -> Result<BigUint, Error> {
        let size = |wheel: &Wheel| match wheel {
            Wheel::Free(..) => None,
            Wheel::Counts(_, orbits, _) => Some(Ok(orbits.size())),
            Wheel::Orderly(part) | Wheel::Nested(part, _) => {
                Some(part.size(&part.values(&self.values), stop))
            }
        };
        // Where a domain is empty there is no assignment to measure.
        self.symmetries.cells.check(&self.values)?;
        self.wheels.iter().filter_map(size).product()
    }
}
