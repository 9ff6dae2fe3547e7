//! Small types that every layer shares.

mod diagnostic;
mod int_set;
mod limits;
mod span;
mod stack;
mod stop;
mod version;

pub use diagnostic::{Code, Severity};
pub(crate) use diagnostic::{Fix, Problem};
pub(crate) use int_set::IntSet;
pub use limits::Limits;
pub(crate) use span::{FileId, Span};
pub(crate) use stack::{STACK_BYTES, drop_aside, with_big_stack};
pub use stop::{Stop, Stopped};
pub(crate) use version::Version;
