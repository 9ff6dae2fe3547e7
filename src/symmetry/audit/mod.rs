//! Judges the symmetry-breaking constraints that a model has already, and says what may join them.
//!
//! An item is proved when symtui would write it, or when each of its orderings is
//! the start of a lex-leader constraint; all under one order. `conclusion` proves the rest by
//! `exchange`, or tries it on the solutions. `unwrapped` does the same for ordinary constraints.
//!
//! If the entries of `x` are interchangeable, `increasing(x)` is proved. After the modeller adds
//! `x[1] = 3`, it may lose solutions, and gets a warning that points at the new constraint.

mod conclusion;
mod exchange;
mod ordering;
mod orders;
mod own;
mod proof;
mod remaining;
mod sorting;
mod stale;
mod suspects;
mod ties;
mod unwrapped;
mod verdict;
mod witness;

use std::sync::{Arc, OnceLock};

use itertools::Itertools;
use ordering::Ordering;
pub(crate) use own::GroundWith;
use own::Recogniser;
use proof::{Prover, Swap};
use rustc_hash::FxHashSet;
pub(crate) use suspects::speaks_of_symmetry;
pub(crate) use unwrapped::Unwrapped;

use crate::base::{Problem, Span, Stop};
use crate::symmetry::breaking::{
    Context, Edition, Listing, Neighbours, Order, Piece, Plan, Ranking, Strength, dormant_items,
    existing_items,
};
use crate::symmetry::describe::SwapClass;
use crate::symmetry::detect::Detector;

#[derive(Clone, Debug, Default)]
pub(crate) struct Audit {
    /// The order that new constraints must follow.
    pub order: Order,
    /// What new constraints will stand beside.
    pub neighbours: Neighbours,
    pub edition: Edition,
    /// Whether an item that does nothing on this data may break symmetry on other data.
    pub has_dormant_items: bool,
    pub problems: Vec<Problem>,
    /// The items that break symmetry on this data, and those of them not proved to follow the order.
    pub existing: Vec<Span>,
    pub unordered: Vec<Item>,
    /// Ordinary constraint items with parts that only break symmetry, and those parts that can be wrapped.
    pub unwrapped: Vec<Span>,
    pub wrappable: Vec<Span>,
    /// Whether the constraints are proved, or seen, to keep a solution of each class.
    pub keeps_every_class: bool,
    /// Whether the solutions show that the constraints keep exactly one of each class.
    pub is_complete: bool,
    /// What the proved items say: constraints of plans, and the lex-leader constraints of whole swap
    /// classes and of single swaps.
    present: FxHashSet<String>,
    broken: FxHashSet<SwapClass>,
    covered: FxHashSet<Swap>,
    /// If some item follows no order: for each finding, whether its symmetries keep all the items.
    remains: Vec<bool>,
    /// The order, variable by variable. Made when first asked for.
    ranking: Arc<OnceLock<Ranking>>,
    /// For every plan of this model.
    pub listing: Listing,
    /// The recommended plan, if the audit had to make it.
    pub recommended: Option<Arc<Plan>>,
}

/// An item, with those of its orderings that are not proved.
#[derive(Clone, Debug)]
pub(crate) struct Item {
    pub span: Span,
    unproved: Vec<Ordering>,
}

/// The items to be judged, and what every order's trial needs.
struct Case<'a> {
    context: Context<'a>,
    existing: &'a [Span],
    dormant: &'a [Span],
    orderings: &'a [(Span, Ordering)],
    listing: &'a Listing,
    stop: &'a Stop,
}

/// How the items fare under one order.
#[derive(Default)]
struct Trial {
    order: Order,
    present: FxHashSet<String>,
    broken: FxHashSet<SwapClass>,
    edition: Edition,
    covered: FxHashSet<Swap>,
    neighbours: Neighbours,
    unproved: Vec<Item>,
    /// For those neighbours, if it had to be made.
    recommended: Option<Plan>,
}

impl Audit {
    /// Finds the order that the items follow. It has no verdicts yet.
    pub fn new(
        context: Context<'_>,
        mut detector: Option<&mut Detector>,
        ground_with: GroundWith<'_>,
        stop: &Stop,
    ) -> Audit {
        let (description, existing) = (context.description, existing_items(context));
        let model = context.ground.map(|ground| ground.0);
        let orderings = model.iter().flat_map(|model| {
            model.breaking.iter().map(|each| (each.item, Ordering::of(model, each.term)))
        });
        let orderings: Vec<(Span, Ordering)> = orderings.collect();
        let audited = if existing.is_empty() { None } else { model };
        let orders = match audited {
            Some(model) => {
                let stated = orderings.iter().map(|pair| &pair.1);
                orders::own_first(
                    context,
                    model,
                    &existing,
                    orders::candidates(model, description, stated),
                )
            }
            None => vec![Order::usual(context)],
        };
        let (listing, dormant) = (Listing::default(), dormant_items(context, &existing));
        let case = Case {
            context,
            existing: &existing,
            dormant: &dormant,
            orderings: &orderings,
            listing: &listing,
            stop,
        };
        let mut best: Option<Trial> = None;
        for (at, order) in orders.into_iter().enumerate() {
            if best.as_ref().is_none_or(|best| !best.unproved.is_empty() && !stop.is_cancelled()) {
                // Grounding again takes time, and symtui's own items mostly follow the first orders.
                let ground_with = (at < ORDERS_TO_GROUND).then_some(ground_with);
                let trial = Trial::new(&case, order, detector.as_deref_mut(), ground_with);
                best = best.into_iter().chain([trial]).min_by_key(|trial| trial.unproved.len());
            }
        }
        let Trial { order, present, broken, covered, neighbours, edition, unproved, recommended } =
            best.unwrap_or_default();
        Audit {
            order,
            neighbours,
            has_dormant_items: !dormant.is_empty(),
            keeps_every_class: unproved.is_empty(),
            existing,
            unordered: unproved,
            edition,
            present,
            broken,
            covered,
            listing,
            recommended: recommended.map(Arc::new),
            ..Audit::default()
        }
    }

