//! Facts about sets of literals, each stored once, and the check that a permutation keeps them.

use indexmap::IndexSet;
use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::Refusal;
use super::literals::{Class, Literal};
use crate::algebra::graph::{Graph, GraphBuilder};
use crate::algebra::group::Perm;
use crate::language::term::Op;

/// A literal, or a gate. Gates are numbered after the literals, and after their inputs.
pub(super) type Wire = u32;

/// Ranges of integers, in order. `i128::MIN` and `i128::MAX` stand for the infinities.
pub(super) type Ranges = Vec<(i128, i128)>;

/// What a gate says of its inputs. A literal is 1 where it holds, and otherwise 0.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Label {
    /// A fact: they do not all hold.
    Forbidden,
    /// A fact.
    AtMostOne,
    /// A fact.
    ExactlyOne,
    /// A fact: they are the literals of one variable.
    Variable,
    /// A fact: they all hold.
    Required,
    /// They make a solution, with this value of the objective.
    Solution(Option<i64>),
    /// The weighted sum is the objective, but for a constant.
    Objective,

    All,
    Any,
    /// This constant plus the weighted sum.
    Sum(i128),
    /// Whether the weighted sum is in these ranges.
    Test(Ranges),
    /// The set of the weights of those that hold.
    Members,
    /// An operator, with its roles as weights.
    Term(Op),
}

type Interned<T> = IndexSet<T, FxBuildHasher>;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Gate {
    label: u32,
    /// Each with the number of its weight, sorted.
    inputs: SmallVec<[(Wire, u32); 2]>,
}

pub(super) struct CircuitBuilder {
    first_gate: Wire,
    gates: Interned<Gate>,
    labels: Interned<Label>,
    weights: Interned<i128>,
    edges_left: usize,
}

/// The numbers of [`Label::Forbidden`], and of the weight of an input that has none.
const FORBIDDEN: u32 = 0;
const PLAIN: u32 = 0;

impl CircuitBuilder {
    pub fn new(literals: usize, most_edges: usize) -> CircuitBuilder {
        CircuitBuilder {
            first_gate: literals as Wire,
            gates: Interned::default(),
            labels: Interned::from_iter([Label::Forbidden]),
            weights: Interned::from_iter([1]),
            edges_left: most_edges,
        }
    }

    pub fn edges_left(&self) -> usize {
        self.edges_left
    }

    pub fn weighted(
        &mut self,
        label: Label,
        inputs: impl IntoIterator<Item = (Wire, i128)>,
    ) -> Result<Wire, Refusal> {
        let number = |(wire, weight)| (wire, self.weights.insert_full(weight).0 as u32);
        let inputs = inputs.into_iter().map(number).collect();
        let label = self.labels.insert_full(label).0 as u32;
        self.add(Gate { label, inputs })
    }

    pub fn plain(&mut self, label: Label, inputs: &[Wire]) -> Result<Wire, Refusal> {
        let label = self.labels.insert_full(label).0 as u32;
        self.add(Gate { label, inputs: inputs.iter().map(|&wire| (wire, PLAIN)).collect() })
    }

    pub fn forbid(&mut self, tuple: &[Literal]) -> Result<(), Refusal> {
        let inputs = tuple.iter().map(|&literal| (literal, PLAIN)).collect();
        self.add(Gate { label: FORBIDDEN, inputs }).map(drop)
    }

    pub fn forbid_pairs(&mut self, clique: &[Literal]) -> Result<(), Refusal> {
        for (position, &first) in clique.iter().enumerate() {
            clique[..position].iter().try_for_each(|&second| self.forbid(&[first, second]))?;
        }
        Ok(())
    }

    fn add(&mut self, mut gate: Gate) -> Result<Wire, Refusal> {
        gate.inputs.sort_unstable();
        let edges = if gate.is_pair() { 1 } else { gate.inputs.len() };
        let (index, is_new) = self.gates.insert_full(gate);
        if is_new {
            self.edges_left = self.edges_left.checked_sub(edges).ok_or(Refusal::TooLarge)?;
        }
        Ok(self.first_gate + index as Wire)
    }

