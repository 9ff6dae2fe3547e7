//! Variables that a group moves independently of all others.

use std::ops::Range;

use itertools::Itertools;
use num_bigint::BigUint;

use super::Symmetries;
use super::burnside::{burnside, cycle_starts};
use super::cells::{Cells, colours, domain_size};
use super::cosets::is_compositional;
use super::plan::{Plan, Trace, gathered};
use crate::algebra::group::numbers::{factorial, product};
use crate::algebra::group::ranks::Ranks;
use crate::algebra::group::recognise::{evident_shape, recognise};
use crate::algebra::group::{Error, Group, Layout, Perm, Piecewise, Point, Shape, Slot};
use crate::base::{Stop, Stopped};

/// Listing by counts takes a step for each value, so wider domains are better sorted.
const MAX_COUNTED_VALUES: u64 = 1_000;

/// Some cells of an assignment, with their own layout and group.
#[derive(Debug)]
pub(super) struct Subproblem {
    pub cells: Vec<usize>,
    pub layout: Layout,
    pub method: Method,
    group: Group,
    /// The points of the whole that each point stands for.
    units: Vec<Range<Point>>,
}

#[derive(Debug)]
pub(super) enum Method {
    /// Its values are positions in the one domain of all the cells.
    Piecewise(Piecewise),
    General(Plan),
    /// Some elements mix variables and values.
    Mixed(Box<Symmetries>),
}

impl Subproblem {
    pub fn new(whole: &Layout, cells: Vec<usize>, group: &Group, stop: &Stop) -> Subproblem {
        let domain = |cell: usize| &whole.slots()[cell].domain;
        let keeps_value = |(from, to): (Point, Point)| {
            let ((a, old), (b, new)) = (whole.meaning(from), whole.meaning(to));
            old == new && domain(a) == domain(b)
        };
        let is_mixed = !group.generators().iter().all(|each| is_compositional(whole, each));
        // Where no value changes, whole variables say the same in fewer points.
        let keeps_values =
            !is_mixed && group.generators().iter().flat_map(Perm::moves).all(keeps_value);
        let slot = |&cell: &usize| {
            let slot = whole.slots()[cell].clone();
            Slot { is_split: slot.is_split && !keeps_values, ..slot }
        };
        let layout = Layout::new(cells.iter().map(slot).collect());
        let points = cells.iter().map(|&cell| whole.points(cell));
        let units = match keeps_values {
            true => points.collect_vec(),
            false => points.flatten().map(|point| point..point + 1).collect_vec(),
        };
        let ranks = Ranks::new(units.iter().map(|unit| unit.start));
        let local = |each: &Perm| {
            Perm::from_bijection(each.moves().filter_map(|(a, b)| ranks.get(a).zip(ranks.get(b))))
        };
        let group = group.isomorphic(group.generators().iter().map(local).collect());
        let method = if is_mixed {
            let cells = Cells::of(layout.clone());
            Method::Mixed(Box::new(Symmetries::by_cosets(cells, &group, stop)))
        } else if let Some(classes) = piecewise(&layout, &group, stop) {
            Method::Piecewise(classes)
        } else {
            Method::General(Plan::new(recognise(&group, stop), stop))
        };
        Subproblem { cells, layout, method, group, units }
    }

    /// Its own values, out of an assignment of the whole or of its first cells.
    pub fn values(&self, whole: &[i64]) -> Vec<i64> {
        self.cells.iter().map_while(|&cell| whole.get(cell).copied()).collect()
    }

    fn positions(&self, values: &[i64]) -> Vec<Point> {
        let domain = &self.layout.slots()[0].domain;
        values.iter().filter_map(|&value| domain.position(value)).map(|at| at as Point).collect()
    }

    /// The moves, on the points of the whole, of an element that leads to the least image.
    pub fn least(&self, values: &[i64], trace: &mut Trace) -> Vec<(Point, Point)> {
        let moves: Vec<(Point, Point)> = match &self.method {
            Method::Mixed(symmetries) => {
                let form = symmetries.least(values, trace.stop);
                trace.is_proved &= form.is_least;
                form.element.moves().collect()
            }
            Method::General(plan) => {
                plan.least(&colours(&self.layout, values), trace).into_iter().zip(0..).collect()
            }
            Method::Piecewise(classes) => {
                let form = classes.least(&self.positions(values));
                let width = self.layout.points(0).end;
                let image = |point: Point| {
                    form.variable_permutation.image(point / width) * width
                        + form.value_permutation.image(point % width)
                };
                (0..self.units.len() as Point).map(|point| (point, image(point))).collect()
            }
        };
        let unit = |point: Point| self.units[point as usize].clone();
        moves.into_iter().flat_map(|(from, to)| unit(from).zip(unit(to))).collect()
    }

    /// Whether no image is less. Given the values of only its first cells, it tells whether they may
    /// begin a least assignment.
    pub fn is_least(&self, values: &[i64], stop: &Stop) -> Result<bool, Error> {
        match &self.method {
            Method::Piecewise(_) | Method::Mixed(_) if values.len() < self.cells.len() => Ok(true),
            Method::Mixed(symmetries) => symmetries.is_canonical(values, stop),
            Method::Piecewise(classes) => {
                let positions = self.positions(values);
                Ok(classes.least(&positions).values == positions)
            }
            Method::General(plan) => {
                let (colours, mut trace) = (colours(&self.layout, values), Trace::new(stop, true));
                let sources = plan.least(&colours, &mut trace);
                let is_least = !trace.was_lowered && gathered(&colours, &sources) == colours;
                if is_least && !trace.is_proved { Err(Stopped.into()) } else { Ok(is_least) }
            }
        }
    }

