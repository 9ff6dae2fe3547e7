//! Counts orbits without listing them.

use itertools::Itertools;
use num_bigint::BigUint;
use num_traits::{One, Zero};
use rustc_hash::FxHashMap;

use super::Piecewise;
use crate::algebra::group::Error;
use crate::algebra::group::numbers::{cycle_types, factorial, multisets, product, with_cycle_type};
use crate::base::Stop;

/// The most cycle types that are kept at once.
const MAX_TYPES: usize = 500_000;

/// For each list of cycle lengths, in descending order, how many permutations have it.
type Census = FxHashMap<Vec<usize>, BigUint>;

impl Piecewise {
    /// The number of orbits.
    pub fn count(&self, stop: &Stop) -> Result<BigUint, Error> {
        // No assignment has more values than variables, so further ones add no orbit.
        let sizes = self.value_classes.iter().map(|class| class.len().min(self.variable_count()));
        let runs = self.runs.iter().map(|run| run.len()).counts();
        if sizes.clone().all(|size| size <= 1) {
            let of_runs = |(&length, &repeats): (&usize, &usize)| {
                multisets(&self.value_classes.len().into(), length).pow(repeats as u32)
            };
            return Ok(product(runs.iter().map(of_runs)));
        }
        if let [run] = &self.runs[..] {
            // A partition into at most k parts is the transpose of one into parts of at most k.
            let parts = sizes.flat_map(|size| 1..=size);
            return Ok(sums(parts, run.len(), stop)?.swap_remove(run.len()));
        }
        // Burnside's lemma: a run is kept by a permutation of values if it is made of whole cycles.
        let longest = runs.keys().copied().max().unwrap_or(0);
        let mut total = BigUint::zero();
        for (cycles, permutations) in census(sizes.clone(), longest, stop)? {
            let ways = sums(cycles, longest, stop)?;
            let kept = runs.iter().map(|(&length, &repeats)| ways[length].pow(repeats as u32));
            total += permutations * product(kept);
        }
        Ok(total / product(sizes.map(factorial)))
    }
}

/// For each number up to `most`, the ways to write it as a sum of multiples of `parts`.
fn sums(
    parts: impl IntoIterator<Item = usize>,
    most: usize,
    stop: &Stop,
) -> Result<Vec<BigUint>, Error> {
    let mut ways = vec![BigUint::zero(); most + 1];
    ways[0] = BigUint::one();
    for part in parts {
        stop.check()?;
        for sum in part..=most {
            let (less, rest) = ways.split_at_mut(sum);
            rest[0] += &less[sum - part];
        }
    }
    Ok(ways)
}

/// The cycles of at most `longest` points in the permutations within classes of these sizes.
fn census(
    sizes: impl Iterator<Item = usize>,
    longest: usize,
    stop: &Stop,
) -> Result<Census, Error> {
    let mut whole = Census::from_iter([(Vec::new(), BigUint::one())]);
    for size in sizes {
        let of_class = class_census(size, longest, stop)?;
        let mut joint = Census::default();
        for ((a, of_a), (b, of_b)) in whole.iter().cartesian_product(&of_class) {
            stop.check()?;
            let cycles = a.iter().merge_by(b, |a, b| a >= b).copied().collect();
            *joint.entry(cycles).or_default() += of_a * of_b;
            if joint.len() > MAX_TYPES {
                return Err(Error::TooLarge);
            }
        }
        whole = joint;
    }
    Ok(whole)
}

fn class_census(size: usize, longest: usize, stop: &Stop) -> Result<Census, Error> {
    let mut census = Census::default();
    // How many permutations of each number of points have only longer cycles.
    let mut only_long: Vec<BigUint> = Vec::new();
    for rest in 0..=size {
        // The last point joins a long cycle, or lies in one that is just long enough.
        let joins = only_long.last().map_or(BigUint::one(), |fewer| fewer * (rest - 1));
        let shortest = rest.checked_sub(longest + 1);
        let founds = shortest.map(|others| &only_long[others] * product(others + 1..rest));
        only_long.push(joins + founds.unwrap_or_default());
        if only_long[rest].is_zero() {
            continue;
        }
        let short = size - rest;
        let choices = multisets(&(rest + 1).into(), short) * &only_long[rest];
        for cycles in cycle_types(short, longest) {
            stop.check()?;
            let permutations = &choices * with_cycle_type(&cycles);
            census.insert(cycles, permutations);
            if census.len() > MAX_TYPES {
                return Err(Error::TooLarge);
            }
        }
    }
    Ok(census)
}
