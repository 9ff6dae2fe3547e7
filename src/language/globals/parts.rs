//! Small terms that many globals are made of.

use itertools::Itertools;

use super::BuildError;
use super::call::{Call, Line, Outcome, Range, length};
use crate::base::IntSet;
use crate::language::term::{ABSENT, Kind, Op, TermId, Terms};

/// The most entries of a result whose index set comes from the domains of the arguments.
const MOST_ENTRIES: usize = 1_000_000;
const FEW_SETS: usize = 64;

pub(super) fn named(terms: &mut Terms, name: &str, kind: Kind, args: &[TermId]) -> TermId {
    terms.named(name.into(), kind, args)
}

/// A bag of lists: units that may change places, each as a whole.
pub(super) fn units<U: AsRef<[TermId]>>(
    terms: &mut Terms,
    units: impl IntoIterator<Item = U>,
) -> TermId {
    let lists = each(terms, units, |terms, unit| terms.list(unit.as_ref()));
    terms.bag(lists)
}

pub(super) fn each<T>(
    terms: &mut Terms,
    items: impl IntoIterator<Item = T>,
    mut build: impl FnMut(&mut Terms, T) -> TermId,
) -> Vec<TermId> {
    items.into_iter().map(|item| build(terms, item)).collect()
}

pub(super) fn all<T>(
    terms: &mut Terms,
    items: impl IntoIterator<Item = T>,
    build: impl FnMut(&mut Terms, T) -> TermId,
) -> TermId {
    let conjuncts = each(terms, items, build);
    terms.and(&conjuncts)
}

pub(super) fn any<T>(
    terms: &mut Terms,
    items: impl IntoIterator<Item = T>,
    build: impl FnMut(&mut Terms, T) -> TermId,
) -> TermId {
    let disjuncts = each(terms, items, build);
    terms.or(&disjuncts)
}

pub(super) fn pairs<T>(items: &[T]) -> impl Iterator<Item = (&T, &T)> {
    (0..items.len()).flat_map(move |later| items[..later].iter().map(move |a| (a, &items[later])))
}

pub(super) fn sum(terms: &mut Terms, parts: &[TermId]) -> TermId {
    terms.weighted_sum(parts.iter().map(|&part| (1, part)), 0)
}

pub(super) fn dot(terms: &mut Terms, weights: &[i64], parts: &[TermId]) -> TermId {
    terms.weighted_sum(weights.iter().copied().zip(parts.iter().copied()), 0)
}

pub(super) fn constants(terms: &mut Terms, (low, high): Range) -> Vec<TermId> {
    each(terms, low..=high, Terms::int)
}

pub(super) fn is(terms: &mut Terms, term: TermId, value: i64) -> TermId {
    terms.in_set(term, &IntSet::single(value))
}

pub(super) fn same_entries(terms: &mut Terms, a: &[TermId], b: &[TermId]) -> TermId {
    all(terms, a.iter().zip(b), |terms, (&a, &b)| terms.eq(a, b))
}

pub(super) fn at_least(terms: &mut Terms, term: TermId, low: i64) -> TermId {
    terms.in_set(term, &IntSet::range(low, i64::MAX))
}

pub(super) fn at_most(terms: &mut Terms, term: TermId, high: i64) -> TermId {
    terms.in_set(term, &IntSet::range(i64::MIN, high))
}

/// An integer without bounds is not optional, though its domain holds [`ABSENT`].
pub(super) fn is_optional(terms: &Terms, term: TermId) -> bool {
    terms.kind(term) == Kind::Int && terms.bounds(term).0 == ABSENT
}

pub(super) fn has_optional(terms: &Terms, entries: &[TermId]) -> bool {
    entries.iter().any(|&entry| is_optional(terms, entry))
}

pub(super) fn absent(terms: &mut Terms, term: TermId) -> TermId {
    if is_optional(terms, term) { is(terms, term, ABSENT) } else { TermId::FALSE }
}

pub(super) fn present(terms: &mut Terms, term: TermId) -> TermId {
    let absent = absent(terms, term);
    terms.not(absent)
}

pub(super) fn unless_absent(terms: &mut Terms, term: TermId, condition: TermId) -> TermId {
    let absent = absent(terms, term);
    terms.or(&[absent, condition])
}

