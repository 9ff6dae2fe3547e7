//! One symmetry in one line: "rows 1↔2 of m". The cost follows what it moves, not the model.

use itertools::Itertools;

use crate::algebra::group::{Perm, Point};
use crate::analysis::{Instance, SymmetryKind};
use crate::language::ground::{Declaration, Notation};
use crate::language::term::VarId;
use crate::symmetry::describe::words::slices_of;
use crate::symmetry::detect::Symmetry;

const MOST_CYCLES: usize = 6;
const MOST_CLAUSES: usize = 4;

/// One permutation of the values of some variables of an array.
#[derive(Clone, Debug)]
pub(crate) struct ValueMap {
    /// The variables that are mapped alike, in ascending order.
    pub variables: Vec<VarId>,
    /// The same for a reader.
    pub owner: String,
    /// Each value that changes, with its image, in order.
    pub changes: Vec<(i64, i64)>,
}

pub(super) fn of(instance: &Instance, symmetry: &Symmetry) -> String {
    let Some(variables) = on_variables(instance, symmetry) else {
        let perm = symmetry.on_points(&instance.symmetries.layout);
        return exchange(instance, &perm)
            .unwrap_or_else(|| cycles(&perm, |it| instance.point_name(it)));
    };
    let maps = value_maps(instance, symmetry);
    let changes = maps.iter().take(MOST_CLAUSES + 1).map(|map| value_clause(instance, map));
    let clauses = moving_clauses(instance, &variables).into_iter().chain(changes).collect_vec();
    match clauses.len() {
        0 => "the identity".to_owned(),
        1..=MOST_CLAUSES => clauses.join("; "),
        _ => format!("{}; …", clauses[..MOST_CLAUSES].join("; ")),
    }
}

/// What it does, if it turns each `x[i] = v` of one array into `x[v] = i`.
fn exchange(instance: &Instance, perm: &Perm) -> Option<String> {
    let layout = &instance.symmetries.layout;
    let array =
        instance.model.declaration_of(VarId(layout.meaning(perm.support().next()?).0 as u32));
    let [axis] = &array.axes[..] else { return None };
    let square = |point: Point| {
        let (variable, value) = layout.meaning(point);
        let offset = variable.checked_sub(array.first.index()).filter(|&it| it < axis.len)?;
        Some((axis.index(offset), value?))
    };
    let is_mirrored = |(from, to)| square(from).is_some_and(|(i, v)| square(to) == Some((v, i)));
    let is_exchange =
        perm.moves().len() == axis.len * (axis.len - 1) && perm.moves().all(is_mirrored);
    is_exchange.then(|| format!("positions and values of {}{} exchanged", array.name, array.field))
}

/// Where each variable goes; `None` if the literals of one go to several.
pub(super) fn on_variables(instance: &Instance, symmetry: &Symmetry) -> Option<Perm> {
    let layout = &instance.symmetries.layout;
    let is_whole = symmetry.kind(layout) != SymmetryKind::NonCompositional;
    is_whole.then(|| Perm::from_moves(symmetry.links(layout)))?
}

/// For a symmetry that sends variables to variables.
pub(super) fn value_maps(instance: &Instance, symmetry: &Symmetry) -> Vec<ValueMap> {
    let Symmetry::Literals(perm) = symmetry else { return Vec::new() };
    let layout = &instance.symmetries.layout;
    let changes = perm.moves().filter_map(|(from, to)| {
        let (variable, before) = layout.meaning(from);
        let change = before.zip(layout.meaning(to).1).filter(|(a, b)| a != b)?;
        Some((VarId(variable as u32), change))
    });
    let mut maps = indexmap::IndexMap::<_, Vec<VarId>>::new();
    for (variable, changes) in &changes.chunk_by(|change| change.0) {
        let array = instance.model.declaration_index(variable);
        maps.entry((array, changes.map(|it| it.1).collect_vec())).or_default().push(variable);
    }
    let map = |((_, changes), variables): (_, Vec<VarId>)| ValueMap {
        owner: instance.variables_in_words(&variables),
        variables,
        changes,
    };
    maps.into_iter().map(map).collect()
}

