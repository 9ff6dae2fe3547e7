//! Globals that choose part of a fixed graph: its nodes `ns`, and its edges `es`.

mod shapes;

use shapes::Graph;

use super::Row;
use super::call::{Call, Outcome, Range, length};
use super::parts::dot;
use super::row::{form, row};
use crate::language::term::TermId;

const DIRECTED: bool = true;
const UNDIRECTED: bool = false;

/// The forms of a constraint on a graph, with and without the numbers of nodes and edges in front.
/// `$before` and `$after` are the parameters between `to` and `ns`, and after `es`.
macro_rules! forms {
    ($before:literal $before_rule:literal, $after:literal $after_rule:literal, $build:expr) => {
        &[
            form(forms!("", $before, $after), forms!(rule "", $before_rule, $after_rule), $build),
            form(
                forms!("int: N, int: E, ", $before, $after),
                forms!(rule "_ _ ", $before_rule, $after_rule),
                |call| $build(without_counts(call)?),
            ),
        ]
    };
    ($counts:literal, $before:literal, $after:literal) => {
        concat!(
            $counts,
            "array[$$E] of $$N: from, array[$$E] of $$N: to, ",
            $before,
            "array[$$N] of var bool: ns, array[$$E] of var bool: es",
            $after
        )
    };
    (rule $counts:literal, $before:literal, $after:literal) => {
        concat!($counts, "[e]n [e]n ", $before, "[n]_ [e]_", $after)
    };
}

const WHOLE: &str = forms!("", "", "");
const WHOLE_RULE: &str = forms!(rule "", "", "");

pub(super) const ROWS: &[Row] = &[
    row("subgraph", "Both ends of each chosen edge are chosen.", forms!("" "", "" "", subgraph)),
    row(
        "reachable",
        "The chosen subgraph holds `root`, and is connected.",
        forms!("var $$N: root, " "n ", "" "", reachable::<UNDIRECTED>),
    ),
    row(
        "dreachable",
        "In the chosen subgraph, a directed path leads from `root` to every node.",
        forms!("var $$N: root, " "n ", "" "", reachable::<DIRECTED>),
    )
    .from("reachable"),
    row(
        "connected",
        "The chosen subgraph has a node, and is connected.",
        &[form(
            WHOLE,
            WHOLE_RULE,
            |call| Ok(Graph::read(call, 2, UNDIRECTED)?.reached(call, None)),
        )],
    ),
    row(
        "dconnected",
        "In the chosen subgraph, directed paths lead from some node to all.",
        &[form(WHOLE, WHOLE_RULE, |call| Ok(Graph::read(call, 2, DIRECTED)?.reached(call, None)))],
    )
    .from("connected"),
    row(
        "dag",
        "The chosen edges lead to chosen nodes, and make no directed cycle.",
        &[form(WHOLE, WHOLE_RULE, |call| Ok(Graph::read(call, 2, DIRECTED)?.acyclic(call)))],
    ),
    row(
        "tree",
        "The chosen subgraph is a tree that holds `root`.",
        forms!("var $$N: root, " "n ", "" "", tree::<UNDIRECTED>),
    ),
    row(
        "dtree",
        "The chosen subgraph is a tree whose edges lead away from `root`.",
        forms!("var $$N: root, " "n ", "" "", tree::<DIRECTED>),
    )
    .from("tree"),
    row(
        "path",
        "The chosen subgraph is a path between `source` and `sink`.",
        forms!("var $$N: source, var $$N: sink, " "n n ", "" "", path::<UNDIRECTED>),
    ),
    row(
        "dpath",
        "The chosen subgraph is a directed path from `source` to `sink`.",
        forms!("var $$N: source, var $$N: sink, " "n n ", "" "", path::<DIRECTED>),
    )
    .from("path"),
    row(
        "bounded_path",
        "As `path`, and the weights `w` of its edges add up to `weight_bound`.",
        forms!(
            "array[$$E] of int: w, var $$N: source, var $$N: sink, " "[e]_ n n ",
            ", var int: weight_bound" " _",
            weighted_path::<UNDIRECTED>
        ),
    ),
    row(
        "bounded_dpath",
        "As `dpath`, and the weights `w` of its edges add up to `weight_bound`.",
        forms!(
            "array[$$E] of int: w, var $$N: source, var $$N: sink, " "[e]_ n n ",
            ", var int: weight_bound" " _",
            weighted_path::<DIRECTED>
        ),
    )
    .from("bounded_path"),
    row(
        "steiner",
        "The chosen subgraph is a tree, and the weights `w` of its edges add up to `weight_bound`.",
        forms!("array[$$E] of int: w, " "[e]_ ", ", var int: weight_bound" " _", steiner::<UNDIRECTED>),
    ),
    row(
        "dsteiner",
        "As `dtree`, and the weights `w` of its edges add up to `weight_bound`.",
        forms!(
            "array[$$E] of int: w, var $$N: root, " "[e]_ n ",
            ", var int: weight_bound" " _",
            steiner::<DIRECTED>
        ),
    )
    .from("steiner"),
    row(
        "weighted_spanning_tree",
        "The chosen edges make a tree on all the nodes, and their weights `w` add up to `weight_bound`.",
        &[
            form(
                "int: N, int: E, array[$$E] of int: from, array[$$E] of int: to, \
                 array[$$E] of int: w, array[$$E] of var bool: es, var int: weight_bound",
                "_ _ [e]_ [e]_ [e]_ [e]_ _",
                |call| counted_spanning_tree(call, UNDIRECTED),
            ),
            form(
                "array[$$E] of $$N: from, array[$$E] of $$N: to, array[$$E] of int: w, \
                 array[$$E] of var bool: es, var int: weight_bound",
                "[e]_ [e]_ [e]_ [e]_ _",
                |call| spanning_tree(call, mentioned_nodes(call)?, UNDIRECTED),
            ),
        ],
    ),
    row(
        "d_weighted_spanning_tree",
        "As `weighted_spanning_tree`, and the edges lead away from `root`.",
        &[
            form(
                "int: N, int: E, array[$$E] of int: from, array[$$E] of int: to, \
                 array[$$E] of int: w, var int: root, array[$$E] of var bool: es, var int: weight_bound",
                "_ _ [e]_ [e]_ [e]_ _ [e]_ _",
                |call| counted_spanning_tree(call, DIRECTED),
            ),
            form(
                "array[$$E] of $$N: from, array[$$E] of $$N: to, array[$$E] of int: w, \
                 var $$N: root, array[$$E] of var bool: es, var int: weight_bound",
                "[e]_ [e]_ [e]_ _ [e]_ _",
                |call| spanning_tree(call, mentioned_nodes(call)?, DIRECTED),
            ),
        ],
    )
    .from("weighted_spanning_tree"),
];

