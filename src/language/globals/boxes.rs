//! Globals that keep boxes from overlapping.

use itertools::{Itertools, izip};

use super::call::{Call, Outcome};
use super::meter::STEPS_TO_KEEP;
use super::parts::{all_within, any, each, is, pairs, sum, units};
use super::row::{form, row};
use super::{Form, Row};
use crate::language::term::{Kind, TermId, Terms};

const fn rectangles<const STRICT: bool>() -> Form {
    form(
        "array[$$T] of var int: x, array[$$T] of var int: y, array[$$T] of var int: dx, \
         array[$$T] of var int: dy",
        "[t]_ [t]_ [t]_ [t]_",
        |call| {
            let [x, y, dx, dy] = [0, 1, 2, 3].map(|position| call.entries(position));
            let boxes = izip!(x, y, dx, dy).map(|(&x, &y, &dx, &dy)| ([x, y], [dx, dy]));
            Ok(boxes_apart(call, boxes, STRICT))
        },
    )
}

const fn boxes<const STRICT: bool>() -> Form {
    form(
        "array[$$T, $$K] of var int: box_posn, array[$$T, $$K] of var int: box_size",
        "[tk]_ [tk]_",
        |call| Ok(boxes_apart(call, call.rows(0).into_iter().zip(call.rows(1)), STRICT)),
    )
}

/// The forms of a `geost` constraint, with and without the number of dimensions in front.
macro_rules! geost {
    ($signature:literal, $rule:literal, $build:expr) => {
        &[
            form(
                concat!("int: k, ", geost!($signature)),
                concat!("_ ", geost!(rule $rule)),
                |call| {
                    call.require_count(0, 1, 1)?;
                    $build(call.skip(1))
                },
            ),
            form(geost!($signature), geost!(rule $rule), $build),
        ]
    };
    ($more:literal) => {
        concat!(
            "array[$$R, $$K] of int: rect_size, array[$$R, $$K] of int: rect_offset, \
             array[$$S] of set of $$R: shape, array[$$O, $$K] of var int: xs, \
             array[$$O] of var $$S: kind",
            $more
        )
    };
    (rule $more:literal) => {
        concat!("[rk]_ [rk]_ [s]r [ok]_ [o]s", $more)
    };
}

pub(super) const ROWS: &[Row] = &[
    row(
        "diffn",
        "Rectangles at `x`, `y` of size `dx`, `dy` do not overlap, even those without area.",
        &[rectangles::<true>()],
    ),
    row(
        "diffn_nonstrict",
        "As `diffn`, but a rectangle without area may be anywhere.",
        &[rectangles::<false>()],
    ),
    row("diffn_k", "As `diffn`, for boxes with any number of dimensions.", &[boxes::<true>()]),
    row(
        "diffn_nonstrict_k",
        "As `diffn_k`, but a box without volume may be anywhere.",
        &[boxes::<false>()],
    ),
    row(
        "geost",
        "Objects at `xs`, each made of the boxes of the `shape` of its `kind`, do not overlap.",
        geost!("", "", |call: &mut Call| Ok(geost(call)?.0)),
    ),
    row(
        "geost_bb",
        "As `geost`, and the objects lie between the corners `lower_bound` and `upper_bound`.",
        geost!(
            ", array[$$K] of var int: lower_bound, array[$$K] of var int: upper_bound",
            " [k]_ [k]_",
            |call: &mut Call| enclosed(call, false)
        ),
    )
    .from("geost"),
    row(
        "geost_smallest_bb",
        "As `geost_bb`, and the objects touch every side of that box.",
        geost!(
            ", array[$$K] of var int: lower_bound, array[$$K] of var int: upper_bound",
            " [k]_ [k]_",
            |call: &mut Call| enclosed(call, true)
        ),
    )
    .from("geost"),
    row(
        "geost_nonoverlap_k",
        "The box at `x1` of size `w1` does not overlap the one at `x2` of size `w2`.",
        &[form(
            "array[$$K] of var int: x1, array[$$K] of int: w1, array[$$K] of var int: x2, \
             array[$$K] of int: w2",
            "[k]_ [k]_ [k]_ [k]_",
            |call| {
                let boxes = [0, 2].map(|first| (call.entries(first), call.entries(first + 1)));
                Ok(boxes_apart(call, boxes, true))
            },
        )],
    )
    .from("geost"),
];

/// A box that is part of an object.
pub(super) struct Piece {
    /// Whether others must keep out of it.
    solid: TermId,
    /// Where it starts and ends in each dimension.
    extents: Vec<[TermId; 2]>,
}

