//! Conversions between values, and from values to terms.

use std::sync::Arc;

use smallvec::smallvec;

use super::value::{Extents, ValueType};
use super::{Array, Base, Evaluator, Extent, Fault, Res, Tag, Value};
use crate::base::IntSet;
use crate::language::term::{ABSENT, Kind, Op, TermId};

impl Evaluator<'_> {
    pub fn term(&mut self, value: &Value) -> Res<TermId> {
        Ok(match value {
            Value::Var(term, _) => {
                // Most operations on a long term copy its arguments.
                self.steps += self.terms.args(*term).len();
                *term
            }
            Value::Bool(value) => self.terms.boolean(*value),
            Value::Int(value, _) => self.terms.int(*value),
            Value::Float(value) => self.terms.float(*value),
            Value::Set(members, _) => self.terms.set(members),
            Value::Absent => self.terms.int(ABSENT),
            Value::Interval(low, high, _) => self.interval_term(*low, *high)?,
            Value::Anonymous => {
                self.check_positive()?;
                let variable = self.terms.new_variable(Kind::Int, &IntSet::all());
                self.terms.term_of(variable)
            }
            _ => return Err(Fault::Mismatch),
        })
    }

    pub fn terms_of(&mut self, values: &[Value]) -> Res<Vec<TermId>> {
        self.spend(values.len())?;
        values.iter().map(|value| self.term(value)).collect()
    }

    /// The term of a Boolean; an absent one counts as `if_absent`.
    pub fn truth(&mut self, value: &Value, if_absent: bool) -> Res<TermId> {
        match value {
            Value::Bool(value) => Ok(self.terms.boolean(*value)),
            Value::Var(..) if value.is_boolean() => self.term(value),
            _ if value.value_type().optional && value.value_type().base <= Base::Bool => {
                let value = self.or_else(value, &Value::Bool(if_absent))?;
                self.term(&value)
            }
            _ => Err(Fault::Mismatch),
        }
    }

    /// The value as one of `value_type`, where it can stand for one.
    pub fn coerce(&mut self, value: &Value, value_type: ValueType) -> Res<Value> {
        let own = value.value_type();
        let fits = match value_type.base {
            Base::Other => false,
            Base::Set => matches!(own.base, Base::Set | Base::Unknown),
            _ => own.base <= value_type.base,
        };
        if !fits || matches!(value, Value::Anonymous) {
            return Ok(value.clone());
        }
        let tag = if value_type.tag == Tag::ANY { own.tag } else { value_type.tag };
        let value_type =
            ValueType { tag, optional: value_type.optional || own.optional, ..value_type };
        Ok(match (value, value_type.base) {
            (Value::Var(term, _), Base::Float) if own.base != Base::Float => {
                self.int_to_float(*term, own)
            }
            (Value::Var(term, _), _) => Value::Var(*term, value_type.var()),
            (Value::Interval(low, high, _), _) => Value::Interval(*low, *high, tag),
            _ if value_type.is_var => {
                let constant = self.coerce(value, ValueType { is_var: false, ..value_type })?;
                Value::Var(self.term(&constant)?, value_type)
            }
            (Value::Set(members, _), _) => Value::Set(members.clone(), tag),
            (_, Base::Float) => value.as_float().map_or(Value::Absent, Value::Float),
            (_, Base::Int) => value.as_int().map_or(Value::Absent, |int| Value::Int(int, tag)),
            _ => value.clone(),
        })
    }

    /// The value as a parameter, if its terms are constant.
    pub fn fixed(&self, value: &Value) -> Option<Value> {
        match value {
            _ if !value.is_var() => Some(value.clone()),
            Value::Var(term, value_type) => match self.terms.op(*term) {
                Op::Int(ABSENT) if value_type.optional => Some(Value::Absent),
                Op::Int(value) if value_type.base == Base::Bool => Some(Value::Bool(value != 0)),
                Op::Int(value) => Some(Value::Int(value, value_type.tag)),
                Op::Float(bits) => Some(Value::Float(f64::from_bits(bits))),
                Op::Set(set) => Some(Value::set(self.terms.members(set).clone(), value_type.tag)),
                _ => None,
            },
            Value::Array(array) => {
                let cells =
                    array.cells.iter().map(|cell| self.fixed(cell)).collect::<Option<_>>()?;
                let value_type = ValueType { is_var: false, ..array.value_type };
                Some(Array::value(array.extents.clone(), Arc::new(cells), value_type))
            }
            Value::Record(fields) => {
                let fields = fields.iter().map(|(name, field)| Some((*name, self.fixed(field)?)));
                Some(Value::Record(Arc::new(fields.collect::<Option<_>>()?)))
            }
            _ => None,
        }
    }

    pub fn par_int(&self, value: &Value) -> Res<i64> {
        value.as_int().or_else(|| self.fixed(value)?.as_int()).ok_or(Fault::Mismatch)
    }

    /// An array, with its cells brought to one type.
    pub fn array(&mut self, extents: Extents, mut cells: Vec<Value>) -> Res<Value> {
        let value_type = ValueType::of_all(&cells);
        for cell in &mut cells {
            if cell.value_type() != value_type {
                self.spend(1)?;
                *cell = self.coerce(cell, value_type)?;
            }
        }
        Ok(Array::value(extents, Arc::new(cells), value_type))
    }

    /// An array indexed from 1.
    pub fn list(&mut self, cells: Vec<Value>) -> Res<Value> {
        self.array(smallvec![Extent::from_one(cells.len())], cells)
    }

    /// A set stands for the array of its members.
    pub fn as_array(&mut self, value: &Value) -> Res<Arc<Array>> {
        match value {
            Value::Array(array) => Ok(array.clone()),
            Value::Set(members, tag) => {
                self.reserve(members.len().try_into().unwrap_or(usize::MAX))?;
                let list = self.list(members.iter().map(|at| Value::member(at, *tag)).collect())?;
                self.as_array(&list)
            }
            _ if value.value_type().base == Base::Set => {
                let set = self.term(value)?;
                let possible = self.terms.possible(set);
                self.reserve(possible.len().try_into().unwrap_or(usize::MAX))?;
                let mut cells = Vec::new();
                for member in possible.iter() {
                    let element = self.terms.int(member);
                    let inside = self.terms.member(element, set);
                    let member = Value::member(member, value.value_type().tag);
                    cells.push(self.choose(inside, &member, &Value::Absent)?);
                }
                let list = self.list(cells)?;
                self.as_array(&list)
            }
            _ => Err(Fault::Mismatch),
        }
    }

    /// Applies `change` to a value, or to each cell of an array.
    pub fn map_cells(
        &mut self,
        value: &Value,
        mut change: impl FnMut(&mut Self, &Value) -> Res<Value>,
    ) -> Res<Value> {
        let Value::Array(array) = value else { return change(self, value) };
        self.reserve(array.cells.len())?;
        let cells = array.cells.iter().map(|cell| change(self, cell)).collect::<Res<_>>()?;
        self.array(array.extents.clone(), cells)
    }

    /// Merges values of one shape into one, by applying `merge` to the leaves at each place.
    pub fn merge(
        &mut self,
        values: &[Value],
        merge: &mut dyn FnMut(&mut Self, &[Value]) -> Res<Value>,
    ) -> Res<Value> {
        let Some(first) = values[0].parts() else { return merge(self, values) };
        self.reserve(first.len().saturating_mul(values.len()))?;
        let same_length = |value: &Value| value.parts().filter(|parts| parts.len() == first.len());
        let Some(all) = values.iter().map(same_length).collect::<Option<Vec<_>>>() else {
            return Err(self.unsupported("a variable choice between arrays of different sizes"));
        };
        let mut merged = Vec::with_capacity(first.len());
        for place in 0..first.len() {
            let leaves: Vec<Value> = all.iter().map(|parts| parts[place].clone()).collect();
            merged.push(self.merge(&leaves, merge)?);
        }
        match &values[0] {
            Value::Record(fields) => Ok(Value::Record(Arc::new(
                fields.iter().map(|field| field.0).zip(merged).collect(),
            ))),
            array => {
                let extents = self.as_array(array)?.extents.clone();
                self.array(extents, merged)
            }
        }
    }
}
