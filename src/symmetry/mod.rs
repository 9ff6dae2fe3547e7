//! Symmetry: finding it, describing it, breaking it, and auditing what breaks it.
//!
//! `derive` finds the symmetries that hold for all data, and `detect` those of one instance.
//! `conjecture` finds what the model's wording hides, with `prove`. `describe` puts all into the modeller's
//! names. `breaking` writes constraints against them,
//! and `audit` judges those that the model has. `solutions` lists solutions as evidence, and
//! `dpop` solves narrow models with one row of costs for each orbit.

pub(crate) mod audit;
pub(crate) mod breaking;
pub(crate) mod conjecture;
pub(crate) mod derive;
pub(crate) mod describe;
pub(crate) mod detect;
pub(crate) mod dpop;
pub(crate) mod prove;
pub(crate) mod solutions;
