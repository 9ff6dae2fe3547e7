//! Splits the group into *factors*, which act on disjoint variables, and sees how much of each is
//! explained by interchangeable variables, indices and values.
//!
//! If `a` and `b` can be swapped and `ring` can be rotated, there are two factors. The first is
//! just a *swap class*: things that can be permuted freely. The second has no swap class, so its
//! rotation is left over as the *remainder*.

use std::time::Duration;

use itertools::Itertools;
use num_bigint::BigUint;
use num_traits::Zero;

use super::value_classes::share_a_class;
use super::{Description, Family, hypotheses};
use crate::algebra::group::{Group, Perm, factorial, product};
use crate::base::UnionFind;
use crate::base::{Stop, Stopped};
use crate::language::ground::GroundModel;
use crate::language::term::VarId;
use crate::symmetry::detect::{Relabelling, Symmetries, Symmetry, SymmetryKind};

/// For the orders of all the factors that need a stabiliser chain.
const TIME_FOR_ORDERS: Duration = Duration::from_millis(250);

/// One symmetric group within a factor.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum SwapClass {
    /// One of the classes of interchangeable variables.
    Variables(usize),
    /// One of the value classes.
    ValueClass(usize),
    /// One class of a family, in one slice.
    Members { family: usize, class: usize, slice: usize },
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Factor {
    /// The variables that the factor moves or changes, in ascending order.
    pub variables: Vec<VarId>,
    /// Positions among the group's generators.
    pub generators: Vec<usize>,
    pub swap_classes: Vec<SwapClass>,
    /// `None` if it was not found in time.
    pub order: Option<BigUint>,
    pub variable_order: Option<BigUint>,
    /// The product of the orders of its swap classes, and of those that change no value.
    pub swap_classes_order: BigUint,
    pub swap_classes_variable_order: BigUint,
    /// The generators that the swap classes do not account for; empty if they generate the factor.
    pub remainder: Vec<usize>,
}

impl Factor {
    /// Whether its order is that of its swap classes together.
    pub fn is_product_of_swap_classes(&self) -> bool {
        self.order.as_ref() == Some(&self.swap_classes_order)
    }

    pub fn variable_group(&self, symmetries: &Symmetries) -> Group {
        let perms = self.generators.iter().filter_map(|&at| match &symmetries.generators[at] {
            Symmetry::Variables(perm) => Some(perm.clone()),
            Symmetry::Literals(_) => None,
        });
        group(perms.collect(), &self.variable_order)
    }

    /// On the points of the layout.
    pub fn group(&self, symmetries: &Symmetries) -> Group {
        let perms = self
            .generators
            .iter()
            .map(|&at| symmetries.generators[at].on_points(&symmetries.layout));
        group(perms.collect(), &self.order)
    }

    pub fn changes_values(&self, symmetries: &Symmetries) -> bool {
        self.generators.iter().any(|&at| matches!(symmetries.generators[at], Symmetry::Literals(_)))
    }
}

fn group(generators: Vec<Perm>, order: &Option<BigUint>) -> Group {
    match order {
        Some(order) => Group::with_order(generators, order.clone()),
        None => Group::new(generators),
    }
}

/// The factors by their least variables, with their variables and generators.
pub(super) fn split(symmetries: &Symmetries) -> Vec<Factor> {
    let mut joined = UnionFind::new(symmetries.layout.slots().len());
    let mut is_affected = vec![false; symmetries.layout.slots().len()];
    let mut firsts = Vec::new();
    for generator in &symmetries.generators {
        let links = generator.links(&symmetries.layout);
        for &(variable, _) in &links {
            joined.join(links[0].0, variable);
            is_affected[variable as usize] = true;
        }
        firsts.push(links[0].0);
    }
    let (mut factors, mut factor_of) = (Vec::<Factor>::new(), vec![0; is_affected.len()]);
    for variable in (0..is_affected.len() as u32).filter(|&variable| is_affected[variable as usize])
    {
        let least = joined.find(variable);
        if least == variable {
            factor_of[least as usize] = factors.len();
            factors.push(Factor::default());
        }
        factors[factor_of[least as usize]].variables.push(VarId(variable));
    }
    for (generator, first) in firsts.into_iter().enumerate() {
        factors[factor_of[joined.find(first) as usize]].generators.push(generator);
    }
    factors
}

pub(super) struct Explainer<'a> {
    pub model: &'a GroundModel,
    pub symmetries: &'a Symmetries,
    pub description: &'a Description,
    pub is_free: &'a [bool],
}

