//! The places where one set runs through a model, so that its members must be swapped in all of
//! them.
//!
//! Machines may be both the indices of `load` and the values of `machine_of`. A swap of two
//! machines then exchanges two entries of the one, and renames two values in the other.

use itertools::Itertools;

use super::arrays::{cells, push_cells};
use crate::algebra::group::Perm;
use crate::base::IntSet;
use crate::language::ground::{Declaration, GroundModel, Notation};
use crate::language::term::{ABSENT, Kind, VarId};
use crate::symmetry::detect::{Candidate, Relabelling};

/// An array and one of its axes, both counted from 0.
pub(crate) type ArrayAxis = (usize, usize);

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct SetRole {
    /// The axes whose indices are members, in order.
    pub axes: Vec<ArrayAxis>,
    /// The arrays in which values are members, in order.
    pub valued: Vec<usize>,
    /// The variables of those arrays that take part, in order. None is fixed.
    pub relabelled: Vec<VarId>,
    /// If not empty, an axis of each array: every slice along it is a [`RoleSlice`] of its own.
    pub slices: Vec<ArrayAxis>,
}

impl SetRole {
    /// The role in which all the variables of `valued` take part.
    pub fn new(model: &GroundModel, mut axes: Vec<ArrayAxis>, mut valued: Vec<usize>) -> SetRole {
        axes.sort_unstable();
        valued.sort_unstable();
        let variables = valued.iter().flat_map(|&array| model.declarations[array].variables());
        let relabelled = variables.filter(|&variable| !model.terms.is_fixed(variable)).collect();
        SetRole { axes, valued, relabelled, slices: Vec::new() }
    }

    pub fn is_part_of(&self, other: &SetRole) -> bool {
        self.axes.iter().all(|it| other.axes.contains(it))
            && self.valued.iter().all(|it| other.valued.contains(it))
    }

    /// The arrays that the set indexes or gives values to, in order of declaration.
    pub fn arrays(&self) -> Vec<usize> {
        let indexed = self.axes.iter().map(|axis| axis.0);
        indexed.chain(self.valued.iter().copied()).sorted_unstable().dedup().collect()
    }

    /// The axes of `array` whose indices are members.
    pub fn axes_of(&self, array: usize) -> Vec<usize> {
        self.axes.iter().filter(|axis| axis.0 == array).map(|axis| axis.1).collect()
    }

    pub fn slicing_axis(&self, array: usize) -> Option<usize> {
        self.slices.iter().find(|axis| axis.0 == array).map(|axis| axis.1)
    }

    /// Whether each member is a single variable, in each part.
    pub fn has_single_cells(&self, rank: impl Fn(usize) -> usize) -> bool {
        matches!(self.axes[..], [(array, _)] if self.valued.is_empty() && rank(array) == 1 + self.slices.len())
    }

    /// How the members are written.
    pub fn notation<'a>(&self, model: &'a GroundModel) -> &'a Notation {
        match self.axes.first() {
            Some(&(array, axis)) => &model.declarations[array].axes[axis].notation,
            None => &model.declarations[self.valued[0]].values,
        }
    }

    pub fn slice_count(&self, model: &GroundModel) -> usize {
        let lengths =
            self.slices.iter().map(|&(array, axis)| model.declarations[array].axes[axis].len);
        lengths.min().unwrap_or(1)
    }

    pub fn in_slice<'a>(&'a self, model: &'a GroundModel, slice: usize) -> RoleSlice<'a> {
        let mut relabelled = Vec::new();
        let sliced = if self.slices.is_empty() { &[][..] } else { &self.valued };
        for &array in sliced {
            let given: Vec<_> =
                self.slicing_axis(array).map(|axis| (axis, slice)).into_iter().collect();
            let inside = cells(&model.declarations[array], &given).into_iter();
            relabelled.extend(inside.filter(|cell| self.relabelled.binary_search(cell).is_ok()));
        }
        RoleSlice { role: self, model, slice, sliced_variables: relabelled }
    }
}

/// One slice of a sliced role, or the whole of any other.
pub(crate) struct RoleSlice<'a> {
    role: &'a SetRole,
    model: &'a GroundModel,
    slice: usize,
    sliced_variables: Vec<VarId>,
}

