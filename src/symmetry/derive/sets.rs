//! Answers questions about constant sets and integers that have one answer on all data.
//!
//! `2..n` lies within `1..n`, whatever `n` is. Whether 3 is in `1..n` depends on the data, so that
//! question has no answer.

use itertools::Itertools;

use super::Members;
use super::tree::{Element, GlobalId, NodeId, Op, Role, Traits, Tree};
use crate::base::IntSet;
use crate::language::syntax::ast::{BinaryOp, UnaryOp};

impl Tree {
    /// Whether the node is evidently one integer, or one set of integers.
    pub fn integral(&self, id: NodeId) -> Option<Element> {
        use BinaryOp::*;
        let node = &self[id];
        if node.may_be(Traits::FLOAT | Traits::OPTIONAL) {
            return None;
        }
        match node.op {
            Op::Global(global) => {
                let global = &self.globals[global];
                (global.axes.is_empty() && global.members.is_some()).then_some(global.element)
            }
            Op::Int(_)
            | Op::Length(_)
            | Op::Unary(UnaryOp::Minus)
            | Op::Binary(Add | Multiply | Div | Mod) => Some(Element::Scalar),
            Op::IndexSet(..) | Op::Range | Op::Binary(Union | Intersect | Diff | SymDiff) => {
                Some(Element::Set)
            }
            Op::Bound(var) => self.is_integer(var).then_some(Element::Scalar),
            Op::Set => {
                let is_int = |&child: &NodeId| self.integral(child) == Some(Element::Scalar);
                node.children.iter().all(is_int).then_some(Element::Set)
            }
            Op::Call(name) => match (name.as_str(), &node.children[..]) {
                ("card" | "abs", _) => Some(Element::Scalar),
                ("min" | "max", &[set]) => self.integral(set).map(|_| Element::Scalar),
                ("min" | "max", &[a, b]) => {
                    self.integral(a).filter(|&a| self.integral(b) == Some(a))
                }
                _ => None,
            },
            _ => None,
        }
    }

    pub fn is_constant_integer(&self, id: NodeId) -> bool {
        self[id].is_constant() && self.integral(id) == Some(Element::Scalar)
    }

    /// The type of an integer, or of the members of a set.
    pub fn members(&self, id: NodeId) -> Members {
        use BinaryOp::*;
        let node = &self[id];
        match node.op {
            Op::Global(global) => self.globals[global].members.clone().unwrap_or(Members::Unknown),
            Op::IndexSet(..) => node.meaning.map_or(Members::Integers, |set| self.members(set)),
            Op::Int(_)
            | Op::Length(_)
            | Op::Unary(UnaryOp::Minus)
            | Op::Binary(Add | Multiply | Div | Mod | Power) => Members::Integers,
            Op::Call(name) if matches!(name.as_str(), "card" | "abs" | "sum" | "product") => {
                Members::Integers
            }
            Op::Index => self.members(node.children[0]),
            Op::Range | Op::Set | Op::Binary(Union | Intersect | Diff | SymDiff) => {
                self.common_members(&node.children)
            }
            _ if node.calls("min") || node.calls("max") => self.common_members(&node.children),
            _ => Members::Unknown,
        }
    }

    /// Members of an enum turn into integers beside an integer.
    fn common_members(&self, ids: &[NodeId]) -> Members {
        let all = ids.iter().map(|&id| self.members(id));
        let common = all.reduce(|a, b| match (a, b) {
            (Members::Integers, _) | (_, Members::Integers) => Members::Integers,
            (a, b) if a == b => a,
            _ => Members::Unknown,
        });
        common.unwrap_or(Members::Integers)
    }

    /// An equal node, with names looked through and `1..card(1..n)` read as `1..n`.
    pub fn resolved(&self, id: NodeId) -> NodeId {
        let node = &self[id];
        if let Some(meaning) = node.meaning {
            return self.resolved(meaning);
        }
        if let (Op::Range, &[low, high]) = (node.op, &node.children[..])
            && self.literal(low) == Some(1)
            && let size = &self[self.resolved(high)]
            && let (true, &[set]) = (size.calls("card"), &size.children[..])
            && self.starts_at_one(set)
        {
            return self.resolved(set);
        }
        id
    }

    pub fn literal(&self, id: NodeId) -> Option<i64> {
        match self[self.resolved(id)].op {
            Op::Int(value) => Some(value),
            _ => None,
        }
    }

    pub fn literal_set(&self, set: NodeId) -> Option<IntSet> {
        let node = &self[self.resolved(set)];
        let numbers = || node.children.iter().map(|&child| self.literal(child));
        match node.op {
            Op::Set => numbers().collect(),
            Op::Range => {
                numbers().flatten().collect_tuple().map(|(low, high)| IntSet::range(low, high))
            }
            _ => None,
        }
    }

