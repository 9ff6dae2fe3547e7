//! The maps that may lead from a solution to a better-ordered one, and what they make of a term.

use itertools::Itertools;

use super::rules::Rule;
use crate::algebra::group::Perm;
use crate::base::IntSet;
use crate::language::ground::GroundModel;
use crate::language::term::{Op, TermId, Terms, VarId};
use crate::symmetry::audit::ordering::Ordering;
use crate::symmetry::breaking::Context;
use crate::symmetry::describe::{Description, Exchange, Factor, SetRole, SwapClass, role_of_sort};
use crate::symmetry::detect::{Affine, Candidate, Image, Relabelling, Symmetries, Symmetry};
use crate::symmetry::prove::{Prover, Translation};

/// A factor with at most so many elements gives them all.
const MOST_ELEMENTS: usize = 400;
/// In a class with at most so many members any two are swapped, and else only neighbours.
const FEW_MEMBERS: usize = 16;
const MOST_IMAGES: usize = 2_000_000;
const STEPS_PER_LITERAL: usize = 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Nature {
    Symmetry,
    /// It applies only within the domains.
    Shift,
    /// Nothing is known of it. Whatever is defined is recomputed, and local variables stay.
    Swap,
}

#[derive(Clone, Debug)]
pub(super) struct Move {
    pub nature: Nature,
    /// In order of the variables.
    pub images: Vec<(VarId, Image)>,
    /// If it only relabels, the values that change, and those that they become.
    relabelled: Option<IntSet>,
    translation: Translation,
}

/// What a term depends on.
#[derive(Debug)]
pub(super) struct Support {
    pub variables: Vec<VarId>,
    /// If they occur only in tests such as `x = 3`, the values that those name.
    pub tested: Option<IntSet>,
}

impl Support {
    pub fn of(terms: &Terms, term: TermId) -> Support {
        let parts = terms.subterms(term);
        let has_variable =
            |it: &&TermId| terms.children(**it).any(|it| terms.as_variable(it).is_some());
        let values = |&test: &TermId| {
            (terms.op(test) == Op::In).then(|| terms.as_set(terms.child(test, 1)))?
        };
        let mut tests = parts.iter().filter(has_variable).map(values);
        let tested = tests.try_fold(IntSet::empty(), |all, it| Some(all.union(it?)));
        Support {
            variables: parts
                .iter()
                .filter_map(|&it| terms.as_variable(it))
                .sorted_unstable()
                .collect(),
            tested: tested.filter(|_| terms.as_variable(term).is_none()),
        }
    }
}

impl Move {
    pub fn new(nature: Nature, images: Vec<(VarId, Image)>) -> Move {
        let changed = |(target, image): &(VarId, Image)| match image {
            Image::Table(source, table) if source == target => {
                Some(table.iter().filter(|it| it.0 != it.1).flat_map(|it| [it.0, it.1]).collect())
            }
            _ => None,
        };
        let relabelled =
            images.iter().map(changed).try_fold(IntSet::empty(), |all, it| Some(all.union(&it?)));
        Move { nature, images, relabelled, translation: Translation::default() }
    }

    pub fn of_candidate(
        model: &GroundModel,
        nature: Nature,
        candidate: &Candidate<'_>,
    ) -> Option<Move> {
        Some(Move::new(nature, Image::of_candidate(model, candidate)?))
    }

    pub fn only_relabels(&self) -> bool {
        self.relabelled.is_some()
    }

    fn image_of(&self, variable: VarId) -> Option<&Image> {
        Some(&self.images[self.images.binary_search_by_key(&variable, |it| it.0).ok()?].1)
    }

    /// Whether it does not say itself what becomes of `variable`.
    fn leaves_open(&self, prover: &Prover<'_>, description: &Description, variable: VarId) -> bool {
        let model = prover.model;
        variable.index() >= model.declared_count()
            || (self.nature == Nature::Swap && prover.is_defined(variable))
            || description
                .recomputed_arrays()
                .iter()
                .any(|&it| model.declarations[it].ids().contains(&variable.0))
    }

    pub fn may_change(&self, prover: &Prover<'_>, description: &Description, of: &Support) -> bool {
        let misses = self
            .relabelled
            .as_ref()
            .zip(of.tested.as_ref())
            .is_some_and(|it| it.0.intersect(it.1).is_empty());
        let changes = |&it: &VarId| {
            (!misses && self.image_of(it).is_some()) || self.leaves_open(prover, description, it)
        };
        of.variables.iter().any(changes)
    }

