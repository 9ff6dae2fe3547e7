//! Graphs as plain lists, which tests can build, shuffle and check without the engine.

use std::collections::BTreeSet;

use fastrand::Rng;
use num_bigint::BigUint;

use crate::algebra::graph::{Graph, GraphBuilder};
use crate::base::Stop;

#[derive(Clone, Debug, Default)]
pub(super) struct Sketch {
    pub(super) colours: Vec<u32>,
    /// The lesser end comes first.
    pub(super) edges: BTreeSet<(u32, u32, u32)>,
}

impl Sketch {
    /// Vertices of one colour, joined where `joined` holds of the lesser and the greater.
    pub(super) fn from_relation(count: u32, mut joined: impl FnMut(u32, u32) -> bool) -> Sketch {
        let pairs = (0..count).flat_map(|b| (0..b).map(move |a| (a, b, 0)));
        let edges = pairs.filter(|&(a, b, _)| joined(a, b)).collect();
        Sketch { colours: vec![0; count as usize], edges }
    }

    /// A random graph, closed under a random permutation so that it is likely to have symmetry.
    pub(super) fn random(count: u32, rng: &mut Rng) -> Sketch {
        let (colours, labels) = (rng.u32(1..=2), rng.u32(1..=3));
        let colours = (0..count).map(|_| u32::from(rng.u32(..4 * colours) >= 6)).collect();
        let mut sketch = Sketch { colours, edges: BTreeSet::new() };
        let images = random_images(count, rng);
        for _ in 0..rng.u32(0..=count.min(6)) {
            let (mut a, mut b, label) = (rng.u32(..count), rng.u32(..count), rng.u32(..labels));
            while sketch.join(a, b, label) {
                (a, b) = (images[a as usize], images[b as usize]);
            }
        }
        sketch
    }

    pub(super) fn len(&self) -> u32 {
        self.colours.len() as u32
    }

    pub(super) fn vertex(&mut self, colour: u32) -> u32 {
        self.colours.push(colour);
        self.len() - 1
    }

    /// Returns whether the edge is new.
    pub(super) fn join(&mut self, a: u32, b: u32, label: u32) -> bool {
        self.edges.insert((a.min(b), a.max(b), label))
    }

    /// Adds a vertex joined to each of `children`.
    pub(super) fn node(&mut self, colour: u32, children: impl IntoIterator<Item = u32>) -> u32 {
        let node = self.vertex(colour);
        self.edges.extend(children.into_iter().map(|child| (child, node, 0)));
        node
    }

    /// Adds a copy of `other`.
    pub(super) fn append(&mut self, other: &Sketch) {
        let offset = self.len();
        self.colours.extend(&other.colours);
        self.edges.extend(other.edges.iter().map(|&(a, b, label)| (a + offset, b + offset, label)));
    }

    pub(super) fn renamed(&self, images: &[u32]) -> Sketch {
        let mut renamed = Sketch { colours: self.colours.clone(), edges: BTreeSet::new() };
        for (&image, &colour) in images.iter().zip(&self.colours) {
            renamed.colours[image as usize] = colour;
        }
        for &(a, b, label) in &self.edges {
            renamed.join(images[a as usize], images[b as usize], label);
        }
        renamed
    }

    pub(super) fn shuffled(&self, rng: &mut Rng) -> Sketch {
        self.renamed(&random_images(self.len(), rng))
    }

    pub(super) fn is_automorphism(&self, images: &[u32]) -> bool {
        let image = |vertex: u32| images[vertex as usize];
        let is_kept = |&(a, b, label): &(u32, u32, u32)| {
            self.edges.contains(&(image(a).min(image(b)), image(a).max(image(b)), label))
        };
        images
            .iter()
            .zip(&self.colours)
            .all(|(&image, &colour)| self.colours[image as usize] == colour)
            && self.edges.iter().all(is_kept)
    }

    /// The order of the whole group, after checking each generator.
    pub(super) fn checked_order(&self) -> BigUint {
        let found = self.build().automorphisms(self.colours.len(), &Stop::never());
        for generator in &found.generators {
            let images: Vec<u32> = (0..self.len()).map(|vertex| generator.image(vertex)).collect();
            assert!(self.is_automorphism(&images), "{generator:?} of {self:?}");
        }
        assert!(found.finished);
        found.order
    }

    pub(super) fn build(&self) -> Graph {
        let mut builder = GraphBuilder::default();
        for &colour in &self.colours {
            builder.add_vertex(colour);
        }
        self.edges.iter().for_each(|&(a, b, label)| builder.add_edge(a, b, label));
        builder.build()
    }
}

pub(super) fn random_images(count: u32, rng: &mut Rng) -> Vec<u32> {
    let mut images: Vec<u32> = (0..count).collect();
    rng.shuffle(&mut images);
    images
}
