//! A line on a terminal that shows that long work goes on.

use std::io::{self, IsTerminal, Write};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

/// Counts the things done. It shows only where standard error is a terminal, and leaves no trace.
pub(super) struct Progress {
    bar: ProgressBar,
    shares_terminal: bool,
}

impl Progress {
    /// `things` says what is counted.
    pub fn new(things: &'static str) -> Progress {
        Progress::with_template("{spinner} {elapsed}, {human_pos} {msg}", things)
    }

    /// For work in which there is nothing to count.
    pub fn of_task(task: &'static str) -> Progress {
        Progress::with_template("{spinner} {elapsed}, {msg}", task)
    }

    fn with_template(template: &str, message: &'static str) -> Progress {
        let style = ProgressStyle::with_template(template);
        let bar = ProgressBar::new_spinner()
            .with_style(style.unwrap_or_else(|_| ProgressStyle::default_spinner()))
            .with_message(message)
            .with_finish(ProgressFinish::AndClear);
        if !bar.is_hidden() {
            bar.enable_steady_tick(Duration::from_millis(200));
        }
        Progress { bar, shares_terminal: io::stdout().is_terminal() }
    }

    pub fn step(&self) {
        self.bar.inc(1);
    }

    /// Writes `text` without running into the line of progress.
    pub fn write(&self, out: &mut impl Write, text: &str) -> io::Result<()> {
        if !self.shares_terminal {
            return out.write_all(text.as_bytes());
        }
        self.bar.suspend(|| out.write_all(text.as_bytes()).and_then(|()| out.flush()))
    }
}
