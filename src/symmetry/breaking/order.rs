//! Chooses the one order of variables and values that all constraints of a plan follow.
//!
//! Two constraints that follow different orders can lose a whole class between them. The order
//! follows the search annotation, so that the first solutions that the solver tries are kept. With
//! `int_search(x, input_order, indomain_max)`, `x` comes first and greater values come first, so
//! interchangeable entries get `decreasing(x)`.

use itertools::Itertools;

use super::Context;
use super::defined::defined_arrays;
use crate::language::ground::{GroundModel, SearchStep};
use crate::language::term::{Kind, VarId};
use crate::symmetry::describe::{Array, Description};

/// The place of one array in an [`Order`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct ArrayOrder {
    pub array: usize,
    /// Its axes, the one that changes most slowly first.
    pub priority: Vec<usize>,
    /// Whether greater values come first. Absent counts as the least value. Sets never descend:
    /// they compare by membership, least member first, and a set that has it comes first.
    pub descending: bool,
}

/// Solutions compare lexicographically, array by array.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Order {
    /// Every array whose type is known.
    pub array_orders: Vec<ArrayOrder>,
    /// How many arrays decide: on this data, their values determine those of the later ones.
    pub deciding: usize,
}

impl ArrayOrder {
    pub fn plain(array: usize, of: &Array) -> ArrayOrder {
        ArrayOrder { array, priority: (0..of.axes.len()).collect(), descending: false }
    }

    pub fn is_row_major(&self) -> bool {
        self.priority.is_sorted()
    }

    pub fn variables(&self, model: &GroundModel) -> Vec<VarId> {
        let declaration = &model.declarations[self.array];
        let mut variables: Vec<VarId> = declaration.variables().collect();
        if !self.is_row_major() {
            variables.sort_by_cached_key(|&variable| {
                let offsets = declaration.offsets(variable);
                self.priority.iter().map(|&axis| offsets[axis]).collect::<Vec<usize>>()
            });
        }
        variables
    }
}

impl Order {
    /// The arrays as they are declared, floats last, each ascending in row-major order.
    pub fn declared(arrays: &[Array]) -> Order {
        let known = arrays.iter().enumerate().filter(|(_, array)| array.kind.is_some());
        let known = known.sorted_by_key(|(_, array)| array.kind == Some(Kind::Float));
        let array_orders: Vec<ArrayOrder> =
            known.map(|(at, array)| ArrayOrder::plain(at, array)).collect();
        Order { deciding: array_orders.len(), array_orders }
    }

    /// The order for a model that breaks no symmetry yet.
    pub fn usual(context: Context<'_>) -> Order {
        match context.ground {
            Some((model, _)) => Order::of_search(model, context.description),
            None => Order::declared(&context.description.arrays),
        }
    }

    /// Follows the search annotation, and puts arrays that constraints define last.
    pub fn of_search(model: &GroundModel, description: &Description) -> Order {
        let arrays = &description.arrays;
        let searched = model.search.iter().flat_map(|step| array_orders_of(model, arrays, step));
        let searched: Vec<ArrayOrder> =
            searched.unique_by(|array_order| array_order.array).collect();
        let held = searched.len();
        let all = searched
            .into_iter()
            .chain(Order::declared(arrays).array_orders)
            .unique_by(|array_order| array_order.array);
        Order::with_defined_last(model, description, all.collect(), held)
    }

    /// The first `held` arrays keep their places.
    pub fn with_defined_last(
        model: &GroundModel,
        description: &Description,
        array_orders: Vec<ArrayOrder>,
        held: usize,
    ) -> Order {
        let affected = description.factors.iter().flat_map(|factor| &factor.variables);
        let affected: rustc_hash::FxHashSet<usize> =
            affected.map(|&v| model.declaration_index(v)).dedup().collect();
        let suspects = array_orders[held..]
            .iter()
            .rev()
            .map(|array_order| array_order.array)
            .filter(|array| affected.contains(array));
        let defined = if affected.len() > 1 { defined_arrays(model, suspects) } else { Vec::new() };
        let (mut array_orders, last): (Vec<ArrayOrder>, Vec<ArrayOrder>) =
            array_orders.into_iter().partition(|array_order| !defined.contains(&array_order.array));
        let deciding = array_orders.len();
        array_orders.extend(last);
        Order { array_orders, deciding }
    }

