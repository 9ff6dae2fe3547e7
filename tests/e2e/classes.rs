//! `canon`, `orbits` and `export --to gap`.

use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};

use serde_json::json;

use crate::support::{BINARY, Ended, Folder, in_project};

/// `arguments` are separated by spaces, and name files in the folder of cases.
fn in_cases(program: &str, arguments: &str) -> Command {
    let mut command = Command::new(program);
    command.args(arguments.split(' ')).current_dir(in_project("tests/cases"));
    command
}

fn run(arguments: &str) -> Ended {
    in_cases(BINARY, arguments).output().unwrap().into()
}

fn fed(mut command: Command, input: &str) -> Ended {
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
    child.wait_with_output().unwrap().into()
}

#[test]
fn counts_the_known_numbers_of_essentially_different_solutions() {
    let known = [
        ("queens_globals.mzn -D n=8", "12"),
        ("queens_globals.mzn -D n=10", "92"),
        ("latin.mzn -D n=4", "2"),
        ("sudoku.mzn -D s=2", "2"),
        ("petersen.mzn", "1"),
        ("magic.mzn -D n=4 --level variables", "220"),
    ];
    for (model, count) in known {
        assert_eq!(run(&format!("orbits {model} --solutions --count")).stdout.trim(), count);
    }
}

#[test]
fn sizes_sum_to_the_number_of_assignments_or_solutions() {
    let total = |arguments: &str| {
        let listed = run(arguments).json();
        let orbits = listed["orbits"].as_array().unwrap();
        assert_eq!(
            (&listed["complete"], &listed["count"]),
            (&json!(true), &json!(orbits.len().to_string()))
        );
        let size = |orbit: &serde_json::Value| orbit["size"].as_str().unwrap().parse::<u64>();
        (orbits.len(), orbits.iter().map(|orbit| size(orbit).unwrap()).sum::<u64>())
    };
    assert_eq!(total("orbits piecewise.mzn --json"), (51, 5u64.pow(6)));
    assert_eq!(total("orbits queens_globals.mzn -D n=8 --solutions --json"), (12, 92));
    assert_eq!(total("orbits latin.mzn -D n=4 --solutions --json"), (2, 576));
    let (classes, assignments) = total("orbits queens_globals.mzn -D n=5 --json");
    assert_eq!(assignments, 5u64.pow(5));
    assert_eq!(run("orbits queens_globals.mzn -D n=5 --count").stdout.trim(), classes.to_string());
}

#[test]
fn a_class_of_solutions_shows_its_size_and_objective() {
    let model = "array[1..3] of var 1..2: x; constraint sum(x) = 4; solve minimize max(x);";
    let ended = Folder::with(&[("m.csp", model)]).run(&["orbits", "m.csp", "--solutions"]);
    assert_eq!(ended.stdout, "x = [1, 1, 2];  % size 3, objective 2\n");
}

#[test]
fn a_long_list_stops_at_the_limit_and_gives_its_count() {
    let ended = run("orbits piecewise.mzn --limit 2");
    assert_eq!((ended.status, ended.stdout.lines().count()), (Some(0), 2));
    assert!(ended.stderr.contains("the first 2 of 51 classes"), "{}", ended.stderr);
    let listed = run("orbits piecewise.mzn --limit 0 --json").json();
    assert_eq!((&listed["complete"], &listed["count"]), (&json!(false), &json!("51")));
}

#[test]
fn a_closed_pipe_ends_a_list_quietly() {
    let mut command = in_cases(BINARY, "orbits magic.mzn -D n=4 --limit 1000000000");
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let first = BufReader::new(child.stdout.take().unwrap()).lines().next().unwrap().unwrap();
    assert!(first.starts_with("x = [| 1, 1, 1, 1 |"));
    let ended = Ended::from(child.wait_with_output().unwrap());
    assert_eq!((ended.status, ended.stderr.as_str()), (Some(0), ""));
}

