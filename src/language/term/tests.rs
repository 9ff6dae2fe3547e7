//! Random expressions are built twice, as terms and as plain tables of values, and compared.

use fastrand::Rng;
use itertools::Itertools;

use super::*;
use crate::base::IntSet;

const DOMAINS: [&[i64]; 4] = [&[-2, 0, 1, 3], &[-2, 0, 1, 3], &[1, 2, 3], &[0, 1]];

/// A term, and its value under each assignment by ordinary arithmetic.
type Pair = (TermId, Vec<i64>);

struct Builder {
    terms: Terms,
    random: Rng,
    assignments: Vec<Vec<i64>>,
    /// The variable that stands for each of [`DOMAINS`].
    variables: [VarId; 4],
}

impl Builder {
    fn new(seed: u64, order: [usize; 4]) -> Builder {
        let (mut terms, mut variables) = (Terms::default(), [VarId(0); 4]);
        for at in order {
            let kind = if at == 3 { Kind::Bool } else { Kind::Int };
            variables[at] = terms.new_variable(kind, &DOMAINS[at].iter().copied().collect());
        }
        let assignments =
            DOMAINS.iter().map(|domain| domain.iter().copied()).multi_cartesian_product().collect();
        Builder { terms, random: Rng::with_seed(seed), assignments, variables }
    }

    fn combine(
        &mut self,
        operands: &[Pair],
        build: impl Fn(&mut Terms, &[TermId]) -> TermId,
        value: impl Fn(&[i64]) -> i64,
    ) -> Pair {
        let term = build(&mut self.terms, &operands.iter().map(|operand| operand.0).collect_vec());
        let row = |at: usize| operands.iter().map(|operand| operand.1[at]).collect_vec();
        (term, (0..self.assignments.len()).map(|at| value(&row(at))).collect())
    }

    fn variable(&mut self, at: usize) -> Pair {
        (
            self.terms.term_of(self.variables[at]),
            self.assignments.iter().map(|row| row[at]).collect(),
        )
    }

    fn int(&mut self, depth: u32) -> Pair {
        let k = self.random.i64(-3..4);
        if depth == 0 || self.random.u8(..4) == 0 {
            let at = self.random.usize(..5);
            return if at < 4 {
                self.variable(at)
            } else {
                self.combine(&[], |t, _| t.int(k), |_| k)
            };
        }
        let x = [self.int(depth - 1), self.int(depth - 1), self.boolean(depth - 1)];
        match self.random.u8(..12) {
            0 | 1 => self.combine(
                &x,
                |t, a| t.weighted_sum([(k, a[0]), (1, a[1])], k),
                |v| k * v[0] + v[1] + k,
            ),
            2 => self.combine(
                &x,
                |t, a| t.weighted_sum([(1, a[0]), (-1, a[1]), (2, a[2])], 0),
                |v| v[0] - v[1] + 2 * v[2],
            ),
            3 => self.combine(&x[k.unsigned_abs() as usize % 2..], Terms::product, |v| {
                v.iter().product()
            }),
            4 if k > 0 => {
                self.combine(&x, |t, a| t.product(&[a[0], a[1], a[0]]), |v| v[0] * v[1] * v[0])
            }
            4 => self.combine(&x, Terms::min, |v| v[0].min(v[1]).min(v[2])),
            5 => self.combine(&x, |t, a| t.max(&a[..2]), |v| v[0].max(v[1])),
            6 => self.combine(&x, |t, a| t.abs(a[0]), |v| v[0].abs()),
            7 => {
                self.combine(&x, |t, a| t.div(a[0], a[1]), |v| v[0].checked_div(v[1]).unwrap_or(0))
            }
            8 => self.combine(
                &x,
                |t, a| t.modulo(a[0], a[1]),
                |v| v[0].checked_rem(v[1]).unwrap_or(0),
            ),
            9 => self.combine(
                &x,
                |t, a| t.if_then_else(a[2], a[0], a[1]),
                |v| if v[2] == 1 { v[0] } else { v[1] },
            ),
            10 => self.combine(&x, Terms::nvalue, |v| v.iter().unique().count() as i64),
            _ => {
                let build = |t: &mut Terms, a: &[TermId]| {
                    let array = t.array(&[(0, 1), (1, 2)], &[a[0], a[1], a[2], TermId::TRUE]);
                    t.element(array, &[a[2], a[0]])
                };
                self.combine(&x, build, |v| {
                    [v[0], v[1], v[2], 1][(2 * v[2] + v[0].clamp(1, 2) - 1) as usize]
                })
            }
        }
    }

