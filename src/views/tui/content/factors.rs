//! The group as a tree: its independent factors, and the symmetric groups within each.

use itertools::Itertools;
use num_traits::Zero;

use super::Content;
use crate::analysis::{Instance, Stop};
use crate::base::Span;
use crate::base::words::{counted, listed, number};
use crate::symmetry::describe::words::{members, slices_of};
use crate::symmetry::describe::{Description, Factor, SwapClass};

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

impl Content {
    pub fn factors(&self, _: &Stop) -> Vec<Branch> {
        let Some(instance) = self.instance() else { return Vec::new() };
        let description = &*self.analysis.description;
        let place = |factor: &Factor| instance.model.declaration_of(factor.variables[0]).span;
        let (shown, rest) =
            description.factors.split_at(description.factors.len().min(MOST_FACTORS));
        let branches = shown.iter().map(|factor| {
            let mut parts = parts(instance, description, factor);
            let is_one_swap_class =
                factor.swap_classes.len() == 1 && factor.is_product_of_swap_classes();
            let text =
                parts.pop_if(|_| is_one_swap_class).unwrap_or_else(|| heading(instance, factor));
            Branch { text, place: place(factor), parts }
        });
        let more = rest.first().map(|next| Branch {
            text: counted(rest.len(), "more part"),
            place: place(next),
            parts: Vec::new(),
        });
        branches.chain(more).collect()
    }
}

fn heading(instance: &Instance, factor: &Factor) -> String {
    let order = factor.order.as_ref().map_or_else(|| "some".to_owned(), number);
    let variables = instance.variables_in_words(&factor.variables);
    format!("{order} symmetries of `{variables}`")
}

fn parts(instance: &Instance, description: &Description, factor: &Factor) -> Vec<String> {
    let swap_classes = factor
        .swap_classes
        .iter()
        .map(|&swap_class| swap_class_in_words(instance, description, swap_class));
    let counts =
        swap_classes.sorted_by(|a, b| b.0.cmp(&a.0).then(a.1.cmp(&b.1))).dedup_with_count();
    let mut parts = counts
        .map(|(count, (degree, what))| match count {
            1 => format!("{degree}! orders of {what}"),
            _ => format!("{degree}! orders of {what}, in each of {count} slices"),
        })
        .collect_vec();
    if parts.len() > MOST_UNITS {
        let more = parts.drain(MOST_UNITS - 1..).count();
        parts.push(format!("{more} more like these"));
    }
    let order =
        factor.order.as_ref().filter(|&order| (order % &factor.swap_classes_order).is_zero());
    if !parts.is_empty()
        && !factor.is_product_of_swap_classes()
        && let Some(order) = order
    {
        parts.push(format!(
            "× {} by other symmetries",
            number(&(order / &factor.swap_classes_order))
        ));
    }
    parts
}

/// How many things it permutes, and what they are.
fn swap_class_in_words(
    instance: &Instance,
    description: &Description,
    swap_class: SwapClass,
) -> (usize, String) {
    let model = &instance.model;
    match swap_class {
        SwapClass::Variables(class) => {
            let class = &description.classes[class];
            (class.len(), format!("`{}`", instance.variables_in_words(class)))
        }
        SwapClass::ValueClass(class) => {
            let class = &description.value_classes[class];
            (class.values.len(), format!("values of `{}`", model.name(class.variable)))
        }
        SwapClass::Members { family, class, .. } => {
            let (family, arrays) = (&description.families[family], &description.arrays);
            let (role, class) = (&family.role, &family.classes[class]);
            let which = members(std::slice::from_ref(class), role.notation(model));
            let valued = role.valued.iter().map(|&array| ("values".to_owned(), array));
            let indexed = role.axes.iter();
            let indexed = indexed.map(|&(it, axis)| (slices_of(arrays[it].axes.len(), axis), it));
            let places = valued.chain(indexed).enumerate().map(|(at, (noun, array))| match at {
                0 => format!("{noun} {which} of {}", arrays[array].title()),
                _ => format!("{noun} of {}", arrays[array].title()),
            });
            (class.len(), listed(places.collect_vec().into_iter(), 3))
        }
    }
}
