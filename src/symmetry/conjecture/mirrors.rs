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
        for declaration in
            self.decided_arrays().into_iter().map(|at| &model.declarations[at]).filter(are_numbers)
        {
            for mirror in [between_its_ends(declaration), self.within_its_walls(declaration)]
                .into_iter()
                .flatten()
            {
                let images = mirror
                    .into_iter()
                    .map(|(target, image)| (target, image.without_fixed(&model.terms)));
                let (fixed, open): (Vec<_>, Vec<_>) =
                    images.partition(|it| model.terms.is_fixed(it.0));
                let stays = |(target, image): &(VarId, Affine)| {
                    *image == Affine::of(*target).without_fixed(&model.terms)
                };
                let images = open
                    .into_iter()
                    .map(|(target, image)| (target, image_of_affine(model, image)))
                    .collect_vec();
                if fixed.iter().all(stays)
                    && images.iter().any(|it| matches!(it.1, Image::Affine(_)))
                    && let Some(conjecture) = Conjecture::renaming(model, images.into_iter())
                {
                    self.proves(conjecture);
                }
            }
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

fn between_its_ends(declaration: &Declaration) -> Option<Vec<(VarId, Affine)>> {
    let ([_], [first, _, .., last]) =
        (&declaration.axes[..], &declaration.variables().collect_vec()[..])
    else {
        return None;
    };
    let image = |opposite: VarId| Affine::sum([(*first, 1), (*last, 1), (opposite, -1)], 0);
    Some(declaration.variables().zip(declaration.variables().rev().map(image)).collect())
}
