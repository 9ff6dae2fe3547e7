//! Proposes the maps that the shapes of the arrays suggest.
//!
//! Where several axes or domains run through one range, any of them may be reversed, rotated or
//! permuted together. A square may be transposed, two like arrays exchanged, and a tour inverted.

use itertools::Itertools;

use super::Conjecture;
use super::trial::{Trial, Worth};
use crate::algebra::group::Perm;
use crate::language::ground::{Declaration, GroundModel};
use crate::language::term::VarId;
use crate::symmetry::describe::{RoleSlice, SetRole, cells};
use crate::symmetry::detect::{Candidate, Image, Relabelling};

/// With up to this many places for one range, every set of them is a role.
const FEW_PLACES: usize = 4;
const MOST_ROLES: usize = 60;
/// Of more members, only the first are tried as neighbours that can be swapped.
const MOST_NEIGHBOURS: usize = 24;
/// More values are numbers rather than labels, and two of them alike only by accident.
const FEW_LABELS: usize = 6;
/// More values, which index nothing, are only mirrored.
const MOST_LABELS: usize = 64;
const MOST_EXCHANGED_ARRAYS: usize = 12;
const MOST_COORDINATES: usize = 3;

/// An array, with one of its axes or else its values.
type Place = (usize, Option<usize>);

impl<'a> Trial<'a> {
    /// The positions of the arrays with a variable that is neither fixed, a helper nor unconstrained.
    pub fn decided_arrays(&self) -> Vec<usize> {
        let is_decided =
            |it: VarId| !self.model.terms.is_fixed(it) && !self.is_helper(it) && !self.is_free(it);
        self.model.declarations.iter().positions(|it| it.variables().any(is_decided)).collect()
    }

    /// The few maps that turn whole arrays round.
    pub fn try_turns(&mut self) {
        let (model, arrays) = (self.model, self.decided_arrays());
        self.try_reversals(&arrays);
        let is_square =
            |it: &&Declaration| matches!(&it.axes[..], [rows, columns] if rows.len == columns.len);
        let squares =
            arrays.iter().map(|&at| &model.declarations[at]).filter(is_square).collect_vec();
        for together in squares.chunks(1).chain([&squares[..]]) {
            let cells =
                together.iter().flat_map(|&square| square.variables().map(move |it| (square, it)));
            self.try_moves(cells.map(|(square, cell)| {
                (cell, square.at(&square.offsets(cell).into_iter().rev().collect_vec()))
            }));
        }
        let is_small = |at: &usize| arrays.contains(at) || model.declarations[*at].len() == 1;
        let exchangeable =
            (0..model.declarations.len()).filter(is_small).take(MOST_EXCHANGED_ARRAYS);
        for [a, b] in exchangeable.map(|at| &model.declarations[at]).array_combinations() {
            if a.axes == b.axes {
                self.try_moves(
                    a.variables().zip(b.variables()).flat_map(|(a, b)| [(a, b), (b, a)]),
                );
            }
        }
        for tour in self.tours.clone() {
            self.proves(Conjecture::Inverse(tour));
        }
        for together in arrays.chunks(1).chain([&arrays[..]]) {
            let cells = |&at: &usize| model.declarations[at].variables().collect_vec();
            let lists = together.iter().map(cells).collect_vec();
            self.try_reflection(&lists, false);
            self.try_reflection(&lists, true);
        }
        for coordinate in arrays.iter().flat_map(|&at| coordinates(model, at)) {
            self.try_reflection(&[coordinate], false);
        }
    }

    /// Reverses the first or the last axis of every array, whatever its length. The gaps between
    /// rounds are one more than the rounds, and turn round with them.
    fn try_reversals(&mut self, arrays: &[usize]) {
        let declarations = arrays.iter().map(|&at| &self.model.declarations[at]);
        let declarations = declarations.filter(|it| !it.axes.is_empty()).collect_vec();
        for is_last in [false, true] {
            self.try_moves(declarations.iter().flat_map(|&declaration| {
                let axis = if is_last { declaration.axes.len() - 1 } else { 0 };
                declaration.variables().map(move |cell| {
                    let mut offsets = declaration.offsets(cell);
                    offsets[axis] = declaration.axes[axis].len - 1 - offsets[axis];
                    (cell, declaration.at(&offsets))
                })
            }));
        }
    }

    /// Fixed variables stay, so they must agree.
    fn try_moves(&mut self, moves: impl Iterator<Item = (VarId, VarId)>) {
        let terms = &self.model.terms;
        let (fixed, open): (Vec<_>, Vec<_>) =
            moves.partition(|it| terms.is_fixed(it.0) || terms.is_fixed(it.1));
        if fixed.iter().all(|it| terms.domain(it.0) == terms.domain(it.1))
            && let Some(perm) = Perm::from_moves(open.iter().map(|it| (it.0.0, it.1.0)))
                .filter(|it| !it.is_identity())
        {
            self.holds(&Candidate::of_variables(perm));
        }
    }

