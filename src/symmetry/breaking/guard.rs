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
use crate::language::ground::{GroundModel, LONGEST_GUARD, Numbers, Parameter};
use crate::language::model::Model;
use crate::language::syntax::ast::{BaseType, ExprKind, Inst, ItemKind, TypeInst};
use crate::language::syntax::quote_identifier;

/// Up to these lengths, a guard and one of its tests repeat the data: that is plainer than a digest.
const SHORT_GUARD: usize = 200;
const SHORT_TEST: usize = 40;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Guard {
    /// Empty when nothing can change.
    pub conditions: Vec<String>,
    /// Whether the ground model depends on a data file or `-D` at all.
    pub has_data: bool,
    /// A variable that the data assigns. Derivation cannot know that, so everything needs a guard.
    pub assigned: Option<Ustr>,
    /// A parameter that is too long to repeat and has no digest, so that nothing can be guarded.
    pub too_long: Option<Ustr>,
    /// The conditions with all the data repeated, as release 1 wrote them; `None` if too long.
    pub spelt_out: Option<Vec<String>>,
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
        let all_assigned = assigned_variables(source);
        let assigned = all_assigned.first().copied();
        let mut tests = Vec::new();
        let mut has_data = assigned.is_some();
        for parameter in parameters
            .iter()
            .sorted_by_key(|parameter| source.symbol(parameter.name).map(|symbol| symbol.item))
        {
            let name = parameter.name;
            if parameter.from_data
                && (all_assigned.contains(&name) || !only_searched.contains(&name))
            {
                has_data = true;
                let (text, numbers) = (parameter.guard.clone(), parameter.numbers.clone());
                tests.push(Test { parameter, text, numbers });
            } else if let Some(ExprKind::Int(value)) = source.value(name).map(|value| &value.kind)
                && shaping.contains(&name)
            {
                let name = quote_identifier(&name).into_owned();
                let text = Some(format!("{name} = {value}"));
                tests.push(Test {
                    parameter,
                    text,
                    numbers: Some(vec![Numbers::of_integer(name, *value)]),
                });
            }
        }
        let spelt_out = spelt_out(&tests);
        let length =
            |conditions: &Vec<String>| conditions.iter().map(|it| it.len() + 4).sum::<usize>();
        let repeats_data =
            tests.iter().any(|it| it.text.as_ref().is_some_and(|it| it.len() > SHORT_TEST));
        // A digest takes time, and without a symmetry there is nothing to guard.
        let is_short = spelt_out.as_ref().is_ok_and(|plain| length(plain) <= SHORT_GUARD);
        let digested = if has_symmetry && !is_short { digested(source, &tests) } else { None };
        let shortest = match (&spelt_out, digested) {
            (Ok(plain), Some(Ok(short))) if repeats_data || length(&short) < length(plain) => {
                Ok(short)
            }
            (Err(_), Some(digested)) => digested,
            _ => spelt_out.clone(),
        };
        let is_tested = |name: &Ustr| tests.iter().any(|it| it.parameter.name == *name);
        Guard {
            too_long: shortest
                .as_ref()
                .err()
                .copied()
                .or(all_assigned.into_iter().find(|it| !is_tested(it))),
            conditions: shortest.unwrap_or_default(),
            spelt_out: spelt_out.ok(),
            has_data,
            assigned,
        }
    }

    /// For text that is solved once, with this data, and thrown away.
    pub fn waived(&self) -> Guard {
        Guard { conditions: Vec::new(), too_long: None, ..self.clone() }
    }

    /// Why nothing can be guarded, if that is so.
    pub fn refusal(&self) -> Option<String> {
        Some(match (self.too_long?, self.assigned) {
            (_, Some(name)) => {
                format!(
                    "everything, since the data assigns the variable `{name}` and other data may do so otherwise"
                )
            }
            (name, None) => {
                format!("what holds for this data only, since `{name}` is too long to guard it by")
            }
        })
    }
}

/// The ways to tell that a parameter has its present value.
#[derive(Clone)]
struct Test<'a> {
    parameter: &'a Parameter,
    text: Option<String>,
    numbers: Option<Vec<Numbers>>,
}

/// Fails with the first parameter that does not fit.
fn spelt_out(tests: &[Test<'_>]) -> Result<Vec<String>, Ustr> {
    let mut length = 0;
    let fitting = |Test { parameter, text, .. }: &Test<'_>| {
        length += text.as_ref().map_or(0, String::len);
        match text {
            Some(text) if length <= LONGEST_GUARD || !parameter.from_data => Ok(text.clone()),
            _ => Err(parameter.name),
        }
    };
    tests.iter().map(fitting).collect()
}

/// As [`spelt_out`], with one digest for all that can have one. `None` if there can be none.
fn digested(source: &Model, tests: &[Test<'_>]) -> Option<Result<Vec<String>, Ustr>> {
    let numbers = tests.iter().filter_map(|test| test.numbers.clone()).concat();
    let others = tests.iter().filter(|test| test.numbers.is_none()).cloned().collect_vec();
    let digest = digest(source, &numbers)?;
    Some(spelt_out(&others).map(|conditions| [conditions, vec![digest]].concat()))
}

fn assigned_variables(source: &Model) -> Vec<Ustr> {
    fn is_variable(ty: &TypeInst) -> bool {
        ty.inst == Inst::Var
            || match &ty.base {
                BaseType::Array { element, .. } => is_variable(element),
                BaseType::Tuple(fields) => fields.iter().any(is_variable),
                BaseType::Record(fields) => fields.iter().any(|field| is_variable(&field.1)),
                _ => false,
            }
    }
    let each = source.items().filter_map(|(_, item)| match &item.kind {
        ItemKind::Declaration(declaration) if is_variable(&declaration.ty) => {
            let name = declaration.name.text;
            source.symbol(name)?.definition?.from_data.then_some(name)
        }
        _ => None,
    });
    each.collect()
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
