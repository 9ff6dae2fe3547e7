//! Finds the motions that account for a factor's remainder, as one of its arrays shows it.
//!
//! The members of a swap class count as one *unit*, which leaves only the remainder to be seen. So
//! the bands of a sudoku are three units of rows, and can be permuted freely.

use itertools::Itertools;
use num_bigint::BigUint;

use super::frame::Frame;
use super::motions::{self, Motion, Subject};
use super::{Description, Factor, SwapClass};
use crate::algebra::group::{Group, Perm, Point};
use crate::base::{Stop, UnionFind};
use crate::language::ground::GroundModel;
use crate::language::term::{Kind, VarId};
use crate::symmetry::detect::{Symmetries, Symmetry, SymmetryKind};

/// The spots of a frame, times the generators to project.
const MOST_WORK: usize = 1_500_000;
/// A sentence with more is harder to read than an example.
const MOST_MOTIONS: usize = 4;

pub(super) struct Recognition<'a> {
    pub frame: Frame<'a>,
    /// Whether the frame has all of its array, or only these cells.
    pub part: Option<Vec<VarId>>,
    pub motions: Vec<Motion>,
    /// The arrays with which this one can change places.
    pub partners: Vec<usize>,
    /// Generators that the motions do not account for.
    pub rest: Vec<&'a Symmetry>,
}

#[derive(Clone, Copy)]
pub(super) struct Recogniser<'a> {
    pub model: &'a GroundModel,
    pub symmetries: &'a Symmetries,
    pub description: &'a Description,
    pub factor: usize,
    /// By how much the factor's order exceeds that of its swap classes and rings.
    pub order_left: Option<&'a BigUint>,
    pub stop: &'a Stop,
}

/// For each mark, the least of its unit.
struct Units(Vec<Point>);

impl Units {
    /// `None` if it breaks a unit up.
    fn quotient(&self, perm: &Perm) -> Option<Perm> {
        let moves = (0..).zip(&self.0).map(|(mark, &it)| (it, self.0[perm.image(mark) as usize]));
        Perm::from_moves(moves.sorted_unstable().dedup())
    }

    fn members(&self, frame: &Frame<'_>, coordinate: usize, unit: Point) -> Vec<i64> {
        let marks = frame.marks_of(coordinate).filter(|&mark| self.0[mark as usize] == unit);
        marks.map(|mark| frame.member(coordinate, mark)).collect()
    }
}

