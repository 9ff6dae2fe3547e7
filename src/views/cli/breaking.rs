//! `symtui break`.

use std::io::Write;

use super::{Failure, ModelArguments, Outcome, note, output};
use crate::analysis::{Action, Analysis, save};
use crate::base::FileId;
use crate::language::model::Dialect;

#[derive(Debug, clap::Args)]
pub(super) struct Break {
    #[command(flatten)]
    pub model: ModelArguments,
    /// Replace the model's file instead of printing it
    #[arg(long)]
    write: bool,
    /// Print only what changes, as a unified diff
    #[arg(long)]
    diff: bool,
    /// Which constraints to insert
    #[arg(long, value_enum, default_value_t)]
    plan: Choice,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub(super) enum Choice {
    /// A few binary inequalities
    Light,
    /// Short and strong
    #[default]
    Recommended,
    /// One solution of each class where that is feasible, at the cost of more constraints
    Complete,
}

pub(super) fn chosen(analysis: &Analysis, choice: Choice) -> Option<Action> {
    match choice {
        Choice::Light => analysis.light_action(),
        Choice::Recommended => analysis.recommended_action(),
        Choice::Complete => {
            let recommended = analysis.recommended_action();
            let adds_more =
                |it: &Action| recommended.as_ref().is_none_or(|usual| usual.edits != it.edits);
            analysis.complete_action().filter(adds_more).or(recommended)
        }
    }
}

pub(super) fn run(options: &Break) -> Outcome {
    let analysis = options.model.analyse_aloud()?;
    if analysis.has_errors() {
        chosen(&analysis, options.plan)
            .filter(|_| analysis.is_only_too_large())
            .ok_or(Failure::Reported)?;
        note("note: the instance is too large, so only what holds for all data is broken");
    }
    let file = analysis.source.file(FileId::MODEL);
    if analysis.source.dialect == Dialect::FlatZinc {
        return Err(Failure::Usage(format!(
            "{} is FlatZinc; break the model that it was made from",
            file.name()
        )));
    }
    let action = chosen(&analysis, options.plan);
    let text = analysis.text_after(action.as_ref());
    explain(&analysis, action.as_ref(), options.plan);
    let cannot_write =
        |cause: std::io::Error| Failure::Usage(format!("cannot write {}: {cause}", file.name()));
    if options.write && action.is_some() {
        save(file, &file.text, &text).map_err(cannot_write)?;
    }
    let mut out = output();
    if options.diff {
        write!(out, "{}", unified_diff(&file.name(), &file.text, &text))?;
    } else if !options.write {
        out.write_all(&file.encoded(&text).map_err(cannot_write)?)?;
    }
    Ok(out.flush()?)
}

/// Empty if nothing changes.
fn unified_diff(name: &str, before: &str, after: &str) -> String {
    let mut options = diffy::DiffOptions::new();
    options.set_original_filename(name.to_owned()).set_modified_filename(name.to_owned());
    let patch = options.create_patch(before, after);
    let formatter = diffy::PatchFormatter::new().suppress_blank_empty(false);
    if patch.hunks().is_empty() { String::new() } else { formatter.fmt_patch(&patch).to_string() }
}

/// Says on standard error what is not broken.
fn explain(analysis: &Analysis, action: Option<&Action>, choice: Choice) {
    let plan = analysis.recommended();
    for what in action.map_or(&plan.left_out, |action| &action.left_out) {
        note(&format!("note: the plan leaves out {what}"));
    }
    if analysis.lacking(plan).len() > analysis.insertable(plan).len() {
        note(
            "note: constraints that are not proved to agree with the model's own symmetry breaking are left out",
        );
    } else if action.is_none() {
        note("note: there is nothing to insert");
    }
    if choice == Choice::Complete && action.is_some_and(|action| !action.complete) {
        note("note: no complete plan is within reach, so some classes may keep several solutions");
    }
}
