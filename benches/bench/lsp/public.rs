//! The server on the [real models](crate::public_models).

use std::path::{Path, PathBuf};
use std::process::Output;
use std::time::Instant;

use serde_json::json;

use super::client::{essence, program, uri_of};
use super::{percentile, spread, start};

const MOST_TERMS: usize = 10_000;

struct Instance {
    model: PathBuf,
    data: Vec<PathBuf>,
    text: String,
}

fn instances() -> Vec<Instance> {
    let instance = |mut files: Vec<PathBuf>| {
        let model = files.remove(0);
        let text = String::from_utf8_lossy(&std::fs::read(&model).unwrap()).into_owned();
        Instance { model, data: files, text }
    };
    crate::public_models::listed().into_iter().map(instance).collect()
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

    /// Each edit adds a constraint that the model has not had before.
    /// To the first hints, and to the end of the analysis.
    fn time_edits(&self) -> Vec<[f64; 2]> {
        let (mut client, uri) = (start(), uri_of(&self.model));
        let files = [&self.model].into_iter().chain(&self.data).map(|it| uri_of(it));
        let command = json!({"command": "symtui.useData", "arguments": files.collect::<Vec<_>>()});
        client.request("workspace/executeCommand", command);
        client.open(&uri, &self.text);
        let errors = client.diagnostics(&uri).iter().filter(|it| it["severity"] == 1).count();
        assert_eq!(errors, 0, "{uri}");
        let mut end = 0;
        let times = (2..12).map(|factor| {
            let items = format!("var 0..99: probe;\nconstraint probe * probe > {factor};\n");
            client.unread.clear();
            let start = Instant::now();
            client.edit(&uri, 0..std::mem::replace(&mut end, items.len()), &items);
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
}

/// From an edit to its symmetry diagnostics.
pub fn edits() {
    let small =
        instances().into_iter().filter(|it| it.terms().is_some_and(|terms| terms <= MOST_TERMS));
    let mut all: Vec<_> = small.map(|instance| (instance.time_edits(), instance.model)).collect();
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
    for instance in instances() {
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
