//! What the recommended plan does to Gecode and Chuffed on real models.
//!
//! `MINIZINC` names a MiniZinc that has both solvers. Each model is solved as it is and as `break`
//! leaves it. Two runs are compared by the time that each takes to get as far as the other does.

use std::path::{Path, PathBuf};
use std::process::Command;

use itertools::Itertools;

use crate::measure::{geometric_mean, output, symtui, table};
use crate::public_models;

/// For each run, flattening included.
const SECONDS: f64 = 6.0;
/// Shorter times differ by chance.
const LEAST_SECONDS: f64 = 0.25;
const SOLVERS: [&[&str]; 2] = [&["--solver", "gecode", "-G", "std"], &["--solver", "chuffed"]];

/// The objective of each solution with its time, and the time at which the answer was final.
#[derive(Default)]
struct Run {
    solutions: Vec<(Option<f64>, f64)>,
    end: Option<f64>,
    has_failed: bool,
}

impl Run {
    fn best(&self) -> Option<f64> {
        self.solutions.last()?.0
    }

    /// When it first had more than `other` ever had.
    fn overtakes(&self, other: &Run, maximises: bool) -> Option<f64> {
        let beats = |(own, theirs): (f64, f64)| if maximises { own > theirs } else { own < theirs };
        let is_better = |own: Option<f64>| {
            other.solutions.is_empty() || own.zip(other.best()).is_some_and(beats)
        };
        let solution = self.solutions.iter().find(|it| is_better(it.0)).map(|it| it.1);
        other.end.is_none().then_some(solution.or(self.end))?
    }
}

/// How many times as fast `after` is, and a sign if that is only a bound.
fn gain(before: &Run, after: &Run, maximises: bool) -> Option<(f64, &'static str)> {
    let ratio = |slow: f64, fast: f64| slow.max(LEAST_SECONDS) / fast.max(LEAST_SECONDS);
    if let (Some(before), Some(after)) = (before.end, after.end) {
        return Some((ratio(before, after), ""));
    }
    match (after.overtakes(before, maximises), before.overtakes(after, maximises)) {
        (Some(time), _) => Some((ratio(SECONDS, time).max(1.0), "> ")),
        (_, Some(time)) => Some((ratio(time, SECONDS).min(1.0), "< ")),
        _ => Some((ratio(before.solutions.last()?.1, after.solutions.last()?.1), "")),
    }
}

fn solve(solver: &[&str], model: &Path, files: &[PathBuf]) -> Run {
    let mut command = Command::new(std::env::var_os("MINIZINC").unwrap_or("minizinc".into()));
    command.args(solver).args([
        "--json-stream",
        "--intermediate",
        "--output-time",
        "--output-objective",
    ]);
    command.args(["--output-mode", "json", "--time-limit", &(SECONDS * 1e3).to_string()]);
    let ended = command
        .arg("-I")
        .arg(files[0].parent().unwrap())
        .arg(model)
        .args(&files[1..])
        .output()
        .unwrap();
    let mut run = Run { has_failed: !ended.status.success(), ..Run::default() };
    let messages =
        serde_json::Deserializer::from_slice(&ended.stdout).into_iter::<serde_json::Value>();
    for message in messages.map_while(Result::ok) {
        let time = message["time"].as_f64().unwrap_or_default() / 1e3;
        match (message["type"].as_str(), message["status"].as_str()) {
            (Some("solution"), _) => {
                let objective = message["output"]["json"]["_objective"].as_f64();
                run.solutions.push((objective, time));
                run.end = run.end.or(objective.is_none().then_some(time));
            }
            (_, Some("OPTIMAL_SOLUTION" | "UNSATISFIABLE")) => run.end = Some(time),
            _ => {}
        }
    }
    run
}

pub fn run() {
    let folder = tempfile::tempdir().unwrap();
    let broken = |files: Vec<PathBuf>| {
        let (plain, text) =
            (std::fs::read(&files[0]).unwrap(), output(symtui(&["break"]).args(&files)).stdout);
        (plain != text).then_some((files, [plain, text]))
    };
    let models = public_models::listed().into_iter().filter_map(broken).collect_vec();
    let mut gains = [Vec::new(), Vec::new()];
    table(&["Model", "Data", "Gecode", "Chuffed"]);
    for (files, texts) in models {
        let says_so = |line: &str| line.split('%').next().unwrap().contains("maximize");
        let maximises = String::from_utf8_lossy(&texts[0]).lines().any(says_so);
        let cells = SOLVERS.iter().zip(&mut gains).map(|(solver, gains)| {
            let [before, after] = texts.each_ref().map(|text| {
                let path = folder.path().join("model.mzn");
                std::fs::write(&path, text).unwrap();
                solve(solver, &path, &files)
            });
            match gain(&before, &after, maximises) {
                _ if before.has_failed => "refused".to_owned(),
                _ if after.has_failed => "FAILED".to_owned(),
                _ if before.end.and(after.end).is_some() && before.best() != after.best() => {
                    "WRONG".to_owned()
                }
                Some((gain, sign)) => {
                    gains.push(gain);
                    format!("{sign}{gain:.*}", if gain < 1.0 { 2 } else { 1 })
                }
                None => "no answer".to_owned(),
            }
        });
        let name = |path: &PathBuf| path.file_stem().unwrap().to_string_lossy().into_owned();
        let family = files[0].parent().unwrap().to_path_buf();
        let cells = cells.collect_vec().join(" | ");
        println!(
            "| {}/{} | {} | {cells} |",
            name(&family),
            name(&files[0]),
            files[1..].iter().map(name).join(" ")
        );
    }
    for (solver, gains) in SOLVERS.iter().zip(gains) {
        let faster = gains.iter().filter(|&&gain| gain > 2.0).count();
        let slower = gains.iter().filter(|&&gain| gain < 0.5).count();
        let (count, mean) = (gains.len(), geometric_mean(&gains));
        println!(
            "{}: of {count}, {faster} over twice as fast, {slower} over twice as slow; mean {mean:.2}",
            solver[1]
        );
    }
}
