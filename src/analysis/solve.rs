//! Versions of the model for a solver: with the constraints of a plan, or without any.

use std::io;
use std::path::{self, Path};
use std::sync::Arc;

use super::export::missing_includes;
use super::{Action, Analysis, Error, Limits, Request, Stop};
use crate::base::{FileId, with_big_stack};
use crate::language::ground::ground;
use crate::language::model::{Input, Model, Role};
use crate::language::syntax::write;
use crate::symmetry::audit::Audit;
use crate::symmetry::breaking::{Edit, applied};
use crate::symmetry::solutions::{End, Enumerator};

/// One version of a model, with its includes and data.
pub(crate) struct Variant(Model);

/// How far the built-in search got.
pub(crate) struct Searched {
    pub is_satisfied: bool,
    pub objective: Option<i64>,
    pub nodes: u64,
    /// `None` if it stopped at the first solution of a model without an objective.
    pub end: Option<End>,
}

impl Analysis {
    /// The model after `action`. `request` is the one that was analysed.
    pub(crate) fn variant(
        &self,
        request: &Request,
        action: Option<&Action>,
    ) -> Result<Variant, Error> {
        let input = Input { text: Some(self.text_after(action).into()), ..request.input() };
        Ok(Variant(with_big_stack(|| Model::load(&input, &request.limits, &Stop::never()))?))
    }

    /// The same analysis, whose actions write constraints for this data alone, without guards.
    pub(crate) fn unguarded(&self) -> Analysis {
        let without_plan = |audit: &Arc<Audit>| Arc::new(audit.without_plan());
        Analysis {
            guard: Arc::new(self.guard.waived()),
            audit: self.audit.as_ref().map(without_plan),
            older: self.older.as_ref().map(|older| Arc::new(older.unguarded())),
            recommended: Arc::default(),
            ..self.clone()
        }
    }

    pub(crate) fn has_breaking(&self) -> bool {
        self.audit.as_ref().is_some_and(|audit| !audit.existing.is_empty())
    }

    /// The model's text without its symmetry breaking, if that stands in items of its own.
    pub(crate) fn text_without_breaking(&self) -> Option<String> {
        let edits = self.removals(&self.audit.as_ref()?.existing)?;
        Some(applied(&self.source.file(FileId::MODEL).text, &edits))
    }
}

impl Variant {
    /// Text that MiniZinc can read from any folder. It names its own files by their whole paths,
    /// since under `-I` the model's folder would shadow the library.
    pub fn as_portable_minizinc(&self) -> io::Result<String> {
        let mut edits = Vec::from_iter(missing_includes(&self.0));
        for (span, path) in self.0.local_includes.iter().filter(|it| it.0.file == FileId::MODEL) {
            edits.push(Edit {
                span: *span,
                text: write::string(&path::absolute(path)?.to_string_lossy()),
            });
        }
        edits.sort_by_key(|edit| edit.span);
        Ok(applied(&self.0.file(FileId::MODEL).text, &edits))
    }

    /// The data files that were given for the model, and those that were found beside it.
    pub fn data_files(&self) -> impl Iterator<Item = &Path> {
        let files = self.0.files().filter(|(_, file)| file.role == Role::Data);
        files.filter_map(|(_, file)| file.path.as_deref())
    }

    /// Looks for one solution, or for the best.
    pub fn search(&self, limits: &Limits, stop: &Stop) -> Searched {
        with_big_stack(|| {
            let grounding = ground(&self.0, limits, stop);
            if stop.check().is_err() {
                return Searched {
                    is_satisfied: false,
                    objective: None,
                    nodes: 0,
                    end: Some(End::Stopped),
                };
            }
            let model = grounding.model;
            let constraints = model.constraints.iter().chain(&model.breaking);
            let mut search = Enumerator::new(&model, constraints.map(|constraint| constraint.term));
            search.allow(u64::MAX, stop);
            let best =
                if model.objective.is_some() { search.improving().last() } else { search.next() };
            Searched {
                is_satisfied: best.is_some(),
                objective: best.and_then(|solution| solution.objective),
                nodes: search.nodes(),
                end: search.end(),
            }
        })
    }
}
