//! `symtui canon`.

use std::io::{self, BufRead, IsTerminal, Write};
use std::time::Duration;

use itertools::Itertools;
use rustc_hash::FxHashSet;
use serde_json::Value as Json;

use super::progress::Progress;
use super::{Answer, Failure, ModelArguments, Outcome, instance, note, output, render};
use crate::analysis::{ClassError, Classes, Stop};
use crate::base::words::counted;
use crate::language::model::Encoding;

/// The line with which MiniZinc ends each solution.
const SEPARATOR: &str = "----------";

#[derive(Debug, clap::Args)]
pub(super) struct Canon {
    #[command(flatten)]
    pub model: ModelArguments,
    /// The assignment, as in 'x=[4,3,4]', or a .dzn or .json file with it [default: the solutions on
    /// standard input, as MiniZinc prints them]
    #[arg(long, value_name = "TEXT|FILE")]
    assign: Option<String>,
    /// Print only the first solution of each class
    #[arg(long)]
    unique: bool,
    /// Print each form as one line of JSON
    #[arg(long)]
    json: bool,
}

pub(super) fn run(canon: &Canon) -> Outcome {
    let (origin, input) = canon.input()?;
    let analysis = canon.model.analyse_without_errors()?;
    if instance(&analysis)?.model.declarations.is_empty() {
        let advice = "if a data file assigns them, give that file with `--assign` instead";
        return Err(Failure::Usage(format!(
            "the model has no variables without a value; {advice}"
        )));
    }
    analysis.maps_left_out().inspect(|it| note(&format!("note: {it}")));
    let time_limit = canon.model.request().time_limit;
    let progress = Progress::new("assignments");
    let mut stream = Stream {
        canon,
        classes: analysis.classes(&Stop::never().within(time_limit))?,
        finished: analysis.finished,
        origin,
        time_limit,
        progress,
        seen: FxHashSet::default(),
        unproved: 0,
    };
    stream.run(input, &mut output())?;
    let unproved = stream.unproved;
    drop(stream);
    if unproved > 0 {
        note(&format!(
            "warning: {} not proved least, so equivalent assignments may differ; \
             `--time-limit` gives each search longer",
            counted(unproved, "form")
        ));
    }
    Ok(())
}

impl Canon {
    /// What messages call the input, and its text.
    fn input(&self) -> Result<(String, Box<dyn BufRead>), Failure> {
        let (origin, text) = match &self.assign {
            None if io::stdin().is_terminal() => {
                let message = "give an assignment with `--assign`, or solutions on standard input";
                return Err(Failure::Usage(message.to_owned()));
            }
            None => return Ok(("standard input".to_owned(), Box::new(io::stdin().lock()))),
            Some(text) if text.contains(['=', '{']) && !std::path::Path::new(text).is_file() => {
                ("--assign".to_owned(), text.clone())
            }
            Some(path) => {
                let refuse = |why: String| Failure::Usage(format!("cannot read {path}: {why}"));
                let bytes = std::fs::read(path).map_err(|cause| refuse(cause.to_string()))?;
                let decoded =
                    Encoding::decode(&bytes).ok_or_else(|| refuse("it is no text".into()));
                (path.clone(), decoded?.0)
            }
        };
        Ok((origin, Box::new(io::Cursor::new(text))))
    }
}

/// Answers one assignment after another.
struct Stream<'a> {
    canon: &'a Canon,
    classes: Classes,
    finished: bool,
    origin: String,
    time_limit: Duration,
    progress: Progress,
    seen: FxHashSet<Vec<i64>>,
    unproved: usize,
}

impl Stream<'_> {
    fn run(&mut self, input: impl BufRead, out: &mut impl Write) -> Outcome {
        let (mut text, mut lines_before, mut is_stream) = (String::new(), 0, false);
        for (line, number) in input.split(b'\n').zip(1..) {
            let line =
                line.map_err(|e| Failure::Usage(format!("cannot read {}: {e}", self.origin)))?;
            let line = String::from_utf8_lossy(&line);
            match line.trim() {
                message if is_stream_message(message) => streamed_solution(message)
                    .map_or(Ok(()), |it| self.answer(&it, number - 1, Some(SEPARATOR), out))?,
                SEPARATOR => self.answer(&text, lines_before, Some(SEPARATOR), out)?,
                status if status.starts_with("=====") && !has_items(&text) => {
                    self.write(
                        &if self.canon.json { Vec::new() } else { vec![status.into()] },
                        out,
                    )?;
                }
                _ => {
                    text.extend([&line, "\n"]);
                    continue;
                }
            }
            (text, lines_before, is_stream) = (String::new(), number, true);
        }
        if is_stream && !has_items(&text) {
            Ok(())
        } else {
            self.answer(&text, lines_before, None, out)
        }
    }

    fn answer(
        &mut self,
        text: &str,
        lines_before: usize,
        separator: Option<&str>,
        out: &mut impl Write,
    ) -> Outcome {
        let assignment = self.classes.read(text).map_err(|error| match error {
            ClassError::Input { line, column, message } => {
                let advice = match separator {
                    Some(_) => "\n`minizinc --output-mode dzn` prints every variable in that form",
                    None => "",
                };
                let place = format!("{}:{}:{column}", self.origin, line + lines_before);
                Failure::Usage(format!("{place}: {message}{advice}"))
            }
            other => other.into(),
        })?;
        let form =
            self.classes.canonical_form(&assignment, &Stop::never().within(self.time_limit))?;
        self.progress.step();
        self.unproved += usize::from(!form.is_least);
        if self.canon.unique && !self.seen.insert(form.assignment.cells().to_vec()) {
            return Ok(());
        }
        if self.canon.json {
            let answer = Answer { schema: 1, finished: self.finished, body: &form };
            return self.write(&[serde_json::to_string(&answer).map_err(io::Error::from)?], out);
        }
        let mut lines =
            format!("{:#}", form.assignment).lines().map(render::printable).collect_vec();
        lines.push(render::printable(&format!("% by {}", form.description)));
        lines.extend((!form.is_least).then(|| "% not proved to be the least".to_owned()));
        lines.extend(separator.map(str::to_owned));
        self.write(&lines, out)
    }

    fn write(&self, lines: &[String], out: &mut impl Write) -> Outcome {
        self.progress
            .write(out, &lines.iter().flat_map(|line| [line, "\n"]).collect::<String>())?;
        Ok(out.flush()?)
    }
}

/// Whether there is more than comments, such as MiniZinc's statistics.
fn has_items(text: &str) -> bool {
    text.lines().map(str::trim).any(|line| !line.is_empty() && !line.starts_with('%'))
}

/// Whether the line is one of those that `minizinc --json-stream` prints.
fn is_stream_message(line: &str) -> bool {
    let kinds = [
        "solution",
        "status",
        "statistics",
        "comment",
        "warning",
        "error",
        "time",
        "trace",
        "checker",
    ];
    line.starts_with("{\"type\"")
        && serde_json::from_str::<Json>(line)
            .is_ok_and(|it| kinds.iter().any(|kind| it["type"] == *kind))
}

/// The assignment in such a line, if it is a solution.
fn streamed_solution(line: &str) -> Option<String> {
    let message = serde_json::from_str::<Json>(line).ok().filter(|it| it["type"] == "solution")?;
    let section = ["json", "dzn", "default"].iter().find_map(|name| message["output"].get(name));
    Some(
        section.map_or_else(String::new, |it| {
            it.as_str().map_or_else(|| it.to_string(), str::to_owned)
        }),
    )
}
