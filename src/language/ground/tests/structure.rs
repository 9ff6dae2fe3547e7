//! What a ground model says besides its solutions.

use itertools::Itertools;

use super::{grounding, shown};
use crate::language::ground::{Constraint, GroundModel, ground_text};
use crate::language::model::{Input, Model};
use crate::language::term::VarId;

fn names(model: &GroundModel, variables: impl IntoIterator<Item = VarId>) -> String {
    variables.into_iter().map(|variable| model.name(variable)).join(" ")
}

fn places<'a>(text: &'a str, constraints: &[Constraint]) -> Vec<&'a str> {
    constraints.iter().map(|constraint| &text[constraint.span.range()]).collect()
}

#[test]
fn variables_come_in_order_of_declaration_and_locals_last() {
    let text = "enum E = {A, 'b c'}; var int: s = let { var 0..1: h } in h + y;
                array[E, 0..0] of var bool: x; var 0..1: y; var int: t; t = y;
                array[1..2] of record(var E: e, array[1..1] of var 0..1: z): r;";
    let model = ground_text(text, "");
    let declared = model.terms.variables().take(model.declared_count());
    assert_eq!(names(&model, declared), "x[A,0] x['b c',0] y r[1].e r[2].e r[1].z[1] r[2].z[1]");
    assert_eq!(model.terms.variable_count(), model.declared_count() + 1);
    assert_eq!(model.literal_name(VarId(3), 1), "r[1].e=A");
}

#[test]
fn a_constraint_is_placed_at_the_part_of_its_item_that_states_it() {
    let text = "array[1..2] of var 0..3: x; predicate p(var int: v) = v != 1 /\\ v != 2;
                constraint p(x[1]) /\\ forall(i in 2..2)(x[i] > x[1]) /\\ redundant_constraint(x[2] > 0);";
    assert_eq!(
        places(text, &ground_text(text, "").constraints),
        ["p(x[1])", "p(x[1])", "x[i] > x[1]", "x[2] > 0"]
    );
}

#[test]
fn nothing_leaks_out_of_a_breaking_wrapper() {
    let text = "array[1..3] of var 0..3: x;
        function var int: f(var int: v) :: promise_total = let { var 0..9: h; constraint h > v } in h;
        predicate order(int: i) = symmetry_breaking_constraint(f(x[i]) <= x[i + 1]);
        constraint x[1] != x[3] /\\ forall(i in 1..2)(if i > 0 then let { int: k = i } in k < 2 -> order(k) endif);";
    let model = ground_text(text, "");
    assert_eq!(places(text, &model.constraints), ["x[1] != x[3]"]);
    assert_eq!(
        places(text, &model.breaking),
        ["symmetry_breaking_constraint(f(x[i]) <= x[i + 1])"; 2]
    );
}

#[test]
fn bounds_that_prove_definedness_add_no_condition() {
    let text =
        "var 1..2: i; array[1..2] of var 1..3: x; var 0..3: y = 3 div x[i]; solve minimize y;";
    assert_eq!(ground_text(text, "").constraints, []);
}

#[test]
fn the_order_of_search_is_read_and_never_fails() {
    let text = "array[1..2] of var 0..3: x; var bool: b;
        ann: first = bool_search([b], input_order, indomain_max);
        solve :: seq_search([first] ++ [int_search([x[i]], dom_w_deg, indomain_min, complete) | i in [2, 1]])
              :: int_search([x[3]], input_order, indomain_min) :: restart_luby(10) satisfy;";
    let model = ground_text(text, "");
    let steps = model.search.iter().map(|it| (names(&model, it.variables.clone()), it.descending));
    assert_eq!(
        format!("{:?}", steps.collect_vec()),
        r#"[("b", true), ("x[2]", false), ("x[1]", false)]"#
    );
    assert!(!model.partial);
}

