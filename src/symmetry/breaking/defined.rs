//! Finds the arrays that the constraints define from the others, as `load[m] = sum(...)` defines
//! `load`.
//!
//! They go last in the order, where they never decide a comparison. So the inserted constraints
//! need not mention them.

use crate::language::ground::GroundModel;
use crate::language::term::{Op, TermId, Terms};

/// Each test reads the whole model.
const MOST_SUSPECTS: usize = 12;

/// Takes each suspect in turn, and keeps it if the arrays not yet kept determine all that are.
pub(super) fn defined_arrays(
    model: &GroundModel,
    suspects: impl Iterator<Item = usize>,
) -> Vec<usize> {
    let equations =
        model.constraints.iter().filter_map(|constraint| parts(&model.terms, constraint.term));
    let equations: Vec<Vec<TermId>> = equations.collect();
    let mut defined = Vec::new();
    if equations.is_empty() {
        return defined;
    }
    for suspect in suspects.take(MOST_SUSPECTS) {
        defined.push(suspect);
        if !are_determined(model, &equations, &defined) {
            defined.pop();
        }
    }
    defined
}

/// The terms of an equation, any one of which follows from the others.
fn parts(terms: &Terms, constraint: TermId) -> Option<Vec<TermId>> {
    let summands = |side: TermId| match terms.op(side) {
        Op::Linear(_) => terms.children(side).collect(),
        _ => vec![side],
    };
    match terms.op(constraint) {
        Op::Eq => Some(terms.children(constraint).flat_map(summands).collect()),
        Op::In => terms
            .as_set(terms.child(constraint, 1))?
            .only()
            .map(|_| summands(terms.child(constraint, 0))),
        Op::Xor => Some(terms.children(constraint).collect()),
        Op::Not if terms.op(terms.child(constraint, 0)) == Op::Xor => {
            parts(terms, terms.child(constraint, 0))
        }
        _ => None,
    }
}

fn are_determined(model: &GroundModel, equations: &[Vec<TermId>], arrays: &[usize]) -> bool {
    /// Definitions seldom rest on one another more deeply.
    const MOST_ROUNDS: usize = 4;
    let terms = &model.terms;
    let wanted = arrays.iter().flat_map(|&array| model.declarations[array].variables());
    let wanted: Vec<TermId> =
        wanted.filter(|&v| !terms.is_fixed(v)).map(|v| terms.term_of(v)).collect();
    let mut is_known = vec![false; terms.len()];
    terms
        .variables()
        .take(model.declared_count())
        .for_each(|v| is_known[terms.term_of(v).index()] = true);
    wanted.iter().for_each(|term| is_known[term.index()] = false);
    for _ in 0..MOST_ROUNDS {
        for term in terms.ids().filter(|&term| terms.as_variable(term).is_none()) {
            is_known[term.index()] =
                is_known[term.index()] || terms.children(term).all(|child| is_known[child.index()]);
        }
        let mut progress = false;
        for equation in equations {
            let mut unknown = equation.iter().filter(|part| !is_known[part.index()]);
            if let (Some(only), None) = (unknown.next(), unknown.next()) {
                (is_known[only.index()], progress) = (true, true);
            }
        }
        if !progress || wanted.iter().all(|term| is_known[term.index()]) {
            break;
        }
    }
    wanted.iter().all(|term| is_known[term.index()])
}
