//! `workspace/executeCommand`. The arguments are URIs, the model's first.

use serde::Deserialize;
use serde_json::Value;
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::{ExecuteCommandParams, MessageType, Url, WorkspaceEdit};

use super::actions;
use super::files::path_of;
use super::session::{Session, off_thread};
use crate::language::model::data_near;

pub(super) const INSERT_RECOMMENDED: &str = "symtui.insertRecommended";
/// Stands for a code action where the client takes no literals. Its argument is the action's ticket.
pub(super) const APPLY_ACTION: &str = "symtui.applyAction";
const USE_DATA: &str = "symtui.useData";
const LIST_DATA: &str = "symtui.listData";
pub(super) const ALL: [&str; 4] = [INSERT_RECOMMENDED, USE_DATA, LIST_DATA, APPLY_ACTION];

impl Session {
    pub async fn execute(&self, params: ExecuteCommandParams) -> Result<Option<Value>> {
        if params.command == APPLY_ACTION {
            return self.apply(self.edit_of(params.arguments.first())?).await.map(|()| None);
        }
        let uris: Option<Vec<Url>> =
            params.arguments.iter().map(|it| Url::deserialize(it).ok()).collect();
        let Some([model, rest @ ..]) = uris.as_deref() else {
            return Err(Error::invalid_params("the arguments must be URIs, the model's first"));
        };
        match params.command.as_str() {
            INSERT_RECOMMENDED => self.insert_recommended(model).await.map(|()| None),
            USE_DATA => self.use_data(model, rest).map(|()| None),
            LIST_DATA => {
                let path = path_of(model);
                off_thread(move || Some(data_near(&path).into())).await
            }
            other => Err(Error::invalid_params(format!("there is no command {other}"))),
        }
    }

    fn use_data(&self, model: &Url, files: &[Url]) -> Result<()> {
        let is_missing = |&file: &&Url| !self.workspace().exists(&path_of(file));
        if let Some(missing) = files.iter().find(is_missing) {
            return Err(Error::invalid_params(format!("there is no file {missing}")));
        }
        self.change(|workspace| workspace.choose_data(model, files));
        Ok(())
    }

    async fn insert_recommended(&self, model: &Url) -> Result<()> {
        let report = self.report_with_actions(model).await?.ok_or_else(actions::stale)?;
        let Some(action) = report.review.actions().iter().find(|it| it.is_recommended) else {
            self.client.show_message(MessageType::INFO, report.review.why_nothing_to_add()).await;
            return Ok(());
        };
        let edit = report.files.edit(&action.edits, self.workspace().abilities.versioned_edits);
        self.apply(edit).await
    }

    async fn apply(&self, edit: WorkspaceEdit) -> Result<()> {
        let applies_edits = self.workspace().abilities.applies_edits;
        let refusal = match applies_edits {
            true if self.client.apply_edit(edit).await?.applied => return Ok(()),
            true => "The editor did not take the change. Try again.",
            false => {
                "This editor takes no edits from a command. Use the quick fix, or `symtui break --write`."
            }
        };
        self.client.show_message(MessageType::INFO, refusal).await;
        Ok(())
    }
}
