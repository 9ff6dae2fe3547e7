//! The sign that a long analysis is going on.

use std::path::Path;
use std::sync::atomic::{AtomicU64, Ordering};

use tokio::sync::oneshot;
use tower_lsp::lsp_types::request::WorkDoneProgressCreate;
use tower_lsp::lsp_types::*;

use super::session::Session;
use super::transport;

/// Shown until it is dropped.
pub(super) struct Progress {
    _alive: oneshot::Sender<()>,
}

impl Progress {
    pub fn begin(session: &Session, model: &Path) -> Progress {
        let (alive, dropped) = oneshot::channel();
        if session.workspace().abilities.shows_progress {
            let name = model.file_name().map(|name| name.to_string_lossy().into_owned());
            tokio::spawn(show(session.client.clone(), name, dropped));
        }
        Progress { _alive: alive }
    }
}

async fn show(client: tower_lsp::Client, message: Option<String>, dropped: oneshot::Receiver<()>) {
    static COUNT: AtomicU64 = AtomicU64::new(0);
    let token = NumberOrString::String(format!("symtui/{}", COUNT.fetch_add(1, Ordering::Relaxed)));
    let create = WorkDoneProgressCreateParams { token: token.clone() };
    if client.send_request::<WorkDoneProgressCreate>(create).await.is_err() {
        return;
    }
    let send = |progress| {
        let value = ProgressParamsValue::WorkDone(progress);
        transport::notify::<notification::Progress>(ProgressParams { token: token.clone(), value });
    };
    let title = "Finding symmetries".into();
    send(WorkDoneProgress::Begin(WorkDoneProgressBegin { title, message, ..Default::default() }));
    let _ = dropped.await;
    send(WorkDoneProgress::End(WorkDoneProgressEnd::default()));
}
