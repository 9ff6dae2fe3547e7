//! Lists the classes of assignments, and of solutions.

use num_bigint::BigUint;
use rustc_hash::FxHashSet;
use serde::{Serialize, Serializer};

use super::{Assignment, ClassError, Classes, leaders};
use crate::analysis::Stop;
use crate::symmetry::solutions::{End, Enumerator, Solution};

/// After this many solutions that begin no class, one is taken to its canonical form.
const PATIENCE: usize = 500;
/// The most values of given classes that are kept to tell repeats by.
const MOST_REMEMBERED: usize = 2_000_000;

/// One class of equivalent assignments.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Class {
    /// Its least member.
    pub assignment: Assignment,
    /// The number of its members. It serialises as a decimal string.
    #[serde(serialize_with = "decimal")]
    pub size: BigUint,
    /// For a class of solutions of a model with an objective, the value that they share.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub objective: Option<i64>,
}

fn decimal<S: Serializer>(number: &BigUint, to: S) -> Result<S::Ok, S::Error> {
    to.collect_str(number)
}

/// The results of `next`, up to and including the first error.
fn until_error<T>(
    mut next: impl FnMut() -> Result<Option<T>, ClassError>,
) -> impl Iterator<Item = Result<T, ClassError>> {
    let mut has_failed = false;
    std::iter::from_fn(move || {
        let item = (!has_failed).then(&mut next)?.transpose()?;
        has_failed = item.is_err();
        Some(item)
    })
}

impl Classes {
    /// Every class of assignments, whether they are solutions or not, one at a time and in constant
    /// memory. An error is the last item.
    pub fn assignments<'a>(
        &'a self,
        stop: &'a Stop,
    ) -> impl Iterator<Item = Result<Class, ClassError>> + 'a {
        let (bounded, mut orbits) = (self.variables.check_bounded(), self.symmetries.orbits());
        until_error(move || {
            bounded.clone()?;
            stop.check().map_err(|_| ClassError::Stopped)?;
            let Some(cells) = orbits.advance(stop)? else { return Ok(None) };
            let assignment = self.assignment(cells.to_vec());
            Ok(Some(Class { assignment, size: orbits.size(stop)?, objective: None }))
        })
    }

    /// Every class of solutions, optimal or not, in no particular order. Constraints inside
    /// `symmetry_breaking_constraint` do not count. An error is the last item.
    pub fn solutions<'a>(
        &'a self,
        stop: &'a Stop,
    ) -> impl Iterator<Item = Result<Class, ClassError>> + 'a {
        let mut search = leaders::search(&self.variables.instance, stop);
        search.allow(u64::MAX, stop);
        let mut given = FxHashSet::default();
        until_error(move || self.next_solution(&mut search, &mut given, stop))
    }

    /// A class is given when its least solution comes up. The enumerator may be long in reaching
    /// one, so now and then another solution is taken to its form, while all `given` are known.
    fn next_solution(
        &self,
        search: &mut Enumerator,
        given: &mut FxHashSet<Vec<i64>>,
        stop: &Stop,
    ) -> Result<Option<Class>, ClassError> {
        let knows_all = given.len() * self.variables.cell_count() < MOST_REMEMBERED;
        for (solution, tries) in search.by_ref().zip(1usize..) {
            let mut cells = self.cells_of(&solution);
            if knows_all && tries.is_multiple_of(PATIENCE) {
                cells = self.symmetries.canonical_form(&cells, stop)?.values;
            }
            if !given.contains(&cells) && self.symmetries.is_canonical(&cells, stop)? {
                given.extend(knows_all.then(|| cells.clone()));
                let size = self.symmetries.class_size(&cells, stop)?;
                let assignment = self.assignment(cells);
                return Ok(Some(Class { assignment, size, objective: solution.objective }));
            }
        }
        match search.end() {
            None | Some(End::Exhausted) => Ok(None),
            Some(End::Stopped | End::OutOfSteps) => Err(ClassError::Stopped),
            Some(why) => Err(ClassError::Model(format!("the solutions cannot be listed: {why}"))),
        }
    }

    pub(super) fn cells_of(&self, solution: &Solution) -> Vec<i64> {
        let mut cells = Vec::with_capacity(self.variables.cell_count());
        for (slot, value) in self.variables.slots().iter().zip(&solution.values) {
            match value.int() {
                Some(value) => cells.push(value),
                None => cells.extend(slot.domain.iter().map(|member| i64::from(value.has(member)))),
            }
        }
        cells
    }
}
