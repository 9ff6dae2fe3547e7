//! What to say of the constraints that were not proved.
//!
//! The wrapper also holds dominance rules, and rules for symmetries that symtui misses. So a class
//! that loses all its solutions is no proof of a fault. A warning needs one of three things: no
//! solution is left, the optimum is worse, or a [sorting](super::sorting) loses a solution.

use itertools::Itertools;

use super::Item;
use super::ordering::Ordering;
use super::sorting::{Refuter, Sorting};
use super::stale::Assumption;
use super::witness::Evidence;
use crate::base::{Code, Problem, Span, Stop};
use crate::language::ground::GroundModel;
use crate::language::term::Datum;
use crate::symmetry::breaking::Context;
use crate::symmetry::describe::locate;
use crate::symmetry::detect::Obstacle;
use crate::symmetry::solutions::{Enumerator, Solution};

/// How many orderings of one item are searched for the symmetry that they assume.
const MOST_ORDERINGS: usize = 4;
const LONGEST_WITNESS: usize = 600;

pub(super) struct Judge<'a> {
    pub context: Context<'a>,
    pub model: &'a GroundModel,
    pub written: &'a GroundModel,
    pub evidence: &'a Evidence,
    pub sortings: &'a [Sorting],
    pub stop: &'a Stop,
}

impl Judge<'_> {
    pub fn problem(&self, item: &Item) -> Problem {
        let orderings = item
            .unproved
            .iter()
            .filter(|ordering| matches!(ordering, Ordering::Lex { .. } | Ordering::Precede { .. }));
        let assumption = orderings
            .take(MOST_ORDERINGS)
            .find_map(|ordering| Assumption::of(self.context, self.written, ordering, self.stop));
        let assumption = assumption.filter(|assumption| !assumption.obstacles.is_empty());
        match (self.loss(item), assumption) {
            (Some(loss), Some(assumption)) => self.stale(item.span, &assumption, &loss),
            (Some(loss), None) => Problem::new(Code::UnsoundBreaking, item.span, loss),
            (None, assumption) => self.unverified(item, assumption.as_ref()),
        }
    }

    /// What the item is shown to lose, in words.
    fn loss(&self, item: &Item) -> Option<String> {
        let Evidence { lost, excluded, unmatched, .. } = self.evidence;
        if let Some(best) = unmatched.as_ref().filter(|it| self.may_exclude(item, it)) {
            let solution = self.shown(&best.values);
            return Some(match best.objective {
                Some(value) => format!(
                    "the solution `{solution}`, with objective {value}, is better than any that is left"
                ),
                None => format!("no solution is left, although `{solution}` is one"),
            });
        }
        let candidates = lost.iter().chain(excluded).collect_vec();
        candidates.first()?;
        let mut refuter = Refuter::new(self.model, self.written, self.stop);
        let solution = refuter.counterexample(self.sortings, item.span, &candidates)?;
        Some(format!(
            "the solution `{}` is excluded, and none of its images under the assumed symmetry is both a solution and in order",
            self.shown(&solution.values)
        ))
    }

    /// A loss that the only suspect does not cause alone is its work together with the proved items.
    fn may_exclude(&self, item: &Item, solution: &Solution) -> bool {
        let own = self.model.breaking.iter().filter(|constraint| constraint.item == item.span);
        item.is_only_suspect
            || Enumerator::new(self.model, own.map(|constraint| constraint.term))
                .check(&solution.values)
                == Ok(None)
    }

    fn stale(&self, item: Span, assumption: &Assumption, loss: &str) -> Problem {
        let places: Vec<(Span, String)> =
            assumption.obstacles.iter().map(|&obstacle| self.place(obstacle)).collect();
        let (names, verb) = (
            places.iter().map(|place| &place.1).join(" and "),
            if places.len() == 1 { "rules" } else { "rule" },
        );
        let message = format!(
            "this ordering assumes that {} can be swapped, which {names} {verb} out; {loss}",
            assumption.swapped
        );
        places.iter().fold(Problem::new(Code::StaleBreaking, item, message), |problem, place| {
            problem.with_related(place.0, "this tells them apart")
        })
    }

    fn place(&self, obstacle: Obstacle) -> (Span, String) {
        locate(self.context.source, self.written, obstacle)
    }

    fn shown(&self, values: &[Datum]) -> String {
        let assignments = self.model.declarations.iter().map(|declaration| {
            let show = |value: i64| declaration.values.show(value);
            let mut cells =
                declaration.variables().map(|variable| match &values[variable.index()] {
                    Datum::Set(members) => format!("{{{}}}", members.iter().map(show).join(", ")),
                    value => value.int().map(show).unwrap_or_default(),
                });
            let cells = if declaration.axes.is_empty() {
                cells.join("")
            } else {
                format!("[{}]", cells.join(", "))
            };
            format!("{}{} = {cells}", declaration.name, declaration.field)
        });
        let text = assignments.collect_vec().join("; ");
        match text.floor_char_boundary(LONGEST_WITNESS) {
            end if end < text.len() => format!("{}…", &text[..end]),
            _ => text,
        }
    }

    fn unverified(&self, item: &Item, assumption: Option<&Assumption>) -> Problem {
        let opening = "this constraint is neither proved to keep a solution of each class, nor shown to be at fault";
        let mut problem = Problem::new(Code::UnverifiedBreaking, item.span, opening);
        if let Some(Assumption { swapped, obstacles, .. }) = assumption {
            let (span, name) = self.place(obstacles[0]);
            problem.message +=
                &format!("; symtui cannot see that {name} allows {swapped} to be swapped");
            problem = problem.with_related(span, "this may tell them apart");
        }
        if let Some(lost) = self.evidence.lost.first().filter(|it| self.may_exclude(item, it)) {
            let solution = self.shown(&lost.values);
            problem.message += &format!(
                "; no symmetry found leads from the solution `{solution}` to one that is kept"
            );
        }
        problem
    }
}
