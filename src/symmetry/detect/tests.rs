//! Whatever is found must map the brute-force solutions onto themselves.

use std::collections::{BTreeMap, BTreeSet};

use super::*;
use crate::algebra::group::Group;
use crate::language::term::VarId;
use crate::symmetry::solutions::testing::{random_ground_model, solutions};

type Literals = BTreeSet<(usize, i64)>;

/// Checks the generators and both orders, and returns the order.
fn assert_sound(model: &GroundModel, simplified: &GroundModel, context: &str) -> u64 {
    let symmetries = detect(simplified, Level::Auto, &Stop::never()).unwrap().symmetries;
    let literals = |values: &[crate::language::term::Datum]| -> Literals {
        let of = |variable: usize| {
            let domain = model.terms.domain(VarId(variable as u32));
            domain
                .iter()
                .filter(move |&value| values[variable].has(value))
                .map(move |value| (variable, value))
        };
        (0..values.len()).flat_map(of).collect()
    };
    let all: BTreeMap<Literals, Option<i64>> = solutions(model)
        .iter()
        .map(|solution| (literals(&solution.values), solution.objective))
        .collect();
    for generator in &symmetries.generators {
        for (solution, objective) in &all {
            assert_eq!(
                all.get(
                    &solution
                        .iter()
                        .map(|&it| generator.image_of_literal(&symmetries.layout, it))
                        .collect()
                ),
                Some(objective),
                "{context}"
            );
        }
    }
    let order =
        |group: Group| Group::new(group.generators().to_vec()).order(&Stop::never()).unwrap();
    assert_eq!(order(symmetries.variable_group()), symmetries.variable_order, "{context}");
    assert_eq!(order(symmetries.group()), symmetries.order, "{context}");
    symmetries.order.try_into().unwrap_or(u64::MAX)
}

#[test]
fn generators_of_random_terms_keep_the_solutions() {
    let symmetric = (0..400).filter(|&seed| {
        let model = random_ground_model(seed);
        let simplified = model.simplified(&Stop::never()).unwrap();
        assert_sound(&model, simplified.as_ref().unwrap_or(&model), &format!("seed {seed}")) > 1
    });
    assert!(symmetric.count() > 40);
}
