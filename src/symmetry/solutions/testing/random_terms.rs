//! Random ground models that use every operator.

use fastrand::Rng;
use itertools::Itertools;

use super::model_of;
use crate::base::IntSet;
use crate::language::ground::GroundModel;
use crate::language::term::{ABSENT, Kind, TermId, Terms};

const DOMAINS: [(Kind, &[i64]); 9] = [
    (Kind::Int, &[1, 2, 3]),
    (Kind::Int, &[1, 2, 3]),
    (Kind::Int, &[-2, 0, 1, 3]),
    (Kind::Int, &[-150, 0, 2, 160]),
    (Kind::Int, &[ABSENT, 1, 2]),
    (Kind::Int, &[2]),
    (Kind::Bool, &[0, 1]),
    (Kind::Set, &[1, 2]),
    (Kind::Set, &[0, 2]),
];

/// Three or four variables, of which some may be local, fixed, optional or sets.
pub(crate) fn random_ground_model(seed: u64) -> GroundModel {
    let mut builder = Builder { terms: Terms::default(), random: Rng::with_seed(seed) };
    let count = builder.random.usize(3..5);
    for _ in 0..count {
        let (kind, domain) = DOMAINS[builder.random.usize(..DOMAINS.len())];
        builder.terms.new_variable(kind, &domain.iter().copied().collect());
    }
    let constraints = (0..builder.random.u8(1..3)).map(|_| builder.boolean(2)).collect_vec();
    let objective = builder.random.bool().then(|| (builder.int(2), builder.random.bool()));
    let locals = builder.random.usize(..6).saturating_sub(3);
    model_of(builder.terms, count - locals, &constraints, objective)
}

struct Builder {
    terms: Terms,
    random: Rng,
}

impl Builder {
    fn variable(&mut self, sets: bool) -> Option<TermId> {
        let fits = |&variable: &_| (self.terms.kind_of(variable) == Kind::Set) == sets;
        let variable = self.random.choice(self.terms.variables().filter(fits).collect_vec())?;
        Some(self.terms.use_of(variable))
    }

    fn constant_set(&mut self) -> IntSet {
        (-1..4).filter(|_| self.random.bool()).collect()
    }

    fn leaf(&mut self) -> TermId {
        let constant = self.terms.int(self.random.i64(-1..4));
        match self.variable(false).filter(|_| self.random.u8(..6) > 0) {
            Some(optional) if self.terms.bounds(optional).0 == ABSENT => {
                let absent = self.terms.in_set(optional, &IntSet::single(ABSENT));
                self.terms.if_then_else(absent, constant, optional)
            }
            other => other.unwrap_or(constant),
        }
    }

    fn int(&mut self, depth: u32) -> TermId {
        if depth == 0 || self.random.u8(..3) == 0 {
            return self.leaf();
        }
        let [a, b, c] = [(); 3].map(|()| self.int(depth - 1));
        let (test, set) = (self.boolean(depth - 1), self.set(depth - 1));
        let (k, terms) = (self.random.i64(-3..4), &mut self.terms);
        match self.random.u8(..14) {
            0 => terms.weighted_sum([(k, a), (1, b), (2, test)], k),
            1 => terms.weighted_sum([(k.signum(), a)], k),
            2 => terms.product(&[a, b]),
            3 => terms.product(&[a, a, test]),
            4 => terms.min(&[a, b, c]),
            5 => terms.max(&[a, b]),
            6 => {
                let difference = terms.weighted_sum([(1, a), (-1, b)], 0);
                terms.abs(difference)
            }
            7 => terms.div(a, b),
            8 => terms.modulo(a, b),
            9 => terms.if_then_else(test, a, b),
            10 => terms.nvalue(&[a, b, c]),
            11 => terms.card(set),
            12 => {
                let array = terms.array(&[(1, 3)], &[b, c, TermId::TRUE]);
                terms.element(array, &[a])
            }
            _ => {
                let array = terms.array(&[(0, 1), (1, 2)], &[a, b, c, TermId::TRUE]);
                terms.element(array, &[test, a])
            }
        }
    }

    fn set(&mut self, depth: u32) -> TermId {
        if depth == 0 || self.random.bool() {
            let members = self.constant_set();
            let variable = self.variable(true).filter(|_| self.random.u8(..4) > 0);
            return variable.unwrap_or_else(|| self.terms.set(&members));
        }
        let [a, b] = [(); 2].map(|()| self.set(depth - 1));
        let (x, test) = (self.leaf(), self.boolean(0));
        let terms = &mut self.terms;
        match self.random.u8(..7) {
            0 => terms.union(&[a, b]),
            1 => terms.intersect(&[a, b]),
            2 => terms.diff(a, b),
            3 => terms.symdiff(a, b),
            4 => terms.if_then_else(test, a, b),
            5 if terms.bounds(x).0 != ABSENT => terms.set_of(&[x, test]),
            _ => {
                let array = terms.array(&[(1, 2)], &[a, b]);
                terms.element(array, &[x])
            }
        }
    }

    fn boolean(&mut self, depth: u32) -> TermId {
        let test = match self.random.u8(..8) {
            _ if depth == 0 => {
                let (x, members) = (self.leaf(), self.constant_set());
                self.terms.in_set(x, &members)
            }
            0 | 1 => self.connective(depth),
            2 | 3 => self.over_sets(depth),
            _ => self.over_integers(depth),
        };
        if self.random.u8(..3) == 0 { self.terms.not(test) } else { test }
    }

    fn connective(&mut self, depth: u32) -> TermId {
        let operands = [(); 3].map(|()| self.boolean(depth - 1));
        [Terms::and, Terms::or, Terms::xor][self.random.usize(..3)](&mut self.terms, &operands)
    }

    fn over_sets(&mut self, depth: u32) -> TermId {
        let [a, b, c] = [(); 3].map(|()| self.set(depth - 1));
        let (x, terms) = (self.leaf(), &mut self.terms);
        match self.random.u8(..6) {
            0 => terms.member(x, a),
            1 => terms.subset(a, b),
            2 => terms.ne(a, b),
            3 => terms.all_different(&[a, b, c]),
            4 => terms.precede(1, 2, &[a, b, c]),
            _ => terms.named("set_le".into(), Kind::Bool, &[a, b]),
        }
    }

    fn over_integers(&mut self, depth: u32) -> TermId {
        let [a, b, c] = [(); 3].map(|()| self.int(depth - 1));
        let (members, terms) = (self.constant_set(), &mut self.terms);
        match self.random.u8(..8) {
            0 => terms.eq(a, b),
            1 => terms.ne(a, b),
            2 => terms.le(a, b),
            3 => terms.in_set(a, &members),
            4 => terms.all_different(&[a, b, c]),
            5 => terms.all_different_except(&[a, b, c], &members),
            6 => terms.lex_less_eq(&[a, b], &[c, a]),
            _ => terms.precede(2, 1, &[a, b, c]),
        }
    }
}
