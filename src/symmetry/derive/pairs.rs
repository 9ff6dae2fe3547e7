//! Finds loops over unordered pairs and triples, where `i < j` only avoids saying a thing twice.
//!
//! An order on members would block their sort. But `forall(i, j in S where i < j)(x[i] != x[j])`
//! says the same with `i != j`, since its body stays the same when `i` and `j` change places. With
//! `x[i] <= x[j]` as the body, the order counts. This is a reformulation in the sense of Van
//! Hentenryck et al., §8.

use itertools::Itertools;

use super::form::FormId;
use super::tree::{NodeId, Op, Traits, Tree, Var};
use crate::language::syntax::ast::BinaryOp;

/// Loops with more clauses are left as they are.
const MAX_CLAUSES: usize = 32;

/// The variable of a generator, and the position of its clause.
#[derive(Clone, Copy)]
struct Member {
    var: Var,
    clause: usize,
}

/// One variable of a loop is below another. Both are positions among the loop's generators.
#[derive(Clone, Copy)]
struct Edge {
    low: usize,
    high: usize,
    strict: bool,
    /// The condition that says so, or the generator whose range starts or ends at the other.
    clause: usize,
}

impl Tree {
    /// Where variables are ordered around a body that is symmetric in them, lets each run over the
    /// whole set, and turns the order into [`Op::Pair`].
    ///
    /// In an aggregate, other generators may change places along with them, as `p` and `q` do in
    /// `x[r, p] != x[s, q]`. A list would then be permuted otherwise than its clauses say.
    pub fn mark_pairs(&mut self, clauses: &mut Vec<NodeId>, body: NodeId, is_aggregate: bool) {
        let members: Vec<Member> = (clauses.iter().enumerate())
            .filter_map(|(clause, &id)| match self[id].op {
                Op::Each(var) => Some(Member { var, clause }),
                _ => None,
            })
            .collect();
        if members.len() < 2 || clauses.len() > MAX_CLAUSES {
            return;
        }
        let edges = self.edges(clauses, &members);
        for group in connected(&edges) {
            let is_marked = |edge: &Edge| matches!(self[clauses[edge.clause]].op, Op::Pair { .. });
            if !group.iter().all(is_marked)
                && let Some(marked) = self.marked(clauses, body, &members, &group, is_aggregate)
            {
                *clauses = marked;
                return self.mark_pairs(clauses, body, is_aggregate);
            }
        }
    }

    fn edges(&mut self, clauses: &[NodeId], members: &[Member]) -> Vec<Edge> {
        let mut edges = Vec::new();
        for (clause, &id) in clauses.iter().enumerate() {
            let node = self[id].clone();
            let strict = match node.op {
                Op::Binary(BinaryOp::Less) | Op::Pair { strict: true } => true,
                Op::Binary(BinaryOp::LessEqual) | Op::Pair { strict: false } => false,
                _ => continue,
            };
            let position = |id| members.iter().position(|it| self[id].op == Op::Bound(it.var));
            if let (Some(low), Some(high)) =
                (position(node.children[0]), position(node.children[1]))
                && low != high
            {
                edges.push(Edge { low, high, strict, clause });
            }
        }
        for (own, &Member { clause, .. }) in members.iter().enumerate() {
            let Some((from, to)) = self.ends(self.source(clauses[clause])) else { continue };
            if let Some((low, offset @ (0 | 1))) = self.offset_from_member(from, &members[..own]) {
                edges.push(Edge { low, high: own, strict: offset != 0, clause });
            }
            if let Some((high, offset @ (0 | -1))) = self.offset_from_member(to, &members[..own]) {
                edges.push(Edge { low: own, high, strict: offset != 0, clause });
            }
        }
        edges
    }

    fn source(&self, each: NodeId) -> NodeId {
        self[each].children[0]
    }

    /// Reads `end` as a member plus a number.
    fn offset_from_member(&mut self, end: NodeId, members: &[Member]) -> Option<(usize, i64)> {
        let position = members.iter().position(|member| self[end].free[..] == [member.var])?;
        let member = self.add(Op::Bound(members[position].var), &[], self[end].span);
        Some((position, self.difference(end, member)?))
    }

    /// The clauses with one connected group of edges marked, if that is right.
    fn marked(
        &mut self,
        clauses: &[NodeId],
        body: NodeId,
        members: &[Member],
        edges: &[Edge],
        is_aggregate: bool,
    ) -> Option<Vec<NodeId>> {
        let strict = edges.iter().map(|edge| edge.strict).all_equal_value().ok()?;
        let chain: Vec<Member> = total_order(edges)?.into_iter().map(|at| members[at]).collect();
        let (first, last) = chain.iter().map(|member| member.clause).minmax().into_option()?;
        let set = self.common_set(clauses, &chain, strict)?;
        let is_inner = |var: &Var| members.iter().any(|it| it.var == *var && it.clause >= first);
        if self[set].may_be(Traits::VARIABLE) || self[set].free.iter().any(is_inner) {
            return None;
        }
        let is_own = |at: usize| {
            chain.iter().any(|member| member.clause == at) || edges.iter().any(|e| e.clause == at)
        };
        let others =
            (0..clauses.len()).filter(|&at| !is_own(at)).map(|at| clauses[at]).collect_vec();
        let along = if is_aggregate && chain.len() == 2 { self.twins(&others) } else { Vec::new() };
        if !self.is_symmetric(&others, body, &chain, &[])
            && (along.is_empty() || !self.is_symmetric(&others, body, &chain, &along))
        {
            return None;
        }
        let mut marked = Vec::new();
        for (at, &clause) in clauses.iter().enumerate() {
            let (op, span) = (self[clause].op, self[clause].span);
            match op {
                _ if !is_own(at) => marked.push(clause),
                Op::Each(_) => marked.push(self.add(op, &[set], span)),
                _ => {}
            }
            if at == last {
                for pair in chain.windows(2) {
                    let pair = [0, 1].map(|k| self.add(Op::Bound(pair[k].var), &[], span));
                    marked.push(self.add(Op::Pair { strict }, &pair, span));
                }
            }
        }
        Some(marked)
    }

