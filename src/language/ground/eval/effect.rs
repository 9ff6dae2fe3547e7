//! What grounding one item adds to the model, in a form that a later grounding can add again.
//!
//! Terms, enums and unknowns are only ever added to, so their ids stay valid for as long as one
//! [`Store`] passes from evaluator to evaluator.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::enums::EnumType;
use super::names::Slot;
use super::reflection::Unknown;
use super::{Evaluator, Res, Value};
use crate::base::Span;
use crate::language::ground::move_constraints;
use crate::language::ground::{Constraint, Declaration, Objective};
use crate::language::model::{ItemId, Symbol, SymbolKind};
use crate::language::term::{TermId, Terms};

/// The tables that values refer to. What they say holds whichever items the model has.
#[derive(Debug, Default)]
pub(crate) struct Store {
    pub terms: Terms,
    enums: Vec<EnumType>,
    options: FxHashMap<TermId, (TermId, TermId)>,
    unknowns: FxHashMap<TermId, Unknown>,
}

/// What the items so far have added to the model.
#[derive(Debug, Default)]
pub(crate) struct Posted {
    /// A conjunction is still one constraint.
    pub constraints: Vec<Constraint>,
    pub breaking: Vec<Constraint>,
    pub objective: Option<Objective>,
    pub declarations: Vec<(ItemId, Declaration)>,
    /// Conditions on an unknown bound, each with an equation that implies it.
    pub implied: Vec<(TermId, TermId)>,
}

/// How far an evaluator had got.
pub(crate) struct Mark {
    constraints: usize,
    breaking: usize,
    has_objective: bool,
    declarations: usize,
    implied: usize,
    variables: u32,
    cost: Cost,
    complications: usize,
}

/// What counts towards the limits.
#[derive(Clone, Copy, Debug)]
struct Cost {
    steps: usize,
    conjuncts: usize,
    size: usize,
}

/// All that came of one item.
#[derive(Debug)]
pub(crate) struct Effect {
    /// Where the item stood, and the one that gave it its value.
    places: [Span; 2],
    posted: Posted,
    /// The value, if the item is a declaration or an enum.
    value: Option<Value>,
    pub variables: Range<u32>,
    cost: Cost,
}

impl Effect {
    /// How much it added to [`Terms::size`].
    pub fn size(&self) -> usize {
        self.cost.size
    }
}

impl Evaluator<'_> {
    /// Trades its tables for these. It has evaluated nothing yet, or evaluates nothing more.
    pub fn swap_store(&mut self, store: &mut Store) {
        std::mem::swap(&mut self.terms, &mut store.terms);
        std::mem::swap(&mut self.enums, &mut store.enums);
        std::mem::swap(&mut self.options, &mut store.options);
        std::mem::swap(&mut self.reflection.unknowns, &mut store.unknowns);
    }

    pub fn mark(&self) -> Mark {
        let faults = self.problems.len() + self.left_out.len() + self.unread_breaking.len();
        Mark {
            constraints: self.posted.constraints.len(),
            breaking: self.posted.breaking.len(),
            has_objective: self.posted.objective.is_some(),
            declarations: self.posted.declarations.len(),
            implied: self.posted.implied.len(),
            variables: self.terms.variable_count() as u32,
            cost: Cost { steps: self.steps, conjuncts: self.conjuncts, size: self.terms.size() },
            complications: faults + self.entanglements,
        }
    }

    /// What the item at `places` has done since `start`. `None` if it had a fault, or if it was
    /// [entangled](Evaluator::entangle).
    pub fn effect_since(
        &self,
        start: &Mark,
        places: [Span; 2],
        symbol: Option<&Symbol>,
    ) -> Option<Effect> {
        let (end, all) = (self.mark(), &self.posted);
        (end.complications == start.complications).then_some(())?;
        let value = match symbol {
            Some(symbol) => Some(self.known(symbol.name.text)?.clone()),
            None => None,
        };
        let posted = Posted {
            constraints: all.constraints[start.constraints..].to_vec(),
            breaking: all.breaking[start.breaking..].to_vec(),
            objective: if start.has_objective { None } else { all.objective },
            declarations: all.declarations[start.declarations..].to_vec(),
            implied: all.implied[start.implied..].to_vec(),
        };
        let cost = Cost {
            steps: end.cost.steps - start.cost.steps,
            conjuncts: end.cost.conjuncts - start.cost.conjuncts,
            size: end.cost.size - start.cost.size,
        };
        Some(Effect { places, posted, value, variables: start.variables..end.variables, cost })
    }

    /// Does what grounding the same item at `places` would do.
    pub fn repeat(
        &mut self,
        effect: &Effect,
        places: [Span; 2],
        symbol: Option<&Symbol>,
    ) -> Res<()> {
        let moved = |span: Span| {
            let which = usize::from(!effect.places[0].contains(span));
            span.carried(effect.places[which], places[which])
        };
        let (old, all) = (&effect.posted, &mut self.posted);
        for (old, all) in
            [(&old.constraints, &mut all.constraints), (&old.breaking, &mut all.breaking)]
        {
            let start = all.len();
            all.extend(old);
            move_constraints(&mut all[start..], &moved);
        }
        all.implied.extend(&old.implied);
        if let Some(objective) = old.objective {
            all.objective = Some(Objective { span: moved(objective.span), ..objective });
        }
        if let Some((symbol, value)) = symbol.zip(effect.value.as_ref()) {
            let declarations = old.declarations.iter().map(|(_, declaration)| {
                (symbol.item, Declaration { span: symbol.name.span, ..declaration.clone() })
            });
            all.declarations.extend(declarations);
            self.globals.insert(symbol.name.text, Slot::Ready(value.clone()));
            if symbol.kind == SymbolKind::Enum {
                self.bind_members(value.value_type().tag);
            }
        }
        self.conjuncts += effect.cost.conjuncts;
        self.at = places[0];
        self.spend(effect.cost.steps)
    }

    /// Notes that the item at hand depends on more than its text and the values of its names, or
    /// changes more than an [`Effect`] holds. It is then grounded anew after every edit.
    pub(super) fn entangle(&mut self) {
        self.entanglements += 1;
    }
}
