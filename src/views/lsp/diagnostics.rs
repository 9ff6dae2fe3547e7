//! The diagnostics of each file, gathered from every model that reads it.

use std::path::Path;

use itertools::Itertools;
use tower_lsp::lsp_types::notification::PublishDiagnostics;
use tower_lsp::lsp_types::*;

use super::document::Document;
use super::files::Files;
use super::transport;
use super::workspace::Workspace;
use crate::analysis::Status;
use crate::base::{Code, Severity};
use crate::views::ide::Remark;

impl Workspace {
    /// Publishes for the model at `path`, and for the files that it reads.
    pub fn publish_diagnostics(&mut self, path: &Path) {
        let Some(model) = self.documents.get(path) else { return };
        let read = model.report.iter().flat_map(|report| report.files.iter());
        let files = read.map(|(_, file)| (file.identity.clone(), file.uri.clone()));
        let own = (model.buffer.identity.clone(), model.buffer.uri.clone());
        for (file, uri) in [own].into_iter().chain(files).unique_by(|it| it.0.clone()).collect_vec()
        {
            self.publish(&file, uri);
        }
        self.withdraw_diagnostics();
    }

    /// Brings up to date the files that are not open, which a model may have ceased to read.
    pub fn withdraw_diagnostics(&mut self) {
        for (file, uri) in self.diagnosed.clone() {
            if self.open_document(&file).is_none() && self.diagnostics_of(&file, None).is_empty() {
                self.publish(&file, uri);
            }
        }
    }

    fn open_document(&self, file: &Path) -> Option<&Document> {
        self.documents.values().find(|it| it.is_open() && it.buffer.identity == file)
    }

    fn publish(&mut self, file: &Path, uri: Url) {
        let version = self.open_document(file).map(|document| document.buffer.version);
        let diagnostics = self.diagnostics_of(file, version);
        let earlier = if diagnostics.is_empty() {
            self.diagnosed.remove(file)
        } else {
            self.diagnosed.insert(file.to_owned(), uri.clone())
        };
        if version.is_some() || earlier.is_some() || !diagnostics.is_empty() {
            transport::notify::<PublishDiagnostics>(PublishDiagnosticsParams {
                uri,
                diagnostics,
                version,
            });
        }
    }

    /// Analyses of any other version of the file are left out: they are being done again.
    fn diagnostics_of(&self, file: &Path, version: Option<i32>) -> Vec<Diagnostic> {
        let mut all = Vec::new();
        for model in self.documents.values() {
            if let Some(failure) = &model.failure {
                all.extend((model.buffer.identity == file).then(|| failure_notice(failure)));
            } else if let Some(report) = &model.report
                && let Some((id, _)) = report.files.find(file).filter(|it| it.1.version == version)
            {
                let remarks =
                    report.review.remarks().iter().filter(|it| it.problem.span.file == id);
                let shown = remarks.filter_map(|it| self.diagnostic(it, model, &report.files));
                all.extend(shown.filter(|it| !all.contains(it)).collect_vec());
            }
        }
        all
    }

    /// A remark of `model` as the client is shown it, unless the settings leave it out.
    pub fn diagnostic(
        &self,
        remark: &Remark,
        model: &Document,
        files: &Files,
    ) -> Option<Diagnostic> {
        let Remark { problem, status } = remark;
        // Without its model, data has only its syntax to be judged by.
        if model.is_data() && problem.code != Code::Syntax {
            return None;
        }
        let severity = match problem.code.severity() {
            // Its hint says so, and nothing is left to do about it.
            _ if *status == Some(Status::Broken) => return None,
            _ if status.is_some() => self.settings.severity.severity()?,
            Severity::Error if !self.has_language_features(model) => return None,
            Severity::Error => DiagnosticSeverity::ERROR,
            Severity::Warning => DiagnosticSeverity::WARNING,
            Severity::Information => DiagnosticSeverity::INFORMATION,
            Severity::Hint => DiagnosticSeverity::HINT,
        };
        let related = problem.related.iter().filter_map(|(span, message)| {
            Some(DiagnosticRelatedInformation {
                location: files.location(*span)?,
                message: message.clone(),
            })
        });
        let is_related = self.abilities.related_information && !problem.related.is_empty();
        Some(Diagnostic {
            range: files.location(problem.span)?.range,
            severity: Some(severity),
            code: Some(NumberOrString::String(problem.code.name().into())),
            source: Some("symtui".into()),
            message: problem.message.clone(),
            related_information: is_related.then(|| related.collect()),
            ..Diagnostic::default()
        })
    }
}

fn failure_notice(failure: &str) -> Diagnostic {
    Diagnostic {
        severity: Some(DiagnosticSeverity::ERROR),
        source: Some("symtui".into()),
        message: failure.into(),
        ..Diagnostic::default()
    }
}
