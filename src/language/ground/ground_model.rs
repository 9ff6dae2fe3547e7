//! The result of grounding: variables with their names, and constraints with their places.

use std::ops::Range;
use std::sync::Arc;

use itertools::Itertools;
use ustr::Ustr;

use crate::base::Span;
use crate::language::term::{ABSENT, Kind, TermId, Terms, VarId};

/// A model without parameters, loops or calls.
#[derive(Clone, Debug, Default)]
pub(crate) struct GroundModel {
    pub terms: Arc<Terms>,
    /// Their variables have the first ids, in order. Those after them are local to a `let`.
    pub declarations: Arc<[Declaration]>,
    /// None is a conjunction, or `true`.
    pub constraints: Vec<Constraint>,
    /// The parts inside `symmetry_breaking_constraint`, which the group does not depend on.
    pub breaking: Vec<Constraint>,
    pub objective: Option<Objective>,
    pub search: Vec<SearchStep>,
    /// For each variable, whether something that was left out can reach it. No symmetry moves such
    /// a variable or changes its values.
    pub pinned: Vec<bool>,
    /// Whether a constraint or the objective was left out, so that solutions cannot be listed.
    pub partial: bool,
    /// Items with a `symmetry_breaking_constraint` that could not be grounded.
    pub unread_breaking: Vec<Span>,
    /// The variables from whose declared domains simplification took values, in order.
    pub narrowed: Vec<VarId>,
    /// The constraints once more, if they were [grounded as written](super::ground_as_written).
    pub written: Arc<[Written]>,
}

/// A constraint with all the declared variables that it names. Its normal form may have fewer, as
/// `false` has for `x + y = 4` over `0..1`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Written {
    pub term: TermId,
    /// Ascending.
    pub scope: Vec<VarId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Constraint {
    pub term: TermId,
    /// The whole item that it comes from.
    pub item: Span,
    /// The part of that item which states it.
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Objective {
    pub term: TermId,
    pub maximise: bool,
    pub span: Span,
}

/// One `int_search`, `bool_search` or `set_search` of the solve item.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct SearchStep {
    pub variables: Vec<VarId>,
    /// Whether it tries the greatest value first.
    pub descending: bool,
    pub branching: Branching,
    /// Its list as the model writes it, if on any data that holds cells of one array and nothing else.
    pub view: Option<String>,
}

/// What a [`SearchStep`] branches on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Branching {
    Variables,
    /// One expression for each variable, such as `-x[i]` or `x[i] = 3`.
    Images,
    /// Expressions over several variables, which are then in no order of the search's.
    Mixtures,
}

/// A top-level decision variable, or array of them, that the model gives no value.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Declaration {
    /// The expression before the indices, quoted where MiniZinc needs it: `m`, `'my x'`, `r.cells`.
    pub name: String,
    /// The expression after the indices: `.start` in an array of records, and otherwise empty.
    pub field: String,
    /// The declared name.
    pub span: Span,
    /// Empty for a single variable.
    pub axes: Vec<Axis>,
    /// The variable of the first cell. The others follow in row-major order.
    pub first: VarId,
    pub values: Notation,
    /// Whether [`ABSENT`] is among its values.
    pub optional: bool,
    /// Whether its declared domain spans so few values that MiniZinc can run through them all.
    pub has_small_domain: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Axis {
    pub low: i64,
    pub len: usize,
    pub notation: Notation,
}

/// How the integers of a domain or an index set are written.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Notation {
    Int,
    Bool,
    Enum(Arc<Enum>),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Enum {
    pub name: String,
    /// As MiniZinc's `show` writes them. The first has the value 1.
    pub members: Vec<String>,
    /// Whether every member's name is valid in the model whatever the data.
    pub named_in_model: bool,
}

/// A top-level parameter or enum with its value.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Parameter {
    pub name: Ustr,
    /// The value for a reader, cut short if it is long.
    pub shown: String,
    /// Whether a data file or `-D` gives the value, or could.
    pub from_data: bool,
    /// A Boolean expression that is valid on any data, and true only where the parameter has this
    /// value: `n = 8`, `card(Item) = 5`. `None` when it would be too long.
    pub guard: Option<String>,
    /// A value from the data, as lists of integers.
    pub numbers: Option<Vec<super::Numbers>>,
}

impl Notation {
    /// For a reader, and for JSON.
    pub fn show(&self, value: i64) -> String {
        let member = |members: &[String]| members.get(usize::try_from(value - 1).ok()?).cloned();
        match self {
            _ if value == ABSENT => "<>".to_owned(),
            Notation::Int => value.to_string(),
            Notation::Bool => (value != 0).to_string(),
            Notation::Enum(of) => member(&of.members).unwrap_or_else(|| value.to_string()),
        }
    }

