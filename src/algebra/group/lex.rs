//! Lex-leader constraints: what holds of the least assignment of each class.
//!
//! An order is a list of the variables' points, the most significant first. Everything here follows
//! from being least in that order, so any selection of these constraints is sound.
//!
//! The swap `(a c)` gives `[a, b, c] <=lex [c, b, a]`, of which only `a <= c` can decide. See
//! Grayland et al., §3.

use indexmap::IndexSet;
use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::ranks::Ranks;
use super::reduce::{reduce, without_equal_pairs};
use super::{Chain, Group, Perm, Point};
use crate::base::Stop;

/// The first of every pair, as a list, is lexicographically at most the second of every pair.
pub(crate) type LexConstraint = Vec<(Point, Point)>;

/// The pairs that say an assignment is no greater than its image, less those that cannot decide.
/// Where `order` leaves points out, they count as the last, and are not compared.
pub(crate) fn lex_leader(element: &Perm, order: &[Point]) -> LexConstraint {
    let pairs = order.iter().map(|&point| (point, element.image(point)));
    without_equal_pairs(pairs.filter(|(a, b)| a != b).collect())
}

/// Puget's inequalities `a < b`, fewer than there are variables. They break the whole group where
/// the variables of each orbit all differ. The chain's base gives the order.
pub(crate) fn all_different_inequalities(chain: &Chain) -> Vec<(Point, Point)> {
    // The base point of the last level that reaches a point is above those of the earlier ones.
    let mut below = FxHashMap::default();
    for (depth, level) in chain.levels().enumerate() {
        below.extend(level.orbit().skip(1).map(|point| (point, (depth, level.base()))));
    }
    let by_level = below.into_iter().sorted_unstable_by_key(|&(point, (depth, _))| (depth, point));
    by_level.map(|(point, (_, base))| (base, point)).collect()
}

