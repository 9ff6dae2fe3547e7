//! Chooses and reads a model's data.

use std::path::PathBuf;

use super::load::{LoadError, Loader};
use super::{Dialect, Role, SourceFile};
use crate::base::{Code, FileId, Problem, Span};
use crate::language::syntax::{self, Token};

/// Why the model has the data files that it has.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum DataSource {
    /// None was given or found, or none was wanted.
    #[default]
    Nothing,
    /// The user named files or gave `-D`.
    Given,
    /// The `% symtui: data = FILE` comment at this place.
    Comment(Span),
    /// A `.dzn` file has the model's stem.
    SameStem,
}

/// The file that each `% symtui: data = FILE` comment names, with the comment's place.
fn data_comments(text: &str) -> Vec<(&str, Span)> {
    if !text.contains("symtui") {
        return Vec::new();
    }
    let tokens = syntax::tokens(FileId::MODEL, text);
    let comments = tokens.filter(|lexeme| lexeme.token == Token::LineComment);
    let named = comments.filter_map(|comment| {
        let words = text[comment.span.range()].trim_start_matches('%');
        let mut parts = ["symtui", ":", "data", "="].into_iter();
        let file = parts.try_fold(words, |rest, part| rest.trim_start().strip_prefix(part))?;
        Some((file.trim().trim_matches('"'), comment.span))
    });
    named.collect()
}

impl Loader<'_> {
    pub fn add_data(&mut self) -> Result<(), LoadError> {
        let input = self.input;
        if input.no_data {
            return Ok(());
        } else if input.data.is_empty() && input.defines.is_empty() {
            return self.add_default_data();
        }
        self.model.data_source = DataSource::Given;
        for path in &input.data {
            self.add(self.read(path, Role::Data)?)?;
        }
        for text in &input.defines {
            self.add(SourceFile::new(None, Role::Define, text.as_str().into()))?;
        }
        Ok(())
    }

    fn add_default_data(&mut self) -> Result<(), LoadError> {
        let text = self.model.file(FileId::MODEL).text.clone();
        let comments = data_comments(&text);
        if let Some(&(_, span)) = comments.first() {
            self.model.data_source = DataSource::Comment(span);
        } else if let Some(path) = self.file_with_same_stem() {
            self.model.data_source = DataSource::SameStem;
            self.add(self.read(&path, Role::Data)?)?;
        }
        for (name, span) in comments {
            let path = self.input.path.parent().map_or(name.into(), |folder| folder.join(name));
            let message = match self.exists(&path).then(|| self.read(&path, Role::Data)) {
                Some(Ok(file)) => {
                    self.add(file)?;
                    continue;
                }
                Some(Err(error)) => error.to_string(),
                None => format!("cannot find the data file \"{name}\" beside the model"),
            };
            self.model.problems.push(Problem::new(Code::Name, span, message));
        }
        Ok(())
    }

    fn file_with_same_stem(&mut self) -> Option<PathBuf> {
        if self.model.dialect == Dialect::FlatZinc {
            return None;
        }
        let paths = ["dzn", "DZN", "Dzn"].map(|it| self.input.path.with_extension(it));
        paths.into_iter().find(|path| *path != self.input.path && self.exists(path))
    }
}
