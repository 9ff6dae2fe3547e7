//! `symtui export`.

use std::io::{ErrorKind, Write};

use super::{Failure, ModelArguments, Outcome, instance, output};
use crate::analysis::as_minizinc;

#[derive(Debug, clap::Args)]
pub(super) struct Export {
    #[command(flatten)]
    pub model: ModelArguments,
    /// What to print
    #[arg(long, value_enum, value_name = "FORMAT")]
    to: Format,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
enum Format {
    /// The model as plain MiniZinc, with the includes that a .csp leaves out
    Mzn,
    /// The graph, for Graphviz
    Dot,
    /// The graph, as bliss reads it
    Dimacs,
    /// The group, as `G` for GAP, with the meaning of its points in `points`
    Gap,
}

pub(super) fn run(export: &Export) -> Outcome {
    let analysis = export.model.analyse_without_errors()?;
    let mut out = output();
    let written = match export.to {
        Format::Mzn => out.write_all(as_minizinc(&analysis.source).as_bytes()),
        Format::Gap => instance(&analysis)?.write_gap(&mut out),
        Format::Dot => analysis.write_dot(instance(&analysis)?, &mut out),
        Format::Dimacs => analysis.write_dimacs(instance(&analysis)?, &mut out),
    };
    match written.and_then(|()| out.flush()) {
        Err(refusal) if refusal.kind() == ErrorKind::Other => {
            Err(Failure::Model(refusal.to_string()))
        }
        written => Ok(written?),
    }
}
