//! The models of `tests/cases`, with what MiniZinc and nauty say of them.

use std::fs::read_to_string;
use std::path::{Path, PathBuf};

use crate::base::Stop;
use crate::language::ground::{GroundModel, ground_text};

pub(crate) struct Case {
    pub name: String,
    pub model: GroundModel,
    pub solutions: usize,
    /// It divides the order of the whole group.
    pub order: u64,
}

fn path(file: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases").join(file)
}

/// With its data file, if it has one, and these further assignments.
pub(crate) fn case_model(name: &str, data: &str) -> GroundModel {
    let model = read_to_string(path(&format!("{name}.mzn"))).unwrap();
    let file = read_to_string(path(&format!("{name}.dzn"))).unwrap_or_default();
    ground_text(&model, &format!("{file}\n{data}"))
}

/// Each at its listed size, but for those that test the audit.
pub(crate) fn cases() -> Vec<Case> {
    let table = read_to_string(path("expected.tsv")).unwrap();
    let case = |row: &str| {
        let [name, data, solutions, _, _, order, ..] = row.split('\t').collect::<Vec<_>>()[..]
        else {
            panic!("a short row: {row}")
        };
        let (solutions, order) = (solutions.parse().ok()?, order.parse().ok()?);
        Some(Case { name: name.to_owned(), model: case_model(name, data), solutions, order })
    };
    table.lines().filter_map(case).collect()
}

pub(crate) fn simplified(model: GroundModel) -> GroundModel {
    model.simplified(&Stop::never()).unwrap().unwrap_or(model)
}
