//! Canonical forms and classes of assignments under any group.

mod burnside;
mod cells;
mod cosets;
mod listing;
mod plan;
mod search;
mod subgroups;
mod subproblem;
#[cfg(test)]
mod tests;

use itertools::Itertools;
pub use listing::Orbits;
use num_bigint::BigUint;

use self::cells::{Cells, domain_size, independent_parts};
use self::cosets::{Cosets, cosets, is_compositional};
use self::listing::next_accepted;
use self::plan::Trace;
use self::subproblem::Subproblem;
use super::numbers::product;
use super::{Error, Group, Layout, Perm};
use crate::base::{IntSet, Stop, Stopped};

/// Where elements mix variables and values, the count takes a search. It is tried up to this many
/// classes under the other elements, and for this many steps.
const MAX_CLASSES: u64 = 10_000_000_000;
const MAX_STEPS: u32 = 30_000_000;

/// A group as it acts on the assignments of a [`Layout`]. It splits the group into independent
/// factors and picks a method for each: counting and sorting for interchangeable variables and
/// values, block by block for a wreath product, and otherwise a search.
///
/// An assignment is a list of integers: the value of each integer variable, and 0 or 1 for each
/// possible member of a set variable, ascending. Assignments compare lexicographically. An element
/// that mixes variables and values may make something else of an assignment; such an image is no
/// member of its class.
///
/// ```
/// use symtui::group::{Group, Layout, Perm, Stop, Symmetries};
///
/// // Necklaces of four beads in two colours.
/// let mut layout = Layout::default();
/// (0..4).for_each(|_| layout.push_whole(0..=1));
/// let turns = Group::new(vec![Perm::from_cycles([[0, 1, 2, 3]]).unwrap()]);
/// let stop = Stop::never();
/// let necklaces = Symmetries::new(&layout, &turns, &stop)?;
///
/// let form = necklaces.canonical_form(&[1, 0, 0, 1], &stop)?;
/// assert_eq!((form.values, form.is_least), (vec![0, 0, 1, 1], true));
/// assert_eq!(necklaces.count(&stop)?, 6u32.into());
///
/// let mut orbits = necklaces.orbits();
/// assert_eq!(orbits.advance(&stop)?, Some(&[0, 0, 0, 0][..]));
/// assert_eq!(orbits.advance(&stop)?, Some(&[0, 0, 0, 1][..]));
/// assert_eq!(orbits.size(&stop)?, 4u32.into());
/// # Ok::<(), symtui::group::Error>(())
/// ```
#[derive(Debug)]
pub struct Symmetries {
    cells: Cells,
    /// The independent factors of the group, or of its subgroup that sends variables to variables.
    parts: Vec<Subproblem>,
    /// One element of each other coset of that subgroup, or why they are not known.
    cosets: Result<Vec<Perm>, Error>,
}

/// An assignment that is equivalent to a given one.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct CanonicalForm {
    /// The least equivalent assignment that was found.
    pub values: Vec<i64>,
    /// An element of the group that sends the points of the given assignment to those of this one.
    pub element: Perm,
    /// Whether it is proved to be the least. Otherwise equivalent assignments may differ in form.
    pub is_least: bool,
}

impl Symmetries {
    /// Fails only if a generator does not act on `layout`. If `stop` ends the study of the group,
    /// later answers are slower, or not proved.
    pub fn new(layout: &Layout, group: &Group, stop: &Stop) -> Result<Symmetries, Error> {
        let (cells, group) = Cells::new(layout, group)?;
        Ok(Symmetries::by_parts(cells, &group, Ok(Vec::new()), stop))
    }

    fn by_parts(
        cells: Cells,
        group: &Group,
        cosets: Result<Vec<Perm>, Error>,
        stop: &Stop,
    ) -> Symmetries {
        let parts = independent_parts(&cells.layout, group).into_iter();
        let parts =
            parts.map(|(own, group)| Subproblem::new(&cells.layout, own, &group, stop)).collect();
        Symmetries { cells, parts, cosets }
    }

    /// For one part that mixes variables and values. The cosets of several would multiply.
    fn by_cosets(cells: Cells, group: &Group, stop: &Stop) -> Symmetries {
        let layout = &cells.layout;
        let (subgroup, cosets) = match cosets(layout, group, stop) {
            Ok(Cosets { subgroup, others }) => (subgroup, Ok(others)),
            Err(error) => {
                let safe = group.generators().iter().filter(|each| is_compositional(layout, each));
                (Group::new(safe.cloned().collect()), Err(error))
            }
        };
        Symmetries::by_parts(cells, &subgroup, cosets, stop)
    }

    /// The least assignment that is equivalent to `values`. The problem is NP-hard: when stopped,
    /// this gives the least so far, and says so.
    pub fn canonical_form(&self, values: &[i64], stop: &Stop) -> Result<CanonicalForm, Error> {
        self.cells.check(values)?;
        Ok(self.least(values, stop))
    }

    fn least(&self, values: &[i64], stop: &Stop) -> CanonicalForm {
        let mut best = self.least_in_subgroup(values, stop);
        let mut is_least = best.is_least && self.cosets.is_ok();
        for (first, image) in self.images(values, self.other_cosets().unwrap_or_default()) {
            let form = self.least_in_subgroup(&image, stop);
            is_least &= form.is_least;
            if form.values < best.values {
                best = CanonicalForm { element: first.then(&form.element), ..form };
            }
        }
        CanonicalForm { element: self.cells.original(&best.element), is_least, ..best }
    }

