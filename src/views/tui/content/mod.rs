//! What the terminal browser shows of an analysis, worked out ahead so that drawing is cheap.
//!
//! It is the only part of the browser that reads the wings below `analysis`.

mod classes;
mod element;
mod factors;
mod fixing;
mod offers;
mod orbits;
mod statements;
#[cfg(test)]
mod tests;
mod title;
mod values;

pub(crate) use classes::{CanonicalForm, Representative};
pub(crate) use element::{CyclePlace, Cycles, Element, Word};
pub(crate) use factors::Branch;
pub(crate) use fixing::Fixing;
use itertools::Itertools;
pub(crate) use offers::{DiffLine, Offer, Offers};
pub(crate) use orbits::OrbitList;
pub(crate) use statements::{Local, Statement};
pub(crate) use title::ValueMap;
pub(crate) use values::Values;

pub(super) use crate::algebra::group::Point;
use crate::analysis::{Analysis, Instance, Request, Stop};
use crate::base::words::listed;
use crate::base::{IntSet, Span};
use crate::language::ground::GroundModel;
pub(super) use crate::language::ground::{Axis, Declaration, Notation};
pub(super) use crate::language::model::{Model, identity};
pub(super) use crate::language::syntax::{Token, tokens};
use crate::language::term::ABSENT;
pub(super) use crate::language::term::VarId;
use crate::symmetry::detect::{Image, Symmetry};

/// An array with more values than this is not drawn value by value.
const MOST_VALUES: u64 = 10_000;

/// An analysis with its lists.
#[derive(Debug)]
pub(crate) struct Content {
    pub request: Request,
    pub analysis: Analysis,
    /// For each generator, one line in the modeller's names.
    pub titles: Vec<String>,
    /// For each mirror and shift, what becomes of each variable.
    pub formulas: Vec<Vec<String>>,
    pub variable_orbits: OrbitList,
    /// On the points of the layout, of which only the literals count.
    pub literal_orbits: OrbitList,
    /// For each array, its values, if some symmetry changes values there.
    pub value_axes: Vec<Option<Axis>>,
    pub statements: Vec<Statement>,
    /// The comments that may run over several lines, in source order.
    pub block_comments: Vec<Span>,
}

impl Content {
    /// It is incomplete, and of no use, if `stop` is cancelled.
    pub fn new(request: Request, analysis: Analysis, stop: &Stop) -> Content {
        let instance = analysis.instance.as_deref();
        let titles = instance.iter().flat_map(|instance| {
            let generators = instance.symmetries.generators.iter();
            generators.take_while(|_| !stop.is_cancelled()).map(|each| title::of(instance, each))
        });
        let value_axes = instance.map(value_axes).unwrap_or_default();
        let files = analysis.source.files().filter(|(_, file)| file.text.contains("/*"));
        let comments = files.flat_map(|(id, file)| tokens(id, &file.text));
        let comments =
            comments.filter(|it| it.token.is_comment() && it.token != Token::LineComment);
        Content {
            titles: titles.collect(),
            formulas: instance.map(formulas).unwrap_or_default(),
            variable_orbits: instance.map(OrbitList::of_variables).unwrap_or_default(),
            literal_orbits: instance
                .map(|it| OrbitList::of_literals(it, &value_axes))
                .unwrap_or_default(),
            value_axes,
            statements: instance.map(|it| statements::of(it.as_written())).unwrap_or_default(),
            block_comments: comments.map(|it| it.span).collect(),
            request,
            analysis,
        }
    }

    /// `None` without data, and while there are no variables to show.
    pub fn instance(&self) -> Option<&Instance> {
        self.analysis.instance.as_deref().filter(|it| it.model.declared_count() > 0)
    }

    /// Says which arrays are drawn with a column for each value.
    pub fn value_legend(&self) -> String {
        let arrays = self.instance().into_iter().flat_map(|it| it.model.declarations.iter());
        let drawn = arrays.zip(&self.value_axes).filter(|it| it.1.is_some());
        let names: Vec<_> = drawn.map(|(it, _)| format!("{}{}", it.name, it.field)).collect();
        format!("{} by value", listed(names.into_iter(), 3))
    }

