//! Symmetries of literals: permutations of variable-value pairs (Mestres).
//!
//! A model becomes a `circuit` of facts, each of which can be asked of any set of literals. An
//! assignment is a solution just when it makes every fact true. Among the facts is that no two
//! literals of one variable hold together, so a permutation that keeps the facts sends a solution to
//! as many literals of different variables: a complete assignment, and so a solution.
//!
//! `levels` states the facts as the definitions do, and `compact` as `plan` finds cheapest.
//!
//! A quarter turn of n queens sends the literal `q[i] = j` to `q[j] = n + 1 - i`. No permutation of
//! variables or of values does that. The definitions are those of Mestres, §2 to §4.

mod circuit;
mod cliques;
mod compact;
mod idle;
mod levels;
mod literals;
mod plan;
mod polynomial;
mod table;
#[cfg(test)]
mod tests;

use num_bigint::BigUint;

use crate::algebra::graph::{Graph, KnownGroups};
use crate::algebra::group::{Layout, Perm, Point};
use crate::base::{Stop, Stopped};
use crate::language::ground::GroundModel;
use crate::symmetry::solutions::End;
use circuit::{Circuit, CircuitBuilder};
use literals::Literals;

/// Which graph to take the automorphisms of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum LiteralLevel {
    /// Forbidden tuples, with variables kept whole.
    Compositional,
    /// Forbidden tuples, among them the pairs of literals of one variable.
    Microstructure,
    /// Also every larger set with such a pair, up to the greatest arity.
    Extended,
    /// The solutions, with variables kept whole.
    Points,
    /// The solutions alone.
    Solutions,
    /// The solutions and the forbidden tuples, told apart.
    Preserving,
    /// The forbidden tuples alone. What keeps those need not be a symmetry.
    Tuples,
    /// Compact gadgets, for a model small enough to take a few milliseconds.
    Auto,
}

/// Why a level gives no answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum Refusal {
    #[error("the graph of literals would be too large")]
    TooLarge,
    #[error("the model has floats, a function of unknown meaning, or a value past 64 bits")]
    NoMeaning,
    #[error("part of the model was not analysed, so its solutions cannot be listed")]
    Partial,
    #[error(transparent)]
    Stopped(#[from] Stopped),
}

impl From<End> for Refusal {
    fn from(end: End) -> Refusal {
        match end {
            End::Stopped => Refusal::Stopped(Stopped),
            End::Partial => Refusal::Partial,
            End::NoMeaning => Refusal::NoMeaning,
            End::Exhausted | End::OutOfSteps | End::Unbounded => Refusal::TooLarge,
        }
    }
}

/// How much a level may take on. Every measure is the same on every machine.
#[derive(Clone, Copy, Debug)]
struct Allowance {
    /// A variable with more values stays one point.
    domain: u64,
    literals: u64,
    /// As [`Terms::size`](crate::language::term::Terms::size) counts them.
    terms: usize,
    /// Operands read while tuples are tried.
    evaluation: u64,
    edges: usize,
    engine_steps: u64,
}

