//! Whether the two sides of a strict ordering can be equal.

use crate::base::Stop;
use crate::base::UnionFind;
use crate::language::ground::{Constraint, GroundModel};
use crate::language::term::{Op, TermId, Terms, VarId};
use crate::symmetry::solutions::{End, Enumerator};

const MOST_TERMS: usize = 100_000;
const MOST_STEPS: u64 = 200_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Ties {
    /// A constraint says that the two of some pair differ.
    PlainlyNot,
    /// A search shows it.
    Not,
    Perhaps,
}

pub(super) fn can_tie(
    model: &GroundModel,
    pairs: &[(VarId, VarId)],
    may_search: bool,
    stop: &Stop,
) -> Ties {
    let terms = &model.terms;
    let separates = |term: TermId| {
        let among = match terms.op(term) {
            Op::AllDifferent if terms.args(term).iter().all(|arg| arg.role == 0) => term,
            Op::Not if terms.op(terms.child(term, 0)) == Op::Eq => terms.child(term, 0),
            _ => return false,
        };
        let has = |variable: VarId| {
            terms.args(among).binary_search_by_key(&terms.term_of(variable), |arg| arg.term).is_ok()
        };
        pairs.iter().any(|&(a, b)| has(a) && has(b))
    };
    if model.constraints.iter().any(|constraint| separates(constraint.term)) {
        return Ties::PlainlyNot;
    }
    let Some(tied) =
        (may_search && terms.len() <= MOST_TERMS).then(|| tied(model, pairs, stop)).flatten()
    else {
        return Ties::Perhaps;
    };
    let mut search = Enumerator::of(&tied);
    let is_impossible =
        search.allow(MOST_STEPS, stop).next().is_none() && search.end() == Some(End::Exhausted);
    if is_impossible { Ties::Not } else { Ties::Perhaps }
}

/// The model with one variable standing for both of each pair, which lets normal forms meet.
fn tied(model: &GroundModel, pairs: &[(VarId, VarId)], stop: &Stop) -> Option<GroundModel> {
    let mut equal = UnionFind::new(model.terms.variable_count());
    pairs.iter().for_each(|(a, b)| _ = equal.join(a.0, b.0));
    let mut terms = Terms::default();
    for variable in model.terms.variables() {
        terms.new_variable(model.terms.kind_of(variable), model.terms.domain(variable));
    }
    let roots = model.constraints.iter().map(|constraint| constraint.term);
    let image = |terms: &mut Terms, variable: VarId| terms.use_of(VarId(equal.find(variable.0)));
    let copies = terms.import(&model.terms, roots, image, stop).ok()?;
    let mut constraints = Vec::new();
    for &constraint in &model.constraints {
        Constraint { term: copies[constraint.term.index()], ..constraint }
            .post(&terms, &mut constraints);
    }
    let (declarations, pinned) = (model.declarations.clone(), model.pinned.clone());
    (!terms.overflowed()).then(|| GroundModel {
        terms: terms.into(),
        constraints,
        declarations,
        pinned,
        ..GroundModel::default()
    })
}
