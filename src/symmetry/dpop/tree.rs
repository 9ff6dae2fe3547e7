//! A pseudo-tree: variables that share a table lie on one path from a root.

use std::collections::BTreeSet;

/// No table over more variables can be listed, whatever its symmetry.
pub(super) const GREATEST_WIDTH: usize = 64;

pub(super) struct PseudoTree {
    /// Each variable comes before its ancestors.
    pub upwards: Vec<usize>,
    /// The most ancestors that the message of one variable is about.
    pub width: usize,
}

impl PseudoTree {
    /// Takes the variable with the fewest neighbours, makes those neighbours of one another, and
    /// repeats. The first of them to be taken is its parent. The error is a width that it exceeds.
    pub fn new(count: usize, scopes: &[Vec<usize>]) -> Result<PseudoTree, usize> {
        let mut neighbours = vec![BTreeSet::<usize>::new(); count];
        for scope in scopes {
            if scope.len() > GREATEST_WIDTH + 1 {
                return Err(scope.len() - 1);
            }
            scope
                .iter()
                .for_each(|&own| neighbours[own].extend(scope.iter().filter(|&&it| it != own)));
        }
        let mut waiting: BTreeSet<_> = (0..count).map(|it| (neighbours[it].len(), it)).collect();
        let mut tree = PseudoTree { upwards: Vec::new(), width: 0 };
        while let Some((degree, next)) = waiting.pop_first() {
            if degree > GREATEST_WIDTH {
                return Err(degree);
            }
            let ancestors = std::mem::take(&mut neighbours[next]);
            for &own in &ancestors {
                waiting.remove(&(neighbours[own].len(), own));
                neighbours[own].extend(ancestors.iter().filter(|&&it| it != own));
                neighbours[own].remove(&next);
                waiting.insert((neighbours[own].len(), own));
            }
            tree.upwards.push(next);
            tree.width = tree.width.max(degree);
        }
        Ok(tree)
    }
}
