//! `if` and `let`.

use super::value::ValueType;
use super::{Base, Evaluator, Fault, Res, Tag, Value};
use crate::base::IntSet;
use crate::language::model::Shape;
use crate::language::syntax::ast::{BinaryOp, Declaration, Expr, ExprKind, If, LetItem};
use crate::language::term::TermId;

/// The branches that can be taken, in order.
pub(super) struct Branches<'m> {
    /// The branches whose condition depends on variables.
    pub open: Vec<(TermId, &'m Expr)>,
    /// The one that is taken otherwise, unless that is a missing `else`.
    pub last: Option<&'m Expr>,
}

/// The expression that a later `constraint name = ...` of the same `let` equates to a variable,
/// if it mentions nothing that is declared from there on.
fn equation<'m>(declaration: &Declaration, later: &'m [LetItem]) -> Option<&'m Expr> {
    let is_it = |expr: &Expr| expr.as_name().is_some_and(|it| it.text == declaration.name.text);
    let comes_later = |name| {
        name == declaration.name.text
            || later.iter().any(|it| matches!(it, LetItem::Declaration(it) if it.name.text == name))
    };
    later.iter().find_map(|item| {
        let LetItem::Constraint(constraint) = item else { return None };
        let ExprKind::Binary(run) = &constraint.value.kind else { return None };
        let [(BinaryOp::Equal | BinaryOp::Equivalent, second)] = &run.rest[..] else { return None };
        let other =
            [(&run.first, second), (second, &run.first)].into_iter().find(|it| is_it(it.0))?.1;
        let mut usable = true;
        other.for_each_name(&mut |name, _| usable &= !comes_later(name));
        usable.then_some(other)
    })
}

impl<'m> Evaluator<'m> {
    pub(super) fn branches(&mut self, it: &'m If) -> Res<Branches<'m>> {
        let mut open = Vec::new();
        for (condition, branch) in &it.branches {
            let value = self.test(condition)?;
            match self.truth(&value, false)? {
                TermId::TRUE => return Ok(Branches { open, last: Some(branch) }),
                TermId::FALSE => {}
                term => open.push((term, branch)),
            }
        }
        Ok(Branches { open, last: it.otherwise.as_ref() })
    }

    pub fn conditional(&mut self, it: &'m If) -> Res<Value> {
        let branches = self.branches(it)?;
        self.take(it, branches)
    }

    pub(super) fn take(&mut self, it: &'m If, branches: Branches<'m>) -> Res<Value> {
        let last = |this: &mut Self| match branches.last {
            Some(last) => this.eval(last),
            None => this.missing_else(it),
        };
        if branches.open.is_empty() {
            return last(self);
        }
        let (mut cases, mut untaken) = (Vec::new(), TermId::TRUE);
        for &(condition, branch) in &branches.open {
            let taken = self.terms.and(&[untaken, condition]);
            cases.extend(self.under(taken, |this| this.eval(branch))?.map(|it| (condition, it)));
            let unless = self.terms.not(condition);
            untaken = self.terms.and(&[untaken, unless]);
            self.spend(self.terms.args(untaken).len())?;
        }
        match self.under(untaken, last)?.or_else(|| cases.pop().map(|case| case.1)) {
            Some(otherwise) => self.first_case(&cases, otherwise),
            None => Err(self.undefined("no branch has a value")),
        }
    }

    /// The value of the first case whose condition holds.
    pub fn first_case(&mut self, cases: &[(TermId, Value)], otherwise: Value) -> Res<Value> {
        cases.iter().rev().try_fold(otherwise, |rest, case| self.choose(case.0, &case.1, &rest))
    }

    fn missing_else(&mut self, it: &'m If) -> Res<Value> {
        let ty = self.static_type(&it.branches[0].1).ok_or(Fault::Mismatch)?;
        Ok(match ty.shape {
            _ if ty.optional => Value::Absent,
            Shape::String => Value::text(""),
            Shape::Array(..) => self.list(Vec::new())?,
            Shape::Set(_) => Value::set(IntSet::empty(), Tag::ANY),
            Shape::Int(_) | Shape::Float => Value::int(0),
            Shape::Annotation => self.global("empty_annotation".into(), self.at)?,
            _ => Value::Bool(true),
        })
    }

    /// Binds the names of a `let`, and requires its constraints.
    pub fn bind_all(&mut self, items: &'m [LetItem]) -> Res<()> {
        for (position, item) in items.iter().enumerate() {
            match item {
                LetItem::Declaration(it) => self.bind(it, &items[position + 1..])?,
                LetItem::Constraint(it) => {
                    let value = self.condition(&it.value)?;
                    let holds = self.truth(&value, true)?;
                    if holds == TermId::FALSE && !value.is_var() {
                        self.at = it.value.span;
                        return Err(self.undefined("this constraint does not hold"));
                    }
                    self.require(holds);
                }
            }
        }
        Ok(())
    }

    pub fn bind(&mut self, declaration: &'m Declaration, later: &'m [LetItem]) -> Res<()> {
        let ty = self.type_of(&declaration.ty)?;
        let value = match &declaration.value {
            Some(value) => Some(self.eval(value)?),
            None => self.equated(declaration, ty.value_type(), later)?,
        };
        self.at = declaration.name.span;
        let value = match value {
            Some(value) => self.conform(&value, &ty, declaration.name.text)?,
            None if !ty.is_var()
                && ty.value_type().is_some_and(|value_type| value_type.optional) =>
            {
                Value::Absent
            }
            None => self.local(&ty)?,
        };
        self.locals.push((declaration.name.text, value));
        Ok(())
    }

    /// A variable that an equation defines needs no variable of its own, and so is sound in any
    /// context.
    fn equated(
        &mut self,
        declaration: &'m Declaration,
        value_type: Option<ValueType>,
        later: &'m [LetItem],
    ) -> Res<Option<Value>> {
        let Some((value_type, expr)) = value_type.zip(equation(declaration, later)) else {
            return Ok(None);
        };
        let (mark, variables) = (self.item.conditions.len(), self.terms.variable_count());
        let value = match self.eval(expr) {
            Ok(value) => Some(value),
            Err(Fault::Undefined(_)) => None,
            Err(fault) => return Err(fault),
        };
        // The equation is evaluated again in its place, and states these conditions there.
        self.item.conditions.truncate(mark);
        Ok(value.filter(|value| {
            let own = value.value_type();
            let fits = own.base == value_type.base
                || (own.base, value_type.base) == (Base::Bool, Base::Int);
            fits && !own.optional
                && !value_type.optional
                && self.terms.variable_count() == variables
        }))
    }
}
