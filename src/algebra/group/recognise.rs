//! Recognises a group by its action.

use itertools::Itertools;

use super::action::Action;
use super::blocks::{Blocks, aligned};
use super::numbers::factorial;
use super::ranks::Ranks;
use super::{Group, Perm, Point, Shape};
use crate::base::UnionFind;
use crate::base::{Stop, Stopped};

/// The structure of `group`. A part that is not settled before `stop` is [`Shape::Other`].
pub(crate) fn recognise(group: &Group, stop: &Stop) -> Shape {
    let of_factor = |factor: Group| match independent_shapes(&factor, stop) {
        Ok(shapes) => shapes,
        Err(Stopped) => vec![Shape::Other(factor)],
    };
    let shapes = group.factors().into_iter().flat_map(of_factor);
    shapes.exactly_one().unwrap_or_else(|shapes| Shape::Direct(shapes.collect()))
}

fn independent_shapes(group: &Group, stop: &Stop) -> Result<Vec<Shape>, Stopped> {
    if let Some(shape) = evident_shape(group, stop)? {
        return Ok(vec![shape]);
    }
    // The generators may hide the structure. A chain gives the order, and plainer ones.
    let factors = group.chain(&[], stop)?.direct_factors(stop)?;
    let whole = factors.len() == 1;
    let shape = |factor: Group| {
        let other = || Shape::Other(if whole { group.clone() } else { factor.clone() });
        evident_shape(&factor, stop).ok().flatten().unwrap_or_else(other)
    };
    Ok(factors.into_iter().map(shape).collect())
}

/// The shape of a group that is not trivial, where it shows without a chain of the whole group.
pub(super) fn evident_shape(group: &Group, stop: &Stop) -> Result<Option<Shape>, Stopped> {
    stop.check()?;
    let support = group.support();
    let ranks = Ranks::new(support.iter().copied());
    let group = group.renamed(|point| ranks.of(point));
    let action = Action::new(group.generators(), ranks.len());
    let shape = match action.matched_orbits(stop)? {
        Some(blocks) if blocks[0].len() > 1 => {
            let on_blocks = group.isomorphic(on_classes(&group, &blocks));
            Some(recognise(&on_blocks, stop).widened(&blocks))
        }
        Some(_) => transitive(&group, &action, stop)?,
        None => any_wreath(&group, &action, stop)?,
    };
    Ok(shape.map(|shape| shape.widened(&singletons(support))))
}

fn singletons(points: impl IntoIterator<Item = Point>) -> Blocks {
    points.into_iter().map(|point| vec![point]).collect()
}

/// For each point of `0..degree`, the index of its class and its position there.
fn places(classes: &[Vec<Point>]) -> Vec<(Point, Point)> {
    let mut places = vec![(0, 0); classes.iter().map(Vec::len).sum()];
    for (index, class) in (0..).zip(classes) {
        (0..).zip(class).for_each(|(position, &point)| places[point as usize] = (index, position));
    }
    places
}

/// The generators as they permute classes that the group respects.
fn on_classes(group: &Group, classes: &[Vec<Point>]) -> Vec<Perm> {
    let places = places(classes);
    let of_first = |(from, to): (Point, Point)| match places[from as usize] {
        (class, 0) => Some((class, places[to as usize].0)),
        _ => None,
    };
    let induced = |generator: &Perm| Perm::from_bijection(generator.moves().filter_map(of_first));
    group.generators().iter().map(induced).collect()
}

fn transitive(group: &Group, action: &Action, stop: &Stop) -> Result<Option<Shape>, Stopped> {
    let degree = action.degree();
    if (degree != 3 || !group.generators().iter().all(Perm::is_even))
        && let Some(shape) = symmetric_or_alternating(group, action)
    {
        return Ok(Some(shape));
    }
    match action.ring() {
        // The square's group is also that of two pairs, which reads better where they are adjacent.
        Some(Shape::Dihedral(ring)) if degree == 4 && ring[2] == [1] => {
            any_wreath(group, action, stop)
        }
        Some(shape) => Ok(Some(shape)),
        None => any_wreath(group, action, stop),
    }
}

/// Told by the order, or by a cycle of two or three points whose conjugates connect all points.
fn symmetric_or_alternating(group: &Group, action: &Action) -> Option<Shape> {
    let degree = action.degree();
    let has_all_even = match group.known_order() {
        Some(order) => order.bits() + 1 >= degree as u64 && order * 2u8 >= factorial(degree),
        None => {
            group.generators().iter().find(|each| each.moves().len() <= 3).is_some_and(|seed| {
                let mut classes = UnionFind::new(degree);
                action.join_support(&mut classes, seed);
                classes.labels().iter().all_equal()
            })
        }
    };
    let is_even = || group.generators().iter().all(Perm::is_even);
    let points = || singletons(0..degree as Point);
    has_all_even
        .then(|| if is_even() { Shape::Alternating(points()) } else { Shape::Symmetric(points()) })
}

