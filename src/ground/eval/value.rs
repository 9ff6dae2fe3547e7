//! What an expression evaluates to.

use std::sync::{Arc, OnceLock};

use smallvec::SmallVec;
use ustr::Ustr;

use crate::base::IntSet;
use crate::term::{Kind, TermId};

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
    Var(TermId, Sort),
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
    /// Of `{}`, and of a type that takes any enum.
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
    /// Of `<>`, `_`, and the cells of an empty array.
    Unknown,
    Bool,
    Int,
    Float,
    Set,
    /// Whatever no term can stand for.
    Other,
}

impl Base {
    /// Of the variables and named terms that stand for such a value.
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
pub(crate) struct Sort {
    pub base: Base,
    pub tag: Tag,
    pub is_var: bool,
    pub optional: bool,
}

impl Sort {
    pub const UNKNOWN: Sort = Sort::par(Base::Unknown, Tag::ANY);
    pub const BOOL: Sort = Sort::par(Base::Bool, Tag::BOOL);
    pub const INT: Sort = Sort::par(Base::Int, Tag::INT);
    pub const FLOAT: Sort = Sort::par(Base::Float, Tag::INT);
    pub const OTHER: Sort = Sort::par(Base::Other, Tag::ANY);

    pub const fn par(base: Base, tag: Tag) -> Sort {
        Sort { base, tag, is_var: false, optional: false }
    }

    pub fn var(self) -> Sort {
        Sort { is_var: true, ..self }
    }

    pub fn present(self) -> Sort {
        Sort { optional: false, ..self }
    }

    /// The least sort that both can stand for.
    pub fn join(self, other: Sort) -> Sort {
        Sort {
            base: self.base.max(other.base),
            tag: self.tag.join(other.tag),
            is_var: self.is_var || other.is_var,
            optional: self.optional || other.optional,
        }
    }

    pub fn of_all<'a>(values: impl IntoIterator<Item = &'a Value>) -> Sort {
        values.into_iter().fold(Sort::UNKNOWN, |all, value| all.join(value.sort()))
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
    /// Of every cell.
    pub sort: Sort,
    /// The array as a term, once a variable has indexed it.
    pub term: OnceLock<TermId>,
}

impl Array {
    /// The cells must already have the sort.
    pub fn value(extents: Extents, cells: Arc<Vec<Value>>, sort: Sort) -> Value {
        Value::Array(Arc::new(Array { extents, cells, sort, term: OnceLock::new() }))
    }

    pub fn reshaped(&self, extents: Extents) -> Value {
        Array::value(extents, self.cells.clone(), self.sort)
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
        if is_var { Value::Var(term, Sort::BOOL.var()) } else { Value::Bool(term == TermId::TRUE) }
    }

    pub fn tuple(parts: impl IntoIterator<Item = Value>) -> Value {
        Value::Record(Arc::new(numbered(parts)))
    }

    pub fn record(mut fields: Vec<(Ustr, Value)>) -> Value {
        fields.sort_by_key(|field| field.0);
        Value::Record(Arc::new(fields))
    }

    pub fn sort(&self) -> Sort {
        match self {
            Value::Absent => Sort { optional: true, ..Sort::UNKNOWN },
            Value::Anonymous => Sort::UNKNOWN.var(),
            Value::Bool(_) => Sort::BOOL,
            Value::Int(_, tag) => Sort::par(Base::Int, *tag),
            Value::Float(_) => Sort::FLOAT,
            Value::Set(_, tag) => Sort::par(Base::Set, *tag),
            Value::Var(_, sort) => *sort,
            Value::Interval(_, _, tag) => Sort::par(Base::Set, *tag).var(),
            Value::Array(array) => Sort { is_var: array.sort.is_var, ..Sort::OTHER },
            Value::Record(fields) => {
                Sort { is_var: fields.iter().any(|field| field.1.is_var()), ..Sort::OTHER }
            }
            Value::Text(_) | Value::FloatSet(_) | Value::Annotation(_) => Sort::OTHER,
        }
    }

    /// That of the cells of an array, or else of the value itself.
    pub fn cell_sort(&self) -> Sort {
        if let Value::Array(array) = self { array.sort } else { self.sort() }
    }

    pub fn is_var(&self) -> bool {
        self.sort().is_var
    }

    /// Whether it is a Boolean that cannot be absent.
    pub fn is_boolean(&self) -> bool {
        match self {
            Value::Bool(_) => true,
            Value::Var(_, sort) => sort.base == Base::Bool && !sort.optional,
            _ => false,
        }
    }

    /// Of a parameter; a Boolean counts as 0 or 1.
    pub fn as_int(&self) -> Option<i64> {
        match *self {
            Value::Int(value, _) => Some(value),
            Value::Bool(value) => Some(value.into()),
            _ => None,
        }
    }

    /// Of any parameter that is a number.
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
