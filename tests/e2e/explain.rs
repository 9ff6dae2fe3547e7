//! `symtui explain`.

use crate::support::Folder;

fn folder() -> Folder {
    let model = "array[1..3] of int: weight;\narray[1..3] of var -1..1: x;\n\
        constraint sum(i in 1..3)(weight[i] * x[i]) = 0;\n";
    Folder::with(&[("m.csp", model), ("other.dzn", "weight = [2, 2, 3];")])
}

#[test]
fn data_files_come_before_the_two() {
    let ended = folder().run(&["explain", "m.csp", "other.dzn", "x[1]", "x[3]"]);
    assert_eq!(ended.status, Some(0), "{}", ended.stderr);
    for expected in ["line 3 tells them apart", "m.csp:3:", "`weight[1]` is 2 and `weight[3]` is 3"]
    {
        assert!(ended.stdout.contains(expected), "{}", ended.stdout);
    }
    let answer = folder().run(&["explain", "m.csp", "other.dzn", "-1", "1", "--json"]).json();
    assert_eq!(answer["relation"], "interchangeable");
}

#[test]
fn a_bad_question_is_wrong_usage() {
    let unknown = folder().run(&["explain", "m.csp", "other.dzn", "y[1]", "x[2]"]);
    assert_eq!(unknown.status, Some(2));
    assert!(unknown.stderr.contains("`x`"), "{}", unknown.stderr);
    assert_eq!(folder().run(&["explain", "m.csp", "x[1]"]).status, Some(2));
    assert_eq!(folder().run(&["explain", "m.csp", "x[1]", "x[2]"]).status, Some(1));
}
