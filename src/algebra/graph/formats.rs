//! Writes a graph for other programs.

use std::cmp::Reverse;
use std::io::{self, Write};

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::Graph;
use super::adjacency::Edge;

impl Graph {
    /// Writes the DIMACS that bliss reads, with the same automorphisms on the same first vertices.
    ///
    /// The format has no labels. Between any two colours the commonest label is a plain edge, and
    /// an edge with another label, or a loop, gets a middle vertex coloured by that label.
    pub(crate) fn write_dimacs(&self, out: &mut impl Write) -> io::Result<()> {
        let plain_labels = self.commonest_labels();
        let is_plain =
            |&(a, b, label): &Edge| a != b && plain_labels[&self.end_colours(a, b)] == label;
        let (plain, divided): (Vec<Edge>, Vec<Edge>) = self.adjacency.edges().partition(is_plain);
        let halves: usize = divided.iter().map(|&(a, b, _)| if a == b { 1 } else { 2 }).sum();
        writeln!(out, "p edge {} {}", self.vertex_count() + divided.len(), plain.len() + halves)?;

        let own = self.colours.iter().map(|&colour| (false, colour));
        let middles = divided.iter().map(|&(_, _, label)| (true, label));
        let mut numbers = FxHashMap::default();
        for (vertex, colour) in (1..).zip(own.chain(middles)) {
            let unused = numbers.len();
            writeln!(out, "n {vertex} {}", numbers.entry(colour).or_insert(unused))?;
        }
        for (a, b, _) in plain {
            writeln!(out, "e {} {}", a + 1, b + 1)?;
        }
        for (middle, (a, b, _)) in (self.vertex_count() + 1..).zip(divided) {
            [a, b].iter().dedup().try_for_each(|end| writeln!(out, "e {} {middle}", end + 1))?;
        }
        Ok(())
    }

    fn end_colours(&self, a: u32, b: u32) -> (u32, u32) {
        let (a, b) = (self.colours[a as usize], self.colours[b as usize]);
        (a.min(b), a.max(b))
    }

    /// For each pair of colours, the commonest label between them; the least, if there is a tie.
    fn commonest_labels(&self) -> FxHashMap<(u32, u32), u32> {
        let mut counts: FxHashMap<_, usize> = FxHashMap::default();
        for (a, b, label) in self.adjacency.edges() {
            *counts.entry((self.end_colours(a, b), label)).or_default() += 1;
        }
        let rarest_first =
            counts.into_iter().sorted_by_key(|&((_, label), count)| (count, Reverse(label)));
        rarest_first.map(|(entry, _)| entry).collect()
    }

    /// Writes Graphviz's DOT. A vertex shows its `name` above its colour, and an edge any label but 0.
    pub(crate) fn write_dot(
        &self,
        out: &mut impl Write,
        mut name: impl FnMut(u32) -> String,
    ) -> io::Result<()> {
        writeln!(out, "graph {{")?;
        for (vertex, colour) in (0..).zip(&self.colours) {
            writeln!(out, "  {vertex} [label=\"{}\\ncolour {colour}\"];", escaped(&name(vertex)))?;
        }
        for (a, b, label) in self.adjacency.edges() {
            match label {
                0 => writeln!(out, "  {a} -- {b};")?,
                _ => writeln!(out, "  {a} -- {b} [label={label}];")?,
            }
        }
        writeln!(out, "}}")
    }
}

/// The text of a quoted DOT label that shows `name` as it is.
fn escaped(name: &str) -> String {
    let name = name.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;");
    name.replace('\n', "\\n").replace(char::is_control, " ")
}
