//! The pieces of MiniZinc that constraints are made of.

use std::sync::Arc;

use itertools::Itertools;
use ustr::ustr;

use super::comparison::Entries;
use super::order::{ArrayOrder, Sequence};
use crate::base::IntSet;
use crate::language::ground::{Enum, GroundModel, Notation};
use crate::language::model::Model;
use crate::language::syntax::write::{self, plus};
use crate::language::term::{Kind, VarId};
use crate::symmetry::describe::Array;

/// Stands in for an absent value where there is no lower bound. Gecode has no smaller integer.
pub(super) const BELOW_ALL: i64 = i32::MIN as i64 + 2;

/// Loop variables that shadow nothing in the model.
#[derive(Clone, Debug)]
pub(super) struct Names {
    pub first: String,
    pub second: String,
    pub step: String,
    pub slice: String,
    pub value: String,
    /// For loops that stand for several constraints or entries, and so hide none of the above.
    pub repeats: [String; 3],
    /// One for each axis.
    axes: Vec<String>,
}

impl Names {
    pub fn new(source: &Model, arrays: &[Array]) -> Names {
        let is_free = |name: &String| {
            source.symbol(ustr(name)).is_none() && source.functions(ustr(name)).next().is_none()
        };
        let fresh = |stem: &str| {
            let numbered = (1..).map(|number: u32| format!("{stem}{number}"));
            std::iter::once(stem.to_owned()).chain(numbered).find(is_free).unwrap_or_default()
        };
        let rank = arrays.iter().map(|array| array.axes.len()).max().unwrap_or(0);
        let axis = |axis: usize| fresh(&["a", "b", "c", "d"][axis % 4].repeat(axis / 4 + 1));
        Names {
            first: fresh("i"),
            second: fresh("j"),
            step: fresh("k"),
            slice: fresh("s"),
            value: fresh("v"),
            repeats: ["p", "q", "r"].map(fresh),
            axes: (0..rank).map(axis).collect(),
        }
    }

    pub fn axis(&self, axis: usize) -> &str {
        &self.axes[axis]
    }
}

/// One value, or a one-dimensional array of them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Operand {
    One(String),
    Many(String),
}

/// The operands one after another, as one array.
pub(super) fn concatenated<'a>(operands: impl Iterator<Item = &'a Operand>) -> String {
    let runs = operands.chunk_by(|operand| matches!(operand, Operand::One(_)));
    let text = |operand: &'a Operand| match operand {
        Operand::One(text) | Operand::Many(text) => text,
    };
    let each = runs.into_iter().map(|(single, mut run)| match single {
        true => write::list(run.map(text)),
        false => run.by_ref().map(text).join(" ++ "),
    });
    each.collect_vec().join(" ++ ")
}

/// The position, from 1, of a member in its enum.
pub(super) fn position_in(enumeration: &str, member: &str) -> String {
    format!("array1d({enumeration}, 1..card({enumeration}))[{member}]")
}

pub(super) fn forall(generators: &[String], body: &str) -> String {
    if generators.is_empty() {
        body.to_owned()
    } else {
        format!("forall({})({body})", generators.join(", "))
    }
}

/// Writes the cells of one array in the order that the plan follows.
#[derive(Clone, Copy)]
pub(super) struct Cells<'a> {
    pub array: &'a Array,
    pub array_order: &'a ArrayOrder,
    pub names: &'a Names,
    /// Whether an optional cell is written as it is, and not as a number.
    pub keeps_absent: bool,
    /// The least value that is being swapped, below which the stand-in for an absent value lies.
    pub floor: Option<&'a str>,
}

/// What to write for each index and value of a list of cells, given the loop variables.
pub(super) struct Rewrite<'a> {
    pub index: &'a dyn Fn(usize) -> String,
    /// Writes the image of a cell's value, or of the member that a set is asked for.
    pub value: &'a dyn Fn(&str) -> String,
}

