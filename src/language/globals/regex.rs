//! Regular expressions over numbers, as automata with one state for each occurrence of a value.

use itertools::Itertools;

use super::automata::Automaton;
use crate::base::{Budget, IntSet, Stop};

const MOST_NESTING: usize = 100;
/// Repeats multiply, so the parts read and the moves made are counted against this.
const MOST_WORK: u64 = 100_000;
/// Each move holds its own copy of the values that it reads.
const MOST_RANGES: usize = 5_000_000;

/// `None` for a pattern that is malformed or too large, or that names anything but numbers.
pub(super) fn compile(pattern: &str) -> Option<Automaton> {
    // A repeat reads its text again, spaces and all.
    let (pattern, start) = (pattern.split_whitespace().join(" "), vec![IntSet::empty()]);
    let mut reader = Reader {
        rest: &pattern,
        labels: start,
        moves: Vec::new(),
        budget: Budget::new(MOST_WORK, &Stop::never()),
    };
    let opening = Fragment { optional: false, first: Vec::new(), last: vec![0] };
    let body = reader.alternatives(0)?;
    let whole = reader.join(opening, body)?;
    if !reader.rest.trim().is_empty() {
        return None;
    }
    let ranges: usize = reader.moves.iter().map(|&(_, to)| reader.labels[to].ranges().len()).sum();
    if ranges > MOST_RANGES {
        return None;
    }
    let mut automaton = Automaton::new(0, whole.last.iter().map(|&state| state as i64).collect());
    for (from, to) in reader.moves {
        automaton.add(from as i64, reader.labels[to].ranges(), to as i64, 0);
    }
    Some(automaton)
}

/// Part of a pattern: whether it matches nothing, and the states that begin and end a match.
struct Fragment {
    optional: bool,
    first: Vec<usize>,
    last: Vec<usize>,
}

const NOTHING: Fragment = Fragment { optional: true, first: Vec::new(), last: Vec::new() };

struct Reader<'a> {
    rest: &'a str,
    /// The values that lead into each state.
    labels: Vec<IntSet>,
    moves: Vec<(usize, usize)>,
    budget: Budget,
}

impl Reader<'_> {
    fn eat(&mut self, mark: char) -> bool {
        self.rest.trim_start().strip_prefix(mark).inspect(|rest| self.rest = rest).is_some()
    }

    fn number(&mut self) -> Option<i64> {
        let text = self.rest.trim_start();
        let rest = text.trim_start_matches(|letter: char| letter.is_ascii_digit());
        let number = text[..text.len() - rest.len()].parse().ok()?;
        self.rest = rest;
        Some(number)
    }

    fn spend(&mut self, work: usize) -> Option<()> {
        self.budget.spend(work).ok()
    }

    fn link(&mut self, from: &[usize], to: &[usize]) -> Option<()> {
        self.spend(1 + from.len() * to.len())?;
        self.moves.extend(from.iter().flat_map(|&from| to.iter().map(move |&to| (from, to))));
        Some(())
    }

    fn join(&mut self, mut a: Fragment, mut b: Fragment) -> Option<Fragment> {
        self.link(&a.last, &b.first)?;
        if a.optional {
            a.first.extend(b.first);
        }
        if b.optional {
            b.last.extend(a.last);
        }
        Some(Fragment { optional: a.optional && b.optional, first: a.first, last: b.last })
    }

    fn alternatives(&mut self, depth: usize) -> Option<Fragment> {
        let mut any = self.sequence(depth)?;
        while self.eat('|') {
            let other = self.sequence(depth)?;
            any.optional |= other.optional;
            any.first.extend(other.first);
            any.last.extend(other.last);
        }
        Some(any)
    }

    fn sequence(&mut self, depth: usize) -> Option<Fragment> {
        let mut whole = NOTHING;
        while !matches!(self.rest.trim_start().chars().next(), None | Some('|' | ')')) {
            let next = self.repeated(depth)?;
            whole = self.join(whole, next)?;
        }
        Some(whole)
    }

    /// Each further copy of the operand is made by reading its text again.
    fn repeated(&mut self, depth: usize) -> Option<Fragment> {
        let text = self.rest;
        let mut first = Some(self.operand(depth)?);
        let (least, most) = self.quantifier()?;
        let (after, copies, mut whole) = (self.rest, most.unwrap_or(least.max(1)), NOTHING);
        for copy in 0..copies {
            self.rest = text;
            let mut part = first.take().or_else(|| self.operand(depth))?;
            part.optional |= copy >= least;
            if most.is_none() && copy == copies - 1 {
                self.link(&part.last, &part.first)?;
            }
            whole = self.join(whole, part)?;
        }
        self.rest = after;
        Some(whole)
    }

    /// The least and the greatest number of repeats.
    fn quantifier(&mut self) -> Option<(i64, Option<i64>)> {
        for (mark, repeats) in [('*', (0, None)), ('+', (1, None)), ('?', (0, Some(1)))] {
            if self.eat(mark) {
                return Some(repeats);
            }
        }
        if !self.eat('{') {
            return Some((1, Some(1)));
        }
        let least = self.number()?;
        let most = if self.eat(',') { self.number() } else { Some(least) };
        (self.eat('}') && most.is_none_or(|most| least <= most)).then_some((least, most))
    }

    fn operand(&mut self, depth: usize) -> Option<Fragment> {
        if depth < MOST_NESTING && self.eat('(') {
            let inner = self.alternatives(depth + 1)?;
            return self.eat(')').then_some(inner);
        }
        let values = if self.eat('.') {
            IntSet::all()
        } else if self.eat('[') {
            self.class()?
        } else {
            IntSet::single(self.number()?)
        };
        let state = self.labels.len();
        self.labels.push(values);
        Some(Fragment { optional: false, first: vec![state], last: vec![state] })
    }

    fn class(&mut self) -> Option<IntSet> {
        let (negated, mut ranges) = (self.eat('^'), Vec::new());
        while !self.eat(']') {
            self.spend(1)?;
            let one = self.number()?;
            let other = if self.eat('-') { self.number()? } else { one };
            ranges.push((one.min(other), one.max(other)));
        }
        let values = IntSet::from_ranges(ranges);
        Some(if negated { values.complement() } else { values })
    }
}
