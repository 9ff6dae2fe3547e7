//! Applies the model's own functions.

use std::rc::Rc;
use std::sync::Arc;

use ustr::Ustr;

use super::memo::{Arguments, Outcome};
use super::types::Type;
use super::{Evaluator, Fault, Polarity, Res, Value};
use crate::language::model::ItemId;
use crate::language::syntax::ast::{Expr, ExprKind, Function, TypeInst};
use crate::language::term::TermId;

/// A call that takes fewer steps is not worth remembering.
const STEPS_WORTH_KEEPING: usize = 64;

/// One of the model's functions, with the domains of its types evaluated.
pub(super) struct OwnFunction<'m> {
    pub function: &'m Function,
    /// The types of the parameters and then the result; `None` for one that mentions a parameter.
    types: Vec<Option<Type>>,
    /// Whether evaluating them left something with the item that happened to need them first.
    entangles: bool,
}

impl<'m> Evaluator<'m> {
    pub(super) fn own_function(&mut self, id: ItemId) -> Res<Rc<OwnFunction<'m>>> {
        let own = match self.functions.get(&id) {
            Some(own) => own.clone(),
            None => {
                let own = self.evaluate_types(self.model.function(id).ok_or(Fault::Mismatch)?)?;
                self.functions.entry(id).or_insert(Rc::new(own)).clone()
            }
        };
        if own.entangles {
            self.entangle();
        }
        Ok(own)
    }

    fn evaluate_types(&mut self, function: &'m Function) -> Res<OwnFunction<'m>> {
        let traces = |this: &Self| {
            let pending = this.item.conditions.len() + this.item.axioms.len();
            (this.terms.variable_count(), pending, this.entanglements)
        };
        let (before, at) = (traces(self), self.at);
        let is_parameter =
            |name| function.parameters.iter().any(|it| it.name.is_some_and(|it| it.text == name));
        let mut types = Vec::new();
        for written in function.parameters.iter().map(|it| &it.ty).chain([&function.result]) {
            let mut depends = false;
            written.for_each_expr(&mut |it| {
                it.for_each_name(&mut |name, _| depends |= is_parameter(name))
            });
            types.push(match depends {
                true => None,
                false => Some(self.in_new_frame(|this| this.argument_type(written))?),
            });
        }
        self.at = at;
        Ok(OwnFunction { function, types, entangles: traces(self) != before })
    }

    fn argument_type(&mut self, written: &'m TypeInst) -> Res<Type> {
        let mut ty = self.type_of(written)?;
        ty.loosen();
        Ok(ty)
    }

    fn conform_to(
        &mut self,
        value: &Value,
        ty: &Option<Type>,
        written: &'m TypeInst,
        name: Ustr,
    ) -> Res<Value> {
        match ty {
            Some(ty) => self.conform(value, ty, name),
            None => {
                let ty = self.argument_type(written)?;
                self.conform(value, &ty, name)
            }
        }
    }

    /// Does `work` with the parameters bound to the arguments.
    pub(super) fn enter<T>(
        &mut self,
        own: &OwnFunction<'m>,
        arguments: &[Value],
        work: impl FnOnce(&mut Self) -> Res<T>,
    ) -> Res<T> {
        self.in_new_frame(|this| {
            let each = own.function.parameters.iter().zip(&own.types).zip(arguments);
            for ((parameter, ty), argument) in each {
                let name = parameter.name.map_or(own.function.name.text, |name| name.text);
                let value = this.conform_to(argument, ty, &parameter.ty, name)?;
                this.locals.push((name, value));
            }
            if let Some(captured) = own.function.captured {
                this.locals.push((
                    captured.text,
                    Value::Annotation(Arc::new((captured.text, Vec::new()))),
                ));
            }
            work(this)
        })
    }

    pub(super) fn apply(&mut self, id: ItemId, arguments: Arguments) -> Res<Value> {
        let is_positive = self.item.polarity == Polarity::Positive;
        let known = self.memo.get(id, &arguments);
        let outcome = match known.filter(|known| is_positive || !known.has_free_locals) {
            Some(known) => known.clone(),
            None => self.apply_anew(id, arguments)?,
        };
        if outcome.entangles {
            self.entangle();
        }
        self.require(outcome.condition);
        self.item.axioms.extend((outcome.axiom != TermId::TRUE).then_some(outcome.axiom));
        Ok(outcome.value)
    }

    fn apply_anew(&mut self, id: ItemId, arguments: Arguments) -> Res<Outcome> {
        let (steps, variables, reads) =
            (self.steps, self.terms.variable_count(), self.reflection.reads);
        let (conditions, axioms) = (self.item.conditions.len(), self.item.axioms.len());
        let entanglements = self.entanglements;
        let own = self.own_function(id)?;
        let (function, is_total) = (own.function, is_total(own.function));
        let value = self.enter(&own, &arguments, |this| {
            let ty = own.types.last().ok_or(Fault::Mismatch)?;
            let value = match &function.body {
                Some(body) if is_total => this.total(body)?,
                Some(body) => this.eval(body)?,
                None => return this.opaque(function, ty.as_ref()),
            };
            this.conform_to(&value, ty, &function.result, function.name.text)
        })?;
        let axiom = self.terms.and(&self.item.axioms[axioms..]);
        self.item.axioms.truncate(axioms);
        let has_locals = self.terms.variable_count() > variables;
        let condition = self.take_conditions(conditions);
        let (has_free_locals, reflects) = (has_locals && !is_total, self.reflection.reads > reads);
        let entangles = (has_locals && !reflects) || self.entanglements > entanglements;
        let outcome = Outcome { value, condition, axiom, has_free_locals, entangles };
        self.spend(self.terms.args(condition).len() + self.terms.args(axiom).len())?;
        if (has_locals || self.steps - steps > STEPS_WORTH_KEEPING) && !reflects {
            self.memo.insert(id, arguments, outcome.clone());
        }
        Ok(outcome)
    }

    /// The body of a function that is promised to be total, whose conditions hold in every context.
    fn total(&mut self, body: &'m Expr) -> Res<Value> {
        let mark = self.item.conditions.len();
        let outer = std::mem::take(&mut self.item.polarity);
        let value = self.without_closing(body);
        self.item.polarity = outer;
        let conditions = self.item.conditions.split_off(mark);
        if value.is_ok() {
            self.item.axioms.extend(conditions);
        }
        value
    }

    /// Keeps the constraints of a `let` apart from its value, even if that is Boolean.
    fn without_closing(&mut self, expr: &'m Expr) -> Res<Value> {
        match &expr.kind {
            ExprKind::Annotated(it) => self.without_closing(&it.value),
            ExprKind::Let(it) => self.scoped(|this| {
                this.bind_all(&it.items)?;
                this.without_closing(&it.body)
            }),
            ExprKind::If(it) => {
                let branches = self.branches(it)?;
                match branches.last {
                    Some(taken) if branches.open.is_empty() => self.without_closing(taken),
                    _ => self.take(it, branches),
                }
            }
            _ => self.eval(expr),
        }
    }
}

fn is_total(function: &Function) -> bool {
    function.annotations.iter().filter_map(Expr::as_name).any(|name| name.text == "promise_total")
}
