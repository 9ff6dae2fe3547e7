//! Calls to the model's own functions, to builtins and to globals.

use std::rc::Rc;
use std::sync::{Arc, LazyLock, Mutex, PoisonError};

use itertools::Itertools;
use ustr::{Ustr, UstrMap};

use super::names::is_internal;
use super::signature::{Argument, Signature, Slot};
use super::types::{Shape, Type};
use super::{Checker, Context, MOST_OVERLOADS};
use crate::base::{Code, FileId, Limits, Problem};
use crate::model::{Symbol, SymbolKind, builtin};
use crate::syntax::ast::*;
use crate::{globals, syntax};

/// How many overloads a message lists.
const MOST_LISTED: usize = 4;

fn is_in_library(name: &str) -> bool {
    builtin(name).is_some() || globals::lookup(name).is_some()
}

/// The library's functions of this name, which are parsed once and not after every edit.
fn library_signatures(name: Ustr) -> Arc<syntax::Parse> {
    static PARSED: LazyLock<Mutex<UstrMap<Arc<syntax::Parse>>>> = LazyLock::new(Mutex::default);
    let (builtin, global) = (builtin(&name), globals::lookup(&name));
    if builtin.is_none() && global.is_none() {
        return Arc::default();
    }
    let parse = || {
        let mut texts = builtin.map(|it| it.signatures()).unwrap_or_default();
        texts.extend(global.into_iter().flat_map(|row| row.signatures(&name)));
        Arc::new(syntax::parse(FileId::MODEL, &texts.join(";"), &Limits::default()))
    };
    PARSED.lock().unwrap_or_else(PoisonError::into_inner).entry(name).or_insert_with(parse).clone()
}

