//! The global constraints and the builtins, seen as one list.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use crate::globals::{self, Row};
use crate::model::builtins;

pub(super) struct Entry {
    /// MiniZinc declarations without bodies; there is at least one.
    pub signatures: Vec<String>,
    pub summary: &'static str,
    /// Its row, if a `.mzn` model must include a file to use it.
    pub included: Option<&'static Row>,
    is_constant: bool,
}

pub(super) static ENTRIES: LazyLock<BTreeMap<&str, Entry>> = LazyLock::new(|| {
    let mut entries = BTreeMap::new();
    for builtin in builtins() {
        let (signatures, is_constant) = (builtin.signatures(), builtin.is_constant());
        let entry = Entry { signatures, summary: builtin.summary, included: None, is_constant };
        entries.insert(builtin.name, entry);
    }
    for row in globals::rows() {
        for name in row.spellings() {
            let (summary, included) = (row.summary, (!row.builtin).then_some(row));
            let empty = Entry { signatures: Vec::new(), summary, included, is_constant: false };
            entries.entry(name).or_insert(empty).signatures.extend(row.signatures(name));
        }
    }
    entries
});

/// Whether a model's function or top-level value of this name would meet one of the library's.
pub(super) fn clashes(name: &str, is_function: bool) -> bool {
    ENTRIES.get(name).is_some_and(|entry| is_function || entry.is_constant)
}
