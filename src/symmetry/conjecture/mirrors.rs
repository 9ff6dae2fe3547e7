//! Proposes mirrors whose pivot is itself a variable.
//!
//! A ruler is mirrored between its ends: `mark[i]` becomes `mark[1] + mark[m] - mark[m + 1 - i]`. Boxes
//! under `x[i] + w[i] <= width` are mirrored in their strip: `x[i]` becomes `width - w[i] - x[i]`.

use itertools::Itertools;

use super::trial::Trial;
use super::{Conjecture, image_of_affine};
use crate::language::ground::{Declaration, Notation};
use crate::language::term::{Kind, Op, VarId};
use crate::symmetry::detect::{Affine, Image};

impl Trial<'_> {
    pub fn try_mirrors(&mut self) {
        let model = self.model;
        let are_numbers = |it: &&Declaration| {
            it.values == Notation::Int
                && !it.optional
                && it.variables().all(|it| model.terms.kind_of(it) == Kind::Int)
        };
        let arrays =
            self.decided_arrays().into_iter().map(|at| &model.declarations[at]).filter(are_numbers);
        let (singles, arrays): (Vec<_>, Vec<_>) = arrays.partition(|it| it.axes.is_empty());
        let lists =
            arrays.iter().filter(|it| it.axes.len() == 1).map(|it| it.variables().collect());
        let lists = lists.chain([singles.iter().map(|it| it.first).collect_vec()]);
        let walled = arrays.iter().chain(&singles).filter_map(|it| self.within_its_walls(it));
        for mirror in lists.flat_map(|it| between_its_ends(&it)).chain(walled).collect_vec() {
            self.try_mirror(mirror);
        }
    }

    fn try_mirror(&mut self, mirror: Vec<(VarId, Affine)>) {
        let (model, terms) = (self.model, &self.model.terms);
        let images = mirror.into_iter().map(|(target, image)| (target, image.without_fixed(terms)));
        let (fixed, open): (Vec<_>, Vec<_>) = images.partition(|it| terms.is_fixed(it.0));
        let images = open.into_iter().map(|it| (it.0, image_of_affine(model, it.1))).collect_vec();
        if fixed.iter().all(|it| it.1 == Affine::of(it.0).without_fixed(terms))
            && images.iter().any(|it| matches!(it.1, Image::Affine(_)))
            && let Some(conjecture) = Conjecture::renaming(model, images.into_iter())
        {
            self.proves(conjecture);
        }
    }

    /// Each variable needs an inequality that bounds it from above by other arrays alone.
    fn within_its_walls(&self, declaration: &Declaration) -> Option<Vec<(VarId, Affine)>> {
        let (model, terms) = (self.model, &self.model.terms);
        let walls = model.constraints.iter().filter_map(|constraint| {
            let Op::AtMost(bound) = terms.op(constraint.term) else { return None };
            let parts = terms
                .args(constraint.term)
                .iter()
                .map(|arg| Some((terms.as_variable(arg.term)?, -arg.role)));
            let parts: Vec<(VarId, i64)> = parts.collect::<Option<_>>()?;
            let &(own, factor) =
                parts.iter().filter(|it| declaration.ids().contains(&it.0.0)).exactly_one().ok()?;
            let is_named = parts.iter().all(|it| {
                it.0.index() < model.declared_count()
                    && model.declaration_of(it.0).values == Notation::Int
            });
            (factor == -1 && is_named).then_some((own, (parts, bound)))
        });
        let walls = walls.into_group_map();
        let floor = declaration
            .variables()
            .map(|it| terms.bounds(terms.term_of(it)).0)
            .min()
            .filter(|&it| it > i64::MIN)?;
        let image = |variable: VarId| {
            let (parts, bound) = walls.get(&variable)?.first()?;
            Some((variable, Affine::sum(parts.iter().copied(), bound.checked_add(floor)?)))
        };
        declaration.variables().map(image).collect()
    }
}

/// The ruler starts at the first mark, or else at a 0 that has no variable.
fn between_its_ends(marks: &[VarId]) -> Vec<Vec<(VarId, Affine)>> {
    let [first, .., last] = *marks else { return Vec::new() };
    let mirror = |ends: &[VarId], inner: &[VarId]| {
        let image = |&opposite: &VarId| {
            Affine::sum(ends.iter().map(|&it| (it, 1)).chain([(opposite, -1)]), 0)
        };
        inner.iter().copied().zip(inner.iter().rev().map(image)).collect()
    };
    vec![mirror(&[first, last], marks), mirror(&[last], &marks[..marks.len() - 1])]
}
