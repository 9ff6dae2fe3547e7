//! Lets a [`Detector`](super::Detector) answer for symmetries that its graph does not show.
//!
//! Once the jars of a model are proved interchangeable, the swap of two is no automorphism, but it is
//! a member of the wider group.

use std::sync::Arc;

use super::{Candidate, Extension, Symmetries, Symmetry};
use crate::algebra::group::{Group, Members, Point};
use crate::base::{Stop, UnionFind};
use crate::language::ground::GroundModel;
use crate::language::term::VarId;

/// The factors of a wider group in which something is new.
pub(super) struct Beyond {
    whole: Arc<Symmetries>,
    members: Members,
    /// For each declared variable.
    is_inside: Vec<bool>,
    is_recomputed: Vec<bool>,
    variable_orbits: UnionFind,
    point_orbits: UnionFind,
}

impl std::fmt::Debug for Beyond {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Beyond").finish_non_exhaustive()
    }
}

impl Beyond {
    pub fn new(
        model: &GroundModel,
        known: &Symmetries,
        extension: &Extension,
        stop: &Stop,
    ) -> Option<Beyond> {
        let (whole, count) = (extension.whole.clone(), model.declared_count());
        let (layout, mut is_recomputed) = (&whole.layout, vec![false; count]);
        let recomputed =
            extension.recomputed_arrays.iter().flat_map(|&it| model.declarations[it].variables());
        recomputed.for_each(|it| is_recomputed[it.index()] = true);
        let old: rustc_hash::FxHashSet<_> =
            known.generators.iter().map(|it| super::Image::of_any(it, &known.layout)).collect();
        let is_new = |it: &&Symmetry| {
            super::Image::of_any(it, layout).is_some_and(|images| !old.contains(&Some(images)))
        };
        let new = whole.generators.iter().filter(is_new).map(|it| VarId(it.links(layout)[0].0));
        let inside =
            whole.generators.iter().zip(whole.touching(new)).filter(|it| it.1).map(|it| it.0);
        let (mut variable_orbits, mut point_orbits) =
            (UnionFind::new(count), UnionFind::new(layout.point_count()));
        let (mut is_inside, mut perms) = (vec![false; count], Vec::new());
        for generator in inside {
            for (from, to) in generator.links(layout) {
                variable_orbits.join(from, to);
                is_inside[from as usize] = true;
            }
            perms.push(generator.on_points(layout));
        }
        perms
            .iter()
            .flat_map(|perm| perm.moves())
            .for_each(|(from, to)| _ = point_orbits.join(from, to));
        let members = Members::of(&Group::new(perms), stop).ok()?;
        Some(Beyond { whole, members, is_inside, is_recomputed, variable_orbits, point_orbits })
    }

    /// `None` where it has nothing to add.
    pub fn holds(&self, candidate: &Candidate<'_>) -> Option<bool> {
        let mut variables =
            candidate.variables.support().map(VarId).chain(candidate.relabelled.iter().copied());
        if variables.clone().any(|it| self.is_recomputed[it.index()]) {
            return Some(false);
        }
        variables.find(|it| self.is_inside[it.index()])?;
        let layout = &self.whole.layout;
        self.members.contains(&candidate.to_symmetry(layout)?.on_points(layout)).then_some(true)
    }

    pub fn orbit_of(&mut self, variable: VarId) -> Option<VarId> {
        self.is_inside[variable.index()].then(|| VarId(self.variable_orbits.find(variable.0)))
    }

    /// The orbits count down from the top, where no graph has any.
    pub fn orbit_of_value(&mut self, variable: VarId, value: i64) -> Option<Point> {
        let point = self.is_inside[variable.index()]
            .then(|| self.whole.layout.literal(variable.index(), value))??;
        Some(Point::MAX - self.point_orbits.find(point))
    }
}
