//! What each identifier refers to.

use itertools::Itertools;
use rustc_hash::FxHashMap;
use ustr::Ustr;

use super::Checker;
use crate::base::{Code, Problem, Span};
use crate::language::library;
use crate::language::model::symbols::declared_twice;
use crate::language::model::{Dialect, Local, Model, Symbol, SymbolKind, nearest};
use crate::language::model::{Members, Shape, Type};
use crate::language::syntax::ast::{ItemKind, Name};

/// Finding a near name reads all names, so it is done for the first unknown ones only.
const MOST_SUGGESTIONS: usize = 50;

/// The local names in sight.
#[derive(Default)]
pub(super) struct Scopes {
    visible: FxHashMap<Ustr, Binding>,
    /// Each name that was bound, with the binding that it hid.
    hidden: Vec<(Ustr, Option<Binding>)>,
    innermost: Span,
}

struct Binding {
    local: Local,
    ty: Type,
}

pub(super) fn has_foreign_names(model: &Model) -> bool {
    let is_foreign = |file: &Ustr| library::provided_by(file).next().is_none();
    model.dialect == Dialect::FlatZinc || model.library_includes.iter().any(is_foreign)
}

pub(super) fn lacks_a_file(model: &Model) -> bool {
    model.items().any(|(id, it)| matches!(it.kind, ItemKind::Include { .. }) && model.is_broken(id))
}

pub(super) fn open_enums(model: &Model) -> Vec<Ustr> {
    let open = model.symbols().filter(|it| it.kind == SymbolKind::Enum && it.definition.is_none());
    open.map(|symbol| symbol.name.text).sorted().collect()
}

/// MiniZinc keeps these prefixes for its options and for what solvers redefine.
pub(super) fn is_internal(name: &str) -> bool {
    ["mzn_", "fzn_", "_objective"].iter().any(|prefix| name.starts_with(prefix))
}

