//! What one grounding keeps for the next, and which items that spares.
//!
//! An item is grounded again only if its text has changed, or the value of a name that it uses, or
//! the text of a function or a type that it reaches. The new terms join the old ones in one store,
//! from which each ground model is [extracted](crate::language::term::Extract).

use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};
use ustr::Ustr;

use super::Grounding;
use super::eval::{Effect, Evaluator, Store, Value, same};
use super::items::Grounder;
use crate::base::{Limits, Span, Stop, drop_aside};
use crate::language::model::{ItemId, Model, Symbol, SymbolKind};
use crate::language::syntax::ast::{Item, ItemKind};

/// The store is emptied once it is this many times the size that the model needs, and some more.
const MOST_WASTE: usize = 3;
const SLACK: usize = 10_000;
/// Its size does not count the members of sets and enums, so its age is bounded too.
const MOST_GROUNDINGS: usize = 200;

/// By the item that they came of.
pub(super) type Effects = FxHashMap<ItemId, Arc<Effect>>;

/// Grounds version after version of a model, under one set of limits.
#[derive(Debug, Default)]
pub(crate) struct Regrounder {
    store: Store,
    /// How many have added to the store, the stopped ones too.
    groundings: usize,
    last: Option<Last>,
}

/// The last grounding that finished.
#[derive(Debug)]
struct Last {
    source: Arc<Model>,
    values: FxHashMap<Ustr, Value>,
    effects: Effects,
    /// How much of the store it needs.
    size: usize,
}

impl Regrounder {
    /// The result equals that of [`ground`](super::ground). Call it on a large stack.
    pub fn ground(&mut self, source: &Arc<Model>, limits: &Limits, stop: &Stop) -> Grounding {
        let mut evaluator = Evaluator::new(source, limits, stop);
        evaluator.swap_store(&mut self.store);
        let earlier = self.last.as_ref().and_then(|last| Earlier::new(last, source));
        let mut grounder = Grounder::keeping(evaluator, earlier);
        let grounding = grounder.run();
        let (mut evaluator, effects) = grounder.into_parts();
        evaluator.swap_store(&mut self.store);
        self.groundings += 1;

        // The old terms count towards the limit on size, which the model alone may be within.
        let is_over_limit = !grounding.finished && stop.check().is_ok();
        if is_over_limit || evaluator.has_spoilt_store {
            let was_fresh = self.groundings == 1;
            self.clear();
            return if was_fresh { grounding } else { self.ground(source, limits, stop) };
        }
        if grounding.finished {
            let built = effects.values().map(|effect| effect.size()).sum();
            let size = match self.groundings {
                1 => self.store.terms.size(),
                _ => grounding.model.terms.size().max(built),
            };
            let last = Last { source: source.clone(), values: evaluator.values(), effects, size };
            drop_aside(self.store.terms.len(), self.last.replace(last));
        }
        let room = self.last.as_ref().map_or(0, |last| MOST_WASTE * last.size + SLACK);
        if self.store.terms.size() > room || self.groundings >= MOST_GROUNDINGS {
            self.clear();
        }
        grounding
    }

    fn clear(&mut self) {
        drop_aside(self.store.terms.len(), std::mem::take(self));
    }
}

/// The last grounding, beside the model that is grounded now.
pub(super) struct Earlier<'m> {
    last: &'m Last,
    old: &'m Model,
    new: &'m Model,
    /// The old constraint and solve items by their text, the first of equal ones last. Each is
    /// reused once at most, since two items never share their local variables.
    unclaimed: FxHashMap<&'m str, Vec<ItemId>>,
    /// Any item may reach them without naming them.
    operators: Vec<Ustr>,
    /// Names that are known to mean what they did.
    settled: FxHashSet<Ustr>,
}

