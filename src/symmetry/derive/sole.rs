//! Finds the one item without which all members of a sort would be interchangeable.
//!
//! Beside `all_different(x)`, a chain `x[i] <= x[i + 1]` is the sole obstacle to permuting the
//! indices of `x`. It is reported as a near miss.

use itertools::Itertools;

use super::Obstacle;
use super::conditions::{CONSTANTS, Context, SwapConditions};
use super::infer::{ARITHMETIC, COMPUTED, ORDER, POSITION, Requirement, SlotRequirement};
use crate::base::Span;
use crate::language::model::Model;

const PARTLY: &str = "not all included";

/// What the model says of one sort.
pub(super) struct Usage<'a> {
    pub requirements: &'a [SlotRequirement],
    /// The items that read a decision of it.
    pub readers: Vec<Span>,
    pub has_values: bool,
}

/// `None` also where the data has a say, where the members are plain numbers, and where no other
/// item treats them alike. `blank` asks nothing yet.
pub(super) fn sole_obstacle(
    model: &Model,
    usage: &Usage<'_>,
    blank: &SwapConditions,
    context: &mut Context,
) -> Option<Obstacle> {
    let mut objections = Vec::new();
    for entry in usage.requirements {
        let mut conditions = SwapConditions::new(blank.set, blank.text.clone());
        match conditions.meet(entry.requirement, context) {
            Ok(()) if conditions.len() == 0 => {}
            Ok(()) if conditions.len() == conditions.exceptions.len() => {
                let is_range = matches!(entry.requirement, Requirement::Closed(_));
                objections.push((entry, if is_range { PARTLY } else { CONSTANTS }));
            }
            Err(reason @ (CONSTANTS | ORDER | POSITION)) => objections.push((entry, reason)),
            Err(reason @ (ARITHMETIC | COMPUTED)) if !usage.has_values => {
                objections.push((entry, reason));
            }
            _ => return None,
        }
    }
    let &(&SlotRequirement { span, .. }, reason) = objections.first()?;
    // A definition is looked at once for all the items that use it, so the place counts.
    let item = model.items().map(|(_, item)| item.span).find(|item| item.contains(span))?;
    let is_alone = objections.iter().all(|(entry, _)| item.contains(entry.span));
    // Arithmetic on indices is as a rule the point of a model, as on a chessboard. A chain of
    // neighbours or a weight in the objective is less often meant to be.
    let has = |reasons: &[&str]| objections.iter().any(|objection| reasons.contains(&objection.1));
    let is_objective = model.solve().is_some_and(|(id, _)| model.item(id).span == item);
    if has(&[ARITHMETIC, COMPUTED]) && !has(&[PARTLY]) && !is_objective {
        return None;
    }
    let objecting = objections.iter().map(|(entry, _)| entry.item).dedup().collect_vec();
    let is_even_handed = |reader: &Span| *reader != item && !objecting.contains(reader);
    (is_alone && usage.readers.iter().any(is_even_handed)).then_some(Obstacle {
        span,
        item,
        reason,
    })
}
