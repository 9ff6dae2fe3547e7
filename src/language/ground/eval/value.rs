//! What an expression evaluates to.

use std::sync::{Arc, OnceLock};

use smallvec::SmallVec;
use ustr::Ustr;

use crate::base::IntSet;
use crate::language::term::{Kind, TermId};

/// Cheap to clone. A value that depends on variables stays a [`Var`](Value::Var) even where its
/// term is constant, because the length of a comprehension depends on that.
#[derive(Clone, Debug)]
pub(crate) enum Value {
    Absent,
    /// `_`.
    Anonymous,
    Bool(bool),
    /// `i64::MIN` and `i64::MAX` are the infinities.
    Int(i64, Tag),
    Float(f64),
    Text(Arc<String>),
    Set(Arc<IntSet>, Tag),
    /// Closed ranges of floats.
    FloatSet(Arc<Vec<(f64, f64)>>),
    Var(TermId, ValueType),
    /// `low..high`, where an end depends on variables.
    Interval(TermId, TermId, Tag),
    Array(Arc<Array>),
    /// A record, with its fields sorted by name, or a tuple, whose fields are named 1, 2, ...
    Record(Arc<Vec<(Ustr, Value)>>),
    Annotation(Arc<(Ustr, Vec<Value>)>),
}

/// What an integer, or a member of a set, stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Tag(u32);

impl Tag {
    pub const INT: Tag = Tag(0);
    pub const BOOL: Tag = Tag(1);
    /// The tag of `{}`, and of a type that takes any enum.
    pub const ANY: Tag = Tag(2);

    pub fn of_enum(position: usize) -> Tag {
        Tag(position as u32 + 3)
    }

    pub fn enum_position(self) -> Option<usize> {
        (self.0 as usize).checked_sub(3)
    }

    pub fn join(self, other: Tag) -> Tag {
        match (self, other) {
            (Tag::ANY, tag) | (tag, Tag::ANY) => tag,
            _ if self == other => self,
            _ => Tag::INT,
        }
    }
}

/// Each of the numbers can stand for those after it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Base {
    /// The type of `<>`, `_`, and the cells of an empty array.
    Unknown,
    Bool,
    Int,
    Float,
    Set,
    /// Whatever no term can stand for.
    Other,
}

impl Base {
    /// The kind of the variables and named terms that stand for such a value.
    pub fn kind(self) -> Kind {
        match self {
            Base::Bool => Kind::Bool,
            Base::Float => Kind::Float,
            Base::Set => Kind::Set,
            _ => Kind::Int,
        }
    }
}

/// The type of a value that is not an array or a record.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct ValueType {
    pub base: Base,
    pub tag: Tag,
    pub is_var: bool,
    pub optional: bool,
}

impl ValueType {
    pub const UNKNOWN: ValueType = ValueType::par(Base::Unknown, Tag::ANY);
    pub const BOOL: ValueType = ValueType::par(Base::Bool, Tag::BOOL);
    pub const INT: ValueType = ValueType::par(Base::Int, Tag::INT);
    pub const FLOAT: ValueType = ValueType::par(Base::Float, Tag::INT);
    pub const OTHER: ValueType = ValueType::par(Base::Other, Tag::ANY);

    pub const fn par(base: Base, tag: Tag) -> ValueType {
        ValueType { base, tag, is_var: false, optional: false }
    }

    pub fn var(self) -> ValueType {
        ValueType { is_var: true, ..self }
    }

    pub fn present(self) -> ValueType {
        ValueType { optional: false, ..self }
    }

    /// The least type that both can stand for.
    pub fn join(self, other: ValueType) -> ValueType {
        ValueType {
            base: self.base.max(other.base),
            tag: self.tag.join(other.tag),
            is_var: self.is_var || other.is_var,
            optional: self.optional || other.optional,
        }
    }

    pub fn of_all<'a>(values: impl IntoIterator<Item = &'a Value>) -> ValueType {
        values.into_iter().fold(ValueType::UNKNOWN, |all, value| all.join(value.value_type()))
    }
}

/// One index set of an array.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Extent {
    pub low: i64,
    pub len: usize,
    pub tag: Tag,
}

pub(crate) type Extents = SmallVec<[Extent; 2]>;

impl Extent {
    pub fn from_one(len: usize) -> Extent {
        Extent { low: 1, len, tag: Tag::INT }
    }

    pub fn high(self) -> i64 {
        self.low.saturating_add(self.len as i64 - 1)
    }

    pub fn offset(self, index: i64) -> Option<usize> {
        usize::try_from(index.checked_sub(self.low)?).ok().filter(|&offset| offset < self.len)
    }

    pub fn indices(self) -> IntSet {
        IntSet::range(self.low, self.high())
    }

    pub fn same_indices(self, other: Extent) -> bool {
        self.len == other.len && (self.len == 0 || self.low == other.low)
    }

    /// The number of cells, or `usize::MAX` if it is more.
    pub fn cells(extents: &[Extent]) -> usize {
        extents.iter().fold(1, |count, extent| count.saturating_mul(extent.len))
    }
}

#[derive(Debug)]
pub(crate) struct Array {
    pub extents: Extents,
    /// In row-major order.
    pub cells: Arc<Vec<Value>>,
    /// The type of every cell.
    pub value_type: ValueType,
    /// The array as a term, once a variable has indexed it.
    pub term: OnceLock<TermId>,
}

