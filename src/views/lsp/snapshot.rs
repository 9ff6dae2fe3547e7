//! A model as the editor had it at one moment, to be read off the protocol thread.

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use super::files::{Buffer, Files};
use super::text::ColumnUnit;
use crate::analysis::Request;
use crate::base::{Limits, Stop};
use crate::language::model::{Input, Model, ParseCache};

pub(super) struct Snapshot {
    pub request: Request,
    open: Vec<Buffer>,
    unit: ColumnUnit,
    /// Shared with the earlier snapshots of this model, whose data is then not parsed again.
    parses: Arc<Mutex<ParseCache>>,
    loaded: OnceLock<Option<(Model, Files)>>,
}

impl Snapshot {
    pub fn new(
        mut request: Request,
        open: Vec<Buffer>,
        unit: ColumnUnit,
        earlier: Option<&Snapshot>,
    ) -> Snapshot {
        request.overlays =
            open.iter().map(|it| (it.identity.clone(), it.text.content.clone())).collect();
        let parses = earlier.map(|it| it.parses.clone()).unwrap_or_default();
        Snapshot { request, open, unit, parses, loaded: OnceLock::new() }
    }

    /// The files of a model that was loaded from [`request`](Snapshot::request).
    pub fn files(&self, model: &Model) -> Files {
        Files::new(model, &self.open, self.unit)
    }

    /// The model for the language features, which never wait for analysis.
    pub fn model(&self) -> Option<&(Model, Files)> {
        let load = |input: &Input| {
            let parses = &mut self.parses.lock().unwrap_or_else(PoisonError::into_inner);
            Model::load_cached(input, &Limits::default(), &Stop::never(), parses).ok()
        };
        let loaded = self.loaded.get_or_init(|| {
            let without_data = || load(&Input { no_data: true, ..self.request.input() });
            let model = load(&self.request.input()).or_else(without_data)?;
            let files = self.files(&model);
            Some((model, files))
        });
        loaded.as_ref()
    }
}
