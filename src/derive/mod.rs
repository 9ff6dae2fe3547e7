//! Symmetries that hold for all data, derived from the model before it is grounded.

mod result;

pub(crate) use result::*;
