//! The one entry point: from a model and its data to its symmetries, in the modeller's terms.
//!
//! ```
//! use symtui::analysis::{Request, analyse};
//!
//! let mut request = Request::new("sum.csp");
//! request.text = Some("array[1..4] of var 0..5: x; constraint sum(x) = 9;".into());
//! let analysis = analyse(&request)?;
//! assert_eq!(analysis.report().variable_order, "24");
//! assert!(analysis.broken_text().is_some_and(|text| text.contains("increasing(x)")));
//! # Ok::<(), symtui::analysis::Error>(())
//! ```

mod actions;
mod analyzer;
mod canon;
mod detection;
mod explain;
mod export;
mod extension;
mod findings;
mod fixes;
mod memory;
mod moved;
mod near_miss;
mod repairs;
mod report;
mod request;
mod run;
mod save;
mod solve;
#[cfg(test)]
pub(crate) mod testing;
#[cfg(test)]
mod tests;
mod versions;

use std::sync::{Arc, OnceLock};
use std::time::Duration;

pub(crate) use actions::{Action, ActionKind};
pub use analyzer::{Analyzer, analyse};
pub(crate) use canon::assignment;
pub use canon::{Assignment, Canonical, Class, ClassError, Classes};
pub use explain::{ExplainError, Explanation, Relation};
pub(crate) use export::as_minizinc;
pub use findings::Status;
pub use report::{Breaking, Diagnostic, FindingReport, Generator, MapReport, Related, Report};
pub use request::{Error, Request};
pub(crate) use save::save;
pub(crate) use solve::Variant;

use crate::base::Problem;
pub use crate::base::{Code, Limits, Severity, Stop};
use crate::language::ground::{GroundModel, Parameter};
use crate::language::model::Model;
use crate::symmetry::audit::Audit;
use crate::symmetry::breaking::{Context, Edition, Guard, Neighbours, Plan};
use crate::symmetry::derive::Derivation;
use crate::symmetry::describe::Description;
use crate::symmetry::detect::{Extension, Symmetries};
pub use crate::symmetry::detect::{Level, SymmetryKind};

/// All that is known of one version of a model. Clones share most of their memory.
#[derive(Clone, Debug)]
pub struct Analysis {
    pub(crate) source: Arc<Model>,
    pub(crate) level: Level,
    pub(crate) derivation: Arc<Derivation>,
    /// `None` without data, and at the early stages.
    pub(crate) instance: Option<Arc<Instance>>,
    pub(crate) description: Arc<Description>,
    pub(crate) guard: Arc<Guard>,
    /// `None` when the model has errors, and at the early stages: nothing may be inserted.
    pub(crate) audit: Option<Arc<Audit>>,
    /// The analysis as an older MiniZinc reads the model, if one reads it differently.
    older: Option<Arc<Analysis>>,
    /// Every diagnostic but those of the findings, in order of place.
    pub(crate) problems: Vec<Problem>,
    /// The near misses that `problems` has hints at.
    misses: Vec<near_miss::NearMiss>,
    pub(crate) finished: bool,
    /// How long each step took. A step whose earlier result was used again is not listed.
    pub(crate) timings: Vec<(&'static str, Duration)>,
    pub(crate) work: Work,
    /// Made when first asked for.
    recommended: Arc<OnceLock<Plan>>,
}

/// What an analysis had to do, because no earlier one had.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Work {
    pub items_parsed: usize,
    pub items_grounded: usize,
    /// In all its graphs. Isomorphic ones count once.
    pub components_searched: usize,
}

/// A model on one set of data, with its group.
#[derive(Clone, Debug)]
pub(crate) struct Instance {
    /// The model that `symmetries` are of.
    pub model: GroundModel,
    /// The model before it was simplified, if that changed it.
    unsimplified: Option<GroundModel>,
    pub parameters: Vec<Parameter>,
    /// With an extension, its whole group.
    pub symmetries: Arc<Symmetries>,
    pub extension: Option<Arc<Extension>>,
}

impl Instance {
    /// With every constraint that the source states, and the domains that it declares.
    pub fn as_written(&self) -> &GroundModel {
        self.unsimplified.as_ref().unwrap_or(&self.model)
    }
}

impl Analysis {
    /// Whether part of the model could not be read or evaluated. That is not so for an error which
    /// only MiniZinc minds, such as a missing `include`.
    pub fn has_errors(&self) -> bool {
        self.problems.iter().any(Problem::is_blocking)
    }

    /// Whether the only error is that the instance is too large to ground. What holds for all data
    /// can then still be broken.
    pub(crate) fn is_only_too_large(&self) -> bool {
        let errors = || self.problems.iter().filter(|it| it.is_blocking());
        let has_sound_text = !self.source.problems.iter().any(Problem::is_blocking);
        (!self.finished && self.instance.is_none() && has_sound_text)
            && errors().map(|it| it.code).eq([crate::base::Code::Limit])
    }

    pub(crate) fn can_be_planned(&self) -> bool {
        !self.has_errors() || self.is_only_too_large()
    }

    pub(crate) fn context(&self) -> Context<'_> {
        Context {
            source: &self.source,
            derivation: &self.derivation,
            description: &self.description,
            ground: self.instance.as_ref().map(|instance| (&instance.model, &*instance.symmetries)),
            guard: &self.guard,
            neighbours: self.audit.as_ref().map_or(Neighbours::None, |audit| audit.neighbours),
            edition: self.audit.as_ref().map_or(Edition::Current, |audit| audit.edition),
        }
    }
}
