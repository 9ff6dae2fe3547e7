//! Decides whether the constraints for a factor's swap classes leave just one solution of each
//! class.
//!
//! Sorted rows do, if only the rows are interchangeable. Sorted rows and sorted columns together do
//! not, in general. In doubt the answer is no.

use itertools::Itertools;

use super::listed::LONGEST_LEX;
use super::members::ConstraintText;
use super::plan::Planner;
use crate::language::term::VarId;
use crate::symmetry::describe::{Factor, Family, SwapClass};

impl Planner<'_> {
    /// The variables of a swap class, if it is a class of interchangeable ones.
    pub fn as_class(&self, swap_class: SwapClass) -> Option<Vec<VarId>> {
        let (description, (model, _)) = (self.context.description, self.context.ground?);
        match swap_class {
            SwapClass::Variables(class) => Some(description.classes[class].clone()),
            SwapClass::ValueClass(_) => None,
            SwapClass::Members { family, class, slice } => {
                let Family { role, classes, .. } = &description.families[family];
                let is_class = role.has_single_cells(|array| description.arrays[array].axes.len());
                is_class.then(|| role.in_slice(model, slice).variables(&classes[class]))
            }
        }
    }

    /// The complete constraints for a family of values whose factor has only classes of variables
    /// besides. They take those classes one after another, whatever the order says.
    pub fn counts(&self, at: usize) -> Option<ConstraintText> {
        let (writer, description) = (self.writer.as_ref()?, self.context.description);
        let family = &description.families[at];
        // The guard must be one that every plan under this order can write.
        if !self.order.counts_values
            || description
                .extension
                .as_ref()
                .is_some_and(|it| !it.mirrors.is_empty() || !it.shifts.is_empty())
            || self.context.guard.spelt_out.is_none()
            || !family.role.slices.is_empty()
            || !self.members(&family.role).is_precedence()
        {
            return None;
        }
        let is_own = |swap_class: &SwapClass| matches!(*swap_class, SwapClass::Members { family, .. } if family == at);
        let factor = description
            .factors
            .iter()
            .filter(|factor| factor.swap_classes.iter().any(is_own))
            .exactly_one()
            .ok()?;
        let others = self
            .swap_classes_beyond_value_classes(factor)
            .filter(|swap_class| !is_own(swap_class))
            .map(|swap_class| self.as_class(swap_class));
        let classes: Vec<Vec<VarId>> = others.collect::<Option<_>>()?;
        let valued = writer
            .ranking
            .sorted(family.role.in_slice(writer.model, 0).variables(&family.classes.concat()));
        let deciding: Vec<VarId> =
            valued.iter().copied().filter(|&variable| writer.ranking.decides(variable)).collect();
        let is_alone = !classes.is_empty()
            && factor.is_product_of_swap_classes()
            && valued.iter().all(|variable| factor.variables.binary_search(variable).is_ok())
            && classes.iter().flatten().all(|variable| deciding.contains(variable))
            && !deciding.iter().any(|&variable| writer.model.declaration_of(variable).optional);
        let class_of = |variable: &VarId| classes.iter().position(|class| class.contains(variable));
        let blocks = if is_alone { &deciding[..] } else { &[] }
            .iter()
            .unique_by(|&variable| class_of(variable).ok_or(*variable));
        let blocks = blocks.map(|variable| {
            class_of(variable).map_or_else(
                || vec![*variable],
                |class| writer.ranking.sorted(classes[class].clone()),
            )
        });
        let blocks: Vec<Vec<VarId>> = blocks.collect();
        let is_short = deciding.len() <= LONGEST_LEX;
        (is_alone && is_short)
            .then(|| writer.counts(family, &blocks))
            .filter(|written| written.is_full)
    }

    /// Keeping the first of some values of a value class leaves the other swap classes as they were, unless one of
    /// those changes such values too.
    fn swap_classes_beyond_value_classes<'f>(
        &'f self,
        factor: &'f Factor,
    ) -> impl Iterator<Item = SwapClass> + Clone + 'f {
        let description = self.context.description;
        let changed = factor.swap_classes.iter().filter_map(|swap_class| match *swap_class {
            SwapClass::Members { family, class, .. } => Some(&description.families[family])
                .filter(|family| !family.role.valued.is_empty())
                .map(|family| &family.classes[class]),
            _ => None,
        });
        let changed: rustc_hash::FxHashSet<i64> = changed.flatten().copied().collect();
        factor.swap_classes.iter().copied().filter(move |swap_class| match *swap_class {
            SwapClass::ValueClass(at) => {
                description.value_classes[at].values.iter().any(|value| changed.contains(value))
            }
            _ => true,
        })
    }

    pub fn is_full(&self, swap_class: SwapClass) -> bool {
        match swap_class {
            SwapClass::Variables(class) => self.is_class_full[class],
            SwapClass::ValueClass(at) => self.is_value_class_full[at],
            SwapClass::Members { family, .. } => self.is_family_full[family],
        }
    }

    pub fn is_counted(&self, factor: &Factor) -> bool {
        factor.swap_classes.iter().any(
            |swap_class| matches!(swap_class, SwapClass::Members { family, .. } if self.counted.contains(family)),
        )
    }

    /// Whether the constraints of its swap classes leave one solution of each class.
    pub fn swap_classes_complete(&self, factor: &Factor) -> bool {
        let families =
            self.swap_classes_beyond_value_classes(factor).map(|swap_class| match swap_class {
                SwapClass::Members { family, .. } => Some(family),
                SwapClass::Variables(_) | SwapClass::ValueClass(_) => None,
            });
        let is_simple = |family: usize| {
            !self.members(&self.context.description.families[family].role).is_mixed()
        };
        factor.is_product_of_swap_classes()
            && factor.swap_classes.iter().all(|&swap_class| self.is_full(swap_class))
            && (self.is_counted(factor)
                || self
                    .swap_classes_beyond_value_classes(factor)
                    .all(|swap_class| self.as_class(swap_class).is_some())
                || families.dedup().exactly_one().is_ok_and(|family| family.is_some_and(is_simple)))
    }
}
