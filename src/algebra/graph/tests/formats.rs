//! What is written for other programs.

use fastrand::Rng;

use super::sketch::Sketch;
use crate::algebra::graph::GraphBuilder;
use crate::base::Stop;

impl Sketch {
    pub(super) fn dimacs(&self) -> String {
        let mut text = Vec::new();
        self.build().write_dimacs(&mut text).unwrap();
        String::from_utf8(text).unwrap()
    }

    /// The graph without labels that the DIMACS of this one describes.
    pub(super) fn exported(&self) -> Sketch {
        let (mut read, mut declared) = (Sketch::default(), None);
        for line in self.dimacs().lines() {
            let numbers: Vec<u32> = line.split(' ').filter_map(|word| word.parse().ok()).collect();
            match (&line[..1], numbers.as_slice()) {
                ("p", &[vertices, edges]) => declared = Some((vertices, edges as usize)),
                ("n", &[vertex, colour]) => assert_eq!(read.vertex(colour), vertex - 1),
                ("e", &[a, b]) => assert!(a != b && read.join(a - 1, b - 1, 0)),
                _ => panic!("not DIMACS: {line}"),
            }
        }
        assert_eq!(declared, Some((read.len(), read.edges.len())));
        read
    }
}

#[test]
fn dimacs_keeps_the_group() {
    let mut rng = Rng::with_seed(7);
    for _ in 0..300 {
        let sketch = Sketch::random(rng.u32(1..12), &mut rng);
        assert_eq!(sketch.exported().checked_order(), sketch.checked_order(), "{sketch:?}");
    }
}

#[test]
fn dimacs_divides_only_the_edges_whose_colours_do_not_tell_their_label() {
    let edges = [(0, 3, 5), (1, 3, 5), (2, 3, 6), (3, 4, 7)].into();
    let expected = "p edge 6 5\nn 1 0\nn 2 0\nn 3 0\nn 4 1\nn 5 2\nn 6 3\n\
                    e 1 4\ne 2 4\ne 4 5\ne 3 6\ne 4 6\n";
    assert_eq!(Sketch { colours: vec![9, 9, 9, 4, 6], edges }.dimacs(), expected);
}

#[test]
fn dot_escapes_names() {
    let graph = Sketch { colours: vec![3, 4], edges: [(0, 1, 0), (0, 1, 2)].into() }.build();
    let mut text = Vec::new();
    graph
        .write_dot(&mut text, |vertex| ["a\"]; b", "x /\\ y\n&lt;"][vertex as usize].into())
        .unwrap();
    let expected = r#"graph {
  0 [label="a\"]; b\ncolour 3"];
  1 [label="x /\\ y\n&amp;lt;\ncolour 4"];
  0 -- 1;
  0 -- 1 [label=2];
}
"#;
    assert_eq!(String::from_utf8(text).unwrap(), expected);
}

#[test]
fn a_repeated_edge_counts_once() {
    let mut builder = GraphBuilder::default();
    let [a, b, c] = [0; 3].map(|colour| builder.add_vertex(colour));
    for (from, to, label) in [(a, b, 1), (b, a, 1), (b, c, 1), (a, c, 2), (a, c, 3)] {
        builder.add_edge(from, to, label);
    }
    let graph = builder.build();
    assert_eq!((graph.vertex_count(), graph.edge_count()), (3, 4));
    assert_eq!(graph.automorphisms(3, &Stop::never()).order, 2u32.into());
}
