//! Globals that put values or sequences in order. Most of them break symmetry, and have none.

use itertools::Itertools;

use super::call::{Call, Outcome, length};
use super::parts::{
    absent, all, at_most, columns, hull, is, less, less_eq, named, possible_values, sum,
};
use super::row::{form, row};
use super::{BuildError, Form, Row};
use crate::language::term::{Kind, TermId, Terms};

const STRICT: bool = true;
const WEAK: bool = false;
const UP: bool = true;
const DOWN: bool = false;

const fn monotone<const IS_UP: bool, const IS_STRICT: bool>() -> Form {
    form("array[$X] of var @: xs", "[..]_", |call| {
        let entries = directed(call.entries(0).to_vec(), IS_UP);
        Ok(ascending(call, &entries, IS_STRICT))
    })
    .of(&["bool", "$$E", "opt $$E", "float", "set of $$E"])
}

const fn lex_pair<const IS_UP: bool, const IS_STRICT: bool>() -> Form {
    form("array[$$X] of var @: xs, array[$$Y] of var @: ys", "[_]_ [_]_", |call| {
        let lists = directed(vec![call.entries(0), call.entries(1)], IS_UP);
        Ok(chain(call.terms, &lists, IS_STRICT))
    })
    .of(&["bool", "$$E", "float", "set of $$E"])
}

const fn lex_columns<const IS_UP: bool, const IS_STRICT: bool>() -> Form {
    form("array[$$X, $$Y] of var @: xs", "[__]_", |call| Ok(column_chain(call, IS_UP, IS_STRICT)))
        .of(&["bool", "$$E"])
}

const fn lex_both<const IS_STRICT: bool>() -> Form {
    form("array[$$X, $$Y] of var $$E: xs", "[__]_", |call| {
        let rows = call.rows(0);
        let both = [chain(call.terms, &rows, IS_STRICT), column_chain(call, UP, IS_STRICT)];
        Ok(call.terms.and(&both))
    })
}

const fn orbitope<const IS_UP: bool>() -> Form {
    form("array[$$X, $$Y] of var int: xs, int: kind", "[__]_ _", |call| {
        let (kind, rows) = (call.int(1)?, call.rows(0));
        if length(call.axes(0)[1]) <= 1 {
            return Ok(TermId::TRUE);
        }
        let sums = call.all(rows, |terms, row| match (kind, sum(terms, row)) {
            (1, sum) => is(terms, sum, 1),
            (2, sum) => at_most(terms, sum, 1),
            _ => TermId::TRUE,
        });
        let ordered = column_chain(call, IS_UP, WEAK);
        Ok(call.terms.and(&[sums, ordered]))
    })
}

const PRECEDED: &[&str] = &["$$E", "opt $$E", "set of $$E"];

