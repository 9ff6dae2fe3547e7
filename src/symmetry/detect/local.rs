//! The variables that can be swapped within one constraint, whatever the others say.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher, Hash};

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::check::Checker;
use super::mapping::Mapping;
use super::sorts::Sorts;
use crate::algebra::group::Perm;
use crate::base::{Stop, Stopped};
use crate::language::ground::{Constraint, GroundModel};
use crate::language::term::{TermId, Terms, VarId};

/// The declared variables of `constraint`, in classes within which every swap keeps its normal form
/// and the domains. Each class is sorted, and they are in order.
pub(crate) fn local_classes(
    model: &GroundModel,
    constraint: Constraint,
    stop: &Stop,
) -> Result<Vec<Vec<VarId>>, Stopped> {
    let alone = GroundModel {
        terms: model.terms.clone(),
        declarations: model.declarations.clone(),
        constraints: vec![constraint],
        pinned: vec![false; model.pinned.len()],
        ..GroundModel::default()
    };
    let (terms, sorts) = (&alone.terms, Sorts::default());
    let parts = terms.subterms(constraint.term);
    let (contexts, mut checker) = (contexts(terms, &parts), Checker::new(&alone, &parts));
    let scope = parts.iter().filter_map(|&part| terms.as_variable(part));
    let mut alike: FxHashMap<u64, Vec<Vec<VarId>>> = FxHashMap::default();
    for variable in scope.filter(|it| it.index() < model.declared_count()).sorted_unstable() {
        stop.check()?;
        let classes = alike.entry(contexts[&terms.term_of(variable)]).or_default();
        // Swaps with one member generate those with all the others.
        let own = classes.iter_mut().find(|class| {
            let swap =
                Mapping { variables: Perm::swap(class[0].0, variable.0), ..Mapping::default() };
            checker.accepts(&alone, &sorts, &swap)
        });
        match own {
            Some(class) => class.push(variable),
            None => classes.push(vec![variable]),
        }
    }
    Ok(alike.into_values().flatten().sorted_unstable().collect())
}

fn hash(value: impl Hash) -> u64 {
    BuildHasherDefault::<DefaultHasher>::default().hash_one(value)
}

/// For each of `parts`, a hash of its ways to the root, on which any two that can swap agree.
fn contexts(terms: &Terms, parts: &[TermId]) -> FxHashMap<TermId, u64> {
    let mut shapes: FxHashMap<TermId, u64> = FxHashMap::default();
    for &part in parts {
        let args = terms.args(part).iter().map(|arg| hash((arg.role, shapes[&arg.term])));
        let shape = match terms.as_variable(part) {
            Some(variable) => hash(terms.domain_id(variable)),
            None => hash((terms.op(part), args.fold(0, u64::wrapping_add))),
        };
        shapes.insert(part, shape);
    }
    let mut contexts = shapes.clone();
    for part in parts.iter().rev() {
        let own = contexts[part];
        for arg in terms.args(*part) {
            let context = contexts.entry(arg.term).or_default();
            *context = context.wrapping_add(hash((own, arg.role)));
        }
    }
    contexts
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::language::ground::ground_text;

    fn classes(constraint: &str) -> String {
        let text = format!(
            "var 0..5: a; var 0..5: b; var 0..5: c; var 0..5: d; var 0..3: e; {constraint}"
        );
        let model = ground_text(&text, "");
        let classes = local_classes(&model, model.constraints[0], &Stop::never()).unwrap();
        classes.iter().map(|class| class.iter().map(|&it| model.name(it)).join("")).join(" ")
    }

    #[test]
    fn equal_coefficients_and_domains_make_a_class() {
        assert_eq!(classes("constraint a + 2 * b + c + 2 * d + e = 9;"), "ac bd e");
    }

    #[test]
    fn variables_that_swap_only_along_with_others_stay_apart() {
        assert_eq!(classes("constraint a * b + c * d = 9;"), "ab cd");
        assert_eq!(classes("constraint a div b + c div d = 2 \\/ e = 0;"), "a b c d e");
    }

    #[test]
    fn other_constraints_neither_help_nor_hinder() {
        assert_eq!(classes("constraint a + b = 5; constraint a < b;"), "ab");
        assert_eq!(classes("constraint a <= b; constraint b <= a;"), "a b");
    }
}
