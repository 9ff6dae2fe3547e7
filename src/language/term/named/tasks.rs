//! The meanings of functions over tasks and boxes.

use itertools::Itertools;

use super::{ints, units};
use crate::language::term::{ABSENT, Datum};

/// What the tasks `[start, duration, demand]` use, in each stretch of time in which some run.
fn uses(tasks: impl IntoIterator<Item = [i64; 3]>) -> Vec<i128> {
    let running = tasks.into_iter().filter(|&[start, duration, _]| start != ABSENT && duration > 0);
    let changes = running.flat_map(|task| {
        let [start, duration, demand] = task.map(i128::from);
        [(start, 1, demand), (start + duration, -1, -demand)]
    });
    let (mut count, mut used, mut uses) = (0, 0, Vec::new());
    for instant in changes.sorted_unstable().as_slice().chunk_by(|a, b| a.0 == b.0) {
        count += instant.iter().map(|change| change.1).sum::<i64>();
        used += instant.iter().map(|change| change.2).sum::<i128>();
        if count > 0 {
            uses.push(used);
        }
    }
    uses
}

pub(super) fn cumulative(tasks: &[Datum], bound: i64) -> Option<bool> {
    Some(bound >= 0 && uses(units(tasks)?).into_iter().all(|used| used <= bound.into()))
}

/// A task's fourth entry is its machine.
pub(super) fn machine_use(tasks: &[Datum], machine: i64, bound: i64, upper: bool) -> Option<bool> {
    let here = units::<4>(tasks)?.into_iter().filter(|task| task[3] == machine);
    let within = |used: i128| if upper { used <= bound.into() } else { used >= bound.into() };
    Some(uses(here.map(|[s, d, r, _]| [s, d, r])).into_iter().all(within))
}

/// An object is a bag of pieces: whether it is solid, then a start and an end for each dimension.
pub(super) fn apart(objects: &[Datum]) -> Option<bool> {
    let mut placed: Vec<Vec<i64>> = Vec::new();
    for object in objects {
        let pieces = object.many()?.iter().map(|piece| ints(piece.many()?));
        let mut pieces: Vec<Vec<i64>> = pieces.collect::<Option<_>>()?;
        pieces.retain(|piece| piece.first() == Some(&1));
        if pieces.iter().cartesian_product(&placed).any(|(a, b)| overlap(&a[1..], &b[1..])) {
            return Some(false);
        }
        placed.extend(pieces);
    }
    Some(true)
}

fn overlap(a: &[i64], b: &[i64]) -> bool {
    a.chunks_exact(2).zip(b.chunks_exact(2)).all(|(a, b)| a[1] > b[0] && b[1] > a[0])
}
