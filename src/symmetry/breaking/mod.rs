//! Chooses the constraints that break a group of symmetries, and writes them into the model.
//!
//! For "the entries of `x` are interchangeable" it inserts `constraint
//! symmetry_breaking_constraint(increasing(x));`. A [`Plan`] is a list of such items, each a
//! [`Piece`]. Start reading at `plan`.
//!
//! Every constraint of every plan follows from "this solution is the least of its class" under one
//! [`Order`]. So any subset of them keeps a solution of each class. This is the lex-leader method,
//! as Grayland, Jefferson, Miguel and Roney-Dougal use it in §3 and §4.

mod anchors;
mod brevity;
mod comparison;
mod completeness;
mod defined;
mod digest;
mod distinct;
mod existing;
mod factor;
mod fold;
mod guard;
mod insert;
mod layout;
mod leaders;
mod library;
mod light;
mod listed;
mod maps;
mod members;
mod order;
mod pairs;
mod piece;
mod plan;
mod pruning;
mod quotes;
mod rest;
mod rings;
mod text;
mod words;

pub(crate) use existing::{Neighbours, dormant_items, existing_items};
pub(crate) use guard::Guard;
pub(crate) use insert::{Edit, applied, inclusion, insertion, is_marked, removal};
pub(crate) use layout::items;
pub(crate) use order::{ArrayOrder, Order, Ranking};
pub(crate) use piece::{Piece, Plan};
pub(crate) use plan::{Edition, Strength};
pub(crate) use pruning::Listing;
pub(crate) use quotes::{Quotable, Quote};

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
    pub edition: Edition,
}
