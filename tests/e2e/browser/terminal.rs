//! The real program in a pseudo-terminal.

use std::io::{Read, Write};
use std::os::unix::fs::PermissionsExt;
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, Command, ExitStatus};
use std::sync::Arc;
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::time::Duration;

use pty_process::blocking::{self, Pty};

use crate::support::{BINARY, Folder};

/// Only a test that fails waits this long.
const PATIENCE: Duration = Duration::from_secs(60);
const SUM: &str = "include \"total.mzn\";\nint: n;\narray[1..n] of var 0..5: x;\n\
    constraint sum(x) = total;\nsolve satisfy;\n";

struct Terminal {
    pty: Arc<Pty>,
    child: Child,
    output: Receiver<Vec<u8>>,
    parser: vt100::Parser,
    /// The terminal's settings before the program started.
    settings: String,
}

fn folder() -> Folder {
    let editor = "#!/bin/sh\nprintf 'editing %s?' \"$1\"; read line; echo \"$line\" >> \"$2\"\n";
    let files = [("sum.csp", SUM), ("sum.dzn", "n = 4;"), ("total.mzn", "int: total = 9;")];
    let folder = Folder::with(&files);
    folder.write("editor", editor);
    std::fs::set_permissions(folder.path("editor"), PermissionsExt::from_mode(0o755)).unwrap();
    folder
}

fn settings(pty: &Pty) -> String {
    let input = std::os::fd::AsFd::as_fd(pty).try_clone_to_owned().unwrap();
    let output = Command::new("stty").arg("-g").stdin(input).output().unwrap();
    assert!(output.status.success());
    String::from_utf8(output.stdout).unwrap()
}

impl Terminal {
    fn start(folder: &Folder, model: &str) -> Terminal {
        let (pty, other_end) = blocking::open().unwrap();
        pty.resize(pty_process::Size::new(24, 80)).unwrap();
        let settings = settings(&pty);
        let command = blocking::Command::new(BINARY).arg(model).current_dir(folder.path(""));
        let child =
            command.env("TERM", "xterm").env("VISUAL", "./editor").spawn(other_end).unwrap();
        let (pty, (sender, output)) = (Arc::new(pty), channel());
        let reader = Arc::clone(&pty);
        std::thread::spawn(move || {
            let mut bytes = [0; 4096];
            while let Ok(count @ 1..) = (&*reader).read(&mut bytes) {
                _ = sender.send(bytes[..count].to_vec());
            }
        });
        Terminal { pty, child, output, parser: vt100::Parser::default(), settings }
    }

    fn press(&mut self, keys: &str) -> &mut Terminal {
        (&*self.pty).write_all(keys.as_bytes()).unwrap();
        self
    }

    #[track_caller]
    fn shows(&mut self, expected: &str) -> &mut Terminal {
        while !self.parser.screen().contents().contains(expected) {
            match self.output.recv_timeout(PATIENCE) {
                Ok(bytes) => self.parser.process(&bytes),
                Err(_) => panic!("no `{expected}` in:\n{}", self.parser.screen().contents()),
            }
        }
        self
    }

    /// Waits for the end, after which the terminal must be as it was.
    fn ends(&mut self) -> ExitStatus {
        loop {
            match self.output.recv_timeout(PATIENCE) {
                Ok(bytes) => self.parser.process(&bytes),
                Err(RecvTimeoutError::Disconnected) => break,
                Err(_) => panic!("it goes on:\n{}", self.parser.screen().contents()),
            }
        }
        let screen = self.parser.screen();
        assert!(!screen.alternate_screen() && !screen.hide_cursor() && !screen.bracketed_paste());
        assert_eq!(screen.mouse_protocol_mode(), vt100::MouseProtocolMode::None);
        assert_eq!(settings(&self.pty), self.settings);
        self.child.wait().unwrap()
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        _ = self.child.kill();
    }
}

#[test]
fn browse_write_a_plan_see_the_reload_and_quit() {
    let folder = folder();
    let mut terminal = Terminal::start(&folder, "sum.csp");
    terminal.shows("24 symmetries").shows("interchangeable");
    assert!(terminal.parser.screen().alternate_screen());
    assert_ne!(settings(&terminal.pty), terminal.settings);
    terminal.press("2").shows("Before").press("\x1b[B").shows("g2, of order");
    // A click on the last tab.
    terminal
        .press("\x1b[<0;68;1M")
        .shows("increasing(x)")
        .press("w")
        .shows("Write this to sum.csp?");
    terminal.press("y").shows("has the recommended constraints").press("1").shows("; broken");
    assert!(String::from_utf8(folder.read("sum.csp")).unwrap().contains("increasing(x)"));
    assert!(terminal.press("q").ends().success());
}

#[test]
fn saving_the_model_its_data_or_an_include_reloads() {
    let folder = folder();
    let save_by_renaming = |name: &str, text: &str| {
        folder.write("draft", text);
        std::fs::rename(folder.path("draft"), folder.path(name)).unwrap();
    };
    folder.write("sum.csp", SUM.replace("sum(x)", "sum(y)"));
    let mut terminal = Terminal::start(&folder, "sum.csp");
    terminal.shows("Errors").shows("sum.csp:4");
    save_by_renaming("sum.csp", SUM);
    terminal.shows("24 symmetries");
    save_by_renaming("sum.dzn", "n = 5;");
    terminal.shows("120 symmetries");
    folder.write("total.mzn", "int: total = 9; constraint x[1] = 0;");
    terminal.shows("24 symmetries");
    std::fs::remove_file(folder.path("sum.csp")).unwrap();
    terminal.shows("cannot read sum.csp");
    assert!(terminal.press("\x03").ends().success());
}

#[test]
fn the_editor_gets_the_line_and_the_keyboard() {
    let folder = folder();
    let mut terminal = Terminal::start(&folder, "sum.csp");
    terminal.shows("24 symmetries").press("5e").shows("editing +4?");
    terminal.press("constraint x[1] = 0;\n").shows("6 symmetries").shows("2 constraints");
    assert!(terminal.press("q").ends().success());
}

#[test]
fn a_signal_restores_the_terminal() {
    for (name, number) in [("-HUP", 1), ("-INT", 2), ("-TERM", 15)] {
        let folder = folder();
        let mut terminal = Terminal::start(&folder, "sum.csp");
        let id = terminal.shows("24 symmetries").child.id().to_string();
        let kill = Command::new("sh").args(["-c", "kill $0 $1", name, &id]).status().unwrap();
        assert!(kill.success());
        assert_eq!(terminal.ends().signal(), Some(number));
    }
}

#[test]
fn a_missing_model_is_an_error_on_the_ordinary_screen() {
    let folder = folder();
    let mut terminal = Terminal::start(&folder, "other.csp");
    assert_eq!(terminal.ends().code(), Some(2));
    terminal.shows("error: cannot read other.csp");
}