impl Explainer<'_> {
    /// Fills in the swap classes, the orders and the remainder of each factor.
    pub fn explain(&self, mut factors: Vec<Factor>, stop: &Stop) -> Result<Vec<Factor>, Stopped> {
        stop.check_cancelled()?;
        self.assign_swap_classes(&mut factors);
        stop.check_cancelled()?;
        self.find_orders(&mut factors, &stop.within(TIME_FOR_ORDERS));
        let is_open = |factor: &Factor| {
            factor.order.as_ref().is_none_or(|order| *order > factor.swap_classes_order)
                || factor
                    .variable_order
                    .as_ref()
                    .is_some_and(|order| *order > factor.swap_classes_variable_order)
        };
        let mut orbits = None;
        for factor in factors.iter_mut().filter(|factor| is_open(factor)) {
            let orbits = orbits.get_or_insert_with(|| {
                [false, true].map(|valued| self.orbits_of_swap_classes(valued, stop))
            });
            let is_new = |&at: &usize| {
                let generator = &self.symmetries.generators[at];
                !self.explains(
                    generator,
                    &mut orbits[usize::from(matches!(generator, Symmetry::Literals(_)))],
                )
            };
            let wanted = factor.generators.iter().copied().take_while(|_| !stop.is_cancelled());
            factor.remainder = wanted.filter(is_new).collect();
            if factor.remainder.is_empty() && factor.order.is_some() {
                factor.remainder = factor.generators.clone();
            }
        }
        stop.check_cancelled().map(|()| factors)
    }

    fn assign_swap_classes(&self, factors: &mut [Factor]) {
        let mut factor_of = vec![None; self.model.declared_count()];
        for (at, factor) in factors.iter().enumerate() {
            factor.variables.iter().for_each(|variable| factor_of[variable.index()] = Some(at));
        }
        let mut add = |variables: &[VarId], swap_class: SwapClass| {
            let anchor = variables.iter().find(|variable| !self.is_free[variable.index()]);
            if let Some(factor) = anchor.and_then(|variable| factor_of[variable.index()]) {
                factors[factor].swap_classes.push(swap_class);
            }
        };
        self.description
            .classes
            .iter()
            .enumerate()
            .for_each(|(at, class)| add(class, SwapClass::Variables(at)));
        for (at, class) in self.description.value_classes.iter().enumerate() {
            add(&[class.variable], SwapClass::ValueClass(at));
        }
        for (family, Family { role, classes, .. }) in self.description.families.iter().enumerate() {
            for slice in 0..role.slice_count(self.model) {
                let part = role.in_slice(self.model, slice);
                for (class, members) in classes.iter().enumerate() {
                    add(
                        &part.variables(&members[..2]),
                        SwapClass::Members { family, class, slice },
                    );
                }
            }
        }
        for factor in factors {
            let sizes = factor.swap_classes.iter().map(|swap_class| match *swap_class {
                SwapClass::Variables(class) => (self.description.classes[class].len(), true),
                SwapClass::ValueClass(at) => {
                    (self.description.value_classes[at].values.len(), false)
                }
                SwapClass::Members { family, class, .. } => {
                    let family = &self.description.families[family];
                    (family.classes[class].len(), family.role.relabelled.is_empty())
                }
            });
            factor.swap_classes_order =
                product(sizes.clone().map(|swap_class| factorial(swap_class.0)));
            factor.swap_classes_variable_order = product(
                sizes.filter(|swap_class| swap_class.1).map(|swap_class| factorial(swap_class.0)),
            );
        }
    }

    /// The largest factor's orders follow from those of the others.
    fn find_orders(&self, factors: &mut [Factor], stop: &Stop) {
        let symmetries = self.symmetries;
        let is_plain = self.are_within_classes(factors);
        let largest =
            (0..factors.len()).max_by_key(|&at| (!is_plain[at], factors[at].variables.len()));
        let Some(largest) = largest else { return };
        for (at, factor) in factors.iter_mut().enumerate().filter(|&(at, _)| at != largest) {
            factor.variable_order = match is_plain[at] {
                true => Some(factor.swap_classes_order.clone()),
                false => factor.variable_group(symmetries).order(stop).ok(),
            };
            factor.order = match factor.changes_values(symmetries) {
                true if self.is_only_value_classes(factor) => {
                    Some(factor.swap_classes_order.clone())
                }
                true => factor.group(symmetries).order(stop).ok(),
                false => factor.variable_order.clone(),
            };
        }
        let rest = |total: &BigUint, order: fn(&Factor) -> &Option<BigUint>| {
            let others = factors.iter().enumerate().filter(|&(at, _)| at != largest);
            let others = product(
                others.map(|(_, factor)| order(factor).clone()).collect::<Option<Vec<_>>>()?,
            );
            (total % &others).is_zero().then(|| total / others)
        };
        (factors[largest].variable_order, factors[largest].order) = (
            rest(&symmetries.variable_order, |factor| &factor.variable_order),
            rest(&symmetries.order, |factor| &factor.order),
        );
    }

    /// Whether the factor does no more than permute values of a value class within their classes.
    fn is_only_value_classes(&self, factor: &Factor) -> bool {
        let layout = &self.symmetries.layout;
        let is_alike = |(from, to): (u32, u32)| match (layout.meaning(from), layout.meaning(to)) {
            ((a, Some(v)), (b, Some(w))) => {
                a == b && share_a_class(&self.description.value_classes, VarId(a as u32), &[v, w])
            }
            _ => false,
        };
        factor.swap_classes.iter().all(|swap_class| matches!(swap_class, SwapClass::ValueClass(_)))
            && factor.generators.iter().all(|&at| {
                matches!(&self.symmetries.generators[at], Symmetry::Literals(perm) if perm.moves().all(is_alike))
            })
    }

    /// For each factor, whether it is one class of interchangeable variables and no more.
    fn are_within_classes(&self, factors: &[Factor]) -> Vec<bool> {
        let is_plain = |factor: &Factor| {
            let size = match factor.swap_classes[..] {
                [SwapClass::Variables(class)] => self.description.classes[class].len(),
                [SwapClass::Members { family, class, .. }] => {
                    self.description.families[family].classes[class].len()
                }
                _ => 0,
            };
            size == factor.variables.len() && !factor.changes_values(self.symmetries)
        };
        factors.iter().map(is_plain).collect()
    }

    /// With or without the families that change values.
    fn orbits_of_swap_classes(&self, valued: bool, stop: &Stop) -> UnionFind {
        let mut orbits = UnionFind::new(self.model.declared_count());
        for (a, b) in self.description.classes.iter().flat_map(|class| class.iter().tuple_windows())
        {
            orbits.join(a.0, b.0);
        }
        for family in self
            .description
            .families
            .iter()
            .filter(|family| valued || family.role.valued.is_empty())
        {
            for part in (0..family.role.slice_count(self.model))
                .map(|slice| family.role.in_slice(self.model, slice))
            {
                let maps = family.classes.iter().flat_map(|class| class.iter().tuple_windows());
                let maps = maps.take_while(|_| !stop.is_cancelled());
                for swap in maps.filter_map(|(&a, &b)| part.candidate(&Relabelling::swap(a, b))) {
                    swap.variables.moves().for_each(|(a, b)| _ = orbits.join(a, b));
                }
            }
        }
        orbits
    }

    /// Whether the generator looks like a product of the swap classes' own. A wrong answer costs only a
    /// redundant constraint, or a weaker plan.
    fn explains(&self, generator: &Symmetry, orbits: &mut UnionFind) -> bool {
        let layout = &self.symmetries.layout;
        let links = generator.links(layout);
        if links.iter().any(|&(from, to)| orbits.find(from) != orbits.find(to)) {
            return false;
        }
        let Symmetry::Literals(perm) = generator else {
            let first = VarId(links[0].0);
            let is_sliced = |family: &Family| {
                family.role.slicing_axis(self.model.declaration_index(first)).is_some()
            };
            return hypotheses::permuted_axes(self.model, &links).is_some()
                || self
                    .description
                    .classes
                    .iter()
                    .any(|class| class.binary_search(&first).is_ok())
                || self
                    .description
                    .families
                    .iter()
                    .any(|family| family.role.valued.is_empty() && is_sliced(family));
        };
        generator.kind(layout) != SymmetryKind::NonCompositional
            && links.iter().all(|link| self.keeps_classes(perm, VarId(link.0)))
    }

    /// Whether `perm` sends each value of `variable` to one that some swap class holds together with it.
    fn keeps_classes(&self, perm: &Perm, variable: VarId) -> bool {
        let layout = &self.symmetries.layout;
        let families = self.description.families.iter();
        let families =
            families.filter(|family| family.role.relabelled.binary_search(&variable).is_ok());
        let classes = families.flat_map(|family| &family.classes).collect_vec();
        let (points, mut source, mut target) =
            (layout.points(variable.index()), layout.reader(), layout.reader());
        let mut moves = points.clone().zip(perm.images(points)).filter(|(from, to)| from != to);
        moves.all(|(from, to)| {
            let (before, after) = (source(from).1, target(to).1);
            let holds = |class: &[i64], value: Option<i64>| {
                value.is_some_and(|v| class.binary_search(&v).is_ok())
            };
            let pair = [before, after].map(Option::unwrap_or_default);
            before == after
                || share_a_class(&self.description.value_classes, variable, &pair)
                || classes.iter().any(|class| holds(class, before) && holds(class, after))
        })
    }
}

#[cfg(test)]
mod tests {
    use crate::analysis::testing::analysis_of;

    #[test]
    fn a_factor_knows_whether_swaps_account_for_it() {
        let model = "var 0..2: a; var 0..2: b; constraint a + b <= 2;
        array[0..4] of var 0..2: ring; constraint forall(i in 0..4)(ring[i] + 2 * ring[(i + 1) mod 5] <= 4);";
        let analysis = analysis_of(model, "");
        let factors = analysis.description.factors.iter();
        let found: Vec<_> = factors
            .map(|it| (it.variable_order.clone().unwrap(), it.remainder.is_empty()))
            .collect();
        assert_eq!(found, [(2_u32.into(), true), (5_u32.into(), false)]);
    }
}
