//! Resolves calls: to the model's own functions, to the library and to the constructors of enums.

use std::sync::{Arc, LazyLock, Mutex, PoisonError};

use itertools::Itertools;
use ustr::{Ustr, UstrMap};

use super::names::is_internal;
use super::{Checker, Context, MOST_OVERLOADS};
use crate::base::{Code, FileId, Limits, Problem};
use crate::language::library::{self, Entry, REIFICATIONS};
use crate::language::model::signature::{self, Argument, Signature, Sources};
use crate::language::model::{
    Callee, ItemId, LibraryCall, Members, Overload, Shape, Source, Symbol, SymbolKind, Type,
};
use crate::language::syntax;
use crate::language::syntax::ast::*;

/// How many overloads a message lists.
const MOST_LISTED: usize = 4;

/// The declarations of an entry, which are parsed once and not after every edit.
fn parsed_signatures(entry: &Entry) -> Arc<syntax::Parse> {
    static PARSED: LazyLock<Mutex<UstrMap<Arc<syntax::Parse>>>> = LazyLock::new(Mutex::default);
    let parse = || {
        Arc::new(syntax::parse(FileId::MODEL, &entry.signatures().join(";"), &Limits::default()))
    };
    let mut parsed = PARSED.lock().unwrap_or_else(PoisonError::into_inner);
    parsed.entry(entry.name).or_insert_with(parse).clone()
}

/// Where the arguments go, and the type of the call, if they fit.
fn fit(signature: &Signature, arguments: &[Argument]) -> Option<(Sources, Type)> {
    let sources = signature.sources(arguments)?;
    let result = signature.apply(&sources, arguments)?;
    Some((sources, result))
}

/// The model's own overloads of one name.
type Own = Vec<(ItemId, Arc<Signature>)>;

