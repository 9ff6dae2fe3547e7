//! The pairs of vertices that can be swapped in a directed graph with labelled edges.
//!
//! A parameter matrix is such a graph. Two cities are twins in `distance` if swapping both their
//! rows and their columns leaves the matrix as it is.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap};

/// One end of an edge, as the vertex at the other end sees it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
struct End {
    /// `None` for a loop.
    other: Option<usize>,
    outgoing: bool,
    label: usize,
}

/// For each vertex, the least that it can be swapped with while all others stay. An edge is its
/// two ends and its label. The time is that of sorting the edges.
pub(super) fn least_twins(count: usize, edges: &[(usize, usize, usize)]) -> Vec<usize> {
    let mut ends = vec![Vec::new(); count];
    for &(from, to, label) in edges {
        ends[from].push(End { other: (from != to).then_some(to), outgoing: true, label });
        if from != to {
            ends[to].push(End { other: Some(from), outgoing: false, label });
        }
    }
    ends.iter_mut().for_each(|ends| ends.sort_unstable());
    // Twins without an edge between them have the very same ends.
    let mut first = FxHashMap::default();
    let mut least: Vec<usize> =
        (0..count).map(|at| *first.entry(&ends[at]).or_insert(at)).collect();
    // Twins with one form a clique, so the least of them is a neighbour of the rest.
    let sums: Vec<u64> = ends.iter().map(|ends| checksum(ends.iter().copied())).collect();
    for a in 0..count {
        for between in ends[a].chunk_by(|x, y| x.other == y.other) {
            let Some(b) = between[0].other.filter(|&b| b > a && least[a] == a) else { continue };
            let mirrored = || between.iter().map(|&end| End { other: Some(a), ..end });
            let rest_of_a = sums[a].wrapping_sub(checksum(between.iter().copied()));
            if rest_of_a == sums[b].wrapping_sub(checksum(mirrored()))
                && ends_to(&ends[b], a, true).eq(mirrored())
                && ends_to(&ends[a], b, false).eq(ends_to(&ends[b], a, false))
            {
                least[b] = a;
            }
        }
    }
    least
}

/// The ends that lead to `other`, or those that do not.
fn ends_to(ends: &[End], other: usize, wanted: bool) -> impl Iterator<Item = End> {
    ends.iter().copied().filter(move |end| (end.other == Some(other)) == wanted)
}

/// Does not depend on the order, and a part can be subtracted.
fn checksum(ends: impl Iterator<Item = End>) -> u64 {
    let scrambled = |end| fastrand::Rng::with_seed(FxBuildHasher.hash_one(end)).u64(..);
    ends.map(scrambled).fold(0, u64::wrapping_add)
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use itertools::{Itertools, iproduct};

    use super::*;

    #[test]
    fn agrees_with_trying_every_swap() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut found = 0;
        for _ in 0..400 {
            // Vertices of one kind have the same edges, but for a few.
            let kinds = (0..random.usize(1..7)).map(|_| random.usize(..3)).collect_vec();
            let linked: [bool; 18] = std::array::from_fn(|_| random.bool());
            let edges: BTreeSet<_> = iproduct!(0..kinds.len(), 0..kinds.len(), 0..2)
                .filter(|&(a, b, label)| {
                    linked[kinds[a] * 6 + kinds[b] * 2 + label] != (random.u8(..) < 4)
                })
                .collect();
            let keeps = |a: usize, b: usize| {
                let swap = |it| {
                    if it == a {
                        b
                    } else if it == b {
                        a
                    } else {
                        it
                    }
                };
                edges
                    .iter()
                    .all(|&(from, to, label)| edges.contains(&(swap(from), swap(to), label)))
            };
            let expected =
                (0..kinds.len()).map(|b| (0..=b).find(|&a| keeps(a, b)).unwrap()).collect_vec();
            assert_eq!(least_twins(kinds.len(), &edges.iter().copied().collect_vec()), expected);
            found += usize::from(!expected.iter().all_unique());
        }
        assert!(found > 100);
    }
}
