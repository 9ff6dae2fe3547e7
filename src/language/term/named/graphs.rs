//! The meanings of functions over graphs. An arc is `[chosen, from, to]`.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

fn successors(arcs: &[[i64; 3]]) -> FxHashMap<i64, Vec<i64>> {
    let mut next: FxHashMap<i64, Vec<i64>> = FxHashMap::default();
    for &[_, from, to] in arcs.iter().filter(|arc| arc[0] != 0) {
        next.entry(from).or_default().push(to);
    }
    next
}

/// The nodes, numbered from `start`, that are not their own successors make one cycle or none.
pub(super) fn one_cycle(next: &[i64], start: i64) -> bool {
    let moved = (start..).zip(next).filter(|(node, next)| node != *next).collect_vec();
    let Some(&(first, _)) = moved.first() else { return true };
    let after = |node: &i64| next.get(usize::try_from(node.checked_sub(start)?).ok()?).copied();
    let walk = std::iter::successors(after(&first), after);
    walk.take(moved.len()).position(|node| node == first) == Some(moved.len() - 1)
}

/// From some chosen node that may be a root, the chosen arcs lead to every chosen node.
pub(super) fn all_reached(arcs: &[[i64; 3]], nodes: &[i64], roots: &[i64]) -> bool {
    let next = successors(arcs);
    let chosen = || nodes.iter().positions(|&chosen| chosen != 0).map(|node| node as i64);
    chosen().filter(|&node| roots.get(node as usize) == Some(&1)).any(|root| {
        let (mut seen, mut pending) = (FxHashSet::from_iter([root]), vec![root]);
        while let Some(node) = pending.pop() {
            pending.extend(next.get(&node).into_iter().flatten().filter(|&&to| seen.insert(to)));
        }
        chosen().all(|node| seen.contains(&node))
    })
}

/// Taking away nodes that no chosen arc enters, again and again, leaves some arcs.
pub(super) fn cyclic(arcs: &[[i64; 3]]) -> bool {
    let mut next = successors(arcs);
    let mut entering = next.values().flatten().copied().counts();
    let mut free = next.keys().copied().filter(|node| !entering.contains_key(node)).collect_vec();
    while let Some(node) = free.pop() {
        for to in next.remove(&node).unwrap_or_default() {
            let left = entering.entry(to).or_insert(1);
            *left -= 1;
            free.extend((*left == 0).then_some(to));
        }
    }
    !next.is_empty()
}
