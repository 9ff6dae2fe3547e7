//! What an [`Analyzer`](super::Analyzer) keeps of earlier analyses, and when that still holds.
//!
//! A step is skipped only if all that it reads is the same but for places, so its result is
//! exactly that of a fresh run. Nothing is kept that a limit or a cancellation cut short.

use std::sync::Arc;
use std::time::Duration;

use super::{Analysis, Instance, Level, Limits, Request};
use crate::algebra::graph::KnownGroups;
use crate::base::{Problem, Span, Spanned};
use crate::language::ground::{GroundModel, OutputNeeds, Regrounder};
use crate::language::model::{Model, Shift};
use crate::language::syntax::ast::ItemKind;
use crate::symmetry::audit::speaks_of_symmetry;
use crate::symmetry::breaking::is_marked;
use crate::symmetry::describe::grounded_arrays;
use crate::symmetry::detect::{Detector, has_same_symmetries};

#[derive(Debug)]
pub(super) struct Memory {
    settings: Option<Settings>,
    pub last: Option<Last>,
    /// `None` where no analysis will follow.
    pub regrounder: Option<Regrounder>,
    pub search: Option<Search>,
    pub groups: KnownGroups,
}

impl Default for Memory {
    fn default() -> Memory {
        Memory { regrounder: Some(Regrounder::default()), ..Memory::for_one_analysis() }
    }
}

impl Memory {
    pub fn for_one_analysis() -> Memory {
        let (settings, last, regrounder, search, groups) = Default::default();
        Memory { settings, last, regrounder, search, groups }
    }

    /// Forgets what was found under other options.
    pub fn keep_for(&mut self, request: &Request) {
        let settings = (request.level, request.limits, request.time_limit);
        if self.settings.replace(settings).is_some_and(|old| old != settings) {
            *self = Memory { settings: Some(settings), ..Memory::default() };
        }
    }
}

/// The options that results depend on.
type Settings = (Level, Limits, Duration);

/// The last search for symmetries.
#[derive(Debug)]
pub(super) struct Search {
    pub instance: Arc<Instance>,
    pub detector: Option<Detector>,
    pub time: Duration,
    /// Whether it ended before any limit.
    pub is_whole: bool,
}

impl Search {
    /// Whether it would have found the same in `model`.
    pub fn covers(&self, model: &GroundModel) -> bool {
        self.is_whole && has_same_symmetries(&self.instance.model, model)
    }
}

/// The last whole analysis of a ground model.
#[derive(Debug)]
pub(super) struct Last {
    pub analysis: Analysis,
    pub instance: Arc<Instance>,
    /// The problems that grounding found.
    pub problems: Vec<Problem>,
}

/// The last analysis, and the way from its places to those of a model that grounds alike.
pub(super) struct Earlier<'a> {
    last: &'a Last,
    shift: Shift,
}

impl Last {
    pub fn beside(&self, source: &Model) -> Option<Earlier<'_>> {
        let shift = Shift::between(&self.analysis.source, source)?;
        (OutputNeeds::of(&self.analysis.source) == OutputNeeds::of(source))
            .then_some(Earlier { last: self, shift })
    }
}

impl Earlier<'_> {
    fn moved<T: Spanned + Clone>(&self, old: &T) -> T {
        old.moved(&|span| self.shift.of(span))
    }

    pub fn instance(&self) -> Instance {
        self.moved(&*self.last.instance)
    }

    /// The problems that grounding found.
    pub fn problems(&self) -> Vec<Problem> {
        self.moved(&self.last.problems)
    }

    /// Gives `analysis` the findings, the audit and the plan, if they would come out the same.
    pub fn conclude(&self, analysis: &mut Analysis, instance: &Instance) -> bool {
        let old = &self.last.analysis;
        if !self.is_described_alike(analysis, &instance.model) || !self.is_audited_alike(analysis) {
            return false;
        }
        analysis.description = Arc::new(self.moved(&*old.description));
        analysis.guard = old.guard.clone();
        analysis.audit = old.audit.as_ref().map(|audit| Arc::new(self.moved(&**audit)));
        analysis.older = old.older.clone();
        analysis.misses = self.moved(&old.misses);
        analysis.recommended = old.recommended.clone();
        true
    }

    /// Domains are quoted as they are laid out, and derivation gives a longer text more steps.
    fn is_described_alike(&self, new: &Analysis, model: &GroundModel) -> bool {
        let old = &self.last.analysis;
        self.moved(&*old.derivation) == *new.derivation
            && self.moved(&old.description.arrays)
                == grounded_arrays(&new.source, model, &new.derivation)
    }

    /// The audit reads the comment above a constraint, and names the lines that it points to.
    fn is_audited_alike(&self, new: &Analysis) -> bool {
        let (old, shift) = (&self.last.analysis, &self.shift);
        let Some(audit) = &old.audit else { return new.has_errors() };
        let line = |of: &Model, span: Span| of.file(span.file).lines().line_of(span.range().start);
        let marks = |of: &Model, item: Span| (is_marked(of, item), speaks_of_symmetry(of, item));
        let keeps_mark =
            |item: Span| marks(&old.source, item) == marks(&new.source, shift.of(item));
        let constraints =
            old.source.items().map(|(_, item)| item).filter(|item| {
                matches!(item.kind, ItemKind::Constraint(_) | ItemKind::Function(_))
            });
        let mut related = audit.problems.iter().flat_map(|problem| &problem.related);
        !new.has_errors()
            && constraints
                .map(|item| item.span)
                .chain(audit.existing.iter().copied())
                .all(keeps_mark)
            && related
                .all(|&(span, _)| line(&old.source, span) == line(&new.source, shift.of(span)))
    }
}
