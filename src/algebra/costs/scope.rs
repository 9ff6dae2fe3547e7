//! The variables of a table, with the classes of interchangeable variables and of values.

use itertools::Itertools;
use num_bigint::BigUint;

use crate::algebra::group::{Piecewise, Point};
use crate::base::Stop;

/// Its values are `0..size`. Only variables of one domain share classes, of either kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Variable {
    pub domain: u32,
    pub size: usize,
    pub id: usize,
}

/// The variables of one domain.
#[derive(Clone, Debug)]
struct Part {
    variables: Vec<Vec<Variable>>,
    /// A label for each value.
    values: Vec<usize>,
    classes: Piecewise,
}

#[derive(Clone, Debug)]
pub(crate) struct Scope {
    parts: Vec<Part>,
    /// Part by part and class by class, which is the order of a row's values.
    pub variables: Vec<Variable>,
}

/// Labels from 0, which are equal where `are_alike`, an equivalence relation, says so.
fn labels<T>(things: &[T], are_alike: impl Fn(&T, &T) -> bool) -> Vec<usize> {
    let mut leaders: Vec<&T> = Vec::new();
    let label = |it| {
        leaders.iter().position(|leader| are_alike(leader, it)).unwrap_or_else(|| {
            leaders.push(it);
            leaders.len() - 1
        })
    };
    things.iter().map(label).collect()
}

impl Scope {
    /// The two tests say whether two variables can be swapped, and two values of a domain.
    pub fn new(
        variables: impl IntoIterator<Item = Variable>,
        swaps_variables: impl Fn(Variable, Variable) -> bool,
        swaps_values: impl Fn(u32, usize, usize) -> bool,
    ) -> Scope {
        let all = variables.into_iter().sorted_unstable().dedup().collect_vec();
        let part = |own: &[Variable]| {
            let labelled =
                labels(own, |&a, &b| swaps_variables(a, b)).into_iter().zip(own.iter().copied());
            let variables = labelled.into_group_map().into_values().sorted_unstable().collect_vec();
            let values = (0..own[0].size).collect_vec();
            let values = labels(&values, |&a, &b| swaps_values(own[0].domain, a, b));
            let classes = Piecewise::new(&variables.iter().map(Vec::len).collect_vec(), &values);
            Part { variables, values, classes }
        };
        let parts = all.chunk_by(|a, b| a.domain == b.domain).map(part).collect_vec();
        Scope { variables: parts.iter().flat_map(|it| it.variables.concat()).collect(), parts }
    }

    pub fn without_symmetry(variables: impl IntoIterator<Item = Variable>) -> Scope {
        Scope::new(variables, |_, _| false, |_, _, _| false)
    }

    /// The common refinement: what all of `scopes` can swap. One that has neither variable can.
    pub fn joined(scopes: &[&Scope]) -> Scope {
        let variables = scopes.iter().flat_map(|it| it.variables.iter().copied());
        let swaps_values = |domain: u32, a: usize, b: usize| {
            let mut parts = scopes.iter().filter_map(|it| it.part(domain));
            parts.all(|it| it.values[a] == it.values[b])
        };
        Scope::new(
            variables,
            |a, b| scopes.iter().all(|it| it.class_of(a) == it.class_of(b)),
            swaps_values,
        )
    }

    pub fn without(&self, gone: Variable) -> Scope {
        let variables = self.variables.iter().copied().filter(|&it| it != gone);
        let swaps_values = |domain, a: usize, b: usize| {
            self.part(domain).is_some_and(|it| it.values[a] == it.values[b])
        };
        Scope::new(variables, |a, b| self.class_of(a) == self.class_of(b), swaps_values)
    }

    fn part(&self, domain: u32) -> Option<&Part> {
        self.parts.iter().find(|it| it.variables[0][0].domain == domain)
    }

    fn class_of(&self, variable: Variable) -> Option<usize> {
        self.part(variable.domain)?.variables.iter().position(|it| it.contains(&variable))
    }

    pub fn has_symmetry(&self) -> bool {
        self.parts
            .iter()
            .any(|it| it.variables.iter().any(|it| it.len() > 1) || !it.values.iter().all_unique())
    }

    pub fn assignment_count(&self) -> BigUint {
        self.variables.iter().map(|it| BigUint::from(it.size)).product()
    }

    /// `None` if it is not known before `stop`.
    pub fn orbit_count(&self, stop: &Stop) -> Option<BigUint> {
        self.parts.iter().map(|it| it.classes.count(stop).ok()).product()
    }

    pub(super) fn make_least(&self, mut row: &mut [Point]) {
        for part in &self.parts {
            let (own, rest) = row.split_at_mut(part.variables.iter().map(Vec::len).sum());
            part.classes.make_least(own);
            row = rest;
        }
    }

    /// The least row of each orbit, in order.
    pub(super) fn for_each_orbit(&self, visit: &mut dyn FnMut(&[Point])) {
        fn extend(parts: &[Part], row: &mut Vec<Point>, visit: &mut dyn FnMut(&[Point])) {
            let Some((part, rest)) = parts.split_first() else { return visit(row) };
            let (start, mut orbits) = (row.len(), part.classes.orbits());
            while let Some(least) = orbits.advance() {
                row.truncate(start);
                row.extend(least);
                extend(rest, row, visit);
            }
        }
        extend(&self.parts, &mut Vec::new(), visit);
    }
}
