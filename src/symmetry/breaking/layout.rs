//! Lays constraints out as a constraint item, in lines of a readable length.

use itertools::Itertools;

use super::members::ConstraintText;
use crate::base::FileId;
use crate::language::syntax::tokens;

const LINE_WIDTH: usize = 100;
const OPENING: &str = "constraint symmetry_breaking_constraint(";

/// `constraints` where all the `conditions` hold, and `otherwise` elsewhere.
pub(super) fn item(
    conditions: &[String],
    constraints: &[String],
    otherwise: &ConstraintText,
) -> String {
    let block = |constraints: &[String], indent: usize| {
        constraints.iter().map(|each| wrapped(each, indent)).join(" /\\\n")
    };
    let guard = conditions
        .iter()
        .cloned()
        .coalesce(|line, next| {
            let joined = format!("{line} /\\ {next}");
            if joined.lines().next().is_some_and(|it| it.len() < LINE_WIDTH) {
                Ok(joined)
            } else {
                Err((line, next))
            }
        })
        .join(" /\\\n     ");
    let (first, second) = (block(constraints, 4), block(&otherwise.constraints, 4));
    let body = match (conditions, &otherwise.constraints[..], &otherwise.conditions[..]) {
        ([], ..) => block(constraints, 2),
        (_, [], _) => format!("  if {guard} then\n{first}\n  else true endif"),
        (_, _, []) => format!("  if {guard} then\n{first}\n  else\n{second}\n  endif"),
        (_, _, further) => {
            let further = further.join(" /\\ ");
            format!(
                "  if {guard} then\n{first}\n  elseif {further} then\n{second}\n  else true endif"
            )
        }
    };
    match body.lines().map(str::trim_start).join(" ") {
        line if OPENING.len() + line.len() + 2 <= LINE_WIDTH => format!("{OPENING}{line});"),
        _ => format!("{OPENING}\n{body}\n);"),
    }
}

/// A call that is too long for its line gets one line for each argument.
fn wrapped(text: &str, indent: usize) -> String {
    let margin = " ".repeat(indent);
    match (indent + text.len() > LINE_WIDTH).then(|| last_arguments(text)).flatten() {
        Some((head, arguments)) => {
            let lines =
                arguments.iter().map(|argument| wrapped(argument.trim(), indent + 2)).join(",\n");
            format!("{margin}{head}\n{lines}\n{margin})")
        }
        None => format!("{margin}{text}"),
    }
}

/// If `text` ends in round brackets: all up to the opening one, and what commas part inside.
fn last_arguments(text: &str) -> Option<(&str, Vec<&str>)> {
    let (mut depth, mut cuts) = (0, Vec::new());
    for lexeme in tokens(FileId::MODEL, text) {
        let end = lexeme.span.range().end;
        match (&text[lexeme.span.range()], depth) {
            ("(", 0) => cuts = vec![end],
            (",", 1) => cuts.push(end),
            _ => {}
        }
        depth += i32::from(lexeme.token.closer().is_some()) - i32::from(lexeme.token.closes());
    }
    if !text.ends_with(')') {
        return None;
    }
    let head = &text[..*cuts.first()?];
    cuts.push(text.len());
    Some((head, cuts.iter().tuple_windows().map(|(&from, &to)| &text[from..to - 1]).collect()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_short_item_takes_one_line() {
        let guarded = item(&["n = 3".into()], &["a <= b".into()], &ConstraintText::default());
        assert_eq!(guarded, format!("{OPENING}if n = 3 then a <= b else true endif);"));
    }

    #[test]
    fn a_long_call_is_cut_at_its_own_commas_only() {
        let list = format!("[f(1, 2), \"a, (b\", {}]", "x".repeat(60));
        assert_eq!(
            wrapped(&format!("lex({list}, {list})"), 0),
            format!("lex(\n  {list},\n  {list}\n)")
        );
    }
}
