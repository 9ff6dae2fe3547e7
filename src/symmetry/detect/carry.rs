//! Tries the generators of an earlier version of a model on this one, without any search.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::detector::{Detector, live_terms};
use super::sorts::Sorts;
use super::{Detection, Level, Symmetries, Symmetry, join};
use crate::algebra::group::{Layout, Perm, Point};
use crate::base::Stop;
use crate::language::ground::{Declaration, GroundModel};
use crate::language::term::VarId;

/// The subgroup that the generators of `known`, the group of `old`, generate where they pass the
/// check on `model`. `None` if none does, or if its order is not found in time.
pub(crate) fn carried_over(
    (old, known): (&GroundModel, &Symmetries),
    model: &GroundModel,
    level: Level,
    stop: &Stop,
) -> Option<Detection> {
    let live = live_terms(model);
    let sorts = if level == Level::Variables {
        Sorts::default()
    } else {
        Sorts::new(model, &live, stop).ok()?
    };
    let mut detector = Detector::new(model, &live, sorts, stop).ok()?;
    let renaming = Renaming { names: namesakes(old, model), layout: &known.layout, model };
    let perms = known.generators.iter().filter_map(|it| renaming.on_points(it, &detector));
    let is_variable = |point: Point| (point as usize) < model.terms.variable_count();
    let (moving, changing): (Vec<Perm>, Vec<Perm>) =
        perms.partition(|it| it.support().all(is_variable));
    let mut adopted = Vec::new();
    let of_variables = detector.adopt(model, &live, moving, &mut adopted, stop)?;
    let mut symmetries = join::of_variables(model, &of_variables);
    // Without the order of the whole, the variables' group stands alone.
    if !changing.is_empty()
        && let Some(whole) = detector.adopt(model, &live, changing, &mut adopted, stop)
    {
        join::add_values(model, &mut symmetries, &detector.sorts, &whole);
    }
    let is_trivial = symmetries.generators.is_empty();
    (!is_trivial).then_some(Detection { symmetries, detector: Some(detector), refusal: None })
}

/// For each declared variable of `old`, the one of `new` in an array of the same name and shape.
fn namesakes(old: &GroundModel, new: &GroundModel) -> Vec<Option<VarId>> {
    fn outline(it: &Declaration) -> (&str, &str, Vec<usize>) {
        (&it.name, &it.field, it.axes.iter().map(|axis| axis.len).collect())
    }
    let firsts: FxHashMap<_, VarId> =
        new.declarations.iter().map(|it| (outline(it), it.first)).collect();
    let each = old.declarations.iter().flat_map(|declaration| {
        let first = firsts.get(&outline(declaration));
        (0..declaration.len() as u32).map(move |offset| Some(VarId(first?.0 + offset)))
    });
    each.collect()
}

struct Renaming<'a> {
    names: Vec<Option<VarId>>,
    /// The old one.
    layout: &'a Layout,
    model: &'a GroundModel,
}

impl Renaming<'_> {
    /// An old generator as a permutation of the variables and the values of `detector`, if it can
    /// be one. Nothing here is trusted: only the result is checked, and only the result reported.
    fn on_points(&self, generator: &Symmetry, detector: &Detector) -> Option<Perm> {
        let mut moves: Vec<(Point, Point)> = Vec::new();
        for (from, to) in generator.links(self.layout) {
            let (from, to) = self.names[from as usize].zip(self.names[to as usize])?;
            moves.push((from.0, to.0));
        }
        if let Symmetry::Literals(perm) = generator {
            let point = |(variable, value): (usize, Option<i64>)| {
                let (variable, value) = self.names[variable].zip(value)?;
                self.model.terms.domain(variable).contains(value).then_some(())?;
                detector.value_point(self.model, variable, value)
            };
            let (mut source, mut target) = (self.layout.reader(), self.layout.reader());
            let pairs = perm.moves().map(|(from, to)| (source(from), target(to)));
            for (from, to) in pairs.filter(|(from, to)| from.1 != to.1) {
                moves.push(point(from).zip(point(to))?);
            }
        }
        Perm::from_moves(moves.into_iter().sorted_unstable().dedup())
    }
}
