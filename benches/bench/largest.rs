//! `symtui check` on the largest real instances, beside MiniZinc, which only flattens them.
//!
//! `MINIZINC` names a native MiniZinc 2.10. It uses Gecode's library, makes no optimisation pass, and
//! is stopped after 20 s, which then counts as its time.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use crate::measure::{Cost, attempt, geometric_mean, least, symtui, table};
use crate::public_models;

const SECONDS: &str = "20";
const STATUS_OF_TIMEOUT: i32 = 124;

/// `None` if MiniZinc refuses the instance.
fn flattening(minizinc: &Path, files: &[PathBuf]) -> Option<Cost> {
    let folder = tempfile::tempdir().unwrap();
    let mut flatten = Command::new("timeout");
    flatten.arg(SECONDS).arg(minizinc).args(files).arg("--fzn").arg(folder.path().join("flat.fzn"));
    flatten.arg("--ozn").arg(folder.path().join("flat.ozn"));
    flatten.args(["-c", "--solver", "org.minizinc.mzn-fzn", "-G", "gecode_presolver", "-O-"]);
    let (cost, ended) = attempt(&flatten, Stdio::null());
    matches!(ended.status.code(), Some(0 | STATUS_OF_TIMEOUT)).then_some(cost)
}

/// `None` if the report has an error, or is partial.
fn checking(files: &[PathBuf]) -> Option<Cost> {
    let (cost, ended) = attempt(symtui(&["check"]).args(files), Stdio::piped());
    let report = String::from_utf8_lossy(&ended.stdout);
    let has_gap =
        ["[unfinished]", "[unsupported]", "[missing-data]"].iter().any(|it| report.contains(it));
    (ended.status.success() && !has_gap).then_some(cost)
}

pub fn run() {
    let Some(minizinc) = std::env::var_os("MINIZINC") else {
        return println!("not run: it needs MINIZINC");
    };
    let (all, mut times, mut speeds, mut sizes) =
        (public_models::largest(), Vec::new(), Vec::new(), Vec::new());
    table(&["Model", "check ms", "MB", "MiniZinc ms", "MB", "Faster"]);
    for files in &all {
        let Some(ours) = checking(files) else { continue };
        times.push(ours.wall);
        let Some(theirs) = flattening(minizinc.as_ref(), files) else { continue };
        let (name, speed) = (public_models::name_of(&files[0]), theirs.wall / ours.wall);
        println!(
            "| {name} | {:.0} | {:.0} | {:.0} | {:.0} | {speed:.1}× |",
            ours.wall, ours.megabytes, theirs.wall, theirs.megabytes
        );
        speeds.push(speed);
        sizes.push(ours.megabytes / theirs.megabytes);
    }
    let below = |figures: &[f64], bound: f64| figures.iter().filter(|&&it| it < bound).count();
    println!("\n{} of {} in full, {} within a second", times.len(), all.len(), below(&times, 1e3));
    println!("geometric mean {:.1}× faster, least {:.1}×", geometric_mean(&speeds), least(&speeds));
    println!(
        "less memory on {} of {}, geometric mean {:.2}×",
        below(&sizes, 1.0),
        sizes.len(),
        geometric_mean(&sizes)
    );
}
