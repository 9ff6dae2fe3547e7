//! Writes the condition that keeps a constraint to the data on which it was proved.
//!
//! A symmetry that was found with `n = 8` may not hold with `n = 9`. So its constraint stands in
//! `if n = 8 then ... else true endif`, and lapses on other data. Long data is not repeated, but
//! told by its [`digest`].

use itertools::Itertools;
use rustc_hash::FxHashSet;
use ustr::Ustr;

use super::digest::digest;
use crate::base::Span;
use crate::language::ground::{GroundModel, Parameter};
use crate::language::model::Model;
use crate::language::syntax::ast::{BaseType, ExprKind, Inst, ItemKind, TypeInst};
use crate::language::syntax::quote_identifier;

const LONGEST_GUARD: usize = 2_000;
/// A test of one parameter is always spelt out if it is as short as this.
const SHORT_TEST: usize = 40;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Guard {
    /// Empty when nothing can change.
    pub conditions: Vec<String>,
    /// Whether the ground model depends on a data file or `-D` at all.
    pub has_data: bool,
    /// A variable that the data assigns. No condition can test for that, and derivation cannot know it.
    pub assigned: Option<Ustr>,
    /// A parameter that is too long to repeat and has no digest, so that nothing can be guarded.
    pub too_long: Option<Ustr>,
    /// The conditions with all the data repeated, as release 1 wrote them; `None` if too long.
    pub spelt_out: Option<Vec<String>>,
    /// Whether the text will meet no other data, and so needs no condition.
    pub is_waived: bool,
}

impl Guard {
    /// Over the data that the constraints, domains and objective use; and over the numbers in the
    /// model that shape its arrays, since modellers edit those as if they were data.
    pub fn new(
        source: &Model,
        model: &GroundModel,
        parameters: &[Parameter],
        has_symmetry: bool,
    ) -> Guard {
        let declarations = source.items().filter(|(_, item)| {
            let declares =
                |span: Span| model.declarations.iter().any(|declaration| declaration.span == span);
            item.declared_name().is_some_and(|name| declares(name.span))
        });
        let shaping: FxHashSet<Ustr> =
            source.reach(declarations.map(|(_, item)| item.span)).into_iter().collect();
        let only_searched = only_in_annotations(source);
        let assigned = assigned_variable(source);
        let mut tests = Vec::new();
        let mut has_data = assigned.is_some();
        for parameter in parameters
            .iter()
            .sorted_by_key(|parameter| source.symbol(parameter.name).map(|symbol| symbol.item))
        {
            let name = parameter.name;
            if parameter.from_data && !only_searched.contains(&name) {
                has_data = true;
                tests.push((parameter, parameter.guard.clone()));
            } else if let Some(ExprKind::Int(value)) = source.value(name).map(|value| &value.kind)
                && shaping.contains(&name)
            {
                tests.push((parameter, Some(format!("{} = {value}", quote_identifier(&name)))));
            }
        }
        let spelt_out = spelt_out(&tests);
        let length = |conditions: &Vec<String>| conditions.iter().map(String::len).sum::<usize>();
        // A digest takes time, and without a symmetry there is nothing to guard.
        let digested = if has_symmetry { digested(source, &tests) } else { None };
        let shortest = match (&spelt_out, digested) {
            (Ok(plain), Some(Ok(short))) if length(&short) < length(plain) => Ok(short),
            (Err(_), Some(digested)) => digested,
            _ => spelt_out.clone(),
        };
        Guard {
            too_long: shortest.as_ref().err().copied(),
            conditions: shortest.unwrap_or_default(),
            spelt_out: spelt_out.ok(),
            has_data,
            assigned,
            is_waived: false,
        }
    }

    /// For text that is solved once, with this data, and thrown away.
    pub fn waived(&self) -> Guard {
        Guard { conditions: Vec::new(), too_long: None, is_waived: true, ..self.clone() }
    }

    /// Why constraints that need a guard, or that need none, cannot be written; if that is so.
    pub fn refusal(&self, is_guarded: bool) -> Option<String> {
        if let Some(name) = self.assigned {
            return Some(format!(
                "everything, since the data assigns the variable `{name}` and other data may do so otherwise"
            ));
        }
        if !is_guarded {
            return None;
        }
        self.too_long.map(|name| {
            format!("what holds for this data only, since `{name}` is too long to guard it by")
        })
    }

    /// About how many characters it takes.
    pub fn length(&self) -> usize {
        self.conditions.iter().map(|condition| condition.len() + 4).sum()
    }
}

/// A parameter, and the condition that it has its present value, if that can be written.
type Test<'a> = (&'a Parameter, Option<String>);

/// Fails with the first parameter that does not fit.
fn spelt_out(tests: &[Test<'_>]) -> Result<Vec<String>, Ustr> {
    let mut length = 0;
    let fitting = |(parameter, test): &Test<'_>| {
        length += test.as_ref().map_or(0, String::len);
        match test {
            Some(test) if length <= LONGEST_GUARD || !parameter.from_data => Ok(test.clone()),
            _ => Err(parameter.name),
        }
    };
    tests.iter().map(fitting).collect()
}

/// As [`spelt_out`], with one digest for the long arrays and sets. `None` if there can be none.
fn digested(source: &Model, tests: &[Test<'_>]) -> Option<Result<Vec<String>, Ustr>> {
    let (mut long, mut others) = (Vec::new(), Vec::new());
    for (parameter, test) in tests {
        match &parameter.numbers {
            Some(numbers) if test.as_ref().is_none_or(|test| test.len() > SHORT_TEST) => {
                long.push((*parameter, numbers));
                others.extend(parameter.open_shape.clone().map(|shape| (*parameter, Some(shape))));
            }
            _ => others.push((*parameter, test.clone())),
        }
    }
    let digest = digest(source, &long)?;
    Some(spelt_out(&others).map(|conditions| [conditions, vec![digest]].concat()))
}

fn assigned_variable(source: &Model) -> Option<Ustr> {
    fn is_variable(ty: &TypeInst) -> bool {
        ty.inst == Inst::Var
            || match &ty.base {
                BaseType::Array { element, .. } => is_variable(element),
                BaseType::Tuple(fields) => fields.iter().any(is_variable),
                BaseType::Record(fields) => fields.iter().any(|field| is_variable(&field.1)),
                _ => false,
            }
    }
    source.items().find_map(|(_, item)| match &item.kind {
        ItemKind::Declaration(declaration) if is_variable(&declaration.ty) => {
            let name = declaration.name.text;
            source.symbol(name)?.definition?.from_data.then_some(name)
        }
        _ => None,
    })
}

/// The names that nothing but the search annotations reaches.
fn only_in_annotations(source: &Model) -> FxHashSet<Ustr> {
    let Some((_, solve)) = source.solve() else { return FxHashSet::default() };
    let stated = source.items().filter_map(|(_, item)| match &item.kind {
        ItemKind::Constraint(_) | ItemKind::Declaration(_) | ItemKind::Assignment(_) => {
            Some(item.span)
        }
        ItemKind::Solve(solve) => solve.objective().map(|objective| objective.span),
        _ => None,
    });
    let annotations = solve.annotations.iter().map(|annotation| annotation.span);
    let stated = stated.chain(annotations.clone().filter(|&span| source.may_constrain(span)));
    let searched = source.reach(annotations);
    let used: FxHashSet<Ustr> = if searched.is_empty() {
        FxHashSet::default()
    } else {
        source.reach(stated).into_iter().collect()
    };
    searched.into_iter().filter(|name| !used.contains(name)).collect()
}
