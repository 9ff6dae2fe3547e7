//! The meanings of [named](super::Op::Named) functions.
//!
//! Most stand for a global constraint that is too large to decompose. Offsets count from 0.

mod graphs;
mod sequences;
mod tasks;

use itertools::Itertools;

use super::Datum;

/// `None` for a function whose meaning is not known here.
pub(super) fn apply(name: &str, args: &[Datum]) -> Option<Datum> {
    use Datum::{Int, Many, Set};
    Some(match (name, args) {
        // MiniZinc orders sets by their sorted members, lexicographically.
        ("set_le", [Set(a), Set(b)]) => a.iter().le(b.iter()).into(),
        ("share_at_most_one", [Many(sets)]) => share_at_most_one(sets)?.into(),
        ("mirrored_sets", [Many(f), Int(f_start), Many(g), Int(g_start)]) => {
            let mut pairs = (*f_start..).zip(&f[..]).cartesian_product((*g_start..).zip(&g[..]));
            pairs.all(|((i, fi), (j, gj))| fi.has(j) == gj.has(i)).into()
        }
        ("load", [Many(items), Int(value)]) => Int(load(items, *value)?),
        ("table", [Many(classes), Many(cells)]) => sequences::in_table(classes, cells)?.into(),

        ("ranked", [Many(bag), Int(rank)]) => bag.iter().sorted().nth(*rank as usize)?.clone(),
        ("offset_of_ranked", [Many(list), Int(rank)]) => {
            Int((0..list.len()).sorted_by_key(|&at| &list[at]).nth(*rank as usize)? as i64)
        }
        ("offset_of_least", [Many(list)]) => Int(sequences::first_least(&ints(list)?, 1)),
        ("offset_of_greatest", [Many(list)]) => Int(sequences::first_least(&ints(list)?, -1)),
        ("window_sum", [Many(list), Int(start), Int(width)]) => {
            Int(checked_sum(ints(list.get(*start as usize..(start + width) as usize)?)?)?)
        }
        ("last_written", [Many(places), Many(values), index, old]) => {
            let last = places.iter().zip(&values[..]).rfind(|write| write.0 == index);
            last.map_or(old, |write| write.1).clone()
        }
        ("sets_grow_by_one", [Many(sets)]) => sequences::grow_by_one(sets)?.into(),
        ("accepts", _) => sequences::cheapest_run(args)?.is_some().into(),
        ("cost_of_run", _) => Int(sequences::cheapest_run(args)?.unwrap_or(0)),

        ("cumulative", [Many(tasks), Int(bound)]) => tasks::cumulative(tasks, *bound)?.into(),
        ("machine_use", [Many(tasks), Int(machine), Int(bound), Int(upper)]) => {
            tasks::machine_use(tasks, *machine, *bound, *upper != 0)?.into()
        }
        ("apart", [Many(objects)]) => tasks::apart(objects)?.into(),

        ("one_cycle", [Many(next), Int(start)]) => graphs::one_cycle(&ints(next)?, *start).into(),
        ("all_reached", [Many(arcs), Many(nodes), Many(roots)]) => {
            graphs::all_reached(&units(arcs)?, &ints(nodes)?, &ints(roots)?).into()
        }
        ("cyclic", [Many(arcs)]) => graphs::cyclic(&units(arcs)?).into(),
        _ => return None,
    })
}

fn ints(entries: &[Datum]) -> Option<Vec<i64>> {
    entries.iter().map(Datum::int).collect()
}

/// Lists of `N` integers each.
fn units<const N: usize>(lists: &[Datum]) -> Option<Vec<[i64; N]>> {
    lists.iter().map(|list| ints(list.many()?)?.try_into().ok()).collect()
}

fn checked_sum(parts: impl IntoIterator<Item = i64>) -> Option<i64> {
    parts.into_iter().try_fold(0, i64::checked_add)
}

/// The weight of the items that are `value` or hold it.
fn load(items: &[Datum], value: i64) -> Option<i64> {
    items.iter().try_fold(0_i64, |sum, item| match item.many()? {
        [entry, weight] if entry.has(value) => sum.checked_add(weight.int()?),
        _ => Some(sum),
    })
}

fn share_at_most_one(sets: &[Datum]) -> Option<bool> {
    let sets: Vec<_> = sets.iter().map(Datum::set).collect::<Option<_>>()?;
    Some((0..sets.len()).all(|at| sets[..at].iter().all(|set| set.intersect(sets[at]).len() <= 1)))
}
