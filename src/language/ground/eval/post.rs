//! The root context, where the parts of a conjunction become constraints of their own.

use super::builtins::Special;
use super::calls::Dispatch;
use super::loops::{Flow, as_stream};
use super::operators::is_run_of;
use super::{Evaluator, Fault, ItemState, Polarity, Res, Value};
use crate::base::Span;
use crate::language::syntax::ast::{
    Binary, BinaryOp, Call, Comprehension, Expr, ExprKind, Let, LetItem,
};
use crate::language::term::TermId;

impl<'m> Evaluator<'m> {
    /// A parameter that is undefined here leaves the model without solutions, so it is an error.
    pub fn post(&mut self, expr: &'m Expr) -> Res<()> {
        let (conditions, axioms) = (self.item.conditions.len(), self.item.axioms.len());
        self.at = expr.span;
        self.spend(1)?;
        self.forget_mentions();
        match &expr.kind {
            ExprKind::Binary(run) if !self.has_overloaded(run) => self.post_run(run, expr)?,
            ExprKind::Call(call) => self.post_call(call, expr.span)?,
            ExprKind::Let(it) => self.scoped(|this| this.post_let(it))?,
            ExprKind::Annotated(it) => self.post(&it.value)?,
            ExprKind::If(it) => {
                let branches = self.branches(it)?;
                match branches.last {
                    Some(taken) if branches.open.is_empty() => self.post(taken)?,
                    _ => {
                        let value = self.take(it, branches)?;
                        self.post_value(&value, expr.span)?;
                    }
                }
            }
            _ => self.post_whole(expr)?,
        }
        self.flush(conditions, axioms, expr.span);
        Ok(())
    }

    fn post_whole(&mut self, expr: &'m Expr) -> Res<()> {
        let value = self.open(expr)?;
        self.post_value(&value, expr.span)
    }

    fn post_value(&mut self, value: &Value, span: Span) -> Res<()> {
        let term = self.truth(value, true)?;
        self.emit(term, span);
        Ok(())
    }

    fn post_run(&mut self, run: &'m Binary, expr: &'m Expr) -> Res<()> {
        let (premise, conclusion, polarity) = match &run.rest[..] {
            _ if is_run_of(run, BinaryOp::And) => {
                return run.operands().try_for_each(|it| self.post(it));
            }
            [(BinaryOp::Implies, second)] => (&run.first, second, Polarity::Negative),
            [(BinaryOp::ImpliedBy, second)] => (second, &run.first, Polarity::Negative),
            [(BinaryOp::Or, second)] => (&run.first, second, Polarity::Positive),
            _ => return self.post_whole(expr),
        };
        // Where a parameter decides the premise, the conclusion stays in the root context.
        let decisive = polarity == Polarity::Negative;
        match self.with_polarity(polarity, |this| this.condition(premise))? {
            Value::Bool(value) if value == decisive => self.post(conclusion),
            Value::Bool(_) => Ok(()),
            premise => {
                let conclusion = self.condition(conclusion)?;
                let op = if decisive { BinaryOp::Implies } else { BinaryOp::Or };
                let value = self.binary(op, &premise, &conclusion)?;
                self.post_value(&value, expr.span)
            }
        }
    }

    fn post_let(&mut self, it: &'m Let) -> Res<()> {
        for (position, item) in it.items.iter().enumerate() {
            match item {
                LetItem::Declaration(declaration) => {
                    self.bind(declaration, &it.items[position + 1..])?
                }
                LetItem::Constraint(constraint) => self.post(&constraint.value)?,
            }
        }
        self.post(&it.body)
    }

    fn post_call(&mut self, call: &'m Call, span: Span) -> Res<()> {
        let callee = self.callee(call).ok_or(Fault::Mismatch)?;
        let value = match (self.special_for(call, callee), &call.arguments[..]) {
            (Some(Special::Forall), [all]) => return self.post_all(all, span),
            (Some(Special::Breaking), [inner]) => return self.post_breaking(inner, span),
            (Some(special), arguments) if special.is_transparent() => {
                let inner = self.pass_through(special, arguments, span)?;
                return inner.map_or(Ok(()), |inner| self.post(inner));
            }
            (Some(special), arguments) => self.special(special, arguments, span)?,
            (None, _) => match self.dispatch(callee, call, span, true)? {
                Dispatch::Done(value) => value,
                Dispatch::Own(id, arguments) => {
                    match self.model.function(id).and_then(|it| it.body.as_ref()) {
                        None => self.apply(id, arguments)?,
                        Some(body) => {
                            let own = self.own_function(id)?;
                            let outer = self.item.site;
                            self.item.site = outer.or(Some(span));
                            let posted = self.enter(&own, &arguments, |this| this.post(body));
                            self.item.site = outer;
                            return posted;
                        }
                    }
                }
            },
        };
        self.post_value(&value, span)
    }

    fn post_all(&mut self, all: &'m Expr, span: Span) -> Res<()> {
        if let Some(comprehension) = as_stream(all) {
            return self.post_each(comprehension);
        }
        if let ExprKind::Array(parts) = &all.kind {
            return parts.iter().try_for_each(|part| self.post(part));
        }
        let all = self.eval(all)?;
        self.forget_mentions();
        self.as_array(&all)?.cells.iter().try_for_each(|cell| self.post_value(cell, span))
    }

    fn post_each(&mut self, comprehension: &'m Comprehension) -> Res<()> {
        let body = &comprehension.body;
        self.each(comprehension, &mut |this, guard| {
            match guard {
                None | Some(TermId::TRUE) => this.post(body)?,
                Some(TermId::FALSE) => {}
                Some(guard) => {
                    let value = this.condition(body)?;
                    let term = this.truth(&value, true)?;
                    let guard = this.needed_guard(guard, term, TermId::TRUE);
                    let implication = this.terms.implies(guard, term);
                    this.emit(implication, body.span);
                }
            }
            Ok(Flow::Continue(()))
        })
    }

    /// The rest of the item is still grounded if the inside of the wrapper cannot be.
    fn post_breaking(&mut self, inner: &'m Expr, span: Span) -> Res<()> {
        let state = ItemState {
            span: self.item.span,
            site: Some(span),
            is_breaking: true,
            ..Default::default()
        };
        match self.attempt(state, |this| this.post(inner)) {
            Ok(((), state)) => {
                self.item.breaking.extend(state.constraints.iter().chain(&state.breaking))
            }
            Err(fault) if fault.ends_everything() => return Err(fault),
            Err(_) => self.unread_breaking.push(self.item.span),
        }
        Ok(())
    }
}
