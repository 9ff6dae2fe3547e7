//! One way of writing a model at a time.

use super::*;

const PRELUDE: &str =
    r#"include "globals.mzn"; int: n; int: m; set of int: A = 1..n; set of int: B = 1..m;"#;

fn sorts(text: &str) -> Vec<String> {
    found(&format!("{PRELUDE} {text}"))
}

/// Whether the axis of `x` is interchangeable under the constraint.
fn keeps_axis(constraint: &str) -> bool {
    let sorts = sorts(&format!("array[A] of var 0..9: x; constraint {constraint};"));
    sorts.first().is_some_and(|first| first.starts_with("A: x#1") && !first.contains(" if "))
}

#[test]
fn pairs_around_a_symmetric_body_are_unordered() {
    for constraint in [
        "forall(i in 1..n - 1, j in i + 1..n)(abs(x[i] - x[j]) > 1)",
        "forall(j in 2..n, i in 1..j - 1)(x[i] + 2 <= x[j] \\/ x[i] >= 2 + x[j])",
        "forall(i in A)(x[i] < 8 /\\ forall(j in i + 1..n)(x[i] * x[j] != 6))",
        "forall(i, j in A)(i < j -> x[i] + x[j] != 6)",
        "forall(i, j in A)(if i > j then max(x[j], x[i]) > 1 endif)",
        "forall(i, j in A where i < j)(x[i] <= x[j] + 3 /\\ x[j] <= x[i] + 3)",
        "sum(i in A, j in i..n where x[i] = x[j])(1) <= 7",
        "forall(i, j, k in A where i < j /\\ j < k)(alldifferent([x[k], x[i], x[j]]))",
        "forall(i in 1..n - 2)(forall(j in i + 1..n - 1)(forall(k in j + 1..n)(x[i] + x[j] + x[k] > 2)))",
    ] {
        assert!(keeps_axis(constraint), "{constraint}");
    }
}

#[test]
fn other_pairs_are_ordered() {
    for constraint in [
        "forall(i, j in A where i < j)(x[i] - x[j] > 1)",
        "forall(i, j in A where i < j /\\ x[i] > 0)(x[i] != x[j])",
        "forall(i in 1..n - 2, j in i + 1..n)(x[i] != x[j])",
        "forall(i in A, j in i + 2..n)(x[i] != x[j])",
        "forall(i, j, k in A where i < j /\\ i < k)(x[i] + x[j] + x[k] > 2)",
        "forall(i, j, k in A where i < j /\\ j < k)(x[i] + x[j] > x[k])",
        "forall(i in A)(sum(j in i + 1..n)(x[i] = x[j]) <= 1)",
        "increasing([x[i] + x[j] | i, j in A where i < j])",
    ] {
        assert!(!keeps_axis(constraint), "{constraint}");
    }
}

#[test]
fn predicates_are_analysed_for_each_call() {
    let text = "array[A, B] of var 1..9: x;
        predicate apart(array[int] of var int: a) = forall(i, j in 1..length(a) where i < j)(a[i] != a[j]);
        constraint forall(i in A)(apart(row(x, i))) /\\ forall(j in B)(apart([x[i, j] | i in A]));";
    assert_eq!(sorts(text), ["A: x#1", "B: x#2", "1..9: x"]);
}

#[test]
fn a_predicate_may_be_named_like_a_global() {
    let text = "array[A] of var B: x; predicate tree(var int: a, var int: b) = a != b;
        constraint forall(i, j in A where i < j)(tree(x[i], x[j]));";
    assert_eq!(sorts(text), ["A: x#1", "B: x"]);
}

#[test]
fn copies_of_a_choice_share_their_sort() {
    let text =
        "var A: x; var A: y; function var int: any_of(set of int: s) = let { var s: r } in r;";
    let local = "constraint let { var int: z = any_of(A) } in x = z /\\ y = z;";
    assert_eq!(sorts(&format!("{text} {local}")), ["A: x y"]);
    let top = "var int: z = any_of(A); constraint x = z; constraint y = z;";
    assert_eq!(sorts(&format!("{text} {top}")), ["A: x y"]);
}

