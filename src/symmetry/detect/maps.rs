//! Symmetries that are no permutations of literals, and the wider group that they give.
//!
//! A ruler's mirror computes new values from several old ones. A board's turn permutes its cells,
//! but the numbers that restate its rows must be *recomputed*. A shift applies only within the domains.

use std::collections::BTreeMap;
use std::sync::Arc;

use itertools::Itertools;
use num_bigint::BigUint;

use super::{Candidate, Symmetries, Symmetry, SymmetryKind};
use crate::algebra::group::Layout;
use crate::base::IntSet;
use crate::language::ground::{GroundModel, Notation};
use crate::language::syntax::write::{self, plus};
use crate::language::term::{Datum, Kind, Terms, VarId};

/// A constant plus multiples of variables, which are in order.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Affine {
    pub parts: Vec<(VarId, i64)>,
    pub constant: i64,
}

/// The new value of a variable, from the old values.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Image {
    Of(VarId),
    /// For each value of that variable, in ascending order.
    Table(VarId, Vec<(i64, i64)>),
    Affine(Affine),
    /// The value whose literal holds, of which there is just one.
    Chosen(Vec<(i64, (VarId, i64))>),
}

/// All that it does not name stays.
#[derive(Clone, Debug)]
pub(crate) struct Map {
    /// In order of the variables.
    pub images: Vec<(VarId, Image)>,
    pub recomputed: Vec<VarId>,
    /// Whether it applies only where its image lies in the domains.
    pub is_partial: bool,
}

/// An affine element of the whole group.
#[derive(Clone, Debug)]
pub(crate) struct Mirror {
    pub images: Vec<(VarId, Affine)>,
    /// Variables that are proved to differ from their images.
    pub never_kept: Vec<VarId>,
}

/// What detection found, together with what was conjectured and proved.
#[derive(Clone, Debug)]
pub(crate) struct Extension {
    /// The permutations of literals.
    pub literal: Arc<Symmetries>,
    /// Those and the maps that permute all but the recomputed arrays, which it leaves out.
    pub whole: Arc<Symmetries>,
    pub recomputed_arrays: Vec<usize>,
    /// With `literal`, they generate a group of `whole_order` elements, shifts left out.
    pub maps: Vec<Map>,
    pub whole_order: BigUint,
    /// Elements beyond `whole`, by how much they multiply its order, and whether they are all.
    pub mirrors: Vec<Mirror>,
    pub mirror_order: BigUint,
    pub has_all_mirrors: bool,
    /// Sets of variables that can be shifted together.
    pub shifts: Vec<Vec<VarId>>,
}

impl Extension {
    pub fn of(literal: Arc<Symmetries>) -> Extension {
        let (recomputed_arrays, maps, mirrors, shifts) = Default::default();
        let (whole, whole_order, mirror_order) =
            (literal.clone(), literal.order.clone(), 1_u8.into());
        Extension {
            literal,
            whole,
            recomputed_arrays,
            maps,
            whole_order,
            mirrors,
            mirror_order,
            has_all_mirrors: true,
            shifts,
        }
    }
}

impl Map {
    /// With the old values of what it recomputes.
    pub fn applied(&self, values: &[Datum]) -> Option<Vec<Datum>> {
        Image::applied(&self.images, values)
    }

    /// If not, it is a generator of the whole group.
    pub fn is_affine(&self) -> bool {
        self.images.iter().any(|it| matches!(it.1, Image::Affine(_)))
    }
}

impl Affine {
    pub fn of(variable: VarId) -> Affine {
        Affine { parts: vec![(variable, 1)], constant: 0 }
    }

    pub fn sum(parts: impl IntoIterator<Item = (VarId, i64)>, constant: i64) -> Affine {
        let mut factors: BTreeMap<VarId, i64> = BTreeMap::new();
        parts
            .into_iter()
            .for_each(|(variable, factor)| *factors.entry(variable).or_default() += factor);
        Affine { parts: factors.into_iter().filter(|it| it.1 != 0).collect(), constant }
    }

    pub fn without_fixed(mut self, terms: &Terms) -> Affine {
        for (variable, factor) in self.parts.extract_if(.., |it| terms.is_fixed(it.0)) {
            let value = terms.domain(variable).min().unwrap_or(0);
            self.constant = self.constant.saturating_add(factor.saturating_mul(value));
        }
        self
    }

