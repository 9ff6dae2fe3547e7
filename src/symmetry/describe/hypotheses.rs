//! Guesses the roles in which a set's members may be interchangeable. Every guess is tested
//! afterwards.
//!
//! Each derived sort is a guess, and so is each axis of an array. Generators give more: one that
//! swaps two rows of `m` and the same two values of `x` suggests that one set runs through both.

use itertools::Itertools;
use rustc_hash::FxHashMap;
use ustr::Ustr;

use super::Array;
use super::set_role::{ArrayAxis, SetRole};
use crate::algebra::group::Layout;
use crate::base::Stop;
use crate::language::ground::GroundModel;
use crate::language::term::{Kind, VarId};
use crate::symmetry::derive::Sort;
use crate::symmetry::detect::{Symmetries, Symmetry};

/// Generators that mix several symmetries suggest roles that lead nowhere.
const MOST_GENERATORS_READ: usize = 200;
const MOST_SUGGESTIONS: usize = 24;

/// The axes and arrays of a derived sort. Its variables are left out, since they need data.
pub(crate) fn of_sort(arrays: &[Array], sort: &Sort) -> Option<SetRole> {
    of_names(arrays, &sort.axes, &sort.values, &sort.slices)
}

pub(super) fn of_names(
    arrays: &[Array],
    named_axes: &[(Ustr, usize)],
    values: &[Ustr],
    slices: &[(Ustr, usize)],
) -> Option<SetRole> {
    let array = |&name: &Ustr| arrays.iter().position(|array| array.is_named(name));
    let axes = |named: &[(Ustr, usize)]| -> Option<Vec<ArrayAxis>> {
        let axis = |(name, axis): &(Ustr, usize)| {
            array(name).filter(|&array| *axis < arrays[array].axes.len()).zip(Some(*axis))
        };
        Some(named.iter().map(axis).collect::<Option<Vec<_>>>()?.into_iter().sorted().collect())
    };
    let valued: Vec<usize> = values.iter().map(array).collect::<Option<_>>()?;
    Some(SetRole {
        axes: axes(named_axes)?,
        valued: valued.into_iter().sorted().collect(),
        relabelled: Vec::new(),
        slices: axes(slices)?,
    })
}

/// Each axis and the values of each array alone, and then what the generators suggest.
pub(super) fn of_group(
    model: &GroundModel,
    symmetries: &Symmetries,
    is_affected: &[bool],
    stop: &Stop,
) -> Vec<SetRole> {
    let mut roles = Vec::new();
    for (array, declaration) in model.declarations.iter().enumerate() {
        let mut affected = declaration.variables().filter(|variable| is_affected[variable.index()]);
        let Some(variable) = affected.next() else { continue };
        if declaration.axes.len() > 1 {
            let axes = 0..declaration.axes.len();
            roles.extend(axes.map(|axis| SetRole::new(model, vec![(array, axis)], Vec::new())));
        }
        let is_split = symmetries.layout.slots()[variable.index()].is_split;
        if is_split && model.terms.kind_of(variable) != Kind::Bool {
            roles.push(SetRole::new(model, Vec::new(), vec![array]));
        }
    }
    let (moving, relabelling): (Vec<_>, Vec<_>) = symmetries
        .generators
        .iter()
        .partition(|generator| matches!(generator, Symmetry::Variables(_)));
    for generators in [moving, relabelling] {
        let read =
            generators.into_iter().take(MOST_GENERATORS_READ).take_while(|_| !stop.is_cancelled());
        let suggested =
            read.flat_map(|generator| suggested_by(model, &symmetries.layout, generator));
        roles.extend(suggested.unique().take(MOST_SUGGESTIONS));
    }
    roles
}

/// If the generator applies one permutation to some axes and values: those, with the values of
/// whole arrays and then with those of the very variables that it changes.
fn suggested_by(model: &GroundModel, layout: &Layout, generator: &Symmetry) -> Vec<SetRole> {
    let links = generator.links(layout);
    let Some(axes) = permuted_axes(model, &links) else { return Vec::new() };
    let changed = links.iter().map(|link| VarId(link.0));
    let changed: Vec<VarId> =
        changed.filter(|variable| generator.changes_values_of(layout, variable.index())).collect();
    let valued = changed.iter().map(|&variable| model.declaration_index(variable)).dedup();
    let whole = SetRole::new(model, axes, valued.collect());
    if whole.has_single_cells(|array| model.declarations[array].axes.len()) {
        return Vec::new();
    }
    let is_partial = whole.axes.is_empty() && changed.len() < whole.relabelled.len();
    let exact = is_partial.then(|| SetRole { relabelled: changed, ..whole.clone() });
    std::iter::once(whole).chain(exact).collect()
}

/// The axes along which the links move cells, if one map of indices accounts for all of them.
pub(super) fn permuted_axes(model: &GroundModel, links: &[(u32, u32)]) -> Option<Vec<ArrayAxis>> {
    let (mut axes, mut map) = (Vec::new(), IndexImages::default());
    for &(from, to) in links.iter().filter(|(from, to)| from != to) {
        let array = model.declaration_index(VarId(from));
        let declaration = Some(&model.declarations[array]).filter(|own| own.ids().contains(&to))?;
        let (mut from, mut to) =
            ((from - declaration.first.0) as usize, (to - declaration.first.0) as usize);
        for (at, axis) in declaration.axes.iter().enumerate().rev() {
            let (before, after) = (axis.index(from % axis.len), axis.index(to % axis.len));
            (from, to) = (from / axis.len, to / axis.len);
            if before != after {
                map.agrees(before, after).then_some(())?;
                if !axes.contains(&(array, at)) {
                    axes.push((array, at));
                }
            }
        }
    }
    Some(axes)
}

/// The image of each index. Most come in ascending order, and those need no table, which on a long
/// axis would outgrow the cache.
#[derive(Default)]
struct IndexImages {
    ascending: Vec<(i64, i64)>,
    others: FxHashMap<i64, i64>,
}

impl IndexImages {
    /// Notes the image of `index`, and tells whether it has no other.
    fn agrees(&mut self, index: i64, image: i64) -> bool {
        if self.ascending.last().is_none_or(|last| last.0 < index) {
            self.ascending.push((index, image));
            return true;
        }
        match self.ascending.binary_search_by_key(&index, |pair| pair.0) {
            Ok(at) => self.ascending[at].1 == image,
            Err(_) => *self.others.entry(index).or_insert(image) == image,
        }
    }
}
