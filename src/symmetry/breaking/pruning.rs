//! Drops the lex-leader constraints that exclude nothing more, when the solutions can be listed.
//!
//! A board has seven such constraints. If three of them already exclude every solution that the
//! seven do, the other four would only slow the solver.

use std::cmp::Ordering;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use super::listed::Writer;
use crate::algebra::group::Point;
use crate::base::Stop;
use crate::language::ground::GroundModel;
use crate::language::term::{Datum, VarId};
use crate::symmetry::detect::Symmetry;
use crate::symmetry::solutions::{End, Enumerator};

const MOST_TERMS: usize = 5_000;
const MOST_STEPS: u64 = 3_000_000;
const MOST_SOLUTIONS: usize = 30_000;

pub(super) type Solutions = Vec<Vec<Datum>>;

/// Remembers, for all the plans of one ground model, that its solutions could not be listed.
/// Finding that out takes the whole budget. Clones share what they know.
#[derive(Clone, Debug, Default)]
pub(crate) struct Listing {
    has_failed: Arc<AtomicBool>,
}

impl Listing {
    /// All the solutions, if they are few and quickly found.
    pub(super) fn list(&self, model: &GroundModel, stop: &Stop) -> Option<Solutions> {
        if self.has_failed.load(Relaxed) || model.terms.len() > MOST_TERMS {
            return None;
        }
        let mut search = Enumerator::of(model);
        search.allow(MOST_STEPS, stop);
        let found = search.by_ref().take(MOST_SOLUTIONS).map(|solution| solution.values).collect();
        self.has_failed
            .store(!matches!(search.end(), Some(End::Exhausted | End::Stopped)), Relaxed);
        (search.end() == Some(End::Exhausted)).then_some(found)
    }
}

/// A whole variable, or one of its literals.
type Place = (usize, Option<i64>);

/// A lex-leader constraint, to evaluate.
struct Leader(Vec<(Place, Place, bool)>);

impl Leader {
    fn new(writer: &Writer<'_>, symmetry: &Symmetry) -> Leader {
        let layout = &writer.symmetries.layout;
        let positions = |variable: VarId| -> Vec<(Place, Place, bool)> {
            let descending = writer.ranking.descends(variable);
            match symmetry {
                Symmetry::Variables(perm) => {
                    vec![(
                        (variable.index(), None),
                        (perm.image(variable.0) as usize, None),
                        descending,
                    )]
                }
                Symmetry::Literals(perm) if !layout.slots()[variable.index()].is_split => {
                    let image =
                        layout.variable_of(perm.image(layout.points(variable.index()).start));
                    vec![((variable.index(), None), (image, None), descending)]
                }
                Symmetry::Literals(perm) => {
                    let points = layout.points(variable.index());
                    let points: Vec<Point> =
                        if descending { points.rev().collect() } else { points.collect() };
                    points
                        .into_iter()
                        .map(|point| {
                            (layout.meaning(point), layout.meaning(perm.image(point)), true)
                        })
                        .collect()
                }
            }
        };
        Leader(writer.deciding(symmetry).into_iter().flat_map(positions).collect())
    }

    fn holds(&self, solution: &[Datum]) -> bool {
        let compare = |&((a, v), (b, w), descending): &(Place, Place, bool)| {
            let order = match (v.zip(w), &solution[a], &solution[b]) {
                (Some((v, w)), a, b) => a.has(v).cmp(&b.has(w)),
                (None, Datum::Set(a), Datum::Set(b)) => {
                    let least = a.minus(b).union(&b.minus(a)).nth(0);
                    least.map_or(Ordering::Equal, |least| b.contains(least).cmp(&a.contains(least)))
                }
                (None, a, b) => a.cmp(b),
            };
            if descending { order.reverse() } else { order }
        };
        self.0.iter().map(compare).find(|order| order.is_ne()) != Some(Ordering::Greater)
    }
}

/// A few of `candidates` that, with `applied`, exclude all that all of them do.
pub(super) fn needed(
    writer: &Writer<'_>,
    solutions: &Solutions,
    applied: &[Symmetry],
    candidates: Vec<Symmetry>,
) -> Vec<Symmetry> {
    let applied: Vec<Leader> =
        applied.iter().map(|symmetry| Leader::new(writer, symmetry)).collect();
    let survivors: Vec<&Vec<Datum>> = solutions
        .iter()
        .filter(|solution| applied.iter().all(|leader| leader.holds(solution)))
        .collect();
    let excluded = |symmetry: &Symmetry| -> Vec<usize> {
        let leader = Leader::new(writer, symmetry);
        (0..survivors.len()).filter(|&at| !leader.holds(survivors[at])).collect()
    };
    let mut candidates: Vec<(Vec<usize>, Symmetry)> =
        candidates.into_iter().map(|symmetry| (excluded(&symmetry), symmetry)).collect();
    let (mut is_gone, mut kept) = (vec![false; survivors.len()], Vec::new());
    loop {
        candidates.retain_mut(|(excluded, _)| {
            excluded.retain(|&at| !is_gone[at]);
            !excluded.is_empty()
        });
        let Some(best) = (0..candidates.len()).rev().max_by_key(|&at| candidates[at].0.len())
        else {
            return kept;
        };
        let (excluded, symmetry) = candidates.remove(best);
        excluded.into_iter().for_each(|at| is_gone[at] = true);
        kept.push(symmetry);
    }
}
