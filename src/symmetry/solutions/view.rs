//! How rules see a cell.

/// A cell or its negative, plus a constant. Shifts, negations and constants need no rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct View {
    pub cell: u32,
    pub negated: bool,
    pub offset: i64,
}

impl View {
    pub const FALSE: View = View::constant(0);
    pub const TRUE: View = View::constant(1);

    pub const fn constant(value: i64) -> View {
        View { cell: 0, negated: false, offset: value }
    }

    pub fn cell(self) -> usize {
        self.cell as usize
    }

    pub fn negative(self) -> View {
        let negated = !self.negated && self.cell != 0;
        View { negated, offset: self.offset.saturating_neg(), ..self }
    }

    /// The caller keeps the result far from overflow.
    pub fn plus(self, shift: i64) -> View {
        View { offset: self.offset + shift, ..self }
    }

    /// The negation of a Boolean view.
    pub fn not(self) -> View {
        self.negative().plus(1)
    }

    /// Its value when `other` has `value`, if both are views of one cell.
    pub fn given(self, other: View, value: i64) -> Option<i64> {
        (self.cell == other.cell).then(|| self.outward(other.inward(value)))
    }

    pub fn outward(self, value: i64) -> i64 {
        if self.negated { self.offset - value } else { self.offset + value }
    }

    pub fn inward(self, value: i64) -> i64 {
        if self.negated {
            self.offset.saturating_sub(value)
        } else {
            value.saturating_sub(self.offset)
        }
    }
}
