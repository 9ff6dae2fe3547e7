//! Disjoint sets. Those of the crates name a class by any member; reports need it to be the least,
//! so that they do not depend on the order of the joins.

/// A partition of `0..size`, in which each class goes by its least member.
#[derive(Clone, Debug, Default)]
pub(crate) struct UnionFind {
    parents: Vec<u32>,
}

impl UnionFind {
    pub fn new(size: usize) -> UnionFind {
        UnionFind { parents: (0..size as u32).collect() }
    }

    pub fn len(&self) -> usize {
        self.parents.len()
    }

    /// Adds a member in a class of its own.
    pub fn push(&mut self) -> u32 {
        self.parents.push(self.len() as u32);
        self.len() as u32 - 1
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

    /// For each member, the place of its class among [`classes`](UnionFind::classes).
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
