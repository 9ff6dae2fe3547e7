//! The constraints as the source states them, each with what it grounds to.

use itertools::Itertools;

use super::OrbitList;
use crate::analysis::{Instance, Stop};
use crate::base::{Span, Stopped};
use crate::language::ground::{Constraint, GroundModel};
use crate::language::term::VarId;
use crate::symmetry::detect::local_classes;

/// One piece of source text, which a loop may post many times.
#[derive(Debug)]
pub(crate) struct Statement {
    pub span: Span,
    pub constraints: Vec<Constraint>,
    pub is_objective: bool,
}

/// One ground constraint, with the variables that can be swapped within it alone.
#[derive(Debug)]
pub(crate) struct Local {
    /// The variables that the statement mentions, in ascending order.
    pub scope: Vec<VarId>,
    pub scope_text: String,
    pub classes: OrbitList,
}

/// In order of place, the objective and what breaks symmetry included.
pub(super) fn of(model: &GroundModel) -> Vec<Statement> {
    let goal = model.objective.map(|it| Constraint { term: it.term, item: it.span, span: it.span });
    let all = model.constraints.iter().chain(&model.breaking).chain(&goal).copied();
    let groups = all.into_group_map_by(|constraint| constraint.span).into_iter();
    let statements = groups.map(|(span, constraints)| Statement {
        span,
        constraints,
        is_objective: goal.is_some_and(|it| it.span == span),
    });
    statements.sorted_unstable_by_key(|statement| statement.span).collect()
}

impl Local {
    pub fn new(instance: &Instance, constraint: Constraint, stop: &Stop) -> Result<Local, Stopped> {
        let classes = local_classes(instance.as_written(), constraint, stop)?;
        let scope = classes.iter().flatten().copied().sorted_unstable().collect_vec();
        let classes = classes.iter().map(|class| class.iter().map(|it| it.0).collect()).collect();
        Ok(Local {
            scope_text: instance.variables_in_words(&scope),
            scope,
            classes: OrbitList::of_classes(instance, classes),
        })
    }
}
