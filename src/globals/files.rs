//! The files of MiniZinc's library and of common solvers.

use super::{Row, rows};

/// Files that provide no row of their own.
const OTHER_FILES: &str = "globals stdlib nosets output experimental diversity flatzinc_builtins \
    solver_redefinitions analyse_all_different builtins gecode chuffed ortools geas cplex gurobi \
    scip highs xpress choco picat yuck jacop sicstus options";
const OTHER_PREFIXES: &[&str] =
    &["fzn_", "redefinitions", "experimental/", "stdlib/", "ide/", "output/"];
/// What the name of a file adds to that of a global, for one overload or use of it.
const VARIANTS: &[&str] = &["_reif", "_imp", "_fn", "_opt", "_int", "_bool", "_float", "_set"];

/// The name of a library file, and that name without each of its endings in turn.
fn stems(name: &str) -> impl Iterator<Item = &str> + Clone {
    let first = name.strip_suffix(".mzn").map(|stem| {
        stem.strip_suffix(".deprecated").map_or(stem, |stem| stem.trim_end_matches(".mzn"))
    });
    std::iter::successors(first, |stem| VARIANTS.iter().find_map(|end| stem.strip_suffix(end)))
}

fn provides(row: &Row, name: &str) -> bool {
    let mut files = row.spellings().chain(row.files.split_whitespace());
    files.any(|file| stems(name).any(|stem| stem == file))
}

/// Whether MiniZinc or a common solver ships a file that is included by this name.
pub(crate) fn is_library_file(name: &str) -> bool {
    stems(name).next().is_some_and(|stem| {
        OTHER_PREFIXES.iter().any(|start| stem.starts_with(start))
            || OTHER_FILES.split_whitespace().any(|file| file == stem)
            || rows().any(|row| provides(row, name))
    })
}

/// The rows that including this file provides. Library files include each other, so MiniZinc may
/// accept more.
pub(crate) fn provided_by(name: &str) -> impl Iterator<Item = &'static Row> {
    rows().filter(move |row| name == "globals.mzn" || provides(row, name))
}
