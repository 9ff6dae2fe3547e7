mod cases;
mod idioms;
mod paper;
mod property;
pub(crate) mod random;

use itertools::Itertools;

use super::*;
use crate::base::{Limits, Stop, with_big_stack};

/// One line for a sort: its set, what it touches, and its condition.
fn describe(sort: &Sort) -> String {
    let axes = sort.axes.iter().map(|(name, axis)| format!("{name}#{}", axis + 1));
    let places = axes.chain(sort.values.iter().map(ToString::to_string)).join(" ");
    let slices =
        sort.slices.iter().map(|(name, axis)| format!(" per {name}#{}", axis + 1)).join("");
    let verdict = match &sort.verdict {
        Verdict::Interchangeable => String::new(),
        Verdict::Piecewise(condition) => format!(" if {}", condition.text("a", "b")),
        Verdict::Blocked(obstacle) => format!(" blocked: {}", obstacle.reason),
    };
    format!("{}: {places}{slices}{verdict}", sort.set.text)
}

/// The sorts of a model that are not blocked, found without data.
pub(super) fn found(text: &str) -> Vec<String> {
    let derivation = with_big_stack(|| derive(&Model::from_text(text, "")));
    let open = derivation.sorts.iter().filter(|it| !matches!(it.verdict, Verdict::Blocked(_)));
    open.map(describe).collect()
}

fn classes(text: &str, data: &str) -> Vec<Classes> {
    with_big_stack(|| {
        let model = Model::from_text(text, data);
        instantiate(&model, &derive(&model), &Limits::default(), &Stop::never()).unwrap()
    })
}