    /// For source text that must still compile when the data changes.
    pub fn source(&self, value: i64) -> String {
        match self {
            Notation::Enum(of) if !of.named_in_model && value != ABSENT => {
                format!("to_enum({}, {value})", of.name)
            }
            _ => self.show(value),
        }
    }
}

impl Axis {
    pub fn index(&self, offset: usize) -> i64 {
        self.low + offset as i64
    }
}

impl Declaration {
    pub fn len(&self) -> usize {
        self.axes.iter().map(|axis| axis.len).product()
    }

    pub fn ids(&self) -> Range<u32> {
        self.first.0..self.first.0 + self.len() as u32
    }

    pub fn variables(&self) -> impl DoubleEndedIterator<Item = VarId> + Clone + use<> {
        self.ids().map(VarId)
    }

    /// How far along each axis `variable` lies, from 0.
    pub fn offsets(&self, variable: VarId) -> Vec<usize> {
        let mut rest = variable.index() - self.first.index();
        let mut offsets = vec![0; self.axes.len()];
        for (offset, axis) in offsets.iter_mut().zip(&self.axes).rev() {
            (rest, *offset) = (rest / axis.len, rest % axis.len);
        }
        offsets
    }

    pub fn at(&self, offsets: &[usize]) -> VarId {
        let cell = self.axes.iter().zip(offsets).fold(0, |outer, (axis, at)| outer * axis.len + at);
        VarId(self.first.0 + cell as u32)
    }

    /// The cell with these indices, already written out.
    pub fn cell(&self, indices: impl IntoIterator<Item = String>, separator: &str) -> String {
        if self.axes.is_empty() {
            return self.name.clone();
        }
        format!("{}[{}]{}", self.name, indices.into_iter().join(separator), self.field)
    }
}

impl GroundModel {
    /// The number of variables that have a name.
    pub fn declared_count(&self) -> usize {
        self.declarations.last().map_or(0, |last| last.ids().end as usize)
    }

    /// The position in `declarations` of a variable that has a name.
    pub fn declaration_index(&self, variable: VarId) -> usize {
        self.declarations.partition_point(|declaration| declaration.ids().end <= variable.0)
    }

    /// The declaration of a variable, which must have a name.
    pub fn declaration_of(&self, variable: VarId) -> &Declaration {
        &self.declarations[self.declaration_index(variable)]
    }

    /// Whether equal values of two variables are written alike. A local variable has no notation.
    pub fn share_notation(&self, a: VarId, b: VarId) -> bool {
        let notation = |variable: VarId| {
            self.declarations.get(self.declaration_index(variable)).map(|own| &own.values)
        };
        notation(a) == notation(b)
    }

    /// For each declaration, a number that it shares with those whose values are written alike.
    pub fn notation_classes(&self) -> Vec<usize> {
        let mut distinct: Vec<&Notation> = Vec::new();
        let numbered = self.declarations.iter().map(|declaration| {
            distinct.iter().position(|&known| *known == declaration.values).unwrap_or_else(|| {
                distinct.push(&declaration.values);
                distinct.len() - 1
            })
        });
        numbered.collect()
    }

    /// As a MiniZinc expression without spaces: `m[2,3]`.
    pub fn name(&self, variable: VarId) -> String {
        let declaration = self.declaration_of(variable);
        let axes = declaration.axes.iter().zip(declaration.offsets(variable));
        declaration.cell(axes.map(|(axis, offset)| axis.notation.show(axis.index(offset))), ",")
    }

    /// `x=3`, or `3 in s` for a set variable.
    pub fn literal_name(&self, variable: VarId, value: i64) -> String {
        let (name, value) = (self.name(variable), self.declaration_of(variable).values.show(value));
        if self.terms.kind_of(variable) == Kind::Set {
            format!("{value} in {name}")
        } else {
            format!("{name}={value}")
        }
    }

    /// The terms that a symmetry must keep: the constraints and the objective.
    pub fn roots(&self) -> impl Iterator<Item = TermId> + '_ {
        let constraints = self.constraints.iter().map(|constraint| constraint.term);
        constraints.chain(self.objective.map(|objective| objective.term))
    }
}

impl Constraint {
    /// Adds `self` to `list`, a conjunction as its conjuncts and `true` as nothing.
    pub fn post(self, terms: &Terms, list: &mut Vec<Constraint>) {
        if terms.op(self.term) == crate::language::term::Op::And {
            list.extend(terms.children(self.term).map(|term| Constraint { term, ..self }));
        } else if self.term != TermId::TRUE {
            list.push(self);
        }
    }
}

/// Long runs of constraints have one place, which is looked up once.
pub(crate) fn move_constraints(constraints: &mut [Constraint], to: &impl Fn(Span) -> Span) {
    for run in constraints.chunk_by_mut(|a, b| (a.item, a.span) == (b.item, b.span)) {
        let places = (to(run[0].item), to(run[0].span));
        run.iter_mut().for_each(|constraint| (constraint.item, constraint.span) = places);
    }
}
