//! The group that detection reports.

use itertools::Itertools;
use num_bigint::BigUint;
use serde::Serialize;

use crate::algebra::group::{Group, Layout, Perm, Point, Slot};
use crate::base::IntSet;
use crate::base::UnionFind;
use crate::language::ground::GroundModel;
use crate::language::term::{Datum, Kind, VarId};

/// A checked symmetry.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Symmetry {
    /// Permutes declared variables, each of which takes its value along.
    Variables(Perm),
    /// Permutes the points of the [`Layout`]. A generator moves only those that are literals, but a
    /// product of generators may move whole variables too.
    Literals(Perm),
}

/// How a symmetry treats variables and values.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum SymmetryKind {
    /// It moves variables, and changes no value.
    Variable,
    /// It changes values, and moves no variable.
    Value,
    /// It moves variables to variables, and changes values too.
    Compositional,
    /// It sends the literals of one variable to several, as a quarter turn of a chessboard does.
    NonCompositional,
}

#[derive(Clone, Debug)]
pub(crate) struct Symmetries {
    /// One slot for each declared variable.
    pub layout: Layout,
    /// The variable symmetries come first, and generate a group of `variable_order` elements.
    pub generators: Vec<Symmetry>,
    pub variable_order: BigUint,
    pub order: BigUint,
    /// If not, the model may have more symmetry than its graphs had shown when time ran out.
    pub finished: bool,
}

/// The layout that splits the variables that are marked.
pub(super) fn layout(model: &GroundModel, is_split: impl Fn(VarId) -> bool) -> Layout {
    let slot = |variable: VarId| Slot {
        domain: model.terms.domain(variable).clone(),
        is_set: model.terms.kind_of(variable) == Kind::Set,
        is_split: is_split(variable),
    };
    Layout::new(model.terms.variables().take(model.declared_count()).map(slot).collect())
}

impl Symmetry {
    /// As a permutation of the points of `layout`.
    pub fn on_points(&self, layout: &Layout) -> Perm {
        match self {
            Symmetry::Literals(perm) => perm.clone(),
            Symmetry::Variables(perm) => {
                Perm::from_bijection(perm.moves().flat_map(|(from, to)| {
                    layout.points(from as usize).zip(layout.points(to as usize))
                }))
            }
        }
    }

    /// Undoes [`on_points`](Symmetry::on_points).
    pub fn from_points(perm: Perm, layout: &Layout) -> Symmetry {
        let literals = Symmetry::Literals(perm);
        match literals.kind(layout) {
            SymmetryKind::Variable => {
                Symmetry::Variables(Perm::from_bijection(literals.links(layout)))
            }
            _ => literals,
        }
    }

    /// Each variable that it affects with each variable that gets one of its literals, in order.
    pub fn links(&self, layout: &Layout) -> Vec<(Point, Point)> {
        match self {
            Symmetry::Variables(perm) => perm.moves().collect(),
            Symmetry::Literals(perm) => {
                let (mut links, mut sources, mut targets) = (Vec::new(), 0..0, 0..0);
                for (from, to) in perm.moves() {
                    if !sources.contains(&from) || !targets.contains(&to) {
                        let (source, target) = (layout.variable_of(from), layout.variable_of(to));
                        (sources, targets) = (layout.points(source), layout.points(target));
                        links.push((source as Point, target as Point));
                    }
                }
                links.sort_unstable();
                links.dedup();
                links
            }
        }
    }

    /// The image of a solution, given as the value of each declared variable.
    pub fn image_of(&self, layout: &Layout, solution: &[Datum]) -> Vec<Datum> {
        let mut image = solution.to_vec();
        let perm = match self {
            Symmetry::Variables(perm) => {
                perm.moves()
                    .for_each(|(from, to)| image[to as usize] = solution[from as usize].clone());
                return image;
            }
            Symmetry::Literals(perm) => perm,
        };
        // Only the literals that hold are followed, since a wide domain has a great many others.
        let mut arrivals = Vec::new();
        for (variable, datum) in solution.iter().enumerate() {
            if !layout.slots()[variable].is_split {
                let target = layout.variable_of(perm.image(layout.points(variable).start));
                image[target] = datum.clone();
                continue;
            }
            for value in datum.set().into_iter().flat_map(IntSet::iter).chain(datum.int()) {
                let Some(point) = layout.literal(variable, value) else { continue };
                let Some(to) = Some(perm.image(point)).filter(|&to| to != point) else { continue };
                arrivals.push(layout.meaning(to));
                if let Datum::Set(members) = &mut image[variable] {
                    *members = members.minus(&IntSet::single(value));
                }
            }
        }
        for (target, value) in arrivals {
            match (&mut image[target], value) {
                (Datum::Set(members), Some(new)) => *members = members.union(&IntSet::single(new)),
                (datum, Some(new)) => *datum = Datum::Int(new),
                (_, None) => {}
            }
        }
        image
    }

