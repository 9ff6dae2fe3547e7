//! Runs of operators: the order of evaluation, and which operation each operator stands for.

use std::sync::Arc;

use super::compare::holds;
use super::folds::{Fold, Junction, Total};
use super::value::concatenated;
use super::{Evaluator, Fault, Polarity, Res, Value};
use crate::base::Span;
use crate::language::syntax::ast::BinaryOp::{self, *};
use crate::language::syntax::ast::{Binary, Expr, ExprKind, UnaryOp};
use crate::language::term::TermId;

fn is_connective(op: BinaryOp) -> bool {
    matches!(op, Equivalent | Implies | ImpliedBy | Or | Xor | And)
}

pub(super) fn is_comparison(op: BinaryOp) -> bool {
    matches!(op, Equal | NotEqual | Less | LessEqual | Greater | GreaterEqual)
        || matches!(op, WeakEqual | WeakNotEqual)
}

/// Whether it is a comparison, a connective or a negation.
fn is_formula(expr: &Expr) -> bool {
    match &expr.kind {
        ExprKind::Binary(run) => is_comparison(run.rest[0].0) || is_connective(run.rest[0].0),
        kind => matches!(kind, ExprKind::Unary(UnaryOp::Not, _)),
    }
}

/// Whether every operator of the run is `op`.
pub(super) fn is_run_of(run: &Binary, op: BinaryOp) -> bool {
    run.rest.iter().all(|step| step.0 == op)
}

impl<'m> Evaluator<'m> {
    pub fn unary(&mut self, op: UnaryOp, operand: &'m Expr, span: Span) -> Res<Value> {
        let value = match op {
            UnaryOp::Not => self.with_polarity(Polarity::Negative, |it| it.condition(operand))?,
            _ => self.eval(operand)?,
        };
        self.at = span;
        self.operator(operand, op.symbol(), std::slice::from_ref(&value), |this| match op {
            UnaryOp::Not => this.negation(&value),
            UnaryOp::Minus => this.negated(&value),
            UnaryOp::Plus => Ok(value.clone()),
        })
    }

    pub fn negation(&mut self, value: &Value) -> Res<Value> {
        self.lifted(value, |this, value| {
            let term = this.truth(value, false)?;
            Ok(Value::boolean(this.terms.not(term), value.is_var()))
        })
    }

    pub fn run(&mut self, run: &'m Binary) -> Res<Value> {
        match run.rest[0].0 {
            Default if self.has_overloaded(run) => self.overloaded_defaults(run),
            Default => self.defaults(run),
            _ if self.has_overloaded(run) => self.overloaded_run(run),
            And => self.junction(run, Junction::all()),
            Or if is_run_of(run, Or) => self.junction(run, Junction::any()),
            op if is_connective(op) => self.connectives(run),
            Concat => self.concatenation(run),
            Equal | NotEqual if run.operands().any(is_formula) => {
                self.with_negation(Polarity::Mixed, |this| this.operations(run))
            }
            _ => self.operations(run),
        }
    }

    fn operations(&mut self, run: &'m Binary) -> Res<Value> {
        let mut left = self.eval(&run.first)?;
        for (position, (op, operand)) in run.rest.iter().enumerate() {
            let rest = &run.rest[position..];
            if matches!(op, Add | Subtract)
                && rest.len() > 1
                && matches!(left, Value::Var(_, value_type) if !value_type.optional)
                && rest.iter().all(|step| matches!(step.0, Add | Subtract))
            {
                return self.long_sum(&left, rest);
            }
            let right = self.eval(operand)?;
            self.at = run.first.span.to(operand.span);
            left = match (op, &left, &right) {
                (Add | Subtract | Multiply | Div | Mod, &Value::Int(a, _), &Value::Int(b, _)) => {
                    Value::int(self.on_ints(*op, a, b)?)
                }
                (_, Value::Int(a, _), Value::Int(b, _)) if is_comparison(*op) => {
                    Value::Bool(holds(*op, a.cmp(b)))
                }
                _ => self.binary(*op, &left, &right)?,
            };
        }
        Ok(left)
    }

    /// Makes no term of a partial sum, so that the time is linear.
    fn long_sum(&mut self, first: &Value, rest: &'m [(BinaryOp, Expr)]) -> Res<Value> {
        let mut total = Total::default();
        total.add(self, Add, first)?;
        for (op, operand) in rest {
            let value = self.eval(operand)?;
            let value = self.or_else(&value, &Value::int(0))?;
            total.add(self, *op, &value)?;
        }
        total.finish(self)
    }

    #[inline]
    pub fn has_overloaded(&self, run: &Binary) -> bool {
        self.overloads_operators && run.rest.iter().any(|step| self.callee(step).is_some())
    }

    fn overloaded_run(&mut self, run: &'m Binary) -> Res<Value> {
        let polarity = if is_run_of(run, And) || is_run_of(run, Or) || !is_connective(run.rest[0].0)
        {
            Polarity::Positive
        } else {
            Polarity::Mixed
        };
        let mut left = self.with_polarity(polarity, |this| this.eval(&run.first))?;
        for step @ (op, operand) in &run.rest {
            let polarity = if *op == Implies { Polarity::Positive } else { polarity };
            let operands = [left, self.with_polarity(polarity, |this| this.eval(operand))?];
            self.at = run.first.span.to(operand.span);
            let builtin = |this: &mut Self| this.binary(*op, &operands[0], &operands[1]);
            left = self.operator(step, op.symbol(), &operands, builtin)?;
        }
        Ok(left)
    }

