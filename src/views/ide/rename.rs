//! Renaming, which is refused wherever it could change the model's meaning.

use super::source::unquoted;
use super::{Edit, Kind, Source};
use crate::base::{FileId, Span};
use crate::language::library;
use crate::language::model::{Encoding, data_near, identity};
use crate::language::syntax::ast::{ItemKind, Name};
use crate::language::syntax::{self, quote_identifier};

impl Source<'_> {
    /// The name at `offset` and its declaration, or why it cannot be renamed.
    pub fn renamable(self, offset: usize) -> Result<(Name, Span), String> {
        let name = self.name_at(offset).ok_or("there is no name here")?;
        let Name { text, .. } = name;
        let declaration =
            self.declaration(name).ok_or(format!("`{text}` is not declared in this model"))?;
        let is_in_unparsed_item = self.model.items().any(|(_, item)| match &item.kind {
            ItemKind::Error(error) => error.mentions.iter().any(|it| it.text == text),
            _ => false,
        });
        if is_in_unparsed_item {
            return Err(format!("an item that mentions `{text}` has a syntax error"));
        }
        let in_quotes = format!("\"{text}\"");
        let is_in_json = self.model.files().any(|(_, file)| {
            file.is_data()
                && file.text.trim_start().starts_with('{')
                && file.text.contains(&in_quotes)
        });
        if is_in_json && self.symbol(declaration).is_some() {
            return Err(format!("`{text}` is in JSON data, which renaming does not change"));
        }
        Ok((name, declaration))
    }

    /// The edits, in any of the model's files, that rename the name at `offset`.
    pub fn rename(self, offset: usize, wanted: &str) -> Result<Vec<Edit>, String> {
        let (old, declaration) = self.renamable(offset)?;
        let new = unquoted(wanted);
        let is_word = quote_identifier(new) == new;
        let is_quoted = wanted.starts_with('\'') && new != wanted && !new.is_empty();
        if !is_word && (!is_quoted || new.contains(['\'', '\r', '\n'])) {
            return Err(format!("`{wanted}` is not a valid name"));
        }
        let places = self.occurrences(declaration, true);
        if old.text != new && self.is_taken(new, declaration, &places) {
            return Err(format!("`{new}` already means something else here"));
        }
        let spelt = |span: Span| match self.model.text(span).starts_with('`') {
            true if is_word => Ok(Edit { span, text: format!("`{new}`") }),
            true => Err(format!("`{new}` cannot stand between backticks")),
            false => Ok(Edit { span, text: quote_identifier(new).into_owned() }),
        };
        places.into_iter().map(spelt).collect()
    }

    /// The data files near the model that use the name at `offset`, and that renaming does not reach.
    pub fn data_left_behind(self, offset: usize) -> Vec<String> {
        let symbol = self.renamable(offset).ok().filter(|it| self.symbol(it.1).is_some());
        let Some(((name, _), model)) = symbol.zip(self.model.file(FileId::MODEL).path.as_ref())
        else {
            return Vec::new();
        };
        let read = self.model.files().filter_map(|(_, file)| file.path.as_deref());
        let read: Vec<_> = read.map(identity).collect();
        let uses_name = |file: &String| {
            let path = identity(&model.with_file_name("").join(file));
            let bytes = if read.contains(&path) { None } else { std::fs::read(path).ok() };
            bytes.and_then(|it| Encoding::decode(&it)).is_some_and(|(text, _)| {
                let mut words =
                    syntax::tokens(FileId::MODEL, &text).map(|it| &text[it.span.range()]);
                text.contains(&*name.text) && words.any(|it| unquoted(it) == name.text)
            })
        };
        data_near(model).into_iter().filter(uses_name).collect()
    }

    fn is_taken(self, new: &str, declaration: Span, places: &[Span]) -> bool {
        if let Some(local) = self.local(declaration) {
            let source = Source { file: local.scope.file, ..self };
            let tokens = source.tokens_from(local.scope.range().start);
            let inside = tokens.take_while(|lexeme| local.scope.contains(lexeme.span));
            return inside.filter_map(|lexeme| source.name(lexeme)).any(|name| name.text == new);
        }
        let mut locals = self.model.index().locals.iter().filter(|local| local.name.text == new);
        self.model.symbol(new.into()).is_some()
            || self.model.constructor(new.into()).is_some()
            || self.model.functions(new.into()).next().is_some()
            || library::lookup(new)
                .is_some_and(|it| it.is_constant() || self.kind(declaration) == Kind::Function)
            || locals.any(|local| places.iter().any(|&it| local.scope.contains(it)))
    }
}

#[cfg(test)]
mod tests {
    use super::super::source::at_cursor;
    use crate::symmetry::breaking::applied;

    fn renamed(marked: &str, name: &str) -> Result<String, String> {
        at_cursor(marked, |source, offset| {
            Ok(applied(source.text(), &source.rename(offset, name)?))
        })
    }

    #[test]
    fn renames_uses_and_nothing_else() {
        assert_eq!(
            renamed("int: n$0 = 1; output [\"n \\(n)\"]; % n", "'a b'").unwrap(),
            "int: 'a b' = 1; output [\"n \\('a b')\"]; % n"
        );
        assert_eq!(
            renamed("test t$0(int: a, int: b) = a `t` b;", "u").unwrap(),
            "test u(int: a, int: b) = a `u` b;"
        );
        assert_eq!(
            renamed("test t(int: a$0) = true; bool: b = t(a: 1);", "c").unwrap(),
            "test t(int: c) = true; bool: b = t(c: 1);"
        );
    }

    #[test]
    fn refuses_what_would_change_the_meaning() {
        for (marked, name, reason) in [
            ("int: n$0; int: k;", "k", "already means"),
            ("int: n$0; int: s = sum(i in 1..3)(n);", "i", "already means"),
            ("int: n; int: s = sum(i$0 in 1..3)(n);", "n", "already means"),
            ("test t$0(int: a) = true;", "abs", "already means"),
            ("int: n$0;", "var", "not a valid name"),
            ("int: n$0;", "a; solve", "not a valid name"),
            ("int: n = abs$0(1);", "f", "not declared"),
            ("int: n$0; constraint n +;", "k", "syntax error"),
        ] {
            assert!(renamed(marked, name).unwrap_err().contains(reason), "{marked} to {name}");
        }
    }
}
