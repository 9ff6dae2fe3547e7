//! Ranges, membership and the operators on sets.

use std::sync::Arc;

use itertools::Itertools;

use super::value::ValueType;
use super::{Base, Evaluator, Extent, Fault, Res, Tag, Value};
use crate::base::{IntSet, Span};
use crate::language::syntax::ast::{BinaryOp, Expr, Range};
use crate::language::term::{Kind, TermId};

pub(super) fn float_set(ranges: impl IntoIterator<Item = (f64, f64)>) -> Value {
    let sorted = ranges.into_iter().filter(|r| r.0 <= r.1).sorted_by(|a, b| a.0.total_cmp(&b.0));
    let merged =
        sorted.coalesce(|a, b| if b.0 <= a.1 { Ok((a.0, a.1.max(b.1))) } else { Err((a, b)) });
    Value::FloatSet(Arc::new(merged.collect()))
}

impl<'m> Evaluator<'m> {
    /// An end that is left out is that of `within`, or else of the other end's type.
    pub fn range(&mut self, range: &'m Range, within: Option<Extent>, span: Span) -> Res<Value> {
        let mut end = |end: &'m Option<Expr>| end.as_ref().map(|end| self.eval(end)).transpose();
        let (low, high) = (end(&range.low)?, end(&range.high)?);
        self.at = span;
        match (low, high) {
            (Some(low), Some(high)) if self.callee(range).is_some() => {
                self.operator(range, range.symbol(), &[low.clone(), high.clone()], |this| {
                    this.builtin_range(range, within, Some(low), Some(high))
                })
            }
            (low, high) => self.builtin_range(range, within, low, high),
        }
    }

    fn builtin_range(
        &mut self,
        range: &Range,
        within: Option<Extent>,
        low: Option<Value>,
        high: Option<Value>,
    ) -> Res<Value> {
        let mut tag = ValueType::of_all(low.iter().chain(&high)).tag;
        let (least, most) = match within {
            Some(extent) => {
                tag = extent.tag;
                (extent.low, extent.high())
            }
            None => self.bounds_of_type(tag),
        };
        let mut inner = |end: Value, excluded: bool, op| match excluded {
            true => self.arithmetic(op, &end, &Value::int(1)),
            false => Ok(end),
        };
        let low = inner(low.unwrap_or(Value::int(least)), range.excludes_low, BinaryOp::Add)?;
        let high =
            inner(high.unwrap_or(Value::int(most)), range.excludes_high, BinaryOp::Subtract)?;
        self.between(&low, &high, tag)
    }

    pub fn between(&mut self, low: &Value, high: &Value, tag: Tag) -> Res<Value> {
        if let (Some(low), Some(high)) = (low.as_int(), high.as_int()) {
            return Ok(Value::set(IntSet::range(low, high), tag));
        }
        if let (Some(low), Some(high)) = (low.as_float(), high.as_float()) {
            return Ok(float_set([(low, high)]));
        }
        let value_type = low.value_type().join(high.value_type());
        match value_type.base {
            _ if value_type.optional => Err(Fault::Mismatch),
            Base::Float => Ok(Value::Interval(self.float_term(low)?, self.float_term(high)?, tag)),
            Base::Bool | Base::Int => Ok(Value::Interval(self.term(low)?, self.term(high)?, tag)),
            _ => Err(Fault::Mismatch),
        }
    }

    /// The members that a set of integers can have.
    pub fn possible_members(&self, set: &Value) -> Res<IntSet> {
        match *set {
            Value::Set(ref members, _) => Ok(IntSet::clone(members)),
            Value::Interval(low, high, _) if self.terms.kind(low) != Kind::Float => {
                Ok(IntSet::range(self.terms.bounds(low).0, self.terms.bounds(high).1))
            }
            Value::Var(term, value_type) if value_type.base == Base::Set => {
                Ok(self.terms.possible(term))
            }
            _ => Err(Fault::Mismatch),
        }
    }

    pub fn interval_term(&mut self, low: TermId, high: TermId) -> Res<TermId> {
        let interval = Value::Interval(low, high, Tag::INT);
        let possible = self.possible_members(&interval)?;
        if !possible.is_finite() {
            return Err(self.unsupported("a range between unbounded variables"));
        }
        self.reserve(possible.len().try_into().unwrap_or(usize::MAX))?;
        let mut members = Vec::new();
        for member in possible.iter().map(Value::int) {
            members.push((self.contains(&interval, &member)?, member));
        }
        let set = self.set_where(&members)?;
        self.term(&set)
    }

    /// The variable set of those members whose condition holds.
    pub fn set_where(&mut self, members: &[(TermId, Value)]) -> Res<Value> {
        let (mut certain, mut parts) = (Vec::new(), Vec::new());
        let empty = self.terms.set(&IntSet::empty());
        for (condition, member) in members {
            self.spend(1)?;
            let (occurs, member) = self.split(member);
            if member.value_type().base > Base::Int {
                return Err(Fault::Mismatch);
            }
            let member = self.term(&member)?;
            match self.terms.and(&[*condition, occurs]) {
                TermId::TRUE => certain.push(member),
                condition => {
                    let single = self.terms.set_of(&[member]);
                    parts.push(self.terms.if_then_else(condition, single, empty));
                }
            }
        }
        parts.push(self.terms.set_of(&certain));
        let tag = ValueType::of_all(members.iter().map(|member| &member.1)).tag;
        Ok(Value::Var(self.terms.union(&parts), ValueType::par(Base::Set, tag).var()))
    }

