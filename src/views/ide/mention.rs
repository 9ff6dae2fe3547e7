//! Which ground variables a piece of source text names.

use std::ops::Range;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::Source;
use super::source::nesting;
use crate::base::{FileId, Limits, Span};
use crate::language::ground::{Constant, Declaration, GroundModel};
use crate::language::syntax::ast::{Expr, Name};
use crate::language::syntax::{self, Token};

/// An index that is longer than this is taken not to be a constant.
const MOST_INDEX_TOKENS: usize = 30;

/// A variable, an array, or one cell of an array whose indices are the same wherever they stand.
pub(super) struct Mention {
    pub span: Span,
    pub variables: Range<u32>,
}

impl Mention {
    pub fn at(model: &GroundModel, source: Source, name: Name) -> Option<Mention> {
        let declared = source.declaration(name)?;
        let declaration = model.declarations.iter().find(|it| it.span == declared)?;
        resolve(source, vec![(name.span, declaration)]).pop()
    }

    /// Every mention in the file, declarations included.
    pub fn all(model: &GroundModel, source: Source) -> Vec<Mention> {
        let declared: FxHashMap<_, _> = model.declarations.iter().map(|it| (it.span, it)).collect();
        let uses = source
            .model
            .index()
            .references
            .iter()
            .filter_map(|(used, at)| Some((*used, *declared.get(at)?)));
        let all = model.declarations.iter().map(|it| (it.span, it)).chain(uses);
        resolve(source, all.filter(|(span, _)| span.file == source.file).collect())
    }
}

fn resolve(source: Source, names: Vec<(Span, &Declaration)>) -> Vec<Mention> {
    let indexed = names.iter().map(|(name, _)| constant_indices(source, *name)).collect_vec();
    let lists = indexed.iter().flatten().map(|(_, list)| list.clone()).collect_vec();
    let mut values = source.evaluate(&lists).into_iter();
    let each = names.into_iter().zip(indexed).map(|((name, declaration), indexed)| {
        let cell = indexed.and_then(|(span, _)| {
            let variable = cell(declaration, &values.next()??)?;
            Some(Mention { span, variables: variable..variable + 1 })
        });
        cell.unwrap_or(Mention { span: name, variables: declaration.ids() })
    });
    each.collect()
}

/// The extent of `name[a, b]`, and the tuple `(a, b,)`, if no local name is in it.
fn constant_indices(source: Source, name: Span) -> Option<(Span, Expr)> {
    let mut tokens = source.tokens_from(name.range().end).take(MOST_INDEX_TOKENS);
    let open = tokens.next().filter(|first| first.token == Token::OpenSquare)?;
    let mut depth = 1;
    for lexeme in tokens {
        depth += nesting(lexeme.token);
        if depth == 0 {
            let inside = &source.text()[open.span.range().end..lexeme.span.range().start];
            let tuple = syntax::parse_expression(
                FileId::MODEL,
                &format!("({inside},)"),
                &Limits::default(),
            );
            return Some((name.to(lexeme.span), tuple.ok()?));
        }
        let declaration = source.name(lexeme).and_then(|name| source.declaration(name));
        if declaration.is_some_and(|it| source.symbol(it).is_none()) {
            return None;
        }
    }
    None
}

fn cell(declaration: &Declaration, indices: &Constant) -> Option<u32> {
    let Constant::Tuple(indices) = indices else { return None };
    let offsets = indices.iter().zip(&declaration.axes).map(|(index, axis)| {
        let Constant::Int(index, _) = index else { return None };
        usize::try_from(index.checked_sub(axis.low)?).ok().filter(|&offset| offset < axis.len)
    });
    let offsets: Vec<usize> = offsets.collect::<Option<_>>()?;
    (indices.len() == declaration.axes.len()).then(|| declaration.at(&offsets).0)
}
