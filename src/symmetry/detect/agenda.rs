//! The terms that a check has still to visit.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::language::term::TermId;

const NO_NOTE: u32 = u32::MAX;

/// A set of terms that gives up its least one first, each with the numbers that were noted for it.
/// Its cost follows the terms that pass through it, and not the size of the model.
#[derive(Clone, Debug)]
pub(super) struct Agenda {
    bits: Vec<u64>,
    /// The places in `bits` that are not zero.
    words: BinaryHeap<Reverse<u32>>,
    /// For each term, the place of its latest note.
    latest: Vec<u32>,
    /// A number, and the place of the note before it.
    notes: Vec<(u32, u32)>,
}

impl Agenda {
    pub fn new(terms: usize) -> Agenda {
        Agenda {
            bits: vec![0; terms.div_ceil(64)],
            words: BinaryHeap::new(),
            latest: vec![NO_NOTE; terms],
            notes: Vec::new(),
        }
    }

    #[inline]
    pub fn add(&mut self, term: TermId, note: u32) {
        let word = &mut self.bits[term.index() / 64];
        if *word == 0 {
            self.words.push(Reverse(term.0 / 64));
        }
        *word |= 1 << (term.0 % 64);
        let earlier = std::mem::replace(&mut self.latest[term.index()], self.notes.len() as u32);
        self.notes.push((note, earlier));
    }

    /// Takes out the least term, and puts its notes in `notes`, in the order that they came in.
    #[inline]
    pub fn take(&mut self, notes: &mut Vec<u32>) -> Option<TermId> {
        let &Reverse(place) = self.words.peek()?;
        let word = &mut self.bits[place as usize];
        let term = TermId(place * 64 + word.trailing_zeros());
        *word &= *word - 1;
        if *word == 0 {
            self.words.pop();
        }
        notes.clear();
        let mut next = std::mem::replace(&mut self.latest[term.index()], NO_NOTE);
        while let Some(&(note, earlier)) = self.notes.get(next as usize) {
            notes.push(note);
            next = earlier;
        }
        notes.reverse();
        Some(term)
    }

    pub fn clear(&mut self) {
        for Reverse(place) in self.words.drain() {
            let mut word = std::mem::take(&mut self.bits[place as usize]);
            while word != 0 {
                self.latest[(place * 64 + word.trailing_zeros()) as usize] = NO_NOTE;
                word &= word - 1;
            }
        }
        self.notes.clear();
    }
}