impl Cells<'_> {
    pub fn is_set(&self) -> bool {
        self.array.kind == Some(Kind::Set)
    }

    /// Whether the entries that it writes descend. A set's memberships do.
    pub fn descends(&self) -> bool {
        self.array_order.descending || self.is_set()
    }

    fn cell(&self, indices: &[String]) -> String {
        let Array { name, field, .. } = self.array;
        if indices.is_empty() {
            name.clone()
        } else {
            format!("{name}[{}]{field}", indices.join(", "))
        }
    }

    /// All the cells, as an array of any shape.
    fn everything(&self) -> String {
        let (Array { name, field, axes, .. }, value) = (self.array, &self.names.value);
        match (axes.is_empty(), field.is_empty()) {
            (true, _) => format!("[{name}]"),
            (_, true) => name.clone(),
            _ => format!("[{value}{field} | {value} in {name}]"),
        }
    }

    /// A cell as something that can be ordered: an absent value becomes a number below all others.
    pub fn entry(&self, cell: String) -> String {
        match (self.array.kind, &self.array.enumeration) {
            _ if !self.array.optional || self.keeps_absent => cell,
            (Some(Kind::Bool), _) => format!("(bool2int({cell}) default -1)"),
            (_, Some(enumeration)) => format!("({} default 0)", position_in(enumeration, &cell)),
            _ => {
                let unbounded =
                    || format!("max(lb_array({}), {})", self.everything(), BELOW_ALL + 1);
                let least = self.array.lower_bound.clone().unwrap_or_else(unbounded);
                let least =
                    self.floor.map_or(least.clone(), |floor| format!("min({least}, {floor})"));
                let below = plus(&least, -1);
                if below.parse::<i64>().is_ok() {
                    format!("({cell} default {below})")
                } else {
                    format!("({cell} default ({below}))")
                }
            }
        }
    }

    /// A value, as an [`entry`](Cells::entry) holds it.
    pub fn entry_value(&self, value: &str) -> String {
        match &self.array.enumeration {
            Some(enumeration) if self.array.optional => position_in(enumeration, value),
            _ => value.to_owned(),
        }
    }

    /// What [`ordered`](Cells::ordered) gives.
    pub fn entries(&self) -> Entries {
        match (self.array.kind, &self.array.enumeration) {
            _ if self.array.optional => Entries::Numbers,
            (Some(Kind::Set), _) => Entries::Tests,
            (Some(Kind::Bool), _) => Entries::Booleans,
            (_, Some(enumeration)) => Entries::Members(enumeration.clone()),
            _ => Entries::Numbers,
        }
    }

    /// The cells that have the `given` indices on some axes, as they are.
    pub fn list(&self, given: &[(usize, &str)]) -> Operand {
        let given_on =
            |axis: usize| given.iter().find(|pair| pair.0 == axis).map(|pair| pair.1.to_owned());
        let (rank, open) = (self.array.axes.len(), self.open_axes(given));
        let indices = |other: &dyn Fn(usize) -> String| {
            (0..rank).map(|axis| given_on(axis).unwrap_or_else(|| other(axis))).collect_vec()
        };
        let is_bare = self.array.field.is_empty() && (!self.array.optional || self.keeps_absent);
        let is_plain = is_bare
            && open.iter().all(|&axis| self.array_order.sequences[axis] == Sequence::Ascending);
        let named = self.entry(self.cell(&indices(&|axis| self.names.axis(axis).to_owned())));
        match open.len() {
            0 => Operand::One(named),
            all if is_bare
                && all == rank
                && let Some(view) = &self.array_order.view =>
            {
                Operand::Many(view.clone())
            }
            1 if is_plain && rank == 1 => Operand::Many(self.array.name.clone()),
            1 if is_plain => Operand::Many(self.cell(&indices(&|_| "..".to_owned()))),
            all if is_plain && all == rank && self.array_order.is_row_major() => {
                Operand::Many(format!("array1d({})", self.array.name))
            }
            _ => Operand::Many(format!("[{named} | {}]", self.generators(&open).join(", "))),
        }
    }

    /// As [`list`](Cells::list), but a set is its memberships.
    pub fn ordered(&self, given: &[(usize, &str)]) -> Operand {
        if !self.is_set() {
            return self.list(given);
        }
        self.rewritten(
            given,
            &Rewrite { index: &|axis| self.names.axis(axis).to_owned(), value: &str::to_owned },
        )
    }

    /// As [`ordered`](Cells::ordered), with other indices and values.
    pub fn rewritten(&self, given: &[(usize, &str)], rewrite: &Rewrite<'_>) -> Operand {
        let index = |axis: usize| {
            given
                .iter()
                .find(|pair| pair.0 == axis)
                .map_or_else(|| (rewrite.index)(axis), |pair| pair.1.to_owned())
        };
        let cell = self.cell(&(0..self.array.axes.len()).map(index).collect_vec());
        let mut generators = self.generators(&self.open_axes(given));
        let entry = if self.is_set() {
            let members = self
                .array
                .domain
                .clone()
                .unwrap_or_else(|| format!("ub_array({})", self.everything()));
            generators.push(format!("{} in {members}", self.names.value));
            format!("{} in {cell}", (rewrite.value)(&self.names.value))
        } else {
            (rewrite.value)(&self.entry(cell))
        };
        if generators.is_empty() {
            Operand::One(entry)
        } else {
            Operand::Many(format!("[{entry} | {}]", generators.join(", ")))
        }
    }

    fn open_axes(&self, given: &[(usize, &str)]) -> Vec<usize> {
        self.array_order
            .priority
            .iter()
            .copied()
            .filter(|&axis| given.iter().all(|pair| pair.0 != axis))
            .collect()
    }

    pub fn generators(&self, axes: &[usize]) -> Vec<String> {
        let indices = |axis: usize| {
            let set = &self.array.axes[axis];
            match &self.array_order.sequences[axis] {
                Sequence::Ascending => set.clone(),
                Sequence::Descending => format!("reverse({set})"),
                Sequence::Listed(indices) => {
                    array_literal(&self.array.notations[axis], indices.iter().copied())
                }
            }
        };
        axes.iter().map(|&axis| format!("{} in {}", self.names.axis(axis), indices(axis))).collect()
    }
}

