//! Small types that every layer shares.

mod diagnostic;
mod int_set;
mod limits;
mod span;
mod stop;

pub(crate) use diagnostic::Problem;
pub use diagnostic::{Code, Severity};
pub(crate) use int_set::IntSet;
pub use limits::Limits;
pub(crate) use span::{FileId, Span};
pub use stop::{Stop, Stopped};
