//! Code actions. Each is one edit of the text that was analysed, and is refused for any other.

use std::sync::Arc;

use serde::{Deserialize, Serialize};
use serde_json::Value;
use tower_lsp::jsonrpc::{Error, ErrorCode, Result};
use tower_lsp::lsp_types::*;

use super::commands::APPLY_ACTION;
use super::document::Report;
use super::session::{Session, off_thread};

/// Replacing what the modeller wrote mends nothing, so it is no quick fix.
pub(super) const KINDS: [CodeActionKind; 2] =
    [CodeActionKind::QUICKFIX, CodeActionKind::REFACTOR_REWRITE];

/// Lets `codeAction/resolve` or a command find an action again.
#[derive(Serialize, Deserialize)]
struct Ticket {
    uri: Url,
    report: u64,
    position: usize,
}

pub(super) fn stale() -> Error {
    Error { message: "the model has changed".into(), ..Error::new(ErrorCode::ContentModified) }
}

impl Session {
    /// The analysis of the document, with its actions worked out.
    pub async fn report_with_actions(&self, uri: &Url) -> Result<Option<Arc<Report>>> {
        let Some(report) = self.report(uri).await else { return Ok(None) };
        let report = off_thread(move || {
            report.review.actions();
            report
        });
        let report = report.await?;
        Ok(self.workspace().current_report(uri).filter(|current| current.id == report.id))
    }

    pub async fn code_actions(&self, params: CodeActionParams) -> Result<CodeActionResponse> {
        let CodeActionParams {
            text_document: TextDocumentIdentifier { uri }, range, context, ..
        } = params;
        let is_wanted = |kind: &CodeActionKind| {
            context
                .only
                .as_ref()
                .is_none_or(|kinds| kinds.iter().any(|it| kind.as_str().starts_with(it.as_str())))
        };
        if !KINDS.iter().any(is_wanted) {
            return Ok(self.report(&uri).await.map(|_| Vec::new()).unwrap_or_default());
        }
        let Some(report) = self.report_with_actions(&uri).await? else { return Ok(Vec::new()) };
        let workspace = self.workspace();
        let Some(document) = workspace.document(&uri) else { return Ok(Vec::new()) };
        let Some((file, _)) = report.files.find(&document.buffer.identity) else {
            return Ok(Vec::new());
        };
        let lines = document.buffer.text.lines_of(range);
        let is_asked_for = context.trigger_kind != Some(CodeActionTriggerKind::AUTOMATIC);
        let actions =
            report.review.actions().iter().enumerate().filter_map(|(position, action)| {
                let answered =
                    action.answers.iter().map(|&at| &report.review.remarks()[at]).filter(
                        |remark| {
                            let place = remark.problem.span.range();
                            remark.problem.span.file == file
                                && place.start <= lines.end
                                && lines.start <= place.end
                        },
                    );
                let answered: Vec<_> = answered.collect();
                let kind = KINDS[usize::from(action.is_rewrite)].clone();
                if !is_wanted(&kind)
                    || (answered.is_empty() && !(is_asked_for && action.is_recommended))
                {
                    return None;
                }
                let ticket = Ticket { uri: uri.clone(), report: report.id, position };
                let ticket = serde_json::to_value(ticket).ok()?;
                if !workspace.abilities.action_literals {
                    let command =
                        Command::new(action.title.clone(), APPLY_ACTION.into(), Some(vec![ticket]));
                    return workspace.abilities.applies_edits.then(|| command.into());
                }
                let model = workspace.model_of(document);
                let diagnostics =
                    answered.iter().filter_map(|it| workspace.diagnostic(it, model, &report.files));
                let is_deferred = workspace.abilities.resolves_edits;
                Some(CodeActionOrCommand::CodeAction(CodeAction {
                    title: action.title.clone(),
                    kind: Some(kind),
                    diagnostics: Some(diagnostics.collect()),
                    is_preferred: Some(action.is_recommended),
                    edit: (!is_deferred).then(|| {
                        report.files.edit(&action.edits, workspace.abilities.versioned_edits)
                    }),
                    data: Some(ticket),
                    ..CodeAction::default()
                }))
            });
        Ok(actions.collect())
    }

    /// VS Code ignores the version in an action's edit, but it does ask for the edit only now.
    pub fn resolve_action(&self, action: CodeAction) -> Result<CodeAction> {
        Ok(CodeAction { edit: Some(self.edit_of(action.data.as_ref())?), ..action })
    }

    pub fn edit_of(&self, ticket: Option<&Value>) -> Result<WorkspaceEdit> {
        let ticket = ticket.and_then(|data| Ticket::deserialize(data).ok());
        let ticket = ticket.ok_or_else(|| Error::invalid_params("this action is not symtui's"))?;
        let workspace = self.workspace();
        let report = workspace
            .current_report(&ticket.uri)
            .filter(|it| it.id == ticket.report)
            .ok_or_else(stale)?;
        let found = report.review.actions().get(ticket.position).ok_or_else(stale)?;
        Ok(report.files.edit(&found.edits, workspace.abilities.versioned_edits))
    }
}
