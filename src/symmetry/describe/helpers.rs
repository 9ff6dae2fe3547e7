//! Finds the helper variables: those on which the search does not branch, and which follow from it.
//!
//! Under `int_search(place, ...)`, the flags in `near[k] <-> abs(place[a[k]] - place[b[k]]) = 1` are
//! helpers. A symmetry of them alone repeats no work, since the solver never tries two values for one.

use crate::language::ground::GroundModel;
use crate::language::term::{Op, TermId, Terms, VarId};

/// Helpers seldom rest on one another more deeply.
const MOST_ROUNDS: usize = 6;

/// The variables in a term that are not yet known to follow from the search.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Open {
    None,
    One(VarId),
    Several,
}

/// For each declared variable. A model without a search annotation has none, since the solver then
/// branches on everything. Nothing is looked for unless one of `suspects` is wholly unsearched.
pub(super) fn flags<'a>(
    model: &GroundModel,
    mut suspects: impl Iterator<Item = &'a [VarId]>,
) -> Vec<bool> {
    let terms = &model.terms;
    let mut is_searched = vec![false; terms.variables().count()];
    let searched = model.search.iter().flat_map(|step| &step.variables);
    searched.clone().for_each(|variable| is_searched[variable.index()] = true);
    let is_objective =
        |&it: &VarId| model.objective.is_some_and(|goal| goal.term == terms.term_of(it));
    let mut is_helper = vec![false; is_searched.len()];
    if searched.clone().all(is_objective)
        || !suspects.any(|all| all.iter().all(|it| !is_searched[it.index()]))
    {
        return is_helper;
    }
    for _ in 0..MOST_ROUNDS {
        let open = open_variables(terms, |it| is_searched[it.index()] || is_helper[it.index()]);
        let ties = model.constraints.iter().filter(|it| !only_excludes(terms, it.term));
        let mut has_grown = false;
        for constraint in ties {
            if let Open::One(variable) = open[constraint.term.index()] {
                (is_helper[variable.index()], has_grown) = (true, true);
            }
        }
        if !has_grown {
            break;
        }
    }
    is_helper
}

/// For each term.
fn open_variables(terms: &Terms, is_known: impl Fn(VarId) -> bool) -> Vec<Open> {
    let mut open: Vec<Open> = Vec::with_capacity(terms.len());
    for term in terms.ids() {
        let own = terms.as_variable(term).filter(|&it| !is_known(it) && !terms.is_fixed(it));
        let below = terms.children(term).map(|child| open[child.index()]);
        open.push(below.fold(own.map_or(Open::None, Open::One), |a, b| match (a, b) {
            (Open::None, other) | (other, Open::None) => other,
            _ if a == b => a,
            _ => Open::Several,
        }));
    }
    open
}

/// `x != y` leaves `y` as much a decision as it was.
fn only_excludes(terms: &Terms, constraint: TermId) -> bool {
    let op = terms.op(constraint);
    op == Op::AllDifferent || (op == Op::Not && terms.op(terms.child(constraint, 0)) == Op::Eq)
}