impl Checker<'_> {
    pub(super) fn signature(&mut self, function: &Function) -> Signature {
        let parameters = function.parameters.iter().map(|parameter| Slot {
            name: parameter.name.map(|name| name.text),
            ty: self.declared(&parameter.ty),
            may_be_left_out: parameter.default.is_some(),
        });
        let parameters = parameters.collect();
        Signature {
            declared: Some(function.name),
            parameters,
            result: self.declared(&function.result),
        }
    }

    fn library_overloads(&mut self, name: Ustr) -> Vec<Rc<Signature>> {
        if let Some(known) = self.library.get(&name) {
            return known.clone();
        }
        let parse = library_signatures(name);
        let functions = parse.items.iter().filter_map(|item| match &item.kind {
            ItemKind::Function(function) => Some(function),
            _ => None,
        });
        let overloads =
            functions.map(|it| Rc::new(Signature { declared: None, ..self.signature(it) }));
        let overloads = overloads.collect_vec();
        self.library.insert(name, overloads.clone());
        overloads
    }

    pub(super) fn call(&mut self, call: &Call) -> Type {
        let name = call.name;
        let own = self.model.functions(name.text).map(|(id, _)| self.signatures.get(&id).cloned());
        let own = own.take(MOST_OVERLOADS).collect_vec();
        if !own.is_empty() {
            self.uses.push(name);
        }
        let mut overloads = own.iter().flatten().cloned().collect_vec();
        let is_complete = overloads.len() == own.len() && own.len() < MOST_OVERLOADS;
        overloads.extend(self.library_overloads(name.text));
        // As an annotation, it is called without the parameter that receives what it annotates.
        for (id, function) in self.model.functions(name.text).take(MOST_OVERLOADS) {
            if let Some((at, signature)) =
                function.annotated_parameter().zip(self.signatures.get(&id))
            {
                let mut shorter = Signature::clone(signature);
                shorter.parameters.remove(at);
                overloads.push(Rc::new(shorter));
            }
        }
        let arguments = self.arguments(&call.arguments, &overloads);
        let fitting =
            overloads.iter().filter_map(|it| Some((&**it, it.apply(&arguments)?))).collect_vec();
        self.record_overload(call, &arguments, &fitting);

        let symbol = self.model.constructor(name.text).or(self.model.symbol(name.text));
        let result = match symbol.map(|symbol| (symbol, symbol.kind)) {
            Some((symbol, SymbolKind::Unparsed)) => self.use_symbol(name, symbol),
            Some((symbol, SymbolKind::EnumConstructor | SymbolKind::Enum))
                if fitting.is_empty() =>
            {
                self.construction(call, symbol, &arguments)
            }
            _ if !is_complete => Type::UNKNOWN,
            _ if overloads.is_empty() => self.unknown_function(call, symbol),
            _ if fitting.is_empty() => self.misfit(call, &arguments, &overloads),
            _ => {
                let results = fitting.into_iter().map(|(_, result)| result);
                let result = results.reduce(Type::either).unwrap_or_default();
                if self.context.in_output { result.with_var(false) } else { result }
            }
        };
        self.note_call(call, &arguments, &result);
        result
    }

    fn arguments(&mut self, arguments: &[Expr], overloads: &[Rc<Signature>]) -> Vec<Argument> {
        let mut types = Vec::new();
        for (at, argument) in arguments.iter().enumerate() {
            let mut slots = overloads.iter().filter_map(|signature| signature.parameters.get(at));
            let in_annotation = match overloads {
                [] => self.context.in_annotation,
                _ => slots.any(|slot| slot.ty.contains(|part| part.shape == Shape::Annotation)),
            };
            let name = match &argument.kind {
                ExprKind::NamedArgument(named) => Some(named.0.text),
                _ => None,
            };
            let context = Context { in_annotation, ..self.context };
            types.push((name, self.within(context, |checker| checker.expr(argument))));
        }
        types
    }

    /// Refers the call, and its named arguments, to the model's own overload that fits most closely.
    fn record_overload(
        &mut self,
        call: &Call,
        arguments: &[Argument],
        fitting: &[(&Signature, Type)],
    ) {
        if self.index.is_none() {
            return;
        }
        let conversions = |signature: &&Signature| {
            let pairs = signature.parameters.iter().zip(arguments);
            pairs.filter(|(slot, (_, found))| !slot.ty.without_generics().fits(found)).count()
        };
        let own = fitting.iter().map(|fit| fit.0).filter(|it| it.declared.is_some());
        let closest = own.min_by_key(conversions).and_then(|signature| signature.declared);
        let mut functions = self.model.functions(call.name.text).map(|(_, function)| function);
        let Some(function) = functions.find(|it| fitting.is_empty() || closest == Some(it.name))
        else {
            return;
        };
        self.record_reference(call.name, function.name);
        for argument in &call.arguments {
            let ExprKind::NamedArgument(named) = &argument.kind else { continue };
            let mut parameters = function.parameters.iter().filter_map(|parameter| parameter.name);
            if let Some(parameter) = parameters.find(|it| it.text == named.0.text) {
                self.record_reference(named.0, parameter);
            }
        }
    }

    /// `C(x)` or `C^-1(x)`, for one value or for a set of them.
    fn construction(&mut self, call: &Call, symbol: &Symbol, arguments: &[Argument]) -> Type {
        let made = self.use_symbol(call.name, symbol);
        let member =
            if call.is_inverse { Type::INT } else { made.element().unwrap_or(&made).clone() };
        match arguments {
            [(_, Type { shape: Shape::Set(_), var, .. })] => Type::set_of(member.var_if(*var)),
            [(_, Type { shape: Shape::Int(_), var, .. })] => member.var_if(*var),
            _ => Type::UNKNOWN,
        }
    }

    fn unknown_function(&mut self, call: &Call, symbol: Option<&Symbol>) -> Type {
        let name = call.name;
        let stem = name.text.strip_suffix("_reif").or(name.text.strip_suffix("_imp"));
        let is_elsewhere = self.context.in_annotation
            || self.has_foreign_names
            || is_internal(&name.text)
            || stem.is_some_and(is_in_library);
        if is_elsewhere {
            return Type::UNKNOWN;
        }
        let near = self.suggestion(name, true);
        if symbol.is_some_and(|it| matches!(self.symbol_type(it).shape, Shape::Array(..))) {
            let message = format!("`{0}` is an array, so its indices go in `{0}[...]`", name.text);
            self.report(Problem::new(Code::Name, name.span, message));
        } else if !self.may_come_from_data(name, near) {
            self.report_unknown(name, "function or predicate", near);
        }
        Type::UNKNOWN
    }

    /// Explains why no overload fits.
    fn misfit(&mut self, call: &Call, arguments: &[Argument], overloads: &[Rc<Signature>]) -> Type {
        let Name { text: name, span } = call.name;
        let is_library = overloads.iter().all(|it| it.declared.is_none());
        if is_library && self.has_foreign_names {
            return Type::UNKNOWN;
        }
        let right_count =
            overloads.iter().filter_map(|it| Some((it, it.slots(arguments)?))).collect_vec();
        match &right_count[..] {
            [] if arguments.iter().any(|argument| argument.0.is_some()) => {
                // The library's own names for its parameters are not ours.
                if !is_library {
                    self.mistyped(
                        span,
                        format!("these arguments do not match the parameters of `{name}`"),
                    );
                }
            }
            [] => {
                let counts = overloads.iter().flat_map(|it| {
                    it.parameters.iter().filter(|slot| !slot.may_be_left_out).count()
                        ..=it.parameters.len()
                });
                let counts = counts.sorted().dedup().join(" or ");
                let noun = if counts == "1" { "argument" } else { "arguments" };
                self.mistyped(
                    span,
                    format!("`{name}` takes {counts} {noun}, not {}", arguments.len()),
                );
            }
            [(_, slots)] => {
                for (at, (slot, (_, found))) in slots.iter().zip(arguments).enumerate() {
                    let what = format_args!("argument {} of `{name}`", at + 1);
                    self.require(call.arguments[at].span, found, &slot.ty, what);
                }
            }
            several => {
                let found = arguments.iter().map(|argument| &argument.1).format(", ");
                let mut listed = several.iter().map(|(it, _)| format!("`{it}`")).unique();
                let first = listed.by_ref().take(MOST_LISTED).join(" or ");
                let more = if listed.next().is_some() { ", among others" } else { "" };
                self.mistyped(
                    span,
                    format!("`{name}` cannot take `({found})`; it takes {first}{more}"),
                );
            }
        }
        Type::UNKNOWN
    }
}
