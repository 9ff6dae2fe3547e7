//! Orders against those of nauty and bliss.

use std::io::{Seek, Write};
use std::process::Command;

use fastrand::Rng;
use itertools::Itertools;
use num_bigint::BigUint;

use super::families::*;
use super::sketch::Sketch;
use crate::base::Stop;

fn graphs() -> Vec<Sketch> {
    let rng = &mut Rng::with_seed(8);
    let mut graphs = vec![shrikhande(), paley(61), golfers(3, 4, 8)];
    graphs.extend(chang_graphs());
    graphs.extend([2, 3, 5, 7].map(projective_plane));
    graphs.extend((0..12).map(|turns| latin_square_graph(3 + turns as u32 % 3, turns / 2, rng)));
    for len in [6, 10, 20, 40] {
        let gadgets = cai_furer_immerman(&random_cubic(len, rng), rng.bool());
        graphs.extend([
            Sketch { colours: vec![0; gadgets.colours.len()], ..gadgets.clone() },
            gadgets,
        ]);
    }
    for _ in 0..100 {
        graphs.push(Sketch::random(rng.u32(1..40), rng));
        graphs.push(Sketch::from_relation(rng.u32(1..30), |_, _| rng.u32(..12) == 0));
    }
    graphs.into_iter().flat_map(|graph| [graph.shuffled(rng), graph]).collect()
}

/// Repeated random parts under hubs, which exercise the reductions within one another.
fn nested(rng: &mut Rng) -> Sketch {
    let mut parts = vec![Sketch::random(4, rng), random_cubic(8, rng), random_cubic(8, rng)];
    for _ in 0..3 {
        let chosen = (0..rng.usize(2..4))
            .map(|_| parts[rng.usize(..parts.len())].shuffled(rng))
            .collect_vec();
        parts.push(union(&chosen, rng.bool().then_some(2)));
    }
    union(&parts, None)
}

fn output_of(program: &str, input: &str) -> String {
    let mut file = tempfile::tempfile().unwrap();
    file.write_all(input.as_bytes()).and_then(|()| file.rewind()).unwrap();
    let output = Command::new(program).stdin(file).output().expect("the peer is installed");
    String::from_utf8(output.stdout).unwrap()
}

/// The word of `text` that follows `marker`.
fn word_after<'a>(text: &'a str, marker: &str) -> &'a str {
    let (_, rest) = text.split_once(marker).unwrap_or_else(|| panic!("no {marker} in {text}"));
    rest.trim_start().split([';', ' ', '\n']).next().unwrap()
}

fn order_by_bliss(graph: &Sketch) -> BigUint {
    word_after(&output_of("bliss", &graph.dimacs()), "|Aut|:").parse().unwrap()
}

#[test]
#[ignore = "needs bliss"]
fn orders_equal_those_of_bliss() {
    // nauty takes exponential time on these, as it does not split components.
    let mut rng = Rng::with_seed(10);
    let nested = std::iter::repeat_with(|| nested(&mut rng)).take(200);
    for graph in graphs().into_iter().chain(nested) {
        assert_eq!(graph.checked_order(), order_by_bliss(&graph), "{graph:?}");
    }
}

#[test]
#[ignore = "needs bliss"]
fn induced_orders_equal_the_order_of_bliss_over_that_of_the_kernel() {
    let mut rng = Rng::with_seed(11);
    for _ in 0..100 {
        let mut graph = nested(&mut rng).shuffled(&mut rng);
        // Whole colours are shown, as a random choice of vertices would leave little symmetry.
        let is_shown = [rng.bool(), rng.bool(), rng.bool()];
        let is_shown = |colour: u32| is_shown[colour as usize];
        let order = (0..graph.len())
            .sorted_by_key(|&vertex| !is_shown(graph.colours[vertex as usize]))
            .collect_vec();
        graph = graph
            .renamed(&(0..graph.len()).sorted_by_key(|&rank| order[rank as usize]).collect_vec());
        let shown = graph.colours.partition_point(|&colour| is_shown(colour));
        let found = graph.build().automorphisms(shown, &Stop::never());
        let whole = order_by_bliss(&graph);
        (10..).zip(&mut graph.colours[..shown]).for_each(|(own, colour)| *colour = own);
        assert_eq!(found.order * order_by_bliss(&graph), whole, "{shown} of {graph:?}");
    }
}

#[test]
#[ignore = "needs nauty"]
fn orders_equal_those_of_nauty() {
    for graph in graphs() {
        let plain = graph.exported();
        let edges = plain.edges.iter().map(|(a, b, _)| format!("{a}:{b}")).join("\n");
        let cells = (0..plain.len()).into_group_map_by(|&vertex| plain.colours[vertex as usize]);
        let cells = cells.values().sorted().map(|cell| cell.iter().join(",")).join("|");
        let script = format!("As -a -m n={} g {edges}. f=[{cells}] x q", plain.len());
        // It prints a large order rounded.
        let expected: f64 =
            word_after(&output_of("dreadnaut", &script), "grpsize=").parse().unwrap();
        let found: f64 = graph.checked_order().to_string().parse().unwrap();
        assert!((found / expected - 1.0).abs() < 1e-9, "{found}, not {expected}, for {graph:?}");
    }
}
