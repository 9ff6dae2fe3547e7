//! Reads parameters in place, and finds the few values that can pass a filter.
//!
//! Loops over data spend their time on `a[i, j]` and `where a[k] = i`. Nothing here changes a
//! result: where a shortcut does not apply it answers `None`, and the usual evaluation takes over.

use std::cell::RefCell;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use ustr::Ustr;

use super::{Array, Evaluator, Extent, Value};
use crate::base::IntSet;
use crate::language::syntax::ast::{BinaryOp, Expr, ExprKind, Index};

/// A shorter loop is not worth a look-up.
const FEW_MEMBERS: u64 = 16;

/// The filter `array[.., name, ..] = key`, where nothing else depends on the generator's name.
pub(super) struct Lookup<'m> {
    access: &'m Index,
    axis: usize,
    key: &'m Expr,
    last: RefCell<Option<Line>>,
}

/// The cells of an array along one axis, with the indices at which each value stands.
struct Line {
    array: Arc<Array>,
    first_cell: usize,
    indices: FxHashMap<i64, Vec<i64>>,
}

fn mentions(expr: &Expr, name: Ustr) -> bool {
    let mut found = false;
    expr.for_each_name(&mut |own, _| found |= own == name);
    found
}

impl<'m> Lookup<'m> {
    pub fn of(filter: &'m Expr, name: Ustr) -> Option<Lookup<'m>> {
        let ExprKind::Binary(run) = &filter.kind else { return None };
        let [(BinaryOp::Equal, right)] = &run.rest[..] else { return None };
        [(&run.first, right), (right, &run.first)].into_iter().find_map(|(cell, key)| {
            let ExprKind::Index(access) = &cell.kind else { return None };
            let is_name = |it: &Expr| matches!(it.kind, ExprKind::Identifier(own) if own == name);
            let axis = access.indices.iter().position(is_name)?;
            let parts = access.indices.iter().chain([&access.array, key]);
            (parts.filter(|it| mentions(it, name)).count() == 1).then(|| Lookup {
                access,
                axis,
                key,
                last: RefCell::default(),
            })
        })
    }
}

impl Line {
    /// `None` unless all the cells are integers.
    fn new(array: &Arc<Array>, axis: usize, first_cell: usize) -> Option<Line> {
        let (extent, stride) = (array.extents[axis], Extent::cells(&array.extents[axis + 1..]));
        let mut indices = FxHashMap::<i64, Vec<i64>>::default();
        for offset in 0..extent.len {
            let Value::Int(value, _) = array.cells[first_cell + offset * stride] else {
                return None;
            };
            indices.entry(value).or_default().push(extent.low + offset as i64);
        }
        Some(Line { array: array.clone(), first_cell, indices })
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

    /// Those of `members` for which the filter of `lookup` holds.
    pub(super) fn looked_up(&self, lookup: &Lookup<'_>, members: &IntSet) -> Option<IntSet> {
        let Lookup { access, axis, key, last } = lookup;
        let Value::Array(array) = self.named(&access.array)? else { return None };
        let first_cell = self.position(array, access, Some(*axis))?;
        // Reading the line must not cost more than the loop would.
        let fewest = FEW_MEMBERS.max(array.extents.get(*axis)?.len as u64 / 2);
        (members.len() >= fewest && !self.overloads_operators).then_some(())?;
        let (key, mut last) = (self.plain_int(key)?, last.borrow_mut());
        let is_same = |it: &Line| Arc::ptr_eq(&it.array, array) && it.first_cell == first_cell;
        if !last.as_ref().is_some_and(is_same) {
            *last = Line::new(array, *axis, first_cell);
        }
        let indices = last.as_ref()?.indices.get(&key).into_iter().flatten();
        Some(indices.copied().filter(|&it| members.contains(it)).collect())
    }
}
