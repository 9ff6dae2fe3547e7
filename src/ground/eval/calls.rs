//! Calls, and the model's own functions.

use std::cell::OnceCell;
use std::rc::Rc;

use ustr::Ustr;

use super::builtins::{self, Special};
use super::library::Library;
use super::memo::{Arguments, Outcome};
use super::overloads::{self, Cost};
use super::types::Type;
use super::{Evaluator, Fault, Polarity, Res, Value};
use crate::base::Span;
use crate::ground::mentions::for_each_name;
use crate::model::{ItemId, SymbolKind};
use crate::syntax::ast::{Call, Expr, ExprKind, Function, TypeInst};

pub(in crate::ground) const BREAKING_WRAPPER: &str = "symmetry_breaking_constraint";

/// A call that takes fewer steps is not worth remembering.
const STEPS_WORTH_KEEPING: usize = 64;

/// All that a name can stand for in a call.
pub(super) struct Callee<'m> {
    pub own: Vec<Overload<'m>>,
    pub special: Option<Special>,
    pub library: Option<Library>,
}

pub(super) struct Overload<'m> {
    pub id: ItemId,
    pub function: &'m Function,
    /// Those of the parameters and then the result; `None` for one that mentions a parameter.
    types: OnceCell<Vec<Option<Type>>>,
}

impl Callee<'_> {
    /// The form that decides itself which arguments to evaluate, unless the model may override it.
    pub fn special_for(&self, call: &Call) -> Option<Special> {
        let rival = |it: &Overload| it.function.parameters.len() == call.arguments.len();
        self.special.filter(|it| it.takes(call.arguments.len()) && !self.own.iter().any(rival))
    }
}

