//! Finds the classes of variables of which any two can be swapped while all else stays.
//!
//! In `x + y + 2 * z = 9`, the class is `{x, y}`. Only variables in one orbit of the group are
//! tried. This is the local symmetry of Lecoutre and Tabary, §3.1, taken over the whole model.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::families::Tester;
use crate::algebra::group::{Perm, Point};
use crate::base::UnionFind;
use crate::language::term::VarId;
use crate::symmetry::detect::{Candidate, Symmetries};

/// In an orbit up to this size, each swap may also search for the local variables that go with it.
const SMALL_ORBIT: usize = 12;

impl Tester<'_> {
    /// The largest sets in which any two variables can be swapped alone. Each is sorted, and they
    /// are in order.
    pub fn variable_classes(&mut self, symmetries: &Symmetries) -> Vec<Vec<VarId>> {
        let mut classes = UnionFind::new(self.model.declared_count());
        let mut swaps = Vec::new();
        let orbits = symmetries.variable_orbits().classes();
        for orbit in orbits.into_iter().filter(|orbit| orbit.len() > 1) {
            if self.is_one_class(&orbit) {
                orbit.iter().for_each(|&variable| _ = classes.join(orbit[0], variable));
            } else {
                swaps.extend(self.partners(&orbit).into_iter().map(|partner| (orbit[0], partner)));
            }
        }
        spread(swaps, symmetries, &mut classes);
        let classes = classes.classes().into_iter().filter(|class| class.len() > 1);
        classes.map(|class| class.into_iter().map(VarId).collect()).collect()
    }

    fn is_one_class(&mut self, orbit: &[Point]) -> bool {
        let mut holds = |cycle: &[Point]| {
            let cycle = Perm::from_bijection(cycle.iter().copied().circular_tuple_windows());
            self.stop.check().is_ok()
                && self.detector.holds(self.model, &Candidate::of_variables(cycle), self.stop)
        };
        holds(&orbit[..2]) && (orbit.len() == 2 || holds(orbit))
    }

    /// The variables that the first of an orbit can be swapped with.
    fn partners(&mut self, orbit: &[Point]) -> Vec<Point> {
        // The only swap in an orbit of two has been tried.
        if orbit.len() == 2 {
            return Vec::new();
        }
        let others = orbit[1..].iter().copied();
        let partners = others.take_while(|_| self.stop.check().is_ok()).filter(|&other| {
            let swap = Candidate::of_variables(Perm::swap(orbit[0], other));
            if orbit.len() <= SMALL_ORBIT {
                self.detector.holds(self.model, &swap, self.stop)
            } else {
                self.detector.holds_alone(self.model, &swap)
            }
        });
        partners.collect()
    }
}

/// The image of a swap under a symmetry is a symmetry too, so a few swaps lead to all.
fn spread(mut swaps: Vec<(Point, Point)>, symmetries: &Symmetries, classes: &mut UnionFind) {
    if swaps.is_empty() {
        return;
    }
    let moving = symmetries
        .variable_generators()
        .flat_map(|perm| perm.support().map(move |point| (point, perm)));
    let mut movers: FxHashMap<Point, Vec<&Perm>> = FxHashMap::default();
    moving.for_each(|(point, perm)| movers.entry(point).or_default().push(perm));
    while let Some((a, b)) = swaps.pop() {
        if classes.join(a, b) {
            let perms = [a, b].into_iter().flat_map(|point| movers.get(&point)).flatten();
            swaps.extend(perms.map(|perm| (perm.image(a), perm.image(b))));
        }
    }
}
