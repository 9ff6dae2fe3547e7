//! `symtui orbits`.

use std::io::{self, Write};
use std::time::Duration;

use num_bigint::BigUint;

use super::progress::Progress;
use super::{Failure, ModelArguments, Outcome, note, output, render};
use crate::analysis::{Class, ClassError, Classes, Stop};
use crate::base::words::number;

/// A list that is cut short says how long it is, if that takes no longer than this to work out.
const TIME_TO_COUNT: Duration = Duration::from_secs(2);

#[derive(Debug, clap::Args)]
pub(super) struct OrbitsCommand {
    #[command(flatten)]
    pub model: ModelArguments,
    /// List the classes of solutions, not of all assignments
    #[arg(long)]
    solutions: bool,
    /// Print only the number of classes
    #[arg(long)]
    count: bool,
    /// List no more classes than this
    #[arg(long, value_name = "N", default_value_t = 10_000)]
    limit: usize,
    /// Print the classes as JSON
    #[arg(long)]
    json: bool,
}

/// How far a list got.
struct Listed {
    length: usize,
    is_complete: bool,
}

pub(super) fn run(orbits: &OrbitsCommand) -> Outcome {
    let analysis = orbits.model.analyse_without_errors()?;
    let stop =
        orbits.model.time_limit.map_or_else(Stop::never, |limit| Stop::never().within(limit));
    let progress = Progress::new("classes");
    let classes = analysis.classes(&stop)?;
    analysis.maps_left_out().inspect(|it| note(&format!("note: {it}")));
    let mut out = output();
    if orbits.count {
        let count = orbits.count(&classes, &stop, &progress)?;
        drop(progress);
        match orbits.json {
            true => writeln!(out, "{{{},\"count\":\"{count}\"}}", head(analysis.finished))?,
            false => writeln!(out, "{count}")?,
        }
        return Ok(out.flush()?);
    }
    let opening = format!("{{{},\"orbits\":[", head(analysis.finished));
    let listed = match orbits.solutions {
        true => orbits.list(classes.solutions(&stop), &opening, &progress, &mut out)?,
        false => orbits.list(classes.assignments(&stop), &opening, &progress, &mut out)?,
    };
    let count = match listed.is_complete {
        true => Some(listed.length.into()),
        false if orbits.solutions => None,
        false => classes.count(&stop.within(TIME_TO_COUNT)).ok(),
    };
    drop(progress);
    if orbits.json {
        let count = serde_json::Value::from(count.as_ref().map(BigUint::to_string));
        writeln!(out, "\n],\"complete\":{},\"count\":{count}}}", listed.is_complete)?;
    }
    out.flush()?;
    note(&orbits.summary(&listed, count.as_ref()));
    Ok(())
}

/// The fields that every JSON answer begins with.
fn head(finished: bool) -> String {
    format!("\"schema\":1,\"finished\":{finished}")
}

impl OrbitsCommand {
    fn count(
        &self,
        classes: &Classes,
        stop: &Stop,
        progress: &Progress,
    ) -> Result<BigUint, Failure> {
        let count = match self.solutions {
            true => classes
                .solutions(stop)
                .map(|it| it.map(|_| progress.step()))
                .try_fold(BigUint::ZERO, |count, class| class.map(|()| count + 1u8)),
            false => classes.count(stop),
        };
        count.map_err(|error| {
            match error {
            ClassError::TooLarge => Failure::Model(
                "there are too many classes to count one by one, and the group has no quicker way; \
                 `--level variables` gives a smaller group"
                    .to_owned(),
            ),
            other => other.into(),
        }
        })
    }

    /// Nothing is written before the first class is known, so a refusal leaves no broken JSON.
    fn list(
        &self,
        classes: impl Iterator<Item = Result<Class, ClassError>>,
        opening: &str,
        progress: &Progress,
        out: &mut impl Write,
    ) -> Result<Listed, Failure> {
        let mut classes = classes.peekable();
        if let Some(Err(refusal)) = classes.next_if(|it| it.as_ref().is_err_and(is_refusal)) {
            return Err(refusal.into());
        }
        progress.write(out, if self.json { opening } else { "" })?;
        let mut length = 0;
        for class in classes {
            let class = match class {
                Err(error) if is_refusal(&error) => return Err(error.into()),
                Ok(class) if length < self.limit => class,
                _ => return Ok(Listed { length, is_complete: false }),
            };
            progress.write(out, &self.row(&class, length == 0)?)?;
            if self.solutions {
                out.flush()?;
            }
            progress.step();
            length += 1;
        }
        Ok(Listed { length, is_complete: true })
    }

    fn row(&self, class: &Class, is_first: bool) -> io::Result<String> {
        if self.json {
            let comma = if is_first { "" } else { "," };
            return Ok(format!("{comma}\n{}", serde_json::to_string(class)?));
        }
        let objective = class.objective.map(|value| format!(", objective {value}"));
        let assignment = render::printable(&class.assignment.to_string());
        Ok(format!("{assignment}  % size {}{}\n", class.size, objective.unwrap_or_default()))
    }

    fn summary(&self, listed: &Listed, count: Option<&BigUint>) -> String {
        let things = if self.solutions { "solutions" } else { "assignments" };
        let length = number(&listed.length.into());
        if listed.is_complete {
            return format!(
                "{length} class{} of {things}",
                if listed.length == 1 { "" } else { "es" }
            );
        }
        let of_all = count.map(|count| format!(" of {}", number(count))).unwrap_or_default();
        let option = if listed.length == self.limit { "--limit" } else { "--time-limit" };
        format!("the first {length}{of_all} classes of {things}; `{option}` lets the list go on")
    }
}

fn is_refusal(error: &ClassError) -> bool {
    *error != ClassError::Stopped
}
