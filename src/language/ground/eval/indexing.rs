//! Access to arrays: by parameters, by variables, and by sets for a slice.

use std::sync::Arc;

use smallvec::SmallVec;

use super::value::{Extents, ValueType};
use super::{Array, Base, Evaluator, Extent, Fault, Res, Tag, Value};
use crate::base::{IntSet, Span};
use crate::language::syntax::ast::{ExprKind, Index};
use crate::language::term::{ABSENT, Op, TermId};

impl<'m> Evaluator<'m> {
    pub fn index(&mut self, index: &'m Index, span: Span) -> Res<Value> {
        if let Some(cell) = self.plain_cell(index).cloned() {
            self.at = span;
            return Ok(cell);
        }
        let array = match self.eval(&index.array)? {
            Value::Array(array) => array,
            Value::Set(members, tag) if members.is_finite() && index.indices.len() == 1 => {
                let position = self.eval(&index.indices[0])?;
                self.at = span;
                return self.member_at(members, tag, position);
            }
            other => self.as_array(&other)?,
        };
        let mut indices = SmallVec::<[Value; 4]>::new();
        for (axis, expr) in index.indices.iter().enumerate() {
            indices.push(match &expr.kind {
                ExprKind::Range(range) => {
                    self.range(range, array.extents.get(axis).copied(), expr.span)?
                }
                _ => self.eval(expr)?,
            });
        }
        self.at = span;
        self.access(&array, &indices)
    }

    /// A set is indexed like the array of its members.
    fn member_at(&mut self, members: Arc<IntSet>, tag: Tag, position: Value) -> Res<Value> {
        let Value::Int(position, _) = position else {
            let array = self.as_array(&Value::Set(members, tag))?;
            return self.access(&array, &[position]);
        };
        let extent = Extent::from_one(members.len().min(i64::MAX as u64) as usize);
        let member = members.nth(self.offset(extent, position)?);
        member.map(|member| Value::member(member, tag)).ok_or(Fault::Mismatch)
    }

    #[inline]
    pub fn access(&mut self, array: &Array, indices: &[Value]) -> Res<Value> {
        if indices.len() != array.extents.len() {
            let empty = || self.undefined("this array is empty");
            return Err(if array.cells.is_empty() { empty() } else { Fault::Mismatch });
        }
        let mut position = 0;
        for (index, &extent) in indices.iter().zip(&array.extents) {
            let &Value::Int(index, _) = index else { return self.general_access(array, indices) };
            position = position * extent.len + self.offset(extent, index)?;
        }
        Ok(array.cells[position].clone())
    }

    #[inline]
    fn offset(&self, extent: Extent, index: i64) -> Res<usize> {
        extent.offset(index).ok_or_else(|| {
            let (low, high) = (extent.low, extent.high());
            self.undefined(format!("index {index} is outside the index set {low}..{high}"))
        })
    }

    fn general_access(&mut self, array: &Array, indices: &[Value]) -> Res<Value> {
        self.check_own_default(indices)?;
        if let Some(axis) = indices.iter().position(|index| index.value_type().optional) {
            return self.lifted(&indices[axis], |this, present| {
                let mut indices = indices.to_vec();
                indices[axis] = present.clone();
                this.access(array, &indices)
            });
        }
        // The part of each axis that is reached, and the variable or set that reaches it.
        let (mut reached, mut open, mut variables) = (Extents::new(), Extents::new(), Vec::new());
        for (index, &extent) in indices.iter().zip(&array.extents) {
            let constant = match *index {
                Value::Var(term, _) => {
                    self.terms.as_int(term).filter(|&it| extent.offset(it).is_some())
                }
                _ => index.as_int(),
            };
            match (constant, index) {
                (Some(low), _) => {
                    self.offset(extent, low)?;
                    reached.push(Extent { low, len: 1, ..extent });
                    continue;
                }
                (_, Value::Set(members, _)) => reached.push(self.part_of(extent, members)?),
                _ if index.value_type().base <= Base::Int => {
                    let term = self.term(index)?;
                    let inside = self.terms.in_set(term, &extent.indices());
                    self.require(inside);
                    variables.push((open.len(), term));
                    reached.push(extent);
                }
                _ => return Err(Fault::Mismatch),
            }
            open.extend(reached.last().copied());
        }
        if open == array.extents && variables.len() == open.len() {
            return self.element(array, &variables);
        }
        let cells = self.block(array, &reached)?;
        if open.is_empty() {
            let is_var = indices.iter().any(Value::is_var) || array.value_type.is_var;
            return self.coerce(&cells[0], ValueType { is_var, ..array.value_type });
        }
        let slice =
            Array { extents: open, cells, value_type: array.value_type, term: Default::default() };
        match variables.len() {
            0 => Ok(Value::Array(Arc::new(slice))),
            count if count == slice.extents.len() => self.element(&slice, &variables),
            _ => self.slice_of_elements(&slice, &variables),
        }
    }

