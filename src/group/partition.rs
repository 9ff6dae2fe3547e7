//! Union-find, and a numbering of sparse points.

use rustc_hash::FxHashMap;

use super::Point;

/// A partition of `0..size`, in which each class goes by its least member.
#[derive(Clone, Debug)]
pub(crate) struct Partition {
    parents: Vec<u32>,
}

impl Partition {
    pub fn new(size: usize) -> Partition {
        Partition { parents: (0..size as u32).collect() }
    }

    pub fn find(&mut self, mut member: u32) -> u32 {
        while self.parents[member as usize] != member {
            let grandparent = self.parents[self.parents[member as usize] as usize];
            self.parents[member as usize] = grandparent;
            member = grandparent;
        }
        member
    }

    /// Whether the two were apart.
    pub fn join(&mut self, a: u32, b: u32) -> bool {
        let (a, b) = (self.find(a), self.find(b));
        self.parents[a.max(b) as usize] = a.min(b);
        a != b
    }

    /// For each member, the place of its class among [`classes`](Partition::classes).
    pub fn labels(&self) -> Vec<u32> {
        let mut labels = Vec::with_capacity(self.parents.len());
        let mut count = 0;
        for (member, &parent) in self.parents.iter().enumerate() {
            let is_least = parent as usize == member;
            labels.push(if is_least { count } else { labels[parent as usize] });
            count += u32::from(is_least);
        }
        labels
    }

    /// Each class ascending, and the classes by their least members.
    pub fn classes(&self) -> Vec<Vec<u32>> {
        let mut classes: Vec<Vec<u32>> = Vec::new();
        for (member, label) in (0..).zip(self.labels()) {
            match classes.get_mut(label as usize) {
                Some(class) => class.push(member),
                None => classes.push(vec![member]),
            }
        }
        classes
    }
}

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