impl<'a> Recogniser<'a> {
    fn factor(&self) -> &'a Factor {
        &self.description.factors[self.factor]
    }

    pub fn generators(&self) -> Vec<&'a Symmetry> {
        self.factor().remainder.iter().map(|&at| &self.symmetries.generators[at]).collect()
    }

    /// On the whole array if that tells anything, and else on the cells that the factor has of it.
    pub fn on(&self, array: usize) -> Option<Recognition<'a>> {
        let declaration = &self.model.declarations[array];
        let is_open = |&it: &VarId| self.description.is_open(self.model, it);
        let own = self.factor().variables.iter().copied();
        let own = own.filter(|it| declaration.ids().contains(&it.0)).collect_vec();
        let is_much = 2 * own.len() >= declaration.variables().filter(is_open).count();
        let open = is_much.then(|| declaration.variables().filter(is_open).collect_vec());
        let whole = open.as_ref().and_then(|cells| self.in_cells(cells, true));
        if open.as_ref() == Some(&own) || whole.as_ref().is_some_and(|it| it.rest.is_empty()) {
            return whole;
        }
        let part = self.in_cells(&own, false);
        whole.into_iter().chain(part).min_by_key(|it| it.rest.len())
    }

    fn in_cells(&self, cells: &[VarId], is_whole: bool) -> Option<Recognition<'a>> {
        let (layout, generators) = (&self.symmetries.layout, self.generators());
        let literal_count: usize = cells.iter().map(|it| layout.points(it.index()).len()).sum();
        let of_literals = generators.iter().filter(|it| matches!(it, Symmetry::Literals(_)));
        (literal_count * of_literals.clone().count() <= MOST_WORK).then_some(())?;
        let has_values = of_literals.into_iter().any(|it| {
            cells.iter().any(|cell| it.changes_values_of(layout, cell.index()))
                || it.kind(layout) == SymmetryKind::NonCompositional
        });
        let spot_count = if has_values { literal_count } else { cells.len() };
        (spot_count * generators.len() <= MOST_WORK && self.stop.check().is_ok()).then_some(())?;
        let frame = Frame::new(self.model, layout, cells, has_values)?;
        let (units, coupled) = self.swap_classes_on(&frame);
        let project = |it: &Symmetry| units.quotient(&frame.project(it)?);
        let rings = self.description.rings_in(self.factor).flat_map(|ring| &ring.generators);
        let coupled = coupled.iter().filter_map(|it| units.quotient(it));
        let known = coupled.chain(rings.filter_map(project)).collect_vec();
        let images = generators.iter().map(|it| project(it)).collect_vec();
        let group = Group::new(images.iter().flatten().chain(&known).cloned().collect());
        let is_boolean = self.model.terms.kind_of(cells[0]) == Kind::Bool;
        let (covering, partial): (Vec<_>, Vec<_>) = free_motions(&frame, &units, &group)
            .partition(|it| is_whole && covers_its_coordinate(&frame, it));
        let named = motions::named(&frame, is_whole, is_boolean).into_iter().filter_map(|it| {
            let perms = it.perms.iter().map(|perm| units.quotient(perm)).collect::<Option<_>>()?;
            Some(Motion { perms, ..it })
        });
        let proposed = covering.into_iter().chain(named).chain(partial);
        let known = Group::new(known);
        let (motions, told) = self.select(proposed, &group, &known)?;

        let partner_of = |it: &Symmetry| self.partner(it, cells).filter(|_| is_whole);
        let partners = generators.iter().filter_map(|it| partner_of(it)).unique().collect_vec();
        let has_all =
            self.order_left.zip(told.order(self.stop).ok().zip(known.order(self.stop).ok()));
        let has_all = has_all.is_some_and(|(left, (told, known))| told >= left * known);
        let chain = told.chain(&[], self.stop).ok()?;
        // A generator that does nothing here acts elsewhere, which for a partner is nothing new.
        let is_told = |generator: &Symmetry, image: &Option<Perm>| match image {
            Some(it) if it.is_identity() => {
                (!partners.is_empty() && !motions.is_empty()) || self.order_left.is_none()
            }
            Some(it) => chain.contains(it),
            None => partner_of(generator).is_some(),
        };
        let rest = generators.iter().zip(&images).filter(|it| !has_all && !is_told(it.0, it.1));
        let rest = rest.map(|it| *it.0).collect();
        let part = (!is_whole).then(|| cells.to_vec());
        Some(Recognition { frame, part, motions, partners, rest })
    }

    /// Those of `proposed` that `group` has and that each add to `known`; and all that they generate.
    fn select(
        &self,
        proposed: impl Iterator<Item = Motion>,
        group: &Group,
        known: &Group,
    ) -> Option<(Vec<Motion>, Group)> {
        let whole = group.chain(&[], self.stop).ok()?;
        let (mut selected, mut told) = (Vec::new(), known.clone());
        for motion in proposed.filter(|it| it.perms.iter().all(|perm| whole.contains(perm))) {
            let chain = told.chain(&[], self.stop).ok()?;
            if selected.len() < MOST_MOTIONS && !motion.perms.iter().any(|it| chain.contains(it)) {
                told = Group::new([told.generators(), &motion.perms].concat());
                selected.push(motion);
            }
        }
        Some((selected, told))
    }

    /// The units, and the swaps of those classes that run through several coordinates at once.
    fn swap_classes_on(&self, frame: &Frame<'_>) -> (Units, Vec<Perm>) {
        let (mut units, mut coupled) = (UnionFind::new(frame.mark_count()), Vec::new());
        let declaration = &self.model.declarations[frame.array];
        for swap_class in &self.factor().swap_classes {
            let (coordinates, members): (Vec<usize>, Vec<i64>) = match *swap_class {
                SwapClass::Variables(at) if let [axis] = &declaration.axes[..] => {
                    let own = self.description.classes[at].iter();
                    let own = own.filter(|it| declaration.ids().contains(&it.0));
                    (vec![0], own.map(|&it| axis.index(declaration.offsets(it)[0])).collect())
                }
                SwapClass::Members { family, class, slice: 0 } => {
                    let family = &self.description.families[family];
                    let is_valued = family.role.valued.contains(&frame.array);
                    let values = frame.value_coordinate().filter(|_| is_valued);
                    let axes = family.role.axes_of(frame.array).into_iter();
                    (axes.chain(values).collect(), family.classes[class].clone())
                }
                _ => continue,
            };
            let swaps = members.windows(2).filter_map(|pair| {
                let marks = |&at: &usize| frame.mark(at, pair[0]).zip(frame.mark(at, pair[1]));
                coordinates.iter().map(marks).collect::<Option<Vec<_>>>()
            });
            for swap in swaps {
                match swap[..] {
                    [(a, b)] => _ = units.join(a, b),
                    _ => coupled.extend(Perm::from_cycles(swap.iter().map(|it| [it.0, it.1]))),
                }
            }
        }
        (Units((0..units.len() as Point).map(|it| units.find(it)).collect()), coupled)
    }

    /// The other array, if the generator swaps each of `cells` with the cell at the same place there.
    fn partner(&self, generator: &Symmetry, cells: &[VarId]) -> Option<usize> {
        let Symmetry::Variables(perm) = generator else { return None };
        let (model, image) = (self.model, |it: &VarId| VarId(perm.image(it.0)));
        let place = |it: VarId| model.declaration_of(it).offsets(it);
        let mut arrays = cells.iter().map(|it| model.declaration_index(image(it)));
        let other = arrays.all_equal_value().ok()?;
        let is_swap = |it: &VarId| place(*it) == place(image(it)) && image(&image(it)) == *it;
        (other != model.declaration_index(cells[0]) && cells.iter().all(is_swap)).then_some(other)
    }
}

