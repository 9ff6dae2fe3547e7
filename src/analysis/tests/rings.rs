//! Rotations and reversals that derivation proves are symmetries, and their constraints keep every
//! class on any data.

use itertools::{Itertools, iproduct};

use super::breaking::assert_sound;
use crate::analysis::testing::{analysis_of, classes, survivors};

/// `i` and `j` are neighbours in the loop around the `@`. Each comes with what it allows: rotation,
/// and reversal around a symmetric body.
const LOOPS: [(&str, bool, bool); 12] = [
    ("sum(i in 1..n)(let { int: j = i mod n + 1 } in @)", true, true),
    ("sum(i in 1..n)(let { int: j = (i + n - 2) mod n + 1 } in @)", true, true),
    ("sum(i in 1..n)(let { int: j = if i = n then 1 else i + 1 endif } in @)", true, true),
    ("sum(i in 1..n)(let { int: j = if i > 1 then i - 1 else n endif } in @)", true, true),
    (
        "sum(i in 1..n - 1)(let { int: j = i + 1 } in @) + (let { int: i = n; int: j = 1 } in @)",
        true,
        true,
    ),
    (
        "(let { int: i = n; int: j = 1 } in @) + sum(j in 2..n)(let { int: i = j - 1 } in @)",
        true,
        true,
    ),
    ("sum(i in 1..n, k in 1..2)(let { int: j = (i + k - 1) mod n + 1 } in k * @)", true, false),
    ("sum(i in 1..n - 1)(let { int: j = i + 1 } in @)", false, true),
    ("sum(i in 1..n)(let { int: j = n + 1 - i } in @)", false, true),
    (
        "sum(i in 1..n - 1)(let { int: j = i + 1 } in @) + (let { int: i = n; int: j = 2 } in @)",
        false,
        false,
    ),
    ("sum(i in 1..n)(let { int: j = i mod (n - 1) + 1 } in @)", false, false),
    ("sum(i in 2..n)(let { int: j = i mod n + 1 } in @)", false, false),
];

const TABLES: [&str; 2] = ["[0, 1, 5, 1, 0, 2, 5, 2, 0]", "[0, 1, 5, 3, 0, 2, 4, 7, 0]"];

fn model(objective: &str) -> String {
    format!(
        "int: n; array[1..3, 1..3] of int: km; array[1..n] of var 1..3: x; solve minimize {objective};"
    )
}

fn data(size: usize, table: &str) -> String {
    format!("n = {size}; km = array2d(1..3, 1..3, {table});")
}

#[test]
fn each_way_to_write_neighbours_gives_its_turns_and_no_others() {
    for (looped, rotates, reverses) in LOOPS {
        let derivation = analysis_of(&model(&looped.replace('@', "x[i] * x[j]")), "").derivation;
        let turns = derivation.turns.iter().filter(|turn| !turn.axes.is_empty());
        let found = turns.map(|turn| format!("{:?}", turn.movement)).collect_vec();
        let wanted = [("Rotation", rotates), ("Reversal", reverses)].into_iter().filter(|it| it.1);
        assert_eq!(found, wanted.map(|it| it.0).collect_vec(), "{looped}");
    }
}

#[test]
fn constraints_for_a_ring_keep_every_class_on_any_data() {
    for ((looped, ..), body) in iproduct!(LOOPS, ["km[x[i], x[j]]", "(x[i] * x[i] * x[j])"]) {
        let model = model(&looped.replace('@', body));
        assert_sound(&model, &data(4, TABLES[0]));
        let texts =
            ["", &data(4, TABLES[0])].map(|data| analysis_of(&model, data).broken_text().unwrap());
        for (size, table) in [(2, TABLES[0]), (3, TABLES[1]), (5, TABLES[0]), (5, TABLES[1])] {
            let classes = classes(&analysis_of(&model, &data(size, table)));
            texts.iter().for_each(|text| _ = survivors(&classes, text, &data(size, table)));
        }
    }
}