    fn boolean(&mut self, depth: u32) -> Pair {
        if depth == 0 {
            return self.variable(3);
        }
        if self.random.u8(..3) == 0 {
            let x = [self.boolean(depth - 1), self.boolean(depth - 1)];
            return match self.random.u8(..5) {
                0 => self.combine(&x, Terms::and, |v| v[0] & v[1]),
                1 => self.combine(&x, |t, a| t.implies(a[0], a[1]), |v| (1 - v[0]) | v[1]),
                2 => self.combine(&x, Terms::xor, |v| v[0] ^ v[1]),
                _ => self.combine(&x, |t, a| t.not(a[0]), |v| 1 - v[0]),
            };
        }
        let x = [(); 4].map(|()| self.int(depth - 1));
        let set: IntSet = (-4..5).filter(|_| self.random.bool()).collect();
        match self.random.u8(..9) {
            0 => self.combine(&x, |t, a| t.eq(a[0], a[1]), |v| (v[0] == v[1]).into()),
            1 => self.combine(&x, |t, a| t.ne(a[0], a[1]), |v| (v[0] != v[1]).into()),
            2 => self.combine(&x, |t, a| t.lt(a[0], a[1]), |v| (v[0] < v[1]).into()),
            3 => self.combine(&x, |t, a| t.in_set(a[0], &set), |v| set.contains(v[0]).into()),
            4 => self.combine(&x[1..], Terms::all_different, |v| v.iter().all_unique().into()),
            5 => self.combine(
                &x,
                |t, a| t.all_different_except(a, &set),
                |v| v.iter().filter(|&&v| !set.contains(v)).all_unique().into(),
            ),
            6 => {
                self.combine(&x, |t, a| t.lex_less(&a[..2], &a[2..]), |v| (v[..2] < v[2..]).into())
            }
            7 => self.combine(
                &x,
                |t, a| t.precede(1, 3, a),
                |v| (v.iter().find(|v| [1, 3].contains(v)) != Some(&3)).into(),
            ),
            _ => {
                let build = |t: &mut Terms, a: &[TermId]| {
                    let (left, right, constant) =
                        (t.set_of(&a[..2]), t.set_of(&a[2..3]), t.set(&set));
                    let right = t.union(&[right, constant]);
                    let common = t.intersect(&[left, right]);
                    t.member(a[3], common)
                };
                self.combine(&x, build, |v| {
                    (v[..2].contains(&v[3]) && (v[2] == v[3] || set.contains(v[3]))).into()
                })
            }
        }
    }
}

#[test]
fn normal_forms_keep_the_meaning_and_stay_within_their_bounds() {
    for seed in 0..600 {
        let mut builder = Builder::new(seed, [0, 1, 2, 3]);
        let (term, expected) = if seed % 2 == 0 { builder.boolean(3) } else { builder.int(3) };
        let (low, high) = builder.terms.bounds(term);
        for (row, value) in builder.assignments.iter().zip(expected) {
            let mut valuation =
                Valuation::new(&builder.terms, |variable| Some(Datum::Int(row[variable.index()])));
            assert_eq!(valuation.value(term), Some(Datum::Int(value)), "seed {seed}");
            assert!(low <= value && value <= high, "seed {seed}");
        }
    }
}

#[test]
fn normal_forms_do_not_depend_on_the_numbering_of_variables() {
    for seed in 0..300 {
        let mut both = Builder::new(0, [0, 1, 2, 3]).terms;
        let [a, b] = [[0, 1, 2, 3], [3, 2, 1, 0]].map(|order| {
            let mut builder = Builder::new(seed, order);
            let term = builder.boolean(3).0;
            let image = |terms: &mut Terms, variable: VarId| {
                terms.term_of(VarId(order[variable.index()] as u32))
            };
            both.import(&builder.terms, [term], image, &crate::base::Stop::never()).unwrap()
                [term.index()]
        });
        assert_eq!(a, b, "seed {seed}");
    }
}

#[test]
fn spellings_of_one_comparison_meet() {
    let mut t = Terms::default();
    let [x, y] =
        [(); 2].map(|()| t.new_variable(Kind::Int, &IntSet::range(0, 9))).map(|v| t.term_of(v));
    let (three, six) = (t.int(3), t.int(-6));
    let (forward, backward) =
        (t.weighted_sum([(1, x), (-1, y)], 0), t.weighted_sum([(2, y), (-2, x)], 0));
    assert_eq!(t.eq(forward, three), t.eq(six, backward));
    let reversed = t.weighted_sum([(-1, forward)], 0);
    assert_eq!(t.abs(forward), t.abs(reversed));
    assert_eq!(t.product(&[forward, forward]), t.product(&[reversed, reversed]));
    let less = t.lt(x, y);
    assert_eq!(t.not(less), t.le(y, x));
    assert_ne!(t.eq(forward, three), t.eq(reversed, three));
}
