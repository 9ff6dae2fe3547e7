//! What to say of the constraints that were not proved.
//!
//! The wrapper also holds dominance rules, and rules for symmetries that symtui misses. So a class
//! that loses all its solutions is no proof of a fault. A warning needs one of three things: no
//! solution is left, the optimum is worse, or a [sorting](super::sorting) loses a solution.

use itertools::Itertools;

use super::Item;
use super::exchange::Gap;
use super::ordering::Ordering;
use super::sorting::{Refuter, Sorting, sortings};
use super::stale::Assumption;
use super::witness::Evidence;
use crate::base::{Code, Problem, Span, Stop};
use crate::language::ground::GroundModel;
use crate::language::term::Datum;
use crate::symmetry::breaking::Context;
use crate::symmetry::describe::{line_of, locate};
use crate::symmetry::detect::Obstacle;
use crate::symmetry::solutions::{Enumerator, Solution};

/// How many orderings of one item are searched for the symmetry that they assume.
const MOST_ORDERINGS: usize = 4;
const LONGEST_WITNESS: usize = 600;

pub(super) struct Judge<'a> {
    context: Context<'a>,
    model: &'a GroundModel,
    written: &'a GroundModel,
    evidence: &'a Evidence,
    sortings: Vec<Sorting>,
    /// Whether all items but one are proved.
    has_one_suspect: bool,
    stop: &'a Stop,
}

impl<'a> Judge<'a> {
    pub fn new(
        context: Context<'a>,
        model: &'a GroundModel,
        written: &'a GroundModel,
        evidence: &'a Evidence,
        has_one_suspect: bool,
        stop: &'a Stop,
    ) -> Judge<'a> {
        let sortings = sortings(context.source, written);
        Judge { context, model, written, evidence, sortings, has_one_suspect, stop }
    }

    /// A warning, if the item is shown to lose something.
    pub fn fault(&self, item: &Item) -> Option<Problem> {
        let loss = self.loss(item)?;
        Some(match self.assumption(item) {
            Some(assumption) => self.stale(item.span, &assumption, &loss),
            None => Problem::new(Code::UnsoundBreaking, item.span, loss),
        })
    }

    /// A swap that the item rests on, which the model seems to rule out and no finding has.
    fn assumption(&self, item: &Item) -> Option<Assumption> {
        let orderings = item
            .unproved
            .iter()
            .filter(|it| matches!(it, Ordering::Lex { .. } | Ordering::Precede { .. }));
        let assumption = orderings
            .take(MOST_ORDERINGS)
            .find_map(|it| Assumption::of(self.context, self.written, it, self.stop));
        assumption.filter(|it| !it.obstacles.is_empty() && !it.is_found(self.context))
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
        let solution = refuter.counterexample(&self.sortings, item.span, &candidates)?;
        Some(format!(
            "the solution `{}` is excluded, and none of its images under the assumed symmetry is both a solution and in order",
            self.shown(&solution.values)
        ))
    }

    /// A loss that the only suspect does not cause alone is its work together with the proved items.
    fn may_exclude(&self, item: &Item, solution: &Solution) -> bool {
        let own = self.model.breaking.iter().filter(|constraint| constraint.item == item.span);
        self.has_one_suspect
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

    pub fn unverified(&self, item: &Item, gap: Gap) -> Problem {
        let assumption = if gap == Gap::Symmetry { self.assumption(item) } else { None };
        let (step, related) = match (gap, assumption) {
            (_, Some(Assumption { swapped, obstacles, .. })) => {
                let (span, name) = self.place(obstacles[0]);
                (format!("symtui cannot see that {name} allows {swapped} to be swapped"), Some((span, "this may tell them apart")))
            }
            (Gap::Clash(other), _) if other != item.span => {
                let line = line_of(self.context.source, other);
                (format!("it is sound alone, but may disturb what the rule on {line} compares"), Some((other, "the other rule")))
            }
            (Gap::Clash(_), _) => ("its parts are sound alone, but one may disturb what another compares".into(), None),
            (Gap::Symmetry, _) => ("no symmetry that was found is shown to lead from a solution that breaks it to one that is nearer to keeping it".into(), None),
            (Gap::Tie, _) => ("the weak comparison is sound, but its two sides are not shown to differ".into(), None),
            (Gap::Unread, _) => ("it has variables of its own, or a part that symtui cannot read".into(), None),
            (Gap::Steps, _) => ("the proof ran out of steps".into(), None),
        };
        let message = format!("this constraint is neither proved nor shown to be at fault: {step}");
        let mut problem = Problem::new(Code::UnverifiedBreaking, item.span, message);
        problem.related.extend(related.map(|(span, what)| (span, what.to_owned())));
        if let Some(lost) = self.evidence.lost.first().filter(|it| self.may_exclude(item, it)) {
            let solution = self.shown(&lost.values);
            problem.message += &format!(
                "; no symmetry found leads from the solution `{solution}` to one that is kept"
            );
        }
        problem
    }
}
