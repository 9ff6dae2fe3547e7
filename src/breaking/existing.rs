//! The symmetry-breaking constraints that a model has already.

use itertools::Itertools;

use super::{Context, Piece, is_marked};
use crate::base::{FileId, Span};
use crate::syntax::ast::ItemKind;
use crate::syntax::tokens;

const WRAPPER: &str = "symmetry_breaking_constraint";

/// The tokens of an item, so that neither layout nor comments tell two items apart.
fn words(item: &str) -> impl Iterator<Item = &str> {
    let lexemes = tokens(FileId::MODEL, item).filter(|lexeme| !lexeme.token.is_comment());
    lexemes.map(|lexeme| &item[lexeme.span.range()]).filter(|&word| word != ";")
}

impl Piece {
    /// Whether the source text `item` says this, word for word.
    pub fn is_written_as(&self, item: &str) -> bool {
        words(&self.item).eq(words(item))
    }
}

/// The items that break symmetry on this data; without data, all that might.
pub(crate) fn existing_items(context: Context<'_>) -> Vec<Span> {
    if let Some((model, _)) = context.ground {
        let read = model.breaking.iter().map(|constraint| constraint.item);
        return read
            .chain(model.unread_breaking.iter().copied())
            .sorted_unstable()
            .dedup()
            .collect();
    }
    wrapping_items(context).collect()
}

/// Whether the modeller's own items break symmetry on some data, though not on this.
pub(crate) fn has_dormant_items(context: Context<'_>, existing: &[Span]) -> bool {
    wrapping_items(context)
        .any(|item| !existing.contains(&item) && !is_marked(context.source, item))
}

fn wrapping_items(context: Context<'_>) -> impl Iterator<Item = Span> {
    let wraps = move |span: &Span| {
        let text = context.source.text(*span);
        text.contains(WRAPPER) && words(text).contains(WRAPPER)
    };
    let items = context
        .source
        .items()
        .filter(|(_, item)| matches!(item.kind, ItemKind::Constraint(_) | ItemKind::Function(_)));
    items.map(|(_, item)| item.span).filter(wraps)
}
