//! `symtui compare`, with scripts that stand in for `minizinc`.
#![cfg(unix)]

use std::process::{Command, Stdio};

use crate::stand_in::{STUBBORN, assert_all_end, folder, wait_until, with_script};
use crate::support::{Ended, Folder};

const COMPARE: [&str; 2] = ["compare", "in/model.csp"];

fn command(folder: &Folder, options: &[&str]) -> Command {
    with_script(folder, &[&COMPARE[..], options].concat())
}

fn compare(script: Option<&str>, options: &[&str]) -> Ended {
    command(&folder(script), options).output().unwrap().into()
}

fn row<'a>(ended: &'a Ended, name: &str) -> Vec<&'a str> {
    let row = ended.stdout.lines().find_map(|line| line.strip_prefix(name));
    row.unwrap_or_else(|| panic!("{}{}", ended.stdout, ended.stderr)).split_whitespace().collect()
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

#[test]
fn all_plans_and_the_models_own_breaking_share_one_table() {
    let folder = folder(None);
    let model = String::from_utf8(folder.read("in/model.csp")).unwrap();
    folder.write("in/model.csp", model + "constraint symmetry_breaking_constraint(x[1] < x[2]);");
    let ended: Ended = command(&folder, &["--plan", "all"]).output().unwrap().into();
    assert_eq!(row(&ended, "   "), ["none", "light", "recommended", "model's", "own"]);
    assert_eq!(row(&ended, "objective"), ["10"; 4]);
    let nodes: Vec<u32> = row(&ended, "nodes").iter().map(|nodes| nodes.parse().unwrap()).collect();
    assert!(nodes[2] < nodes[3] && nodes[3] < nodes[0], "{nodes:?}");
    assert!(
        ended.stdout.contains("Winner: ") && ended.stderr.contains("complete plan is the same")
    );
}
