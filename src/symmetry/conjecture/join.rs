//! Makes one group of what detection found and what was proved since.
//!
//! A proved renaming joins the generators. One that needs helpers recomputed joins them too, but in
//! a group that leaves those helpers out. An affine mirror stays apart, and only counts in the order.

use std::sync::Arc;
use std::time::Duration;

use indexmap::IndexSet;
use itertools::Itertools;
use num_bigint::BigUint;

use super::Conjecture;
use super::trial::Proved;
use crate::algebra::group::{Group, Layout, Members, Perm, Point};
use crate::base::{Stop, UnionFind};
use crate::language::ground::GroundModel;
use crate::language::term::VarId;
use crate::symmetry::detect::{Affine, Extension, Image, Map, Mirror, Symmetries, Symmetry, split};

/// For all the stabiliser chains.
const TIME_FOR_ORDERS: Duration = Duration::from_millis(250);
/// A group with more has no chain in that time, so only what joins its orbits counts as new.
const MANY_GENERATORS: usize = 100;
/// The most affine forms that mirrors may turn the variables into.
const MOST_FORMS: usize = 5_000;
/// The largest group with mirrors whose elements are listed.
const MOST_ELEMENTS: usize = 32;

pub(super) fn extension(
    model: &GroundModel,
    known: &Symmetries,
    proved: Vec<Proved>,
    shifts: Vec<Vec<VarId>>,
    stop: &Stop,
) -> Option<Extension> {
    let stop = &stop.within(TIME_FOR_ORDERS);
    let (affine, renaming): (Vec<Proved>, Vec<Proved>) =
        proved.into_iter().partition(Proved::is_affine);
    let (exact, recomputing): (Vec<&Proved>, Vec<&Proved>) =
        renaming.iter().partition(|it| it.recomputed.is_empty());
    let (literal, _) =
        joined(model, known, &exact, stop).unwrap_or_else(|| (known.clone(), Vec::new()));
    let mut extension = Extension::of(Arc::new(literal));
    let helpers = recomputing.iter().copied().chain(&affine).flat_map(|it| &it.recomputed);
    let arrays =
        helpers.map(|&it| model.declaration_index(it)).sorted_unstable().dedup().collect_vec();
    if let Some(wider) = with_maps(model, &extension, arrays, &recomputing, &affine, stop)
        .filter(|it| !it.maps.is_empty())
    {
        extension = wider;
    }
    for variables in shifts {
        let images =
            variables.iter().map(|&it| (it, Image::Affine(Affine::sum([(it, 1)], 1)))).collect();
        extension.maps.push(Map { images, recomputed: Vec::new(), is_partial: true });
        extension.shifts.push(variables);
    }
    (extension.literal.order > known.order || !extension.maps.is_empty()).then_some(extension)
}

/// `arrays` are those that some map recomputes.
fn with_maps(
    model: &GroundModel,
    base: &Extension,
    arrays: Vec<usize>,
    renaming: &[&Proved],
    affine: &[Proved],
    stop: &Stop,
) -> Option<Extension> {
    let recomputed = arrays
        .iter()
        .flat_map(|&it| model.declarations[it].variables())
        .filter(|&it| !model.terms.is_fixed(it))
        .collect_vec();
    let is_kept = |variable: &VarId| recomputed.binary_search(variable).is_err();
    let without = |proved: &Proved| Proved {
        helpers: proved.helpers.iter().filter(|it| is_kept(&it.0)).cloned().collect(),
        ..proved.clone()
    };
    let (renaming, affine) = (
        renaming.iter().map(|it| without(it)).collect_vec(),
        affine.iter().map(without).collect_vec(),
    );
    if renaming
        .iter()
        .chain(&affine)
        .flat_map(Proved::images)
        .flatten()
        .any(|it| !it.1.sources().all(|it| is_kept(&it)))
    {
        return None;
    }
    let narrowed = restricted(&base.literal, &recomputed, stop)?;
    let (whole, added) = joined(model, &narrowed, &renaming.iter().collect_vec(), stop)?;
    let map = |images: Vec<(VarId, Image)>| Map {
        images,
        recomputed: recomputed.clone(),
        is_partial: false,
    };
    let maps: Vec<Map> = added
        .iter()
        .map(|it| Some(map(Image::of_any(it, &whole.layout)?)))
        .collect::<Option<_>>()?;
    let whole_order = &base.literal.order / &narrowed.order * &whole.order;
    let mut extension = Extension {
        whole: Arc::new(whole),
        recomputed_arrays: arrays,
        maps,
        whole_order,
        ..base.clone()
    };
    if let Some((mirrors, index, are_all)) = mirrors(model, &extension.whole, &affine, stop) {
        extension.maps.extend(affine.iter().filter_map(Proved::images).map(map));
        extension.whole_order *= &index;
        (extension.mirrors, extension.mirror_order, extension.has_all_mirrors) =
            (mirrors, index, are_all);
    }
    Some(extension)
}

