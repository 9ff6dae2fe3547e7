//! Applies what the front end has resolved a call or an overloaded operator to.

use std::sync::Arc;

use itertools::Itertools;
use ustr::Ustr;

use super::builtins::Special;
use super::memo::Arguments;
use super::quirks::Use;
use super::{Evaluator, Fault, Polarity, Res, Value};
use crate::base::Span;
use crate::language::model::{Callee, ItemId, Overload, Site, Source, SymbolKind, Type};
use crate::language::syntax::ast::{Call, Expr, ExprKind, Name};

pub(super) enum Dispatch {
    /// One of the model's functions, with a value for each parameter.
    Own(ItemId, Arguments),
    Done(Value),
}

impl<'m> Evaluator<'m> {
    #[inline]
    pub(super) fn callee(&self, site: &impl Site) -> Option<&'m Callee> {
        self.resolution.callee(site).or_else(|| self.model.resolution.callee(site))
    }

    pub(super) fn static_type(&self, expr: &Expr) -> Option<&'m Type> {
        self.resolution.type_of(expr).or_else(|| self.model.resolution.type_of(expr))
    }

    /// The builtin that decides itself which arguments to evaluate, unless the model overrides it.
    pub(super) fn special_for(&mut self, call: &Call, callee: &Callee) -> Option<Special> {
        let library = callee
            .library
            .as_ref()
            .filter(|it| it.order.is_none() && it.entry.reification.is_none());
        let has_body =
            |it: &Overload| self.model.function(it.function).is_some_and(|it| it.body.is_some());
        if library.is_none() || callee.own.iter().any(has_body) {
            return None;
        }
        self.primitive(call.name.text).special.filter(|it| it.takes(call.arguments.len()))
    }

    pub fn call(&mut self, call: &'m Call, span: Span) -> Res<Value> {
        let callee = self.callee(call).ok_or(Fault::Mismatch)?;
        if let Some(special) = self.special_for(call, callee) {
            return self.special(special, &call.arguments, span);
        }
        match self.dispatch(callee, call, span, false)? {
            Dispatch::Own(function, arguments) => self.apply(function, arguments),
            Dispatch::Done(value) => Ok(value),
        }
    }

    /// Evaluates the arguments, and then the call too unless it is one of the model's functions.
    pub(super) fn dispatch(
        &mut self,
        callee: &'m Callee,
        call: &'m Call,
        span: Span,
        is_root: bool,
    ) -> Res<Dispatch> {
        let (name, mark) = (call.name.text, self.item.conditions.len());
        let is_parity = matches!(name.as_str(), "xorall" | "iffall");
        let negation = if is_parity { Polarity::Mixed } else { self.item.negation };
        let mut arguments = Arguments::new();
        for argument in &call.arguments {
            arguments.push(self.with_negation(negation, |this| this.eval(argument))?);
        }
        self.at = span;
        if callee.has_own_reification && !is_root && arguments.iter().any(Value::is_var) {
            return Err(self.unsupported(format!("the model's own reification of `{name}`")));
        }
        let usage =
            Use { arguments: &arguments, is_root, is_partial: self.item.conditions.len() > mark };
        let overload = match (&callee.own[..], &callee.library) {
            ([], _) => None,
            ([only], None) => Some(only),
            (several, library) => {
                let fit = self.model.closest(several, &self.types_of_values(&arguments), None);
                // The model's function wins, unless it only declares the library's or fits worse.
                let library = library.as_ref().zip(fit.as_ref()).filter(|(library, fit)| {
                    fit.function.body.is_none()
                        || (library.entry.builtin.is_some() && fit.yields_to_builtin())
                });
                match library.map(|(library, _)| self.call_library(library, &usage)) {
                    None | Some(Err(Fault::Mismatch)) => fit.map(|fit| fit.overload),
                    Some(result) => return result.map(Dispatch::Done),
                }
            }
        };
        match overload {
            Some(overload) => {
                let arguments = self.parameters(overload, arguments, None)?;
                Ok(Dispatch::Own(overload.function, arguments))
            }
            None => {
                let value = self.call_elsewhere(callee, call, &usage)?;
                if value.is_boolean() {
                    self.mention_arrays(&arguments);
                }
                Ok(Dispatch::Done(value))
            }
        }
    }

    fn types_of_values(&self, values: &[Value]) -> Vec<Type> {
        values.iter().map(|value| self.type_of_value(value)).collect()
    }

    /// The value of each parameter. `annotated` is what the call annotates.
    fn parameters(
        &mut self,
        overload: &Overload,
        arguments: Arguments,
        annotated: Option<&Value>,
    ) -> Res<Arguments> {
        self.check_unbroken(overload.function)?;
        if overload.is_positional() {
            return Ok(arguments);
        }
        let function = self.model.function(overload.function).ok_or(Fault::Mismatch)?;
        let each = overload.sources.iter().zip(&function.parameters);
        let each = each.map(|(source, parameter)| match (source, &parameter.default) {
            (Source::Argument(at), _) => Ok(arguments[*at].clone()),
            (Source::Default, Some(default)) => self.in_new_frame(|this| this.eval(default)),
            _ => annotated.cloned().ok_or(Fault::Mismatch),
        });
        each.collect()
    }

    /// A call that none of the model's own functions takes.
    fn call_elsewhere(&mut self, callee: &Callee, call: &Call, usage: &Use<'_>) -> Res<Value> {
        let (name, arguments) = (call.name.text, usage.arguments);
        if let Some(symbol) = self.model.symbol(name).filter(|it| it.kind == SymbolKind::Unparsed) {
            self.check_unbroken(symbol.item)?;
        }
        let result = match &callee.library {
            _ if callee.is_constructor && arguments.len() <= 1 => {
                self.construct(name, arguments.first(), call.is_inverse)
            }
            Some(library) => self.call_library(library, usage),
            None if self.item.is_annotation => {
                Ok(Value::Annotation(Arc::new((name, arguments.to_vec()))))
            }
            None => Err(Fault::Mismatch),
        };
        result.map_err(|fault| self.naming(fault, &name, arguments))
    }

    /// Says of a mismatch which function or operator it is of.
    pub(super) fn naming(&self, fault: Fault, name: &str, operands: &[Value]) -> Fault {
        let Fault::Mismatch = fault else { return fault };
        let types = self.types_of_values(operands);
        self.unsupported(format!("`{name}` on `({})`", types.iter().format(", ")))
    }

    pub fn call_without_brackets(&mut self, name: Ustr) -> Res<Value> {
        let overloads = self.model.overloads_without_arguments(name);
        let fit = self.model.closest(&overloads, &[], None).ok_or(Fault::Mismatch)?;
        let arguments = self.parameters(fit.overload, Arguments::new(), None)?;
        self.apply(fit.overload.function, arguments)
    }

    /// Applies the model's own overload of an operator, or `builtin` where that fits better.
    pub fn operator(
        &mut self,
        site: &impl Site,
        symbol: &str,
        operands: &[Value],
        builtin: impl FnOnce(&mut Self) -> Res<Value>,
    ) -> Res<Value> {
        let fit = self.callee(site).and_then(|callee| {
            self.model.closest(&callee.own, &self.types_of_values(operands), None)
        });
        let Some(fit) = fit else {
            return builtin(self).map_err(|fault| self.naming(fault, symbol, operands));
        };
        if fit.function.body.is_none() || fit.yields_to_operator() {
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
        let arguments = self.parameters(fit.overload, operands.into(), None)?;
        self.apply(fit.overload.function, arguments)
    }

    /// The value of an annotation on the declaration of `name`, if it has a parameter that is
    /// marked `annotated_expression` and so receives what is declared.
    pub fn apply_to_declared(&mut self, annotation: &'m Expr, name: Name) -> Res<Option<Value>> {
        let (mut overloads, written) = match &annotation.kind {
            ExprKind::Identifier(function) => {
                (self.model.overloads_without_arguments(*function), &[][..])
            }
            ExprKind::Call(call) => {
                (self.callee(&**call).ok_or(Fault::Mismatch)?.own.clone(), &call.arguments[..])
            }
            _ => return Ok(None),
        };
        overloads.retain(|overload| overload.sources.contains(&Source::Annotated));
        if overloads.is_empty() {
            return Ok(None);
        }
        let (arguments, declared) = (self.eval_all(written)?, self.lookup(name.text, name.span)?);
        let (types, annotated) = (self.types_of_values(&arguments), self.type_of_value(&declared));
        let fit =
            self.model.closest(&overloads, &types, Some(&annotated)).ok_or(Fault::Mismatch)?;
        let arguments = self.parameters(fit.overload, arguments.into(), Some(&declared))?;
        self.apply(fit.overload.function, arguments).map(Some)
    }
}
