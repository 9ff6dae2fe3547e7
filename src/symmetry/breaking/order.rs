//! Chooses the one order of variables and values that all constraints of a plan follow.
//!
//! Two constraints that follow different orders can lose a whole class between them. The order
//! follows the search annotation, so that the first solutions that the solver tries are kept. With
//! `int_search(x, input_order, indomain_max)`, `x` comes first and greater values come first, so
//! interchangeable entries get `decreasing(x)`. A search on a permuted view of `x` puts its entries in
//! the order of that view.

use std::sync::Arc;

use itertools::Itertools;

use super::defined::defined_arrays;
use super::{Context, Edition};
use crate::language::ground::{Branching, Declaration, GroundModel, SearchStep};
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
    /// For each axis, the order of its indices.
    pub sequences: Vec<Sequence>,
    /// All its cells in this order, as the model writes them, where that is not plain.
    pub view: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Sequence {
    Ascending,
    Descending,
    /// It holds for this data alone.
    Listed(Arc<[i64]>),
}

/// With no more assignments than 2 to this power, no constraint can slow a solver noticeably.
const TINY_BITS: f64 = 20.0;

/// About how many bits it takes to write an assignment down.
pub(super) fn bits(model: &GroundModel) -> f64 {
    let of =
        |variable: VarId| match (model.terms.kind_of(variable), model.terms.domain(variable).len())
        {
            (Kind::Set, members) => members as f64,
            (Kind::Float, _) => f64::from(f64::MANTISSA_DIGITS),
            (_, values) => (values.max(1) as f64).log2(),
        };
    model.terms.variables().take(model.declared_count()).map(of).sum()
}

pub(super) fn is_tiny(model: &GroundModel) -> bool {
    bits(model) <= TINY_BITS
}

/// Solutions compare lexicographically, array by array.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Order {
    /// Every array whose type is known.
    pub array_orders: Vec<ArrayOrder>,
    /// How many arrays decide: on this data, their values determine those of the later ones.
    pub deciding: usize,
    /// Whether each class of variables that have interchangeable values is drawn together at its
    /// first variable. The values are then ordered by their counts, which is complete, but
    /// propagates far less than precedence does.
    pub counts_values: bool,
}

impl ArrayOrder {
    pub fn plain(array: usize, of: &Array) -> ArrayOrder {
        let (priority, sequences) =
            (0..of.axes.len()).map(|axis| (axis, Sequence::Ascending)).unzip();
        ArrayOrder { array, priority, descending: false, sequences, view: None }
    }

    pub fn is_row_major(&self) -> bool {
        self.priority.is_sorted() && self.is_ascending()
    }

    /// Whether the indices of every axis ascend.
    pub fn is_ascending(&self) -> bool {
        self.sequences.iter().all(|sequence| *sequence == Sequence::Ascending)
    }

    pub fn is_listed(&self) -> bool {
        self.sequences.iter().any(|sequence| matches!(sequence, Sequence::Listed(_)))
    }

    pub fn variables(&self, model: &GroundModel) -> Vec<VarId> {
        let declaration = &model.declarations[self.array];
        if self.is_row_major() {
            return declaration.variables().collect();
        }
        let offsets = |&axis: &usize| -> Vec<usize> {
            let own = &declaration.axes[axis];
            match &self.sequences[axis] {
                Sequence::Ascending => (0..own.len).collect(),
                Sequence::Descending => (0..own.len).rev().collect(),
                Sequence::Listed(indices) => {
                    indices.iter().map(|it| it.abs_diff(own.low) as usize).collect()
                }
            }
        };
        let cell = |by_priority: Vec<usize>| {
            let by_axis = self.priority.iter().zip(by_priority).sorted_unstable();
            declaration.at(&by_axis.map(|pair| pair.1).collect_vec())
        };
        self.priority.iter().map(offsets).multi_cartesian_product().map(cell).collect()
    }

    /// Takes the axes in the order in which `variables`, which are all the cells, change along them.
    fn follow_axes(&mut self, declaration: &Declaration, variables: &[VarId]) {
        let first = declaration.offsets(variables[0]);
        let first_change = |axis: usize| {
            variables.iter().position(|&v| declaration.offsets(v)[axis] != first[axis])
        };
        self.priority.sort_by_cached_key(|&axis| {
            std::cmp::Reverse(first_change(axis).unwrap_or(usize::MAX))
        });
    }

