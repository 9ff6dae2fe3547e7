//! The objects with which MiniZinc's JSON writes sets and the members of enums.

use super::ast::*;
use crate::base::Span;

pub(crate) enum JsonForm<'a> {
    /// `{"set": [1, [3, 5]]}`: each part is a member, or a list with the two ends of a range.
    Set(&'a [Expr]),
    /// `{"e": "Red"}`.
    Member(&'a Expr),
    /// `{"c": "Use", "e": ...}`: a constructor, and its argument.
    Constructed(Name, &'a Expr),
    /// `{"e": "Van", "i": 2}`: an enum, and a position in it.
    Positioned(&'a Expr, &'a Expr),
    /// `{"i": {"set": ...}}`: members without names, in the definition of an enum.
    Anonymous(&'a Expr),
}

impl JsonForm<'_> {
    pub fn of(expr: &Expr) -> Option<JsonForm<'_>> {
        use ExprKind::{Array, Int, Record, String};
        let Record(members) = &expr.kind else { return None };
        let shape: Vec<_> =
            members.iter().map(|(key, value)| (key.text.as_str(), &value.kind)).collect();
        let (first, last) = (&members.first()?.1, &members.last()?.1);
        Some(match shape[..] {
            [("set", Array(parts))] => JsonForm::Set(parts),
            [("e", String(_))] => JsonForm::Member(first),
            [("c", String(name)), ("e", _)] => {
                JsonForm::Constructed(Name { text: (**name).into(), span: first.span }, last)
            }
            [("e", String(_)), ("i", Int(_))] => JsonForm::Positioned(first, last),
            [("i", Record(_))] => JsonForm::Anonymous(first),
            _ => return None,
        })
    }
}

/// A number, a set or a member of an enum, as MiniZinc's own syntax has it.
pub(crate) fn json_as_minizinc(value: &Expr) -> Expr {
    let call = |name: Name, arguments: &[&Expr]| {
        let arguments = arguments.iter().map(|it| json_as_minizinc(it)).collect();
        ExprKind::Call(Box::new(Call { name, arguments, is_inverse: false }))
    };
    let named = |text: &str| Name { text: text.into(), span: value.span };
    let kind = match (JsonForm::of(value), &value.kind) {
        (Some(JsonForm::Set(parts)), _) => set(parts, value.span),
        (Some(JsonForm::Member(name)), _) => return json_as_minizinc(name),
        (Some(JsonForm::Constructed(name, argument)), _) => call(name, &[argument]),
        (Some(JsonForm::Positioned(of, position)), _) => call(named("to_enum"), &[of, position]),
        (Some(JsonForm::Anonymous(over)), _) => call(named("_"), &[over]),
        (None, ExprKind::String(name)) => ExprKind::Identifier((**name).into()),
        (None, other) => other.clone(),
    };
    Expr::new(kind, value.span)
}

fn set(parts: &[Expr], span: Span) -> ExprKind {
    let (mut members, mut ranges) = (Vec::new(), Vec::new());
    for part in parts {
        match &part.kind {
            ExprKind::Array(ends) if matches!(ends.len(), 1 | 2) => {
                let [low, high] = [ends.first(), ends.last()].map(|end| end.map(json_as_minizinc));
                let range = Range { low, high, excludes_low: false, excludes_high: false };
                ranges.push(Expr::new(ExprKind::Range(Box::new(range)), part.span));
            }
            _ => members.push(json_as_minizinc(part)),
        }
    }
    if !members.is_empty() {
        ranges.push(Expr::new(ExprKind::Set(members.into()), span));
    }
    joined(BinaryOp::Union, ranges)
}

/// The sets joined by `op`.
fn joined(op: BinaryOp, sets: Vec<Expr>) -> ExprKind {
    let mut sets = sets.into_iter();
    let Some(first) = sets.next() else { return ExprKind::Set(Box::new([])) };
    let rest: Vec<_> = sets.map(|set| (op, set)).collect();
    if rest.is_empty() { first.kind } else { ExprKind::Binary(Box::new(Binary { first, rest })) }
}

/// Rewrites a list of members and constructors as `{A, B} ++ C(...)`.
pub(super) fn enum_definition(value: Expr) -> Expr {
    let value = json_as_minizinc(&value);
    let (ExprKind::Array(list) | ExprKind::Set(list)) = &value.kind else { return value };
    let list: Vec<_> = list.iter().map(json_as_minizinc).collect();
    let parts = list.chunk_by(|a, b| a.as_name().is_some() && b.as_name().is_some()).map(|part| {
        let span = part[0].span.to(part[part.len() - 1].span);
        match part[0].as_name() {
            Some(_) => Expr::new(ExprKind::Set(part.into()), span),
            None => part[0].clone(),
        }
    });
    Expr::new(joined(BinaryOp::Concat, parts.collect()), value.span)
}
