//! What can be inserted into the model.

use std::time::Duration;

use itertools::Itertools;

use super::Analysis;
use crate::base::words::{counted, listed};
use crate::base::{FileId, Span, Stop};
use crate::language::model::Dialect;
use crate::symmetry::breaking::{Edit, Order, Piece, Plan, Strength, applied, insertion};
use crate::symmetry::describe::line_of;

/// Plans keep to budgets of steps, and this is only their last resort.
pub(super) fn time_for_a_plan() -> Stop {
    Stop::never().within(Duration::from_secs(2))
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ActionKind {
    /// The preferred one.
    Recommended,
    /// The recommended constraints for the finding at this position alone.
    Finding(usize),
    Light,
    Complete,
    /// Each of these answers the audit's diagnostic at this place.
    Repair(Span),
    Remove(Span),
    Wrap(Span),
    /// The fix that the diagnostic at this place brings with it.
    Fix(Span),
    /// The recommended constraints instead of all that the model has.
    Replace,
}

/// One change to the model's own file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Action {
    pub kind: ActionKind,
    pub title: String,
    /// The edits, in source order.
    pub edits: Vec<Edit>,
    /// Whether one solution of each class is left afterwards.
    pub complete: bool,
    /// What its plan does not break, and why.
    pub left_out: Vec<String>,
}

impl Action {
    pub(super) fn new(kind: ActionKind, title: &str, mut edits: Vec<Edit>) -> Action {
        edits.sort_by_key(|edit| edit.span);
        Action { kind, title: title.to_owned(), edits, complete: false, left_out: Vec::new() }
    }
}

impl Analysis {
    fn plan(&self, strength: Strength, stop: &Stop) -> Plan {
        let audit =
            if self.source.dialect != Dialect::FlatZinc { self.audit.as_ref() } else { None };
        let Some(audit) = audit else { return Plan::default() };
        let (context, is_usual) = (self.context(), strength == Strength::Recommended);
        let plan = match &audit.recommended {
            Some(plan) if is_usual => Plan::clone(plan),
            _ => {
                let may_count = strength == Strength::Thorough && audit.existing.is_empty();
                let order = Order {
                    counts_values: audit.order.counts_values || may_count,
                    ..audit.order.clone()
                };
                let strength = if is_usual { Strength::usual(context) } else { strength };
                Plan::new(context, &order, strength, &audit.listing, stop)
            }
        };
        self.agreed_with_older(plan, |older| {
            let mut theirs = older.plan(strength, stop);
            let is_complete = older.is_completed_by(&theirs);
            theirs.pieces.retain(|piece| {
                older
                    .audit
                    .as_ref()
                    .is_some_and(|it| it.admits(piece) || it.implies(older.context(), piece))
            });
            (theirs.pieces, is_complete)
        })
    }

    /// With the pieces that the model has already.
    pub(crate) fn recommended(&self) -> &Plan {
        self.recommended_within(&time_for_a_plan())
    }

    pub(super) fn recommended_within(&self, stop: &Stop) -> &Plan {
        self.recommended.get_or_init(|| self.plan(Strength::Recommended, stop))
    }