/// A variable, as an expression that is valid on any data.
pub(super) fn variable(model: &GroundModel, variable: VarId) -> String {
    let declaration = model.declaration_of(variable);
    let indices = declaration.axes.iter().zip(declaration.offsets(variable));
    declaration.cell(indices.map(|(axis, offset)| axis.notation.source(axis.index(offset))), ", ")
}

/// The members of an enum from `low` to `high`, as a set.
pub(super) fn enum_range(of: &Arc<Enum>, low: i64, high: i64) -> String {
    if (low, high) == (1, of.members.len() as i64) {
        return of.name.clone();
    }
    let notation = Notation::Enum(of.clone());
    format!("{}..{}", notation.source(low), notation.source(high))
}

/// `[1, 3, 4]`.
pub(super) fn array_literal(notation: &Notation, values: impl IntoIterator<Item = i64>) -> String {
    write::list(values.into_iter().map(|value| notation.source(value)))
}

/// `{1, 3}`, or `1..4`.
pub(super) fn set_literal(notation: &Notation, values: &IntSet) -> String {
    match notation {
        Notation::Int => values.to_string(),
        _ => write::set(values.iter().map(|value| notation.source(value))),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn single_values_between_arrays_are_gathered_into_lists() {
        let [a, b, c] = ["a", "b", "c"].map(|name| Operand::One(name.into()));
        assert_eq!(concatenated([a, b, Operand::Many("x".into()), c].iter()), "[a, b] ++ x ++ [c]");
    }
}
