//! Knows two things about arrays of successors that no other method could find.
//!
//! The inverse of a permutation is a permutation, and that of a round trip is a round trip. And where
//! fixed links chain routes into one round trip, the routes may change places while the links stay,
//! if labels such as `vehicle[next[i]] = vehicle[i]` bind the start of each route to its own end.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Prover;
use crate::language::globals::one_round_trip;
use crate::language::ground::Declaration;
use crate::language::term::{Kind, Op, TermId, VarId};

const MOST_NODES: usize = 200;

/// An array whose entries are a permutation of its indices.
#[derive(Clone, Debug)]
pub(crate) struct Tour {
    pub variables: Vec<VarId>,
    /// The first index.
    pub low: i64,
    /// The constraints that make it one round trip, if the model has them.
    pub connecting: FxHashSet<TermId>,
}

impl Prover<'_> {
    pub fn tours(&mut self) -> Vec<Tour> {
        let stated: FxHashSet<TermId> = self.model.constraints.iter().map(|it| it.term).collect();
        self.model.declarations.iter().filter_map(|it| self.tour(it, &stated)).collect()
    }

    fn tour(&mut self, declaration: &Declaration, stated: &FxHashSet<TermId>) -> Option<Tour> {
        let ([axis], terms) = (&declaration.axes[..], &mut self.normaliser.terms) else {
            return None;
        };
        let (variables, range) =
            (declaration.variables().collect_vec(), (axis.low, axis.index(axis.len) - 1));
        let is_successor = |&it: &VarId| {
            let (low, high) = terms.bounds(terms.term_of(it));
            terms.kind_of(it) == Kind::Int
                && range.0 <= low
                && high <= range.1
                && !self.is_helper[it.index()]
        };
        if !(3..=MOST_NODES).contains(&axis.len) || !variables.iter().all(is_successor) {
            return None;
        }
        let entries = variables.iter().map(|&it| terms.use_of(it)).collect_vec();
        let distinct = terms.all_different(&entries);
        stated.contains(&distinct).then_some(())?;
        let counts = |&it: &TermId| {
            terms.children(it).any(|child| terms.op(child) == Op::NValue)
                || matches!(terms.op(it), Op::Named(..))
        };
        let forms = if stated.iter().any(counts) {
            one_round_trip(terms, &entries, range).to_vec()
        } else {
            Vec::new()
        };
        let mut forms = forms.into_iter().map(|form| self.conjuncts(form));
        let connecting =
            forms.find(|parts| parts.iter().all(|it| stated.contains(it))).unwrap_or_default();
        Some(Tour { variables, low: range.0, connecting: connecting.into_iter().collect() })
    }

    /// New variables that hold the inverse of a tour. `None` unless that keeps to the tour's domains.
    pub fn inverse_of(&mut self, tour: &Tour) -> Option<Vec<TermId>> {
        let mut inverse = Vec::new();
        for (node, &variable) in (tour.low..).zip(&tour.variables) {
            let terms = &mut self.normaliser.terms;
            let (domain, source) = (terms.domain(variable).clone(), |value: i64| {
                tour.variables[(value - tour.low) as usize]
            });
            if domain.len() < 2
                || !domain.iter().all(|value| terms.domain(source(value)).contains(node))
            {
                return None;
            }
            let entry = terms.new_variable(Kind::Int, &domain);
            self.aliases
                .insert(entry, domain.iter().map(|value| (value, (source(value), node))).collect());
            inverse.push(terms.term_of(entry));
        }
        let distinct = self.normaliser.terms.all_different(&inverse);
        self.known.insert(distinct);
        Some(inverse)
    }

    /// Whether the tour stays one round trip when each node that is no link's source takes its
    /// successor to `nodes[node]`, and that is renamed alike. `nodes` is a permutation.
    pub fn keeps_round_trip(&mut self, tour: &Tour, nodes: &FxHashMap<i64, i64>) -> bool {
        let terms = &self.model.terms;
        let fixed = (tour.low..)
            .zip(&tour.variables)
            .filter_map(|(node, &it)| Some((node, terms.domain(it).only()?)));
        let links: FxHashMap<i64, i64> = fixed.collect();
        let image = |node: i64| nodes.get(&node).copied().unwrap_or(node);
        let Some(routes) = self.routes(tour, &links) else { return false };
        let moved: FxHashMap<i64, i64> =
            routes.into_iter().map(|(start, end)| (image(start), image(end))).collect();
        let next_start = |start: &i64| links.get(moved.get(start)?).copied();
        let starts = std::iter::successors(links.values().min().copied(), next_start);
        let walked = starts.take(links.len() + 1).collect_vec();
        walked.len() == links.len() + 1
            && walked[1..].iter().all_unique()
            && walked[0] == walked[links.len()]
    }

    /// The end that the route from each start must have, by some array of labels.
    fn routes(&mut self, tour: &Tour, links: &FxHashMap<i64, i64>) -> Option<Vec<(i64, i64)>> {
        let (model, range) = (self.model, (tour.low, tour.low + tour.variables.len() as i64 - 1));
        let is_alongside = |it: &&Declaration| matches!(&it.axes[..], [axis] if (axis.low, axis.len) == (tour.low, tour.variables.len()));
        model.declarations.iter().filter(is_alongside).find_map(|labels| {
            let label = |node: i64| {
                model.terms.domain(VarId(labels.first.0 + (node - tour.low) as u32)).only()
            };
            let end_of = |start: i64| {
                links.keys().copied().filter(|&end| label(end) == label(start)).exactly_one().ok()
            };
            let is_labelled =
                links.iter().all(|(&end, &start)| label(end).is_some() && label(start).is_some());
            let routes = links
                .values()
                .map(|&start| Some((start, end_of(start)?)))
                .collect::<Option<Vec<_>>>()?;
            let entries = labels.variables().map(|it| self.standing[it.index()]).collect_vec();
            let array = self.normaliser.terms.array(&[range], &entries);
            let mut arcs = (tour.low..)
                .zip(&tour.variables)
                .zip(&entries)
                .filter(|it| !links.contains_key(&it.0.0));
            let keeps_label = |((_, &next), &own): ((i64, &VarId), &TermId)| {
                let following =
                    self.normaliser.terms.element(array, &[self.standing[next.index()]]);
                let following = self.normaliser.normal(following);
                let equal = self.normaliser.equal(following, own);
                self.proves(equal)
            };
            (is_labelled && arcs.all(keeps_label)).then_some(routes)
        })
    }
}
