mod limits;
mod peer;
mod rules;
mod sample;

use std::fmt::Write;

use fastrand::Rng;
use itertools::Itertools;
pub(crate) use peer::call_in_a_model;
use sample::samples;

use crate::language::library::{is_library_file, provided_by};

use super::*;
use crate::base::{IntSet, Stop};
use crate::language::term::{Kind, TermId};

fn unlimited() -> Meter {
    Meter::new(usize::MAX, usize::MAX, &Stop::never())
}

fn build(terms: &mut Terms, name: &str, args: &[Operand]) -> Result<Built, BuildError> {
    build_within(terms, name, args, &mut unlimited())
}

fn variables(terms: &mut Terms, count: usize, values: i64) -> Operand {
    let variable = |_| {
        let variable = terms.new_variable(Kind::Int, &IntSet::range(1, values));
        terms.term_of(variable)
    };
    Operand::Array(vec![(1, count as i64)], (0..count).map(variable).collect())
}

fn fixed(terms: &mut Terms, axes: &[(i64, i64)], values: impl IntoIterator<Item = i64>) -> Operand {
    Operand::Array(axes.to_vec(), values.into_iter().map(|value| terms.int(value)).collect())
}

#[test]
fn large_forms_and_fixed_arguments_agree_with_decompositions() {
    let mut random = Rng::with_seed(5);
    for (overload, sample) in samples(5) {
        let [small, large] =
            [usize::MAX, 0].map(|size| sample.compile(overload.row, size).unwrap());
        let points = sample.points();
        for point in &points {
            assert_eq!(small.value(point), large.value(point), "{sample:?} at {point:?}");
        }
        // The index set of some results depends on the domains, which fixing changes.
        let point = random.choice(&points).unwrap();
        if let [_] = small.built.value.entries()
            && let Ok(folded) = sample.fixed(point, |_| true).compile(overload.row, 0)
            && folded.built.value.axes().is_empty()
        {
            assert!(folded.terms.is_constant(folded.built.value.entries()[0]), "{sample:?}");
            assert_eq!(folded.value(&[]), small.value(point), "{sample:?} at {point:?}");
        }
    }
}

#[test]
fn no_arguments_cause_a_panic() {
    let mut random = Rng::with_seed(6);
    let mut terms = Terms::default();
    let mut pool = [-1, 0, 1, 1, 2, 2, 3, i64::MAX - 1, crate::language::term::ABSENT]
        .map(|v| terms.int(v))
        .to_vec();
    pool.extend([IntSet::empty(), IntSet::range(1, 2), IntSet::all()].map(|set| terms.set(&set)));
    pool.push(terms.float(0.5));
    for (kind, high) in [(Kind::Int, 2), (Kind::Int, i64::MAX), (Kind::Set, 2), (Kind::Bool, 1)] {
        let variable = terms.new_variable(kind, &IntSet::range(0, high));
        pool.push(terms.term_of(variable));
    }
    let mut built = 0;
    for (row, form) in rows().flat_map(|row| row.forms.iter().map(move |form| (row, form))) {
        for round in 0..90 {
            let usual = random.i64(0..=2);
            let pool = &pool[..if round % 2 == 0 { 7 } else { pool.len() }];
            let operand = |place: &Place| {
                let rank = if let Axes::Each(axes) = &place.axes { axes.len() } else { 1 };
                let axis = |_| (1, if random.u8(..8) == 0 { random.i64(0..=2) } else { usual });
                let axes = (0..rank).map(axis).collect_vec();
                let count: i64 = axes.iter().map(|axis| axis.1).product();
                let entries = (0..count).map(|_| pool[random.usize(..pool.len())]).collect_vec();
                if rank == 0 { Operand::Term(entries[0]) } else { Operand::Array(axes, entries) }
            };
            let args = form.rule().args.iter().map(operand).collect_vec();
            // Some calls run out half way.
            let scarce =
                Meter::new(random.usize(..8), terms.size() + random.usize(..8), &Stop::never());
            let mut meter = if round < 60 { unlimited() } else { scarce };
            let Ok(mut call) = call::Call::new(&mut terms, row, &args, &mut meter) else {
                continue;
            };
            call.budget *= round % 3;
            built += usize::from(call.build().is_ok());
        }
    }
    assert!(built > 2_000, "only {built} calls were valid");
}

#[test]
fn a_wrong_call_names_its_cause() {
    let mut terms = Terms::default();
    let (three, four) = (variables(&mut terms, 3, 3), variables(&mut terms, 4, 3));
    let (negative, one) = (fixed(&mut terms, &[(1, 3)], [1, -1, 2]), Operand::Term(TermId::TRUE));
    for (name, args, cause) in [
        ("disjunctive", vec![&three, &four], "`duration` must be indexed like `start`"),
        ("bin_packing", vec![&one, &three, &negative], "`weight` must hold no negative number"),
        ("bin_packing", vec![&one, &three, &three], "`weight` must hold fixed integers"),
        ("circuit", vec![&three, &three], "the arguments fit no signature"),
    ] {
        let args = args.into_iter().cloned().collect_vec();
        assert_eq!(build(&mut terms, name, &args), Err(BuildError::new(cause)));
    }
}

