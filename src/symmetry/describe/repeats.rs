//! Leaves each symmetry to the one description that says it best.
//!
//! The columns of a matrix with one row are also a class of interchangeable variables. Only one of
//! the two is reported.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::board::is_square_board;
use super::value_classes::share_a_class;
use super::{Description, Family, Proof, SwapClass};
use crate::base::Stop;
use crate::language::ground::GroundModel;
use crate::language::term::VarId;
use crate::symmetry::detect::{Relabelling, Symmetries};

impl Description {
    /// Chooses among families, classes of variables, values of a value class and unconstrained variables.
    pub(super) fn drop_repeats(&mut self, model: &GroundModel, is_free: &[bool]) {
        self.classes.retain(|class| !is_free[class[0].index()]);
        let numbered = self.classes.iter().enumerate();
        let class_of: FxHashMap<VarId, usize> = numbered
            .flat_map(|(at, class)| class.iter().map(move |&variable| (variable, at)))
            .collect();
        let mut replaced = FxHashSet::default();
        for mut family in std::mem::take(&mut self.families) {
            if family.role.has_single_cells(|array| model.declarations[array].axes.len()) {
                let Some(classes) = self.classes_of(model, &family, &class_of) else { continue };
                replaced.extend(classes);
            } else {
                let Family { role, classes, .. } = &mut family;
                let part = role.in_slice(model, 0);
                classes.retain(|class| {
                    let cycle = part.candidate(&Relabelling::cycle(class)).unwrap_or_default();
                    let is_within_class = |(a, b): (u32, u32)| {
                        is_free[a as usize]
                            || class_of
                                .get(&VarId(a))
                                .is_some_and(|at| class_of.get(&VarId(b)) == Some(at))
                    };
                    let is_said = |&variable: &VarId| {
                        is_free[variable.index()]
                            || !cycle.values.moves_any_of(model.terms.domain(variable))
                            || share_a_class(&self.value_classes, variable, class)
                    };
                    !(cycle.variables.moves().all(is_within_class)
                        && cycle.relabelled.iter().all(is_said))
                });
            }
            if !family.classes.is_empty() && !is_accidental(&family) {
                self.families.push(family);
            }
        }
        let kept = std::mem::take(&mut self.classes).into_iter().enumerate();
        self.classes =
            kept.filter(|(at, _)| !replaced.contains(at)).map(|(_, class)| class).collect();
    }

    /// The classes of variables that a family of single cells stands for, if it says more than they.
    fn classes_of(
        &self,
        model: &GroundModel,
        family: &Family,
        class_of: &FxHashMap<VarId, usize>,
    ) -> Option<Vec<usize>> {
        let role = Some(&family.role)
            .filter(|role| family.proof != Proof::None || !role.slices.is_empty())?;
        let swap_classes = (0..role.slice_count(model)).cartesian_product(&family.classes);
        let class = |(slice, members): (usize, &Vec<i64>)| {
            let variables = role.in_slice(model, slice).variables(members);
            class_of.get(variables.first()?).copied().filter(|&at| self.classes[at] == variables)
        };
        swap_classes.map(class).collect()
    }

    /// On a small board a mirror is a swap of two rows. Says whether it dropped such a family.
    pub(super) fn drop_mirrors(
        &mut self,
        model: &GroundModel,
        symmetries: &Symmetries,
        stop: &Stop,
    ) -> bool {
        let with_swap_classes =
            self.factors.iter().filter(|factor| !factor.swap_classes.is_empty());
        let boards =
            with_swap_classes.filter(|factor| is_square_board(model, symmetries, factor, stop));
        let mirrors =
            boards.flat_map(|factor| &factor.swap_classes).filter_map(
                |swap_class| match *swap_class {
                    SwapClass::Members { family, .. }
                        if self.families[family].proof == Proof::None =>
                    {
                        Some(family)
                    }
                    _ => None,
                },
            );
        let mirrors: Vec<usize> = mirrors.sorted_unstable().dedup().collect();
        mirrors.iter().rev().for_each(|&family| _ = self.families.remove(family));
        !mirrors.is_empty()
    }
}

/// Any reversal of an array swaps pairs of indices, along with whatever else it does there.
fn is_accidental(family: &Family) -> bool {
    let role = &family.role;
    let is_mixed =
        |array: usize| role.axes_of(array).len() + usize::from(role.valued.contains(&array)) > 1;
    family.proof == Proof::None
        && family.classes.iter().all(|class| class.len() == 2)
        && role.arrays().into_iter().any(is_mixed)
}
