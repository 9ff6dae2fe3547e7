//! Folds constraints on one variable into its domain, and projects fixed variables out.

use rustc_hash::FxHashMap;

use super::bounds::bounded_by;
use super::{Constraint, GroundModel, Objective};
use crate::base::{IntSet, Stop, Stopped};
use crate::language::term::{Kind, Op, TermId, Terms, VarId};

/// Terms that all rounds together may rebuild. Each round treats all variables alike, so stopping
/// after any round loses no more than a projection.
const REBUILD_BUDGET: usize = 1_000_000;
const MOST_ROUNDS: usize = 30;

/// The variable that `term` alone constrains, and the values that it allows.
fn unary(terms: &Terms, term: TermId) -> Option<(VarId, IntSet)> {
    match terms.op(term) {
        Op::Var(variable) if terms.kind(term) == Kind::Bool => Some((variable, IntSet::single(1))),
        Op::In => {
            let variable = terms.as_variable(terms.child(term, 0))?;
            Some((variable, terms.as_set(terms.child(term, 1))?.clone()))
        }
        Op::Not => {
            unary(terms, terms.child(term, 0)).map(|(variable, set)| (variable, set.complement()))
        }
        _ => tabulated(terms, term),
    }
}

/// As [`unary`], by trying each value of a small domain on a small term.
fn tabulated(terms: &Terms, term: TermId) -> Option<(VarId, IntSet)> {
    let (mut only, mut pending) = (None, smallvec::SmallVec::<[TermId; 16]>::from_slice(&[term]));
    for _ in 0..200 {
        let Some(next) = pending.pop() else { break };
        match terms.as_variable(next) {
            Some(variable) if *only.get_or_insert(variable) != variable => return None,
            _ if terms.args(next).len() > 200 => return None,
            _ => pending.extend(terms.children(next)),
        }
    }
    let variable = only.filter(|&variable| {
        pending.is_empty()
            && terms.kind_of(variable) <= Kind::Int
            && terms.domain(variable).len() <= 256
    })?;
    let table = terms.tabulate(term, variable)?;
    Some((variable, table.into_iter().filter(|it| it.1 == 1).map(|it| it.0).collect()))
}

impl GroundModel {
    /// An equivalent model over the same variables, or `None` when this one is as simple as it gets.
    pub fn simplified(&self, stop: &Stop) -> Result<Option<GroundModel>, Stopped> {
        let (mut latest, mut rebuilt) = (None, 0);
        for _ in 0..MOST_ROUNDS {
            stop.check()?;
            let Some(next) = latest.as_ref().unwrap_or(self).narrowed(stop)? else { break };
            rebuilt += next.terms.len();
            latest = Some(next);
            if rebuilt > REBUILD_BUDGET {
                break;
            }
        }
        Ok(latest)
    }

    fn narrowed(&self, stop: &Stop) -> Result<Option<GroundModel>, Stopped> {
        let mut domains: FxHashMap<VarId, IntSet> = FxHashMap::default();
        let mut folded: Vec<(VarId, TermId)> = Vec::new();
        for (count, constraint) in self.constraints.iter().enumerate() {
            stop.check_at(count)?;
            let whole = unary(&self.terms, constraint.term);
            let is_whole = whole.is_some();
            if let Some((variable, allowed)) =
                whole.or_else(|| bounded_by(&self.terms, constraint.term))
            {
                let domain =
                    domains.entry(variable).or_insert_with(|| self.terms.domain(variable).clone());
                *domain = domain.intersect(&allowed);
                folded.extend(is_whole.then_some((variable, constraint.term)));
            }
        }
        // Constraints that leave no value stay as they are: the model has no solution.
        domains.retain(|_, domain| !domain.is_empty());
        folded.retain(|(variable, ..)| domains.contains_key(variable));
        if domains.is_empty() {
            return Ok(None);
        }
        let gone: rustc_hash::FxHashSet<TermId> = folded.iter().map(|entry| entry.1).collect();
        let mut model = self.rebuilt(
            |variable| domains.get(&variable),
            |constraint| !gone.contains(&constraint.term),
            stop,
        )?;
        let changed =
            domains.iter().filter(|&(&variable, domain)| domain != self.terms.domain(variable));
        model.narrowed.extend(changed.map(|entry| *entry.0));
        model.narrowed.sort_unstable();
        model.narrowed.dedup();
        Ok((!model.terms.overflowed()).then_some(model))
    }

    /// This model with some domains replaced, and only the constraints to `keep`.
    fn rebuilt<'a>(
        &'a self,
        domain: impl Fn(VarId) -> Option<&'a IntSet>,
        keep: impl Fn(&Constraint) -> bool,
        stop: &Stop,
    ) -> Result<GroundModel, Stopped> {
        let mut terms = Terms::with_room_of(&self.terms);
        for variable in self.terms.variables() {
            stop.check_at(variable.index())?;
            let domain = domain(variable).unwrap_or_else(|| self.terms.domain(variable));
            terms.new_variable(self.terms.kind_of(variable), domain);
        }
        let kept = || self.constraints.iter().filter(|constraint| keep(constraint));
        let roots = kept().chain(&self.breaking).map(|constraint| constraint.term);
        let copies = terms.import(
            &self.terms,
            roots.chain(self.objective.map(|goal| goal.term)),
            Terms::use_of,
            stop,
        )?;
        let copy = |constraint: &Constraint, list: &mut Vec<Constraint>| {
            Constraint { term: copies[constraint.term.index()], ..*constraint }.post(&terms, list);
        };
        let (mut constraints, mut breaking) = (Vec::with_capacity(self.constraints.len()), vec![]);
        for (count, constraint) in kept().enumerate() {
            stop.check_at(count)?;
            copy(constraint, &mut constraints);
        }
        self.breaking.iter().for_each(|constraint| copy(constraint, &mut breaking));
        Ok(GroundModel {
            written: Default::default(),
            constraints,
            breaking,
            objective: self
                .objective
                .map(|goal| Objective { term: copies[goal.term.index()], ..goal }),
            terms: terms.into(),
            declarations: self.declarations.clone(),
            search: self.search.clone(),
            pinned: self.pinned.clone(),
            partial: self.partial,
            unread_breaking: self.unread_breaking.clone(),
            narrowed: self.narrowed.clone(),
        })
    }
}
