//! `symtui compare`.

mod minizinc;
mod process;
mod run;
mod verdict;

use std::io::Write;
use std::time::{Duration, Instant};

use minizinc::{MiniZinc, Refusal};
use run::{Answer, Run};

use super::progress::Progress;
use super::{Failure, ModelArguments, Outcome, instance, note, output, render};
use crate::analysis::{Limits, Stop, Variant};
use crate::base::words::number;
use crate::symmetry::solutions::End;

const TIME_LIMIT: Duration = Duration::from_secs(30);
const BUILT_IN: &str = "built-in";
/// What a progress line says of each variant.
const TASKS: [&str; 2] = ["solving without the constraints", "solving with the constraints"];

#[derive(Debug, clap::Args)]
#[command(mut_arg("time_limit", |it| it.help("Stop each of the two runs after this many seconds [default: 30]")))]
pub(super) struct Compare {
    #[command(flatten)]
    pub model: ModelArguments,
    /// A solver as `minizinc --solvers` names it, or `built-in` for symtui's own plain search
    /// [default: MiniZinc's default, or built-in without MiniZinc]
    #[arg(long, value_name = "NAME")]
    solver: Option<String>,
}

pub(super) fn run(compare: &Compare) -> Outcome {
    let model = ModelArguments { time_limit: None, ..compare.model.clone() };
    let (analysis, request) = (model.analyse_without_errors()?, model.request());
    let maximises = instance(&analysis)?.model.objective.map(|objective| objective.maximise);
    let mut out = output();
    let Some(variants) = analysis.variants(&request)? else {
        writeln!(
            out,
            "There is nothing to compare: `symtui break` adds no constraint to this model."
        )?;
        return Ok(out.flush()?);
    };
    let time_limit = compare.model.time_limit.unwrap_or(TIME_LIMIT);
    let solver = compare.solver.as_deref();
    let built_in = || search_both(&variants, &request.limits, time_limit);
    let (name, runs) = match solver {
        Some(BUILT_IN) => built_in()?,
        _ => match (MiniZinc { request: &request, solver, time_limit }).solve_both(&variants) {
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
    writeln!(out, "{}\n\n{}", render::printable(&heading), table(&runs, maximises.is_some()))?;
    if let Some(conflict) = verdict::conflict(&runs, maximises) {
        out.flush()?;
        return Err(Failure::Model(format!(
            "THE ANSWERS DIFFER: {conflict}. Do not use the constraints. The fault is in symtui, in \
             the solver, or in the model's own symmetry breaking; please report it"
        )));
    }
    writeln!(out, "{}", verdict::gain(&runs, maximises))?;
    Ok(out.flush()?)
}

fn search_both(
    variants: &[Variant; 2],
    limits: &Limits,
    time_limit: Duration,
) -> Result<(String, [Run; 2]), Failure> {
    let search = |side: usize| {
        let (_progress, start) = (Progress::of_task(TASKS[side]), Instant::now());
        let searched = variants[side].search(limits, &Stop::never().within(time_limit));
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
    Ok(("symtui's built-in search".to_owned(), [search(0)?, search(1)?]))
}

/// A row that neither run has a figure for is left out.
fn table(runs: &[Run; 2], optimises: bool) -> String {
    let seconds = |time: Duration| format!("{:.3} s", time.as_secs_f64());
    let row = |cell: &dyn Fn(&Run) -> Option<String>| runs.each_ref().map(cell);
    let rows = [
        ("", ["without", "with"].map(|heading| Some(heading.to_owned()))),
        ("result", row(&|run| Some(run.answer.name(optimises).to_owned()))),
        ("objective", row(&|run| run.objective.clone())),
        ("nodes", row(&|run| run.nodes.map(|nodes| number(&nodes.into())))),
        ("solving time", row(&|run| run.solving.map(seconds))),
        ("total time", row(&|run| Some(seconds(run.total)))),
    ];
    let lines =
        rows.iter().filter(|(_, cells)| cells.iter().any(Option::is_some)).map(|(name, cells)| {
            let [without, with] = cells.each_ref().map(|cell| cell.as_deref().unwrap_or("-"));
            format!("{name:<12} {without:>20} {with:>20}\n")
        });
    lines.collect()
}
