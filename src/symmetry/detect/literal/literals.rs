//! Numbers the literals: the layout's points, then those of local variables, then non-members of sets.

use std::ops::Range;

use itertools::Itertools;

use super::{Allowance, Refusal};
use crate::algebra::group::{Layout, Perm, Point, Slot};
use crate::language::ground::GroundModel;
use crate::language::term::{Kind, SetId, VarId};

/// A literal, or a variable that is not split.
pub(super) type Literal = Point;

/// A symmetry moves a literal only within its class.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Class {
    Value { local: bool },
    Member { local: bool },
    NonMember,
    Whole { local: bool, kind: Kind, domain: SetId },
    Still(Literal),
}

/// Literals of which an assignment holds exactly one: the values of a variable, or that a set
/// lacks a member and that it has it.
#[derive(Clone, Debug)]
pub(super) struct Choice {
    pub literals: Vec<Literal>,
}

#[derive(Clone, Debug)]
pub(super) struct Literals {
    /// The points of the declared variables.
    pub layout: Layout,
    /// The points of all variables, local ones included.
    pub full: Layout,
    pub choices: Vec<Choice>,
    /// For each variable, its part of `choices`.
    parts: Vec<Range<usize>>,
    choice_of: Vec<Option<u32>>,
    classes: Vec<Class>,
}

impl Literals {
    pub fn new(model: &GroundModel, allowance: Allowance) -> Result<Literals, Refusal> {
        let terms = &model.terms;
        let live = terms.reachable(model.roots());
        let is_split = |variable: VarId| {
            let is_used =
                variable.index() < model.declared_count() || live[terms.term_of(variable).index()];
            is_used
                && terms.kind_of(variable) != Kind::Float
                && terms.domain(variable).len() <= allowance.domain
        };
        let width = |variable| if is_split(variable) { terms.domain(variable).len() } else { 1 };
        if terms.variables().map(width).sum::<u64>() > allowance.literals {
            return Err(Refusal::TooLarge);
        }
        let slot = |variable: VarId| Slot {
            domain: terms.domain(variable).clone(),
            is_set: terms.kind_of(variable) == Kind::Set,
            is_split: is_split(variable),
        };
        let slots = terms.variables().map(slot).collect_vec();
        let (layout, full) = (slots[..model.declared_count()].to_vec(), Layout::new(slots));
        let mut literals = Literals {
            layout: Layout::new(layout),
            classes: terms.variables().flat_map(|id| classes_of(model, &full, id)).collect(),
            full,
            choices: Vec::new(),
            parts: Vec::new(),
            choice_of: Vec::new(),
        };
        literals.list_choices();
        Ok(literals)
    }

    fn list_choices(&mut self) {
        for (variable, slot) in self.full.slots().iter().enumerate() {
            let (first, points) = (self.choices.len(), self.full.points(variable));
            if slot.is_split && slot.is_set {
                for member in points {
                    let lacking = self.classes.len() as Literal;
                    self.classes.push(match self.classes[member as usize] {
                        Class::Still(_) => Class::Still(lacking),
                        _ => Class::NonMember,
                    });
                    self.choices.push(Choice { literals: vec![lacking, member] });
                }
            } else if slot.is_split {
                self.choices.push(Choice { literals: points.collect() });
            }
            self.parts.push(first..self.choices.len());
        }
        self.choice_of = vec![None; self.classes.len()];
        for (choice, index) in self.choices.iter().zip(0..) {
            choice.literals.iter().for_each(|&each| self.choice_of[each as usize] = Some(index));
        }
    }

    /// One for each literal.
    pub fn classes(&self) -> &[Class] {
        &self.classes
    }

    pub fn slot(&self, variable: VarId) -> &Slot {
        &self.full.slots()[variable.index()]
    }

    pub fn choices_of(&self, variable: VarId) -> &[Choice] {
        &self.choices[self.parts[variable.index()].clone()]
    }

    /// The position in `choices` of a literal. `None` for a whole variable, or any greater number.
    pub fn choice_of(&self, literal: Literal) -> Option<usize> {
        self.choice_of.get(literal as usize).copied().flatten().map(|index| index as usize)
    }

    /// How many assignments these variables have, or `None` if one of them is not split.
    pub fn tuple_count(&self, scope: &[VarId]) -> Option<u64> {
        let sizes = scope.iter().flat_map(|&id| self.choices_of(id)).map(|of| of.literals.len());
        let count = sizes.fold(1, |count: u64, size| count.saturating_mul(size as u64));
        scope.iter().all(|&variable| self.slot(variable).is_split).then_some(count)
    }

    pub fn translate(&self, from: &Layout, perm: &Perm) -> Option<Perm> {
        let moved = perm.support().map(from.reader()).map(|meaning| meaning.0).dedup();
        let (mut source, mut image) = (from.reader(), from.reader());
        let mut moves = Vec::new();
        for variable in moved.take_while(|&variable| variable < self.layout.slots().len()) {
            let (points, slots) = (from.points(variable), self.layout.slots());
            let target = from.variable_of(perm.image(points.start));
            let alike = from.slots()[target] == from.slots()[variable];
            if alike && perm.images(points.clone()).eq(from.points(target)) {
                slots.get(target).filter(|&slot| *slot == slots[variable])?;
                moves.extend(self.layout.points(variable).zip(self.layout.points(target)));
                continue;
            }
            let pairs = points.clone().zip(perm.images(points));
            let images = pairs.map(|(point, to)| (source(point).1, image(to)));
            for (value, (target, image)) in images {
                self.layout.slots().get(target)?;
                let source = self.layout.literal(variable, value?)?;
                moves.push((source, self.layout.literal(target, image?)?));
            }
        }
        Perm::from_moves(moves)
    }
}

fn classes_of(model: &GroundModel, full: &Layout, variable: VarId) -> Vec<Class> {
    let (terms, slot) = (&model.terms, &full.slots()[variable.index()]);
    let local = variable.index() >= model.declared_count();
    let still = terms.is_fixed(variable) || model.pinned.get(variable.index()) == Some(&true);
    let class = |literal: Literal| match slot {
        _ if still => Class::Still(literal),
        Slot { is_split: false, .. } => {
            Class::Whole { local, kind: terms.kind_of(variable), domain: terms.domain_id(variable) }
        }
        Slot { is_set: true, .. } => Class::Member { local },
        _ => Class::Value { local },
    };
    full.points(variable.index()).map(class).collect()
}
