//! A numbering of sparse points.

use rustc_hash::FxHashMap;

use super::Point;

/// Numbers some points from 0, so that arrays over them are no longer than they need be.
#[derive(Clone, Debug, Default)]
pub(super) struct Ranks {
    points: Vec<Point>,
    ranks: FxHashMap<Point, u32>,
}

impl Ranks {
    /// Numbers the points in the order in which they first occur.
    pub fn new(points: impl IntoIterator<Item = Point>) -> Ranks {
        let mut numbered = Ranks::default();
        for point in points {
            numbered.ranks.entry(point).or_insert_with(|| {
                numbered.points.push(point);
                numbered.points.len() as u32 - 1
            });
        }
        numbered
    }

    pub fn len(&self) -> usize {
        self.points.len()
    }

    pub fn get(&self, point: Point) -> Option<u32> {
        self.ranks.get(&point).copied()
    }

    /// The rank of a point that is known to have one.
    pub fn of(&self, point: Point) -> u32 {
        self.ranks[&point]
    }

    pub fn point(&self, rank: u32) -> Point {
        self.points[rank as usize]
    }

    pub fn points(&self, ranks: &[u32]) -> Vec<Point> {
        ranks.iter().map(|&rank| self.point(rank)).collect()
    }
}
