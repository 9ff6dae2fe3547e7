//! Finds out what a call stands for.

use std::rc::Rc;
use std::sync::Arc;

use ustr::Ustr;

use super::builtins::{self, Special};
use super::functions::Overload;
use super::library::Library;
use super::memo::Arguments;
use super::overloads::Fit;
use super::quirks::{Quirk, Use};
use super::types::Type;
use super::{Evaluator, Fault, Polarity, Res, Value};
use crate::base::Span;
use crate::model::SymbolKind;
use crate::syntax::ast::{Call, Expr, ExprKind, Name};

pub(in crate::ground) const BREAKING_WRAPPER: &str = "symmetry_breaking_constraint";

/// All that a name can stand for in a call.
pub(super) struct Callee<'m> {
    pub own: Vec<Overload<'m>>,
    pub special: Option<Special>,
    pub library: Option<Library>,
    quirk: Option<Quirk>,
    is_parity: bool,
}

pub(super) enum Dispatch<'c, 'm> {
    Own(&'c Overload<'m>, Arguments),
    Done(Value),
}

impl Callee<'_> {
    /// The form that decides itself which arguments to evaluate, unless the model may override it.
    pub fn special_for(&self, call: &Call) -> Option<Special> {
        let rival = |it: &Overload| {
            it.function.body.is_some() && it.function.parameters.len() == call.arguments.len()
        };
        self.special.filter(|it| it.takes(call.arguments.len()) && !self.own.iter().any(rival))
    }
}

