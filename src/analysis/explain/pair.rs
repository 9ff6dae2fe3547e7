//! Two things of one kind, and the swaps that would exchange them.

use itertools::Itertools;

use super::Selection;
use crate::algebra::group::{Layout, Perm, Point};
use crate::analysis::Analysis;
use crate::language::ground::GroundModel;
use crate::symmetry::describe::{Exchange, SetRole, role_of_sort};
use crate::symmetry::detect::Relabelling;

/// Both selections have as many variables.
#[derive(Clone, Debug)]
pub(super) enum Pair {
    Cells([Selection; 2]),
    /// A value of each selection.
    Values([Selection; 2], [i64; 2]),
}

/// Two indices along one axis of an array, or two of its values.
#[derive(Clone, Copy, Debug)]
pub(super) struct Difference {
    pub array: usize,
    pub axis: Option<usize>,
    pub members: [i64; 2],
}

/// The swap of two members wherever their set runs through the model.
#[derive(Clone, Debug)]
pub(super) struct Widened {
    pub role: SetRole,
    pub exchange: Exchange,
}

impl Pair {
    pub fn selections(&self) -> &[Selection; 2] {
        let (Pair::Cells(selections) | Pair::Values(selections, _)) = self;
        selections
    }

    fn values(&self) -> Option<[i64; 2]> {
        if let Pair::Values(_, values) = self { Some(*values) } else { None }
    }

    pub fn is_one_thing(&self) -> bool {
        self.selections().iter().all_equal() && self.values().is_none_or(|[a, b]| a == b)
    }

    /// Each on its own: "`x[1]`", "`x=2`".
    pub fn names(&self, model: &GroundModel) -> [String; 2] {
        [0, 1].map(|side| {
            let selection = &self.selections()[side];
            let notation = &model.declarations[selection.array].values;
            let value = self.values().map(|values| format!("={}", notation.show(values[side])));
            format!("`{}{}`", selection.name(model), value.unwrap_or_default())
        })
    }

    /// "`x[1]` and `x[2]`", "the values 1 and 2 of `x`".
    pub fn title(&self, model: &GroundModel) -> String {
        match self {
            Pair::Values([owner, other], values) if owner == other => {
                let [a, b] = values.map(|value| model.declarations[owner.array].values.show(value));
                format!("the values {a} and {b} of `{}`", owner.name(model))
            }
            _ => self.names(model).join(" and "),
        }
    }

    /// The points of each, in order, without those of fixed variables.
    pub fn points(&self, model: &GroundModel, layout: &Layout) -> [Vec<Point>; 2] {
        [0, 1].map(|side| {
            let cells = self.selections()[side].cells(model).into_iter();
            let open = cells.filter(|&cell| !model.terms.is_fixed(cell));
            match self.values() {
                Some(values) => {
                    open.filter_map(|it| layout.literal(it.index(), values[side])).collect()
                }
                None => open.flat_map(|cell| layout.points(cell.index())).collect(),
            }
        })
    }

    /// The swap of just these two. Slices that cross may have none.
    pub fn plain(&self, model: &GroundModel) -> Option<Exchange> {
        let (terms, [a, b]) =
            (&model.terms, self.selections().each_ref().map(|it| it.cells(model)));
        let pairs = a.iter().zip(&b).filter(|&(&a, &b)| {
            !(terms.is_fixed(a) && terms.is_fixed(b) && terms.domain(a) == terms.domain(b))
        });
        let moves = Perm::from_moves(pairs.flat_map(|(a, b)| [(a.0, b.0), (b.0, a.0)]).unique())?;
        let Some([first, second]) = self.values().filter(|[first, second]| first != second) else {
            return Some(Exchange { moves, ..Exchange::default() });
        };
        let relabelled = a.into_iter().merge(b).dedup().collect();
        Some(Exchange { moves, relabelled, values: Relabelling::swap(first, second) })
    }

    /// All that they differ in; nothing unless they lie alike in one array.
    pub fn differences(&self, model: &GroundModel) -> Vec<Difference> {
        let [a, b] = self.selections();
        let offsets = a.offsets.iter().zip(&b.offsets);
        if a.array != b.array || offsets.clone().any(|(a, b)| a.is_some() != b.is_some()) {
            return Vec::new();
        }
        let indices = offsets.enumerate().filter_map(|(axis, (&first, &second))| {
            let members =
                [first?, second?].map(|at| model.declarations[a.array].axes[axis].index(at));
            Some(Difference { array: a.array, axis: Some(axis), members })
        });
        let values =
            self.values().map(|members| Difference { array: a.array, axis: None, members });
        indices.chain(values).filter(|each| each.members[0] != each.members[1]).collect()
    }

    /// The swaps that undo one difference, those that touch the fewest variables first.
    pub fn widened(
        &self,
        analysis: &Analysis,
        model: &GroundModel,
        by: Difference,
    ) -> Vec<Widened> {
        let (description, sorts) = (&analysis.description, &analysis.derivation.sorts);
        let derived = sorts.iter().filter_map(|sort| role_of_sort(&description.arrays, sort));
        let found = description.families.iter().map(|family| family.role.clone());
        let own = match by.axis {
            Some(axis) => SetRole { axes: vec![(by.array, axis)], ..SetRole::default() },
            None => SetRole { valued: vec![by.array], ..SetRole::default() },
        };
        let roles = found.chain(derived).chain([own]).filter(|role| by.is_in(role));
        let roles = roles.flat_map(|SetRole { axes, valued, slices, .. }| {
            let whole = SetRole::new(model, axes, valued);
            [SetRole { slices, ..whole.clone() }, whole]
        });
        let swaps = roles.unique().filter_map(|role| {
            let slice = match role.slicing_axis(by.array) {
                Some(axis) => {
                    self.selections().iter().map(|it| it.offsets[axis]).all_equal_value().ok()??
                }
                None => 0,
            };
            (slice < role.slice_count(model)).then_some(())?;
            let exchange = Exchange::of_members(&role.in_slice(model, slice), by.members)?;
            Some(Widened { role, exchange })
        });
        let size =
            |swap: &Widened| swap.exchange.moves.moves().len() + swap.exchange.relabelled.len();
        swaps.sorted_by_key(size).collect()
    }
}

impl Difference {
    pub fn is_in(self, role: &SetRole) -> bool {
        match self.axis {
            Some(axis) => role.axes.contains(&(self.array, axis)),
            None => role.valued.contains(&self.array),
        }
    }
}
