//! Makes the ground model out of what the items have posted.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::eval::{Evaluator, Posted};
use super::{Branching, Constraint, Declaration, GroundModel, Objective, SearchStep, Written};
use crate::base::{Stop, Stopped};
use crate::language::term::{Extract, Op, TermId, VarId};

/// `made` lists the variables of the items, in the order of their making.
pub(super) fn assemble(
    evaluator: &mut Evaluator,
    made: &[VarId],
    search: &[SearchStep],
    stop: &Stop,
) -> Result<GroundModel, Stopped> {
    let left_out = evaluator.sort_left_out();
    let mut pinned = evaluator.reached(&left_out);
    evaluator.stand_ins.iter().for_each(|it| pinned[it.index()] = true);
    let Evaluator { terms, posted, reflection, unread_breaking, .. } = &*evaluator;
    let numbering = Numbering::new(posted, made, terms.variable_count());
    let is_unknown = |&old: &VarId| reflection.is_unknown(terms.term_of(old));

    let mut extract = Extract::new(terms, &numbering.order, stop)?;
    let mut constraints = conjuncts(&posted.constraints, &mut extract)?;
    drop_implied(&mut constraints, &posted.implied, &extract);
    let objective = match posted.objective {
        Some(objective) => Some(Objective { term: extract.copy(objective.term)?, ..objective }),
        None => None,
    };
    let written =
        evaluator.mentions.iter().flat_map(|it| &it.scopes).filter_map(|(term, scope)| {
            let scope = scope.iter().filter_map(|it| *numbering.declared.get(it.index())?);
            Some(Written {
                term: extract.copied(*term).or((*term == TermId::TRUE).then_some(*term))?,
                scope: scope.sorted_unstable().collect(),
            })
        });
    let mut written = written.collect_vec();
    // An item that failed has posted nothing, and a condition may have been dropped.
    let stated: FxHashSet<_> =
        written.first().map_or(&[][..], |_| &constraints).iter().map(|it| it.term).collect();
    let is_stated = |term: TermId| match extract.terms.op(term) {
        Op::And => extract.terms.children(term).all(|it| stated.contains(&it)),
        _ => term == TermId::TRUE || stated.contains(&term),
    };
    written.retain(|it| is_stated(it.term));
    let mut model = GroundModel {
        written: written.into(),
        constraints,
        objective,
        breaking: conjuncts(&posted.breaking, &mut extract)?,
        terms: extract.terms.into(),
        search: search.iter().filter_map(|step| numbering.renumbered(step)).collect(),
        pinned: numbering.order.iter().map(|old| pinned[old.index()] || is_unknown(old)).collect(),
        declarations: numbering.declarations.into(),
        partial: !left_out.is_empty(),
        unread_breaking: unread_breaking.iter().copied().sorted().dedup().collect(),
        narrowed: Vec::new(),
    };
    let unknowns = numbering.order.iter().positions(is_unknown).map(|new| VarId(new as u32));
    model.account_for(&unknowns.collect_vec());
    stop.check().map(|()| model)
}

/// The declared variables come first, in the order of their items.
struct Numbering {
    declarations: Vec<Declaration>,
    /// The old id of each variable.
    order: Vec<VarId>,
    /// By old id.
    declared: Vec<Option<VarId>>,
}

impl Numbering {
    fn new(posted: &Posted, made: &[VarId], old_count: usize) -> Numbering {
        let mut order: Vec<VarId> = Vec::with_capacity(made.len());
        let declarations = posted.declarations.iter().sorted_by_key(|it| it.0).map(|(_, old)| {
            let first = VarId(order.len() as u32);
            order.extend(old.variables());
            Declaration { first, ..old.clone() }
        });
        let declarations = declarations.collect();
        let mut declared = vec![None; old_count];
        (0..).zip(&order).for_each(|(new, old)| declared[old.index()] = Some(VarId(new)));
        order.extend(made.iter().filter(|old| declared[old.index()].is_none()));
        Numbering { declarations, order, declared }
    }

    /// `None` if the step has no declared variable.
    fn renumbered(&self, step: &SearchStep) -> Option<SearchStep> {
        let variables = step.variables.iter().filter_map(|old| self.declared[old.index()]);
        let mut variables: Vec<VarId> = variables.collect();
        if step.branching == Branching::Mixtures {
            variables.sort_unstable();
        }
        (!variables.is_empty()).then(|| SearchStep { variables, ..step.clone() })
    }
}

fn conjuncts(posted: &[Constraint], extract: &mut Extract) -> Result<Vec<Constraint>, Stopped> {
    let mut list = Vec::with_capacity(posted.len());
    for constraint in posted {
        let term = extract.copy(constraint.term)?;
        Constraint { term, ..*constraint }.post(&extract.terms, &mut list);
    }
    Ok(list)
}

/// Drops the conditions on unknown bounds that the model's equations imply.
fn drop_implied(
    constraints: &mut Vec<Constraint>,
    implied: &[(TermId, TermId)],
    extract: &Extract,
) {
    if implied.is_empty() {
        return;
    }
    let stated: FxHashSet<TermId> = constraints.iter().map(|it| it.term).collect();
    let holds = |equation| extract.copied(equation).is_some_and(|it| stated.contains(&it));
    let needless: FxHashSet<TermId> =
        implied.iter().filter(|it| holds(it.1)).filter_map(|it| extract.copied(it.0)).collect();
    constraints.retain(|it| !needless.contains(&it.term));
}

impl GroundModel {
    /// Constraints over unknown bounds allow more than the model's solutions.
    fn account_for(&mut self, unknowns: &[VarId]) {
        if unknowns.is_empty() {
            return;
        }
        let uses_unknown =
            |live: Vec<bool>| unknowns.iter().any(|&it| live[self.terms.term_of(it).index()]);
        self.partial |= uses_unknown(self.terms.reachable(self.roots()));
        if uses_unknown(self.terms.reachable(self.breaking.iter().map(|it| it.term))) {
            self.unread_breaking.extend(self.breaking.drain(..).map(|it| it.item));
            self.unread_breaking = self.unread_breaking.iter().copied().sorted().dedup().collect();
        }
    }
}
