//! Recognises the items that symtui would write itself, which need no other proof.
//!
//! Most are the same word for word. One that an earlier release spelt otherwise, such as
//! `lex_lesseq(a, b)` for `lex_lesseq(bool2int(a), bool2int(b))`, grounds to the same terms.

use itertools::Itertools;

use crate::base::{FileId, Span, Stop};
use crate::language::ground::GroundModel;
use crate::language::term::TermId;
use crate::symmetry::breaking::{
    Context, Listing, Neighbours, Order, Piece, Plan, Strength, is_marked,
};

/// A larger model is not grounded a second time.
const MOST_TERMS: usize = 200_000;

/// Grounds the model with more items after its own. It gives the offset at which those start too.
pub(crate) type GroundWith<'a> = &'a dyn Fn(&str) -> Option<(GroundModel, usize)>;

/// An item that some plan has.
pub(super) struct OwnItem {
    pub span: Span,
    pub piece: Piece,
    /// What that plan was made to stand beside.
    pub neighbours: Neighbours,
    /// If not, it is known to say the same as the piece on this data only.
    pub is_word_for_word: bool,
}

/// Makes the plans under one order, as far as they are needed.
pub(super) struct Recogniser<'a> {
    pub context: Context<'a>,
    pub order: &'a Order,
    pub listing: &'a Listing,
    pub stop: &'a Stop,
    pub plans: Vec<(Strength, Neighbours, Plan)>,
}

impl Recogniser<'_> {
    /// `active` are the items that break symmetry on this data, and `dormant` the others.
    pub fn own_items(
        &mut self,
        active: &[Span],
        dormant: &[Span],
        ground_with: Option<GroundWith<'_>>,
    ) -> Vec<OwnItem> {
        let (source, mut ours) = (self.context.source, Vec::<OwnItem>::new());
        let is_open = |item: &Span, ours: &[OwnItem]| ours.iter().all(|own| own.span != *item);
        let strengths = [Strength::Recommended, Strength::Light, Strength::Thorough];
        let all_neighbours = [Neighbours::None, Neighbours::Dormant, Neighbours::Active];
        for (strength, neighbours) in strengths.into_iter().cartesian_product(all_neighbours) {
            // The later plans cost more, and a modeller does not write them by chance.
            let is_first = self.plans.is_empty();
            let open = active.iter().chain(dormant).copied().filter(|item| is_open(item, &ours));
            let open = open.filter(|&item| is_first || is_marked(source, item)).collect_vec();
            if open.is_empty() || self.stop.is_cancelled() {
                break;
            }
            // Unless a piece takes an order of its own, the plan beside active items is the same.
            if neighbours == Neighbours::Dormant && !self.reorders() {
                continue;
            }
            let plan = Plan::new(
                Context { neighbours, ..self.context },
                self.order,
                strength,
                self.listing,
                self.stop,
            );
            ours.extend(open.into_iter().filter_map(|span| {
                let piece =
                    plan.pieces.iter().find(|piece| piece.is_written_as(source.text(span)))?;
                Some(OwnItem { span, piece: piece.clone(), neighbours, is_word_for_word: true })
            }));
            self.plans.push((strength, neighbours, plan));
        }
        let open = active
            .iter()
            .copied()
            .filter(|&item| is_open(&item, &ours) && is_marked(source, item))
            .collect_vec();
        if !open.is_empty()
            && let Some(ground_with) = ground_with
        {
            ours.extend(self.by_terms(&open, ground_with).into_iter().flatten());
        }
        ours
    }

    /// Whether the first plan has a piece that takes the variables in an order of its own.
    pub fn reorders(&self) -> bool {
        self.plans.first().is_some_and(|(.., plan)| plan.pieces.iter().any(|piece| piece.reorders))
    }

    fn by_terms(&self, items: &[Span], ground_with: GroundWith<'_>) -> Option<Vec<OwnItem>> {
        self.context.ground.filter(|(model, _)| model.terms.len() <= MOST_TERMS)?;
        let pieces = self.plans.iter().flat_map(|(_, neighbours, plan)| {
            plan.pieces.iter().map(move |piece| (piece, *neighbours))
        });
        let pieces = pieces.unique_by(|(piece, _)| &piece.constraints).collect_vec();
        pieces.first()?;
        let (model, mut start) =
            ground_with(&pieces.iter().map(|(piece, _)| &piece.item).join(""))?;
        let by_item = model.breaking.iter().into_group_map_by(|constraint| constraint.item);
        let terms = |item: Span| -> Option<Vec<TermId>> {
            if model.unread_breaking.contains(&item) {
                return None;
            }
            let own = by_item.get(&item)?;
            Some(own.iter().map(|constraint| constraint.term).sorted_unstable().dedup().collect())
        };
        let of_pieces = pieces.iter().map(|(piece, _)| {
            start += piece.item.len();
            terms(Span::new(FileId::MODEL, start - piece.item.len(), start))
        });
        let of_pieces = of_pieces.collect_vec();
        let own = |&span: &Span| {
            let wanted = Some(terms(span)?);
            let (piece, neighbours) =
                pieces[of_pieces.iter().position(|terms| *terms == wanted)?];
            Some(OwnItem { span, piece: piece.clone(), neighbours, is_word_for_word: false })
        };
        Some(items.iter().filter_map(own).collect())
    }
}
