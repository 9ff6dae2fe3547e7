//! Drives the browser without a terminal.

use std::path::Path;
use std::time::Duration;

use crossterm::event::KeyCode;
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use symtui::analysis::Request;
use symtui::tui::Browser;
use unicode_width::UnicodeWidthStr;

pub struct Headless {
    browser: Browser,
    pub size: (u16, u16),
}

impl Headless {
    pub fn open(model: &Path, has_colour: bool) -> Headless {
        let mut request = Request::new(model);
        request.time_limit = Duration::from_secs(600);
        let mut headless = Headless { browser: Browser::new(request, has_colour), size: (80, 24) };
        headless.frame();
        headless
    }

    /// Each character is a key, and the browser comes to rest after each.
    pub fn press(&mut self, keys: &str) -> &mut Headless {
        for key in keys.chars() {
            self.press_at_once(key);
            self.frame();
        }
        self
    }

    pub fn press_at_once(&mut self, key: char) {
        self.browser.press(match key {
            '\n' => KeyCode::Enter,
            '\t' => KeyCode::Tab,
            '\x1b' => KeyCode::Esc,
            '\x08' => KeyCode::Backspace,
            other => KeyCode::Char(other),
        });
        self.browser.advance().unwrap();
        self.draw();
    }

    fn draw(&mut self) -> Buffer {
        let mut buffer = Buffer::empty(Rect::new(0, 0, self.size.0, self.size.1));
        self.browser.draw(&mut buffer);
        buffer
    }

    /// Once there is no work left in the background.
    pub fn frame(&mut self) -> Buffer {
        while self.browser.advance().unwrap() {
            std::thread::sleep(Duration::from_millis(2));
        }
        self.draw()
    }

    pub fn text(&mut self) -> String {
        let frame = self.frame();
        let row = |cells: &[ratatui::buffer::Cell]| {
            let mut line = String::new();
            while let Some(cell) = cells.get(line.width()) {
                line.push_str(cell.symbol());
            }
            format!("{}\n", line.trim_end())
        };
        frame.content.chunks(self.size.0.into()).map(row).collect()
    }

    #[track_caller]
    pub fn shows(&mut self, expected: &str) -> &mut Headless {
        let text = self.text();
        assert!(text.contains(expected), "no `{expected}` in:\n{text}");
        self
    }
}
