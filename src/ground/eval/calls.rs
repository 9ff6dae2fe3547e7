//! Finds out what a call stands for.

use std::rc::Rc;
use std::sync::Arc;

use ustr::Ustr;

use super::builtins::{self, Special};
use super::functions::Overload;
use super::library::Library;
use super::memo::Arguments;
use super::overloads::Fit;
use super::types::Type;
use super::{Evaluator, Fault, Res, Value};
use crate::base::Span;
use crate::model::SymbolKind;
use crate::syntax::ast::{Call, ExprKind};

pub(in crate::ground) const BREAKING_WRAPPER: &str = "symmetry_breaking_constraint";

/// All that a name can stand for in a call.
pub(super) struct Callee<'m> {
    pub own: Vec<Overload<'m>>,
    pub special: Option<Special>,
    pub library: Option<Library>,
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
            })
        };
        self.callees.entry(name).or_insert_with(resolve).clone()
    }

    pub fn call(&mut self, call: &'m Call, span: Span) -> Res<Value> {
        let callee = self.callee(call.name.text);
        if let Some(special) = callee.special_for(call) {
            return self.special(special, &call.arguments, span);
        }
        match self.dispatch(&callee, call, span)? {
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
    ) -> Res<Dispatch<'c, 'm>> {
        let mut arguments = Arguments::new();
        for argument in &call.arguments {
            arguments.push(self.eval(argument)?);
        }
        self.at = span;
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
        let makes_var = self.types(fit.overload)?.last().into_iter().flatten().any(Type::is_var);
        let on_parameters = makes_var && !fit.arguments.iter().any(Value::is_var);
        Ok(fit.overload.function.body.is_none()
            || (library.is_builtin() && (fit.is_far() || on_parameters)))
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

    /// The result of the model's own overload of an operator, if it has one for these operands.
    pub fn own_operator(&mut self, symbol: &str, operands: &[Value]) -> Res<Option<Value>> {
        if !self.is_overloaded(symbol) {
            return Ok(None);
        }
        let callee = self.callee(symbol.into());
        let fit = self.best_fit(&callee.own, &[], operands)?.filter(|fit| !fit.is_far());
        fit.map(|fit| self.apply(fit.overload, fit.arguments)).transpose()
    }
}

fn has_names(call: &Call) -> bool {
    call.arguments.last().is_some_and(|last| matches!(last.kind, ExprKind::NamedArgument(_)))
}
