//! The files of MiniZinc's library and of common solvers.

use crate::base::Version;
use crate::language::globals::{self, Row, rows};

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
    is_standard_file(name, Version::V2_10)
        || stems(name).next().is_some_and(|stem| {
            OTHER_PREFIXES.iter().any(|start| stem.starts_with(start))
                || OTHER_FILES.split_whitespace().any(|file| file == stem)
                || rows().any(|row| provides(row, name))
        })
}

/// The globals that including this file certainly provides.
pub(crate) fn provided_by(name: &str) -> impl Iterator<Item = &'static Row> {
    rows().filter(move |row| name == "globals.mzn" || provides(row, name))
}

/// Each file of the standard library as `files.txt` spells it, with the other globals that it brings.
fn standard_files() -> impl Iterator<Item = (&'static str, &'static str)> {
    let lines = include_str!("files.txt").lines().filter(|line| !line.starts_with('%'));
    lines.flat_map(|line| {
        let (files, others) = line.split_once(':').unwrap_or((line, ""));
        files.split_whitespace().map(move |file| (file, others))
    })
}

/// The stems of the standard library's files.
pub(crate) fn standard_stems() -> impl Iterator<Item = &'static str> {
    standard_files().map(|(file, _)| file.trim_end_matches('*'))
}

/// Whether this version certainly has the file, and so prefers it to one beside the model.
pub(crate) fn is_standard_file(name: &str, version: Version) -> bool {
    let is_it = |file: &str| match file.strip_suffix('*') {
        Some(newer) => version == Version::V2_10 && name.strip_suffix(".mzn") == Some(newer),
        None => name.strip_suffix(".mzn") == Some(file),
    };
    standard_files().any(|(file, _)| is_it(file))
}

/// Whether some version of MiniZinc knows `global` in a model with these includes.
pub(crate) fn may_provide<'a>(includes: impl Iterator<Item = &'a str>, global: &Row) -> bool {
    let is_it = |name: &str| globals::lookup(name).is_some_and(|row| row.name == global.name);
    includes.chain(["stdlib.mzn"]).any(|name| {
        let is_included =
            |file: &str| name.strip_suffix(".mzn") == Some(file.trim_end_matches('*'));
        let brings = |others: &str| others.split_whitespace().any(is_it);
        name == "globals.mzn"
            || provides(global, name)
            || standard_files().any(|(file, others)| is_included(file) && brings(others))
    })
}