pub(super) const ROWS: &[Row] = &[
    row("increasing", "No entry of `xs` is less than one before it.", &[monotone::<UP, WEAK>()])
        .or("increasing_bool increasing_int increasing_float increasing_set"),
    row(
        "decreasing",
        "No entry of `xs` is greater than one before it.",
        &[monotone::<DOWN, WEAK>()],
    )
    .or("decreasing_bool decreasing_int decreasing_float decreasing_set"),
    row(
        "strictly_increasing",
        "Each entry of `xs` is greater than those before it.",
        &[monotone::<UP, STRICT>()],
    ),
    row(
        "strictly_decreasing",
        "Each entry of `xs` is less than those before it.",
        &[monotone::<DOWN, STRICT>()],
    ),
    row("lex_less", "`xs` comes before `ys` in dictionary order.", &[lex_pair::<UP, STRICT>()]).or(
        "lex_lt lex_less_bool lex_less_int lex_less_float lex_less_set lex_lt_bool lex_lt_int \
         lex_lt_float lex_lt_set",
    ),
    row(
        "lex_lesseq",
        "`xs` does not come after `ys` in dictionary order.",
        &[lex_pair::<UP, WEAK>()],
    )
    .or("lex_leq lex_lesseq_bool lex_lesseq_int lex_lesseq_float lex_lesseq_set lex_leq_bool \
             lex_leq_int lex_leq_float lex_leq_set"),
    row("lex_greater", "`xs` comes after `ys` in dictionary order.", &[lex_pair::<DOWN, STRICT>()]),
    row(
        "lex_greatereq",
        "`xs` does not come before `ys` in dictionary order.",
        &[lex_pair::<DOWN, WEAK>()],
    ),
    row(
        "lex_chain_less",
        "The columns of `xs` ascend in dictionary order, and differ.",
        &[lex_columns::<UP, STRICT>()],
    )
    .or("lex_chain_less_bool lex_chain_less_int"),
    row(
        "lex_chain_lesseq",
        "The columns of `xs` ascend in dictionary order.",
        &[lex_columns::<UP, WEAK>()],
    )
    .or("lex_chain lex_chain_lesseq_bool lex_chain_lesseq_int"),
    row(
        "lex_chain_greater",
        "The columns of `xs` descend in dictionary order, and differ.",
        &[lex_columns::<DOWN, STRICT>()],
    ),
    row(
        "lex_chain_greatereq",
        "The columns of `xs` descend in dictionary order.",
        &[lex_columns::<DOWN, WEAK>()],
    ),
    row(
        "lex_chain_lesseq_orbitope",
        "The columns of `xs` ascend, and each row adds up to 1 (`kind` 1) or at most 1 (`kind` 2).",
        &[orbitope::<UP>()],
    ),
    row(
        "lex_chain_greatereq_orbitope",
        "The columns of `xs` descend, and each row adds up to 1 (`kind` 1) or at most 1 (`kind` 2).",
        &[orbitope::<DOWN>()],
    ),
    row(
        "lex2",
        "The rows of `xs` ascend in dictionary order, as do the columns.",
        &[lex_both::<WEAK>()],
    ),
    row("lex2_strict", "As `lex2`, and no two rows or columns are equal.", &[lex_both::<STRICT>()])
        .or("strict_lex2"),
    row(
        "value_precede",
        "`after` occurs in `xs` only after `before` has.",
        &[form("$$E: before, $$E: after, array[$$X] of var @: xs", "v v [_]v", |call| {
            let values = [call.int(0)?, call.int(1)?];
            Ok(precedence(call, &values, call.entries(2)))
        })
        .of(PRECEDED)],
    )
    .or("value_precede_int value_precede_set"),
    row(
        "value_precede_chain",
        "Each value of `order` occurs in `xs` only after the one before it has.",
        &[form("array[$$C] of $$E: order, array[$$X] of var @: xs", "[_]v [_]v", |call| {
            let values = call.ints(0)?;
            Ok(precedence(call, &values, call.entries(1)))
        })
        .of(PRECEDED)],
    )
    .or("value_precede_chain_int value_precede_chain_set"),
    row(
        "seq_precede_chain",
        "Each value above 1 occurs in `xs` only after the one below it has.",
        &[form("array[$$X] of var @: xs", "[_]_", seq_precede_chain).of(&["$$E", "set of $$E"])],
    )
    .or("seq_precede_chain_int seq_precede_chain_set"),
    row(
        "var_perm_sym",
        "No rearrangement from one row of `permutations` to another puts `xs` earlier in dictionary order.",
        &[form(
            "array[$$X] of var $$E: xs, array[$$P, $$X] of $$X: permutations",
            "[_]_ [__]_",
            var_perm_sym,
        )],
    ),
    row(
        "var_sqr_sym",
        "No rotation or reflection of the square `xs` comes earlier in dictionary order.",
        &[form("array[$$X, $$X] of var $$E: xs", "[__]_", var_sqr_sym)],
    ),
];

fn directed<T>(mut items: Vec<T>, up: bool) -> Vec<T> {
    if !up {
        items.reverse();
    }
    items
}

/// Absent entries are passed over.
fn ascending(call: &mut Call, entries: &[TermId], strict: bool) -> TermId {
    let Some((&(mut latest), rest)) = entries.split_first() else { return TermId::TRUE };
    call.all(rest, |terms, &entry| {
        // While all so far are absent, `latest` is less than any value.
        let ordered = (if strict { less } else { less_eq })(terms, latest, entry);
        let skipped = absent(terms, entry);
        latest = terms.if_then_else(skipped, latest, entry);
        terms.or(&[skipped, ordered])
    })
}

