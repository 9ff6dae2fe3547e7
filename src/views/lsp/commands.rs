//! `workspace/executeCommand`. The arguments are URIs, the model's first.

use serde::Deserialize;
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::{ExecuteCommandParams, MessageType, Url};

use super::actions;
use super::session::Session;

pub(super) const INSERT_RECOMMENDED: &str = "symtui.insertRecommended";
pub(super) const USE_DATA: &str = "symtui.useData";

impl Session {
    pub async fn execute(&self, params: ExecuteCommandParams) -> Result<()> {
        let uris: Option<Vec<Url>> =
            params.arguments.iter().map(|it| Url::deserialize(it).ok()).collect();
        let Some([model, rest @ ..]) = uris.as_deref() else {
            return Err(Error::invalid_params("the arguments must be URIs, the model's first"));
        };
        match params.command.as_str() {
            INSERT_RECOMMENDED => self.insert_recommended(model).await,
            USE_DATA => self.use_data(model, rest),
            other => Err(Error::invalid_params(format!("there is no command {other}"))),
        }
    }

    fn use_data(&self, model: &Url, files: &[Url]) -> Result<()> {
        let is_missing = |&file: &&Url| !self.workspace().exists(&super::files::path_of(file));
        if let Some(missing) = files.iter().find(is_missing) {
            return Err(Error::invalid_params(format!("there is no file {missing}")));
        }
        self.change(|workspace| workspace.choose_data(model, files));
        Ok(())
    }

    async fn insert_recommended(&self, model: &Url) -> Result<()> {
        let report = self.report_with_actions(model).await?.ok_or_else(actions::stale)?;
        let refusal = match report.review.actions().iter().find(|action| action.is_recommended) {
            Some(action) => {
                let edit =
                    report.files.edit(&action.edits, self.workspace().abilities.versioned_edits);
                if self.client.apply_edit(edit).await?.applied {
                    return Ok(());
                }
                "The editor did not take the constraints. Try again.".to_owned()
            }
            None => report.review.why_nothing_to_add(),
        };
        self.client.show_message(MessageType::INFO, refusal).await;
        Ok(())
    }
}
