//! The language: from MiniZinc text to ground terms. It looks for no symmetry.
//!
//! `syntax` parses. `model` gathers the files and resolves each name, call and type, with what
//! `library` and `globals` say of MiniZinc's own functions. `ground` then unrolls the model into
//! `term`s.

pub(crate) mod globals;
pub(crate) mod ground;
pub(crate) mod library;
pub(crate) mod model;
pub(crate) mod syntax;
pub(crate) mod term;
