//! The search for symmetries in the graph of terms, and the test of single candidates.

use std::collections::BTreeMap;

use itertools::Itertools;
use num_bigint::BigUint;

use super::beyond::Beyond;
use super::check::Checker;
use super::mapping::{Candidate, Mapping, Relabelling};
use super::sorts::Sorts;
use super::{Extension, Symmetries, term_graph};
use crate::algebra::graph::{Graph, KnownGroups};
use crate::algebra::group::{Group, Perm, Point};
use crate::base::UnionFind;
use crate::base::{Stop, Stopped};
use crate::language::ground::GroundModel;
use crate::language::term::{TermId, VarId};

/// How many candidates may be searched for a completion, times the size of the graph.
const COMPLETION_BUDGET: usize = 4_000_000;

/// A group of checked symmetries.
#[derive(Debug)]
pub(super) struct Found {
    pub generators: Vec<Mapping>,
    /// The order of the group's action on the declared variables and their values.
    pub order: BigUint,
    pub finished: bool,
}

impl Found {
    pub fn nothing(finished: bool) -> Found {
        Found { generators: Vec::new(), order: 1_u8.into(), finished }
    }
}

/// One model with its graph, whose first points are the variables and then the sorts' values.
#[derive(Debug)]
pub(crate) struct Detector {
    pub(super) sorts: Sorts,
    pub(super) graph: Graph,
    checker: Option<Checker>,
    /// For each point, whether the modeller can name it. The others are local to expressions.
    is_named: Vec<bool>,
    orbits: UnionFind,
    moves_unnamed: bool,
    /// How many candidates were searched for a completion.
    completions: usize,
    beyond: Option<Beyond>,
}

/// The terms that a symmetry must keep, children first, and every declared variable.
pub(super) fn live_terms(model: &GroundModel) -> Vec<TermId> {
    let declared = model.terms.variables().take(model.declared_count());
    let variables = declared.map(|variable| model.terms.term_of(variable));
    let is_live = model.terms.reachable(model.roots().chain(variables));
    model.terms.ids().filter(|term| is_live[term.index()]).collect()
}

impl Detector {
    pub(super) fn new(
        model: &GroundModel,
        live: &[TermId],
        sorts: Sorts,
        stop: &Stop,
    ) -> Result<Detector, Stopped> {
        let (terms, graph) = (&model.terms, term_graph::build(model, live, &sorts, stop)?);
        let mut is_named = vec![false; terms.variable_count() + sorts.value_count()];
        is_named[..model.declared_count()].fill(true);
        let mut seen = rustc_hash::FxHashSet::default();
        for variable in terms.variables().take(model.declared_count()) {
            let sort = sorts.of(terms.term_of(variable));
            if let Some(sort) = sort.filter(|&sort| seen.insert((sort, terms.domain_id(variable))))
            {
                for number in terms.domain(variable).iter().filter_map(|v| sorts.number(sort, v)) {
                    is_named[terms.variable_count() + number as usize] = true;
                }
            }
        }
        Ok(Detector {
            completions: 0,
            beyond: None,
            orbits: UnionFind::new(is_named.len()),
            sorts,
            graph,
            checker: None,
            is_named,
            moves_unnamed: false,
        })
    }

    /// The graph's automorphisms, each of which has passed the check.
    pub(super) fn search(
        &mut self,
        model: &GroundModel,
        live: &[TermId],
        known: &KnownGroups,
        stop: &Stop,
    ) -> Found {
        let found = self.graph.automorphisms_within(self.is_named.len(), u64::MAX, known, stop);
        if found.generators.is_empty() {
            return Found::nothing(found.finished);
        }
        let mut checker = Checker::new(model, live);
        let mappings = found.generators.iter().map(|perm| self.mapping(model, perm)).collect_vec();
        if !checker.accepts_all(model, &self.sorts, &mappings, stop) {
            debug_assert!(
                stop.is_cancelled(),
                "the graph has an automorphism that the model lacks"
            );
            return Found::nothing(false);
        }
        let (mut generators, mut named) = (Vec::new(), Vec::new());
        for (perm, mapping) in found.generators.iter().zip(mappings) {
            let moves = perm.moves().filter(|&(from, _)| self.is_named[from as usize]);
            let on_named = Perm::from_bijection(moves);
            self.moves_unnamed |= on_named.moves().len() < perm.moves().len();
            if !on_named.is_identity() {
                generators.push(mapping);
                named.push(on_named);
            }
        }
        self.checker = Some(checker);
        let Some(order) = self.named_order(&named, found.order, found.finished, known, stop) else {
            return Found::nothing(false);
        };
        self.join_orbits(&named);
        Found { generators, order, finished: found.finished }
    }

