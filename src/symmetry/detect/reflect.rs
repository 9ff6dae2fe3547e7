//! Reflections of values: `x` becomes `low + high - x`, and a Boolean its negation.
//!
//! A reflection is a symmetry when the constraints, built again over the reflected variables,
//! have the same normal forms. Parts of the model that share no variable are reflected each on
//! its own: first the variables of one declaration at a time, and failing that all together.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use crate::algebra::group::Perm;
use crate::base::UnionFind;
use crate::base::{Stop, Stopped};
use crate::language::ground::GroundModel;
use crate::language::term::{Kind, Op, TermId, Terms, VarId};

/// Reports list a reflection literal by literal.
const MOST_LITERALS: u64 = 200_000;
/// With more kinds of variable than this, they are only reflected all together.
const MOST_KINDS: usize = 6;

/// Disjoint sets of variables, each of which can be reflected alone. `moves` generates the known
/// symmetries' action on the declared variables, which permutes the result's sets.
/// The `excluded` variables, which are whole orbits, are left as they are.
pub(super) fn reflections(
    model: &GroundModel,
    live: &[TermId],
    moves: &[Perm],
    excluded: &[bool],
    stop: &Stop,
) -> Result<Vec<Vec<VarId>>, Stopped> {
    let terms = &model.terms;
    let declared = terms.variables().take(model.declared_count());
    let eligible: Vec<VarId> = declared
        .filter(|&variable| !excluded[variable.index()] && can_reflect(model, variable))
        .collect();
    if eligible.is_empty() {
        return Ok(Vec::new());
    }
    let kinds = kinds(model, &eligible, moves);
    stop.check()?;
    let mut trial = Trial::new(model, live, stop)?;
    let mut found: Vec<Vec<VarId>> = Vec::new();
    if (2..=MOST_KINDS).contains(&kinds.len()) {
        for kind in &kinds {
            found.extend(trial.run(kind, stop)?);
        }
    }
    let done: rustc_hash::FxHashSet<u32> = found.iter().map(|set| trial.part_of(set[0])).collect();
    let rest = eligible.into_iter().filter(|&variable| !done.contains(&trial.part_of(variable)));
    let rest: Vec<VarId> = rest.collect();
    found.extend(trial.run(&rest, stop)?);
    let literals: u64 = found.iter().flatten().map(|&variable| terms.domain(variable).len()).sum();
    found.sort_unstable();
    Ok(if literals <= MOST_LITERALS && are_permuted(&found, moves) { found } else { Vec::new() })
}

fn can_reflect(model: &GroundModel, variable: VarId) -> bool {
    let (terms, domain) = (&model.terms, model.terms.domain(variable));
    let ranges = domain.ranges();
    let sums = ranges.iter().zip(ranges.iter().rev()).map(|(a, b)| a.0.checked_add(b.1));
    terms.kind_of(variable) <= Kind::Int
        && !model.pinned[variable.index()]
        && !model.declaration_of(variable).optional
        && (2..=MOST_LITERALS).contains(&domain.len())
        && sums.dedup().exactly_one().is_ok_and(|sum| sum.is_some())
}

/// The image of `value` when `variable` is reflected.
pub(super) fn reflected(terms: &Terms, variable: VarId, value: i64) -> i64 {
    let (low, high) = terms.bounds(terms.term_of(variable));
    low + (high - value)
}

/// The variables by declaration, with declarations merged where a symmetry mixes them.
fn kinds(model: &GroundModel, variables: &[VarId], moves: &[Perm]) -> Vec<Vec<VarId>> {
    let declaration = |point: u32| model.declaration_index(VarId(point)) as u32;
    let mut mixed = UnionFind::new(model.declarations.len());
    for (from, to) in moves.iter().flat_map(Perm::moves) {
        mixed.join(declaration(from), declaration(to));
    }
    let kinds = variables.iter().copied().into_group_map_by(|v| mixed.find(declaration(v.0)));
    kinds.into_values().sorted_unstable().collect()
}

