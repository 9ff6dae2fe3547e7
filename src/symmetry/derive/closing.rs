//! Joins a loop over a path with the term that closes it, so that it runs around a ring.
//!
//! `sum(i in 1..n - 1)(d[x[i], x[i + 1]]) + d[x[n], x[1]]` becomes one sum over all `n` pairs of
//! neighbours. The same goes for `forall` and a conjunct, which may be an item of its own.

use super::loops::Aggregate;
use super::tree::{NodeId, Op, Traits, Tree};
use crate::language::syntax::ast::BinaryOp;

/// Among more operands than this, no closing term is looked for.
const MOST_OPERANDS: usize = 200;

impl Tree {
    /// The operands of a run of `op`, however they are bracketed.
    pub fn operands(&self, id: NodeId, op: BinaryOp) -> Vec<NodeId> {
        let (mut found, mut open) = (Vec::new(), vec![id]);
        while let Some(id) = open.pop() {
            match self[id].op == Op::Binary(op) && found.len() + open.len() <= MOST_OPERANDS {
                true => open.extend(self[id].children.iter().rev()),
                false => found.push(id),
            }
        }
        found
    }

    /// Each operand of `op` as it is, or as a ring, or `None` if it has become part of a ring.
    pub fn with_rings_closed(&mut self, op: BinaryOp, operands: &[NodeId]) -> Vec<Option<NodeId>> {
        let mut closed: Vec<Option<NodeId>> = operands.iter().copied().map(Some).collect();
        if !(2..=MOST_OPERANDS).contains(&operands.len()) {
            return closed;
        }
        for at in 0..closed.len() {
            // A torus is closed along one axis after the other.
            while let Some((ring, closer)) = closed[at].and_then(|it| self.ring(op, it, &closed)) {
                (closed[at], closed[closer]) = (Some(ring), None);
            }
        }
        closed
    }

    /// If `path` is an aggregate over a path that one of `others` closes: the ring, and which.
    fn ring(
        &mut self,
        op: BinaryOp,
        path: NodeId,
        others: &[Option<NodeId>],
    ) -> Option<(NodeId, usize)> {
        let node = self[path].clone();
        let (Op::Call(name), &[looped]) = (node.op, &node.children[..]) else { return None };
        let is_aggregate = Aggregate::named(&name).is_some_and(|it| it.op == op);
        if !is_aggregate || self[looped].op != Op::Loop || node.may_be(Traits::CHOICE) {
            return None;
        }
        (0..self[looped].children.len() - 1).find_map(|at| {
            let mut neighbours = self.neighbours(looped, at)?;
            let closing = match self.closing_parts(&neighbours)?[..] {
                [body] => body,
                ref parts => {
                    let looped = self.add(Op::Loop, parts, node.span);
                    self.call(&name, &[looped], node.span)
                }
            };
            let closer =
                others.iter().position(|it| it.is_some_and(|it| self.same(it, closing)))?;
            neighbours.wraps = true;
            let ring = self.loop_over(neighbours);
            Some((self.call(&name, &[ring], node.span), closer))
        })
    }
}