    fn junction(&mut self, run: &'m Binary, mut junction: Junction) -> Res<Value> {
        for operand in run.operands() {
            let value = self.condition(operand)?;
            if junction.push(self, &value, None)?.is_break() {
                break;
            }
        }
        junction.finish(self)
    }

    fn connectives(&mut self, run: &'m Binary) -> Res<Value> {
        let [before, after] = match run.rest[..] {
            [(Implies, _)] => [Polarity::Negative, Polarity::Positive],
            [(ImpliedBy, _)] => [Polarity::Positive, Polarity::Negative],
            _ => [Polarity::Mixed; 2],
        };
        let mut left = self.with_polarity(before, |this| this.condition(&run.first))?;
        for (op, operand) in &run.rest {
            left = match (op, &left) {
                (Implies, Value::Bool(false)) | (ImpliedBy | Or, Value::Bool(true)) => {
                    Value::Bool(true)
                }
                _ => {
                    let right = self.with_polarity(after, |this| this.condition(operand))?;
                    self.binary(*op, &left, &right)?
                }
            };
        }
        Ok(left)
    }

    /// The builtin catches an undefined operand, and the model's own function does not. So a run
    /// is only read where that makes no difference.
    fn overloaded_defaults(&mut self, run: &'m Binary) -> Res<Value> {
        let mark = self.item.conditions.len();
        match self.overloaded_run(run) {
            Ok(value) if self.item.conditions.len() == mark => Ok(value),
            Ok(_) | Err(Fault::Undefined(_)) => {
                Err(self.unsupported("an overloaded `default` on what may be undefined"))
            }
            fault => fault,
        }
    }

    /// Each operand stands in where those before it are absent or undefined.
    fn defaults(&mut self, run: &'m Binary) -> Res<Value> {
        let mut cases: Vec<(TermId, Value)> = Vec::new();
        let (mut needed, mut last) = (TermId::TRUE, &run.first);
        for (_, next) in &run.rest {
            let mark = self.item.conditions.len();
            match self.eval(std::mem::replace(&mut last, next)) {
                Ok(value) => {
                    let (occurs, present) = self.split(&value);
                    self.require(occurs);
                    let usable = self.take_conditions(mark);
                    if usable == TermId::TRUE {
                        return self.first_case(&cases, present);
                    }
                    cases.extend((usable != TermId::FALSE).then_some((usable, present)));
                    let unusable = self.terms.not(usable);
                    needed = self.terms.and(&[needed, unusable]);
                }
                Err(Fault::Undefined(_)) => self.item.conditions.truncate(mark),
                Err(fault) => return Err(fault),
            }
        }
        let Some((_, any)) = cases.first() else { return self.eval(last) };
        let otherwise = self.under(needed, |this| this.eval(last))?.unwrap_or_else(|| any.clone());
        self.first_case(&cases, otherwise)
    }

    fn concatenation(&mut self, run: &'m Binary) -> Res<Value> {
        let operands: Res<Vec<Value>> = run.operands().map(|operand| self.eval(operand)).collect();
        self.concatenate(&operands?)
    }

    /// `++` on strings, arrays, tuples or records.
    pub fn concatenate(&mut self, operands: &[Value]) -> Res<Value> {
        let (mut text, mut fields, mut cells) = (String::new(), Vec::new(), Vec::new());
        for operand in operands {
            match (&operands[0], operand) {
                (Value::Text(_), Value::Text(more)) => {
                    self.check_length(text.len())?;
                    self.spend(more.len() / 4)?;
                    text += more;
                }
                (Value::Record(_), Value::Record(more)) => fields = concatenated(&fields, more),
                _ => {
                    let more = self.as_array(operand)?;
                    self.check_length(cells.len() + more.cells.len())?;
                    self.reserve(more.cells.len())?;
                    cells.extend_from_slice(&more.cells);
                }
            }
        }
        match operands.first() {
            Some(Value::Text(_)) => Ok(Value::text(text)),
            Some(Value::Record(_)) => Ok(Value::Record(Arc::new(fields))),
            _ => self.list(cells),
        }
    }

    pub fn binary(&mut self, op: BinaryOp, a: &Value, b: &Value) -> Res<Value> {
        let term = match op {
            _ if is_comparison(op) => return self.compare(op, a, b),
            _ if is_connective(op) => self.connect(op, a, b)?,
            In => self.contains(b, a)?,
            Subset => self.subset(a, b)?,
            Superset => self.subset(b, a)?,
            Union | Diff | SymDiff | Intersect => return self.set_operation(op, a, b),
            Concat => return self.concatenate(&[a.clone(), b.clone()]),
            Default => return self.or_else(a, b),
            _ => return self.arithmetic(op, a, b),
        };
        Ok(Value::boolean(term, a.is_var() || b.is_var()))
    }

    /// An absent operand is the identity of `/\` and `\/`, and makes the other connectives true.
    fn connect(&mut self, op: BinaryOp, a: &Value, b: &Value) -> Res<TermId> {
        if [a, b].iter().any(|it| it.is_var() && it.value_type().optional) {
            self.check_not_negated(op, "optional variables")?;
        }
        let (x, y) = (self.truth(a, op == And)?, self.truth(b, op == And)?);
        let term = match op {
            And => return Ok(self.terms.and(&[x, y])),
            Or => return Ok(self.terms.or(&[x, y])),
            Implies => self.terms.implies(x, y),
            ImpliedBy => self.terms.implies(y, x),
            Xor => self.terms.xor(&[x, y]),
            _ => self.terms.iff(x, y),
        };
        Ok(match [self.split(a).0, self.split(b).0] {
            [TermId::TRUE, TermId::TRUE] => term,
            each => {
                let both = self.terms.and(&each);
                self.terms.implies(both, term)
            }
        })
    }
}
