//! Picks the ordinary constraints that look like symmetry breaking.

use indexmap::IndexMap;
use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::ordering::{Ordering, compared_terms};
use crate::base::Span;
use crate::language::ground::{Constraint, GroundModel};
use crate::language::model::Model;
use crate::language::syntax::ast::ItemKind;
use crate::language::syntax::tokens;
use crate::language::term::{Op, TermId};

/// More bounds than this at one place come from the data.
const MOST_BOUNDS: usize = 2;

/// The orderings and pins of one conjunct.
#[derive(Clone, Debug)]
pub(super) struct Suspect {
    pub span: Span,
    pub item: Span,
    pub terms: Vec<TermId>,
    /// If not, the conjunct calls a predicate that says more.
    pub is_whole: bool,
    pub is_commented: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Look {
    Ordering,
    Pin,
    Bound,
    /// `used[2] -> used[1]`. Most such are real rules.
    Implication,
    Other,
}

pub(super) fn suspects(source: &Model, model: &GroundModel) -> Vec<Suspect> {
    let mut by_place: IndexMap<(Span, Span), Vec<(TermId, Look)>> = IndexMap::new();
    for &Constraint { term, item, span } in &model.constraints {
        by_place.entry((item, span)).or_default().push((term, look(model, term)));
    }
    let items = source.items().filter(|it| matches!(it.1.kind, ItemKind::Constraint(_)));
    let stated: FxHashSet<Span> = items.map(|it| it.1.span).collect();
    // Clues and durations are real, although they may ground to pins and orderings.
    let tables = source.items().filter_map(|(id, item)| match &item.kind {
        ItemKind::Declaration(it) if !source.is_variable(id) => Some(it.name.text.as_str()),
        _ => None,
    });
    let tables: FxHashSet<&str> = tables.collect();
    let reads_data = |span: Span| {
        let text = source.text(span);
        let words = tokens(span.file, text).map(|it| &text[it.span.range()]);
        words.tuple_windows().any(|(name, next)| next == "[" && tables.contains(name))
    };
    let suspect = |((item, span), all): ((Span, Span), Vec<(TermId, Look)>)| {
        let has = |look: Look| all.iter().any(|it| it.1 == look);
        let is_whole = !has(Look::Other);
        ((is_whole || has(Look::Ordering)) && stated.contains(&item)).then_some(())?;
        let is_commented = speaks_of_symmetry(source, item);
        (is_commented || !reads_data(span)).then_some(())?;
        let is_suspect = |look: Look| match look {
            Look::Ordering => true,
            // An author who knows the wrapper has left these out of it on purpose.
            Look::Pin | Look::Bound if !model.breaking.is_empty() => is_whole && is_commented,
            Look::Pin => is_whole,
            Look::Bound => is_whole && (is_commented || all.len() <= MOST_BOUNDS),
            Look::Implication => is_whole && is_commented,
            Look::Other => false,
        };
        let terms = all.iter().filter(|it| is_suspect(it.1)).map(|it| it.0).collect_vec();
        let is_whole = terms.len() == all.len();
        (!terms.is_empty()).then_some(Suspect { span, item, terms, is_whole, is_commented })
    };
    by_place.into_iter().filter_map(suspect).collect()
}

fn look(model: &GroundModel, term: TermId) -> Look {
    let terms = &model.terms;
    match (Ordering::of(model, term), terms.op(term)) {
        (Ordering::Lex { pairs, .. }, op) => {
            let are_alike = pairs.iter().all(|&(a, b)| terms.domain_id(a) == terms.domain_id(b));
            match op {
                _ if !are_alike => Look::Other,
                Op::Or
                    if pairs.iter().any(|it| {
                        model.declaration_index(it.0) != model.declaration_index(it.1)
                    }) =>
                {
                    Look::Other
                }
                _ => Look::Ordering,
            }
        }
        (Ordering::Precede { .. }, _) => Look::Ordering,
        (Ordering::Exclude { variable, values }, _) => {
            if values.len().saturating_add(1) == terms.domain(variable).len() {
                Look::Pin
            } else {
                Look::Bound
            }
        }
        (_, Op::Or) if terms.args(term).len() == 2 => Look::Implication,
        (_, Op::AtMost(-1 | 0)) => {
            let side = |sign: i64| {
                terms
                    .args(term)
                    .iter()
                    .map(move |it| it.role.saturating_mul(sign))
                    .filter(|&it| it > 0)
                    .sorted_unstable()
            };
            if side(1).eq(side(-1)) && has_like_sides(model, term) {
                Look::Ordering
            } else {
                Look::Other
            }
        }
        _ if compared_terms(terms, term).is_some() => Look::Ordering,
        _ => Look::Other,
    }
}

/// Whether the two sides of an inequality have the same operators, on the same arrays.
fn has_like_sides(model: &GroundModel, inequality: TermId) -> bool {
    let terms = &model.terms;
    let form = |atom: TermId| {
        let first = std::iter::successors(Some(atom), |&it| {
            terms.children(it).find(|&it| !terms.is_constant(it))
        })
        .last();
        let variable = first
            .and_then(|it| terms.as_variable(it))
            .filter(|it| it.index() < model.declared_count());
        (terms.args(atom).len(), variable.map(|it| model.declaration_index(it)))
    };
    let side = |sign: i64| {
        let own = terms.args(inequality).iter().filter(move |it| it.role.signum() == sign);
        own.map(|it| form(it.term)).sorted_unstable()
    };
    side(1).eq(side(-1))
}

/// Whether a comment in the item, after it on its last line or on the lines just above it has the word.
pub(crate) fn speaks_of_symmetry(source: &Model, item: Span) -> bool {
    let (file, range) = (source.file(item.file), item.range());
    let text = &file.text;
    let line_start = text[..range.start].rfind('\n').map_or(0, |at| at + 1);
    let above = text[..line_start]
        .split_inclusive('\n')
        .rev()
        .take_while(|line| line.trim_start().starts_with('%'));
    let start = line_start - above.map(str::len).sum::<usize>();
    let end = text[range.end..].find('\n').map_or(text.len(), |at| range.end + at);
    let has_word =
        |text: &str| ["symmetry", "symmetries"].iter().any(|it| text.to_lowercase().contains(it));
    let around = &text[start..end];
    has_word(around)
        && tokens(item.file, around)
            .any(|it| it.token.is_comment() && has_word(&around[it.span.range()]))
}