impl Proved {
    /// `None` for an inverse.
    fn images(&self) -> Option<Vec<(VarId, Image)>> {
        let Conjecture::Images(images) = &self.conjecture else { return None };
        Some(images.iter().chain(&self.helpers).cloned().sorted_by_key(|it| it.0).collect())
    }

    fn is_affine(&self) -> bool {
        self.images().into_iter().flatten().any(|it| matches!(it.1, Image::Affine(_)))
    }

    fn variables(&self) -> Vec<VarId> {
        self.conjecture.targets().into_iter().chain(self.helpers.iter().map(|it| it.0)).collect()
    }

    fn changes_values(&self) -> bool {
        self.images().is_none_or(|images| images.iter().any(|it| !matches!(it.1, Image::Of(_))))
    }

    /// `layout` must split its variables if it changes values.
    fn symmetry(&self, layout: &Layout) -> Option<Symmetry> {
        let images = self.images().unwrap_or_else(|| self.helpers.clone());
        if !self.changes_values() {
            let moves = images
                .iter()
                .flat_map(|(target, image)| image.sources().map(|source| (source.0, target.0)));
            return Perm::from_moves(moves).map(Symmetry::Variables);
        }
        let mut moves = Vec::new();
        for (target, image) in &images {
            match image {
                Image::Table(source, table) => {
                    for &(from, to) in table {
                        moves.push((
                            layout.literal(source.index(), from)?,
                            layout.literal(target.index(), to)?,
                        ));
                    }
                }
                _ => moves.extend(
                    layout
                        .points(image.sources().next()?.index())
                        .zip(layout.points(target.index())),
                ),
            }
        }
        if let Conjecture::Inverse(tour) = &self.conjecture {
            for (node, variable) in (tour.low..).zip(&tour.variables) {
                for next in layout.slots()[variable.index()].domain.iter() {
                    let opposite =
                        layout.literal(tour.variables[(next - tour.low) as usize].index(), node)?;
                    moves.push((layout.literal(variable.index(), next)?, opposite));
                }
            }
        }
        Perm::from_moves(moves).map(Symmetry::Literals)
    }
}

/// The orders of the groups that these generate: of the variable symmetries, and of all.
fn orders(generators: &[Symmetry], layout: &Layout, stop: &Stop) -> Option<[BigUint; 2]> {
    let moving = generators.iter().filter_map(|it| {
        if let Symmetry::Variables(perm) = it { Some(perm.clone()) } else { None }
    });
    let of_variables = Group::new(moving.collect()).order(stop).ok()?;
    match generators.iter().all(|it| matches!(it, Symmetry::Variables(_))) {
        true => Some([of_variables.clone(), of_variables]),
        false => Some([
            of_variables,
            Group::new(generators.iter().map(|it| it.on_points(layout)).collect())
                .order(stop)
                .ok()?,
        ]),
    }
}

