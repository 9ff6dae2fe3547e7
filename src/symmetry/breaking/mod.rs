//! From a group to a plan, and from a plan to source text.
//!
//! Every constraint of every plan follows from "this solution is the least of its class" under one
//! [`Order`]. So any subset of them keeps a solution of each class.

mod comparison;
mod completeness;
mod defined;
mod existing;
mod factor;
mod guard;
mod insert;
mod layout;
mod leaders;
mod library;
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

pub(crate) use existing::{Neighbours, dormant_items, existing_items};
pub(crate) use guard::Guard;
pub(crate) use insert::{Edit, applied, inclusion, insertion, is_marked, removal};
pub(crate) use order::{ArrayOrder, Order, Ranking};
pub(crate) use piece::{Piece, Plan};
pub(crate) use plan::Strength;
pub(crate) use pruning::Listing;

use crate::language::ground::GroundModel;
use crate::language::model::Model;
use crate::symmetry::derive::Derivation;
use crate::symmetry::describe::Description;
use crate::symmetry::detect::Symmetries;

/// All that plans are made from.
#[derive(Clone, Copy)]
pub(crate) struct Context<'a> {
    pub source: &'a Model,
    pub derivation: &'a Derivation,
    pub description: &'a Description,
    /// `None` without data.
    pub ground: Option<(&'a GroundModel, &'a Symmetries)>,
    pub guard: &'a Guard,
    pub neighbours: Neighbours,
}
