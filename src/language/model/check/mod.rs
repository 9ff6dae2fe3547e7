//! Resolves and checks names, calls and types. It needs no data, and rejects only what is certainly
//! wrong.

mod calls;
mod declared;
mod expressions;
mod items;
mod mistakes;
mod names;
mod operators;
mod order;
mod partial;
#[cfg(test)]
mod tests;

use std::collections::BTreeSet;
use std::sync::{Arc, LazyLock};

use rustc_hash::FxHashMap;
use ustr::Ustr;

use self::names::Scopes;
use super::signature::Signature;
use super::{ItemId, Model, NameIndex, Resolution, Type};
use crate::base::{Code, Problem, Span, Stop, Stopped};
use crate::language::library;
use crate::language::syntax::ast::{Expr, Name};

/// One mistake in a long array of data is often made all the way through it.
const MOST_PROBLEMS_PER_ITEM: usize = 10;

/// A call to a function with more overloads is not resolved, which keeps checking linear.
const MOST_OVERLOADS: usize = 64;

/// The types of the top-level items. One that is not here yet is unknown.
#[derive(Clone, Debug, Default)]
pub(super) struct Declared {
    /// The type of each declaration and alias.
    pub types: FxHashMap<ItemId, Type>,
    pub signatures: FxHashMap<ItemId, Arc<Signature>>,
}

/// The names and calls in the bodies of the builtins that are defined in MiniZinc, resolved.
pub(crate) fn resolved_definitions() -> &'static Resolution {
    static RESOLUTION: LazyLock<Resolution> = LazyLock::new(|| {
        let model = Model::default();
        let mut checker = Checker::new(&model, None);
        for function in library::entries().filter_map(|entry| entry.builtin?.definition()) {
            let signature = checker.signature(function);
            checker.scoped(function.name.span, |checker| checker.function(function, &signature));
        }
        debug_assert_eq!(checker.problems.values().flatten().next(), None);
        checker.resolution
    });
    &RESOLUTION
}

impl Model {
    pub(super) fn check(&mut self, stop: &Stop) -> Result<(), Stopped> {
        let Checker {
            problems,
            tolerated,
            mut uses,
            declared,
            resolution,
            partial,
            annotations,
            globals_called,
            ..
        } = Checker::new(self, None).run(stop)?;
        uses.sort_by_key(|name| name.span);
        (self.uses, self.declared, self.resolution) = (uses, declared, resolution);
        self.globals_called = globals_called;
        self.note_side_effects(partial, annotations);
        for (item, problems) in problems {
            self.broken[item.0 as usize] = true;
            self.problems.extend(problems);
        }
        self.problems.extend(tolerated.into_values().flatten());
        Ok(())
    }

    /// For expressions that are no part of the model, and stand in its top-level scope.
    pub fn resolve(&self, exprs: &[Expr]) -> Resolution {
        let mut checker = Checker { declared: self.declared.clone(), ..Checker::new(self, None) };
        exprs.iter().for_each(|expr| _ = checker.expr(expr));
        checker.resolution
    }

    /// Where each name is declared, and its type. Deeply nested models need a big stack.
    pub fn index(&self) -> &NameIndex {
        self.index.get_or_init(|| {
            let checked = Checker::new(self, Some(NameIndex::default())).run(&Stop::never());
            let mut index = checked.ok().and_then(|checker| checker.index).unwrap_or_default();
            index.references.sort();
            index
        })
    }
}

