//! A value for every variable of a model, as `.dzn` text and as JSON.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use itertools::Itertools;
use serde::{Serialize, Serializer};

use super::ClassError;
use super::outline::{Outline, Parts, is_position, outlines};
use crate::algebra::group::Slot;
use crate::analysis::Instance;
use crate::language::ground::{Axis, Notation};
use crate::language::syntax::write;
use crate::language::term::{ABSENT, Kind, VarId};

/// The most integer variables and possible members of set variables together.
const MAX_CELLS: u64 = 20_000_000;

/// The declared variables, and where each lies in the list that [`crate::algebra::group`] takes for an
/// assignment.
#[derive(Debug)]
pub(super) struct Variables {
    pub instance: Arc<Instance>,
    pub names: Parts,
    /// The first cell of each variable, and then the number of cells.
    starts: Vec<usize>,
}

impl Variables {
    pub fn new(instance: Arc<Instance>) -> Result<Variables, ClassError> {
        let (model, mut starts, mut end) = (&instance.model, vec![0], 0u64);
        for (variable, slot) in model.terms.variables().zip(instance.symmetries.layout.slots()) {
            let refuse = |why| ClassError::Model(format!("`{}` {why}", model.name(variable)));
            if model.terms.kind_of(variable) == Kind::Float {
                return Err(refuse("is a float, and classes are of integers, Booleans and sets"));
            }
            end = end.saturating_add(if slot.is_set { slot.domain.len() } else { 1 });
            if end > MAX_CELLS {
                return Err(refuse("brings the variables and their possible members to too many"));
            }
            starts.push(end as usize);
        }
        Ok(Variables { names: outlines(&model.declarations), starts, instance })
    }

    pub fn slots(&self) -> &[Slot] {
        self.instance.symmetries.layout.slots()
    }

    pub fn cell_count(&self) -> usize {
        self.starts[self.starts.len() - 1]
    }

    pub fn cells(&self, variable: VarId) -> Range<usize> {
        self.starts[variable.index()]..self.starts[variable.index() + 1]
    }

    pub fn notation(&self, variable: VarId) -> &Notation {
        &self.instance.model.declaration_of(variable).values
    }

    pub fn check_bounded(&self) -> Result<(), ClassError> {
        let is_endless = |slot: &Slot| {
            !slot.domain.is_finite() || slot.domain.contains(ABSENT + 1) && !slot.is_set
        };
        let Some(endless) = self.slots().iter().position(is_endless) else { return Ok(()) };
        let name = self.instance.model.name(VarId(endless as u32));
        Err(ClassError::Model(format!("`{name}` has no bounds, so the assignments have no end")))
    }
}

/// A value for every decision variable. It displays as `.dzn` text on one line, or with `{:#}` as
/// one line for each name, and it serialises as a map from names to values.
#[derive(Clone)]
pub struct Assignment {
    variables: Arc<Variables>,
    cells: Vec<i64>,
}

impl Assignment {
    pub(super) fn new(variables: Arc<Variables>, cells: Vec<i64>) -> Assignment {
        Assignment { variables, cells }
    }

    /// What tells it from the other assignments of its model.
    pub(crate) fn cells(&self) -> &[i64] {
        &self.cells
    }

    fn part<'a>(&'a self, outline: &'a Outline) -> NamedValue<'a> {
        NamedValue { of: self, outline }
    }

    /// The members of a set variable, or the one value of any other.
    pub(crate) fn values(&self, variable: VarId) -> Vec<i64> {
        let (slot, cells) =
            (&self.variables.slots()[variable.index()], self.variables.cells(variable));
        if !slot.is_set {
            return self.cells[cells].to_vec();
        }
        slot.domain.iter().zip(&self.cells[cells]).filter(|p| *p.1 != 0).map(|p| p.0).collect()
    }
}

impl PartialEq for Assignment {
    fn eq(&self, other: &Assignment) -> bool {
        Arc::ptr_eq(&self.variables.instance, &other.variables.instance)
            && self.cells == other.cells
    }
}

impl Eq for Assignment {}

impl fmt::Display for Assignment {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let separator = if f.alternate() { "\n" } else { " " };
        let items = self.variables.names.iter().format_with(separator, |(name, outline), write| {
            write(&format_args!("{name} = {};", self.part(outline)))
        });
        write!(f, "{items}")
    }
}