    /// Whether `values` is its own canonical form, which is quicker to tell than to find one.
    pub fn is_canonical(&self, values: &[i64], stop: &Stop) -> Result<bool, Error> {
        self.cells.check(values)?;
        Ok(self.is_least_in_subgroup(values, stop)? && self.beats_other_cosets(values, stop)?)
    }

    /// The number of assignments that are equivalent to `values`, itself included.
    pub fn class_size(&self, values: &[i64], stop: &Stop) -> Result<BigUint, Error> {
        self.cells.check(values)?;
        let others = self.images(values, self.other_cosets()?).map(|(_, image)| image);
        let mut members = others.chain([values.to_vec()]).collect_vec();
        if members.len() > 1 {
            let forms = members.iter().map(|member| self.proved_least(member, stop));
            members = forms.process_results(|forms| forms.unique().collect())?;
        }
        let size = |member: &Vec<i64>| -> Result<BigUint, Error> {
            let sizes = self.parts.iter().map(|part| part.size(&part.values(member), stop));
            sizes.process_results(|sizes| product(sizes))
        };
        members.iter().map(size).sum()
    }

    /// The number of classes, by formula where the group sends variables to variables.
    pub fn count(&self, stop: &Stop) -> Result<BigUint, Error> {
        let others = self.other_cosets()?;
        let slots = self.cells.layout.slots();
        let free = product(self.free_cells().map(|cell| domain_size(&slots[cell])));
        let counts = self.parts.iter().map(|part| part.count(stop));
        let of_subgroup = free * counts.process_results(|counts| product(counts))?;
        if others.is_empty() {
            return Ok(of_subgroup);
        }
        if of_subgroup > MAX_CLASSES.into() {
            return Err(Error::TooLarge);
        }
        Ok(of_subgroup - self.merged_classes(others, stop)?)
    }

    /// How many classes of the subgroup the `others` join to a lower one. Only assignments that one
    /// of them makes an assignment of are visited, and those are few.
    fn merged_classes(&self, others: &[Perm], stop: &Stop) -> Result<u32, Error> {
        let slots = self.cells.layout.slots();
        let lowest = slots.iter().map(|slot| IntSet::min(&slot.domain));
        let Some(mut values) = lowest.collect::<Option<Vec<i64>>>() else { return Ok(0) };
        let (mut steps, mut merged) = (0..MAX_STEPS, 0);
        let mut accepts = |first: &[i64]| -> Result<bool, Error> {
            steps.next().ok_or(Error::TooLarge)?;
            let has_image = others.iter().any(|t| self.cells.partial_image(first, t).is_some());
            Ok(has_image && self.is_least_in_subgroup(first, stop)?)
        };
        while next_accepted(slots, &mut values, &mut accepts, stop)? {
            merged += u32::from(!self.beats_other_cosets(&values, stop)?);
        }
        Ok(merged)
    }

    /// The least assignment of each class, one at a time.
    pub fn orbits(&self) -> Orbits<'_> {
        Orbits::new(self)
    }

    fn other_cosets(&self) -> Result<&[Perm], Error> {
        self.cosets.as_deref().map_err(|&error| error)
    }

    fn free_cells(&self) -> impl Iterator<Item = usize> {
        let mut is_free = vec![true; self.cells.layout.slots().len()];
        self.parts.iter().flat_map(|part| &part.cells).for_each(|&cell| is_free[cell] = false);
        is_free.into_iter().positions(|is_free| is_free)
    }

    /// The distinct assignments that `elements` make of `values`.
    fn images<'a>(
        &'a self,
        values: &'a [i64],
        elements: &'a [Perm],
    ) -> impl Iterator<Item = (&'a Perm, Vec<i64>)> {
        let image = move |element| Some((element, self.cells.image(values, element)?));
        elements.iter().filter_map(image).unique_by(|(_, image)| image.clone())
    }

    fn least_in_subgroup(&self, values: &[i64], stop: &Stop) -> CanonicalForm {
        let mut trace = Trace::new(stop, false);
        let moves = self.parts.iter().flat_map(|part| part.least(&part.values(values), &mut trace));
        let element = Perm::from_bijection(moves);
        let least = self.cells.image(values, &element).unwrap_or_else(|| values.to_vec());
        CanonicalForm { values: least, element, is_least: trace.is_proved }
    }

    fn is_least_in_subgroup(&self, values: &[i64], stop: &Stop) -> Result<bool, Error> {
        let mut verdicts = self.parts.iter().map(|part| part.is_least(&part.values(values), stop));
        verdicts.find(|verdict| *verdict != Ok(true)).unwrap_or(Ok(true))
    }

    fn proved_least(&self, values: &[i64], stop: &Stop) -> Result<Vec<i64>, Error> {
        let form = self.least_in_subgroup(values, stop);
        form.is_least.then_some(form.values).ok_or(Error::Stopped(Stopped))
    }

    /// Whether no element that mixes variables and values leads to a lower assignment.
    fn beats_other_cosets(&self, values: &[i64], stop: &Stop) -> Result<bool, Error> {
        for (_, image) in self.images(values, self.other_cosets()?) {
            if *self.proved_least(&image, stop)? < *values {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
