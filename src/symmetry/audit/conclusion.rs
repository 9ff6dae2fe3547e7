//! Gives a verdict on the items that follow no order of the variables.

use itertools::Itertools;

use super::exchange::{self, Claim, Gap, Ground, Verdicts};
use super::verdict::Judge;
use super::{Audit, Item, remaining, witness};
use crate::base::{Code, Problem, Span, Stop};
use crate::language::ground::{Constraint, GroundModel};
use crate::symmetry::breaking::{Context, is_marked};
use crate::symmetry::detect::Detector;

const STEPS_FOR_PROOFS: u64 = 24_000_000;

impl Audit {
    /// `written` is the ground model before it was simplified.
    pub fn conclude(
        &mut self,
        context: Context<'_>,
        written: &GroundModel,
        detector: Option<&mut Detector>,
        stop: &Stop,
    ) {
        let (Some((model, symmetries)), false) = (context.ground, self.unordered.is_empty()) else {
            return;
        };
        self.remains = remaining::findings(context, stop);
        if self.keeps_every_class {
            return;
        }
        let verdicts = self.exchanged(context, model, detector, stop);
        self.keeps_every_class =
            verdicts.values().all(|it| it.is_ok_and(|it| it != Ground::Dominance));
        let extension = context.description.extension.as_deref();
        let evidence =
            witness::evidence(model, extension.map_or(symmetries, |it| &it.literal), stop);
        self.is_complete = evidence.is_complete && extension.is_none_or(|it| it.maps.is_empty());
        self.keeps_every_class |= evidence.is_exhaustive && evidence.lost.is_empty();
        if self.keeps_every_class {
            return;
        }
        let is_only_suspect = verdicts.values().filter(|it| it.is_err()).count() == 1;
        let judge = Judge::new(context, model, written, &evidence, is_only_suspect, stop);
        let problem = |item: &Item| match verdicts.get(&item.span)? {
            Ok(Ground::Dominance) => {
                // What symtui inserts is to keep every class.
                let fault = is_marked(context.source, item.span).then(|| judge.fault(item));
                Some(fault.flatten().unwrap_or_else(|| dominance(model, item.span)))
            }
            Ok(_) => None,
            Err(gap) => Some(judge.fault(item).unwrap_or_else(|| judge.unverified(item, *gap))),
        };
        self.problems = self.unordered.iter().filter_map(problem).collect();
    }

    /// First beside the items that follow the order, and then with those proved anew.
    fn exchanged(
        &self,
        context: Context<'_>,
        model: &GroundModel,
        mut detector: Option<&mut Detector>,
        stop: &Stop,
    ) -> Verdicts {
        let is_open = |it: &&Constraint| self.unordered.iter().any(|item| item.span == it.item);
        let (open, given): (Vec<&Constraint>, Vec<&Constraint>) =
            model.breaking.iter().partition(is_open);
        let mut attempt = |rules: &[&Constraint], given: &[&Constraint]| {
            let (rules, given) = (
                rules.iter().map(|it| (it.item, it.term)).collect_vec(),
                given.iter().map(|it| it.term).collect_vec(),
            );
            // An attempt beside given rules has another after it.
            let steps = STEPS_FOR_PROOFS / if given.is_empty() { 1 } else { 4 };
            let claim = Claim { rules: &rules, given: &given, may_dominate: true, steps };
            exchange::verdicts(context, detector.as_deref_mut(), &claim, stop)
        };
        let mut verdicts = attempt(&open, &given);
        if !given.is_empty() && verdicts.values().any(Result::is_err) {
            let anew = attempt(&[&open[..], &given].concat(), &[]);
            if anew.values().all(Result::is_ok) {
                verdicts = anew;
            } else if let Some(rival) = given.first() {
                let failed = verdicts.iter_mut().filter(|it| it.1.is_err() && anew[it.0].is_ok());
                failed.for_each(|(_, verdict)| *verdict = Err(Gap::Clash(rival.item)));
            }
        }
        verdicts.extend(model.unread_breaking.iter().map(|&item| (item, Err(Gap::Unread))));
        verdicts
    }
}

fn dominance(model: &GroundModel, item: Span) -> Problem {
    let kept = if model.objective.is_some() { "the optimum" } else { "a solution if there is one" };
    let message = format!(
        "this rule keeps {kept}, but perhaps not every class: a solution that breaks it can be changed into one that keeps it and is no worse"
    );
    Problem::new(Code::Dominance, item, message)
}
