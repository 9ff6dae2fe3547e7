//! Solves through the user's `minizinc`.

use std::fs::{self, File};
use std::io;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use itertools::Itertools;

use super::entrants::Entrant;
use crate::analysis::{Request, Variant};
use crate::views::cli::progress::Progress;
use crate::views::cli::solver::process::{Ending, Interruption, run_within};
use crate::views::cli::solver::run::Run;
use crate::views::cli::solver::{add_instance, text_of};

/// How long after its time limit `minizinc` may still be printing.
const GRACE: Duration = Duration::from_secs(3);
/// `minizinc` reads its limit as 32 bits of milliseconds.
const LONGEST_LIMIT: u128 = i32::MAX as u128;
const MOST_ERROR_LINES: usize = 12;
/// It prints this statistic once a model has compiled.
const COMPILED: &str = "%%%mzn-stat: flatTime=";

/// Why there is no run to show.
#[derive(Debug, thiserror::Error)]
pub(super) enum Refusal {
    #[error("there is no `minizinc` on the PATH; install MiniZinc, or use `--solver built-in`")]
    Missing,
    #[error("cannot run `minizinc`: {0}")]
    System(#[from] io::Error),
    #[error("`minizinc` {what} while {task}{said}")]
    Failed { what: String, task: &'static str, said: String, has_compiled: bool },
    #[error("interrupted")]
    Interrupted,
}

pub(super) struct MiniZinc<'a> {
    pub request: &'a Request,
    pub solver: Option<&'a str>,
    pub time_limit: Duration,
}

/// One try at all entrants.
struct Attempt<'a> {
    minizinc: &'a MiniZinc<'a>,
    folder: &'a Path,
    interruption: &'a Interruption,
    /// Whether the standard decompositions replace the solver's own global constraints.
    is_standard: bool,
}

impl MiniZinc<'_> {
    /// What solved, and the runs. All use the same library of globals.
    pub fn solve_all(&self, entrants: &[Entrant]) -> Result<(String, Vec<Run>), Refusal> {
        let interruption = Interruption::catch()?;
        let folder = tempfile::Builder::new().prefix("symtui-").tempdir()?;
        let attempt = |is_standard| {
            let attempt = Attempt {
                minizinc: self,
                folder: folder.path(),
                interruption: &interruption,
                is_standard,
            };
            // The constraints may be what does not compile, and that is best learnt first.
            let runs = entrants.iter().rev().map(|it| attempt.solve(&it.variant, it.task));
            let mut runs = runs.collect::<Result<Vec<Run>, Refusal>>()?;
            runs.reverse();
            Ok(runs)
        };
        let name = format!("MiniZinc with {}", self.solver.unwrap_or("its default solver"));
        match attempt(false) {
            Err(Refusal::Failed { has_compiled: false, .. }) => {
                let runs = attempt(true)?;
                Ok((
                    format!("{name} (`-G std`, as the solver's own library does not compile)"),
                    runs,
                ))
            }
            runs => Ok((name, runs?)),
        }
    }
}

impl Attempt<'_> {
    fn solve(&self, variant: &Variant, task: &'static str) -> Result<Run, Refusal> {
        let [model, stdout, stderr] =
            ["symtui-model.mzn", "stdout", "stderr"].map(|name| self.folder.join(name));
        fs::write(&model, variant.as_portable_minizinc()?)?;
        let mut command = self.command(variant, &model)?;
        // Unlike pipes, files neither fill up nor wait for a solver that lingers.
        command.stdin(Stdio::null()).stdout(File::create(&stdout)?).stderr(File::create(&stderr)?);
        let (_progress, start) = (Progress::of_task(task), Instant::now());
        let limit = self.minizinc.time_limit.saturating_add(GRACE);
        let ending =
            run_within(&mut command, limit, self.interruption).map_err(|cause| {
                match cause.kind() {
                    io::ErrorKind::NotFound => Refusal::Missing,
                    _ => Refusal::System(cause),
                }
            })?;
        let (total, output) = (start.elapsed(), text_of(&stdout)?);
        let (what, has_compiled) = match (ending, Run::read(&output, total)) {
            (Ending::Interrupted, _) => return Err(Refusal::Interrupted),
            (Ending::Exited(status), _)
                if !status.success() || output.contains("=====ERROR=====") =>
            {
                (format!("failed ({status})"), output.contains(COMPILED))
            }
            (_, Some(run)) => return Ok(run),
            (Ending::Exited(_), None) => ("ended without an answer".to_owned(), true),
            (Ending::Overdue, None) => {
                ("gave no answer, and was stopped past its time limit,".to_owned(), true)
            }
        };
        let own_name = self.minizinc.request.path.to_string_lossy();
        let said = complaint(&text_of(&stderr)?).replace(&*model.to_string_lossy(), &own_name);
        Err(Refusal::Failed { what, task, said, has_compiled })
    }

    fn command(&self, variant: &Variant, model: &Path) -> io::Result<Command> {
        let MiniZinc { request, solver, time_limit } = self.minizinc;
        let mut command = Command::new("minizinc");
        command.args(solver.iter().flat_map(|&solver| ["--solver", solver]));
        if self.is_standard {
            command.args(["-G", "std"]);
        }
        command.args([
            "--statistics",
            "--output-mode",
            "dzn",
            "--output-objective",
            "--time-limit",
        ]);
        command.arg(time_limit.as_millis().clamp(1, LONGEST_LIMIT).to_string());
        add_instance(&mut command, request, variant, model)?;
        Ok(command)
    }
}

/// The start of what it says besides warnings, to follow a sentence.
fn complaint(stderr: &str) -> String {
    let lines =
        stderr.lines().filter(|line| !line.trim().is_empty() && !line.starts_with("Warning"));
    match lines.take(MOST_ERROR_LINES).map(|line| format!("\n  {line}")).join("") {
        lines if lines.is_empty() => lines,
        lines => format!(":{lines}"),
    }
}