#[test]
fn counts_keep_the_shape_of_their_cover() {
    let mut terms = Terms::default();
    let square = [(0, 1), (1, 2)];
    let args = [fixed(&mut terms, &[(1, 3)], [4, 1, 4]), fixed(&mut terms, &square, 1..=4)];
    let counts = build(&mut terms, "global_cardinality", &args).unwrap();
    assert_eq!(counts.value, fixed(&mut terms, &square, [1, 0, 0, 2]));
}

#[test]
fn large_calls_stay_linear_in_size() {
    const COUNT: usize = 1_000;
    let mut terms = Terms::default();
    let [x, y, z] = [(); 3].map(|()| variables(&mut terms, COUNT, COUNT as i64));
    let all = fixed(&mut terms, &[(1, COUNT as i64)], 1..=COUNT as i64);
    for (name, args) in [
        ("all_equal", vec![&x]),
        ("circuit", vec![&x]),
        ("inverse", vec![&x, &y]),
        ("sort", vec![&x, &y]),
        ("disjunctive", vec![&x, &y]),
        ("global_cardinality", vec![&x, &all, &z]),
        ("bin_packing_load", vec![&z, &y, &all]),
        ("diffn", vec![&x, &y, &all, &z]),
        ("writes_seq", vec![&x, &y, &all, &z]),
    ] {
        let before = terms.size();
        build(&mut terms, name, &args.into_iter().cloned().collect_vec()).unwrap();
        assert!(terms.size() - before < 20 * COUNT, "{name}");
    }
}

#[test]
fn a_large_table_shows_the_columns_that_can_be_swapped() {
    let mut terms = Terms::default();
    let scope = variables(&mut terms, 3, 60).entries().to_vec();
    let sums = (1..=30).cartesian_product(1..=30).flat_map(|(a, b)| [a, a + b, b]);
    let sums = fixed(&mut terms, &[(1, 900), (1, 3)], sums);
    let [plain, ends_swapped, sum_moved] = [[0, 1, 2], [2, 1, 0], [1, 0, 2]].map(|order| {
        let scope = Operand::Array(vec![(1, 3)], order.map(|at| scope[at]).to_vec());
        build(&mut terms, "table", &[scope, sums.clone()]).unwrap()
    });
    assert!(matches!(terms.op(plain.value.entries()[0]), crate::language::term::Op::Named(..)));
    assert_eq!(plain, ends_swapped);
    assert_ne!(plain, sum_moved);
}

#[test]
fn spellings_are_unique_and_rules_fit_their_signatures() {
    assert_eq!(rows().flat_map(Row::spellings).duplicates().next(), None);
    for (row, form) in rows().flat_map(|row| row.forms.iter().map(move |form| (row, form))) {
        let rule = form.rule();
        assert_eq!(rule.args.len(), form.signature.matches(": ").count(), "{}", row.name);
        assert_eq!(rule.result.is_some(), form.signature.contains("->"), "{}", row.name);
    }
}

#[test]
fn files_provide_their_rows() {
    for file in
        ["gecode.mzn", "fzn_table_int_reif.mzn", "experimental/on_restart.mzn", "nvalue_fn.mzn"]
    {
        assert!(is_library_file(file), "{file}");
    }
    assert!(!is_library_file("my_helpers.mzn") && !is_library_file("table"));
    let names = |file| provided_by(file).map(|row| row.name).collect_vec();
    assert_eq!(names("alldifferent.mzn"), ["all_different"]);
    assert_eq!(names("tree.mzn"), ["tree", "dtree"]);
    assert_eq!(names("globals.mzn").len(), rows().count());
}

/// Run with `UPDATE_DOCS=1` to write the page again.
#[test]
fn the_manual_lists_every_row() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/globals.md");
    let page = std::fs::read_to_string(path).unwrap();
    let mut expected = page.split("\n## ").next().unwrap().to_owned();
    for (heading, rows) in FAMILIES {
        write!(expected, "\n## {heading}\n\n| Name | Meaning | Rule |\n|---|---|---|\n").unwrap();
        for row in *rows {
            let names = row.spellings().map(|name| format!("`{name}`")).join(", ");
            let calls = row.forms.iter().map(|form| {
                let places = form.rule.split(' ').take(form.rule().args.len()).enumerate();
                let places = places.map(|(at, place)| format!("{}: {place}", form.parameter(at)));
                let result = form.rule.find(" -> ").map_or("", |at| &form.rule[at..]);
                format!("`({}){result}`", places.format(", "))
            });
            writeln!(expected, "| {names} | {} | {} |", row.summary, calls.format("<br>")).unwrap();
        }
    }
    if std::env::var_os("UPDATE_DOCS").is_some() {
        std::fs::write(path, &expected).unwrap();
    }
    assert_eq!(std::fs::read_to_string(path).unwrap(), expected);
}
