//! The workspace behind its lock, and the ways in which handlers change it, read it and wait for it.

use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use tokio::sync::watch;
use tower_lsp::Client;
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::Url;

use super::document::{Phase, Report};
use super::files::{File, Files};
use super::run::Run;
use super::workspace::Workspace;
use crate::views::ide::Source;

#[derive(Clone)]
pub(super) struct Session {
    pub client: Client,
    workspace: Arc<Mutex<Workspace>>,
    changes: watch::Sender<()>,
}

/// What a language feature is asked about.
pub(super) struct FeatureRequest<'a> {
    pub source: Source<'a>,
    pub file: &'a File,
    pub files: &'a Files,
    /// The analysis of this very text, if that is over.
    pub report: Option<&'a Report>,
    pub has_language_features: bool,
    pub include_dirs: &'a [PathBuf],
}

impl Session {
    pub fn new(client: Client) -> Session {
        Session { client, workspace: Arc::default(), changes: watch::Sender::new(()) }
    }

    pub fn workspace(&self) -> MutexGuard<'_, Workspace> {
        self.workspace.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Makes a change, and starts the runs that it calls for.
    pub fn change(&self, change: impl FnOnce(&mut Workspace)) {
        let workspace = &mut self.workspace();
        change(workspace);
        workspace.drop_unwanted_models();
        for path in workspace.outdated_models() {
            Run::start(self, workspace, path);
        }
        self.changes.send_replace(());
    }

    /// Waits until the analysis of the document is over. Gives nothing if that failed, or if the
    /// document was edited or closed meanwhile.
    pub async fn report(&self, uri: &Url) -> Option<Arc<Report>> {
        let mut changes = self.changes.subscribe();
        let version = self.workspace().document(uri)?.buffer.version;
        loop {
            {
                let workspace = self.workspace();
                let model = workspace
                    .model_of(workspace.document(uri).filter(|it| it.buffer.version == version)?);
                if model.phase == Phase::Done {
                    return model.current_report();
                }
            }
            changes.changed().await.ok()?;
        }
    }

    /// Answers on the thread pool, about the document as it is now.
    pub async fn inspect<T: Send + 'static>(
        &self,
        uri: &Url,
        answer: impl FnOnce(FeatureRequest) -> Option<T> + Send + 'static,
    ) -> Result<Option<T>> {
        let (snapshot, report, identity, has_language_features) = {
            let workspace = self.workspace();
            let Some(document) = workspace.document(uri) else { return Ok(None) };
            let (model, identity) =
                (workspace.model_of(document), document.buffer.identity.clone());
            (
                model.snapshot.clone(),
                model.current_report(),
                identity,
                workspace.has_language_features(document),
            )
        };
        off_thread(move || {
            let (model, files) = snapshot.as_ref()?.model()?;
            let (id, file) = files.find(&identity)?;
            let source = Source { model, file: id };
            answer(FeatureRequest {
                source,
                file,
                files,
                report: report.as_deref(),
                has_language_features,
                include_dirs: &snapshot.as_ref()?.request.include_dirs,
            })
        })
        .await
    }

    /// The same, for a feature that the settings can leave to another server.
    pub async fn language_feature<T: Send + 'static>(
        &self,
        uri: &Url,
        answer: impl FnOnce(FeatureRequest) -> Option<T> + Send + 'static,
    ) -> Result<Option<T>> {
        self.inspect(uri, |feature_request| {
            feature_request.has_language_features.then(|| answer(feature_request))?
        })
        .await
    }
}

/// Work that has not begun when its request is cancelled is never done.
pub(super) async fn off_thread<T: Send + 'static>(
    work: impl FnOnce() -> T + Send + 'static,
) -> Result<T> {
    let mut task = tokio::task::JoinSet::new();
    task.spawn_blocking(work);
    task.join_next().await.and_then(|ended| ended.ok()).ok_or_else(Error::internal_error)
}
