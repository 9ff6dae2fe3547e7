//! Reads a loop over neighbours as a loop over members, so that a ring can be seen to turn.
//!
//! `forall(i in 1..n)(x[i] != x[i mod n + 1])` becomes `forall(a, b in 1..n where b follows a)(x[a]
//! != x[b])`. The *window* "follows" survives no swap, but it survives a rotation. It also survives
//! the reversal, if the body stays the same when `a` and `b` change places.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::tree::{GlobalId, NodeId, Op, Traits, Tree, Var};
use crate::base::Span;
use crate::language::syntax::ast::BinaryOp;

/// A larger loop is not searched for neighbours.
const MOST_NODES: usize = 2_000;

/// What a loop over neighbours asks of a map of its set.
#[derive(Clone, Debug)]
pub(super) struct Window {
    pub set: NodeId,
    /// Whether the first member follows the last.
    pub wraps: bool,
    /// If the loop reads the same backwards: the parameters that must be symmetric for that.
    pub reversal: Option<Vec<GlobalId>>,
}

/// One generator of a loop, with a variable for each distance at which the loop looks from it.
pub(super) struct Neighbours {
    /// The position of the generator in `parts`.
    at: usize,
    /// The clauses and then the body, which use `members` in place of the generator's variable.
    parts: Vec<NodeId>,
    members: BTreeMap<i64, Var>,
    /// The range through which the members run.
    pub low: NodeId,
    pub high: NodeId,
    pub wraps: bool,
    /// The first subscript that moves on.
    span: Span,
}

/// How an expression moves on from a generator's variable.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Step {
    Along(i64),
    Around(i64),
    /// Around the ring, by this variable of another generator.
    AroundBy(NodeId),
}

/// A generator over `low..high`.
struct Ring {
    member: NodeId,
    low: NodeId,
    high: NodeId,
    /// The variables of the loop and within it that are never negative.
    naturals: Vec<Var>,
}

impl Tree {
    /// An equal loop, but for the order of its entries, with windows in place of arithmetic.
    pub fn windowed(&mut self, mut looped: NodeId) -> NodeId {
        // From the last, since a window adds clauses behind its own.
        for at in (0..self[looped].children.len() - 1).rev() {
            if let Some(neighbours) = self.neighbours(looped, at) {
                looped = self.loop_over(neighbours);
            }
        }
        looped
    }

    /// `None` unless clause `at` is a generator over a range, and a subscript moves on from it.
    pub fn neighbours(&mut self, looped: NodeId, at: usize) -> Option<Neighbours> {
        let parts = self[looped].children.to_vec();
        let (Op::Each(var), span) = (self[parts[at]].op, self[parts[at]].span) else { return None };
        let source = Some(self[parts[at]].children[0]).filter(|&set| self[set].is_constant())?;
        let (low, high) = self.ends(source).filter(|_| self.is_integer(var))?;
        let inside = self.below(looped, MOST_NODES)?;
        let subscripts = inside.iter().filter(|&&id| self[id].op == Op::Index);
        let subscripts = subscripts.flat_map(|&id| self[id].children[1..].to_vec());
        let computed = |&id: &NodeId| self[id].free.contains(&var) && self[id].op != Op::Bound(var);
        let subscripts = subscripts.filter(computed).collect_vec();
        subscripts.first()?;
        let naturals = inside.iter().filter_map(|&id| self.natural(id)).collect();
        let ring = Ring { member: self.add(Op::Bound(var), &[], span), low, high, naturals };
        let moving = *subscripts.iter().find(|&&id| self.step_of(id, &ring).is_some())?;
        let span = self[moving].span;

        let (mut members, mut wraps, mut overshoots) = (BTreeMap::new(), false, false);
        let mut replace = |tree: &mut Tree, id: NodeId| {
            let (step, span) = (tree.step_of(id, &ring)?, tree[id].span);
            let distance = if let Step::Along(by) | Step::Around(by) = step { by } else { 0 };
            wraps |= !matches!(step, Step::Along(_));
            overshoots |= matches!(step, Step::Along(by) if by != 0);
            let member = *members.entry(distance).or_insert_with(|| tree.var(true));
            let member = tree.add(Op::Bound(member), &[], span);
            let Step::AroundBy(amount) = step else { return Some(member) };
            tree.windows.push(Window { set: source, wraps: true, reversal: None });
            Some(tree.add(Op::Turned(tree.windows.len() - 1), &[member, amount], span))
        };
        let parts = parts.iter().map(|&part| self.substituted(part, var, &mut replace)).collect();
        let (&least, &greatest) = members.keys().minmax().into_option()?;
        let [low, high] = match wraps {
            true => [low, high],
            false => [self.shifted(low, least), self.shifted(high, greatest)],
        };
        (!(wraps && overshoots)).then_some(Neighbours {
            at,
            parts,
            members,
            low,
            high,
            wraps,
            span,
        })
    }

    /// The variable of a generator whose range starts at 0 or above.
    fn natural(&self, id: NodeId) -> Option<Var> {
        let Op::Each(var) = self[id].op else { return None };
        (self.literal(self.ends(self[id].children[0])?.0)? >= 0).then_some(var)
    }