#[test]
fn sums_and_products_of_floats_commute() {
    let text = "var 0.0..1.0: x; var 0.0..1.0: y; var 0..1: k;
                constraint x + y * k - 0.5 <= 1; constraint sum([k * y, -0.5, x]) <= 1.0;";
    let model = ground_text(text, "");
    let [.., first, second] = model.constraints[..] else { panic!() };
    assert_eq!((model.constraints.len(), first.term), (6, second.term));
}

#[test]
fn a_predicate_without_a_body_keeps_the_places_of_its_arguments() {
    let text = "predicate p(var int: a, var int: b); var 0..1: x; var 0..1: y; constraint p(x, y) /\\ p(y, x);";
    let model = ground_text(text, "");
    assert!(
        model.constraints.iter().map(|it| it.term).all_unique() && model.constraints.len() == 2
    );
}

#[test]
fn bounds_are_the_declared_ones_only_where_minizinc_cannot_know_more() {
    let domain_of_y = |definition: &str| {
        let model = ground_text(
            &format!("var 1..5: x; {definition} var 0..ub(x): y; constraint x < 3;"),
            "",
        );
        (model.terms.variable_count(), model.partial)
    };
    assert_eq!(domain_of_y(""), (2, false));
    assert_eq!(domain_of_y("var 1..2: z = x;"), (3, true));

    let optional = ground_text("var opt {1, 3}: o; var dom(o): y;", "");
    assert_eq!(optional.terms.domain(VarId(1)).to_string(), "{1, 3}");

    // MiniZinc tightens `x` first, so `y` and `z` are not alike.
    let model = ground_text(
        "var 1..5: x; var 1..5: y; var 1..5: z; constraint x < 3; constraint y <= ub(x);",
        "",
    );
    let scope = model.terms.scope(model.constraints[1].term);
    assert_eq!((scope, model.pinned), (vec![VarId(1), VarId(3)], vec![false, false, false, true]));
}

#[test]
fn bounds_whose_value_cannot_matter_leave_no_trace() {
    for constraint in [
        "forall(v in dom_array(x))(sum(i in 1..3)(x[i] = v) <= 1)",
        "forall(i in 1..3)(exists(v in lb(x[i])..ub(x[i]))(x[i] = v /\\ v != 2))",
        "forall(v in dom_array(x))(count(x, v) <= 2)",
        "let { var set of 1..3: s } in forall(v in ub(s))(v in s -> x[v] = 1)",
        "sum(v in dom(x[1]))(v * (x[1] = v)) > x[2]",
        "let { var lb(x[1]) + lb(x[2])..ub(x[1]) + ub(x[2]): s = x[1] + x[2] } in s > 2",
    ] {
        assert!(
            !ground_text(&format!("array[1..3] of var 1..3: x; constraint {constraint};"), "")
                .partial,
            "{constraint}"
        );
    }
    assert!(
        ground_text("var 1..3: x; var 1..9: y; constraint forall(v in dom(x))(y != v);", "")
            .partial
    );
}

pub(super) const GUARDED: &str = "enum E; int: n; opt int: o; float: f; set of E: s; string: t;
    array[int, int] of E: a; array[int] of opt int: b; array[int] of set of int: c;
    constraint t = \"\" \\/ Red > 0;";
pub(super) const DATA: &str = "E = {Red, Blue}; n = -3; f = 0.1; s = {Blue}; t = \"a\\\"\\\\(\";
    a = [| Red, Blue |]; b = [<>, 1]; c = [1..3 union 6..9, {}];";
/// Each changes the value of the parameter at its position.
pub(super) const CHANGES: [(&str, &str); 9] = [
    ("{Red, Blue}", "{Blue, Red}"),
    ("-3", "3"),
    ("n =", "o = 0; n ="),
    ("0.1", "0.10000000000000002"),
    ("{Blue}", "{}"),
    ("\"a", "\"b"),
    ("Red, Blue |", "Red | Blue |"),
    ("[<>, 1]", "[1]"),
    ("6..9", "6..8"),
];

