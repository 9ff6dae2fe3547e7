//! Diagnostics as the workflow commands that GitHub Actions shows in a pull request.

use std::io::{self, Write};

use crate::base::{Problem, Severity};
use crate::language::model::Model;
use crate::views::cli::render::{self, Region};

pub(super) fn write(source: &Model, problems: &[Problem], out: &mut impl Write) -> io::Result<()> {
    for problem in problems {
        let command = match problem.code.severity() {
            Severity::Error => "error",
            Severity::Warning => "warning",
            Severity::Information | Severity::Hint => "notice",
        };
        let place = Region::of(source, problem.span).map(|Region { file, start, end }| {
            let file = escaped(&file).replace(':', "%3A").replace(',', "%2C");
            // Columns are allowed only within one line.
            let columns =
                (start.0 == end.0).then(|| format!("col={},endColumn={},", start.1, end.1));
            format!(
                "file={file},line={},endLine={},{}",
                start.0,
                end.0,
                columns.unwrap_or_default()
            )
        });
        let (place, code) = (place.unwrap_or_default(), problem.code.name());
        writeln!(out, "::{command} {place}title=symtui {code}::{}", escaped(&problem.message))?;
    }
    Ok(())
}

/// A line end would start a command of the text's own.
fn escaped(text: &str) -> String {
    render::printable(&text.replace('%', "%25").replace('\r', "%0D").replace('\n', "%0A"))
}
