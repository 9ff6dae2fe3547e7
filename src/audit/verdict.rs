//! What to say of the constraints that were not proved. A warning needs evidence, and says what
//! that shows and no more: the wrapper also holds dominance rules, and symmetries that we miss.

use itertools::Itertools;

use super::Item;
use super::ordering::Ordering;
use super::stale::Assumption;
use super::witness::{Evidence, Lost};
use crate::base::{Code, Problem, Span, Stop};
use crate::breaking::{Context, is_marked};
use crate::detect::Obstacle;
use crate::ground::GroundModel;
use crate::search::Search;
use crate::structure::locate;
use crate::term::Datum;

/// How many orderings of one item are searched for the symmetry that they assume.
const MOST_ORDERINGS: usize = 4;
const LONGEST_WITNESS: usize = 600;

pub(super) struct Judge<'a> {
    pub context: Context<'a>,
    pub model: &'a GroundModel,
    pub written: &'a GroundModel,
    pub evidence: &'a Evidence,
    pub stop: &'a Stop,
}

impl Judge<'_> {
    pub fn problem(&self, item: &Item) -> Problem {
        let lost = self.lost_through(item);
        let orderings = item
            .unproved
            .iter()
            .filter(|ordering| matches!(ordering, Ordering::Lex { .. } | Ordering::Precede { .. }));
        let assumption = orderings
            .clone()
            .take(MOST_ORDERINGS)
            .find_map(|ordering| Assumption::of(self.context, self.written, ordering, self.stop));
        let is_ours = is_marked(self.context.source, item.span);
        let is_refuted = assumption
            .as_ref()
            .is_some_and(|assumption| assumption.is_refuted_by(self.model, &lost, self.stop));
        if let Some(assumption) =
            assumption.as_ref().filter(|assumption| !assumption.obstacles.is_empty())
            && (is_refuted || is_ours || (!lost.is_empty() && self.evidence.changes_the_answer))
        {
            return self.stale(item.span, assumption, lost.first());
        }
        let is_blamed = self.evidence.changes_the_answer
            || is_ours
            || match (&assumption, orderings.count()) {
                (Some(_), _) => is_refuted,
                // A dominance rule drops whole classes on purpose, and keeps the optimum.
                (None, 0) => self.evidence.is_exhaustive && self.model.objective.is_none(),
                (None, _) => true,
            };
        match lost.first().filter(|_| is_blamed) {
            Some(lost) => Problem::new(Code::UnsoundBreaking, item.span, self.loss(lost)),
            None => self.unverified(item.span, assumption.as_ref()),
        }
    }

    /// The lost solutions that break this item.
    fn lost_through(&self, item: &Item) -> Vec<Lost> {
        if self.evidence.lost.is_empty() {
            return Vec::new();
        }
        let own = self.model.breaking.iter().filter(|constraint| constraint.item == item.span);
        let mut search = Search::new(self.model, own.map(|constraint| constraint.term));
        // A loss that this item alone cannot cause may be the work of the items that are proved.
        let is_only_suspect = item.is_only_suspect;
        self.evidence
            .lost
            .iter()
            .filter(|lost| is_only_suspect || search.check(&lost.solution.values) == Ok(None))
            .cloned()
            .collect()
    }

    fn stale(&self, item: Span, assumption: &Assumption, lost: Option<&Lost>) -> Problem {
        let places: Vec<(Span, String)> =
            assumption.obstacles.iter().map(|&obstacle| self.place(obstacle)).collect();
        let (names, verb) = (
            places.iter().map(|place| &place.1).join(" and "),
            if places.len() == 1 { "rules" } else { "rule" },
        );
        let loss = lost.map_or_else(String::new, |lost| format!("; {}", self.loss(lost)));
        let message = format!(
            "this ordering assumes that {} can be swapped, which {names} {verb} out{loss}",
            assumption.swapped
        );
        places.iter().fold(Problem::new(Code::StaleBreaking, item, message), |problem, place| {
            problem.with_related(place.0, "this tells them apart")
        })
    }

    fn place(&self, obstacle: Obstacle) -> (Span, String) {
        locate(self.context.source, self.written, obstacle)
    }

    fn loss(&self, lost: &Lost) -> String {
        let solution = self.shown(&lost.solution.values);
        match (lost.class_size, lost.solution.objective) {
            (Some(1), _) => format!(
                "the solution `{solution}` is excluded, and no symmetry found leads from it to another"
            ),
            (Some(size), _) => format!(
                "the solution `{solution}` is excluded, and so are its {} symmetric images",
                size - 1
            ),
            (None, Some(value)) => format!(
                "the solution `{solution}`, with objective {value}, is better than any that is left"
            ),
            (None, None) => format!("no solution is left, although `{solution}` is one"),
        }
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

    fn unverified(&self, item: Span, assumption: Option<&Assumption>) -> Problem {
        let opening = "this constraint is neither proved to keep a solution of each class, nor shown to be at fault";
        let Some((assumption, &obstacle)) =
            assumption.and_then(|assumption| Some((assumption, assumption.obstacles.first()?)))
        else {
            return Problem::new(Code::UnverifiedBreaking, item, opening);
        };
        let (span, name) = self.place(obstacle);
        let message = format!(
            "{opening}; symtui cannot see that {name} allows {} to be swapped",
            assumption.swapped
        );
        Problem::new(Code::UnverifiedBreaking, item, message)
            .with_related(span, "this may tell them apart")
    }
}
