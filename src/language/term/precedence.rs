//! An order of terms that follows from what they say, and not from their ids.

use std::hash::{BuildHasher, Hash};

use rustc_hash::FxBuildHasher;

use super::{Op, TermId, Terms};
use crate::base::mix;
use crate::base::{Stop, Stopped};

/// A term's first variable, its last, and a digest of the whole term, which is odd.
type Key = (u32, u32, u64);

/// All zeros, so that a table of these costs nothing until it is used.
const UNKNOWN: Key = (0, 0, 0);

/// Terms over earlier variables come first. Most are never compared, so keys are found on demand.
pub(super) struct Precedence<'a> {
    terms: &'a Terms,
    keys: Vec<Key>,
    pending: Vec<TermId>,
    found: usize,
}

/// A sum of these stands for their multiset.
fn digest(value: impl Hash) -> u64 {
    mix(FxBuildHasher.hash_one(value))
}

impl<'a> Precedence<'a> {
    pub fn new(terms: &'a Terms) -> Precedence<'a> {
        Precedence { terms, keys: vec![UNKNOWN; terms.len()], pending: Vec::new(), found: 0 }
    }

    pub fn rank_variable(&mut self, term: TermId, rank: u32) {
        self.keys[term.index()] = (rank, rank, digest(rank) | 1);
    }

    pub fn sort(&mut self, list: &mut [TermId], stop: &Stop) -> Result<(), Stopped> {
        self.pending.extend(&*list);
        while let Some(&term) = self.pending.last() {
            let (waiting, keys) = (self.pending.len(), &mut self.keys);
            if keys[term.index()] != UNKNOWN {
                self.pending.pop();
                continue;
            }
            self.pending.extend(self.terms.children(term).filter(|it| keys[it.index()] == UNKNOWN));
            if self.pending.len() == waiting {
                self.keys[term.index()] = self.key_over_children(term);
                self.found += 1;
                stop.check_at(self.found)?;
            }
        }
        list.sort_unstable_by_key(|term| self.keys[term.index()]);
        Ok(())
    }

    fn key_over_children(&self, term: TermId) -> Key {
        let own = match self.terms.op(term) {
            Op::Set(set) => digest(self.terms.members(set)),
            Op::Array(shape) => digest(self.terms.shape(shape)),
            Op::Named(name, kind) => digest((name.as_str(), kind)),
            op => digest(op),
        };
        let (mut first, mut last, mut whole) = (u32::MAX, 0, own);
        for arg in self.terms.args(term) {
            let (from, to, part) = self.keys[arg.term.index()];
            (first, last) = (first.min(from), last.max(to));
            whole = whole.wrapping_add(digest((own, arg.role, part)));
        }
        (first, last, whole | 1)
    }
}