impl fmt::Debug for Assignment {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl Serialize for Assignment {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        to.collect_map(self.variables.names.iter().map(|(name, value)| (name, self.part(value))))
    }
}

/// The value of one name, or of a part of one.
struct NamedValue<'a> {
    of: &'a Assignment,
    outline: &'a Outline,
}

impl NamedValue<'_> {
    fn list(&self, parts: &[Outline]) -> String {
        parts.iter().map(|part| self.of.part(part)).join(", ")
    }

    fn keyed<'p>(&'p self, parts: &'p Parts) -> impl Iterator<Item = (&'p String, NamedValue<'p>)> {
        parts.iter().map(|(key, part)| (key, self.of.part(part)))
    }

    fn array(&self, axes: &[Axis], cells: &[Outline]) -> String {
        let is_plain = |axis: &Axis| axis.low == 1 && axis.notation == Notation::Int;
        match axes {
            _ if cells.is_empty() => "[]".to_owned(),
            [axis] if axis.low == 1 => format!("[{}]", self.list(cells)),
            [_, columns] if axes.iter().all(is_plain) => {
                format!("[| {} |]", cells.chunks(columns.len).map(|row| self.list(row)).join(" | "))
            }
            _ => {
                let ends =
                    |axis: &Axis| [0, axis.len - 1].map(|at| axis.notation.show(axis.index(at)));
                let sets = axes.iter().map(|axis| ends(axis).join("..")).join(", ");
                format!("array{}d({sets}, [{}])", axes.len(), self.list(cells))
            }
        }
    }
}

impl fmt::Display for NamedValue<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.outline {
            &Outline::Variable(variable) => {
                let notation = self.of.variables.notation(variable);
                let values = self.of.values(variable).into_iter().map(|value| notation.show(value));
                match self.of.variables.slots()[variable.index()].is_set {
                    true => f.write_str(&write::set(values)),
                    false => write!(f, "{}", values.format("")),
                }
            }
            Outline::Array(axes, cells) => f.write_str(&self.array(axes, cells)),
            Outline::Indexed(parts) => f.write_str(&write::indexed_list(self.keyed(parts))),
            Outline::Record(parts) if parts.keys().all(|key| is_position(key)) => {
                f.write_str(&write::tuple(parts.values().map(|part| self.of.part(part))))
            }
            Outline::Record(parts) => f.write_str(&write::record(self.keyed(parts))),
        }
    }
}

fn json(notation: &Notation, value: i64) -> serde_json::Value {
    match notation {
        _ if value == ABSENT => serde_json::Value::Null,
        Notation::Int => value.into(),
        Notation::Bool => (value != 0).into(),
        Notation::Enum(_) => notation.show(value).into(),
    }
}

impl Serialize for NamedValue<'_> {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        let part = |outline| self.of.part(outline);
        match self.outline {
            &Outline::Variable(variable) => {
                let (notation, values) =
                    (self.of.variables.notation(variable), self.of.values(variable));
                match self.of.variables.slots()[variable.index()].is_set {
                    true => to.collect_seq(values.into_iter().map(|value| json(notation, value))),
                    false => json(notation, values[0]).serialize(to),
                }
            }
            Outline::Array(axes, cells) => Slices { of: self.of, axes, cells }.serialize(to),
            Outline::Indexed(parts) => to.collect_seq(parts.values().map(part)),
            Outline::Record(parts) => to.collect_map(parts.iter().map(|(k, v)| (k, part(v)))),
        }
    }
}

/// The cells of an array, as one list in another for each axis.
struct Slices<'a> {
    of: &'a Assignment,
    axes: &'a [Axis],
    cells: &'a [Outline],
}

impl Serialize for Slices<'_> {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        match self.axes {
            [first, axes @ ..] if !axes.is_empty() && !self.cells.is_empty() => {
                let slices = self.cells.chunks(self.cells.len() / first.len);
                to.collect_seq(slices.map(|cells| Slices { of: self.of, axes, cells }))
            }
            _ => to.collect_seq(self.cells.iter().map(|cell| self.of.part(cell))),
        }
    }
}
