//! The last steps: the symmetries that the model's wording hides, and the verdicts of the audit.
//!
//! They can take far longer than detection, so all that is known before them is shown as a stage.

use std::sync::Arc;

use itertools::Itertools;
use num_bigint::BigUint;

use super::run::{Run, describe};
use super::{Analysis, Instance, Level};
use crate::base::side_by_side;
use crate::base::words::counted;
use crate::symmetry::audit::{Audit, Unwrapped};
use crate::symmetry::conjecture::{Known, extend};
use crate::symmetry::describe::role_of_sort;
use crate::symmetry::detect::{Detector, Map};

impl Run<'_> {
    pub(super) fn finish_slowly(&mut self, detector: Option<&mut Detector>) {
        if self.analysis.audit.is_none() {
            return;
        }
        let mut stage = self.analysis.clone();
        stage.add_conclusions();
        (self.on_stage)(&stage);
        let Some(instance) = &stage.instance else { return };
        let stop = self.concluding();
        let ((), unwrapped) = side_by_side(
            || self.prove_further(&stage, detector),
            || Unwrapped::find(stage.context(), instance.as_written(), &stop),
        );
        if let Some(audit) = &self.analysis.audit {
            let mut audit = Audit::clone(audit);
            audit.note_unwrapped(unwrapped, self.analysis.context(), instance.as_written());
            self.analysis.audit = Some(Arc::new(audit));
        }
        self.lap("verdicts");
    }

    fn prove_further(&mut self, stage: &Analysis, mut detector: Option<&mut Detector>) {
        let is_worth_it = stage.level == Level::Auto && stage.description.contradiction.is_none();
        if let (Some(detector), true) = (detector.as_deref_mut(), is_worth_it && self.is_whole()) {
            self.extend(stage, detector);
        }
        let (analysis, stop) = (&self.analysis, self.concluding());
        if let (Some(audit), Some(instance)) = (&analysis.audit, &analysis.instance) {
            let mut audit = Audit::clone(audit);
            audit.conclude(analysis.context(), instance.as_written(), detector, &stop);
            self.analysis.audit = Some(Arc::new(audit));
        }
    }

    fn extend(&mut self, stage: &Analysis, detector: &mut Detector) {
        let Some(instance) = &stage.instance else { return };
        let (description, Instance { model, symmetries, .. }) = (&stage.description, &**instance);
        let roles = stage
            .derivation
            .sorts
            .iter()
            .filter_map(|it| role_of_sort(&description.arrays, it))
            .collect_vec();
        let known = Known { symmetries, roles: &roles, description };
        let extension = extend(model, known, detector, &self.limited);
        self.lap("conjecture");
        let stop = self.concluding();
        if let Some(extension) = extension
            && detector.widen(model, symmetries, &extension, &stop).is_some()
        {
            let (symmetries, extension) = (extension.whole.clone(), Some(Arc::new(extension)));
            let instance =
                Arc::new(Instance { symmetries, extension, ..Instance::clone(instance) });
            describe(&mut self.analysis, &instance, Some(detector), &self.request.limits, &stop);
            self.audit(Some(detector));
        }
        if self.limited.check().is_err() {
            self.note_out_of_time("while proving further symmetries, so there may be more");
        }
    }
}

impl Analysis {
    /// What classes and canonical forms do not take into account.
    pub(crate) fn maps_left_out(&self) -> Option<String> {
        let count = Some(self.instance.as_ref()?.maps().len()).filter(|&it| it > 0)?;
        let maps = counted(count, "map");
        Some(format!(
            "this leaves out {maps} that `check --json` lists, so several classes may be equivalent"
        ))
    }
}

impl Instance {
    pub fn maps(&self) -> &[Map] {
        self.extension.as_ref().map_or(&[], |it| &it.maps)
    }

    /// The mirrors and shifts.
    pub fn affine_maps(&self) -> impl Iterator<Item = &Map> {
        self.maps().iter().filter(|it| it.is_affine())
    }

    pub fn has_symmetry(&self) -> bool {
        !self.symmetries.generators.is_empty() || !self.maps().is_empty()
    }

    /// Of the generators and the maps together, shifts left out.
    pub fn whole_order(&self) -> &BigUint {
        self.extension.as_ref().map_or(&self.symmetries.order, |it| &it.whole_order)
    }

    /// With only the permutations of literals as its group.
    pub fn without_maps(self: &Arc<Instance>) -> Arc<Instance> {
        match &self.extension {
            Some(extension) => Arc::new(Instance {
                symmetries: extension.literal.clone(),
                extension: None,
                ..Instance::clone(self)
            }),
            None => self.clone(),
        }
    }
}