    /// The set whose ascending tuples the chain runs through, as `1..n` for
    /// `i in 1..n - 1, j in i + 1..n`.
    fn common_set(&mut self, clauses: &[NodeId], chain: &[Member], strict: bool) -> Option<NodeId> {
        let sources = chain.iter().map(|member| self.source(clauses[member.clause])).collect_vec();
        if sources.iter().all(|&source| self.same(source, sources[0])) {
            return Some(sources[0]);
        }
        let ends: Vec<_> =
            sources.iter().map(|&source| self.ends(source)).collect::<Option<_>>()?;
        let (low, high) = (ends[0].0, ends[ends.len() - 1].1);
        for (at, &(from, to)) in ends.iter().enumerate() {
            let (before, after) = (&chain[..at], &chain[at + 1..]);
            let gap = i64::from(strict);
            let from_is_implied =
                self.offset_from_member(from, before).is_some_and(|it| it.1 == gap)
                    || self.difference(from, low).is_some_and(|by| by <= gap * before.len() as i64);
            let to_is_implied = self.offset_from_member(to, after).is_some_and(|it| it.1 == -gap)
                || self.difference(high, to).is_some_and(|by| by <= gap * after.len() as i64);
            if !(from_is_implied && to_is_implied) {
                return None;
            }
        }
        Some(self.add(Op::Range, &[low, high], self[sources[0]].span))
    }

    /// The variables of the generators, in pairs that run through one constant set.
    fn twins(&mut self, clauses: &[NodeId]) -> Vec<(Var, Var)> {
        let (mut single, mut pairs) = (Vec::<(Var, NodeId)>::new(), Vec::new());
        for &clause in clauses {
            let Op::Each(var) = self[clause].op else { continue };
            let source = self.source(clause);
            let partner = single.iter().position(|other| self.same(other.1, source));
            match partner.filter(|_| self[source].is_constant()) {
                Some(at) => pairs.push((single.remove(at).0, var)),
                None => single.push((var, source)),
            }
        }
        pairs
    }

    fn is_symmetric(
        &mut self,
        clauses: &[NodeId],
        body: NodeId,
        chain: &[Member],
        along: &[(Var, Var)],
    ) -> bool {
        let is_each = |id: NodeId| matches!(self[id].op, Op::Each(_));
        // Conditions commute, but not with a generator that they may keep from being undefined.
        let mut stage = 0;
        let mut nodes = vec![(usize::MAX, body)];
        for (at, &clause) in clauses.iter().enumerate() {
            if is_each(clause) {
                stage += usize::from(self[clause].may_be(Traits::PARTIAL));
                nodes.push((clauses.len() + 1 + at, self.source(clause)));
            } else {
                nodes.push((stage, clause));
            }
        }
        let (places, nodes): (Vec<usize>, Vec<NodeId>) = nodes.into_iter().unzip();
        let sorted = |forms: Vec<FormId>| places.iter().zip(forms).sorted().collect_vec();
        let plain = sorted(nodes.iter().map(|&node| self.form(node)).collect());
        chain.windows(2).all(|it| {
            let swaps = [&[(it[0].var, it[1].var)], along].concat();
            sorted(self.swapped_forms(&nodes, &swaps)) == plain
        })
    }
}

/// The edges in groups that share no variable.
fn connected(edges: &[Edge]) -> Vec<Vec<Edge>> {
    let mut groups: Vec<Vec<Edge>> = Vec::new();
    for &edge in edges {
        let meets = |other: &Edge| {
            [other.low, other.high].iter().any(|&it| it == edge.low || it == edge.high)
        };
        let mut group = groups.extract_if(.., |group| group.iter().any(meets)).concat();
        group.push(edge);
        groups.push(group);
    }
    groups
}

/// The variables in ascending order, if the edges leave only one.
fn total_order(edges: &[Edge]) -> Option<Vec<usize>> {
    let mut rest = edges.iter().flat_map(|edge| [edge.low, edge.high]).unique().collect_vec();
    let mut order = Vec::new();
    while !rest.is_empty() {
        let is_least = |at: &usize| !edges.iter().any(|e| e.high == *at && rest.contains(&e.low));
        let least = rest.iter().copied().filter(is_least).exactly_one().ok()?;
        rest.retain(|&at| at != least);
        order.push(least);
    }
    Some(order)
}

#[cfg(test)]
mod tests {
    use super::super::tests::found;

    fn with_body(body: &str) -> Vec<String> {
        found(&format!(
            "int: n; array[1..n] of var 0..9: x; constraint forall(i, j in 1..n where i < j)({body});"
        ))
    }

    #[test]
    fn an_order_on_the_pair_is_harmless_only_around_a_symmetric_body() {
        assert_eq!(with_body("x[i] + x[j] <= 9"), ["1..n: x#1"]);
        assert_eq!(with_body("x[i] - x[j] <= 3"), [""; 0]);
    }
}
