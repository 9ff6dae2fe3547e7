//! Finds which members of a set are interchangeable in one role, by testing swaps.
//!
//! The role may be "the rows of `m`". If rows 1 and 3 can be swapped, and rows 2 and 4, the
//! *family* has the classes `{1, 3}` and `{2, 4}`. This is piecewise interchangeability (Van
//! Hentenryck et al., §3 and §9), checked on the ground model.

use std::hash::BuildHasher;

use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::hypotheses;
use super::set_role::{RoleSlice, SetRole};
use super::{Array, Derived};
use crate::algebra::group::Perm;
use crate::base::Stop;
use crate::language::ground::GroundModel;
use crate::language::term::VarId;
use crate::symmetry::derive::{Classes, Verdict};
use crate::symmetry::detect::{Detector, Relabelling};

/// No sort with more values than this is ever permuted.
const MOST_VALUES: u64 = 4_096;

/// A set with classes of members, each of which can be permuted freely.
#[derive(Clone, Debug)]
pub(crate) struct Family {
    pub role: SetRole,
    /// Empty when there is no data.
    pub classes: Classes,
    /// The derived sort that has this role, whatever its verdict.
    pub sort: Option<usize>,
    pub proof: Proof,
}

/// How much of a family derivation proves for all data.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Proof {
    None,
    Part,
    Whole,
}

pub(super) struct Tester<'a> {
    pub model: &'a GroundModel,
    pub detector: &'a mut Detector,
    pub stop: &'a Stop,
}

/// What a family's first swap does, which tells equal families under different roles.
type FirstSwap = (Perm, Vec<VarId>, Relabelling);

impl Tester<'_> {
    /// The families among the derived sorts and the other `guesses`.
    pub fn families(
        &mut self,
        arrays: &[Array],
        derived: Derived<'_>,
        guesses: Vec<SetRole>,
    ) -> Vec<Family> {
        let sorts = derived.derivation.sorts.iter().enumerate();
        let sorts = sorts.filter_map(|(at, sort)| Some((hypotheses::of_sort(arrays, sort)?, at)));
        let of_sorts = sorts.map(|(named, at)| {
            (SetRole::new(self.model, named.axes, named.valued), named.slices, Some(at))
        });
        let others = guesses.into_iter().map(|role| (role, Vec::new(), None));
        let all: Vec<_> = of_sorts.chain(others).unique_by(|guess| guess.0.clone()).collect();
        let (mut families, mut seen) = (Vec::new(), FxHashSet::<FirstSwap>::default());
        for (role, slices, sort) in all {
            let classes = self.classes(&role.in_slice(self.model, 0));
            let is_part = |it: &Family| it.classes == classes && it.role.is_part_of(&role);
            if classes.is_empty()
                || (sort.is_none() && families.iter().any(is_part) && self.detector.is_widened())
                || self.stop.is_cancelled()
                || !seen.insert(self.first_swap(&role, &classes[0]))
            {
                continue;
            }
            let role = self.sliced(role, &slices, &classes);
            if !role.slices.is_empty() {
                for slice in 0..role.slice_count(self.model) {
                    seen.insert(self.first_swap_in(&role.in_slice(self.model, slice), &classes[0]));
                }
            }
            let proof = sort.map_or(Proof::None, |sort| {
                let is_blocked =
                    matches!(derived.derivation.sorts[sort].verdict, Verdict::Blocked(_));
                let proved = if is_blocked { None } else { derived.classes.get(sort) };
                proof(proved.map_or(&[], Vec::as_slice), &slices, &role, &classes)
            });
            families.push(Family { role, classes, sort, proof });
        }
        families
    }

    fn first_swap(&self, role: &SetRole, class: &[i64]) -> FirstSwap {
        self.first_swap_in(&role.in_slice(self.model, 0), class)
    }

    fn first_swap_in(&self, part: &RoleSlice<'_>, class: &[i64]) -> FirstSwap {
        let swap = part.candidate(&Relabelling::swap(class[0], class[1])).unwrap_or_default();
        (swap.variables, part.variables(&class[..2]), swap.values)
    }

    /// The role with each slice on its own, if that holds along some axis.
    fn sliced(&mut self, role: SetRole, derived: &[(usize, usize)], classes: &Classes) -> SetRole {
        let mut choices = Vec::from_iter((!derived.is_empty()).then(|| derived.to_vec()));
        if let [array] = role.arrays()[..] {
            let axes = &self.model.declarations[array].axes;
            let others = (0..axes.len()).filter(|&axis| axes[axis].len > 1);
            let others =
                others.filter(|&axis| !role.axes.contains(&(array, axis)) && axes.len() > 1);
            choices.extend(others.map(|axis| vec![(array, axis)]));
        }
        for slices in choices {
            let sliced = SetRole { slices, ..role.clone() };
            let mut parts =
                (0..sliced.slice_count(self.model)).map(|slice| sliced.in_slice(self.model, slice));
            if parts.all(|part| classes.iter().all(|class| self.is_class(&part, class))) {
                return sliced;
            }
        }
        role
    }

    pub fn classes(&mut self, part: &RoleSlice<'_>) -> Classes {
        let members = part.members();
        if self.stop.check().is_err()
            || (members.len() > MOST_VALUES && !part.relabelled().is_empty())
        {
            return Vec::new();
        }
        let stop = self.stop;
        let wanted = members.iter().take_while(|_| !stop.is_cancelled());
        let signed = wanted.filter_map(|member| Some((self.signature(part, member)?, member)));
        let buckets: Vec<Vec<i64>> =
            signed.into_group_map().into_values().sorted_unstable().collect();
        let buckets = buckets.into_iter().filter(|bucket| bucket.len() > 1);
        buckets.flat_map(|bucket| self.split(part, bucket)).sorted_unstable().collect()
    }

    /// Equal for members that can be swapped; `None` for one that cannot, or that nothing holds.
    fn signature(&mut self, part: &RoleSlice<'_>, member: i64) -> Option<u64> {
        let (model, cells) = (self.model, part.cells(member)?);
        let orbits: Vec<u32> = if cells.is_empty() {
            let holders =
                part.relabelled().iter().filter(|&&v| model.terms.domain(v).contains(member));
            holders
                .take(8)
                .map(|&v| self.detector.orbit_of_value(model, v, member))
                .collect::<Option<_>>()?
        } else {
            let open = cells.into_iter().filter(|&cell| !model.terms.is_fixed(cell));
            open.map(|cell| self.detector.orbit_of(cell).0).collect()
        };
        orbits
            .into_iter()
            .map(|orbit| FxBuildHasher.hash_one(orbit).rotate_left(17).wrapping_pow(3))
            .reduce(u64::wrapping_add)
    }

    /// The classes within members that look alike. Such members tend to lie in one orbit, where
    /// all classes have one size: so the search ends at the first member without a partner.
    fn split(&mut self, part: &RoleSlice<'_>, mut rest: Vec<i64>) -> Classes {
        let mut classes = Vec::new();
        while rest.len() > 1 && self.stop.check().is_ok() {
            if self.is_class(part, &rest) {
                classes.push(rest);
                break;
            }
            let first = rest[0];
            let (class, others): (Vec<i64>, Vec<i64>) = (rest.into_iter()).partition(|&member| {
                member == first || self.holds(part, &Relabelling::swap(first, member))
            });
            if class.len() == 1 && others.len() > 8 {
                break;
            }
            classes.extend(Some(class).filter(|class| class.len() > 1));
            rest = others;
        }
        classes
    }

    /// A swap and a full cycle generate every permutation.
    fn is_class(&mut self, part: &RoleSlice<'_>, class: &[i64]) -> bool {
        self.holds(part, &Relabelling::swap(class[0], class[1]))
            && (class.len() == 2 || self.holds(part, &Relabelling::cycle(class)))
    }

    fn holds(&mut self, part: &RoleSlice<'_>, map: &Relabelling) -> bool {
        let changes = |&variable: &VarId| map.moves_any_of(self.model.terms.domain(variable));
        self.stop.check().is_ok()
            && part.candidate(map).is_some_and(|candidate| {
                (!candidate.variables.is_identity() || candidate.relabelled.iter().any(changes))
                    && !self.stop.is_cancelled()
                    && self.detector.holds(self.model, &candidate, self.stop)
            })
    }
}

