//! Which top-level names a piece of a model depends on.

use itertools::Itertools;
use rustc_hash::FxHashSet;
use ustr::Ustr;

use super::{ItemId, Model};
use crate::base::Span;
use crate::syntax::ast::Name;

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

    /// The top-level names that the items or expressions at `spans` use, directly or through
    /// functions, types and definitions; each once, in the order found.
    pub fn reach(&self, spans: impl IntoIterator<Item = Span>) -> Vec<Ustr> {
        let mut pending: Vec<Span> = spans.into_iter().collect();
        let (mut seen_names, mut seen_items) = (FxHashSet::default(), FxHashSet::default());
        let mut reached = Vec::new();
        while let Some(span) = pending.pop() {
            for name in self.uses_within(span).iter().filter(|name| seen_names.insert(name.text)) {
                reached.push(name.text);
                for id in self.items_behind(name.text).filter(|&id| seen_items.insert(id)) {
                    let item = self.item(id);
                    // A member leads to its enum.
                    let declared = item.declared_name().map(|declared| declared.text);
                    reached.extend(declared.filter(|&declared| declared != name.text));
                    pending.push(item.span);
                }
            }
        }
        reached.into_iter().unique().collect()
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