pub(super) fn guards() -> Vec<String> {
    grounding(GUARDED, DATA)
        .parameters
        .into_iter()
        .sorted_by_key(|it| GUARDED.find(&format!(" {};", it.name)))
        .map(|it| it.guard.expect("a guard"))
        .collect()
}

#[test]
fn a_guard_holds_for_its_own_value_alone() {
    let guards = guards();
    assert_eq!(guards.len(), CHANGES.len());
    for (guard, (from, to)) in guards.iter().zip(CHANGES) {
        for (data, expected) in [(DATA.to_owned(), "true"), (DATA.replace(from, to), "false")] {
            assert_eq!(
                shown(&Model::from_text(GUARDED, &data), &[guard])[0].as_deref(),
                Ok(expected),
                "{guard}"
            );
        }
    }
}

#[test]
fn long_data_and_data_for_variables_have_no_guard() {
    let model = "int: n = 3; array[int] of int: a; array[1..2] of var 1..2: x;";
    let parameters = grounding(model, "a = [i | i in 1..5000]; x = [1, _];").parameters;
    let summary = parameters.iter().map(|it| (it.name.as_str(), it.from_data, it.guard.is_some()));
    assert_eq!(summary.collect_vec(), [("n", false, true), ("a", true, false), ("x", true, false)]);
    assert!(parameters[1].shown.len() < 80);
}

#[test]
fn json_takes_its_shape_from_the_declaration() {
    let folder = tempfile::tempdir().expect("a folder");
    let data = folder.path().join("data.json");
    let json = r#"{"E": ["A", "B"], "m": [["B", "A"]], "s": [[1, 3], []], "r": {"t": [1, true], "o": null}}"#;
    std::fs::write(&data, json).expect("a file");
    let text = "enum E; array[0..0, E] of E: m; array[int] of set of int: s; record(opt int: o, tuple(float, bool): t): r;";
    let input = Input {
        path: folder.path().join("model.mzn"),
        text: Some(text.into()),
        data: vec![data],
        ..Input::default()
    };
    let model = Model::load(&input, &Default::default(), &Default::default()).expect("a model");
    let values: Vec<String> =
        shown(&model, &["m[0, A]", "s", "r"]).into_iter().try_collect().expect("values");
    assert_eq!(values, ["B", "[{1,3}, {}]", "(o: <>, t: (1.0, true))"]);
}

#[test]
fn a_filter_on_equality_or_membership_keeps_the_members_that_a_scan_keeps() {
    let text = "array[0..39, 1..2] of int: a = array2d(0..39, 1..2, [i * i mod 7 | i in 1..80]);
                array[1..40] of opt int: o = [if i < 9 then <> else i mod 7 endif | i in 1..40];
                array[1..40, 1..2] of set of int: s = array2d(1..40, 1..2,
                  [if i = 8 then 3..999 else {i mod 7, i mod 5} endif | i in 1..80]);";
    let model = Model::from_text(text, "");
    let filters = [
        "a[k, c] = v",
        "v = a[k, 3 - c]",
        "a[k, c] = a[v, 1] /\\ k > 9",
        "a[k, c] = k",
        "a[k, 3] = v",
        "o[k] = v",
        "v in s[k, c]",
        "k in s[v + 1, c]",
        "a[k, c] in s[v, 1]",
        "exists(d in 1..3)(a[k, d] + v > 9)",
    ];
    for filter in filters {
        // `not not` hides the shape of the filter, and `true` that of a loop's body.
        let hidden = format!("not not ({})", filter.replace(")(", ")(true /\\ "));
        let [found, scanned] = [filter.to_owned(), hidden].map(|filter| {
            let list = format!(
                "[100 * v + k | c in 1..2, v in 0..7, k in -3..30 union 35..50 where {filter}]"
            );
            shown(&model, &["a[0, 1] + length(o) + length(s)", &list]).remove(1).unwrap()
        });
        assert_eq!(found, scanned, "{filter}");
        assert_eq!(found == "[]", filter == "a[k, 3] = v", "{filter}");
    }
}
