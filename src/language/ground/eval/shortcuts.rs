//! Reads parameters in place, and finds the few values that can pass a filter.
//!
//! Loops over data spend their time on `a[i, j]`, `where a[k] = i` and `where i in a[k]`. Nothing
//! here changes a result: where a shortcut does not apply it answers `None`, and the usual evaluation takes over.

use std::cell::{OnceCell, RefCell};
use std::sync::Arc;

use rustc_hash::FxHashMap;
use ustr::Ustr;

use super::compare::holds;
use super::operators::is_comparison;
use super::{Array, Evaluator, Extent, Value};
use crate::base::IntSet;
use crate::language::syntax::ast::{BinaryOp, Expr, ExprKind, Index};

/// A shorter loop is not worth a look-up.
const FEW_MEMBERS: u64 = 16;
/// Nor is an array with a larger set.
const MOST_KEYS_OF_A_CELL: u64 = 64;

/// The filter `array[.., name, ..] = key`, or `key in` that cell, where nothing else depends on the
/// generator's name.
pub(super) struct Lookup<'m> {
    access: &'m Index,
    axis: usize,
    key: &'m Expr,
    is_membership: bool,
    last: RefCell<Option<Line>>,
}

/// The cells of an array along one axis.
struct Line {
    array: Arc<Array>,
    first_cell: usize,
    /// The indices at which each key stands. `None` if a cell has no keys to list.
    indices: OnceCell<Option<FxHashMap<i64, Vec<i64>>>>,
}

fn mentions(expr: &Expr, name: Ustr) -> bool {
    let mut found = false;
    expr.for_each_name(&mut |own, _| found |= own == name);
    found
}

impl<'m> Lookup<'m> {
    pub fn of(filter: &'m Expr, name: Ustr) -> Option<Lookup<'m>> {
        let ExprKind::Binary(run) = &filter.kind else { return None };
        let [(op @ (BinaryOp::Equal | BinaryOp::In), right)] = &run.rest[..] else { return None };
        let is_membership = *op == BinaryOp::In;
        let sides = [(&run.first, right), (right, &run.first)];
        sides.into_iter().skip(is_membership.into()).find_map(|(cell, key)| {
            let ExprKind::Index(access) = &cell.kind else { return None };
            let is_name = |it: &Expr| matches!(it.kind, ExprKind::Identifier(own) if own == name);
            let axis = access.indices.iter().position(is_name)?;
            let parts = access.indices.iter().chain([&access.array, key]);
            (parts.filter(|it| mentions(it, name)).count() == 1).then(|| Lookup {
                access,
                axis,
                key,
                is_membership,
                last: RefCell::default(),
            })
        })
    }
}

impl Line {
    fn index(&self, axis: usize, is_membership: bool) -> Option<FxHashMap<i64, Vec<i64>>> {
        let Array { extents, cells, .. } = &*self.array;
        let (extent, stride) = (extents[axis], Extent::cells(&extents[axis + 1..]));
        let mut indices = FxHashMap::<i64, Vec<i64>>::default();
        for offset in 0..extent.len {
            let mut note =
                |key: i64| indices.entry(key).or_default().push(extent.low + offset as i64);
            match &cells[self.first_cell + offset * stride] {
                Value::Int(key, _) if !is_membership => note(*key),
                Value::Set(keys, _) if is_membership && keys.len() <= MOST_KEYS_OF_A_CELL => {
                    keys.iter().for_each(note);
                }
                _ => return None,
            }
        }
        Some(indices)
    }
}

impl Evaluator<'_> {
    fn named(&self, expr: &Expr) -> Option<&Value> {
        let ExprKind::Identifier(name) = expr.kind else { return None };
        self.local_value(name).or_else(|| self.known(name))
    }

    /// The cell that parameters pick from a named array.
    pub fn plain_cell(&self, access: &Index) -> Option<&Value> {
        let Value::Array(array) = self.named(&access.array)? else { return None };
        array.cells.get(self.position(array, access, None)?)
    }

    /// On the `open` axis it takes the first index.
    fn position(&self, array: &Array, access: &Index, open: Option<usize>) -> Option<usize> {
        (array.extents.len() == access.indices.len()).then_some(())?;
        let mut axes = array.extents.iter().zip(&access.indices).enumerate();
        axes.try_fold(0, |outer, (axis, (extent, index))| {
            let index = if open == Some(axis) { extent.low } else { self.plain_int(index)? };
            Some(outer * extent.len + extent.offset(index)?)
        })
    }

    /// Of literals, names, cells and sums of those.
    fn plain_int(&self, expr: &Expr) -> Option<i64> {
        let value = match &expr.kind {
            ExprKind::Int(value) => return Some(*value),
            ExprKind::Identifier(_) => self.named(expr)?,
            ExprKind::Index(access) => self.plain_cell(access)?,
            ExprKind::Binary(run) if !self.overloads_operators => {
                let first = self.plain_int(&run.first)?;
                return run.rest.iter().try_fold(first, |left, (op, right)| match op {
                    BinaryOp::Add => left.checked_add(self.plain_int(right)?),
                    BinaryOp::Subtract => left.checked_sub(self.plain_int(right)?),
                    _ => None,
                });
            }
            _ => return None,
        };
        if let Value::Int(value, _) = value { Some(*value) } else { None }
    }

    /// Of a comparison of two such integers.
    #[inline]
    pub fn plain_truth(&self, expr: &Expr) -> Option<bool> {
        let ExprKind::Binary(run) = &expr.kind else { return None };
        let [(op, right)] = &run.rest[..] else { return None };
        (is_comparison(*op) && !self.overloads_operators).then_some(())?;
        Some(holds(*op, self.plain_int(&run.first)?.cmp(&self.plain_int(right)?)))
    }

    /// Those of `members` for which the filter of `lookup` holds.
    pub(super) fn looked_up(&self, lookup: &Lookup<'_>, members: &IntSet) -> Option<IntSet> {
        let Lookup { access, axis, key, is_membership, last } = lookup;
        let Value::Array(array) = self.named(&access.array)? else { return None };
        let first_cell = self.position(array, access, Some(*axis))?;
        // Reading the line must not cost more than the loop would.
        let fewest = FEW_MEMBERS.max(array.extents.get(*axis)?.len as u64 / 2);
        (members.len() >= fewest && !self.overloads_operators).then_some(())?;
        let (key, mut last) = (self.plain_int(key)?, last.borrow_mut());
        let is_same = |it: &Line| Arc::ptr_eq(&it.array, array) && it.first_cell == first_cell;
        // A line pays for its index only if it is read again.
        let Some(line) = last.as_ref().filter(|it| is_same(it)) else {
            *last = Some(Line { array: array.clone(), first_cell, indices: OnceCell::new() });
            return None;
        };
        let indices = line.indices.get_or_init(|| line.index(*axis, *is_membership)).as_ref()?;
        let indices = indices.get(&key).into_iter().flatten();
        Some(indices.copied().filter(|&it| members.contains(it)).collect())
    }
}