    pub fn deciding_array_orders(&self) -> &[ArrayOrder] {
        &self.array_orders[..self.deciding]
    }
}

/// The arrays that a step of the search runs through, as it runs through them.
fn array_orders_of(model: &GroundModel, arrays: &[Array], step: &SearchStep) -> Vec<ArrayOrder> {
    let declared =
        step.variables.iter().filter(|variable| variable.index() < model.declared_count());
    let mut by_array: indexmap::IndexMap<usize, Vec<VarId>> = indexmap::IndexMap::new();
    declared.for_each(|&variable| {
        by_array.entry(model.declaration_index(variable)).or_default().push(variable)
    });
    let array_order = |(array, variables): (usize, Vec<VarId>)| {
        let declaration = &model.declarations[array];
        let mut array_order = ArrayOrder::plain(array, &arrays[array]);
        array_order.descending = step.descending && arrays[array].kind != Some(Kind::Set);
        if array_order.priority.len() > 1 && variables.len() == declaration.len() {
            let first = declaration.offsets(variables[0]);
            let first_change = |axis: usize| {
                variables.iter().position(|&v| declaration.offsets(v)[axis] != first[axis])
            };
            array_order.priority.sort_by_cached_key(|&axis| {
                std::cmp::Reverse(first_change(axis).unwrap_or(usize::MAX))
            });
        }
        array_order
    };
    by_array.into_iter().map(array_order).collect()
}

/// An order, variable by variable.
#[derive(Clone, Debug)]
pub(crate) struct Ranking {
    /// For each declared variable, its place.
    ranks: Vec<u32>,
    descending: Vec<bool>,
    deciding: u32,
}

impl Ranking {
    pub fn new(model: &GroundModel, order: &Order) -> Ranking {
        let count = model.declared_count();
        let mut ranking =
            Ranking { ranks: vec![u32::MAX; count], descending: vec![false; count], deciding: 0 };
        let mut ranks = 0..;
        for (at, array_order) in order.array_orders.iter().enumerate() {
            for (variable, rank) in array_order.variables(model).into_iter().zip(&mut ranks) {
                (ranking.ranks[variable.index()], ranking.descending[variable.index()]) =
                    (rank, array_order.descending);
                ranking.deciding += u32::from(at < order.deciding);
            }
        }
        ranking
    }

    pub fn rank(&self, variable: VarId) -> u32 {
        self.ranks[variable.index()]
    }

    pub fn descends(&self, variable: VarId) -> bool {
        self.descending[variable.index()]
    }

    pub fn decides(&self, variable: VarId) -> bool {
        self.rank(variable) < self.deciding
    }

    pub fn sorted(&self, variables: impl IntoIterator<Item = VarId>) -> Vec<VarId> {
        variables.into_iter().sorted_unstable_by_key(|&variable| self.rank(variable)).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analysis::testing::analysis_of;

    /// Each array's number, its axes from the slowest, and whether it descends; and how many decide.
    fn order_of(model: &str) -> (Vec<(usize, Vec<usize>, bool)>, usize) {
        let analysis = analysis_of(model, "");
        let order =
            Order::of_search(&analysis.instance.as_ref().unwrap().model, &analysis.description);
        let arrays =
            order.array_orders.into_iter().map(|it| (it.array, it.priority, it.descending));
        (arrays.collect(), order.deciding)
    }

    #[test]
    fn the_searched_array_comes_first_in_the_direction_of_the_search() {
        let model = "var 1..2: y; array[1..2, 1..2] of var 0..1: m; constraint sum(m) = y;
        solve :: int_search([m[r, c] | c, r in 1..2], input_order, indomain_max) satisfy;";
        assert_eq!(order_of(model).0, [(1, vec![1, 0], true), (0, vec![], false)]);
    }

    #[test]
    fn an_array_that_equations_define_comes_last() {
        let model = "array[1..2] of var 0..3: load; array[1..2, 1..3] of var 0..1: on;
        constraint forall(m in 1..2)(load[m] = sum(j in 1..3)(on[m, j]));";
        assert_eq!(order_of(model), (vec![(1, vec![0, 1], false), (0, vec![0], false)], 1));
    }
}
