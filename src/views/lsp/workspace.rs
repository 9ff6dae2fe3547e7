//! The open documents, which of them belong together, and which need analysing again.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::FxHashMap;
use tower_lsp::lsp_types::{TextDocumentContentChangeEvent, TextDocumentItem, Url};

use super::abilities::Abilities;
use super::document::{Document, Phase, Report};
use super::files::{Buffer, path_of};
use super::settings::Settings;
use super::snapshot::Snapshot;
use super::text::Text;
use crate::analysis::Request;
use crate::language::model::identity;

#[derive(Default)]
pub(super) struct Workspace {
    pub abilities: Abilities,
    pub settings: Settings,
    /// The client has yet to be told to ask for hints under these settings.
    pub has_new_settings: bool,
    /// By [`path_of`] their URIs.
    pub documents: BTreeMap<PathBuf, Document>,
    /// The files for which the client holds diagnostics, by identity.
    pub diagnosed: FxHashMap<PathBuf, Url>,
    chosen_data: FxHashMap<PathBuf, Vec<PathBuf>>,
}

impl Workspace {
    pub fn document(&self, uri: &Url) -> Option<&Document> {
        self.documents.get(&path_of(uri))
    }

    /// The document whose analysis covers `document`: one that reads it, or else itself.
    pub fn model_of<'a>(&'a self, document: &'a Document) -> &'a Document {
        self.documents.values().find(|model| model.reads(document)).unwrap_or(document)
    }

    pub fn current_report(&self, uri: &Url) -> Option<Arc<Report>> {
        self.model_of(self.document(uri)?).current_report()
    }

    pub fn exists(&self, file: &Path) -> bool {
        self.documents.contains_key(file) || file.is_file()
    }

    fn is_model(&self, document: &Document) -> bool {
        std::ptr::eq(self.model_of(document), document)
    }

    pub fn open(&mut self, item: TextDocumentItem) {
        let path = path_of(&item.uri);
        let text = Text::new(item.text.into(), self.abilities.unit);
        let buffer =
            Buffer { uri: item.uri, identity: identity(&path), version: item.version, text };
        self.touch(&buffer.identity);
        self.documents.insert(path, Document::new(buffer));
    }

    pub fn edit(&mut self, uri: &Url, version: i32, changes: Vec<TextDocumentContentChangeEvent>) {
        let Some(document) = self.documents.get_mut(&path_of(uri)) else { return };
        document.change(version, changes);
        let file = document.buffer.identity.clone();
        self.touch(&file);
    }

    pub fn close(&mut self, uri: &Url) {
        if let Some(document) = self.documents.remove(&path_of(uri)) {
            self.touch(&document.buffer.identity);
            self.withdraw_diagnostics();
        }
    }

    pub fn changed_on_disk(&mut self, uri: &Url) {
        if self.document(uri).is_none() {
            self.touch(&identity(&path_of(uri)));
        }
    }

    fn touch(&mut self, file: &Path) {
        self.documents.values_mut().filter(|it| it.depends_on(file)).for_each(Document::outdate);
    }

    /// With no files, the model's comment or stem chooses again.
    pub fn choose_data(&mut self, model: &Url, files: &[Url]) {
        self.chosen_data.insert(path_of(model), files.iter().map(path_of).collect());
        self.documents.get_mut(&path_of(model)).into_iter().for_each(Document::outdate);
    }

    pub fn configure(&mut self, settings: Settings) {
        if std::mem::replace(&mut self.settings, settings) != settings {
            self.has_new_settings = true;
            self.documents.values_mut().for_each(Document::outdate);
        }
    }

    pub fn outdated_models(&self) -> Vec<PathBuf> {
        let outdated = self.documents.iter().filter(|(_, it)| it.phase == Phase::Outdated);
        outdated.filter(|(_, it)| self.is_model(it)).map(|(path, _)| path.clone()).collect()
    }

    /// Ends the separate analysis of each document that a model has come to read.
    pub fn absorb_parts(&mut self, model: &Path) {
        let Some(model) = self.documents.get(model) else { return };
        let parts = self.documents.iter().filter(|(_, document)| model.reads(document));
        for path in parts.map(|(path, _)| path.clone()).collect_vec() {
            self.documents.entry(path).and_modify(|part| {
                part.outdate();
                (part.snapshot, part.report, part.failure) = Default::default();
            });
        }
    }

    pub fn snapshot(&self, model: &Path) -> Arc<Snapshot> {
        let chosen = self.chosen_data.get(model).into_iter().flatten();
        let data = chosen.filter(|&file| self.exists(file));
        let Settings { level, time_limit, .. } = self.settings;
        let request =
            Request { data: data.cloned().collect(), level, time_limit, ..Request::new(model) };
        let open = self.documents.values().map(|document| document.buffer.clone()).collect();
        let earlier = self.documents.get(model).and_then(|it| it.snapshot.as_deref());
        Arc::new(Snapshot::new(request, open, self.abilities.unit, earlier))
    }

    /// Whether `document` gets errors, completion and the like, or leaves them to another server.
    pub fn has_language_features(&self, document: &Document) -> bool {
        self.settings.language_features || self.model_of(document).has_extension("csp")
    }
}