/// "1↔2 3→4→5", cut short.
fn cycles(perm: &Perm, name: impl Fn(Point) -> String) -> String {
    let written = |cycle: &Vec<Point>| {
        let arrow = if cycle.len() == 2 { "↔" } else { "→" };
        let more = (cycle.len() > MOST_CYCLES).then(|| "…".to_owned());
        cycle.iter().take(MOST_CYCLES).map(|&point| name(point)).chain(more).join(arrow)
    };
    let all = perm.cycles();
    let more = (all.len() > MOST_CYCLES).then(|| "…".to_owned());
    all.iter().take(MOST_CYCLES).map(written).chain(more).join(" ")
}

fn value_clause(instance: &Instance, map: &ValueMap) -> String {
    let ValueMap { variables, owner, changes } = map;
    let notation = &instance.model.declaration_of(variables[0]).values;
    let place = |value: i64| changes.binary_search_by_key(&value, |change| change.0).ok();
    let moves = (0..).zip(changes).map(|(at, change)| Some((at, place(change.1)? as Point)));
    match moves.collect::<Option<Vec<_>>>().and_then(Perm::from_moves) {
        Some(_) if *notation == Notation::Bool => format!("{owner} negated"),
        Some(perm) => {
            let written = cycles(&perm, |at| notation.show(changes[at as usize].0));
            format!("values {written} of {owner}")
        }
        None => format!("values of {owner} renamed"),
    }
}

fn moving_clauses(instance: &Instance, variables: &Perm) -> Vec<String> {
    let model = &instance.model;
    let (mut clauses, mut rest) = (Vec::new(), Vec::new());
    let by_array = variables.moves().chunk_by(|it| model.declaration_index(VarId(it.0)));
    for (array, moves) in &by_array {
        let moves = moves.collect_vec();
        match along_axes(&model.declarations[array], &moves) {
            Some(clause) => clauses.push(clause),
            None => rest.extend(moves),
        }
    }
    let rest = Perm::from_bijection(rest);
    clauses.extend((!rest.is_identity()).then(|| cycles(&rest, |it| model.name(VarId(it)))));
    clauses
}

/// What the moves do, if they are a transposition of `array` or permute each axis on its own.
fn along_axes(array: &Declaration, moves: &[(Point, Point)]) -> Option<String> {
    let name = format!("{}{}", array.name, array.field);
    let offsets = |&(from, to): &(Point, Point)| {
        array.ids().contains(&to).then(|| (array.offsets(VarId(from)), array.offsets(VarId(to))))
    };
    let moves: Vec<_> = moves.iter().map(offsets).collect::<Option<_>>()?;
    if let [rows, _] = &array.axes[..]
        && moves.len() == array.len() - rows.len
        && moves.iter().all(|(from, to)| from.iter().eq(to.iter().rev()))
    {
        return Some(format!("{name} transposed"));
    }
    let on_axis = |axis: usize| {
        let pairs = moves.iter().map(|(from, to)| (from[axis] as Point, to[axis] as Point));
        Perm::from_moves(pairs.sorted_unstable().dedup())
    };
    let perms: Vec<Perm> = (0..array.axes.len()).map(on_axis).collect::<Option<_>>()?;
    let axes = array.axes.iter().zip(&perms);
    let fixed: usize = axes.clone().map(|(axis, perm)| axis.len - perm.moves().len()).product();
    if fixed + moves.len() != array.len() {
        return None;
    }
    let moving = axes.enumerate().filter(|(_, (_, perm))| !perm.is_identity());
    let mut parts = moving.map(|(at, (axis, perm))| {
        let noun = slices_of(array.axes.len(), at);
        let is_reversal = perm.moves().len() + 1 >= axis.len.max(5)
            && perm.moves().all(|(from, to)| (from + to + 1) as usize == axis.len);
        match is_reversal {
            true => format!("reversed {noun}"),
            false => {
                format!("{noun} {}", cycles(perm, |it| axis.notation.show(axis.index(it as usize))))
            }
        }
    });
    Some(format!("{} of {name}", parts.join(" and ")))
}
