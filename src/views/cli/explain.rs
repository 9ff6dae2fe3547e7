//! `symtui explain`.

use std::io::{self, IsTerminal, Write};

use super::{Answer, Failure, ModelArguments, Outcome, output, render};
use crate::analysis::{ExplainError, Stop};
use crate::base::words::shortened;

/// The cycles of a large symmetry are of use only to a program, which gets them from `--json`.
const LONGEST_CYCLES: usize = 400;

#[derive(Debug, clap::Args)]
#[command(override_usage = "symtui explain [OPTIONS] <MODEL> [DATA]... <A> <B>")]
#[command(mut_arg("data", |data| data.allow_negative_numbers(true).help(
    "Any data files, and then A and B: two variables (x[1]), slices (m[1,..]), values (Red), \
     or values of some variables (x=1, x[2]=1)"
)))]
pub(super) struct Explain {
    #[command(flatten)]
    pub model: ModelArguments,
    /// Print the answer as JSON
    #[arg(long)]
    json: bool,
}

pub(super) fn run(explain: &Explain) -> Outcome {
    let [data @ .., a, b] = &explain.model.data[..] else {
        let message = "name two variables, slices or values after the model, as in 'x[1]' 'x[2]'";
        return Err(Failure::Usage(message.to_owned()));
    };
    let model = ModelArguments { data: data.to_vec(), ..explain.model.clone() };
    let analysis = model.analyse_without_errors()?;
    let stop = Stop::never().within(model.request().time_limit);
    let explanation =
        analysis.explain(&a.to_string_lossy(), &b.to_string_lossy(), &stop).map_err(|error| {
            match error {
                ExplainError::Question(message) => Failure::Usage(message),
                ExplainError::NotGrounded => Failure::Model(error.to_string()),
            }
        })?;
    let mut out = output();
    if explain.json {
        let answer = Answer { schema: 1, finished: analysis.finished, body: &explanation };
        writeln!(out, "{}", serde_json::to_string(&answer).map_err(io::Error::from)?)?;
        return Ok(out.flush()?);
    }
    writeln!(out, "{}.", render::printable(&explanation.sentence))?;
    if let Some(cycles) = &explanation.cycles {
        writeln!(out, "The symmetry: {}", shortened(render::printable(cycles), LONGEST_CYCLES))?;
    }
    for (&span, place) in explanation.spans.iter().zip(&explanation.places) {
        let is_terminal = io::stdout().is_terminal();
        writeln!(out, "{}", render::place(&analysis.source, span, &place.message, is_terminal))?;
    }
    Ok(out.flush()?)
}
