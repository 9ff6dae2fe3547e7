//! Finds out, where that takes no time, that a model has no solution.
//!
//! With `x < y` and `y < x`, any other variable would look unconstrained. The report says that
//! there is no solution instead.

use crate::base::{Span, Stop};
use crate::language::ground::GroundModel;
use crate::language::term::TermId;
use crate::symmetry::solutions::{End, Enumerator};

const MOST_TERMS: usize = 300;
/// The most terms to search in a model whose variables would otherwise be called unconstrained.
const MOST_TERMS_IN_DOUBT: usize = 5_000;
const MOST_STEPS: u64 = 20_000;

/// A constraint that never holds; or the last one, if a short search shows that not all can.
pub(super) fn find(model: &GroundModel, has_unconstrained: bool, stop: &Stop) -> Option<Span> {
    if let Some(never) = model.constraints.iter().find(|it| it.term == TermId::FALSE) {
        return Some(never.span);
    }
    let most_terms = if has_unconstrained { MOST_TERMS_IN_DOUBT } else { MOST_TERMS };
    if model.terms.len() > most_terms {
        return None;
    }
    let (last, mut search) = (model.constraints.last()?, Enumerator::of(model));
    let has_none =
        search.allow(MOST_STEPS, stop).next().is_none() && search.end() == Some(End::Exhausted);
    has_none.then_some(last.item)
}