    pub fn set_of(&mut self, members: &[Value]) -> Res<Value> {
        let value_type = ValueType::of_all(members);
        match value_type.base {
            _ if value_type.is_var => {
                self.set_where(&members.iter().map(|it| (TermId::TRUE, it.clone())).collect_vec())
            }
            Base::Float => {
                Ok(float_set(members.iter().filter_map(Value::as_float).map(|x| (x, x))))
            }
            Base::Set | Base::Other => Err(Fault::Mismatch),
            _ => Ok(Value::set(members.iter().filter_map(Value::as_int).collect(), value_type.tag)),
        }
    }

    /// `element in set`, where `set` may also be an array.
    pub fn contains(&mut self, set: &Value, element: &Value) -> Res<TermId> {
        if let Value::Array(array) = set {
            self.spend(array.cells.len())?;
            let each: Res<Vec<_>> = array.cells.iter().map(|it| self.equal(it, element)).collect();
            return Ok(self.terms.or(&each?));
        }
        let value_type = element.value_type();
        if value_type.optional {
            let (occurs, present) = self.split(element);
            let inside = self.contains(set, &present)?;
            return Ok(self.terms.and(&[occurs, inside]));
        }
        match (set, element.as_int()) {
            (Value::Set(members, _), Some(value)) => {
                Ok(self.terms.boolean(members.contains(value)))
            }
            _ if value_type.base > Base::Float => Err(Fault::Mismatch),
            (&Value::Interval(low, high, _), _) => self.within(element, low, high),
            _ if value_type.base == Base::Float || matches!(set, Value::FloatSet(_)) => {
                let (element, mut each) = (self.float_term(element)?, Vec::new());
                for (low, high) in float_ranges(set)? {
                    let (low, high) = (self.terms.float(low), self.terms.float(high));
                    let ends = [self.float_le(low, element), self.float_le(element, high)];
                    each.push(self.terms.and(&ends));
                }
                Ok(self.terms.or(&each))
            }
            (Value::Set(members, _), None) => {
                let element = self.term(element)?;
                Ok(self.terms.in_set(element, members))
            }
            (&Value::Var(set, own), _) if own.base == Base::Set => {
                let element = self.term(element)?;
                Ok(self.terms.member(element, set))
            }
            _ => Err(Fault::Mismatch),
        }
    }

    fn within(&mut self, element: &Value, low: TermId, high: TermId) -> Res<TermId> {
        let ends = match (self.terms.kind(low), element.value_type().base) {
            (Kind::Float, _) => {
                let element = self.float_term(element)?;
                [self.float_le(low, element), self.float_le(element, high)]
            }
            (_, Base::Float) => {
                let [low, high] = [low, high].map(|end| Value::Var(end, ValueType::INT.var()));
                [self.less(&low, element, false)?, self.less(element, &high, false)?]
            }
            _ => {
                let element = self.term(element)?;
                [self.bounded_by(element, low, true), self.bounded_by(element, high, false)]
            }
        };
        Ok(self.terms.and(&ends))
    }

    pub fn subset(&mut self, inner: &Value, outer: &Value) -> Res<TermId> {
        match (inner, outer) {
            (Value::Set(a, _), Value::Set(b, _)) => Ok(self.terms.boolean(a.is_subset(b))),
            (Value::FloatSet(_), _) | (_, Value::FloatSet(_)) => {
                let outer = float_ranges(outer)?;
                let inside = |a: &(f64, f64)| outer.iter().any(|b| b.0 <= a.0 && a.1 <= b.1);
                Ok(self.terms.boolean(float_ranges(inner)?.iter().all(inside)))
            }
            _ => {
                let (inner, outer) = (self.set_term(inner)?, self.set_term(outer)?);
                Ok(self.terms.subset(inner, outer))
            }
        }
    }

    pub fn set_term(&mut self, set: &Value) -> Res<TermId> {
        if set.value_type().base == Base::Set { self.term(set) } else { Err(Fault::Mismatch) }
    }

    pub fn set_operation(&mut self, op: BinaryOp, a: &Value, b: &Value) -> Res<Value> {
        let value_type = a.value_type().join(b.value_type());
        match (a, b, op) {
            (Value::Set(a, _), Value::Set(b, _), _) => {
                self.spend(a.ranges().len() + b.ranges().len())?;
                let members = match op {
                    BinaryOp::Union => a.union(b),
                    BinaryOp::Intersect => a.intersect(b),
                    BinaryOp::Diff => a.minus(b),
                    _ => a.minus(b).union(&b.minus(a)),
                };
                Ok(Value::set(members, value_type.tag))
            }
            (_, _, BinaryOp::Union) if !value_type.is_var => {
                Ok(float_set([float_ranges(a)?, float_ranges(b)?].concat()))
            }
            (_, _, BinaryOp::Intersect) if !value_type.is_var => {
                let pairs = float_ranges(a)?.into_iter().cartesian_product(float_ranges(b)?);
                Ok(float_set(pairs.map(|(a, b)| (a.0.max(b.0), a.1.min(b.1)))))
            }
            _ => {
                let (a, b) = (self.set_term(a)?, self.set_term(b)?);
                let term = match op {
                    BinaryOp::Union => self.terms.union(&[a, b]),
                    BinaryOp::Intersect => self.terms.intersect(&[a, b]),
                    BinaryOp::Diff => self.terms.diff(a, b),
                    _ => self.terms.symdiff(a, b),
                };
                Ok(Value::Var(term, value_type))
            }
        }
    }
}

fn float_ranges(set: &Value) -> Res<Vec<(f64, f64)>> {
    let float = |end| Value::int(end).as_float().unwrap_or_default();
    match set {
        Value::FloatSet(ranges) => Ok(ranges.to_vec()),
        Value::Set(members, _) => {
            Ok(members.ranges().iter().map(|&(low, high)| (float(low), float(high))).collect())
        }
        _ => Err(Fault::Mismatch),
    }
}
