//! Lays pieces out as constraint items, in lines of a readable length.

use std::cmp::Reverse;

use itertools::Itertools;

use super::Piece;
use super::words::{Word, words_in};

/// A longer item does not stand on one line.
const SHORT_ITEM: usize = 100;
/// A guard that is longer is not repeated.
const SHORT_GUARD: usize = 50;
/// No line is longer, unless a single name is.
pub(super) const LINE_WIDTH: usize = 120;
const OPENING: &str = "constraint symmetry_breaking_constraint(";
/// What starts the comment above an inserted item.
pub(super) const MARKER: &str = "% symtui: ";

/// One item, and the comment above it.
pub(crate) struct Item {
    pub comment: String,
    pub text: String,
}

/// One item for each piece. But pieces share a guard that is long, or that three of them have.
pub(crate) fn items(pieces: &[&Piece]) -> Vec<Item> {
    let may_share = |piece: &&Piece| piece.lapses() && piece.otherwise.constraints.is_empty();
    let (mut sharing, mut alone): (Vec<&Piece>, Vec<&Piece>) =
        pieces.iter().copied().partition(may_share);
    let is_long =
        |piece: &&Piece| piece.conditions.iter().map(String::len).sum::<usize>() > SHORT_GUARD;
    if sharing.len() < 2 || (sharing.len() == 2 && !sharing.iter().any(is_long)) {
        (alone, sharing) = (pieces.to_vec(), Vec::new());
    }
    let own =
        |piece: &&Piece| Item { comment: comment(MARKER, &piece.comment), text: piece.item() };
    let shared = sharing.first().map(|first| Item {
        comment: comment(MARKER, "symmetries of this data"),
        text: item(&first.conditions, &sharing),
    });
    alone.iter().map(own).chain(shared).collect()
}

/// All their lines.
pub(super) fn text_of(pieces: &[&Piece]) -> String {
    items(pieces).into_iter().map(|item| format!("{}\n{}\n", item.comment, item.text)).collect()
}

fn comment(start: &str, words: &str) -> String {
    let line = format!("{start}{words}");
    match line.char_indices().nth(LINE_WIDTH - 3) {
        Some((end, _)) if line.chars().count() > LINE_WIDTH => {
            format!("{}...", &line[..line[..end].rfind(' ').unwrap_or(end)])
        }
        _ => line,
    }
}

/// The constraints of `pieces`, which apply where all the `conditions` hold.
pub(super) fn item(conditions: &[String], pieces: &[&Piece]) -> String {
    let block = |constraints: &[String], indent: usize| {
        constraints.iter().map(|each| wrapped(each, indent)).join(" /\\\n")
    };
    let own = |indent: usize| match pieces {
        [only] => block(&only.constraints, indent),
        _ => {
            let each = pieces.iter().map(|it| {
                format!("{}\n{}", comment("    % ", &it.comment), block(&it.constraints, indent))
            });
            each.collect_vec().join(" /\\\n")
        }
    };
    let test = |word: &str, conditions: &[String]| {
        filled(
            &format!("  {word} {} then", conditions.join(" /\\ ")),
            4,
            LINE_WIDTH,
            LINE_WIDTH / 8,
        )
    };
    let otherwise = &pieces[0].otherwise;
    let ending = match (block(&otherwise.constraints, 4), &otherwise.conditions[..]) {
        (none, _) if none.is_empty() => "  else true endif".to_owned(),
        (second, []) => format!("  else\n{second}\n  endif"),
        (second, further) => format!("{}\n{second}\n  else true endif", test("elseif", further)),
    };
    let body = match conditions {
        [] => own(2),
        _ => format!("{}\n{}\n{ending}", test("if", conditions), own(4)),
    };
    match body.lines().map(str::trim_start).join(" ") {
        line if pieces.len() == 1 && OPENING.len() + line.len() + 2 <= SHORT_ITEM => {
            format!("{OPENING}{line});")
        }
        _ => format!("{OPENING}\n{body}\n);"),
    }
}

/// How many lines a constraint takes within a guard.
pub(super) fn height(constraint: &str) -> usize {
    wrapped(constraint, 4).lines().count()
}

/// A constraint, with room for a `/\` after it.
fn wrapped(text: &str, indent: usize) -> String {
    let (margin, width) = (" ".repeat(indent), LINE_WIDTH - 3);
    match (indent + text.len() > width).then(|| last_arguments(text)).flatten() {
        Some((head, arguments)) => {
            let lines = arguments.iter().map(|it| wrapped(it.trim(), indent + 2)).join(",\n");
            format!(
                "{}\n{lines})",
                filled(&format!("{margin}{head}"), indent + 4, width - 2, width / 2)
            )
        }
        None => filled(&format!("{margin}{text}"), indent + 2, width - indent / 2, width / 2),
    }
}

/// Breaks `line` between words. It gives up `slack` columns to do so at a joint, outside brackets.
fn filled(line: &str, indent: usize, width: usize, slack: usize) -> String {
    if line.len() <= width {
        return line.to_owned();
    }
    let words = words_in(line);
    let (mut lines, mut start, mut margin, mut next) = (Vec::new(), 0, 0, 1);
    while margin + line.len() - start > width {
        let limit = start + width - margin;
        let spaced = (next..words.len()).filter(|&at| words[at].start > words[at - 1].end());
        let fitting = spaced.clone().take_while(|&at| words[at - 1].end() <= limit);
        let merit = |&at: &usize| {
            let is_joint = matches!(words[at - 1].text, "," | "/\\")
                || matches!(words[at].text, "++" | "|" | "where");
            let is_near = is_joint && words[at].start + slack >= limit;
            (is_near, Reverse(if is_near { words[at].depth } else { 0 }), at)
        };
        let Some(cut) = fitting.max_by_key(merit).or_else(|| spaced.into_iter().next()) else {
            break;
        };
        lines.push(format!("{:margin$}{}", "", &line[start..words[cut - 1].end()]));
        (start, margin, next) = (words[cut].start, indent, cut + 1);
    }
    lines.push(format!("{:margin$}{}", "", &line[start..]));
    lines.join("\n")
}

/// If `text` ends in round brackets: all up to the opening one, and what commas part inside.
pub(super) fn last_arguments(text: &str) -> Option<(&str, Vec<&str>)> {
    let mut cuts = Vec::new();
    for word in words_in(text) {
        match word {
            Word { text: "(", depth: 0, .. } => cuts = vec![word.end()],
            Word { text: ",", depth: 1, .. } => cuts.push(word.end()),
            _ => {}
        }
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
    fn a_long_call_is_cut_at_its_own_commas_only() {
        let list = format!("[f(1, 2), \"a, (b\", {}]", "x".repeat(60));
        assert_eq!(
            wrapped(&format!("lex({list}, {list})"), 0),
            format!("lex(\n  {list},\n  {list})")
        );
    }

    #[test]
    fn a_long_line_is_broken_between_words_and_never_inside_a_string() {
        let line = r#"a = "one two three" /\ b = "four five six seven eight" /\ c = 1"#;
        let lines = [
            r#"a = "one two three" /\"#,
            "  b =",
            r#"  "four five six seven eight""#,
            r"  /\ c = 1",
        ];
        assert_eq!(filled(line, 2, 24, 4), lines.join("\n"));
    }
}
