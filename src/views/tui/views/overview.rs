//! The findings, the warnings and the group, each linked to its place in the source.

use std::sync::Arc;

use itertools::Itertools;
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::{Line, Span as Text};

use super::{Needs, Reply, View, WIDE, matches};
use crate::analysis::{Code, Severity, Status};
use crate::base::{Problem, Span};
use crate::views::tui::content::{Branch, Content};
use crate::views::tui::input::{Hint, Input};
use crate::views::tui::task::Later;
use crate::views::tui::theme::{ACCENT, BAD, FAINT, GOOD, PLAIN, STRONG, WARNING};
use crate::views::tui::widgets::List;
use crate::views::tui::widgets::source::{self, address};
use crate::views::tui::widgets::text::{prose, say, take_bottom, take_left, take_top, wrapped};

const MOST_RELATED: usize = 3;

#[derive(Default)]
pub(super) struct Overview {
    list: List,
    entries: Vec<Entry>,
    factors: Later<Vec<Branch>>,
    has_factors: bool,
    /// The entry to go back to, once the list is whole again.
    place_kept: Option<usize>,
    query: String,
}

struct Entry {
    section: &'static str,
    mark: Text<'static>,
    text: String,
    /// Each with what is drawn before it.
    details: Vec<(String, String)>,
    place: Span,
}

impl Entry {
    fn new(section: &'static str, mark: &'static str, style: Style, text: String) -> Entry {
        let mark = Text::styled(mark, style);
        Entry { section, mark, text, details: Vec::new(), place: Span::default() }
    }

    fn of_problem(content: &Content, problem: &Problem) -> Entry {
        let (section, mark, style) = match problem.code.severity() {
            Severity::Error => ("Errors", "✗ ", BAD),
            Severity::Warning => ("Warnings", "! ", WARNING),
            _ if problem.code == Code::NearMiss => ("Near misses", "~ ", ACCENT),
            _ => ("Notes", "i ", ACCENT),
        };
        let related = problem.related.iter().take(MOST_RELATED).map(|(place, what)| {
            ("  ".to_owned(), format!("{}: {what}", address(&content.analysis.source, *place)))
        });
        let text = match problem.span == Span::default() {
            true => problem.message.clone(),
            false => {
                format!("{}: {}", address(&content.analysis.source, problem.span), problem.message)
            }
        };
        let entry = Entry::new(section, mark, style, text);
        Entry { details: related.collect(), place: problem.span, ..entry }
    }

    fn of_factor(branch: &Branch, is_last: bool) -> Entry {
        let (mark, stem) = if is_last { ("└─ ", "   ") } else { ("├─ ", "│  ") };
        let parts = branch.parts.iter().enumerate().map(|(at, part)| {
            let twig = if at + 1 == branch.parts.len() { "└─ " } else { "├─ " };
            (format!("{stem}{twig}"), part.clone())
        });
        let entry = Entry::new("Group", mark, FAINT, branch.text.clone());
        Entry { details: parts.collect(), place: branch.place, ..entry }
    }
}

fn findings(content: &Content) -> Vec<Entry> {
    let analysis = &content.analysis;
    let found = analysis.ranked_findings().into_iter().map(|(finding, status)| {
        let (mark, style) = match status {
            Status::Found => ("● ", ACCENT),
            Status::PartlyBroken => ("◐ ", GOOD),
            Status::Broken => ("✓ ", GOOD),
        };
        let Problem { message, span, .. } = analysis.problem_of(finding, status);
        Entry { place: span, ..Entry::new("Symmetries", mark, style, message) }
    });
    let minor = analysis.minor_problem().map(|Problem { message, span, .. }| Entry {
        place: span,
        ..Entry::new("Symmetries", "○ ", FAINT, message)
    });
    let mut found = found.chain(minor).collect_vec();
    if found.is_empty() && !analysis.has_errors() && analysis.audit.is_some() {
        let text = match analysis.instance {
            Some(_) if analysis.finished => "None was found in this model.",
            Some(_) => "None was found before the analysis was cut short.",
            None => "None was found that holds for all data.",
        };
        found.push(Entry::new("Symmetries", "○ ", FAINT, text.to_owned()));
    }
    found
}

