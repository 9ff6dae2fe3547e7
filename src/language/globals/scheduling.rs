//! Globals over tasks. A task's start, duration and demand move as one unit.

use itertools::izip;

use super::Row;
use super::boxes::{Piece, apart};
use super::call::{Call, Outcome};
use super::parts::{all_within, at_least, each, is, named, present, same_entries, sum, units};
use super::row::{form, row};
use crate::language::term::{ABSENT, Kind, TermId};

const STARTS: &[&str] = &["int", "opt int"];
const TASKS: &str = "array[$$T] of var @: start, array[$$T] of var int: duration";
const SPAN: &str = "var opt int: span_start, var int: span_duration, array[$$T] of var opt int: start, array[$$T] of var int: duration";

pub(super) const ROWS: &[Row] = &[
    row(
        "cumulative",
        "Tasks, each with its `start`, `duration` and `resource`, never use more than `capacity` together.",
        &[form(
            "array[$$T] of var @: start, array[$$T] of var int: duration, array[$$T] of var int: resource, \
             var int: capacity",
            "[t]_ [t]_ [t]_ _",
            cumulative,
        )
        .of(STARTS)],
    ),
    row(
        "cumulatives",
        "The tasks on each `machine` use at most its `upper_bound`, or at least that if not `upper`.",
        &[
            form(
                "array[$$T] of var @: start, array[$$T] of var int: duration, array[$$T] of var int: resource, \
                 array[$$T] of var $$M: machine, array[$$M] of var int: upper_bound",
                "[t]_ [t]_ [t]_ [t]m [m]_",
                |call| Ok(cumulatives(call, TermId::TRUE)),
            )
            .of(STARTS),
            form(
                "array[$$T] of var @: start, array[$$T] of var int: duration, array[$$T] of var int: resource, \
                 array[$$T] of var $$M: machine, array[$$M] of var int: upper_bound, bool: upper",
                "[t]_ [t]_ [t]_ [t]m [m]_ _",
                |call| Ok(cumulatives(call, call.term(5))),
            )
            .of(STARTS),
        ],
    ),
    row(
        "disjunctive",
        "Tasks, each with its `start` and `duration`, do not overlap; one that lasts 0 may be anywhere.",
        &[form(TASKS, "[t]_ [t]_", |call| Ok(disjunctive(call, false))).of(STARTS)],
    ),
    row(
        "disjunctive_strict",
        "Tasks, each with its `start` and `duration`, do not overlap, even those that last 0.",
        &[form(TASKS, "[t]_ [t]_", |call| Ok(disjunctive(call, true))).of(STARTS)],
    ),
    row(
        "span",
        "The task `span_start`, `span_duration` runs from the first start to the last end of the tasks present.",
        &[form(SPAN, "_ _ [t]_ [t]_", |call| Ok(span(call)))],
    ),
    row(
        "alternative",
        "The task `span_start`, `span_duration` is the one task that is present, or is absent if none is.",
        &[form(SPAN, "_ _ [t]_ [t]_", |call| {
            let chosen = call.total(call.entries(2), |terms, &start| present(terms, start));
            let wanted = present(call.terms, call.term(0));
            let both = [call.terms.eq(chosen, wanted), span(call)];
            Ok(call.terms.and(&both))
        })],
    ),
];

/// The start, duration and demand of each task.
fn tasks<'a>(call: &Call<'a>) -> impl Iterator<Item = [TermId; 3]> + use<'a> {
    izip!(call.entries(0), call.entries(1), call.entries(2)).map(|(&s, &d, &r)| [s, d, r])
}

fn cumulative(call: &mut Call) -> Outcome {
    if call.entries(0).is_empty() {
        return Ok(TermId::TRUE);
    }
    // A task that uses nothing must not be told apart from other variables that are free.
    let busy = tasks(call).filter(|task| !task[1..].contains(&TermId::FALSE));
    let args = [units(call.terms, busy), call.term(3)];
    Ok(named(call.terms, "cumulative", Kind::Bool, &args))
}

fn cumulatives(call: &mut Call, upper: TermId) -> TermId {
    let (assigned, machines) = (call.entries(3), call.line(4));
    let tasks: Vec<[TermId; 3]> = tasks(call).collect();
    let with = |marks: &[TermId]| -> Vec<[TermId; 4]> {
        tasks.iter().zip(marks).map(|(&[s, d, r], &mark)| [s, d, r, mark]).collect()
    };
    let small = call.affords(&[tasks.len(), machines.entries.len(), 2]);
    let shared = (!small).then(|| units(call.terms, with(assigned)));
    if let Some(bag) = shared {
        call.charge_sharing(bag, machines.entries.len());
    }
    let bounded = call.all(machines.indexed(), |terms, (machine, bound)| {
        // Marking the tasks with equalities lets the machines be interchangeable.
        let (bag, mark) = match shared {
            Some(bag) => (bag, terms.int(machine)),
            None => {
                let here = each(terms, assigned, |terms, &entry| is(terms, entry, machine));
                (units(terms, with(&here)), TermId::TRUE)
            }
        };
        named(terms, "machine_use", Kind::Bool, &[bag, mark, bound, upper])
    });
    let placed = all_within(call, assigned, &machines.index_set());
    call.terms.and(&[placed, bounded])
}

fn disjunctive(call: &mut Call, strict: bool) -> TermId {
    let tasks = call.entries(0).iter().zip(call.entries(1));
    let objects: Vec<Vec<Piece>> = tasks
        .map(|(&start, &duration)| {
            let present = present(call.terms, start);
            vec![Piece::new(call.terms, present, &[start], &[duration], strict)]
        })
        .collect();
    let natural = call.all(call.entries(1), |terms, &duration| at_least(terms, duration, 0));
    let apart = apart(call, &objects);
    call.terms.and(&[natural, apart])
}

fn span(call: &mut Call) -> TermId {
    let (start, duration) = (call.term(0), call.term(1));
    let (starts, durations, terms) = (call.entries(2), call.entries(3), &mut *call.terms);
    let (before_all, after_all) = (terms.int(ABSENT), terms.int(-ABSENT));
    let (mut here, mut firsts, mut lasts) = (Vec::new(), Vec::new(), Vec::new());
    for (&start, &duration) in starts.iter().zip(durations) {
        let (present, end) = (present(terms, start), sum(terms, &[start, duration]));
        here.push(present);
        firsts.push(terms.if_then_else(present, start, after_all));
        lasts.push(terms.if_then_else(present, end, before_all));
    }
    let covers = if starts.is_empty() {
        TermId::FALSE
    } else {
        let ends = [start, sum(terms, &[start, duration])];
        let extremes = [terms.min(&firsts), terms.max(&lasts)];
        same_entries(terms, &ends, &extremes)
    };
    let (any_here, spanning, idle) =
        (terms.or(&here), present(terms, start), is(terms, duration, 0));
    let both = [terms.iff(spanning, any_here), terms.if_then_else(spanning, covers, idle)];
    terms.and(&both)
}
