//! Comparisons. Each becomes "this sum, with one sign and scale, is in this set".

use num_integer::Integer;

use super::store::Args;
use super::{Arg, Kind, Op, Sum, TermId, Terms};
use crate::base::IntSet;

/// The `x` for which `scale * x + shift` is in `set`.
fn preimage(set: &IntSet, scale: i64, shift: i64) -> IntSet {
    let (sign, step) = (i128::from(scale.signum()), i128::from(scale).abs());
    let clamp = |value: i128| value.clamp(i64::MIN.into(), i64::MAX.into()) as i64;
    let moved = |end: i64| match end {
        i64::MIN | i64::MAX => sign * i128::from(end.signum()) * i128::MAX,
        _ => sign * (i128::from(end) - i128::from(shift)),
    };
    IntSet::from_ranges(set.ranges().iter().map(|&(low, high)| {
        let (low, high) =
            if scale > 0 { (moved(low), moved(high)) } else { (moved(high), moved(low)) };
        if step == 1 {
            return (clamp(low), clamp(high));
        }
        (clamp(Integer::div_ceil(&low, &step)), clamp(Integer::div_floor(&high, &step)))
    }))
}

fn negate(args: &[Arg]) -> Args {
    args.iter().map(|arg| Arg { role: -arg.role, term: arg.term }).collect()
}

impl Terms {
    /// `a = b`, for two integers (Booleans included), two sets or two floats.
    pub fn eq(&mut self, a: TermId, b: TermId) -> TermId {
        if a == b || (self.is_constant(a) && self.is_constant(b)) {
            return self.boolean(a == b);
        }
        match (self.kind(a), self.kind(b)) {
            (Kind::Bool, Kind::Bool) => self.iff(a, b),
            (Kind::Int, Kind::Bool | Kind::Int)
                if let (Op::Var(_), Op::Int(value)) = (self.op(a), self.op(b)) =>
            {
                self.atom_in(a, &IntSet::single(value))
            }
            (Kind::Bool | Kind::Int, Kind::Bool | Kind::Int) => {
                self.sum_in(Sum::difference(self, a, b), &IntSet::single(0))
            }
            _ => self.commutative(Op::Eq, &[a, b], Kind::Bool, (0, 1)),
        }
    }

    pub fn ne(&mut self, a: TermId, b: TermId) -> TermId {
        let equal = self.eq(a, b);
        self.not(equal)
    }

    /// `a <= b`, for two integers.
    pub fn le(&mut self, a: TermId, b: TermId) -> TermId {
        self.at_most(Sum::difference(self, a, b), 0)
    }

    /// `a < b`, for two integers.
    pub fn lt(&mut self, a: TermId, b: TermId) -> TermId {
        self.at_most(Sum::difference(self, a, b), -1)
    }

    pub(super) fn at_most(&mut self, sum: Sum, bound: i128) -> TermId {
        let bound = self.narrow(bound);
        self.sum_in(sum, &IntSet::range(i64::MIN, bound))
    }

    /// An integer term is in a constant set.
    pub fn in_set(&mut self, term: TermId, set: &IntSet) -> TermId {
        match self.op(term) {
            Op::Var(_) => self.atom_in(term, set),
            _ => self.sum_in(Sum::of(self, term), set),
        }
    }

    fn sum_in(&mut self, sum: Sum, set: &IntSet) -> TermId {
        let (mut args, constant) = self.collect(sum);
        let divisor = args.iter().fold(0, |divisor, arg| arg.role.gcd(&divisor));
        if divisor == 0 {
            return self.boolean(set.contains(constant));
        }
        let scale = if args.iter().all(|arg| arg.role < 0) { -divisor } else { divisor };
        args.iter_mut().for_each(|arg| arg.role /= scale);
        let set = preimage(set, scale, constant);
        match args[..] {
            [only] => self.atom_in(only.term, &set),
            _ => self.linear_in(args, &set),
        }
    }

    /// Names the smaller of the set and its complement, so that `x != 3` stays small.
    pub(super) fn atom_in(&mut self, term: TermId, set: &IntSet) -> TermId {
        let possible = self.possible(term);
        // `x = 3` is the commonest test by far, and needs no arithmetic on sets.
        if possible.len() > 2 && set.only().is_some_and(|value| possible.contains(value)) {
            let set = self.set(set);
            return self.predicate(Op::In, &[term, set]);
        }
        let (inside, outside) = (possible.intersect(set), possible.minus(set));
        if inside.is_empty() || outside.is_empty() {
            return self.boolean(outside.is_empty());
        }
        if self.kind(term) == Kind::Bool {
            return if inside.contains(1) { term } else { self.not(term) };
        }
        let negated = outside.len() < inside.len();
        let set = self.set(if negated { &outside } else { &inside });
        let test = self.predicate(Op::In, &[term, set]);
        if negated { self.predicate(Op::Not, &[test]) } else { test }
    }

    fn linear_in(&mut self, mut args: Args, set: &IntSet) -> TermId {
        let (low, high) = self.linear_bounds(&args, 0);
        let possible = IntSet::range(low, high);
        let (inside, outside) = (possible.intersect(set), possible.minus(set));
        let mixed = args.iter().any(|arg| arg.role < 0);
        match (inside.ranges(), outside.ranges()) {
            ([], _) | (_, []) => self.boolean(outside.is_empty()),
            (&[(from, to)], _) if from == low => self.inequality(&mut args, to),
            (&[(from, to)], _) if to == high => self.inequality(&mut negate(&args), -from),
            (&[(from, to)], _) if from < to => {
                let ends =
                    [self.inequality(&mut negate(&args), -from), self.inequality(&mut args, to)];
                self.and(&ends)
            }
            (&[(value, _)], _) if mixed => match self.sides(&args, -value) {
                [a, b] if [self.kind(a), self.kind(b)] == [Kind::Bool; 2] => self.iff(a, b),
                sides => self.commutative(Op::Eq, &sides, Kind::Bool, (0, 1)),
            },
            ([_, _], [_]) => {
                let opposite = self.linear_in(args, &outside);
                self.not(opposite)
            }
            _ if mixed => {
                // Neither sign is the natural one, so both are kept.
                let (opposite, sum) =
                    (self.linear(&mut negate(&args), 0), self.linear(&mut args, 0));
                let both = [self.atom_in(sum, set), self.atom_in(opposite, &preimage(set, -1, 0))];
                self.and(&both)
            }
            _ => {
                let sum = self.linear(&mut args, 0);
                self.atom_in(sum, set)
            }
        }
    }

    fn inequality(&mut self, args: &mut [Arg], bound: i64) -> TermId {
        self.intern(Op::AtMost(bound), args, Kind::Bool, (0, 1))
    }
}
