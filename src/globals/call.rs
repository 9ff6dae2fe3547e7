//! The arguments and the result of one call to a global.

use super::Form;
use crate::term::{TermId, Terms};

/// An argument or the result of a global. Parameters are constant terms, and an optional integer
/// that is absent has the value [`ABSENT`](crate::term::ABSENT).
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Operand {
    Term(TermId),
    /// The inclusive range of each index, and the entries in row-major order.
    Array(Vec<(i64, i64)>, Vec<TermId>),
    Text(String),
}

impl Operand {
    pub(super) fn rank(&self) -> usize {
        if let Operand::Array(axes, _) = self { axes.len() } else { 0 }
    }
}

/// The result of a call.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Built {
    pub value: Operand,
    /// Where this is false the function is undefined, and `value` means nothing.
    pub defined: TermId,
}

impl From<TermId> for Built {
    fn from(term: TermId) -> Built {
        Built { value: Operand::Term(term), defined: TermId::TRUE }
    }
}

/// Why a call has no value. The text is a clause that does not name the global.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum BuildError {
    /// MiniZinc refuses the call too.
    #[error("{0}")]
    Invalid(String),
    /// The call is valid, but cannot be analysed.
    #[error("{0}")]
    Unsupported(String),
}

impl BuildError {
    pub(super) fn new(cause: impl Into<String>) -> BuildError {
        BuildError::Invalid(cause.into())
    }
}

pub(super) type Outcome = Result<Built, BuildError>;

/// A call whose arguments have the ranks that its form asks for.
pub(super) struct Call<'a> {
    pub terms: &'a mut Terms,
    form: &'static Form,
    args: &'a [Operand],
}

impl<'a> Call<'a> {
    pub fn new(terms: &'a mut Terms, form: &'static Form, args: &'a [Operand]) -> Call<'a> {
        Call { terms, form, args }
    }

    pub fn build(mut self) -> Outcome {
        (self.form.build)(&mut self)
    }

    pub fn entries(&self, position: usize) -> &'a [TermId] {
        match &self.args[position] {
            Operand::Array(_, entries) => entries,
            Operand::Term(term) => std::slice::from_ref(term),
            Operand::Text(_) => &[],
        }
    }
}