/// Generators within one block move fewer points than any that moves a block. So their supports
/// are joined, the smallest first, and each partition on the way is tried.
fn any_wreath(group: &Group, action: &Action, stop: &Stop) -> Result<Option<Shape>, Stopped> {
    let mut partition = UnionFind::new(action.degree());
    for seed in group.generators().iter().sorted_by_key(|generator| generator.moves().len()) {
        if !action.join_support(&mut partition, seed) {
            continue;
        }
        stop.check()?;
        let classes = partition.classes();
        let induced = on_classes(group, &classes);
        let quotient = Action::new(&induced, classes.len());
        if quotient.orbits().iter().any(|orbit| orbit.len() == 1) {
            break;
        }
        let Some(matched) = quotient.matched_orbits(stop)? else { continue };
        let union = |parts: &Vec<Point>| -> Vec<Point> {
            parts.iter().flat_map(|&part| &classes[part as usize]).copied().sorted().collect()
        };
        let blocks = carried_round(action, matched.iter().map(union).collect());
        if let Some(shape) = wreath_on(group, blocks, stop)? {
            return Ok(Some(shape));
        }
    }
    Ok(None)
}

/// Orders the points of every block as an image of the first block.
fn carried_round(action: &Action, mut blocks: Blocks) -> Blocks {
    let places = places(&blocks);
    let mut reached = vec![false; blocks.len()];
    reached[0] = true;
    let mut pending = vec![0];
    while let Some(from) = pending.pop() {
        for (generator, image) in action.moves(blocks[from][0]) {
            let to = places[image as usize].0 as usize;
            if !std::mem::replace(&mut reached[to], true) {
                blocks[to] = blocks[from].iter().map(|&point| generator.image(point)).collect();
                pending.push(to);
            }
        }
    }
    blocks
}

