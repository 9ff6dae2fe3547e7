//! The functions of MiniZinc's standard library that are not rows of the table of globals.

use crate::globals::{self, Axes};

/// What a function does with the members in its arguments.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Builtin {
    /// Combines the entries of an array in any order, into a number or a Boolean.
    Fold,
    /// `min` and `max`.
    Extreme,
    /// Combines sets in any order, into a set.
    SetFold,
    /// Gives a number or a Boolean that does not depend on which members its argument holds.
    Measure,
    /// Gives a number that depends on its arguments alone, or one for each entry of an array.
    Numeric,
    /// Gives a set of integers that depends on the entries of an array, in any order.
    Domain,
    /// The entries of an array as a list.
    Flatten,
    /// The index set of this axis of an array with so many.
    IndexSet(usize, usize),
}

pub(super) fn builtin(name: &str) -> Option<Builtin> {
    Some(match name {
        "forall" | "exists" | "sum" | "product" | "xorall" | "iffall" | "clause" | "lb_array"
        | "ub_array" => Builtin::Fold,
        "min" | "max" => Builtin::Extreme,
        "array_union" | "array_intersect" => Builtin::SetFold,
        "card" | "length" | "occurs" | "absent" => Builtin::Measure,
        "abs" | "bool2int" | "pow" | "ceil" | "floor" | "round" | "enum_next" | "enum_prev" => {
            Builtin::Numeric
        }
        _ if gives_float(name) => Builtin::Numeric,
        "dom" | "dom_array" => Builtin::Domain,
        "array1d" | "set2array" => Builtin::Flatten,
        "index_set" => Builtin::IndexSet(0, 1),
        _ => match name.strip_prefix("index_set_")?.as_bytes() {
            &[axis @ b'1'..=b'6', b'o', b'f', rank @ b'2'..=b'6'] if axis <= rank => {
                Builtin::IndexSet(usize::from(axis - b'1'), usize::from(rank - b'0'))
            }
            _ => return None,
        },
    })
}

pub(super) fn gives_float(name: &str) -> bool {
    matches!(
        name,
        "int2float"
            | "bool2float"
            | "sqrt"
            | "exp"
            | "ln"
            | "log"
            | "log2"
            | "log10"
            | "sin"
            | "cos"
            | "tan"
    )
}

pub(super) fn gives_integer(name: &str) -> bool {
    matches!(name, "ceil" | "floor" | "round" | "card" | "length" | "bool2int")
}

/// Functions whose result depends on their arguments alone, in a way that respects no swap.
pub(super) fn is_pure(name: &str) -> bool {
    matches!(
        name,
        "sort_by"
            | "reverse"
            | "fix"
            | "lb"
            | "ub"
            | "deopt"
            | "show"
            | "has_index"
            | "has_element"
            | "enum_of"
            | "arrayXd"
    )
}

/// Whether a call with one list is the same for every order of the list.
pub(super) fn ignores_order(name: &str) -> bool {
    match builtin(name) {
        Some(builtin) => matches!(builtin, Builtin::Fold | Builtin::Extreme | Builtin::SetFold),
        None => globals::lookup(name)
            .and_then(|row| row.form(&[1]))
            .is_some_and(|form| form.rule().args[0].axes == Axes::AnyOrder),
    }
}
