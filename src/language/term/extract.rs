//! Copies terms to a table of their own, under ids that follow from what they say alone.
//!
//! Ids decide the order of a graph's vertices, and so which generators are found. Here they stop
//! depending on the order in which terms were built, and on what else was built beside them.

use super::precedence::Precedence;
use super::store::Args;
use super::{Arg, Op, TermId, Terms, VarId};
use crate::base::{Stop, Stopped};

const NOT_COPIED: TermId = TermId(u32::MAX);

/// The copy, as far as it has got.
pub(crate) struct Extract<'a> {
    pub terms: Terms,
    source: &'a Terms,
    copies: Vec<TermId>,
    precedence: Precedence<'a>,
    pending: Vec<TermId>,
    stop: &'a Stop,
}

impl<'a> Extract<'a> {
    /// Starts with `variables`, which get their ids in this order.
    pub fn new(source: &'a Terms, variables: &[VarId], stop: &'a Stop) -> Result<Self, Stopped> {
        let mut extract = Extract {
            terms: Terms::with_room_of(source),
            source,
            copies: vec![NOT_COPIED; source.len()],
            precedence: Precedence::new(source),
            pending: Vec::new(),
            stop,
        };
        extract.copies[..2].copy_from_slice(&[TermId::FALSE, TermId::TRUE]);
        for (count, &old) in variables.iter().enumerate() {
            stop.check_at(count)?;
            let new = extract.terms.new_variable(source.kind_of(old), source.domain(old));
            extract.copies[source.term_of(old).index()] = extract.terms.term_of(new);
            extract.precedence.rank_variable(source.term_of(old), new.0);
        }
        Ok(extract)
    }

    /// The copy of a term, if it is a part of what has been copied.
    pub fn copied(&self, term: TermId) -> Option<TermId> {
        Some(self.copies[term.index()]).filter(|&copy| copy != NOT_COPIED)
    }

    /// Copies a term with its parts. Its variables are among those that the copy started with.
    pub fn copy(&mut self, root: TermId) -> Result<TermId, Stopped> {
        self.pending.push(root);
        while let Some(&term) = self.pending.last() {
            if self.copied(term).is_some() {
                self.pending.pop();
                continue;
            }
            let waiting = self.pending.len();
            let is_missing = |child: &TermId| self.copies[child.index()] == NOT_COPIED;
            self.pending.extend(self.source.children(term).filter(is_missing));
            match &mut self.pending[waiting..] {
                [] => self.copy_over_children(term)?,
                [_] => {}
                parts => {
                    self.precedence.sort(parts, self.stop)?;
                    parts.reverse();
                }
            }
        }
        Ok(self.copies[root.index()])
    }

    fn copy_over_children(&mut self, term: TermId) -> Result<(), Stopped> {
        let (source, terms) = (self.source, &mut self.terms);
        let op = match source.op(term) {
            Op::Var(_) => {
                debug_assert!(false, "a variable in use is not among those of the copy");
                return Err(Stopped);
            }
            Op::Set(set) => Op::Set(terms.set_id(source.members(set))),
            Op::Array(shape) => Op::Array(terms.shape_id(source.shape(shape))),
            op => op,
        };
        let copy = |arg: &Arg| Arg { term: self.copies[arg.term.index()], ..*arg };
        let mut args: Args = source.args(term).iter().map(copy).collect();
        let new = terms.add_new(op, &mut args, source.kind(term), source.bounds(term));
        self.copies[term.index()] = new;
        self.stop.check_at(new.index())
    }
}
