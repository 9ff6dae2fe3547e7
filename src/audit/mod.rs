//! Judges the symmetry-breaking constraints that a model has already, and says what may join them.
//!
//! An item is proved when symtui would write it word for word, or when each of its orderings is
//! the start of a lex-leader constraint; all under one order. The rest is tried on the solutions.

mod ordering;
mod orders;
mod proof;
mod stale;
mod ties;
mod unwrapped;
mod verdict;
mod witness;

use std::sync::{Arc, OnceLock};

use itertools::Itertools;
use ordering::Ordering;
use proof::{Prover, Swap};
use rustc_hash::FxHashSet;

use crate::base::{Code, Problem, Span, Stop};
use crate::breaking::{
    Context, Listing, Order, Piece, Plan, Ranking, Strength, existing_items, has_dormant_items,
    is_marked,
};
use crate::detect::Detector;
use crate::ground::GroundModel;
use crate::structure::Unit;

#[derive(Clone, Debug, Default)]
pub(crate) struct Audit {
    /// The order that new constraints must follow.
    pub order: Order,
    /// For [`Context::guards_everything`].
    pub guards_everything: bool,
    pub problems: Vec<Problem>,
    /// The items that break symmetry on this data, and those of them not proved to follow the order.
    pub existing: Vec<Span>,
    pub unproved: Vec<Span>,
    /// Ordinary constraint items that only break symmetry.
    pub unwrapped: Vec<Span>,
    /// Whether the solutions show that the constraints keep exactly one of each class.
    pub is_complete: bool,
    /// What the proved items say: pieces of plans, and the lex-leader constraints of swaps.
    present: Vec<Piece>,
    covered: FxHashSet<Swap>,
    /// For each finding, whether no constraint touches the factors that it lies in.
    is_clear: Vec<bool>,
    /// The order, variable by variable. Made when first asked for.
    ranking: Arc<OnceLock<Ranking>>,
    /// For every plan of this model.
    pub listing: Listing,
    /// The recommended plan, if the audit had to make it.
    pub recommended: Option<Arc<Plan>>,
}

/// An item, with those of its orderings that are not proved.
#[derive(Clone, Debug)]
struct Item {
    span: Span,
    unproved: Vec<Ordering>,
    /// Whether every other item is proved.
    is_only_suspect: bool,
}

/// How the items fare under one order.
#[derive(Default)]
struct Trial {
    order: Order,
    present: Vec<Piece>,
    covered: FxHashSet<Swap>,
    has_foreign: bool,
    unproved: Vec<Item>,
    /// The recommended plans that were made, without and with `guards_everything`.
    plans: [Option<Plan>; 2],
}

impl Audit {
    /// `written` is the ground model before it was simplified.
    pub fn new(
        context: Context<'_>,
        written: Option<&GroundModel>,
        mut detector: Option<&mut Detector>,
        stop: &Stop,
    ) -> Audit {
        let (structure, existing) = (context.structure, existing_items(context));
        let model = context.ground.map(|ground| ground.0);
        let orderings = model.iter().flat_map(|model| {
            model.breaking.iter().map(|each| (each.item, Ordering::of(model, each.term)))
        });
        let orderings: Vec<(Span, Ordering)> = orderings.collect();
        let orders = match model.filter(|_| !existing.is_empty()) {
            Some(model) => {
                orders::candidates(model, structure, orderings.iter().map(|pair| &pair.1))
            }
            None => vec![Order::usual(context)],
        };
        let listing = Listing::default();
        let mut best: Option<Trial> = None;
        for order in orders {
            if best.as_ref().is_none_or(|best| !best.unproved.is_empty() && !stop.is_cancelled()) {
                let trial = Trial::new(
                    context,
                    order,
                    &existing,
                    &orderings,
                    detector.as_deref_mut(),
                    &listing,
                    stop,
                );
                best = best.into_iter().chain([trial]).min_by_key(|trial| trial.unproved.len());
            }
        }
        let Trial { order, present, covered, has_foreign, unproved, mut plans } =
            best.unwrap_or_default();
        let mut audit = Audit {
            order,
            guards_everything: has_foreign,
            existing,
            unproved: unproved.iter().map(|item| item.span).collect(),
            present,
            covered,
            is_clear: vec![false; structure.findings.len()],
            listing,
            recommended: plans[usize::from(has_foreign)].take().map(Arc::new),
            ..Audit::default()
        };
        if let Some(written) = written.filter(|_| !stop.is_cancelled()) {
            audit.judge(context, written, &unproved, stop);
            audit.unwrapped = unwrapped::unwrapped(context, written, stop);
            let message = "this constraint only breaks symmetry; inside `symmetry_breaking_constraint`, symtui can check it and solvers can drop it";
            audit.problems.extend(
                audit
                    .unwrapped
                    .iter()
                    .map(|&item| Problem::new(Code::UnwrappedBreaking, item, message)),
            );
        }
        audit
    }

