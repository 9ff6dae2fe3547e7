//! Grounds the items of a model in turn.

use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::FxHashMap;
use ustr::Ustr;

use super::assemble::assemble;
use super::eval::{Evaluator, Fault, Res};
use super::needs::needed_declarations;
use super::parameters::{members_in_use, parameters};
use super::reuse::{Earlier, Effects};
use super::search::search;
use super::{GroundModel, Parameter};
use crate::base::{Limits, Problem, Stop};
use crate::language::model::{ItemId, Model, Symbol};
use crate::language::syntax::ast::ItemKind;
use crate::language::term::VarId;

#[derive(Clone, Debug)]
pub(crate) struct Grounding {
    /// Not yet [simplified](GroundModel::simplified).
    pub model: GroundModel,
    /// The parameters that were evaluated, which include all that `model` depends on.
    pub parameters: Vec<Parameter>,
    /// Beyond those of [`Model::problems`].
    pub problems: Vec<Problem>,
    /// False once the work was stopped or went past `Limits::size`. The model is then empty.
    pub finished: bool,
    /// How many items had to be evaluated, for want of an earlier result.
    pub items_grounded: usize,
}

/// All that the output items of a model have to do with its grounding.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct OutputNeeds {
    evaluated: Vec<Ustr>,
    members: FxHashMap<Ustr, Vec<Ustr>>,
}

impl OutputNeeds {
    pub fn of(model: &Model) -> OutputNeeds {
        let evaluated = needed_declarations(model).into_iter().map(|(_, name)| name.text);
        OutputNeeds { evaluated: evaluated.collect(), members: members_in_use(model) }
    }
}

/// Call it on a [large stack](crate::base::with_big_stack).
pub(crate) fn ground(model: &Model, limits: &Limits, stop: &Stop) -> Grounding {
    Grounder::new(Evaluator::new(model, limits, stop)).run()
}

/// Also fills in [`GroundModel::written`].
pub(crate) fn ground_as_written(model: &Model, limits: &Limits, stop: &Stop) -> Grounding {
    let mut evaluator = Evaluator::new(model, limits, stop);
    evaluator.mentions = Some(Default::default());
    Grounder::new(evaluator).run()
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

pub(super) struct Grounder<'m> {
    evaluator: Evaluator<'m>,
    earlier: Option<Earlier<'m>>,
    /// `None` where no later grounding will want them.
    effects: Option<Effects>,
    /// The variables of the items so far. The store may hold others.
    variables: Vec<VarId>,
    items_grounded: usize,
}

/// A fault in one item is reported already, and leaves the others to be grounded.
fn survive<T>(result: Res<T>) -> Res<Option<T>> {
    match result {
        Err(fault) if fault.ends_everything() => Err(fault),
        result => Ok(result.ok()),
    }
}

impl<'m> Grounder<'m> {
    fn new(evaluator: Evaluator<'m>) -> Grounder<'m> {
        Grounder {
            evaluator,
            earlier: None,
            effects: None,
            variables: Vec::new(),
            items_grounded: 0,
        }
    }

    /// One that takes what it can from `earlier`, and keeps the effect of each item.
    pub fn keeping(evaluator: Evaluator<'m>, earlier: Option<Earlier<'m>>) -> Grounder<'m> {
        Grounder { earlier, effects: Some(Effects::default()), ..Grounder::new(evaluator) }
    }

    pub fn into_parts(self) -> (Evaluator<'m>, Effects) {
        (self.evaluator, self.effects.unwrap_or_default())
    }

