//! The parameters that the constraints need and the data does not give.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::{DataSource, Model};
use crate::base::{Code, FileId, Problem};
use crate::syntax::ast::{BaseType, Inst, Item, ItemKind, TypeInst};

fn is_var(ty: &TypeInst) -> bool {
    match &ty.base {
        BaseType::Array { element, .. } => is_var(element),
        _ => matches!(ty.inst, Inst::Var | Inst::Any),
    }
}

/// How many names the note lists.
const MOST_LISTED: usize = 12;

impl Model {
    pub(super) fn find_missing(&mut self) {
        let items = || self.items().map(|(_, item)| item);
        let unassigned =
            items().filter(|item| self.needs_value(item)).filter_map(Item::declared_name);
        let mut missing = unassigned.collect_vec();
        if missing.is_empty() {
            return;
        }
        let roots = items().filter(|item| self.shapes_solutions(item)).map(|item| item.span);
        let needed: FxHashSet<_> = self.reach(roots).into_iter().collect();
        missing.retain(|name| needed.contains(&name.text));
        self.missing = missing;
        self.problems.extend(self.missing_note());
    }

    fn needs_value(&self, item: &Item) -> bool {
        let name = match &item.kind {
            ItemKind::Declaration(it) if !it.ty.optional && !is_var(&it.ty) => it.name,
            ItemKind::Enum(it) => it.name,
            _ => return false,
        };
        self.symbol(name.text).is_some_and(|it| it.name == name && it.definition.is_none())
    }

    fn shapes_solutions(&self, item: &Item) -> bool {
        match &item.kind {
            ItemKind::Declaration(it) => is_var(&it.ty),
            ItemKind::Assignment(it) => self
                .symbol(it.name.text)
                .is_some_and(|it| self.shapes_solutions(self.item(it.item))),
            ItemKind::Constraint(_) | ItemKind::Solve(_) => true,
            _ => false,
        }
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
        let define = format!("-D '{} = ...'", first.text);
        let advice = match self.data_source {
            DataSource::Nothing => format!(
                "name a data file, pass {define}, or add the comment `% symtui: data = FILE`"
            ),
            _ => format!("add `{} = ...;` to the data", first.text),
        };
        // The note belongs where the user is looking, even if an include declares the names.
        let in_model = self.missing.iter().find(|name| name.span.file == FileId::MODEL);
        let span = in_model.unwrap_or(first).span;
        Some(Problem::new(Code::MissingData, span, format!("{subject} no value: {advice}")))
    }
}