    pub fn ends(&self, set: NodeId) -> Option<(NodeId, NodeId)> {
        let node = &self[self.resolved(set)];
        (node.op == Op::Range).then(|| (node.children[0], node.children[1]))
    }

    pub fn is_enum(&self, set: NodeId) -> bool {
        matches!(self[self.resolved(set)].op, Op::Global(id) if self.globals[id].role == Role::Enum)
    }

    pub fn is_contiguous(&self, set: NodeId) -> bool {
        matches!(self[self.resolved(set)].op, Op::Range | Op::IndexSet(..)) || self.is_enum(set)
    }

    /// Whether each member is its own position in the set.
    pub fn starts_at_one(&self, set: NodeId) -> bool {
        let is_from_one = |(low, _)| self.literal(low) == Some(1);
        !self[set].may_be(Traits::VARIABLE)
            && (self.is_enum(set) || self.ends(set).is_some_and(is_from_one))
    }

    /// How many members `inner` lacks at the low and at the high end of `outer`.
    pub fn margins(&mut self, outer: NodeId, inner: NodeId) -> Option<(i64, i64)> {
        if self.same(outer, inner) {
            return Some((0, 0));
        }
        let (outer, inner) = (self.ends(outer)?, self.ends(inner)?);
        Some((self.difference(inner.0, outer.0)?, self.difference(outer.1, inner.1)?))
    }

    /// Whether the two sets are unequal unless both are empty.
    pub fn differ(&mut self, a: NodeId, b: NodeId) -> bool {
        let (Some(a), Some(b)) = (self.ends(a), self.ends(b)) else { return false };
        [(a.0, b.0), (a.1, b.1)].into_iter().any(|(a, b)| self.difference(a, b).unwrap_or(0) != 0)
    }

    /// Whether `set` holds `value`, where that is the same on all data.
    pub fn holds(&mut self, set: NodeId, value: NodeId) -> Option<bool> {
        let (low, high) = self.ends(set)?;
        match (self.difference(value, low), self.difference(high, value)) {
            (Some(..0), _) | (_, Some(..0)) => Some(false),
            (Some(_), Some(_)) => Some(true),
            _ => None,
        }
    }

    /// One index set of an array of `rank` axes, if it can be told without looking at the entries.
    pub fn index_set(&mut self, array: NodeId, axis: usize, rank: usize) -> Option<NodeId> {
        let node = self[array].clone();
        match node.op {
            Op::Global(id) if self.globals[id].axes.len() == rank => {
                let (set, declared) = (Op::IndexSet(id, axis), self.globals[id].axes[axis]);
                let named = self.add(set, &[], node.span);
                if self[declared].op == set {
                    return Some(declared);
                }
                self.define(named, declared);
                Some(if self[named].meaning.is_some() { named } else { declared })
            }
            Op::Reshape { .. } if self.rank_of(array) == Some(rank) => {
                Some(node.children[axis]).filter(|&set| !self[set].may_be(Traits::VARIABLE))
            }
            Op::Index => {
                let is_set =
                    |id| self[id].op == Op::Whole || self.integral(id) == Some(Element::Set);
                let subscripts = &node.children[1..];
                let kept: Vec<usize> =
                    (0..subscripts.len()).filter(|&k| is_set(subscripts[k])).collect();
                if kept.len() != rank {
                    return None;
                }
                let at = *kept.get(axis)?;
                match self[subscripts[at]].op {
                    Op::Whole => self.index_set(node.children[0], at, subscripts.len()),
                    _ => Some(subscripts[at]),
                }
            }
            Op::Loop if rank == 1 && node.children.len() == 2 => {
                Some(self[node.children[0]].children[0]).filter(|&set| self.starts_at_one(set))
            }
            _ => None,
        }
    }

    /// The array, if this says that all entries of a top-level array differ.
    pub fn all_different(&self, constraint: NodeId) -> Option<GlobalId> {
        let node = &self[constraint];
        let says_so = node.calls("all_different") || node.calls("alldifferent");
        match node.children[..] {
            [array] if says_so && let Op::Global(id) = self[array].op => Some(id),
            _ => None,
        }
    }

    pub fn rank_of(&self, array: NodeId) -> Option<usize> {
        match self[array].op {
            Op::Global(id) => Some(self.globals[id].axes.len()).filter(|&rank| rank > 0),
            Op::Reshape { .. } => Some(self[array].children.len() - 1),
            Op::Index => {
                let axes = |&id: &NodeId| match self[id].op {
                    Op::Whole => Some(1),
                    _ => self.integral(id).map(|element| usize::from(element == Element::Set)),
                };
                let rank: Option<usize> = self[array].children[1..].iter().map(axes).sum();
                rank.filter(|&rank| rank > 0)
            }
            Op::Loop => Some(1),
            _ => None,
        }
    }
}