#[test]
fn definitions_matter_only_where_they_constrain() {
    let text = "array[A] of var B: x; constraint alldifferent(x); var";
    assert_eq!(sorts(&format!("{text} int: shown = sum(i in A)(i * x[i]);")), ["A: x#1", "B: x"]);
    assert_eq!(sorts(&format!("{text} 0..9: bounded = sum(i in A)(i * x[i]);")), [""; 0]);
    assert_eq!(sorts(&format!("{text} int: partial = 1 div (x[1] - 1);")).len(), 1);
}

#[test]
fn a_spare_value_is_left_out_of_the_set() {
    let text = "array[A] of var 0..m: x; constraint alldifferent_except_0(x);";
    assert_eq!(sorts(text), ["A: x#1", "1..m: x"]);
    let text = "array[A] of var 0..m: x; array[B] of int: cost; solve minimize
        sum(i in A where x[i] > 0)(cost[x[i]]) + sum(b in B)(exists(i in A)(x[i] = b));";
    assert_eq!(sorts(text), ["A: x#1", "B: x if cost[a] = cost[b]"]);
}

#[test]
fn sets_that_may_differ_are_a_hypothesis() {
    let text =
        "array[int] of int: w; array[A] of var bool: x; solve maximize sum(i in A)(w[i] * x[i]);";
    assert_eq!(sorts(text), [r"A: x#1 if index_set(w) = A /\ w[a] = w[b]"]);
    let with = |data| classes(&format!("{PRELUDE} {text}"), data);
    assert_eq!(with("n = 3; w = [5, 4, 5];"), [[[1, 3]]]);
    assert!(with("n = 3; w = [5, 4, 5, 5];")[0].is_empty());
}

#[test]
fn arrays_of_a_global_move_together() {
    let text =
        "array[A] of var 0..9: s; array[A] of int: d; array[A] of int: r; constraint cumulative(";
    let used = "[s[i] | i in A where r[i] > 0], [d[j] | j in A where r[j] > 0], [r[i] | i in A where r[i] > 0], 3);";
    assert_eq!(sorts(&format!("{text}{used}")), [r"A: s#1 if r[a] = r[b] /\ d[a] = d[b]"]);
    let crossed = "[s[i] | i in A where r[i] > 0], [d[i] | i in A where d[i] > 0], [1 | i in A where r[i] > 0], 3);";
    assert_eq!(sorts(&format!("{text}{crossed}")), [""; 0]);
}

#[test]
fn slices_are_independent_only_inside_their_loop() {
    let is_sliced = |constraint: &str| {
        let sorts = sorts(&format!("array[A, B] of var 1..3: x; constraint {constraint};"));
        sorts.last().unwrap().contains("per x#1")
    };
    assert!(is_sliced("forall(g in 1..3, w in A)(count(x[w, ..], g) <= 2)"));
    assert!(!is_sliced("forall(g in 1..3)(sum(w in A)(count(x[w, ..], g)) <= 2)"));
    assert!(!is_sliced("forall(p in B)(alldifferent([x[w, p] | w in A]))"));
    assert!(!is_sliced("forall(v, w in A)(exists(p in B)(x[v, p] = x[w, p]))"));
}

#[test]
fn a_square_parameter_must_survive_the_swap_of_both_axes() {
    let text = "array[A, A] of int: d; array[A] of var bool: x;
        solve minimize sum(i, j in A)(d[i, j] * x[i] * x[j]);";
    let text = format!("{PRELUDE} {text}");
    let swaps = |rows: &str| {
        let data = format!("n = 3; d = [| {rows} |];");
        let model = Model::from_text(&text, &data);
        let by_text = property::pairs_by_text(&model, &derive(&model).sorts[0]);
        assert_eq!(classes(&text, &data)[0].len(), by_text.len());
        by_text
    };
    assert_eq!(swaps("0, 1, 2 | 1, 0, 2 | 3, 3, 4"), [(1, 2)]);
    for rows in [
        "5, 1, 2 | 1, 0, 2 | 3, 3, 4",
        "0, 5, 2 | 1, 0, 2 | 3, 3, 4",
        "0, 1, 2 | 1, 0, 2 | 5, 3, 4",
    ] {
        assert_eq!(swaps(rows), []);
    }
}