    /// With each variable's image in its place. `None` where the numbers grow large.
    pub fn after(&self, images: &[(VarId, Affine)]) -> Option<Affine> {
        let (mut parts, mut constant) = (Vec::new(), self.constant);
        for &(variable, factor) in &self.parts {
            let own = Affine::of(variable);
            let image =
                images.binary_search_by_key(&variable, |it| it.0).map_or(&own, |at| &images[at].1);
            constant = constant.checked_add(image.constant.checked_mul(factor)?)?;
            for &(source, share) in &image.parts {
                parts.push((source, i32::try_from(share.checked_mul(factor)?).ok()?.into()));
            }
        }
        Some(Affine::sum(parts, constant))
    }

    /// What is added comes first, and then what is taken away.
    pub fn text(&self, name: impl Fn(VarId) -> String) -> String {
        let term = |&(variable, factor): &(VarId, i64)| match factor.unsigned_abs() {
            1 => name(variable),
            times => format!("{times} * {}", name(variable)),
        };
        let added = self.parts.iter().filter(|it| it.1 > 0).map(term).join(" + ");
        let start =
            if added.is_empty() { self.constant.to_string() } else { plus(&added, self.constant) };
        std::iter::once(start).chain(self.parts.iter().filter(|it| it.1 < 0).map(term)).join(" - ")
    }
}

impl Image {
    /// Reports list a symmetry that changes values literal by literal.
    pub const MOST_VALUES: u64 = 2_048;

    /// Whether the values of `variable` can be renamed.
    pub fn can_rename(model: &GroundModel, variable: VarId) -> bool {
        let (low, high) = model.terms.bounds(model.terms.term_of(variable));
        model.terms.kind_of(variable) <= Kind::Int && high.abs_diff(low) < Image::MOST_VALUES
    }

    /// In order of the variables. `None` if it changes values that cannot be renamed.
    pub fn of_candidate(
        model: &GroundModel,
        candidate: &Candidate<'_>,
    ) -> Option<Vec<(VarId, Image)>> {
        let Candidate { variables, relabelled, values } = candidate;
        let image = |source: VarId| {
            let (target, domain) = (VarId(variables.image(source.0)), model.terms.domain(source));
            match relabelled.binary_search(&source).is_ok() && values.moves_any_of(domain) {
                true => Image::can_rename(model, source)
                    .then(|| (target, Image::of_function(source, domain, |it| values.image(it)))),
                false => Some((target, Image::Of(source))),
            }
        };
        let sources = variables.support().map(VarId).merge(relabelled.iter().copied()).dedup();
        let images: Vec<_> = sources.map(image).collect::<Option<_>>()?;
        Some(
            images
                .into_iter()
                .filter(|it| it.1 != Image::Of(it.0))
                .sorted_by_key(|it| it.0)
                .collect(),
        )
    }

    pub fn of_function(source: VarId, domain: &IntSet, function: impl Fn(i64) -> i64) -> Image {
        let table = domain.iter().map(|value| (value, function(value))).collect_vec();
        if table.iter().all(|it| it.0 == it.1) {
            Image::Of(source)
        } else {
            Image::Table(source, table)
        }
    }

    /// What a symmetry does, in order of the variables; `None` unless it sends whole variables to variables.
    pub fn all_of(symmetry: &Symmetry, layout: &Layout) -> Option<Vec<(VarId, Image)>> {
        (symmetry.kind(layout) != SymmetryKind::NonCompositional)
            .then(|| Image::of_any(symmetry, layout))?
    }

    /// `None` if it changes the members of a set.
    pub fn of_any(symmetry: &Symmetry, layout: &Layout) -> Option<Vec<(VarId, Image)>> {
        let (back, links) = (symmetry.on_points(layout).inverse(), symmetry.links(layout));
        let image = |target: usize| {
            let (points, mut own, mut other) =
                (layout.points(target), layout.reader(), layout.reader());
            let literal =
                |(at, value): (usize, Option<i64>)| (VarId(at as u32), value.unwrap_or(0));
            let pairs = points.clone().zip(back.images(points));
            let sources =
                pairs.map(|(to, from)| (literal(own(to)).1, literal(other(from)))).collect_vec();
            match sources.iter().map(|it| it.1.0).all_equal_value() {
                Ok(source) if sources.iter().all(|it| it.0 == it.1.1) => Some(Image::Of(source)),
                _ if layout.slots()[target].is_set => None,
                Ok(source) => Some(Image::Table(
                    source,
                    sources.iter().map(|it| (it.1.1, it.0)).sorted_unstable().collect(),
                )),
                Err(_) => Some(Image::Chosen(sources)),
            }
        };
        links
            .iter()
            .map(|link| link.0)
            .dedup()
            .map(|target| Some((VarId(target), image(target as usize)?)))
            .collect()
    }

