//! Foresees that a loop will build too many terms, so that nobody waits for it to do so.

/// Nothing is forecast before this share of the limit is used.
const LEAST_SHARE: f64 = 0.2;
const MARGIN: f64 = 1.25;

/// How fast one run of a loop adds terms.
pub(super) struct Growth {
    size: usize,
    /// By the round before the last.
    added: usize,
    rounds_left: u64,
}

impl Growth {
    pub fn new(size: usize, rounds: u64) -> Growth {
        Growth { size, added: 0, rounds_left: rounds }
    }

    /// Call it before each round. It goes by the last two, since later rounds may share the terms
    /// of one. If they shrink, as under `where i < j`, it expects that to go on.
    #[inline]
    pub fn will_exceed(&mut self, size: usize, limit: usize) -> bool {
        let added = size.saturating_sub(self.size);
        let next = Growth { size, added, rounds_left: self.rounds_left.saturating_sub(1) };
        let Growth { added: earlier, rounds_left, .. } = std::mem::replace(self, next);
        let (size, limit, pace) = (size as f64, limit as f64, added.min(earlier) as f64);
        if pace == 0.0 || size < LEAST_SHARE * limit {
            return false;
        }
        let decline = earlier as f64 - pace;
        let rounds = (pace / decline).min(rounds_left as f64);
        size + rounds * (pace - decline * (rounds + 1.0) / 2.0) > MARGIN * limit
    }
}
