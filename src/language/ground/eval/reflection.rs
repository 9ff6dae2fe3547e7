//! `lb`, `ub`, `dom` and `is_fixed` of variables, where MiniZinc may know more than the declaration.
//!
//! MiniZinc flattens declarations before constraints, so within a declaration a variable that
//! nothing has constrained yet still has its declared domain. Anywhere else the answer is an
//! *unknown*: a pinned local variable that ranges over the answers MiniZinc could give. A symmetry
//! that holds all unknowns still is a symmetry whichever answers it gives.

use rustc_hash::{FxHashMap, FxHashSet};

use super::value::ValueType;
use super::{Base, Evaluator, Fault, Res, Value};
use crate::base::{FileId, IntSet};
use crate::language::model::Model;
use crate::language::syntax::ast::ItemKind;
use crate::language::term::{ABSENT, Kind, Op, TermId, Terms, VarId};

/// Terms that one proof may rebuild.
const PROOF_BUDGET: usize = 2_000;

#[derive(Clone, Debug)]
pub(super) enum Unknown {
    /// At most (if true) or at least (if false) each of these terms, in every solution.
    Bound(bool, Vec<TermId>),
    /// A set that holds each of these terms or all their members, in every solution.
    Domain(Vec<TermId>),
    Other,
}

pub(crate) struct Reflection {
    /// An included file's constraints are flattened before the model's declarations.
    declarations_come_first: bool,
    /// The parts of the constraints before `scanned`.
    constrained: FxHashSet<TermId>,
    scanned: usize,
    /// How often a variable was reflected on.
    pub(super) reads: usize,
    pub(super) unknowns: FxHashMap<TermId, Unknown>,
}

impl Reflection {
    pub(super) fn new(model: &Model) -> Reflection {
        let mut constraints =
            model.items().filter(|it| matches!(it.1.kind, ItemKind::Constraint(_)));
        Reflection {
            declarations_come_first: constraints.all(|it| it.1.span.file == FileId::MODEL),
            constrained: FxHashSet::default(),
            scanned: 0,
            reads: 0,
            unknowns: FxHashMap::default(),
        }
    }

    pub fn is_unknown(&self, term: TermId) -> bool {
        self.unknowns.contains_key(&term)
    }
}