    /// Where a variable with a value goes.
    #[cfg(test)]
    pub fn image_of_literal(
        &self,
        layout: &Layout,
        (variable, value): (usize, i64),
    ) -> (usize, i64) {
        match (self, layout.literal(variable, value)) {
            (Symmetry::Variables(perm), _) => (perm.image(variable as Point) as usize, value),
            (Symmetry::Literals(perm), Some(point)) => {
                let (variable, value) = layout.meaning(perm.image(point));
                (variable, value.unwrap())
            }
            (Symmetry::Literals(_), None) => (variable, value),
        }
    }

    /// Whether some literal of `variable` becomes one with another value.
    pub fn changes_values_of(&self, layout: &Layout, variable: usize) -> bool {
        let Symmetry::Literals(perm) = self else { return false };
        let mut literals =
            perm.images(layout.points(variable)).zip(layout.slots()[variable].domain.iter());
        let mut meaning = layout.reader();
        layout.slots()[variable].is_split
            && literals.any(|(image, value)| meaning(image).1 != Some(value))
    }

    pub fn kind(&self, layout: &Layout) -> SymmetryKind {
        let Symmetry::Literals(perm) = self else { return SymmetryKind::Variable };
        let links = self.links(layout);
        if links.iter().all(|(from, to)| from == to) {
            return SymmetryKind::Value;
        }
        let is_whole = |&(from, to): &(Point, Point)| {
            let targets = layout.points(to as usize);
            perm.images(layout.points(from as usize)).all(|image| targets.contains(&image))
        };
        if !links.iter().all(is_whole) {
            SymmetryKind::NonCompositional
        } else if links.iter().any(|link| self.changes_values_of(layout, link.0 as usize)) {
            SymmetryKind::Compositional
        } else {
            SymmetryKind::Variable
        }
    }
}

impl Symmetries {
    pub fn trivial(model: &GroundModel, finished: bool) -> Symmetries {
        Symmetries {
            layout: layout(model, |_| false),
            generators: Vec::new(),
            variable_order: 1_u8.into(),
            order: 1_u8.into(),
            finished,
        }
    }

    pub fn variable_generators(&self) -> impl Iterator<Item = &Perm> + Clone {
        self.generators.iter().map_while(|generator| match generator {
            Symmetry::Variables(perm) => Some(perm),
            Symmetry::Literals(_) => None,
        })
    }

    /// The group of variable symmetries, whose points are the declared variables.
    pub fn variable_group(&self) -> Group {
        Group::with_order(
            self.variable_generators().cloned().collect(),
            self.variable_order.clone(),
        )
    }

    /// The whole group, on the points of the layout.
    pub fn group(&self) -> Group {
        let generators = self.generators.iter().map(|generator| generator.on_points(&self.layout));
        Group::with_order(generators.collect(), self.order.clone())
    }

    /// Whether each generator shares a factor with one of `variables`.
    pub fn touching(&self, variables: impl Iterator<Item = VarId>) -> Vec<bool> {
        let links = self.generators.iter().map(|it| it.links(&self.layout)).collect_vec();
        let mut factors = UnionFind::new(self.layout.slots().len());
        links.iter().for_each(|own| own.iter().for_each(|link| _ = factors.join(own[0].0, link.0)));
        let touched: rustc_hash::FxHashSet<Point> =
            variables.map(|it| factors.find(it.0)).collect();
        links.iter().map(|own| touched.contains(&factors.find(own[0].0))).collect()
    }

    /// The orbits of the variable symmetries, fixed variables too.
    pub fn variable_orbits(&self) -> UnionFind {
        let mut orbits = UnionFind::new(self.layout.slots().len());
        for (from, to) in self.variable_generators().flat_map(Perm::moves) {
            orbits.join(from, to);
        }
        orbits
    }

    /// A test of whether a symmetry sends each point to one of its orbit, as all members of the group do.
    pub fn keeps_orbits(&self) -> impl FnMut(&Symmetry) -> bool {
        let mut orbits = UnionFind::new(self.layout.point_count());
        for generator in &self.generators {
            generator.on_points(&self.layout).moves().for_each(|(a, b)| _ = orbits.join(a, b));
        }
        move |it| it.on_points(&self.layout).moves().all(|(a, b)| orbits.find(a) == orbits.find(b))
    }
}
