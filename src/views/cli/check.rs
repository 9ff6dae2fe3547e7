//! `symtui check`.

use std::io::{self, IsTerminal, Write};
use std::time::Instant;

use itertools::Itertools;

use num_traits::One;

use super::{Failure, ModelArguments, Outcome, note, output, render};
use crate::analysis::{Analysis, Severity, Status, Work};
use crate::base::FileId;
use crate::base::words::{counted, number};
use crate::language::model::DataSource;
use crate::symmetry::breaking::items;
use crate::symmetry::describe::line_of;

#[derive(Debug, clap::Args)]
pub(super) struct Check {
    #[command(flatten)]
    pub model: ModelArguments,
    /// Print the report as JSON, with the generators
    #[arg(long)]
    json: bool,
    /// Print the time of each step, and how much there was to do, on standard error
    #[arg(long)]
    timings: bool,
    /// Exit with status 1 if there is a warning
    #[arg(long)]
    deny_warnings: bool,
}

impl Check {
    pub fn of(model: ModelArguments) -> Check {
        Check { model, json: false, timings: false, deny_warnings: false }
    }
}

pub(super) fn run(check: &Check) -> Outcome {
    let analysis = check.model.analyse()?;
    let (start, mut out) = (Instant::now(), output());
    if check.json {
        serde_json::to_writer(&mut out, &analysis.report()).map_err(io::Error::from)?;
        writeln!(out)?;
    } else {
        write_report(&analysis, &mut out)?;
    }
    out.flush()?;
    if check.timings {
        for (step, time) in analysis.timings.iter().chain(&[("report", start.elapsed())]) {
            note(&format!("{step:>9} {:9.2} ms", time.as_secs_f64() * 1e3));
        }
    }
    if check.timings
        && let Some(instance) = analysis.instance.as_ref()
    {
        let Work { items_parsed, items_grounded, components_searched } = analysis.work;
        let counts = [
            ("terms", instance.as_written().terms.len()),
            ("parsed", items_parsed),
            ("grounded", items_grounded),
            ("searched", components_searched),
        ];
        counts.iter().for_each(|(what, count)| note(&format!("{what:>9} {count:9}")));
    }
    let worst = if check.deny_warnings { Severity::Warning } else { Severity::Error };
    let fails = analysis.problems.iter().any(|problem| problem.code.severity() <= worst);
    // The process ends here, which frees a large model far sooner than dropping it would.
    std::mem::forget(analysis);
    if fails { Err(Failure::Reported) } else { Ok(()) }
}

fn write_report(analysis: &Analysis, out: &mut impl Write) -> io::Result<()> {
    for problem in analysis.diagnostics() {
        writeln!(
            out,
            "{}\n",
            render::diagnostic(&analysis.source, &problem, io::stdout().is_terminal())
        )?;
    }
    let lines = [Some(heading(analysis)), group(analysis), remaining(analysis), plan(analysis)]
        .into_iter()
        .flatten();
    let left_out =
        analysis.recommended().left_out.iter().map(|what| format!("The plan leaves out {what}."));
    lines.chain(left_out).try_for_each(|line| writeln!(out, "{}", render::printable(&line)))
}

fn heading(analysis: &Analysis) -> String {
    let source = &analysis.source;
    let data = source.files().filter(|(_, file)| file.is_data()).map(|(_, file)| match file.path {
        Some(_) => file.name(),
        None => format!("-D '{}'", file.text),
    });
    let data = match (source.data_source, data.collect_vec().join(", ")) {
        (_, data) if data.is_empty() => String::new(),
        (DataSource::Comment(_), data) => format!(" with {data} (named by its comment)"),
        (DataSource::SameStem, data) => format!(" with {data} (found beside it)"),
        (_, data) => format!(" with {data}"),
    };
    let size = match &analysis.instance {
        Some(instance) => counted(instance.model.declared_count(), "variable"),
        None => "not grounded, so only what holds for all data is shown".to_owned(),
    };
    format!("{}{data}: {size}", source.file(FileId::MODEL).name())
}

fn group(analysis: &Analysis) -> Option<String> {
    let instance = analysis.instance.as_ref()?;
    let (symmetries, whole) = (&instance.without_maps().symmetries, instance.whole_order());
    let is_partial = !analysis.finished || instance.model.partial;
    let unwrapped = analysis.audit.as_ref().and_then(|audit| audit.unwrapped.first());
    if let (Some(&item), false) = (unwrapped, instance.has_symmetry()) {
        return Some(format!(
            "No symmetry is left: {} breaks it.",
            line_of(&analysis.source, item)
        ));
    }
    if whole.is_one() {
        let but = if instance.has_symmetry() { " but shifts" } else { "" };
        return Some(format!(
            "No symmetry found{but}{}.",
            if is_partial { " in the part that was analysed" } else { "" }
        ));
    }
    let (text, exact) = (analysis.order_text()?, number(whole));
    let order = if text == exact { text } else { format!("{text} = {exact}") };
    let alone = match symmetries.variable_order == *whole {
        true => String::new(),
        false => format!(" ({} of the variables alone)", number(&symmetries.variable_order)),
    };
    Some(format!("Symmetries: {}{order}{alone}", if is_partial { "at least " } else { "" }))
}

fn remaining(analysis: &Analysis) -> Option<String> {
    analysis.audit.as_ref()?.existing.first()?;
    let findings = analysis.findings().iter().zip(analysis.statuses());
    let left = findings
        .filter(|it| it.1 == Status::Found && !analysis.description.are_minor(&it.0.variables))
        .map(|it| &it.0.claim)
        .join("; ");
    (!left.is_empty()).then(|| format!("The model's own rules leave this whole: {left}."))
}

fn plan(analysis: &Analysis) -> Option<String> {
    let plan = analysis.recommended();
    let lacking = analysis.lacking(plan).len();
    let insertable = items(&analysis.insertable(plan)).len();
    let result = if !analysis.keeps_every_class() {
        "but the model's own symmetry breaking is not shown to keep every class"
    } else if analysis.is_completed_by(plan) {
        "and keeps one solution of each class"
    } else {
        "and keeps at least one solution of each class"
    };
    Some(match (plan.pieces.len(), lacking, insertable) {
        (0, ..) => return None,
        (_, 0, _) => format!("The model has the recommended constraints, {result}."),
        (_, _, 0) => "`symtui break` adds nothing, since no more is proved to agree with the model's own symmetry breaking.".to_owned(),
        (_, _, count) => format!("`symtui break` adds {}, {result}.", counted(count, "constraint")),
    })
}