    fn part_of(&self, extent: Extent, members: &IntSet) -> Res<Extent> {
        let within =
            if members.is_finite() { members } else { &members.intersect(&extent.indices()) };
        match *within.ranges() {
            [] => Ok(Extent { len: 0, ..extent }),
            [(low, high)] => {
                let len = self.offset(extent, high)? + 1 - self.offset(extent, low)?;
                Ok(Extent { low, len, ..extent })
            }
            _ => Err(self.invalid(format!("a slice needs a range, which {members} is not"))),
        }
    }

    /// The cells whose indices lie in `reached`.
    fn block(&mut self, array: &Array, reached: &[Extent]) -> Res<Arc<Vec<Value>>> {
        let count = Extent::cells(reached);
        self.reserve(count)?;
        if count == 0 {
            return Ok(Arc::default());
        }
        let mut positions = vec![0];
        for (part, whole) in reached.iter().zip(&array.extents) {
            let from = part.low.abs_diff(whole.low) as usize;
            let along =
                |outer: usize| (from..from + part.len).map(move |at| outer * whole.len + at);
            positions = positions.into_iter().flat_map(along).collect();
        }
        Ok(Arc::new(positions.into_iter().map(|at| array.cells[at].clone()).collect()))
    }

    /// A slice in which variables index some of the axes.
    fn slice_of_elements(&mut self, array: &Array, variables: &[(usize, TermId)]) -> Res<Value> {
        let variable = |axis| variables.iter().find(|it| it.0 == axis).map(|it| it.1);
        let axes = || array.extents.iter().copied().enumerate();
        let kept: Extents = axes().filter(|it| variable(it.0).is_none()).map(|it| it.1).collect();
        self.reserve(Extent::cells(&kept))?;
        let mut cells = Vec::new();
        for mut rest in 0..Extent::cells(&kept) {
            let mut indices = Vec::new();
            for (axis, extent) in axes().rev() {
                indices.push(variable(axis).map_or_else(
                    || {
                        let offset = rest % extent.len;
                        rest /= extent.len;
                        Value::int(extent.low + offset as i64)
                    },
                    |term| Value::Var(term, ValueType::INT.var()),
                ));
            }
            indices.reverse();
            cells.push(self.access(array, &indices)?);
        }
        self.array(kept, cells)
    }

    /// The cell that a variable on each axis picks.
    fn element(&mut self, array: &Array, variables: &[(usize, TermId)]) -> Res<Value> {
        if array.cells.is_empty() {
            return Err(self.undefined("this array is empty"));
        }
        let indices: SmallVec<[TermId; 4]> = variables.iter().map(|it| it.1).collect();
        let shape = || array.extents.iter().map(|it| (it.low, it.high())).collect::<Vec<_>>();
        if array.value_type.base != Base::Other && !array.value_type.optional {
            let term = match array.term.get() {
                Some(&term) => term,
                None => {
                    let entries = self.terms_of(&array.cells)?;
                    *array.term.get_or_init(|| self.terms.array(&shape(), &entries))
                }
            };
            return Ok(Value::Var(self.terms.element(term, &indices), array.value_type.var()));
        }
        self.merge(&array.cells, &mut |this, cells| this.pick(&shape(), cells, &indices))
    }

    fn pick(&mut self, shape: &[(i64, i64)], cells: &[Value], indices: &[TermId]) -> Res<Value> {
        let value_type = ValueType::of_all(cells).var();
        let cells: Vec<Value> =
            cells.iter().map(|it| self.coerce(it, value_type)).collect::<Res<_>>()?;
        let element = |this: &mut Self, entries: &[TermId]| {
            let array = this.terms.array(shape, entries);
            this.terms.element(array, indices)
        };
        let entries = self.terms_of(&cells)?;
        if !value_type.optional {
            return Ok(Value::Var(element(self, &entries), value_type));
        }
        let (occurs, present): (Vec<_>, Vec<_>) = cells.iter().map(|it| self.split(it)).unzip();
        let present = self.terms_of(&present)?;
        let plain = |&entry: &TermId| matches!(self.terms.op(entry), Op::Var(_) | Op::Int(_));
        if value_type.base <= Base::Int && entries.iter().all(plain) {
            let least = present.iter().map(|&term| self.terms.bounds(term).0).min();
            let term = element(self, &entries);
            return Ok(self.maybe_absent(term, least.unwrap_or(0).max(ABSENT + 1), value_type));
        }
        let (occurs, present) = (element(self, &occurs), element(self, &present));
        Ok(self.optional(occurs, present, value_type))
    }
}
