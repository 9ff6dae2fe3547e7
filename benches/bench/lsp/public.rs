//! The server on the [real models](crate::public_models).

use std::path::{Path, PathBuf};
use std::process::Output;
use std::time::Instant;

use serde_json::{Value, json};

use super::client::{essence, program, uri_of};
use super::{percentile, spread, start};
use crate::measure::geometric_mean;
use crate::public_models;

const MOST_TERMS: usize = 10_000;
const SLOW_MILLISECONDS: f64 = 100.0;
/// They are interchangeable, so every model has a hint to show.
const PROBES: &str = "var 0..99: probe_a; var 0..99: probe_b;";
const GAPS: [&str; 3] = ["unfinished", "unsupported", "missing-data"];

struct Instance {
    model: PathBuf,
    data: Vec<PathBuf>,
    text: String,
}

fn instances(listed: Vec<Vec<PathBuf>>) -> Vec<Instance> {
    let instance = |mut files: Vec<PathBuf>| {
        let model = files.remove(0);
        let text = String::from_utf8_lossy(&std::fs::read(&model).unwrap()).into_owned();
        Instance { model, data: files, text }
    };
    listed.into_iter().map(instance).collect()
}

impl Instance {
    /// Runs a command on `model`, with the data and the includes of this instance.
    fn run(&self, model: &Path, arguments: &str) -> Output {
        let mut command = program();
        command
            .args(arguments.split(' '))
            .arg(model)
            .args(&self.data)
            .args(["--level", "variables"]);
        command.arg("-I").arg(self.model.parent().unwrap()).output().unwrap()
    }

    fn terms(&self) -> Option<usize> {
        let notes = self.run(&self.model, "check --timings --time-limit 1").stderr;
        let notes = String::from_utf8_lossy(&notes);
        notes.lines().find_map(|line| line.trim().strip_prefix("terms")?.trim().parse().ok())
    }

    /// The times to the first hints, and to the end of the analysis: on opening the model, and then
    /// after each edit. Each version has a small constraint that the model has not had before.
    fn time_edits(&self, count: usize) -> Vec<[f64; 2]> {
        let (mut client, uri) = (start(), uri_of(&self.model));
        let files = [&self.model].into_iter().chain(&self.data).map(|it| uri_of(it));
        let command = json!({"command": "symtui.useData", "arguments": files.collect::<Vec<_>>()});
        client.request("workspace/executeCommand", command);
        let mut end = 0;
        let times = (0..=count).map(|edit| {
            let items = format!("{PROBES}\nconstraint probe_a + probe_b > {};\n", edit + 1);
            client.unread.clear();
            let start = Instant::now();
            match std::mem::replace(&mut end, items.len()) {
                0 => client.open(&uri, &(items + &self.text)),
                end => client.edit(&uri, 0..end, &items),
            }
            // A model without solutions has no symmetries to show.
            let shows = |text: String| text.contains("probe") || text.contains("no-solution");
            let hints = client.wait_for(|it| shows(it["params"]["diagnostics"].to_string()));
            let first = start.elapsed();
            client.unread.push(hints);
            client.diagnostics(&uri);
            [first, start.elapsed()].map(|it| it.as_secs_f64() * 1000.0)
        });
        times.collect()
    }

    /// Whether its symmetries are found on the ground model, with nothing left out.
    fn is_read_whole(&self) -> bool {
        let report = self.run(&self.model, "check --json").stdout;
        let report: Value = serde_json::from_slice(&report).unwrap();
        let mut diagnostics = report["diagnostics"].as_array().unwrap().iter();
        diagnostics
            .all(|it| it["severity"] != "error" && !GAPS.iter().any(|gap| it["code"] == *gap))
    }
}

/// An edit against a cold analysis, on those of the largest instances that are slow to analyse.
pub fn large() {
    let all = instances(public_models::largest()).into_iter().filter(Instance::is_read_whole);
    let timed = all.map(|it| it.time_edits(1)).filter(|times| times[0][1] > SLOW_MILLISECONDS);
    let timed: Vec<_> = timed.collect();
    println!("{} instances take over {SLOW_MILLISECONDS} ms cold", timed.len());
    let pairs = [
        ("all of it", 1, "its hints", 0),
        ("its hints", 0, "its hints", 0),
        ("all of it", 1, "all of it", 1),
    ];
    for (cold, cold_stage, edit, edit_stage) in pairs {
        let ratios: Vec<f64> =
            timed.iter().map(|it| it[0][cold_stage] / it[1][edit_stage]).collect();
        println!("cold, {cold}, against an edit, {edit}: {:.1}×", geometric_mean(&ratios));
    }
}

/// From an edit to its symmetry diagnostics.
pub fn edits() {
    let small = instances(public_models::listed())
        .into_iter()
        .filter(|it| it.terms().is_some_and(|terms| terms <= MOST_TERMS));
    let mut all: Vec<_> =
        small.map(|instance| (instance.time_edits(10).split_off(1), instance.model)).collect();
    if all.is_empty() {
        return;
    }
    println!("{} models of up to {MOST_TERMS} ground terms", all.len());
    for (at, what) in ["first hints", "all proofs"].into_iter().enumerate() {
        let times: Vec<f64> = all.iter().flat_map(|it| &it.0).map(|it| it[at]).collect();
        println!("{what}: {}", spread(&times));
    }
    let median =
        |times: &[[f64; 2]]| percentile(&times.iter().map(|it| it[0]).collect::<Vec<_>>(), 50);
    all.sort_by(|a, b| median(&b.0).total_cmp(&median(&a.0)));
    for (times, model) in all.iter().take(8) {
        println!("{:9.1} ms  {}", median(times), model.display());
    }
}

/// Formatting settles at once, and keeps the comments and the graph of the ground model.
pub fn formatting() {
    let (folder, mut times, mut compared) = (tempfile::tempdir().unwrap(), Vec::new(), 0);
    for instance in instances(public_models::listed()) {
        let (mut client, copy) = (start(), folder.path().join(instance.model.file_name().unwrap()));
        let uri = uri_of(&copy);
        client.open(&uri, &instance.text);
        let mut edits = json!([]);
        times.push(super::milliseconds(|| edits = client.formatting(&uri)));
        client.apply(&uri, &edits);
        assert_eq!(client.formatting(&uri), json!([]), "{uri}");
        let formatted = client.text(&uri).to_owned();
        drop(client);
        assert!(essence(&formatted) == essence(&instance.text), "{uri}");
        let [before, after] = [&instance.text, &formatted].map(|text| {
            std::fs::write(&copy, text).unwrap();
            instance.run(&copy, "export --to dimacs")
        });
        std::fs::remove_file(&copy).unwrap();
        if before.status.success() && after.status.success() {
            assert!(before.stdout == after.stdout, "{uri}");
            compared += 1;
        }
    }
    if !times.is_empty() {
        println!("formatted and settled: {}", spread(&times));
        println!("the graph was exported, and unchanged, for {compared}");
    }
}
