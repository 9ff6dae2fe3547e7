//! Renamings of variables and values, which may or may not be symmetries.

use std::collections::BTreeMap;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::Symmetry;
use super::sorts::{SortId, Sorts};
use crate::algebra::group::{Layout, Perm, Point};
use crate::base::IntSet;
use crate::language::ground::GroundModel;
use crate::language::term::VarId;

/// A permutation of the integers that moves finitely many.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Relabelling {
    /// Sorted by the first of each pair.
    moves: Vec<(i64, i64)>,
}

impl Relabelling {
    /// Extends a one-to-one map to a permutation, by closing each of its chains into a cycle.
    pub fn new(pairs: impl IntoIterator<Item = (i64, i64)>) -> Relabelling {
        let mut moves: Vec<(i64, i64)> = pairs.into_iter().filter(|(a, b)| a != b).collect();
        let sources: FxHashMap<i64, i64> = moves.iter().map(|&(from, to)| (to, from)).collect();
        moves.sort_unstable();
        let is_end = |value: &i64| moves.binary_search_by_key(value, |pair| pair.0).is_err();
        let start = |end: i64| {
            let back = std::iter::successors(Some(end), |value| sources.get(value).copied());
            (end, back.take(sources.len() + 1).last().unwrap_or(end))
        };
        let closing: Vec<_> = moves.iter().map(|pair| pair.1).filter(is_end).map(start).collect();
        moves.extend(closing);
        moves.sort_unstable();
        Relabelling { moves }
    }

    pub fn swap(a: i64, b: i64) -> Relabelling {
        Relabelling::cycle(&[a, b])
    }

    /// Sends each of distinct members to the next, and the last to the first.
    pub fn cycle(members: &[i64]) -> Relabelling {
        let pairs = members.iter().copied().circular_tuple_windows().filter(|(a, b)| a != b);
        Relabelling { moves: pairs.sorted_unstable().collect() }
    }

    pub fn is_identity(&self) -> bool {
        self.moves.is_empty()
    }

    pub fn moves(&self) -> &[(i64, i64)] {
        &self.moves
    }

    pub fn image(&self, value: i64) -> i64 {
        // A long relabelling mostly moves a whole range, and then needs no search.
        let guess =
            self.moves.first().and_then(|first| self.moves.get(value.abs_diff(first.0) as usize));
        if let Some(&(_, image)) = guess.filter(|pair| pair.0 == value) {
            return image;
        }
        let found = self.moves.binary_search_by_key(&value, |pair| pair.0);
        found.map_or(value, |index| self.moves[index].1)
    }

    pub fn moves_any_of(&self, set: &IntSet) -> bool {
        self.moves.iter().any(|pair| set.contains(pair.0))
    }

    /// Whether it sends each member of `set` to a member.
    pub fn keeps(&self, set: &IntSet) -> bool {
        match set.only() {
            Some(only) => self.image(only) == only,
            None => self.moves.iter().all(|pair| !set.contains(pair.0) || set.contains(pair.1)),
        }
    }

    pub fn image_of_set(&self, set: &IntSet) -> IntSet {
        if let Some(only) = set.only() {
            return IntSet::single(self.image(only));
        }
        let inside = self.moves.iter().filter(|pair| set.contains(pair.0));
        let (gone, come): (Vec<i64>, Vec<i64>) = inside.copied().unzip();
        set.minus(&gone.into_iter().collect()).union(&come.into_iter().collect())
    }

    pub(super) fn is_permutation(&self) -> bool {
        let mut images: Vec<i64> = self.moves.iter().map(|pair| pair.1).collect();
        images.sort_unstable();
        images.is_sorted_by(|a, b| a < b) && self.moves.iter().map(|pair| pair.0).eq(images)
    }
}

/// Sends `x = v` to `y = w`, where `y` is the image of `x` and `w` that of `v` in the sort of `x`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Mapping {
    /// Local variables too.
    pub variables: Perm,
    /// None is the identity.
    pub values: BTreeMap<SortId, Relabelling>,
}

/// What someone suspects to be a symmetry: a permutation of declared variables, together with
/// one relabelling of the values of some.
#[derive(Clone, Debug, Default)]
pub(crate) struct Candidate<'a> {
    pub variables: Perm,
    /// The variables whose values are renamed, in ascending order.
    pub relabelled: &'a [VarId],
    pub values: Relabelling,
}

impl Candidate<'_> {
    pub fn of_variables(variables: Perm) -> Candidate<'static> {
        Candidate { variables, ..Candidate::default() }
    }

    /// `None` if it relabels a pinned sort, or only a part of a sort.
    pub(super) fn mapping(&self, model: &GroundModel, sorts: &Sorts) -> Option<Mapping> {
        let terms = &model.terms;
        let is_changed = |variable: &&VarId| {
            variable.index() < model.declared_count()
                && !terms.is_fixed(**variable)
                && self.values.moves_any_of(terms.domain(**variable))
        };
        let mut values = BTreeMap::new();
        for &variable in self.relabelled.iter().filter(is_changed) {
            let sort = sorts.of(terms.term_of(variable))?;
            if values.insert(sort, self.values.clone()).is_none() {
                let mut changed = sorts.get(sort).variables.iter().filter(is_changed);
                changed
                    .try_for_each(|other| self.relabelled.binary_search(other).ok().map(drop))?;
            }
        }
        Some(Mapping { variables: self.variables.clone(), values })
    }

    /// In the form that reports use; `None` if `layout` does not split all that it changes.
    pub fn to_symmetry(&self, layout: &Layout) -> Option<Symmetry> {
        let domain = |variable: Point| &layout.slots()[variable as usize].domain;
        let relabelled = self.relabelled.iter().map(|variable| variable.0);
        let changed: Vec<Point> =
            relabelled.filter(|&variable| self.values.moves_any_of(domain(variable))).collect();
        if changed.is_empty() {
            return Some(Symmetry::Variables(self.variables.clone()));
        }
        let mut moves = Vec::new();
        for variable in self.variables.support().merge(changed.iter().copied()).dedup() {
            let (image, is_changed) =
                (self.variables.image(variable), changed.binary_search(&variable).is_ok());
            for value in domain(variable).iter() {
                let from = layout.literal(variable as usize, value)?;
                moves.push((
                    from,
                    layout.literal(
                        image as usize,
                        if is_changed { self.values.image(value) } else { value },
                    )?,
                ));
            }
        }
        Perm::from_moves(moves).map(Symmetry::Literals)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn chains_close_into_cycles() {
        let shift = Relabelling::new([(1, 2), (2, 3), (7, 9)]);
        assert_eq!(shift.moves(), [(1, 2), (2, 3), (3, 1), (7, 9), (9, 7)]);
        assert_eq!(shift.image_of_set(&IntSet::range(3, 7)), [1, 4, 5, 6, 9].into_iter().collect());
    }
}
