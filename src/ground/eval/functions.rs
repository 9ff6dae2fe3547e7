//! Applies the model's own functions.

use std::cell::OnceCell;
use std::sync::Arc;

use ustr::Ustr;

use super::memo::{Arguments, Outcome};
use super::types::Type;
use super::{Evaluator, Fault, Polarity, Res, Value};
use crate::ground::mentions::for_each_name;
use crate::model::ItemId;
use crate::syntax::ast::{Expr, ExprKind, Function, TypeInst};
use crate::term::TermId;

/// A call that takes fewer steps is not worth remembering.
const STEPS_WORTH_KEEPING: usize = 64;

pub(super) struct Overload<'m> {
    pub id: ItemId,
    pub function: &'m Function,
    types: OnceCell<Types>,
}

struct Types {
    /// Those of the parameters and then the result; `None` for one that mentions a parameter.
    each: Vec<Option<Type>>,
    /// Whether evaluating them left something with the item that happened to need them first.
    entangles: bool,
}

impl<'m> Overload<'m> {
    pub fn new(id: ItemId, function: &'m Function) -> Overload<'m> {
        Overload { id, function, types: OnceCell::new() }
    }
}

impl<'m> Evaluator<'m> {
    pub(super) fn types<'c>(&mut self, overload: &'c Overload<'m>) -> Res<&'c [Option<Type>]> {
        let types = match overload.types.get() {
            Some(types) => types,
            None => {
                let types = self.evaluate_types(overload)?;
                overload.types.get_or_init(|| types)
            }
        };
        if types.entangles {
            self.entangle();
        }
        Ok(&types.each)
    }

    fn evaluate_types(&mut self, overload: &Overload<'m>) -> Res<Types> {
        let traces = |this: &Self| {
            let pending = this.item.conditions.len() + this.item.axioms.len();
            (this.terms.variable_count(), pending, this.entanglements)
        };
        let before = traces(self);
        let (function, at) = (overload.function, self.at);
        let is_parameter =
            |name| function.parameters.iter().any(|it| it.name.is_some_and(|it| it.text == name));
        let mut types = Vec::new();
        for written in function.parameters.iter().map(|it| &it.ty).chain([&function.result]) {
            let mut depends = false;
            written.for_each_expr(&mut |it| {
                for_each_name(it, &mut |name, _| depends |= is_parameter(name))
            });
            types.push(match depends {
                true => None,
                false => Some(self.in_new_frame(|this| this.argument_type(written))?),
            });
        }
        self.at = at;
        Ok(Types { each: types, entangles: traces(self) != before })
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
        overload: &Overload<'m>,
        arguments: &[Value],
        work: impl FnOnce(&mut Self) -> Res<T>,
    ) -> Res<T> {
        let types = self.types(overload)?;
        self.in_new_frame(|this| {
            let each = overload.function.parameters.iter().zip(types).zip(arguments);
            for ((parameter, ty), argument) in each {
                let name = parameter.name.map_or(overload.function.name.text, |name| name.text);
                let value = this.conform_to(argument, ty, &parameter.ty, name)?;
                this.locals.push((name, value));
            }
            if let Some(captured) = overload.function.captured {
                this.locals.push((
                    captured.text,
                    Value::Annotation(Arc::new((captured.text, Vec::new()))),
                ));
            }
            work(this)
        })
    }

    pub(super) fn apply(&mut self, overload: &Overload<'m>, arguments: Arguments) -> Res<Value> {
        let is_positive = self.item.polarity == Polarity::Positive;
        let known = self.memo.get(overload.id, &arguments);
        let outcome = match known.filter(|known| is_positive || !known.has_free_locals) {
            Some(known) => known.clone(),
            None => self.apply_anew(overload, arguments)?,
        };
        if outcome.entangles {
            self.entangle();
        }
        self.require(outcome.condition);
        self.item.axioms.extend((outcome.axiom != TermId::TRUE).then_some(outcome.axiom));
        Ok(outcome.value)
    }

    fn apply_anew(&mut self, overload: &Overload<'m>, arguments: Arguments) -> Res<Outcome> {
        let function = overload.function;
        let (steps, variables, reads) =
            (self.steps, self.terms.variable_count(), self.reflection.reads);
        let (conditions, axioms) = (self.item.conditions.len(), self.item.axioms.len());
        let (is_total, entanglements) = (is_total(function), self.entanglements);
        let value = self.enter(overload, &arguments, |this| {
            let ty = this.types(overload)?.last().ok_or(Fault::Mismatch)?;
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
            self.memo.insert(overload.id, arguments, outcome.clone());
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
        self.item.axioms.extend(conditions.into_iter().filter(|_| value.is_ok()));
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
