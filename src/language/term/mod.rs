//! Ground terms, hash-consed and in normal form.
//!
//! A term is an operator over a multiset of `(role, child)` pairs. The role is a position, a
//! coefficient or a multiplicity, so whatever commutes is equal by construction. No normal form
//! depends on how variables are numbered: renaming variables in a normal form gives a normal form.
//!
//! Every term is total. A partial operation has an unspecified value outside its domain, and the
//! grounder conjoins the condition for being inside to the nearest Boolean context.
//! Booleans are the integers 0 and 1.

mod arithmetic;
mod arrays;
mod compare;
mod extract;
mod globals;
mod logic;
mod meaning;
mod named;
mod precedence;
mod rewrite;
mod sets;
mod store;
#[cfg(test)]
mod tests;

pub(crate) use arithmetic::Sum;
pub(crate) use extract::Extract;
pub(crate) use meaning::{Datum, Valuation};
pub(crate) use store::Terms;
use ustr::Ustr;

/// The value of an optional variable that is absent. No model's own value is this small.
pub(crate) const ABSENT: i64 = -(1 << 60);

/// A term. Its children have smaller ids.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct TermId(pub u32);

/// A decision variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct VarId(pub u32);

/// An interned constant set.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct SetId(u32);

/// Interned index ranges of an array.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct ShapeId(u32);

impl TermId {
    pub const FALSE: TermId = TermId(0);
    pub const TRUE: TermId = TermId(1);

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl VarId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// What a term's value is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Kind {
    Bool,
    Int,
    Float,
    Set,
    /// A list, bag or array, which is only ever an argument.
    Collection,
}

/// A child of a term. Children are sorted by role, then by id.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Arg {
    pub role: i64,
    pub term: TermId,
}

/// An operator. Unless it says otherwise, the roles of a commutative one are all 0, and those of
/// any other are positions from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Op {
    Int(i64),
    Set(SetId),
    /// The bits of an `f64`.
    Float(u64),
    Var(VarId),

    Not,
    And,
    Or,
    Xor,
    /// Two integers, sets or floats are equal.
    Eq,
    /// The sum of the children, each times its role, is at most this.
    AtMost(i64),
    /// An element, and a set that holds it.
    In,
    Subset,

    /// This constant plus the sum of the children, each times its role.
    Linear(i64),
    /// The role is the exponent.
    Product,
    Min,
    Max,
    /// The absolute difference of two children.
    Distance,
    Div,
    Mod,
    Pow,
    IfThenElse,
    /// An [`Op::Array`], then an index for each of its axes. The two indices of a symmetric matrix
    /// share a role.
    Element,

    Card,
    Union,
    Intersect,
    SymDiff,
    Diff,
    /// The set of its children's values.
    SetOf,

    /// The children of role 0 differ. A child of role 1 is a constant set of values that may repeat.
    AllDifferent,
    /// The number of distinct values among the children.
    NValue,
    /// Two lists of one length, the first lexicographically at most the second.
    LexLessEq,
    /// Two constant values and a list, in which the second value never comes before the first.
    Precede,
    /// Any other function. It tells all values apart, and its arguments keep their positions.
    Named(Ustr, Kind),

    List,
    /// The role is the multiplicity.
    Bag,
    /// The role is the position in row-major order.
    Array(ShapeId),
}