    fn judge(
        &mut self,
        context: Context<'_>,
        written: &GroundModel,
        unproved: &[Item],
        stop: &Stop,
    ) {
        let Some((model, symmetries)) = context.ground.filter(|_| !unproved.is_empty()) else {
            return;
        };
        let evidence = witness::evidence(model, symmetries, stop);
        self.is_complete = evidence.is_complete;
        if !evidence.is_exhaustive || !evidence.lost.is_empty() {
            let judge = verdict::Judge { context, model, written, evidence: &evidence, stop };
            self.problems.extend(unproved.iter().map(|item| judge.problem(item)));
        }
        let is_used =
            model.terms.reachable(model.breaking.iter().map(|constraint| constraint.term));
        // Through a local variable that the model defines, a constraint can reach any other.
        let in_model = model.terms.reachable(model.roots());
        let mut locals = model
            .terms
            .variables()
            .skip(model.declared_count())
            .map(|local| model.terms.term_of(local).index());
        let is_known = model.unread_breaking.is_empty()
            && !locals.any(|local| is_used[local] && in_model[local]);
        let is_touched = |variable: &_| is_used[model.terms.term_of(*variable).index()];
        let factors = context
            .structure
            .factors
            .iter()
            .filter(|factor| factor.variables.iter().any(is_touched));
        let taken: FxHashSet<_> = factors.flat_map(|factor| &factor.variables).collect();
        let findings = context.structure.findings.iter();
        self.is_clear = findings
            .map(|finding| is_known && !finding.variables.iter().any(|v| taken.contains(v)))
            .collect();
    }

    /// Whether the proved constraints already say what `piece` says.
    pub fn implies(&self, context: Context<'_>, piece: &Piece) -> bool {
        let structure = context.structure;
        let is_covered = |&unit: &Unit| {
            let members: Vec<i64> = match (unit, context.ground) {
                (Unit::Members { family, class, .. }, _) => {
                    structure.families[family].classes[class].clone()
                }
                (Unit::Variables(class), Some((model, _))) => {
                    let ranking = self.ranking.get_or_init(|| Ranking::new(model, &self.order));
                    ranking
                        .sorted(structure.classes[class].iter().copied())
                        .into_iter()
                        .map(|variable| variable.0.into())
                        .collect()
                }
                _ => return false,
            };
            members.into_iter().tuple_windows().all(|(a, b)| self.covered.contains(&(unit, a, b)))
        };
        self.present.iter().any(|present| {
            piece.constraints.iter().all(|constraint| present.constraints.contains(constraint))
        }) || (!self.covered.is_empty()
            && !piece.units.is_empty()
            && piece.units.iter().all(is_covered))
    }

    /// Whether `piece` is proved to agree with all the model's constraints.
    pub fn admits(&self, piece: &Piece) -> bool {
        self.unproved.is_empty() || piece.finding.is_some_and(|finding| self.is_clear[finding])
    }
}

impl Trial {
    fn new(
        context: Context<'_>,
        order: Order,
        existing: &[Span],
        orderings: &[(Span, Ordering)],
        detector: Option<&mut Detector>,
        listing: &Listing,
        stop: &Stop,
    ) -> Trial {
        let mut trial = Trial { order, ..Trial::default() };
        let mut ours = trial.own_items(context, existing, listing, stop);
        trial.has_foreign = ours.len() < existing.len() || has_dormant_items(context, existing);
        // What takes the variables in an order of its own agrees only with the rest of its plan.
        ours.retain(|(_, piece)| !(piece.reorders && trial.has_foreign));
        let foreign = existing
            .iter()
            .copied()
            .filter(|&item| ours.iter().all(|own| own.0 != item))
            .collect_vec();
        trial.present = ours.into_iter().map(|own| own.1).collect();
        let ground = context.ground.zip(detector).filter(|_| !foreign.is_empty());
        let mut prover = ground.map(|(ground, detector)| {
            Prover::new(
                ground,
                context.structure,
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
                trial.unproved.push(Item { span, unproved, is_only_suspect: false });
                prover
                    .iter_mut()
                    .zip(covered)
                    .for_each(|(prover, covered)| prover.covered = covered);
            }
        }
        if let [only] = &mut trial.unproved[..] {
            only.is_only_suspect = true;
        }
        trial.covered = prover.map(|prover| prover.covered).unwrap_or_default();
        trial
    }

    /// The items that some plan under this order has word for word, with its pieces.
    fn own_items(
        &mut self,
        context: Context<'_>,
        existing: &[Span],
        listing: &Listing,
        stop: &Stop,
    ) -> Vec<(Span, Piece)> {
        let (source, mut ours) = (context.source, Vec::<(Span, Piece)>::new());
        let plans = [Strength::Recommended, Strength::Light, Strength::Thorough]
            .into_iter()
            .cartesian_product([false, true]);
        for (round, (strength, guards_everything)) in plans.enumerate() {
            let open =
                existing.iter().copied().filter(|&item| ours.iter().all(|own| own.0 != item));
            // The later plans cost more, and a modeller does not write them by chance.
            let open = open.filter(|&item| round == 0 || is_marked(source, item)).collect_vec();
            if open.is_empty() || stop.is_cancelled() {
                break;
            }
            let context = Context { guards_everything, ..context };
            let plan = Plan::new(context, &self.order, strength, listing, stop);
            let own = |item: Span| {
                Some((
                    item,
                    plan.pieces
                        .iter()
                        .find(|piece| piece.is_written_as(source.text(item)))?
                        .clone(),
                ))
            };
            let found = open.into_iter().filter_map(own).collect_vec();
            // A plan made beside other constraints keeps to the order where the first may not.
            if guards_everything && !found.is_empty() {
                ours.retain(|own| !own.1.reorders);
            }
            ours.extend(found);
            if strength == Strength::Recommended && stop.check().is_ok() {
                self.plans[usize::from(guards_everything)] = Some(plan);
            }
        }
        ours
    }
}

/// An item's proof is given up after this many of its orderings have failed.
const MOST_UNPROVED: usize = 4;
