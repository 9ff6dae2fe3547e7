//! The values of parameter expressions, as plain data.

use std::fmt;

use itertools::Itertools;

use super::eval::{Evaluator, Fault, Res, Value, is_tuple};
use super::{Axis, Notation};
use crate::base::{Code, IntSet, Limits, Problem, Stop};
use crate::language::model::Model;
use crate::language::syntax::ast::Expr;
use crate::language::syntax::{quote_identifier, write};

/// The most characters and elements of a value that is shown in passing.
const BRIEF: usize = 60;

/// Its [`Display`](fmt::Display) is that of MiniZinc's `show`.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Constant {
    Absent,
    Bool(bool),
    /// `i64::MIN` and `i64::MAX` are the infinities.
    Int(i64, Notation),
    Float(f64),
    Text(String),
    Set(IntSet, Notation),
    /// Closed ranges.
    FloatSet(Vec<(f64, f64)>),
    /// The cells are in row-major order.
    Array(Vec<Axis>, Vec<Constant>),
    Tuple(Vec<Constant>),
    /// Sorted by name.
    Record(Vec<(String, Constant)>),
    Annotation(String, Vec<Constant>),
}

/// The value of each expression in the model's top-level scope. Only what the expressions need is
/// evaluated, so data may be missing elsewhere. Call it on a [large stack](crate::base::with_big_stack).
pub(crate) fn evaluate(
    model: &Model,
    exprs: &[Expr],
    limits: &Limits,
    stop: &Stop,
) -> Vec<Result<Constant, Problem>> {
    let resolution = model.resolve(exprs);
    let mut evaluator = Evaluator::new(model, limits, stop);
    evaluator.resolution = &resolution;
    let each = exprs.iter().map(|expr| {
        let value = evaluator.aside(expr, false);
        value.and_then(|value| evaluator.constant(&value, usize::MAX)).map_err(
            |fault| match fault {
                Fault::Inherited(problem) => Problem::clone(&problem),
                Fault::Stopped => {
                    Problem::new(Code::Unfinished, expr.span, "evaluation was stopped")
                }
                Fault::Undefined(problem) | Fault::Failed(problem) | Fault::Exhausted(problem) => {
                    *problem
                }
                Fault::Mismatch => {
                    Problem::new(Code::Type, expr.span, "this depends on decision variables")
                }
            },
        )
    });
    each.collect()
}

impl Evaluator<'_> {
    /// With no more than `most` cells of each array.
    pub fn constant(&mut self, value: &Value, most: usize) -> Res<Constant> {
        self.spend(1)?;
        Ok(match value {
            Value::Absent => Constant::Absent,
            Value::Bool(value) => Constant::Bool(*value),
            Value::Int(value, tag) => Constant::Int(*value, self.notation(*tag)?),
            Value::Float(value) => Constant::Float(*value),
            Value::Text(text) => Constant::Text(String::clone(text)),
            Value::Set(members, tag) => Constant::Set(IntSet::clone(members), self.notation(*tag)?),
            Value::FloatSet(ranges) => Constant::FloatSet(ranges.to_vec()),
            Value::Array(array) => {
                let axes = array.extents.iter().map(|it| self.axis(*it)).collect::<Res<_>>()?;
                Constant::Array(axes, self.constants(array.cells.iter().take(most), most)?)
            }
            Value::Record(fields) => {
                let parts = self.constants(fields.iter().map(|field| &field.1), most)?;
                if is_tuple(fields) {
                    return Ok(Constant::Tuple(parts));
                }
                Constant::Record(
                    fields.iter().map(|field| field.0.to_string()).zip(parts).collect(),
                )
            }
            Value::Annotation(it) => {
                Constant::Annotation(it.0.to_string(), self.constants(it.1.iter(), most)?)
            }
            Value::Var(..) => self.constant(&self.fixed(value).ok_or(Fault::Mismatch)?, most)?,
            Value::Anonymous | Value::Interval(..) => return Err(Fault::Mismatch),
        })
    }

    fn constants<'a>(
        &mut self,
        values: impl Iterator<Item = &'a Value>,
        most: usize,
    ) -> Res<Vec<Constant>> {
        values.map(|value| self.constant(value, most)).collect()
    }

    pub fn show(&mut self, value: &Value) -> Res<String> {
        let shown = self.constant(value, usize::MAX)?.to_string();
        self.reserve(shown.len()).map(|()| shown)
    }

    pub fn show_briefly(&mut self, value: &Value) -> Res<String> {
        let shown = self.constant(value, BRIEF / 3)?.to_string();
        let is_cut = matches!(value, Value::Array(array) if array.cells.len() > BRIEF / 3);
        if shown.chars().count() <= BRIEF && !is_cut {
            return Ok(shown);
        }
        Ok(shown.trim_end_matches(']').chars().take(BRIEF).chain(['…']).collect())
    }
}

/// With 16 significant digits, and an exponent where C's `%g` has one.
fn show_float(value: f64) -> String {
    if value.is_infinite() {
        return if value < 0.0 { "-infinity" } else { "infinity" }.to_owned();
    }
    let scientific = format!("{value:.15e}");
    let (digits, exponent) = scientific.split_once('e').unwrap_or((&scientific, "0"));
    match exponent.parse().unwrap_or(0_i32) {
        -4..16 => format!("{:?}", scientific.parse().unwrap_or(value)),
        exponent => {
            format!("{}e{exponent:+03}", digits.trim_end_matches('0').trim_end_matches('.'))
        }
    }
}

fn show_int(value: i64, notation: &Notation) -> String {
    match value {
        i64::MIN => "-infinity".to_owned(),
        i64::MAX => "infinity".to_owned(),
        _ => notation.show(value),
    }
}

fn show_set(members: &IntSet, notation: &Notation) -> String {
    /// A longer set of integers is written as a union of ranges.
    const MOST_LISTED: u64 = 10_000;
    let show = |value| show_int(value, notation);
    match notation {
        Notation::Int if members.ranges().len() == 1 || members.len() > MOST_LISTED => members
            .ranges()
            .iter()
            .map(|&(low, high)| show(low) + ".." + &show(high))
            .join(" union "),
        Notation::Int => format!("{{{}}}", members.iter().format(",")),
        _ if members.len() > 1 << 24 => show_set(members, &Notation::Int),
        _ => write::set(members.iter().map(show)),
    }
}

impl fmt::Display for Constant {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Constant::Absent => f.write_str("<>"),
            Constant::Bool(value) => write!(f, "{value}"),
            Constant::Int(value, notation) => f.write_str(&show_int(*value, notation)),
            Constant::Float(value) => f.write_str(&show_float(*value)),
            Constant::Text(text) => f.write_str(&write::string(text)),
            Constant::Set(members, notation) => f.write_str(&show_set(members, notation)),
            Constant::FloatSet(ranges) if ranges.is_empty() => f.write_str("{}"),
            Constant::FloatSet(ranges) => {
                let each = ranges.iter().map(|it| show_float(it.0) + ".." + &show_float(it.1));
                write!(f, "{}", each.format(" union "))
            }
            Constant::Array(_, cells) => f.write_str(&write::list(cells)),
            Constant::Tuple(parts) => f.write_str(&write::tuple(parts.iter())),
            Constant::Record(fields) => f.write_str(&write::record(
                fields.iter().map(|(name, it)| (quote_identifier(name), it)),
            )),
            Constant::Annotation(name, arguments) if arguments.is_empty() => f.write_str(name),
            Constant::Annotation(name, arguments) => {
                write!(f, "{name}({})", arguments.iter().format(", "))
            }
        }
    }
}
