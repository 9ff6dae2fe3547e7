//! From a model and its data to a [`GroundModel`].

mod assemble;
mod bounds;
mod constant;
mod eval;
mod ground_model;
mod items;
mod needs;
mod numbers;
mod parameters;
mod pins;
mod reuse;
mod search;
mod simplify;
#[cfg(test)]
mod tests;

pub(crate) use constant::{Constant, evaluate};
pub(crate) use ground_model::*;
#[cfg(test)]
pub(crate) use items::ground_text;
pub(crate) use items::{Grounding, OutputNeeds, ground, ground_as_written};
pub(crate) use numbers::{Form, Numbers, POSITION};
pub(crate) use parameters::LONGEST_GUARD;
pub(crate) use reuse::Regrounder;
