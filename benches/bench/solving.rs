//! Gecode's nodes and time without symmetry breaking, with symtui's, and with the textbook's.

use std::path::Path;
use std::process::Command;

use itertools::Itertools;

use crate::measure::{ROOT, install, output, symtui, table};

struct Problem {
    title: &'static str,
    /// Its text ends with the solve item.
    model: String,
    data: String,
    /// The first two arguments of `int_search`.
    search: &'static str,
    textbook: &'static str,
    /// For each run.
    seconds: u32,
}

struct Solved {
    /// The status and the objective; `None` if time ran out.
    answer: Option<String>,
    nodes: f64,
    seconds: f64,
}

pub fn run() {
    install(&["minizinc:minizinc", "fzn-gecode:flatzinc"]);
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("model.mzn");
    table(&[
        "Problem",
        "Nodes before",
        "after",
        "textbook",
        "Seconds before",
        "after",
        "textbook",
        "Fewer nodes",
        "Faster",
    ]);
    for problem in problems() {
        let search = format!("\nsolve :: int_search({}, indomain_min) ", problem.search);
        let plain =
            format!("include \"globals.mzn\";\n{}", problem.model.replace("\nsolve ", &search));
        std::fs::write(&path, &plain).unwrap();
        let broken = output(symtui(&["break", "-D", &problem.data]).arg(&path)).stdout;
        let textbook = format!("{plain}constraint {};\n", problem.textbook);
        let runs = [plain.as_bytes(), &broken, textbook.as_bytes()]
            .map(|text| solve(&path, text, &problem));
        assert!(runs.iter().filter_map(|run| run.answer.as_ref()).all_equal(), "{}", problem.title);
        let over = |run: &Solved| if run.answer.is_some() { "" } else { "over " };
        let [before, after, _] = &runs;
        println!(
            "| {} | {} | {} | {over}{:.0}× | {over}{:.0}× |",
            problem.title,
            runs.iter().map(|run| format!("{}{}", over(run), run.nodes)).join(" | "),
            runs.iter().map(|run| format!("{}{:.3}", over(run), run.seconds)).join(" | "),
            before.nodes / after.nodes.max(1.0),
            before.seconds / after.seconds.max(0.001),
            over = over(before),
        );
    }
}

fn solve(path: &Path, model: &[u8], problem: &Problem) -> Solved {
    std::fs::write(path, model).unwrap();
    let mut minizinc = Command::new("minizinc");
    minizinc.args(["--solver", "gecode", "-G", "std", "--statistics", "--solver-time-limit"]);
    minizinc.arg((problem.seconds * 1000).to_string());
    minizinc.args(["--output-mode", "dzn", "--output-objective", "-D", &problem.data]).arg(path);
    let printed = String::from_utf8(output(&mut minizinc).stdout).unwrap();
    let last = |prefix: &str| printed.lines().rev().find_map(|line| line.strip_prefix(prefix));
    let statistic = |name: &str| last(&format!("%%%mzn-stat: {name}=")).unwrap().parse().unwrap();
    let status = last("=====").filter(|status| !status.starts_with("UNKNOWN"));
    Solved {
        answer: status.map(|status| format!("{status} {:?}", last("_objective"))),
        nodes: statistic("nodes"),
        seconds: statistic("solveTime"),
    }
}

/// Each search runs to its end, since the time to a first solution is mostly luck.
fn problems() -> [Problem; 6] {
    let case =
        |name: &str| std::fs::read_to_string(format!("{ROOT}/tests/cases/{name}.mzn")).unwrap();
    [
        Problem {
            title: "Pigeonhole",
            model: case("pigeons"),
            data: "pigeons = 9; holes = 8;".to_owned(),
            search: "array1d(sits), input_order",
            textbook: "lex2(sits)",
            seconds: 10,
        },
        Problem {
            title: "Scene allocation",
            model: case("scenes"),
            data: film(19, 11),
            search: "shoot, input_order",
            textbook: "value_precede_chain(Day, shoot)",
            seconds: 75,
        },
        Problem {
            title: "Progressive party",
            model: case("party"),
            data: "boats = 4; crews = 6; periods = 4; size = [2, 2, 2, 3, 3, 3]; capacity = [5, 5, 5, 4];".to_owned(),
            search: "array1d(host), input_order",
            textbook: "forall(p in 1..periods - 1)(lex_lesseq(host[.., p], host[.., p + 1])) /\\ \
                forall(c in 1..crews - 1 where size[c] = size[c + 1])(lex_lesseq(host[c, ..], host[c + 1, ..]))",
            seconds: 10,
        },
        Problem {
            title: "BIBD",
            model: case("bibd"),
            data: "v = 16; k = 6; lambda = 1;".to_owned(),
            search: "[bool2int(cell) | cell in array1d(m)], input_order",
            textbook: "lex2(array2d(1..v, 1..b, [bool2int(cell) | cell in array1d(m)]))",
            seconds: 10,
        },
        Problem {
            title: "Golfers",
            model: case("golfers"),
            data: "groups = 3; size = 3; weeks = 5;".to_owned(),
            search: "array1d(group), input_order",
            textbook: "lex2(group) /\\ forall(w in 1..weeks)(value_precede_chain(1..groups, group[w, ..]))",
            seconds: 10,
        },
        Problem {
            title: "Graph colouring",
            model: COLOURING.to_owned(),
            data: mycielski(5),
            search: "colour, first_fail",
            textbook: "value_precede_chain(1..colours, colour)",
            seconds: 10,
        },
    ]
}

const COLOURING: &str = "int: nodes; int: colours; array[int] of int: from; array[int] of int: to;
array[1..nodes] of var 1..colours: colour;
constraint forall(e in index_set(from))(colour[from[e]] != colour[to[e]]);
solve satisfy;
";

/// Five days of at most five scenes, in which each actor plays two to seven. The dearest scenes
/// come first, as a modeller would search them.
fn film(scenes: usize, actors: usize) -> String {
    let mut random = fastrand::Rng::with_seed(1);
    let cast = (0..actors).map(|_| {
        let count = random.usize(2..=7);
        (random.i32(2..=30), random.choose_multiple(0..scenes, count))
    });
    let cast = cast.collect_vec();
    let cost =
        |scene: &usize| cast.iter().filter(|it| it.1.contains(scene)).map(|it| it.0).sum::<i32>();
    let order = (0..scenes).sorted_by_key(|scene| -cost(scene)).collect_vec();
    let parts = cast.iter().map(|(_, own)| {
        format!("{{{}}}", (1..=scenes).filter(|at| own.contains(&order[at - 1])).format(", "))
    });
    format!(
        "scenes = {scenes}; actors = {actors}; days = 5; per_day = 5; fee = [{}]; plays_in = [{}];",
        cast.iter().map(|actor| actor.0).format(", "),
        parts.format(", ")
    )
}

/// The graph without triangles that needs `needed` colours, and one colour too few.
fn mycielski(needed: usize) -> String {
    let (mut nodes, mut edges) = (2, vec![(1, 2)]);
    for _ in 2..needed {
        let shadows =
            edges.iter().flat_map(|&(a, b)| [(a, b + nodes), (b, a + nodes)]).collect_vec();
        edges.extend(shadows.into_iter().chain((1..=nodes).map(|a| (a + nodes, 2 * nodes + 1))));
        nodes = 2 * nodes + 1;
    }
    let (from, to): (Vec<_>, Vec<_>) = edges.into_iter().unzip();
    format!("nodes = {nodes}; colours = {}; from = {from:?}; to = {to:?};", needed - 1)
}
