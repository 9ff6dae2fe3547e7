//! Drops the lex-leader constraints that exclude nothing more, when the solutions can be listed.

use std::cmp::Ordering;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::listed::Writer;
use crate::base::Stop;
use crate::detect::{Symmetries, Symmetry};
use crate::group::Point;
use crate::search::{End, Search};
use crate::structure::Factor;
use crate::term::{Datum, VarId};

const MOST_TERMS: usize = 5_000;
const MOST_STEPS: u64 = 3_000_000;
const MOST_SOLUTIONS: usize = 30_000;
/// The part of the steps after which the symmetries are asked whether listing can succeed.
const TRIAL_STEPS: u64 = MOST_STEPS / 20;
/// Values of variables, in all the images that are made to answer that.
const MOST_IMAGE_VALUES: usize = 1_000_000;

pub(super) type Solutions = Vec<Vec<Datum>>;

/// Remembers, for all the plans of one ground model, that its solutions could not be listed.
/// Finding that out takes the whole budget. Clones share what they know.
#[derive(Clone, Debug, Default)]
pub(crate) struct Listing {
    has_failed: Arc<AtomicBool>,
}

impl Listing {
    /// All the solutions, if they are few and quickly found.
    pub(super) fn list(
        &self,
        writer: &Writer<'_>,
        factors: &[Factor],
        stop: &Stop,
    ) -> Option<Solutions> {
        if self.has_failed.load(Relaxed) || writer.model.terms.len() > MOST_TERMS {
            return None;
        }
        let found = solutions(writer, factors, stop);
        self.has_failed.store(found.as_ref().is_err_and(|&end| end != End::Stopped), Relaxed);
        found.ok()
    }
}

fn solutions(writer: &Writer<'_>, factors: &[Factor], stop: &Stop) -> Result<Solutions, End> {
    let (mut search, mut found) = (Search::of(writer.model), Solutions::new());
    let mut list_until = |steps: u64, found: &mut Solutions| {
        search.allow(steps.saturating_sub(search.steps()), stop);
        let room = MOST_SOLUTIONS - found.len();
        found.extend(search.by_ref().take(room).map(|solution| solution.values));
        search.end()
    };
    let mut end = list_until(TRIAL_STEPS, &mut found);
    let is_hopeless =
        |first: &Vec<Datum>| least_class_size(writer.symmetries, factors, first) >= MOST_SOLUTIONS;
    if end == Some(End::OutOfSteps) && !found.last().is_some_and(is_hopeless) {
        end = list_until(MOST_STEPS, &mut found);
    }
    match end {
        Some(End::Exhausted) => Ok(found),
        end => Err(end.unwrap_or(End::OutOfSteps)),
    }
}

/// At least so many solutions are images of this one. The factors change different variables, so
/// their counts multiply.
fn least_class_size(symmetries: &Symmetries, factors: &[Factor], solution: &[Datum]) -> usize {
    if symmetries.order < MOST_SOLUTIONS.into() {
        return 1;
    }
    let mut room = MOST_IMAGE_VALUES / solution.len().max(1);
    let count_images = |factor: &Factor| {
        let mut images = IndexSet::<_, FxBuildHasher>::from_iter([solution.to_vec()]);
        let mut done = 0;
        while done < images.len().min(room / 2 / factor.generators.len().max(1)) {
            for &at in &factor.generators {
                images
                    .insert(symmetries.generators[at].image_of(&symmetries.layout, &images[done]));
            }
            done += 1;
        }
        room = room.saturating_sub(1 + done * factor.generators.len());
        images.len()
    };
    factors.iter().map(count_images).fold(1, usize::saturating_mul)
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analysis::{Request, analyse};

    #[test]
    fn the_images_of_a_solution_are_counted_factor_by_factor() {
        let mut request = Request::new("two.csp");
        let arrays = "array[1..5] of var 0..9: x; array[1..6] of var 0..9: y;";
        request.text = Some(format!("{arrays} constraint sum(x) = 9 /\\ sum(y) = 11;").into());
        let analysis = analyse(&request).unwrap();
        let symmetries = &analysis.instance.as_ref().unwrap().symmetries;
        let size = |values: [i64; 11]| {
            least_class_size(symmetries, &analysis.structure.factors, &values.map(Datum::Int))
        };
        // 5!/2! arrangements of `x`, and 6!/(3! 2!) of `y`.
        assert_eq!(size([0, 1, 1, 3, 4, 0, 0, 0, 2, 2, 7]), 60 * 60);
        assert_eq!(size([9, 0, 0, 0, 0, 2, 2, 2, 2, 2, 1]), 5 * 6);
    }
}
