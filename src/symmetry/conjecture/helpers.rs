//! Says what a proved map does to the helpers.
//!
//! A helper gets the image of its definition. If that is what another variable stands for, the helper
//! just moves. Otherwise it is *recomputed*, as a row's number is when the board is turned.

use itertools::Itertools;

use super::trial::Trial;
use super::{Conjecture, image_of_affine};
use crate::language::term::{Kind, TermId, VarId};
use crate::symmetry::detect::{Affine, Image};
use crate::symmetry::prove::Translation;

/// The declared ones that change.
#[derive(Default)]
pub(super) struct Helpers {
    pub moved: Vec<(VarId, Image)>,
    pub recomputed: Vec<VarId>,
}

impl Trial<'_> {
    pub fn helpers(&mut self, translation: &mut Translation) -> Option<Helpers> {
        let (model, terms) = (self.model, &self.model.terms);
        let helpers = terms
            .variables()
            .take(model.declared_count())
            .filter(|&it| self.is_helper(it))
            .collect_vec();
        let mut changed = Vec::new();
        for &helper in &helpers {
            let own = self.prover.standing[helper.index()];
            let image = self.prover.normaliser.translate(own, translation).ok()?;
            changed.extend((image != own).then_some((helper, image)));
        }
        let mut sources =
            changed.iter().map(|it| (self.prover.standing[it.0.index()], it.0)).into_group_map();
        let (mut moved, mut recomputed) = (Vec::new(), Vec::new());
        for (helper, image) in changed {
            let (low, high) = terms.bounds(terms.term_of(helper));
            let sum = low.checked_add(high).filter(|_| terms.kind_of(helper) <= Kind::Int);
            let mirrored = sum.map(|sum| {
                (self.prover.normaliser.terms.weighted_sum([(-1, image)], sum), -1, sum)
            });
            let mut take = |(term, factor, constant): (TermId, i64, i64)| {
                let alike = sources.get_mut(&self.prover.normaliser.normal(term))?;
                let image = |source: VarId| {
                    image_of_affine(model, Affine { parts: vec![(source, factor)], constant })
                };
                let fits = |it: &VarId| {
                    !matches!(image(*it), Image::Affine(_))
                        && Conjecture::renaming(model, [(helper, image(*it))].into_iter()).is_some()
                };
                Some(image(alike.remove(alike.iter().position(fits)?)))
            };
            let (own, is_alone) =
                (self.prover.standing[helper.index()], model.declaration_of(helper).len() == 1);
            match take((image, 1, 0)).or_else(|| take(mirrored?)) {
                Some(image) => moved.push((helper, image)),
                None if is_alone && self.prover.proves_equal(image, own) => {}
                None => recomputed.push(helper),
            }
        }
        // Unless they only change places among themselves, they are all recomputed.
        let is_permutation = moved
            .iter()
            .flat_map(|it| it.1.sources())
            .sorted_unstable()
            .eq(moved.iter().map(|it| it.0));
        if !is_permutation {
            recomputed.extend(moved.drain(..).map(|it| it.0));
        }
        Some(Helpers { moved, recomputed })
    }
}
