//! Finds the sets of variables of which only the differences matter.
//!
//! Add 1 to each variable of the set. Every term then grows by a fixed *weight*, if its operator
//! allows: `a - b` by 0, and `min(a, b)` by 1. If no constraint and no objective changes, the shift
//! keeps every solution that it keeps within the domains.

use itertools::Itertools;

use super::Known;
use crate::base::{IntSet, Stop};
use crate::language::ground::{Declaration, GroundModel, Notation};
use crate::language::term::{Kind, Op, TermId, Terms, VarId};
use crate::symmetry::detect::{Image, Symmetries, Symmetry, line_through};
use crate::symmetry::solutions::Enumerator;

/// With up to this many arrays, every set of them is tried.
const FEW_ARRAYS: usize = 6;
const MOST_SETS: usize = 64;
/// Narrower domains are labels rather than times or places.
const FEWEST_VALUES: u64 = 4;
const STEPS_FOR_A_WITNESS: u64 = 300_000;

/// They share no variable, and each is in ascending order.
pub(super) fn find(model: &GroundModel, known: Known<'_>, stop: &Stop) -> Vec<Vec<VarId>> {
    let terms = &model.terms;
    let can_shift = |it: VarId| {
        let domain = terms.domain(it);
        terms.kind_of(it) == Kind::Int
            && domain.is_range()
            && domain.is_finite()
            && domain.len() > 1
            && !model.pinned[it.index()]
            && !known.is_unconstrained(it)
    };
    let arrays = model.declarations.iter().filter(|it| {
        let is_wide = it.variables().any(|it| terms.domain(it).len() >= FEWEST_VALUES);
        it.values == Notation::Int && !it.optional && is_wide && it.variables().all(can_shift)
    });
    let mut arrays = arrays.collect_vec();
    drop_relabelled(&mut arrays, known.symmetries);
    let sizes = (1..=arrays.len())
        .filter(|&size| arrays.len() <= FEW_ARRAYS || size == 1 || size + 1 >= arrays.len());
    let (is_live, mut found) = (terms.reachable(model.roots()), Vec::<Vec<VarId>>::new());
    for set in sizes.flat_map(|size| arrays.iter().combinations(size)).take(MOST_SETS) {
        let variables = set.into_iter().flat_map(|it| it.variables()).collect_vec();
        let is_new = found.iter().flatten().all(|it| variables.binary_search(it).is_err());
        if is_new
            && variables.len() > 1
            && stop.check().is_ok()
            && is_invariant(model, &is_live, &variables)
            && has_room(model, &variables, stop)
        {
            found.push(variables);
        }
    }
    found
}

/// Drops the arrays whose values a known symmetry changes other than by mirroring them.
fn drop_relabelled(arrays: &mut Vec<&Declaration>, symmetries: &Symmetries) {
    let Symmetries { generators, layout, .. } = symmetries;
    let is_straight =
        |image: &Image| !matches!(image, Image::Table(_, table) if line_through(table).is_none());
    for generator in generators.iter().filter(|it| matches!(it, Symmetry::Literals(_))) {
        let links = generator.links(layout);
        let is_affected = |array: &&Declaration| links.iter().any(|it| array.ids().contains(&it.0));
        if arrays.iter().any(is_affected)
            && !Image::all_of(generator, layout)
                .is_some_and(|images| images.iter().all(|it| is_straight(&it.1)))
        {
            arrays.retain(|it| !is_affected(it));
        }
    }
}

fn is_invariant(model: &GroundModel, is_live: &[bool], variables: &[VarId]) -> bool {
    let terms = &model.terms;
    let mut weights = vec![Some(0); terms.len()];
    for term in terms.ids().filter(|term| is_live[term.index()]) {
        weights[term.index()] = match terms.as_variable(term) {
            Some(variable) => Some(variables.binary_search(&variable).is_ok().into()),
            None => weight(terms, term, &weights),
        };
        if weights[term.index()].is_none() && terms.kind(term) != Kind::Collection {
            return false;
        }
    }
    model.roots().all(|root| weights[root.index()] == Some(0))
}

/// `None` if it changes otherwise. A collection has the weight that all its entries have.
fn weight(terms: &Terms, term: TermId, weights: &[Option<i64>]) -> Option<i64> {
    let of = |term: TermId| weights[term.index()];
    let shared =
        |skipped: usize| terms.children(term).skip(skipped).map(of).all_equal_value().ok()?;
    let total = || {
        terms
            .args(term)
            .iter()
            .try_fold(0_i64, |sum, arg| sum.checked_add(of(arg.term)?.checked_mul(arg.role)?))
    };
    match terms.op(term) {
        _ if terms.children(term).all(|child| of(child) == Some(0)) => Some(0),
        Op::Linear(_) => total(),
        Op::AtMost(_) => total().filter(|&sum| sum == 0),
        Op::Min | Op::Max | Op::List | Op::Bag | Op::Array(_) => shared(0),
        Op::Eq | Op::Distance | Op::AllDifferent | Op::NValue | Op::LexLessEq => {
            shared(0).and(Some(0))
        }
        Op::IfThenElse => shared(1),
        Op::Element => (shared(1)? == 0).then(|| of(terms.child(term, 0)))?,
        Op::Named(name, _) if name == "cumulative" => {
            let tasks = terms.children(terms.child(term, 0));
            let are_fixed =
                tasks.clone().all(|task| terms.children(task).skip(1).all(|it| of(it) == Some(0)));
            let starts = tasks.map(|task| of(terms.child(task, 0))).all_equal_value().ok()?;
            (are_fixed && starts.is_some())
                .then(|| of(terms.child(term, 1)).filter(|&it| it == 0))?
        }
        _ => None,
    }
}

/// Whether a solution is found that can be shifted. A permutation of the whole domain never can.
fn has_room(model: &GroundModel, variables: &[VarId], stop: &Stop) -> bool {
    let mut search = Enumerator::of(model);
    for &variable in variables {
        let (low, high) = model.terms.bounds(model.terms.term_of(variable));
        search.narrow(variable, &IntSet::range(low, high - 1));
    }
    search.allow(STEPS_FOR_A_WITNESS, stop).next().is_some()
}
