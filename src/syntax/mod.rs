//! From text to a tree with spans. Parsing returns a tree and errors, and never fails.

pub(crate) mod ast;
mod operator;
mod walk;
