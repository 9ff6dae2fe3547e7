//! What each operator computes.

use std::rc::Rc;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::{Arg, Op, TermId, Terms, VarId, arithmetic, named};
use crate::base::IntSet;

/// The value of a term.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Datum {
    Int(i64),
    Set(IntSet),
    /// The entries of a list, an array or a bag.
    Many(Rc<[Datum]>),
}

impl Datum {
    pub fn int(&self) -> Option<i64> {
        if let Datum::Int(value) = self { Some(*value) } else { None }
    }

    pub fn set(&self) -> Option<&IntSet> {
        if let Datum::Set(members) = self { Some(members) } else { None }
    }

    pub fn many(&self) -> Option<&[Datum]> {
        if let Datum::Many(entries) = self { Some(entries) } else { None }
    }

    /// Whether this integer is `value`, or this set holds it.
    pub fn has(&self, value: i64) -> bool {
        self.int() == Some(value) || self.set().is_some_and(|members| members.contains(value))
    }
}

impl From<bool> for Datum {
    fn from(value: bool) -> Datum {
        Datum::Int(value.into())
    }
}

fn weighted(args: &[Arg], values: &[Datum], constant: i64) -> Option<i128> {
    args.iter().zip(values).try_fold(i128::from(constant), |sum, (arg, value)| {
        sum.checked_add(i128::from(arg.role) * i128::from(value.int()?))
    })
}

impl Terms {
    /// The value of `term`, given those of its children in order. `None` for a variable, a float,
    /// a function without a known meaning, or an overflow.
    pub fn apply(&self, term: TermId, values: &[Datum]) -> Option<Datum> {
        let args = self.args(term);
        let int = |position: usize| values[position].int();
        let set = |position: usize| values[position].set();
        let ints = || values.iter().filter_map(Datum::int);
        let sets = || values.iter().filter_map(Datum::set);
        Some(match self.op(term) {
            Op::Var(_) | Op::Float(_) => return None,
            Op::Int(value) => Datum::Int(value),
            Op::Set(members) => Datum::Set(self.members(members).clone()),

            Op::Not => (int(0)? == 0).into(),
            Op::And => ints().all(|value| value != 0).into(),
            Op::Or => ints().any(|value| value != 0).into(),
            Op::Xor => Datum::Int(ints().sum::<i64>() % 2),
            Op::Eq => (values[0] == values[1]).into(),
            Op::AtMost(bound) => (weighted(args, values, 0)? <= bound.into()).into(),
            Op::In => set(1)?.contains(int(0)?).into(),
            Op::Subset => set(0)?.is_subset(set(1)?).into(),

            Op::Linear(constant) => Datum::Int(weighted(args, values, constant)?.try_into().ok()?),
            Op::Product => {
                Datum::Int(args.iter().zip(ints()).try_fold(1_i64, |product, (arg, base)| {
                    product.checked_mul(arithmetic::power(base, arg.role)?)
                })?)
            }
            Op::Min => Datum::Int(ints().min()?),
            Op::Max => Datum::Int(ints().max()?),
            Op::Distance => Datum::Int(int(0)?.abs_diff(int(1)?).try_into().ok()?),
            Op::Div => Datum::Int(int(0)?.checked_div(int(1)?).unwrap_or(0)),
            Op::Mod => Datum::Int(int(0)?.checked_rem(int(1)?).unwrap_or(0)),
            Op::Pow => Datum::Int(arithmetic::power(int(0)?, int(1)?)?),
            Op::IfThenElse => values[if int(0)? != 0 { 1 } else { 2 }].clone(),
            Op::Element => {
                let axes = self.axes(args[0].term).iter().zip(ints());
                let position = axes.fold(0, |outer, (&(low, high), index)| {
                    outer * (high - low + 1) + (index.clamp(low, high) - low)
                });
                values[0].many()?[position as usize].clone()
            }

            Op::Card => Datum::Int(set(0)?.len().try_into().ok()?),
            Op::Union => Datum::Set(sets().fold(IntSet::empty(), |all, set| all.union(set))),
            Op::Intersect => Datum::Set(sets().fold(IntSet::all(), |all, set| all.intersect(set))),
            Op::SymDiff => Datum::Set(set(0)?.minus(set(1)?).union(&set(1)?.minus(set(0)?))),
            Op::Diff => Datum::Set(set(0)?.minus(set(1)?)),
            Op::SetOf => Datum::Set(ints().collect()),

            Op::AllDifferent => {
                let (operands, except) = values.split_at(args.partition_point(|arg| arg.role == 0));
                let counts = |operand: &&Datum| {
                    !operand
                        .int()
                        .zip(except.first())
                        .is_some_and(|(value, except)| except.has(value))
                };
                operands
                    .iter()
                    .filter(counts)
                    .sorted_unstable()
                    .tuple_windows()
                    .all(|(a, b)| a != b)
                    .into()
            }
            Op::NValue => Datum::Int(ints().sorted_unstable().dedup().count() as i64),
            Op::LexLessEq => (values[0] <= values[1]).into(),
            Op::Precede => {
                let (first, later) = (int(0)?, int(1)?);
                let decisive =
                    values[2].many()?.iter().find(|entry| entry.has(first) != entry.has(later));
                decisive.is_none_or(|entry| entry.has(first)).into()
            }
            Op::Named(name, _) => named::apply(&name, values)?,

            Op::List | Op::Array(_) => Datum::Many(values.into()),
            Op::Bag => {
                let repeated = |(arg, value): (&Arg, &Datum)| {
                    std::iter::repeat_n(value.clone(), arg.role as usize)
                };
                Datum::Many(args.iter().zip(values).flat_map(repeated).collect())
            }
        })
    }

