//! Every plan keeps a solution of each class, and just one if it says so.

use std::collections::BTreeSet;

use super::case;
use crate::analysis::Analysis;
use crate::analysis::testing::{analysis_of, classes, solutions, survivors};
use crate::language::ground::ground_text;
use crate::language::term::Kind;
use crate::symmetry::solutions::testing::random_model_text;

/// Tries every action, and returns the numbers of classes and of the recommended plan's survivors;
/// of the complete plan's, if only that may restrict some variables.
pub(super) fn assert_sound(model: &str, data: &str) -> (usize, usize) {
    let analysis = analysis_of(model, data);
    assert!(!analysis.has_errors(), "{model}\n{:?}", analysis.problems);
    let classes = classes(&analysis);
    for action in analysis.actions().iter().skip(1) {
        let text = analysis.text_after(Some(action));
        let kept = survivors(&classes, &text, data);
        assert!(!action.complete || kept == classes.len(), "{text}");
    }
    let broken = analysis.broken_text().unwrap();
    let kept = survivors(&classes, &broken, data);
    assert!(!analysis.report().breaking.complete || kept == classes.len(), "{broken}");
    assert_eq!(analysis_of(&broken, data).broken_text().unwrap(), broken);
    let has_unconstrained = !analysis.description.unconstrained.is_empty();
    let complete = analysis.complete_action().filter(|_| has_unconstrained);
    (
        classes.len(),
        complete.map_or(kept, |it| survivors(&classes, &analysis.text_after(Some(&it)), data)),
    )
}

#[test]
fn random_models_keep_a_solution_of_each_class() {
    let seeds = std::env::var("SYMTUI_SEEDS").map_or(60, |count| count.parse().unwrap());
    let searches = ["", ":: int_search(array1d(x), input_order, indomain_max)"];
    let complete = (0..seeds).filter(|&seed| {
        let model = random_model_text(seed);
        let search = searches[usize::from(seed % 3 == 0 && !model.contains("set of"))];
        let (classes, kept) =
            assert_sound(&model.replace("solve ", &format!("solve {search} ")), "");
        classes == kept
    });
    assert!(complete.count() as u64 > seeds / 2);
}

#[test]
fn what_is_inserted_on_random_data_holds_on_other_data() {
    use crate::symmetry::derive::tests::random;
    let seeds = std::env::var("SYMTUI_SEEDS").map_or(25, |count| count.parse().unwrap());
    let is_small = |analysis: &Analysis| {
        let Some(instance) = analysis.instance.as_ref().filter(|_| !analysis.has_errors()) else {
            return false;
        };
        let (model, terms) = (instance.as_written(), &instance.as_written().terms);
        let choices = terms.variables().map(|variable| match terms.kind_of(variable) {
            Kind::Set => 1 << terms.domain(variable).len(),
            _ => terms.domain(variable).len(),
        });
        !model.partial && choices.fold(1, u64::saturating_mul) <= 2_000
    };
    let broken = (0..seeds).filter(|&seed| {
        let (mut model, mut rng) = (random::model(seed), fastrand::Rng::with_seed(seed));
        if let Some(name) = ["x", "p", "u", "y", "g"]
            .into_iter()
            .rfind(|name| model.contains(&format!(": {name};")))
            && seed % 2 == 0
        {
            model = model.replace(
                "solve ",
                &format!("solve :: int_search(array1d({name}), input_order, indomain_max) "),
            );
        }
        let [data, other] = [(); 2].map(|()| random::data(&mut rng));
        let (here, there) = (analysis_of(&model, &data), analysis_of(&model, &other));
        if !is_small(&here) || !is_small(&there) {
            return false;
        }
        let (classes_here, kept) = assert_sound(&model, &data);
        let best = |text: &str| {
            let left = solutions(&ground_text(text, &other), true);
            left.into_values().collect::<BTreeSet<_>>()
        };
        // On other data the plan may rest on a derived symmetry that the ground model hides.
        assert_eq!(best(&here.broken_text().unwrap()), best(&model), "{model}\n{data}\n{other}");
        kept == classes_here && !here.findings().is_empty()
    });
    assert!(broken.count() as u64 > seeds / 5);
}

/// The table's figures come from MiniZinc's enumeration and nauty.
#[test]
fn the_cases_meet_their_table() {
    let table = include_str!("../../../tests/cases/expected.tsv");
    for row in table.lines().skip(1).map(|row| row.split('\t').collect::<Vec<_>>()) {
        let (model, file) = case(row[0]);
        let Ok(keep_at_most) = row[6].parse::<usize>() else { continue };
        let data = format!("{file}{}", row[1]);
        let analysis = analysis_of(&model, &data);
        let report = analysis.report();
        for (found, least) in [(&report.variable_order, row[4]), (&report.order, row[5])] {
            assert_eq!(
                found.parse::<u64>().unwrap() % least.parse::<u64>().unwrap(),
                0,
                "{}",
                row[0]
            );
        }
        let broken = analysis.broken_text().unwrap();
        assert!(survivors(&classes(&analysis), &broken, &data) <= keep_at_most, "{broken}");
        if let Some(other) = row.get(8).filter(|other| !other.is_empty()) {
            survivors(&classes(&analysis_of(&model, other)), &broken, other);
        }
    }
}