    /// The number of images of an assignment.
    pub fn size(&self, values: &[i64], stop: &Stop) -> Result<BigUint, Error> {
        match &self.method {
            Method::Mixed(symmetries) => symmetries.class_size(values, stop),
            Method::Piecewise(classes) => {
                Ok(classes.size_of_least(&classes.least(&self.positions(values)).values))
            }
            Method::General(plan) => {
                let mut trace = Trace::new(stop, false);
                plan.least(&colours(&self.layout, values), &mut trace);
                trace.is_proved.then_some(()).ok_or(Stopped)?;
                Ok(self.group.order(stop)? / product(trace.stabiliser))
            }
        }
    }

    /// The number of orbits.
    pub fn count(&self, stop: &Stop) -> Result<BigUint, Error> {
        let slots = self.layout.slots();
        match &self.method {
            Method::Mixed(symmetries) => symmetries.count(stop),
            Method::Piecewise(classes) => classes.count(stop),
            Method::General(plan) if slots.iter().all(|slot| !slot.is_split) => {
                plan.count(&slots.iter().map(|slot| domain_size(slot).into()).collect_vec(), stop)
            }
            Method::General(_) => {
                let owners = (0..self.units.len() as Point).map(|p| self.layout.variable_of(p));
                let owners = owners.map(|cell| cell as Point).collect_vec();
                burnside(&self.group, owners.len(), &|images| self.kept(images, &owners), stop)
            }
        }
    }

    /// How many assignments a permutation keeps. One cell decides each cycle of cells, and its value
    /// must come back unchanged.
    fn kept(&self, images: &[Point], owners: &[Point]) -> BigUint {
        let first_image = |cell| images[self.layout.points(cell).start as usize];
        let on_cells = gathered(owners, &(0..self.cells.len()).map(first_image).collect_vec());
        let comes_back = |&start: &Point| {
            let mut walk =
                std::iter::successors(Some(start), |&p| Some(images[p as usize])).skip(1);
            walk.find(|&point| owners[point as usize] == owners[start as usize]) == Some(start)
        };
        let choices = |cell: Point| match &self.layout.slots()[cell as usize] {
            slot if !slot.is_split => domain_size(slot),
            _ => self.layout.points(cell as usize).filter(comes_back).count() as u128,
        };
        product(cycle_starts(&on_cells).into_iter().map(choices))
    }
}

/// The classes, if the group is all permutations within runs of variables and classes of values.
fn piecewise(layout: &Layout, group: &Group, stop: &Stop) -> Option<Piecewise> {
    let slot = layout.slots().iter().all_equal_value().ok()?;
    if !slot.is_split && slot.domain.len() > MAX_COUNTED_VALUES {
        return None;
    }
    let (count, width) = (layout.slots().len(), layout.points(0).end);
    let (mut on_variables, mut on_values, mut is_mixed) = (Vec::new(), Vec::new(), false);
    for generator in group.generators() {
        let firsts = generator.moves().filter(|(from, _)| from.is_multiple_of(width));
        let variables = Perm::from_bijection(firsts.map(|(from, to)| (from / width, to / width)));
        let values = Perm::from_bijection((0..width).map(|v| (v, generator.image(v) % width)));
        let touched = match values.is_identity() {
            true => generator.support().collect_vec(),
            false => (0..layout.point_count() as Point).collect(),
        };
        if touched.iter().any(|&p| generator.image(p) % width != values.image(p % width)) {
            return None;
        }
        is_mixed |= !variables.is_identity() && !values.is_identity();
        on_variables.push(variables);
        on_values.push(values);
    }
    let (variables, values) = (Group::new(on_variables), Group::new(on_values));
    let runs = orbit_labels(&variables, count);
    if !runs.is_sorted() {
        return None;
    }
    let full = |group: &Group| product(group.orbits().iter().map(|orbit| factorial(orbit.len())));
    let is_full = !is_mixed && [&variables, &values].iter().all(|g| is_evidently_full(g, stop))
        || group.order(stop) == Ok(full(&variables) * full(&values));
    let lengths = runs.chunk_by(usize::eq).map(<[usize]>::len).collect_vec();
    is_full.then(|| Piecewise::new(&lengths, &orbit_labels(&values, slot.domain.len() as usize)))
}

/// Whether the generators show that it has all permutations of each orbit. That spares working out
/// the order, which for a million variables takes seconds.
fn is_evidently_full(group: &Group, stop: &Stop) -> bool {
    group.factors().iter().all(|factor| {
        let shape = evident_shape(factor, stop);
        matches!(shape, Ok(Some(Shape::Symmetric(blocks))) if blocks[0].len() == 1)
    })
}

/// The least point in the orbit of each point below `degree`.
fn orbit_labels(group: &Group, degree: usize) -> Vec<usize> {
    let mut labels = (0..degree).collect_vec();
    for orbit in group.orbits() {
        orbit.iter().for_each(|&point| labels[point as usize] = orbit[0] as usize);
    }
    labels
}