    /// Each value of `variable`, the only one that `root` has, with the value of `root`. `None` if
    /// that is no integer.
    pub fn tabulate(&self, root: TermId, variable: VarId) -> Option<Vec<(i64, i64)>> {
        let parts = self.subterms(root);
        let slot = |term: TermId| parts.partition_point(|&it| it < term);
        // What does not depend on the variable, such as a table of costs, is computed once.
        let (mut values, mut varying) = (Vec::<Option<Datum>>::new(), Vec::new());
        for (at, &term) in parts.iter().enumerate() {
            let slots = self.children(term).map(slot).collect_vec();
            let operands: Option<Vec<Datum>> = slots.iter().map(|&it| values[it].clone()).collect();
            values.push(match operands.filter(|_| self.as_variable(term).is_none()) {
                Some(operands) => Some(self.apply(term, &operands)?),
                None => {
                    varying.push((at, slots));
                    None
                }
            });
        }
        let mut operands = Vec::new();
        let entry = |value: i64| {
            for (at, slots) in &varying {
                operands.clear();
                operands.extend(slots.iter().filter_map(|&it| values[it].clone()));
                let is_variable = slots.is_empty();
                values[*at] = Some(if is_variable {
                    Datum::Int(value)
                } else {
                    self.apply(parts[*at], &operands)?
                });
            }
            Some((value, values.last()?.as_ref()?.int()?))
        };
        self.domain(variable).iter().map(entry).collect()
    }

    /// The constant that `term` is, if it has a meaning and mentions no variable; or else `term`.
    pub(super) fn fold(&mut self, term: TermId) -> TermId {
        if !self.is_closed(term) {
            return term;
        }
        match Valuation::new(self, |_| None).value(term) {
            Some(Datum::Int(value)) => self.int(value),
            Some(Datum::Set(members)) => self.set(&members),
            _ => term,
        }
    }

    fn is_closed(&self, term: TermId) -> bool {
        self.children(term).all(|child| {
            self.is_constant(child)
                || (self.kind(child) == super::Kind::Collection && self.is_closed(child))
        })
    }
}

/// The values of terms under one assignment, each computed once.
pub(crate) struct Valuation<'a, F> {
    terms: &'a Terms,
    assigned: F,
    known: FxHashMap<TermId, Datum>,
}

impl<'a, F: Fn(VarId) -> Option<Datum>> Valuation<'a, F> {
    pub fn new(terms: &'a Terms, assigned: F) -> Self {
        Valuation { terms, assigned, known: FxHashMap::default() }
    }

    /// `None` when a variable has no value, or some part has no [meaning](Terms::apply).
    pub fn value(&mut self, root: TermId) -> Option<Datum> {
        let mut pending = vec![root];
        while let Some(&term) = pending.last() {
            if self.known.contains_key(&term) {
                pending.pop();
                continue;
            }
            let waiting = pending.len();
            pending
                .extend(self.terms.children(term).filter(|child| !self.known.contains_key(child)));
            if pending.len() == waiting {
                let values: Vec<Datum> =
                    self.terms.children(term).map(|child| self.known[&child].clone()).collect();
                let value = match self.terms.op(term) {
                    Op::Var(variable) => (self.assigned)(variable),
                    _ => self.terms.apply(term, &values),
                };
                self.known.insert(term, value?);
            }
        }
        self.known.get(&root).cloned()
    }
}
