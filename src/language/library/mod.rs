//! MiniZinc's library, as one list of names: the [`builtins`], which need no include, and the
//! [global constraints](crate::language::globals).

mod builtins;
mod files;

use std::sync::LazyLock;

pub(crate) use builtins::{Behaviour, Builtin};
pub(crate) use files::{
    is_library_file, is_standard_file, may_provide, provided_by, standard_stems,
};
use itertools::Itertools;
use ustr::Ustr;

use crate::language::globals::{self, Axes, Row};
use crate::language::syntax::ast::BinaryOp;

/// The call that marks a constraint as one that only breaks symmetry.
pub(crate) const BREAKING_WRAPPER: &str = "symmetry_breaking_constraint";

/// The endings that turn a predicate `p(x)` into `p(x) <-> b` and into `p(x) <- b`.
pub(crate) const REIFICATIONS: [(&str, BinaryOp); 2] =
    [("_reif", BinaryOp::Equivalent), ("_imp", BinaryOp::ImpliedBy)];

/// What the library has under one name: a builtin, a global, or overloads of both.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Entry {
    /// Without the ending of a reification.
    pub name: Ustr,
    pub builtin: Option<&'static Builtin>,
    pub global: Option<&'static Row>,
    /// For `p_reif` and `p_imp`: how the last argument is tied to `p`.
    pub reification: Option<BinaryOp>,
}

pub(crate) fn lookup(name: &str) -> Option<Entry> {
    let entry = |name: &str, reification: Option<BinaryOp>| {
        let (builtin, global) = (builtins::lookup(name), globals::lookup(name));
        (builtin.is_some() || global.is_some()).then(|| Entry {
            name: name.into(),
            builtin,
            global,
            reification,
        })
    };
    entry(name, None).or_else(|| {
        REIFICATIONS.iter().find_map(|&(ending, op)| entry(name.strip_suffix(ending)?, Some(op)))
    })
}

/// In the order of their names, without the reifications.
pub(crate) fn entries() -> impl Iterator<Item = Entry> {
    static ENTRIES: LazyLock<Vec<Entry>> = LazyLock::new(|| {
        let globals = globals::rows().flat_map(Row::spellings);
        builtins::names().chain(globals).sorted().dedup().filter_map(lookup).collect()
    });
    ENTRIES.iter().copied()
}

impl Entry {
    /// Each overload as a MiniZinc declaration, without a body or a semicolon.
    pub fn signatures(&self) -> Vec<String> {
        let mut all = self.builtin.map(Builtin::signatures).unwrap_or_default();
        all.extend(self.global.into_iter().flat_map(|row| row.signatures(&self.name)));
        all
    }

    /// One sentence, in which the names of parameters stand in backticks.
    pub fn summary(&self) -> &'static str {
        let of_global = self.global.map(|row| row.summary);
        self.builtin.map(|builtin| builtin.summary).or(of_global).unwrap_or_default()
    }

    /// Whether it is written without brackets.
    pub fn is_constant(&self) -> bool {
        self.builtin.is_some_and(Builtin::is_constant)
    }

    pub fn behaviour(&self) -> Option<Behaviour> {
        self.builtin?.behaviour
    }

    /// Whether a call with one list is the same for every order of the list.
    pub fn ignores_order(&self) -> bool {
        let form = self.global.and_then(|row| row.form(&[1]));
        match self.behaviour() {
            Some(it) => matches!(it, Behaviour::Fold | Behaviour::Extreme | Behaviour::SetFold),
            None => form.is_some_and(|form| form.rule().args[0].axes == Axes::AnyOrder),
        }
    }

    /// The global, if a `.mzn` model must include a file to use this name.
    pub fn needs_include(&self) -> Option<&'static Row> {
        self.global.filter(|row| !row.builtin && self.builtin.is_none())
    }
}