/// `symmetries` with `new` in the place of the generators that are `touched`.
fn replaced(
    symmetries: &Symmetries,
    touched: &[bool],
    new: Vec<Symmetry>,
    stop: &Stop,
) -> Option<Symmetries> {
    let each = symmetries.generators.iter().cloned().zip(touched);
    let (old, others): (Vec<Symmetry>, Vec<Symmetry>) = each.partition_map(|(it, &is_touched)| {
        if is_touched { itertools::Either::Left(it) } else { itertools::Either::Right(it) }
    });
    let [before, after] =
        [orders(&old, &symmetries.layout, stop)?, orders(&new, &symmetries.layout, stop)?];
    Some(Symmetries {
        generators: others
            .into_iter()
            .chain(new)
            .sorted_by_key(|it| matches!(it, Symmetry::Literals(_)))
            .collect(),
        variable_order: &symmetries.variable_order / &before[0] * &after[0],
        order: &symmetries.order / &before[1] * &after[1],
        ..symmetries.clone()
    })
}

/// The group that both generate, and the generators that were needed.
fn joined(
    model: &GroundModel,
    known: &Symmetries,
    proved: &[&Proved],
    stop: &Stop,
) -> Option<(Symmetries, Vec<Symmetry>)> {
    let mut symmetries = known.clone();
    // A variable symmetry must not mix variables that are split with others that are not.
    let mut linked = UnionFind::new(model.declared_count());
    let moves =
        proved.iter().filter_map(|it| it.images()).flatten().flat_map(|(target, image)| {
            image.sources().map(move |it| (it.0, target.0)).collect_vec()
        });
    let known_moves = known.generators.iter().flat_map(|it| it.links(&known.layout));
    moves.chain(known_moves).for_each(|(a, b)| _ = linked.join(a, b));
    let declared = || model.terms.variables().take(model.declared_count());
    let valued = proved.iter().filter(|it| it.changes_values()).flat_map(|it| it.variables());
    let valued = valued.chain(declared().filter(|it| known.layout.slots()[it.index()].is_split));
    let valued: rustc_hash::FxHashSet<Point> = valued.map(|it| linked.find(it.0)).collect();
    let to_split = declared().filter(|it| valued.contains(&linked.find(it.0))).collect_vec();
    if !to_split
        .iter()
        .all(|&it| known.layout.slots()[it.index()].is_split || Image::can_rename(model, it))
    {
        return None;
    }
    split(model, &mut symmetries, to_split.into_iter());

    let (layout, touched) =
        (&symmetries.layout, symmetries.touching(proved.iter().flat_map(|it| it.variables())));
    let mut generators = symmetries
        .generators
        .iter()
        .zip(&touched)
        .filter(|it| *it.1)
        .map(|it| it.0.clone())
        .collect_vec();
    let (count, mut members) = (generators.len(), None);
    let mut new = proved.iter().filter_map(|it| it.symmetry(layout)).collect_vec();
    if count > MANY_GENERATORS {
        let mut keeps_orbits = symmetries.keeps_orbits();
        new.retain(|it| !keeps_orbits(it));
    }
    for symmetry in new.into_iter().sorted_by_key(|it| matches!(it, Symmetry::Literals(_))) {
        if members.is_none() {
            members = Some(
                Members::of(
                    &Group::new(generators.iter().map(|it| it.on_points(layout)).collect()),
                    stop,
                )
                .ok()?,
            );
        }
        if members.take_if(|it| !it.contains(&symmetry.on_points(layout))).is_some() {
            generators.push(symmetry);
        }
    }
    let added = generators[count..].to_vec();
    Some((
        if added.is_empty() {
            known.clone()
        } else {
            replaced(&symmetries, &touched, generators, stop)?
        },
        added,
    ))
}

