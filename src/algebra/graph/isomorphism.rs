//! Sorts the components of a refined graph into isomorphic classes.

use std::collections::VecDeque;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::chain::Chain;
use super::components::Components;
use super::partition::Partition;
use super::piece::{MAX_NESTING, Piece};
use super::{Vertex, View, mapping};
use crate::base::Budget;
use crate::base::Stopped;

/// The image of each vertex of one piece in another, if they are isomorphic.
type Match = Option<Vec<Vertex>>;

/// Isomorphic components.
pub(super) struct Class {
    /// The first of them.
    pub(super) piece: Piece,
    /// The shown vertices of each component in turn, in the order of their matches in `piece`.
    pub(super) copies: Vec<Vertex>,
}

/// The classes, in the order of their least vertices. Their pieces are coloured by cell.
pub(super) fn classes(
    components: &Components,
    partition: &Partition,
    budget: &mut Budget,
) -> Result<Vec<Class>, Stopped> {
    let mut classes: Vec<Class> = Vec::new();
    let mut by_colours: FxHashMap<u64, Vec<usize>> = FxHashMap::default();
    'components: for members in components.members() {
        let piece = components.cut_out(members, |vertex| partition.cell_of(vertex), budget)?;
        let shown = piece.shown as usize;
        let alike = by_colours.entry(piece.colour_digest()).or_default();
        for &index in alike.iter() {
            let class = &mut classes[index];
            if let Some(images) = find(&class.piece, &piece, 0, budget)? {
                class.copies.extend(images[..shown].iter().map(|&image| members[image as usize]));
                continue 'components;
            }
        }
        alike.push(classes.len());
        classes.push(Class { piece, copies: members[..shown].to_vec() });
    }
    Ok(classes)
}

/// Matches two connected pieces of one refined graph that have as many vertices of each colour.
///
/// A piece may fall apart again, as when it has one vertex of some colour. Matching its parts one by
/// one spares the search from trying every combination of them.
fn find(a: &Piece, b: &Piece, nesting: usize, budget: &mut Budget) -> Result<Match, Stopped> {
    if a == b {
        return Ok(Some(a.adjacency.vertices().collect()));
    }
    let sources = parts(a, budget)?;
    let is_whole = sources.first().is_some_and(|(members, _)| members.len() == a.colours.len());
    if is_whole || nesting >= MAX_NESTING {
        return by_search(a, b, budget);
    }
    let mut unmatched: FxHashMap<u64, VecDeque<_>> = FxHashMap::default();
    for target in parts(b, budget)? {
        unmatched.entry(target.1.colour_digest()).or_default().push_back(target);
    }
    // This is right for the vertices that are in no part, and the parts overwrite the rest.
    let mut images = by_colour(a, b);
    'sources: for (members, source) in sources {
        let alike = unmatched.entry(source.colour_digest()).or_default();
        for (index, (targets, target)) in alike.iter().enumerate() {
            if let Some(inner) = find(&source, target, nesting + 1, budget)? {
                for (&from, to) in members.iter().zip(inner) {
                    images[from as usize] = targets[to as usize];
                }
                alike.remove(index);
                continue 'sources;
            }
        }
        return Ok(None);
    }
    Ok(Some(images))
}

/// The components of a piece by itself, hidden ones included, each with its vertices.
fn parts(piece: &Piece, budget: &mut Budget) -> Result<Vec<(Vec<Vertex>, Piece)>, Stopped> {
    let whole = View { adjacency: &piece.adjacency, shown: piece.colours.len() as Vertex };
    let partition = Partition::by_colour(&piece.colours, whole.shown);
    let components = Components::find(whole, &partition, budget)?;
    let colour = |vertex| piece.colours[vertex as usize];
    let cut_out =
        |members: &[Vertex]| Ok((members.to_vec(), components.cut_out(members, colour, budget)?));
    components.members().map(cut_out).collect()
}

/// Maps the vertices of each colour in ascending order.
fn by_colour(a: &Piece, b: &Piece) -> Vec<Vertex> {
    let sorted = |piece: &Piece| {
        piece.adjacency.vertices().sorted_by_key(|&vertex| piece.colours[vertex as usize])
    };
    let mut images = vec![0; a.colours.len()];
    sorted(a).zip(sorted(b)).for_each(|(from, to)| images[from as usize] = to);
    images
}

/// The pieces are connected, so an automorphism of both that takes one vertex across takes them all.
fn by_search(a: &Piece, b: &Piece, budget: &mut Budget) -> Result<Match, Stopped> {
    let Some(likeliest) = b.colours.iter().position(|&colour| colour == a.colours[0]) else {
        return Ok(None);
    };
    let offset = a.colours.len() as Vertex;
    let adjacency = a.adjacency.beside(&b.adjacency);
    let both = View { adjacency: &adjacency, shown: adjacency.vertex_count() as Vertex };
    let partition = Partition::by_colour(&[&a.colours[..], &b.colours].concat(), both.shown);
    let mut crossing =
        mapping::find(both, partition.clone(), &[(0, offset + likeliest as Vertex)], budget)?;
    if crossing.is_none() {
        let mut chain = Chain::new(both, partition);
        chain.complete(budget)?;
        crossing =
            chain.generators().iter().find(|generator| generator.image(0) >= offset).cloned();
    }
    Ok(crossing.map(|crossing| (0..offset).map(|vertex| crossing.image(vertex) - offset).collect()))
}
