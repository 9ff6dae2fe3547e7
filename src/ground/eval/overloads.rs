//! Picks the overload of one of the model's functions that fits the arguments best.

use super::functions::Overload;
use super::memo::Arguments;
use super::types::{IndexType, Type};
use super::value::Sort;
use super::{Base, Evaluator, Res, Tag, Value};
use crate::syntax::ast::{Expr, ExprKind, Function};

/// How far the arguments are from the types of the parameters. Each cost outweighs those below it.
type Cost = u32;

const GENERIC: Cost = 1 << 4;
const TO_VAR: Cost = 1 << 8;
const TO_OPTIONAL: Cost = 1 << 12;
const TO_INT: Cost = 1 << 16;
const TO_FLOAT: Cost = 1 << 20;
/// A bound that MiniZinc may tighten is a parameter to the model, and a variable here.
const TO_PAR: Cost = 1 << 24;

pub(super) struct Fit<'c, 'm> {
    pub overload: &'c Overload<'m>,
    /// One for each parameter.
    pub arguments: Arguments,
    cost: Cost,
}

impl Fit<'_, '_> {
    /// Whether an argument must become optional, or a wider kind of number.
    pub fn converts(&self) -> bool {
        self.cost >= TO_OPTIONAL
    }

    /// Whether a function of the library that takes the arguments as they are would fit better.
    pub fn is_far(&self) -> bool {
        self.cost >= TO_FLOAT
    }
}

fn inst_cost(own: Sort, is_var: bool, optional: bool) -> Option<Cost> {
    let inst = match (own.is_var, is_var) {
        (false, true) => TO_VAR,
        (true, false) => TO_PAR,
        _ => 0,
    };
    (optional || !own.optional).then_some(inst + TO_OPTIONAL * Cost::from(optional != own.optional))
}

fn sort_cost(own: Sort, wanted: Sort) -> Option<Cost> {
    let base = match (own.base, wanted.base) {
        (Base::Unknown, _) => 0,
        (own, wanted) if own == wanted => 0,
        (Base::Bool, Base::Int) => TO_INT,
        (Base::Bool | Base::Int, Base::Float) => TO_FLOAT,
        _ => return None,
    };
    let tag = match wanted.tag {
        _ if own.tag == wanted.tag || own.tag == Tag::ANY => 0,
        Tag::ANY | Tag::INT => 1,
        _ => return None,
    };
    Some(base + tag + inst_cost(own, wanted.is_var, wanted.optional)?)
}

/// `None` if the value cannot stand for the type.
fn cost(value: &Value, ty: &Type) -> Option<Cost> {
    match (value, ty) {
        (Value::Array(array), Type::Array(indices, elements)) => {
            let rank = match indices[..] {
                [IndexType::AnyRank] => GENERIC,
                _ if indices.len() == array.extents.len() || array.cells.is_empty() => 0,
                _ => return None,
            };
            let cells = match (array.cells.first(), &elements[0]) {
                (_, Type::Scalar(scalar)) => sort_cost(array.sort, scalar.sort)?,
                (_, &Type::Generic { is_var, optional }) => {
                    GENERIC + inst_cost(array.sort, is_var, optional)?
                }
                (Some(first), element) => cost(first, element)?,
                (None, _) => GENERIC,
            };
            Some(rank + cells)
        }
        (Value::Set(_, tag), Type::Array(indices, elements)) if indices.len() == 1 => {
            Some(TO_FLOAT + cost(&Value::member(0, *tag), &elements[0])?)
        }
        (Value::Record(fields), Type::Record(types)) if fields.len() == types.len() => {
            let mut each = fields.iter().zip(types);
            each.try_fold(0, |all: Cost, (field, ty)| {
                cost(&field.1, &ty.1).filter(|_| field.0 == ty.0).map(|it| all.saturating_add(it))
            })
        }
        (_, Type::Scalar(scalar)) => sort_cost(value.sort(), scalar.sort),
        (Value::Array(_), Type::Generic { .. }) => Some(TO_FLOAT),
        (_, &Type::Generic { is_var, optional }) => {
            Some(GENERIC + inst_cost(value.sort(), is_var, optional)?)
        }
        (Value::Text(_) | Value::Absent, Type::Text) | (Value::Annotation(_), Type::Annotation) => {
            Some(0)
        }
        _ => None,
    }
}

impl<'m> Evaluator<'m> {
    pub(super) fn best_fit<'c>(
        &mut self,
        overloads: &'c [Overload<'m>],
        written: &[Expr],
        given: &[Value],
    ) -> Res<Option<Fit<'c, 'm>>> {
        let mut best: Option<Fit> = None;
        for overload in overloads {
            let Some(arguments) = self.place(overload.function, written, given)? else { continue };
            self.check_unbroken(overload.id)?;
            // Of a declaration and its definition, the one with the body wins.
            let start = Cost::from(overload.function.body.is_none());
            let total =
                arguments.iter().zip(self.types(overload)?).try_fold(start, |all, (value, ty)| {
                    Some(all.saturating_add(ty.as_ref().map_or(Some(0), |ty| cost(value, ty))?))
                });
            if let Some(cost) =
                total.filter(|&cost| best.as_ref().is_none_or(|best| cost < best.cost))
            {
                best = Some(Fit { overload, arguments, cost });
            }
        }
        Ok(best)
    }

    /// An argument or a default for each parameter.
    fn place(
        &mut self,
        function: &'m Function,
        written: &[Expr],
        given: &[Value],
    ) -> Res<Option<Arguments>> {
        let name_of = |position: usize| match &written.get(position)?.kind {
            ExprKind::NamedArgument(argument) => Some(argument.0.text),
            _ => None,
        };
        let (mut placed, mut used) = (Arguments::new(), 0);
        for (position, parameter) in function.parameters.iter().enumerate() {
            let by_name = || {
                let name = parameter.name?.text;
                (0..given.len()).find(|&at| name_of(at) == Some(name))
            };
            let by_position = position < given.len() && name_of(position).is_none();
            match (by_position.then_some(position).or_else(by_name), &parameter.default) {
                (Some(at), _) => {
                    placed.push(given[at].clone());
                    used += 1;
                }
                (None, Some(default)) => placed.push(self.in_new_frame(|it| it.eval(default))?),
                (None, None) => return Ok(None),
            }
        }
        Ok((used == given.len()).then_some(placed))
    }
}
