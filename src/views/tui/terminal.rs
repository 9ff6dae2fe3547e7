//! Takes the terminal over, and gives it back however the browser ends.

use std::io::{self, BufWriter, Stdout};
use std::sync::mpsc::{Sender, channel};

use crossterm::event::{
    DisableBracketedPaste, DisableMouseCapture, EnableBracketedPaste, EnableMouseCapture,
};
use crossterm::terminal::{Clear, ClearType, EnterAlternateScreen, LeaveAlternateScreen};
use crossterm::{cursor, execute};
use ratatui::Terminal;
use ratatui::backend::CrosstermBackend;

use super::{Browser, Wake};

/// The status of any Rust program that panics.
const PANICKED: i32 = 101;

/// The terminal is restored when this is dropped.
pub(super) struct Screen(Terminal<CrosstermBackend<BufWriter<Stdout>>>);

fn take_over() -> io::Result<()> {
    crossterm::terminal::enable_raw_mode()?;
    execute!(io::stdout(), EnterAlternateScreen, EnableMouseCapture, EnableBracketedPaste)
}

/// Each step is tried, as the terminal may be half gone.
fn restore() {
    let out = &mut io::stdout();
    _ = execute!(
        out,
        DisableBracketedPaste,
        DisableMouseCapture,
        LeaveAlternateScreen,
        cursor::Show
    );
    _ = crossterm::terminal::disable_raw_mode();
}

/// A panic on any thread ends the process, with its message on the user's own screen.
pub(super) fn restore_on_panic() {
    let report = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        restore();
        report(panic);
        std::process::exit(PANICKED);
    }));
}

impl Screen {
    pub fn enter() -> io::Result<Screen> {
        restore_on_panic();
        let out = BufWriter::with_capacity(1 << 16, io::stdout());
        let mut screen = Screen(Terminal::new(CrosstermBackend::new(out))?);
        take_over()?;
        screen.clear()?;
        Ok(screen)
    }

    pub fn draw(&mut self, browser: &mut Browser) -> io::Result<()> {
        self.0.draw(|frame| browser.draw(frame.buffer_mut())).map(drop)
    }

    /// The next frame is written in full.
    pub fn clear(&mut self) -> io::Result<()> {
        // Ratatui's own `clear` asks the terminal for its cursor, whose answer `Keyboard` would eat.
        self.0.swap_buffers();
        execute!(io::stdout(), Clear(ClearType::All))
    }

    /// Gives the terminal back for as long as `other` runs.
    pub fn lend<T>(&mut self, other: impl FnOnce() -> T) -> io::Result<T> {
        restore();
        let result = other();
        take_over()?;
        self.clear()?;
        Ok(result)
    }

    /// Ends or stops the process as `signal` would have, with the terminal restored.
    #[cfg(unix)]
    pub fn obey(&mut self, signal: i32) -> io::Result<()> {
        self.lend(|| signal_hook::low_level::emulate_default_handler(signal))?
    }

    pub fn suspend(&mut self) -> io::Result<()> {
        #[cfg(unix)]
        self.obey(signal_hook::consts::SIGTSTP)?;
        Ok(())
    }
}

impl Drop for Screen {
    fn drop(&mut self) {
        restore();
    }
}

#[cfg(unix)]
pub(super) fn forward_signals(wakes: Sender<Wake>) -> io::Result<()> {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM};
    let mut signals = signal_hook::iterator::Signals::new([SIGHUP, SIGINT, SIGQUIT, SIGTERM])?;
    std::thread::spawn(move || signals.forever().all(|it| wakes.send(Wake::Signal(it)).is_ok()));
    Ok(())
}

/// Reads one event and then waits, so that it takes no key away from an editor that the event opens.
pub(super) struct Keyboard(Sender<()>);

impl Keyboard {
    pub fn start(wakes: Sender<Wake>) -> Keyboard {
        let (permit, permits) = channel();
        std::thread::spawn(move || {
            let pass_one = || wakes.send(Wake::Terminal(crossterm::event::read())).is_ok();
            while pass_one() && permits.recv().is_ok() {}
        });
        Keyboard(permit)
    }

    pub fn read_on(&self) {
        _ = self.0.send(());
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// It runs itself again, as the process that panics.
    #[test]
    fn a_panic_on_any_thread_leaves_the_alternate_screen() {
        if std::env::var_os("SYMTUI_TEST_PANIC").is_some() {
            restore_on_panic();
            _ = std::thread::spawn(|| panic!("in the background")).join();
            return;
        }
        let mut again = std::process::Command::new(std::env::current_exe().unwrap());
        again.args(["a_panic_on_any_thread", "--nocapture"]).env("SYMTUI_TEST_PANIC", "1");
        let output = again.output().unwrap();
        assert_eq!(output.status.code(), Some(PANICKED));
        assert!(String::from_utf8_lossy(&output.stdout).contains("\x1b[?1049l"));
        assert!(String::from_utf8_lossy(&output.stderr).contains("in the background"));
    }
}
