//! `symtui export`.

use std::io::{ErrorKind, Write};

use super::arguments::with_optional_model;
use super::solve::configuration::configuration;
use super::{Failure, ModelArguments, Outcome, instance, output};
use crate::analysis::as_minizinc;

#[derive(Debug, clap::Args)]
#[command(mut_args(with_optional_model))]
pub(super) struct Export {
    #[command(flatten)]
    pub model: Option<ModelArguments>,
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
    /// A solver configuration for `minizinc --solver symtui`; it needs no model
    Msc,
}

pub(super) fn run(export: &Export) -> Outcome {
    let analysis = || match &export.model {
        Some(model) => model.analyse_without_errors(),
        None => Err(Failure::Usage("name a model".to_owned())),
    };
    let mut out = output();
    let written = match export.to {
        Format::Msc => writeln!(out, "{:#}", configuration()?),
        Format::Mzn => out.write_all(as_minizinc(&analysis()?.source).as_bytes()),
        Format::Gap => instance(&analysis()?)?.without_maps().write_gap(&mut out),
        Format::Dot => analysis().and_then(|it| Ok(it.write_dot(instance(&it)?, &mut out)))?,
        Format::Dimacs => {
            analysis().and_then(|it| Ok(it.write_dimacs(instance(&it)?, &mut out)))?
        }
    };
    match written.and_then(|()| out.flush()) {
        Err(refusal) if refusal.kind() == ErrorKind::Other => {
            Err(Failure::Model(refusal.to_string()))
        }
        written => Ok(written?),
    }
}
