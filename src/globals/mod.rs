//! The table of MiniZinc's global constraints and library functions: one row each, with its
//! signatures, its meaning and the symmetries that it respects.

use crate::term::TermId;

/// An argument or the result of a global. Parameters are constant terms, and an optional integer
/// that is absent has the value [`ABSENT`](crate::term::ABSENT).
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Operand {
    Term(TermId),
    /// The inclusive range of each index, and the entries in row-major order.
    Array(Vec<(i64, i64)>, Vec<TermId>),
    Text(String),
}
