//! Data that a model includes, as in `include "week12.dzn";`. It changes like any other data,
//! without an edit of the model.

use rustc_hash::FxHashSet;

use super::{ItemId, Model, Role};
use crate::base::FileId;
use crate::language::syntax::ast::ItemKind;

impl Model {
    /// Counts as data the values in an included `.dzn` file or in one that holds nothing but
    /// values, and each assignment to a parameter in any other included file.
    pub(super) fn mark_included_data(&mut self) {
        if self.files.iter().all(|file| file.role != Role::Include) {
            return;
        }
        let with_more: FxHashSet<FileId> = self
            .items()
            .filter(|&(id, _)| !self.only_gives_a_value(id))
            .map(|(_, item)| item.span.file)
            .collect();
        let is_data = |id: ItemId| {
            let item = self.item(id);
            let file = self.file(item.span.file);
            let assigns =
                matches!(item.kind, ItemKind::Assignment(_)) && self.only_gives_a_value(id);
            file.role == Role::Include
                && (assigns || file.has_extension("dzn") || !with_more.contains(&item.span.file))
        };
        let data: FxHashSet<ItemId> =
            self.items().map(|it| it.0).filter(|&id| is_data(id)).collect();
        let symbols = self.symbols.values_mut().chain(self.constructors.values_mut());
        for definition in symbols.filter_map(|symbol| symbol.definition.as_mut()) {
            definition.from_data |= data.contains(&definition.item);
        }
    }

    /// Whether the item stands in a data file, or gives a value that counts as data.
    pub fn is_data(&self, id: ItemId) -> bool {
        let item = self.item(id);
        let name = match &item.kind {
            ItemKind::Assignment(assignment) => Some(assignment.name),
            _ => item.declared_name(),
        };
        let definition = name.and_then(|name| self.symbol(name.text)?.definition);
        self.file(item.span.file).is_data()
            || definition.is_some_and(|it| it.item == id && it.from_data)
    }

    /// Whether the item declares or assigns a parameter or an enum, or includes more.
    fn only_gives_a_value(&self, id: ItemId) -> bool {
        match &self.item(id).kind {
            ItemKind::Assignment(it) => {
                self.symbol(it.name.text).is_none_or(|it| !self.is_variable(it.item))
            }
            ItemKind::Declaration(_) => !self.is_variable(id),
            ItemKind::Enum(_) | ItemKind::Include { .. } | ItemKind::Error(_) => true,
            _ => false,
        }
    }
}
