//! Writes the constraints for a ring, over the model's own sets.
//!
//! A rotation of `x` gives "`x` is no greater than any of its rotations". Where all entries differ,
//! that only says that the first is the least, and the mirror then says `x[2] < x[n]`.

use itertools::Itertools;

use super::Strength;
use super::comparison::Comparison;
use super::members::ConstraintText;
use super::piece::Scope;
use super::plan::Planner;
use super::text::{Cells, Rewrite, forall};
use crate::language::syntax::write::plus;
use crate::language::term::Kind;
use crate::symmetry::derive::{Movement, Turn};
use crate::symmetry::describe::Ring;

/// Comparing all rotations takes the square of this many positions.
const LONGEST_FULL_RING: usize = 100;

/// The constraints of one ring.
struct RingWriter<'a> {
    ring: &'a Ring,
    /// The first arrays that it moves, as far as they can stand in one comparison.
    run: Vec<Cells<'a>>,
    /// Whether they are all that decide.
    is_whole: bool,
    rotation: Option<&'a Turn>,
    is_all_different: bool,
    compares_first_only: bool,
}

impl<'a> Planner<'a> {
    /// Whether the ring's constraints are written for all data. A model without any data or sizes
    /// is better served by those for its very group.
    pub fn writes(&self, ring: &Ring) -> bool {
        let guard = self.context.guard;
        let may_change = self.writer.is_none()
            || guard.has_data
            || !guard.spelt_out.as_ref().is_some_and(Vec::is_empty);
        self.is_current() && may_change && self.ring_writer(ring).is_some()
    }

