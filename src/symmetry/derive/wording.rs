//! Writes the conditions of a sort as a MiniZinc condition.
//!
//! "The same `size`, and neither is the depot" becomes a conjunction of `size[i] = size[j]` with
//! tests of `i` and `j` against `depot`. It stands in the `where` of an inserted constraint.

use itertools::Itertools;
use ustr::Ustr;

use super::conditions::SwapConditions;
use super::tree::{Element, GlobalId, Tree};
use super::{ArrayTest, Condition, FIRST as A, SECOND as B, Subscript};
use crate::language::model::Model;
use crate::language::syntax::quote_identifier;

pub(super) fn condition(model: &Model, tree: &Tree, conditions: SwapConditions) -> Condition {
    let own = &conditions.text.text;
    let hypotheses = conditions.hypotheses.iter().map(|set| format!("{set} = {own}")).collect_vec();
    // In this order, each conjunct is defined where those before it hold.
    let mut conjuncts = hypotheses.clone();
    conjuncts.extend(conditions.exceptions.keys().map(|it| format!("{A} != {it} /\\ {B} != {it}")));
    conjuncts.extend(conditions.sets.iter().map(|set| format!("({A} in {set}) = ({B} in {set})")));
    for (test, &global) in &conditions.arrays {
        conjuncts.push(Array { model, tree, test, global }.kept(own));
    }
    Condition {
        parameters: conditions.parameters.into_iter().collect(),
        exceptions: conditions.exceptions.into_keys().collect(),
        hypotheses,
        conjuncts,
        sets: conditions.sets.into_iter().collect(),
        arrays: conditions.arrays.into_keys().collect(),
    }
}

struct Array<'a> {
    model: &'a Model,
    tree: &'a Tree,
    test: &'a ArrayTest,
    global: GlobalId,
}

impl Array<'_> {
    /// Says that swapping the two members of the set `own` leaves the array as it is.
    fn kept(&self, own: &str) -> String {
        let at_every = self.test.axes.iter().positions(|&it| it == Subscript::Every);
        let generators = at_every
            .map(|axis| {
                format!(
                    "{} in {}",
                    self.counter(axis + 1),
                    self.tree.axis_text(self.global, axis).text
                )
            })
            .join(", ");
        let swapped = self.test.axes.iter().filter(|&&it| it == Subscript::Swapped).count();
        let is_sets = self.tree.globals[self.global].element == Element::Set;
        let body = match (swapped, self.test.values) {
            (0, _) if is_sets => format!("({A} in {0}) = ({B} in {0})", self.entry(&[])),
            (0, _) => format!("{0} != {A} /\\ {0} != {B}", self.entry(&[])),
            (1, false) => format!("{} = {}", self.entry(&[A]), self.entry(&[B])),
            (1, true) => self.graph_kept(own, is_sets),
            _ => self.square_kept(own),
        };
        if generators.is_empty() { body } else { format!("forall({generators})({body})") }
    }

    fn square_kept(&self, own: &str) -> String {
        let k = self.counter(0);
        let same = |a: [&str; 2], b: [&str; 2]| format!("{} = {}", self.entry(&a), self.entry(&b));
        let others = format!("{} /\\ {}", same([A, &k], [B, &k]), same([&k, A], [&k, B]));
        let (diagonal, between) = (same([A, A], [B, B]), same([A, B], [B, A]));
        format!("{diagonal} /\\ {between} /\\ {}", for_others(&k, own, &others))
    }

    /// Each member has a successor, or a set of them.
    fn graph_kept(&self, own: &str, is_sets: bool) -> String {
        let k = self.counter(0);
        let successors = |from: &str| match self.entry(&[from]) {
            set if is_sets => set,
            only => format!("{{{only}}}"),
        };
        let same = |a: [&str; 2], b: [&str; 2]| {
            format!("({} in {}) = ({} in {})", a[1], successors(a[0]), b[1], successors(b[0]))
        };
        let outgoing = [A, B].map(|from| format!("({} diff {{{A}, {B}}})", successors(from)));
        let incoming = for_others(&k, own, &same([&k, A], [&k, B]));
        [same([A, A], [B, B]), same([A, B], [B, A]), outgoing.join(" = "), incoming].join(" /\\ ")
    }

    /// The entry with these indices on the swapped axes.
    fn entry(&self, swapped: &[&str]) -> String {
        let mut swapped = swapped.iter();
        let mut indices =
            self.test.axes.iter().enumerate().map(|(axis, subscript)| match subscript {
                Subscript::Swapped => swapped.next().copied().unwrap_or_default().to_owned(),
                Subscript::Every => self.counter(axis + 1),
                Subscript::Only(index) => index.to_string(),
            });
        format!("{}[{}]", quote_identifier(&self.test.name), indices.join(", "))
    }

    /// A name for a generator, which hides none of the model's.
    fn counter(&self, number: usize) -> String {
        let mut name = if number == 0 { "k_".to_owned() } else { format!("k{number}_") };
        while self.model.symbol(Ustr::from(&name)).is_some() {
            name.push('_');
        }
        name
    }
}

fn for_others(counter: &str, set: &str, body: &str) -> String {
    format!("forall({counter} in {set} where {counter} != {A} /\\ {counter} != {B})({body})")
}