fn lex_less_eq(terms: &mut Terms, a: &[TermId], b: &[TermId]) -> TermId {
    if a.iter().chain(b).all(|&entry| terms.kind(entry) <= Kind::Int) {
        return terms.lex_less_eq(a, b);
    }
    a.iter().zip(b).rfold(terms.boolean(a.len() <= b.len()), |rest, (&x, &y)| {
        let decided = less(terms, x, y);
        let both = [less_eq(terms, x, y), terms.or(&[decided, rest])];
        terms.and(&both)
    })
}

fn chain<L: AsRef<[TermId]>>(terms: &mut Terms, lists: &[L], strict: bool) -> TermId {
    all(terms, lists.iter().map(L::as_ref).tuple_windows(), |terms, (a, b)| {
        if !strict {
            return lex_less_eq(terms, a, b);
        }
        let opposite = lex_less_eq(terms, b, a);
        terms.not(opposite)
    })
}

fn column_chain(call: &mut Call, up: bool, strict: bool) -> TermId {
    let columns = columns(&call.rows(0), length(call.axes(0)[1]));
    chain(call.terms, &directed(columns, up), strict)
}

fn precedence(call: &mut Call, values: &[i64], entries: &[TermId]) -> TermId {
    call.charge(&[values.len().saturating_sub(1), entries.len()]);
    call.all(values.iter().copied().tuple_windows(), |terms, (first, later)| {
        if first != later {
            return terms.precede(first, later, entries);
        }
        // A value cannot come after itself, but no set holds it without holding it.
        let value = terms.int(first);
        all(terms, entries, |terms, &entry| match terms.kind(entry) {
            Kind::Set => TermId::TRUE,
            _ => terms.ne(entry, value),
        })
    })
}

fn seq_precede_chain(call: &mut Call) -> Outcome {
    let (entries, terms) = (call.entries(0), &mut *call.terms);
    // Unlike `value_precede`, this lets no set bring in two new values at once.
    if entries.iter().any(|&entry| terms.kind(entry) == Kind::Set) {
        let list = terms.list(entries);
        return Ok(named(terms, "sets_grow_by_one", Kind::Bool, &[list]));
    }
    let out_of_reach = entries.len() as i64 + 1;
    let last = hull(&possible_values(terms, entries)).1.min(out_of_reach);
    let bounded = call.all(entries, |terms, &entry| at_most(terms, entry, last));
    let ordered = precedence(call, &(1..=last).collect_vec(), entries);
    Ok(call.terms.and(&[bounded, ordered]))
}

fn var_perm_sym(call: &mut Call) -> Outcome {
    let (entries, offsets) = (call.entries(0), call.offsets(1, 0)?);
    let orders = offsets.chunks(entries.len().max(1)).collect_vec();
    let whole = |order: &&[usize]| order.iter().copied().sorted().eq(0..entries.len());
    call.require(orders.iter().all(whole), 1, "have permutations as its rows")?;
    if orders.len().saturating_mul(offsets.len()) > 1_000_000 {
        return Err(BuildError::Unsupported("there are too many permutations".into()));
    }
    call.charge(&[orders.len(), offsets.len()]);
    Ok(call.all(orders.iter().cartesian_product(&orders), |terms, (from, to)| {
        let mut image = entries.to_vec();
        from.iter().zip(*to).for_each(|(&from, &to)| image[from] = entries[to]);
        terms.lex_less_eq(entries, &image)
    }))
}

fn var_sqr_sym(call: &mut Call) -> Outcome {
    let (entries, rows) = (call.entries(0), call.rows(0));
    call.require(rows.len() == length(call.axes(0)[1]), 0, "be square")?;
    let mut square = rows.iter().map(|row| row.to_vec()).collect_vec();
    // Two reflections, taken in turn, reach all eight positions.
    Ok(call.all(0..7, |terms, step| {
        if step % 2 == 0 {
            square.reverse();
        } else {
            square = columns(&square.iter().map(Vec::as_slice).collect_vec(), square.len());
        }
        terms.lex_less_eq(entries, &square.concat())
    }))
}