struct Checker<'m> {
    model: &'m Model,
    /// The item being checked.
    item: ItemId,
    context: Context,
    scopes: Scopes,
    declared: Declared,
    resolution: Resolution,
    /// The overloads of the builtins and globals that were looked up so far.
    library: FxHashMap<Ustr, Arc<[Signature]>>,
    /// Whether the model may use names of a solver's, which we cannot know.
    has_foreign_names: bool,
    /// Whether an include was not found.
    lacks_a_file: bool,
    /// Whether any of the model's functions is named like an operator.
    overloads_operators: bool,
    /// The enums whose members the data has yet to name.
    open_enums: Vec<Ustr>,
    /// How often a near name was asked for.
    suggestions: usize,
    first_solve: Option<Span>,

    /// The problems of each item, whether or not they make it broken.
    problems: FxHashMap<ItemId, Vec<Problem>>,
    tolerated: FxHashMap<ItemId, Vec<Problem>>,
    uses: Vec<Name>,
    globals_called: BTreeSet<&'static str>,
    /// What some values of the variables may leave undefined.
    partial: Vec<Span>,
    annotations: Vec<Span>,
    /// For each declaration, those that its type and its value need, and where each is used.
    needs: FxHashMap<ItemId, Vec<(ItemId, Use)>>,
    index: Option<NameIndex>,
}

/// A name, and the item that it stands in.
type Use = (ItemId, Name);

/// Where in an item an expression stands.
#[derive(Clone, Copy, Default)]
struct Context {
    /// The top-level declaration that it helps to define.
    defines: Option<ItemId>,
    /// An annotation is expected, and solvers have annotations of their own.
    in_annotation: bool,
    /// It is evaluated for a solution, in which every variable is fixed.
    in_output: bool,
}

impl<'m> Checker<'m> {
    fn new(model: &'m Model, index: Option<NameIndex>) -> Self {
        Checker {
            model,
            item: ItemId(0),
            context: Context::default(),
            scopes: Scopes::default(),
            declared: Declared::default(),
            resolution: Resolution::default(),
            library: FxHashMap::default(),
            has_foreign_names: names::has_foreign_names(model),
            overloads_operators: !model.overloaded_operators().is_empty(),
            lacks_a_file: names::lacks_a_file(model),
            open_enums: names::open_enums(model),
            suggestions: 0,
            first_solve: None,
            problems: FxHashMap::default(),
            tolerated: FxHashMap::default(),
            uses: Vec::new(),
            globals_called: BTreeSet::new(),
            partial: Vec::new(),
            annotations: Vec::new(),
            needs: FxHashMap::default(),
            index,
        }
    }

    /// Items come in any order, so the types of all names are found before any value is checked.
    fn run(mut self, stop: &Stop) -> Result<Self, Stopped> {
        let model = self.model;
        for id in order::headers_in_order(model) {
            stop.check()?;
            (self.item, self.context) = (id, Context::default());
            self.header(model.item(id));
        }
        for (id, item) in model.items() {
            stop.check()?;
            (self.item, self.context) = (id, Context::default());
            self.body(item);
        }
        self.report_cycles();
        Ok(self)
    }

    fn within<T>(&mut self, context: Context, check: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.context, context);
        let result = check(self);
        self.context = outer;
        result
    }

    fn report(&mut self, problem: Problem) {
        let all = if problem.is_tolerated { &mut self.tolerated } else { &mut self.problems };
        let problems = all.entry(self.item).or_default();
        if problems.len() < MOST_PROBLEMS_PER_ITEM {
            problems.push(problem);
        }
    }

    /// Reports a type error. What has one is of unknown type, so that it causes no others.
    fn mistyped(&mut self, span: Span, message: String) -> Type {
        self.report(Problem::new(Code::Type, span, message));
        Type::UNKNOWN
    }

    /// Reports `found` unless it fits `wanted`. `what` is the subject of the message.
    fn require(&mut self, span: Span, found: &Type, wanted: &Type, what: impl std::fmt::Display) {
        if found.fits(wanted) {
            return self.check_enum(span, found, wanted, what);
        }
        let message = if found.fits(&wanted.with_var(true)) {
            format!("{what} must be fixed before solving, but this depends on a decision variable")
        } else {
            format!("{what} must be `{wanted}`, but this is `{found}`")
        };
        self.mistyped(span, message);
    }
}
