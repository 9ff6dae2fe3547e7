//! Strings, sets, arrays and records, written out or by comprehension.

use itertools::Itertools;
use smallvec::smallvec;

use super::loops::Flow;
use super::value::{Extents, ValueType};
use super::{Base, Evaluator, Extent, Fault, Res, Value};
use crate::base::Span;
use crate::language::syntax::ast::{
    Comprehension, Expr, ExprKind, Field, IndexedArray, Matrix, Name,
};
use crate::language::term::TermId;

/// The number of fields at any depth. Records can share their parts, and so double at each level.
fn weight(value: &Value) -> usize {
    match value {
        Value::Record(fields) => fields.iter().map(|field| weight(&field.1)).sum(),
        Value::Array(array) if array.value_type.base == Base::Other => {
            array.cells.iter().map(weight).sum()
        }
        _ => 1,
    }
}

impl<'m> Evaluator<'m> {
    pub fn string(&mut self, text: &str) -> Res<Value> {
        self.spend(text.len() / 4)?;
        Ok(Value::text(text))
    }

    pub fn interpolation(&mut self, parts: &'m [Expr]) -> Res<Value> {
        let mut texts = vec![Value::text("")];
        for part in parts {
            let value = self.eval(part)?;
            texts.push(match part.kind {
                ExprKind::String(_) => value,
                _ => Value::text(self.show(&value)?),
            });
        }
        self.concatenate(&texts)
    }

    pub fn set_literal(&mut self, members: &'m [Expr]) -> Res<Value> {
        let members = self.eval_all(members)?;
        self.set_of(&members)
    }

    pub fn array_literal(&mut self, cells: &'m [Expr]) -> Res<Value> {
        let cells = self.eval_all(cells)?;
        self.list(cells)
    }

    pub fn record_literal(&mut self, fields: &'m [(Name, Expr)]) -> Res<Value> {
        let fields = fields.iter().map(|(name, value)| Ok((name.text, self.eval(value)?)));
        let record = Value::record(fields.collect::<Res<_>>()?);
        self.reserve(weight(&record)).map(|()| record)
    }

    pub fn tuple_literal(&mut self, parts: &'m [Expr]) -> Res<Value> {
        let tuple = Value::tuple(self.eval_all(parts)?);
        self.reserve(weight(&tuple)).map(|()| tuple)
    }

    pub fn field(&mut self, field: &'m Field) -> Res<Value> {
        let value = self.eval(&field.value)?;
        self.at = field.name.span;
        self.map_cells(&value, |_, record| {
            let fields = match record {
                Value::Record(fields) => fields,
                Value::Absent => return Ok(Value::Absent),
                _ => return Err(Fault::Mismatch),
            };
            let found = fields.iter().find(|(name, _)| *name == field.name.text);
            found.map(|(_, value)| value.clone()).ok_or(Fault::Mismatch)
        })
    }

    pub fn indexed_literal(&mut self, array: &'m IndexedArray, span: Span) -> Res<Value> {
        let (indices, cells) = (self.eval_all(&array.indices)?, self.eval_all(&array.elements)?);
        self.at = span;
        if let [first] = &indices[..]
            && let Some(low) = first.as_int()
        {
            low.checked_add(cells.len() as i64).ok_or_else(|| self.overflow())?;
            let extent = Extent { low, len: cells.len(), tag: first.value_type().tag };
            return self.array(smallvec![extent], cells);
        }
        self.by_indices(&indices, cells)
    }

    pub fn matrix(&mut self, matrix: &'m Matrix, span: Span) -> Res<Value> {
        let mut extents: Extents = matrix.lengths.iter().copied().map(Extent::from_one).collect();
        let cells = self.eval_all(&matrix.elements)?;
        if matrix.row_indices.is_empty() && matrix.column_indices.is_empty() {
            return self.array(extents, cells);
        }
        let mut axes = Vec::new();
        for (written, extent) in
            [&matrix.row_indices, &matrix.column_indices].iter().zip(&mut extents)
        {
            let plain = || (1..=extent.high()).map(Value::int).collect();
            axes.push(if written.is_empty() { plain() } else { self.eval_all(written)? });
        }
        self.at = span;
        let pairs = axes[0].iter().cartesian_product(&axes[1]);
        let indices = pairs.map(|(row, column)| Value::tuple([row.clone(), column.clone()]));
        self.by_indices(&indices.collect_vec(), cells)
    }

    /// The array that has each cell at its index, or tuple of indices.
    fn by_indices(&mut self, indices: &[Value], cells: Vec<Value>) -> Res<Value> {
        let tuples = indices.iter().map(|it| it.parts().unwrap_or_else(|| vec![it.clone()]));
        let tuples = tuples.collect_vec();
        let Ok(rank) = tuples.iter().map(Vec::len).all_equal_value() else {
            return if cells.is_empty() { self.list(cells) } else { Err(Fault::Mismatch) };
        };
        let (mut extents, mut positions) = (Extents::new(), vec![0_usize; tuples.len()]);
        for axis in 0..rank {
            let along: Vec<i64> = tuples.iter().map(|it| self.par_int(&it[axis])).try_collect()?;
            let (&low, &high) = along.iter().minmax().into_option().ok_or(Fault::Mismatch)?;
            let len = (high.abs_diff(low) as usize).saturating_add(1);
            extents.push(Extent {
                low,
                len,
                tag: ValueType::of_all(tuples.iter().map(|it| &it[axis])).tag,
            });
            for (position, index) in positions.iter_mut().zip(along) {
                *position = position.wrapping_mul(len).wrapping_add(index.abs_diff(low) as usize);
            }
        }
        let filled = Extent::cells(&extents) == cells.len() && positions.len() == cells.len();
        if !filled || !positions.iter().all_unique() {
            return Err(self.invalid("the indices of this array leave a gap or occur twice"));
        }
        let placed = positions.into_iter().zip(cells).sorted_by_key(|cell| cell.0);
        self.array(extents, placed.map(|cell| cell.1).collect())
    }

    pub fn comprehension(&mut self, it: &'m Comprehension, span: Span) -> Res<Value> {
        let (mut cells, mut indices, mut guards) = (Vec::new(), Vec::new(), Vec::new());
        self.each(it, &mut |this, guard| {
            if let Some(index) = &it.index {
                indices.push(this.eval(index)?);
            }
            let cell = this.element_of(guard, |this| this.eval(&it.body))?;
            this.at = span;
            guards.extend(guard.map(|guard| (cells.len(), guard)));
            cells.push(cell);
            this.check_length(cells.len())?;
            this.reserve(1).map(Flow::Continue)
        })?;
        if it.is_set && guards.is_empty() {
            return self.set_of(&cells);
        }
        if it.is_set {
            let mut members = cells.into_iter().map(|cell| (TermId::TRUE, cell)).collect_vec();
            guards.into_iter().for_each(|(position, guard)| members[position].0 = guard);
            return self.set_where(&members);
        }
        for (position, guard) in guards {
            self.spend(1)?;
            cells[position] = self.choose(guard, &cells[position], &Value::Absent)?;
        }
        if it.index.is_some() { self.by_indices(&indices, cells) } else { self.list(cells) }
    }
}
