//! Why a question about assignments has no answer.

use crate::base::Stopped;

/// Why a question about assignments has no answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A generator leaves the layout, or sends a whole variable to one that is unlike it.
    #[error("generator {index} does not act on the layout")]
    Generator {
        /// Its place among the generators.
        index: usize,
    },
    /// An assignment is too long or too short.
    #[error("expected {expected} values, found {found}")]
    Length {
        /// The length of an assignment.
        expected: usize,
        /// The length given.
        found: usize,
    },
    /// A value is outside its domain.
    #[error("value {index} is outside its domain")]
    Value {
        /// Its place in the assignment.
        index: usize,
    },
    /// No method here would finish.
    #[error("too large to work out")]
    TooLarge,
    /// The work was stopped.
    #[error(transparent)]
    Stopped(#[from] Stopped),
}
