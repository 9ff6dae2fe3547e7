//! Small models on which symtui once lost solutions, or wrote what MiniZinc does not compile. Each
//! count is checked by symtui's own search and, where MiniZinc is installed, by MiniZinc 2.10.

use super::minizinc::{Files, PEERS, Peer, Peers};
use super::project::Project;
use super::{Tally, reading};
use crate::analysis::testing::{classes, solutions};
use crate::analysis::{Analysis, Code};

/// How many solutions a model has, how many of them `break` leaves, and the model.
const MODELS: &[(usize, usize, &str)] = &[
    // What versions of MiniZinc read differently.
    (16, 16, "var 0..3: x; var 0..3: y; var int: cost = -x^2 + y^2; solve minimize cost;"),
    (9, 9, "var 0..2: x; var 0..2: y; var int: cost = -x^2 - y^2; solve minimize cost;"),
    (9, 6, "array[1..2] of var 0..2: x; var int: cost = sum(v in x)(-v^2); solve minimize cost;"),
    (2, 2, "var -2^2..5: x; constraint x > 0;"),
    (1, 1, "var set of 1..1: a; var set of 1..1: b; set of int: none = {};
            constraint a != b; constraint card(a union b intersect none) = 0;"),
    (1, 1, "set of int: none = {}; var 0..1: p; var 0..1: q;
            constraint p + q = 1; constraint p > max(none) \\/ q = 0;"),
    (2, 2, "var 0..2: p; var 0..2: q; constraint string_length(\"é\") * p + q = 1;"),
    (1, 1, "var 0..2: k; constraint forall(i in [{1}, {2}][k])(i = 1);"),
    // What was misread under every version.
    (1, 1, "include \"arg_val.mzn\"; array[1..2] of var 0..1: x; var 0..1: p; var 0..1: q; constraint p + q = 1;
            constraint if absent(arg_val_weak(x, 1)) then p = 1 else sum(x) > 2 endif;"),
    (1, 1, "include \"arg_max.mzn\"; array[1..2] of var opt 0..1: x; constraint absent(arg_max_weak(x));"),
    (2, 2, "annotation positive(var int: v :: annotated_expression) = let { constraint v > 0 } in empty_annotation;
            var 0..1: x :: positive; var 0..1: y;"),
    (1, 1, "var 0..1: x; var 0..1: y; constraint x + y = 1;
            solve :: int_search([x div y], input_order, indomain_min) satisfy;"),
    (1, 1, "var 0..1: x; var 0..1: y; constraint x + y = 1;
            ann: unused = let { constraint x > 0 } in empty_annotation;"),
    (6, 3, "array[1..3] of var 0..3: x; var opt 1..3: o;
            function var int: 'default'(var opt int: a, var int: b) = x[1];
            constraint sum(x) = 4; constraint occurs(o); constraint (o default 1) >= 3;"),
    (1, 1, "function var int: '-'(var opt int: a, var int: b) = b; var 0..2: x; constraint x - 1 = 0 /\\ x != 0;"),
    (7, 3, "var opt bool: p; var opt bool: q; constraint p != q;"),
    // What was written so that it did not compile, or not cleanly.
    (161, 33, "array[0..3] of var bool: tower; array[0..3] of var bool: wall;
               constraint forall(i in 0..3)(exists([tower[i], tower[(i + 1) mod 4], wall[i]]));"),
    (24, 3, "array[1..4] of var int: paint; solve satisfy;
             constraint forall(i in 1..4)(paint[i] >= 1 /\\ paint[i] <= 3);
             constraint forall(i in 1..3)(paint[i] != paint[i + 1]);"),
    (19, 3, "array[1..3] of var opt bool: vote; constraint exists(vote);"),
    (18, 2, "enum Col = {R, G, B}; enum Node = {N1, N2, N3, N4}; array[Node] of var Col: c;
             constraint c[N1] != c[N2] /\\ c[N2] != c[N3] /\\ c[N3] != c[N4] /\\ c[N4] != c[N1];"),
    (21, 3, "include \"all_different.mzn\"; enum Room = {R1, R2, R3}; array[1..3] of var opt Room: x;
             constraint all_different(x) /\\ occurs(x[1]);"),
    (3, 1, "enum E = {A, B, C}; var 1..3: x; var E: e; constraint e = [B, A, C][x];"),
    (3, 1, "var 1..4: captain; var set of 1..4: crew;
            constraint captain in crew /\\ card(crew) = 2; constraint captain = 1;"),
];

/// Models with too many assignments for symtui's search, or with no bounds.
const UNLISTED_MODELS: [&str; 3] = [
    "include \"inverse.mzn\"; array[1..3] of var int: a; array[1..3] of var int: b; constraint inverse(a, b);",
    "array[1..2] of var opt 0.0..1.0: dose; constraint sum(dose) = 1.0;",
    "array[1..3] of var 0..infinity: x; constraint forall(i in 1..2)(x[i] != x[i + 1]) /\\ forall(v in x)(v < 3);",
];

fn project(model: &str) -> Project {
    Project { model: model.to_owned(), ..Project::default() }
}

fn broken(project: &Project) -> Project {
    project.with_model(project.analysis().broken_text().unwrap())
}

fn kept(analysis: &Analysis) -> usize {
    solutions(&analysis.instance.as_ref().unwrap().model, true).len()
}

#[test]
fn each_model_has_its_solutions_before_and_after_breaking() {
    for &(count, left, model) in MODELS {
        let (before, after) = (project(model).analysis(), broken(&project(model)).analysis());
        assert_eq!(
            (classes(&before).iter().map(|it| it.len()).sum(), kept(&after)),
            (count, left),
            "{model}"
        );
        assert_eq!(
            after.broken_text().unwrap(),
            after.text_after(None),
            "a second break changes it"
        );
    }
}

#[test]
#[ignore = "needs MiniZinc"]
fn minizinc_counts_the_same() {
    let (peers, tally) = (&mut Peers::default(), &Tally::default());
    for &(count, left, model) in MODELS {
        let (project, analysis) = (project(model), project(model).analysis());
        let ground = &analysis.instance.as_ref().unwrap().model;
        let counts = [project.clone(), broken(&project)]
            .map(|it| it.solved(peers, Peer::V2_10, ground).unwrap().solutions.len());
        assert_eq!(counts, [count, left], "{model}");
        assert_eq!(reading::judge(&project, peers, tally), Ok(()), "{model}");
    }
}

#[test]
#[ignore = "needs MiniZinc"]
fn what_is_inserted_for_floats_and_unbounded_variables_compiles() {
    let mut peers = Peers::default();
    for model in UNLISTED_MODELS {
        let text = broken(&project(model)).model;
        assert_ne!(text, model);
        for peer in PEERS {
            let [before, after] = [model, &text].map(|it| {
                peers.run(peer, &Files::from([("it.mzn".into(), it.into())]), &["it.mzn"])
            });
            assert!(
                before.code != 0 || after.stdout.contains("----------"),
                "{peer}: {text}\n{after:?}"
            );
            assert!(
                after.stderr.matches("Warning").count() <= before.stderr.matches("Warning").count(),
                "{after:?}"
            );
        }
    }
}

fn with_data(model: &str, file: &str, data: &str) -> Project {
    Project { model: model.to_owned(), others: [(file.to_owned(), data.to_owned())].into() }
}

#[test]
#[ignore = "needs MiniZinc"]
fn value_precedence_compiles_on_empty_data() {
    let model = "int: tents; array[1..tents] of var 1..3: colour;
        constraint forall(t in 1..tents - 1)(colour[t] != colour[t + 1]);";
    let text = broken(&with_data(model, "data.dzn", "tents = 4;")).model;
    assert!(text.contains("value_precede_chain"));
    let (empty, mut peers) = (with_data(&text, "data.dzn", "tents = 0;"), Peers::default());
    for peer in PEERS {
        let solved = empty.solved(&mut peers, peer, &empty.analysis().instance.unwrap().model);
        assert_eq!(solved.unwrap().solutions.len(), 1);
    }
}

#[test]
fn a_second_break_respects_items_that_are_dormant() {
    let model =
        "int: parcels; int: vans; array[1..parcels] of int: kilos; array[1..vans] of int: limit;
        array[1..parcels] of var 1..vans: van;
        constraint forall(t in 1..vans)(sum(p in 1..parcels)(kilos[p] * (van[p] = t)) <= limit[t]);
        solve :: int_search(van, input_order, indomain_min) satisfy;";
    let once =
        broken(&with_data(model, "data.dzn", "parcels=3; vans=2; kilos=[2,2,3]; limit=[4,5];"))
            .model;
    let once = once.replace("indomain_min", "indomain_max");
    let twice =
        broken(&with_data(&once, "data.dzn", "parcels=3; vans=2; kilos=[1,2,3]; limit=[4,4];"))
            .model;
    assert!(twice.len() > once.len());
    // The two parcels go in different vans, either way round.
    assert_eq!(
        kept(
            &with_data(&twice, "data.dzn", "parcels=2; vans=2; kilos=[2,2]; limit=[3,3];")
                .analysis()
        ),
        1
    );
}

#[test]
fn included_data_is_guarded_like_any_other() {
    let walk = "include \"all_different.mzn\"; array[1..3] of var 1..3: stop; constraint all_different(stop);
        solve minimize minutes[stop[1], stop[2]] + minutes[stop[2], stop[3]];";
    let declaration = "array[1..3, 1..3] of int: minutes";
    let in_the_model = format!("{declaration};");
    for (file, declared, start) in [
        ("map.dzn", &*in_the_model, "minutes"),
        ("map.mzn", &in_the_model, "minutes"),
        ("map.mzn", "", declaration),
    ] {
        let model = format!("include \"{file}\"; {declared} {walk}");
        let [flat, hilly] = ["0, 1, 2 | 1, 0, 3 | 2, 3, 0", "0, 9, 9 | 1, 0, 9 | 9, 1, 0"]
            .map(|it| format!("{start} = [| {it} |];"));
        let inserted = broken(&with_data(&model, file, &flat));
        assert_eq!(kept(&inserted.analysis()), 3);
        assert_eq!(kept(&with_data(&inserted.model, file, &hilly).analysis()), 6);
    }
}

#[test]
fn an_absent_value_needs_an_optional_type() {
    let given = [
        ("array[1..2] of int", "[null, 8]", true),
        ("array[1..2, 1..1] of float", "[[1.0], [null]]", true),
        ("array[1..2] of int", "null", true),
        ("int", "null", true),
        ("set of int", "[1, null]", true),
        ("record(int: a)", "{\"a\": null}", true),
        ("array[1..2] of opt int", "[null, 8]", false),
        ("record(opt int: a)", "{\"a\": null}", false),
    ];
    for (ty, value, is_wrong) in given {
        let analysis =
            with_data(&format!("{ty}: it;"), "data.json", &format!("{{\"it\": {value}}}"))
                .analysis();
        let codes: Vec<Code> = analysis.problems.iter().map(|problem| problem.code).collect();
        assert_eq!(codes, if is_wrong { vec![Code::Type] } else { Vec::new() }, "{ty}: {value}");
    }
}
