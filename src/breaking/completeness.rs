//! When the constraints for a factor's units leave just one solution of each class.

use itertools::Itertools;

use super::Neighbours;
use super::listed::LONGEST_LEX;
use super::members::Written;
use super::plan::Planner;
use crate::structure::{Factor, Family, Unit};
use crate::term::VarId;

impl Planner<'_> {
    /// The variables of a unit, if it is a class of interchangeable ones.
    fn as_class(&self, unit: Unit) -> Option<Vec<VarId>> {
        let (structure, (model, _)) = (self.context.structure, self.context.ground?);
        match unit {
            Unit::Variables(class) => Some(structure.classes[class].clone()),
            Unit::Alike(_) => None,
            Unit::Members { family, class, slice } => {
                let Family { subject, classes, .. } = &structure.families[family];
                let is_class = subject.has_single_cells(|array| structure.arrays[array].axes.len());
                is_class.then(|| subject.part(model, slice).variables(&classes[class]))
            }
        }
    }

    /// The complete constraints for a family of values whose factor has only classes of variables
    /// besides. They take those classes one after another, whatever the order says.
    pub fn counts(&self, at: usize) -> Option<Written> {
        let (writer, structure) = (self.writer.as_ref()?, self.context.structure);
        let family = &structure.families[at];
        if self.context.neighbours == Neighbours::Active
            || !family.subject.slices.is_empty()
            || !self.members(&family.subject).is_precedence()
        {
            return None;
        }
        let is_own = |unit: &Unit| matches!(*unit, Unit::Members { family, .. } if family == at);
        let factor = structure
            .factors
            .iter()
            .filter(|factor| factor.units.iter().any(is_own))
            .exactly_one()
            .ok()?;
        let others = self
            .units_beyond_alike(factor)
            .filter(|unit| !is_own(unit))
            .map(|unit| self.as_class(unit));
        let classes: Vec<Vec<VarId>> = others.collect::<Option<_>>()?;
        let valued = writer
            .ranking
            .sorted(family.subject.part(writer.model, 0).variables(&family.classes.concat()));
        let deciding: Vec<VarId> =
            valued.iter().copied().filter(|&variable| writer.ranking.decides(variable)).collect();
        let is_alone = !classes.is_empty()
            && factor.is_product_of_units()
            && valued.iter().all(|variable| factor.variables.binary_search(variable).is_ok())
            && classes.iter().flatten().all(|variable| deciding.contains(variable))
            && !deciding.iter().any(|&variable| writer.model.declaration_of(variable).optional);
        let class_of = |variable: &VarId| classes.iter().position(|class| class.contains(variable));
        let blocks = deciding
            .iter()
            .filter(|_| is_alone)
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

    /// Keeping the first of some alike values leaves the other units as they were, unless one of
    /// those changes such values too.
    fn units_beyond_alike<'f>(
        &'f self,
        factor: &'f Factor,
    ) -> impl Iterator<Item = Unit> + Clone + 'f {
        let structure = self.context.structure;
        let changed = factor.units.iter().filter_map(|unit| match *unit {
            Unit::Members { family, class, .. } => Some(&structure.families[family])
                .filter(|family| !family.subject.valued.is_empty())
                .map(|family| &family.classes[class]),
            _ => None,
        });
        let changed: rustc_hash::FxHashSet<i64> = changed.flatten().copied().collect();
        factor.units.iter().copied().filter(move |unit| match *unit {
            Unit::Alike(at) => {
                structure.alike[at].values.iter().any(|value| changed.contains(value))
            }
            _ => true,
        })
    }

    pub fn is_full(&self, unit: Unit) -> bool {
        match unit {
            Unit::Variables(class) => self.is_class_full[class],
            Unit::Alike(at) => self.is_alike_full[at],
            Unit::Members { family, .. } => {
                self.is_family_full[family] || self.counted.contains(&family)
            }
        }
    }

    pub fn is_counted(&self, factor: &Factor) -> bool {
        factor.units.iter().any(
            |unit| matches!(unit, Unit::Members { family, .. } if self.counted.contains(family)),
        )
    }

    /// Whether the constraints of its units leave one solution of each class.
    pub fn units_complete(&self, factor: &Factor) -> bool {
        let families = self.units_beyond_alike(factor).map(|unit| match unit {
            Unit::Members { family, .. } => Some(family),
            Unit::Variables(_) | Unit::Alike(_) => None,
        });
        let is_simple = |family: usize| {
            !self.members(&self.context.structure.families[family].subject).is_mixed()
        };
        factor.is_product_of_units()
            && factor.units.iter().all(|&unit| self.is_full(unit))
            && (self.is_counted(factor)
                || self.units_beyond_alike(factor).all(|unit| self.as_class(unit).is_some())
                || families.dedup().exactly_one().is_ok_and(|family| family.is_some_and(is_simple)))
    }
}
