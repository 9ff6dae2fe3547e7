//! The language server, timed from the client's end of standard input and output.

#[path = "../../../tests/e2e/lsp/client.rs"]
mod client;
mod public;

use std::time::{Duration, Instant};

use client::Client;
pub use public::{edits, formatting, large};
use serde_json::json;

use crate::measure::{percentile, table};
use crate::workloads;

const URI: &str = "file:///unsaved/model.mzn";

fn start() -> Client {
    Client::start(json!({"capabilities": {}, "initializationOptions": {"timeLimit": 60}}))
}

fn milliseconds(work: impl FnOnce()) -> f64 {
    let start = Instant::now();
    work();
    start.elapsed().as_secs_f64() * 1e3
}

/// From the edit until the diagnostics of its whole analysis have come.
fn time_edit(client: &mut Client, uri: &str, bytes: std::ops::Range<usize>, text: &str) -> f64 {
    client.unread.clear();
    milliseconds(|| {
        client.edit(uri, bytes, text);
        client.diagnostics(uri);
    })
}

fn spread(times: &[f64]) -> String {
    let [median, high, worst] = [50, 95, 100].map(|percent| percentile(times, percent));
    format!("median {median:.1} ms, p95 {high:.1} ms, worst {worst:.1} ms of {}", times.len())
}

/// A comment edit against a cold analysis, and how soon a run yields to a newer edit.
pub fn reruns() {
    table(&["Workload", "Cold ms", "Comment ms", "Share", "Worst stop ms"]);
    let mut all_stops = Vec::new();
    for workload in workloads::all() {
        let (mut client, text) = (start(), workload.text());
        client.open(URI, "");
        let cold = time_edit(&mut client, URI, 0..0, &text);
        let comments = [(); 5].map(|()| time_edit(&mut client, URI, 0..0, "% note\n"));
        let comment = percentile(&comments, 50);
        let parts = (0..10).map(|tenth| (f64::from(tenth) + 0.5) / 10.0);
        let stops = Vec::from_iter(parts.map(|part| time_stop(&text, cold * part)));
        let (share, worst) = (100.0 * comment / cold, percentile(&stops, 100));
        println!("| {} | {cold:.0} | {comment:.1} | {share:.1}% | {worst:.1} |", workload.name);
        all_stops.extend(stops);
    }
    println!("\na stale run stops: {}", spread(&all_stops));
}

/// A model has one thread, so the diagnostics of an empty text come once the stale run has ended.
fn time_stop(text: &str, after_milliseconds: f64) -> f64 {
    let mut client = start();
    client.open(URI, text);
    std::thread::sleep(Duration::from_secs_f64(after_milliseconds / 1e3));
    time_edit(&mut client, URI, 0..text.len(), "")
}

/// Hover and completion just after an edit, while its long analysis runs.
pub fn requests() {
    let mut client = start();
    client.open(URI, &workloads::latin(200).text());
    for (method, needle) in [("hover", "n]"), ("completion", "forall")] {
        let times = (1..=200).map(|round| {
            let size = 0..client.text(URI).find(';').unwrap();
            client.edit(URI, size, &format!("n={}", 200 + round));
            let parameters = client.at(URI, needle);
            let time = milliseconds(|| {
                assert!(!client.request(&format!("textDocument/{method}"), parameters).is_null());
            });
            std::thread::sleep(Duration::from_millis(20));
            time
        });
        println!("{method}: {}", spread(&times.collect::<Vec<_>>()));
    }
}

/// Resident memory over 10,000 edits. Each makes a model not seen before, and is analysed in full.
/// Names are interned for good, so edits that bring a new one are measured apart.
pub fn memory() {
    memory_over_edits("the same names", |_| "extra".into());
    memory_over_edits("a new name each time", |edit| format!("extra{edit}"));
}

fn memory_over_edits(title: &str, name_of: fn(usize) -> String) {
    let mut client = start();
    client.open(URI, &workloads::case("bibd", "v=7;k=3;lambda=1", 1_u8).text());
    let end = client.text(URI).len();
    for edit in 1..=10_000 {
        let (name, last) = (name_of(edit), end..client.text(URI).len());
        let items = format!("var 0..9: {name};\nconstraint {name} * {edit} > 1;\n");
        time_edit(&mut client, URI, last, &items);
        client.request("textDocument/hover", client.at(URI, "m["));
        if [1_000, 5_000, 10_000].contains(&edit) {
            let status = std::fs::read_to_string(format!("/proc/{}/status", client.server.id()));
            let status = status.expect("this benchmark needs Linux");
            let resident = status.lines().find_map(|line| line.strip_prefix("VmRSS:")).unwrap();
            println!("{title}, after {edit} edits: {}", resident.trim());
        }
    }
}
