//! Stabiliser chains.

use num_bigint::BigUint;
use rustc_hash::FxHashMap;

use super::numbers::product;
use super::ranks::Ranks;
use super::sims::{Dense, Sims, Tree};
use super::{Group, Perm, Point};
use crate::base::{Stop, Stopped};

/// A group as a series of subgroups, each of which fixes one more base point.
#[derive(Clone, Debug)]
pub(crate) struct Chain {
    ranks: Ranks,
    sims: Sims,
}

/// The subgroup that fixes every point before its base point.
#[derive(Clone, Copy)]
pub(crate) struct Level<'a> {
    chain: &'a Chain,
    tree: &'a Tree,
}

impl Chain {
    pub(super) fn new(
        generators: &[Perm],
        ranks: Ranks,
        order: Option<BigUint>,
        stop: &Stop,
    ) -> Result<Chain, Stopped> {
        let ranked = generators.iter().map(|each| each.renamed(|point| ranks.of(point)));
        Ok(Chain { sims: Sims::build(ranked.collect(), ranks.len(), order, stop)?, ranks })
    }

    pub fn order(&self) -> BigUint {
        self.sims.order_from(0)
    }

    /// About how many points it stores.
    pub(super) fn entries(&self) -> usize {
        self.sims.entries() + 4 * self.ranks.len()
    }

    pub fn contains(&self, element: &Perm) -> bool {
        element.support().all(|point| self.ranks.get(point).is_some()) && {
            let mut dense = Dense::identity(self.ranks.len());
            dense.prepend(&element.renamed(|point| self.ranks.of(point)));
            self.sims.sift(&mut dense)
        }
    }

    /// From the whole group down. Every orbit has two or more points.
    pub fn levels(&self) -> impl DoubleEndedIterator<Item = Level<'_>> + ExactSizeIterator {
        self.sims.trees().iter().map(|tree| Level { chain: self, tree })
    }

    /// Generators among which those that fix the first base points generate that stabiliser.
    pub fn strong_generators(&self) -> Vec<Perm> {
        self.sims.generators_from(0).map(|generator| self.unranked(generator)).collect()
    }

    /// The subgroup that fixes the first `count` base points.
    pub fn stabiliser(&self, count: usize) -> Group {
        let generators = self.sims.generators_from(count).map(|each| self.unranked(each));
        Group::with_order(generators.collect(), self.sims.order_from(count))
    }

    /// An element of a level that sends the base points from there on to `images`, as far as any does.
    pub(super) fn with_base_images(&self, level: usize, images: &[Point]) -> Perm {
        let ranks = images.iter().map_while(|&image| self.ranks.get(image));
        self.unranked(&self.sims.with_base_images(level, ranks))
    }

    /// The finest direct factors on disjoint points. Their generators move no more than they must:
    /// each is the identity on every independent part but its own.
    pub fn direct_factors(&self, stop: &Stop) -> Result<Vec<Group>, Stopped> {
        let plain = self.sims.plain_generators(stop)?;
        let factors = Group::new(plain.iter().map(|each| self.unranked(each)).collect()).factors();
        let lengths: FxHashMap<Point, usize> =
            self.levels().map(|level| (level.base(), level.orbit().len())).collect();
        let with_order = |factor: Group| {
            let order = product(factor.support().iter().filter_map(|p| lengths.get(p).copied()));
            Group::with_order(factor.generators().to_vec(), order)
        };
        Ok(factors.into_iter().map(with_order).collect())
    }

    fn unranked(&self, element: &Perm) -> Perm {
        element.renamed(|rank| self.ranks.point(rank))
    }
}

impl<'a> Level<'a> {
    pub fn base(self) -> Point {
        self.chain.ranks.point(self.tree.base)
    }

    /// Where this level can send its base point, which comes first.
    pub fn orbit(self) -> impl ExactSizeIterator<Item = Point> + Clone + 'a {
        self.tree.orbit().map(|rank| self.chain.ranks.point(rank))
    }

    /// An element of this level that sends the base point to `point`.
    pub fn transversal(self, point: Point) -> Option<Perm> {
        let rank = self.chain.ranks.get(point).filter(|&rank| self.tree.reaches(rank))?;
        Some(self.chain.unranked(&self.chain.sims.transversal(self.tree, rank)))
    }
}
