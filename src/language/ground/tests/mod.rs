//! Grounding, judged by the solutions that it leaves and the problems that it reports.

mod cases;
mod faults;
mod language;
mod peer;
mod reuse;
mod structure;

use std::collections::BTreeSet;

use itertools::Itertools;

use super::{GroundModel, Grounding, evaluate, ground};
use crate::base::{FileId, IntSet, Limits, Problem, Stop, with_big_stack};
use crate::language::model::Model;
use crate::language::syntax::parse_expression;
use crate::language::term::{Datum, Kind, Valuation, VarId};

fn grounding(model: &str, data: &str) -> Grounding {
    with_big_stack(|| ground(&Model::from_text(model, data), &Limits::default(), &Stop::never()))
}

/// The value of each expression, as `show` writes it.
fn shown(model: &Model, texts: &[&str]) -> Vec<Result<String, Problem>> {
    let limits = Limits::default();
    let parse = |text: &&str| parse_expression(FileId::MODEL, text, &limits).expect(text);
    let exprs = texts.iter().map(parse).collect_vec();
    let values = with_big_stack(|| evaluate(model, &exprs, &limits, &Stop::never()));
    values.into_iter().map_ok(|value| value.to_string()).collect()
}

fn values_of(model: &GroundModel, variable: VarId) -> Vec<Datum> {
    let domain = model.terms.domain(variable).iter();
    match model.terms.kind_of(variable) {
        Kind::Set => domain.powerset().map(|it| Datum::Set(IntSet::from_iter(it))).collect(),
        _ => domain.map(Datum::Int).collect(),
    }
}

/// Found by trying every assignment. Each is written as the values of the declared variables.
fn solutions(model: &GroundModel) -> BTreeSet<String> {
    let live = model.terms.reachable(model.roots());
    let each = model.terms.variables().map(|variable| {
        let matters = variable.index() < model.declared_count()
            || live[model.terms.term_of(variable).index()];
        if matters { values_of(model, variable) } else { vec![Datum::Int(0)] }
    });
    let satisfies = |values: &Vec<Datum>| {
        let mut valuation = Valuation::new(&model.terms, |it| Some(values[it.index()].clone()));
        model.constraints.iter().all(|it| valuation.value(it.term).expect("a meaning").has(1))
    };
    let show = |(variable, value): (VarId, &Datum)| {
        let notation = &model.declaration_of(variable).values;
        match value {
            Datum::Set(members) => {
                format!("[{}]", members.iter().map(|it| notation.show(it)).format(", "))
            }
            _ => notation.show(value.int().expect("an integer")),
        }
    };
    let write = |values: Vec<Datum>| {
        model.terms.variables().zip(&values).take(model.declared_count()).map(show).join(" ")
    };
    each.multi_cartesian_product().filter(satisfies).map(write).collect()
}
