//! Picks the overload whose parameters are nearest to the types of the arguments.
//!
//! Of `f(int)`, `f(var int)` and `f(float)`, the call `f(true)` takes the first: making a Boolean
//! an integer is needed for all three, and the others need more besides.

use ustr::Ustr;

use super::Model;
use super::resolution::Overload;
use super::signature::Source;
use super::types::{Members, Shape, Type};
use crate::language::syntax::ast::Function;

/// How far a type is from another. Each cost outweighs those below it.
type Cost = u32;

const ANY_ENUM: Cost = 2;
const ENUM_TO_INT: Cost = 4;
const GENERIC: Cost = 1 << 5;
const TO_VAR: Cost = 1 << 9;
const TO_OPTIONAL: Cost = 1 << 13;
const TO_INT: Cost = 1 << 17;
const TO_FLOAT: Cost = 1 << 21;
/// A bound that MiniZinc may tighten is a parameter to the model, and a variable to the grounder.
const TO_PAR: Cost = 1 << 25;

pub(crate) struct Fit<'m> {
    pub overload: &'m Overload,
    pub function: &'m Function,
    cost: Cost,
    /// Whether it would give a variable, although all its arguments are parameters.
    makes_variables: bool,
}

impl Fit<'_> {
    /// Whether an argument must become a float, or a set an array.
    pub fn is_far(&self) -> bool {
        self.cost >= TO_FLOAT
    }

    /// Whether a builtin function that takes the arguments comes first.
    pub fn yields_to_builtin(&self) -> bool {
        self.is_far() || self.makes_variables
    }

    /// The same for a builtin operator, which also takes optional operands as they are.
    pub fn yields_to_operator(&self) -> bool {
        self.cost >= TO_OPTIONAL || self.makes_variables
    }
}

impl Model {
    /// The model's functions that a name without brackets may call.
    pub fn overloads_without_arguments(&self, name: Ustr) -> Vec<Overload> {
        let each = self.functions(name).filter_map(|(function, _)| {
            Some(Overload {
                function,
                sources: self.declared.signatures.get(&function)?.sources(&[])?,
            })
        });
        each.collect()
    }

    /// `annotated` is the type of what the call annotates, if it is an annotation.
    pub fn closest<'m>(
        &'m self,
        overloads: &'m [Overload],
        arguments: &[Type],
        annotated: Option<&Type>,
    ) -> Option<Fit<'m>> {
        let fits = overloads.iter().filter_map(|overload| {
            let function = self.function(overload.function)?;
            let signature = self.declared.signatures.get(&overload.function)?;
            let each = overload.sources.iter().zip(&signature.parameters);
            let mut costs = each.map(|(source, parameter)| match source {
                Source::Argument(at) => cost(&arguments[*at], &parameter.ty),
                Source::Annotated => cost(annotated?, &parameter.ty),
                Source::Default => Some(0),
            });
            // Of a declaration and its definition, the one with the body wins.
            let start = Cost::from(function.body.is_none());
            let cost = costs.try_fold(start, |all, cost| Some(all.saturating_add(cost?)))?;
            let makes_variables = signature.result.is_var() && !arguments.iter().any(Type::is_var);
            Some(Fit { overload, function, cost, makes_variables })
        });
        fits.min_by_key(|fit| fit.cost)
    }
}

/// `None` if `found` cannot stand for `wanted`.
fn cost(found: &Type, wanted: &Type) -> Option<Cost> {
    match (&found.shape, &wanted.shape) {
        (Shape::Array(_, element), Shape::Array(axes, wanted_element)) => {
            let rank = if axes.is_none() { GENERIC } else { 0 };
            (!found.differs_in_rank(wanted)).then_some(rank + cost(element, wanted_element)?)
        }
        (Shape::Set(member), Shape::Array(_, element)) if !found.var => {
            matches!(wanted.rank(), None | Some(1)).then_some(TO_FLOAT + cost(member, element)?)
        }
        (Shape::Fields(fields), Shape::Fields(wanted)) if fields.len() == wanted.len() => {
            fields.iter().zip(&**wanted).try_fold(0, |all: Cost, (field, wanted)| {
                (field.0 == wanted.0).then_some(all.saturating_add(cost(&field.1, &wanted.1)?))
            })
        }
        (Shape::Array(..), Shape::Generic { .. } | Shape::Unknown) => Some(TO_FLOAT),
        (shape, wanted_shape) => Some(shape_cost(shape, wanted_shape)? + inst_cost(found, wanted)?),
    }
}

fn shape_cost(found: &Shape, wanted: &Shape) -> Option<Cost> {
    Some(match (found, wanted) {
        (_, Shape::Generic { name, .. }) if name.starts_with("$$") => {
            shape_cost(found, &Shape::Int(Members::Unknown))?
        }
        (_, Shape::Generic { .. } | Shape::Unknown) => GENERIC,
        (Shape::Unknown, _) => 0,
        (Shape::Int(found), Shape::Int(wanted)) => match (found, wanted) {
            _ if found == wanted => 0,
            (Members::Unknown, _) => 0,
            (_, Members::Unknown) => ANY_ENUM,
            (_, Members::Integers) => ENUM_TO_INT,
            _ => return None,
        },
        (Shape::Bool, Shape::Int(Members::Integers | Members::Unknown)) => TO_INT,
        (Shape::Bool | Shape::Int(_), Shape::Float) => TO_FLOAT,
        (Shape::Set(member), Shape::Set(wanted)) => shape_cost(&member.shape, &wanted.shape)?,
        _ => (found == wanted).then_some(0)?,
    })
}

fn inst_cost(found: &Type, wanted: &Type) -> Option<Cost> {
    let takes_absent =
        wanted.optional || matches!(wanted.shape, Shape::Generic { is_any: true, .. });
    let inst = match (found.is_var(), wanted.is_var()) {
        (false, true) => TO_VAR,
        (true, false) => TO_PAR,
        _ => 0,
    };
    let optional = if takes_absent == found.optional { 0 } else { TO_OPTIONAL };
    (takes_absent || !found.optional).then_some(inst + optional)
}
