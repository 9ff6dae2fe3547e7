//! Tables of costs with one row for each orbit, after Olive and Nakashima, §5.2.
//!
//! If the three values of `x != y` are interchangeable, its table has the rows `[0, 0]` and `[0, 1]`
//! in place of nine. Any other assignment is looked up by its canonical form.

mod scope;
#[cfg(test)]
mod tests;

use itertools::Itertools;
use rustc_hash::FxHashMap;
pub(crate) use scope::{Scope, Variable};
use smallvec::SmallVec;

use crate::algebra::group::Point;

pub(crate) type Cost = i128;

/// The cost of what a constraint forbids.
pub(crate) const INFINITE: Cost = Cost::MAX;

type Row = SmallVec<[Point; 12]>;

#[derive(Clone, Debug)]
pub(crate) struct CostTable {
    pub scope: Scope,
    rows: Rows,
}

#[derive(Clone, Debug)]
enum Rows {
    /// Without symmetry, a row's position follows from its values.
    Dense(Vec<Cost>),
    ByOrbit(FxHashMap<Row, Cost>),
}

impl CostTable {
    /// `cost` is given the value of each variable by its id, and must be the same within an orbit.
    pub fn new(
        scope: Scope,
        values: &mut [Point],
        mut cost: impl FnMut(&mut [Point]) -> Cost,
    ) -> CostTable {
        let mut rows = if scope.has_symmetry() {
            Rows::ByOrbit(FxHashMap::default())
        } else {
            Rows::Dense(Vec::new())
        };
        scope.for_each_orbit(&mut |row| {
            scope
                .variables
                .iter()
                .zip(row)
                .for_each(|(variable, &value)| values[variable.id] = value);
            match &mut rows {
                Rows::Dense(costs) => costs.push(cost(values)),
                Rows::ByOrbit(costs) => _ = costs.insert(row.into(), cost(values)),
            }
        });
        CostTable { scope, rows }
    }

    pub fn row_count(&self) -> usize {
        match &self.rows {
            Rows::Dense(costs) => costs.len(),
            Rows::ByOrbit(costs) => costs.len(),
        }
    }

    /// `values` has the value of each variable by its id.
    pub fn cost(&self, values: &[Point]) -> Cost {
        let variables = self.scope.variables.iter();
        match &self.rows {
            Rows::Dense(costs) => {
                costs[variables.fold(0, |at, it| at * it.size + values[it.id] as usize)]
            }
            Rows::ByOrbit(costs) => {
                let mut row: Row = variables.map(|it| values[it.id]).collect();
                self.scope.make_least(&mut row);
                costs[&row]
            }
        }
    }

    /// The same costs, under all the swaps of variables and of values that keep them.
    pub fn compressed(&self, values: &mut [Point]) -> CostTable {
        let variables = &self.scope.variables;
        let scratch = std::cell::RefCell::new(&mut *values);
        let keeps = |image: &dyn Fn(&[Point], usize) -> Point| {
            let values = &mut **scratch.borrow_mut();
            let mut cost = |value: &dyn Fn(usize) -> Point| {
                variables.iter().enumerate().for_each(|(at, it)| values[it.id] = value(at));
                self.cost(values)
            };
            let mut rows = variables.iter().map(|it| 0..it.size as Point).multi_cartesian_product();
            rows.all(|row| cost(&|at| row[at]) == cost(&|at| image(&row, at)))
        };
        let swapped = |it: usize, a: usize, b: usize| {
            if it == a {
                b
            } else if it == b {
                a
            } else {
                it
            }
        };
        let position = |variable| variables.iter().position(|&it| it == variable).unwrap_or(0);
        let scope = Scope::new(
            variables.iter().copied(),
            |a, b| keeps(&|row, at| row[swapped(at, position(a), position(b))]),
            |domain, a, b| {
                keeps(&|row, at| match variables[at].domain == domain {
                    true => swapped(row[at] as usize, a, b) as Point,
                    false => row[at],
                })
            },
        );
        CostTable::new(scope, values, |it| self.cost(it))
    }

    /// The sum of `tables`, under the common refinement of their classes.
    pub fn join(tables: &[&CostTable], values: &mut [Point]) -> CostTable {
        let scope = Scope::joined(&tables.iter().map(|it| &it.scope).collect_vec());
        CostTable::new(scope, values, |values| {
            let mut costs =
                tables.iter().map(|it| Some(it.cost(values)).filter(|&it| it != INFINITE));
            costs.try_fold(0, |sum, it| Some(sum + it?)).unwrap_or(INFINITE)
        })
    }

    /// The least cost over the values of `variable`, for each orbit of the others.
    pub fn eliminate(&self, variable: Variable, values: &mut [Point]) -> CostTable {
        CostTable::new(self.scope.without(variable), values, |it| self.choose(variable, it))
    }

    /// Gives `variable` its best value beside those of the others, and returns the cost.
    pub fn choose(&self, variable: Variable, values: &mut [Point]) -> Cost {
        let each = (0..variable.size as Point).map(|value| {
            values[variable.id] = value;
            (self.cost(values), value)
        });
        let cost;
        (cost, values[variable.id]) = each.min().unwrap_or((INFINITE, 0));
        cost
    }
}
