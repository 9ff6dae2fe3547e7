//! Grounds the items of a model in turn, and holds still whatever a left-out item can reach.

use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};
use ustr::Ustr;

use super::eval::{BREAKING_WRAPPER, Evaluator, Res, Value};
use super::mentions::{needed_declarations, overloaded_operators};
use super::parameters::{members_in_use, parameters};
use super::search::search;
use super::{GroundModel, Objective, Parameter, SearchStep};
use crate::base::{Limits, Problem, Span, Stop};
use crate::model::{ItemId, Model};
use crate::syntax::ast::{ExprKind, Goal, Item, ItemKind};
use crate::syntax::tokens;
use crate::term::VarId;

#[derive(Clone, Debug)]
pub(crate) struct Grounding {
    /// Not yet [simplified](GroundModel::simplified).
    pub model: GroundModel,
    /// Those that were evaluated, which include all that `model` depends on.
    pub parameters: Vec<Parameter>,
    /// Beyond those of [`Model::problems`].
    pub problems: Vec<Problem>,
    /// False once the work was stopped or went past `Limits::size`. Every variable is then pinned.
    pub finished: bool,
}

/// All that the output items of a model have to do with its grounding.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Demands {
    evaluated: Vec<Ustr>,
    members: FxHashMap<Ustr, Vec<Ustr>>,
}

impl Demands {
    pub fn of(model: &Model) -> Demands {
        let evaluated = needed_declarations(model).into_iter().map(|(_, name)| name.text);
        Demands { evaluated: evaluated.collect(), members: members_in_use(model) }
    }
}

/// Call it on a [large stack](crate::base::with_big_stack).
pub(crate) fn ground(model: &Model, limits: &Limits, stop: &Stop) -> Grounding {
    let mut grounder = Grounder {
        evaluator: Evaluator::new(model, limits, stop),
        objective: None,
        search: Vec::new(),
    };
    let outcome = grounder.declarations().and_then(|()| grounder.constraints());
    let finished = outcome.is_ok();
    let evaluator = &mut grounder.evaluator;
    evaluator.problems.extend(outcome.err().and_then(|fault| evaluator.explain(fault)));
    let parameters = if finished { parameters(evaluator) } else { Vec::new() };
    let problems = std::mem::take(&mut evaluator.problems);
    let problems = problems.into_iter().unique_by(|it| (it.span, it.message.clone())).collect();
    Grounding { model: grounder.finish(finished), parameters, problems, finished }
}

/// Panics on an error in the model.
#[cfg(test)]
pub(crate) fn ground_text(model: &str, data: &str) -> GroundModel {
    crate::base::with_big_stack(|| {
        let model = Model::from_text(model, data);
        let grounding = ground(&model, &Limits::default(), &Stop::never());
        let errors = model.problems.iter().chain(&grounding.problems).filter(|it| it.is_error());
        assert_eq!(errors.collect_vec(), [] as [&Problem; 0]);
        grounding.model
    })
}

struct Grounder<'m> {
    evaluator: Evaluator<'m>,
    objective: Option<Objective>,
    search: Vec<SearchStep>,
}

/// A fault in one item is reported already, and leaves the others to be grounded.
fn survive<T>(result: Res<T>) -> Res<Option<T>> {
    match result {
        Err(fault) if fault.ends_everything() => Err(fault),
        result => Ok(result.ok()),
    }
}

/// Whether the item is one call of the wrapper, and nothing else.
fn is_wholly_breaking(model: &Model, item: &Item) -> bool {
    let ItemKind::Constraint(constraint) = &item.kind else { return false };
    matches!(&constraint.value.kind, ExprKind::Call(call) if call.name.text == BREAKING_WRAPPER)
        && model.functions(BREAKING_WRAPPER.into()).next().is_none()
}

impl<'m> Grounder<'m> {
    fn declarations(&mut self) -> Res<()> {
        let model = self.evaluator.model;
        for (id, name) in needed_declarations(model) {
            match model.symbol(name.text) {
                Some(symbol) if symbol.item == id => {
                    survive(self.evaluator.global(name.text, name.span)).map(drop)?
                }
                _ => self.evaluator.left_out.push(id),
            }
        }
        Ok(())
    }

    fn constraints(&mut self) -> Res<()> {
        let model = self.evaluator.model;
        for (id, item) in model.items() {
            let grounded = match &item.kind {
                ItemKind::Output { .. } | ItemKind::Function(_) | ItemKind::Alias(_) => continue,
                _ if model.is_broken(id) => None,
                ItemKind::Constraint(it) => {
                    survive(self.evaluator.constraint(&it.value, item.span))?
                }
                ItemKind::Solve(solve) => survive(self.goal(&solve.goal, item.span))?,
                _ => continue,
            };
            if grounded.is_none() {
                self.evaluator.left_out.push(id);
            }
        }
        self.evaluator.drop_implied_bounds();
        if let Some((_, solve)) = model.solve().filter(|solve| !model.is_broken(solve.0)) {
            self.search = search(&mut self.evaluator, &solve.annotations);
        }
        Ok(())
    }

