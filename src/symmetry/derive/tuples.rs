//! Splits a loop over two different tuples of indices into the cases in which they can differ.
//!
//! `forall(r, s in R, p, q in P where [r, p] != [s, q])` becomes one loop with `r != s`, and one with
//! `r` for `s` and `p != q`. In the first, nothing ties `p` to `q`, and the second keeps to one row.
//! So the columns are seen to be interchangeable within each row.

use itertools::Itertools;

use super::tree::{NodeId, Op, Traits, Tree, Var};
use crate::language::syntax::ast::{BinaryOp, UnaryOp};

/// The clauses and the body of a loop.
type Case = (Vec<NodeId>, NodeId);

/// "`test` holds of `a` and `b`, or they are equal and `rest` holds."
struct Split {
    test: BinaryOp,
    members: [NodeId; 2],
    rest: NodeId,
}

impl Tree {
    /// Two loops that together run through the tuples of this one, each once.
    pub fn cases(&mut self, clauses: &[NodeId], body: NodeId) -> Option<[Case; 2]> {
        clauses.iter().enumerate().find_map(|(at, &clause)| {
            let Split { test, members, rest } = self.split(clause)?;
            let [first, second] = members.map(|member| self.generator(clauses, member));
            let (first, second) = first.zip(second).filter(|(a, b)| a.0 != b.0)?;
            let (kept, gone) = if first.0 < second.0 { (0, second) } else { (1, first) };
            let sets = [first.0, second.0].map(|at| self[clauses[at]].children[0]);
            if !self[sets[0]].is_constant() || !self.same(sets[0], sets[1]) || !self.step() {
                return None;
            }
            let (mut apart, mut equal) = (clauses.to_vec(), clauses.to_vec());
            apart[at] = self.add(Op::Binary(test), &members, self[clause].span);
            equal.splice(at..=at, self.conjuncts(rest));
            equal.remove(gone.0);
            let mut merged = |id: NodeId| self.with_value(id, gone.1, members[kept]);
            Some([(apart, body), (equal.into_iter().map(&mut merged).collect(), merged(body))])
        })
    }

    /// The position and the variable of the generator that binds `member`, an integer.
    fn generator(&self, clauses: &[NodeId], member: NodeId) -> Option<(usize, Var)> {
        let Op::Bound(var) = self[member].op else { return None };
        let at = clauses.iter().position(|&clause| self[clause].op == Op::Each(var))?;
        self.is_integer(var).then_some((at, var))
    }

    fn split(&mut self, condition: NodeId) -> Option<Split> {
        use BinaryOp::*;
        let node = self[condition].clone();
        if node.may_be(Traits::VARIABLE | Traits::PARTIAL) && !self.compares_tuples(condition) {
            return None;
        }
        let sides = |tree: &Tree, id: NodeId, op: BinaryOp| {
            (tree[id].op == Op::Binary(op))
                .then(|| tree[id].children.iter().copied().collect_array())?
        };
        match (node.op, &node.children[..]) {
            (Op::Binary(NotEqual), &[a, b]) if self.compares_tuples(condition) => {
                let pairs = self[a].children.iter().copied().zip(self[b].children.clone());
                self.split_of_differences(pairs.map(<[NodeId; 2]>::from).collect(), condition)
            }
            (Op::Unary(UnaryOp::Not), &[all]) => {
                let pairs = self.conjuncts(all).into_iter().map(|it| sides(self, it, Equal));
                self.split_of_differences(pairs.collect::<Option<_>>()?, condition)
            }
            (Op::Binary(Or), &[first, second]) if let Some(members) = sides(self, first, Less) => {
                let mut rest = self.conjuncts(second);
                let tie = self.add(Op::Binary(Equal), &members, node.span);
                rest.remove(rest.iter().position(|&it| self.same(it, tie))?);
                rest.first()?;
                Some(Split { test: Less, members, rest: self.joined(And, &rest, node.span) })
            }
            (Op::Binary(Or), each) => {
                let pairs = each.iter().map(|&it| sides(self, it, NotEqual));
                self.split_of_differences(pairs.collect::<Option<_>>()?, condition)
            }
            _ => None,
        }
    }

    /// Whether it compares two lists or two tuples of one length, all of loop variables.
    fn compares_tuples(&self, condition: NodeId) -> bool {
        let [a, b] = self[condition].children[..] else { return false };
        let is_tuple = |id: NodeId| {
            let is_index =
                |&it: &NodeId| matches!(self[it].op, Op::Bound(var) if self.is_integer(var));
            (self[id].op == Op::List || self[id].op == Op::Apply("(,)".into()))
                && self[id].children.iter().all(is_index)
        };
        is_tuple(a) && is_tuple(b) && self[a].children.len() == self[b].children.len()
    }

    /// For "the two sides of one of `pairs` differ".
    fn split_of_differences(
        &mut self,
        pairs: Vec<[NodeId; 2]>,
        condition: NodeId,
    ) -> Option<Split> {
        let (&members, later) = pairs.split_first().filter(|it| !it.1.is_empty())?;
        let (test, span) = (BinaryOp::NotEqual, self[condition].span);
        let later = later.iter().map(|pair| self.add(Op::Binary(test), pair, span)).collect_vec();
        Some(Split { test, members, rest: self.joined(BinaryOp::Or, &later, span) })
    }
}
