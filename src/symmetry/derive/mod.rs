//! Finds the symmetries that hold for all data, from the model before it is grounded. From
//! `forall(i, j in 1..n where i < j)(x[i] != x[j])` it derives that the indices of `x` can be
//! swapped, and so can its values, whatever `n` is.
//!
//! A *sort* is a set in one role, such as the indices of `x`. [`lower`] puts calls and definitions
//! in place, [`infer`] unites the places where the same members occur into sorts, and [`conclude`]
//! says on what conditions two members of each sort may be swapped, or all be rotated or reversed.
//!
//! This follows Van Hentenryck, Flener, Pearson and Ågren, *Compositional Derivation of Symmetries
//! for Constraint Satisfaction*: §3 for interchangeability, and §4 and §5 for its composition.

mod aggregate;
mod closing;
mod conclude;
mod conditions;
mod form;
mod idle;
mod infer;
mod instantiate;
mod loops;
mod lower;
mod movement;
mod pairs;
mod print;
mod result;
mod sets;
mod slices;
mod sole;
mod substitute;
#[cfg(test)]
pub(crate) mod tests;
mod tree;
mod tuples;
mod turns;
mod twins;
mod windows;
mod wording;

pub(crate) use instantiate::{all_hold, instantiate};
pub(crate) use movement::Movement;
pub(crate) use result::*;

use itertools::Itertools;

use self::conclude::Declared;
use self::infer::Memory;
use self::lower::Lowering;
use self::tree::{GlobalId, NodeId, Role, Tree};
use crate::base::Span;
use crate::language::model::{ItemId, Model};
use crate::language::syntax::ast::{BinaryOp, Item, ItemKind};
use crate::language::syntax::is_operator;

/// The steps that any model may take, and the further steps for each byte of it.
const BASE_STEPS: usize = 200_000;
const STEPS_PER_BYTE: usize = 20;

/// What can be swapped on all data. It looks at no value that the data gives. Call it on a large
/// stack.
pub(crate) fn derive(model: &Model) -> Derivation {
    let items = || model.items().filter(|(_, item)| !model.file(item.span.file).only_assigns());
    let bytes: usize = items().map(|(_, item)| item.span.range().len()).sum();
    let mut steps = BASE_STEPS + STEPS_PER_BYTE * bytes;
    let (mut lowering, mut memory) = (Lowering::new(model), Memory::default());
    let mut demands = Vec::new();
    for (id, item) in items() {
        let value =
            within_share(&mut lowering, &mut steps, item, |it| demanded(it, model, id, item));
        if is_unreadable(model, id, item) {
            lowering.held.hold_item(item);
        }
        lowering.held.hold_side_effects(id, item);
        demands.extend(value.map(|value| (item, value)));
    }
    // The constraints are one conjunction, in which one item may close the ring of another.
    let (tree, mut conjuncts) = (&mut lowering.tree, Vec::new());
    for (item, value) in demands {
        let is_constraint = matches!(item.kind, ItemKind::Constraint(_));
        let parts = if is_constraint { tree.operands(value, BinaryOp::And) } else { vec![value] };
        conjuncts.extend(parts.into_iter().map(|part| (item, is_constraint, part)));
    }
    let stated = conjuncts.iter().filter(|it| it.1).map(|it| it.2).collect_vec();
    let different = stated.iter().filter_map(|&it| tree.all_different(it)).collect_vec();
    tree.steps = BASE_STEPS;
    let mut closed = tree.with_rings_closed(BinaryOp::And, &stated).into_iter();
    if tree.steps == 0 {
        closed = stated.into_iter().map(Some).collect_vec().into_iter();
    }
    let is_kept = |(item, is_constraint, part)| match is_constraint {
        true => Some((item, true, closed.next().flatten()?)),
        false => Some((item, false, part)),
    };
    let mut parts = conjuncts.into_iter().filter_map(is_kept).collect_vec();
    let joined_items = aggregate(tree, &mut parts);
    for (item, _, part) in parts {
        within_share(&mut lowering, &mut steps, item, |it| {
            memory.keep(&mut it.tree, part, item.span)
        });
    }
    lowering.tree.steps = usize::MAX;
    let decisions = decisions(&lowering, model, &different);
    let mut derivation = conclude::conclude(model, &mut lowering.tree, &memory.notes, decisions);
    for sort in &mut derivation.sorts {
        sort.sole_obstacle.take_if(|it| joined_items.contains(&it.item));
    }
    derivation
}