    fn goal(&mut self, goal: &'m Goal, span: Span) -> Res<()> {
        if let Goal::Minimize(expr) | Goal::Maximize(expr) = goal {
            let maximise = matches!(goal, Goal::Maximize(_));
            self.objective = Some(self.evaluator.objective(expr, maximise, span)?);
        }
        Ok(())
    }

    /// The spans of the left-out items whose variables must be held still.
    fn sort_left_out(&mut self) -> Vec<Span> {
        let model = self.evaluator.model;
        let left_out: Vec<ItemId> =
            self.evaluator.left_out.iter().copied().sorted().dedup().collect();
        let wraps = |span: Span| {
            let text = model.text(span);
            tokens(span.file, text)
                .any(|word| text[word.span.range()].trim_matches('\'') == BREAKING_WRAPPER)
        };
        let wrapping = model
            .items()
            .filter(|it| matches!(it.1.kind, ItemKind::Function(_)) && wraps(it.1.span));
        let wrapping: Vec<Ustr> =
            wrapping.filter_map(|it| Some(it.1.declared_name()?.text)).collect();
        let mut spans = Vec::new();
        for item in left_out.into_iter().map(|id| model.item(id)) {
            let calls_wrapping = || model.reach([item.span]).iter().any(|it| wrapping.contains(it));
            if wraps(item.span) || (!wrapping.is_empty() && calls_wrapping()) {
                self.evaluator.unread_breaking.push(item.span);
            }
            spans.extend((!is_wholly_breaking(model, item)).then_some(item.span));
        }
        spans
    }

    /// For each variable, whether the items at `spans` can reach it.
    fn reached(&self, spans: &[Span]) -> Vec<bool> {
        let Evaluator { model, terms, declarations, .. } = &self.evaluator;
        let mut reached = vec![false; terms.variable_count()];
        if spans.is_empty() {
            return reached;
        }
        let names =
            model.reach(spans.iter().copied().chain(overloaded_operators(model).map(|it| it.1)));
        let mut roots = Vec::new();
        for value in names.iter().filter_map(|&name| self.evaluator.known(name)) {
            value.for_each_leaf(&mut |leaf| match *leaf {
                Value::Var(term, _) => roots.push(term),
                Value::Interval(low, high, _) => roots.extend([low, high]),
                _ => {}
            });
        }
        let live = terms.reachable(roots);
        terms.variables().for_each(|it| reached[it.index()] = live[terms.term_of(it).index()]);
        // A variable with one value stands in no term.
        let items: FxHashSet<ItemId> =
            names.iter().filter_map(|&name| Some(model.symbol(name)?.item)).collect();
        for (_, declaration) in declarations.iter().filter(|it| items.contains(&it.0)) {
            declaration.variables().for_each(|variable| reached[variable.index()] = true);
        }
        reached
    }

    fn finish(mut self, finished: bool) -> GroundModel {
        let left_out = self.sort_left_out();
        let mut pinned = self.reached(&left_out);
        let Grounder { evaluator, objective, search } = self;
        let unknowns =
            evaluator.reflection.unknowns().filter_map(|it| evaluator.terms.as_variable(it));
        let unknowns = unknowns.collect_vec();
        unknowns.iter().chain(&evaluator.stand_ins).for_each(|it| pinned[it.index()] = true);
        pinned.iter_mut().for_each(|pinned| *pinned |= !finished);
        let declarations = evaluator.declarations.into_iter().sorted_by_key(|it| it.0);
        let mut model = GroundModel {
            terms: evaluator.terms.into(),
            declarations: declarations.map(|it| it.1).collect(),
            constraints: evaluator.constraints,
            breaking: evaluator.breaking,
            objective,
            search,
            pinned,
            partial: !finished || !left_out.is_empty(),
            unread_breaking: evaluator.unread_breaking.into_iter().sorted().dedup().collect(),
            narrowings: Vec::new(),
        };
        model.account_for(&unknowns);
        model.put_declared_first();
        model
    }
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

    fn put_declared_first(&mut self) {
        let mut declarations = self.declarations.to_vec();
        let mut order: Vec<VarId> = Vec::with_capacity(self.terms.variable_count());
        let mut new_ids = vec![None; self.terms.variable_count()];
        for declaration in &mut declarations {
            let first = VarId(order.len() as u32);
            order.extend(declaration.variables());
            declaration.first = first;
        }
        (0..).zip(&order).for_each(|(new, old)| new_ids[old.index()] = Some(VarId(new)));
        order.extend(self.terms.variables().filter(|old| new_ids[old.index()].is_none()));
        Arc::make_mut(&mut self.terms).renumber(&order);
        self.declarations = declarations.into();
        self.pinned = order.iter().map(|old| self.pinned[old.index()]).collect();
        for step in &mut self.search {
            step.variables = step.variables.iter().filter_map(|old| new_ids[old.index()]).collect();
        }
        self.search.retain(|step| !step.variables.is_empty());
    }
}
