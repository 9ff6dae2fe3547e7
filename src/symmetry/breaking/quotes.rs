//! Finds the constraints of a plan in an item of the model, word for word.
//!
//! An item may hold those of several pieces under one guard, or only some of one piece's.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::words::{Word, words, words_in};
use super::{Guard, Piece, Plan, layout};
use crate::language::library::BREAKING_WRAPPER;

/// The constraints of some plans, by their words.
#[derive(Default)]
pub(crate) struct Quotable<'p> {
    constraints: FxHashMap<Vec<&'p str>, (&'p Piece, &'p String)>,
    /// Those that have constraints for other data too.
    twofold: Vec<&'p Piece>,
}

/// What an item quotes.
pub(crate) struct Quote {
    pub constraints: Vec<String>,
    /// Whether it has their conditions too, and so is known to be right on any data.
    pub has_their_conditions: bool,
}

impl<'p> Quotable<'p> {
    pub fn new(plans: impl Iterator<Item = &'p Plan>) -> Quotable<'p> {
        let mut all = Quotable::default();
        for piece in plans.flat_map(|plan| &plan.pieces) {
            for constraint in &piece.constraints {
                all.constraints.entry(words(constraint).collect()).or_insert((piece, constraint));
            }
            all.twofold.extend((!piece.otherwise.constraints.is_empty()).then_some(piece));
        }
        all
    }

    /// `None` unless all that `item` says is in the plans.
    pub fn quoted_by(&self, item: &str, guard: &Guard) -> Option<Quote> {
        let guards = || std::iter::once(&guard.conditions).chain(&guard.spelt_out);
        let is_whole =
            |piece: &&&Piece| guards().any(|it| words(&layout::item(it, &[piece])).eq(words(item)));
        if let Some(piece) = self.twofold.iter().find(is_whole) {
            return Some(Quote {
                constraints: piece.constraints.clone(),
                has_their_conditions: true,
            });
        }
        let all = words_in(item);
        let (test, body) = parts(&all)?;
        let conjuncts = body.split(|word| (word.depth, word.text) == (body[0].depth, "/\\"));
        let known = conjuncts
            .map(|it| self.constraints.get(&it.iter().map(|word| word.text).collect_vec()));
        let known: Vec<&(&Piece, &String)> = known.collect::<Option<_>>()?;
        let is_the_test = |conditions: &Vec<String>| {
            words(&conditions.join(" /\\ ")).eq(test.iter().map(|it| it.text))
        };
        Some(Quote {
            constraints: known.iter().map(|it| it.1.clone()).collect(),
            has_their_conditions: (guard.too_long.is_none() && guards().any(is_the_test))
                || known
                    .iter()
                    .all(|(piece, _)| !piece.is_guarded && is_the_test(&piece.conditions)),
        })
    }
}

/// Reads `constraint wrapper(if TEST then BODY else true endif)`, or the same with a body alone.
fn parts<'w, 'a>(item: &'w [Word<'a>]) -> Option<(&'w [Word<'a>], &'w [Word<'a>])> {
    let texts = item.iter().map(|word| word.text).collect_vec();
    let end = texts.len() - usize::from(texts.last() == Some(&";"));
    let (test, body) = match texts[..end] {
        ["constraint", BREAKING_WRAPPER, "(", "if", .., "else", "true", "endif", ")"] => {
            let then = item.iter().position(|word| (word.depth, word.text) == (2, "then"))?;
            (item.get(4..then)?, item.get(then + 1..end - 4)?)
        }
        ["constraint", BREAKING_WRAPPER, "(", .., ")"] => (&item[..0], &item[3..end - 1]),
        _ => return None,
    };
    (!body.is_empty()).then_some((test, body))
}
