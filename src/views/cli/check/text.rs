//! The report for a reader: problems, then symmetries from the most valuable down, then a summary.

use std::io::{self, IsTerminal, Write};

use itertools::Itertools;
use num_traits::One;

use crate::analysis::{Analysis, Status};
use crate::base::FileId;
use crate::base::words::{counted, number};
use crate::language::model::DataSource;
use crate::symmetry::breaking::items;
use crate::symmetry::describe::line_of;
use crate::views::cli::render;

const NOTHING_AGREES: &str = "`symtui break` adds nothing, since no more is proved to agree with the model's own symmetry breaking.";

pub(super) fn write(analysis: &Analysis, out: &mut impl Write) -> io::Result<()> {
    let (broken, problems): (Vec<_>, Vec<_>) =
        analysis.problems.iter().cloned().partition(|it| it.code.reports_symmetry());
    let found = analysis.ranked_findings().into_iter().map(|it| analysis.problem_of(it.0, it.1));
    for problem in problems.into_iter().chain(found).chain(broken).chain(analysis.minor_problem()) {
        let text = render::diagnostic(&analysis.source, &problem, io::stdout().is_terminal());
        writeln!(out, "{text}\n")?;
    }
    let lines = [Some(heading(analysis)), group(analysis), remaining(analysis)];
    let mut lines = lines.into_iter().flatten().chain(plan(analysis));
    lines.try_for_each(|line| writeln!(out, "{}", render::printable(&line)))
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
    let (instance, order) = analysis.instance.as_ref().zip(analysis.major_order())?;
    let unwrapped = analysis.audit.as_ref().and_then(|audit| audit.unwrapped.first());
    if order.is_one() {
        let mut headline = analysis.headline()?;
        headline[..1].make_ascii_uppercase();
        return Some(match unwrapped.filter(|_| analysis.ranked_findings().is_empty()) {
            Some(&item) => {
                format!("No symmetry is left: {} breaks it.", line_of(&analysis.source, item))
            }
            None => format!("{headline}."),
        });
    }
    let (text, exact) = (analysis.order_text()?, number(&order));
    let order = if text == exact { text } else { format!("{text} = {exact}") };
    let is_partial = !analysis.finished || instance.model.partial;
    Some(format!("Symmetries: {}{order}", if is_partial { "at least " } else { "" }))
}

fn remaining(analysis: &Analysis) -> Option<String> {
    analysis.audit.as_ref()?.existing.first()?;
    let findings = analysis.ranked_findings().into_iter();
    let left = findings.filter(|it| it.1 == Status::Found).map(|it| &it.0.claim).join("; ");
    (!left.is_empty()).then(|| format!("The model's own rules leave this whole: {left}."))
}

fn plan(analysis: &Analysis) -> Vec<String> {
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
    let outcome = match (plan.pieces.len(), lacking, insertable) {
        (0, ..) => None,
        (_, 0, _) => Some(format!("The model has the recommended constraints, {result}.")),
        (_, _, 0) => return vec![NOTHING_AGREES.to_owned()],
        (_, _, count) => {
            Some(format!("`symtui break` adds {}, {result}.", counted(count, "constraint")))
        }
    };
    let left_out = plan.left_out.iter().map(|what| format!("The plan leaves out {what}."));
    outcome.into_iter().chain(left_out).collect()
}
