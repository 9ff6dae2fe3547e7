//! What derivation proves.

use ustr::Ustr;

use super::Movement;
use crate::base::Span;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Derivation {
    /// The sorts that touch a decision variable, in order of its declaration. Swaps in different
    /// sorts are symmetries each on its own.
    pub sorts: Vec<Sort>,
    /// The rotations and reversals of the sorts that are not interchangeable outright.
    pub turns: Vec<Turn>,
    /// Every top-level variable or array of variables that the model gives no value.
    pub decisions: Vec<Decision>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Decision {
    pub name: Ustr,
    /// The index set of each axis.
    pub axes: Vec<SetText>,
    /// Whether a constraint says outright that all its entries differ.
    pub is_all_different: bool,
}

/// On any data that meets the hypotheses, this movement of a range, made in all of `axes` and
/// `values` at once, maps solutions to solutions with the same objective.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Turn {
    pub movement: Movement,
    /// The texts of the range and of its ends.
    pub set: String,
    pub ends: (String, String),
    /// As in a [`Sort`], but each domain is the range itself.
    pub axes: Vec<(Ustr, usize)>,
    pub values: Vec<Ustr>,
    /// As MiniZinc that is defined on any data.
    pub hypotheses: Vec<String>,
    /// The hypotheses in words: "symmetric `km`".
    pub reason: Option<String>,
}

/// A set as the model writes it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct SetText {
    /// Valid at the top level, after `in` and as an argument: `Boat`, `1..n`, `index_set(x)`.
    pub text: String,
    /// When the text is a name.
    pub name: Option<Ustr>,
    /// The texts of both ends, when the set is written as `low..high`.
    pub ends: Option<(String, String)>,
    /// Whether it has no holes on any data, as a range, an index set or an enum.
    pub contiguous: bool,
    pub members: Members,
}

/// The type of a set's members.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Members {
    Integers,
    /// Some or all of this enum.
    Enum(Ustr),
    /// Integers or members of an enum.
    Unknown,
}

/// A set in one role, such as the rows of a matrix.
///
/// Unless it is blocked: for all data, swapping two members that meet the condition, in all of
/// `axes` and `values` at once, maps solutions to solutions with the same objective.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Sort {
    pub set: SetText,
    /// Decision arrays with the number, from 0, of an axis whose index set is `set`.
    pub axes: Vec<(Ustr, usize)>,
    /// Decisions whose values, or the members of whose sets, are swapped. Their domains may hold
    /// values outside `set`, which stay.
    pub values: Vec<Ustr>,
    /// When not empty, the swap may also be made in one slice alone. It lists the slicing axis
    /// of every decision in `axes` and `values`; those axes have one index set.
    pub slices: Vec<(Ustr, usize)>,
    pub verdict: Verdict,
    /// The least value of the domain, where that stays and `set` starts after it.
    pub left_out: Option<String>,
    /// The one item without which any two members could be swapped, where that is worth saying.
    pub sole_obstacle: Option<Obstacle>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Verdict {
    /// Any two members may be swapped.
    Interchangeable,
    Piecewise(Condition),
    Blocked(Obstacle),
}

/// The first thing that tells the members of a sort apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Obstacle {
    pub span: Span,
    /// The whole item around `span`.
    pub item: Span,
    /// Completes "the members are ...": "used in arithmetic".
    pub reason: &'static str,
}

/// When two members may be swapped. With equality, it is an equivalence relation on any data.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Condition {
    /// The parameters in which the two must agree: "equal `capacity`".
    pub parameters: Vec<Ustr>,
    /// The members that stay where they are: `0`, `depot`.
    pub exceptions: Vec<String>,
    /// What the data must satisfy for any swap at all, as MiniZinc: `index_set(w) = 1..n`.
    pub hypotheses: Vec<String>,
    /// The conjuncts, with [`FIRST`] and [`SECOND`] for the members.
    pub(super) conjuncts: Vec<String>,
    /// Sets that must hold both members or neither.
    pub sets: Vec<String>,
    pub(super) arrays: Vec<ArrayTest>,
}

/// A parameter array that a swap must leave as it is.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct ArrayTest {
    pub name: Ustr,
    pub axes: Vec<Subscript>,
    /// Whether its values, or the members of its sets, are swapped.
    pub values: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Subscript {
    Swapped,
    Every,
    Only(i64),
}

pub(super) const FIRST: &str = "\u{1}";
pub(super) const SECOND: &str = "\u{2}";

impl Condition {
    /// A Boolean parameter expression for two different members of the set, hypotheses included.
    /// It is a conjunction without outer brackets. Each argument must bind at least as tightly
    /// as `+`, and must not use a name that ends in `_`: those are for the condition's own loops.
    pub fn text(&self, first: &str, second: &str) -> String {
        self.conjuncts.join(" /\\ ").replace(FIRST, first).replace(SECOND, second)
    }
}

/// The classes of one sort on given data: each has two or more members, ascending, and they are
/// in order of their least members.
pub(crate) type Classes = Vec<Vec<i64>>;
