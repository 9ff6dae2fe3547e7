//! Recognises the items that symtui would write itself, which need no other proof.
//!
//! Most are the same word for word. One that an earlier release spelt otherwise, such as
//! `lex_lesseq(a, b)` for `lex_lesseq(bool2int(a), bool2int(b))`, grounds to the same terms.

use itertools::Itertools;

use crate::base::{FileId, Span, Stop};
use crate::language::ground::GroundModel;
use crate::language::term::TermId;
use crate::symmetry::breaking::{
    Context, Edition, Listing, Order, Plan, Quotable, Quote, Strength, is_marked,
};

/// A larger model is not grounded a second time.
const MOST_TERMS: usize = 200_000;

/// Grounds the model with more items after its own. It gives the offset at which those start too.
pub(crate) type GroundWith<'a> = &'a dyn Fn(&str) -> Option<(GroundModel, usize)>;

/// An item that only says what some plans do.
pub(super) struct OwnItem {
    pub span: Span,
    pub quote: Quote,
    /// The latest edition that has it.
    pub edition: Edition,
}

/// Makes the plans under one order, as far as they are needed.
pub(super) struct Recogniser<'a> {
    pub context: Context<'a>,
    pub order: &'a Order,
    pub listing: &'a Listing,
    pub stop: &'a Stop,
    /// The first is the usual one.
    pub plans: Vec<(Edition, Plan)>,
}

impl Recogniser<'_> {
    /// `active` are the items that break symmetry on this data, and `dormant` the others.
    pub fn own_items(
        &mut self,
        active: &[Span],
        dormant: &[Span],
        ground_with: Option<GroundWith<'_>>,
    ) -> Vec<OwnItem> {
        use Strength::{Cautious, Light, Recommended, Thorough};
        let (source, mut ours) = (self.context.source, Vec::<OwnItem>::new());
        let is_open = |item: &Span, ours: &[OwnItem]| ours.iter().all(|own| own.span != *item);
        let current = [Strength::usual(self.context), Recommended, Cautious, Light, Thorough];
        let first = [Recommended, Light, Thorough].map(|strength| (Edition::First, strength));
        let all =
            current.map(|strength| (Edition::Current, strength)).into_iter().unique().chain(first);
        for (edition, strength) in all {
            // The later plans cost more, and a modeller does not write them by chance.
            let is_first = self.plans.is_empty();
            let open = active.iter().chain(if is_first { dormant } else { &[] }).copied();
            let open = open
                .filter(|item| is_open(item, &ours) && (is_first || is_marked(source, *item)))
                .collect_vec();
            if open.is_empty() || self.stop.is_cancelled() {
                break;
            }
            let context = Context { edition, ..self.context };
            self.plans.push((
                edition,
                Plan::at_length(context, self.order, strength, self.listing, self.stop),
            ));
            let known = Quotable::new(self.plans.iter().map(|it| &it.1));
            ours.extend(open.into_iter().filter_map(|span| {
                let quote = known.quoted_by(source.text(span), context.guard)?;
                (quote.has_their_conditions || active.contains(&span)).then_some(OwnItem {
                    span,
                    quote,
                    edition,
                })
            }));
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

    fn by_terms(&self, items: &[Span], ground_with: GroundWith<'_>) -> Option<Vec<OwnItem>> {
        self.context.ground.filter(|(model, _)| model.terms.len() <= MOST_TERMS)?;
        let pieces = self
            .plans
            .iter()
            .flat_map(|(edition, plan)| plan.pieces.iter().map(move |piece| (piece, *edition)));
        let pieces = pieces.unique_by(|(piece, _)| &piece.constraints).collect_vec();
        pieces.first()?;
        let texts = pieces.iter().map(|(piece, _)| piece.item()).collect_vec();
        let (model, mut start) = ground_with(&texts.concat())?;
        let by_item = model.breaking.iter().into_group_map_by(|constraint| constraint.item);
        let terms = |item: Span| -> Option<Vec<TermId>> {
            if model.unread_breaking.contains(&item) {
                return None;
            }
            let own = by_item.get(&item)?;
            Some(own.iter().map(|constraint| constraint.term).sorted_unstable().dedup().collect())
        };
        let of_pieces = texts.iter().map(|text| {
            start += text.len();
            terms(Span::new(FileId::MODEL, start - text.len(), start))
        });
        let of_pieces = of_pieces.collect_vec();
        let own = |&span: &Span| {
            let wanted = Some(terms(span)?);
            let (piece, edition) = pieces[of_pieces.iter().position(|terms| *terms == wanted)?];
            let quote =
                Quote { constraints: piece.constraints.clone(), has_their_conditions: false };
            Some(OwnItem { span, quote, edition })
        };
        Some(items.iter().filter_map(own).collect())
    }
}