    pub fn run(&mut self) -> Grounding {
        let outcome = self.declarations().and_then(|()| self.constraints());
        let outcome = outcome.and_then(|()| self.annotations());
        let outcome = outcome.and_then(|()| self.conclude());
        let finished = outcome.is_ok();
        let mut problems = std::mem::take(&mut self.evaluator.problems);
        let (model, parameters) = outcome.unwrap_or_else(|fault| {
            problems.extend(self.evaluator.explain(fault));
            (GroundModel { partial: true, ..GroundModel::default() }, Vec::new())
        });
        let problems = problems.into_iter().unique_by(|it| (it.span, it.message.clone())).collect();
        Grounding { model, parameters, problems, finished, items_grounded: self.items_grounded }
    }

    fn declarations(&mut self) -> Res<()> {
        let model = self.evaluator.model;
        for (id, name) in needed_declarations(model) {
            match model.symbol(name.text).filter(|symbol| symbol.item == id) {
                Some(_) if self.evaluator.has_tried(name.text) => {}
                Some(symbol) => {
                    let define = |it: &mut Evaluator| it.global(name.text, name.span).map(drop);
                    survive(self.item(id, Some(symbol), define))?;
                }
                None => self.evaluator.left_out.push(id),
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
                    survive(self.item(id, None, |ev| ev.constraint(&it.value, item.span)))?
                }
                ItemKind::Solve(it) => {
                    survive(self.item(id, None, |ev| ev.goal(&it.goal, item.span)))?
                }
                _ => continue,
            };
            if grounded.is_none() {
                self.evaluator.left_out.push(id);
            }
        }
        Ok(())
    }

    /// Posts what annotations constrain. That is rare, so it is done afresh after every edit.
    fn annotations(&mut self) -> Res<()> {
        let model = self.evaluator.model;
        for (id, item) in model.items().filter(|&(id, _)| !model.is_broken(id)) {
            for annotation in model.constraining_annotations(item) {
                if survive(self.noting_variables(|it| it.annotation(annotation, item)))?.is_none() {
                    self.evaluator.left_out.push(id);
                }
            }
        }
        Ok(())
    }

    /// Does `work` for the item at `id`, which declares `symbol`, unless its effect is known.
    fn item(
        &mut self,
        id: ItemId,
        symbol: Option<&Symbol>,
        work: impl FnOnce(&mut Evaluator<'m>) -> Res<()>,
    ) -> Res<()> {
        let defining = symbol.and_then(|it| it.definition).map_or(id, |it| it.item);
        let places = [id, defining].map(|id| self.evaluator.model.item(id).span);
        let known = self.earlier.as_mut().and_then(|it| it.effect_of(id, symbol, &self.evaluator));
        let effect = if let Some(effect) = &known {
            self.variables.extend(effect.variables.clone().map(VarId));
            self.evaluator.repeat(effect, places, symbol)?;
            known
        } else {
            let start = self.evaluator.mark();
            self.items_grounded += 1;
            self.noting_variables(work)?;
            let wanted = self.effects.as_ref();
            wanted.and_then(|_| self.evaluator.effect_since(&start, places, symbol)).map(Arc::new)
        };
        if let Some((effects, effect)) = self.effects.as_mut().zip(effect) {
            effects.insert(id, effect);
        }
        Ok(())
    }

    fn noting_variables<T>(&mut self, work: impl FnOnce(&mut Evaluator<'m>) -> T) -> T {
        let first = self.evaluator.terms.variable_count() as u32;
        let result = work(&mut self.evaluator);
        self.variables.extend((first..self.evaluator.terms.variable_count() as u32).map(VarId));
        result
    }

    fn conclude(&mut self) -> Res<(GroundModel, Vec<Parameter>)> {
        let model = self.evaluator.model;
        let solve = model.solve().filter(|solve| !model.is_broken(solve.0));
        let annotations = solve.map_or(&[][..], |(_, solve)| &solve.annotations);
        let (search, parameters) =
            self.noting_variables(|it| (search(it, annotations), parameters(it)));
        let stop = self.evaluator.stop;
        let model = assemble(&mut self.evaluator, &self.variables, &search, stop);
        Ok((model.map_err(|_| Fault::Stopped)?, parameters))
    }
}
