//! Work in the background. Dropping it cancels it, so the newest always wins.

use std::sync::Arc;
use std::sync::mpsc::{Receiver, RecvTimeoutError, SyncSender, sync_channel};
use std::time::Duration;

use crate::analysis::{Instance, Stop};
use crate::base::STACK_BYTES;
use crate::views::tui::content::Content;

/// Work that ends this soon is shown in the same frame, without a flicker.
const PATIENCE: Duration = Duration::from_millis(4);
/// Work pauses while this many of its results are unread.
const BACKLOG: usize = 512;

/// A thread that yields any number of results.
pub(super) struct Task<T> {
    stop: Stop,
    results: Receiver<T>,
    patience: Duration,
    has_ended: bool,
}

impl<T: Send + 'static> Task<T> {
    pub fn start(work: impl FnOnce(&Stop, &SyncSender<T>) + Send + 'static) -> Task<T> {
        let (stop, (sender, results)) = (Stop::never(), sync_channel(BACKLOG));
        let (thread, own) = (std::thread::Builder::new().stack_size(STACK_BYTES), stop.clone());
        thread.spawn(move || work(&own, &sender)).expect("the system can start a thread");
        Task { stop, results, patience: PATIENCE, has_ended: false }
    }

    /// The next result, if it is there.
    pub fn take(&mut self) -> Option<T> {
        let result = self.results.recv_timeout(std::mem::take(&mut self.patience));
        self.has_ended = matches!(result, Err(RecvTimeoutError::Disconnected));
        result.ok()
    }

    /// Whether all its results have been taken.
    pub fn has_ended(&self) -> bool {
        self.has_ended
    }
}

impl<T> Drop for Task<T> {
    fn drop(&mut self) {
        self.stop.cancel();
    }
}

/// One value, which is worked out when it is first wanted.
#[derive(Default)]
pub(super) enum Later<T> {
    #[default]
    Unasked,
    Running(Task<T>),
    Ready(T),
    Cancelled,
}

impl<T: Send + 'static> Later<T> {
    /// Starts `work` unless that was done, and says whether the value is still to come.
    pub fn want(
        &mut self,
        content: &Arc<Content>,
        work: impl FnOnce(&Content, &Stop) -> T + Send + 'static,
    ) -> bool {
        self.start(content, |content, stop| Some(work(content, stop)))
    }

    /// As [`want`](Later::want), for work on the ground model.
    pub fn want_of_instance(
        &mut self,
        content: &Arc<Content>,
        work: impl FnOnce(&Instance, &Stop) -> T + Send + 'static,
    ) -> bool {
        self.start(content, |content, stop| Some(work(content.instance()?, stop)))
    }

    fn start(
        &mut self,
        content: &Arc<Content>,
        work: impl FnOnce(&Content, &Stop) -> Option<T> + Send + 'static,
    ) -> bool {
        if let Later::Unasked = self {
            let content = content.clone();
            *self = Later::Running(Task::start(move |stop, results| {
                work(&content, stop).into_iter().for_each(|value| _ = results.send(value));
            }));
        }
        if let Later::Running(task) = self {
            match task.take() {
                Some(value) => *self = Later::Ready(value),
                None if task.has_ended() => *self = Later::Cancelled,
                None => return true,
            }
        }
        false
    }

    pub fn get(&self) -> Option<&T> {
        if let Later::Ready(value) = self { Some(value) } else { None }
    }

    pub fn forget(&mut self) {
        *self = Later::Unasked;
    }

    pub fn cancel(&mut self) {
        if let Later::Running(_) = self {
            *self = Later::Cancelled;
        }
    }

    /// What to show in place of a value that is not there.
    pub fn placeholder(&self) -> &'static str {
        if let Later::Cancelled = self { "Cancelled. `r` starts again." } else { "Working…" }
    }
}