    /// Each variable is reflected within its own domain, as a box of any width is in its strip.
    fn try_reflection(&mut self, lists: &[Vec<VarId>], is_reversed: bool) {
        let model = self.model;
        let pairs = lists.iter().flat_map(|cells| {
            let sources =
                if is_reversed { cells.iter().rev().copied().collect() } else { cells.clone() };
            cells.iter().copied().zip(sources)
        });
        let images = pairs.filter(|it| !model.terms.is_fixed(it.0)).map(|(target, source)| {
            let bounds = |it: VarId| model.terms.bounds(model.terms.term_of(it));
            let reflected = |value: i64| bounds(target).1.saturating_sub(value - bounds(source).0);
            Image::can_rename(model, source).then(|| {
                (target, Image::of_function(source, model.terms.domain(source), reflected))
            })
        });
        if let Some(conjecture) = images
            .collect::<Option<Vec<_>>>()
            .and_then(|it| Conjecture::renaming(model, it.into_iter()))
        {
            self.proves(conjecture);
        }
    }

    pub fn roles(&self) -> Vec<SetRole> {
        let (model, arrays) = (self.model, self.decided_arrays());
        let places_of = |&array: &usize| {
            let declaration = &model.declarations[array];
            let axes =
                declaration.axes.iter().enumerate().map(move |(at, axis)| {
                    ((axis.low, axis.index(axis.len) - 1), (array, Some(at)))
                });
            let bounds =
                declaration.variables().map(|it| model.terms.bounds(model.terms.term_of(it)));
            let values = bounds.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)));
            let are_plain = declaration.variables().all(|it| Image::can_rename(model, it));
            axes.chain(if are_plain { values.map(|range| (range, (array, None))) } else { None })
        };
        let by_range =
            arrays.iter().flat_map(places_of).filter(|it| it.0.0 < it.0.1).into_group_map();
        let sets = by_range.into_iter().sorted_unstable().flat_map(|(_, places)| sets_of(&places));
        let derived = self.known.roles.iter().map(|role| {
            let places = role
                .axes
                .iter()
                .map(|it| (it.0, Some(it.1)))
                .chain(role.valued.iter().map(|&it| (it, None)));
            places.filter(|place| arrays.contains(&place.0)).collect_vec()
        });
        let role = |places: Vec<Place>| {
            let axes = places.iter().filter_map(|it| Some((it.0, it.1?))).collect();
            SetRole::new(
                model,
                axes,
                places.iter().filter(|it| it.1.is_none()).map(|it| it.0).collect(),
            )
        };
        let has_few_values =
            |role: &SetRole| role.relabelled.iter().all(|&it| Image::can_rename(model, it));
        derived
            .chain(sets)
            .filter(|it| !it.is_empty())
            .map(role)
            .filter(has_few_values)
            .unique()
            .take(MOST_ROLES)
            .collect()
    }

    /// Whether all the members can be permuted, as a swap and a full cycle show. If not, they may
    /// still be turned.
    pub fn try_role(&mut self, role: &SetRole) -> bool {
        let part = role.in_slice(self.model, 0);
        let members = members(&part);
        let holds = |trial: &mut Self, map: Relabelling| {
            part.candidate(&map).is_some_and(|it| trial.holds(&it))
        };
        // The first member is often pinned, as the start of a tour is.
        let rings = (0..2).filter_map(|skipped| members.get(skipped..)).filter(|it| it.len() > 1);
        for ring in rings {
            let generators = [Relabelling::swap(ring[0], ring[1]), Relabelling::cycle(ring)];
            if (!role.axes.is_empty() || members.len() <= MOST_LABELS)
                && self.together(|trial| generators.map(|map| holds(trial, map)) == [true; 2])
            {
                return true;
            }
            let reversal = Relabelling::new(ring.iter().copied().zip(ring.iter().rev().copied()));
            let least = if ring.len() == members.len() { Worth::Searched } else { Worth::Reasoned };
            self.singly(least, |trial| _ = holds(trial, reversal));
        }
        false
    }

    pub fn try_neighbours(&mut self, role: &SetRole) {
        let part = role.in_slice(self.model, 0);
        let members = members(&part);
        if role.axes.is_empty() && members.len() > FEW_LABELS {
            return;
        }
        for (a, b) in members.into_iter().tuple_windows().take(MOST_NEIGHBOURS) {
            part.candidate(&Relabelling::swap(a, b)).inspect(|swap| _ = self.holds(swap));
        }
    }
}

/// The slices along each short axis of a matrix of numbers, such as the `x` and the `y` of `at[point, 1..2]`.
fn coordinates(model: &GroundModel, array: usize) -> Vec<Vec<VarId>> {
    let matrix = &model.declarations[array];
    if matrix.axes.len() != 2 || matrix.variables().all(|it| model.terms.domain(it).len() <= 2) {
        return Vec::new();
    }
    let short = matrix.axes.iter().enumerate().filter(|it| it.1.len <= MOST_COORDINATES);
    let slices = short.flat_map(|(at, axis)| (0..axis.len).map(move |offset| (at, offset)));
    slices.map(|slice| cells(matrix, &[slice])).collect()
}

/// None if they are too many.
fn members(part: &RoleSlice<'_>) -> Vec<i64> {
    let members = part.members();
    if members.len() <= Image::MOST_VALUES { members.iter().collect() } else { Vec::new() }
}

/// The sets of places that are worth trying together.
fn sets_of(places: &[Place]) -> Vec<Vec<Place>> {
    if places.len() <= FEW_PLACES {
        return places.iter().copied().powerset().collect_vec().into_iter().rev().collect();
    }
    let of_one_axis =
        places.iter().copied().into_group_map_by(|place| place.1).into_values().sorted_unstable();
    let axes = places.iter().copied().filter(|place| place.1.is_some()).collect();
    places
        .iter()
        .map(|&place| vec![place])
        .chain(of_one_axis)
        .chain([axes, places.to_vec()])
        .collect()
}
