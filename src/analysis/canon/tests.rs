use std::collections::BTreeMap;

use super::*;
use crate::analysis::{Level, Request, analyse};
use crate::symmetry::solutions::Enumerator;

fn classes_at(level: Level, text: &str) -> Classes {
    let request = Request { text: Some(text.into()), level, ..Request::new("test.csp") };
    let analysis = analyse(&request).unwrap();
    assert!(!analysis.has_errors(), "{:?}", analysis.problems);
    analysis.classes(&Stop::never()).unwrap()
}

fn classes(text: &str) -> Classes {
    classes_at(Level::Auto, text)
}

const EVERY_TYPE: &str = "enum C = {R, 'g g'}; enum D = F(1..2); enum E = anon_enum(2);
    array[C, 0..1] of var C: x; var opt 1..2: o; var set of C: s; array[0..1] of var bool: b;
    var D: d; var E: e; array[1..2] of var set of 1..5: u; array[1..2, 1..2] of var -1..1: m;
    array[1..0] of var 1..2: none; var int: sum = m[1, 1] + m[2, 2];";

#[test]
fn reads_what_minizinc_prints_and_what_it_prints_itself() {
    let printed = "x = \n[|            0: 1: \n |     R: 'g g', R\n | 'g g':     R, R\n |];
        o = <>; s = {R, 'g g'}; b = [0: false, 1: true]; d = F(2); e = to_enum(E, 1);
        u = [1..2 union 4..4, {}]; m = array2d(1..2, 1..2, [-1, 0, 1, 0]); sum = -1; _objective = 3;";
    let classes = classes(EVERY_TYPE);
    let assignment = classes.read(printed).unwrap();
    let expected = "x = array2d(R..'g g', 0..1, ['g g', R, R, R]); o = <>; s = {R, 'g g'}; \
        b = array1d(0..1, [false, true]); d = F(2); e = to_enum(E,1); u = [{1, 2, 4}, {}]; \
        m = [| -1, 0 | 1, 0 |]; none = [];";
    assert_eq!(assignment.to_string(), expected);
    assert_eq!(classes.read(&format!("{assignment:#}")), Ok(assignment.clone()));
    let json = serde_json::json!({
        "x": [["'g g'", "R"], ["R", "R"]], "o": null, "s": ["R", "'g g'"], "b": [false, true],
        "d": "F(2)", "e": "to_enum(E,1)", "u": [[1, 2, 4], []], "m": [[-1, 0], [1, 0]], "none": [],
    });
    assert_eq!(serde_json::to_value(&assignment).unwrap(), json);
}

#[test]
fn reads_and_prints_records_and_tuples() {
    let classes = classes(
        "array[1..2] of record(var 1..3: at, var bool: on): jobs; tuple(var 1..2, var 1..2): pair;
        array[1..2] of record(array[1..2] of var 0..1: bits): rows;",
    );
    let text = "jobs = [(at: 3, on: true), (at: 1, on: false)]; pair = (2, 1); \
        rows = [1: (bits: [0, 1]), 2: (bits: [1, 1])];";
    assert_eq!(classes.read(text).unwrap().to_string(), text);
}

#[test]
fn names_what_is_wrong_with_an_assignment() {
    let classes = classes(
        "enum C = {R, G}; array[1..2, 1..2] of var 1..4: x; var C: c; var set of 1..2: s;
        constraint x[1, 1] != 4;",
    );
    let cases = [
        ("y = 1", "1:1: `y` is no variable of the model, which has `x`, `c` and `s`"),
        ("c = R", "1:1: no value is given for `x` and `s`"),
        ("c = R;\nc = G", "2:1: `c` is given twice"),
        ("x = [1, 2, 3]", "1:5: `x` needs 4 values, not 3"),
        ("x = [| 1, 2, 3, 4 |]", "1:5: `x` needs 2 × 2 values, not 1 × 4"),
        ("x = 1", "1:5: `x` needs an array here"),
        ("x = [1, 2, 7, 1]", "1:12: 7 is outside the domain of `x[2,1]`: 1..4"),
        ("x = [4, 2, 1, 1]", "1:6: a constraint on `x[1,1]` alone rules out 4"),
        ("x = [1, <>, 1, 1]", "1:9: <> is outside the domain of `x[1,2]`: 1..4"),
        ("x = [1, R, 1, 1]", "1:9: `x[1,2]` needs an integer, not `R`"),
        ("c = B", "1:5: `c` needs a member of `C`, not `B`"),
        ("s = 2..9", "1:5: 3 is outside the domain of `s`: 1..2"),
        ("s = 2", "1:5: `s` needs a set, not `2`"),
        ("constraint true", "1:1: expected a name, `=` and a value"),
    ];
    for (text, expected) in cases {
        assert_eq!(classes.read(text).unwrap_err().to_string(), expected);
    }
}

#[test]
fn refuses_floats_and_endless_lists() {
    let request = Request { text: Some("var 0.0..1.0: f;".into()), ..Request::new("test.csp") };
    let refusal = analyse(&request).unwrap().classes(&Stop::never()).unwrap_err();
    assert!(refusal.to_string().starts_with("`f` is a float"));
    for model in ["var int: k;", "var opt int: k;"] {
        let refusal = classes(model).count(&Stop::never()).unwrap_err();
        assert!(refusal.to_string().starts_with("`k` has no bounds"));
    }
}

/// The pruned search must find the forms and sizes that all solutions have between them.
#[test]
fn classes_of_solutions_cover_all_solutions() {
    let models = [
        "array[1..3] of var set of 1..4: s; constraint forall(i in 1..3)(card(s[i]) = 2);",
        "array[1..3] of var set of 1..3: s; constraint sum(i in 1..3)(sum(s[i])) = 5;",
        "array[1..3, 1..3] of var bool: m; constraint forall(i in 1..3)(exists(m[i, ..]));",
        "array[1..4] of var opt 1..3: x; constraint count(i in 1..4)(absent(x[i])) = 1;",
        "array[1..5] of var 1..5: q; constraint forall(i, j in 1..5 where i < j)
            (q[i] != q[j] /\\ abs(q[i] - q[j]) != j - i);",
        "var 1..3: x; var set of 1..3: s; constraint not (x in s) /\\ card(s) = 2;",
    ];
    let stop = Stop::never();
    for (model, level) in itertools::iproduct!(models, [Level::Variables, Level::Auto]) {
        let classes = classes_at(level, model);
        let mut expected: BTreeMap<String, BigUint> = BTreeMap::new();
        for solution in Enumerator::of(classes.variables.instance.as_written()) {
            let assignment = classes.assignment(classes.cells_of(&solution));
            let form = classes.canonical_form(&assignment, &stop).unwrap();
            *expected.entry(form.assignment.to_string()).or_default() += 1u8;
        }
        let listed = classes.solutions(&stop).map(Result::unwrap);
        let mut listed: Vec<_> = listed.map(|it| (it.assignment.to_string(), it.size)).collect();
        listed.sort();
        assert!(!listed.is_empty());
        assert_eq!(listed, Vec::from_iter(expected), "{model}");
    }
}
