//! The table constraint.

use std::hash::{BuildHasher, Hash, Hasher};

use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::Row;
use super::call::{Call, Outcome};
use super::parts::{all, any, each, named, unless_absent};
use super::row::{form, row};
use crate::language::term::{Kind, TermId, Terms};

/// Models post one table on many scopes, so a cell is charged more than the term that it adds.
const COST_OF_CELL: usize = 10;
/// The classes that a column is tried against.
const MOST_RIVALS: usize = 64;
/// How many cells of a row are copied and hashed in a step.
const CELLS_PER_STEP: usize = 32;

pub(super) const ROWS: &[Row] = &[row(
    "table",
    "`xs` is one of the rows of `tuples`; an absent value matches any.",
    &[
        form("array[$$C] of var @: xs, array[$$R, $$C] of @: tuples", "[c]v [rc]v", |call| {
            table(call, call.rows(1))
        })
        .of(&["bool", "$$E", "opt $$E"]),
        // FlatZinc has no arrays of two axes.
        form("array[int] of var @: xs, array[int] of @: tuples", "[_]v [_]v", |call| {
            let (width, cells) = (call.entries(0).len().max(1), call.entries(1));
            call.require(cells.len() % width == 0, 1, "hold whole rows")?;
            table(call, cells.chunks(width).collect())
        })
        .of(&["bool", "int"]),
    ],
)
.or("table_bool table_int gecode_table_bool gecode_table_int")];

fn table(call: &mut Call, rows: Vec<&[TermId]>) -> Outcome {
    let scope = call.entries(0);
    Ok(if call.affords(&[rows.len(), scope.len(), COST_OF_CELL]) {
        some_row_matches(call.terms, scope, &rows)
    } else {
        let fixed = call.entries(1).iter().all(|&cell| call.terms.is_constant(cell));
        call.require(fixed, 1, "be fixed")?;
        listed(call, scope, &rows)
    })
}

/// In this form rows, columns and values may all move.
fn some_row_matches(terms: &mut Terms, scope: &[TermId], rows: &[&[TermId]]) -> TermId {
    let mut known = FxHashMap::default();
    any(terms, rows, |terms, row| {
        all(terms, scope.iter().zip(*row), |terms, (&entry, &cell)| {
            *known.entry((entry, cell)).or_insert_with(|| {
                let equal = terms.eq(entry, cell);
                let matches = unless_absent(terms, cell, equal);
                unless_absent(terms, entry, matches)
            })
        })
    })
}

/// The scope as a list of bags of interchangeable columns, and the sorted rows as one list, which
/// all uses of the table share.
fn listed(call: &mut Call, scope: &[TermId], rows: &[&[TermId]]) -> TermId {
    let classes = interchangeable_columns(call, rows, scope.len());
    let terms = &mut *call.terms;
    let order = classes.concat();
    let cells = rows.iter().flat_map(|row| order.iter().map(|&column| row[column])).collect_vec();
    // Any order will do that the rows alone decide, and hashes are the quickest to sort.
    let hashed = cells.chunks(scope.len()).map(|row| (hash_of_values(terms, row), row));
    let sorted = hashed.sorted_unstable().dedup().map(|row| row.1).collect_vec().concat();
    let bags = each(terms, &classes, |terms, class| terms.bag(class.iter().map(|&at| scope[at])));
    let args = [terms.list(&bags), terms.list(&sorted)];
    named(terms, "table", Kind::Bool, &args)
}

/// The ids of constants would tell which of them the model happened to build first.
fn hash_of_values(terms: &Terms, constants: &[TermId]) -> u64 {
    let mut hasher = FxBuildHasher.build_hasher();
    constants.iter().for_each(|&constant| terms.op(constant).hash(&mut hasher));
    hasher.finish()
}

/// Two columns are in one class when swapping them maps every row to a row. The classes are
/// ordered by their contents where those differ, so that a transposed table gives the same list.
fn interchangeable_columns(call: &mut Call, rows: &[&[TermId]], width: usize) -> Vec<Vec<usize>> {
    let mut contents = vec![0_u64; width];
    for row in rows {
        for (sum, cell) in contents.iter_mut().zip(*row) {
            let hash = hash_of_values(call.terms, &[*cell]);
            *sum = sum.wrapping_add(hash.wrapping_mul(hash >> 32));
        }
    }
    let mut members: Option<FxHashSet<&[TermId]>> = None;
    let mut swaps = |a: usize, b: usize| {
        let members = members.get_or_insert_with(|| rows.iter().copied().collect());
        let mut swapped = Vec::with_capacity(width);
        rows.iter().filter(|row| row[a] != row[b]).all(|&row| {
            if !call.charge(&[width / CELLS_PER_STEP]) {
                return false;
            }
            row.clone_into(&mut swapped);
            swapped.swap(a, b);
            members.contains(&swapped[..])
        })
    };
    let mut classes: Vec<Vec<usize>> = Vec::new();
    for column in (0..width).sorted_by_key(|&column| contents[column]) {
        let alike = classes.iter_mut().rev();
        let alike = alike.take_while(|class| contents[class[0]] == contents[column]);
        match alike.take(MOST_RIVALS).find(|class| swaps(class[0], column)) {
            Some(class) => class.push(column),
            None => classes.push(vec![column]),
        }
    }
    classes
}
