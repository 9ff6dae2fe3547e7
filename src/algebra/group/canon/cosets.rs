//! Groups that mix variables and values.
//!
//! The elements that send variables to variables form a subgroup, which sends assignments to
//! assignments. So of each of its cosets either all elements or none make an assignment of a given
//! one, and a representative tells which.

use indexmap::{IndexMap, IndexSet};
use itertools::Itertools;
use rustc_hash::FxBuildHasher;

use crate::algebra::group::{Error, Group, Layout, Perm, Point};
use crate::base::Stop;

/// The most cosets times points.
const MAX_ENTRIES: usize = 4_000_000;
/// Beyond this many, generators that add nothing are worth leaving out.
const MANY_GENERATORS: usize = 200;

/// Each element of a group is an element of `subgroup`, alone or after one of `others`.
pub(super) struct Cosets {
    pub subgroup: Group,
    pub others: Vec<Perm>,
}

/// For each point that is a literal, the first literal of the same variable.
type Grouping = Vec<Option<Point>>;

fn grouping(layout: &Layout) -> Grouping {
    let of_variable = |variable: usize| {
        let points = layout.points(variable);
        let first = layout.slots()[variable].is_split.then_some(points.start);
        points.map(move |_| first)
    };
    (0..layout.slots().len()).flat_map(of_variable).collect()
}

fn regrouped(grouping: &Grouping, element: &Perm) -> Grouping {
    let mut image = grouping.clone();
    element.moves().for_each(|(from, to)| image[to as usize] = grouping[from as usize]);
    let mut firsts = vec![None; image.len()];
    let first = |(point, label): (Point, Option<Point>)| {
        Some(*firsts[label? as usize].get_or_insert(point))
    };
    (0..).zip(image).map(first).collect()
}

/// Whether `element` sends the points of each variable to those of one variable of the same kind.
pub(super) fn is_compositional(layout: &Layout, element: &Perm) -> bool {
    element.support().map(|point| layout.variable_of(point)).dedup().all(|variable| {
        let mut images = layout.points(variable).map(|p| layout.variable_of(element.image(p)));
        images.all_equal_value().is_ok_and(|image| {
            layout.slots()[image].is_split == layout.slots()[variable].is_split
                && layout.points(image).len() == layout.points(variable).len()
        })
    })
}

/// The subgroup is the stabiliser of the grouping of literals into variables.
pub(super) fn cosets(layout: &Layout, group: &Group, stop: &Stop) -> Result<Cosets, Error> {
    let mut reached = IndexMap::<Grouping, Perm, FxBuildHasher>::default();
    reached.insert(grouping(layout), Perm::identity());
    let mut keeping = IndexSet::<Perm, FxBuildHasher>::default();
    let mut next = 0;
    while let Some((grouping, element)) = reached.get_index(next) {
        let (grouping, element) = (grouping.clone(), element.clone());
        for generator in group.generators() {
            stop.check()?;
            let (image, product) = (regrouped(&grouping, generator), element.then(generator));
            let known = reached.entry(image).or_insert_with(|| product.clone());
            keeping.insert(product.then(&known.inverse()));
        }
        if reached.len() > 8 && (reached.len() + keeping.len()) * layout.point_count() > MAX_ENTRIES
        {
            return Err(Error::TooLarge);
        }
        next += 1;
    }
    let order = group.order(stop)? / reached.len();
    let subgroup = Group::with_order(thinned(keeping.into_iter().collect(), stop)?, order.clone());
    // Schreier generators are long products, which would hide the subgroup's structure.
    let factors = subgroup.chain(&[], stop)?.direct_factors(stop)?;
    let generators = factors.iter().flat_map(Group::generators).cloned().collect();
    let others = reached.values().skip(1).map(Perm::inverse).collect();
    Ok(Cosets { subgroup: Group::with_order(generators, order), others })
}

fn thinned(generators: Vec<Perm>, stop: &Stop) -> Result<Vec<Perm>, Error> {
    if generators.len() <= MANY_GENERATORS {
        return Ok(generators);
    }
    let mut needed = Vec::new();
    let mut chain = Group::default().chain(&[], stop)?;
    for generator in generators.into_iter().sorted_by_key(|generator| generator.moves().len()) {
        if !chain.contains(&generator) {
            needed.push(generator);
            chain = Group::new(needed.clone()).chain(&[], stop)?;
        }
    }
    Ok(needed)
}