    /// The pieces that the model does not have yet.
    pub(crate) fn lacking<'p>(&self, plan: &'p Plan) -> Vec<&'p Piece> {
        let is_implied = |piece: &Piece| {
            self.audit.as_ref().is_some_and(|audit| audit.implies(self.context(), piece))
        };
        plan.pieces.iter().filter(|piece| !is_implied(piece)).collect()
    }

    /// The plan's pieces that may join the constraints that the model has.
    pub(crate) fn insertable<'p>(&self, plan: &'p Plan) -> Vec<&'p Piece> {
        let mut pieces = self.lacking(plan);
        pieces.retain(|piece| self.audit.as_ref().is_some_and(|audit| audit.admits(piece)));
        pieces
    }

    /// Whether the model with `plan` inserted is proved to have one solution of each class.
    pub(crate) fn is_completed_by(&self, plan: &Plan) -> bool {
        self.audit.as_ref().is_some_and(|audit| match audit.unordered.is_empty() {
            true => plan.complete,
            false => audit.is_complete,
        })
    }

    /// Whether each class is shown to keep a solution under the constraints that the model has.
    pub(crate) fn keeps_every_class(&self) -> bool {
        self.audit.as_ref().is_some_and(|audit| audit.keeps_every_class)
    }

    fn action(&self, kind: ActionKind, title: &str, plan: &Plan) -> Option<Action> {
        let mut pieces = self.insertable(plan);
        let mut complete = self.is_completed_by(plan);
        if let ActionKind::Finding(finding) = kind {
            pieces.retain(|piece| piece.finding == Some(finding));
            complete = false;
        }
        let edits = Some(insertion(&self.source, &pieces)).filter(|edits| !edits.is_empty())?;
        Some(Action {
            complete,
            left_out: plan.left_out.clone(),
            ..Action::new(kind, &format!("{title} ({})", self.extent(&pieces, &edits)), edits)
        })
    }

    /// How many lines the edits add, and on what data those hold: "adds 3 lines, for all data".
    pub(super) fn extent(&self, pieces: &[&Piece], edits: &[Edit]) -> String {
        let lines =
            edits.iter().flat_map(|edit| edit.text.lines()).filter(|it| !it.is_empty()).count();
        let data = if self.guard.has_data {
            let files = self.source.files().filter(|(_, file)| file.is_data());
            listed(files.map(|(_, file)| file.short_name()).collect_vec().into_iter(), 2)
        } else {
            "these sizes".to_owned()
        };
        let scope = match pieces.iter().filter(|piece| piece.lapses()).count() {
            0 if self.instance.is_some() && !self.guard.has_data => String::new(),
            0 => ", for all data".to_owned(),
            all if all == pieces.len() => format!(", for {data} only"),
            _ => format!(", some for {data} only"),
        };
        format!("adds {}{scope}", counted(lines, "line"))
    }

    /// The recommended action alone, which is quicker than all of them.
    pub(crate) fn recommended_action(&self) -> Option<Action> {
        let title = match self.is_completed_by(self.recommended()) {
            true => "Break the symmetries, to one solution of each class",
            false => "Break the symmetries",
        };
        self.action(ActionKind::Recommended, title, self.recommended())
    }

    /// None once the recommended constraints are in, since they say more.
    pub(crate) fn light_action(&self) -> Option<Action> {
        self.recommended_action()?;
        let title = "Break part of the symmetry with a few inequalities";
        self.action(ActionKind::Light, title, &self.plan(Strength::Light, &time_for_a_plan()))
    }

    /// None if the recommended constraints are complete already.
    pub(crate) fn complete_action(&self) -> Option<Action> {
        let plan = (!self.recommended().complete)
            .then(|| self.plan(Strength::Thorough, &time_for_a_plan()))?;
        let title = match self.is_completed_by(&plan) {
            true => "Break the symmetries completely, with more constraints",
            false => "Break more of the symmetry, with more constraints",
        };
        self.action(ActionKind::Complete, title, &plan)
    }

    /// Every action: any repair, and then the recommended one. No two make the same change.
    pub(crate) fn actions(&self) -> Vec<Action> {
        let recommended = self.recommended();
        let alone = self.findings().iter().enumerate().map(|(at, finding)| {
            self.action(
                ActionKind::Finding(at),
                &format!("Break only: {}", finding.claim.replace('`', "")),
                recommended,
            )
        });
        let all = [self.recommended_action()]
            .into_iter()
            .chain(alone)
            .chain([self.light_action(), self.complete_action()])
            .flatten();
        let (repairs, others): (Vec<_>, Vec<_>) =
            self.repairs().into_iter().partition(|it| matches!(it.kind, ActionKind::Repair(_)));
        repairs
            .into_iter()
            .chain(all)
            .chain(others)
            .chain(self.fixes())
            .unique_by(|action| action.edits.clone())
            .collect()
    }

    /// Why there is no recommended action, and what to do next.
    pub(crate) fn why_nothing_to_add(&self) -> String {
        let (plan, audit) = (self.recommended(), self.audit.as_deref());
        let own =
            audit.and_then(|it| it.unordered.first()).map(|it| line_of(&self.source, it.span));
        let unwrapped =
            audit.and_then(|it| it.unwrapped.first()).map(|&it| line_of(&self.source, it));
        match (own, unwrapped, plan.left_out.first()) {
            _ if !self.can_be_planned() => "Fix the model's errors first.".to_owned(),
            (Some(line), ..) if !self.lacking(plan).is_empty() => format!(
                "No further constraint is proved to agree with the symmetry breaking on {line}. To try symtui's instead, choose “Replace” among the actions."
            ),
            _ if self.instance.is_none() && plan.pieces.is_empty() => {
                "No symmetry holds for all data. Choose a data file to look further.".to_owned()
            }
            (.., Some(what)) => format!("The recommended plan leaves out {what}."),
            (_, Some(line), _) if plan.pieces.is_empty() => {
                format!(
                    "The constraint on {line} breaks the symmetry already. Wrap it to have it checked."
                )
            }
            _ if self.findings().is_empty() => {
                "No symmetry was found. Hover over a variable to see what tells it apart."
                    .to_owned()
            }
            _ => "The model has all the recommended constraints.".to_owned(),
        }
    }

    /// The text of the model's own file after an action.
    pub(crate) fn text_after(&self, action: Option<&Action>) -> String {
        applied(&self.source.file(FileId::MODEL).text, action.map_or(&[], |action| &action.edits))
    }

    /// The model's text with the recommended constraints and their includes inserted, or `None` if
    /// the model has errors.
    pub fn broken_text(&self) -> Option<String> {
        (!self.has_errors()).then(|| self.text_after(self.recommended_action().as_ref()))
    }
}
