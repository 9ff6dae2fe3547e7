//! Layouts without set variables, in which each variable is one entry of an assignment.

use itertools::Itertools;

use super::plan::Colour;
use crate::algebra::group::{Error, Group, Layout, Perm, Point, Slot};
use crate::base::IntSet;
use crate::base::UnionFind;

/// A layout with a whole Boolean variable for each possible member of a set variable.
#[derive(Debug)]
pub(super) struct Cells {
    pub layout: Layout,
    /// The point that each one came from. A whole set variable goes with its first member.
    origins: Vec<Option<Point>>,
}

impl Cells {
    /// The cells of `layout`, and `group` as it acts on them.
    pub fn new(layout: &Layout, group: &Group) -> Result<(Cells, Group), Error> {
        if let Some(index) = group.generators().iter().position(|each| !acts_on(layout, each)) {
            return Err(Error::Generator { index });
        }
        let (mut slots, mut origins, mut units) = (Vec::new(), Vec::new(), Vec::new());
        for (variable, slot) in layout.slots().iter().enumerate() {
            let width = if slot.is_set && !slot.is_split { slot.domain.len() } else { 1 };
            for point in layout.points(variable) {
                units.push(origins.len() as Point..(origins.len() as u64 + width) as Point);
                origins.extend((0..width).map(|member| (member == 0).then_some(point)));
            }
            let member = Slot { domain: IntSet::range(0, 1), is_set: false, is_split: false };
            match slot.is_set {
                true => slots.extend(std::iter::repeat_n(member, slot.domain.len() as usize)),
                false => slots.push(slot.clone()),
            }
        }
        let pairs =
            |(a, b): (Point, Point)| units[a as usize].clone().zip(units[b as usize].clone());
        let widen = |each: &Perm| Perm::from_bijection(each.moves().flat_map(pairs));
        let generators = group.generators().iter().map(widen).collect();
        // Exchanging sets that can have no member changes no cell, so the order may be less.
        let is_faithful = units.iter().all(|unit| !unit.is_empty());
        let group = if is_faithful { group.isomorphic(generators) } else { Group::new(generators) };
        Ok((Cells { layout: Layout::new(slots), origins }, group))
    }

    /// The cells of a layout that has no set variables.
    pub fn of(layout: Layout) -> Cells {
        Cells { origins: (0..layout.point_count() as Point).map(Some).collect(), layout }
    }

    /// A permutation of the cells' points, on the points of the original layout.
    pub fn original(&self, element: &Perm) -> Perm {
        let origin = |point: Point| self.origins[point as usize];
        Perm::from_bijection(element.moves().filter_map(|(from, to)| origin(from).zip(origin(to))))
    }

    pub fn check(&self, values: &[i64]) -> Result<(), Error> {
        let slots = self.layout.slots();
        if values.len() != slots.len() {
            return Err(Error::Length { expected: slots.len(), found: values.len() });
        }
        let outside = slots.iter().zip(values).position(|(slot, &v)| !slot.domain.contains(v));
        outside.map_or(Ok(()), |index| Err(Error::Value { index }))
    }

    /// The image of an assignment, if that is an assignment.
    pub fn image(&self, values: &[i64], element: &Perm) -> Option<Vec<i64>> {
        self.partial_image(values, element)?.into_iter().collect()
    }

    /// What the first cells of an assignment give its image, unless that is two values for one cell.
    pub fn partial_image(&self, values: &[i64], element: &Perm) -> Option<Vec<Option<i64>>> {
        let layout = &self.layout;
        let mut image: Vec<Option<i64>> =
            layout.slots().iter().map(|slot| (!slot.is_split).then_some(0)).collect();
        for (cell, &value) in values.iter().enumerate() {
            // A literal carries its truth, which a member of a set may take over, and give back.
            let (point, carried) = match layout.literal(cell, value) {
                Some(literal) => (literal, 1),
                None => (layout.points(cell).start, value),
            };
            match layout.meaning(element.image(point)) {
                (to, None) => image[to] = Some(carried),
                (to, value) if carried == 1 && image[to].is_none() => image[to] = value,
                _ if carried == 1 => return None,
                _ => {}
            }
        }
        Some(image)
    }
}

fn acts_on(layout: &Layout, element: &Perm) -> bool {
    let slot = |point: Point| &layout.slots()[layout.variable_of(point)];
    let alike = |a: &Slot, b: &Slot| a.is_split && b.is_split || a == b;
    element.support().all(|point| (point as usize) < layout.point_count())
        && element.moves().all(|(from, to)| alike(slot(from), slot(to)))
}

/// Colours that compare as the assignments do. The cells after `values` have no value yet, and
/// compare as greater than any.
pub(super) fn colours(layout: &Layout, values: &[i64]) -> Vec<Colour> {
    let mut colours = vec![Colour::MAX; layout.point_count()];
    for (cell, &value) in values.iter().enumerate() {
        match layout.literal(cell, value) {
            Some(literal) => colours[literal as usize] = 0,
            None => colours[layout.points(cell).start as usize] = value,
        }
    }
    colours
}

/// The number of values of a variable, which may be more than a `u64` holds.
pub(super) fn domain_size(slot: &Slot) -> u128 {
    slot.domain.ranges().iter().map(|&(low, high)| u128::from(high.abs_diff(low)) + 1).sum()
}

/// The sets of cells that the generators connect, each with the group on it, in order.
pub(super) fn independent_parts(layout: &Layout, group: &Group) -> Vec<(Vec<usize>, Group)> {
    let factors = group.factors();
    let cells_of = |factor: &Group| {
        factor.support().into_iter().map(|point| layout.variable_of(point) as u32).collect_vec()
    };
    let cells = factors.iter().map(cells_of).collect_vec();
    // Factors on different values of one variable are not independent.
    let mut parts = UnionFind::new(layout.slots().len());
    for (&a, &b) in cells.iter().flat_map(|cells| cells.iter().tuple_windows()) {
        parts.join(a, b);
    }
    let (labels, classes) = (parts.labels(), parts.classes());
    let by_part = cells.iter().map(|cells| labels[cells[0] as usize]).zip(factors).into_group_map();
    let is_whole = by_part.len() == 1;
    let part = |(label, factors): (u32, Vec<Group>)| {
        let cells = classes[label as usize].iter().map(|&cell| cell as usize).collect();
        (cells, if is_whole { group.clone() } else { Group::product(&factors) })
    };
    by_part.into_iter().sorted_by_key(|&(label, _)| label).map(part).collect()
}
