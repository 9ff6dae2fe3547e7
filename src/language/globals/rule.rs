//! The symmetries that a global respects, whatever its arguments are.
//!
//! Each axis of each argument, and the values of each argument, have a *sort* or are pinned. Take
//! any permutation of the integers that keeps the index set of every axis of one sort, and apply
//! it at once to all the axes and values of that sort: a predicate keeps its truth, and the
//! result of a function is permuted as its own place says.
//!
//! A rule is written as one word for each argument, then `->` and a word for a function's result.
//! A word is `[axes]values`, with a letter for a sort and `_` for what is pinned:
//!
//! | Rule | Reads |
//! |---|---|
//! | `[t]_ [t]_ [t]_ _` | three arrays whose entries move together (`cumulative`) |
//! | `[*]v v -> _` | entries in any order, only compared with the second argument (`count`) |
//! | `[b]_ [i]b [i]_` | the values of the second array index the first (`bin_packing_capa`) |
//! | `[*]0` | the values are of a sort of their own, but 0 stays (`all_different_except_0`) |

/// Something that may be permuted. Equal sorts within one rule are permuted together.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Sort(pub char);

impl Sort {
    /// A value that the permutations of this sort must keep, as they all keep an absent value.
    pub fn fixed_value(self) -> Option<i64> {
        self.0.to_digit(10).map(i64::from)
    }

    fn parse(letter: char) -> Option<Sort> {
        (letter != '_').then_some(Sort(letter))
    }
}

/// How the entries of an argument may move.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Axes {
    /// The sort of each axis, or `None` where it is pinned. A scalar has no axes.
    Each(Vec<Option<Sort>>),
    /// `[*]`: an array of any rank, whose entries may be permuted freely and on their own.
    AnyOrder,
    /// `[..]`: an array of any rank, whose entries stay in place.
    InOrder,
}

/// An argument or a result.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Place {
    pub axes: Axes,
    /// The sort of the integers, or of the members of the sets; `None` where they are pinned.
    pub values: Option<Sort>,
}

impl Place {
    fn parse(word: &str) -> Place {
        let (axes, values) = word.trim_start_matches('[').split_once(']').unwrap_or(("", word));
        let axes = match axes {
            "*" => Axes::AnyOrder,
            ".." => Axes::InOrder,
            _ => Axes::Each(axes.chars().map(Sort::parse).collect()),
        };
        Place { axes, values: values.chars().next().and_then(Sort::parse) }
    }

    /// Whether an argument with this many axes can stand here.
    pub fn takes(&self, rank: usize) -> bool {
        match &self.axes {
            Axes::Each(axes) => axes.len() == rank,
            Axes::AnyOrder | Axes::InOrder => rank > 0,
        }
    }
}

/// It holds for a call in which the axes of one sort have one index set.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Rule {
    pub args: Vec<Place>,
    /// `None` for a predicate.
    pub result: Option<Place>,
}

impl Rule {
    pub(super) fn parse(text: &str) -> Rule {
        let (args, result) = text.split_once(" -> ").map_or((text, None), |(a, r)| (a, Some(r)));
        Rule { args: args.split(' ').map(Place::parse).collect(), result: result.map(Place::parse) }
    }
}
