//! Finds the one item without which all members of a sort would be interchangeable.

use itertools::Itertools;

use super::Obstacle;
use super::infer::{ARITHMETIC, COMPUTED, Demand, Need, ORDER, POSITION};
use super::terms::{CONSTANTS, Context, Terms};
use crate::base::Span;
use crate::model::Model;

const PARTLY: &str = "not all included";

/// What the model says of one sort.
pub(super) struct Usage<'a> {
    pub demands: &'a [Demand],
    /// The items that read a decision of it.
    pub readers: Vec<Span>,
    pub has_values: bool,
}

/// `None` also where the data has a say, where the members are plain numbers, and where no other
/// item treats them alike. `blank` asks nothing yet.
pub(super) fn sole_obstacle(
    model: &Model,
    usage: &Usage<'_>,
    blank: &Terms,
    context: &mut Context,
) -> Option<Obstacle> {
    let mut objections = Vec::new();
    for demand in usage.demands {
        let mut terms = Terms::new(blank.set, blank.text.clone());
        match terms.meet(demand.need, context) {
            Ok(()) if terms.len() == 0 => {}
            Ok(()) if terms.len() == terms.exceptions.len() => {
                let is_range = matches!(demand.need, Need::Closed(_));
                objections.push((demand, if is_range { PARTLY } else { CONSTANTS }));
            }
            Err(reason @ (CONSTANTS | ORDER | POSITION)) => objections.push((demand, reason)),
            Err(reason @ (ARITHMETIC | COMPUTED)) if !usage.has_values => {
                objections.push((demand, reason));
            }
            _ => return None,
        }
    }
    let &(&Demand { span, .. }, reason) = objections.first()?;
    // A definition is looked at once for all the items that use it, so the place counts.
    let item = model.items().map(|(_, item)| item.span).find(|item| item.contains(span))?;
    let is_alone = objections.iter().all(|(demand, _)| item.contains(demand.span));
    // Arithmetic on indices is as a rule the point of a model, as on a chessboard. A chain of
    // neighbours or a weight in the objective is less often meant to be.
    let has = |reasons: &[&str]| objections.iter().any(|objection| reasons.contains(&objection.1));
    let is_objective = model.solve().is_some_and(|(id, _)| model.item(id).span == item);
    if has(&[ARITHMETIC, COMPUTED]) && !has(&[PARTLY]) && !is_objective {
        return None;
    }
    let objecting = objections.iter().map(|(demand, _)| demand.item).dedup().collect_vec();
    let is_even_handed = |reader: &Span| *reader != item && !objecting.contains(reader);
    (is_alone && usage.readers.iter().any(is_even_handed)).then_some(Obstacle {
        span,
        item,
        reason,
    })
}
