//! Constraints that spare the enumerator most solutions that are not the least of their class.

use std::sync::Arc;
use std::time::Duration;

use itertools::Itertools;

use crate::algebra::group::{Layout, Point, lex_leader};
use crate::analysis::{Instance, Stop};
use crate::language::term::{TermId, Terms, VarId};
use crate::symmetry::solutions::Enumerator;

/// These constraints only save time, so they get little of it, and little room.
const TIME_FOR_CHAIN: Duration = Duration::from_secs(1);
const MOST_ELEMENTS: usize = 300;
const MOST_PAIRS: usize = 200;

/// A search whose solutions include the least of every class.
pub(super) fn search(instance: &Instance, stop: &Stop) -> Enumerator {
    let (layout, group) = (&instance.symmetries.layout, instance.symmetries.group());
    let chain = group.chain(&[], &stop.within(TIME_FOR_CHAIN));
    let strong = chain.map(|chain| chain.strong_generators()).unwrap_or_default();
    let elements = group.generators().iter().cloned().chain(strong);
    let elements = elements.flat_map(|element| [element.inverse(), element]).unique();

    let mut model = instance.model.clone();
    let mut constraints = model.constraints.iter().map(|constraint| constraint.term).collect_vec();
    let terms = Arc::make_mut(&mut model.terms);
    for element in elements.take(MOST_ELEMENTS) {
        let order = element.support().take(2 * MOST_PAIRS).collect_vec();
        let pairs = lex_leader(&element, &order).into_iter();
        let pairs = pairs.flat_map(|pair| compared(terms, layout, pair));
        let (lower, higher): (Vec<_>, Vec<_>) = pairs.take(MOST_PAIRS).unzip();
        constraints.push(terms.lex_less_eq(&lower, &higher));
    }
    Enumerator::new(&model, constraints)
}

/// The terms to compare where an assignment has the point `own` and its image has `other`.
fn compared(
    terms: &mut Terms,
    layout: &Layout,
    (own, other): (Point, Point),
) -> Vec<(TermId, TermId)> {
    let [lower, higher] = [own, other].map(|point| held(terms, layout, point));
    let slot = &layout.slots()[layout.variable_of(own)];
    // Of two values of an integer variable, the lower is the one whose literal holds first.
    let is_reversed = slot.is_split && !slot.is_set;
    lower.into_iter().zip(higher).map(|(a, b)| if is_reversed { (b, a) } else { (a, b) }).collect()
}

/// A whole integer variable, or the truth of each literal that the point stands for.
fn held(terms: &mut Terms, layout: &Layout, point: Point) -> Vec<TermId> {
    let (index, value) = layout.meaning(point);
    let (slot, variable) = (&layout.slots()[index], terms.use_of(VarId(index as u32)));
    let truth = |value: i64| {
        let value = terms.int(value);
        if slot.is_set { terms.member(value, variable) } else { terms.eq(variable, value) }
    };
    match value {
        None if slot.is_set => slot.domain.iter().take(MOST_PAIRS).map(truth).collect(),
        None => vec![variable],
        Some(_) => value.into_iter().map(truth).collect(),
    }
}