    fn ring_writer(&self, ring: &'a Ring) -> Option<RingWriter<'a>> {
        let (arrays, derivation) = (&self.context.description.arrays, self.context.derivation);
        let touched = ring.role.arrays();
        let all =
            self.order.array_orders.iter().filter(|it| touched.contains(&it.array)).collect_vec();
        let deciding = self
            .order
            .deciding_array_orders()
            .iter()
            .filter(|it| touched.contains(&it.array))
            .count();
        if all.len() < touched.len() || !all.iter().all(|it| it.is_ascending()) {
            return None;
        }
        let is_float = |array: usize| arrays[array].kind == Some(Kind::Float);
        let alike = all
            .iter()
            .take(deciding.max(1))
            .take_while(|it| is_float(it.array) == is_float(all[0].array));
        let run = alike.map(|&array_order| Cells {
            array: &arrays[array_order.array],
            array_order,
            names: self.names,
            keeps_absent: false,
            floor: None,
        });
        let run = run.collect_vec();
        let first = run.first()?;
        let is_list =
            first.array.axes.len() == 1 && !ring.role.valued.contains(&first.array_order.array);
        let is_plain = is_list && first.array.kind == Some(Kind::Int) && !first.array.optional;
        let is_long = ring.size.is_some_and(|size| size > LONGEST_FULL_RING);
        Some(RingWriter {
            ring,
            is_whole: run.len() >= deciding,
            rotation: ring
                .turns
                .iter()
                .map(|&at| &derivation.turns[at])
                .find(|it| it.movement == Movement::Rotation),
            is_all_different: is_plain
                && derivation
                    .decisions
                    .iter()
                    .any(|it| it.is_all_different && first.array.is_named(it.name)),
            compares_first_only: is_list
                && (self.strength == Strength::Cautious
                    || (is_long && self.strength != Strength::Thorough)),
            run,
        })
    }

    pub fn add_ring(&mut self, finding: usize, at: usize, turns: &[usize]) {
        let (ring, all) = (&self.context.description.rings[at], &self.context.derivation.turns);
        let Some(writer) = self.writes(ring).then(|| self.ring_writer(ring)).flatten() else {
            return;
        };
        let each = turns.iter().map(|&turn| writer.write(&all[turn])).collect_vec();
        let written = ConstraintText {
            // The last turn asks the most of the ring's length.
            conditions: each.last().map(|it| it.conditions.clone()).unwrap_or_default(),
            is_full: each.iter().all(|it| it.is_full),
            constraints: each.into_iter().flat_map(|it| it.constraints).collect(),
        };
        let told = &self.context.description.findings[finding];
        let comment = told.claim_on_any_data.clone().unwrap_or_else(|| told.claim.clone());
        if self.add(Some(finding), comment, written, Scope::AllData) {
            self.full_turns.extend(turns);
        }
    }
}

impl RingWriter<'_> {
    /// A reversal that comes with a rotation stands for all the mirrors.
    fn write(&self, turn: &Turn) -> ConstraintText {
        let (first, (low, high)) = (&self.run[0], &turn.ends);
        let (k, is_rotation) = (&first.names.step, turn.movement == Movement::Rotation);
        let entry = |index: &str| format!("{}[{index}]", first.array.name);
        let less = if first.descends() { ">" } else { "<" };
        let (mut beyond, mut is_full) = (None, self.is_whole || self.is_all_different);
        let constraint = match (self.is_all_different, self.rotation) {
            (true, _) if is_rotation && first.array.domain.as_ref() == Some(&turn.set) => {
                beyond = Some(plus(low, -1));
                format!("{} = {}", entry(low), if first.descends() { high } else { low })
            }
            (true, _) if is_rotation => forall(
                &[format!("{k} in {}..{high}", plus(low, 1))],
                &format!("{} {less} {}", entry(low), entry(k)),
            ),
            (true, rotation) => {
                let second = plus(low, rotation.is_some().into());
                format!("{} {less} {}", entry(beyond.insert(second)), entry(high))
            }
            (false, Some(_)) if self.compares_first_only && is_rotation => {
                is_full = false;
                let [left, right] = [low, k].map(|index| first.ordered(&[(0, index)]));
                let comparison = Comparison {
                    left,
                    right,
                    entries: first.entries(),
                    descending: first.descends(),
                };
                forall(
                    &[format!("{k} in {}..{high}", plus(low, 1))],
                    &first.names.lex(&[comparison]),
                )
            }
            (false, Some(_)) if !self.compares_first_only => {
                let last = low
                    .parse::<i32>()
                    .map_or_else(|_| format!("{high} - ({low})"), |it| plus(high, -i64::from(it)));
                let image = |index: &str| match is_rotation {
                    true => Movement::Rotation.image(index, k, &turn.ends),
                    false => Movement::Reversal.image(
                        &Movement::Rotation.image(index, k, &turn.ends),
                        k,
                        &turn.ends,
                    ),
                };
                forall(&[format!("{k} in {}..{last}", u8::from(is_rotation))], &self.leader(&image))
            }
            (false, rotation) => {
                is_full &= rotation.is_none();
                self.leader(&|index| Movement::Reversal.image(index, k, &turn.ends))
            }
        };
        let hypotheses = self.rotation.iter().chain([&turn]).flat_map(|it| &it.hypotheses).unique();
        let conditions =
            beyond.map(|it| format!("{high} > {it}")).into_iter().chain(hypotheses.cloned());
        ConstraintText { constraints: vec![constraint], conditions: conditions.collect(), is_full }
    }

    /// The lex-leader constraint of a map of the ring. Only a reversal moves values.
    fn leader(&self, image: &dyn Fn(&str) -> String) -> String {
        let role = &self.ring.role;
        let comparison = |cells: &Cells<'_>| {
            let (array, names) = (cells.array_order.array, cells.names);
            let moved =
                |text: &str, is_moved: bool| if is_moved { image(text) } else { text.to_owned() };
            let rewrite = Rewrite {
                index: &|axis| moved(names.axis(axis), role.axes.contains(&(array, axis))),
                value: &|value| moved(value, role.valued.contains(&array)),
            };
            let (left, right) = (cells.ordered(&[]), cells.rewritten(&[], &rewrite));
            Comparison { left, right, entries: cells.entries(), descending: cells.descends() }
        };
        self.run[0].names.lex(&self.run.iter().map(comparison).collect_vec())
    }
}
