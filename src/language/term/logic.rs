//! Boolean connectives, with negation pushed inwards.

use itertools::Itertools;

use super::store::Children;
use super::{Kind, Op, Sum, TermId, Terms};

impl Terms {
    pub(super) fn predicate(&mut self, op: Op, children: &[TermId]) -> TermId {
        self.positional(op, children, Kind::Bool, (0, 1))
    }

    pub fn and(&mut self, operands: &[TermId]) -> TermId {
        self.junction(Op::And, operands, TermId::TRUE, TermId::FALSE)
    }

    pub fn or(&mut self, operands: &[TermId]) -> TermId {
        self.junction(Op::Or, operands, TermId::FALSE, TermId::TRUE)
    }

    fn junction(&mut self, op: Op, operands: &[TermId], unit: TermId, zero: TermId) -> TermId {
        let mut flat = self.flatten(op, operands);
        flat.retain(|operand| *operand != unit);
        let opposed = |&operand: &TermId| {
            self.op(operand) == Op::Not && flat.binary_search(&self.child(operand, 0)).is_ok()
        };
        match flat[..] {
            [] => unit,
            [only] => only,
            _ if flat.contains(&zero) || flat.iter().any(opposed) => zero,
            _ => self.commutative(op, &flat, Kind::Bool, (0, 1)),
        }
    }

    pub fn implies(&mut self, premise: TermId, conclusion: TermId) -> TermId {
        let otherwise = self.not(premise);
        self.or(&[otherwise, conclusion])
    }

    pub fn iff(&mut self, a: TermId, b: TermId) -> TermId {
        self.xor(&[a, b, TermId::TRUE])
    }

    /// True when an odd number of the operands are.
    pub fn xor(&mut self, operands: &[TermId]) -> TermId {
        let (mut flat, mut negated) = (Children::new(), false);
        for mut operand in operands.iter().copied() {
            if self.op(operand) == Op::Not {
                (operand, negated) = (self.child(operand, 0), !negated);
            }
            match self.op(operand) {
                Op::Int(value) => negated ^= value != 0,
                Op::Xor => flat.extend(self.children(operand)),
                _ => flat.push(operand),
            }
        }
        flat.sort_unstable();
        let repeats = flat.into_iter().dedup_with_count();
        let odd: Children = repeats.filter(|(count, _)| count % 2 == 1).map(|run| run.1).collect();
        let parity = match odd[..] {
            [] => TermId::FALSE,
            [only] => only,
            _ => self.commutative(Op::Xor, &odd, Kind::Bool, (0, 1)),
        };
        if negated { self.not(parity) } else { parity }
    }

    pub fn not(&mut self, term: TermId) -> TermId {
        match self.op(term) {
            Op::Int(value) => self.boolean(value == 0),
            Op::Not => self.child(term, 0),
            Op::And | Op::Or => self.negate_junction(term),
            Op::AtMost(bound) => {
                let sum = Sum::of_args(self.args(term), -1);
                self.at_most(sum, -i128::from(bound) - 1)
            }
            Op::In => match self.as_set(self.child(term, 1)) {
                Some(members) => self.atom_in(self.child(term, 0), &members.complement()),
                None => self.predicate(Op::Not, &[term]),
            },
            _ => self.predicate(Op::Not, &[term]),
        }
    }

    /// De Morgan's laws, without recursion: junctions can nest as deep as a model is long.
    fn negate_junction(&mut self, root: TermId) -> TermId {
        let mut pending = vec![root];
        while let Some(&term) = pending.last() {
            if self.negations.contains_key(&term) {
                pending.pop();
                continue;
            }
            let waiting = pending.len();
            pending.extend(self.children(term).filter(|child| {
                matches!(self.op(*child), Op::And | Op::Or) && !self.negations.contains_key(child)
            }));
            if pending.len() == waiting {
                let children: Children = self.children(term).collect();
                let negated: Children =
                    children.into_iter().map(|child| self.not_known(child)).collect();
                let dual =
                    if self.op(term) == Op::And { self.or(&negated) } else { self.and(&negated) };
                self.negations.insert(term, dual);
            }
        }
        self.negations[&root]
    }

    fn not_known(&mut self, term: TermId) -> TermId {
        self.negations.get(&term).copied().unwrap_or_else(|| self.not(term))
    }

    /// Both branches have one kind, though a Boolean may stand beside an integer.
    pub fn if_then_else(&mut self, condition: TermId, then: TermId, otherwise: TermId) -> TermId {
        if condition == TermId::TRUE || then == otherwise {
            return then;
        }
        if condition == TermId::FALSE {
            return otherwise;
        }
        let kinds = [self.kind(then), self.kind(otherwise)];
        if kinds == [Kind::Bool; 2] {
            let unless = self.not(condition);
            let cases = [self.and(&[condition, then]), self.and(&[unless, otherwise])];
            return self.or(&cases);
        }
        if self.op(condition) == Op::Not {
            return self.if_then_else(self.child(condition, 0), otherwise, then);
        }
        match (self.as_int(then), self.as_int(otherwise)) {
            (Some(a), Some(b)) => {
                let step = self.narrow(i128::from(a) - i128::from(b));
                self.weighted_sum([(step, condition)], b)
            }
            (_, Some(0)) => self.product(&[condition, then]),
            _ => {
                let kind = kinds[0].max(kinds[1]);
                let bounds = self.hull([then, otherwise]);
                self.positional(Op::IfThenElse, &[condition, then, otherwise], kind, bounds)
            }
        }
    }
}
