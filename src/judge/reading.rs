//! A generated model has the solutions that MiniZinc lists, and breaking it keeps each class.

use fastrand::Rng;

use super::minizinc::{PEERS, Peer, Peers};
use super::project::{Project, Survival};
use super::{Tally, expressions, judge_each, seeds};
use crate::analysis::testing::{Solutions, solutions};
use crate::analysis::{Analysis, Code};
use crate::language::globals::tests::call_in_a_model;

/// One seed in this many is a call of a global.
const GLOBALS_EVERY: u64 = 3;

const MISCOMPILED: &str = "2.6 differed from 2.10 and from symtui";

fn project(seed: u64) -> Project {
    match (seed / GLOBALS_EVERY, seed % GLOBALS_EVERY) {
        (turn, 0) => Project {
            model: call_in_a_model(turn as usize, &mut Rng::with_seed(seed)),
            ..Project::default()
        },
        (turn, step) => expressions::project(turn * (GLOBALS_EVERY - 1) + step - 1),
    }
}

/// `None` if part of the model is left out, which is sound but says nothing of its solutions.
fn our_solutions(analysis: &Analysis) -> Result<Option<Solutions>, String> {
    let model = &analysis.instance.as_ref().ok_or("symtui does not ground it")?.model;
    match analysis.problems.iter().find(|problem| problem.is_error()) {
        // What is undefined at the top level leaves no solution.
        Some(problem) if problem.code == Code::Evaluation => Ok(Some(Solutions::new())),
        Some(problem) => Err(format!("symtui says: {}", problem.message)),
        None => Ok((!model.partial).then(|| solutions(model, false))),
    }
}

pub(super) fn judge(project: &Project, peers: &mut Peers, tally: &Tally) -> Result<(), String> {
    let analysis = project.analysis();
    let ground = &analysis.instance.as_ref().ok_or("symtui does not ground it")?.model;
    let broken = analysis
        .broken_text()
        .filter(|text| *text != project.model)
        .map(|it| project.with_model(it));
    let mut latest: Option<Solutions> = None;
    for peer in [Peer::V2_10, Peer::V2_6] {
        let fault = |fault: String| format!("under {peer}, {fault}");
        let Ok(before) = project.solved(peers, peer, ground) else {
            tally.add(format!("{peer} refused"));
            continue;
        };
        let reading = if peer == Peer::V2_6 { analysis.oldest_reading() } else { &analysis };
        let differs_from_latest =
            latest.replace(before.solutions.clone()).is_some_and(|it| it != before.solutions);
        match our_solutions(reading).map_err(fault)? {
            // Bugs of its compiler, which later versions have fixed.
            Some(ours) if ours != before.solutions && differs_from_latest => {
                tally.add(MISCOMPILED);
                eprintln!(
                    "~~~ 2.6 has {} solutions for {} in{project}",
                    before.solutions.len(),
                    ours.len()
                );
                continue;
            }
            Some(ours) if ours != before.solutions => {
                let odd = ours.iter().find(|(it, cost)| before.solutions.get(it) != Some(cost));
                let odd =
                    odd.or_else(|| before.solutions.iter().find(|it| !ours.contains_key(it.0)));
                let counts =
                    format!("{} solutions for MiniZinc's {}", ours.len(), before.solutions.len());
                return Err(fault(format!("symtui has {counts}; they differ on {odd:?}")));
            }
            Some(_) => tally.add(format!("{peer} compared the solutions")),
            None => tally.add(format!("{peer} solved what symtui reads in part")),
        }
        let Some(broken) = &broken else { continue };
        let after =
            broken.solved(peers, peer, ground).map_err(|it| fault(format!("{it}{broken}")))?;
        if !Survival::of(reading, &before, &after)
            .map_err(|it| fault(format!("{it}{broken}")))?
            .keeps_every_class
        {
            return Err(fault(format!("a class is lost in{broken}")));
        }
        tally.add(format!("{peer} judged the broken model"));
    }
    Ok(())
}

#[test]
#[ignore = "needs MiniZinc"]
fn generated_models_have_minizincs_solutions() {
    let seeds = seeds(0..48);
    let tally = judge_each(seeds.clone(), |seed, peers, tally| {
        let project = project(seed);
        judge(&project, peers, tally).map_err(|fault| format!("{fault}\nin{project}"))
    });
    for peer in PEERS {
        assert!(tally.count(&format!("{peer} compared the solutions")) > seeds.clone().count() / 2);
    }
    assert!(tally.count(MISCOMPILED) <= 1 + seeds.count() / 50, "too many to be bugs of 2.6");
}
