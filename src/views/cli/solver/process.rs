//! Runs a program so that neither it nor its children outlive the wait for it.

use std::io;
use std::process::{Command, ExitStatus};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread::sleep;
use std::time::{Duration, Instant};

pub(in crate::views::cli) use job::Job;

const POLL: Duration = Duration::from_millis(5);

pub(in crate::views::cli) enum Ending {
    Exited(ExitStatus),
    Overdue,
    Interrupted,
}

/// Notes Ctrl-C and its like, so that there is time to clean up.
pub(in crate::views::cli) struct Interruption {
    has_come: Arc<AtomicBool>,
    /// Once set, a signal ends the process again.
    is_over: Arc<AtomicBool>,
}

impl Interruption {
    pub fn catch() -> io::Result<Interruption> {
        let interruption = Interruption { has_come: Arc::default(), is_over: Arc::default() };
        #[cfg(unix)]
        {
            use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};
            for signal in [SIGINT, SIGTERM, SIGHUP] {
                signal_hook::flag::register_conditional_default(
                    signal,
                    interruption.is_over.clone(),
                )?;
                signal_hook::flag::register(signal, interruption.has_come.clone())?;
            }
        }
        Ok(interruption)
    }
}

impl Drop for Interruption {
    fn drop(&mut self) {
        self.is_over.store(true, Ordering::Relaxed);
    }
}

pub(in crate::views::cli) fn run_within(
    command: &mut Command,
    limit: Duration,
    interruption: &Interruption,
) -> io::Result<Ending> {
    Ok(next_to_end(&mut [Job::start(command)?], limit, interruption)?.1)
}

/// Waits until one of the jobs ends, and gives its position. The others go on.
pub(in crate::views::cli) fn next_to_end(
    jobs: &mut [Job],
    limit: Duration,
    interruption: &Interruption,
) -> io::Result<(usize, Ending)> {
    let start = Instant::now();
    while !interruption.has_come.load(Ordering::Relaxed) {
        for (at, job) in jobs.iter_mut().enumerate() {
            if let Some(status) = job.child.try_wait()? {
                return Ok((at, Ending::Exited(status)));
            }
        }
        if start.elapsed() > limit {
            return Ok((0, Ending::Overdue));
        }
        sleep(POLL);
    }
    Ok((0, Ending::Interrupted))
}

#[cfg(unix)]
mod job {
    use std::io::{self, Write};
    use std::os::unix::process::CommandExt;
    use std::process::{Child, Command, Stdio};
    use std::time::{Duration, Instant};

    /// Leads the process group. A first line of input asks the group to end, and a second kills it.
    /// The end of input does both, so it works even when symtui itself is killed.
    const KEEPER: &str = "trap '' TERM; read _; kill -TERM 0; read _ || sleep 2; kill -KILL 0";
    /// MiniZinc gives its solver a group of its own, and needs this long to end that.
    const TIME_TO_END: Duration = Duration::from_secs(2);

    /// A program in a process group, all of which ends when this is dropped.
    pub struct Job {
        pub child: Child,
        keeper: Keeper,
    }

    struct Keeper(Child);

    impl Job {
        pub fn start(command: &mut Command) -> io::Result<Job> {
            let mut shell = Command::new("/bin/sh");
            shell
                .args(["-c", KEEPER])
                .stdin(Stdio::piped())
                .stdout(Stdio::null())
                .stderr(Stdio::null());
            let keeper = Keeper(shell.process_group(0).spawn().map_err(io::Error::other)?);
            Ok(Job { child: command.process_group(keeper.0.id() as i32).spawn()?, keeper })
        }
    }

    impl Drop for Job {
        fn drop(&mut self) {
            self.keeper.proceed();
            let start = Instant::now();
            while matches!(self.child.try_wait(), Ok(None)) && start.elapsed() < TIME_TO_END {
                std::thread::sleep(super::POLL);
            }
            _ = self.child.kill();
            _ = self.child.wait();
        }
    }

    impl Keeper {
        fn proceed(&mut self) {
            _ = self.0.stdin.as_mut().map(|input| input.write_all(b"\n"));
        }
    }

    impl Drop for Keeper {
        fn drop(&mut self) {
            self.proceed();
            self.proceed();
            _ = self.0.wait();
        }
    }
}

#[cfg(not(unix))]
mod job {
    use std::io;
    use std::process::{Child, Command};

    /// A program that ends when this is dropped. MiniZinc ties its solver's life to its own.
    pub struct Job {
        pub child: Child,
    }

    impl Job {
        pub fn start(command: &mut Command) -> io::Result<Job> {
            Ok(Job { child: command.spawn()? })
        }
    }

    impl Drop for Job {
        fn drop(&mut self) {
            _ = self.child.kill();
            _ = self.child.wait();
        }
    }
}
