//! The parameters that the constraints need and the data does not give.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::{DataSource, Model, Shape, Symbol, SymbolKind};
use crate::base::{Code, FileId, Problem};
use crate::language::syntax::ast::ItemKind;

/// How many names the note lists.
const MOST_LISTED: usize = 12;

impl Model {
    pub(super) fn find_missing(&mut self) {
        let unassigned = self.symbols().filter(|symbol| self.lacks_value(symbol));
        let mut missing =
            unassigned.sorted_by_key(|symbol| symbol.item).map(|it| it.name).collect_vec();
        if missing.is_empty() {
            return;
        }
        let variables = self.symbols().filter(|it| self.is_variable(it.item));
        let variables = variables.flat_map(|symbol| self.items_behind(symbol.name.text));
        let others = self
            .items()
            .filter(|(_, it)| matches!(it.kind, ItemKind::Constraint(_) | ItemKind::Solve(_)));
        let roots = variables.chain(others.map(|(id, _)| id)).map(|id| self.item(id).span);
        let needed: FxHashSet<_> = self.reach(roots).into_iter().collect();
        missing.retain(|name| needed.contains(&name.text));
        self.missing = missing;
        self.problems.extend(self.missing_note());
    }

    fn lacks_value(&self, symbol: &Symbol) -> bool {
        // Without a value, an optional parameter is absent, and an annotation stands for itself.
        let is_parameter = || {
            self.declared_type(symbol.item)
                .is_some_and(|ty| !ty.is_var() && !ty.optional && ty.shape != Shape::Annotation)
        };
        symbol.definition.is_none()
            && (symbol.kind == SymbolKind::Enum
                || symbol.kind == SymbolKind::Declaration && is_parameter())
    }

    fn missing_note(&self) -> Option<Problem> {
        let first = self.missing.first()?;
        let mut names =
            self.missing.iter().take(MOST_LISTED).map(|it| format!("`{}`", it.text)).collect_vec();
        if self.missing.len() > MOST_LISTED {
            names.push(format!("{} more", self.missing.len() - MOST_LISTED));
        }
        let subject = match names.split_last()? {
            (only, []) => format!("{only} has"),
            (last, others) => format!("{} and {last} have", others.join(", ")),
        };
        let advice = match self.data_source {
            DataSource::Nothing => {
                "name a data file, or add the comment `% symtui: data = FILE`".to_owned()
            }
            _ => format!("add `{} = ...;` to the data", first.text),
        };
        // The note belongs where the user is looking, even if an include declares the names.
        let in_model = self.missing.iter().find(|name| name.span.file == FileId::MODEL);
        let span = in_model.unwrap_or(first).span;
        Some(Problem::new(Code::MissingData, span, format!("{subject} no value: {advice}")))
    }
}
