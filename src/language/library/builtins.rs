//! The functions, annotations and constants that need no include, read from `builtins.txt`.

use std::sync::{LazyLock, OnceLock};

use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::base::{FileId, Limits};
use crate::language::syntax::ast::{Function, ItemKind};
use crate::language::syntax::{parse, quote_identifier};

#[derive(Debug)]
pub(crate) struct Builtin {
    name: &'static str,
    pub summary: &'static str,
    pub behaviour: Option<Behaviour>,
    /// Whether some values of a variable argument leave a call undefined.
    pub is_partial: bool,
    /// The parameters in their brackets, which a constant lacks, and the result.
    overloads: Vec<(&'static str, &'static str)>,
    /// In MiniZinc. A primitive has none.
    body: Option<&'static str>,
    definition: OnceLock<Option<Function>>,
}

/// What a builtin does with its arguments, as far as their symmetries are concerned.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Behaviour {
    /// Combines the entries of an array in any order, into a number or a Boolean: `sum`.
    Fold,
    /// `min` and `max`.
    Extreme,
    /// Combines sets in any order, into a set: `array_union`.
    SetFold,
    /// Gives a number or a Boolean, whichever members its argument holds: `card`.
    Measure,
    /// Gives a number that depends on its arguments alone, or one for each entry: `abs`.
    Numeric,
    /// Gives a set of integers that depends on the entries of an array, in any order: `dom_array`.
    Domain,
    /// Gives the entries of an array as a list: `array1d`.
    Flatten,
    /// Gives the index set of this axis, from 0, of an array with so many: `index_set_2of3`.
    IndexSet { axis: usize, rank: usize },
    /// Depends on its arguments alone, in a way that respects no swap: `reverse`.
    Pure,
}

impl Behaviour {
    /// The one that a trait of the builtin `name` stands for.
    fn of(word: &str, name: &str) -> Option<Behaviour> {
        Some(match word {
            "fold" => Behaviour::Fold,
            "extreme" => Behaviour::Extreme,
            "set_fold" => Behaviour::SetFold,
            "measure" => Behaviour::Measure,
            "numeric" => Behaviour::Numeric,
            "domain" => Behaviour::Domain,
            "flatten" => Behaviour::Flatten,
            "pure" => Behaviour::Pure,
            "index_set" => {
                let (axis, rank) =
                    name.trim_start_matches("index_set_").split_once("of").unwrap_or(("1", "1"));
                Behaviour::IndexSet {
                    axis: axis.parse::<usize>().ok()? - 1,
                    rank: rank.parse().ok()?,
                }
            }
            _ => return None,
        })
    }
}

/// Splits at a space and `mark`. Every run reads the table, and `split_once` with a string is slow.
fn cut<'a>(text: &'a str, mark: &str) -> Option<(&'a str, &'a str)> {
    let (first, rest) = (mark.chars().next()?, &mark[1..]);
    let is_mark =
        |&(at, _): &(usize, &str)| text[..at].ends_with(' ') && text[at + 1..].starts_with(rest);
    let (at, _) = text.match_indices(first).find(is_mark)?;
    Some((&text[..at - 1], &text[at + mark.len()..]))
}

static TABLE: LazyLock<FxHashMap<&str, Builtin>> = LazyLock::new(|| {
    let mut table = FxHashMap::with_capacity_and_hasher(512, FxBuildHasher);
    for line in include_str!("builtins.txt").lines().filter(|line| !line.starts_with('%')) {
        let (line, summary) = cut(line, "% ").unwrap_or((line, ""));
        let Some((head, rest)) = cut(line, "-> ") else { continue };
        let (rest, body) = cut(rest, "= ").map_or((rest, None), |it| (it.0, Some(it.1)));
        let (result, traits) = cut(rest, ":: ").unwrap_or((rest, ""));
        let (names, parameters) = head.split_at(head.find('(').unwrap_or(head.len()));
        for name in names.split_ascii_whitespace() {
            let builtin = table.entry(name).or_insert_with(|| Builtin {
                name,
                summary,
                behaviour: traits.split(' ').find_map(|word| Behaviour::of(word, name)),
                is_partial: traits.split(' ').contains(&"partial"),
                overloads: Vec::new(),
                body,
                definition: OnceLock::new(),
            });
            builtin.overloads.push((parameters, result));
        }
    }
    table
});

pub(super) fn names() -> impl Iterator<Item = &'static str> {
    TABLE.keys().copied()
}

pub(super) fn lookup(name: &str) -> Option<&'static Builtin> {
    TABLE.get(name)
}

impl Builtin {
    pub(super) fn signatures(&self) -> Vec<String> {
        let name = quote_identifier(self.name);
        let declarations = self.overloads.iter().map(|&(parameters, result)| match result {
            "ann" => format!("annotation {name}{parameters}"),
            _ => format!("function {result}: {name}{parameters}"),
        });
        declarations
            .flat_map(|it| ["int", "float"].map(|number| it.replace('@', number)))
            .dedup()
            .collect()
    }

    pub(super) fn is_constant(&self) -> bool {
        self.overloads[0].0.is_empty()
    }

    /// Whether the type of its first result ends in `word`, as `var float` ends in `float`.
    pub fn gives(&self, word: &str) -> bool {
        self.overloads[0].1.ends_with(word)
    }

    /// The function that computes it, unless it is a primitive. Its spans are of no file.
    pub fn definition(&self) -> Option<&Function> {
        let parsed = || {
            let body = self.body?;
            let text = format!("{} = {body}", self.signatures()[0]);
            match parse(FileId::MODEL, &text, &Limits::default()).items.pop()?.kind {
                ItemKind::Function(function) => Some(function),
                _ => None,
            }
        };
        self.definition.get_or_init(parsed).as_ref()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_builtin_has_a_summary_and_parses() {
        for builtin in TABLE.values() {
            assert!(builtin.summary.ends_with('.'), "{}", builtin.name);
            let text = builtin.signatures().join(";");
            assert_eq!(parse(FileId::MODEL, &text, &Limits::default()).problems, [], "{text}");
            assert_eq!(builtin.definition().is_some(), builtin.body.is_some(), "{text}");
        }
    }

    #[test]
    fn every_trait_is_known() {
        let lines = include_str!("builtins.txt").lines().filter(|line| !line.starts_with('%'));
        for traits in lines.filter_map(|line| line.split_once(" :: ")) {
            for word in traits.1.split(' ').take_while(|word| !matches!(*word, "=" | "%")) {
                assert!(word == "partial" || Behaviour::of(word, "").is_some(), "{word}");
            }
        }
    }
}
