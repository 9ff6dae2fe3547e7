//! `symtui/status`, an addition to the protocol that feeds a status bar.

use serde_json::{Value, json};
use tower_lsp::lsp_types::notification::Notification;

use super::document::{Document, Phase};
use super::transport;

enum Status {}

impl Notification for Status {
    type Params = Value;
    const METHOD: &'static str = "symtui/status";
}

pub(super) fn send(model: &Document) {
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
    transport::notify::<Status>(
        json!({"uri": model.buffer.uri, "state": state, "summary": summary, "data": data}),
    );
}
