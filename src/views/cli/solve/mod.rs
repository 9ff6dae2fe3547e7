//! `symtui solve`: breaks one instance on a temporary copy, and runs MiniZinc on it.

pub mod configuration;
mod dpop;
mod flags;
mod race;

use std::ffi::OsString;
use std::io;
use std::path::Path;
use std::process::{Command, ExitStatus, Stdio};
use std::time::Duration;

use flags::Flags;

use super::arguments::with_optional_model;
use super::breaking::{Choice, chosen};
use super::solver::add_instance;
use super::solver::process::{Ending, Interruption, run_within};
use super::{Failure, ModelArguments, Outcome, note};
use crate::analysis::{Action, Analysis, Request, analyse};
use crate::language::model::Dialect;

/// Set for MiniZinc. If that starts symtui again, they would call each other without end.
const IS_SOLVING: &str = "SYMTUI_IS_SOLVING";

#[derive(Debug, clap::Args)]
#[command(mut_args(with_optional_model))]
#[command(mut_arg("time_limit", |it| it.help("Stop the analysis after this many seconds; MiniZinc's own limit goes after `--` [default: 10]")))]
pub(super) struct Solve {
    #[command(flatten)]
    model: Option<ModelArguments>,
    /// Which constraints to add
    #[arg(long, value_enum, default_value_t)]
    plan: Choice,
    /// Solve with and without the constraints at once, and print the first final answer
    #[arg(long)]
    race: bool,
    /// One of MiniZinc's solvers, or `dpop`: symtui's own, for models whose constraints form nearly a tree
    #[arg(long, value_name = "NAME")]
    solver: Option<String>,
    /// With `--solver dpop`, keep a row for every assignment
    #[arg(long, requires = "solver")]
    dense: bool,
    /// Passed on to MiniZinc
    #[arg(last = true, value_name = "MINIZINC FLAGS")]
    flags: Vec<OsString>,
}

pub(super) fn run(solve: &Solve) -> Outcome {
    if std::env::var_os(IS_SOLVING).is_some() {
        return Err(Failure::Usage(
            "symtui is itself the solver that it would call; name another".to_owned(),
        ));
    }
    let mut flags = Flags::read(solve.model.clone(), &solve.flags)?;
    match solve.solver.as_deref() {
        Some("dpop") if solve.race || !flags.others.is_empty() => {
            return Err(Failure::Usage(
                "DPOP takes neither `--race` nor MiniZinc's flags".to_owned(),
            ));
        }
        Some("dpop") => return dpop::run(&flags.model, !solve.dense),
        _ if solve.dense => {
            return Err(Failure::Usage("`--dense` needs `--solver dpop`".to_owned()));
        }
        Some(name) => flags.others.extend(["--solver".into(), name.into()]),
        None => {}
    }
    let request = flags.model.request();
    let analysis = analyse(&request)?;
    let action = action(&analysis, solve.plan);
    let interruption = Interruption::catch().map_err(cannot_run)?;
    let folder = tempfile::Builder::new().prefix("symtui-").tempdir().map_err(cannot_run)?;
    let command =
        |action: Option<&Action>| command(&flags, &request, &analysis, action, folder.path());
    let ending = match &action {
        Some(action) if solve.race || flags.race => {
            let objective = analysis.instance.as_ref().and_then(|it| it.model.objective);
            let maximises = objective.map(|objective| objective.maximise);
            race::run(
                [command(Some(action))?, command(None)?],
                maximises,
                folder.path(),
                &interruption,
            )?
        }
        _ => run_within(&mut command(action.as_ref())?, Duration::MAX, &interruption)
            .map_err(cannot_run)?,
    };
    match ending {
        Ending::Exited(status) if status.success() => Ok(()),
        Ending::Exited(status) => Err(Failure::Status(code_of(status))),
        Ending::Interrupted | Ending::Overdue => Err(Failure::Interrupted),
    }
}

/// What to add to the model. It says on standard error what that is, or why there is nothing.
fn action(analysis: &Analysis, plan: Choice) -> Option<Action> {
    let why = if let Some(error) = analysis.problems.iter().find(|it| it.is_blocking()) {
        format!("the analysis failed ({}; `symtui check` shows where)", error.message)
    } else if analysis.instance.is_none() && !analysis.source.missing.is_empty() {
        "its data is incomplete".to_owned()
    } else if let Some(action) = chosen(&analysis.unguarded(), plan) {
        note(
            "note: symtui added symmetry breaking, so only some of the solutions in each class are left",
        );
        return Some(action);
    } else {
        "symtui found nothing to break".to_owned()
    };
    note(&format!("note: solving the model as it is, since {why}"));
    None
}

fn command(
    flags: &Flags,
    request: &Request,
    analysis: &Analysis,
    action: Option<&Action>,
    folder: &Path,
) -> Result<Command, Failure> {
    let variant = analysis.variant(request, action)?;
    // With its own file, MiniZinc's messages name the right places.
    let model = if action.is_none() && analysis.source.dialect != Dialect::Csp {
        request.path.clone()
    } else {
        let copy = folder.join(if action.is_some() { "broken.mzn" } else { "unbroken.mzn" });
        variant
            .as_portable_minizinc()
            .and_then(|text| std::fs::write(&copy, text))
            .map_err(|cause| Failure::Usage(format!("cannot write {}: {cause}", copy.display())))?;
        copy
    };
    let mut command = Command::new(&flags.program);
    // It runs in a process group of its own, which may not read from the terminal.
    command
        .env(IS_SOLVING, "1")
        .stdin(Stdio::null())
        .args(&flags.model.for_solver)
        .args(&flags.others);
    add_instance(&mut command, request, &variant, &model).map_err(cannot_run)?;
    Ok(command)
}

fn cannot_run(cause: io::Error) -> Failure {
    Failure::Usage(match cause.kind() {
        io::ErrorKind::NotFound => {
            "there is no `minizinc` on the PATH; install MiniZinc".to_owned()
        }
        _ => format!("cannot run `minizinc`: {cause}"),
    })
}

/// As a shell gives it.
fn code_of(status: ExitStatus) -> u8 {
    #[cfg(unix)]
    if let Some(signal) = std::os::unix::process::ExitStatusExt::signal(&status) {
        return u8::try_from(128 + signal).unwrap_or(1);
    }
    status.code().and_then(|code| u8::try_from(code).ok()).unwrap_or(1)
}
