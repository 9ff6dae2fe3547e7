//! The meanings of [named](super::Op::Named) functions.

use super::Datum;

/// `None` for a function whose meaning is not known here.
pub(super) fn apply(name: &str, args: &[Datum]) -> Option<Datum> {
    match (name, args) {
        // MiniZinc orders sets by their sorted members, lexicographically.
        ("set_le", [Datum::Set(a), Datum::Set(b)]) => Some(a.iter().le(b.iter()).into()),
        _ => None,
    }
}
