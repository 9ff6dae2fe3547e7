//! A digest must hold on its own data and on no other, as symtui and each MiniZinc compute it.

use itertools::Itertools;

use super::minizinc::{Files, Peer, Peers};
use crate::analysis::Code;
use crate::analysis::testing::{analysis_of, solutions};

/// Every kind of data that a digest takes. `x` and `y` can be swapped, for this data.
const MODEL: &str = "enum Colour; int: n; array[1..n] of int: cost; array[int, int] of int: open;
array[Colour] of bool: flag; array[1..3] of Colour: paint; array[1..2] of set of int: near;
array[1..2] of set of Colour: mix; set of int: sparse;
var 0..1: x; var 0..1: y;
int: total = sum(cost) + sum(open) + sum(flag) + card({c | c in paint}) + card(array_union(near))
  + card(array_union(mix)) + card(sparse);
constraint x + (if total > 0 then 1 else 2 endif) * y = 1;
";

/// Each changes the data in one way.
const CHANGES: [(&str, &str); 10] = [
    ("[-7, 5,", "[-7, 6,"),
    ("[-7, 5,", "[5, -7,"),
    ("1..2, 1..3,", "1..3, 1..2,"),
    ("1..2, 1..3,", "0..1, 1..3,"),
    ("[true, false,", "[false, true,"),
    ("[Blue, Red,", "[Red, Blue,"),
    ("[{1, 2, 9}, {}]", "[{1, 2}, {9}]"),
    ("{Red, Green}, {}", "{}, {Red, Green}"),
    ("{1, 3, 5,", "{1, 4, 5,"),
    ("9000000000000", "9000016777213"),
];

fn data() -> String {
    format!(
        "Colour = {{Red, Blue, Green}}; n = 1000; cost = [-7, 5, 9000000000000, {}];
        open = array2d(1..2, 1..3, [1, 2, 3, 4, 5, 6]); flag = [true, false, true];
        paint = [Blue, Red, Blue]; near = [{{1, 2, 9}}, {{}}]; mix = [{{Red, Green}}, {{}}];
        sparse = {{1, 3, 5, {}}};",
        (4..=1000).map(|at| at * at % 97).join(", "),
        (4..40).map(|at| 2 * at).join(", ")
    )
}

/// The broken model, and each data with its number of solutions: one while the guard holds.
fn cases() -> (String, Vec<(String, usize)>) {
    let broken = analysis_of(MODEL, &data()).broken_text().unwrap();
    assert!(broken.len() < MODEL.len() + 1_200, "{broken}");
    let changed = CHANGES.map(|(from, to)| (data().replace(from, to), 2));
    (broken, changed.into_iter().chain([(data(), 1)]).collect())
}

#[test]
fn a_digest_holds_for_its_own_data_alone() {
    let (broken, cases) = cases();
    for (at, (data, count)) in cases.iter().enumerate() {
        let analysis = analysis_of(&broken, data);
        assert!(
            analysis.problems.iter().all(|it| it.code == Code::NearMiss),
            "{:?}",
            analysis.problems
        );
        let model = analysis.instance.as_ref().unwrap().as_written();
        assert_eq!(solutions(model, true).len(), *count, "{:?}", CHANGES.get(at));
    }
    assert_eq!(analysis_of(&broken, &data()).broken_text().unwrap(), broken);
}

#[test]
#[ignore = "needs MiniZinc"]
fn minizinc_computes_the_same_digest_without_a_warning() {
    let ((broken, cases), mut peers) = (cases(), Peers::default());
    for ((data, count), peer) in cases.iter().cartesian_product([Peer::V2_6, Peer::V2_10]) {
        let files =
            Files::from([("model.mzn".into(), broken.clone()), ("data.dzn".into(), data.clone())]);
        let output = peers.run(peer, &files, &["-a", "model.mzn", "data.dzn"]);
        assert!(!output.stderr.contains("model.mzn"), "{peer}: {}", output.stderr);
        assert_eq!(
            output.stdout.matches("----------").count(),
            *count,
            "{peer}: {}",
            output.stderr
        );
    }
}

#[test]
#[ignore = "needs MiniZinc"]
fn a_digest_tells_which_variables_the_data_assigns() {
    let model = r"array[1..3] of var 0..1: x; array[1..2] of var int: pair; constraint sum(pair) = 1 /\ sum(x) < 2;";
    let (broken, mut peers) =
        (analysis_of(model, "pair = [x[1], x[2]];").broken_text().unwrap(), Peers::default());
    // Unguarded, `x[1] <= x[2]` would take one of the two solutions on the other data too.
    let cases = [("pair = [x[1], x[2]];", 1), ("pair = [x[1], x[3]];", 2)];
    for ((data, count), peer) in cases.into_iter().cartesian_product([Peer::V2_6, Peer::V2_10]) {
        let files =
            Files::from([("model.mzn".into(), broken.clone()), ("data.dzn".into(), data.into())]);
        let output = peers.run(peer, &files, &["-a", "model.mzn", "data.dzn"]);
        assert_eq!(
            output.stdout.matches("----------").count(),
            count,
            "{peer}: {broken}{}",
            output.stderr
        );
    }
}
