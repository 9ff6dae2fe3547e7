//! Sets of literals of which at most one holds. Whether one is a variable or a value of an
//! `all_different` is forgotten, so that a symmetry can exchange the two.

use itertools::Itertools;

use super::Refusal;
use super::circuit::{CircuitBuilder, Label};
use super::literals::{Literal, Literals};
use super::polynomial::{Polynomial, Test};
use crate::base::IntSet;

/// The most pairs that the cliques are spelled out as.
const MOST_PAIRS: usize = 20_000;

struct Clique {
    literals: Vec<Literal>,
    /// Whether one of them holds in every solution.
    is_exact: bool,
}

pub(super) struct Cliques {
    cliques: Vec<Clique>,
    /// Whether binary constraints forbid pairs, which may make up cliques of their own.
    pub beside_pairs: bool,
    /// Whether some clique is exact only because a constraint says so. For the others it follows
    /// from counting, and to say it would only tell them from cliques made of pairs.
    states_exactness: bool,
}

impl Cliques {
    pub fn of_variables(literals: &Literals) -> Cliques {
        let own = literals.choices.iter().map(|choice| choice.literals.clone());
        let cliques = own.map(|literals| Clique { literals, is_exact: true }).collect();
        Cliques { cliques, beside_pairs: false, states_exactness: false }
    }

    /// Each operand has a weight for each literal of one choice: its value there.
    pub fn add_all_different(
        &mut self,
        operands: &[&Polynomial],
        except: &IntSet,
        circuit: &mut CircuitBuilder,
    ) -> Result<(), Refusal> {
        let entries = operands.iter().flat_map(|operand| &operand.weights);
        let counted = entries.filter(|entry| !except.contains(entry.1 as i64));
        let by_value =
            counted.map(|&(literal, value)| (value, literal)).sorted_unstable().collect_vec();
        let runs = by_value.chunk_by(|a, b| a.0 == b.0);
        let is_exact = except.is_empty() && runs.clone().count() == operands.len();
        for run in runs {
            // A literal that gives two operands one value can never hold.
            run.iter().duplicates().try_for_each(|entry| circuit.forbid(&[entry.1]))?;
            let literals = run.iter().map(|entry| entry.1).dedup().collect();
            self.cliques.push(Clique { literals, is_exact });
        }
        Ok(())
    }

    /// Takes a required test that counts literals up to one, and says whether it was such.
    pub fn add_count(&mut self, test: &Test, literals: &Literals) -> bool {
        let counts = |&(wire, weight): &_| weight == 1 && literals.choice_of(wire).is_some();
        let is_exact = match test.allowed[..] {
            _ if !test.weights.iter().all(counts) => return false,
            [(1, 1)] => true,
            [(..=0, 1)] => false,
            _ => return false,
        };
        self.states_exactness |= is_exact;
        let literals = test.weights.iter().map(|entry| entry.0).collect();
        self.cliques.push(Clique { literals, is_exact });
        true
    }

    pub fn state(self, circuit: &mut CircuitBuilder) -> Result<(), Refusal> {
        let sizes = self.cliques.iter().map(|clique| clique.literals.len());
        let pairs: usize = sizes.map(|size| size * size.saturating_sub(1) / 2).sum();
        let as_pairs = self.beside_pairs && pairs <= MOST_PAIRS.min(circuit.edges_left());
        for Clique { literals, is_exact } in &self.cliques {
            if as_pairs || literals.len() <= 2 {
                circuit.forbid_pairs(literals)?;
            } else {
                circuit.plain(Label::AtMostOne, literals)?;
            }
            if *is_exact && self.states_exactness {
                circuit.plain(Label::ExactlyOne, literals)?;
            }
        }
        Ok(())
    }
}
