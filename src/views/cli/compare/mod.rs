//! `symtui compare`.

mod entrants;
mod minizinc;
mod verdict;

use std::io::Write;
use std::time::{Duration, Instant};

use entrants::Entrant;
use itertools::Itertools;
use minizinc::{MiniZinc, Refusal};

use super::breaking::Choice;
use super::progress::Progress;
use super::solver::run::{Answer, Run};
use super::{Failure, ModelArguments, Outcome, instance, note, output, render};
use crate::analysis::{Limits, Stop};
use crate::base::words::number;
use crate::symmetry::solutions::End;

const TIME_LIMIT: Duration = Duration::from_secs(30);
const BUILT_IN: &str = "built-in";

#[derive(Debug, clap::Args)]
#[command(mut_arg("time_limit", |it| it.help("Stop each run after this many seconds [default: 30]")))]
pub(super) struct Compare {
    #[command(flatten)]
    pub model: ModelArguments,
    /// A solver as `minizinc --solvers` names it, or `built-in` for symtui's own plain search
    /// [default: MiniZinc's default, or built-in without MiniZinc]
    #[arg(long, value_name = "NAME")]
    solver: Option<String>,
    /// Which constraints to try
    #[arg(long, value_enum, default_value_t)]
    plan: Plans,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
enum Plans {
    Light,
    #[default]
    Recommended,
    Complete,
    /// No plan, each of the three, and the model's own symmetry breaking
    All,
}

pub(super) fn run(compare: &Compare) -> Outcome {
    let model = ModelArguments { time_limit: None, ..compare.model.clone() };
    let (analysis, request) = (model.analyse_without_errors()?, model.request());
    let maximises = instance(&analysis)?.model.objective.map(|objective| objective.maximise);
    let mut out = output();
    let pair = |plan: Choice| entrants::with_and_without(&analysis, &request, plan);
    let entrants = match compare.plan {
        Plans::Light => pair(Choice::Light)?,
        Plans::Recommended => pair(Choice::Recommended)?,
        Plans::Complete => pair(Choice::Complete)?,
        Plans::All => entrants::all(&analysis, &request)?,
    };
    if entrants.len() < 2 {
        writeln!(
            out,
            "There is nothing to compare: `symtui break` adds no constraint to this model."
        )?;
        return Ok(out.flush()?);
    }
    let time_limit = compare.model.time_limit.unwrap_or(TIME_LIMIT);
    let solver = compare.solver.as_deref();
    let built_in = || search_all(&entrants, &request.limits, time_limit);
    let (name, runs) = match solver {
        Some(BUILT_IN) => built_in()?,
        _ => match (MiniZinc { request: &request, solver, time_limit }).solve_all(&entrants) {
            Ok(solved) => solved,
            Err(Refusal::Missing) if solver.is_none() => {
                note(
                    "note: there is no `minizinc` on the PATH, so symtui's own plain search stands in",
                );
                built_in()?
            }
            Err(Refusal::Interrupted) => return Err(Failure::Interrupted),
            Err(refusal) => return Err(Failure::Usage(refusal.to_string())),
        },
    };
    let heading = format!("{name}, at most {} s a run", time_limit.as_secs_f64());
    writeln!(
        out,
        "{}\n\n{}",
        render::printable(&heading),
        table(&entrants, &runs, maximises.is_some())
    )?;
    let sides = entrants.iter().map(Entrant::side).collect_vec();
    if let Some(conflict) = verdict::conflict(&runs, &sides, maximises) {
        out.flush()?;
        return Err(Failure::Model(format!(
            "THE ANSWERS DIFFER: {conflict}. Do not use the constraints. The fault is in symtui, in \
             the solver, or in the model's own symmetry breaking; please report it"
        )));
    }
    match (compare.plan, verdict::winner(&runs, maximises)) {
        (Plans::All, Some(at)) if runs[at].answer.is_final(maximises.is_some()) => {
            writeln!(out, "Winner: {}, which finished soonest.", entrants[at].name)?
        }
        (Plans::All, Some(at)) => {
            writeln!(out, "Winner: {}. No run finished, and none got further.", entrants[at].name)?
        }
        (Plans::All, None) => {
            writeln!(out, "No run found an answer; `--time-limit` gives them longer.")?
        }
        _ => writeln!(out, "{}", verdict::gain([&runs[0], &runs[1]], maximises))?,
    }
    Ok(out.flush()?)
}

fn search_all(
    entrants: &[Entrant],
    limits: &Limits,
    time_limit: Duration,
) -> Result<(String, Vec<Run>), Failure> {
    let search = |entrant: &Entrant| {
        let (_progress, start) = (Progress::of_task(entrant.task), Instant::now());
        let searched = entrant.variant.search(limits, &Stop::never().within(time_limit));
        let answer = match (searched.is_satisfied, searched.end) {
            (true, Some(End::Exhausted)) => Answer::Optimal,
            (false, Some(End::Exhausted)) => Answer::Unsatisfiable,
            (true, _) => Answer::Satisfied,
            (false, None | Some(End::Stopped | End::OutOfSteps)) => Answer::Unknown,
            (false, Some(why)) => {
                return Err(Failure::Model(format!(
                    "this model needs MiniZinc to be solved: {why}"
                )));
            }
        };
        let objective = searched.objective.map(|value| value.to_string());
        Ok(Run {
            answer,
            objective,
            nodes: Some(searched.nodes),
            solving: None,
            total: start.elapsed(),
        })
    };
    Ok(("symtui's built-in search".to_owned(), entrants.iter().map(search).try_collect()?))
}

/// A row that no run has a figure for is left out.
fn table(entrants: &[Entrant], runs: &[Run], optimises: bool) -> String {
    let seconds = |time: Duration| format!("{:.3} s", time.as_secs_f64());
    let row = |cell: &dyn Fn(&Run) -> Option<String>| runs.iter().map(cell).collect_vec();
    let rows = [
        ("", entrants.iter().map(|it| Some(it.name.to_owned())).collect()),
        ("result", row(&|run| Some(run.answer.name(optimises).to_owned()))),
        ("objective", row(&|run| run.objective.clone())),
        ("nodes", row(&|run| run.nodes.map(|nodes| number(&nodes.into())))),
        ("solving time", row(&|run| run.solving.map(seconds))),
        ("total time", row(&|run| Some(seconds(run.total)))),
    ];
    let lines =
        rows.iter().filter(|(_, cells)| cells.iter().any(Option::is_some)).map(|(name, cells)| {
            let cells = cells.iter().map(|cell| format!(" {:>20}", cell.as_deref().unwrap_or("-")));
            format!("{name:<12}{}\n", cells.format(""))
        });
    lines.collect()
}