    pub fn finish(self) -> Circuit {
        let mut readers = vec![Vec::new(); self.first_gate as usize + self.gates.len()];
        for (gate, wire) in self.gates.iter().zip(self.first_gate..) {
            gate.inputs.iter().for_each(|input| readers[input.0 as usize].push(wire));
        }
        Circuit { first_gate: self.first_gate, gates: self.gates, readers }
    }
}

impl Gate {
    /// A forbidden pair is an edge of the graph, and any other gate a vertex.
    fn is_pair(&self) -> bool {
        self.label == FORBIDDEN && self.inputs.len() == 2
    }
}

pub(super) struct Circuit {
    first_gate: Wire,
    gates: Interned<Gate>,
    /// For each wire, the gates that it is an input of.
    readers: Vec<Vec<Wire>>,
}

impl Circuit {
    /// Whether a permutation of the literals keeps their classes, and sends every gate to a gate.
    pub fn is_kept_by(&self, perm: &Perm, classes: &[Class]) -> bool {
        if perm.moves().any(|(from, to)| classes.get(from as usize) != classes.get(to as usize)) {
            return false;
        }
        let mut images: FxHashMap<Wire, Wire> = perm.moves().collect();
        self.gates_above(perm.support()).into_iter().all(|wire| {
            let mut gate = self.gates[(wire - self.first_gate) as usize].clone();
            for (input, _) in &mut gate.inputs {
                *input = images.get(input).copied().unwrap_or(*input);
            }
            gate.inputs.sort_unstable();
            let image = self.gates.get_index_of(&gate).map(|at| self.first_gate + at as Wire);
            if !self.readers[wire as usize].is_empty() {
                images.extend(image.map(|image| (wire, image)));
            }
            image.is_some()
        })
    }

    /// The gates that depend on these literals, inputs first.
    fn gates_above(&self, literals: impl Iterator<Item = Literal>) -> Vec<Wire> {
        let (mut pending, mut seen) = (literals.collect_vec(), FxHashSet::default());
        while let Some(wire) = pending.pop() {
            pending.extend(self.readers[wire as usize].iter().filter(|&&gate| seen.insert(gate)));
        }
        seen.into_iter().sorted_unstable().collect()
    }

    /// The literals are its first vertices.
    pub fn graph(&self, classes: &[Class]) -> Graph {
        #[derive(PartialEq, Eq, Hash)]
        enum Colour {
            Literal(Class),
            /// The height says which end of an edge is the input.
            Gate {
                label: u32,
                height: u32,
            },
        }
        let (mut graph, mut colours) = (GraphBuilder::default(), Interned::default());
        let mut colour = |colour: Colour| colours.insert_full(colour).0 as u32;
        // A weight, with how often the input has it. No input has a weight 0 times.
        let mut edge_labels = Interned::from_iter([(PLAIN, 0)]);
        // For each wire, its vertex and its height.
        let mut placed: Vec<(u32, u32)> = classes
            .iter()
            .map(|&class| (graph.add_vertex(colour(Colour::Literal(class))), 0))
            .collect();
        for gate in &self.gates {
            if gate.is_pair() {
                graph.add_edge(gate.inputs[0].0, gate.inputs[1].0, 0);
                placed.push((u32::MAX, 1));
                continue;
            }
            let heights = gate.inputs.iter().map(|input| placed[input.0 as usize].1);
            let height = heights.max().unwrap_or(0) + 1;
            let vertex = graph.add_vertex(colour(Colour::Gate { label: gate.label, height }));
            for (count, &(input, weight)) in gate.inputs.iter().dedup_with_count() {
                let label = edge_labels.insert_full((weight, count)).0 as u32;
                graph.add_edge(vertex, placed[input as usize].0, label);
            }
            placed.push((vertex, height));
        }
        graph.build()
    }
}
