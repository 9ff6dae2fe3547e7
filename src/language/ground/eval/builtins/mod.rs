//! Computes the primitives: the builtins that `library/builtins.txt` declares without a definition.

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

/// Exactly `N` arguments.
fn exactly<const N: usize>(arguments: &[Value]) -> Res<&[Value; N]> {
    arguments.try_into().map_err(|_| Fault::Mismatch)
}

fn only(arguments: &[Value]) -> Res<&Value> {
    exactly(arguments).map(|[only]| only)
}

#[cfg(test)]
mod tests {
    /// Builtins that are declared but not computed, by the start of their names: those for the
    /// output, for random numbers, for the definitions of enums, and the library's own helpers.
    const UNCOMPUTED: &str = "show output json_ file_path logstream anon_enum compute_ uniform normal \
        lognormal cauchy gamma weibull fdistribution exponential chisquared tdistribution poisson binomial \
        bernoulli discrete_distribution";

    #[test]
    fn every_builtin_is_defined_or_computed() {
        for entry in crate::language::library::entries() {
            let Some(builtin) = entry.builtin.filter(|it| !it.gives("ann")) else { continue };
            let is_primitive =
                super::find(&entry.name).is_some() || super::special(&entry.name).is_some();
            let is_excused =
                UNCOMPUTED.split_whitespace().any(|start| entry.name.starts_with(start));
            assert!(is_excused || is_primitive != builtin.definition().is_some(), "{}", entry.name);
        }
    }
}