impl Checker<'_> {
    pub(super) fn signature(&mut self, function: &Function) -> Signature {
        let annotated = function.annotated_parameter();
        let parameters =
            function.parameters.iter().enumerate().map(|(at, it)| signature::Parameter {
                name: it.name.map(|name| name.text),
                ty: self.declared(&it.ty),
                has_default: it.default.is_some(),
                is_annotated: annotated == Some(at),
            });
        Signature { parameters: parameters.collect(), result: self.declared(&function.result) }
    }

    fn library_signatures(&mut self, entry: Option<Entry>) -> Arc<[Signature]> {
        let Some(entry) = entry.filter(|it| it.reification.is_none()) else {
            return Arc::default();
        };
        if let Some(known) = self.library.get(&entry.name) {
            return known.clone();
        }
        let parse = parsed_signatures(&entry);
        let functions = parse.items.iter().filter_map(|item| match &item.kind {
            // A constant is never called.
            ItemKind::Function(it)
                if it.kind != FunctionKind::Annotation || !it.parameters.is_empty() =>
            {
                Some(it)
            }
            _ => None,
        });
        // The table writes `int` for some results that keep an enum, and is loose about a global's.
        let vague = |members: Members| match members {
            Members::Generic(_) if entry.builtin.is_some() => members,
            _ => Members::Unknown,
        };
        let signatures = functions.map(|function| {
            let Signature { parameters, result } = self.signature(function);
            Signature { parameters, result: result.map_members(&vague) }
        });
        let signatures: Arc<[Signature]> = signatures.collect();
        self.library.insert(entry.name, signatures.clone());
        signatures
    }

    /// `None` if there are too many, or if one's types depend on this very call.
    pub(super) fn own_signatures(&self, name: Ustr) -> Option<Own> {
        let each = self.model.functions(name).enumerate().map(|(count, (id, _))| {
            (count < MOST_OVERLOADS).then_some((id, self.declared.signatures.get(&id)?.clone()))
        });
        each.collect()
    }

    /// The overloads in `own` that take the arguments, and the type that each gives.
    pub(super) fn fitting(own: &Own, arguments: &[Argument]) -> (Vec<Overload>, Vec<Type>) {
        let each = own.iter().filter_map(|(function, signature)| {
            let (sources, result) = fit(signature, arguments)?;
            Some((Overload { function: *function, sources }, result))
        });
        each.unzip()
    }

    pub(super) fn call(&mut self, call: &Call) -> Type {
        let (model, name) = (self.model, call.name);
        let (known, entry) = (self.own_signatures(name.text), library::lookup(name.text.as_str()));
        let (own, provided) = (known.clone().unwrap_or_default(), self.library_signatures(entry));
        let signatures = own.iter().map(|it| &*it.1).chain(&*provided).collect_vec();
        let arguments = self.arguments(&call.arguments, &signatures);

        let (overloads, mut results) = Self::fitting(&own, &arguments);
        let mut callee = Callee {
            is_constructor: model.constructor(name.text).is_some(),
            has_own_reification: self.use_own_functions(name),
            own: overloads,
            library: None,
        };
        // A model without includes may have a predicate of its own that is named like a global.
        let is_hidden = |entry: &Entry| {
            !callee.own.is_empty()
                && entry.needs_include().is_some()
                && model.library_includes.is_empty()
        };
        if let Some(entry) = entry.filter(|it| known.is_some() && !is_hidden(it)) {
            let (sources, types): (Vec<Sources>, Vec<Type>) =
                provided.iter().filter_map(|it| fit(it, &arguments)).unzip();
            results.extend(types);
            results.extend(entry.reification.map(|_| Type::BOOL));
            let is_positional = arguments.iter().all(|argument| argument.0.is_none());
            callee.library = match sources.first() {
                Some(sources) => Some(LibraryCall { entry, order: reordering(sources) }),
                // A solver may add overloads, and the table leaves some out.
                None => (is_positional && callee.own.is_empty())
                    .then_some(LibraryCall { entry, order: None }),
            };
            if own.is_empty() && !callee.is_constructor {
                self.globals_called.extend(entry.global.map(|row| row.name));
                self.check_included(name, &entry);
            }
        }
        self.check_ambiguity(name, &callee.own);
        self.check_enums_of_arguments(call, &arguments, &callee);
        self.record_overload(call, &arguments, &callee.own);
        self.resolution.set_callee(call, callee);

        let symbol = model.constructor(name.text).or(model.symbol(name.text));
        let result = match symbol.map(|symbol| (symbol, symbol.kind)) {
            Some((symbol, SymbolKind::Unparsed)) => self.use_symbol(name, symbol),
            Some((symbol, SymbolKind::EnumConstructor | SymbolKind::Enum))
                if results.is_empty() =>
            {
                self.construction(call, symbol, &arguments)
            }
            _ if known.is_none() => Type::UNKNOWN,
            _ if results.is_empty() && signatures.is_empty() => self.unknown_function(call, symbol),
            _ if results.is_empty() => self.misfit(call, &arguments, &signatures, own.is_empty()),
            _ => {
                let result = results.into_iter().reduce(Type::either).unwrap_or_default();
                if self.context.in_output { result.with_var(false) } else { result }
            }
        };
        self.note_call(call, &arguments, &result);
        result
    }

    /// Notes a use of the model's functions of this name, and of their reifications. Returns
    /// whether one of those has a body.
    fn use_own_functions(&mut self, name: Name) -> bool {
        let model = self.model;
        self.uses.extend(model.functions(name.text).next().map(|_| name));
        if model.functions.is_empty() {
            return false;
        }
        let reified = REIFICATIONS
            .iter()
            .filter_map(|it| Ustr::from_existing(&format!("{}{}", name.text, it.0)));
        let defined = reified.filter(|&text| model.functions(text).any(|it| it.1.body.is_some()));
        let count = self.uses.len();
        self.uses.extend(defined.map(|text| Name { text, ..name }));
        self.uses.len() > count
    }

    fn arguments(&mut self, arguments: &[Expr], signatures: &[&Signature]) -> Vec<Argument> {
        let mut types = Vec::new();
        for (at, argument) in arguments.iter().enumerate() {
            let name = match &argument.kind {
                ExprKind::NamedArgument(named) => Some(named.0.text),
                _ => None,
            };
            let mut parameters = signatures.iter().filter_map(|signature| match name {
                Some(_) => signature.parameters.iter().find(|parameter| parameter.name == name),
                None => signature.parameters.get(at),
            });
            let in_annotation = match signatures {
                [] => self.context.in_annotation,
                _ => parameters.any(|it| it.ty.contains(|part| part.shape == Shape::Annotation)),
            };
            let context = Context { in_annotation, ..self.context };
            types.push((name, self.within(context, |checker| checker.expr(argument))));
        }
        types
    }

    fn check_ambiguity(&mut self, name: Name, fitting: &[Overload]) {
        let model = self.model;
        let defined =
            fitting.iter().filter_map(|it| Some((model.function(it.function)?, &it.sources)));
        let mut written = defined.filter(|it| it.0.body.is_some()).map(|(function, sources)| {
            (function.parameters.iter().map(|it| model.text(it.ty.span)).collect_vec(), sources)
        });
        if fitting.len() > 1 && !written.all_unique() {
            let message = format!(
                "this call fits overloads of `{}` that differ only in their names; name its arguments",
                name.text
            );
            self.mistyped(name.span, message);
        }
    }

    /// Where there is a choice, a wrong enum only rules an overload out.
    fn check_enums_of_arguments(&mut self, call: &Call, arguments: &[Argument], callee: &Callee) {
        let ([only], None, false) = (&callee.own[..], &callee.library, callee.is_constructor)
        else {
            return;
        };
        let signature = self.declared.signatures[&only.function].clone();
        for (at, wanted) in signature.wanted(&only.sources) {
            let what = format_args!("argument {} of `{}`", at + 1, call.name.text);
            self.check_enum(call.arguments[at].span, &arguments[at].1, wanted, what);
        }
    }

    /// Refers the call, and its named arguments, to the model's own overload that fits most closely.
    fn record_overload(&mut self, call: &Call, arguments: &[Argument], fitting: &[Overload]) {
        if self.index.is_none() {
            return;
        }
        let (model, types) = (self.model, arguments.iter().map(|it| it.1.clone()).collect_vec());
        let closest = model.closest(fitting, &types, Some(&Type::UNKNOWN)).map(|fit| fit.function);
        let first = || match fitting.first() {
            Some(overload) => model.function(overload.function),
            // While an argument is being typed, none may fit.
            None if library::lookup(call.name.text.as_str()).is_some() => None,
            None => model.functions(call.name.text).next().map(|it| it.1),
        };
        let Some(function) = closest.or_else(first) else { return };
        self.record_reference(call.name, function.name);
        for argument in &call.arguments {
            let ExprKind::NamedArgument(named) = &argument.kind else { continue };
            let mut parameters = function.parameters.iter().filter_map(|parameter| parameter.name);
            if let Some(parameter) = parameters.find(|it| it.text == named.0.text) {
                self.record_reference(named.0, parameter);
            }
        }
    }

    /// `C(x)` or `C^-1(x)`, for one value or for a set of them; or `C()`, for all that it makes.
    fn construction(&mut self, call: &Call, symbol: &Symbol, arguments: &[Argument]) -> Type {
        let made = self.use_symbol(call.name, symbol);
        let member = if call.is_inverse {
            Shape::Int(Members::Unknown).into()
        } else {
            made.element().unwrap_or(&made).clone()
        };
        match arguments {
            [] => Type::set_of(member),
            [(_, Type { shape: Shape::Set(_), var, .. })] => Type::set_of(member.var_if(*var)),
            [(_, Type { shape: Shape::Int(_), var, .. })] => member.var_if(*var),
            _ => Type::UNKNOWN,
        }
    }

    fn unknown_function(&mut self, call: &Call, symbol: Option<&Symbol>) -> Type {
        let name = call.name;
        if self.context.in_annotation {
            self.check_annotation_name(name);
        }
        if self.context.in_annotation || self.has_foreign_names || is_internal(&name.text) {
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
    fn misfit(
        &mut self,
        call: &Call,
        arguments: &[Argument],
        overloads: &[&Signature],
        is_library: bool,
    ) -> Type {
        let Name { text: name, span } = call.name;
        if is_library && self.has_foreign_names {
            return Type::UNKNOWN;
        }
        let right_count =
            overloads.iter().filter_map(|it| Some((it, it.sources(arguments)?))).collect_vec();
        match &right_count[..] {
            [] if arguments.iter().any(|argument| argument.0.is_some()) => {
                // The library has overloads that differ only in their names, and the table does not.
                if !is_library {
                    self.mistyped(
                        span,
                        format!("these arguments do not match the parameters of `{name}`"),
                    );
                }
            }
            [] => {
                let counts = overloads.iter().flat_map(|it| {
                    it.parameters.iter().filter(|it| !it.has_default && !it.is_annotated).count()
                        ..=it.parameters.len()
                });
                let counts = counts.sorted().dedup().join(" or ");
                let noun = if counts == "1" { "argument" } else { "arguments" };
                self.mistyped(
                    span,
                    format!("`{name}` takes {counts} {noun}, not {}", arguments.len()),
                );
            }
            [(signature, sources)] => {
                for (at, wanted) in signature.wanted(sources) {
                    let what = format_args!("argument {} of `{name}`", at + 1);
                    self.require(call.arguments[at].span, &arguments[at].1, wanted, what);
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

/// The position of the argument for each parameter, unless that is its own.
fn reordering(sources: &[Source]) -> Option<Box<[usize]>> {
    let positions = sources.iter().filter_map(Source::argument);
    (!positions.clone().is_sorted()).then(|| positions.collect())
}