    /// The value that `term` has after the move, over the values before it. `None` if that is unknown.
    pub fn image(
        &mut self,
        prover: &mut Prover<'_>,
        description: &Description,
        term: TermId,
    ) -> Option<TermId> {
        let (mut pending, mut seen) = (vec![term], rustc_hash::FxHashSet::default());
        while let Some(part) = pending.pop() {
            if self.translation.contains_key(&part) || !seen.insert(part) {
                continue;
            }
            let image = match prover.normaliser.terms.as_variable(part) {
                Some(variable) => self.of_variable(prover, description, variable)?,
                None if let Some(image) = self.of_literal(prover, description, part) => image,
                None => {
                    pending.extend(prover.normaliser.terms.children(part));
                    continue;
                }
            };
            self.translation.insert(part, image);
        }
        prover.normaliser.translate(term, &mut self.translation).ok()
    }

    fn of_variable(
        &mut self,
        prover: &mut Prover<'_>,
        description: &Description,
        variable: VarId,
    ) -> Option<TermId> {
        let standing = prover.standing[variable.index()];
        match (self.leaves_open(prover, description, variable), self.image_of(variable)) {
            (true, _) if prover.is_defined(variable) => self.image(prover, description, standing),
            (false, Some(image)) => prover.term_of(image),
            (true, None)
                if self.nature == Nature::Swap
                    && variable.index() >= prover.model.declared_count() =>
            {
                Some(standing)
            }
            (true, _) => None,
            (false, None) => Some(standing),
        }
    }

    /// The image of `x = 3` is another such test, which is far cheaper to make than a table.
    fn of_literal(
        &self,
        prover: &mut Prover<'_>,
        description: &Description,
        test: TermId,
    ) -> Option<TermId> {
        let terms = &prover.normaliser.terms;
        (terms.op(test) == Op::In).then_some(())?;
        let (variable, values) =
            (terms.as_variable(terms.child(test, 0))?, terms.as_set(terms.child(test, 1))?);
        let (source, before) = match self.image_of(variable) {
            _ if self.leaves_open(prover, description, variable) => return None,
            None => return prover.restated(test),
            Some(Image::Of(source)) => (source, values.clone()),
            Some(Image::Table(source, table)) => {
                (source, table.iter().filter(|it| values.contains(it.1)).map(|it| it.0).collect())
            }
            Some(_) => return None,
        };
        prover.normaliser.budget.spend(STEPS_PER_LITERAL).ok()?;
        let image = prover.normaliser.terms.in_set(prover.standing[source.index()], &before);
        Some(prover.normaliser.normal(image))
    }
}

/// Elements of the factors that have one of `variables`, and the mirrors and shifts.
pub(super) fn of_group(
    (model, symmetries): (&GroundModel, &Symmetries),
    description: &Description,
    variables: &[VarId],
) -> Vec<Move> {
    let is_touched =
        |factor: &&Factor| factor.variables.iter().any(|it| variables.binary_search(it).is_ok());
    let of_factor = |factor: &Factor| {
        let layout = &symmetries.layout;
        let is_small = factor.order.as_ref().is_some_and(|order| *order <= MOST_ELEMENTS.into());
        let listed = (is_small && !factor.is_product_of_swap_classes())
            .then(|| factor.group(symmetries).elements(MOST_ELEMENTS));
        let elements = match listed.flatten() {
            Some(all) => {
                all.into_iter().filter(|it| !it.is_identity()).map(Symmetry::Literals).collect_vec()
            }
            None => factor.remainder.iter().map(|&at| symmetries.generators[at].clone()).collect(),
        };
        let elements = elements.into_iter().filter_map(move |it| Image::of_any(&it, layout));
        let classes = factor.swap_classes.clone().into_iter();
        classes.flat_map(|class| swaps(model, description, class)).chain(elements)
    };
    let mut room = MOST_IMAGES;
    let images = description.factors.iter().filter(is_touched).flat_map(of_factor);
    let images =
        images.take_while(|it| room.checked_sub(size(it)).inspect(|left| room = *left).is_some());
    let mut moves = images.map(|it| Move::new(Nature::Symmetry, it)).collect_vec();
    let Some(extension) = &description.extension else { return moves };
    moves.extend(extension.mirrors.iter().map(|mirror| {
        let images = mirror.images.iter().map(|it| (it.0, Image::Affine(it.1.clone())));
        Move::new(Nature::Symmetry, images.collect())
    }));
    moves.extend(extension.shifts.iter().cartesian_product([-1, 1]).map(|(shifted, by)| {
        let images = shifted.iter().map(|&it| (it, Image::Affine(Affine::sum([(it, 1)], by))));
        Move::new(Nature::Shift, images.collect())
    }));
    moves
}

fn size(images: &[(VarId, Image)]) -> usize {
    images.iter().map(|it| if let Image::Table(_, table) = &it.1 { table.len() } else { 1 }).sum()
}

/// The neighbours come first.
fn pairs<T: Copy>(members: &[T]) -> impl Iterator<Item = (T, T)> {
    let gaps = 1..if members.len() <= FEW_MEMBERS { members.len() } else { 2 };
    gaps.flat_map(move |gap| members.iter().copied().zip(members[gap..].iter().copied()))
}