    pub fn sources(&self) -> impl Iterator<Item = VarId> + use<> {
        let sources = match self {
            Image::Of(source) | Image::Table(source, _) => vec![*source],
            Image::Affine(affine) => affine.parts.iter().map(|it| it.0).collect(),
            Image::Chosen(literals) => literals.iter().map(|it| it.1.0).collect(),
        };
        sources.into_iter()
    }

    pub fn into_affine(self) -> Option<Affine> {
        match self {
            Image::Of(source) => Some(Affine::of(source)),
            Image::Table(source, table) => line_through(&table)
                .map(|(slope, constant)| Affine::sum([(source, slope)], constant)),
            Image::Affine(affine) => Some(affine),
            Image::Chosen(_) => None,
        }
    }

    /// `values` has one for each declared variable.
    pub fn applied(images: &[(VarId, Image)], values: &[Datum]) -> Option<Vec<Datum>> {
        let mut new = values.to_vec();
        for (target, image) in images {
            new[target.index()] = image.value(values)?;
        }
        Some(new)
    }

    fn value(&self, values: &[Datum]) -> Option<Datum> {
        let old = |variable: &VarId| values[variable.index()].int();
        Some(Datum::Int(match self {
            Image::Of(source) => return Some(values[source.index()].clone()),
            Image::Table(source, table) => {
                table[table.binary_search_by_key(&old(source)?, |it| it.0).ok()?].1
            }
            Image::Affine(Affine { parts, constant }) => {
                parts.iter().try_fold(*constant, |sum, (variable, factor)| {
                    sum.checked_add(old(variable)?.checked_mul(*factor)?)
                })?
            }
            Image::Chosen(literals) => literals.iter().find(|(_, it)| old(&it.0) == Some(it.1))?.0,
        }))
    }

    /// As a MiniZinc expression for the new value of `target`.
    pub fn text(&self, model: &GroundModel, target: VarId) -> String {
        let notation = |variable: VarId| &model.declaration_of(variable).values;
        let are_numbers = self.sources().chain([target]).all(|it| *notation(it) == Notation::Int);
        let chosen = |literals: &mut dyn Iterator<Item = (i64, (VarId, i64))>| {
            let (values, tests): (Vec<String>, Vec<String>) = literals
                .map(|(value, (source, old))| {
                    (
                        notation(target).show(value),
                        format!("{} = {}", model.name(source), notation(source).show(old)),
                    )
                })
                .unzip();
            format!("{}[arg_max({})]", write::list(values), write::list(tests))
        };
        match self {
            Image::Of(source) => model.name(*source),
            _ if are_numbers && let Some(affine) = self.clone().into_affine() => {
                affine.text(|it| model.name(it))
            }
            Image::Table(source, _)
                if [*source, target].iter().all(|&it| *notation(it) == Notation::Bool) =>
            {
                format!("not {}", model.name(*source))
            }
            Image::Table(source, table) => {
                chosen(&mut table.iter().map(|it| (it.1, (*source, it.0))))
            }
            Image::Chosen(literals) => chosen(&mut literals.iter().copied()),
            Image::Affine(affine) => affine.text(|it| model.name(it)),
        }
    }
}

/// The slope and the constant, if the points lie on a line with whole ones.
pub(crate) fn line_through(points: &[(i64, i64)]) -> Option<(i64, i64)> {
    let (first, last) = (points[0], points[points.len() - 1]);
    let slope = last.1.checked_sub(first.1)?.checked_div(last.0.checked_sub(first.0)?).unwrap_or(0);
    let constant = first.1.checked_sub(slope.checked_mul(first.0)?)?;
    let is_on_it =
        |&(x, y): &(i64, i64)| i128::from(slope) * i128::from(x) + i128::from(constant) == y.into();
    points.iter().all(is_on_it).then_some((slope, constant))
}
