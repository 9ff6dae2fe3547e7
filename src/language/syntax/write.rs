//! Writes the forms of MiniZinc, for `show`, for guards, for assignments and for inserted text.

use std::fmt::Display;

use itertools::Itertools;

pub(crate) fn string(text: &str) -> String {
    let escapes = [('\\', "\\\\"), ('"', "\\\""), ('\n', "\\n"), ('\t', "\\t"), ('\r', "\\r")];
    let escaped = escapes.iter().fold(text.to_owned(), |text, it| text.replace(it.0, it.1));
    format!("\"{escaped}\"")
}

/// `[1, 3, 4]`.
pub(crate) fn list(entries: impl IntoIterator<Item = impl Display>) -> String {
    format!("[{}]", entries.into_iter().format(", "))
}

/// `{1, 3, 4}`.
pub(crate) fn set(members: impl IntoIterator<Item = impl Display>) -> String {
    format!("{{{}}}", members.into_iter().format(", "))
}

/// `(1, 2)`, or `(1,)`.
pub(crate) fn tuple(parts: impl ExactSizeIterator<Item = impl Display>) -> String {
    let comma = if parts.len() == 1 { "," } else { "" };
    format!("({}{comma})", parts.format(", "))
}

/// `(a: 1, b: 2)`.
pub(crate) fn record(fields: impl IntoIterator<Item = (impl Display, impl Display)>) -> String {
    format!("({})", keyed(fields))
}

/// `[3: 1, 4: 2]`.
pub(crate) fn indexed_list(
    entries: impl IntoIterator<Item = (impl Display, impl Display)>,
) -> String {
    format!("[{}]", keyed(entries))
}

fn keyed(pairs: impl IntoIterator<Item = (impl Display, impl Display)>) -> String {
    pairs.into_iter().map(|(key, value)| format!("{key}: {value}")).join(", ")
}

/// `text + amount`, tidily. `text` binds at least as tightly as `+`.
pub(crate) fn plus(text: &str, amount: i64) -> String {
    if let Ok(number) = text.parse::<i64>() {
        return number.saturating_add(amount).to_string();
    }
    match text.rsplitn(3, ' ').collect_array() {
        Some([last, "-", rest]) if last.parse() == Ok(amount) => rest.to_owned(),
        _ if amount == 0 => text.to_owned(),
        _ if amount > 0 => format!("{text} + {amount}"),
        _ => format!("{text} - {}", amount.unsigned_abs()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_number_is_added_to_at_once_and_a_name_in_the_text() {
        assert_eq!([plus("8", -1), plus("n", -1), plus("n", 0)], ["7", "n - 1", "n"]);
        assert_eq!([plus("n - 1", 1), plus("n - 1", -1)], ["n", "n - 1 - 1"]);
    }
}
