//! The state of the browser, and what each event does to it.

use std::path::PathBuf;
use std::sync::Arc;

use crossterm::event::{Event, KeyCode, KeyEvent, KeyEventKind, KeyModifiers};
use ratatui::layout::Rect;
use ratatui::style::Style;

use super::Effect;
use super::dialog::{Choice, Dialog, Menu};
use super::input::Input;
use super::session::{Change, Session};
use super::theme::{GOOD, WARNING};
use super::views::{self, Needs, Reply, View};
use super::widgets::Prompt;
use super::widgets::source::line_number;
use crate::analysis::{Error, Request};
use crate::views::tui::content::Content;

/// A browser without a terminal, which draws into any buffer.
pub struct Browser {
    pub(super) session: Session,
    pub(super) tabs: Vec<Tab>,
    pub(super) current: usize,
    pub(super) dialog: Option<Dialog>,
    /// It stays until the next key.
    pub(super) notice: Option<(String, Style)>,
    pub(super) is_view_busy: bool,
    pub(super) has_colour: bool,
}

pub(super) struct Tab {
    pub view: Box<dyn View>,
    /// What it shows. `None` while there is nothing that it can.
    pub content: Option<Arc<Content>>,
    pub query: String,
    /// Where its name was last drawn.
    pub label: Rect,
}

impl Browser {
    /// Starts the analysis.
    pub fn new(request: Request, has_colour: bool) -> Browser {
        let tab = |view| Tab { view, content: None, query: String::new(), label: Rect::ZERO };
        Browser {
            session: Session::new(request),
            tabs: views::all().into_iter().map(tab).collect(),
            current: 0,
            dialog: None,
            notice: None,
            is_view_busy: false,
            has_colour,
        }
    }

    /// Takes in what the background has finished, and says whether more is to come.
    pub fn advance(&mut self) -> Result<bool, Error> {
        if self.session.advance()? {
            self.tabs.iter_mut().for_each(|tab| tab.load(&self.session));
        }
        let Tab { view, content, .. } = &mut self.tabs[self.current];
        self.is_view_busy = content.as_ref().is_some_and(|content| view.advance(content));
        Ok(self.is_view_busy || self.session.is_analysing())
    }

    /// Takes a key that leaves the terminal to the browser.
    pub fn press(&mut self, key: KeyCode) {
        self.react(Event::Key(key.into()));
    }

    pub(super) fn files(&self) -> Vec<PathBuf> {
        self.session.files()
    }

    pub(super) fn reload(&mut self) {
        if self.dialog.take_if(|dialog| matches!(dialog, Dialog::Confirm(_))).is_some() {
            self.warn("Nothing was written: a file has changed meanwhile.".to_owned());
        }
        self.session.analyse();
    }

    pub(super) fn warn(&mut self, message: String) {
        self.notice = Some((message, WARNING));
    }

    pub(super) fn react(&mut self, event: Event) -> Option<Effect> {
        let input = match event {
            Event::Key(key) if key.kind != KeyEventKind::Release => return self.react_to_key(key),
            Event::Mouse(mouse) => Input::of_mouse(mouse)?,
            Event::Paste(text) => {
                if let Some(Dialog::Search(prompt) | Dialog::Question(prompt)) = &mut self.dialog {
                    prompt.insert(&text.replace(['\r', '\n'], " "));
                }
                self.follow_search();
                return None;
            }
            _ => return None,
        };
        self.route(input)
    }

    fn react_to_key(&mut self, key: KeyEvent) -> Option<Effect> {
        match (key.code, key.modifiers == KeyModifiers::CONTROL, &mut self.dialog) {
            (KeyCode::Char('c'), true, _) => return Some(Effect::Quit),
            (KeyCode::Char('z'), true, _) => return Some(Effect::Suspend),
            (KeyCode::Char('l'), true, _) => return Some(Effect::Redraw),
            (KeyCode::Enter | KeyCode::Esc, ..) => return self.route(Input::of_key(key)?),
            (_, _, Some(Dialog::Search(prompt) | Dialog::Question(prompt))) => {
                prompt.edit(key);
                self.follow_search();
            }
            (KeyCode::Tab, _, None) => self.go_to(self.current + 1),
            (KeyCode::BackTab, _, None) => self.go_to(self.current + self.tabs.len() - 1),
            _ => return self.route(Input::of_key(key)?),
        }
        None
    }

    fn go_to(&mut self, tab: usize) {
        let Tab { view, content, .. } = &mut self.tabs[self.current];
        // No work goes on out of sight; it starts again when the view is back.
        if self.is_view_busy
            && let Some(content) = &content
        {
            view.load(content);
        }
        (self.current, self.notice) = (tab % self.tabs.len(), None);
    }

    fn follow_search(&mut self) {
        if let Some(Dialog::Search(prompt)) = &self.dialog {
            self.tabs[self.current].search(prompt.text.clone());
        }
    }