    /// In place of a search: adds to `adopted` those of `perms`, which move only named points, that
    /// pass the check. It gives these, with the order of all of `adopted` if that is found in time.
    pub(super) fn adopt(
        &mut self,
        model: &GroundModel,
        live: &[TermId],
        perms: Vec<Perm>,
        adopted: &mut Vec<Perm>,
        stop: &Stop,
    ) -> Option<Found> {
        self.checker.get_or_insert_with(|| Checker::new(model, live));
        let mut generators = Vec::new();
        for perm in perms {
            stop.check().ok()?;
            let mapping = self.mapping(model, &perm);
            if self.accepts(model, &mapping) {
                generators.push(mapping);
                adopted.push(perm);
            }
        }
        let order = Group::new(adopted.clone()).order(stop).ok()?;
        self.join_orbits(adopted);
        Some(Found { generators, order, finished: false })
    }

    fn join_orbits(&mut self, generators: &[Perm]) {
        for (from, to) in generators.iter().flat_map(Perm::moves) {
            self.orbits.join(from, to);
        }
    }

    /// The order of the action on the named points, given that on all points.
    fn named_order(
        &self,
        named: &[Perm],
        order: BigUint,
        is_whole: bool,
        known: &KnownGroups,
        stop: &Stop,
    ) -> Option<BigUint> {
        if !self.moves_unnamed {
            return Some(order);
        }
        if !is_whole || named.is_empty() {
            return Group::new(named.to_vec()).order(stop).ok();
        }
        let is_named = |vertex: u32| self.is_named.get(vertex as usize) == Some(&true);
        let held = self
            .graph
            .recoloured(|vertex, colour| if is_named(vertex) { u32::MAX - vertex } else { colour });
        let kernel = held.automorphisms_within(self.is_named.len(), u64::MAX, known, stop);
        kernel.finished.then(|| order / kernel.order)
    }

    fn accepts(&mut self, model: &GroundModel, mapping: &Mapping) -> bool {
        self.checker.as_mut().is_some_and(|checker| checker.accepts(model, &self.sorts, mapping))
    }

    fn mapping(&self, model: &GroundModel, perm: &Perm) -> Mapping {
        let first_value = model.terms.variable_count() as Point;
        let value = |point: Point| self.sorts.value(point.checked_sub(first_value)?);
        let mut pairs: BTreeMap<_, Vec<(i64, i64)>> = BTreeMap::new();
        for ((sort, from), (_, to)) in perm.moves().filter_map(|(a, b)| value(a).zip(value(b))) {
            if from != to {
                pairs.entry(sort).or_default().push((from, to));
            }
        }
        Mapping {
            variables: Perm::from_bijection(perm.moves().filter(|&(from, _)| from < first_value)),
            values: pairs
                .into_iter()
                .map(|(sort, pairs)| (sort, Relabelling::new(pairs)))
                .collect(),
        }
    }

    /// From here on it answers as it did just after its search.
    pub fn renew(&mut self) {
        (self.completions, self.beyond) = (0, None);
    }

    /// From here on it answers for the whole group of `extension`, which adds to `known`. `None` if
    /// that takes too long to study.
    pub fn widen(
        &mut self,
        model: &GroundModel,
        known: &Symmetries,
        extension: &Extension,
        stop: &Stop,
    ) -> Option<()> {
        self.beyond = Some(Beyond::new(model, known, extension, stop)?);
        Some(())
    }

    pub fn is_widened(&self) -> bool {
        self.beyond.is_some()
    }

    /// The least declared variable that some symmetry sends `variable` to.
    pub fn orbit_of(&mut self, variable: VarId) -> VarId {
        let wider = self.beyond.as_mut().and_then(|it| it.orbit_of(variable));
        wider.unwrap_or_else(|| VarId(self.orbits.find(variable.0)))
    }

    /// Equal for two values when some symmetry sends the one to the other; `None` for a value
    /// that none changes.
    pub fn orbit_of_value(
        &mut self,
        model: &GroundModel,
        variable: VarId,
        value: i64,
    ) -> Option<Point> {
        let wider = self.beyond.as_mut().and_then(|it| it.orbit_of_value(variable, value));
        wider.or_else(|| Some(self.orbits.find(self.value_point(model, variable, value)?)))
    }

    /// Whether `variable` shares its sort with no other, and some symmetry changes its values.
    pub fn has_own_values(&mut self, model: &GroundModel, variable: VarId) -> bool {
        let sort = self.sorts.of(model.terms.term_of(variable));
        let values = model.terms.domain(variable).iter();
        sort.is_some_and(|sort| self.sorts.get(sort).variables.len() == 1)
            && !values.map(|value| self.orbit_of_value(model, variable, value)).all_unique()
    }

