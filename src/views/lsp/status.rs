//! `symtui/status`, an addition to the protocol that feeds a status bar.

use serde_json::{Value, json};
use tower_lsp::lsp_types::Url;
use tower_lsp::lsp_types::notification::Notification;

use super::document::{Document, Phase};
use super::transport;
use super::workspace::Workspace;

enum Status {}

impl Notification for Status {
    type Params = Value;
    const METHOD: &'static str = "symtui/status";
}

/// For the model, and for each open file that it includes.
pub(super) fn send(workspace: &Workspace, model: &Document) {
    let (state, summary) = match model.current_report() {
        None if model.phase == Phase::Done => ("failed", "analysis failed".into()),
        None => ("analysing", "finding symmetries".into()),
        Some(report) if report.review.has_errors() => ("stale", "the model has errors".into()),
        Some(report) => ("ready", report.review.summary()),
    };
    let data = model.report.iter().flat_map(|report| {
        let files = report.files.iter().filter(|&(id, _)| report.review.model().file(id).is_data());
        files.map(|(_, file)| &file.uri)
    });
    let data: Vec<_> = data.collect();
    let include_dirs = workspace.include_dirs(&model.buffer.path);
    let include_dirs: Vec<_> = include_dirs.iter().flat_map(Url::from_file_path).collect();
    let served = workspace.documents.values().filter(|it| {
        it.is_open() && (std::ptr::eq(*it, model) || (model.reads(it) && !it.is_data()))
    });
    for document in served {
        transport::notify::<Status>(json!({
            "uri": document.buffer.uri,
            "model": model.buffer.uri,
            "state": state,
            "summary": summary,
            "data": data,
            "includeDirs": include_dirs,
        }));
    }
}
