//! Tests many permutations for membership in one group.

use itertools::Itertools;

use super::numbers::{factorial, product};
use super::ranks::Ranks;
use super::{Chain, Group, Perm};
use crate::base::UnionFind;
use crate::base::{Stop, Stopped};

/// Points that the group can swap alone fall into classes, and it permutes each class freely. So
/// only its action on the classes needs a chain, which is often far shorter than its own.
pub(crate) struct Members {
    classes: Classes,
    chain: Chain,
}

struct Classes {
    ranks: Ranks,
    /// The class of each rank, and the size of each class.
    labels: Vec<u32>,
    sizes: Vec<usize>,
}

impl Members {
    pub fn of(group: &Group, stop: &Stop) -> Result<Members, Stopped> {
        let classes = Classes::of(group);
        let actions = group.generators().iter().filter_map(|each| classes.action(each)).collect();
        let within = product(classes.sizes.iter().map(|&size| factorial(size)));
        let between = match group.known_order() {
            Some(order) => Group::with_order(actions, order / within),
            None => Group::new(actions),
        };
        Ok(Members { classes, chain: between.chain(&[], stop)? })
    }

    pub fn contains(&self, element: &Perm) -> bool {
        self.classes.action(element).is_some_and(|action| self.chain.contains(&action))
    }
}

impl Classes {
    /// From the generators that are swaps, and their images.
    fn of(group: &Group) -> Classes {
        let (ranks, generators) = (Ranks::new(group.support()), group.generators());
        let swaps = generators.iter().filter_map(|each| each.support().collect_tuple());
        let (mut pending, mut classes) = (swaps.collect_vec(), UnionFind::new(ranks.len()));
        while let Some((a, b)) = pending.pop() {
            if classes.join(ranks.of(a), ranks.of(b)) {
                let images = generators.iter().map(|each| (each.image(a), each.image(b)));
                pending.extend(images.filter(|&image| image != (a, b)));
            }
        }
        let sizes = classes.classes().iter().map(Vec::len).collect();
        Classes { ranks, labels: classes.labels(), sizes }
    }

    /// `None` unless `element` sends classes to classes.
    fn action(&self, element: &Perm) -> Option<Perm> {
        let label = |point| Some(self.labels[self.ranks.get(point)? as usize]);
        let moves: Option<Vec<_>> = element.moves().map(|(a, b)| label(a).zip(label(b))).collect();
        let moves = moves?.into_iter().filter(|(a, b)| a != b).sorted_unstable();
        let whole = moves.dedup_with_count().map(|(count, (a, b))| {
            [a, b].iter().all(|&class| self.sizes[class as usize] == count).then_some((a, b))
        });
        whole.collect::<Option<Vec<_>>>().map(Perm::from_bijection)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_agrees_with_the_list_of_elements() {
        let all = (0..6).permutations(6).map(|images| Perm::from_bijection((0..).zip(images)));
        let (all, mut random) = (all.collect_vec(), fastrand::Rng::with_seed(1));
        for _ in 0..40 {
            let swap = Perm::swap(random.u32(..5), random.u32(..5));
            let group = Group::new(vec![swap, random.choice(&all).unwrap().clone()]);
            let elements = group.elements(720).unwrap();
            let known = Group::with_order(group.generators().to_vec(), elements.len().into());
            let members = Members::of(&known, &Stop::never()).unwrap();
            let found = all.iter().filter(|each| members.contains(each));
            assert!(found.sorted().eq(elements.iter().sorted()), "{group:?}");
        }
    }
}
