//! What a name stands for, and where else it stands.

use itertools::Itertools;

use super::Source;
use super::source::unquoted;
use crate::base::Span;
use crate::language::model::{Local, Symbol, SymbolKind};
use crate::language::syntax::ast::{ItemKind, Name};

/// What sort of thing a name or a completion is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    /// A decision variable.
    Variable,
    Parameter,
    Enum,
    Member,
    Alias,
    Function,
    /// A global constraint or a builtin.
    Library,
    Keyword,
    Snippet,
    File,
}

impl<'a> Source<'a> {
    /// The name in the declaration that `name` refers to or is part of.
    pub(super) fn declaration(self, name: Name) -> Option<Span> {
        let index = self.model.index();
        if let Ok(found) = index.references.binary_search_by_key(&name.span, |pair| pair.0) {
            return Some(index.references[found].1);
        }
        if index.types.contains_key(&name.span) {
            return Some(name.span);
        }
        let functions = self.model.functions(name.text).map(|(_, function)| function.name.span);
        let top_level = self.symbols_named(name).map(|symbol| symbol.name.span);
        let mut candidates = top_level.chain(functions);
        candidates.find(|&span| span == name.span || self.is_unparsed(name.span))
    }

    fn is_unparsed(self, span: Span) -> bool {
        !self.model.problems.is_empty()
            && self
                .items()
                .any(|it| matches!(it.kind, ItemKind::Error(_)) && it.span.contains(span))
    }

    pub(super) fn declared_name(self, declaration: Span) -> Name {
        Name { text: unquoted(self.model.text(declaration)).into(), span: declaration }
    }

    pub(super) fn symbol(self, declaration: Span) -> Option<&'a Symbol> {
        self.symbols_named(self.declared_name(declaration)).find(|it| it.name.span == declaration)
    }

    /// An enum's constructor may share its name with something else.
    fn symbols_named(self, name: Name) -> impl Iterator<Item = &'a Symbol> {
        self.model.symbol(name.text).into_iter().chain(self.model.constructor(name.text))
    }

    pub(super) fn local(self, declaration: Span) -> Option<Local> {
        self.model.index().locals.iter().find(|local| local.name.span == declaration).copied()
    }

    /// The names of all the overloads of a function; for anything else, nothing.
    fn overloads(self, declaration: Span) -> Vec<Span> {
        let functions = self.model.functions(self.declared_name(declaration).text);
        let spans = functions.map(|(_, function)| function.name.span).collect_vec();
        if spans.contains(&declaration) { spans } else { Vec::new() }
    }

    pub(super) fn type_of(self, declaration: Span) -> Option<&'a str> {
        self.model.index().types.get(&declaration).map(String::as_str)
    }

    pub(super) fn kind(self, declaration: Span) -> Kind {
        match self.symbol(declaration).map(|symbol| symbol.kind) {
            Some(SymbolKind::Enum) => Kind::Enum,
            Some(SymbolKind::EnumMember | SymbolKind::EnumConstructor) => Kind::Member,
            Some(SymbolKind::Alias) => Kind::Alias,
            None if !self.overloads(declaration).is_empty() => Kind::Function,
            _ if self.type_of(declaration).is_some_and(is_variable) => Kind::Variable,
            _ => Kind::Parameter,
        }
    }

    /// The declarations of the name at `declaration`, and its uses, in order.
    pub(super) fn occurrences(self, declaration: Span, with_declarations: bool) -> Vec<Span> {
        let mut declared = self.overloads(declaration);
        declared.push(declaration);
        let references = self.model.index().references.iter();
        let uses = references.filter(|pair| declared.contains(&pair.1)).map(|pair| pair.0);
        let declarations = if with_declarations { &declared[..] } else { &[] }.iter().copied();
        uses.chain(declarations).sorted().dedup().collect()
    }

    /// Where the name or the include at `offset` is declared.
    pub fn definition(self, offset: usize) -> Option<Span> {
        self.included_file(offset).or_else(|| self.declaration(self.name_at(offset)?))
    }

    fn included_file(self, offset: usize) -> Option<Span> {
        let name = self.items().find_map(|item| match &item.kind {
            ItemKind::Include { path, span } if span.range().contains(&offset) => Some(path),
            _ => None,
        })?;
        let name = name.trim_start_matches(['.', '/']);
        let mut files = self.model.files().filter(|&(id, _)| id != self.file);
        let (id, _) =
            files.find(|(_, file)| file.path.as_ref().is_some_and(|it| it.ends_with(name)))?;
        Some(Span::new(id, 0, 0))
    }

    /// Every use of the name at `offset`, in the model, its includes and its data.
    pub fn references(self, offset: usize, with_declarations: bool) -> Vec<Span> {
        let declaration = self.name_at(offset).and_then(|name| self.declaration(name));
        declaration.map(|it| self.occurrences(it, with_declarations)).unwrap_or_default()
    }
}

fn is_variable(ty: &str) -> bool {
    ty.split([' ', '(']).any(|word| word == "var")
}

#[cfg(test)]
mod tests {
    use super::super::source::at_cursor;

    /// `marked` with a `@` before each reference to the name at the cursor.
    fn references(marked: &str) -> String {
        at_cursor(marked, |source, offset| {
            let mut text = source.text().to_owned();
            for span in source.references(offset, true).iter().rev() {
                text.insert(span.range().start, '@');
            }
            text
        })
    }

    #[test]
    fn a_local_hides_a_top_level_name() {
        assert_eq!(
            references("int: i$0 = 1; int: s = sum(i in 1..i)(i) + i;"),
            "int: @i = 1; int: s = sum(i in 1..@i)(i) + @i;"
        );
        assert_eq!(
            references("int: i = 1; int: s = sum(i in 1..i)($0i) + i;"),
            "int: i = 1; int: s = sum(@i in 1..i)(@i) + i;"
        );
    }

    #[test]
    fn members_assignments_and_overloads_are_found() {
        assert_eq!(references("enum E = {A}; E: e; e = $0A;"), "enum E = {@A}; E: e; e = @A;");
        assert_eq!(
            references("enum E = C$0(1..2); E: e = C(1);"),
            "enum E = @C(1..2); E: e = @C(1);"
        );
        assert_eq!(references("int: 'n'; $0n = 1;"), "int: @'n'; @n = 1;");
        assert_eq!(
            references("test t(int: a) = t$0(a, a); test t(int: a, int: b) = a `t` b;"),
            "test @t(int: a) = @t(a, a); test @t(int: a, int: b) = a @`t` b;"
        );
    }

    #[test]
    fn a_name_is_followed_from_an_item_that_does_not_parse() {
        let found = at_cursor("int: n; constraint (n$0 +;", |source, at| source.definition(at));
        assert_eq!(found.unwrap().range(), 5..6);
    }
}
