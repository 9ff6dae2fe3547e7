//! Families of graphs: hard regular ones, and the shapes that constraint models have.

use fastrand::Rng;
use itertools::{Itertools, iproduct};

use super::sketch::{Sketch, random_images};

pub(super) fn cycle(len: u32) -> Sketch {
    Sketch::from_relation(len, |a, b| b - a == 1 || b - a == len - 1)
}

/// The pairs of `0..count`, joined when they meet, except across `switched`, where that is reversed.
pub(super) fn triangular(count: u32, switched: &[(u32, u32)]) -> Sketch {
    let pairs: Vec<(u32, u32)> = (0..count).flat_map(|b| (0..b).map(move |a| (a, b))).collect();
    Sketch::from_relation(pairs.len() as u32, |a, b| {
        let (a, b) = (pairs[a as usize], pairs[b as usize]);
        let meet = a.0 == b.0 || a.0 == b.1 || a.1 == b.0 || a.1 == b.1;
        meet == (switched.contains(&a) == switched.contains(&b))
    })
}

/// The three graphs with the parameters of the triangular graph on 8 points.
pub(super) fn chang_graphs() -> [Sketch; 3] {
    [
        triangular(8, &[(0, 1), (2, 3), (4, 5), (6, 7)]),
        triangular(8, &[(0, 1), (1, 2), (0, 2), (3, 4), (4, 5), (5, 6), (6, 7), (3, 7)]),
        triangular(8, &[(0, 1), (1, 2), (2, 3), (3, 4), (4, 5), (5, 6), (6, 7), (0, 7)]),
    ]
}

pub(super) fn rook(side: u32) -> Sketch {
    Sketch::from_relation(side * side, |a, b| a / side == b / side || a % side == b % side)
}

/// It has the parameters of the rook's graph of side 4.
pub(super) fn shrikhande() -> Sketch {
    Sketch::from_relation(16, |a, b| {
        let step = ((b / 4 + 4 - a / 4) % 4, (b % 4 + 4 - a % 4) % 4);
        [(0, 1), (0, 3), (1, 0), (3, 0), (1, 1), (3, 3)].contains(&step)
    })
}

/// For a prime that is 1 modulo 4.
pub(super) fn paley(prime: u32) -> Sketch {
    Sketch::from_relation(prime, |a, b| (1..prime).any(|root| root * root % prime == b - a))
}

/// The cells of a Latin square, joined within rows, columns and symbols. It is strongly regular.
/// The square is cyclic, of even side, with some of its 2 × 2 subsquares turned.
pub(super) fn latin_square_graph(half: u32, turns: usize, rng: &mut Rng) -> Sketch {
    let side = 2 * half;
    let mut symbols: Vec<u32> = iproduct!(0..side, 0..side).map(|(r, c)| (r + c) % side).collect();
    for _ in 0..turns {
        let (row, column) = (rng.u32(..half), rng.u32(..half));
        for row in [row, row + half] {
            symbols.swap((row * side + column) as usize, (row * side + column + half) as usize);
        }
    }
    Sketch::from_relation(side * side, |a, b| {
        a / side == b / side || a % side == b % side || symbols[a as usize] == symbols[b as usize]
    })
}

/// The points and lines of the plane over a prime field, all of one colour.
pub(super) fn projective_plane(prime: u32) -> Sketch {
    let vectors = iproduct!(0..prime, 0..prime, 0..prime).map(|(x, y, z)| [x, y, z]);
    let points =
        vectors.filter(|vector| vector.iter().find(|&&x| x != 0) == Some(&1)).collect_vec();
    let mut plane = Sketch { colours: vec![0; points.len()], ..Sketch::default() };
    for line in &points {
        let is_on = |point: &[u32; 3]| (0..3).map(|i| point[i] * line[i]).sum::<u32>() % prime == 0;
        plane.node(0, points.iter().positions(is_on).map(|point| point as u32));
    }
    plane
}

/// A cycle of even length with a random perfect matching that shares no edge with it.
pub(super) fn random_cubic(len: u32, rng: &mut Rng) -> Sketch {
    loop {
        let mut cubic = cycle(len);
        if random_images(len, rng).chunks(2).all(|pair| cubic.join(pair[0], pair[1], 0)) {
            return cubic;
        }
    }
}

/// The graph of Cai, Fürer and Immerman over a cubic graph, coloured by the vertices of that.
pub(super) fn cai_furer_immerman(base: &Sketch, twisted: bool) -> Sketch {
    let mut graph = Sketch::default();
    // Each gadget has three pairs of ends, and a middle vertex for each even choice among them.
    for colour in 0..base.len() {
        let ends = (0..6).map(|end| graph.vertex(4 * colour + end / 2)).collect_vec();
        for [a, b, c] in [[0, 2, 4], [0, 3, 5], [1, 2, 5], [1, 3, 4]] {
            graph.node(4 * colour + 3, [ends[a], ends[b], ends[c]]);
        }
    }
    let mut next_end = (0..base.len()).map(|gadget| 10 * gadget).collect_vec();
    for (index, &(a, b, _)) in base.edges.iter().enumerate() {
        let twist = u32::from(twisted && index == 0);
        for side in [0, 1] {
            graph.join(next_end[a as usize] + side, next_end[b as usize] + (side ^ twist), 0);
        }
        next_end[a as usize] += 2;
        next_end[b as usize] += 2;
    }
    graph
}

/// Cells in row order, and then a node for each row and for each column.
pub(super) fn matrix(rows: u32, columns: u32) -> Sketch {
    let mut matrix = Sketch { colours: vec![0; (rows * columns) as usize], ..Sketch::default() };
    for row in 0..rows {
        matrix.node(1, row * columns..(row + 1) * columns);
    }
    for column in 0..columns {
        matrix.node(2, (0..rows).map(|row| row * columns + column));
    }
    matrix
}

/// Social golfers: a Boolean for each week, group and player, and then the constraints on them.
pub(super) fn golfers(weeks: u32, groups: u32, players: u32) -> Sketch {
    let plays = |week, group, player| (week * groups + group) * players + player;
    let mut model = Sketch { colours: vec![0; plays(weeks, 0, 0) as usize], ..Sketch::default() };
    for (week, player) in iproduct!(0..weeks, 0..players) {
        model.node(1, (0..groups).map(|group| plays(week, group, player)));
    }
    for (week, group) in iproduct!(0..weeks, 0..groups) {
        model.node(2, (0..players).map(|player| plays(week, group, player)));
    }
    for (a, b) in iproduct!(0..players, 0..players).filter(|(a, b)| a < b) {
        let meet = |(week, group)| model.node(3, [plays(week, group, a), plays(week, group, b)]);
        let meetings = iproduct!(0..weeks, 0..groups).map(meet).collect_vec();
        model.node(4, meetings);
    }
    model
}

/// Graphs side by side. With a hub, one more vertex is joined to all the others.
pub(super) fn union<'a>(parts: impl IntoIterator<Item = &'a Sketch>, hub: Option<u32>) -> Sketch {
    let mut union = Sketch::default();
    parts.into_iter().for_each(|part| union.append(part));
    if let Some(colour) = hub {
        union.node(colour, 0..union.len());
    }
    union
}
