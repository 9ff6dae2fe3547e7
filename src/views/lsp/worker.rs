//! A thread that does one job at a time, where the newest job wins.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc;

use crate::base::{STACK_BYTES, Stop};

type Job<Cache> = Box<dyn FnOnce(&mut Cache, &Stop) + Send>;

/// Its jobs share a `Cache`. Dropping it cancels the last of them and ends the thread.
pub(super) struct Worker<Cache> {
    jobs: mpsc::Sender<(Job<Cache>, Stop)>,
    newest: Stop,
}

impl<Cache: Default + 'static> Worker<Cache> {
    pub fn start() -> Worker<Cache> {
        let (jobs, queue) = mpsc::channel::<(Job<Cache>, Stop)>();
        let work = move || {
            let mut cache = Cache::default();
            for (job, stop) in queue.iter().filter(|(_, stop)| !stop.is_cancelled()) {
                if catch_unwind(AssertUnwindSafe(|| job(&mut cache, &stop))).is_err() {
                    cache = Cache::default();
                }
            }
        };
        // Without a thread each job is dropped, which its sender sees as it sees a panic.
        let _ =
            std::thread::Builder::new().name("analysis".into()).stack_size(STACK_BYTES).spawn(work);
        Worker { jobs, newest: Stop::never() }
    }

    /// Cancels the last job, and gives the condition by which this one will be cancelled.
    pub fn submit(&mut self, job: impl FnOnce(&mut Cache, &Stop) + Send + 'static) -> Stop {
        self.cancel();
        self.newest = Stop::never();
        let _ = self.jobs.send((Box::new(job), self.newest.clone()));
        self.newest.clone()
    }
}

impl<Cache> Worker<Cache> {
    pub fn cancel(&self) {
        self.newest.cancel();
    }
}

impl<Cache> Drop for Worker<Cache> {
    fn drop(&mut self) {
        self.cancel();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_new_job_stops_the_last_and_inherits_its_cache() {
        let (mut worker, (sender, results)) = (Worker::<u32>::start(), mpsc::channel());
        let started = sender.clone();
        worker.submit(move |cache, stop| {
            started.send(*cache).unwrap();
            while stop.check().is_ok() {
                std::thread::yield_now();
            }
            *cache = 7;
        });
        assert_eq!(results.recv(), Ok(0));
        worker.submit(move |cache, _| sender.send(*cache).unwrap());
        assert_eq!(results.recv(), Ok(7));
    }

    #[test]
    fn a_panic_costs_only_the_cache() {
        let (mut worker, (sender, lost)) = (Worker::<u32>::start(), mpsc::channel::<u32>());
        worker.submit(move |cache, _| {
            *cache = 7;
            panic!("while holding {sender:?}");
        });
        assert!(lost.recv().is_err());
        let (sender, results) = mpsc::channel();
        worker.submit(move |cache, _| sender.send(*cache).unwrap());
        assert_eq!(results.recv(), Ok(0));
    }
}
