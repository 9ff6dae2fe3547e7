//! The front end: a model with its includes and data, with every name, call and type resolved.
//!
//! [`Model::load`] reads the files, `symbols` finds the top-level names, and `check` works out the
//! [`Resolution`] of every expression. Later passes read that, and decide none of it again.

mod check;
mod data;
mod encoding;
mod file;
mod included_data;
mod index;
mod lines;
mod load;
mod missing;
mod nearby;
mod nearest;
mod overloads;
mod reach;
mod resolution;
mod shift;
mod side_effects;
mod signature;
mod symbols;
#[cfg(test)]
mod tests;
mod types;

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::sync::OnceLock;

pub(crate) use check::resolved_definitions;
pub(crate) use data::DataSource;
pub(crate) use encoding::Encoding;
pub(crate) use file::{Dialect, Role, SourceFile};
pub(crate) use index::{Local, NameIndex};
use itertools::Itertools;
pub(crate) use lines::{LineIndex, line_end_of};
pub(crate) use load::{Input, LoadError, ParseCache, identity};
pub(crate) use nearby::{data_near, including_model, models_under};
pub(crate) use nearest::nearest;
pub(crate) use reach::Reach;
pub(crate) use resolution::{Callee, LibraryCall, Overload, Resolution, Site};
use rustc_hash::FxHashMap;
pub(crate) use shift::Shift;
pub(crate) use signature::Source;
pub(crate) use types::{Members, Shape, Type};
use ustr::Ustr;

use crate::base::{FileId, Problem, Span, Version};
use crate::language::syntax::ast::{Expr, Function, Item, ItemKind, Name, Solve};
use crate::language::syntax::is_operator;

/// A position in [`Model::items`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct ItemId(pub u32);

/// Everything that was read for one analysis.
#[derive(Debug, Default)]
pub(crate) struct Model {
    /// Every error in reading, names and types, the parser's hints, and at most one `missing-data` note.
    pub problems: Vec<Problem>,
    /// The parameters and enums that need a value and have none, in order of declaration.
    pub missing: Vec<Name>,
    pub dialect: Dialect,
    pub version: Version,
    pub data_source: DataSource,
    /// The library files that it includes, such as `globals.mzn`. They are never read.
    pub library_includes: Vec<Ustr>,
    /// The string of each other `include`, and the file that it leads to.
    pub local_includes: Vec<(Span, PathBuf)>,
    /// The names of the globals that it calls, and does not define itself.
    pub globals_called: BTreeSet<&'static str>,
    /// Every path that was read, or looked for in vain: a change to one may change the model.
    pub dependencies: Vec<PathBuf>,
    /// How many items had to be parsed, for want of an earlier tree.
    pub items_parsed: usize,
    files: Vec<SourceFile>,
    /// Each item's file, and its position there.
    items: Vec<(FileId, usize)>,
    /// Each use of a top-level name, in order of place.
    uses: Vec<Name>,
    broken: Vec<bool>,
    declared: check::Declared,
    pub resolution: Resolution,
    side_effects: side_effects::SideEffects,
    index: OnceLock<NameIndex>,
    symbols: FxHashMap<Ustr, Symbol>,
    /// Like functions, they may share a name with a parameter or an enum.
    constructors: FxHashMap<Ustr, Symbol>,
    functions: FxHashMap<Ustr, Vec<ItemId>>,
}

/// A top-level name other than a function's.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Symbol {
    /// Where it is declared.
    pub name: Name,
    pub kind: SymbolKind,
    /// The item that declares it; for a member or a constructor, the `enum` item.
    pub item: ItemId,
    /// An `opt` parameter without one is absent.
    pub definition: Option<Definition>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum SymbolKind {
    /// A parameter or a variable.
    Declaration,
    Enum,
    EnumMember,
    EnumConstructor,
    Alias,
    /// Declared by an item that did not parse.
    Unparsed,
}

