mod audit;
mod breaking;
mod incremental;
mod invariance;
mod maps;
mod plans;
mod rings;
mod versions;
mod wording;

use std::path::Path;

/// A model of `tests/cases`, and its data file's text.
fn case(name: &str) -> (String, String) {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases").join(name);
    let read = |extension| std::fs::read_to_string(path.with_extension(extension));
    (read("mzn").unwrap(), read("dzn").unwrap_or_default())
}