fn swaps<'a>(
    model: &'a GroundModel,
    description: &'a Description,
    class: SwapClass,
) -> Box<dyn Iterator<Item = Vec<(VarId, Image)>> + 'a> {
    match class {
        SwapClass::Variables(at) => Box::new(
            pairs(&description.classes[at])
                .map(|(a, b)| vec![(a, Image::Of(b)), (b, Image::Of(a))]),
        ),
        SwapClass::ValueClass(at) => {
            let class = &description.value_classes[at];
            Box::new(pairs(&class.values).filter_map(move |(a, b)| {
                let (relabelled, values) =
                    (std::slice::from_ref(&class.variable), Relabelling::swap(a, b));
                Image::of_candidate(
                    model,
                    &Candidate { relabelled, values, ..Candidate::default() },
                )
            }))
        }
        SwapClass::Members { family, class, slice } => {
            let family = &description.families[family];
            let part = family.role.in_slice(model, slice);
            Box::new(pairs(&family.classes[class]).filter_map(move |(a, b)| {
                Image::of_candidate(model, &part.candidate(&Relabelling::swap(a, b))?)
            }))
        }
    }
}

/// The swaps that would exchange the two sides of a comparison, whether they are symmetries or not.
pub(super) fn suggested_by(
    context: Context<'_>,
    prover: &Prover<'_>,
    rule: &Rule,
) -> Vec<Exchange> {
    let (model, terms) = (prover.model, &prover.normaliser.terms);
    let side = |pick: fn(&(TermId, TermId)) -> TermId| {
        let variables = rule.pairs.iter().flat_map(|pair| terms.scope(pick(pair)));
        variables.filter(|it| it.index() < model.declared_count()).unique().collect_vec()
    };
    let (mut left, mut right) = (side(|it| it.0), side(|it| it.1));
    let shared = left.iter().filter(|it| right.contains(it)).copied().collect_vec();
    [&mut left, &mut right].into_iter().for_each(|side| side.retain(|it| !shared.contains(it)));
    let (Some(&a), Some(&b)) = (left.first(), right.first()) else { return Vec::new() };
    let moves = left.iter().zip(&right).flat_map(|(a, b)| [(a.0, b.0), (b.0, a.0)]);
    let are_alike = left.iter().zip(&right).all(|it| terms.kind_of(*it.0) == terms.kind_of(*it.1));
    let plain = Perm::from_moves(moves)
        .filter(|_| are_alike)
        .map(|moves| Exchange { moves, ..Exchange::default() });
    let (array, declaration) = (model.declaration_index(a), model.declaration_of(a));
    let offsets =
        declaration.ids().contains(&b.0).then(|| [a, b].map(|it| declaration.offsets(it)));
    let of_members = offsets.into_iter().flat_map(|[from, to]| {
        let axis = (0..from.len()).find(|&axis| from[axis] != to[axis]).unwrap_or_default();
        let members = [from[axis], to[axis]].map(|offset| declaration.axes[axis].index(offset));
        let sorts = context.derivation.sorts.iter();
        let named = sorts.filter_map(|sort| role_of_sort(&context.description.arrays, sort));
        let families = context.description.families.iter().map(|it| it.role.clone());
        let linked = families.chain(named).filter(move |role| role.axes.contains(&(array, axis)));
        let places =
            linked.map(|role| (role.axes, role.valued)).chain([(vec![(array, axis)], Vec::new())]);
        places.filter_map(move |(axes, valued)| {
            Exchange::of_members(&SetRole::new(model, axes, valued).in_slice(model, 0), members)
        })
    });
    let mut found = Vec::new();
    for exchange in of_members.chain(plain) {
        if !found.contains(&exchange) {
            found.push(exchange);
        }
    }
    found
}

/// For rules that forbid each variable the same range: the maps that send all of it to the value
/// just above, or just below.
pub(super) fn merges(model: &GroundModel, rules: &[Rule]) -> Vec<Move> {
    let excluded = rules.iter().map(|rule| match Ordering::of(model, rule.term) {
        Ordering::Exclude { variable, values } if Image::can_rename(model, variable) => {
            Some((variable, values))
        }
        _ => None,
    });
    let Some(excluded) = excluded.collect::<Option<Vec<_>>>() else { return Vec::new() };
    let range = excluded.iter().fold(IntSet::empty(), |all, it| all.union(&it.1));
    let ends = IntSet::max(&range)
        .and_then(|it| it.checked_add(1))
        .into_iter()
        .chain(IntSet::min(&range).and_then(|it| it.checked_sub(1)));
    let merge = |end: i64| {
        let image = |variable: VarId| {
            let merged = |value: i64| if range.contains(value) { end } else { value };
            (variable, Image::of_function(variable, model.terms.domain(variable), merged))
        };
        Move::new(
            Nature::Swap,
            excluded.iter().map(|it| it.0).sorted_unstable().dedup().map(image).collect(),
        )
    };
    ends.map(merge).collect()
}
