//! Classes of variables or of literals, numbered for painting.

use itertools::Itertools;

use crate::algebra::group::Point;
use crate::analysis::Instance;
use crate::base::UnionFind;
use crate::base::words::listed;
use crate::language::ground::Axis;
use crate::language::term::VarId;
use crate::symmetry::describe::words::members;
use crate::symmetry::detect::Symmetry;

const NONE: u32 = u32::MAX;

/// The classes of two or more members, in order.
#[derive(Debug, Default)]
pub(crate) struct OrbitList {
    pub list: Vec<Orbit>,
    numbers: Vec<u32>,
}

#[derive(Debug)]
pub(crate) struct Orbit {
    pub size: usize,
    pub first: VarId,
    pub text: String,
}

impl OrbitList {
    /// The position in `list` of the class of a variable or a point.
    pub fn of(&self, member: u32) -> Option<usize> {
        self.numbers.get(member as usize).filter(|&&it| it != NONE).map(|&it| it as usize)
    }

    fn new(classes: Vec<Vec<u32>>, describe: impl Fn(&[u32]) -> Orbit) -> OrbitList {
        let classes = classes.into_iter().filter(|class| class.len() > 1).collect_vec();
        let end = classes.iter().flatten().max().map_or(0, |&last| last as usize + 1);
        let mut numbers = vec![NONE; end];
        for (class, number) in classes.iter().zip(0..) {
            class.iter().for_each(|&member| numbers[member as usize] = number);
        }
        OrbitList { list: classes.iter().map(|class| describe(class)).collect(), numbers }
    }

    /// Each class is sorted.
    pub(super) fn of_classes(instance: &Instance, classes: Vec<Vec<u32>>) -> OrbitList {
        OrbitList::new(classes, |class| {
            let variables = class.iter().map(|&it| VarId(it)).collect_vec();
            let text = instance.variables_in_words(&variables);
            Orbit { size: class.len(), first: variables[0], text }
        })
    }

    pub(super) fn of_variables(instance: &Instance) -> OrbitList {
        OrbitList::of_classes(instance, instance.symmetries.variable_orbits().classes())
    }

    /// In the arrays that have an axis of values.
    pub(super) fn of_literals(instance: &Instance, value_axes: &[Option<Axis>]) -> OrbitList {
        let layout = &instance.symmetries.layout;
        let mut points = UnionFind::new(layout.point_count());
        let mut variables = UnionFind::new(layout.slots().len());
        for generator in &instance.symmetries.generators {
            match generator {
                Symmetry::Literals(perm) => perm.moves().for_each(|(a, b)| _ = points.join(a, b)),
                // Each variable takes its values along, so two need joining only once.
                Symmetry::Variables(perm) => {
                    for (from, to) in perm.moves().filter(|&(a, b)| variables.join(a, b)) {
                        let pairs = layout.points(from as usize).zip(layout.points(to as usize));
                        pairs.for_each(|(a, b)| _ = points.join(a, b));
                    }
                }
            }
        }
        let mut classes = points.classes();
        let is_drawn = |&point: &Point| {
            let (variable, value) = layout.meaning(point);
            value.is_some()
                && value_axes[instance.model.declaration_index(VarId(variable as u32))].is_some()
        };
        classes.retain(|class| class.iter().any(is_drawn));
        OrbitList::new(classes, |class| literal_orbit(instance, class))
    }
}

/// "1 and 8 in q[1] and q[8]", if it has each of some values in each of some variables.
fn literal_orbit(instance: &Instance, points: &[Point]) -> Orbit {
    let meanings = points.iter().map(|&point| instance.symmetries.layout.meaning(point));
    let variables = meanings.clone().map(|it| VarId(it.0 as u32)).dedup().collect_vec();
    let values = meanings.filter_map(|it| it.1).sorted_unstable().dedup().collect_vec();
    let notation = &instance.model.declaration_of(variables[0]).values;
    let text = if variables.len() * values.len() == points.len() {
        let values = members(&[values], notation);
        format!("{values} in {}", instance.variables_in_words(&variables))
    } else {
        listed(points.iter().map(|&point| instance.point_name(point)), 5)
    };
    Orbit { size: points.len(), first: variables[0], text }
}
