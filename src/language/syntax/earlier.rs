//! The items of an earlier parse, found by their text.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Parse;
use super::ast::{Item, ItemKind};
use crate::base::{Span, Spanned};

/// The tree of an item that parsed depends on nothing but its text, and its place.
#[derive(Default)]
pub(crate) struct EarlierItems<'a> {
    by_text: FxHashMap<&'a str, &'a Item>,
    /// Where semicolons are missing, many items seem to reach the same far end. Their lengths
    /// rule them out without a look at all that text.
    lengths: FxHashSet<usize>,
}

impl<'a> EarlierItems<'a> {
    pub fn of(parse: &'a Parse, text: &'a str) -> EarlierItems<'a> {
        // A tree does not hold its item's hints, so such an item is parsed again.
        let hinted: Vec<Span> =
            parse.problems.iter().filter(|it| !it.is_error()).map(|it| it.span).collect();
        let has_hint = |item: &Item| {
            let next = hinted.partition_point(|span| span.start < item.span.start);
            hinted.get(next).is_some_and(|&span| item.span.contains(span))
        };
        let whole = parse
            .items
            .iter()
            .filter(|item| !matches!(item.kind, ItemKind::Error(_)) && !has_hint(item));
        let by_text: FxHashMap<_, _> = whole.map(|item| (&text[item.span.range()], item)).collect();
        EarlierItems { lengths: by_text.keys().map(|text| text.len()).collect(), by_text }
    }

    /// The tree for what stands at `span` of `text`, if that was a whole item before.
    pub(super) fn at(&self, text: &str, span: Span) -> Option<ItemKind> {
        self.lengths.get(&span.range().len())?;
        let item = self.by_text.get(&text[span.range()])?;
        Some(item.kind.moved(&|inner| inner.carried(item.span, span)))
    }
}
