//! The acceptance cases.

use std::path::Path;

use crate::language::ground::ground_text;

#[test]
fn every_case_is_grounded_in_full() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases");
    let read = |name: &str| std::fs::read_to_string(folder.join(name)).unwrap_or_default();
    for row in read("expected.tsv").lines().skip(1) {
        let cells: Vec<&str> = row.split('\t').collect();
        let data = read(&format!("{}.dzn", cells[0])) + cells[1];
        let model = ground_text(&read(&format!("{}.mzn", cells[0])), &data);
        assert!(!model.partial && model.unread_breaking.is_empty(), "{row}");
        assert!(model.declared_count() > 0 && !model.pinned.contains(&true), "{row}");
    }
}
