//! Permutations of literals that are in no solution. They are symmetries, but tell nobody anything.

use rustc_hash::FxHashMap;

use super::LiteralGroup;
use crate::algebra::group::{Group, Layout, Point};
use crate::base::{IntSet, Stop};
use crate::language::ground::GroundModel;
use crate::language::term::VarId;
use crate::symmetry::solutions::{End, Enumerator};

/// Steps for the first look at the model, for each literal, and for all together.
const FIRST_STEPS: u64 = 50_000;
const LITERAL_STEPS: u64 = 2_000;
const TOTAL_STEPS: u64 = 200_000;

/// `group` without the generators that are quickly proved to move only such literals.
pub(super) fn without_idle(group: LiteralGroup, model: &GroundModel, stop: &Stop) -> LiteralGroup {
    if group.generators.is_empty() {
        return group;
    }
    let mut search = Enumerator::of(model);
    // With no solution every literal is idle, and it is the proof of that which symmetry shortens.
    if search.allow(FIRST_STEPS, stop).next().is_none() && search.end() != Some(End::OutOfSteps) {
        return group;
    }
    let mut known = FxHashMap::default();
    let mut idle = |point: Point| {
        *known.entry(point).or_insert_with(|| is_idle(point, &group.layout, &mut search, stop))
    };
    let useful = group.generators.iter().filter(|generator| !generator.support().all(&mut idle));
    let generators: Vec<_> = useful.cloned().collect();
    if generators.len() == group.generators.len() {
        return group;
    }
    match Group::new(generators.clone()).order(stop) {
        Ok(order) => LiteralGroup { generators, order, finished: false, ..group },
        Err(_) => group,
    }
}

fn is_idle(point: Point, layout: &Layout, search: &mut Enumerator, stop: &Stop) -> bool {
    let (variable, Some(value)) = layout.meaning(point) else { return false };
    if layout.slots()[variable].is_set || search.steps() > TOTAL_STEPS {
        return false;
    }
    search.restart().narrow(VarId(variable as u32), &IntSet::single(value));
    search.allow(LITERAL_STEPS, stop).next().is_none() && search.end() == Some(End::Exhausted)
}
