//! The actions that change or remove the constraints that a model has already.

use std::cell::OnceCell;

use itertools::Itertools;

use super::actions::time_for_a_plan;
use super::{Action, ActionKind, Analysis};
use crate::base::{Code, FileId, Span};
use crate::language::library::BREAKING_WRAPPER;
use crate::language::syntax::ast::{ExprKind, ItemKind};
use crate::language::syntax::tokens;
use crate::symmetry::audit::Audit;
use crate::symmetry::breaking::{
    Context, Edit, Edition, Neighbours, Order, Plan, Strength, insertion, removal,
};

impl Analysis {
    /// Repair, replace, remove and wrap, where they apply.
    pub(super) fn repairs(&self) -> Vec<Action> {
        let Some(audit) = &self.audit else { return Vec::new() };
        let flagged =
            audit.problems.iter().filter(|problem| problem.code != Code::UnwrappedBreaking);
        let removals = flagged.filter_map(|problem| {
            Some(Action::new(
                ActionKind::Remove(problem.span),
                "Remove this symmetry-breaking constraint",
                self.removals(&[problem.span])?,
            ))
        });
        let wraps = audit.unwrapped.iter().filter_map(|&item| {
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

    /// Trades the constraints that are not proved for those that the proved ones lack.
    fn repair(&self, audit: &Audit, fresh: &OnceCell<Plan>) -> Option<Action> {
        let first =
            audit.problems.iter().find(|problem| problem.code != Code::UnwrappedBreaking)?;
        let is_partial = audit.unproved.len() < audit.existing.len();

        let pieces = if is_partial {
            self.lacking(self.recommended())
        } else {
            fresh.get_or_init(|| self.fresh_plan()).pieces.iter().collect()
        };
        let title = "Repair: replace the doubtful constraints with ones that are proved";
        let edits = [self.removals(&audit.unproved)?, insertion(&self.source, &pieces)].concat();
        (!pieces.is_empty()).then(|| Action::new(ActionKind::Repair(first.span), title, edits))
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

    fn wrapping(&self, item: Span) -> Option<Vec<Edit>> {
        let text = self.source.text(Some(item).filter(|item| item.file == FileId::MODEL)?);
        let words = tokens(FileId::MODEL, text)
            .filter(|lexeme| !lexeme.token.is_comment())
            .map(|lexeme| lexeme.span.range());
        let words = words.skip(1).collect_vec();
        // `constraint :: "name" ...` keeps its name outside the wrapper.
        let first = words.get(if &text[words.first()?.clone()] == "::" { 2 } else { 0 })?;
        let last = words.iter().rfind(|&word| &text[word.clone()] != ";")?;
        let at = |offset: usize, text: &str| {
            let offset = item.range().start + offset;
            Edit { span: Span::new(FileId::MODEL, offset, offset), text: text.to_owned() }
        };
        Some(vec![at(first.start, "symmetry_breaking_constraint("), at(last.end, ")")])
    }
}
