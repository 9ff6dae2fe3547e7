//! Reads an assignment from `.dzn` or JSON text, in any of the forms that MiniZinc prints.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::ClassError;
use super::assignment::Variables;
use super::outline::{Outline, Parts};
use crate::base::words::{counted, listed};
use crate::base::{FileId, IntSet, Limits, Span};
use crate::language::ground::{Axis, Enum, Notation};
use crate::language::model::{LineIndex, Model};
use crate::language::syntax::ast::{BinaryOp, Expr, ExprKind, Item, ItemKind};
use crate::language::syntax::{
    Token, json_as_minizinc, parse, parse_json, quote_identifier, tokens,
};
use crate::language::term::{ABSENT, VarId};

/// Values nest no deeper than their types, and this much needs no large stack.
const MAX_NESTING: usize = 100;

type Read<T> = Result<T, (Span, String)>;

/// The assignment that `text` gives, as [`crate::algebra::group`] takes it.
pub(super) fn cells(
    text: &str,
    variables: &Variables,
    source: &Model,
) -> Result<Vec<i64>, ClassError> {
    let cells = vec![0; variables.cell_count()];
    // MiniZinc prints its statistics as comments, before JSON too.
    let start = tokens(FileId::MODEL, text).find(|lexeme| !lexeme.token.is_comment());
    let is_json = start.is_some_and(|lexeme| lexeme.token == Token::OpenCurly);
    let mut reader = Reader { text, is_json, variables, cells, members: FxHashMap::default() };
    reader.items(source).map(|()| reader.cells).map_err(|(span, message)| {
        let (line, column) = LineIndex::new(text.into()).position(span.range().start);
        ClassError::Input { line: line + 1, column: column + 1, message }
    })
}

struct Reader<'a> {
    text: &'a str,
    is_json: bool,
    variables: &'a Variables,
    cells: Vec<i64>,
    /// For each enum that has come up, the value of each member.
    members: FxHashMap<&'a str, FxHashMap<String, i64>>,
}

/// A member of an enum without the spaces that may stand in `F( 1 )`.
fn compact(member: &str) -> String {
    if member.starts_with('\'') { member.to_owned() } else { member.split_whitespace().collect() }
}

fn quoted_list<'a>(names: impl Iterator<Item = &'a String>) -> String {
    listed(names.map(|name| format!("`{name}`")).collect_vec().into_iter(), 6)
}

impl<'a> Reader<'a> {
    fn items(&mut self, source: &Model) -> Read<()> {
        let limits = Limits { nesting: MAX_NESTING, ..Limits::default() };
        let parsed = match self.is_json {
            true => parse_json(FileId::MODEL, &without_comment_lines(self.text), &[], &limits),
            false => parse(FileId::MODEL, self.text, &limits),
        };
        if let Some(problem) = parsed.problems.first() {
            let message = format!(
                "{}; an assignment is .dzn text, as in `x = [1, 2];`, or JSON",
                problem.message
            );
            return Err((problem.span, message));
        }
        let (names, mut given) = (&self.variables.names, FxHashSet::default());
        for Item { kind, span, .. } in &parsed.items {
            let ItemKind::Assignment(item) = kind else {
                return Err((*span, "expected a name, `=` and a value".to_owned()));
            };
            let name = quote_identifier(&item.name.text).into_owned();
            let refuse = |message: String| Err((item.name.span, message));
            match names.get(&name) {
                _ if !given.insert(name.clone()) => {
                    return refuse(format!("`{name}` is given twice"));
                }
                Some(outline) => self.value(&name, outline, &item.value)?,
                None if item.name.text.starts_with('_')
                    || source.symbol(item.name.text).is_some() => {}
                None => {
                    let known = quoted_list(names.keys());
                    return refuse(format!(
                        "`{name}` is no variable of the model, which has {known}"
                    ));
                }
            }
        }
        let is_needed =
            |outline: &Outline| !matches!(outline, Outline::Array(_, cells) if cells.is_empty());
        let missing = names.iter().filter(|(name, part)| !given.contains(*name) && is_needed(part));
        match quoted_list(missing.map(|(name, _)| name)) {
            missing if missing.is_empty() => Ok(()),
            missing => Err((Span::default(), format!("no value is given for {missing}"))),
        }
    }

