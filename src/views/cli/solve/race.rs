//! Solves with and without the constraints at once, since either may be the faster.

use std::fs::File;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus};
use std::time::Duration;

use super::cannot_run;
use crate::views::cli::solver::process::{Ending, Interruption, Job, next_to_end};
use crate::views::cli::solver::run::Run;
use crate::views::cli::solver::text_of;
use crate::views::cli::{Failure, note};

const SIDES: [&str; 2] = ["with", "without"];

struct Finisher {
    side: usize,
    status: ExitStatus,
    /// `None` if it failed, or gave no answer.
    run: Option<Run>,
}

/// Prints what the winner printed. The first command has the constraints.
pub(super) fn run(
    commands: [Command; 2],
    maximises: Option<bool>,
    folder: &Path,
    interruption: &Interruption,
) -> Result<Ending, Failure> {
    let Some(winner) = winner(commands, maximises, folder, interruption).map_err(cannot_run)?
    else {
        return Ok(Ending::Interrupted);
    };
    note(&format!("note: this is the run {} the constraints", SIDES[winner.side]));
    let [stdout, stderr] = streams(folder, winner.side);
    io::copy(&mut File::open(stderr)?, &mut io::stderr())?;
    io::copy(&mut File::open(stdout)?, &mut io::stdout())?;
    io::stdout().flush()?;
    Ok(Ending::Exited(winner.status))
}

fn streams(folder: &Path, side: usize) -> [PathBuf; 2] {
    ["stdout", "stderr"].map(|stream| folder.join(format!("{stream}-{}", SIDES[side])))
}

/// The first to give a final answer; or else the one that got further. `None` on an interruption.
fn winner(
    commands: [Command; 2],
    maximises: Option<bool>,
    folder: &Path,
    interruption: &Interruption,
) -> io::Result<Option<Finisher>> {
    let (mut sides, mut jobs) = (vec![0, 1], Vec::new());
    for (side, mut command) in commands.into_iter().enumerate() {
        let [stdout, stderr] = streams(folder, side);
        jobs.push(Job::start(command.stdout(File::create(stdout)?).stderr(File::create(stderr)?))?);
    }
    let mut finishers = Vec::new();
    while !jobs.is_empty() {
        let (at, Ending::Exited(status)) = next_to_end(&mut jobs, Duration::MAX, interruption)?
        else {
            return Ok(None);
        };
        jobs.remove(at);
        let side = sides.remove(at);
        let printed = text_of(&streams(folder, side)[0])?;
        let run = if status.success() { Run::read(&printed, Duration::ZERO) } else { None };
        if run.as_ref().is_some_and(|run| run.answer.is_final(maximises.is_some())) {
            return Ok(Some(Finisher { side, status, run }));
        }
        finishers.push(Finisher { side, status, run });
    }
    finishers.sort_by_key(|finisher| finisher.side);
    Ok(finishers.into_iter().reduce(|with, without| {
        let leads = match (&without.run, &with.run) {
            (Some(run), Some(other)) => run.leads(other, maximises),
            (Some(_), None) => true,
            (None, _) => without.status.success() && !with.status.success(),
        };
        if leads { without } else { with }
    }))
}
