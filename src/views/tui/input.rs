//! What a key or the mouse means, whichever pane gets it.

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers, MouseButton, MouseEvent, MouseEventKind};
use ratatui::layout::Position;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Motion {
    Up,
    Down,
    Left,
    Right,
    PageUp,
    PageDown,
    Home,
    End,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Input {
    Move(Motion),
    Enter,
    Back,
    Char(char),
    Click(Position),
    Wheel(Position, Motion),
}

/// A key, and what it does, for the footer and the help.
pub(super) type Hint = (&'static str, &'static str);

impl Input {
    pub fn of_key(key: KeyEvent) -> Option<Input> {
        use KeyCode::Char;
        let has_control = key.modifiers == KeyModifiers::CONTROL;
        Some(Input::Move(match key.code {
            Char('u' | 'b') if has_control => Motion::PageUp,
            Char('d' | 'f') if has_control => Motion::PageDown,
            Char(_) if has_control => return None,
            KeyCode::Up | Char('k') => Motion::Up,
            KeyCode::Down | Char('j') => Motion::Down,
            KeyCode::Left | Char('h') => Motion::Left,
            KeyCode::Right | Char('l') => Motion::Right,
            KeyCode::Home | Char('g') => Motion::Home,
            KeyCode::End | Char('G') => Motion::End,
            KeyCode::PageUp => Motion::PageUp,
            KeyCode::PageDown => Motion::PageDown,
            KeyCode::Enter => return Some(Input::Enter),
            KeyCode::Esc => return Some(Input::Back),
            Char(other) => return Some(Input::Char(other)),
            _ => return None,
        }))
    }

    pub fn of_mouse(mouse: MouseEvent) -> Option<Input> {
        let at = Position::new(mouse.column, mouse.row);
        Some(match mouse.kind {
            MouseEventKind::Down(MouseButton::Left) => Input::Click(at),
            MouseEventKind::ScrollUp => Input::Wheel(at, Motion::Up),
            MouseEventKind::ScrollDown => Input::Wheel(at, Motion::Down),
            MouseEventKind::ScrollLeft => Input::Wheel(at, Motion::Left),
            MouseEventKind::ScrollRight => Input::Wheel(at, Motion::Right),
            _ => return None,
        })
    }

    pub fn position(self) -> Option<Position> {
        if let Input::Click(at) | Input::Wheel(at, _) = self { Some(at) } else { None }
    }
}
