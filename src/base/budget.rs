//! Counts work in steps, so that a limit on it gives the same result on every machine.

use super::{Stop, Stopped};

/// Well under a millisecond of work.
const STEPS_BETWEEN_POLLS: u64 = 1 << 14;

/// Ends work at a number of steps, or when the caller says so. Once it has run out, every further
/// request fails.
#[derive(Clone, Debug)]
pub(crate) struct Budget {
    /// A tight loop may add to it, and [`check`](Budget::check) now and then.
    pub spent: u64,
    next_poll: u64,
    limit: u64,
    ran_out: bool,
    stop: Stop,
}

impl Budget {
    pub fn new(steps: u64, stop: &Stop) -> Budget {
        Budget { spent: 0, next_poll: 0, limit: steps, ran_out: false, stop: stop.clone() }
    }

    /// It lets short work finish although `stop` holds, and has no other limit.
    pub fn unlimited(stop: &Stop) -> Budget {
        Budget { next_poll: STEPS_BETWEEN_POLLS, ..Budget::new(u64::MAX, stop) }
    }

    /// Allows `steps` more than were spent, under another condition.
    pub fn renew(&mut self, steps: u64, stop: &Stop) {
        *self = Budget { spent: self.spent, ..Budget::new(self.spent.saturating_add(steps), stop) };
    }

    #[inline]
    pub fn spend(&mut self, steps: usize) -> Result<(), Stopped> {
        self.spent += steps as u64;
        self.check()
    }

    #[inline]
    pub fn check(&mut self) -> Result<(), Stopped> {
        if self.spent < self.next_poll { Ok(()) } else { self.poll() }
    }

    #[cold]
    fn poll(&mut self) -> Result<(), Stopped> {
        self.ran_out = self.ran_out || self.spent >= self.limit || self.is_stopped();
        if self.ran_out {
            return Err(Stopped);
        }
        self.next_poll = self.limit.min(self.spent + STEPS_BETWEEN_POLLS);
        Ok(())
    }

    /// Whether the caller's condition holds, whatever steps are left.
    pub fn is_stopped(&self) -> bool {
        self.stop.check().is_err()
    }

    pub fn stop(&self) -> &Stop {
        &self.stop
    }

    pub fn left(&self) -> u64 {
        self.limit.saturating_sub(self.spent)
    }

    pub fn has_room_for(&self, steps: u64) -> bool {
        self.spent + steps < self.limit
    }

    pub fn ran_out(&self) -> bool {
        self.ran_out
    }
}
