//! Grounds one item as a whole, or not at all.

use std::rc::Rc;

use super::{Evaluator, Fault, ItemState, Res, Value};
use crate::base::{Code, Problem, Span};
use crate::language::ground::{Constraint, Objective};
use crate::language::model::ItemId;
use crate::language::syntax::ast::{Expr, Goal, Item};
use crate::language::term::{Op, TermId};

impl<'m> Evaluator<'m> {
    /// Does `work` in a state of its own. A fault is reported here, and inherited by the caller.
    pub(super) fn attempt<T>(
        &mut self,
        state: ItemState,
        work: impl FnOnce(&mut Self) -> Res<T>,
    ) -> Res<(T, ItemState)> {
        self.item.overflowed |= self.terms.take_overflow();
        let span = state.span;
        let outer = std::mem::replace(&mut self.item, state);
        let mut result = work(self);
        self.flush(0, 0, span);
        if self.terms.take_overflow() || self.item.overflowed {
            self.memo.clear();
            self.has_spoilt_store = true;
            self.at = span;
            result = result.and(Err(self.overflow()));
        }
        let result = result.map_err(|fault| self.report(fault));
        let state = std::mem::replace(&mut self.item, outer);
        Ok((result?, state))
    }

    fn report(&mut self, fault: Fault) -> Fault {
        let explained = if fault.ends_everything() { None } else { self.explain(fault.clone()) };
        let Some(mut problem) = explained else { return fault };
        if !self.item.span.contains(problem.span) {
            problem = problem.with_related(self.item.span, "reached from here");
        }
        self.problems.push(problem.clone());
        Fault::Inherited(Rc::new(problem))
    }

    /// Grounds a top-level item, and adds its constraints to the model if all goes well.
    pub(super) fn in_item<T>(
        &mut self,
        state: ItemState,
        work: impl FnOnce(&mut Self) -> Res<T>,
    ) -> Res<T> {
        self.at = state.span;
        let nested = self.model.nested_constraining_annotation(state.span);
        let (result, mut state) = self.attempt(state, |this| match nested {
            None => this.in_new_frame(work),
            Some(annotation) => {
                this.at = annotation;
                Err(this.unsupported("an annotation that may post constraints here"))
            }
        })?;
        self.posted.constraints.append(&mut state.constraints);
        self.posted.breaking.append(&mut state.breaking);
        Ok(result)
    }

    pub(super) fn emit(&mut self, term: TermId, span: Span) {
        let (item, span) = (self.item.span, self.item.site.unwrap_or(span));
        self.settle_mentions(term);
        if term != TermId::TRUE {
            let is_conjunction = self.terms.op(term) == Op::And;
            self.conjuncts += if is_conjunction { self.terms.args(term).len() } else { 1 };
            self.item.constraints.push(Constraint { term, item, span });
        }
    }

    /// Posts the conditions and the axioms that were pushed since these marks.
    pub(super) fn flush(&mut self, conditions: usize, axioms: usize, span: Span) {
        if self.item.conditions.len() > conditions || self.item.axioms.len() > axioms {
            let pending =
                [self.item.conditions.split_off(conditions), self.item.axioms.split_off(axioms)];
            pending.into_iter().flatten().for_each(|term| self.emit(term, span));
        }
    }

    pub fn check_unbroken(&self, item: ItemId) -> Res<()> {
        if !self.model.is_broken(item) {
            return Ok(());
        }
        let span = self.model.item(item).span;
        Err(Fault::Inherited(Rc::new(Problem::new(
            Code::Evaluation,
            span,
            "this item has an error",
        ))))
    }

    pub fn constraint(&mut self, expr: &'m Expr, span: Span) -> Res<()> {
        self.in_item(ItemState { span, ..Default::default() }, |this| this.post(expr))
    }

    /// Posts what evaluating an annotation of a declaration, or of the solve item, needs.
    pub fn annotation(&mut self, annotation: &'m Expr, item: &Item) -> Res<()> {
        let state = ItemState { span: item.span, is_annotation: true, ..Default::default() };
        self.in_item(state, |this| {
            let applied = match item.declared_name() {
                Some(name) => this.apply_to_declared(annotation, name),
                None => Ok(None),
            };
            match applied.transpose().unwrap_or_else(|| this.eval(annotation)) {
                // Where it is undefined on parameters alone, MiniZinc refuses the model.
                Err(Fault::Undefined(_)) => Err(this.unsupported("an undefined annotation")),
                result => result.map(drop),
            }
        })
    }

    pub fn goal(&mut self, goal: &'m Goal, span: Span) -> Res<()> {
        if let Goal::Minimize(expr) | Goal::Maximize(expr) = goal {
            let maximise = matches!(goal, Goal::Maximize(_));
            self.posted.objective = Some(self.objective(expr, maximise, span)?);
        }
        Ok(())
    }

    fn objective(&mut self, expr: &'m Expr, maximise: bool, span: Span) -> Res<Objective> {
        self.in_item(ItemState { span, ..Default::default() }, |this| {
            let value = this.eval(expr)?;
            let present = this.split(&value).1;
            let present = this.term(&present)?;
            // An absent objective is the worst.
            let (low, high) = this.terms.bounds(present);
            let worst = if maximise { low.saturating_sub(1) } else { high.saturating_add(1) };
            let value = this.or_else(&value, &Value::int(worst))?;
            Ok(Objective { term: this.term(&value)?, maximise, span: expr.span })
        })
    }

    /// The value of an expression in the top-level scope, which adds nothing to the model.
    pub fn aside(&mut self, expr: &'m Expr, is_annotation: bool) -> Res<Value> {
        let state = ItemState { span: expr.span, is_annotation, ..Default::default() };
        Ok(self.attempt(state, |this| this.eval(expr))?.0)
    }
}