    /// For an analysis whose guard has changed.
    pub fn without_plan(&self) -> Audit {
        Audit { recommended: None, ..self.clone() }
    }

    /// Whether the proved constraints already say what `piece` says.
    pub fn implies(&self, context: Context<'_>, piece: &Piece) -> bool {
        let description = context.description;
        let is_covered = |&swap_class: &SwapClass| {
            let members: Vec<i64> = match (swap_class, context.ground) {
                (SwapClass::Members { family, class, .. }, _) => {
                    description.families[family].classes[class].clone()
                }
                (SwapClass::Variables(class), Some((model, _))) => {
                    let ranking = self.ranking.get_or_init(|| Ranking::new(model, &self.order));
                    ranking
                        .sorted(description.classes[class].iter().copied())
                        .into_iter()
                        .map(|variable| variable.0.into())
                        .collect()
                }
                _ => return false,
            };
            members
                .into_iter()
                .tuple_windows()
                .all(|(a, b)| self.covered.contains(&(swap_class, a, b)))
        };
        let is_broken = |it: &SwapClass| {
            self.broken.contains(it) || (!self.covered.is_empty() && is_covered(it))
        };
        piece.constraints.iter().all(|constraint| self.present.contains(constraint))
            || (!piece.swap_classes.is_empty() && piece.swap_classes.iter().all(is_broken))
    }

    /// Whether `piece` is proved to agree with all the model's constraints.
    pub fn admits(&self, piece: &Piece) -> bool {
        self.unordered.is_empty() || piece.finding.is_some_and(|finding| self.leaves(finding))
    }

    /// Whether items that follow no order leave the finding at this position whole.
    pub fn leaves(&self, finding: usize) -> bool {
        !self.order.counts_values && self.remains.get(finding) == Some(&true)
    }
}

impl Trial {
    fn new(
        case: &Case<'_>,
        order: Order,
        detector: Option<&mut Detector>,
        ground_with: Option<GroundWith<'_>>,
    ) -> Trial {
        let &Case { context, existing, dormant, orderings, listing, stop } = case;
        let mut recogniser =
            Recogniser { context, order: &order, listing, stop, plans: Vec::new() };
        let ours = recogniser.own_items(existing, dormant, ground_with);
        let is_foreign = |item: &Span| ours.iter().all(|own| own.span != *item);
        let neighbours = if existing.iter().any(is_foreign) {
            Neighbours::Active
        } else if dormant.iter().any(is_foreign)
            || ours.iter().any(|own| !own.quote.has_their_conditions)
        {
            Neighbours::Dormant
        } else {
            Neighbours::None
        };
        let is_of_release_one = ours.iter().any(|own| own.edition == Edition::First);
        let edition = if is_of_release_one { Edition::First } else { Edition::Current };
        let foreign = existing.iter().copied().filter(is_foreign).collect_vec();
        let present: FxHashSet<String> =
            ours.into_iter().flat_map(|own| own.quote.constraints).collect();
        let pieces = recogniser.plans.iter().flat_map(|it| &it.1.pieces);
        let whole =
            pieces.filter(|it| it.is_full && it.constraints.iter().all(|it| present.contains(it)));
        let broken = whole.flat_map(|piece| piece.swap_classes.iter().copied()).collect();
        let is_usual = neighbours == Neighbours::None && !is_of_release_one && stop.check().is_ok();
        let usual = recogniser.plans.into_iter().take(is_usual.into()).next();
        let recommended = usual.map(|it| it.1.offered(context, Strength::usual(context)));
        let may_prove = !foreign.is_empty() && !order.counts_values;
        let mut trial =
            Trial { order, present, broken, neighbours, edition, recommended, ..Trial::default() };
        let ground = if may_prove { context.ground.zip(detector) } else { None };
        let mut prover = ground.map(|(ground, detector)| {
            Prover::new(
                ground,
                context.description,
                detector,
                Ranking::new(ground.0, &trial.order),
                stop,
            )
        });
        for span in foreign {
            let own = orderings.iter().filter(|pair| pair.0 == span).map(|pair| &pair.1);
            let covered = prover.as_ref().map(|prover| prover.covered.clone());
            let unproved = own
                .filter(|ordering| !prover.as_mut().is_some_and(|prover| prover.proves(ordering)));
            let unproved = unproved.take(MOST_UNPROVED).cloned().collect_vec();
            let is_read =
                context.ground.is_some_and(|(model, _)| !model.unread_breaking.contains(&span));
            if !unproved.is_empty() || !is_read {
                trial.unproved.push(Item { span, unproved });
                prover
                    .iter_mut()
                    .zip(covered)
                    .for_each(|(prover, covered)| prover.covered = covered);
            }
        }
        trial.covered = prover.map(|prover| prover.covered).unwrap_or_default();
        trial
    }
}

/// An item's proof is given up after this many of its orderings have failed.
const MOST_UNPROVED: usize = 4;
const ORDERS_TO_GROUND: usize = 2;
