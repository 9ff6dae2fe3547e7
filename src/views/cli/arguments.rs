//! The commands, and the options that they share.

use std::ffi::OsString;
use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, Parser, Subcommand};

use super::{breaking, canon, check, compare, explain, export, orbits, solve};
use crate::analysis::{Level, Limits, Request};

/// Finds the symmetries of a MiniZinc constraint model, and breaks them.
///
/// With a model and no command, it opens the terminal browser; or prints the report of `check`
/// when standard output is no terminal.
#[derive(Debug, Parser)]
#[command(
    name = "symtui",
    bin_name = "symtui",
    version,
    args_conflicts_with_subcommands = true,
    subcommand_negates_reqs = true
)]
#[command(arg_required_else_help = true, after_help = "Example:\n  symtui queens.csp -D n=8")]
pub(super) struct Arguments {
    #[command(subcommand)]
    pub command: Option<Command>,
    #[command(flatten)]
    pub model: Option<ModelArguments>,
}

#[derive(Debug, Subcommand)]
pub(super) enum Command {
    /// Report symmetries and diagnostics
    #[command(after_help = "Example:\n  symtui check party.mzn party.dzn --json")]
    Check(check::Check),
    /// Print the model with symmetry-breaking constraints inserted
    #[command(after_help = "Example:\n  symtui break bibd.csp -D 'v=7;k=3;lambda=1' --diff")]
    Break(breaking::Break),
    /// Say why two variables, slices or values are interchangeable, or what tells them apart
    #[command(after_help = "Examples:\n  symtui explain bibd.csp 'm[1,..]' 'm[2,..]'\n  \
        symtui explain party.mzn party.dzn 1 2")]
    Explain(explain::Explain),
    /// Print the least assignment that is equivalent to a given one
    #[command(after_help = "Examples:\n  symtui canon queens.csp --assign 'q=[3,1,4,2]'\n  \
        minizinc -a --output-mode dzn queens.mzn | symtui canon queens.mzn --unique")]
    Canon(canon::Canon),
    /// List or count the classes of equivalent assignments, or of solutions
    #[command(after_help = "Example:\n  symtui orbits queens.csp -D n=8 --solutions --count")]
    Orbits(orbits::OrbitsCommand),
    /// Break the symmetries of this instance, and solve it with MiniZinc
    #[command(after_help = "Example:\n  symtui solve party.mzn party.dzn -- --solver chuffed -s")]
    Solve(solve::Solve),
    /// Solve with and without the constraints of a plan, side by side
    #[command(after_help = "Example:\n  symtui compare party.mzn --solver gecode --time-limit 60")]
    Compare(compare::Compare),
    /// Print the model, its graph or its group for another program
    #[command(after_help = "Example:\n  symtui export queens.csp --to mzn > queens.mzn")]
    Export(export::Export),
    /// Run the language server, on standard input and output
    #[command(after_help = "Example:\n  symtui lsp")]
    Lsp {
        /// Changes nothing; some editors pass it
        #[arg(long)]
        stdio: bool,
    },
    /// Print completions for a shell
    #[command(
        after_help = "Example:\n  symtui completions bash > ~/.local/share/bash-completion/completions/symtui"
    )]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

