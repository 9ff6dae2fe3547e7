//! Values from JSON data, which take their shape from the declared type.

use super::types::{IndexType, Type};
use super::value::{Extents, ValueType};
use super::{Base, Evaluator, Extent, Fault, Res, Value};
use crate::language::syntax::JsonForm;
use crate::language::syntax::ast::{BinaryOp, Expr, ExprKind, Name};

/// For what the declaration says nothing about.
const UNSTATED: Type = Type::Generic { is_var: false, optional: false };

impl<'m> Evaluator<'m> {
    pub fn json(&mut self, expr: &'m Expr, ty: &Type) -> Res<Value> {
        self.at = expr.span;
        self.spend(1)?;
        match (&expr.kind, ty) {
            (ExprKind::Array(_), Type::Array(indices, elements)) => {
                self.json_array(expr, indices, &elements[0])
            }
            (ExprKind::Array(members), Type::Scalar(scalar))
                if scalar.value_type.base == Base::Set =>
            {
                self.json_set(members)
            }
            (ExprKind::Array(parts), Type::Record(types)) if parts.len() == types.len() => {
                let parts = parts.iter().zip(types).map(|(part, ty)| self.json(part, &ty.1));
                parts.collect::<Res<Vec<_>>>().map(Value::tuple)
            }
            (ExprKind::Array(_), _) => self.json_array(expr, &[IndexType::AnyRank], &UNSTATED),
            (ExprKind::Record(fields), Type::Record(types)) => self.json_record(fields, types),
            (ExprKind::Record(fields), _) => match JsonForm::of(expr) {
                Some(form) => self.json_form(form),
                None => self.json_record(fields, &[]),
            },
            (ExprKind::String(_), Type::Scalar(_)) => self.json_member(expr),
            (ExprKind::Absent, Type::Array(..)) => Err(self.mistyped("an array cannot be `null`")),
            _ => self.eval(expr),
        }
    }

    /// A number, or a member of an enum in any of its forms.
    fn json_member(&mut self, expr: &'m Expr) -> Res<Value> {
        let ExprKind::String(name) = &expr.kind else { return self.json(expr, &UNSTATED) };
        self.at = expr.span;
        let unknown = || self.invalid(format!("`{name}` is not a member of an enum"));
        let member = self.model.symbol((**name).into()).ok_or_else(unknown)?;
        // A string is not among the names that an item is known to use.
        self.entangle();
        self.lookup(member.name.text, expr.span)
    }

    fn json_form(&mut self, form: JsonForm<'m>) -> Res<Value> {
        match form {
            JsonForm::Set(parts) => self.json_set(parts),
            JsonForm::Member(name) => self.json_member(name),
            JsonForm::Constructed(name, argument) => {
                let argument = self.json_member(argument)?;
                self.entangle();
                self.at = name.span;
                self.construct(name.text, Some(&argument), false)
            }
            JsonForm::Positioned(of, position) => {
                let (all, position) = (self.json_member(of)?, self.eval(position)?);
                self.as_member_of(&all, &position)
            }
            JsonForm::Anonymous(_) => Err(Fault::Mismatch),
        }
    }

    fn json_set(&mut self, parts: &'m [Expr]) -> Res<Value> {
        let (mut members, mut ranges) = (Vec::new(), Vec::new());
        for part in parts {
            self.at = part.span;
            match &part.kind {
                ExprKind::Absent => return Err(self.mistyped("a set cannot hold `null`")),
                ExprKind::Array(ends) if matches!(ends.len(), 1 | 2) => {
                    let ends =
                        [self.json_member(&ends[0])?, self.json_member(&ends[ends.len() - 1])?];
                    ranges.push(self.between(&ends[0], &ends[1], ValueType::of_all(&ends).tag)?);
                }
                _ => members.push(self.json_member(part)?),
            }
        }
        ranges.extend(
            (!members.is_empty() || ranges.is_empty())
                .then(|| self.set_of(&members))
                .transpose()?,
        );
        ranges[1..]
            .iter()
            .try_fold(ranges[0].clone(), |all, it| self.set_operation(BinaryOp::Union, &all, it))
    }

    /// An optional field may be left out.
    fn json_record(
        &mut self,
        fields: &'m [(Name, Expr)],
        types: &[(ustr::Ustr, Type)],
    ) -> Res<Value> {
        let mut values = Vec::new();
        for (name, field) in fields {
            let ty = types.iter().find(|it| it.0 == name.text).map_or(&UNSTATED, |it| &it.1);
            values.push((name.text, self.json(field, ty)?));
        }
        let left_out = types.iter().filter(|(name, ty)| {
            !ty.forbids_absent_in(&Value::Absent) && fields.iter().all(|it| it.0.text != *name)
        });
        values.extend(left_out.map(|(name, _)| (*name, Value::Absent)));
        Ok(Value::record(values))
    }

    fn json_array(&mut self, expr: &'m Expr, indices: &[IndexType], element: &Type) -> Res<Value> {
        let (mut level, mut extents) = (vec![expr], Extents::new());
        for _ in indices {
            let rows = level.iter().map(|row| match &row.kind {
                ExprKind::Array(cells) => Some(&cells[..]),
                _ => None,
            });
            let Some(rows) = rows.collect::<Option<Vec<_>>>() else { break };
            let len = rows.first().map_or(0, |row| row.len());
            if rows.iter().any(|row| row.len() != len) {
                return Err(self.invalid("the rows of this array differ in length"));
            }
            extents.push(Extent::from_one(len));
            level = rows.into_iter().flatten().collect();
        }
        if extents.len() == 1 {
            extents = spread(level.len(), indices).unwrap_or(extents);
        }
        self.reserve(level.len())?;
        let cells = level.into_iter().map(|cell| self.json(cell, element)).collect::<Res<_>>()?;
        self.array(extents, cells)
    }
}

/// The index sets over which one flat list fills an array. One may be open, and takes what is left.
fn spread(count: usize, indices: &[IndexType]) -> Option<Extents> {
    let stated = indices.iter().filter_map(IndexType::fixed).collect::<Extents>();
    let rest = count.checked_div(Extent::cells(&stated)).unwrap_or(0);
    let each = indices.iter().map(|index| match *index {
        IndexType::Fixed(extent) => extent,
        IndexType::From(low, tag) => Extent { low, len: rest, tag },
        _ => Extent::from_one(rest),
    });
    let extents: Extents = each.collect();
    (indices.len() <= stated.len() + 1 && Extent::cells(&extents) == count).then_some(extents)
}