/// Where a name gets its value.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Definition {
    /// The declaration itself, an assignment, or an assignment that did not parse.
    pub item: ItemId,
    /// From a data file, `-D`, or an included file that stands for data.
    pub from_data: bool,
}

impl Model {
    /// Every item: the model's, with those of a local include after the `include`, then the data's.
    pub fn items(&self) -> impl Iterator<Item = (ItemId, &Item)> {
        (0..self.items.len() as u32).map(|id| (ItemId(id), self.item(ItemId(id))))
    }

    pub fn item(&self, id: ItemId) -> &Item {
        let (file, position) = self.items[id.0 as usize];
        &self.file(file).parse.items[position]
    }

    pub fn files(&self) -> impl Iterator<Item = (FileId, &SourceFile)> {
        (0..).map(FileId).zip(&self.files)
    }

    pub fn file(&self, id: FileId) -> &SourceFile {
        &self.files[id.0 as usize]
    }

    /// The source text at `span`.
    pub fn text(&self, span: Span) -> &str {
        &self.file(span.file).text[span.range()]
    }

    /// Every top-level name other than a function's, in no particular order.
    pub fn symbols(&self) -> impl Iterator<Item = &Symbol> {
        self.symbols.values().chain(self.constructors.values())
    }

    /// Records an error that makes `item` broken.
    fn reject(&mut self, item: ItemId, problem: Problem) {
        self.broken[item.0 as usize] = true;
        self.problems.push(problem);
    }

    /// Whether the item has a syntax, name or type error of its own. One that lacks nothing but
    /// its semicolon is whole.
    pub fn is_broken(&self, id: ItemId) -> bool {
        self.broken[id.0 as usize]
    }

    pub fn symbol(&self, name: Ustr) -> Option<&Symbol> {
        self.symbols.get(&name).or_else(|| self.constructor(name))
    }

    /// The enum constructor that a call of `name` means, even if another symbol has that name.
    pub fn constructor(&self, name: Ustr) -> Option<&Symbol> {
        self.constructors.get(&name)
    }

    /// The name of the enum that has this member or constructor.
    pub fn enum_behind(&self, symbol: &Symbol) -> Option<Ustr> {
        self.item(symbol.item).declared_name().map(|name| name.text)
    }

    /// The enum that a declaration's values, or the members of its sets, belong to.
    pub fn enum_of_values(&self, name: Ustr) -> Option<Ustr> {
        self.declared_type(self.symbol(name)?.item)?.value_enum()
    }

    /// The type of a top-level declaration or an alias.
    pub fn declared_type(&self, id: ItemId) -> Option<&Type> {
        self.declared.types.get(&id)
    }

    /// Whether the item declares a decision variable, or something that holds one.
    pub fn is_variable(&self, id: ItemId) -> bool {
        self.declared_type(id).is_some_and(Type::is_var)
    }

    pub fn function(&self, id: ItemId) -> Option<&Function> {
        if let ItemKind::Function(function) = &self.item(id).kind { Some(function) } else { None }
    }

    /// The operators that the model has functions of its own for.
    pub fn overloaded_operators(&self) -> Vec<Ustr> {
        self.functions.keys().copied().filter(|name| is_operator(name)).sorted().collect()
    }

    /// The expression that defines a top-level name, wherever it was assigned.
    pub fn value(&self, name: Ustr) -> Option<&Expr> {
        self.item(self.symbol(name)?.definition?.item).value()
    }

    /// The model's own overloads of a function, predicate, test or annotation.
    pub fn functions(&self, name: Ustr) -> impl Iterator<Item = (ItemId, &Function)> {
        let ids = self.functions.get(&name).into_iter().flatten();
        ids.filter_map(|&id| Some((id, self.function(id)?)))
    }

    /// The first solve item.
    pub fn solve(&self) -> Option<(ItemId, &Solve)> {
        self.items().find_map(|(id, item)| match &item.kind {
            ItemKind::Solve(solve) => Some((id, solve)),
            _ => None,
        })
    }
}
