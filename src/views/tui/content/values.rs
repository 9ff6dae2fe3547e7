//! A value for every variable, as the cells of a grid show it.

use itertools::Itertools;
use unicode_width::UnicodeWidthStr;

use crate::analysis::{Assignment, Instance, Stop};
use crate::base::IntSet;
use crate::language::ground::{Declaration, Notation};
use crate::language::term::{ABSENT, Datum, Kind, VarId};
use crate::symmetry::solutions::{End, Enumerator};

const MOST_MEMBERS: usize = 12;
const STEPS_TO_RECOMPUTE: u64 = 1_000_000;

#[derive(Clone, Debug)]
pub(crate) struct Values {
    /// For each declared variable, its one value, or the members of a set variable.
    pub all: Vec<IntSet>,
    /// For each array, that of its widest cell.
    pub widths: Vec<usize>,
}

impl Values {
    fn new(instance: &Instance, all: Vec<IntSet>) -> Values {
        let mut values = Values { all, widths: Vec::new() };
        let widest = |array: &Declaration| {
            array.variables().map(|it| values.show(instance, it).width()).max().unwrap_or(0)
        };
        values.widths = instance.model.declarations.iter().map(widest).collect();
        values
    }

    pub fn of(instance: &Instance, assignment: &Assignment) -> Values {
        let declared = instance.model.terms.variables().take(instance.model.declared_count());
        Values::new(
            instance,
            declared.map(|it| assignment.values(it).into_iter().collect()).collect(),
        )
    }

    pub(super) fn of_data(instance: &Instance, data: &[Datum]) -> Values {
        let held = |it: &Datum| it.int().map(IntSet::single).or_else(|| it.set().cloned());
        Values::new(instance, data.iter().map(|it| held(it).unwrap_or_default()).collect())
    }

    /// With new values for the helpers that a symmetry recomputes.
    pub(super) fn recomputed(instance: &Instance, data: &[Datum]) -> Values {
        let (model, Some(extension)) = (&instance.model, &instance.extension) else {
            return Values::of_data(instance, data);
        };
        let mut search = Enumerator::of(model);
        search.allow(STEPS_TO_RECOMPUTE, &Stop::never());
        for (variable, value) in model.terms.variables().zip(data) {
            if !extension.recomputed_arrays.contains(&model.declaration_index(variable)) {
                search.fix(variable, value);
            }
        }
        Values::of_data(instance, search.next().as_ref().map_or(data, |it| &it.values))
    }

    /// Its image under the map at this position of [`Instance::affine_maps`].
    pub fn mapped(&self, instance: &Instance, map: usize) -> Option<Values> {
        let image = instance.affine_maps().nth(map)?.applied(&self.data(instance))?;
        Some(Values::recomputed(instance, &image))
    }

    pub(super) fn data(&self, instance: &Instance) -> Vec<Datum> {
        let terms = &instance.model.terms;
        let datum = |(variable, held): (VarId, &IntSet)| match held.only() {
            Some(value) if terms.kind_of(variable) != Kind::Set => Datum::Int(value),
            _ => Datum::Set(held.clone()),
        };
        terms.variables().zip(&self.all).map(datum).collect()
    }

    /// The solution after `skipped` others, starting over when there are no more; or why there is
    /// none.
    pub fn solution(instance: &Instance, skipped: usize, stop: &Stop) -> Result<Values, String> {
        let mut search = Enumerator::of(&instance.model);
        let found = search.allow(u64::MAX, stop).take(skipped + 1).collect_vec();
        match search.end() {
            _ if !found.is_empty() => {
                Ok(Values::of_data(instance, &found[skipped % found.len()].values))
            }
            None | Some(End::Exhausted) => Err("the model has no solution".to_owned()),
            Some(why) => Err(format!("no solution was found: {why}")),
        }
    }

    /// Booleans are 0 and 1, which keeps a matrix of them narrow.
    pub fn show(&self, instance: &Instance, variable: VarId) -> String {
        let notation = &instance.model.declaration_of(variable).values;
        let show = |(at, value): (usize, i64)| match notation {
            _ if at == MOST_MEMBERS => "…".to_owned(),
            Notation::Bool if value != ABSENT => value.to_string(),
            _ => notation.show(value),
        };
        let held = self.all[variable.index()].iter().take(MOST_MEMBERS + 1);
        let text = held.enumerate().map(show).join(",");
        if instance.model.terms.kind_of(variable) == Kind::Set {
            format!("{{{text}}}")
        } else {
            text
        }
    }
}
