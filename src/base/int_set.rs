//! Sets of integers as ranges, so that a wide domain costs nothing.

use std::fmt;

use itertools::Itertools;
use smallvec::SmallVec;

/// Sorted, disjoint ranges that do not touch. `i64::MIN` and `i64::MAX` stand for the infinities.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct IntSet(SmallVec<[(i64, i64); 1]>);

impl IntSet {
    pub fn empty() -> IntSet {
        IntSet::default()
    }

    pub fn all() -> IntSet {
        IntSet::range(i64::MIN, i64::MAX)
    }

    pub fn single(value: i64) -> IntSet {
        IntSet::range(value, value)
    }

    /// Both ends included; empty when `low > high`.
    pub fn range(low: i64, high: i64) -> IntSet {
        if low <= high { IntSet(SmallVec::from_buf([(low, high)])) } else { IntSet::empty() }
    }

    /// The union of ranges given in any order.
    pub fn from_ranges(ranges: impl IntoIterator<Item = (i64, i64)>) -> IntSet {
        let mut sorted: SmallVec<[_; 4]> =
            ranges.into_iter().filter(|(low, high)| low <= high).collect();
        sorted.sort_unstable();
        let merged = sorted.into_iter().coalesce(|a, b| {
            if b.0 <= a.1.saturating_add(1) { Ok((a.0, a.1.max(b.1))) } else { Err((a, b)) }
        });
        IntSet(merged.collect())
    }

    pub fn ranges(&self) -> &[(i64, i64)] {
        &self.0
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Whether it has no holes.
    pub fn is_range(&self) -> bool {
        self.0.len() <= 1
    }

    pub fn is_finite(&self) -> bool {
        self.min() != Some(i64::MIN) && self.max() != Some(i64::MAX)
    }

    /// The number of members; `u64::MAX` for an infinite set.
    pub fn len(&self) -> u64 {
        if !self.is_finite() {
            return u64::MAX;
        }
        self.0.iter().map(|&(low, high)| high.abs_diff(low) + 1).sum()
    }

    pub fn min(&self) -> Option<i64> {
        self.0.first().map(|range| range.0)
    }

    pub fn max(&self) -> Option<i64> {
        self.0.last().map(|range| range.1)
    }

    /// The member of a set that has exactly one.
    pub fn only(&self) -> Option<i64> {
        if self.min() == self.max() { self.min() } else { None }
    }

    pub fn contains(&self, value: i64) -> bool {
        let next = self.0.partition_point(|range| range.1 < value);
        self.0.get(next).is_some_and(|range| range.0 <= value)
    }

    /// How many members of a finite set are less than its member `value`.
    pub fn position(&self, value: i64) -> Option<usize> {
        let below = self.0.iter().take_while(|range| range.0 <= value);
        let count = |&(low, high): &(i64, i64)| high.min(value).abs_diff(low) as usize + 1;
        self.contains(value).then(|| below.map(count).sum::<usize>() - 1)
    }

    /// The member with this many below it.
    pub fn nth(&self, position: usize) -> Option<i64> {
        let mut rest = position as u64;
        for &(low, high) in &self.0 {
            if rest <= high.abs_diff(low) {
                return low.checked_add_unsigned(rest);
            }
            rest -= high.abs_diff(low) + 1;
        }
        None
    }

    pub fn iter(&self) -> impl DoubleEndedIterator<Item = i64> + Clone + '_ {
        self.0.iter().flat_map(|&(low, high)| low..=high)
    }

    pub fn union(&self, other: &IntSet) -> IntSet {
        IntSet::from_ranges(self.0.iter().chain(&other.0).copied())
    }

    pub fn intersect(&self, other: &IntSet) -> IntSet {
        self.within(other.0.iter().copied())
    }

    /// The part that lies in these sorted ranges.
    fn within(&self, mut ranges: impl Iterator<Item = (i64, i64)>) -> IntSet {
        let mut common = SmallVec::new();
        let (mut own, mut other) = (0, ranges.next());
        while let (Some(&a), Some(b)) = (self.0.get(own), other) {
            if a.0.max(b.0) <= a.1.min(b.1) {
                common.push((a.0.max(b.0), a.1.min(b.1)));
            }
            if a.1 < b.1 { own += 1 } else { other = ranges.next() }
        }
        IntSet(common)
    }

    fn gaps(&self) -> impl Iterator<Item = (i64, i64)> {
        let starts = self.0.iter().map(|range| range.1.checked_add(1));
        let ends = self.0.iter().map(|range| range.0.checked_sub(1));
        let gaps = [Some(i64::MIN)].into_iter().chain(starts).zip(ends.chain([Some(i64::MAX)]));
        gaps.filter_map(|(start, end)| start.zip(end))
    }

    pub fn complement(&self) -> IntSet {
        IntSet(self.gaps().collect())
    }

    pub fn minus(&self, other: &IntSet) -> IntSet {
        self.within(other.gaps())
    }

    pub fn is_subset(&self, other: &IntSet) -> bool {
        self.intersect(other) == *self
    }
}

impl FromIterator<i64> for IntSet {
    fn from_iter<I: IntoIterator<Item = i64>>(values: I) -> IntSet {
        IntSet::from_ranges(values.into_iter().map(|value| (value, value)))
    }
}

/// As a MiniZinc expression.
impl fmt::Display for IntSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let end = |value: i64| match value {
            i64::MIN => "-infinity".to_owned(),
            i64::MAX => "infinity".to_owned(),
            _ => value.to_string(),
        };
        if self.len() <= 2 * self.0.len() as u64 {
            return write!(f, "{{{}}}", self.iter().format(", "));
        }
        let ranges = self.0.iter().map(|&(low, high)| format!("{}..{}", end(low), end(high)));
        write!(f, "{}", ranges.format(" union "))
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    #[test]
    fn agrees_with_a_set_of_members() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..500 {
            let [a, b]: [BTreeSet<i64>; 2] =
                [(); 2].map(|()| (0..random.usize(..9)).map(|_| random.i64(-5..5)).collect());
            let [x, y] = [&a, &b].map(|set| set.iter().copied().collect::<IntSet>());
            assert!(x.union(&y).iter().eq(&a | &b));
            assert!(x.intersect(&y).iter().eq(&a & &b));
            assert!(x.minus(&y).iter().eq(&a - &b));
            assert_eq!(x.is_subset(&y), a.is_subset(&b));
            assert_eq!(x.len(), a.len() as u64);
            assert!((0..).map_while(|position| x.nth(position)).eq(a.iter().copied()));
            for value in -6..6 {
                assert_eq!(x.position(value), a.iter().position(|&member| member == value));
            }
        }
    }
}
