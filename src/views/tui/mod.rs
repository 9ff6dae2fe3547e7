//! The terminal browser: a thin view of [`analysis`](crate::analysis).
//!
//! [`Browser`] turns events into frames, and knows no terminal; [`run`] connects it to one.

mod browser;
mod content;
mod dialog;
mod editor;
mod frame;
mod input;
mod session;
mod task;
mod terminal;

mod theme;
mod views;
mod watch;
mod widgets;

use std::io;
use std::path::PathBuf;
use std::sync::mpsc::{Receiver, channel};
use std::time::{Duration, Instant};

pub use browser::Browser;
use crossterm::event::{Event, MouseEventKind};
use terminal::{Keyboard, Screen};
use watch::Watch;

use crate::analysis::{self, Request};

/// How often the screen is drawn while there is work in the background.
const TICK: Duration = Duration::from_millis(40);
/// An editor saves in several steps, which end within this time of each other.
const SETTLING: Duration = Duration::from_millis(40);

/// Why the browser ended before it was asked to.
#[derive(Debug, thiserror::Error)]
pub(crate) enum Error {
    #[error(transparent)]
    Unreadable(#[from] analysis::Error),
    #[error("cannot use the terminal: {0}")]
    Terminal(#[from] io::Error),
}

/// What wakes the browser.
enum Wake {
    Terminal(io::Result<Event>),
    FileChanged,
    #[cfg(unix)]
    Signal(i32),
}

/// What the browser needs from outside, after an event.
#[derive(Debug, PartialEq, Eq)]
enum Effect {
    Quit,
    Suspend,
    Redraw,
    Edit { path: PathBuf, line: usize },
}

/// Browses until the user quits.
pub(crate) fn run(request: Request) -> Result<(), Error> {
    let (sender, wakes) = channel();
    #[cfg(unix)]
    terminal::forward_signals(sender.clone())?;
    let has_colour = std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty());
    let mut watch = Watch::new(sender.clone());
    let (mut browser, mut screen) = (Browser::new(request, has_colour), Screen::enter()?);
    let keyboard = Keyboard::start(sender);
    let mut changed_at: Option<Instant> = None;
    loop {
        if changed_at.take_if(|time| time.elapsed() >= SETTLING).is_some() {
            browser.reload();
        }
        let is_busy = browser.advance()?;
        if let Err(cause) = watch.follow(browser.files()) {
            browser.warn(format!("Changes to files may go unseen ({cause}); `r` reloads."));
        }
        screen.draw(&mut browser)?;
        match next(&wakes, &keyboard, is_busy || changed_at.is_some()) {
            None => {}
            Some(Wake::FileChanged) => changed_at = Some(Instant::now()),
            #[cfg(unix)]
            Some(Wake::Signal(signal)) => screen.obey(signal)?,
            Some(Wake::Terminal(event)) => {
                match browser.react(event?) {
                    None => {}
                    Some(Effect::Quit) => return Ok(()),
                    Some(Effect::Suspend) => screen.suspend()?,
                    Some(Effect::Redraw) => screen.clear()?,
                    Some(Effect::Edit { path, line }) => {
                        if let Err(complaint) = screen.lend(|| editor::open(&path, line))? {
                            browser.warn(complaint);
                        }
                    }
                }
                keyboard.read_on();
            }
        }
    }
}

/// Waits for something that may change the screen: for one tick if busy, or else for ever.
fn next(wakes: &Receiver<Wake>, keyboard: &Keyboard, is_busy: bool) -> Option<Wake> {
    let deadline = is_busy.then(|| Instant::now() + TICK);
    loop {
        let wake = match deadline {
            Some(deadline) => {
                wakes.recv_timeout(deadline.checked_duration_since(Instant::now())?).ok()?
            }
            None => wakes.recv().ok()?,
        };
        match wake {
            Wake::Terminal(Ok(Event::Mouse(it))) if it.kind == MouseEventKind::Moved => {
                keyboard.read_on();
            }
            wake => return Some(wake),
        }
    }
}
