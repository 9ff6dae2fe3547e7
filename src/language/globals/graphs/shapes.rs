//! The conditions for the chosen part of a graph to be connected, a tree, a path or acyclic.
//!
//! On a small graph they follow the edges step by step, so that the graph's own symmetries show.

use itertools::{Itertools, izip};

use crate::language::globals::call::{Call, Outcome, Range};
use crate::language::globals::parts::{all, any, at_most, each, is, named, sum, units};
use crate::language::term::{Kind, TermId, Terms};

#[derive(Clone, Copy)]
struct Edge {
    from: usize,
    to: usize,
    chosen: TermId,
}

pub(super) struct Graph {
    range: Range,
    /// Whether each node is chosen.
    nodes: Vec<TermId>,
    edges: Vec<Edge>,
    directed: bool,
}

impl Graph {
    /// The first two arguments are the ends of the edges; `ns` is the position of the nodes.
    pub fn read(call: &Call, ns: usize, directed: bool) -> Outcome<Graph> {
        let nodes = call.line(ns);
        Graph::new(call, nodes.range, nodes.entries.to_vec(), call.entries(ns + 1), directed)
    }

    pub fn new(
        call: &Call,
        range: Range,
        nodes: Vec<TermId>,
        chosen: &[TermId],
        directed: bool,
    ) -> Outcome<Graph> {
        let ends = |position: usize| -> Outcome<Vec<usize>> {
            let ends = call.ints(position)?;
            let inside = ends.iter().all(|end| (range.0..=range.1).contains(end));
            call.require(inside, position, "hold nodes of the graph")?;
            Ok(ends.iter().map(|end| end.abs_diff(range.0) as usize).collect())
        };
        let edges = izip!(ends(0)?, ends(1)?, chosen);
        let edges = edges.map(|(from, to, &chosen)| Edge { from, to, chosen }).collect();
        Ok(Graph { range, nodes, edges, directed })
    }

    /// The edges in each direction that they can be followed.
    fn arcs(&self) -> impl Iterator<Item = Edge> {
        let undirected = if self.directed { &[][..] } else { &self.edges };
        let back = undirected.iter().map(|&edge| Edge { from: edge.to, to: edge.from, ..edge });
        self.edges.iter().copied().chain(back)
    }

    fn arcs_as_units(&self, terms: &mut Terms) -> TermId {
        let unit = |arc: Edge| [arc.chosen, terms.int(arc.from as i64), terms.int(arc.to as i64)];
        let arcs = self.arcs().map(unit).collect_vec();
        units(terms, arcs)
    }

    /// For each node, whether it is the one that `node` names.
    fn marks(&self, call: &mut Call, node: TermId) -> Vec<TermId> {
        call.charge_comparing(node, self.nodes.len());
        call.each(self.range.0..=self.range.1, |terms, index| is(terms, node, index))
    }

    fn some_chosen(&self, terms: &mut Terms, marks: &[TermId]) -> TermId {
        any(terms, self.nodes.iter().zip(marks), |terms, (&node, &mark)| terms.and(&[node, mark]))
    }

    /// The nodes that are `sources`, or that a chosen arc leads to from those `reached`.
    fn step(&self, terms: &mut Terms, sources: &[TermId], reached: &[TermId]) -> Vec<TermId> {
        let mut ways = sources.iter().map(|&source| vec![source]).collect_vec();
        for arc in self.arcs() {
            ways[arc.to].push(terms.and(&[arc.chosen, reached[arc.from]]));
        }
        each(terms, ways, |terms, ways| terms.or(&ways))
    }

    fn all_reached_from(&self, terms: &mut Terms, root: &[TermId]) -> TermId {
        let steps = 1..self.nodes.len();
        let reached = steps.fold(root.to_vec(), |reached, _| self.step(terms, root, &reached));
        let nodes = self.nodes.iter().zip(reached);
        let covered = all(terms, nodes, |terms, (&node, reached)| terms.implies(node, reached));
        let rooted = self.some_chosen(terms, root);
        terms.and(&[rooted, covered])
    }

