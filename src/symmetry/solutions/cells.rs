//! Integer domains that can be narrowed, and widened again on backtracking.

use super::view::View;
use super::window::{WINDOW, mirrored, steps, up_to, window};
use crate::base::IntSet;

/// A domain became empty.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Conflict;

pub(super) type Narrowed = Result<(), Conflict>;

/// What happened to a cell. Each kind includes those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Change {
    Values,
    Bounds,
    Fixed,
}

#[derive(Clone, Copy, Debug)]
struct Domain {
    low: i64,
    high: i64,
    /// Bit `i` says whether `low + i` is a member. Further up, only the first domain has holes.
    near: u128,
    /// The epoch in which the trail last saved it.
    saved: u64,
}

impl Domain {
    fn span(&self) -> u64 {
        self.high.abs_diff(self.low)
    }
}

fn least_from(set: &IntSet, value: i64) -> Option<i64> {
    let next = set.ranges().partition_point(|range| range.1 < value);
    set.ranges().get(next).map(|range| range.0.max(value))
}

fn greatest_to(set: &IntSet, value: i64) -> Option<i64> {
    let count = set.ranges().partition_point(|range| range.0 <= value);
    set.ranges()[..count].last().map(|range| range.1.min(value))
}

/// The domains. A wide one may ignore the removal of an inner value, so every rule checks its
/// cells again once they are fixed.
#[derive(Clone, Debug)]
pub(super) struct Cells {
    domains: Vec<Domain>,
    first: Vec<IntSet>,
    trail: Vec<(u32, Domain)>,
    epoch: u64,
    /// What the rules have not heard of yet.
    pub changes: Vec<(u32, Change)>,
}

impl Cells {
    pub fn new() -> Cells {
        let mut cells =
            Cells { domains: vec![], first: vec![], trail: vec![], epoch: 0, changes: vec![] };
        cells.add(&IntSet::single(0));
        cells
    }

    /// A new cell over values that are not none. It leaves out `i64::MIN`, which has no negative.
    pub fn add(&mut self, values: &IntSet) -> View {
        let low = values.min().unwrap_or(0).max(-i64::MAX);
        let high = values.max().unwrap_or(0).max(low);
        self.domains.push(Domain { low, high, near: window(values, low, high) | 1, saved: 0 });
        self.first.push(values.clone());
        View { cell: self.domains.len() as u32 - 1, negated: false, offset: 0 }
    }

    pub fn count(&self) -> usize {
        self.domains.len()
    }

    /// A place to [`undo`](Cells::undo) to.
    pub fn mark(&mut self) -> usize {
        self.epoch += 1;
        self.trail.len()
    }

    pub fn undo(&mut self, mark: usize) {
        for (cell, domain) in self.trail.drain(mark..).rev() {
            self.domains[cell as usize] = domain;
        }
        self.epoch += 1;
        self.changes.clear();
    }

    pub fn bounds(&self, view: View) -> (i64, i64) {
        let domain = &self.domains[view.cell()];
        let (a, b) = (view.outward(domain.low), view.outward(domain.high));
        if view.negated { (b, a) } else { (a, b) }
    }

    pub fn min(&self, view: View) -> i64 {
        self.bounds(view).0
    }

    pub fn max(&self, view: View) -> i64 {
        self.bounds(view).1
    }

    pub fn value(&self, view: View) -> Option<i64> {
        let domain = &self.domains[view.cell()];
        (domain.low == domain.high).then(|| view.outward(domain.low))
    }

    pub fn truth(&self, view: View) -> Option<bool> {
        self.value(view).map(|value| value != 0)
    }

    /// Whether each value is recorded, so that any removal takes effect.
    pub fn is_narrow(&self, view: View) -> bool {
        self.domains[view.cell()].span() < WINDOW
    }

    /// Whether its first domain was infinite, and no rule has brought both ends within reach.
    pub fn is_unbounded(&self, view: View) -> bool {
        !self.first[view.cell()].is_finite() && self.domains[view.cell()].span() > 1 << 48
    }

    /// The number of values, or more.
    pub fn size(&self, view: View) -> u64 {
        let domain = &self.domains[view.cell()];
        match domain.span() {
            ..WINDOW => domain.near.count_ones().into(),
            span => self.first[view.cell()].len().min(span.saturating_add(1)),
        }
    }

    pub fn contains(&self, view: View, value: i64) -> bool {
        let (domain, value) = (&self.domains[view.cell()], view.inward(value));
        (domain.low..=domain.high).contains(&value)
            && match value.abs_diff(domain.low) {
                step @ ..WINDOW => domain.near >> step & 1 == 1,
                _ => self.first[view.cell()].contains(value),
            }
    }

