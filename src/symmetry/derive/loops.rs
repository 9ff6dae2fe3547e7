//! Rewrites loops so that inference finds the finest sorts.
//!
//! `forall(i in S)(a[i] /\ b[i])` becomes one loop for `a` and one for `b`, so that the shared `i`
//! does not force the two arrays to be permuted together. This is a reformulation in the sense of
//! Van Hentenryck et al., §8.

use super::tree::{NodeId, Op, Traits, Tree};
use crate::base::Span;
use crate::language::syntax::ast::BinaryOp;

/// An aggregate that distributes over its own operator.
#[derive(Clone, Copy)]
pub(super) struct Aggregate {
    name: &'static str,
    pub op: BinaryOp,
}

impl Aggregate {
    pub fn named(name: &str) -> Option<Aggregate> {
        let all = [("forall", BinaryOp::And), ("exists", BinaryOp::Or), ("sum", BinaryOp::Add)];
        all.into_iter().find(|entry| entry.0 == name).map(|(name, op)| Aggregate { name, op })
    }
}

impl Tree {
    /// A comprehension.
    pub fn looped(&mut self, mut clauses: Vec<NodeId>, body: NodeId, span: Span) -> NodeId {
        self.mark_pairs(&mut clauses, body, false);
        clauses.push(body);
        self.add(Op::Loop, &clauses, span)
    }

    /// The aggregate of a comprehension, as one loop for each part of its body: in
    /// `forall(i in 1..n)(p(x[i, ..]) /\ p(x[.., i]))`, `i` does not tie the rows to the columns.
    /// Nested loops become one, which shows the pairs that span them.
    pub fn aggregated(&mut self, aggregate: Aggregate, looped: NodeId, span: Span) -> NodeId {
        let (body, clauses) = self[looped].split_last();
        if clauses.iter().any(|&clause| self[clause].may_be(Traits::CHOICE)) {
            return self.call(aggregate.name, &[looped], span);
        }
        let mut loops = Vec::new();
        self.distribute(aggregate, clauses.to_vec(), body, &mut loops);
        self.joined(aggregate.op, &loops, span)
    }

    fn distribute(
        &mut self,
        aggregate: Aggregate,
        mut clauses: Vec<NodeId>,
        body: NodeId,
        loops: &mut Vec<NodeId>,
    ) {
        let node = self[body].clone();
        let is_joined = node.op == Op::Binary(aggregate.op)
            || (node.op, aggregate.op) == (Op::Given, BinaryOp::And);
        if is_joined && self.step() {
            for part in node.children {
                self.distribute(aggregate, clauses.clone(), part, loops);
            }
        } else if let Some((inner, body)) = self.inner_clauses(aggregate, body) {
            clauses.extend(inner);
            self.mark_pairs(&mut clauses, body, false);
            self.distribute(aggregate, clauses, body, loops);
        } else if let Some(cases) = self.cases(&clauses, body) {
            for (clauses, body) in cases {
                self.distribute(aggregate, clauses, body, loops);
            }
        } else {
            self.mark_pairs(&mut clauses, body, true);
            let looped = self.looped(clauses, body, node.span);
            loops.push(self.call(aggregate.name, &[looped], node.span));
        }
    }

    /// Reads `body` as further clauses around a smaller body.
    fn inner_clauses(&self, aggregate: Aggregate, body: NodeId) -> Option<(Vec<NodeId>, NodeId)> {
        let node = &self[body];
        let is_forall = aggregate.op == BinaryOp::And;
        let condition = match (node.op, &node.children[..]) {
            (_, &[inner]) if node.calls(aggregate.name) && self[inner].op == Op::Loop => {
                let (body, clauses) = self[inner].split_last();
                let stays = |&clause: &NodeId| match self[clause].op {
                    Op::Each(_) => self[clause].may_be(Traits::PARTIAL | Traits::CHOICE),
                    _ => self[clause].may_be(Traits::CHOICE),
                };
                return (!clauses.iter().any(stays)).then(|| (clauses.to_vec(), body));
            }
            (Op::Binary(BinaryOp::Implies), &[condition, _]) if is_forall => condition,
            (Op::If, &[condition, _, otherwise]) => {
                let neutral = match aggregate.op {
                    BinaryOp::Add => Op::Int(0),
                    _ => Op::Bool(is_forall),
                };
                (self[otherwise].op == neutral).then_some(condition)?
            }
            _ => return None,
        };
        let is_fixed = !self[condition].may_be(Traits::VARIABLE);
        is_fixed.then(|| (self.conjuncts(condition), node.children[1]))
    }

    pub fn conjuncts(&self, condition: NodeId) -> Vec<NodeId> {
        match self[condition].op {
            Op::Binary(BinaryOp::And) => self[condition].children.to_vec(),
            _ => vec![condition],
        }
    }
}
