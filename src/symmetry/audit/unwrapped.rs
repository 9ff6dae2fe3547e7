//! Ordinary constraints that do nothing but break a symmetry.

use itertools::Itertools;

use super::ordering::Ordering;
use super::orders;
use super::proof::Prover;
use crate::base::{Span, Stop};
use crate::language::ground::GroundModel;
use crate::symmetry::breaking::{Context, Ranking};
use crate::symmetry::describe::{Derived, Description};
use crate::symmetry::detect::{Level, detect};

/// It takes another search for symmetries.
const MOST_TERMS: usize = 100_000;

/// The items that are all proved to follow one order, once they are taken out of the model.
pub(super) fn unwrapped(context: Context<'_>, written: &GroundModel, stop: &Stop) -> Vec<Span> {
    if written.terms.len() > MOST_TERMS || stop.is_cancelled() {
        return Vec::new();
    }
    let suspects = suspects(written);
    if suspects.is_empty() {
        return Vec::new();
    }
    match proved(context, written, &suspects, stop) {
        some if some.is_empty() || some == suspects => some,
        // The others go back into the model, which may lose symmetries by that.
        some => Some(proved(context, written, &some, stop))
            .filter(|again| *again == some)
            .unwrap_or_default(),
    }
}

/// The items that hold only orderings of variables with equal domains, or of values.
fn suspects(model: &GroundModel) -> Vec<Span> {
    let is_ordering = |term| match Ordering::of(model, term) {
        Ordering::Lex { pairs, .. } => {
            pairs.iter().all(|&(a, b)| model.terms.domain_id(a) == model.terms.domain_id(b))
        }
        Ordering::Precede { .. } => true,
        Ordering::Exclude { .. } | Ordering::Other => false,
    };
    let items = model.constraints.iter().chunk_by(|constraint| constraint.item);
    let suspects = items.into_iter().filter_map(|(item, mut own)| {
        own.all(|constraint| is_ordering(constraint.term)).then_some(item)
    });
    suspects
        .filter(|&item| model.breaking.iter().all(|constraint| constraint.item != item))
        .collect()
}

fn proved(context: Context<'_>, written: &GroundModel, items: &[Span], stop: &Stop) -> Vec<Span> {
    let mut model = written.clone();
    (model.breaking, model.constraints) =
        written.constraints.iter().partition(|constraint| items.contains(&constraint.item));
    let Ok(simplified) = model.simplified(stop) else { return Vec::new() };
    let model = simplified.unwrap_or(model);
    let orderings = model
        .breaking
        .iter()
        .map(|constraint| (constraint.item, Ordering::of(&model, constraint.term)))
        .collect_vec();
    let has_values =
        orderings.iter().any(|(_, ordering)| !matches!(ordering, Ordering::Lex { .. }));
    let level = if has_values { Level::Auto } else { Level::Variables };
    let Ok(mut detection) = detect(&model, level, stop) else { return Vec::new() };
    let is_trivial = detection.symmetries.generators.is_empty();
    let detector = if is_trivial { None } else { detection.detector.as_mut() };
    let Some(detector) = detector else {
        return Vec::new();
    };
    let derived = Derived { derivation: context.derivation, classes: &[], all_hold: &|_| false };
    let description = Description::new(
        context.source,
        &model,
        (&detection.symmetries, None),
        Some(detector),
        derived,
        stop,
    );
    if stop.is_cancelled() {
        return Vec::new();
    }
    let mut best = Vec::new();
    for order in orders::candidates(&model, &description, orderings.iter().map(|pair| &pair.1)) {
        let mut prover = Prover::new(
            (&model, &detection.symmetries),
            &description,
            detector,
            Ranking::new(&model, &order),
            stop,
        );
        // An ordering that is the only constraint on its variables is there for its own sake.
        let is_real = |ordering: &Ordering| {
            ordering
                .first_variable()
                .is_some_and(|first| description.unconstrained.binary_search(&first).is_err())
        };
        let mut is_proved = |item: Span| {
            let mut own = orderings.iter().filter(|pair| pair.0 == item).peekable();
            own.peek().is_some() && own.all(|pair| is_real(&pair.1) && prover.proves(&pair.1))
        };
        let proved = items.iter().copied().filter(|&item| is_proved(item)).collect_vec();
        if proved.len() == items.len() {
            return proved;
        }
        best = std::cmp::max_by_key(proved, best, Vec::len);
    }
    best
}
