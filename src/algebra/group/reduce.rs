//! Frisch and Harvey's two rules, which shorten lex constraints and keep their solutions.
//!
//! In `[a, b] <=lex [b, a]`, the second pair counts only if `a = b`, and then it is equal too. So
//! `a <= b` is left. The rules are as Grayland et al. state them in §3.

use itertools::Itertools;

use super::LexConstraint;
use super::ranks::Ranks;
use crate::base::Stop;
use crate::base::UnionFind;

/// The second rule costs about the number of constraints times the number of all their pairs.
const MAX_WORK: usize = 30_000_000;

/// An equivalent set of constraints, in the same order. Large input gets the first rule only, and
/// `stop` ends the second rule early.
pub(crate) fn reduce(constraints: Vec<LexConstraint>, stop: &Stop) -> Vec<LexConstraint> {
    let shortened = constraints.into_iter().map(without_equal_pairs);
    let mut constraints = shortened.filter(|pairs| !pairs.is_empty()).unique().collect_vec();
    if constraints.len() * constraints.iter().map(Vec::len).sum::<usize>() > MAX_WORK {
        return constraints;
    }
    let ranks = ranks_of(constraints.iter().flatten());
    constraints.iter_mut().flatten().for_each(|pair| *pair = (ranks.of(pair.0), ranks.of(pair.1)));
    // Long constraints go first, so that of two that imply each other the shorter stays.
    let longest_first = (0..constraints.len()).sorted_by_key(|&at| constraints[at].len()).rev();
    for index in longest_first.take_while(|_| stop.check().is_ok()) {
        let pairs = std::mem::take(&mut constraints[index]);
        constraints[index] = Facts::new(&constraints, ranks.len()).needed(pairs);
    }
    constraints.retain(|pairs| !pairs.is_empty());
    for pair in constraints.iter_mut().flatten() {
        *pair = (ranks.point(pair.0), ranks.point(pair.1));
    }
    constraints
}

fn ranks_of<'a>(pairs: impl IntoIterator<Item = &'a (u32, u32)>) -> Ranks {
    Ranks::new(pairs.into_iter().flat_map(|&(a, b)| [a, b]))
}

/// The first rule: a pair cannot decide if it is equal whenever those before it are.
pub(super) fn without_equal_pairs(mut pairs: LexConstraint) -> LexConstraint {
    let ranks = ranks_of(&pairs);
    let mut equal = UnionFind::new(ranks.len());
    pairs.retain(|&(a, b)| equal.join(ranks.of(a), ranks.of(b)));
    pairs
}

/// What some constraints imply, given that some variables are equal. Each constraint orders its
/// first pair that is not known to be equal, and a cycle of such pairs makes more variables equal.
struct Facts<'a> {
    equal: UnionFind,
    /// For each class, the remainders of the constraints whose first pair has it as the greater.
    below: Vec<Vec<&'a [(u32, u32)]>>,
    /// Classes that may lie on a new cycle.
    unsettled: Vec<u32>,
    /// For each class, the last search that met it, and the class that it came from.
    visits: Vec<(usize, u32)>,
    searches: usize,
}

impl<'a> Facts<'a> {
    fn new(constraints: &'a [LexConstraint], variables: usize) -> Facts<'a> {
        let mut facts = Facts {
            equal: UnionFind::new(variables),
            below: vec![Vec::new(); variables],
            unsettled: Vec::new(),
            visits: vec![(0, 0); variables],
            searches: 0,
        };
        constraints.iter().for_each(|pairs| facts.watch(pairs));
        facts
    }

    /// The second rule: drops the last pairs while they follow from the equality of the earlier.
    fn needed(mut self, mut pairs: LexConstraint) -> LexConstraint {
        let (mut kept, mut length) = (0, 0);
        pairs.retain(|&(a, b)| {
            self.settle();
            let (a, b) = (self.equal.find(a), self.equal.find(b));
            if a != b {
                kept += 1;
                length = if self.descends(b, a) { length } else { kept };
                self.merge(a, b);
            }
            a != b
        });
        pairs.truncate(length);
        pairs
    }

    fn watch(&mut self, pairs: &'a [(u32, u32)]) {
        let open = pairs.iter().position(|&(a, b)| self.equal.find(a) != self.equal.find(b));
        if let Some(open) = open {
            let greater = self.equal.find(pairs[open].1);
            self.below[greater as usize].push(&pairs[open..]);
            self.unsettled.push(greater);
        }
    }

    fn merge(&mut self, a: u32, b: u32) {
        let classes = [self.equal.find(a), self.equal.find(b)];
        if self.equal.join(a, b) {
            let watched = classes.map(|class| std::mem::take(&mut self.below[class as usize]));
            watched.into_iter().flatten().for_each(|pairs| self.watch(pairs));
        }
    }

    fn settle(&mut self) {
        while !self.unsettled.is_empty() {
            for class in std::mem::take(&mut self.unsettled).into_iter().sorted_unstable().dedup() {
                let class = self.equal.find(class);
                if self.descends(class, class) {
                    self.merge(class, self.visits[class as usize].1);
                }
            }
        }
    }

    /// Whether one or more inequalities lead down from the class `greater` to the class `less`.
    fn descends(&mut self, greater: u32, less: u32) -> bool {
        self.searches += 1;
        let mut pending = smallvec::SmallVec::<[u32; 16]>::from_elem(greater, 1);
        while let Some(class) = pending.pop() {
            for pairs in &self.below[class as usize] {
                let next = self.equal.find(pairs[0].0);
                if self.visits[next as usize].0 != self.searches {
                    self.visits[next as usize] = (self.searches, class);
                    if next == less {
                        return true;
                    }
                    pending.push(next);
                }
            }
        }
        false
    }
}