impl<'m> Checker<'m> {
    /// Runs `check`, and then forgets the locals that it bound.
    pub(super) fn scoped<T>(&mut self, extent: Span, check: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.scopes.innermost, extent);
        let mark = self.scopes.hidden.len();
        let result = check(self);
        for (name, hidden) in self.scopes.hidden.drain(mark..).rev() {
            match hidden {
                Some(binding) => self.scopes.visible.insert(name, binding),
                None => self.scopes.visible.remove(&name),
            };
        }
        self.scopes.innermost = outer;
        result
    }

    pub(super) fn bind(&mut self, name: Name, ty: Type) {
        if name.text == "_" {
            return;
        }
        let local = Local { name, scope: self.scopes.innermost };
        self.record_type(name, &ty);
        if let Some(index) = &mut self.index {
            index.locals.push(local);
        }
        let hidden = self.scopes.visible.insert(name.text, Binding { local, ty });
        self.scopes.hidden.push((name.text, hidden));
    }

    /// Binds a name that the innermost scope must not have yet.
    pub(super) fn bind_new(&mut self, name: Name, ty: Type) {
        let earlier = self.scopes.visible.get(&name.text).map(|binding| binding.local);
        if let Some(earlier) = earlier.filter(|it| it.scope == self.scopes.innermost) {
            self.report(declared_twice(earlier.name, name));
        }
        self.bind(name, ty);
    }

    pub(super) fn record_type(&mut self, name: Name, ty: &Type) {
        if let Some(index) = &mut self.index {
            index.types.insert(name.span, ty.to_string());
        }
    }

    pub(super) fn record_reference(&mut self, used: Name, declared: Name) {
        if used.span != declared.span
            && let Some(index) = self.index.as_mut()
        {
            index.references.push((used.span, declared.span));
        }
    }

    /// The top-level name, unless a local hides it.
    pub(super) fn visible_symbol(&self, name: Name) -> Option<&'m Symbol> {
        if self.scopes.visible.contains_key(&name.text) {
            None
        } else {
            self.model.symbol(name.text)
        }
    }

    /// Notes a use of `symbol`, and returns its type.
    pub(super) fn use_symbol(&mut self, name: Name, symbol: &Symbol) -> Type {
        self.uses.push(name);
        self.record_reference(name, symbol.name);
        if let Some(declaration) = self.context.defines {
            self.needs.entry(declaration).or_default().push((symbol.item, (self.item, name)));
        }
        self.symbol_type(symbol)
    }

    /// For a constructor, the type of what it makes.
    pub(super) fn symbol_type(&self, symbol: &Symbol) -> Type {
        let member =
            || Shape::Int(self.model.enum_behind(symbol).map_or(Members::Unknown, Members::Enum));
        match symbol.kind {
            SymbolKind::Enum => Type::set_of(member().into()),
            SymbolKind::EnumMember | SymbolKind::EnumConstructor => member().into(),
            _ => self.declared.types.get(&symbol.item).cloned().unwrap_or_default(),
        }
    }

    pub(super) fn identifier(&mut self, name: Name) -> Type {
        let ty = if let Some(Binding { local, ty }) = self.scopes.visible.get(&name.text) {
            let ty = ty.clone();
            self.record_reference(name, local.name);
            ty
        } else if let Some(symbol) = self.model.symbol(name.text) {
            self.use_symbol(name, symbol)
        } else {
            self.undeclared(name)
        };
        if self.context.in_output { ty.with_var(false) } else { ty }
    }

    /// An identifier that is no parameter or variable: a constant of the library, or a mistake.
    fn undeclared(&mut self, name: Name) -> Type {
        let own = self.model.functions(name.text).min_by_key(|(_, it)| it.parameters.len());
        if let Some((_, function)) = own {
            self.uses.push(name);
            self.record_reference(name, function.name);
        }
        let entry = library::lookup(name.text.as_str());
        if let Some(function) = own.filter(|(_, function)| function.parameters.is_empty()) {
            return self
                .declared
                .signatures
                .get(&function.0)
                .map(|it| it.result.clone())
                .unwrap_or_default();
        }
        if self.context.in_annotation && own.is_none() && entry.is_none() {
            self.check_annotation_name(name);
        }
        if entry.is_some_and(|it| it.is_constant())
            || self.context.in_annotation
            || self.has_foreign_names
            || is_internal(&name.text)
        {
            return Type::UNKNOWN;
        }
        let near = self.suggestion(name, false);
        if own.is_some() {
            self.mistyped(name.span, format!("`{}` is a function, and needs arguments", name.text));
        } else if !self.may_come_from_data(name, near) {
            self.report_unknown(name, "name", near);
        }
        Type::UNKNOWN
    }

    /// Whether an unknown name may belong to an enum that has no data yet, which is then noted as
    /// used. One that is a slip away from a longer name that we know is taken for that slip.
    pub(super) fn may_come_from_data(&mut self, name: Name, near: Option<&str>) -> bool {
        let is_slip = near.is_some_and(|it| it.len() > 3 && !it.eq_ignore_ascii_case(&name.text));
        if !is_slip {
            self.uses.extend(self.open_enums.iter().map(|&text| Name { text, ..name }));
        }
        !is_slip && !self.open_enums.is_empty()
    }

    pub(super) fn may_suggest(&mut self) -> bool {
        self.suggestions += 1;
        self.suggestions <= MOST_SUGGESTIONS && !self.lacks_a_file
    }

    pub(super) fn suggestion(&mut self, name: Name, is_function: bool) -> Option<&'static str> {
        if !self.may_suggest() {
            return None;
        }
        if is_function {
            let own = self.model.functions.keys().map(Ustr::as_str);
            nearest(&name.text, own.chain(library::entries().map(|entry| entry.name.as_str())))
        } else {
            let names = self.scopes.visible.keys().chain(self.model.symbols.keys());
            nearest(&name.text, names.map(Ustr::as_str).chain(["true", "false", "infinity"]))
        }
    }

    pub(super) fn report_unknown(&mut self, name: Name, what: &str, near: Option<&str>) {
        if self.lacks_a_file {
            // It is likely to be declared there, so the item is broken without a word.
            self.problems.entry(self.item).or_default();
            return;
        }
        let hint = near.map(|near| format!("; did you mean `{near}`?")).unwrap_or_default();
        let message = format!("unknown {what} `{}`{hint}", name.text);
        self.report(Problem::new(Code::Name, name.span, message));
    }
}