impl Evaluator<'_> {
    /// Whether MiniZinc knows no more about these terms than their domains say.
    fn is_exact(&mut self, terms: &[TermId]) -> bool {
        if terms.iter().all(|&term| self.terms.is_constant(term)) {
            return true;
        }
        self.reflection.reads += 1;
        let is_first = self.item.conditions.is_empty() && self.item.axioms.is_empty();
        let is_plain = |&term: &TermId| match self.terms.op(term) {
            Op::Var(_) => self.terms.kind(term) != Kind::Float,
            _ => self.terms.is_constant(term),
        };
        if !(self.item.is_declaration && is_first && terms.iter().all(is_plain)) {
            return false;
        }
        self.entangle();
        let (state, constraints) = (&mut self.reflection, &self.posted.constraints);
        if !(state.declarations_come_first && self.left_out.is_empty()) {
            return false;
        }
        let mut pending: Vec<_> = constraints[state.scanned..].iter().map(|it| it.term).collect();
        state.scanned = constraints.len();
        while let Some(term) = pending.pop() {
            if state.constrained.insert(term) {
                pending.extend(self.terms.children(term));
            }
        }
        terms.iter().all(|term| self.terms.is_constant(*term) || !state.constrained.contains(term))
    }

    fn unknown(&mut self, value_type: ValueType, domain: &IntSet, meaning: Unknown) -> Value {
        let variable = self.terms.new_variable(value_type.base.kind(), domain);
        let term = self.terms.term_of(variable);
        self.reflection.unknowns.insert(term, meaning);
        self.item.has_unknowns = true;
        Value::Var(term, value_type.present().var())
    }

    /// The terms of the values that can occur, and all that they can be or hold.
    fn reach_of(&mut self, values: &[Value]) -> Res<(Vec<TermId>, IntSet)> {
        let (mut terms, mut ranges) = (Vec::new(), Vec::new());
        for value in values {
            let (whole, (occurs, present)) = (self.term(value)?, self.split(value));
            let is_declared = self.terms.as_variable(whole).is_some();
            if occurs != TermId::FALSE {
                let term = if is_declared { whole } else { self.term(&present)? };
                let mut possible = self.terms.possible(term);
                if value.value_type().optional {
                    possible = possible.minus(&IntSet::single(ABSENT));
                }
                ranges.extend_from_slice(possible.ranges());
                terms.push(term);
            }
        }
        self.spend(values.len())?;
        Ok((terms, IntSet::from_ranges(ranges)))
    }

    /// A bound on all the values: from below if `is_lower`.
    pub fn bound(&mut self, values: &[Value], is_lower: bool) -> Res<Value> {
        let value_type = ValueType::of_all(values);
        let (terms, possible) = self.reach_of(values)?;
        let exact = self.is_exact(&terms);
        match (
            value_type.base,
            if is_lower { IntSet::min(&possible) } else { IntSet::max(&possible) },
        ) {
            (Base::Set, _) if exact && !is_lower => Ok(Value::set(possible, value_type.tag)),
            (Base::Set, _) if exact => Ok(Value::set(IntSet::empty(), value_type.tag)),
            (Base::Set, _) if !is_lower => {
                Ok(self.unknown(value_type, &possible, Unknown::Domain(terms)))
            }
            (Base::Set | Base::Float, _) => Ok(self.unknown(value_type, &possible, Unknown::Other)),
            (_, None) => Err(self.undefined("there is no value to bound")),
            (_, Some(end)) if exact || possible.only().is_some() => {
                Ok(Value::member(end, value_type.tag))
            }
            _ => {
                let hull = IntSet::from_ranges(IntSet::min(&possible).zip(IntSet::max(&possible)));
                let meaning = if value_type.optional {
                    Unknown::Other
                } else {
                    Unknown::Bound(is_lower, terms)
                };
                Ok(self.unknown(value_type, &hull, meaning))
            }
        }
    }

    /// A set that holds all the values; a range if `as_range`.
    pub fn domain(&mut self, values: &[Value], as_range: bool) -> Res<Value> {
        let value_type = ValueType::of_all(values);
        if value_type.base > Base::Int {
            return Err(Fault::Mismatch);
        }
        let (terms, mut possible) = self.reach_of(values)?;
        if as_range {
            possible = IntSet::from_ranges(IntSet::min(&possible).zip(IntSet::max(&possible)));
        }
        if self.is_exact(&terms) {
            return Ok(Value::set(possible, value_type.tag));
        }
        if !possible.is_finite() {
            return Err(self.unsupported("the domain of an unbounded variable"));
        }
        let meaning = if value_type.optional { Unknown::Other } else { Unknown::Domain(terms) };
        Ok(self.unknown(ValueType::par(Base::Set, value_type.tag), &possible, meaning))
    }

    pub fn is_fixed(&mut self, value: &Value) -> Res<Value> {
        let mut terms = Vec::new();
        value.for_each_leaf(&mut |leaf| terms.extend(leaf.is_var().then(|| leaf.clone())));
        let terms = self.terms_of(&terms)?;
        if self.is_exact(&terms) {
            return Ok(Value::Bool(self.fixed(value).is_some()));
        }
        Ok(self.unknown_truth())
    }

    /// MiniZinc may have merged two variables by the time it is asked. A guard that asks then
    /// lapses, which loses nothing, so within symmetry breaking they are taken to stay apart.
    pub fn is_same(&mut self, a: &Value, b: &Value) -> Value {
        let (Value::Var(a, _), Value::Var(b, _), true) = (a, b, self.item.is_breaking) else {
            return self.unknown_truth();
        };
        self.reflection.reads += 1;
        Value::Bool(a == b)
    }

    pub fn unknown_truth(&mut self) -> Value {
        self.reflection.reads += 1;
        self.unknown(ValueType::BOOL, &IntSet::range(0, 1), Unknown::Other)
    }

    /// Where MiniZinc has fixed a variable, its value is the variable's in every solution.
    pub fn fix(&mut self, value: &Value) -> Value {
        self.fixed(value).unwrap_or_else(|| {
            self.item.has_unknowns = true;
            value.clone()
        })
    }

    /// `end <= term` if `is_lower`, or else `term <= end`.
    pub fn bounded_by(&mut self, term: TermId, end: TermId, is_lower: bool) -> TermId {
        let compare = |terms: &mut Terms, end| match terms.as_int(end) {
            Some(i64::MIN) => terms.boolean(is_lower),
            Some(i64::MAX) => terms.boolean(!is_lower),
            _ if is_lower => terms.le(end, term),
            _ => terms.le(term, end),
        };
        if let Some(Unknown::Bound(side, terms)) = self.reflection.unknowns.get(&end)
            && *side == is_lower
            && terms.contains(&term)
        {
            return TermId::TRUE;
        }
        let Some(tightest) = self.tightest(end, is_lower) else {
            return compare(&mut self.terms, end);
        };
        if compare(&mut self.terms, tightest) == TermId::TRUE {
            return TermId::TRUE;
        }
        let (condition, equation) = (compare(&mut self.terms, end), self.terms.eq(term, tightest));
        self.posted.implied.push((condition, equation));
        condition
    }

    /// What a linear term over unknown bounds is never above (`is_lower`) or below, in a solution.
    fn tightest(&mut self, end: TermId, is_lower: bool) -> Option<TermId> {
        let (parts, constant) = match self.terms.op(end) {
            Op::Linear(constant) => {
                (self.terms.args(end).iter().map(|it| (it.role, it.term)).collect(), constant)
            }
            _ => (vec![(1, end)], 0),
        };
        let witness = |(factor, term): (i64, TermId)| match self.reflection.unknowns.get(&term)? {
            Unknown::Bound(side, terms)
                if terms.len() == 1 && (*side == is_lower) == (factor > 0) =>
            {
                Some((factor, terms[0]))
            }
            _ => None,
        };
        let parts: Vec<_> = parts.into_iter().map(witness).collect::<Option<_>>()?;
        Some(self.terms.weighted_sum(parts, constant))
    }

    /// `guard` without its tests of unknown domains, where the element `term` would be `neutral`
    /// anyway for a value that no variable takes.
    pub fn needed_guard(&mut self, guard: TermId, term: TermId, neutral: TermId) -> TermId {
        if self.reflection.unknowns.is_empty() {
            return guard;
        }
        let mut tests = match self.terms.op(guard) {
            Op::And => self.terms.children(guard).collect(),
            _ => vec![guard],
        };
        tests.retain(|&test| self.value_without(test, term) != Some(neutral));
        self.terms.and(&tests)
    }

    /// The constant that `term` is in every solution where `test` of an unknown fails.
    fn value_without(&mut self, test: TermId, term: TermId) -> Option<TermId> {
        let (variables, excluded) = self.excluded_by(test)?;
        let parts = self.terms.subterms(term);
        self.steps += parts.len();
        if parts.len() > PROOF_BUDGET {
            return None;
        }
        let (mut scratch, mut copies) = (Terms::default(), FxHashMap::default());
        for part in parts {
            let copy = match self.terms.as_variable(part) {
                Some(variable) => {
                    let narrowed = variables.contains(&part).then_some(&excluded);
                    copy_variable(&self.terms, variable, narrowed, &mut scratch)?
                }
                None => scratch.rebuild(&self.terms, part, |child| copies[&child]),
            };
            copies.insert(part, copy);
        }
        Some(copies[&term]).filter(|&copy| copy <= TermId::TRUE && !scratch.overflowed())
    }

    /// The terms that an unknown describes, and the values that they cannot take if `test` fails.
    fn excluded_by(&self, test: TermId) -> Option<(Vec<TermId>, IntSet)> {
        let negated = self.terms.op(test) == Op::Not;
        let inner = if negated { self.terms.child(test, 0) } else { test };
        if self.terms.op(inner) != Op::In {
            return None;
        }
        let (element, set) = (self.terms.child(inner, 0), self.terms.child(inner, 1));
        if let (false, Some(Unknown::Domain(terms))) = (negated, self.reflection.unknowns.get(&set))
        {
            return Some((terms.clone(), IntSet::single(self.terms.as_int(element)?)));
        }
        let Unknown::Bound(is_lower, terms) = self.reflection.unknowns.get(&element)? else {
            return None;
        };
        let (possible, members) = (self.terms.possible(element), self.terms.as_set(set)?);
        let failing = if negated { possible.intersect(members) } else { possible.minus(members) };
        let excluded = match is_lower {
            true => IntSet::range(IntSet::min(&failing)?, i64::MAX),
            false => IntSet::range(i64::MIN, IntSet::max(&failing)?),
        };
        Some((terms.clone(), excluded.complement()))
    }
}

fn copy_variable(
    source: &Terms,
    variable: VarId,
    without: Option<&IntSet>,
    into: &mut Terms,
) -> Option<TermId> {
    let domain = source.domain(variable);
    let narrowed = without.map_or_else(|| domain.clone(), |excluded| domain.minus(excluded));
    if narrowed.is_empty() && source.kind_of(variable) != Kind::Set {
        return None;
    }
    let copy = into.new_variable(source.kind_of(variable), &narrowed);
    Some(into.use_of(copy))
}
