//! What the front end reads and what it rejects, each checked against MiniZinc 2.10.

use itertools::Itertools;

use super::minizinc::{Files, Peer, Peers};
use super::project::Project;
use crate::analysis::testing::solutions;
use crate::analysis::{ActionKind, Analysis, Code, Request, analyse};

/// The number of solutions, the model, and its JSON data.
const VALID: &[(usize, &str, &str)] = &[
    (2, "int: n == 2; var 1..n: x; predicate low(var int: v) == let { var bool: is == (v < 3) } in is; constraint low(x);", ""),
    (2, "ann: tag; var 1..2: x :: tag; int: least = -9223372036854775808;", ""),
    (2, "var 1..3: x; any: all = [x, _]; constraint all[2] = 2 /\\ all[1] != 2;", ""),
    (2, "enum Van = {V1, V2}; enum Slot = {Idle} ++ Use(Van); var Slot: x; constraint x in Use();", ""),
    (2, "array[1..] of int: w = [2, 3]; var 1..3: x; constraint x <= w[1];", ""),
    (2, "opt record(int: k): r = <>; var 1..3: x; constraint x <= (r.k default 2);", ""),
    (2, "var 1..2: x; bool: k = occurs(x); constraint k;", ""),
    (2, "predicate gap(var int: x, int: least) = x >= least; predicate gap(var int: x, int: most) = x <= most;
         var 1..5: x; constraint gap(x, most: 2);", ""),
    (13, "include \"all_different.mzn\"; array[1..3] of var 0..2: x; constraint all_different(except: {0}, xs: x);", ""),
    (2, "include \"cumulative.mzn\"; array[1..2] of var 0..2: s;
         constraint cumulative(s, capacity: 1, resource: [1, 1], duration: [2, 2]);", ""),
    (6, "array[1..2] of var 1..3: x; constraint forall(p in zip(x, [2, 3]))(p.1 <= p.2);", ""),
    (3, "var 1..9: x; constraint x <= sum(unzip([(1, 5), (2, 7)]).1);", ""),
    (6, "var 1..9: x; constraint x <= select_from_index_2([| 1, 2, 3 | 4, 5, 6 |], 2..3)[2, 3];", ""),
    (3, "var 1..9: x; constraint x <= select_from_index_2([| 1, 2, 3 | 4, 5, 6 |], {1, 3})[1, 2];", ""),
    (8, "var 1..9: x; constraint x <= concat_index_2([| 1, 2 | 4, 5 |], [| 7 | 8 |])[2, 3];", ""),
    (7, "include \"globals.mzn\"; array[0..2] of var 0..2: x; constraint sort(x)[0] = 1;", ""),
    (16, "include \"regular_regexp.mzn\"; enum V = {A, B, C}; array[1..4] of var V: x;
          constraint regular(x, \"A+ [^A]{1,2} (C|A)?\");", ""),
    (4, "enum Van; var Van: x;", r#"{"Van": [{"i": {"set": [[1, 3]]}}, "Lorry"]}"#),
    (2, "record(string: e): r; var 1..3: x; constraint x <= string_length(r.e);", r#"{"r": {"e": "ab"}}"#),
    (2, "array[1..2] of record(int: d, opt int: due): job; var 1..3: x; constraint forall(j in job)(x <= (j.due default 3));",
        r#"{"job": [{"d": 1, "due": 2}, {"d": 2}]}"#),
    (3, "array[2..3, int] of int: a; var 1..9: x; constraint x <= a[3, 1];", r#"{"a": [1, 2, 3, 4]}"#),
    (2, "enum E = {A, B, C}; enum F = G(E); set of F: some; var F: x; constraint x in some;",
        r#"{"some": {"set": [{"c": "G", "e": {"e": "A"}}, {"c": "G", "e": "C"}]}}"#),
    // Near the mistakes below.
    (2, "enum A = {P, Q}; set of int: S = A; array[S] of var 0..1: x; constraint x[1] = 0;", ""),
    (2, "enum A = {P, Q}; array[A] of var 0..1: x; constraint array1d(x)[1] = 0 /\\ forall(i in index_set(x))(x[i] < 2);", ""),
    (2, "enum A = {P, Q}; enum B = {R, S}; var A: x; constraint enum2int(x) >= enum2int(R);", ""),
    (2, "include \"circuit.mzn\"; array[1..2] of var 1..2: x; constraint all_different(x);", ""),
];

const ENUMS: &str = "enum A = {P, Q}; enum B = {R, S}; array[A] of var 0..1: x; var A: a;";

/// The mistake stands between dollars, after `ENUMS`.
const MISTAKES: &[(&str, &str)] = &[
    (
        "constraint x[$1$] = 0;",
        "this index must be `A`, but this is `int`; `to_enum(A, ...)` converts a number",
    ),
    ("constraint forall(b in B)(x[$b$] = 0);", "this index must be `A`, but this is `B`"),
    (
        "constraint sum(x[$1..2$]) = 1;",
        "this index must be `set of A`, but this is `set of int`; `to_enum(A, ...)` converts a number",
    ),
    ("constraint $a != R$;", "`!=` cannot compare `var A` with `B`, which is of another enum"),
    ("A: first = $R$;", "the value of `first` must be `A`, but this is `B`"),
    (
        "array[A] of int: w = $[R: 1, S: 2]$;",
        "the value of `w` must be `array[A] of int`, but this is `array[B] of int`",
    ),
    (
        "predicate late(var A: it) = it > P; constraint late($S$);",
        "argument 1 of `late` must be `var A`, but this is `B`",
    ),
    ("constraint $all_different$(x);", "`all_different` needs `include \"all_different.mzn\";`"),
    (
        "include \"table.mzn\"; constraint $increasing$(x);",
        "`increasing` needs `include \"increasing.mzn\";`",
    ),
    (
        "solve :: $int_serch$(x, input_order, indomain_min) satisfy;",
        "unknown annotation `int_serch`; did you mean `int_search`?",
    ),
    (
        "solve :: int_search(x, $first_fial$, indomain_min) satisfy;",
        "unknown annotation `first_fial`; did you mean `first_fail`?",
    ),
];

fn project(model: &str, json: &str) -> Project {
    let others = (!json.is_empty()).then(|| ("data.json".to_owned(), json.to_owned()));
    Project { model: model.to_owned(), others: others.into_iter().collect() }
}

fn as_minizinc(model: &str) -> Analysis {
    analyse(&Request { text: Some(model.into()), ..Request::new("model.mzn") }).unwrap()
}

fn errors(analysis: &Analysis) -> Vec<(&str, &str)> {
    let gaps = analysis.problems.iter().filter(|it| it.is_error() || it.code == Code::Unsupported);
    gaps.map(|it| (analysis.source.text(it.span), &*it.message)).collect()
}

#[test]
fn each_valid_model_is_read_in_full() {
    for &(count, model, json) in VALID {
        let analysis = project(model, json).analysis();
        assert_eq!(errors(&analysis), [], "{model}");
        assert_eq!(solutions(&analysis.instance.unwrap().model, false).len(), count, "{model}");
    }
}

#[test]
fn a_mistake_is_an_error_but_the_model_is_still_analysed() {
    for (marked, message) in MISTAKES {
        let analysis = as_minizinc(&format!("{ENUMS}{}", marked.replace('$', "")));
        assert_eq!(errors(&analysis), [(marked.split('$').nth(1).unwrap(), *message)]);
        assert!(analysis.broken_text().is_some() && !analysis.instance.unwrap().model.partial);
    }
}

#[test]
fn a_missing_include_has_a_quick_fix() {
    let analysis = as_minizinc("array[1..3] of var 1..3: x;\nconstraint alldifferent(x);");
    let fixes = analysis.actions().into_iter().filter(|it| matches!(it.kind, ActionKind::Fix(_)));
    let fixed = analysis.text_after(Some(&fixes.exactly_one().unwrap()));
    assert!(fixed.starts_with("include \"all_different.mzn\";\narray"), "{fixed}");
    assert_eq!(errors(&as_minizinc(&fixed)), []);
}

#[test]
fn a_name_that_a_solver_may_supply_is_no_error() {
    for model in [
        "var 1..2: x; solve :: priority_search([x], [], smallest_largest, complete) satisfy;",
        "include \"gecode.mzn\"; var 1..2: x; constraint increasing([x]); solve :: int_search([x], first_fails, indomain) satisfy;",
    ] {
        assert_eq!(errors(&as_minizinc(model)), []);
    }
}

#[test]
fn a_float_in_json_is_no_integer() {
    let analysis = project(
        "array[1..2] of int: width; var 1..9: x; constraint x <= width[1];",
        r#"{"width": [6.0, 8]}"#,
    )
    .analysis();
    let message =
        "the value of `width` must be `array[int] of int`, but this is `array[int] of float`";
    assert_eq!(errors(&analysis), [("[6.0, 8]", message)]);
}

#[test]
fn an_unsupported_note_names_the_construct() {
    for (model, named) in [
        ("var 1..2: x; constraint string_length(show(x)) > 0;", "`show` on `(var int)` "),
        ("predicate p(var int: it) = it > 1; predicate p_reif(var int: it, var bool: b) = b; var 1..2: x;
          constraint p(x) \\/ x = 0;", "the model's own reification of `p` "),
        ("annotation some; predicate p() ann: all = some in all; constraint p();", "`some in all` on values of these types "),
    ] {
        let analysis = as_minizinc(model);
        assert!(matches!(errors(&analysis)[..], [(_, message)] if message.starts_with(named)), "{:?}", errors(&analysis));
    }
}

#[test]
#[ignore = "needs MiniZinc"]
fn minizinc_accepts_and_refuses_the_same() {
    let peers = &mut Peers::default();
    for &(count, model, json) in VALID {
        let files = Files::from([("it.mzn".into(), model.into()), ("it.json".into(), json.into())]);
        let arguments = &["-a", "it.mzn", "it.json"][..2 + usize::from(!json.is_empty())];
        let output = peers.run(Peer::V2_10, &files, arguments);
        assert_eq!(output.stdout.matches("----------").count(), count, "{model}\n{output:?}");
    }
    for (marked, _) in MISTAKES {
        let output = peers.solve(Peer::V2_10, &format!("{ENUMS}{}", marked.replace('$', "")));
        assert!(output.stderr.contains("type error"), "{marked}\n{output:?}");
    }
}