impl<'m> Evaluator<'m> {
    pub(super) fn callee(&mut self, name: Ustr) -> Rc<Callee<'m>> {
        let model = self.model;
        let resolve = || {
            let (special, library) = (builtins::special(&name), Library::find(&name));
            // A declaration without a body only repeats what the library defines.
            let own = model.functions(name).filter(|it| it.1.body.is_some() || library.is_none());
            let own = own.map(|(id, function)| Overload { id, function, types: OnceCell::new() });
            Rc::new(Callee { own: own.collect(), special, library })
        };
        self.callees.entry(name).or_insert_with(resolve).clone()
    }

    pub fn call(&mut self, call: &'m Call, span: Span) -> Res<Value> {
        let callee = self.callee(call.name.text);
        if let Some(special) = callee.special_for(call) {
            return self.special(special, &call.arguments, span);
        }
        let mut arguments = self.arguments(call, span)?;
        match self.resolve(&callee, &call.arguments, &mut arguments)? {
            Some(overload) => self.apply(overload, arguments),
            None => self.call_elsewhere(&callee, call, &arguments, span),
        }
    }

    pub(super) fn arguments(&mut self, call: &'m Call, span: Span) -> Res<Arguments> {
        let mut arguments = Arguments::new();
        for argument in &call.arguments {
            arguments.push(self.eval(argument)?);
        }
        self.at = span;
        Ok(arguments)
    }

    /// A call that none of the model's own functions takes.
    pub(super) fn call_elsewhere(
        &mut self,
        callee: &Callee<'m>,
        call: &Call,
        arguments: &[Value],
        span: Span,
    ) -> Res<Value> {
        let name = call.name.text;
        let symbol = self.model.symbol(name);
        if let Some(symbol) = symbol.filter(|it| it.kind == SymbolKind::Unparsed) {
            self.check_unbroken(symbol.item)?;
        }
        let named = call.arguments.iter().any(|it| matches!(it.kind, ExprKind::NamedArgument(_)));
        let result = match (symbol, arguments, &callee.library) {
            (Some(symbol), [argument], _) if symbol.kind == SymbolKind::EnumConstructor => {
                let owner = self.owner(symbol, span)?;
                self.construct(name, &owner, argument, call.is_inverse)
            }
            (_, _, Some(library)) if !named => self.call_library(library, name, arguments),
            _ if self.item.is_annotation => {
                Ok(Value::Annotation(Rc::new((name, arguments.to_vec()))))
            }
            _ => Err(Fault::Mismatch),
        };
        result.map_err(|fault| match fault {
            Fault::Mismatch => self.unsupported(format!("this call of `{name}`")),
            other => other,
        })
    }

    pub fn call_without_brackets(&mut self, name: Ustr) -> Res<Value> {
        let (callee, mut arguments) = (self.callee(name), Arguments::new());
        let overload = self.resolve(&callee, &[], &mut arguments)?.ok_or(Fault::Mismatch)?;
        self.apply(overload, arguments)
    }

    /// The result of the model's own overload of an operator, if it has one for these operands.
    pub fn own_operator(&mut self, symbol: &str, operands: &[Value]) -> Res<Option<Value>> {
        if !self.overloads_operators {
            return Ok(None);
        }
        let (callee, mut arguments) = (self.callee(symbol.into()), Arguments::from(operands));
        match self.best(&callee, &[], &mut arguments)? {
            Some((cost, overload)) if cost < overloads::TO_FLOAT => {
                self.apply(overload, arguments).map(Some)
            }
            _ => Ok(None),
        }
    }

    /// The model's overload that the call means. The arguments are put in its order.
    pub(super) fn resolve<'c>(
        &mut self,
        callee: &'c Callee<'m>,
        written: &'m [Expr],
        arguments: &mut Arguments,
    ) -> Res<Option<&'c Overload<'m>>> {
        match (&callee.own[..], &callee.library) {
            ([], _) => return Ok(None),
            ([only], None)
                if only.function.parameters.len() == arguments.len() && !has_names(written) =>
            {
                return self.check_unbroken(only.id).map(|()| Some(only));
            }
            _ => {}
        }
        let mut placed = arguments.clone();
        let Some((cost, overload)) = self.best(callee, written, &mut placed)? else {
            return Ok(None);
        };
        if let Some(library) = &callee.library {
            let makes_var = self.types(overload)?.last().into_iter().flatten().any(Type::is_var);
            let of_parameters = makes_var && !arguments.iter().any(Value::is_var);
            if library.is_builtin() && (cost >= overloads::TO_FLOAT || of_parameters) {
                let name = overload.function.name.text;
                let mark = self.item.conditions.len();
                if !matches!(self.call_library(library, name, arguments), Err(Fault::Mismatch)) {
                    self.item.conditions.truncate(mark);
                    return Ok(None);
                }
            }
        }
        *arguments = placed;
        Ok(Some(overload))
    }

    fn best<'c>(
        &mut self,
        callee: &'c Callee<'m>,
        written: &'m [Expr],
        arguments: &mut Arguments,
    ) -> Res<Option<(Cost, &'c Overload<'m>)>> {
        let mut best: Option<(Cost, &Overload, Arguments)> = None;
        for overload in &callee.own {
            let Some(placed) = self.place(overload.function, written, arguments)? else { continue };
            self.check_unbroken(overload.id)?;
            let mut each = placed.iter().zip(self.types(overload)?);
            let cost =
                each.try_fold(0, |all: Cost, (value, ty)| {
                    Some(all.saturating_add(
                        ty.as_ref().map_or(Some(0), |ty| overloads::cost(value, ty))?,
                    ))
                });
            // Of a declaration and its definition, the one with the body wins.
            let cost =
                cost.map(|cost| cost.saturating_add(overload.function.body.is_none().into()));
            if let Some(cost) = cost.filter(|&cost| best.as_ref().is_none_or(|best| cost < best.0))
            {
                best = Some((cost, overload, placed));
            }
        }
        Ok(best.map(|(cost, overload, placed)| {
            *arguments = placed;
            (cost, overload)
        }))
    }

    /// An argument or a default for each parameter.
    fn place(
        &mut self,
        function: &'m Function,
        written: &[Expr],
        given: &[Value],
    ) -> Res<Option<Arguments>> {
        let name_of = |position: usize| match &written.get(position)?.kind {
            ExprKind::NamedArgument(argument) => Some(argument.0.text),
            _ => None,
        };
        let (mut placed, mut used) = (Arguments::new(), 0);
        for (position, parameter) in function.parameters.iter().enumerate() {
            let by_name = || {
                let name = parameter.name?.text;
                (0..given.len()).find(|&at| name_of(at) == Some(name))
            };
            let by_position = position < given.len() && name_of(position).is_none();
            match (by_position.then_some(position).or_else(by_name), &parameter.default) {
                (Some(at), _) => {
                    placed.push(given[at].clone());
                    used += 1;
                }
                (None, Some(default)) => placed.push(self.in_new_frame(|it| it.eval(default))?),
                (None, None) => return Ok(None),
            }
        }
        Ok((used == given.len()).then_some(placed))
    }

    fn types<'c>(&mut self, overload: &'c Overload<'m>) -> Res<&'c [Option<Type>]> {
        if let Some(types) = overload.types.get() {
            return Ok(types);
        }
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
        Ok(overload.types.get_or_init(|| types))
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
                this.locals
                    .push((captured.text, Value::Annotation(Rc::new((captured.text, Vec::new())))));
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
        self.require(outcome.condition);
        self.item
            .axioms
            .extend((outcome.axiom != crate::term::TermId::TRUE).then_some(outcome.axiom));
        Ok(outcome.value)
    }

    fn apply_anew(&mut self, overload: &Overload<'m>, arguments: Arguments) -> Res<Outcome> {
        let function = overload.function;
        let (steps, variables, reads) =
            (self.steps, self.terms.variable_count(), self.reflection.reads);
        let (conditions, axioms) = (self.item.conditions.len(), self.item.axioms.len());
        let is_total = is_total(function);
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
        let outcome = Outcome { value, condition, axiom, has_free_locals: has_locals && !is_total };
        self.spend(self.terms.args(condition).len() + self.terms.args(axiom).len())?;
        if (has_locals || self.steps - steps > STEPS_WORTH_KEEPING)
            && self.reflection.reads == reads
        {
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

fn has_names(written: &[Expr]) -> bool {
    written.last().is_some_and(|last| matches!(last.kind, ExprKind::NamedArgument(_)))
}

fn is_total(function: &Function) -> bool {
    function.annotations.iter().filter_map(Expr::as_name).any(|name| name.text == "promise_total")
}
