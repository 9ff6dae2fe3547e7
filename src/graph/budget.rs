//! Counts work, and ends it at a cap or when the caller says so.

use crate::base::{Stop, Stopped};

/// Well under a millisecond of work.
const STEPS_BETWEEN_POLLS: u64 = 1 << 14;

/// Once it has run out, every further request fails.
pub(super) struct Budget<'a> {
    spent: u64,
    next_poll: u64,
    cap: u64,
    ran_out: bool,
    stop: &'a Stop,
}

impl<'a> Budget<'a> {
    pub(super) fn new(cap: u64, stop: &'a Stop) -> Budget<'a> {
        Budget { spent: 0, next_poll: 0, cap, ran_out: false, stop }
    }

    #[inline]
    pub(super) fn spend(&mut self, steps: usize) -> Result<(), Stopped> {
        self.spent += steps as u64;
        if self.spent < self.next_poll { Ok(()) } else { self.poll() }
    }

    #[cold]
    fn poll(&mut self) -> Result<(), Stopped> {
        self.ran_out = self.ran_out || self.spent >= self.cap || self.stop.check().is_err();
        if self.ran_out {
            return Err(Stopped);
        }
        self.next_poll = self.cap.min(self.spent + STEPS_BETWEEN_POLLS);
        Ok(())
    }

    pub(super) fn has_room_for(&self, steps: u64) -> bool {
        self.spent + steps < self.cap
    }

    pub(super) fn spent(&self) -> u64 {
        self.spent
    }

    pub(super) fn ran_out(&self) -> bool {
        self.ran_out
    }
}
