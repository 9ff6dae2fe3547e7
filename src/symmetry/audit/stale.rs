//! Finds the symmetry that an ordering assumes, and what rules it out.
//!
//! `x[1] <= x[2]` assumes that the two can be swapped. If the swap fails only on `x[1] != 3`, that
//! constraint is named in the warning.

use std::time::Duration;

use itertools::Itertools;

use super::ordering::Ordering;
use crate::algebra::group::Perm;
use crate::base::Stop;
use crate::language::ground::GroundModel;
use crate::symmetry::breaking::Context;
use crate::symmetry::describe::{Exchange, SetRole, role_of_sort};
use crate::symmetry::detect::{Obstacle, Relabelling, obstacles};

/// With more items in its way than this, a swap is not what the modeller had in mind.
const MOST_OBSTACLES: usize = 2;
const TIME_FOR_MEMBERSHIP: Duration = Duration::from_millis(100);

/// An array, with one of its axes or else its values.
type Place = (usize, Option<usize>);

/// The swap that an ordering rests on, which is no symmetry of the model as it is written.
#[derive(Clone, Debug)]
pub(super) struct Assumption {
    /// "`x[1]` and `x[2]`", or "the values 1 and 2".
    pub swapped: String,
    /// Empty if there are too many to name.
    pub obstacles: Vec<Obstacle>,
    swap: Exchange,
}

impl Assumption {
    /// `None` if the ordering suggests no swap, or one that is a symmetry.
    pub fn of(
        context: Context<'_>,
        written: &GroundModel,
        ordering: &Ordering,
        stop: &Stop,
    ) -> Option<Assumption> {
        let (plain, place, members) = Assumption::plain(written, ordering)?;
        // The same two members may have to change places in other arrays too.
        let roles = context
            .derivation
            .sorts
            .iter()
            .filter_map(|sort| role_of_sort(&context.description.arrays, sort));
        let linked = roles.filter(|role| match place {
            (array, Some(axis)) => role.axes.contains(&(array, axis)),
            (array, None) => role.valued.contains(&array) && !plain.swap.relabelled.is_empty(),
        });
        let wider = linked.filter_map(|named| {
            let role = SetRole::new(written, named.axes, named.valued);
            let swap = Exchange::of_members(&role.in_slice(written, 0), members)?;
            Some(Assumption { swap, ..plain.clone() })
        });
        let tried = wider.chain([plain.clone()]).map(|assumption| {
            let obstacles =
                obstacles(written, &assumption.swap.candidate(), MOST_OBSTACLES + 1, stop).ok()?;
            Some(Assumption { obstacles, ..assumption })
        });
        let mut best = tried
            .collect::<Option<Vec<_>>>()?
            .into_iter()
            .min_by_key(|each| each.obstacles.len())?;
        if best.obstacles.is_empty() {
            return None;
        }
        if best.obstacles.len() > MOST_OBSTACLES {
            best.obstacles.clear();
        }
        Some(best)
    }

    /// Whether it was proved after all, in spite of the way in which the obstacles are written.
    pub fn is_found(&self, context: Context<'_>) -> bool {
        let Some((_, symmetries)) =
            context.ground.filter(|_| context.description.extension.is_some())
        else {
            return false;
        };
        let element = self.swap.candidate().to_symmetry(&symmetries.layout);
        let stop = Stop::never().within(TIME_FOR_MEMBERSHIP);
        element.is_some_and(|it| {
            symmetries.group().contains(&it.on_points(&symmetries.layout), &stop) == Ok(true)
        })
    }

    /// The swap of just what the ordering names; the array and axis where it starts; and the two
    /// indices or values there.
    fn plain(model: &GroundModel, ordering: &Ordering) -> Option<(Assumption, Place, [i64; 2])> {
        let start = ordering.first_variable()?;
        let (array, declaration) = (model.declaration_index(start), model.declaration_of(start));
        let assumption = |swapped, swap| Assumption { swapped, obstacles: Vec::new(), swap };
        match ordering {
            Ordering::Lex { pairs, .. } => {
                let moves = Perm::from_moves(
                    pairs.iter().flat_map(|(a, b)| [(a.0, b.0), (b.0, a.0)]).unique(),
                )?;
                let other = pairs[0].0.max(pairs[0].1);
                let more = if pairs.len() > 1 { ", with what follows them," } else { "" };
                let swapped = format!("`{}` and `{}`{more}", model.name(start), model.name(other));
                let (from, to) = (
                    declaration.offsets(start),
                    declaration.ids().contains(&other.0).then(|| declaration.offsets(other)),
                );
                let axis = to.as_ref().and_then(|to| {
                    (0..from.len()).filter(|&axis| from[axis] != to[axis]).exactly_one().ok()
                });
                let members = axis.zip(to).map(|(axis, to)| {
                    [from[axis], to[axis]].map(|offset| declaration.axes[axis].index(offset))
                });
                Some((
                    assumption(swapped, Exchange { moves, ..Exchange::default() }),
                    (array, axis),
                    members.unwrap_or_default(),
                ))
            }
            Ordering::Precede { first, later, variables } => {
                let swapped = format!(
                    "the values {} and {}",
                    declaration.values.show(*first),
                    declaration.values.show(*later)
                );
                let relabelled = variables.iter().copied().sorted_unstable().collect();
                let values = Relabelling::swap(*first, *later);
                let swap = Exchange { relabelled, values, ..Exchange::default() };
                Some((assumption(swapped, swap), (array, None), [*first, *later]))
            }
            Ordering::Exclude { .. } | Ordering::Other => None,
        }
    }
}
