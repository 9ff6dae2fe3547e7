//! The files of MiniZinc's library and of common solvers.

use super::{Row, rows};

/// Files that provide no row of their own.
const OTHER_FILES: &str = "globals stdlib gecode chuffed experimental nosets";

fn provides(row: &Row, stem: &str) -> bool {
    let stem = stem.strip_suffix("_fn").unwrap_or(stem);
    row.spellings().chain(row.files.split_whitespace()).any(|file| file == stem)
}

/// Whether MiniZinc or a common solver ships a file that is included by this name.
pub(crate) fn is_library_file(name: &str) -> bool {
    name.strip_suffix(".mzn").is_some_and(|stem| {
        ["fzn_", "experimental/", "redefinitions"].iter().any(|start| stem.starts_with(start))
            || OTHER_FILES.split_whitespace().any(|file| file == stem)
            || rows().any(|row| provides(row, stem))
    })
}

/// The rows that including this file is sure to provide. Library files include each other, so
/// MiniZinc may accept more.
pub(crate) fn provided_by(name: &str) -> impl Iterator<Item = &'static Row> {
    let stem = name.strip_suffix(".mzn").unwrap_or(name);
    rows().filter(move |row| stem == "globals" || provides(row, stem))
}
