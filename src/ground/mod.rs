//! From a model and its data to a [`GroundModel`].

mod ground_model;
mod simplify;

pub(crate) use ground_model::*;
