//! Globals that read a sequence with an automaton or a decision diagram.

use std::collections::BTreeMap;

use itertools::{Itertools, izip};

use super::call::{Call, Operand, Outcome, Range, length};
use super::meter::STEPS_TO_KEEP;
use super::parts::{named, units};
use super::row::{form, row};
use super::{Row, regex};
use crate::base::IntSet;
use crate::language::term::{ABSENT, Kind, TermId, Terms};

const DIAGRAM: &str = "array[$$X] of var $$V: xs, int: N, array[int] of int: level, int: E, \
                       array[int] of int: from, array[int] of set of $$V: label, \
                       array[int] of int: to";
const DIAGRAM_RULE: &str = "[_]v _ [_]_ _ [e]_ [e]v [e]_";

pub(super) const ROWS: &[Row] = &[
    row(
        "regular",
        "Reading `xs` leads from state `q0` by the moves `d` to a state in `F`, or `xs` matches `regexp`.",
        &[
            form(
                "array[$$X] of var $$V: xs, int: Q, @: S, array[int, $$V] of int: d, int: q0, \
                 set of int: F",
                "[_]v _ _ [0v]0 0 0",
                sized,
            )
            .of(&["int", "set of $$V"]),
            form(
                "array[$$X] of var $$V: xs, array[$$Q, $$V] of opt $$Q: d, $$Q: q0, set of $$Q: F",
                "[_]v [qv]q q q",
                unsized_table,
            ),
            // FlatZinc has no arrays of two axes.
            form(
                "array[int] of var int: xs, int: Q, int: S, array[int] of int: d, int: q0, \
                 set of int: F",
                "[_]_ _ _ [_]_ _ _",
                sized,
            ),
            form("array[$$X] of var $$V: xs, string: regexp", "[_]_ _", matches_pattern),
        ],
    )
    .or("gecode_regular")
    .from("regular regular_regexp regular_set"),
    row(
        "regular_nfa",
        "Reading `xs` can lead from state `q0` by the moves `d` to a state in `F`.",
        &[
            form(
                "array[$$X] of var $$V: xs, int: Q, @: S, array[int, $$V] of set of int: d, \
                 int: q0, set of int: F",
                "[_]v _ _ [0v]0 0 0",
                sized,
            )
            .of(&["int", "set of $$V"]),
            form(
                "array[$$X] of var $$V: xs, array[$$Q, $$V] of set of $$Q: d, $$Q: q0, \
                 set of $$Q: F",
                "[_]v [qv]q q q",
                unsized_table,
            ),
        ],
    ),
    row(
        "cost_regular",
        "As `regular`, and the `cost` of the moves made adds up to `total_cost`.",
        &[form(
            "array[$$X] of var $$V: xs, int: Q, int: S, array[int, $$V] of int: d, int: q0, \
             set of int: F, array[int, $$V] of int: cost, var int: total_cost",
            "[_]v _ _ [0v]0 0 0 [0v]_ _",
            |call| {
                let automaton = from_table(call, 3, declared_axes(call)?, &call.ints(6)?)?;
                Ok(automaton.accepts_at_cost(call, call.term(7)))
            },
        )],
    ),
    row(
        "mdd",
        "`xs` spells a path from node 1 to node 0, along edges whose `label` holds each value.",
        &[form(DIAGRAM, DIAGRAM_RULE, |call| Ok(from_diagram(call, 6, &[])?.accepts(call)))],
    ),
    row(
        "mdd_nondet",
        "As `mdd`, but the edges that leave a node may share values.",
        &[form(DIAGRAM, DIAGRAM_RULE, |call| Ok(from_diagram(call, 6, &[])?.accepts(call)))],
    ),
    row(
        "cost_mdd",
        "As `mdd`, and the `cost` of the edges taken adds up to `total_cost`.",
        &[form(
            "array[$$X] of var $$V: xs, int: N, array[int] of int: level, int: E, \
             array[int] of int: from, array[int] of set of $$V: label, array[int] of int: cost, \
             array[int] of int: to, var int: total_cost",
            "[_]v _ [_]_ _ [e]_ [e]v [e]_ [e]_ _",
            |call| Ok(from_diagram(call, 7, &call.ints(6)?)?.accepts_at_cost(call, call.term(8))),
        )],
    ),
];

/// It may have several moves on one value.
pub(super) struct Automaton {
    start: i64,
    accepting: IntSet,
    /// The values that lead from a state to a state at a cost.
    moves: BTreeMap<[i64; 3], Vec<Range>>,
}

impl Automaton {
    pub fn new(start: i64, accepting: IntSet) -> Automaton {
        Automaton { start, accepting, moves: BTreeMap::new() }
    }

    pub fn add(&mut self, from: i64, values: &[Range], to: i64, cost: i64) {
        self.moves.entry([from, to, cost]).or_default().extend(values);
    }

    fn labelled(&self) -> impl Iterator<Item = ([i64; 3], IntSet)> {
        self.moves.iter().map(|(&key, values)| (key, IntSet::from_ranges(values.iter().copied())))
    }

    /// The term that says that the automaton accepts the first argument.
    fn accepts(&self, call: &mut Call) -> TermId {
        let word = call.entries(0);
        if call.affords(&[word.len(), self.moves.len(), 20]) {
            return self.unrolled(call.terms, word);
        }
        let args = self.arguments(call.terms, word);
        self.run(call, "accepts", Kind::Bool, &args)
    }

    fn accepts_at_cost(&self, call: &mut Call, total: TermId) -> TermId {
        let args = self.arguments(call.terms, call.entries(0));
        let cost = self.run(call, "cost_of_run", Kind::Int, &args);
        let both = [self.run(call, "accepts", Kind::Bool, &args), call.terms.eq(total, cost)];
        call.terms.and(&both)
    }