impl<'m> Earlier<'m> {
    fn new(last: &'m Last, new: &'m Model) -> Option<Earlier<'m>> {
        let old = &*last.source;
        let [before, operators] = [old, new].map(Model::overloaded_operators);
        (before == operators).then_some(())?;
        let mut unclaimed: FxHashMap<&str, Vec<ItemId>> = FxHashMap::default();
        for &id in last.effects.keys().sorted_unstable().rev() {
            let item = old.item(id);
            if matches!(item.kind, ItemKind::Constraint(_) | ItemKind::Solve(_)) {
                unclaimed.entry(old.text(item.span)).or_default().push(id);
            }
        }
        Some(Earlier { last, old, new, unclaimed, operators, settled: FxHashSet::default() })
    }

    /// What the item at `id` did the last time, if it would do the same now. `symbol` is what it
    /// declares.
    pub fn effect_of(
        &mut self,
        id: ItemId,
        symbol: Option<&Symbol>,
        evaluator: &Evaluator,
    ) -> Option<Arc<Effect>> {
        let mut names = self.operators.clone();
        let old_id = match symbol {
            Some(symbol) => self.declared_alike(symbol, &mut names)?,
            None => {
                let old_id =
                    self.unclaimed.get_mut(self.new.text(self.new.item(id).span))?.pop()?;
                self.reads_alike(old_id, id, &mut names).then_some(old_id)?
            }
        };
        let effect = self.last.effects.get(&old_id)?;
        self.are_settled(names, evaluator).then(|| effect.clone())
    }

    /// Whether two items have one text, in which the same names are the model's. It adds those.
    fn reads_alike(&self, old_id: ItemId, id: ItemId, names: &mut Vec<Ustr>) -> bool {
        let (before, now) = (self.old.item(old_id).span, self.new.item(id).span);
        let uses = |model: &'m Model, span| model.uses_within(span).iter().map(|name| name.text);
        names.extend(
            evaluated_part(self.new.item(id)).into_iter().flat_map(|it| uses(self.new, it)),
        );
        !self.old.is_broken(old_id)
            && !self.new.is_broken(id)
            && self.old.text(before) == self.new.text(now)
            && uses(self.old, before).eq(uses(self.new, now))
    }

    /// The old item that declared `symbol`, if it and the definition [read alike](Self::reads_alike).
    fn declared_alike(&self, symbol: &Symbol, names: &mut Vec<Ustr>) -> Option<ItemId> {
        let old = self.old.symbol(symbol.name.text)?;
        let is_defined_alike = match (old.definition, symbol.definition) {
            (None, None) => true,
            (Some(before), Some(now)) => {
                before.from_data == now.from_data && self.reads_alike(before.item, now.item, names)
            }
            _ => false,
        };
        let is_alike = is_defined_alike && self.reads_alike(old.item, symbol.item, names);
        is_alike.then_some(old.item)
    }

    fn are_settled(&mut self, mut pending: Vec<Ustr>, evaluator: &Evaluator) -> bool {
        let mut seen = FxHashSet::default();
        while let Some(name) = pending.pop() {
            let is_open = !self.settled.contains(&name) && seen.insert(name);
            if is_open && !self.means_the_same(name, evaluator, &mut pending) {
                return false;
            }
        }
        self.settled.extend(seen);
        true
    }

    /// Provided that the names which it adds do.
    fn means_the_same(&self, name: Ustr, evaluator: &Evaluator, names: &mut Vec<Ustr>) -> bool {
        let keeps_value = |name: Ustr| {
            let values = self.last.values.get(&name).zip(evaluator.known(name));
            values.is_some_and(|(before, now)| same(before, now))
        };
        let is_same_symbol = match (self.old.symbol(name), self.new.symbol(name)) {
            (None, None) => true,
            (Some(before), Some(now)) if before.kind == now.kind => match now.kind {
                SymbolKind::Alias => self.reads_alike(before.item, now.item, names),
                SymbolKind::EnumConstructor => true,
                _ => keeps_value(name),
            },
            _ => false,
        };
        let owner = |model: &Model| model.enum_behind(model.constructor(name)?);
        let mut overloads = self.old.functions(name).zip_longest(self.new.functions(name));
        is_same_symbol
            && owner(self.old) == owner(self.new)
            && owner(self.new).is_none_or(keeps_value)
            && overloads.all(|pair| {
                pair.both().is_some_and(|(before, now)| self.reads_alike(before.0, now.0, names))
            })
    }
}

/// The annotations of the solve item are no part of its effect.
fn evaluated_part(item: &Item) -> Option<Span> {
    match &item.kind {
        ItemKind::Solve(solve) => solve.objective().map(|objective| objective.span),
        _ => Some(item.span),
    }
}
