//! The command line: a thin view of [`analysis`](crate::analysis).

mod arguments;
mod breaking;
mod canon;
mod check;
mod compare;
mod explain;
mod export;
mod files;
mod log;
mod orbits;
mod progress;
mod render;
mod solve;
mod solver;

use std::io::{self, IsTerminal, Write};
use std::process::ExitCode;
use std::sync::Arc;

use arguments::{Arguments, Command, ModelArguments};
use clap::{CommandFactory, Parser};

use crate::analysis::{self, Analysis, ClassError, Instance};
use crate::base::Problem;

/// Why a command ends without success.
#[derive(Debug, thiserror::Error)]
enum Failure {
    /// The model is at fault, and the diagnostics have said how.
    #[error("")]
    Reported,
    /// The model does not allow what was asked.
    #[error("{0}")]
    Model(String),
    #[error("{0}")]
    Usage(String),
    /// MiniZinc has failed with this status, and has said why.
    #[error("")]
    Status(u8),
    #[error("interrupted")]
    Interrupted,
    #[error(transparent)]
    Unreadable(#[from] analysis::Error),
    #[error("cannot write the output: {0}")]
    Output(#[from] io::Error),
}

impl From<ClassError> for Failure {
    fn from(error: ClassError) -> Failure {
        Failure::Model(match error {
            ClassError::Stopped => "the time limit ran out; `--time-limit` raises it".to_owned(),
            other => other.to_string(),
        })
    }
}

type Outcome = Result<(), Failure>;

/// What `--json` prints around a command's own fields.
#[derive(serde::Serialize)]
struct Answer<'a, T> {
    schema: u32,
    finished: bool,
    #[serde(flatten)]
    body: &'a T,
}

/// Runs the command that the process's arguments name.
pub fn run() -> ExitCode {
    let mut arguments = Arguments::parse();
    // A log on the browser's screen would garble it.
    if arguments.command.is_some() || !io::stderr().is_terminal() {
        log::start();
    }
    let sorted = match &arguments.command {
        Some(Command::Lsp { .. }) => return crate::views::lsp::serve(),
        Some(Command::Check(check)) if check.each => Ok(()),
        _ => arguments.model_mut().map_or(Ok(()), ModelArguments::sort_files),
    };
    match sorted.and_then(|()| run_command(arguments)) {
        Ok(()) => ExitCode::SUCCESS,
        Err(Failure::Output(error)) if error.kind() == io::ErrorKind::BrokenPipe => {
            ExitCode::SUCCESS
        }
        Err(Failure::Interrupted) => ExitCode::from(130),
        Err(Failure::Status(code)) => ExitCode::from(code),
        Err(Failure::Reported) => ExitCode::from(1),
        Err(failure) => {
            note(&format!("error: {failure}"));
            ExitCode::from(if matches!(failure, Failure::Model(_)) { 1 } else { 2 })
        }
    }
}

fn run_command(Arguments { command, model }: Arguments) -> Outcome {
    match (command, model) {
        (Some(Command::Check(check)), _) => check::run(&check),
        (Some(Command::Break(breaking)), _) => breaking::run(&breaking),
        (Some(Command::Explain(explain)), _) => explain::run(&explain),
        (Some(Command::Canon(canon)), _) => canon::run(&canon),
        (Some(Command::Orbits(orbits)), _) => orbits::run(&orbits),
        (Some(Command::Solve(solve)), _) => solve::run(&solve),
        (Some(Command::Compare(compare)), _) => compare::run(&compare),
        (Some(Command::Export(export)), _) => export::run(&export),
        (Some(Command::Completions { shell }), _) => print_completions(shell),
        (None, Some(model)) if has_screen() => crate::views::tui::run(model.request())
            .map_err(|error| Failure::Usage(error.to_string())),
        (None, Some(model)) => check::run(&check::Check::of(model)),
        _ => Err(Failure::Usage(format!("name a model\n\n{}", Arguments::command().render_help()))),
    }
}

fn print_completions(shell: clap_complete::Shell) -> Outcome {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "symtui", &mut script);
    Ok(io::stdout().write_all(&script)?)
}

/// Whether standard output is a terminal on which a program can draw.
fn has_screen() -> bool {
    io::stdout().is_terminal() && std::env::var_os("TERM").is_none_or(|name| name != "dumb")
}

/// A line on standard error, where a failure to write has no one left to be told to.
fn note(line: &str) {
    _ = writeln!(
        io::stderr(),
        "{}",
        line.lines().map(render::printable).collect::<Vec<_>>().join("\n")
    );
}

fn output() -> io::BufWriter<io::StdoutLock<'static>> {
    io::BufWriter::with_capacity(1 << 16, io::stdout().lock())
}

impl ModelArguments {
    fn analyse(&self) -> Result<Analysis, Failure> {
        Ok(analysis::analyse(&self.request())?)
    }

    /// For a command whose output is no report: what was left out of the analysis goes to standard
    /// error, and an error in the model ends the command.
    fn analyse_without_errors(&self) -> Result<Analysis, Failure> {
        Some(self.analyse_aloud()?).filter(|it| !it.has_errors()).ok_or(Failure::Reported)
    }

    /// Errors, and what makes the result partial, go to standard error.
    fn analyse_aloud(&self) -> Result<Analysis, Failure> {
        use crate::base::Code::{MissingData, Unfinished, Unsupported};
        let analysis = self.analyse()?;
        let matters = |problem: &&Problem| {
            problem.is_error() || matches!(problem.code, MissingData | Unfinished | Unsupported)
        };
        let mut stderr = io::stderr();
        for problem in analysis.problems.iter().filter(matters) {
            _ = writeln!(
                stderr,
                "{}\n",
                render::diagnostic(&analysis.source, problem, stderr.is_terminal())
            );
        }
        Ok(analysis)
    }
}

/// The ground model, for a command that cannot do without.
fn instance(analysis: &Analysis) -> Result<&Arc<Instance>, Failure> {
    analysis.instance.as_ref().ok_or_else(|| {
        Failure::Model("this command needs the model grounded with all its data".to_owned())
    })
}
