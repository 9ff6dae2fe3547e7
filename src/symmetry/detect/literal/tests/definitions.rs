//! Each level against its definition in Mestres, by trying every permutation of the literals.

use std::collections::BTreeSet;

use itertools::Itertools;

use crate::analysis::{Level, Request, analyse};

/// Sets of literals, as bits.
type Sets = BTreeSet<u32>;

/// `sum(factor * variable) relation bound`, where a factor may be 0.
struct Linear {
    parts: Vec<(i32, usize)>,
    relation: &'static str,
    bound: i32,
}

struct Problem {
    /// Each variable has the values from 0 up to, but not including, its size.
    sizes: Vec<usize>,
    constraints: Vec<Linear>,
}

impl Problem {
    fn text(&self) -> String {
        let declared =
            self.sizes.iter().enumerate().map(|(at, size)| format!("var 0..{}: x{at};", size - 1));
        let stated = self.constraints.iter().map(|it| {
            let sum = it.parts.iter().map(|(factor, at)| format!("{factor} * x{at}")).join(" + ");
            format!("constraint {sum} {} {};", it.relation, it.bound)
        });
        declared.chain(stated).join("\n")
    }

    fn literals(&self, variable: usize) -> std::ops::Range<usize> {
        let start = self.sizes[..variable].iter().sum();
        start..start + self.sizes[variable]
    }

    fn tuples(&self, scope: impl Iterator<Item = usize>) -> impl Iterator<Item = Vec<usize>> {
        scope.map(|it| self.literals(it)).multi_cartesian_product()
    }

    fn forbidden(&self) -> Sets {
        let each = self.constraints.iter().flat_map(|it| {
            self.tuples(it.parts.iter().map(|part| part.1)).filter(|tuple| {
                let value =
                    |(&(factor, at), literal)| factor * (literal - self.literals(at).start) as i32;
                let sum: i32 = it.parts.iter().zip(tuple.iter().copied()).map(value).sum();
                match it.relation {
                    "=" => sum != it.bound,
                    "!=" => sum == it.bound,
                    _ => sum > it.bound,
                }
            })
        });
        each.map(bits).collect()
    }

    /// The families of sets that the level's symmetries keep, each on its own.
    fn kept_at(&self, level: Level) -> Vec<Sets> {
        let (all, forbidden) = (0..self.sizes.len(), self.forbidden());
        let is_solution = |&it: &u32| forbidden.iter().all(|tuple| tuple & !it != 0);
        let solutions = self.tuples(all.clone()).map(bits).filter(is_solution).collect();
        let variables: Sets = all.map(|it| bits(self.literals(it))).collect();
        let with_invalid_sets = |most: usize| {
            let is_invalid = |&it: &u32| {
                it.count_ones() as usize <= most
                    && variables.iter().any(|own| (own & it).count_ones() > 1)
            };
            let invalid = (0..1 << self.sizes.iter().sum::<usize>()).filter(is_invalid);
            vec![invalid.chain(forbidden.clone()).collect()]
        };
        let arity = self.constraints.iter().map(|it| it.parts.len()).max().unwrap();
        match level {
            Level::Compositional => vec![forbidden.clone(), variables.clone()],
            Level::Microstructure => with_invalid_sets(2),
            Level::Extended => with_invalid_sets(arity.max(2)),
            Level::Preserving => vec![solutions, forbidden.clone()],
            Level::Points => vec![solutions, variables.clone()],
            _ => vec![solutions],
        }
    }

    fn order_by_brute_force(&self, level: Level) -> usize {
        let (count, kept) = (self.sizes.iter().sum(), self.kept_at(level));
        let keeps = |images: &Vec<usize>| {
            let image =
                |set: u32| bits((0..count).filter(|at| set >> at & 1 == 1).map(|at| images[at]));
            kept.iter().all(|sets| sets.iter().all(|&set| sets.contains(&image(set))))
        };
        (0..count).permutations(count).filter(keeps).count()
    }

    fn order_found(&self, level: Level) -> usize {
        let request =
            Request { text: Some(self.text().into()), level, ..Request::new("model.csp") };
        let report = analyse(&request).unwrap().report();
        assert!(report.finished, "{level:?}: {}", self.text());
        report.order.parse().unwrap()
    }
}

fn bits(literals: impl IntoIterator<Item = usize>) -> u32 {
    literals.into_iter().map(|it| 1 << it).sum()
}

fn sum_of(variables: &[usize], bound: i32) -> Linear {
    Linear { parts: variables.iter().map(|&it| (1, it)).collect(), relation: "=", bound }
}

#[test]
fn the_examples_of_the_paper() {
    let pair = |bound| Problem { sizes: vec![2; 2], constraints: vec![sum_of(&[0, 1], bound)] };
    let four = Problem {
        sizes: vec![2; 4],
        constraints: vec![sum_of(&[0, 2, 3], 4), sum_of(&[1, 2, 3], 4)],
    };
    assert_eq!(
        [&pair(1), &pair(0), &four].map(|it| it.order_found(Level::Preserving)),
        [4, 2, 192]
    );
    assert_eq!(four.order_found(Level::Compositional), 64);
}

#[test]
fn every_level_has_the_order_of_its_definition() {
    use Level::*;
    let mut random = fastrand::Rng::with_seed(5);
    for _ in 0..std::env::var("SYMTUI_SEEDS").map_or(60, |it| it.parse().unwrap()) {
        let sizes = random
            .choice([vec![2, 2], vec![2, 3], vec![3, 3], vec![2, 2, 2], vec![2, 2, 2]])
            .unwrap();
        let constraints = (0..random.usize(1..=3)).map(|_| {
            let arity = random.usize(1..=sizes.len());
            let scope = random.choose_multiple(0..sizes.len(), arity);
            let parts = scope
                .into_iter()
                .map(|it| (random.choice([1, 1, 1, 2, -1, 0]).unwrap(), it))
                .collect();
            Linear {
                parts,
                relation: random.choice(["=", "!=", "<="]).unwrap(),
                bound: random.i32(-1..=4),
            }
        });
        let problem = Problem { constraints: constraints.collect(), sizes };
        for level in [Compositional, Microstructure, Extended, Preserving, Points, Solutions] {
            let (found, defined) =
                (problem.order_found(level), problem.order_by_brute_force(level));
            assert_eq!(found, defined, "{level:?}: {}", problem.text());
        }
    }
}
