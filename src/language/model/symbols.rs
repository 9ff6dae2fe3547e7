//! The top-level names, and where each gets its value.

use std::collections::hash_map::Entry;
use std::sync::Arc;

use super::{Definition, ItemId, Model, Symbol, SymbolKind};
use crate::base::{Code, Problem};
use crate::language::syntax::Parse;
use crate::language::syntax::ast::{EnumPart, ErrorItem, Item, ItemKind, Name};

impl Model {
    /// Each pass needs the whole of the one before, since items may come in any order.
    pub(super) fn declare_symbols(&mut self) {
        let parses: Vec<Arc<Parse>> = self.files.iter().map(|file| file.parse.clone()).collect();
        let items = self.items.iter().map(|&(file, at)| &parses[file.0 as usize].items[at]);
        let items: Vec<_> = (0..).map(ItemId).zip(items).collect();
        for pass in
            [Self::declare_item, Self::assign, Self::declare_members, Self::declare_unparsed]
        {
            items.iter().for_each(|&(id, item)| pass(self, id, item));
        }
    }

    fn definition(&self, item: ItemId) -> Definition {
        Definition { item, from_data: self.file(self.items[item.0 as usize].0).is_data() }
    }

    fn declare_item(&mut self, id: ItemId, item: &Item) {
        let (name, kind) = match &item.kind {
            ItemKind::Declaration(it) => (it.name, SymbolKind::Declaration),
            ItemKind::Enum(it) => (it.name, SymbolKind::Enum),
            ItemKind::Alias(it) => (it.name, SymbolKind::Alias),
            ItemKind::Function(it) => {
                return self.functions.entry(it.name.text).or_default().push(id);
            }
            _ => return,
        };
        let definition = item.value().map(|_| self.definition(id));
        self.declare(Symbol { name, kind, item: id, definition }, id);
    }

    /// `writer` is the item in which the symbol's name is written.
    fn declare(&mut self, symbol: Symbol, writer: ItemId) {
        let is_constructor = symbol.kind == SymbolKind::EnumConstructor;
        let names = if is_constructor { &mut self.constructors } else { &mut self.symbols };
        match names.entry(symbol.name.text) {
            Entry::Vacant(entry) => _ = entry.insert(symbol),
            Entry::Occupied(entry) => {
                let problem = declared_twice(entry.get().name, symbol.name);
                self.reject(writer, problem);
            }
        }
    }

    fn assign(&mut self, id: ItemId, item: &Item) {
        let name = match &item.kind {
            ItemKind::Assignment(assignment) => assignment.name,
            ItemKind::Error(ErrorItem { assigns: Some(name), .. }) => *name,
            _ => return,
        };
        let definition = self.definition(id);
        // The checker reports an assignment to anything else.
        let Some(symbol) =
            self.symbols.get_mut(&name.text).filter(|it| it.kind != SymbolKind::Alias)
        else {
            return;
        };
        let first = symbol.definition.get_or_insert(definition).item;
        if first != id && !self.is_broken(id) {
            let problem =
                Problem::new(Code::Name, name.span, format!("`{}` already has a value", name.text));
            self.reject(id, problem.with_related(self.item(first).span, "it gets its value here"));
        }
    }

    /// The enum that this item gives its members.
    pub(super) fn enum_defined_by(&self, id: ItemId) -> Option<&Symbol> {
        let name = match &self.item(id).kind {
            ItemKind::Enum(it) => it.name,
            ItemKind::Assignment(it) => it.name,
            ItemKind::Error(it) => it.assigns?,
            _ => return None,
        };
        let symbol = self.symbol(name.text).filter(|symbol| symbol.kind == SymbolKind::Enum)?;
        (symbol.definition?.item == id).then_some(symbol)
    }

    fn declare_members(&mut self, id: ItemId, item: &Item) {
        let (Some(&owner), Some(value)) = (self.enum_defined_by(id), item.value()) else { return };
        for part in value.enum_parts() {
            let (names, kind) = match part {
                EnumPart::Members(names) => (names, SymbolKind::EnumMember),
                EnumPart::Constructor(name, _) => (vec![name], SymbolKind::EnumConstructor),
                _ => continue,
            };
            names.into_iter().for_each(|name| self.declare(Symbol { name, kind, ..owner }, id));
        }
    }

    /// Declares what a broken item would have, so that its one error causes no others.
    fn declare_unparsed(&mut self, id: ItemId, item: &Item) {
        let ItemKind::Error(error) = &item.kind else { return };
        let first_word = self.text(item.span).split(char::is_whitespace).next();
        let lists_members = first_word == Some("enum") || self.enum_defined_by(id).is_some();
        let members = if lists_members { &error.mentions[..] } else { &[] }.iter();
        for &name in error.declares.iter().chain(members) {
            let symbol = Symbol { name, kind: SymbolKind::Unparsed, item: id, definition: None };
            self.symbols.entry(name.text).or_insert(symbol);
        }
    }
}

pub(super) fn declared_twice(first: Name, second: Name) -> Problem {
    Problem::new(Code::Name, second.span, format!("`{}` is declared twice", second.text))
        .with_related(first.span, "it is also declared here")
}