/// The group lies in the wreath product of all that it does within blocks and to blocks. It is the
/// whole product if generators within single blocks do all of the former, or if the orders agree.
fn wreath_on(group: &Group, blocks: Blocks, stop: &Stop) -> Result<Option<Shape>, Stopped> {
    let places = places(&blocks);
    let (mut within, mut alone) = (Vec::new(), Vec::new());
    for generator in group.generators() {
        let moves =
            generator.moves().map(|(from, to)| (places[from as usize], places[to as usize]));
        let by_block = moves.sorted_unstable().chunk_by(|&((block, _), _)| block);
        let parts = by_block
            .into_iter()
            .map(|(_, moves)| Perm::from_bijection(moves.map(|((_, from), (_, to))| (from, to))));
        let parts = parts.collect_vec();
        if let [only] = &parts[..] {
            alone.push(only.clone());
        }
        within.extend(parts);
    }
    let inner = Group::new(within);
    let inner_order = inner.order(stop)?;
    let base_order = inner_order.pow(blocks.len() as u32);
    let mut outer = Group::new(on_classes(group, &blocks));
    let alone = Group::new(alone);
    if alone.generators().len() < inner.generators().len() && alone.order(stop)? != inner_order {
        let Some(order) = group.known_order() else { return Ok(None) };
        if base_order >= *order || base_order * outer.order(stop)? != *order {
            return Ok(None);
        }
    } else if let Some(order) = group.known_order() {
        outer = Group::with_order(outer.generators().to_vec(), order / base_order);
    }
    let (inner, outer) = (Box::new(recognise(&inner, stop)), Box::new(recognise(&outer, stop)));
    let blocks = aligned(&blocks, &inner, |point| point, stop).unwrap_or(blocks);
    Ok(Some(Shape::Wreath { blocks, inner, outer }))
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;

    use super::super::samples::*;
    use super::*;

    fn name(shape: &Shape) -> String {
        let simple = |letter: &str, blocks: &Blocks| match blocks[0].len() {
            1 => format!("{letter}{}", blocks.len()),
            width => format!("{letter}{}*{width}", blocks.len()),
        };
        match shape {
            Shape::Symmetric(blocks) => simple("S", blocks),
            Shape::Alternating(blocks) => simple("A", blocks),
            Shape::Cyclic(blocks) => simple("C", blocks),
            Shape::Dihedral(blocks) => simple("D", blocks),
            Shape::Direct(factors) => {
                format!("({})", factors.iter().map(name).sorted().join(" x "))
            }
            Shape::Wreath { inner, outer, .. } => format!("{} wr {}", name(inner), name(outer)),
            Shape::Other(_) => format!("order {}", shape.order().unwrap()),
        }
    }

    /// A shape of the right order that holds every generator is the group.
    fn checked(group: &Group) -> Shape {
        let stop = Stop::never();
        let shape = recognise(group, &stop);
        let fresh = Group::new(group.generators().to_vec());
        assert_eq!(shape.order(), Some(fresh.chain(&[], &stop).unwrap().order()), "{group:?}");
        assert!(group.generators().iter().all(|each| shape.contains(each, &stop)), "{group:?}");
        shape
    }

    #[test]
    fn names_groups_whatever_their_points_and_generators() {
        let mut random = Rng::with_seed(1);
        let regular_s3 = [[[0, 1], [2, 3], [4, 5]], [[1, 2], [3, 4], [5, 0]]];
        let regular_s3 = Group::new(regular_s3.map(|c| Perm::from_cycles(c).unwrap()).to_vec());
        let linked = Group::new(vec![cycle(0..3), Perm::swap(0, 1).then(&Perm::swap(3, 4))]);
        let cases = [
            (Group::default(), "()"),
            (symmetric(2), "S2"),
            (symmetric(3), "S3"),
            (symmetric(7), "S7"),
            (alternating(3), "C3"),
            (alternating(4), "A4"),
            (alternating(7), "A7"),
            (cyclic(4), "C4"),
            (Group::new(vec![cycle(0..12).pow(4), cycle(0..12).pow(9)]), "C12"),
            (dihedral(5), "D5"),
            (dihedral(12), "D12"),
            (parallel(&symmetric(4), 3), "S4*3"),
            (parallel(&dihedral(6), 2), "D6*2"),
            (direct(&cyclic(3), &cyclic(3)), "(C3 x C3)"),
            (direct(&symmetric(4), &parallel(&cyclic(5), 2)), "(C5*2 x S4)"),
            (wreath(&cyclic(3), &symmetric(2)), "C3 wr S2"),
            (wreath(&dihedral(5), &cyclic(4)), "D5 wr C4"),
            (wreath(&symmetric(2), &wreath(&symmetric(3), &symmetric(2))), "S2 wr S3 wr S2"),
            (wreath(&direct(&cyclic(3), &symmetric(2)), &symmetric(3)), "(C3 x S2) wr S3"),
            (parallel(&wreath(&cyclic(3), &symmetric(3)), 2), "C3*2 wr S3"),
            (wreath(&grid(&[2, 3], &mut random), &symmetric(2)), "D6 wr S2"),
            (wreath(&grid(&[3, 3], &mut random), &symmetric(2)), "order 36 wr S2"),
            (grid(&[3, 4], &mut random), "order 144"),
            (regular_s3, "order 6"),
            (linked, "order 6"),
        ];
        for (group, expected) in cases {
            assert_eq!(name(&checked(&group)), expected);
            for _ in 0..6 {
                let mut names = (0..40).collect_vec();
                random.shuffle(&mut names);
                let disguised = renamed(&mixed(&group, &mut random), |p| names[p as usize]);
                assert_eq!(name(&checked(&disguised)), expected, "{disguised:?}");
            }
        }
    }

    #[test]
    fn a_square_is_two_pairs_only_where_they_are_adjacent() {
        let mut random = Rng::with_seed(2);
        for _ in 0..10 {
            assert_eq!(name(&checked(&mixed(&dihedral(4), &mut random))), "D4");
            let pairs = wreath(&symmetric(2), &symmetric(2));
            assert_eq!(name(&checked(&mixed(&pairs, &mut random))), "S2 wr S2");
        }
    }

    #[test]
    fn the_shape_of_a_random_group_is_that_group() {
        let (mut random, stop) = (Rng::with_seed(3), Stop::never());
        for _ in 0..500 {
            let group = random_group(random.u32(2..=10), &mut random);
            let (shape, chain) = (checked(&group), group.chain(&[], &stop).unwrap());
            for other in (0..5).map(|_| random_perm(degree(&group).max(2), &mut random)) {
                assert_eq!(shape.contains(&other, &stop), chain.contains(&other));
            }
        }
    }

    #[test]
    fn large_groups_need_no_chain() {
        let name = |group: Group| name(&recognise(&group, &Stop::never()));
        assert_eq!(name(cyclic(10_000)), "C10000");
        assert_eq!(name(symmetric(10_000)), "S10000");
        assert_eq!(name(wreath(&cyclic(3), &symmetric(1000))), "C3 wr S1000");
    }

    #[test]
    fn is_other_when_stopped() {
        let stop = Stop::never();
        stop.cancel();
        assert!(matches!(recognise(&symmetric(5), &stop), Shape::Other(_)));
    }
}