impl Array {
    /// The cells must already have the type.
    pub fn value(extents: Extents, cells: Arc<Vec<Value>>, value_type: ValueType) -> Value {
        Value::Array(Arc::new(Array { extents, cells, value_type, term: OnceLock::new() }))
    }

    pub fn reshaped(&self, extents: Extents) -> Value {
        Array::value(extents, self.cells.clone(), self.value_type)
    }

    pub fn same_indices(&self, extents: &[Extent]) -> bool {
        self.extents.len() == extents.len()
            && self.extents.iter().zip(extents).all(|(a, b)| a.same_indices(*b))
    }
}

impl Value {
    pub fn int(value: i64) -> Value {
        Value::Int(value, Tag::INT)
    }

    pub fn text(text: impl Into<String>) -> Value {
        Value::Text(Arc::new(text.into()))
    }

    pub fn set(members: IntSet, tag: Tag) -> Value {
        Value::Set(Arc::new(members), tag)
    }

    /// A member of a set with this tag.
    pub fn member(value: i64, tag: Tag) -> Value {
        if tag == Tag::BOOL { Value::Bool(value != 0) } else { Value::Int(value, tag) }
    }

    /// A Boolean term, which is constant unless `is_var`.
    pub fn boolean(term: TermId, is_var: bool) -> Value {
        if is_var {
            Value::Var(term, ValueType::BOOL.var())
        } else {
            Value::Bool(term == TermId::TRUE)
        }
    }

    pub fn tuple(parts: impl IntoIterator<Item = Value>) -> Value {
        Value::Record(Arc::new(numbered(parts)))
    }

    pub fn record(mut fields: Vec<(Ustr, Value)>) -> Value {
        fields.sort_by_key(|field| field.0);
        Value::Record(Arc::new(fields))
    }

    pub fn value_type(&self) -> ValueType {
        match self {
            Value::Absent => ValueType { optional: true, ..ValueType::UNKNOWN },
            Value::Anonymous => ValueType::UNKNOWN.var(),
            Value::Bool(_) => ValueType::BOOL,
            Value::Int(_, tag) => ValueType::par(Base::Int, *tag),
            Value::Float(_) => ValueType::FLOAT,
            Value::Set(_, tag) => ValueType::par(Base::Set, *tag),
            Value::Var(_, value_type) => *value_type,
            Value::Interval(_, _, tag) => ValueType::par(Base::Set, *tag).var(),
            Value::Array(array) => {
                ValueType { is_var: array.value_type.is_var, ..ValueType::OTHER }
            }
            Value::Record(fields) => ValueType {
                is_var: fields.iter().any(|field| field.1.is_var()),
                ..ValueType::OTHER
            },
            Value::Text(_) | Value::FloatSet(_) | Value::Annotation(_) => ValueType::OTHER,
        }
    }

    /// The type of the cells of an array, or else of the value itself.
    pub fn cell_type(&self) -> ValueType {
        if let Value::Array(array) = self { array.value_type } else { self.value_type() }
    }

    pub fn is_var(&self) -> bool {
        self.value_type().is_var
    }

    /// Whether it is a Boolean that cannot be absent.
    pub fn is_boolean(&self) -> bool {
        match self {
            Value::Bool(_) => true,
            Value::Var(_, value_type) => value_type.base == Base::Bool && !value_type.optional,
            _ => false,
        }
    }

    /// The value of an integer parameter; a Boolean counts as 0 or 1.
    pub fn as_int(&self) -> Option<i64> {
        match *self {
            Value::Int(value, _) => Some(value),
            Value::Bool(value) => Some(value.into()),
            _ => None,
        }
    }

    /// The value of any parameter that is a number.
    pub fn as_float(&self) -> Option<f64> {
        match *self {
            Value::Float(value) => Some(value),
            Value::Int(i64::MIN, _) => Some(f64::NEG_INFINITY),
            Value::Int(i64::MAX, _) => Some(f64::INFINITY),
            _ => self.as_int().map(|value| value as f64),
        }
    }

    /// The cells of an array, or the fields of a record.
    pub fn parts(&self) -> Option<Vec<Value>> {
        match self {
            Value::Array(array) => Some(array.cells.to_vec()),
            Value::Record(fields) => Some(fields.iter().map(|field| field.1.clone()).collect()),
            _ => None,
        }
    }

    /// Visits whatever is inside that is no array or record.
    pub fn for_each_leaf(&self, visit: &mut dyn FnMut(&Value)) {
        match self {
            Value::Array(array) => array.cells.iter().for_each(|cell| cell.for_each_leaf(visit)),
            Value::Record(fields) => fields.iter().for_each(|field| field.1.for_each_leaf(visit)),
            leaf => visit(leaf),
        }
    }
}

/// Names the parts of a tuple.
pub(crate) fn numbered<T>(parts: impl IntoIterator<Item = T>) -> Vec<(Ustr, T)> {
    (1..).map(|position: usize| Ustr::from(&position.to_string())).zip(parts).collect()
}

pub(crate) fn is_tuple<T>(fields: &[(Ustr, T)]) -> bool {
    fields.first().is_some_and(|field| field.0 == "1")
}

/// Joins two tuples or two records, of values or of types.
pub(crate) fn concatenated<T: Clone>(a: &[(Ustr, T)], b: &[(Ustr, T)]) -> Vec<(Ustr, T)> {
    let mut all = [a, b].concat();
    if is_tuple(&all) {
        return numbered(all.into_iter().map(|field| field.1));
    }
    all.sort_by_key(|field| field.0);
    all
}
