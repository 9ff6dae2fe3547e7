//! The actions that change or remove the constraints that a model has already.

use std::cell::OnceCell;

use itertools::Itertools;

use super::actions::time_for_a_plan;
use super::{Action, ActionKind, Analysis};
use crate::base::{FileId, Problem, Severity, Span};
use crate::language::library::BREAKING_WRAPPER;
use crate::language::syntax::ast::{ExprKind, ItemKind};
use crate::symmetry::audit::Audit;
use crate::symmetry::breaking::{
    Context, Edit, Edition, Neighbours, Order, Plan, Strength, insertion, removal,
};

impl Analysis {
    /// Repair, replace, remove and wrap, where they apply.
    pub(super) fn repairs(&self) -> Vec<Action> {
        let Some(audit) = &self.audit else { return Vec::new() };
        let flagged = faults(audit);
        let removals = flagged.filter_map(|problem| {
            Some(Action::new(
                ActionKind::Remove(problem.span),
                "Remove this symmetry-breaking constraint",
                self.removals(&[problem.span])?,
            ))
        });
        let wraps = audit.wrappable.iter().filter_map(|&item| {
            Some(Action::new(
                ActionKind::Wrap(item),
                "Wrap in symmetry_breaking_constraint",
                self.wrapping(item)?,
            ))
        });
        let fresh = OnceCell::new();
        self.repair(audit, &fresh)
            .into_iter()
            .chain(self.replacement(audit, &fresh))
            .chain(removals)
            .chain(wraps)
            .collect()
    }

    /// Trades the constraints that are shown to be at fault for those that the proved ones lack.
    fn repair(&self, audit: &Audit, fresh: &OnceCell<Plan>) -> Option<Action> {
        let faulty = faults(audit).map(|problem| problem.span).collect_vec();
        let first = *faulty.first()?;
        audit.unordered.iter().all(|item| faulty.contains(&item.span)).then_some(())?;
        let pieces = match faulty.len() < audit.existing.len() {
            true => self.lacking(self.recommended()),
            false => fresh.get_or_init(|| self.fresh_plan()).pieces.iter().collect(),
        };
        let title = "Repair: replace the faulty constraints with ones that are proved";
        let edits = [self.removals(&faulty)?, insertion(&self.source, &pieces)].concat();
        (!pieces.is_empty()).then(|| Action::new(ActionKind::Repair(first), title, edits))
    }

    /// Trades all the constraints for the recommended ones, when those cannot join them.
    fn replacement(&self, audit: &Audit, fresh: &OnceCell<Plan>) -> Option<Action> {
        let plan = (audit.neighbours == Neighbours::Active)
            .then(|| fresh.get_or_init(|| self.fresh_plan()))
            .filter(|plan| !plan.pieces.is_empty())?;
        let edits = [
            self.removals(&audit.existing)?,
            insertion(&self.source, &plan.pieces.iter().collect_vec()),
        ]
        .concat();
        let action = Action::new(
            ActionKind::Replace,
            "Replace the model's symmetry breaking with the recommended constraints",
            edits,
        );
        (!self.lacking(self.recommended()).is_empty()).then(|| Action {
            complete: plan.complete,
            left_out: plan.left_out.clone(),
            ..action
        })
    }

    /// What would be recommended if the model broke no symmetry.
    fn fresh_plan(&self) -> Plan {
        let Some(audit) = &self.audit else { return Plan::default() };
        // Items that do nothing on this data are neither repaired nor replaced, so they stay.
        let neighbours =
            if audit.has_dormant_items { Neighbours::Dormant } else { Neighbours::None };
        let context = Context { neighbours, edition: Edition::Current, ..self.context() };
        let order = Order::usual(context);
        let plan = Plan::new(
            context,
            &order,
            Strength::usual(context),
            &audit.listing,
            &time_for_a_plan(),
        );
        self.agreed_with_older(plan, |older| {
            let theirs = older.fresh_plan();
            (theirs.pieces, theirs.complete)
        })
    }

    /// `None` unless each item is in the model's own file, and is one wrapper and nothing else.
    pub(super) fn removals(&self, items: &[Span]) -> Option<Vec<Edit>> {
        let is_wrapper = |span: Span| {
            self.source.items().any(|(_, item)| match &item.kind {
                ItemKind::Constraint(constraint) if item.span == span => {
                    matches!(&constraint.value.kind, ExprKind::Call(call) if call.name.text == BREAKING_WRAPPER)
                }
                _ => false,
            })
        };
        items
            .iter()
            .map(|&item| {
                (item.file == FileId::MODEL && is_wrapper(item))
                    .then(|| removal(&self.source, item))
            })
            .collect()
    }

    /// `place` is a constraint item, or one of its conjuncts.
    fn wrapping(&self, place: Span) -> Option<Vec<Edit>> {
        let stated = self.source.items().find_map(|(_, item)| match &item.kind {
            ItemKind::Constraint(constraint) if item.span == place => Some(constraint.value.span),
            _ => None,
        });
        let range = Some(stated.unwrap_or(place)).filter(|it| it.file == FileId::MODEL)?.range();
        let at = |offset: usize, text: &str| Edit {
            span: Span::new(FileId::MODEL, offset, offset),
            text: text.to_owned(),
        };
        Some(vec![at(range.start, "symmetry_breaking_constraint("), at(range.end, ")")])
    }
}

fn faults(audit: &Audit) -> impl Iterator<Item = &Problem> {
    audit.problems.iter().filter(|problem| problem.code.severity() == Severity::Warning)
}