/// The group's action on all but `recomputed`. `None` if it mixes those with the others.
fn restricted(symmetries: &Symmetries, recomputed: &[VarId], stop: &Stop) -> Option<Symmetries> {
    let (layout, touched) = (&symmetries.layout, symmetries.touching(recomputed.iter().copied()));
    let is_kept = |variable: usize| recomputed.binary_search(&VarId(variable as u32)).is_err();
    let mut kept = Vec::new();
    for (generator, _) in symmetries.generators.iter().zip(&touched).filter(|it| *it.1) {
        let moves = generator
            .on_points(layout)
            .moves()
            .filter(|it| is_kept(layout.variable_of(it.0)))
            .collect_vec();
        let perm = Perm::from_moves(moves)?;
        kept.extend((!perm.is_identity()).then(|| match generator {
            Symmetry::Variables(_) => Symmetry::from_points(perm, layout),
            Symmetry::Literals(_) => Symmetry::Literals(perm),
        }));
    }
    replaced(symmetries, &touched, kept, stop)
}

/// The elements that the affine maps add to `whole`, by how much they multiply its order, and whether
/// those elements are all. They act as permutations on the forms that the variables can become, which
/// also shows that each map can be undone.
fn mirrors(
    model: &GroundModel,
    whole: &Symmetries,
    proved: &[Proved],
    stop: &Stop,
) -> Option<(Vec<Mirror>, BigUint, bool)> {
    type Images = Vec<(VarId, Affine)>;
    let affine = |images: Vec<(VarId, Image)>| {
        images
            .into_iter()
            .map(|(target, image)| Some((target, image.into_affine()?)))
            .collect::<Option<Images>>()
    };
    let new: Vec<Images> = proved.iter().map(|it| affine(it.images()?)).collect::<Option<_>>()?;
    let variables_of = |maps: &[Images]| {
        maps.iter()
            .flatten()
            .flat_map(|it| it.1.parts.iter().map(|it| it.0).chain([it.0]))
            .collect_vec()
    };
    let touched = whole
        .generators
        .iter()
        .zip(whole.touching(variables_of(&new).into_iter()))
        .filter(|it| it.1);
    let old: Vec<Images> =
        touched.map(|it| affine(Image::all_of(it.0, &whole.layout)?)).collect::<Option<_>>()?;
    let all = [&old[..], &new].concat();
    let variables = variables_of(&all).into_iter().sorted_unstable().dedup().collect_vec();
    let mut forms: IndexSet<Affine> = variables.iter().map(|&it| Affine::of(it)).collect();
    let mut moves = vec![Vec::new(); all.len()];
    for from in 0.. {
        let Some(form) = forms.get_index(from).cloned() else { break };
        for (map, moves) in all.iter().zip(&mut moves) {
            moves.push((
                from as Point,
                forms.insert_full(form.after(map)?.without_fixed(&model.terms)).0 as Point,
            ));
        }
        (forms.len() <= MOST_FORMS).then_some(())?;
    }
    let perms: Vec<Perm> = moves.into_iter().map(Perm::from_moves).collect::<Option<_>>()?;
    let (base, group) = (Group::new(perms[..old.len()].to_vec()), Group::new(perms.clone()));
    let index =
        Some(group.order(stop).ok()? / base.order(stop).ok()?).filter(|it| *it > 1_u8.into())?;
    let (listed, known) = (group.elements(MOST_ELEMENTS), Members::of(&base, stop).ok()?);
    let mirror = |element: &Perm| {
        let images = (0..).zip(&variables).filter(|it| element.image(it.0) != it.0);
        let own = perms[old.len()..].iter().position(|it| it == element);
        Mirror {
            images: images
                .map(|(at, &variable)| (variable, forms[element.image(at) as usize].clone()))
                .collect(),
            never_kept: own.map(|at| proved[at].never_kept.clone()).unwrap_or_default(),
        }
    };
    let elements = listed.as_deref().unwrap_or(&perms).iter().filter(|it| !known.contains(it));
    Some((elements.map(mirror).collect(), index, listed.is_some()))
}
