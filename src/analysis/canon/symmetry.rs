//! An element of a model's group, in the modeller's names.

use itertools::Itertools;

use crate::algebra::group::{Perm, Point};
use crate::analysis::{Generator, Instance, SymmetryKind};
use crate::language::ground::Declaration;
use crate::language::term::VarId;
use crate::symmetry::detect::Symmetry;

/// More would bury the assignment that they explain.
const MOST_CYCLES: usize = 12;

fn named(cycles: Vec<Vec<Point>>, name: impl Fn(Point) -> String) -> Vec<Vec<String>> {
    cycles.into_iter().map(|cycle| cycle.into_iter().map(&name).collect()).collect()
}

fn written(cycles: &[Vec<String>]) -> String {
    let shown = cycles.iter().take(MOST_CYCLES).map(|cycle| format!("({})", cycle.join(", ")));
    let hidden = cycles.len().saturating_sub(MOST_CYCLES);
    shown.chain((hidden > 0).then(|| format!(" and {hidden} more"))).collect()
}

/// Unlike a generator, a product may move both whole variables and literals.
pub(in crate::analysis) fn as_cycles(instance: &Instance, element: &Perm) -> Generator {
    let layout = &instance.symmetries.layout;
    let symmetry = Symmetry::from_points(element.clone(), layout);
    let (variables, literals) = match &symmetry {
        Symmetry::Variables(perm) => (variable_cycles(instance, perm), Vec::new()),
        Symmetry::Literals(perm) => {
            let is_whole = |cycle: &Vec<Point>| layout.meaning(cycle[0]).1.is_none();
            let (whole, split) = perm.cycles().into_iter().partition(is_whole);
            [whole, split].map(|cycles| named(cycles, |point| instance.point_name(point))).into()
        }
    };
    Generator { kind: symmetry.kind(layout), variables, literals }
}

fn variable_cycles(instance: &Instance, perm: &Perm) -> Vec<Vec<String>> {
    named(perm.cycles(), |variable| instance.model.name(VarId(variable)))
}

/// The permutation of variables, and of the values of each declaration; or else of literals.
pub(in crate::analysis) fn in_words(instance: &Instance, element: &Perm) -> String {
    let parts = apart(instance, element).unwrap_or_else(|| {
        let Generator { variables, literals, .. } = as_cycles(instance, element);
        vec![("variables".to_owned(), variables), ("literals".to_owned(), literals)]
    });
    let moving = parts.iter().filter(|(_, cycles)| !cycles.is_empty());
    let words = moving.map(|(what, cycles)| format!("{what} {}", written(cycles))).join("; ");
    if words.is_empty() { "the identity".to_owned() } else { words }
}

fn apart(instance: &Instance, element: &Perm) -> Option<Vec<(String, Vec<Vec<String>>)>> {
    let (layout, symmetry) = (&instance.symmetries.layout, Symmetry::Literals(element.clone()));
    if symmetry.kind(layout) == SymmetryKind::NonCompositional {
        return None;
    }
    let variables = Perm::from_moves(symmetry.links(layout))?;
    let mut parts = vec![("variables".to_owned(), variable_cycles(instance, &variables))];
    for declaration in instance.model.declarations.iter() {
        let what = format!("values of {}{}", declaration.name, declaration.field);
        parts.push((what, value_cycles(instance, declaration, element)?));
    }
    Some(parts)
}

/// The one permutation of values that all variables of `declaration` undergo, if there is one.
fn value_cycles(
    instance: &Instance,
    declaration: &Declaration,
    element: &Perm,
) -> Option<Vec<Vec<String>>> {
    let layout = &instance.symmetries.layout;
    let points = declaration.variables().flat_map(|variable| layout.points(variable.index()));
    let change = |point| layout.meaning(point).1.zip(layout.meaning(element.image(point)).1);
    let changes = points.filter_map(change).sorted_unstable().dedup().collect_vec();
    let place = |value: i64| changes.binary_search_by_key(&value, |change| change.0).ok();
    let moves = changes.iter().zip(0..).map(|(change, at)| Some((at, place(change.1)? as Point)));
    let is_function = changes.is_sorted_by(|a, b| a.0 < b.0);
    if !is_function {
        return None;
    }
    let perm = Perm::from_moves(moves.collect::<Option<Vec<_>>>()?)?;
    Some(named(perm.cycles(), |at| declaration.values.show(changes[at as usize].0)))
}
