//! How the variables make up the values of the model's top-level names.

use indexmap::IndexMap;

use crate::base::{FileId, Limits};
use crate::language::ground::{Axis, Declaration};
use crate::language::syntax::ast::{Expr, ExprKind};
use crate::language::syntax::{parse_expression, quote_identifier};
use crate::language::term::VarId;

/// The parts of a value by their keys, as MiniZinc writes those.
pub(super) type Parts = IndexMap<String, Outline>;

/// The shape of a value.
#[derive(Debug)]
pub(super) enum Outline {
    Variable(VarId),
    /// In row-major order.
    Array(Vec<Axis>, Vec<Outline>),
    /// An array that holds arrays, of which only the indices are known.
    Indexed(Box<Parts>),
    /// A record, or a tuple if the keys are numbers.
    Record(Box<Parts>),
}

/// One step into a value.
enum Step {
    Field(String),
    Index(String),
}

/// The outline of each top-level name. One with records has a declaration for each field.
pub(super) fn outlines(declarations: &[Declaration]) -> Parts {
    let mut root = Outline::unknown();
    for declaration in declarations {
        let place = root.at(&steps(&declaration.name));
        if declaration.axes.is_empty() {
            *place = Outline::Variable(declaration.first);
            continue;
        }
        if !matches!(place, Outline::Array(..)) {
            let cells = declaration.variables().map(Outline::Variable).collect();
            *place = Outline::Array(declaration.axes.clone(), cells);
        }
        let Outline::Array(_, cells) = place else { continue };
        let fields = steps(&format!("cell{}", declaration.field));
        for (cell, variable) in cells.iter_mut().zip(declaration.variables()) {
            *cell.at(&fields[1..]) = Outline::Variable(variable);
        }
    }
    std::mem::take(root.parts(false))
}

/// Whether a key of an [`Outline::Record`] is a position in a tuple.
pub(super) fn is_position(key: &str) -> bool {
    key.bytes().all(|byte| byte.is_ascii_digit())
}

/// The way to a declaration from the top level, such as `a[2].xs`.
fn steps(path: &str) -> Vec<Step> {
    let parsed = parse_expression(FileId::MODEL, path, &Limits::default());
    let outer = |expr: &&Expr| -> Option<Step> {
        let key = |name: &str| match is_position(name) {
            true => name.to_owned(),
            false => quote_identifier(name).into_owned(),
        };
        Some(match &expr.kind {
            ExprKind::Identifier(name) => Step::Field(quote_identifier(name).into_owned()),
            ExprKind::Field(field) => Step::Field(key(&field.name.text)),
            ExprKind::Index(index) => {
                let span = index.indices.first()?.span.to(index.indices.last()?.span);
                let text = &path[span.range()];
                Step::Index(if index.indices.len() == 1 {
                    text.into()
                } else {
                    format!("({text})")
                })
            }
            _ => return None,
        })
    };
    let nested = std::iter::successors(parsed.as_ref().ok(), |expr| match &expr.kind {
        ExprKind::Field(field) => Some(&field.value),
        ExprKind::Index(index) => Some(&index.array),
        _ => None,
    });
    let mut steps: Vec<Step> = nested.filter_map(|expr| outer(&expr)).collect();
    steps.reverse();
    if steps.is_empty() { vec![Step::Field(path.to_owned())] } else { steps }
}

impl Outline {
    fn unknown() -> Outline {
        Outline::Record(Box::default())
    }

    fn parts(&mut self, is_indexed: bool) -> &mut Parts {
        match (&*self, is_indexed) {
            (Outline::Indexed(_), true) | (Outline::Record(_), false) => {}
            (_, true) => *self = Outline::Indexed(Box::default()),
            (_, false) => *self = Outline::unknown(),
        }
        match self {
            Outline::Indexed(parts) | Outline::Record(parts) => parts,
            _ => unreachable!("it was just made one of those"),
        }
    }

    /// The part at the end of `steps`, which is added if it is new.
    fn at(&mut self, steps: &[Step]) -> &mut Outline {
        steps.iter().fold(self, |outline, step| {
            let (Step::Field(key) | Step::Index(key)) = step;
            let parts = outline.parts(matches!(step, Step::Index(_)));
            parts.entry(key.clone()).or_insert_with(Outline::unknown)
        })
    }
}
