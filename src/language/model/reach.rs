//! Which top-level names a piece of a model depends on.

use indexmap::IndexMap;
use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashSet};
use ustr::Ustr;

use super::{ItemId, Model};
use crate::base::Span;
use crate::language::syntax::ast::Name;

/// The top-level names that some parts of a model use, directly or through functions, types and
/// definitions.
#[derive(Default)]
pub(crate) struct Reach {
    /// Each name, with the part that first led to it.
    origins: IndexMap<Ustr, Span, FxBuildHasher>,
    followed: FxHashSet<ItemId>,
}

impl Reach {
    pub fn origin(&self, name: Ustr) -> Option<Span> {
        self.origins.get(&name).copied()
    }

    /// Adds what the item or expression at `span` uses.
    pub fn add_uses(&mut self, model: &Model, span: Span) {
        self.add(model, model.uses_within(span).iter().map(|name| name.text), span);
    }

    pub fn add(&mut self, model: &Model, names: impl IntoIterator<Item = Ustr>, origin: Span) {
        // The names from here on are the queue of a breadth-first search.
        let mut next = self.origins.len();
        self.note(names, origin);
        while let Some((&name, _)) = self.origins.get_index(next) {
            next += 1;
            for id in model.items_behind(name) {
                if self.followed.insert(id) {
                    let item = model.item(id);
                    // A member leads to its enum.
                    self.note(item.declared_name().map(|name| name.text), origin);
                    self.note(model.uses_within(item.span).iter().map(|name| name.text), origin);
                }
            }
        }
    }

    fn note(&mut self, names: impl IntoIterator<Item = Ustr>, origin: Span) {
        // Data may repeat one name a million times.
        for name in names.into_iter().dedup() {
            self.origins.entry(name).or_insert(origin);
        }
    }
}

impl Model {
    /// The top-level names, functions included, that are used within `span`. Locals that hide one
    /// do not count, except in an item that did not parse.
    pub fn uses_within(&self, span: Span) -> &[Name] {
        let before = |offset: u32| {
            self.uses
                .partition_point(|name| (name.span.file, name.span.start) < (span.file, offset))
        };
        &self.uses[before(span.start)..before(span.end)]
    }

    /// The items that declare and define a name, all the overloads of a function among them.
    pub(super) fn items_behind(&self, name: Ustr) -> impl Iterator<Item = ItemId> {
        let symbols = [self.symbols.get(&name), self.constructor(name)].into_iter().flatten();
        let items = symbols.flat_map(|it| [Some(it.item), it.definition.map(|it| it.item)]);
        items.flatten().chain(self.functions.get(&name).into_iter().flatten().copied())
    }

    /// The names of the [`Reach`] of the items or expressions at `spans`, in the order found.
    pub fn reach(&self, spans: impl IntoIterator<Item = Span>) -> Vec<Ustr> {
        let mut reach = Reach::default();
        spans.into_iter().for_each(|span| reach.add_uses(self, span));
        reach.origins.into_keys().collect()
    }

    /// The declarations at `roots` and the items that they name, each after those that it names.
    /// The bodies of functions do not count.
    pub fn in_order_of_need(&self, roots: impl Iterator<Item = ItemId>) -> Vec<ItemId> {
        let edges = |id: ItemId| {
            let item = self.item(id);
            let own = item.declared_name().and_then(|name| self.symbol(name.text)?.definition);
            let used = self.uses_within(item.span).iter().filter_map(|name| self.symbol(name.text));
            used.map(|it| it.item).chain(own.map(|it| it.item)).map(|next| (next, ()))
        };
        depth_first(self, roots, edges, |()| {})
    }
}

/// The roots and what they lead to, each after those that it leads to wherever no cycle prevents
/// that. Calls `on_cycle` with the label of each edge that closes one.
pub(super) fn depth_first<Label, Edges: Iterator<Item = (ItemId, Label)>>(
    model: &Model,
    roots: impl Iterator<Item = ItemId>,
    edges: impl Fn(ItemId) -> Edges,
    mut on_cycle: impl FnMut(Label),
) -> Vec<ItemId> {
    #[derive(Clone, Copy, PartialEq)]
    enum State {
        New,
        OnPath,
        Done,
    }
    let mut states = vec![State::New; model.items.len()];
    let (mut order, mut path) = (Vec::new(), Vec::new());
    for root in roots {
        if states[root.0 as usize] == State::New {
            path.push((root, edges(root)));
        }
        while let Some((item, rest)) = path.last_mut() {
            states[item.0 as usize] = State::OnPath;
            match rest.next().map(|(next, label)| (states[next.0 as usize], next, label)) {
                Some((State::New, next, _)) => path.push((next, edges(next))),
                Some((State::OnPath, _, label)) => on_cycle(label),
                Some((State::Done, ..)) => {}
                None => {
                    states[item.0 as usize] = State::Done;
                    order.push(*item);
                    path.pop();
                }
            }
        }
    }
    order
}