    /// The values of a narrow view, in no set order.
    pub fn values(&self, view: View) -> impl Iterator<Item = i64> + use<> {
        let Domain { low, near, .. } = self.domains[view.cell()];
        steps(near).map(move |step| view.outward(low + step))
    }

    pub fn at_least(&mut self, view: View, bound: i64) -> Narrowed {
        let (cell, bound) = (view.cell(), view.inward(bound));
        if view.negated { self.lower(cell, bound) } else { self.raise(cell, bound) }
    }

    pub fn at_most(&mut self, view: View, bound: i64) -> Narrowed {
        let (cell, bound) = (view.cell(), view.inward(bound));
        if view.negated { self.raise(cell, bound) } else { self.lower(cell, bound) }
    }

    pub fn between(&mut self, view: View, (low, high): (i64, i64)) -> Narrowed {
        self.at_least(view, low)?;
        self.at_most(view, high)
    }

    pub fn fix(&mut self, view: View, value: i64) -> Narrowed {
        if !self.contains(view, value) {
            return Err(Conflict);
        }
        if self.value(view).is_none() {
            let value = view.inward(value);
            self.store(view.cell(), value, value, 1);
        }
        Ok(())
    }

    pub fn remove(&mut self, view: View, value: i64) -> Narrowed {
        let (cell, value) = (view.cell(), view.inward(value));
        let Domain { low, high, near, .. } = self.domains[cell];
        if value < low || value > high {
            return Ok(());
        }
        match value.abs_diff(low) {
            _ if low == high => return Err(Conflict),
            0 => return self.raise(cell, value + 1),
            _ if value == high => return self.lower(cell, value - 1),
            step @ ..WINDOW if near >> step & 1 == 1 => {
                self.store(cell, low, high, near ^ 1 << step);
            }
            _ => {}
        }
        Ok(())
    }

    /// Removes the values that fail `keep` from a narrow view, and nothing from a wide one.
    pub fn retain(&mut self, view: View, mut keep: impl FnMut(&Cells, i64) -> bool) -> Narrowed {
        if self.is_narrow(view) {
            for value in self.values(view) {
                if !keep(self, value) {
                    self.remove(view, value)?;
                }
            }
        }
        Ok(())
    }

    pub fn keep_in(&mut self, view: View, set: &IntSet) -> Narrowed {
        let (low, high) = self.bounds(view);
        self.between(view, least_from(set, low).zip(greatest_to(set, high)).ok_or(Conflict)?)?;
        if self.is_narrow(view) { self.keep_bits(view, self.bits_of(view, set)) } else { Ok(()) }
    }

    /// Leaves `view` only values that `other` has, as far as [`retain`](Cells::retain) would.
    pub fn keep_common(&mut self, view: View, other: View) -> Narrowed {
        self.between(view, self.bounds(other))?;
        if view.cell == other.cell || !self.is_narrow(other) {
            return self.retain(view, |cells, value| cells.contains(other, value));
        }
        let (ours, theirs) = (self.domains[view.cell()], self.domains[other.cell()]);
        let start = other.inward(view.outward(ours.low)).abs_diff(theirs.low);
        let bits = if view.negated == other.negated {
            theirs.near >> start
        } else {
            mirrored(theirs.near, start)
        };
        self.keep_bits(view, bits)
    }

    /// Whether it can be seen to have no value in `set`.
    pub fn avoids(&self, view: View, set: &IntSet) -> bool {
        let (low, high) = self.bounds(view);
        least_from(set, low).is_none_or(|least| least > high)
            || (self.is_narrow(view)
                && self.domains[view.cell()].near & self.bits_of(view, set) == 0)
    }

    /// The members of `set`, as bits of the domain of a narrow view.
    fn bits_of(&self, view: View, set: &IntSet) -> u128 {
        let (low, high) = self.bounds(view);
        let bits = window(set, low, high);
        if view.negated { mirrored(bits, high.abs_diff(low)) } else { bits }
    }

    fn keep_bits(&mut self, view: View, bits: u128) -> Narrowed {
        let Domain { low, near, .. } = self.domains[view.cell()];
        steps(near & !bits).try_for_each(|step| self.remove(view, view.outward(low + step)))
    }

    #[inline]
    fn raise(&mut self, cell: usize, bound: i64) -> Narrowed {
        if bound <= self.domains[cell].low { Ok(()) } else { self.move_low(cell, bound) }
    }