impl<'m> Evaluator<'m> {
    pub(super) fn callee(&mut self, name: Ustr) -> Rc<Callee<'m>> {
        let model = self.model;
        let resolve = || {
            let own =
                model.functions(name).map(|(id, function)| Overload::new(id, function)).collect();
            Rc::new(Callee {
                own,
                special: builtins::special(&name),
                library: Library::find(&name),
                quirk: Quirk::of(&name)
                    .filter(|_| model.functions(name).all(|it| it.1.body.is_none())),
                is_parity: matches!(name.as_str(), "xorall" | "iffall"),
            })
        };
        self.callees.entry(name).or_insert_with(resolve).clone()
    }

    pub fn call(&mut self, call: &'m Call, span: Span) -> Res<Value> {
        let callee = self.callee(call.name.text);
        if let Some(special) = callee.special_for(call) {
            return self.special(special, &call.arguments, span);
        }
        match self.dispatch(&callee, call, span, false)? {
            Dispatch::Own(overload, arguments) => self.apply(overload, arguments),
            Dispatch::Done(value) => Ok(value),
        }
    }

    /// Evaluates the arguments, and then the call too unless it is one of the model's functions.
    pub(super) fn dispatch<'c>(
        &mut self,
        callee: &'c Callee<'m>,
        call: &'m Call,
        span: Span,
        is_root: bool,
    ) -> Res<Dispatch<'c, 'm>> {
        let (mut arguments, mark) = (Arguments::new(), self.item.conditions.len());
        let negation = if callee.is_parity { Polarity::Mixed } else { self.item.negation };
        for argument in &call.arguments {
            arguments.push(self.with_negation(negation, |this| this.eval(argument))?);
        }
        self.at = span;
        if let Some(quirk) = callee.quirk {
            let is_partial = self.item.conditions.len() > mark;
            self.check_quirk(
                quirk,
                &call.name.text,
                &Use { arguments: &arguments, is_root, is_partial },
            )?;
        }
        if let ([only], None) = (&callee.own[..], &callee.library)
            && only.function.parameters.len() == arguments.len()
            && !has_names(call)
        {
            return self.check_unbroken(only.id).map(|()| Dispatch::Own(only, arguments));
        }
        let Some(fit) = self.best_fit(&callee.own, &call.arguments, &arguments)? else {
            return self.call_elsewhere(callee, call, &arguments).map(Dispatch::Done);
        };
        if let Some(library) = &callee.library
            && self.yields_to(library, &fit)?
        {
            match self.call_library(library, call.name.text, &fit.arguments) {
                Err(Fault::Mismatch) => {}
                result => return result.map(Dispatch::Done),
            }
        }
        Ok(Dispatch::Own(fit.overload, fit.arguments))
    }

    /// The model's own function wins, unless it only declares the library's or fits worse.
    fn yields_to(&mut self, library: &Library, fit: &Fit<'_, 'm>) -> Res<bool> {
        let on_parameters = self.makes_variables(fit)?;
        Ok(fit.overload.function.body.is_none()
            || (library.is_builtin() && (fit.is_far() || on_parameters)))
    }

    /// Whether the function would give a variable, although all its arguments are parameters.
    fn makes_variables(&mut self, fit: &Fit<'_, 'm>) -> Res<bool> {
        let gives_var = self.types(fit.overload)?.last().into_iter().flatten().any(Type::is_var);
        Ok(gives_var && !fit.arguments.iter().any(Value::is_var))
    }

    /// A call that none of the model's own functions takes.
    fn call_elsewhere(
        &mut self,
        callee: &Callee<'m>,
        call: &Call,
        arguments: &[Value],
    ) -> Res<Value> {
        let name = call.name.text;
        let symbol = self.model.symbol(name);
        if let Some(symbol) = symbol.filter(|it| it.kind == SymbolKind::Unparsed) {
            self.check_unbroken(symbol.item)?;
        }
        let result = match (self.model.constructor(name), arguments, &callee.library) {
            (Some(symbol), [argument], _) => {
                let owner = self.owner(symbol, self.at)?;
                self.construct(name, &owner, argument, call.is_inverse)
            }
            (_, _, Some(library)) if !has_names(call) => {
                self.call_library(library, name, arguments)
            }
            _ if self.item.is_annotation => {
                Ok(Value::Annotation(Arc::new((name, arguments.to_vec()))))
            }
            _ => Err(Fault::Mismatch),
        };
        result.map_err(|fault| match fault {
            Fault::Mismatch => self.unsupported(format!("this call of `{name}`")),
            other => other,
        })
    }

    pub fn call_without_brackets(&mut self, name: Ustr) -> Res<Value> {
        let callee = self.callee(name);
        let fit = self.best_fit(&callee.own, &[], &[])?.ok_or(Fault::Mismatch)?;
        self.apply(fit.overload, fit.arguments)
    }

    #[inline]
    pub fn is_overloaded(&self, symbol: &str) -> bool {
        self.overloaded.iter().any(|name| *name == symbol)
    }

    /// Applies the model's own overload of an operator, or `builtin` where that fits better.
    pub fn operator(
        &mut self,
        symbol: &str,
        operands: &[Value],
        builtin: impl FnOnce(&mut Self) -> Res<Value>,
    ) -> Res<Value> {
        if !self.is_overloaded(symbol) {
            return builtin(self);
        }
        let callee = self.callee(symbol.into());
        let Some(fit) = self.best_fit(&callee.own, &[], operands)? else { return builtin(self) };
        if fit.converts() || self.makes_variables(&fit)? {
            match builtin(self) {
                Err(Fault::Mismatch) => {}
                // The builtin converts Booleans too, and which of the two is nearer is not specified.
                _ if !fit.is_far() && operands.iter().any(Value::is_boolean) => {
                    return Err(
                        self.unsupported(format!("the model's own `{symbol}` on these Booleans"))
                    );
                }
                result => return result,
            }
        }
        self.apply(fit.overload, fit.arguments)
    }

    /// The value of an annotation on the declaration of `name`, if it has a parameter that is
    /// marked `annotated_expression` and so receives what is declared.
    pub fn apply_to_declared(&mut self, annotation: &'m Expr, name: Name) -> Res<Option<Value>> {
        let (function, written) = match &annotation.kind {
            ExprKind::Identifier(function) => (*function, &[][..]),
            ExprKind::Call(call) => (call.name.text, &call.arguments[..]),
            _ => return Ok(None),
        };
        let callee = self.callee(function);
        let mut fitting =
            callee.own.iter().filter(|it| it.function.parameters.len() == written.len() + 1);
        let Some(position) = fitting.find_map(|it| it.function.annotated_parameter()) else {
            return Ok(None);
        };
        let mut arguments = self.eval_all(written)?;
        arguments.insert(position, self.lookup(name.text, name.span)?);
        let fit = self.best_fit(&callee.own, &[], &arguments)?.ok_or(Fault::Mismatch)?;
        self.apply(fit.overload, fit.arguments).map(Some)
    }
}

fn has_names(call: &Call) -> bool {
    call.arguments.last().is_some_and(|last| matches!(last.kind, ExprKind::NamedArgument(_)))
}