#[test]
fn a_tour_is_anchored_for_all_data_and_mirrored_where_its_distances_are_symmetric() {
    let model = "int: n; array[1..n, 1..n] of int: km; array[1..n] of var 1..n: stop; constraint all_different(stop);
        solve minimize sum(i in 1..n - 1)(km[stop[i], stop[i + 1]]) + km[stop[n], stop[1]];";
    let data = |n: i32, bias: i32| {
        let cells = iproduct!(1..=n, 1..=n)
            .map(|(a, b)| (a * a - b * b).abs() + a * b + bias * a * b * b * b);
        format!("n = {n}; km = array2d(1..n, 1..n, [{}]);", cells.format(", "))
    };
    let broken = analysis_of(model, &data(5, 0)).broken_text().unwrap();
    assert!(broken.contains("stop[1] = 1") && broken.contains("km[i, j] = km[j, i]"), "{broken}");
    // Of the n! tours, 2n are alike if the distances are symmetric, and otherwise n.
    for (n, bias, left) in [(5, 0, 12), (6, 0, 60), (4, 1, 6), (1, 0, 1)] {
        let data = data(n, bias);
        assert_eq!(survivors(&classes(&analysis_of(model, &data)), &broken, &data), left);
    }
}

#[test]
fn one_item_closes_the_ring_of_another() {
    let model = "int: n; array[0..n - 1] of var 1..4: x;
        constraint forall(i in 0..n - 2)(x[i] + 1 != 2 * x[i + 1]); constraint x[n - 1] + 1 != 2 * x[0];";
    let findings = analysis_of(model, "").report().findings;
    assert_eq!(findings.iter().map(|it| &it.message).collect_vec(), ["`x` can be rotated"]);
    let (classes, kept) = assert_sound(model, "n = 5");
    assert_eq!(classes, kept);
}

#[test]
fn a_mirror_of_the_data_is_its_own_guard() {
    let model = "int: n; array[1..n, 1..n] of int: toll; array[1..n] of var bool: open;
        solve minimize sum(t in 1..n)(max(d in 1..n)(toll[t, d] * open[d]));";
    let toll =
        |last: i32| format!("n = 4; toll = [|1, 8, 2, 3|4, 5, 9, 7|7, 9, 5, 4|3, 2, 8, {last}|];");
    let broken = analysis_of(model, &toll(1)).broken_text().unwrap();
    assert!(broken.contains("toll[n + 1 - i, n + 1 - j] = toll[i, j]"), "{broken}");
    // Of the 16 choices, 4 are their own mirror image.
    for (last, left) in [(1, 10), (6, 16)] {
        assert_eq!(
            survivors(&classes(&analysis_of(model, &toll(last))), &broken, &toll(last)),
            left
        );
    }
}

#[test]
fn tuples_of_indices_that_differ_leave_each_row_its_own_order() {
    let differences = [
        "[r, p] != [s, q]",
        "(r, p) != (s, q)",
        r"r != s \/ p != q",
        r"not (r = s /\ p = q)",
        r"r < s \/ (r = s /\ p < q)",
    ];
    for difference in differences {
        let model = format!(
            "int: m; int: n; array[1..m, 1..n] of var 0..2: x; constraint forall(r in 1..m)(sum(x[r, ..]) > 0);
            solve minimize sum(r, s in 1..m, p, q in 1..n where {difference})(abs(x[r, p] - x[s, q]));"
        );
        let analysis = analysis_of(&model, "");
        let messages = analysis.report().findings.into_iter().map(|it| it.message).join("; ");
        assert_eq!(
            messages,
            "rows of `x` are interchangeable; columns of `x` are interchangeable within each row"
        );
        survivors(
            &classes(&analysis_of(&model, "m = 2; n = 3")),
            &analysis.broken_text().unwrap(),
            "m = 2; n = 3",
        );
    }
}