    /// A function of the run, which tries each move on each entry of a fixed word.
    fn run(&self, call: &mut Call, name: &str, kind: Kind, args: &[TermId]) -> TermId {
        call.costly(name, kind, args, &[call.entries(0).len(), self.moves.len()])
    }

    /// The states leave no trace in this form, so values that play the same part may move.
    fn unrolled(&self, terms: &mut Terms, word: &[TermId]) -> TermId {
        let moves = self.labelled().collect_vec();
        let mut reached = BTreeMap::from([(self.start, TermId::TRUE)]);
        for &entry in word {
            let mut ways: BTreeMap<i64, Vec<TermId>> = BTreeMap::new();
            for ([from, to, _], values) in &moves {
                if let Some(&there) = reached.get(from) {
                    let read = terms.in_set(entry, values);
                    ways.entry(*to).or_default().push(terms.and(&[there, read]));
                }
            }
            reached = ways.into_iter().map(|(state, ways)| (state, terms.or(&ways))).collect();
        }
        reached.retain(|&state, _| self.accepting.contains(state));
        terms.or(&reached.into_values().collect_vec())
    }

    fn arguments(&self, terms: &mut Terms, word: &[TermId]) -> [TermId; 4] {
        let unit = |([from, to, cost], values): ([i64; 3], IntSet)| {
            [terms.int(from), terms.set(&values), terms.int(to), terms.int(cost)]
        };
        let moves = self.labelled().map(unit).collect_vec();
        [terms.list(word), units(terms, moves), terms.int(self.start), terms.set(&self.accepting)]
    }
}

/// The states and the values that `Q` and `S` declare, checked against the table `d`.
fn declared_axes(call: &Call) -> Outcome<[Range; 2]> {
    let values = match call.terms.as_set(call.term(2)) {
        Some(values) => values.clone(),
        None => IntSet::range(1, call.int(2)?),
    };
    let (states, &[values]) = ((1, call.int(1)?), values.ranges()) else {
        return Err(call.invalid(2, "give a range of values that is not empty"));
    };
    let cells = length(states).saturating_mul(length(values));
    let fits = match call.axes(3) {
        [_] => call.entries(3).len() == cells,
        axes => axes == [states, values],
    };
    call.require(fits, 3, "have a row for each of `Q` states and a column for each value of `S`")?;
    Ok([states, values])
}

/// The arguments from `table` on are the moves, the first state and the accepting states.
fn from_table(
    call: &mut Call,
    table: usize,
    axes: [Range; 2],
    costs: &[i64],
) -> Outcome<Automaton> {
    let [states, values] = axes.map(|(low, high)| low..=high);
    let (start, accepting) = (call.int(table + 1)?, call.set(table + 2)?);
    call.require(states.contains(&start), table + 1, "be a state")?;
    let mut automaton = Automaton::new(start, accepting);
    let costs = costs.iter().copied().chain(std::iter::repeat(0));
    let cells = states.clone().cartesian_product(values);
    for ((from, value), &cell, cost) in izip!(cells, call.entries(table), costs) {
        call.require(call.terms.is_constant(cell), table, "be fixed")?;
        let targets = call.terms.possible(cell);
        let count = targets.len().min(length(axes[0]) as u64) as usize;
        if !call.charge(&[count.saturating_sub(1), 4 * STEPS_TO_KEEP]) {
            break;
        }
        for to in targets.iter() {
            if states.contains(&to) {
                automaton.add(from, &[(value, value)], to, cost);
            } else {
                call.require(to == 0 || to == ABSENT, table, "hold states")?;
            }
        }
    }
    Ok(automaton)
}

fn sized(call: &mut Call) -> Outcome {
    Ok(from_table(call, 3, declared_axes(call)?, &[])?.accepts(call))
}

fn unsized_table(call: &mut Call) -> Outcome {
    Ok(from_table(call, 1, [call.axes(1)[0], call.axes(1)[1]], &[])?.accepts(call))
}

/// `to` is the position of the edges' targets.
fn from_diagram(call: &mut Call, to: usize, costs: &[i64]) -> Outcome<Automaton> {
    call.require_count(1, 2, 0)?;
    call.require_count(3, 4, 0)?;
    let (levels, last_level) = (call.ints(2)?, call.entries(0).len() as i64 + 1);
    call.require(levels.first() == Some(&1), 2, "put node 1 on level 1")?;
    let mut automaton = Automaton::new(1, IntSet::single(0));
    let holes = call.sets(5)?.iter().map(|label| label.ranges().len().saturating_sub(1)).sum();
    if !call.charge(&[holes, STEPS_TO_KEEP]) {
        return Ok(automaton);
    }
    let costs = costs.iter().copied().chain(std::iter::repeat(0));
    for (from, label, target, cost) in izip!(call.ints(4)?, call.sets(5)?, call.ints(to)?, costs) {
        let reached = if target == 0 { last_level } else { levels[call.offset(target, to, 2)?] };
        let descends = levels[call.offset(from, 4, 2)?].checked_add(1) == Some(reached);
        call.require(descends, to, "lead each edge to the next level")?;
        automaton.add(from, label.ranges(), target, cost);
    }
    Ok(automaton)
}

fn matches_pattern(call: &mut Call) -> Outcome {
    let Operand::Text(pattern) = &call.args()[1] else {
        return Err(call.invalid(1, "be a string"));
    };
    Ok(match regex::compile(pattern) {
        Some(automaton) => automaton.accepts(call),
        // Such as a pattern that names members of an enum. Equal patterns still mean the same.
        None => {
            let word = call.terms.list(call.entries(0));
            named(call.terms, &format!("matches {pattern}"), Kind::Bool, &[word])
        }
    })
}
