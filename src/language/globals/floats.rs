//! Globals over floats. Floats are never enumerated, so these are known by their arguments alone.

use super::call::{Call, Outcome};
use super::parts::named;
use super::row::{form, function, row};
use super::{Built, Row};
use crate::language::term::{Kind, TermId};

pub(super) const ROWS: &[Row] = &[
    row(
        "piecewise_linear",
        "The point `x`, `y` lies on the line through the points `x_knot`, `y_knot`, or on a given segment.",
        &[
            form(
                "var float: x, var float: y, array[$$P] of float: x_knot, array[$$P] of float: y_knot",
                "_ _ [_]_ [_]_",
                |call| Ok(opaque(call, "on_line", Kind::Bool)),
            ),
            function(
                "var float: x, array[$$P] of float: x_knot, array[$$P] of float: y_knot -> var float",
                "_ [_]_ [_]_ -> _",
                height,
            ),
            form(
                "var float: x, var float: y, array[$$P] of float: x_start, \
                 array[$$P] of float: x_end, array[$$P] of float: y_start, \
                 array[$$P] of float: y_end",
                "_ _ [_]_ [_]_ [_]_ [_]_",
                |call| Ok(opaque(call, "on_segment", Kind::Bool)),
            ),
            function(
                "var float: x, array[$$P] of float: x_start, array[$$P] of float: x_end, \
                 array[$$P] of float: y_start, array[$$P] of float: y_end -> var float",
                "_ [_]_ [_]_ [_]_ [_]_ -> _",
                height,
            ),
        ],
    )
    .from("piecewise_linear piecewise_linear_non_continuous"),
    row(
        "neural_net",
        "A feed-forward network with these weights and biases turns `inputs` into `outputs`.",
        &[
            form(
                "array[int] of var float: inputs, array[int] of int: input_id, \
                 array[int] of var float: outputs, array[int] of int: output_id, \
                 array[int] of float: bias, array[int] of float: edge_weight, \
                 array[int] of int: edge_parent, array[int] of int: first_edge",
                "[_]_ [_]_ [_]_ [_]_ [_]_ [_]_ [_]_ [_]_",
                |call| Ok(opaque(call, "network", Kind::Bool)),
            ),
            form(
                "array[int] of var float: inputs, array[int] of int: input_id, \
                 array[int] of var float: outputs, array[int] of int: output_id, \
                 array[int] of float: bias, array[int] of float: edge_weight, \
                 array[int] of int: edge_parent, array[int] of int: first_edge, $$T: neuron_type",
                "[_]_ [_]_ [_]_ [_]_ [_]_ [_]_ [_]_ [_]_ _",
                |call| Ok(opaque(call, "network", Kind::Bool)),
            ),
        ],
    ),
];

/// A function of all the arguments, with their index sets.
fn opaque(call: &mut Call, name: &str, kind: Kind) -> TermId {
    let args = call.each(call.args(), |terms, arg| match (arg.axes(), arg.entries()) {
        ([], &[term]) => term,
        (_, []) => terms.list(&[]),
        (axes, entries) => terms.array(axes, entries),
    });
    named(call.terms, name, kind, &args)
}

fn height(call: &mut Call) -> Outcome<Built> {
    let value = opaque(call, "height_of_line", Kind::Float);
    Ok(Built::term(value).only_if(opaque(call, "under_line", Kind::Bool)))
}