    /// Takes each axis as `variables` first visit it, if that gives their very order.
    fn follow_indices(&mut self, model: &GroundModel, variables: &[VarId], view: Option<&String>) {
        let declaration = &model.declarations[self.array];
        if variables.is_sorted() || 2 * variables.len() < declaration.len() {
            return;
        }
        let sequence = |axis: usize| {
            let own = &declaration.axes[axis];
            let visited =
                variables.iter().map(|&it| declaration.offsets(it)[axis]).unique().collect_vec();
            match visited {
                _ if visited.is_sorted() => Sequence::Ascending,
                _ if visited.iter().rev().is_sorted() => Sequence::Descending,
                _ => Sequence::Listed(
                    visited
                        .into_iter()
                        .chain(0..own.len)
                        .unique()
                        .map(|it| own.index(it))
                        .collect(),
                ),
            }
        };
        let mut followed = ArrayOrder {
            sequences: (0..self.priority.len()).map(sequence).collect(),
            ..self.clone()
        };
        let is_searched: rustc_hash::FxHashSet<&VarId> = variables.iter().collect();
        if followed.variables(model).iter().filter(|it| is_searched.contains(it)).eq(variables) {
            let is_whole = variables.len() == declaration.len() && followed.is_listed();
            followed.view = if is_whole { view.cloned() } else { None };
            *self = followed;
        }
    }
}

impl Order {
    /// The arrays as they are declared, floats last, each ascending in row-major order.
    pub fn declared(arrays: &[Array]) -> Order {
        let known = arrays.iter().enumerate().filter(|(_, array)| array.kind.is_some());
        let known = known.sorted_by_key(|(_, array)| array.kind == Some(Kind::Float));
        let array_orders: Vec<ArrayOrder> =
            known.map(|(at, array)| ArrayOrder::plain(at, array)).collect();
        Order { deciding: array_orders.len(), array_orders, counts_values: false }
    }

    /// The order for a model that breaks no symmetry yet.
    pub fn usual(context: Context<'_>) -> Order {
        match context.ground {
            Some((model, _)) => Order {
                counts_values: is_tiny(model),
                ..Order::of_search(model, context.description, Edition::Current)
            },
            None => Order::declared(&context.description.arrays),
        }
    }

    /// Follows the search annotation, and puts arrays that constraints define last.
    pub fn of_search(model: &GroundModel, description: &Description, edition: Edition) -> Order {
        let arrays = &description.arrays;
        let mut searched = searched_arrays(model, arrays, edition);
        description.families.iter().for_each(|it| in_one_sequence(&mut searched, &it.role.axes));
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
        // A map says nothing of what it recomputes, so that must never decide.
        let recomputed = description.recomputed_arrays();
        let defined = if recomputed.is_empty() { &defined } else { recomputed };
        let (mut array_orders, last): (Vec<ArrayOrder>, Vec<ArrayOrder>) =
            array_orders.into_iter().partition(|array_order| !defined.contains(&array_order.array));
        let deciding = array_orders.len();
        array_orders.extend(last);
        Order { array_orders, deciding, counts_values: false }
    }

    pub fn deciding_array_orders(&self) -> &[ArrayOrder] {
        &self.array_orders[..self.deciding]
    }
}

/// The arrays that the search runs through, as it runs through them.
fn searched_arrays(model: &GroundModel, arrays: &[Array], edition: Edition) -> Vec<ArrayOrder> {
    let is_first = edition == Edition::First;
    let mut by_array: indexmap::IndexMap<usize, (&SearchStep, Vec<VarId>)> =
        indexmap::IndexMap::new();
    for step in
        model.search.iter().filter(|step| !is_first || step.branching == Branching::Variables)
    {
        for &variable in &step.variables {
            let (first, variables) =
                by_array.entry(model.declaration_index(variable)).or_insert((step, Vec::new()));
            if !is_first || std::ptr::eq(*first, step) {
                variables.push(variable);
            }
        }
    }
    let array_order = |(array, (step, visits)): (usize, (&SearchStep, Vec<VarId>))| {
        let declaration = &model.declarations[array];
        let variables = if is_first { visits } else { visits.into_iter().unique().collect() };
        let mut array_order = ArrayOrder::plain(array, &arrays[array]);
        array_order.descending = step.descending && arrays[array].kind != Some(Kind::Set);
        if array_order.priority.len() > 1 && variables.len() == declaration.len() {
            array_order.follow_axes(declaration, &variables);
        }
        if !is_first {
            let view = if step.variables == variables { step.view.as_ref() } else { None };
            array_order.follow_indices(model, &variables, view);
        }
        array_order
    };
    by_array.into_iter().map(array_order).collect()
}

/// Slices that move together can be compared in one go only if their arrays visit them alike. Where
/// the search does not, the order of the indices is the better one.
fn in_one_sequence(array_orders: &mut [ArrayOrder], axes: &[(usize, usize)]) {
    let place = |&(array, axis): &(usize, usize)| {
        Some((array_orders.iter().position(|it| it.array == array)?, axis))
    };
    let places = axes.iter().filter_map(place).collect_vec();
    if !places.iter().map(|&(at, axis)| &array_orders[at].sequences[axis]).all_equal() {
        for (at, axis) in places {
            (array_orders[at].sequences[axis], array_orders[at].view) = (Sequence::Ascending, None);
        }
    }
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
        let order = Order::of_search(
            &analysis.instance.as_ref().unwrap().model,
            &analysis.description,
            Edition::Current,
        );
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
