//! The automorphism engine beside nauty, Traces and bliss. All four get the same exported graph,
//! find its whole group, and are timed without reading it.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

use itertools::Itertools;
use symtui::internals::PlainGraph;

use crate::measure::{ROOT, geometric_mean, install, least, output, table};
use crate::workloads;

/// A peer that takes longer counts as having taken this long.
const PATIENCE_MILLISECONDS: f64 = 3_000.0;

fn build_peers(folder: &Path) -> PathBuf {
    install(&[
        "g++:g++",
        "/usr/include/nauty/traces.h:libnauty2-dev",
        "/usr/include/bliss/graph.hh:libbliss-dev",
    ]);
    let (source, program) = (format!("{ROOT}/benches/peers.cc"), folder.join("peers"));
    let mut compile = Command::new("g++");
    compile.args(["-O2", "-DBLISS_USE_GMP", &source, "-lnauty", "-lbliss", "-lgmp", "-o"]);
    output(compile.arg(&program));
    program
}

/// `None` if the peer ran out of time, stack or memory.
fn peer_time(program: &Path, peer: &str, graph: &Path) -> Option<f64> {
    let mut command = Command::new(program);
    command.arg(peer).arg(graph).arg(PATIENCE_MILLISECONDS.to_string());
    String::from_utf8(command.output().unwrap().stdout).unwrap().trim().parse().ok()
}

/// With the exact order multiplied out, where nauty and Traces only estimate it. A thread remembers
/// its last long factorial, so each run has a new one.
fn our_time(graph: &PlainGraph) -> f64 {
    let timed = || {
        let start = Instant::now();
        std::hint::black_box(graph.automorphisms());
        start.elapsed().as_secs_f64() * 1e3
    };
    std::thread::scope(|scope| scope.spawn(timed).join().unwrap())
}

fn read_dimacs(text: &str) -> (Vec<u32>, Vec<(u32, u32)>) {
    let pairs = |tag: &'static str| {
        let lines = text.lines().filter_map(move |line| line.strip_prefix(tag));
        lines.map(|line| line.split(' ').map(|it| it.parse::<u32>().unwrap()).next_tuple().unwrap())
    };
    let colours = pairs("n ").map(|(_, colour)| colour);
    (colours.collect(), pairs("e ").map(|(a, b)| (a - 1, b - 1)).collect())
}

pub fn run() {
    let folder = tempfile::tempdir().unwrap();
    let (peers, file) = (build_peers(folder.path()), folder.path().join("graph.dimacs"));
    let mut ratios = Vec::new();
    table(&["Graph", "Vertices", "Edges", "Engine ms", "nauty", "Traces", "bliss", "Faster"]);
    for workload in workloads::all() {
        let dimacs = output(&mut workload.symtui(&["export", "--to", "dimacs"], folder.path()));
        std::fs::write(&file, &dimacs.stdout).unwrap();
        let (colours, edges) = read_dimacs(str::from_utf8(&dimacs.stdout).unwrap());
        let graph = PlainGraph::new(&colours, &edges);
        let ours = least(&[(); 5].map(|()| our_time(&graph)));
        let theirs = ["nauty", "traces", "bliss"].map(|peer| peer_time(&peers, peer, &file));
        let ratio = theirs.into_iter().flatten().fold(PATIENCE_MILLISECONDS, f64::min) / ours;
        let shown = theirs.map(|time| time.map_or("–".to_owned(), |time| format!("{time:.2}")));
        println!(
            "| {} | {} | {} | {ours:.2} | {} | {ratio:.1}× |",
            workload.name,
            colours.len(),
            edges.len(),
            shown.join(" | "),
        );
        ratios.push(ratio);
    }
    println!("\ngeometric mean {:.1}×, least {:.1}×", geometric_mean(&ratios), least(&ratios));
}
