//! What if a variable had one value: the model's text with a constraint more.

use itertools::Itertools;

use super::Content;
use crate::analysis::{Analyzer, Explanation, Instance, Request, Stop};
use crate::base::words::listed;
use crate::base::{FileId, IntSet, Span};
use crate::language::ground::Notation;
use crate::language::syntax::{Token, tokens};
use crate::language::term::{ABSENT, Kind, VarId};

/// A variable and its value, by name, so that it outlives an edit of the model.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Fixing {
    pub variable: String,
    pub value: String,
    /// The equation, as the model can state it.
    source: String,
}

impl Instance {
    /// The values that `variable` has left, or the members that it may have.
    pub(crate) fn domain_in_words(&self, variable: VarId) -> String {
        let notation = &self.model.declaration_of(variable).values;
        let domain = self.model.terms.domain(variable);
        let range = |&(low, high): &(i64, i64)| match (low, high) {
            _ if low == high => notation.show(low),
            (i64::MIN, i64::MAX) => "any number".to_owned(),
            (i64::MIN, _) => format!("up to {high}"),
            (_, i64::MAX) => format!("from {low}"),
            _ => format!("{}..{}", notation.show(low), notation.show(high)),
        };
        listed(domain.ranges().iter().map(range), 5)
    }

    /// Reads one value of `variable`, or the members of a set variable.
    pub(crate) fn fixing(&self, variable: VarId, typed: &str) -> Result<Fixing, String> {
        let (array, name) = (self.model.declaration_of(variable), self.model.name(variable));
        let read = |word: &str| {
            value(&array.values, self.model.terms.domain(variable), word).ok_or_else(|| {
                format!("`{name}` cannot take `{word}`; it has {}", self.domain_in_words(variable))
            })
        };
        let (shown, source) = match self.model.terms.kind_of(variable) {
            Kind::Float => return Err(format!("`{name}` is a float, which cannot be fixed here")),
            Kind::Set => {
                let words = typed.split([',', ' ', '{', '}']).filter(|word| !word.is_empty());
                let members: Vec<i64> = words.map(read).try_collect()?;
                let set = |write: fn(&Notation, i64) -> String| {
                    format!("{{{}}}", members.iter().map(|&it| write(&array.values, it)).join(","))
                };
                (set(Notation::show), set(Notation::source))
            }
            _ => read(typed.trim()).map(|it| (array.values.show(it), array.values.source(it)))?,
        };
        let axes = array.axes.iter().zip(array.offsets(variable));
        let cell = array.cell(axes.map(|(axis, at)| axis.notation.source(axis.index(at))), ",");
        Ok(Fixing { variable: name, value: shown, source: format!("{cell} = {source}") })
    }
}

/// A member of an enum may be cut short, in either case, while only one begins so.
fn value(notation: &Notation, domain: &IntSet, word: &str) -> Option<i64> {
    let candidates = match notation {
        _ if word == "<>" => return Some(ABSENT).filter(|&it| domain.contains(it)),
        Notation::Int => 0..0,
        Notation::Bool => 0..2,
        Notation::Enum(of) => 1..of.members.len() as i64 + 1,
    };
    let begins = |&it: &i64| notation.show(it).to_lowercase().starts_with(&word.to_lowercase());
    let exact = candidates.clone().find(|&it| notation.show(it) == word);
    let named = exact.or_else(|| candidates.filter(begins).exactly_one().ok());
    named.or_else(|| word.parse().ok()).filter(|&it| domain.contains(it))
}

impl Content {
    /// Why two variables are or are not interchangeable here, at places that `written` has too.
    /// This content is `written` or a projection of it.
    pub fn explanation(
        &self,
        written: &Content,
        [a, b]: [&str; 2],
        stop: &Stop,
    ) -> Result<Explanation, String> {
        let stop = stop.within(self.request.time_limit);
        let mut told = self.analysis.explain(a, b, &stop).map_err(|error| error.to_string())?;
        let is_written = |span: &Span| {
            let mut files = written.analysis.source.files();
            files.any(|(id, file)| id == span.file && span.range().end <= file.text.len())
        };
        let places = told.spans.drain(..).zip(told.places.drain(..));
        let (kept, added): (Vec<_>, Vec<_>) = places.partition(|(span, _)| is_written(span));
        for (span, place) in added {
            let fixing = self
                .analysis
                .source
                .text(span)
                .trim_start_matches("constraint ")
                .trim_end_matches(';');
            let line = format!("the constraint on line {}", place.line);
            told.sentence = told.sentence.replacen(&line, &format!("fixing `{fixing}`"), 1);
        }
        (told.spans, told.places) = kept.into_iter().unzip();
        Ok(told)
    }

    /// The analysis of this text with some variables fixed. Its plans are not for the model's file.
    pub fn projected(&self, fixings: &[Fixing], stop: &Stop) -> Result<Content, String> {
        let text = &self.analysis.source.file(FileId::MODEL).text;
        let last = tokens(FileId::MODEL, text).filter(|it| !it.token.is_comment()).last();
        let end = if last.is_some_and(|it| it.token != Token::Semicolon) { ";" } else { "" };
        let items =
            fixings.iter().map(|fixing| format!("constraint {};", fixing.source)).join("\n");
        let text = Some(format!("{text}\n{end}{items}\n").into());
        let request = Request { text, ..self.request.clone() };
        let analysis = Analyzer::default().analyse(&request, stop).map_err(|it| it.to_string())?;
        if let Some(error) = analysis.problems.iter().find(|problem| problem.is_blocking()) {
            return Err(error.message.clone());
        }
        let content = Content::new(request, analysis, stop);
        match (content.instance(), self.instance()) {
            (Some(own), Some(other)) if own.model.declarations == other.model.declarations => {
                Ok(content)
            }
            (Some(_), _) => Err("the data has changed".to_owned()),
            (None, _) => Err("the time limit ran out".to_owned()),
        }
    }
}