/// For each orbit of units within a coordinate, that they can be permuted in any way.
fn free_motions(frame: &Frame<'_>, units: &Units, group: &Group) -> impl Iterator<Item = Motion> {
    let each = group.orbits().into_iter().cartesian_product(0..frame.coordinates.len());
    each.filter_map(move |(mut orbit, coordinate)| {
        orbit.retain(|it| frame.marks_of(coordinate).contains(it));
        let swap = Perm::swap(orbit[..].first().copied()?, orbit.get(1).copied()?);
        let blocks = orbit.iter().map(|&it| units.members(frame, coordinate, it)).collect_vec();
        let participle = match (blocks.len(), blocks[0].len()) {
            (2, 1) => "swapped",
            (2, _) => "swapped as whole blocks",
            (_, 1) => "put in any order",
            _ => "put in any order as whole blocks",
        };
        let subject = match blocks.len() == frame.coordinates[coordinate].len() {
            true => Subject::Coordinate(coordinate),
            false => Subject::Members(coordinate, blocks),
        };
        let perms = vec![swap, Perm::from_cycles([orbit])?];
        Some(Motion { subject, participle: participle.to_owned(), perms })
    })
}

/// Such a motion says more than a mirror that is part of it. Two members are better mirrored.
fn covers_its_coordinate(frame: &Frame<'_>, motion: &Motion) -> bool {
    match &motion.subject {
        Subject::Array => false,
        Subject::Coordinate(at) => frame.coordinates[*at].len() > 2,
        Subject::Members(at, blocks) => blocks.concat().len() == frame.coordinates[*at].len(),
    }
}