    fn step_of(&mut self, id: NodeId, ring: &Ring) -> Option<Step> {
        if self[id].may_be(Traits::VARIABLE | Traits::FLOAT | Traits::OPTIONAL) {
            return None;
        }
        match (self[id].op, &self[id].children.clone()[..]) {
            (Op::Bound(_) | Op::Binary(BinaryOp::Add), _)
                if let Some(by) = self.distance(id, ring.member) =>
            {
                Some(Step::Along(by))
            }
            (Op::Binary(BinaryOp::Mod), _) => self.modular_step(id, 0, ring),
            (Op::Binary(BinaryOp::Add), &[a, b]) => [(a, b), (b, a)]
                .into_iter()
                .find_map(|(rest, first)| self.modular_step(rest, self.literal(first)?, ring)),
            (Op::If, &[test, then, otherwise]) => self.tested_step(test, then, otherwise, ring),
            _ => None,
        }
    }

    /// `a - b`, if it is small enough to calculate with.
    fn distance(&mut self, a: NodeId, b: NodeId) -> Option<i64> {
        self.difference(a, b).filter(|&by| i32::try_from(by).is_ok())
    }

    /// Reads `(i + c) mod size + first`. The dividend must not be negative, or `mod` would not wrap.
    fn modular_step(&mut self, remainder: NodeId, first: i64, ring: &Ring) -> Option<Step> {
        let node = self[remainder].clone();
        let (Op::Binary(BinaryOp::Mod), &[dividend, size]) = (node.op, &node.children[..]) else {
            return None;
        };
        if self.literal(ring.low)? != first || self.distance(size, ring.high)? + first != 1 {
            return None;
        }
        let add = |tree: &mut Tree, more: NodeId| {
            tree.add(Op::Binary(BinaryOp::Add), &[ring.member, more], node.span)
        };
        let beyond = add(self, size);
        for (start, least) in [(ring.member, first), (beyond, first + 1)] {
            if let Some(by) = self.distance(dividend, start).filter(|by| least + by >= 0) {
                return Some(Step::Around(by + first));
            }
        }
        let is_amount = |&id: &NodeId| {
            matches!(self[id].op, Op::Bound(var) if ring.naturals.contains(&var))
                && self[id].op != self[ring.member].op
        };
        let amount = self[dividend].children.iter().copied().find(is_amount)?;
        let start = add(self, amount);
        let by = self.distance(dividend, start).filter(|by| first + by >= 0)?;
        Some(Step::AroundBy(self.shifted(amount, by)))
    }

    /// Reads `if i < high then i + 1 else low endif`, and its like.
    fn tested_step(
        &mut self,
        test: NodeId,
        then: NodeId,
        other: NodeId,
        ring: &Ring,
    ) -> Option<Step> {
        let (Op::Binary(op), &[a, b]) = (self[test].op, &self[test].children[..]) else {
            return None;
        };
        let (inside, at_end) = if op == BinaryOp::Equal { (other, then) } else { (then, other) };
        let by = self.distance(inside, ring.member)?;
        let (lesser, greater, start) = match by {
            1 => (ring.member, ring.high, ring.low),
            -1 => (ring.low, ring.member, ring.high),
            _ => return None,
        };
        let mut compares = |a, b| self.same(a, lesser) && self.same(b, greater);
        let tests_the_end = match op {
            BinaryOp::Less => compares(a, b),
            BinaryOp::Equal | BinaryOp::NotEqual => compares(a, b) || compares(b, a),
            _ => false,
        };
        (tests_the_end && self.same(at_end, start)).then_some(Step::Around(by))
    }

    pub fn loop_over(&mut self, neighbours: Neighbours) -> NodeId {
        let Neighbours { at, mut parts, members, low, high, wraps, span } = neighbours;
        parts.remove(at);
        let set = self.add(Op::Range, &[low, high], span);
        let mut own =
            members.values().map(|&var| self.add(Op::Each(var), &[set], span)).collect_vec();
        if members.len() > 1 {
            let reversal = self.reversal(&parts[at..], &members);
            self.windows.push(Window { set, wraps, reversal });
            let bound = members.values().map(|&var| self.add(Op::Bound(var), &[], span));
            let bound = bound.collect_vec();
            own.push(self.add(Op::Window(self.windows.len() - 1), &bound, span));
        }
        parts.splice(at..at, own);
        self.add(Op::Loop, &parts, span)
    }

    /// For [`Window::reversal`].
    fn reversal(
        &mut self,
        parts: &[NodeId],
        members: &BTreeMap<i64, Var>,
    ) -> Option<Vec<GlobalId>> {
        let opposite = || members.iter().zip(members.iter().rev());
        opposite().map(|(a, b)| a.0 + b.0).all_equal_value().ok()?;
        let swaps = opposite().take(members.len() / 2).map(|(a, b)| (*a.1, *b.1)).collect_vec();
        let is_kept =
            |tree: &mut Tree| tree.swapped_forms(parts, &[]) == tree.swapped_forms(parts, &swaps);
        if is_kept(self) {
            return Some(Vec::new());
        }
        self.forms.symmetric_tables = Some(Vec::new());
        let holds = is_kept(self);
        self.forms.symmetric_tables.take().filter(|_| holds)
    }

    /// What the loop over a path of pairs lacks to be one over a ring: its clauses and its body,
    /// with the last member before the first.
    pub fn closing_parts(&mut self, path: &Neighbours) -> Option<Vec<NodeId>> {
        let [(&first, &from), (&second, &to)] = path.members.iter().collect_array()?;
        if path.wraps || second != first + 1 {
            return None;
        }
        let mut parts = path.parts.clone();
        parts.remove(path.at);
        for (var, end) in [(from, path.high), (to, path.low)] {
            parts.iter_mut().for_each(|part| *part = self.with_value(*part, var, end));
        }
        Some(parts)
    }
}