fn group(content: &Content, factors: &[Branch]) -> Vec<Entry> {
    let instance = content.instance().filter(|it| it.has_symmetry());
    let Some(order) = instance.and(content.order_in_words()) else { return Vec::new() };
    let product = content.analysis.order_text().filter(|text| !order.contains(text) && text != "1");
    let text = [order].into_iter().chain(product).join(" · ");
    let place = factors.first().map(|factor| factor.place).unwrap_or_default();
    let root = Entry { place, ..Entry::new("Group", "", PLAIN, text) };
    let branches =
        factors.iter().zip(1..).map(|(it, at)| Entry::of_factor(it, at == factors.len()));
    [root].into_iter().chain(branches).collect()
}

impl Overview {
    fn fill(&mut self, content: &Content) {
        let problems = content.analysis.problems.iter().map(|it| Entry::of_problem(content, it));
        let factors = self.factors.get().map_or(&[][..], Vec::as_slice);
        let order = ["Errors", "Warnings", "Symmetries", "Near misses", "Notes", "Group"];
        let entries = problems.chain(findings(content)).chain(group(content, factors));
        self.entries =
            entries.sorted_by_key(|it| order.iter().position(|&s| s == it.section)).collect();
        self.list.resize(self.entries.len());
        self.search(content, &self.query.clone());
    }
}

impl View for Overview {
    fn name(&self) -> &'static str {
        "Overview"
    }

    fn about(&self) -> &'static [&'static str] {
        &[
            "Symmetries are ● found, ◐ partly broken or ✓ broken by the model.",
            "The group splits into parts that share no variable. The figure at",
            "the top leaves out ○ those of helpers and unconstrained variables.",
        ]
    }

    fn needs(&self) -> Needs {
        Needs::Findings
    }

    fn hints(&self) -> Vec<Hint> {
        vec![
            ("↑↓", "select"),
            ("Tab", "next view"),
            ("e", "edit"),
            ("d", "data"),
            ("L", "level"),
            ("/", "search"),
        ]
    }

    fn load(&mut self, content: &Content) {
        let had_errors = self.entries.first().is_some_and(|entry| entry.section == "Errors");
        (self.factors, self.has_factors) = (Later::Unasked, false);
        let selected = self.list.selected();
        self.fill(content);
        self.place_kept = if selected != self.list.selected() { selected } else { None };
        if content.analysis.has_errors() && !had_errors {
            self.place_kept = None;
            self.list.select(0);
        }
    }

    fn advance(&mut self, content: &Arc<Content>) -> bool {
        let is_busy = self.factors.want(content, Content::factors);
        if !is_busy && !std::mem::replace(&mut self.has_factors, true) {
            self.fill(content);
            self.place_kept.take().into_iter().for_each(|entry| self.list.select(entry));
        }
        is_busy
    }

    fn cancel(&mut self) {
        self.factors.cancel();
    }

    fn handle(&mut self, _: &Content, input: Input) -> Reply {
        Reply::done_if(self.list.handle(input))
    }

    fn search(&mut self, _: &Content, query: &str) {
        self.query = query.to_owned();
        self.list.search(query, |at| matches(&self.entries[at].text, query));
    }

    fn place(&self, _: &Content) -> Option<Span> {
        Some(self.entries[self.list.selected()?].place)
    }

    fn draw(&mut self, buffer: &mut Buffer, mut area: Rect, content: &Content) {
        take_top(&mut area, 1);
        let (half, quarter) = (area.width / 2, usize::from(area.height) / 4);
        let pane = match area.width >= WIDE {
            true => {
                let left = take_left(&mut area, half);
                std::mem::replace(&mut area, left)
            }
            false => take_bottom(&mut area, quarter.max(2)),
        };
        source::draw(buffer, pane, content, self.place(content).unwrap_or_default());

        if self.entries.is_empty() {
            say(buffer, &mut area, " Nothing is known until the analysis gets further.");
        }
        let (entries, is_whole) = (&self.entries, self.query.is_empty());
        self.list.draw(buffer, area, true, |at, width| {
            let entry = &entries[at];
            let starts_section = is_whole && (at == 0 || entries[at - 1].section != entry.section);
            let titles =
                [(starts_section && at > 0).then_some(""), starts_section.then_some(entry.section)];
            let titles = titles.into_iter().flatten();
            let titles = titles.map(|it| Line::styled(it, STRONG));
            let details = entry.details.iter().flat_map(|(lead, text)| {
                wrapped(Text::styled(lead.clone(), FAINT), prose(text, PLAIN), width)
            });
            let own = wrapped(entry.mark.clone(), prose(&entry.text, PLAIN), width);
            titles.chain(own).chain(details).collect()
        });
    }
}