    #[inline]
    fn lower(&mut self, cell: usize, bound: i64) -> Narrowed {
        if bound >= self.domains[cell].high { Ok(()) } else { self.move_high(cell, bound) }
    }

    fn move_low(&mut self, cell: usize, bound: i64) -> Narrowed {
        let old = self.domains[cell];
        if bound > old.high {
            return Err(Conflict);
        }
        let step = bound.abs_diff(old.low);
        let low = if step < WINDOW && old.near >> step != 0 {
            bound + i64::from((old.near >> step).trailing_zeros())
        } else {
            least_from(&self.first[cell], bound.max(old.low + WINDOW as i64)).ok_or(Conflict)?
        };
        let step = low.abs_diff(old.low);
        let near = if old.span() < WINDOW {
            old.near >> step
        } else {
            let removed = if step < WINDOW { !old.near >> step } else { 0 };
            window(&self.first[cell], low, old.high) & !removed
        };
        self.store(cell, low, old.high, near);
        Ok(())
    }

    fn move_high(&mut self, cell: usize, bound: i64) -> Narrowed {
        let Domain { low, near, .. } = self.domains[cell];
        if bound < low {
            return Err(Conflict);
        }
        let near = near & up_to(bound.abs_diff(low));
        let is_far = |high: &i64| high.abs_diff(low) >= WINDOW;
        let far = Some(bound).filter(is_far).and_then(|to| greatest_to(&self.first[cell], to));
        let high = far.filter(is_far).unwrap_or_else(|| low + i64::from(near.ilog2()));
        self.store(cell, low, high, near);
        Ok(())
    }

    fn store(&mut self, cell: usize, low: i64, high: i64, near: u128) {
        let old = self.domains[cell];
        if old.saved != self.epoch {
            self.trail.push((cell as u32, old));
        }
        self.domains[cell] = Domain { low, high, near, saved: self.epoch };
        let change = if low == high {
            Change::Fixed
        } else if (low, high) == (old.low, old.high) {
            Change::Values
        } else {
            Change::Bounds
        };
        self.changes.push((cell as u32, change));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn narrow_views_keep_just_what_they_share() {
        let mut random = fastrand::Rng::with_seed(2);
        for _ in 0..500 {
            let mut cells = Cells::new();
            let [a, b] = [(); 2].map(|()| {
                let values = (0..random.usize(1..60)).map(|_| random.i64(-64..64));
                let view = cells.add(&values.collect()).plus(random.i64(-9..9));
                if random.bool() { view.negative() } else { view }
            });
            let [ours, theirs] = [a, b].map(|view| cells.values(view).collect::<IntSet>());
            let common = ours.intersect(&theirs);
            assert_eq!(cells.avoids(a, &theirs), common.is_empty());
            let mut copy = cells.clone();
            for (narrowed, cells) in
                [(cells.keep_common(a, b), cells), (copy.keep_in(a, &theirs), copy)]
            {
                let left = narrowed.map_or(IntSet::empty(), |()| cells.values(a).collect());
                assert_eq!(left, common);
            }
        }
    }

    #[test]
    fn wide_domains_lose_only_what_is_removed() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..300 {
            let first: IntSet = (0..random.usize(1..300)).map(|_| random.i64(-200..200)).collect();
            let mut cells = Cells::new();
            let view = cells.add(&first).negative().plus(3);
            let mut left: Vec<i64> = first.iter().map(|value| 3 - value).collect();
            let mut range = i64::MIN..=i64::MAX;
            loop {
                let (low, high) = cells.bounds(view);
                assert!(range.contains(&low) && range.contains(&high));
                assert!(first.contains(3 - low) && first.contains(3 - high));
                assert!(left.iter().all(|&value| cells.contains(view, value)));
                let (value, step) = (random.i64(low..=high), random.i64(1..40));
                let narrowed = match random.u8(..5) {
                    0 => {
                        range = low + step..=high;
                        cells.at_least(view, low + step)
                    }
                    1 => {
                        range = low..=high - step;
                        cells.at_most(view, high - step)
                    }
                    _ => {
                        left.retain(|&other| other != value);
                        let (exact, removed) = (cells.is_narrow(view), cells.remove(view, value));
                        assert!(!exact || removed.is_err() || !cells.contains(view, value));
                        removed
                    }
                };
                left.retain(|value| range.contains(value));
                if narrowed.is_err() {
                    assert!(left.is_empty());
                    break;
                }
            }
        }
    }
}
