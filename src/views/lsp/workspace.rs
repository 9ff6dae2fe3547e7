//! The open documents, which of them belong together, and which need analysing again.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::FxHashMap;
use tower_lsp::lsp_types::{TextDocumentContentChangeEvent, TextDocumentItem, Url};

use super::abilities::Abilities;
use super::document::{Document, Phase, Report};
use super::files::{Buffer, path_in_language, path_of};
use super::settings::Settings;
use super::snapshot::Snapshot;
use super::text::Text;
use super::watch::Dependency;
use crate::analysis::Request;
use crate::language::model::{identity, including_model};

#[derive(Default)]
pub(super) struct Workspace {
    pub abilities: Abilities,
    pub settings: Settings,
    /// The workspace's folders.
    pub roots: Vec<PathBuf>,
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
        self.documents.get(&path_of(uri)).filter(|it| it.is_open())
    }

    pub fn buffers(&self) -> Vec<Buffer> {
        self.documents.values().filter(|it| it.is_open()).map(|it| it.buffer.clone()).collect()
    }

    pub fn closed_dependencies(&self) -> Vec<Dependency> {
        let open = self.buffers().into_iter().map(|it| it.identity).collect_vec();
        let all = self.documents.values().flat_map(Document::dependencies);
        all.filter(|it| !open.contains(&it.identity)).cloned().collect()
    }

    /// The folder that holds `model`, or else the first.
    fn root_of(&self, model: &Path) -> Option<&Path> {
        let own = self.roots.iter().filter(|it| model.starts_with(it)).max();
        own.or(self.roots.first()).map(PathBuf::as_path)
    }

    /// Without a workspace, they are relative to the folder in which the server was started.
    pub fn include_dirs(&self, model: &Path) -> Vec<PathBuf> {
        let root = self.root_of(model).unwrap_or(Path::new("."));
        self.settings.include_dirs.iter().map(|it| identity(&root.join(it))).collect()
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
        let (key, path) = (path_of(&item.uri), path_in_language(&item.uri, &item.language_id));
        let text = Text::new(item.text.into(), self.abilities.unit);
        let buffer =
            Buffer { uri: item.uri, identity: identity(&path), path, version: item.version, text };
        self.documents.retain(|_, it| it.is_open() || it.buffer.identity != buffer.identity);
        self.touch(&buffer.identity);
        self.documents.insert(key.clone(), Document::new(buffer));
        self.seek_model_of(&key);
    }

    /// If a model that is not open includes this document, has it analysed through that model.
    fn seek_model_of(&mut self, key: &Path) -> Option<()> {
        let has_data = self.chosen_data.get(key).is_some_and(|it| !it.is_empty());
        let document = self.documents.get(key).filter(|it| it.is_open() && !it.is_data())?;
        (self.is_model(document) && !has_data).then_some(())?;
        let part = document.buffer.identity.clone();
        let path = including_model(&part, &self.include_dirs(key), self.root_of(key))?;
        let (uri, identity) = (Url::from_file_path(&path).ok()?, identity(&path));
        self.documents.values().all(|it| it.buffer.identity != identity).then_some(())?;
        tracing::info!(?part, model = ?path, "analysed through the model that includes it");
        let text = Text::new("".into(), self.abilities.unit);
        let buffer = Buffer { uri, path: path.clone(), identity, version: 0, text };
        self.documents.insert(path, Document { part: Some(part), ..Document::new(buffer) });
        Some(())
    }

    /// Forgets the closed models that no open file belongs to.
    pub fn drop_unwanted_models(&mut self) {
        let open = self.documents.values().filter(|it| it.is_open() && !it.is_data());
        let wanted = open.map(|it| self.model_of(it).buffer.identity.clone()).collect_vec();
        let count = self.documents.len();
        self.documents.retain(|_, it| it.is_open() || wanted.contains(&it.buffer.identity));
        if self.documents.len() < count {
            self.withdraw_diagnostics();
        }
    }

    fn seek_models(&mut self, is_wanted: impl Fn(&Document) -> bool) {
        let keys = self.documents.iter().filter(|it| is_wanted(it.1)).map(|it| it.0.clone());
        keys.collect_vec().iter().for_each(|key| _ = self.seek_model_of(key));
    }

    pub fn edit(&mut self, uri: &Url, version: i32, changes: Vec<TextDocumentContentChangeEvent>) {
        let document = self.documents.get_mut(&path_of(uri)).filter(|it| it.is_open());
        let Some(document) = document else { return };
        document.change(version, changes);
        let file = document.buffer.identity.clone();
        self.touch(&file);
    }

    pub fn close(&mut self, uri: &Url) {
        if let Some(document) = self.documents.remove(&path_of(uri)) {
            self.touch(&document.buffer.identity);
            self.seek_models(|other| document.reads(other));
            self.withdraw_diagnostics();
        }
    }

    pub fn changed_on_disk(&mut self, uri: &Url) {
        if self.document(uri).is_none() {
            self.touch(&identity(&path_of(uri)));
        }
    }

    pub fn touch(&mut self, file: &Path) {
        self.documents.values_mut().filter(|it| it.depends_on(file)).for_each(Document::outdate);
    }

    /// With no files, the model's comment or stem chooses again.
    pub fn choose_data(&mut self, model: &Url, files: &[Url]) {
        self.chosen_data.insert(path_of(model), files.iter().map(path_of).collect());
        self.documents.get_mut(&path_of(model)).into_iter().for_each(Document::outdate);
    }

    pub fn configure(&mut self, settings: Settings) {
        let old = std::mem::replace(&mut self.settings, settings);
        if old != self.settings {
            self.has_new_settings = true;
            self.documents.values_mut().for_each(Document::outdate);
        }
        if old.include_dirs != self.settings.include_dirs {
            self.seek_models(|_| true);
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
        let document = self.documents.get(model);
        let request = Request {
            data: data.cloned().collect(),
            include_dirs: self.include_dirs(model),
            level,
            time_limit,
            ..Request::new(document.map_or(model, |it| &it.buffer.path))
        };
        let earlier = document.and_then(|it| it.snapshot.as_deref());
        Arc::new(Snapshot::new(request, self.buffers(), self.abilities.unit, earlier))
    }

    /// Whether `document` gets errors, completion and the like, or leaves them to another server.
    pub fn has_language_features(&self, document: &Document) -> bool {
        self.settings.language_features || self.model_of(document).has_extension("csp")
    }
}