    /// Both ends of each chosen edge are chosen.
    pub fn closed(&self, terms: &mut Terms) -> TermId {
        let ends = self.edges.iter().flat_map(|edge| [edge.from, edge.to].map(|end| (edge, end)));
        all(terms, ends, |terms, (edge, end)| terms.implies(edge.chosen, self.nodes[end]))
    }

    /// All of the subgraph is reached from `root`, or from some node.
    pub fn reached(&self, call: &mut Call, root: Option<TermId>) -> TermId {
        let count = self.nodes.len();
        let roots = if root.is_some() { 1 } else { count };
        let small = call.affords(&[roots, count, count + 2 * self.edges.len()]);
        let marks = root.map(|root| self.marks(call, root));
        let terms = &mut *call.terms;
        let reached = match marks {
            Some(marks) if small => self.all_reached_from(terms, &marks),
            None if small => any(terms, 0..count, |terms, root| {
                let marks = each(terms, 0..count, |terms, node| terms.boolean(node == root));
                self.all_reached_from(terms, &marks)
            }),
            _ => {
                let marks = terms.list(&marks.unwrap_or_else(|| vec![TermId::TRUE; count]));
                let args = [self.arcs_as_units(terms), terms.list(&self.nodes), marks];
                call.costly("all_reached", Kind::Bool, &args, &[roots, count + self.edges.len()])
            }
        };
        let closed = self.closed(call.terms);
        call.terms.and(&[closed, reached])
    }

    pub fn tree(&self, call: &mut Call, root: Option<TermId>) -> TermId {
        let nodes = self.nodes.iter().map(|&node| (1, node));
        let edges = self.edges.iter().map(|edge| (-1, edge.chosen));
        let surplus = call.terms.weighted_sum(nodes.chain(edges), 0);
        let both = [is(call.terms, surplus, 1), self.reached(call, root)];
        call.terms.and(&both)
    }

    /// A tree in which no node has more than two edges, where being an end counts as one.
    pub fn path(&self, call: &mut Call, ends: [TermId; 2]) -> TermId {
        let tree = self.tree(call, Some(ends[0]));
        let [first, last] = ends.map(|end| self.marks(call, end));
        let terms = &mut *call.terms;
        let mut degrees = first.iter().zip(&last).map(|(&a, &b)| vec![a, b]).collect_vec();
        for edge in &self.edges {
            degrees[edge.from].push(edge.chosen);
            degrees[edge.to].push(edge.chosen);
        }
        let thin = all(terms, degrees, |terms, parts| {
            let degree = sum(terms, &parts);
            at_most(terms, degree, 2)
        });
        let arrives = self.some_chosen(terms, &last);
        terms.and(&[tree, thin, arrives])
    }

    /// MiniZinc lets a chosen edge leave a node that is not chosen.
    pub fn acyclic(&self, call: &mut Call) -> TermId {
        let count = self.nodes.len();
        let small = call.affords(&[count, count + self.edges.len()]);
        let terms = &mut *call.terms;
        let cyclic = if small {
            // Only round a cycle can a walk have as many edges as there are nodes.
            let (nowhere, anywhere) = (vec![TermId::FALSE; count], vec![TermId::TRUE; count]);
            let ends = (0..count).fold(anywhere, |ends, _| self.step(terms, &nowhere, &ends));
            terms.or(&ends)
        } else {
            let arcs = self.arcs_as_units(terms);
            named(terms, "cyclic", Kind::Bool, &[arcs])
        };
        let arrive =
            all(terms, &self.edges, |terms, edge| terms.implies(edge.chosen, self.nodes[edge.to]));
        let acyclic = terms.not(cyclic);
        terms.and(&[arrive, acyclic])
    }
}