    fn value(&mut self, name: &str, outline: &Outline, expr: &Expr) -> Read<()> {
        let (outlines, values) = match outline {
            &Outline::Variable(variable) if self.is_json => {
                return self.variable(variable, &json_as_minizinc(expr));
            }
            &Outline::Variable(variable) => return self.variable(variable, expr),
            Outline::Array(axes, cells) if self.is_json => {
                (cells.iter().collect_vec(), json_elements(name, axes, expr)?)
            }
            Outline::Array(axes, cells) => {
                (cells.iter().collect_vec(), elements(name, axes, expr)?)
            }
            Outline::Indexed(parts) => (parts.values().collect(), elements(name, &[], expr)?),
            Outline::Record(parts) => (parts.values().collect(), fields(name, parts, expr)?),
        };
        if values.len() != outlines.len() {
            let (expected, found) = (counted(outlines.len(), "value"), values.len());
            return Err((expr.span, format!("`{name}` needs {expected}, not {found}")));
        }
        outlines.into_iter().zip(values).try_for_each(|(part, value)| self.value(name, part, value))
    }

    fn variable(&mut self, variable: VarId, expr: &Expr) -> Read<()> {
        let (slot, cells) =
            (&self.variables.slots()[variable.index()], self.variables.cells(variable));
        let given = match slot.is_set {
            true => self.set(variable, expr)?,
            false => IntSet::single(self.scalar(variable, expr)?),
        };
        if let Some(outside) = given.minus(&slot.domain).nth(0) {
            return Err((expr.span, self.outside(variable, outside)));
        }
        let cells = &mut self.cells[cells];
        let single = if slot.is_set { None } else { given.only() };
        match single {
            Some(value) => cells[0] = value,
            None => {
                slot.domain.iter().zip(cells).for_each(|(v, cell)| *cell = given.contains(v).into())
            }
        }
        Ok(())
    }

    fn outside(&self, variable: VarId, value: i64) -> String {
        let (instance, notation) = (&self.variables.instance, self.variables.notation(variable));
        let (name, shown) = (instance.model.name(variable), notation.show(value));
        let declared = instance.as_written().terms.domain(variable);
        if declared.contains(value) {
            return format!("a constraint on `{name}` alone rules out {shown}");
        }
        let range = |&(low, high): &(i64, i64)| match (low, high) {
            _ if low == high => notation.show(low),
            (i64::MIN, _) => format!("up to {high}"),
            (_, i64::MAX) => format!("from {low}"),
            _ => format!("{}..{}", notation.show(low), notation.show(high)),
        };
        format!(
            "{shown} is outside the domain of `{name}`: {}",
            listed(declared.ranges().iter().map(range), 6)
        )
    }

    fn mismatch<T>(&self, variable: VarId, expected: &str, expr: &Expr) -> Read<T> {
        let name = self.variables.instance.model.name(variable);
        let found: String = self.text[expr.span.range()].chars().take(40).collect();
        Err((expr.span, format!("`{name}` needs {expected}, not `{found}`")))
    }

    fn scalar(&mut self, variable: VarId, expr: &Expr) -> Read<i64> {
        match (self.variables.notation(variable), &expr.kind) {
            (_, ExprKind::Absent) => Ok(ABSENT),
            (Notation::Int, &ExprKind::Int(value)) => Ok(value),
            (Notation::Int, _) => self.mismatch(variable, "an integer", expr),
            (Notation::Bool, &ExprKind::Bool(value)) => Ok(value.into()),
            (Notation::Bool, _) => self.mismatch(variable, "`true` or `false`", expr),
            (Notation::Enum(of), _) => match self.member(of, expr) {
                Some(value) => Ok(value),
                None => self.mismatch(variable, &format!("a member of `{}`", of.name), expr),
            },
        }
    }

    fn member(&mut self, of: &'a Enum, expr: &Expr) -> Option<i64> {
        let index = || of.members.iter().map(|member| compact(member)).zip(1..).collect();
        let written = compact(&as_shown(expr)?);
        self.members.entry(&of.name).or_insert_with(index).get(&written).copied()
    }

