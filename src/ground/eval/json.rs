//! Values from JSON data, which take their shape from the declared type.

use super::types::{IndexType, Type};
use super::value::Extents;
use super::{Base, Evaluator, Extent, Res, Value};
use crate::syntax::ast::{Expr, ExprKind};

impl<'m> Evaluator<'m> {
    pub fn json(&mut self, expr: &'m Expr, ty: &Type) -> Res<Value> {
        self.at = expr.span;
        self.spend(1)?;
        match (&expr.kind, ty) {
            (ExprKind::Array(_), Type::Array(indices, elements)) => {
                self.json_array(expr, indices, &elements[0])
            }
            (ExprKind::Array(members) | ExprKind::Set(members), Type::Scalar(scalar))
                if scalar.sort.base == Base::Set =>
            {
                if let Some(null) = members.iter().find(|it| matches!(it.kind, ExprKind::Absent)) {
                    self.at = null.span;
                    return Err(self.mistyped("a set cannot hold `null`"));
                }
                let members: Res<Vec<_>> = members.iter().map(|it| self.json(it, ty)).collect();
                self.set_of(&members?)
            }
            (ExprKind::Array(parts), Type::Record(types)) if parts.len() == types.len() => {
                let parts = parts.iter().zip(types).map(|(part, ty)| self.json(part, &ty.1));
                parts.collect::<Res<Vec<_>>>().map(Value::tuple)
            }
            (ExprKind::Record(fields), Type::Record(types)) if fields.len() == types.len() => {
                let each = fields.iter().zip(types);
                let each =
                    each.map(|((name, field), ty)| Ok((name.text, self.json(field, &ty.1)?)));
                each.collect::<Res<_>>().map(Value::record)
            }
            (ExprKind::String(name), Type::Scalar(_)) => match self.model.symbol((**name).into()) {
                Some(member) => {
                    // A string is not among the names that an item is known to use.
                    self.entangle();
                    self.lookup(member.name.text, expr.span)
                }
                None => Err(self.invalid(format!("`{name}` is not a member of an enum"))),
            },
            (ExprKind::Absent, Type::Array(..)) => Err(self.mistyped("an array cannot be `null`")),
            _ => self.eval(expr),
        }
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
        // One flat list may fill an array of several axes.
        let declared = super::types::fixed_extents(indices);
        let flat = declared.filter(|it| extents.len() == 1 && Extent::cells(it) == level.len());
        self.reserve(level.len())?;
        let cells = level.into_iter().map(|cell| self.json(cell, element)).collect::<Res<_>>()?;
        self.array(flat.unwrap_or(extents), cells)
    }
}
