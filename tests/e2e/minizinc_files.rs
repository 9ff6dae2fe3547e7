//! The files and flags that `minizinc` itself takes.

use crate::support::Folder;

const SIZED: &str = "int: n; array[1..n] of var 0..3: x; constraint sum(x) = 2;";

#[test]
fn data_comes_from_flags_and_parameter_files_in_any_order() {
    let folder = Folder::with(&[
        ("m.mzn", SIZED),
        ("m.mzc.mzn", "int: n; array[int] of int: x; output [\"CORRECT\"];"),
        ("three.dzn", "n = 3;"),
        ("data.mpc", r#"{"solver": "gecode", "data": ["three.dzn"], "time-limit": 1000}"#),
        ("all.mpc", r#"{"model": "m.mzn", "-D": "n = 3"}"#),
    ]);
    for arguments in [
        "m.mzn -d three.dzn",
        "three.dzn m.mzn",
        "m.mzn data.mpc",
        "m.mzn --param-file data.mpc",
        "all.mpc",
        "m.mzn m.mzc.mzn --cmdline-data n=3",
    ] {
        let ended = folder.run(&[vec!["check"], arguments.split(' ').collect()].concat());
        assert!(
            ended.status == Some(0) && ended.stdout.contains("(6 ways)"),
            "{arguments}: {}",
            ended.stderr
        );
    }
    let ended = folder.run(&["explain", "all.mpc", "x[1]", "x[2]"]);
    assert!(ended.stdout.contains("are interchangeable"), "{}", ended.stderr);
}

#[test]
fn a_project_and_a_bad_parameter_file_are_refused_with_the_reason() {
    let folder = Folder::with(&[
        ("m.mzn", SIZED),
        ("p.mzp", "{}"),
        ("a.mpc", "{\n["),
        ("b.mpc", r#"{"data": 3}"#),
        ("c.mpc", "{}"),
    ]);
    for (file, reason) in [
        ("p.mzp", "project of the MiniZinc IDE"),
        ("a.mpc", "line 2"),
        ("b.mpc", "\"data\" takes a string"),
        ("c.mpc", "name a model"),
    ] {
        let ended = folder.run(&["check", file]);
        assert!(ended.status == Some(2) && ended.stderr.contains(reason), "{}", ended.stderr);
    }
}

#[test]
fn an_include_is_sought_under_the_flag_then_in_the_library_then_beside_the_model() {
    let own = "predicate member(array[int] of var int: a, var int: v) = a[1] = v;";
    let model = "include \"member.mzn\"; array[1..2] of var 1..2: x; constraint member(x, 1);";
    let folder = Folder::with(&[("m.mzn", model), ("member.mzn", own)]);
    let is_symmetric = |flags: &[&str]| {
        folder.run(&[&["check", "m.mzn"], flags].concat()).stdout.contains("are interchangeable")
    };
    assert!(is_symmetric(&[]) && !is_symmetric(&["-I", "."]));
}

#[test]
fn canon_reads_solutions_in_json() {
    let model = "enum E = {A, B}; enum F = G(E); array[1..2, 1..1] of var F: x; var set of 1..2: s;
        constraint x[1, 1] != x[2, 1] /\\ s = {1, 2};";
    let json =
        r#"{"x": [[{"c": "G", "e": {"e": "B"}}], [{"c": "G", "e": "A"}]], "s": {"set": [[1, 2]]}}"#;
    let stream = format!(
        "{{\"type\": \"solution\", \"output\": {{\"json\": {json}}}}}\n{{\"type\": \"status\"}}\n"
    );
    let folder = Folder::with(&[
        ("m.mzn", model),
        ("plain", &format!("%%%mzn-stat: a=1\n{json}\n----------\n")),
        ("stream", &stream),
    ]);
    let form = |given: &str| folder.run(&["canon", "m.mzn", "--json", "--assign", given]).stdout;
    let expected = form("x = [| G(B) | G(A) |]; s = 1..2;");
    assert!(expected.contains("assignment"));
    assert_eq!([json, "plain", "stream"].map(form), [&*expected; 3]);
}

#[test]
#[ignore = "needs MiniZinc"]
fn compare_finds_the_models_own_files_and_does_not_shadow_the_library() {
    let model = "include \"globals.mzn\"; include \"size.mzn\"; array[1..n] of var 1..n: x; constraint all_different(x);";
    let folder = Folder::with(&[
        ("knapsack.mzn", model),
        ("size.mzn", "int: n = 3;"),
        ("table.mzn", "no model"),
    ]);
    let ended = folder.run(&["compare", "knapsack.mzn", "--solver", "gecode"]);
    assert_eq!(ended.status, Some(0), "{}", ended.stderr);
}

#[test]
fn a_constraint_in_a_second_model_file_counts_on_all_data() {
    let folder = Folder::with(&[
        ("model.mzn", "int: n; array[1..n] of var 1..3: x; constraint sum(x) = 6;"),
        ("more.mzn", "constraint n > 3 -> x[1] = 3;"),
    ]);
    let report = folder.run(&["check", "model.mzn", "more.mzn", "-D", "n=3", "--json"]).json();
    assert_eq!(report["variable_order"], "6");
    assert_eq!(report["findings"][0]["for_all_data"], false);
}
