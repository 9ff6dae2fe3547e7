//! Where the places of a model have gone, after an edit that leaves what it says as it was.

use itertools::{EitherOrBoth, Itertools};

use super::{ItemId, Model};
use crate::base::Span;
use crate::language::syntax::ast::{Item, ItemKind};
use crate::language::syntax::{Lexeme, tokens};

/// For each file, the old and the new offset of each token that has moved against the one before.
#[derive(Debug)]
pub(crate) struct Shift(Vec<Vec<(u32, u32)>>);

impl Shift {
    /// `None` unless the two differ only in comments, layout and output items.
    pub fn between(old: &Model, new: &Model) -> Option<Shift> {
        let files = |model: &Model| model.files.iter().map(|it| (it.role, it.name())).collect_vec();
        (old.dialect == new.dialect && files(old) == files(new)).then_some(())?;
        let mut shift = Shift(vec![vec![(0, 0)]; old.files.len()]);
        for pair in stated(old).zip_longest(stated(new)) {
            let ((old_id, before), (new_id, after)) = pair.both()?;
            let is_broken = old.is_broken(old_id);
            (before.span.file == after.span.file && is_broken == new.is_broken(new_id))
                .then_some(())?;
            if old.text(before.span) == new.text(after.span) {
                shift.note(before.span, after.span);
                continue;
            }
            // Recovery from an error goes by the layout too.
            (!is_broken).then_some(())?;
            for pair in words(old, before).zip_longest(words(new, after)) {
                let EitherOrBoth::Both(before, after) = pair else { return None };
                (before.token == after.token && old.text(before.span) == new.text(after.span))
                    .then(|| shift.note(before.span, after.span))?;
            }
        }
        Some(shift)
    }

    fn note(&mut self, old: Span, new: Span) {
        let moves = &mut self.0[old.file.0 as usize];
        if moves.last().is_none_or(|&(from, to)| old.start - from + to != new.start) {
            moves.push((old.start, new.start));
        }
    }

    /// The new place of what was at `span`, which lies in an item other than an output item.
    pub fn of(&self, span: Span) -> Span {
        let moves = &self.0[span.file.0 as usize];
        let with = |byte: u32, offset: u32| {
            let (from, to) = moves[moves.partition_point(|&(from, _)| from <= byte) - 1];
            offset - from + to
        };
        let last = span.end.saturating_sub(1).max(span.start);
        Span { start: with(span.start, span.start), end: with(last, span.end), ..span }
    }
}

/// An output item counts only if it is at fault, since it may then be meant as something else.
fn stated(model: &Model) -> impl Iterator<Item = (ItemId, &Item)> {
    let is_output = |item: &Item| matches!(item.kind, ItemKind::Output { .. });
    model.items().filter(move |&(id, item)| !is_output(item) || model.is_broken(id))
}

fn words(model: &Model, item: &Item) -> impl Iterator<Item = Lexeme> {
    let Span { file, start, .. } = item.span;
    let lexemes = tokens(file, model.text(item.span)).filter(|it| !it.token.is_comment());
    lexemes.map(move |Lexeme { token, span }| Lexeme {
        token,
        span: Span { file, start: start + span.start, end: start + span.end },
    })
}