/// Each entry is absent, or is one of `values`, or is a set of them.
pub(super) fn all_within(call: &mut Call, entries: &[TermId], values: &IntSet) -> TermId {
    let (set, or_absent) = (call.terms.set(values), values.union(&IntSet::single(ABSENT)));
    call.charge_holes(values, entries.len());
    call.all(entries, |terms, &entry| match terms.kind(entry) {
        Kind::Set => terms.subset(entry, set),
        _ => terms.in_set(entry, if is_optional(terms, entry) { &or_absent } else { values }),
    })
}

/// The values that some entry can take, when it is not absent.
pub(super) fn possible_values(terms: &Terms, entries: &[TermId]) -> IntSet {
    // A domain may have many holes, and is read once however many variables share it.
    let source =
        |&&entry: &&TermId| terms.as_variable(entry).map(|it| terms.domain_id(it)).ok_or(entry);
    let distinct = entries.iter().unique_by(source);
    let ranges = distinct.flat_map(|&entry| terms.possible(entry).ranges().to_vec());
    IntSet::from_ranges(ranges).minus(&IntSet::single(ABSENT))
}

pub(super) fn hull(values: &IntSet) -> Range {
    values.min().zip(values.max()).unwrap_or((1, 0))
}

/// From the least to the greatest value of the entries, as the index set of a result.
pub(super) fn range_of_values(terms: &Terms, entries: &[TermId]) -> Outcome<Range> {
    let range = hull(&possible_values(terms, entries));
    if length(range) > MOST_ENTRIES {
        let cause = "the result is indexed by the values of an argument, which are too many";
        return Err(BuildError::Unsupported(cause.into()));
    }
    Ok(range)
}

/// The entry of `line` at each index. Outside the array it means nothing.
pub(super) fn entries_at(call: &mut Call, line: Line, indices: &[TermId]) -> Vec<TermId> {
    if line.entries.is_empty() {
        return vec![TermId::FALSE; indices.len()];
    }
    let array = call.terms.array(&[line.range], line.entries);
    // Each access reads the array until it knows its kind, and that its entries differ.
    let tells_nothing =
        |&&entry: &&TermId| entry == line.entries[0] || call.terms.kind(entry) == Kind::Bool;
    let read = line.entries.iter().take_while(tells_nothing).count();
    let open = indices.iter().filter(|&&index| !call.terms.is_constant(index)).count();
    call.charge(&[read, open]);
    call.each(indices, |terms, &index| terms.element(array, &[index]))
}

/// [`Terms::union`] joins fixed sets one by one, so many of them are joined at once beforehand.
pub(super) fn union(terms: &mut Terms, sets: &[TermId]) -> TermId {
    let (fixed, mut open): (Vec<_>, Vec<_>) = sets.iter().partition(|&&set| terms.is_constant(set));
    if fixed.len() <= FEW_SETS {
        return terms.union(sets);
    }
    let members = fixed.into_iter().unique().filter_map(|set| terms.as_set(set));
    let joined = IntSet::from_ranges(members.flat_map(IntSet::ranges).copied());
    open.push(terms.set(&joined));
    terms.union(&open)
}

pub(super) fn columns(rows: &[&[TermId]], width: usize) -> Vec<Vec<TermId>> {
    (0..width).map(|column| rows.iter().map(|row| row[column]).collect_vec()).collect()
}

pub(super) fn as_float(terms: &Terms, term: TermId) -> Option<f64> {
    match terms.op(term) {
        Op::Float(bits) => Some(f64::from_bits(bits)),
        Op::Int(value) => Some(value as f64),
        _ => None,
    }
}

/// `a <= b`, of two integers, sets or floats.
pub(super) fn less_eq(terms: &mut Terms, a: TermId, b: TermId) -> TermId {
    match terms.kind(a).max(terms.kind(b)) {
        _ if a == b => TermId::TRUE,
        Kind::Set => named(terms, "set_le", Kind::Bool, &[a, b]),
        Kind::Float => match as_float(terms, a).zip(as_float(terms, b)) {
            Some((a, b)) => terms.boolean(a <= b),
            None => named(terms, "float_le", Kind::Bool, &[a, b]),
        },
        _ => terms.le(a, b),
    }
}

/// `a < b`, of two integers, sets or floats.
pub(super) fn less(terms: &mut Terms, a: TermId, b: TermId) -> TermId {
    if terms.kind(a).max(terms.kind(b)) <= Kind::Int {
        return terms.lt(a, b);
    }
    let opposite = less_eq(terms, b, a);
    terms.not(opposite)
}