impl RoleSlice<'_> {
    pub fn relabelled(&self) -> &[VarId] {
        if self.role.slices.is_empty() { &self.role.relabelled } else { &self.sliced_variables }
    }

    /// The indices of the first axis, or else the values.
    pub fn members(&self) -> IntSet {
        if let Some(&(array, axis)) = self.role.axes.first() {
            let axis = &self.model.declarations[array].axes[axis];
            return IntSet::range(axis.low, axis.index(axis.len) - 1);
        }
        let terms = &self.model.terms;
        let kinds = self.relabelled().iter().unique_by(|&&variable| terms.domain_id(variable));
        let ranges = kinds.flat_map(|&variable| terms.domain(variable).ranges()).copied();
        IntSet::from_ranges(ranges).minus(&IntSet::single(ABSENT))
    }

    /// The cells that `member` indexes, or `None` where it is outside an index set.
    pub fn cells(&self, member: i64) -> Option<Vec<VarId>> {
        let mut found = Vec::new();
        self.push_cells(member, &mut found).map(|()| found)
    }

    /// Adds the [`cells`](RoleSlice::cells) to `found`, or nothing if there are `None`.
    fn push_cells(&self, member: i64, found: &mut Vec<VarId>) -> Option<()> {
        let before = found.len();
        for &(array, axis) in &self.role.axes {
            let declaration = &self.model.declarations[array];
            let Some(own) = offset(declaration, axis, member).map(|offset| (axis, offset)) else {
                found.truncate(before);
                return None;
            };
            let slice = self.role.slicing_axis(array).map(|axis| (axis, self.slice));
            push_cells(declaration, &[slice.unwrap_or(own), own], 0, 0, found);
        }
        Some(())
    }

    /// The variables that a permutation of `class` can move or change.
    pub fn variables(&self, class: &[i64]) -> Vec<VarId> {
        let (terms, members) = (&self.model.terms, class.iter().copied().collect::<IntSet>());
        let valued = self.relabelled().iter().copied();
        let valued =
            valued.filter(|&variable| !terms.domain(variable).intersect(&members).is_empty());
        let mut variables = Vec::new();
        class.iter().for_each(|&member| _ = self.push_cells(member, &mut variables));
        variables.retain(|&cell| !terms.is_fixed(cell));
        variables.extend(valued);
        variables.sort();
        variables.dedup();
        variables
    }

    /// What `map` does here, or `None` if it disagrees with a fixed cell.
    pub fn candidate(&self, map: &Relabelling) -> Option<Candidate<'_>> {
        let (terms, mut moves) = (&self.model.terms, Vec::new());
        let mut cells = Vec::new();
        for &(member, _) in map.moves() {
            self.push_cells(member, &mut cells)?;
            for cell in cells.drain(..) {
                let image = self.image(cell, map)?;
                if terms.is_fixed(cell) || terms.is_fixed(image) {
                    self.fixed_cells_agree(cell, image, map).then_some(())?;
                } else {
                    moves.push((cell.0, image.0));
                }
            }
        }
        moves.sort_unstable();
        moves.dedup();
        let values =
            if self.relabelled().is_empty() { Relabelling::default() } else { map.clone() };
        Some(Candidate {
            variables: Perm::from_bijection(moves),
            relabelled: self.relabelled(),
            values,
        })
    }

    fn image(&self, cell: VarId, map: &Relabelling) -> Option<VarId> {
        let array = self.model.declaration_index(cell);
        let declaration = &self.model.declarations[array];
        let mut image = i64::from(cell.0);
        for &(_, axis) in self.role.axes.iter().filter(|axis| axis.0 == array) {
            let stride: usize = declaration.axes[axis + 1..].iter().map(|axis| axis.len).product();
            let before =
                (cell.0 - declaration.first.0) as usize / stride % declaration.axes[axis].len;
            let after = offset(declaration, axis, map.image(declaration.axes[axis].index(before)))?;
            image += (after as i64 - before as i64) * stride as i64;
        }
        Some(VarId(image as u32))
    }

    fn fixed_cells_agree(&self, cell: VarId, image: VarId, map: &Relabelling) -> bool {
        let terms = &self.model.terms;
        let is_valued = self.role.valued.contains(&self.model.declaration_index(cell));
        let value = terms.domain(cell);
        terms.is_fixed(cell)
            && terms.is_fixed(image)
            && if is_valued && terms.kind_of(cell) != Kind::Set {
                map.image_of_set(value) == *terms.domain(image)
            } else {
                value == terms.domain(image)
            }
    }
}

fn offset(declaration: &Declaration, axis: usize, index: i64) -> Option<usize> {
    let axis = &declaration.axes[axis];
    usize::try_from(index.checked_sub(axis.low)?).ok().filter(|&offset| offset < axis.len)
}
