//! The examples of Van Hentenryck et al., by their numbers there. The sizes are left to the data.

use super::{classes, found};
use crate::analysis::testing::analysis_of;

const HEAD: &str = "int: n; int: k; array[1..n] of var 1..k: v; array[1..n] of var 1..k: w;";

/// The classes that the derivation, which sees no data, gives to the values of `v` for `k = 5`.
fn value_classes(items: &str) -> Vec<Vec<i64>> {
    let model = format!("{HEAD} {items}");
    let at = found(&model).iter().position(|it| it.ends_with(": v") || it.contains(": v "));
    assert_eq!(at, Some(1), "{:?}", found(&model));
    classes(&model, "n = 5; k = 5;").swap_remove(1)
}

#[test]
fn values_fall_into_the_classes_of_the_paper() {
    let all = vec![vec![1, 2, 3, 4, 5]];
    let examples = [
        (1, "constraint all_different(v);", all.clone()),
        (2, "constraint count(v, 1) <= 2;", vec![vec![2, 3, 4, 5]]),
        (3, "solve minimize nvalue(v);", all.clone()),
        (4, "constraint all_different(v) /\\ all_different(w);", all.clone()),
        (5, "constraint count(v, 1) <= 1; constraint count(v, 2) <= 2;", vec![vec![3, 4, 5]]),
        (6, "solve minimize 3 * nvalue(v) + 4 * nvalue(w);", all),
        (
            7,
            "constraint count(v, 1) <= 2; constraint count(v, 2) <= 2;",
            vec![vec![1, 2], vec![3, 4, 5]],
        ),
        (
            8,
            "constraint global_cardinality(v, [1, 2, 3], [0, 0, 0], [1, 2, 1]);",
            vec![vec![1, 3], vec![4, 5]],
        ),
        (9, "constraint at_most(2, v, 1) /\\ at_most(2, v, 2);", vec![vec![1, 2], vec![3, 4, 5]]),
        (10, "constraint count(v, 1) <= 3 /\\ count(v, 2) <= 2 /\\ v[1] = 1;", vec![vec![3, 4, 5]]),
    ];
    for (number, items, expected) in examples {
        assert_eq!(value_classes(items), expected, "example {number}");
    }
}

#[test]
fn counts_are_joined_however_they_are_written() {
    for count in [
        "sum(i in 1..n)(v[i] = #) <= n div 2",
        "count(x in v)(x = #) in 1..2",
        "forall(i in 1..n)(v[i] != # \\/ w[i] > 1)",
    ] {
        let items = ["2", "k"].map(|it| format!("constraint {};", count.replace('#', it))).concat();
        assert_eq!(value_classes(&items), [vec![1, 3, 4], vec![2, 5]], "{count}");
    }
}

/// Example 10 again: the fixed variable is projected out, which needs the sizes.
#[test]
fn projection_makes_two_values_alike() {
    let model = "array[1..5] of var 1..4: v;
        constraint global_cardinality(v, [1, 2], [0, 0], [3, 2]) /\\ v[1] = 1;";
    let findings = analysis_of(model, "").report().findings;
    assert!(findings.iter().any(|it| it.message.starts_with("values 1 and 2 of `v`")));
}

#[test]
fn without_data_every_value_that_is_set_apart_is_named() {
    let said = |items: &str| {
        let model = format!("int: n; int: k; array[1..n] of var 1..k: v; {items}");
        analysis_of(&model, "").report().findings.pop().unwrap().message
    };
    assert!(
        said("constraint count(v, 1) <= 1 /\\ count(v, 2) <= 2;")
            .ends_with("(other than `1` and `2`)")
    );
    assert!(
        said("constraint count(v, 1) <= 2 /\\ count(v, 2) <= 2;")
            .ends_with("(both in or both outside `{1, 2}`)")
    );
}