    pub(super) fn value_point(
        &self,
        model: &GroundModel,
        variable: VarId,
        value: i64,
    ) -> Option<Point> {
        let number = self.sorts.number(self.sorts.of(model.terms.term_of(variable))?, value)?;
        Some(model.terms.variable_count() as Point + number)
    }

    /// Whether `candidate` is proved to be a symmetry, with local variables moved as needed.
    pub fn holds(&mut self, model: &GroundModel, candidate: &Candidate<'_>, stop: &Stop) -> bool {
        if let Some(answer) = self.beyond.as_ref().and_then(|it| it.holds(candidate)) {
            return answer;
        }
        self.mapping_of(model, candidate).is_some_and(|mapping| {
            self.accepts(model, &mapping)
                || (self.moves_unnamed && self.has_completion(model, &mapping, stop))
        })
    }

    /// As [`holds`](Detector::holds), but it moves no local variable, and so is always quick.
    pub fn holds_alone(&mut self, model: &GroundModel, candidate: &Candidate<'_>) -> bool {
        let wider = self.beyond.as_ref().and_then(|it| it.holds(candidate));
        wider.unwrap_or_else(|| {
            self.mapping_of(model, candidate).is_some_and(|it| self.accepts(model, &it))
        })
    }

    /// `None` if the candidate leaves an orbit, or does not fit the sorts.
    fn mapping_of(&mut self, model: &GroundModel, candidate: &Candidate<'_>) -> Option<Mapping> {
        if candidate.variables.moves().any(|(a, b)| self.orbits.find(a) != self.orbits.find(b)) {
            return None;
        }
        candidate.mapping(model, &self.sorts)
    }

    /// Whether some symmetry agrees with `mapping` on all that the modeller can name.
    fn has_completion(&mut self, model: &GroundModel, mapping: &Mapping, stop: &Stop) -> bool {
        let Some(pairs) = self.named_pairs(model, mapping) else { return false };
        pairs.iter().all(|&(a, b)| self.orbits.find(a) == self.orbits.find(b))
            && self.search_for(model, &pairs, stop).is_some()
    }

    fn named_pairs(&self, model: &GroundModel, mapping: &Mapping) -> Option<Vec<(Point, Point)>> {
        let (terms, mut pairs, mut seen) =
            (&model.terms, Vec::new(), rustc_hash::FxHashSet::default());
        for variable in terms.variables().take(model.declared_count()) {
            let image = VarId(mapping.variables.image(variable.0));
            pairs.push((variable.0, image.0));
            let sort = self.sorts.of(terms.term_of(variable));
            if let Some(sort) = sort.filter(|&sort| seen.insert((sort, terms.domain_id(variable))))
            {
                for value in terms.domain(variable).iter() {
                    let renamed = mapping.values.get(&sort).map_or(value, |map| map.image(value));
                    let from = self.value_point(model, variable, value)?;
                    pairs.push((from, self.value_point(model, image, renamed)?));
                }
            }
        }
        pairs.sort_unstable();
        pairs.dedup();
        Some(pairs)
    }

    /// What some symmetry does to the declared variables, if it sends the first variable of each
    /// pair to the second and keeps their values. `None` also when the budget is spent.
    pub fn moving(
        &mut self,
        model: &GroundModel,
        pairs: &[(VarId, VarId)],
        stop: &Stop,
    ) -> Option<Perm> {
        let mut points = Vec::new();
        for &(from, to) in pairs {
            (self.orbit_of(from) == self.orbit_of(to)).then_some(())?;
            points.push((from.0, to.0));
            let values = model.terms.domain(from).iter();
            for (value, point) in
                values.map_while(|value| Some((value, self.value_point(model, from, value)?)))
            {
                points.push((point, self.value_point(model, to, value)?));
            }
        }
        points.sort_unstable();
        points.dedup();
        let moves = self.search_for(model, &points, stop)?.variables;
        Some(Perm::from_bijection(
            moves.moves().filter(|pair| (pair.0 as usize) < model.declared_count()),
        ))
    }

    /// A checked symmetry that sends the first point of each pair to the second, if one is found
    /// within the budget.
    fn search_for(
        &mut self,
        model: &GroundModel,
        pairs: &[(Point, Point)],
        stop: &Stop,
    ) -> Option<Mapping> {
        let size = self.graph.vertex_count() + self.graph.edge_count() + 1;
        (self.completions < COMPLETION_BUDGET / size + 4).then(|| self.completions += 1)?;
        let perm = self.graph.find_mapping(pairs, self.is_named.len(), stop).ok()??;
        let mapping = self.mapping(model, &perm);
        let agrees = pairs.iter().all(|&(from, to)| perm.image(from) == to);
        (agrees && self.accepts(model, &mapping)).then_some(mapping)
    }
}