    /// To the dialog, or else to the view, or else to the keys that all views share.
    fn route(&mut self, input: Input) -> Option<Effect> {
        self.notice = None;
        if let Some(dialog) = self.dialog.take() {
            self.dialog = self.answer(dialog, input);
            return None;
        }
        if let Input::Click(at) = input
            && let Some(tab) = self.tabs.iter().position(|tab| tab.label.contains(at))
        {
            self.go_to(tab);
            return None;
        }
        let Tab { view, content, .. } = &mut self.tabs[self.current];
        match content.as_ref().map_or(Reply::Ignored, |content| view.handle(content, input)) {
            Reply::Ignored => return self.shared_key(input),
            Reply::Done => {}
            Reply::Refuse(why) => self.warn(why),
            Reply::Ask { label, text } => {
                self.dialog = Some(Dialog::Question(Prompt::new(label, text)))
            }
            Reply::Write(change) => self.dialog = Some(Dialog::Confirm(change)),
            Reply::Undo => match self.session.undo() {
                Ok(()) => self.notice = Some(("The file is as it was before.".to_owned(), GOOD)),
                Err(why) => self.warn(format!("Nothing was undone: {why}.")),
            },
        }
        None
    }

    fn shared_key(&mut self, input: Input) -> Option<Effect> {
        let tab = &mut self.tabs[self.current];
        match input {
            Input::Char('q') => return Some(Effect::Quit),
            Input::Char('e') => return Some(self.edit()),
            Input::Char(digit @ '1'..='6') => self.go_to(digit as usize - '1' as usize),
            Input::Char('r') => self.reload(),
            Input::Char('d') => self.dialog = Some(Dialog::Menu(Menu::data(&self.session))),
            Input::Char('L') => {
                self.dialog = Some(Dialog::Menu(Menu::levels(self.session.request.level)))
            }
            Input::Char('?') => {
                self.dialog = Some(Dialog::Menu(Menu::help(tab.view.about(), &tab.view.hints())));
            }
            Input::Char('/') => {
                self.dialog =
                    Some(Dialog::Search(Prompt::new("Search:".to_owned(), tab.query.clone())));
            }
            Input::Back if self.is_view_busy || self.session.is_analysing() => {
                tab.view.cancel();
                self.session.cancel();
            }
            Input::Back => tab.search(String::new()),
            _ => {}
        }
        None
    }

    /// The first error if there is one, or else the place that the view shows.
    fn edit(&self) -> Effect {
        let Tab { view, content, .. } = &self.tabs[self.current];
        let shown = content.as_ref().and_then(|content| Some((content, view.place(content)?)));
        let latest =
            if view.needs() == Needs::Findings { None } else { self.session.latest.as_ref() };
        let error = latest.and_then(|content| {
            Some((content, content.analysis.problems.iter().find(|it| it.is_blocking())?.span))
        });
        let in_file = error.or(shown).and_then(|(content, place)| {
            let source = &content.analysis.source;
            Some((source.file(place.file).path.clone()?, line_number(source, place)))
        });
        let (path, line) = in_file.unwrap_or_else(|| (self.session.request.path.clone(), 1));
        Effect::Edit { path, line }
    }

    /// Returns the dialog if it stays open.
    fn answer(&mut self, dialog: Dialog, input: Input) -> Option<Dialog> {
        let tab = &mut self.tabs[self.current];
        match (dialog, input) {
            (Dialog::Search(_), Input::Back) => tab.search(String::new()),
            (Dialog::Question(prompt), Input::Enter) => {
                if let Err(why) = tab.view.answer(tab.content.as_ref()?, &prompt.text) {
                    self.warn(why);
                    return Some(Dialog::Question(prompt));
                }
            }
            (Dialog::Confirm(change), Input::Char('y' | 'Y')) => self.write(change),
            (Dialog::Confirm(_), Input::Char(_)) => self.warn("Nothing was written.".to_owned()),
            (Dialog::Menu(menu), Input::Enter) => self.choose(menu.choice()?),
            (Dialog::Menu(mut menu), Input::Click(_)) => {
                menu.list.handle(input);
                if !menu.list.is_under(input) {
                    return None;
                }
                self.choose(menu.choice()?);
            }
            (Dialog::Menu(mut menu), Input::Move(_) | Input::Wheel(..)) => {
                menu.list.handle(input);
                return Some(Dialog::Menu(menu));
            }
            (Dialog::Search(_), Input::Enter) | (_, Input::Back | Input::Char(_)) => {}
            (dialog, _) => return Some(dialog),
        }
        None
    }

    fn write(&mut self, change: Change) {
        match self.session.write(change) {
            Ok(()) => self.notice = Some(("Written. `u` takes it back.".to_owned(), GOOD)),
            Err(why) => self.warn(format!("Nothing was written: {why}.")),
        }
    }

    fn choose(&mut self, choice: Choice) {
        let request = &mut self.session.request;
        match choice {
            Choice::Level(level) => request.level = level,
            Choice::Data(path) => {
                (request.data, request.defines, request.no_data) = (vec![path], Vec::new(), false);
            }
            Choice::NoData => {
                (request.data, request.defines, request.no_data) = (Vec::new(), Vec::new(), true);
            }
        }
        self.reload();
    }
}

impl Tab {
    fn load(&mut self, session: &Session) {
        let content = match self.view.needs() {
            Needs::Findings | Needs::Plans => session.latest.clone(),
            Needs::Variables => session.sound.clone().filter(|it| it.instance().is_some()),
        };
        if content.as_ref().map(Arc::as_ptr) != self.content.as_ref().map(Arc::as_ptr) {
            content.iter().for_each(|content| self.view.load(content));
            self.content = content;
            self.search(self.query.clone());
        }
    }

    fn search(&mut self, query: String) {
        self.content.iter().for_each(|content| self.view.search(content, &query));
        self.query = query;
    }
}