/// Joins those of `parts` that are constraints and differ in one value. Gives the items that now
/// stand for others too.
fn aggregate(tree: &mut Tree, parts: &mut Vec<(&Item, bool, NodeId)>) -> Vec<Span> {
    tree.steps = BASE_STEPS;
    let split = parts.iter().flat_map(|&(item, is_constraint, part)| {
        let counts = is_constraint.then(|| tree.as_counts(part)).flatten();
        counts
            .unwrap_or_else(|| vec![part])
            .into_iter()
            .map(move |it| Some((item, is_constraint, it)))
    });
    let mut all = split.collect_vec();
    let (positions, stated): (Vec<usize>, Vec<NodeId>) =
        all.iter().flatten().enumerate().filter(|it| it.1.1).map(|it| (it.0, it.1.2)).unzip();
    let (aggregates, mut joined_items) = (tree.aggregates(&stated), Vec::new());
    if tree.steps == 0 || aggregates.is_empty() {
        return Vec::new();
    }
    for (members, looped) in aggregates {
        let items =
            members.iter().filter_map(|&at| all[positions[at]].take()).map(|it| it.0).collect_vec();
        joined_items
            .extend(items.iter().any(|it| it.span != items[0].span).then_some(items[0].span));
        all[positions[members[0]]] = Some((items[0], true, looped));
    }
    *parts = all.into_iter().flatten().collect();
    joined_items
}

/// Gives `work` half of the steps that are left, so that no item starves those after it.
fn within_share<'a, T>(
    lowering: &mut Lowering<'a>,
    steps: &mut usize,
    item: &'a Item,
    work: impl FnOnce(&mut Lowering<'a>) -> T,
) -> T {
    lowering.tree.steps = steps.div_ceil(2);
    *steps /= 2;
    let result = work(lowering);
    if lowering.tree.steps == 0 {
        lowering.held.hold_item(item);
    }
    *steps += lowering.tree.steps;
    result
}

fn is_unreadable(model: &Model, id: ItemId, item: &Item) -> bool {
    // A function matters where it is called.
    matches!(item.kind, ItemKind::Error(_))
        || (model.is_broken(id) && !matches!(item.kind, ItemKind::Function(_)))
}

/// The value that an item needs every symmetry to keep.
fn demanded<'a>(
    lowering: &mut Lowering<'a>,
    model: &Model,
    id: ItemId,
    item: &'a Item,
) -> Option<NodeId> {
    match &item.kind {
        ItemKind::Declaration(declaration) => lowering.variable(declaration),
        _ if model.is_broken(id) => None,
        ItemKind::Constraint(constraint) => Some(lowering.expr(&constraint.value)),
        ItemKind::Solve(solve) => solve.objective().map(|value| lowering.expr(value)),
        _ => None,
    }
}

/// In order of declaration.
fn decisions(lowering: &Lowering, model: &Model, different: &[GlobalId]) -> Vec<Declared> {
    let everywhere = model.items().find(|&(id, item)| changes_everything(model, id, item));
    let globals = lowering.tree.globals.iter().enumerate();
    let mut decisions: Vec<(ItemId, Declared)> = globals
        .filter(|(_, global)| global.role == Role::Decision)
        .filter_map(|(id, global)| {
            let item = model.symbol(global.name)?.item;
            let held = lowering.held.holder(global.name).or(everywhere.map(|it| it.1.span));
            let is_all_different = different.contains(&id);
            Some((
                item,
                Declared { global: id, item: model.item(item).span, held, is_all_different },
            ))
        })
        .collect();
    decisions.sort_by_key(|decision| decision.0);
    decisions.into_iter().map(|decision| decision.1).collect()
}

/// A file that is missing may constrain anything, and a new overload may give any operator another
/// meaning.
fn changes_everything(model: &Model, id: ItemId, item: &Item) -> bool {
    match &item.kind {
        ItemKind::Include { .. } => model.is_broken(id),
        ItemKind::Function(function) => is_operator(&function.name.text),
        _ => false,
    }
}