#[test]
fn canon_takes_text_a_file_or_standard_input() {
    let given = "x=[4,5,3,5,5,4]";
    let ended = run(&format!("canon piecewise.mzn --assign {given}"));
    assert!(ended.stdout.starts_with("x = [1, 2, 3, 1, 1, 2];\n% by variables ("));
    assert_eq!(fed(in_cases(BINARY, "canon piecewise.mzn"), given).stdout, ended.stdout);
    let model = in_project("tests/cases/piecewise.mzn");
    let from_file = ["canon", model.to_str().unwrap(), "--assign", "s.dzn"];
    assert_eq!(Folder::with(&[("s.dzn", given)]).run(&from_file).stdout, ended.stdout);
}

#[test]
fn canon_gives_the_symmetry_that_leads_to_the_form() {
    let form =
        run("canon queens_globals.mzn -D n=5 --level variables --json --assign q=[4,2,5,3,1]")
            .json();
    assert_eq!(
        (&form["assignment"], &form["is_least"]),
        (&json!({"q": [1, 3, 5, 2, 4]}), &json!(true))
    );
    assert_eq!(form["symmetry"]["variables"], json!([["q[1]", "q[5]"], ["q[2]", "q[4]"]]));
}

const STREAM: &str = "% statistics\nq = [3, 1, 4, 2];\n----------\nq = [2, 4, 1, 3];\n----------\n\
    ==========\n%%%mzn-stat-end\n";

#[test]
fn unique_keeps_one_solution_of_each_class_of_a_stream() {
    let forms = |options: &str| {
        let ended =
            fed(in_cases(BINARY, &format!("canon queens_globals.mzn -D n=4{options}")), STREAM);
        assert!(ended.stdout.ends_with("----------\n==========\n"));
        ended.stdout.matches("q = [2, 4, 1, 3];").count()
    };
    assert_eq!((forms(""), forms(" --unique")), (2, 1));
}

#[test]
fn bad_input_is_named_with_its_place() {
    let canon = "canon queens_globals.mzn -D n=4";
    let ended = fed(in_cases(BINARY, canon), &STREAM.replace("[2, 4", "[2, 9"));
    assert_eq!(ended.status, Some(2));
    assert!(ended.stderr.contains("standard input:4:9: 9 is outside the domain of `q[2]`: 1..4"));
    for (assign, cause) in
        [("p=[1]", "`p` is no variable"), ("q=[1]", "4 values"), ("no.dzn", "cannot read")]
    {
        let ended = run(&format!("{canon} --assign {assign}"));
        assert!(ended.status == Some(2) && ended.stderr.contains(cause), "{}", ended.stderr);
    }
    let ended = Folder::with(&[("m.csp", "var int: k;")]).run(&["orbits", "m.csp", "--json"]);
    assert_eq!((ended.status, ended.stdout.as_str()), (Some(1), ""));
    assert!(ended.stderr.contains("`k` has no bounds"));
}

#[test]
#[ignore = "needs MiniZinc"]
fn minizinc_solutions_come_down_to_their_classes_and_stay_solutions() {
    for (model, classes) in
        [("queens_globals.mzn -D n=8", 12), ("petersen.mzn", 1), ("latin.mzn -D n=3", 1)]
    {
        let solve = || in_cases("minizinc", &format!("--solver gecode -G std -a {model}"));
        let stream = Ended::from(solve().output().unwrap()).stdout;
        let unique = fed(in_cases(BINARY, &format!("canon {model} --unique")), &stream).stdout;
        assert_eq!(unique.matches("----------").count(), classes);
        let first = unique.split('%').next().unwrap();
        assert!(
            Ended::from(solve().args(["-D", first]).output().unwrap()).stdout.contains("-----")
        );
    }
}

#[test]
#[ignore = "needs GAP"]
fn gap_finds_the_same_order() {
    let models = [
        "petersen.mzn",
        "latin.mzn -D n=5",
        "piecewise.mzn",
        "sudoku.mzn -D s=3",
        "trap_element.mzn",
    ];
    for model in models {
        let script = run(&format!("export {model} --to gap")).stdout + "Print(Size(G));";
        let answer = fed(in_cases("gap", "-q -A"), &script).stdout;
        assert_eq!(json!(answer.trim()), run(&format!("check {model} --json")).json()["order"]);
    }
}
