//! Compares terms as decision diagrams, which are the minimal automata of their truth tables.
//!
//! `regular` on `x` and the same on `reverse(x)` are terms without any likeness. Read from `x[1]` on,
//! they have one diagram just if the language is its own reverse at this length.

use indexmap::IndexSet;
use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use super::Prover;
use crate::base::Budget;
use crate::language::term::{Datum, Kind, Op, TermId, Terms, VarId};

/// Each variable is a level of recursion.
const MOST_VARIABLES: usize = 400;
const MOST_VALUES: u64 = 64;
const MOST_FACTS: usize = 6;
/// One proof may take this share of the steps that are left, and less after each that ran out.
const SHARE: u64 = 4;
const STEPS_PER_NODE: usize = 16;
/// Nodes stay until the proof ends, so this bounds its memory.
const MOST_STEPS: u64 = 6_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Diagram(usize);

type Operands = SmallVec<[Diagram; 2]>;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Node {
    Leaf(Datum),
    /// What follows each value of the variable. Those have only later variables, and are not all equal.
    Test(VarId, Vec<Diagram>),
}

type Operator<'a> = &'a dyn Fn(&[Datum]) -> Option<Datum>;

struct Diagrams<'a> {
    terms: &'a Terms,
    nodes: IndexSet<Node, FxBuildHasher>,
    of_terms: FxHashMap<TermId, Diagram>,
    budget: Budget,
}

impl Prover<'_> {
    /// From the longest facts that have no other variables than the goal.
    pub(super) fn follows_by_diagram(&mut self, goal: TermId) -> bool {
        let Ok(scope) = self.normaliser.scope(goal) else { return false };
        let terms = &self.normaliser.terms;
        let is_narrow =
            |&it: &VarId| terms.kind_of(it) <= Kind::Int && terms.domain(it).len() <= MOST_VALUES;
        if scope.len() > MOST_VARIABLES || !scope.iter().all(is_narrow) {
            return false;
        }
        let within = self.facts_near(&scope).into_iter().take_while(|it| it.0 == 0).map(|it| it.1);
        let is_alike = |term: TermId| terms.op(term) == terms.op(goal);
        let facts = within
            .sorted_by_key(|it| std::cmp::Reverse((it.scope.len(), is_alike(it.term))))
            .take(MOST_FACTS);
        let budget = Budget::new(
            MOST_STEPS.min(self.normaliser.budget.left() / SHARE)
                / SHARE.saturating_pow(self.overgrown),
            self.normaliser.budget.stop(),
        );
        let mut diagrams =
            Diagrams { terms, nodes: IndexSet::default(), of_terms: FxHashMap::default(), budget };
        let holds = diagrams.implies(&facts.map(|it| it.term).collect_vec(), goal);
        self.normaliser.budget.spent += diagrams.budget.spent;
        self.overgrown += u32::from(diagrams.budget.ran_out());
        holds == Some(true)
    }
}

impl Diagrams<'_> {
    fn implies(&mut self, facts: &[TermId], goal: TermId) -> Option<bool> {
        let (mut unrefuted, always) = (self.of(goal)?, self.leaf(true.into()));
        for &fact in facts {
            if unrefuted == always {
                break;
            }
            let fact = self.of(fact)?;
            unrefuted = self
                .combined(&[unrefuted, fact], &|it| Some((it[0].has(1) || it[1].has(0)).into()))?;
        }
        Some(unrefuted == always)
    }

    fn leaf(&mut self, value: Datum) -> Diagram {
        Diagram(self.nodes.insert_full(Node::Leaf(value)).0)
    }

    fn test(&mut self, variable: VarId, branches: Vec<Diagram>) -> Diagram {
        match branches.iter().all_equal_value() {
            Ok(&only) => only,
            Err(_) => Diagram(self.nodes.insert_full(Node::Test(variable, branches)).0),
        }
    }

    fn of(&mut self, root: TermId) -> Option<Diagram> {
        for term in self.terms.subterms(root) {
            if !self.of_terms.contains_key(&term) {
                let diagram = self.of_operator(term)?;
                self.of_terms.insert(term, diagram);
            }
        }
        self.of_terms.get(&root).copied()
    }

    /// Sums and connectives take their operands one by one, which keeps the cases few.
    fn of_operator(&mut self, term: TermId) -> Option<Diagram> {
        let terms = self.terms;
        let operands = terms.children(term).map(|child| self.of_terms[&child]).collect_vec();
        let mut total = |start: i64| {
            terms.args(term).iter().zip(&operands).try_fold(
                self.leaf(Datum::Int(start)),
                |sum, (arg, &operand)| {
                    let add = |it: &[Datum]| {
                        it[0]
                            .int()?
                            .checked_add(it[1].int()?.checked_mul(arg.role)?)
                            .map(Datum::Int)
                    };
                    self.combined(&[sum, operand], &add)
                },
            )
        };
        match terms.op(term) {
            Op::Var(variable) => {
                let branches = terms
                    .domain(variable)
                    .iter()
                    .map(|value| self.leaf(Datum::Int(value)))
                    .collect();
                Some(self.test(variable, branches))
            }
            Op::Linear(constant) => total(constant),
            Op::AtMost(bound) => total(0)
                .and_then(|sum| self.combined(&[sum], &|it| Some((it[0].int()? <= bound).into()))),
            Op::And | Op::Or | Op::Xor | Op::Min | Op::Max => operands[1..]
                .iter()
                .try_fold(operands[0], |a, &b| self.combined(&[a, b], &|it| terms.apply(term, it))),
            _ => self.combined(&operands, &|values| terms.apply(term, values)),
        }
    }

    fn combined(&mut self, operands: &[Diagram], operator: Operator<'_>) -> Option<Diagram> {
        self.combined_with(operands.into(), operator, &mut FxHashMap::default())
    }

    fn combined_with(
        &mut self,
        operands: Operands,
        operator: Operator<'_>,
        done: &mut FxHashMap<Operands, Diagram>,
    ) -> Option<Diagram> {
        self.budget.spend(STEPS_PER_NODE + operands.len()).ok()?;
        if let Some(&known) = done.get(&operands) {
            return Some(known);
        }
        let (mut values, mut first) = (SmallVec::<[Datum; 2]>::new(), None::<VarId>);
        for operand in &operands {
            match &self.nodes[operand.0] {
                Node::Leaf(value) => values.push(value.clone()),
                Node::Test(variable, _) => {
                    first = Some(first.map_or(*variable, |it| it.min(*variable)))
                }
            }
        }
        let result = match first {
            None => self.leaf(operator(&values)?),
            Some(variable) => {
                let branches = (0..self.terms.domain(variable).len() as usize).map(|at| {
                    let branch = |&it: &Diagram| match &self.nodes[it.0] {
                        Node::Test(own, branches) if *own == variable => branches[at],
                        _ => it,
                    };
                    self.combined_with(operands.iter().map(branch).collect(), operator, done)
                });
                let branches = branches.collect::<Option<_>>()?;
                self.test(variable, branches)
            }
        };
        done.insert(operands, result);
        Some(result)
    }
}
