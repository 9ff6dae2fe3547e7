//! Calls that MiniZinc's library does not compile to what its documentation says.
//!
//! The solver gets what is compiled, so a symmetry of the documented meaning may be none of the
//! model. Such a call is left out, which holds its variables still. The generated models of
//! `judge` found each of these.

use super::builtins::is_flatzinc;
use super::{Base, Evaluator, Res, Value};

/// What a [`Quirk`] may depend on.
pub(super) struct Use<'a> {
    pub arguments: &'a [Value],
    /// Whether it is a constraint of its own, and not part of an expression.
    pub is_root: bool,
    /// Whether some values of the variables leave an argument undefined.
    pub is_partial: bool,
}

#[derive(Clone, Copy)]
pub(super) struct Quirk {
    applies: fn(&Use<'_>) -> bool,
    /// Completes "`name` ...".
    case: &'static str,
    is_only_in_2_6: bool,
}

fn is_optional(value: &Value) -> bool {
    value.cell_type().optional
}

/// The first index of the array at this position among the arguments.
fn first_index(call: &Use<'_>, position: usize) -> Option<i64> {
    match call.arguments.get(position)? {
        Value::Array(array) => Some(array.extents.first()?.low),
        _ => None,
    }
}

impl Quirk {
    pub fn of(name: &str) -> Option<Quirk> {
        let quirk = |case, applies| Quirk { applies, case, is_only_in_2_6: false };
        Some(match name {
            "sum_set" | "sliding_sum" | "span" | "mdd_nondet" => {
                quirk("inside an expression", |call| !call.is_root)
            }
            "arg_sort" => {
                quirk("as a predicate, on one entry or on indices that do not start at 1", |call| {
                    let is_short =
                        matches!(call.arguments, [Value::Array(it), _] if it.cells.len() < 2);
                    call.arguments.len() == 2
                        && (is_short || [0, 1].iter().any(|&at| first_index(call, at) != Some(1)))
                })
            }
            "seq_precede_chain" => quirk("on sets", |call| {
                call.arguments.iter().any(|it| it.cell_type().base == Base::Set)
            }),
            "arg_max" | "arg_min" | "arg_max_weak" | "arg_min_weak" => {
                quirk("on optional Booleans", |call| {
                    call.arguments
                        .iter()
                        .any(|it| is_optional(it) && it.cell_type().base == Base::Bool)
                })
            }
            "arg_val" | "arg_val_weak" => {
                quirk("on optional values", |call| call.arguments.iter().any(is_optional))
            }
            "regular" | "regular_nfa" => quirk("with states that do not start at 1", |call| {
                call.arguments.len() == 4 && first_index(call, 1) != Some(1)
            }),
            "occurs" | "absent" => quirk("of what is never absent but may be undefined", |call| {
                call.is_partial && !call.arguments.iter().any(is_optional)
            }),
            "sort" => Quirk {
                is_only_in_2_6: true,
                ..quirk("as a function, on indices that do not start at 1", |call| {
                    call.arguments.len() == 1
                        && first_index(call, 0).is_some_and(|first| first != 1)
                })
            },
            "inverse" | "alternative" => Quirk {
                is_only_in_2_6: true,
                ..quirk("on optional variables", |call| call.arguments.iter().any(is_optional))
            },
            _ if is_flatzinc(name) => {
                quirk("inside an expression, on what may be undefined", |call| {
                    call.is_partial && !call.is_root
                })
            }
            _ => return None,
        })
    }
}

impl Evaluator<'_> {
    pub(super) fn check_quirk(&mut self, quirk: Quirk, name: &str, call: &Use<'_>) -> Res<()> {
        if !call.arguments.iter().any(Value::is_var) || !(quirk.applies)(call) {
            return Ok(());
        }
        let what = format!("`{name}` {}", quirk.case);
        if quirk.is_only_in_2_6 {
            return self.differs_in_2_6(&what);
        }
        Err(self
            .unsupported(format!("{what}, which MiniZinc compiles otherwise than it documents,")))
    }

    /// The library is written with `default`, so a model that overloads it changes what the
    /// library does with optional values.
    pub(super) fn check_own_default(&self, operands: &[Value]) -> Res<()> {
        self.check_library_default(|| operands.iter().any(|it| it.is_var() && is_optional(it)))
    }

    pub(super) fn check_library_default(&self, is_needed: impl FnOnce() -> bool) -> Res<()> {
        if self.overloads_default && is_needed() {
            return Err(self.unsupported("the library's use of the model's own `default`"));
        }
        Ok(())
    }
}