    /// "8 symmetries", or why there is no figure.
    pub fn order_in_words(&self) -> Option<String> {
        let has_figure = self.analysis.major_order().is_some_and(|it| it.bits() > 1);
        match self.analysis.has_errors() && !has_figure {
            true => Some("the model has errors".to_owned()),
            false => self.analysis.headline(),
        }
    }
}

fn formulas(instance: &Instance) -> Vec<Vec<String>> {
    let model = &instance.model;
    let formula = |(target, image): &(VarId, Image)| {
        format!("`{}` becomes `{}`", model.name(*target), image.text(model, *target))
    };
    instance.affine_maps().map(|map| map.images.iter().map(formula).collect()).collect()
}

fn value_axes(instance: &Instance) -> Vec<Option<Axis>> {
    let (model, layout) = (&instance.model, &instance.symmetries.layout);
    let mut has_changes = vec![false; model.declarations.len()];
    for generator in &instance.symmetries.generators {
        let Symmetry::Literals(perm) = generator else { continue };
        for (from, to) in perm.moves() {
            let (variable, value) = layout.meaning(from);
            has_changes[model.declaration_index(VarId(variable as u32))] |=
                value != layout.meaning(to).1;
        }
    }
    let arrays = model.declarations.iter().zip(has_changes);
    arrays.map(|(array, has_changes)| has_changes.then(|| value_axis(instance, array))?).collect()
}

fn value_axis(instance: &Instance, array: &Declaration) -> Option<Axis> {
    let slots = array.variables().map(|it| &instance.symmetries.layout.slots()[it.index()]);
    let domains = slots.filter(|slot| slot.is_split).map(|slot| &slot.domain).dedup();
    let values = IntSet::from_ranges(domains.flat_map(IntSet::ranges).copied());
    let values = values.minus(&IntSet::single(ABSENT));
    let (low, high) = IntSet::min(&values).zip(IntSet::max(&values))?;
    (high.abs_diff(low) < MOST_VALUES).then(|| Axis {
        low,
        len: (high - low + 1) as usize,
        notation: array.values.clone(),
    })
}

impl Instance {
    /// The variable that `name` spells, with any spaces, or else the first of the array so named.
    pub(crate) fn variable_named(&self, name: &str) -> Option<VarId> {
        let (model, name) = (&self.model, name.trim());
        let compact: String = name.split_whitespace().collect();
        let arrays = model.declarations.iter().filter(|array| name.starts_with(&array.name));
        arrays.flat_map(Declaration::variables).find(|&variable| {
            let own = model.name(variable);
            own == name || own == compact || model.declaration_of(variable).name == name
        })
    }

    /// Whole arrays and slices by their names, and other variables one by one. They are in order.
    pub(crate) fn variables_in_words(&self, variables: &[VarId]) -> String {
        let model = &self.model;
        let same_array = |a: &VarId, b: &VarId| model.declaration_of(*a).ids().contains(&b.0);
        let parts = variables.chunk_by(same_array).flat_map(|cells| match slice(model, cells) {
            Some(name) => vec![Ok(name)],
            None => cells.iter().map(|&cell| Err(cell)).collect(),
        });
        let names = parts.collect_vec().into_iter();
        listed(names.map(|part| part.unwrap_or_else(|cell| model.name(cell))), 5)
    }
}

/// `m` or `m[2,..]`, if these cells of one array are just that.
fn slice(model: &GroundModel, cells: &[VarId]) -> Option<String> {
    let array = model.declaration_of(cells[0]);
    if cells.len() == array.len() {
        return Some(format!("{}{}", array.name, array.field));
    }
    let mut shared = array.offsets(cells[0]).into_iter().map(Some).collect_vec();
    for &cell in cells {
        for (shared, offset) in shared.iter_mut().zip(array.offsets(cell)) {
            shared.take_if(|it| *it != offset);
        }
    }
    let axes = array.axes.iter().zip(&shared);
    let size: usize = axes.clone().filter(|it| it.1.is_none()).map(|it| it.0.len).product();
    let indices = axes.map(|(axis, offset)| {
        offset.map_or_else(|| "..".to_owned(), |at| axis.notation.show(axis.index(at)))
    });
    (size == cells.len()).then(|| array.cell(indices, ","))
}
