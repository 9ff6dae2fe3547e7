//! The whole of `symtui check`, from the start of the process to its end.

use std::path::Path;
use std::process::Command;

use itertools::Itertools;
use num_bigint::BigUint;
use serde_json::Value;

use crate::measure::{
    Cost, ROOT, cost, cost_once, geometric_mean, install, least, output, percentile, symtui, table,
};
use crate::public_models;
use crate::workloads::{self, Workload};

fn report(command: &mut Command) -> Value {
    serde_json::from_slice(&output(command.arg("--json")).stdout).unwrap()
}

fn assert_order(workload: &Workload, folder: &Path) {
    let report = report(&mut workload.symtui(&["check"], folder));
    let order: BigUint = report["order"].as_str().unwrap().parse().unwrap();
    assert!(report["finished"] == true, "{} did not finish", workload.name);
    assert!(order % &workload.order == BigUint::ZERO, "{} lost symmetries", workload.name);
}

/// Against MiniZinc, which only flattens the model. It fails if a reported order is no multiple of the
/// known one.
pub fn against_flattening() {
    install(&["minizinc:minizinc", "fzn-gecode:flatzinc"]);
    let folder = tempfile::tempdir().unwrap();
    let (folder, mut ratios) = (folder.path(), Vec::new());
    table(&["Workload", "check ms", "CPU ms", "MB", "--json ms", "MiniZinc ms", "MB", "Faster"]);
    for workload in workloads::all() {
        assert_order(&workload, folder);
        let mut flatten = Command::new("minizinc");
        flatten.args(["-c", "--solver", "gecode"]).args(workload.files(folder));
        flatten.arg("--fzn").arg(folder.join("flat.fzn")).arg("--ozn").arg(folder.join("flat.ozn"));
        let ours = cost(&workload.symtui(&["check"], folder));
        let json = cost(&workload.symtui(&["check", "--json"], folder));
        let theirs = cost(&flatten);
        let ratio = theirs.wall / ours.wall;
        println!(
            "| {} | {:.0} | {:.0} | {:.0} | {:.0} | {:.0} | {:.0} | {ratio:.1}× |",
            workload.name,
            ours.wall,
            ours.cpu,
            ours.megabytes,
            json.wall,
            theirs.wall,
            theirs.megabytes,
        );
        ratios.push(ratio);
    }
    println!("\ngeometric mean {:.1}×, least {:.1}×", geometric_mean(&ratios), least(&ratios));
}

/// Each case at the size that the tests use, and a Latin square of order 30.
pub fn cases() {
    let listed = std::fs::read_to_string(format!("{ROOT}/tests/cases/expected.tsv")).unwrap();
    let times = listed.lines().skip(1).map(|line| {
        let (name, data) = line.split('\t').next_tuple().unwrap();
        let mut check = symtui(&["check", &format!("{ROOT}/tests/cases/{name}.mzn")]);
        check.args(["-D", data].iter().filter(|_| !data.is_empty()));
        (cost(&check).wall, name)
    });
    print_slowest(times.collect());
    let folder = tempfile::tempdir().unwrap();
    let latin = cost(&workloads::latin(30).symtui(&["check"], folder.path()));
    println!("latin n=30: {:.0} ms, {:.0} MB", latin.wall, latin.megabytes);
}

fn print_slowest(mut times: Vec<(f64, impl std::fmt::Display)>) {
    times.sort_by(|a, b| b.0.total_cmp(&a.0));
    println!("{} models, median {:.1} ms; the slowest:", times.len(), times[times.len() / 2].0);
    times.iter().take(8).for_each(|(time, name)| println!("{time:9.1} ms  {name}"));
}

/// The least time of three runs for reading and grounding alone.
fn grounding_time(workload: &Workload, folder: &Path) -> f64 {
    least(&[(); 3].map(|()| {
        let notes = output(&mut workload.symtui(&["check", "--timings"], folder)).stderr;
        let notes = String::from_utf8(notes).unwrap();
        let steps = notes.lines().filter_map(|line| line.split_whitespace().next_tuple());
        let steps = steps.filter(|(step, _)| ["read", "ground"].contains(step));
        steps.map(|(_, time)| time.parse::<f64>().unwrap()).sum()
    }))
}

/// What ten times the size costs. The sizes take turns, since the machine's speed drifts.
pub fn scaling() {
    let folder = tempfile::tempdir().unwrap();
    table(&["Workload", "ms", "MB", "Time", "Memory", "Reading and grounding"]);
    for (usual, large) in workloads::sparse(1).iter().zip(&workloads::sparse(10)) {
        let round = |()| [usual, large].map(|it| cost_once(&it.symtui(&["check"], folder.path())));
        let rounds = [(); 7].map(round);
        let median = |figure: fn(&[Cost; 2]) -> f64| percentile(&rounds.each_ref().map(figure), 50);
        println!(
            "| {} | {:.0} | {:.0} | {:.1}× | {:.1}× | {:.1}× |",
            large.name,
            median(|[_, after]| after.wall),
            median(|[_, after]| after.megabytes),
            median(|[before, after]| after.wall / before.wall),
            median(|[before, after]| after.megabytes / before.megabytes),
            grounding_time(large, folder.path()) / grounding_time(usual, folder.path()),
        );
    }
}

/// How many real models finish within a second.
pub fn public() {
    let (mut times, mut quick) = (Vec::new(), 0);
    for files in public_models::listed() {
        let mut check = symtui(&["check"]);
        let time = cost(check.args(&files)).wall;
        quick += usize::from(time <= 1e3 && report(&mut check)["finished"] == true);
        times.push((time, files[0].display().to_string()));
    }
    if !times.is_empty() {
        println!("{quick} finish within a second");
        print_slowest(times);
    }
}
