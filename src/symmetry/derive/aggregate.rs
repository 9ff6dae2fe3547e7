//! Joins the constraints that say one thing of several values.
//!
//! Apart, `count(v, 1) <= 2` and `count(v, 2) <= 2` each single a value out. Together they are
//! `forall(c in {1, 2})(count(v, c) <= 2)`, in which the two can be swapped. This is the aggregation
//! of Van Hentenryck et al., §8.1.

use indexmap::IndexMap;
use itertools::Itertools;

use super::tree::{NodeId, Op, Traits, Tree};
use crate::language::syntax::ast::BinaryOp;

/// With more, a model's constraints were generated, and seldom hold for other data.
const MOST_CONJUNCTS: usize = 200;
/// In one conjunct.
const MOST_NODES: usize = 40;

/// The positions of the children that lead from a conjunct to a constant.
type Path = Vec<usize>;

impl Tree {
    /// A global cardinality constraint over listed values, as one conjunct for each value.
    pub fn as_counts(&mut self, conjunct: NodeId) -> Option<Vec<NodeId>> {
        let node = self[conjunct].clone();
        (node.calls("global_cardinality") || node.calls("global_cardinality_low_up"))
            .then_some(())?;
        let [array, cover, bounds @ ..] = &node.children[..] else { return None };
        let listed = |list: &NodeId| {
            let list = &self[*list];
            (list.op == Op::List && list.children.iter().all(|&it| self.is_plain_constant(it)))
                .then(|| list.children.clone())
        };
        let [cover, lows, highs] = [cover, bounds.first()?, bounds.last()?].map(listed);
        let (cover, lows, highs) = (cover?, lows?, highs?);
        (cover.len() == lows.len() && cover.len() == highs.len() && cover.len() > 1)
            .then_some(())?;
        let counts = itertools::izip!(cover, lows, highs).map(|(value, low, high)| {
            let count = self.call("count", &[*array, value], node.span);
            let allowed = self.add(Op::Range, &[low, high], node.span);
            self.add(Op::Binary(BinaryOp::In), &[count, allowed], node.span)
        });
        Some(counts.collect())
    }

    /// Each group of conjuncts that differ in just one value: their positions, and their loop.
    pub fn aggregates(&mut self, conjuncts: &[NodeId]) -> Vec<(Vec<usize>, NodeId)> {
        let Some(&first) = conjuncts.first().filter(|_| conjuncts.len() <= MOST_CONJUNCTS) else {
            return Vec::new();
        };
        let var = self.var(true);
        let hole = self.add(Op::Bound(var), &[], self[first].span);
        let mut alike: IndexMap<_, (NodeId, Vec<(usize, NodeId)>)> = IndexMap::new();
        for (at, &conjunct) in conjuncts.iter().enumerate() {
            for (path, value) in self.compared_constants(conjunct) {
                let body = self.with_node_at(conjunct, &path, hole);
                alike.entry(self.form(body)).or_insert((body, Vec::new())).1.push((at, value));
            }
        }
        let (mut is_taken, mut found) = (vec![false; conjuncts.len()], Vec::new());
        for (body, members) in alike.into_values().sorted_by_key(|it| std::cmp::Reverse(it.1.len()))
        {
            let (places, values): (Vec<usize>, Vec<NodeId>) =
                members.into_iter().filter(|it| !is_taken[it.0]).unique_by(|it| it.0).unzip();
            if values.iter().any(|&it| !self.same(it, values[0])) {
                places.iter().for_each(|&at| is_taken[at] = true);
                let span = self[body].span;
                let set = self.add(Op::Set, &values, span);
                let each = self.add(Op::Each(var), &[set], span);
                let looped = self.add(Op::Loop, &[each, body], span);
                found.push((places, self.call("forall", &[looped], span)));
            }
        }
        found
    }

    fn is_plain_constant(&self, id: NodeId) -> bool {
        self.is_constant_integer(id) && !self[id].may_be(Traits::PARTIAL)
    }

    /// Those that are compared for equality or passed to a call. An index or an amount would
    /// only lose its meaning in a loop.
    fn compared_constants(&self, conjunct: NodeId) -> Vec<(Path, NodeId)> {
        let (mut found, mut open) = (Vec::new(), vec![(Path::new(), conjunct)]);
        for _ in (0..MOST_NODES).take_while(|_| !self[conjunct].may_be(Traits::CHOICE)) {
            let Some((path, id)) = open.pop() else { break };
            let compares = matches!(
                self[id].op,
                Op::Call(_) | Op::Binary(BinaryOp::Equal | BinaryOp::NotEqual)
            );
            for (at, &child) in self[id].children.iter().enumerate().take(MOST_NODES) {
                let path = [&path[..], &[at]].concat();
                if self[child].may_be(Traits::VARIABLE) {
                    open.push((path, child));
                } else if compares && self.is_plain_constant(child) {
                    found.push((path, child));
                }
            }
        }
        found
    }

    fn with_node_at(&mut self, id: NodeId, path: &[usize], new: NodeId) -> NodeId {
        let Some((&at, rest)) = path.split_first() else { return new };
        let mut node = self[id].clone();
        node.children[at] = self.with_node_at(node.children[at], rest, new);
        self.add_with(node.op, &node.children, node.span, node.traits)
    }
}