/// The reduced constraints of at most `limit` elements: strong generators, their inverses, and
/// products of two. When stopped, it makes do with the given generators.
pub(crate) fn partial_constraints(
    group: &Group,
    order: &[Point],
    limit: usize,
    stop: &Stop,
) -> Vec<LexConstraint> {
    let strong = group.chain(order, stop).map(|chain| chain.strong_generators());
    let generators = strong.as_deref().unwrap_or(group.generators());
    let mut elements: IndexSet<Perm, FxBuildHasher> = IndexSet::default();
    let inverses = generators.iter().map(Perm::inverse);
    // The product of disjoint elements says nothing that they do not say apart.
    let products = (generators.iter().cartesian_product(generators))
        .take_while(|_| stop.check().is_ok())
        .filter(|(a, b)| a.support().any(|point| b.image(point) != point))
        .map(|(a, b)| a.then(b));
    for element in generators.iter().cloned().chain(inverses).chain(products) {
        if elements.len() == limit {
            break;
        }
        elements.extend(Some(element).filter(|element| !element.is_identity()));
    }
    let ranks = Ranks::new(order.iter().copied());
    let constraint = |element: &Perm| {
        let moved = element.support().filter_map(|point| ranks.get(point)).sorted_unstable();
        lex_leader(element, &ranks.points(&moved.collect_vec()))
    };
    reduce(elements.iter().map(constraint).collect(), stop)
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;

    use super::super::samples::*;
    use super::super::{complete_constraints, recognise};
    use super::*;

    fn holds(constraints: &[LexConstraint], values: &[u32]) -> bool {
        constraints.iter().all(|pairs| {
            let lower = pairs.iter().map(|pair| values[pair.0 as usize]);
            lower.le(pairs.iter().map(|pair| values[pair.1 as usize]))
        })
    }

    /// Every assignment, and whether it is the least of its class, by walking each class.
    fn classified(group: &Group, order: &[Point], values: u32) -> Vec<(Vec<u32>, bool)> {
        let mut all = order.iter().map(|_| 0..values).multi_cartesian_product().collect_vec();
        all.sort_by_cached_key(|x| order.iter().map(|&point| x[point as usize]).collect_vec());
        let mut seen = rustc_hash::FxHashSet::default();
        let classify = |start: Vec<u32>| {
            let is_least = seen.insert(start.clone());
            let mut pending = Vec::from_iter(is_least.then(|| start.clone()));
            while let Some(x) = pending.pop() {
                let image =
                    |g: &Perm| (0..x.len() as u32).map(|p| x[g.image(p) as usize]).collect();
                let images = group.generators().iter().map(image);
                pending.extend(images.filter(|image: &Vec<u32>| seen.insert(image.clone())));
            }
            (start, is_least)
        };
        all.into_iter().map(classify).collect()
    }

    fn assert_exact(constraints: &[LexConstraint], group: &Group, order: &[Point], values: u32) {
        for (assignment, is_least) in classified(group, order, values) {
            assert_eq!(holds(constraints, &assignment), is_least, "{group:?} in {order:?}");
        }
    }

    fn complete(group: &Group, order: &[Point]) -> Option<Vec<LexConstraint>> {
        complete_constraints(&recognise(group, &Stop::never()), order)
    }

    fn assert_complete(group: Group, values: u32, count: u32) {
        let order = (0..degree(&group)).collect_vec();
        let constraints = complete(&group, &order).unwrap();
        assert_eq!(constraints.len(), count as usize);
        assert_exact(&constraints, &group, &order, values);
        // With fewer values, some pairs of a long chain can never decide.
        match degree(&group) {
            few @ ..=6 => assert_minimal(&constraints, few, few),
            7 if group.orbits().len() == 1 => {}
            many => assert_minimal(&constraints, many, values),
        }
    }

    /// Rule 1 finds no pair that is equal whenever those before it are. Rule 2 finds no last pair
    /// that follows from the other constraints, since some assignment breaks just that pair.
    fn assert_minimal(constraints: &[LexConstraint], degree: u32, values: u32) {
        let all = (0..degree).map(|_| 0..values).multi_cartesian_product().collect_vec();
        let first_unequal = |pairs: &LexConstraint, x: &[u32]| {
            pairs.iter().position(|pair| x[pair.0 as usize] != x[pair.1 as usize])
        };
        for (at, pairs) in constraints.iter().enumerate() {
            let deciding = all.iter().filter_map(|x| first_unequal(pairs, x)).unique();
            assert_eq!(deciding.count(), pairs.len(), "Rule 1 shortens {pairs:?}");
            let mut shorter = constraints.to_vec();
            shorter[at].pop();
            let is_needed = all.iter().any(|x| holds(&shorter, x) && !holds(constraints, x));
            assert!(is_needed, "Rule 2 shortens {pairs:?} in {constraints:?}");
        }
    }

    /// A transitive group needs n - 1 constraints at least (Theorem 1), and these have no more.
    #[test]
    fn simple_groups_keep_one_of_each_class() {
        for n in 2..=7 {
            let values = if n <= 5 { n } else { 3 };
            assert_complete(symmetric(n), values, n - 1);
            assert_complete(cyclic(n), values, n - 1);
        }
        for n in 4..=7 {
            let constraints = complete(&alternating(n), &(0..n).collect_vec()).unwrap();
            assert_complete(alternating(n), if n <= 5 { n } else { 3 }, n - 1);
            // Only distinct values tell the even permutations from all of them.
            let distinct = (0..n).permutations(n as usize).filter(|x| holds(&constraints, x));
            assert_eq!(distinct.count(), 2);
        }
    }

    /// A direct product has |A| + |B| constraints, and a wreath product on k blocks k|A| + |B|.
    #[test]
    fn products_keep_one_of_each_class() {
        assert_complete(direct(&cyclic(3), &alternating(4)), 3, 2 + 3);
        assert_complete(wreath(&cyclic(3), &symmetric(2)), 3, 2 * 2 + 1);
        assert_complete(wreath(&symmetric(2), &cyclic(4)), 3, 4 + 3);
        assert_complete(wreath(&symmetric(2), &alternating(4)), 3, 4 + 3);
        assert_complete(wreath(&alternating(4), &symmetric(2)), 3, 2 * 3 + 1);
        assert_complete(wreath(&cyclic(3), &wreath(&symmetric(2), &symmetric(2))), 2, 4 * 2 + 3);
        assert_complete(wreath(&direct(&symmetric(2), &cyclic(3)), &symmetric(2)), 2, 2 * 3 + 1);
        assert_complete(parallel(&cyclic(4), 2), 2, 3);
    }

    #[test]
    fn in_any_order_the_constraints_are_exact_or_refused() {
        let mut random = Rng::with_seed(1);
        let groups = [
            cyclic(5),
            alternating(4),
            parallel(&symmetric(2), 3),
            parallel(&symmetric(3), 2),
            parallel(&cyclic(3), 2),
            wreath(&cyclic(3), &symmetric(2)),
            wreath(&symmetric(2), &cyclic(3)),
            wreath(&symmetric(2), &symmetric(3)),
            wreath(&parallel(&symmetric(2), 2), &symmetric(2)),
            wreath(&symmetric(2), &wreath(&symmetric(2), &symmetric(2))),
        ];
        for group in groups {
            let mut accepted = 0;
            let mut order = (0..degree(&group)).collect_vec();
            for round in 0..60 {
                if round % 4 == 0 {
                    order.sort_unstable();
                }
                let end = order.len();
                order[random.usize(..end)..].reverse();
                if let Some(constraints) = complete(&group, &order) {
                    assert_exact(&constraints, &group, &order, if end <= 5 { 4 } else { 2 });
                    accepted += 1;
                }
            }
            assert!(accepted > 0);
        }
    }

    #[test]
    fn columns_of_a_matrix_are_broken_in_row_order() {
        let group = renamed(&parallel(&symmetric(3), 2), |point| point % 2 * 3 + point / 2);
        let constraints = complete(&group, &[0, 1, 2, 3, 4, 5]);
        assert_eq!(constraints, Some(vec![vec![(0, 1), (3, 4)], vec![(1, 2), (4, 5)]]));
    }

    fn reduced(group: &Group, order: &[Point]) -> Option<Vec<LexConstraint>> {
        let all = group.elements(200)?.iter().map(|element| lex_leader(element, order)).collect();
        Some(reduce(all, &Stop::never()))
    }

    #[test]
    fn reduction_reaches_the_papers_sets() {
        let sorted = |group, order: &[Point]| reduced(&group, order).unwrap().into_iter().sorted();
        assert!(sorted(symmetric(5), &[0, 1, 2, 3, 4]).eq((0..4).map(|i| vec![(i, i + 1)])));
        assert!(sorted(cyclic(3), &[0, 1, 2]).eq([vec![(0, 1)], vec![(0, 2), (1, 0)]]));
    }

    #[test]
    fn random_groups_keep_their_least_assignments() {
        let (mut random, stop) = (Rng::with_seed(2), Stop::never());
        for _ in 0..60 {
            let group = random_group(6, &mut random);
            let mut order = (0..6).collect_vec();
            random.shuffle(&mut order);
            if let Some(constraints) = reduced(&group, &order) {
                assert_exact(&constraints, &group, &order, 3);
            }
            let partial = partial_constraints(&group, &order, 10, &stop);
            assert!(partial.len() <= 10 && partial.is_empty() == group.is_trivial());
            let classes = classified(&group, &order, 3);
            assert!(classes.iter().all(|(x, is_least)| !is_least || holds(&partial, x)));
        }
    }

    #[test]
    fn few_inequalities_break_a_group_on_distinct_values() {
        let (mut random, stop) = (Rng::with_seed(3), Stop::never());
        for _ in 0..40 {
            let group = random_group(5, &mut random);
            let mut order = (0..5).collect_vec();
            random.shuffle(&mut order);
            let pairs = all_different_inequalities(&group.chain(&order, &stop).unwrap());
            assert!(pairs.len() < 5);
            let all = reduced(&group, &order).unwrap();
            for x in (0..5).permutations(5) {
                let ascends = pairs.iter().all(|&(a, b)| x[a as usize] < x[b as usize]);
                assert_eq!(ascends, holds(&all, &x));
            }
        }
    }
}
