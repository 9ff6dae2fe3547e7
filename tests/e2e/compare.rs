//! `symtui compare`, with scripts that stand in for `minizinc`.
#![cfg(unix)]

use std::os::unix::fs::PermissionsExt;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use crate::support::{Ended, Folder};

/// Four different values from 1 to 6 sum to 10 at least.
const MODEL: &str = "include \"size.mzn\";\narray[1..n] of var 1..top: x;\n\
    constraint alldifferent(x);\nsolve minimize sum(x);\n";
const COMPARE: [&str; 2] = ["compare", "in/model.csp"];

/// Sets `$broken` for the model with the constraints, and `$standard` for `-G std`.
const PRELUDE: &str = r#"#!/bin/sh
PATH=/usr/bin:/bin
for word; do case $word in std) standard=1;; *.mzn) grep -q symtui: "$word" && broken=1;; esac; done
answer() {
    printf '_objective = %s;\n----------\n==========\n' "$1"
    printf '%%%%%%mzn-stat: %s\n' "nodes=$2" "solveTime=$3"
}
"#;
/// Neither it nor its child will end when asked.
const STUBBORN: &str = "trap '' TERM; sleep 100 & echo $$ $! > pids.new; mv pids.new pids; wait";

fn folder(script: Option<&str>) -> Folder {
    let folder = Folder::with(&[
        ("in/model.csp", MODEL),
        ("in/size.mzn", "int: n = 4; int: top;"),
        ("in/model.dzn", "top = 6;"),
        ("tmp/.keep", ""),
    ]);
    if let Some(script) = script {
        // A file that this process had open for writing could be busy in another test's child.
        folder.write("bin/text", format!("{PRELUDE}{script}\n"));
        std::fs::set_permissions(folder.path("bin/text"), PermissionsExt::from_mode(0o755))
            .unwrap();
        let paths = ["bin/text", "bin/minizinc"].map(|name| folder.path(name));
        assert!(Command::new("cp").args(paths).status().unwrap().success());
    }
    folder
}

fn command(folder: &Folder, options: &[&str]) -> Command {
    let mut command = folder.command(&COMPARE);
    command.args(options).env("PATH", folder.path("bin")).env("TMPDIR", folder.path("tmp"));
    command
}

fn compare(script: Option<&str>, options: &[&str]) -> Ended {
    command(&folder(script), options).output().unwrap().into()
}

fn row<'a>(ended: &'a Ended, name: &str) -> Vec<&'a str> {
    let row = ended.stdout.lines().find_map(|line| line.strip_prefix(name));
    row.unwrap_or_else(|| panic!("{}{}", ended.stdout, ended.stderr)).split_whitespace().collect()
}

fn wait_until(what: &str, is_so: impl Fn() -> bool) {
    let start = Instant::now();
    while !is_so() {
        assert!(start.elapsed() < Duration::from_secs(60), "waited in vain until {what}");
        std::thread::sleep(Duration::from_millis(20));
    }
}

fn assert_all_end(folder: &Folder) {
    for pid in String::from_utf8(folder.read("pids")).unwrap().split_whitespace() {
        wait_until("the solver ends", || {
            let state =
                Command::new("ps").args(["-o", "stat=", "-p", pid]).output().unwrap().stdout;
            matches!(state.trim_ascii().first(), None | Some(b'Z'))
        });
    }
}

#[test]
fn a_gain_and_a_slowdown_are_as_plain() {
    let script = r#"if [ "$broken" ]; then answer 10 50 0.5; else answer 10 2000 4; fi"#;
    let gain = compare(Some(script), &[]);
    assert_eq!(row(&gain, "nodes"), ["2,000", "50"]);
    assert!(gain.stdout.contains("8.0× faster, and takes 40.0× fewer nodes"), "{}", gain.stdout);
    let loss = compare(Some(&script.replace("if [", "if ! [")), &[]);
    assert!(loss.stdout.contains("8.0× SLOWER, and takes 40.0× MORE nodes"), "{}", loss.stdout);
    assert_eq!([gain.status, loss.status], [Some(0); 2]);
}

#[test]
fn another_optimum_is_an_error() {
    let ended = compare(Some(r#"answer "1${broken:-0}" 5 1"#), &[]);
    assert_eq!((ended.status, row(&ended, "objective")), (Some(1), vec!["10", "11"]));
    assert!(ended.stderr.contains("THE ANSWERS DIFFER"), "{}", ended.stderr);
}

#[test]
fn both_runs_fall_back_on_the_standard_library() {
    let script = r#"[ "$broken" ] && [ -z "$standard" ] && exit 1; answer 10 "7$standard" 1"#;
    let ended = compare(Some(script), &[]);
    assert_eq!(row(&ended, "nodes"), ["71", "71"]);
    assert!(ended.stdout.contains("-G std"));
}

#[test]
fn a_missing_failing_or_silent_solver_is_named() {
    for (script, expected) in [
        (None, "no `minizinc` on the PATH"),
        (
            Some("echo 'no such solver' >&2; exit 3"),
            "3) while solving with the constraints:\n  no such solver",
        ),
        (Some("echo =====ERROR====="), "failed"),
        (Some("true"), "ended without an answer"),
    ] {
        let ended = compare(script, &["--solver", "some"]);
        assert_eq!(ended.status, Some(2));
        assert!(ended.stderr.contains(expected), "{}", ended.stderr);
    }
}

#[test]
fn without_minizinc_the_built_in_search_solves() {
    let ended = compare(None, &[]);
    assert_eq!([row(&ended, "result"), row(&ended, "objective")], [["optimal"; 2], ["10"; 2]]);
    assert!(ended.stderr.contains("no `minizinc`"));
}

#[test]
fn a_solver_that_hangs_is_ended_with_its_children() {
    let folder = folder(Some(STUBBORN));
    let ended: Ended = command(&folder, &["--time-limit", "0.1"]).output().unwrap().into();
    assert!(ended.stderr.contains("stopped past its time limit"), "{}", ended.stderr);
    assert_all_end(&folder);
}

#[test]
fn no_signal_leaves_a_process_behind() {
    for signal in ["INT", "KILL"] {
        let folder = folder(Some(STUBBORN));
        let mut symtui = command(&folder, &[]).stderr(Stdio::null()).spawn().unwrap();
        wait_until("the solver starts", || folder.path("pids").exists());
        let kill = format!("kill -{signal} {}", symtui.id());
        assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
        let status = symtui.wait().unwrap();
        assert_all_end(&folder);
        if signal == "INT" {
            assert_eq!(status.code(), Some(130));
            assert_eq!(std::fs::read_dir(folder.path("tmp")).unwrap().count(), 1);
        }
    }
}

#[test]
#[ignore = "needs MiniZinc"]
fn minizinc_finds_the_includes_and_the_data() {
    let ended = folder(None).run(&[&COMPARE[..], &["--solver", "gecode"]].concat());
    assert_eq!([row(&ended, "result"), row(&ended, "objective")], [["optimal"; 2], ["10"; 2]]);
    let nodes: Vec<u32> = row(&ended, "nodes").iter().map(|nodes| nodes.parse().unwrap()).collect();
    assert!(nodes[1] < nodes[0]);
}
