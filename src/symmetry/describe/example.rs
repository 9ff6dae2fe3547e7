//! Shows one symmetry in a few words, where no motion names it.

use itertools::Itertools;

use super::frame::Frame;
use super::words::slices_of;
use crate::algebra::group::{Layout, Perm, Point};
use crate::base::words::listed;
use crate::language::ground::GroundModel;
use crate::language::term::VarId;
use crate::symmetry::detect::{Symmetry, SymmetryKind};

const MOST_SHOWN: usize = 3;

/// "swapping `f[1]` with `f[3]` and `f[2]` with `f[4]`". A frame in which it separates shortens that.
pub(super) fn example(
    model: &GroundModel,
    layout: &Layout,
    symmetry: &Symmetry,
    frame: Option<&Frame<'_>>,
) -> String {
    let of_marks = frame.and_then(|frame| by_coordinates(model, frame, &frame.project(symmetry)?));
    let variable = |it: Point| model.name(VarId(it));
    let literal = |point: Point| {
        let (at, value) = layout.meaning(point);
        let (name, notation) =
            (variable(at as Point), &model.declaration_of(VarId(at as u32)).values);
        match value.map(|it| notation.show(it)) {
            Some(value) if layout.slots()[at].is_set => format!("`{value} in {name}`"),
            Some(value) => format!("`{name} = {value}`"),
            None => format!("`{name}`"),
        }
    };
    let whole = || {
        let perm = Perm::from_bijection(symmetry.links(layout));
        moves_in_words(&perm, "", |it| format!("`{}`", variable(it)))
    };
    of_marks.unwrap_or_else(|| match symmetry.kind(layout) {
        SymmetryKind::Variable => whole(),
        SymmetryKind::Compositional => format!("{}, while values are renamed", whole()),
        _ => moves_in_words(&symmetry.on_points(layout), "", literal),
    })
}

/// `None` if it moves no mark, or exchanges coordinates, or only moves the entries of a list.
fn by_coordinates(model: &GroundModel, frame: &Frame<'_>, perm: &Perm) -> Option<String> {
    let declaration = &model.declarations[frame.array];
    (frame.coordinates.len() > 1 && !perm.is_identity()).then_some(())?;
    let mut parts = Vec::new();
    for coordinate in 0..frame.coordinates.len() {
        let marks = frame.marks_of(coordinate);
        let own = Perm::from_moves(perm.moves().filter(|it| marks.contains(&it.0)))?;
        let (noun, notation) = match declaration.axes.get(coordinate) {
            Some(axis) => (slices_of(declaration.axes.len(), coordinate), &axis.notation),
            None => ("values".to_owned(), &declaration.values),
        };
        let name = |mark: Point| notation.show(frame.member(coordinate, mark));
        parts.extend(
            (!own.is_identity()).then(|| moves_in_words(&own, &format!("the {noun} "), name)),
        );
    }
    Some(parts.join(", while "))
}

fn moves_in_words(perm: &Perm, noun: &str, name: impl Fn(Point) -> String) -> String {
    let is_swap = perm.moves().all(|(from, to)| perm.image(to) == from);
    let (verb, link) = if is_swap { ("swapping", "with") } else { ("moving", "to") };
    let moves = perm.moves().filter(|(from, to)| !is_swap || from < to).take(MOST_SHOWN + 1);
    let shown = moves.map(|(from, to)| format!("{} {link} {}", name(from), name(to))).collect_vec();
    match shown.len() > MOST_SHOWN {
        true => format!("{verb} {noun}{}, and so on", shown[..MOST_SHOWN - 1].join(", ")),
        false => format!("{verb} {noun}{}", listed(shown.into_iter(), MOST_SHOWN)),
    }
}