#[derive(Clone, Debug, Args)]
pub(super) struct ModelArguments {
    /// The model: .csp, .mzn or .fzn
    pub model: PathBuf,
    /// Data files: .dzn or .json [default: the one that a `% symtui: data = FILE` comment names,
    /// or the .dzn with the model's stem]. MiniZinc's parameter files (.mpc) may stand here too
    pub data: Vec<PathBuf>,
    /// A data file
    #[arg(short = 'd', long = "data", value_name = "FILE")]
    pub data_files: Vec<PathBuf>,
    /// One of MiniZinc's parameter files
    #[arg(long = "param-file", value_name = "FILE")]
    pub param_files: Vec<PathBuf>,
    /// Data as text, such as 'n=8;k=3'
    #[arg(short = 'D', long = "define", alias = "cmdline-data", value_name = "ASSIGNMENTS")]
    pub defines: Vec<String>,
    /// Use no data, and report what holds for all data
    #[arg(long, conflicts_with_all = ["data", "data_files", "defines"])]
    pub no_data: bool,
    /// Look for included files here too
    #[arg(short = 'I', long = "include-dir", alias = "search-dir", value_name = "DIR")]
    pub include_dirs: Vec<PathBuf>,
    /// Which symmetries to look for
    #[arg(long, value_enum, default_value_t)]
    pub level: Level,
    /// Stop after this many seconds, and keep what is proved [default: 10]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub time_limit: Option<Duration>,
    /// The deepest nesting of expressions
    #[arg(long, value_name = "N", default_value_t = Limits::default().nesting, help_heading = "Limits")]
    #[arg(value_parser = clap::builder::RangedU64ValueParser::<usize>::new().range(1..=20_000))]
    pub max_nesting: usize,
    /// The deepest recursion of the model's functions
    #[arg(long, value_name = "N", default_value_t = Limits::default().recursion, help_heading = "Limits")]
    pub max_recursion: usize,
    /// The most variables, ground terms and array elements
    #[arg(long, value_name = "N", default_value_t = Limits::default().size, help_heading = "Limits")]
    #[arg(value_parser = clap::builder::RangedU64ValueParser::<usize>::new().range(1..=1_000_000_000))]
    pub max_size: usize,
    /// The checkers, and the options of parameter files, which only a solver needs.
    #[arg(skip)]
    pub for_solver: Vec<OsString>,
}

/// As if no option were given, and no model yet.
impl Default for ModelArguments {
    fn default() -> ModelArguments {
        let limits = Limits::default();
        ModelArguments {
            model: PathBuf::new(),
            data: Vec::new(),
            data_files: Vec::new(),
            param_files: Vec::new(),
            defines: Vec::new(),
            no_data: false,
            include_dirs: Vec::new(),
            level: Level::default(),
            time_limit: None,
            max_nesting: limits.nesting,
            max_recursion: limits.recursion,
            max_size: limits.size,
            for_solver: Vec::new(),
        }
    }
}

impl Arguments {
    pub fn model_mut(&mut self) -> Option<&mut ModelArguments> {
        match &mut self.command {
            Some(Command::Check(it)) => Some(&mut it.model),
            Some(Command::Break(it)) => Some(&mut it.model),
            Some(Command::Explain(it)) => Some(&mut it.model),
            Some(Command::Canon(it)) => Some(&mut it.model),
            Some(Command::Orbits(it)) => Some(&mut it.model),
            Some(Command::Compare(it)) => Some(&mut it.model),
            Some(Command::Export(it)) => it.model.as_mut(),
            // More of its files may stand among the flags for MiniZinc.
            Some(Command::Solve(_)) => None,
            Some(Command::Lsp { .. } | Command::Completions { .. }) => None,
            None => self.model.as_mut(),
        }
    }
}

/// For `mut_args`, which unlike `mut_arg` keeps the order of the positional arguments.
pub(super) fn with_optional_model(argument: clap::Arg) -> clap::Arg {
    if argument.get_id() == "model" { argument.required(false) } else { argument }
}

pub(super) fn seconds(text: &str) -> Result<Duration, String> {
    let duration =
        text.parse().ok().and_then(|seconds: f64| Duration::try_from_secs_f64(seconds).ok());
    duration.ok_or_else(|| "expected a number of seconds, such as 30 or 0.5".to_owned())
}

impl ModelArguments {
    pub fn request(&self) -> Request {
        let default = Request::new(&self.model);
        Request {
            data: self.data.clone(),
            defines: self.defines.clone(),
            no_data: self.no_data,
            include_dirs: self.include_dirs.clone(),
            level: self.level,
            time_limit: self.time_limit.unwrap_or(default.time_limit),
            limits: Limits {
                nesting: self.max_nesting,
                recursion: self.max_recursion,
                size: self.max_size,
            },
            ..default
        }
    }
}
