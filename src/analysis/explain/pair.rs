//! Two things of one kind, and the swaps that would exchange them.

use itertools::Itertools;

use super::Selection;
use crate::analysis::Analysis;
use crate::detect::Relabelling;
use crate::ground::GroundModel;
use crate::group::{Layout, Perm, Point};
use crate::structure::{Exchange, Subject, subject_of_sort};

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
    pub subject: Subject,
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
        let (structure, sorts) = (&analysis.structure, &analysis.derivation.sorts);
        let derived = sorts.iter().filter_map(|sort| subject_of_sort(&structure.arrays, sort));
        let found = structure.families.iter().map(|family| family.subject.clone());
        let own = match by.axis {
            Some(axis) => Subject { axes: vec![(by.array, axis)], ..Subject::default() },
            None => Subject { valued: vec![by.array], ..Subject::default() },
        };
        let subjects = found.chain(derived).chain([own]).filter(|subject| by.is_in(subject));
        let subjects = subjects.flat_map(|Subject { axes, valued, slices, .. }| {
            let whole = Subject::new(model, axes, valued);
            [Subject { slices, ..whole.clone() }, whole]
        });
        let swaps = subjects.unique().filter_map(|subject| {
            let slice = match subject.slicing_axis(by.array) {
                Some(axis) => {
                    self.selections().iter().map(|it| it.offsets[axis]).all_equal_value().ok()??
                }
                None => 0,
            };
            (slice < subject.part_count(model)).then_some(())?;
            let exchange = Exchange::of_members(&subject.part(model, slice), by.members)?;
            Some(Widened { subject, exchange })
        });
        let size =
            |swap: &Widened| swap.exchange.moves.moves().len() + swap.exchange.relabelled.len();
        swaps.sorted_by_key(size).collect()
    }
}

impl Difference {
    pub fn is_in(self, subject: &Subject) -> bool {
        match self.axis {
            Some(axis) => subject.axes.contains(&(self.array, axis)),
            None => subject.valued.contains(&self.array),
        }
    }
}
