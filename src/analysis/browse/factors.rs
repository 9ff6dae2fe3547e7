//! The group as a tree: its independent factors, and the symmetric groups within each.

use std::time::Duration;

use itertools::Itertools;
use num_traits::Zero;

use super::Survey;
use crate::analysis::{Instance, Stop};
use crate::base::Span;
use crate::group::{Shape, recognise};
use crate::structure::words::{counted, listed, members, number, slices_of};
use crate::structure::{Factor, Structure, Unit, notation};

const TIME_FOR_NAMES: Duration = Duration::from_millis(500);
const MOST_FACTORS: usize = 40;
const MOST_UNITS: usize = 8;

/// One factor of the group.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Branch {
    pub text: String,
    /// The declaration of its first variable.
    pub place: Span,
    pub parts: Vec<String>,
}

impl Survey {
    /// A factor is named, as in "C3 ≀ S2", if that can be done soon.
    pub fn factors(&self, stop: &Stop) -> Vec<Branch> {
        let Some(instance) = self.instance() else { return Vec::new() };
        let (structure, stop) = (&*self.analysis.structure, stop.within(TIME_FOR_NAMES));
        let place = |factor: &Factor| instance.model.declaration_of(factor.variables[0]).span;
        let (shown, rest) = structure.factors.split_at(structure.factors.len().min(MOST_FACTORS));
        let branches = shown.iter().map(|factor| {
            let mut parts = parts(instance, structure, factor);
            let is_one_unit = factor.units.len() == 1 && factor.is_product_of_units();
            let text =
                parts.pop_if(|_| is_one_unit).unwrap_or_else(|| heading(instance, factor, &stop));
            Branch { text, place: place(factor), parts }
        });
        let more = rest.first().map(|next| Branch {
            text: counted(rest.len(), "more factor"),
            place: place(next),
            parts: Vec::new(),
        });
        branches.chain(more).collect()
    }
}

fn is_named(shape: &Shape) -> bool {
    match shape {
        Shape::Other(_) => false,
        Shape::Direct(factors) => factors.iter().all(is_named),
        Shape::Wreath { inner, outer, .. } => is_named(inner) && is_named(outer),
        _ => true,
    }
}

fn heading(instance: &Instance, factor: &Factor, stop: &Stop) -> String {
    let shape = stop.check().ok().map(|()| recognise(&factor.group(&instance.symmetries), stop));
    let name = shape.filter(is_named).map(|shape| format!("{}, ", notation(&shape)));
    let order = factor.order.as_ref().map_or_else(|| "some".to_owned(), number);
    let variables = instance.variables_in_words(&factor.variables);
    format!("{}{order} symmetries of `{variables}`", name.unwrap_or_default())
}

fn parts(instance: &Instance, structure: &Structure, factor: &Factor) -> Vec<String> {
    let units = factor.units.iter().map(|&unit| unit_in_words(instance, structure, unit));
    let counts = units.sorted_by(|a, b| b.0.cmp(&a.0).then(a.1.cmp(&b.1))).dedup_with_count();
    let mut parts = counts
        .map(|(count, (degree, what))| match count {
            1 => format!("S{degree} on {what}"),
            _ => format!("S{degree} on {what}, in each of {count} slices"),
        })
        .collect_vec();
    if parts.len() > MOST_UNITS {
        let more = parts.drain(MOST_UNITS - 1..).count();
        parts.push(format!("{more} more symmetric groups"));
    }
    let order = factor.order.as_ref().filter(|&order| (order % &factor.units_order).is_zero());
    if let Some(order) = order.filter(|_| !parts.is_empty() && !factor.is_product_of_units()) {
        parts.push(format!("× {} by other symmetries", number(&(order / &factor.units_order))));
    }
    parts
}

/// How many things it permutes, and what they are.
fn unit_in_words(instance: &Instance, structure: &Structure, unit: Unit) -> (usize, String) {
    let model = &instance.model;
    match unit {
        Unit::Variables(class) => {
            let class = &structure.classes[class];
            (class.len(), format!("`{}`", instance.variables_in_words(class)))
        }
        Unit::Alike(class) => {
            let class = &structure.alike[class];
            (class.values.len(), format!("values of `{}`", model.name(class.variable)))
        }
        Unit::Members { family, class, .. } => {
            let (family, arrays) = (&structure.families[family], &structure.arrays);
            let (subject, class) = (&family.subject, &family.classes[class]);
            let which = members(std::slice::from_ref(class), subject.notation(model));
            let valued = subject.valued.iter().map(|&array| ("values".to_owned(), array));
            let indexed = subject.axes.iter();
            let indexed = indexed.map(|&(it, axis)| (slices_of(arrays[it].axes.len(), axis), it));
            let places = valued.chain(indexed).enumerate().map(|(at, (noun, array))| match at {
                0 => format!("{noun} {which} of {}", arrays[array].title()),
                _ => format!("{noun} of {}", arrays[array].title()),
            });
            (class.len(), listed(places.collect_vec().into_iter(), 3))
        }
    }
}
