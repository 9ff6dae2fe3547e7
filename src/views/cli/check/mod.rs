//! `symtui check`.

mod github;
mod sarif;
mod text;

use std::io::{self, Write};
use std::path::PathBuf;
use std::time::Instant;

use itertools::Itertools;

use super::{Failure, ModelArguments, Outcome, note, output};
use crate::analysis::{Analysis, Severity, Status, Work};
use crate::base::Problem;
use crate::language::model::{identity, including_model};

#[derive(Debug, clap::Args)]
pub(super) struct Check {
    #[command(flatten)]
    pub model: ModelArguments,
    /// How to print the report
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    /// The same as `--format json`
    #[arg(long, conflicts_with = "format")]
    json: bool,
    /// Take each file as a model of its own, and check an included one through its model
    #[arg(long, conflicts_with_all = ["data_files", "param_files"])]
    pub each: bool,
    /// Print the time of each step, and how much there was to do, on standard error
    #[arg(long)]
    timings: bool,
    /// Exit with status 1 if there is a warning
    #[arg(long)]
    deny_warnings: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
enum Format {
    /// For a reader
    #[default]
    Text,
    /// One JSON object, with the generators
    Json,
    /// Annotations for GitHub Actions
    Github,
    /// SARIF 2.1.0, for code scanning
    Sarif,
}

impl Check {
    pub fn of(model: ModelArguments) -> Check {
        let (format, json, each, timings, deny_warnings) = Default::default();
        Check { model, format, json, each, timings, deny_warnings }
    }

    fn models(&self) -> Vec<ModelArguments> {
        if !self.each {
            return vec![self.model.clone()];
        }
        let files = [&self.model.model].into_iter().chain(&self.model.data);
        let whole = |file: &PathBuf| {
            including_model(file, &self.model.include_dirs, None).unwrap_or_else(|| file.clone())
        };
        let models = files.map(whole).unique_by(|it| identity(it));
        models
            .map(|model| ModelArguments { model, data: Vec::new(), ..self.model.clone() })
            .collect()
    }
}

pub(super) fn run(check: &Check) -> Outcome {
    let format = if check.json { Format::Json } else { check.format };
    let worst = if check.deny_warnings { Severity::Warning } else { Severity::Error };
    let (mut out, mut results, mut fails) = (output(), Vec::new(), false);
    for model in check.models() {
        let (analysis, start) = (model.analyse()?, Instant::now());
        match format {
            Format::Text => text::write(&analysis, &mut out)?,
            Format::Json => write_json(&analysis.report(), &mut out)?,
            Format::Github => github::write(&analysis.source, &for_review(&analysis), &mut out)?,
            Format::Sarif => {
                results.extend(sarif::results(&analysis.source, &for_review(&analysis)))
            }
        }
        out.flush()?;
        if check.timings {
            note_timings(&analysis, start);
        }
        fails |= analysis.problems.iter().any(|problem| problem.code.severity() <= worst);
        if !check.each {
            // The process ends here, which frees a large model far sooner than dropping it would.
            std::mem::forget(analysis);
        }
    }
    if format == Format::Sarif {
        write_json(&sarif::log(results), &mut out)?;
        out.flush()?;
    }
    if fails { Err(Failure::Reported) } else { Ok(()) }
}

fn write_json(value: &impl serde::Serialize, out: &mut impl Write) -> io::Result<()> {
    serde_json::to_writer(&mut *out, value)?;
    writeln!(out)
}

/// What a reviewer can act on. A symmetry that is broken or minor is not.
fn for_review(analysis: &Analysis) -> Vec<Problem> {
    let problems = analysis.problems.iter().filter(|it| !it.code.reports_symmetry()).cloned();
    let open = analysis.ranked_findings().into_iter().filter(|it| it.1 != Status::Broken);
    problems.chain(open.map(|it| analysis.problem_of(it.0, it.1))).collect()
}

fn note_timings(analysis: &Analysis, start_of_report: Instant) {
    for (step, time) in analysis.timings.iter().chain(&[("report", start_of_report.elapsed())]) {
        note(&format!("{step:>9} {:9.2} ms", time.as_secs_f64() * 1e3));
    }
    let Some(instance) = analysis.instance.as_ref() else { return };
    let Work { items_parsed, items_grounded, components_searched } = analysis.work;
    let counts = [
        ("terms", instance.as_written().terms.len()),
        ("parsed", items_parsed),
        ("grounded", items_grounded),
        ("searched", components_searched),
    ];
    counts.iter().for_each(|(what, count)| note(&format!("{what:>9} {count:9}")));
}
