//! The results of earlier calls. As in MiniZinc, equal calls share their local variables.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::Value;
use crate::language::model::ItemId;
use crate::language::term::TermId;

/// A longer array is known by its address, so that a call does not cost its length.
const LONGEST_COMPARED: usize = 32;

pub(super) type Arguments = SmallVec<[Value; 4]>;

#[derive(Clone)]
pub(super) struct Outcome {
    pub value: Value,
    pub condition: TermId,
    pub axiom: TermId,
    /// Whether it has local variables that only a positive context may have.
    pub has_free_locals: bool,
    /// Whether an item that makes this call depends on which other items make it.
    pub entangles: bool,
}

#[derive(Default)]
pub(super) struct Memo(FxHashMap<ItemId, FxHashMap<Key, Outcome>>);

impl Memo {
    pub fn get(&self, function: ItemId, arguments: &Arguments) -> Option<&Outcome> {
        self.0.get(&function)?.get(&Key(arguments.clone()))
    }

    pub fn insert(&mut self, function: ItemId, arguments: Arguments, outcome: Outcome) {
        self.0.entry(function).or_default().insert(Key(arguments), outcome);
    }

    pub fn clear(&mut self) {
        self.0.clear();
    }
}

struct Key(Arguments);

fn all_same(a: &[Value], b: &[Value]) -> bool {
    a.len() == b.len() && a.iter().zip(b).all(|(a, b)| same(a, b))
}

/// Whether nothing can tell the two apart. It may say no of equal ones, where that is quicker.
pub(crate) fn same(a: &Value, b: &Value) -> bool {
    match (a, b) {
        (Value::Absent, Value::Absent) => true,
        (Value::Bool(a), Value::Bool(b)) => a == b,
        (Value::Int(a, s), Value::Int(b, t)) => (a, s) == (b, t),
        (Value::Float(a), Value::Float(b)) => a.to_bits() == b.to_bits(),
        (Value::Text(a), Value::Text(b)) => a == b,
        (Value::Set(a, s), Value::Set(b, t)) => (a, s) == (b, t),
        (Value::Var(a, s), Value::Var(b, t)) => (a, s) == (b, t),
        (Value::Interval(a, b, s), Value::Interval(c, d, t)) => (a, b, s) == (c, d, t),
        (Value::FloatSet(a), Value::FloatSet(b)) => Arc::ptr_eq(a, b),
        (Value::Annotation(a), Value::Annotation(b)) => Arc::ptr_eq(a, b),
        (Value::Array(a), Value::Array(b)) => {
            let by_cells = || a.cells.len() <= LONGEST_COMPARED && all_same(&a.cells, &b.cells);
            (&a.extents, a.value_type) == (&b.extents, b.value_type)
                && (Arc::ptr_eq(&a.cells, &b.cells) || by_cells())
        }
        (Value::Record(a), Value::Record(b)) => {
            a.len() == b.len()
                && a.iter().zip(b.iter()).all(|(a, b)| a.0 == b.0 && same(&a.1, &b.1))
        }
        _ => false,
    }
}

fn hash(value: &Value, state: &mut impl Hasher) {
    match value {
        Value::Bool(value) => value.hash(state),
        Value::Int(value, _) => value.hash(state),
        Value::Float(value) => value.to_bits().hash(state),
        Value::Text(text) => text.hash(state),
        Value::Set(members, _) => members.hash(state),
        Value::Var(term, _) | Value::Interval(term, ..) => term.hash(state),
        Value::Array(array) if array.cells.len() > LONGEST_COMPARED => {
            Arc::as_ptr(&array.cells).hash(state)
        }
        Value::Array(array) => array.cells.iter().for_each(|cell| hash(cell, state)),
        Value::Record(fields) => fields.iter().for_each(|field| hash(&field.1, state)),
        Value::FloatSet(ranges) => Arc::as_ptr(ranges).hash(state),
        Value::Annotation(annotation) => Arc::as_ptr(annotation).hash(state),
        Value::Absent | Value::Anonymous => {}
    }
}

impl PartialEq for Key {
    fn eq(&self, other: &Key) -> bool {
        all_same(&self.0, &other.0)
    }
}

impl Eq for Key {}

impl Hash for Key {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.iter().for_each(|value| hash(value, state));
    }
}
