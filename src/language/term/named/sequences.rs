//! The meanings of functions that read a sequence.

use rustc_hash::FxHashMap;

use crate::language::term::{ABSENT, Datum};

/// The entries of the `classes`, one after another, match a row. An absent value matches any.
pub(super) fn in_table(classes: &[Datum], cells: &[Datum]) -> Option<bool> {
    let scope = classes.iter().map(Datum::many).collect::<Option<Vec<_>>>()?.concat();
    let matches = |(a, b): (&Datum, &Datum)| a == b || a.has(ABSENT) || b.has(ABSENT);
    Some(cells.chunks(scope.len().max(1)).any(|row| scope.iter().zip(row).all(matches)))
}

/// The first offset at which `sign` times the value is least, among those that are not absent.
pub(super) fn first_least(values: &[i64], sign: i128) -> i64 {
    let present = (0..).zip(values).filter(|entry| *entry.1 != ABSENT);
    present.min_by_key(|entry| sign * i128::from(*entry.1)).map_or(0, |entry| entry.0)
}

/// No set's greatest member is more than one above 0 and all the members before it.
pub(super) fn grow_by_one(sets: &[Datum]) -> Option<bool> {
    let mut highest = 0;
    for set in sets {
        let greatest = set.set()?.max().unwrap_or(0);
        if greatest > highest + 1 {
            return Some(false);
        }
        highest = highest.max(greatest);
    }
    Some(true)
}

/// The least cost of an accepting run, if there is one. The arguments are a word, moves of the
/// form `[from, values, to, cost]`, the first state and the accepting states.
pub(super) fn cheapest_run(args: &[Datum]) -> Option<Option<i64>> {
    let [word, moves, start, accepting] = args else { return None };
    let mut costs = FxHashMap::from_iter([(start.int()?, 0_i64)]);
    for entry in word.many()? {
        let mut next = FxHashMap::default();
        for step in moves.many()? {
            let [from, values, to, cost] = step.many()? else { return None };
            if let Some(so_far) = costs.get(&from.int()?)
                && values.has(entry.int()?)
            {
                let total = so_far.checked_add(cost.int()?)?;
                let least = next.entry(to.int()?).or_insert(total);
                *least = total.min(*least);
            }
        }
        costs = next;
    }
    Some(costs.into_iter().filter(|run| accepting.has(run.0)).map(|run| run.1).min())
}