impl LiteralLevel {
    fn allowance(self) -> Allowance {
        match self {
            LiteralLevel::Auto => Allowance {
                domain: 128,
                literals: 1_500,
                terms: 8_000,
                evaluation: 800_000,
                edges: 32_000,
                engine_steps: 2_000_000,
            },
            LiteralLevel::Tuples => Allowance {
                literals: 20_000,
                evaluation: 8_000_000,
                edges: 400_000,
                ..LiteralLevel::Solutions.allowance()
            },
            _ => Allowance {
                domain: 1 << 14,
                literals: 1 << 20,
                terms: usize::MAX,
                evaluation: 1 << 30,
                edges: 1 << 23,
                engine_steps: u64::MAX,
            },
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct LiteralGroup {
    /// One slot for each declared variable. Only floats and wide domains are not split.
    pub layout: Layout,
    pub generators: Vec<Perm>,
    /// Exactly that of the group which the generators generate.
    pub order: BigUint,
    /// Whether it is all that the encoding [contains](Encoding::contains). At `Auto` it is not when
    /// generators that move no solution were left out.
    pub finished: bool,
}

/// A model as facts about its literals, and as their graph.
pub(crate) struct Encoding<'a> {
    model: &'a GroundModel,
    level: LiteralLevel,
    literals: Literals,
    circuit: Circuit,
    graph: Graph,
}

impl<'a> Encoding<'a> {
    pub fn new(model: &'a GroundModel, level: LiteralLevel, stop: &Stop) -> Result<Self, Refusal> {
        let allowance = level.allowance();
        if model.terms.size() > allowance.terms {
            return Err(Refusal::TooLarge);
        }
        let literals = Literals::new(model, allowance)?;
        let circuit = match level {
            LiteralLevel::Auto => compact::of_model(model, &literals, allowance, stop),
            LiteralLevel::Points | LiteralLevel::Solutions => {
                let empty = CircuitBuilder::new(literals.classes().len(), allowance.edges);
                levels::with_solutions(empty, model, &literals, level, stop)
            }
            LiteralLevel::Preserving => {
                let tuples = levels::of_tuples(model, &literals, level, stop)?;
                levels::with_solutions(tuples, model, &literals, level, stop)
            }
            _ => levels::of_tuples(model, &literals, level, stop),
        }?
        .finish();
        let graph = circuit.graph(literals.classes());
        Ok(Encoding { model, level, literals, circuit, graph })
    }

    pub fn layout(&self) -> &Layout {
        &self.literals.layout
    }

    /// Its first vertices are the points of the [`layout`](Encoding::layout).
    pub fn graph(&self) -> &Graph {
        &self.graph
    }

    /// Each generator is checked. If one fails, the group is trivial and not finished.
    pub fn group(&self, known: &KnownGroups, stop: &Stop) -> LiteralGroup {
        let (layout, steps) = (self.layout().clone(), self.level.allowance().engine_steps);
        let found = self.graph.automorphisms_within(layout.point_count(), steps, known, stop);
        if !found.generators.iter().all(|generator| self.contains(generator, stop)) {
            return LiteralGroup {
                layout,
                generators: vec![],
                order: 1_u8.into(),
                finished: false,
            };
        }
        let (generators, order, finished) = (found.generators, found.order, found.finished);
        let group = LiteralGroup { layout, generators, order, finished };
        if self.level == LiteralLevel::Auto {
            idle::without_idle(group, self.model, stop)
        } else {
            group
        }
    }

    /// Whether a permutation of the layout's points is shown to keep every fact. The graph at most
    /// proposes what it does to the literals that are no points, and the circuit alone decides.
    pub fn contains(&self, perm: &Perm, stop: &Stop) -> bool {
        let (points, classes) = (self.layout().point_count(), self.literals.classes());
        let keeps = |perm: &Perm| self.circuit.is_kept_by(perm, classes);
        let lifts = || {
            let pairs: Vec<_> = (0..points as Point).map(|at| (at, perm.image(at))).collect();
            let lifted = self.graph.find_mapping(&pairs, classes.len(), stop).ok().flatten();
            let agrees = |lifted: &Perm| pairs.iter().all(|&(from, to)| lifted.image(from) == to);
            lifted.is_some_and(|lifted| agrees(&lifted) && keeps(&lifted))
        };
        keeps(perm) || (classes.len() > points && lifts())
    }

    /// A permutation of another layout of this model's variables, on the points of this one. `None`
    /// if it changes the values of a variable that is one point here.
    pub fn translate(&self, layout: &Layout, perm: &Perm) -> Option<Perm> {
        self.literals.translate(layout, perm)
    }
}

/// Whether a permutation of the points of `layout` keeps the set of forbidden tuples. `None` if
/// they are too many to list.
pub(crate) fn keeps_tuples(
    model: &GroundModel,
    layout: &Layout,
    perm: &Perm,
    stop: &Stop,
) -> Option<bool> {
    let encoding = Encoding::new(model, LiteralLevel::Tuples, stop).ok()?;
    Some(encoding.contains(&encoding.translate(layout, perm)?, stop))
}