impl Piece {
    /// Unless it is `strict`, a piece with a side of 0 is not solid.
    pub fn new(
        terms: &mut Terms,
        present: TermId,
        corner: &[TermId],
        size: &[TermId],
        strict: bool,
    ) -> Piece {
        let flat =
            any(terms, if strict { &[][..] } else { size }, |terms, &side| is(terms, side, 0));
        let conditions = [present, terms.not(flat)];
        let extent = |(&start, &side): (&TermId, &TermId)| [start, sum(terms, &[start, side])];
        let extents = corner.iter().zip(size).map(extent).collect();
        Piece { solid: terms.and(&conditions), extents }
    }

    fn avoids(&self, terms: &mut Terms, other: &Piece) -> TermId {
        let mut ways = vec![terms.not(self.solid), terms.not(other.solid)];
        for (ours, theirs) in self.extents.iter().zip(&other.extents) {
            ways.extend([terms.le(ours[1], theirs[0]), terms.le(theirs[1], ours[0])]);
        }
        terms.or(&ways)
    }

    fn as_unit(&self) -> Vec<TermId> {
        [&[self.solid], self.extents.as_flattened()].concat()
    }
}

/// No piece of one object overlaps a piece of another.
pub(super) fn apart(call: &mut Call, objects: &[Vec<Piece>]) -> TermId {
    let count = objects.iter().map(Vec::len).sum();
    if call.affords(&[count, count, 8]) {
        let objects = objects.iter().filter(|pieces| !pieces.is_empty()).collect_vec();
        let meetings = pairs(&objects).flat_map(|(a, b)| a.iter().cartesian_product(*b));
        return call.all(meetings, |terms, (a, b)| a.avoids(terms, b));
    }
    let objects = call.each(objects, |terms, pieces| {
        units(terms, pieces.iter().filter(|piece| piece.solid != TermId::FALSE).map(Piece::as_unit))
    });
    let objects = call.terms.bag(objects);
    call.costly("apart", Kind::Bool, &[objects], &[count, count / 2])
}

/// Says that boxes, each given by a corner and a size, do not overlap.
fn boxes_apart<L: AsRef<[TermId]>>(
    call: &mut Call,
    boxes: impl IntoIterator<Item = (L, L)>,
    strict: bool,
) -> TermId {
    let object = |(corner, size): (L, L)| {
        vec![Piece::new(call.terms, TermId::TRUE, corner.as_ref(), size.as_ref(), strict)]
    };
    let objects = boxes.into_iter().map(object).collect_vec();
    apart(call, &objects)
}

/// The constraint, and every piece that some object may have.
fn geost(call: &mut Call) -> Outcome<(TermId, Vec<Piece>)> {
    let (sizes, offsets, shapes) = (call.rows(0), call.rows(1), call.line(2));
    let rectangles = call.offset_sets(2, 0)?;
    let mut objects = Vec::new();
    for (origin, &kind) in call.rows(3).into_iter().zip(call.entries(4)) {
        let mut pieces = Vec::new();
        for shape in call.terms.possible(kind).intersect(&shapes.index_set()).iter() {
            let rectangles = &rectangles[shape.abs_diff(shapes.range.0) as usize];
            if !call.charge(&[1 + rectangles.len(), 1 + origin.len(), STEPS_TO_KEEP]) {
                return Ok((TermId::FALSE, Vec::new()));
            }
            let (chosen, terms) = (is(call.terms, kind, shape), &mut *call.terms);
            for &rectangle in rectangles {
                let shifts = origin.iter().zip(offsets[rectangle]);
                let corner = each(terms, shifts, |terms, (&at, &by)| sum(terms, &[at, by]));
                pieces.push(Piece::new(terms, chosen, &corner, sizes[rectangle], true));
            }
        }
        objects.push(pieces);
    }
    let both = [apart(call, &objects), all_within(call, call.entries(4), &shapes.index_set())];
    Ok((call.terms.and(&both), objects.into_iter().flatten().collect()))
}

fn enclosed(call: &mut Call, tightly: bool) -> Outcome {
    let (apart, pieces) = geost(call)?;
    let mut conditions = vec![apart];
    for (dimension, (&low, &high)) in call.entries(5).iter().zip(call.entries(6)).enumerate() {
        conditions.push(call.all(&pieces, |terms, piece| {
            let [start, end] = piece.extents[dimension];
            let ends = [terms.le(low, start), terms.le(end, high)];
            let inside = terms.and(&ends);
            terms.implies(piece.solid, inside)
        }));
        let walls = if tightly { &[low, high][..] } else { &[] };
        for (side, &wall) in walls.iter().enumerate() {
            conditions.push(call.any(&pieces, |terms, piece| {
                let touches = terms.eq(piece.extents[dimension][side], wall);
                terms.and(&[piece.solid, touches])
            }));
        }
    }
    Ok(call.terms.and(&conditions))
}
