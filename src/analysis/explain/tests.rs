use super::{ExplainError, Explanation, Relation};
use crate::analysis::testing::{analysis_of, solutions};
use crate::base::Stop;
use crate::language::term::VarId;

const LATIN: &str = "array[1..3, 1..3] of var 1..3: m;
    constraint forall(i in 1..3)(alldifferent(m[i, ..]) /\\ alldifferent(m[.., i]));";

const BOATS: &str = "enum Boat = {Ada, Bee, Cob};
    array[Boat] of int: capacity = [6, 8, 6];
    array[1..4] of var Boat: host;
    array[Boat] of var 0..9: load;
    constraint forall(b in Boat)(load[b] = sum(g in 1..4)(g * (host[g] = b)));
    constraint forall(b in Boat)(load[b] <= capacity[b]);";

fn ask(model: &str, a: &str, b: &str) -> Result<Explanation, ExplainError> {
    analysis_of(model, "").explain(a, b, &Stop::never())
}

fn sentence(model: &str, a: &str, b: &str) -> String {
    ask(model, a, b).map_or_else(|error| error.to_string(), |answer| answer.sentence)
}

/// The line and the message of each place.
fn places(model: &str, a: &str, b: &str) -> Vec<(usize, String)> {
    ask(model, a, b).unwrap().places.into_iter().map(|it| (it.line, it.message)).collect()
}

#[test]
fn slices_and_values_are_swapped_alone() {
    for (a, b) in
        [("m[1,..]", "m[ 3, .. ]"), ("m[..,1]", "m[..,1+1]"), ("1", "3"), ("m=1", "m = 2")]
    {
        assert_eq!(ask(LATIN, a, b).unwrap().relation, Relation::Interchangeable, "{a} {b}");
    }
    assert_eq!(ask(LATIN, "1", "3").unwrap().cycles.unwrap(), "values of m (1, 3)");
}

#[test]
fn what_moves_along_is_named() {
    assert_eq!(
        sentence(LATIN, "m[1,1]", "m[2,3]"),
        "`m[1,1]` and `m[2,3]` are exchanged by swapping rows 1 and 2 of `m`, \
         and then columns 1 and 3 of `m`"
    );
    assert_eq!(
        sentence(BOATS, "Ada", "Cob"),
        "the values Ada and Cob of `host` are exchanged by swapping entries Ada and Cob of `load` \
         together with the values Ada and Cob of `host`"
    );
    assert_eq!(ask(LATIN, "m[1,..]", "m[..,2]").unwrap().relation, Relation::Exchanged);
}

#[test]
fn a_rotation_only_maps() {
    let ring = "array[0..4] of var 0..9999: x;
        constraint forall(i in 0..4)(x[i] + 2 * x[(i + 1) mod 5] <= 15000);";
    let answer = ask(ring, "x[0]", "x[2]").unwrap();
    assert_eq!(answer.relation, Relation::Mapped);
    assert_eq!(answer.symmetry.unwrap().variables, [["x[0]", "x[2]", "x[4]", "x[1]", "x[3]"]]);
}

#[test]
fn the_data_that_differs_is_shown() {
    assert_eq!(
        places(BOATS, "Ada", "Bee"),
        [(6, "`capacity[Ada]` is 6 and `capacity[Bee]` is 8".to_owned())]
    );
    let knapsack = "enum Item = {Pen, Cup}; array[Item] of int: worth = [3, 5];
        array[Item] of var 0..4: take; constraint sum(take) <= 5;
        solve maximize sum(i in Item)(worth[i] * take[i]);";
    assert!(sentence(knapsack, "Pen", "Cup").ends_with("the objective tells them apart"));
    let why = analysis_of(knapsack, "").why_apart(VarId(1), &Stop::never()).unwrap();
    assert_eq!(
        why,
        "the objective tells it from `take[Pen]` (`worth[Cup]` is 5 and `worth[Pen]` is 3)"
    );
}

#[test]
fn domains_are_shown() {
    let model = "var 1..3: x; var 1..4: y; constraint x != y;";
    assert_eq!(places(model, "x", "y"), [(1, "`x` is in 1..3 and `y` is in 1..4".to_owned())]);
}

#[test]
fn items_that_trade_places_are_not_blamed() {
    let model = "var 0..9: x; var 0..9: y; var 0..9: z;
        constraint x + z != 5;
        constraint y + z != 5;
        constraint x * y > z
            /\\ x + 2 * z != 7;";
    assert_eq!(places(model, "x", "y").into_iter().map(|it| it.0).collect::<Vec<_>>(), [5]);
}

#[test]
fn bad_questions_say_what_is_wrong() {
    for (a, b, expected) in [
        ("hots[1]", "host[2]", "did you mean `host`?"),
        ("Adda", "Bee", "did you mean `Ada`?"),
        ("load[Cobb]", "load[Ada]", "did you mean `Cob`?"),
        ("lorry", "load", "the nearest variable is `load`"),
        ("host[5]", "host[1]", "`5` is not in the index set 1..4 of `host`"),
        ("host[1,1]", "host[1]", "wrong number of indices for `host[..]`"),
        ("host[1", "host[1]", "lacks its `]`"),
        ("host[1]", "Ada", "name two variables, slices or values"),
        ("host", "load", "differ in size: 4 and 3"),
        ("host[1]", "host[ 1 ]", "one and the same"),
        ("load=1", "load=12", "`12` is no value of `load`"),
        ("capacity", "load", "or the model gives it a value"),
        ("70", "80", "as values or as indices"),
    ] {
        let message = ask(BOATS, a, b).unwrap_err().to_string();
        assert!(message.ends_with(expected), "{message}");
    }
}

#[test]
fn a_swap_that_is_claimed_keeps_the_solutions() {
    let (mut random, mut claimed) = (fastrand::Rng::with_seed(5), 0);
    for _ in 0..40 {
        let constraints = (0..random.usize(1..4)).map(|_| {
            let [a, b, c] = [(); 3].map(|()| format!("x[{}]", random.usize(1..=4)));
            let forms = [format!("{a} != {b}"), format!("{a} + {b} > {c}"), format!("{a} <= {b}")];
            format!("constraint {};", forms[random.usize(..3)])
        });
        let text = format!("array[1..4] of var 0..2: x; {}", constraints.collect::<String>());
        let analysis = analysis_of(&text, "");
        let all = solutions(analysis.instance.as_ref().unwrap().as_written(), false);
        for (a, b) in [(0, 1), (0, 2), (1, 3)] {
            let [first, second] = [a, b].map(|at| format!("x[{}]", at + 1));
            let answer = analysis.explain(&first, &second, &Stop::never()).unwrap();
            let swap = |at| [(a, b), (b, a)].iter().find(|it| it.0 == at).map_or(at, |it| it.1);
            let is_kept = all.keys().all(|solution| {
                all.contains_key(&solution.iter().map(|&(at, value)| (swap(at), value)).collect())
            });
            assert!(is_kept || answer.relation != Relation::Interchangeable, "{text}");
            claimed += usize::from(answer.relation == Relation::Interchangeable);
        }
    }
    assert!(claimed > 10);
}