/// Whether each move sends every set onto one of them, which makes the group's order a product.
fn are_permuted(sets: &[Vec<VarId>], moves: &[Perm]) -> bool {
    let sizes = sets.iter().flat_map(|set| set.iter().map(|variable| (variable.0, set.len())));
    let sizes: FxHashMap<u32, usize> = sizes.collect();
    sizes.is_empty()
        || moves.iter().flat_map(Perm::moves).all(|(a, b)| sizes.get(&a) == sizes.get(&b))
}

struct Trial<'a> {
    model: &'a GroundModel,
    live: &'a [TermId],
    /// For each term, the part of the model that it belongs to.
    parts: Vec<u32>,
    is_constraint: Vec<bool>,
    /// The model's terms, and those of the reflections.
    rebuilt: Terms,
}

impl<'a> Trial<'a> {
    fn new(model: &'a GroundModel, live: &'a [TermId], stop: &Stop) -> Result<Trial<'a>, Stopped> {
        let terms = &model.terms;
        let mut parts = UnionFind::new(terms.len());
        let mut is_open = vec![false; terms.len()];
        for (count, &term) in live.iter().enumerate() {
            stop.check_at(count)?;
            for child in terms.children(term).filter(|child| is_open[child.index()]) {
                parts.join(term.0, child.0);
            }
            is_open[term.index()] = terms.as_variable(term).is_some()
                || terms.children(term).any(|child| is_open[child.index()]);
        }
        let mut is_constraint = vec![false; terms.len()];
        model
            .constraints
            .iter()
            .for_each(|constraint| is_constraint[constraint.term.index()] = true);
        let parts = parts.labels();
        Ok(Trial { model, live, parts, is_constraint, rebuilt: terms.cloned(stop)? })
    }

    fn part_of(&self, variable: VarId) -> u32 {
        self.parts[self.model.terms.term_of(variable).index()]
    }

    /// Reflects `variables`, and returns them by part, for the parts that stay the same.
    fn run(&mut self, variables: &[VarId], stop: &Stop) -> Result<Vec<Vec<VarId>>, Stopped> {
        let terms = &self.model.terms;
        stop.check()?;
        let mut images: Vec<TermId> = terms.ids().collect();
        let mut holds = vec![false; terms.len()];
        for (count, &variable) in variables.iter().enumerate() {
            stop.check_at(count)?;
            let term = terms.term_of(variable);
            images[term.index()] = match terms.kind(term) {
                Kind::Bool => self.rebuilt.not(term),
                _ => self.rebuilt.weighted_sum([(-1, term)], reflected(terms, variable, 0)),
            };
            holds[self.part_of(variable) as usize] = true;
        }
        for batch in self.live.chunks(1024) {
            stop.check()?;
            for &term in batch {
                let part = self.parts[term.index()] as usize;
                if !holds[part] {
                    continue;
                }
                if terms.children(term).any(|child| images[child.index()] != child) {
                    images[term.index()] =
                        self.rebuilt.rebuild(terms, term, |child| images[child.index()]);
                }
                holds[part] = self.is_kept(term, images[term.index()]);
            }
        }
        stop.check()?;
        let kept = variables.iter().copied().filter(|&variable| {
            holds[self.part_of(variable) as usize] && !self.rebuilt.overflowed()
        });
        Ok(kept.into_group_map_by(|&variable| self.part_of(variable)).into_values().collect())
    }

    fn is_kept(&self, term: TermId, image: TermId) -> bool {
        let is_constraint = |term: TermId| self.is_constraint.get(term.index()) == Some(&true);
        let is_objective = self.model.objective.is_some_and(|objective| objective.term == term);
        image == term
            || (!is_objective
                && (!is_constraint(term)
                    || is_constraint(image)
                    || (self.rebuilt.op(image) == Op::And
                        && self.rebuilt.children(image).all(is_constraint))))
    }
}