    fn set(&mut self, variable: VarId, expr: &Expr) -> Read<IntSet> {
        match &expr.kind {
            ExprKind::Set(members) | ExprKind::Array(members) => {
                members.iter().map(|it| self.scalar(variable, it)).collect()
            }
            ExprKind::Range(range) if !range.excludes_low && !range.excludes_high => {
                let Some((low, high)) = range.low.as_ref().zip(range.high.as_ref()) else {
                    return self.mismatch(variable, "a set with both its ends", expr);
                };
                Ok(IntSet::range(self.scalar(variable, low)?, self.scalar(variable, high)?))
            }
            ExprKind::Binary(run) if run.rest.iter().all(|(op, _)| *op == BinaryOp::Union) => {
                let operands = std::iter::once(&run.first).chain(run.rest.iter().map(|it| &it.1));
                let sets: Vec<IntSet> = operands.map(|it| self.set(variable, it)).try_collect()?;
                Ok(IntSet::from_ranges(sets.iter().flat_map(IntSet::ranges).copied()))
            }
            _ => self.mismatch(variable, "a set", expr),
        }
    }
}

/// A member of an enum, as `show` gives it.
fn as_shown(expr: &Expr) -> Option<String> {
    Some(match &expr.kind {
        ExprKind::Identifier(name) => quote_identifier(name).into_owned(),
        ExprKind::Int(value) => value.to_string(),
        ExprKind::Bool(value) => value.to_string(),
        ExprKind::Call(call) => {
            let arguments: Vec<String> =
                call.arguments.iter().map(as_shown).collect::<Option<_>>()?;
            format!("{}({})", quote_identifier(&call.name.text), arguments.join(","))
        }
        _ => return None,
    })
}

/// With spaces in their place, so that the rest stays where it is.
fn without_comment_lines(text: &str) -> String {
    let blanked = |line: &str| match line.trim_start().starts_with('%') {
        true => " ".repeat(line.len()),
        false => line.to_owned(),
    };
    text.split('\n').map(blanked).join("\n")
}

/// The elements of lists that are nested once for each axis, in row-major order.
fn json_elements<'e>(name: &str, axes: &[Axis], expr: &'e Expr) -> Read<Vec<&'e Expr>> {
    axes.iter().try_fold(vec![expr], |rows, axis| {
        let each = rows.into_iter().map(|row| match &row.kind {
            ExprKind::Array(cells) if cells.len() == axis.len => Ok(cells.iter()),
            _ => Err((
                row.span,
                format!("`{name}` needs a list of {} here", counted(axis.len, "value")),
            )),
        });
        each.flatten_ok().collect()
    })
}

/// The elements of an array literal, in row-major order.
fn elements<'e>(name: &str, axes: &[Axis], expr: &'e Expr) -> Read<Vec<&'e Expr>> {
    let lengths = axes.iter().map(|axis| axis.len).collect_vec();
    match &expr.kind {
        ExprKind::Array(elements) => Ok(elements.iter().collect()),
        ExprKind::IndexedArray(array) => Ok(array.elements.iter().collect()),
        ExprKind::Matrix(matrix) if matrix.elements.is_empty() => Ok(Vec::new()),
        ExprKind::Matrix(matrix) if !axes.is_empty() && matrix.lengths != lengths => {
            let (expected, found) = (lengths.iter().join(" × "), matrix.lengths.iter().join(" × "));
            Err((expr.span, format!("`{name}` needs {expected} values, not {found}")))
        }
        ExprKind::Matrix(matrix) => Ok(matrix.elements.iter().collect()),
        ExprKind::Call(call)
            if call.name.text.starts_with("array") && !call.arguments.is_empty() =>
        {
            elements(name, &[], &call.arguments[call.arguments.len() - 1])
        }
        _ => Err((expr.span, format!("`{name}` needs an array here"))),
    }
}

/// The fields of a record or tuple literal, in the order of `parts`.
fn fields<'e>(name: &str, parts: &Parts, expr: &'e Expr) -> Read<Vec<&'e Expr>> {
    match &expr.kind {
        ExprKind::Tuple(values) | ExprKind::Array(values) => Ok(values.iter().collect()),
        ExprKind::Record(given) => {
            let field = |key: &String| {
                let found = given.iter().find(|(field, _)| quote_identifier(&field.text) == *key);
                found
                    .map(|it| &it.1)
                    .ok_or((expr.span, format!("`{name}` needs the field `{key}`")))
            };
            parts.keys().map(field).collect()
        }
        _ => Err((expr.span, format!("`{name}` needs a record or a tuple here"))),
    }
}