#[test]
fn an_index_from_a_tuple_leaves_the_values_free() {
    let text = "array[int] of tuple(A, A): edges; array[A] of var B: x;
        constraint forall(e in edges)(x[e.1] != x[e.2]);";
    assert_eq!(sorts(text), ["B: x"]);
}

#[test]
fn an_enum_is_named_as_one() {
    let text = "enum E; array[1..card(E)] of var bool: used; var E: e; constraint used[e];";
    let derivation = derive(&Model::from_text(text, ""));
    let set = &derivation.sorts[0].set;
    assert_eq!((set.text.as_str(), set.contiguous), ("E", true));
    assert_eq!(set.members, Members::Enum("E".into()));
    assert_eq!(derivation.decisions[0].axes[0].ends, Some(("1".into(), "card(E)".into())));
}

#[test]
fn a_value_from_the_data_proves_nothing() {
    let text = "int: n; int: m; array[1..n] of var bool: x; array[1..m] of var bool: y;
        constraint forall(i in 1..n)(x[i] != y[i]);";
    let derivation = derive(&Model::from_text(text, "n = 3; m = n;"));
    assert_eq!(describe(&derivation.sorts[0]), "1..n: x#1 y#1 if 1..m = 1..n");
}

#[test]
fn an_obstacle_has_its_place() {
    let obstacle = |text: &str| match derive(&Model::from_text(text, "")).sorts[0].verdict {
        Verdict::Blocked(it) => (text[it.span.range()].to_owned(), it.reason),
        _ => panic!("the axis is blocked"),
    };
    let text =
        "int: n; array[1..n] of var bool: x; constraint forall(i in 1..n)(x[i] -> x[i + 1]);";
    assert_eq!(obstacle(text), ("i + 1".to_owned(), "used in arithmetic"));
}

#[test]
fn what_is_not_understood_holds_what_it_reaches() {
    let text = "array[A] of var bool: x; array[B] of var bool: y; predicate first() = x[1];";
    for rest in [
        "constraint first() /\\ ;",
        "constraint forall(i in A)(x[i] -> uniform(0, 1) = 1);",
        "predicate down(int: i) = if i = 0 then first() else down(i - 1) endif; constraint down(n);",
    ] {
        let open = sorts(&format!("{text} {rest}"));
        assert_eq!(open, ["B: y#1"], "{rest}");
    }
    assert_eq!(sorts(&format!("{text} include \"lost.mzn\";")), [""; 0]);
}

#[test]
fn inlining_is_bounded() {
    let doubling =
        (1..60).map(|k| format!("predicate p{k}(int: i) = p{0}(i) /\\ p{0}(i);", k - 1)).join("");
    let text = format!(
        "array[A] of var bool: x; array[B] of var bool: y; predicate p0(int: i) = x[i + 1];
        {doubling} constraint forall(i in A)(p59(i)); constraint exists(y);"
    );
    assert_eq!(sorts(&text), ["B: y#1"]);
    let chain = (1..3000).map(|k| format!("var int: v{k} = v{} + 1;", k - 1)).join("");
    let text =
        format!("array[A] of var 0..1: x; var int: v0 = sum(x); {chain} solve minimize v2999;");
    assert_eq!(sorts(&text), ["A: x#1"]);
}

#[test]
fn large_sorts_are_grouped_by_key() {
    let text = "int: n; array[1..n] of int: w = [i mod 3 | i in 1..n]; array[1..n] of var bool: x;
        solve maximize sum(i in 1..n)(w[i] * x[i]);";
    let expected = (1..=3).map(|first| (first..=10_000).step_by(3).collect_vec()).collect_vec();
    assert_eq!(classes(text, "n = 10000;"), [expected]);
}
