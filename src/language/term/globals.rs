//! The global constraints that have a normal form of their own.

use itertools::Itertools;
use ustr::Ustr;

use super::store::{Args, Children, UNBOUNDED};
use super::{Arg, Kind, Op, Sum, TermId, Terms};
use crate::base::IntSet;

impl Terms {
    /// The operands, integers or sets, all differ.
    pub fn all_different(&mut self, operands: &[TermId]) -> TermId {
        self.all_different_except(operands, &IntSet::empty())
    }

    /// The integer operands all differ, but for the values in `except`, which may repeat.
    pub fn all_different_except(&mut self, operands: &[TermId], except: &IntSet) -> TermId {
        let (mut conjuncts, mut open, mut taken) = (Children::new(), Children::new(), Vec::new());
        for (count, operand) in operands.iter().copied().sorted_unstable().dedup_with_count() {
            let of_set = self.kind(operand) == Kind::Set;
            if count > 1 {
                conjuncts.push(if of_set { TermId::FALSE } else { self.in_set(operand, except) });
            } else if let Some(value) = self.as_int(operand) {
                taken.push(value);
            } else {
                open.push(operand);
            }
        }
        // Constants leave the constraint, and forbid their values to the rest.
        let free = taken.into_iter().collect::<IntSet>().minus(except).complement();
        if free != IntSet::all() {
            conjuncts.extend(open.iter().map(|&operand| self.in_set(operand, &free)));
        }
        let excepted = |&operand: &TermId| !self.possible(operand).intersect(except).is_empty();
        conjuncts.push(match open[..] {
            [] | [_] => TermId::TRUE,
            _ if open.iter().all(|&operand| self.is_constant(operand)) => TermId::TRUE,
            _ if open.iter().any(excepted) => {
                let mut args: Args = open.iter().map(|&term| Arg { role: 0, term }).collect();
                args.push(Arg { role: 1, term: self.set(except) });
                self.intern(Op::AllDifferent, &mut args, Kind::Bool, (0, 1))
            }
            [a, b] => self.ne(a, b),
            [first, ..] if self.kind(first) == Kind::Set => self.distinct(&open),
            _ => self.distinct_up_to_sign_and_shift(&open),
        });
        self.and(&conjuncts)
    }

    fn distinct(&mut self, operands: &[TermId]) -> TermId {
        self.commutative(Op::AllDifferent, operands, Kind::Bool, (0, 1))
    }

    /// Negating or shifting all the operands changes nothing, so one sign and shift is chosen.
    fn distinct_up_to_sign_and_shift(&mut self, operands: &[TermId]) -> TermId {
        let sums: Vec<Sum> = operands.iter().map(|&operand| Sum::of(self, operand)).collect();
        let slope: i128 = sums.iter().flat_map(|sum| &sum.parts).map(|part| part.1).sum();
        let mut forms = Children::new();
        // With no slope, neither sign is the natural one, so both are kept.
        for negated in
            [false, true].into_iter().filter(|&negated| slope == 0 || negated == (slope < 0))
        {
            let signed = sums.iter().cloned().map(|sum| if negated { sum.negated() } else { sum });
            let shift = signed.clone().map(|sum| sum.constant).min().unwrap_or(0);
            let shifted: Children =
                signed.map(|sum| self.sum(Sum { constant: sum.constant - shift, ..sum })).collect();
            forms.push(if shifted.iter().all_unique() {
                self.distinct(&shifted)
            } else {
                TermId::FALSE
            });
        }
        self.and(&forms)
    }

    /// The number of distinct values among integer terms.
    pub fn nvalue(&mut self, operands: &[TermId]) -> TermId {
        let distinct: Children = operands.iter().copied().sorted_unstable().dedup().collect();
        let count = distinct.len() as i64;
        if count <= 1 || distinct.iter().all(|&operand| self.is_constant(operand)) {
            return self.int(count);
        }
        self.commutative(Op::NValue, &distinct, Kind::Int, (1, count))
    }

    /// Integer terms in lexicographic order. A list comes before its own extensions.
    pub fn lex_less_eq(&mut self, a: &[TermId], b: &[TermId]) -> TermId {
        if a.len() > b.len() {
            return self.lex_less(&a[..b.len()], b);
        }
        let (mut left, mut right) = (Children::new(), Children::new());
        for (&x, &y) in a.iter().zip(b).filter(|(x, y)| x != y) {
            left.push(x);
            right.push(y);
            if self.is_constant(x) && self.is_constant(y) {
                break;
            }
        }
        match (&left[..], &right[..]) {
            ([], _) => TermId::TRUE,
            (&[x], &[y]) => self.le(x, y),
            _ => {
                let lists = [self.list(&left), self.list(&right)];
                self.predicate(Op::LexLessEq, &lists)
            }
        }
    }

    pub fn lex_less(&mut self, a: &[TermId], b: &[TermId]) -> TermId {
        let opposite = self.lex_less_eq(b, a);
        self.not(opposite)
    }

    /// Among integers: `later` occurs only after `first` has. Among sets: a set that holds `later`
    /// without `first` comes only after one that holds `first` without `later`. The two differ.
    pub fn precede(&mut self, first: i64, later: i64, entries: &[TermId]) -> TermId {
        let open = |entry: &TermId| {
            [first, later].iter().any(|&value| self.possible(*entry).contains(value))
        };
        let entries: Children = entries.iter().copied().filter(open).collect();
        let children = [self.int(first), self.int(later), self.list(&entries)];
        let constraint = self.predicate(Op::Precede, &children);
        self.fold(constraint)
    }

    /// A function that only its name describes. Wrap arguments in a [`bag`](Terms::bag) where their
    /// order does not matter.
    pub fn named(&mut self, name: Ustr, kind: Kind, args: &[TermId]) -> TermId {
        let bounds = if kind == Kind::Bool { (0, 1) } else { UNBOUNDED };
        let call = self.positional(Op::Named(name, kind), args, kind, bounds);
        self.fold(call)
    }
}
