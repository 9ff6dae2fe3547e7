//! Cancellation and deadlines, polled by everything that can take long.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// Tells long work when to give up. Clones share one cancellation.
#[derive(Clone, Debug, Default)]
pub struct Stop {
    cancelled: Arc<AtomicBool>,
    deadline: Option<Instant>,
}

/// Work was cancelled, or ran out of time or steps.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("stopped before the end")]
pub struct Stopped;

impl Stop {
    /// A condition that holds only once [`cancel`](Stop::cancel) is called.
    pub fn never() -> Stop {
        Stop::default()
    }

    /// This condition, which also holds once `limit` has passed.
    pub fn within(&self, limit: Duration) -> Stop {
        let deadlines = [self.deadline, Instant::now().checked_add(limit)];
        Stop { cancelled: self.cancelled.clone(), deadline: deadlines.into_iter().flatten().min() }
    }

    /// Stops the work that holds this condition or one made from it.
    pub fn cancel(&self) {
        self.cancelled.store(true, Ordering::Relaxed);
    }

    /// Whether [`cancel`](Stop::cancel) was called.
    pub fn is_cancelled(&self) -> bool {
        self.cancelled.load(Ordering::Relaxed)
    }

    /// Fails once the work should end. It reads the clock, so tight loops call it every so often.
    pub fn check(&self) -> Result<(), Stopped> {
        let late = self.deadline.is_some_and(|deadline| Instant::now() >= deadline);
        if late || self.is_cancelled() { Err(Stopped) } else { Ok(()) }
    }

    /// As [`check`](Stop::check), for work that is worth ending even after the deadline.
    pub(crate) fn check_cancelled(&self) -> Result<(), Stopped> {
        if self.is_cancelled() { Err(Stopped) } else { Ok(()) }
    }

    /// As [`check`](Stop::check), for a loop of short steps that has taken `count` of them.
    #[inline]
    pub(crate) fn check_at(&self, count: usize) -> Result<(), Stopped> {
        if count % 1024 == 1023 { self.check() } else { Ok(()) }
    }
}
