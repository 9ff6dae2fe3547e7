//! The functions of MiniZinc's library that are not global constraints.

mod aggregates;
mod arrays;
mod flatzinc;
mod maths;
mod reflect;
mod special;
mod strings;
mod values;

pub(super) use special::{Special, special};

use super::{Evaluator, Fault, Res, Value};

/// Fails with [`Fault::Mismatch`] on arguments that it does not take.
pub(super) type Builtin = fn(&mut Evaluator, &[Value]) -> Res<Value>;

pub(super) fn find(name: &str) -> Option<Builtin> {
    let families = [
        aggregates::find,
        arrays::find,
        maths::find,
        values::find,
        reflect::find,
        strings::find,
        flatzinc::find,
    ];
    families.into_iter().find_map(|find| find(name))
}

pub(super) fn is_flatzinc(name: &str) -> bool {
    flatzinc::find(name).is_some()
}

/// Whether a call with this many arguments is Boolean.
pub(super) fn is_predicate(name: &str, count: usize) -> bool {
    const PREDICATES: &str = "forall exists xorall iffall clause occurs absent is_fixed has_bounds \
        has_ub_set has_index has_element index_sets_agree is_same var_dom if_then_else";
    let is_function = matches!((name, count), ("bool2int" | "int2float" | "bool_not", 1));
    PREDICATES.split(' ').any(|it| it == name) || (is_flatzinc(name) && !is_function)
}

/// Exactly `N` arguments.
fn exactly<const N: usize>(arguments: &[Value]) -> Res<&[Value; N]> {
    arguments.try_into().map_err(|_| Fault::Mismatch)
}

fn only(arguments: &[Value]) -> Res<&Value> {
    exactly(arguments).map(|[only]| only)
}
