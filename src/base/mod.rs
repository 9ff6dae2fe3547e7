//! Small types that every layer shares.

mod budget;
mod diagnostic;
mod int_set;
mod limits;
mod mix;
mod span;
mod stack;
mod stop;
mod union_find;
mod version;
pub(crate) mod words;

pub(crate) use budget::Budget;
pub use diagnostic::{Code, Severity};
pub(crate) use diagnostic::{Fix, Problem};
pub(crate) use int_set::IntSet;
pub use limits::Limits;
pub(crate) use mix::mix;
pub(crate) use span::{FileId, Span, Spanned};
pub(crate) use stack::{STACK_BYTES, drop_aside, side_by_side, with_big_stack};
pub use stop::{Stop, Stopped};
pub(crate) use union_find::UnionFind;
pub(crate) use version::Version;