#[test]
fn small_models_of_every_type_are_broken_completely() {
    let models = [
        "array[1..3] of var opt 1..2: x; constraint sum(x) = 3;",
        "array[1..2, 1..2] of var opt bool: x; constraint forall(i in 1..2)(occurs(x[i, 1]) != occurs(x[i, 2]));",
        "array[-1..1] of var set of 0..2: x; constraint all_disjoint(x);",
        "enum A = {P, Q, R}; enum B = {S, T}; array[A] of var A: x; array[A] of var B: y;
         constraint forall(a in A)(x[a] = P -> y[a] = S); constraint count(y, T) = 1;",
        "array[1..3] of record(var 1..2: a, var 0..1: b): r; constraint sum(i in 1..3)(r[i].a * r[i].b) = 2;",
        "array[1..3] of var 1..3: 'my x'; int: i = 1; int: v = 2; constraint all_different('my x');",
        "array[1..4, 1..4] of var bool: e; constraint forall(i in 1..4)(not e[i, i] /\\ sum(e[i, ..]) = 1);",
        "array[1..4, 1..4] of int: d = array2d(1..4, 1..4, [abs(i * i - j * j) | i, j in 1..4]); array[0..3] of var 1..4: t;
         constraint all_different(t); solve minimize sum(i in 0..3)(d[t[i], t[(i + 1) mod 4]]);",
        "array[0..4] of var 0..3: t; constraint all_different_except_0(t);
         constraint forall(i in 0..4)(not (t[i] * (t[(i + 1) mod 5] + 1) - t[i] = 2));",
        "array[1..4] of var 1..4: next; constraint circuit(next);",
        "array[1..2, 1..2, 1..2] of var 0..1: c; constraint forall(i, j in 1..2)(c[i, j, 1] != c[i, j, 2]);",
        "array[1..3] of var 1..3: free; var bool: flag; var 0..1: a; var 0..1: b; constraint a != b;",
    ];
    for model in models {
        let (classes, kept) = assert_sound(model, "");
        assert_eq!(classes, kept, "{model}");
    }
}

#[test]
fn mixed_types_keep_every_class() {
    let ring = "array[1..4] of var bool: x; constraint forall(i in 1..4)(bool2int(x[i] xor x[i mod 4 + 1]) + Y <= 3);";
    let models = [
        format!("array[1..4] of var 1..3: y; {} constraint sum(y) = 6;", ring.replace('Y', "y[i]")),
        format!("array[1..4] of var opt 2..3: y; {}", ring.replace('Y', "(y[i] default 1)")),
        format!(
            "array[1..4] of var set of 1..1: y; {}",
            ring.replace('Y', "3 * sum(v in y[i])(v)")
        ),
        "var opt 3..4: y; var 1..4: x; var 1..4: z; constraint x != z /\\ y != x;".to_owned(),
        "enum A = {P, Q, R}; enum B = {S, T, U}; var A: x; var B: y; constraint x + y = 4;"
            .to_owned(),
        "function var int: count(array[int] of var int: a, int: v) = sum(a) * v;
         array[1..3] of var 1..3: x; constraint nvalue(x) = 2;"
            .to_owned(),
    ];
    for model in models {
        let (classes, kept) = assert_sound(&model, "");
        assert!(classes <= kept && kept <= 2 * classes, "{model}");
    }
}

#[test]
fn variables_of_different_enums_are_not_swapped_as_variables() {
    let model = "enum A = {P, Q, R}; enum B = {S, T, U}; var A: x; var B: y; constraint x + y = 4;";
    assert_eq!(analysis_of(model, "").report().variable_order, "1");
}

#[test]
fn rows_and_columns_follow_a_search_by_columns_from_the_top() {
    let model = "array[1..3, 1..3] of var 0..2: m;
        constraint forall(i in 1..3)(sum(m[i, ..]) = 2 /\\ sum(m[.., i]) = 2);
        solve :: int_search([m[i, j] | j, i in 1..3], input_order, indomain_max) satisfy;";
    assert_sound(model, "");
    assert!(
        analysis_of(model, "")
            .broken_text()
            .unwrap()
            .contains("lex_greatereq(m[.., i], m[.., i + 1])")
    );
}

#[test]
fn what_is_inserted_without_data_holds_on_any() {
    let (model, file) = case("party");
    let broken = analysis_of(&model, "").broken_text().unwrap();
    assert_eq!(broken.matches("symmetry_breaking_constraint").count(), 3);
    for data in [&file, "boats=3;crews=3;periods=2;size=[2,2,1];capacity=[3,4,3]"] {
        survivors(&classes(&analysis_of(&model, data)), &broken, data);
    }
}

#[test]
fn nothing_is_inserted_that_other_data_could_contradict() {
    let sum = "int: n; array[1..3] of var 0..3: x; constraint sum(x) = n;\n";
    assert_eq!(analysis_of(sum, "n=4; x=[_, _, 1]").broken_text().unwrap(), sum);
    let dormant = format!(
        "{sum} constraint if n > 4 then symmetry_breaking_constraint(decreasing(x)) endif;\n"
    );
    let broken = analysis_of(&dormant, "n=4").broken_text().unwrap();
    assert!(broken.contains("increasing(x)"));
    survivors(&classes(&analysis_of(sum, "n=5")), &broken, "n=5");
}

#[test]
fn a_design_takes_two_constraints_at_any_size() {
    for data in ["v=3;k=2;lambda=1", "v=7;k=3;lambda=1", "v=9;k=3;lambda=1"] {
        assert_eq!(analysis_of(&case("bibd").0, data).report().breaking.constraints.len(), 2);
    }
}