/// Checks `N` and `E`, and sets them aside.
fn without_counts<'c, 'a>(call: &'c mut Call<'a>) -> Outcome<&'c mut Call<'a>> {
    let es = call.args().iter().rposition(|arg| !arg.axes().is_empty()).unwrap_or(1);
    call.require_count(0, es - 1, 0)?;
    call.require_count(1, es, 0)?;
    Ok(call.skip(2))
}

fn subgraph(call: &mut Call) -> Outcome {
    Ok(Graph::read(call, 2, DIRECTED)?.closed(call.terms))
}

fn reachable<const IS_DIRECTED: bool>(call: &mut Call) -> Outcome {
    Ok(Graph::read(call, 3, IS_DIRECTED)?.reached(call, Some(call.term(2))))
}

fn tree<const IS_DIRECTED: bool>(call: &mut Call) -> Outcome {
    Ok(Graph::read(call, 3, IS_DIRECTED)?.tree(call, Some(call.term(2))))
}

fn path<const IS_DIRECTED: bool>(call: &mut Call) -> Outcome {
    Ok(Graph::read(call, 4, IS_DIRECTED)?.path(call, [call.term(2), call.term(3)]))
}

fn weighted_path<const IS_DIRECTED: bool>(call: &mut Call) -> Outcome {
    let path = Graph::read(call, 5, IS_DIRECTED)?.path(call, [call.term(3), call.term(4)]);
    weighing(call, path)
}

fn steiner<const IS_DIRECTED: bool>(call: &mut Call) -> Outcome {
    let graph = Graph::read(call, 3 + usize::from(IS_DIRECTED), IS_DIRECTED)?;
    let tree = graph.tree(call, IS_DIRECTED.then(|| call.term(3)));
    weighing(call, tree)
}

/// `condition`, and that the weights in the third argument of the edges in the last but one add
/// up to the last.
fn weighing(call: &mut Call, condition: TermId) -> Outcome {
    let (weights, last) = (call.ints(2)?, call.args().len() - 1);
    let weight = dot(call.terms, &weights, call.entries(last - 1));
    let equal = call.terms.eq(call.term(last), weight);
    Ok(call.terms.and(&[condition, equal]))
}

/// Without `N`, the nodes run from 1 to the last that an edge names.
fn mentioned_nodes(call: &Call) -> Outcome<Range> {
    Ok((1, call.ints(0)?.into_iter().chain(call.ints(1)?).max().unwrap_or(1)))
}

fn counted_spanning_tree(call: &mut Call, directed: bool) -> Outcome {
    call.require_count(1, 2, 0)?;
    let nodes = (1, call.int(0)?);
    spanning_tree(call.skip(2), nodes, directed)
}

fn spanning_tree(call: &mut Call, range: Range, directed: bool) -> Outcome {
    let (count, chosen) = (length(range), call.entries(call.args().len() - 2));
    if count > chosen.len() + 1 {
        return Ok(TermId::FALSE);
    }
    let graph = Graph::new(call, range, vec![TermId::TRUE; count], chosen, directed)?;
    let tree = graph.tree(call, directed.then(|| call.term(3)));
    weighing(call, tree)
}
