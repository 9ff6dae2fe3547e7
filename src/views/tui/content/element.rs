//! A product of powers of generators, ready to be drawn.

use itertools::Itertools;
use num_bigint::BigUint;
use rustc_hash::FxHashMap;

use super::Values;
use super::title::{self, ValueMap};
use crate::algebra::group::{Perm, Point};
use crate::analysis::{Instance, Stop};
use crate::language::term::VarId;
use crate::symmetry::detect::literal::keeps_tuples;
use crate::symmetry::detect::{Candidate, Symmetry, holds};

/// Generators by their positions, each with its exponent. The first is applied first.
pub(crate) type Word = Vec<(usize, i64)>;

/// A place in a cycle.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct CyclePlace {
    pub cycle: usize,
    pub position: usize,
}

#[derive(Debug, Default)]
pub(crate) struct Cycles {
    pub list: Vec<Vec<Point>>,
    pub longest: usize,
    places: FxHashMap<Point, CyclePlace>,
}

#[derive(Debug)]
pub(crate) struct Element {
    pub title: String,
    pub order: BigUint,
    /// Whether it keeps the forbidden tuples, where that is known.
    is_preserving: Option<bool>,
    /// `None` if the literals of one variable go to several.
    pub variables: Option<Cycles>,
    /// On the points of the layout.
    pub points: Cycles,
    pub value_maps: Vec<ValueMap>,
    /// The variables whose values change, in order.
    changed: Vec<VarId>,
    steps: Vec<Symmetry>,
}

impl Cycles {
    fn of(perm: &Perm) -> Cycles {
        let list = perm.cycles();
        let places = list.iter().enumerate().flat_map(|(cycle, points)| {
            points
                .iter()
                .zip(0..)
                .map(move |(&point, position)| (point, CyclePlace { cycle, position }))
        });
        let (places, longest) = (places.collect(), list.iter().map(Vec::len).max().unwrap_or(0));
        Cycles { list, longest, places }
    }

    /// `None` for a point that stays.
    pub fn place(&self, point: Point) -> Option<CyclePlace> {
        self.places.get(&point).copied()
    }

    /// The seat of what is moved to `point`.
    pub fn arrival(&self, point: Point) -> Option<CyclePlace> {
        let CyclePlace { cycle, position } = self.place(point)?;
        let position = position.checked_sub(1).unwrap_or(self.list[cycle].len() - 1);
        Some(CyclePlace { cycle, position })
    }

    pub fn point(&self, place: CyclePlace) -> Point {
        self.list[place.cycle][place.position]
    }
}

impl Element {
    pub fn new(instance: &Instance, word: &Word, stop: &Stop) -> Element {
        let layout = &instance.symmetries.layout;
        let power = |&(at, exponent): &(usize, i64)| match &instance.symmetries.generators[at] {
            Symmetry::Variables(perm) => Symmetry::Variables(perm.pow(exponent)),
            Symmetry::Literals(perm) => Symmetry::Literals(perm.pow(exponent)),
        };
        let steps = word.iter().map(power).collect_vec();
        let product = steps
            .iter()
            .fold(Perm::identity(), |so_far, step| so_far.then(&step.on_points(layout)));
        let (order, points) = (product.order(), Cycles::of(&product));
        let by_tuples = keeps_tuples(instance.as_written(), layout, &product, stop);
        let symmetry = Symmetry::from_points(product, layout);
        // What sends each constraint to a constraint keeps their tuples, however many those are.
        let is_preserving = by_tuples.or_else(|| {
            let Symmetry::Variables(perm) = &symmetry else { return None };
            let candidate = Candidate::of_variables(perm.clone());
            holds(instance.as_written(), &candidate, stop).ok().filter(|&it| it)
        });
        let variables = title::on_variables(instance, &symmetry).map(|perm| Cycles::of(&perm));
        let value_maps = match variables {
            Some(_) => title::value_maps(instance, &symmetry),
            None => Vec::new(),
        };
        let changed = value_maps.iter().flat_map(|map| &map.variables).copied();
        Element {
            title: title::of(instance, &symmetry),
            changed: changed.sorted_unstable().collect(),
            order,
            is_preserving,
            variables,
            points,
            value_maps,
            steps,
        }
    }

    /// Its box in the table of Mestres.
    pub fn classification(&self) -> String {
        let compositional =
            if self.variables.is_some() { "compositional" } else { "not compositional" };
        match self.is_preserving {
            Some(true) => format!("{compositional}, preserving"),
            Some(false) => format!("{compositional}, not preserving"),
            None => compositional.to_owned(),
        }
    }

    pub fn changes_values_of(&self, variable: VarId) -> bool {
        self.changed.binary_search(&variable).is_ok()
    }

    /// Whether it changes values, and only in arrays that make one grid with their values.
    pub fn reads_best_by_value(&self, instance: &Instance) -> bool {
        let is_flat =
            |map: &ValueMap| instance.model.declaration_of(map.variables[0]).axes.len() == 1;
        !self.value_maps.is_empty() && self.value_maps.iter().all(is_flat)
    }

    /// The first variable that it moves or changes.
    pub fn first_variable(&self, instance: &Instance) -> Option<VarId> {
        let point = self.points.list.first()?[0];
        Some(VarId(instance.symmetries.layout.meaning(point).0 as u32))
    }

    pub fn image_of(&self, instance: &Instance, values: &Values) -> Values {
        let layout = &instance.symmetries.layout;
        let image =
            self.steps.iter().fold(values.data(instance), |it, step| step.image_of(layout, &it));
        Values::recomputed(instance, &image)
    }
}

impl Instance {
    pub(crate) fn generator_order(&self, generator: usize) -> BigUint {
        let (Symmetry::Variables(perm) | Symmetry::Literals(perm)) =
            &self.symmetries.generators[generator];
        perm.order()
    }

    /// Whether the generator at this position moves `variable`, or changes its values.
    pub(crate) fn affects(&self, generator: usize, variable: VarId) -> bool {
        match &self.symmetries.generators[generator] {
            Symmetry::Variables(perm) => perm.image(variable.0) != variable.0,
            Symmetry::Literals(perm) => {
                self.symmetries.layout.points(variable.index()).any(|it| perm.image(it) != it)
            }
        }
    }
}