/// What derivation proves counts only as far as the ground model confirms it.
fn proof(
    proved: &[Vec<i64>],
    slices: &[(usize, usize)],
    role: &SetRole,
    classes: &Classes,
) -> Proof {
    let class_of: rustc_hash::FxHashMap<i64, usize> = classes
        .iter()
        .enumerate()
        .flat_map(|(at, class)| class.iter().map(move |&member| (member, at)))
        .collect();
    let is_confirmed = |class: &Vec<i64>| {
        class
            .iter()
            .map(|member| class_of.get(member))
            .all_equal_value()
            .is_ok_and(|at| at.is_some())
    };
    let same_slices = slices == role.slices;
    if proved.is_empty() || !proved.iter().all(is_confirmed) || !(same_slices || slices.is_empty())
    {
        Proof::None
    } else if same_slices && proved == classes {
        Proof::Whole
    } else {
        Proof::Part
    }
}

#[cfg(test)]
mod tests {
    use super::Proof;
    use crate::analysis::testing::analysis_of;

    #[test]
    fn members_with_equal_data_form_the_classes() {
        let model = "array[1..4] of int: w; array[1..4, 1..2] of var 0..1: m;
        constraint forall(r in 1..4)(m[r, 1] + 2 * m[r, 2] != w[r]);";
        let analysis = analysis_of(model, "w = [1, 2, 1, 2];");
        let rows =
            analysis.description.families.iter().find(|it| it.role.axes == [(0, 0)]).unwrap();
        assert_eq!((&rows.classes[..], rows.proof), (&[vec![1, 3], vec![2, 4]][..], Proof::Whole));
    }
}
