//! Finds the definitions of variables that exclude no solution, such as those for the output.
//!
//! `var int: first = x[1]` holds for every `x`, so it need not keep index 1 in its place. With the
//! domain `1..3`, it may exclude solutions, and does count.

use super::tree::{NodeId, Op, Role, Traits, Tree};
use crate::language::syntax::ast::BinaryOp;

impl Tree {
    /// Whether the data alone decides that `value` is defined and lies in `domain`. Such a
    /// definition either holds in every assignment, or leaves no solution to lose.
    pub fn is_idle(&mut self, value: NodeId, domain: Option<NodeId>) -> bool {
        let node = self[value].clone();
        if !node.may_be(Traits::VARIABLE) {
            return true;
        }
        if !self.step() {
            return false;
        }
        let (varying, fixed) = match (node.op, &node.children[..]) {
            (Op::Global(id), _) => {
                let (role, own) = (self.globals[id].role, self.globals[id].domain);
                let is_within = |domain| own.is_some_and(|own| self.same(own, domain));
                return role == Role::Decision && domain.is_none_or(is_within);
            }
            (Op::Index, children) => children.split_at(1),
            (Op::Loop | Op::Reshape { .. }, [before @ .., last]) => {
                (std::slice::from_ref(last), before)
            }
            (Op::List | Op::Binary(BinaryOp::Concat), all) => (all, &[][..]),
            (_, all) if domain.is_none() && self.is_total_operation(value) => (all, &[][..]),
            _ => return false,
        };
        fixed.iter().all(|&part| !self[part].may_be(Traits::VARIABLE))
            && varying.iter().all(|&part| self.is_idle(part, domain))
    }

    /// Whether no value of its operands leaves a node undefined.
    fn is_total_operation(&self, id: NodeId) -> bool {
        use BinaryOp::*;
        let node = &self[id];
        match node.op {
            Op::Unary(_) | Op::Collect => true,
            Op::Binary(op) => !matches!(op, Div | Mod | Divide | Power | WeakDiv | WeakDivide),
            Op::Call(name) => match (name.as_str(), &node.children[..]) {
                ("sum" | "forall" | "exists" | "bool2int" | "abs" | "card", _) => true,
                ("min" | "max", &[array]) => {
                    self.rank_of(array).is_some() && !node.may_be(Traits::OPTIONAL)
                }
                _ => false,
            },
            _ => false,
        }
    }
}
