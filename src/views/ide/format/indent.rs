//! The column at which each line starts.

use super::words::{Word, ends_line, is_let_bracket};
use crate::language::syntax::Token::{self, *};
use crate::language::syntax::ast::BinaryOp;

/// Follows the words as they are placed.
pub(super) struct Indenter<'a> {
    words: &'a [Word],
    step: usize,
    /// The new column of each word that has been placed.
    columns: Vec<usize>,
    item: Option<Frame>,
    brackets: Vec<Frame>,
    /// The first word of this line.
    line_start: usize,
    /// Where the line starts that this one finishes: itself, unless it closes an earlier bracket.
    base: usize,
    /// The word from which the rows of the open table keep their distance.
    table_anchor: usize,
}

/// An item, a bracket or an `if` that is still open.
struct Frame {
    opener: usize,
    /// The column of a closer that starts its line.
    base: usize,
    /// The word with which the author may have lined up later lines.
    anchor: Option<usize>,
    /// The operator at the end of a line whose right operand is being placed.
    hanging: Option<Token>,
}

impl<'a> Indenter<'a> {
    pub fn new(words: &'a [Word], step: usize) -> Indenter<'a> {
        let (columns, item, brackets, line_start, base, table_anchor) = Default::default();
        Indenter { words, step, columns, item, brackets, line_start, base, table_anchor }
    }

    /// The column of the word at `at`, which starts a line.
    pub fn start_line(&mut self, at: usize) -> usize {
        let word = &self.words[at];
        if word.token.is_comment() && !word.in_table {
            return self.comment_column(at);
        }
        let column = if word.in_table {
            let anchor = self.table_anchor;
            (word.column + self.columns[anchor]).saturating_sub(self.words[anchor].column)
        } else {
            self.code_column(at)
        };
        (self.line_start, self.base) = (at, column);
        column
    }

    fn comment_column(&self, at: usize) -> usize {
        let word = &self.words[at];
        if word.column == 0 || word.spans_lines {
            return word.column;
        }
        let above = at.checked_sub(1).filter(|&above| self.words[above].token.is_comment());
        match above.filter(|&above| word.breaks == 1 && self.lined_up(above, at)) {
            Some(above) => self.columns[above],
            None => self.frame().map_or(0, |frame| self.column_inside(frame, at)),
        }
    }

    fn code_column(&self, at: usize) -> usize {
        let Some(frame) = self.frame() else { return 0 };
        let token = self.words[at].token;
        let is_call_body = token == OpenRound && self.words[at - 1].token == CloseRound;
        if token.closes() || divides_if(token) {
            frame.base
        } else if is_call_body && !frame.anchor.is_some_and(|anchor| self.lined_up(anchor, at)) {
            self.base + if ends_line(self.words, at) { 0 } else { self.step }
        } else if token == Semicolon && self.brackets.is_empty() {
            0
        } else {
            self.column_inside(frame, at)
        }
    }

    fn column_inside(&self, frame: &Frame, at: usize) -> usize {
        match frame.anchor.filter(|&anchor| self.lined_up(anchor, at)) {
            Some(anchor) => self.columns[anchor],
            None => frame.base + self.step * (1 + usize::from(frame.hanging.is_some())),
        }
    }

    fn frame(&self) -> Option<&Frame> {
        self.brackets.last().or(self.item.as_ref())
    }

    fn lined_up(&self, above: usize, at: usize) -> bool {
        above < at && self.words[above].column == self.words[at].column
    }

    /// Records the column of the word at `at`, and what the word opens and closes.
    pub fn place(&mut self, at: usize, column: usize) {
        self.columns.push(column);
        let token = self.words[at].token;
        if token.is_comment() {
            return;
        }
        if self.item.is_none() {
            self.item = Some(Frame { opener: at, base: 0, anchor: None, hanging: None });
        }
        if token.closer().is_some() {
            self.open(at);
        } else if let Some(frame) = self.brackets.pop_if(|_| token.closes()) {
            if frame.opener < self.line_start {
                self.base = frame.base;
            }
        } else if self.brackets.is_empty() {
            self.continue_item(at);
        } else {
            self.continue_bracket(at);
        }
    }

    fn open(&mut self, at: usize) {
        let anchor = self.next_on_line(at);
        if !self.words[at].in_table {
            self.table_anchor = if anchor.is_some() { at } else { self.line_start };
        }
        // A closer that the author put under `if`, `let` or `forall` stays there.
        let closer = self.words[at].partner.filter(|&closer| self.words[closer].starts_line);
        let head = closer.and_then(|closer| {
            let heads = |&word: &usize| matches!(self.words[word].token, Let | Identifier);
            let mut candidates = (self.line_start..at).filter(heads).chain([at]);
            candidates.find(|&word| self.lined_up(word, closer))
        });
        let head = head.or_else(|| self.has_lined_up_branch(at).then_some(at));
        let base = head.map_or(self.base, |head| self.columns[head]);
        self.brackets.push(Frame { opener: at, base, anchor, hanging: None });
    }

    fn has_lined_up_branch(&self, at: usize) -> bool {
        let end =
            if self.words[at].token == If { self.words[at].partner.unwrap_or(at) } else { at };
        let mut next = at + 1;
        while next < end && !(self.words[next].starts_line && divides_if(self.words[next].token)) {
            next = self.words[next].partner.unwrap_or(next) + 1;
        }
        next < end && self.lined_up(at, next)
    }

    fn continue_item(&mut self, at: usize) {
        let (token, next) = (self.words[at].token, self.next_on_line(at));
        if token == Semicolon {
            self.item = None;
        } else if let Some(item) = &mut self.item
            && matches!(token, Constraint | Output | Solve | Optimize | Equals)
        {
            item.anchor = item.anchor.or(next);
        }
    }

    fn continue_bracket(&mut self, at: usize) {
        use BinaryOp::{And, Equivalent, ImpliedBy, Implies, Or};
        let (word, next) = (&self.words[at], self.next_on_line(at));
        let Some(frame) = self.brackets.last_mut() else { return };
        let in_let = is_let_bracket(self.words, frame.opener);
        let is_loosest = |token: Token| {
            token == Constraint
                || matches!(token.binary_op(), Some(Implies | ImpliedBy | Equivalent))
        };
        if divides_if(word.token) {
            (frame.anchor, frame.hanging) = (next, None);
        } else if matches!(word.token, Comma | Semicolon | Bar) {
            frame.hanging = None;
        } else if matches!(word.token.binary_op(), Some(And | Or)) {
            frame.hanging = frame.hanging.filter(|&token| in_let || is_loosest(token));
        } else if next.is_none()
            && (is_loosest(word.token) || word.token == Equals)
            && (word.token == Constraint || !word.starts_line)
        {
            frame.hanging.get_or_insert(word.token);
        }
    }

    fn next_on_line(&self, at: usize) -> Option<usize> {
        (!ends_line(self.words, at)).then_some(at + 1)
    }
}

fn divides_if(token: Token) -> bool {
    matches!(token, Then | ElseIf | Else)
}
