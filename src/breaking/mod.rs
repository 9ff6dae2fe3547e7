//! From a group to a plan, and from a plan to source text.
//!
//! Every constraint of every plan follows from "this solution is the least of its class" under one
//! [`Order`]. So any subset of them keeps a solution of each class.

mod completeness;
mod defined;
mod existing;
mod factor;
mod guard;
mod insert;
mod layout;
mod leaders;
mod light;
mod listed;
mod members;
mod order;
mod pairs;
mod piece;
mod plan;
mod pruning;
mod rest;
mod text;

pub(crate) use existing::{existing_items, has_dormant_items};
pub(crate) use guard::Guard;
pub(crate) use insert::{Edit, applied, inclusion, insertion, is_marked, removal};
pub(crate) use order::{Lane, Order, Ranking};
pub(crate) use piece::{Piece, Plan};
pub(crate) use plan::Strength;
pub(crate) use pruning::Listing;

use crate::derive::Derivation;
use crate::detect::Symmetries;
use crate::ground::GroundModel;
use crate::model::Model;
use crate::structure::Structure;

/// All that plans are made from.
#[derive(Clone, Copy)]
pub(crate) struct Context<'a> {
    pub source: &'a Model,
    pub derivation: &'a Derivation,
    pub structure: &'a Structure,
    /// `None` without data.
    pub ground: Option<(&'a GroundModel, &'a Symmetries)>,
    pub guard: &'a Guard,
    /// Whether even what holds for all data is kept to this data: on other data it might disagree
    /// with the constraints that the model has already.
    pub guards_everything: bool,
}
