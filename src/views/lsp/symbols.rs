//! `workspace/symbol`: the declarations in the open models, and in those on disk.

use itertools::Itertools;
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::{DocumentSymbolResponse, SymbolInformation};

use super::convert;
use super::files::{Buffer, Files};
use super::session::{Session, off_thread};
use super::text::ColumnUnit;
use crate::base::{FileId, Limits, Stop};
use crate::language::model::{Input, Model, identity, models_under};
use crate::views::ide::Source;

const MOST_SYMBOLS: usize = 500;

impl Session {
    /// Those whose names contain `query`, in any case.
    pub async fn symbols(&self, query: String) -> Result<Vec<SymbolInformation>> {
        let (open, roots, unit) = {
            let workspace = self.workspace();
            (workspace.buffers(), workspace.roots.clone(), workspace.abilities.unit)
        };
        off_thread(move || {
            let query = query.to_lowercase();
            let on_disk = roots.iter().flat_map(|root| models_under(root, usize::MAX));
            let on_disk = on_disk.filter_map(|it| Some((it.path?, it.text)));
            let in_buffers = open.iter().map(|it| (it.path.clone(), it.text.content.clone()));
            let files = in_buffers.chain(on_disk).unique_by(|it| identity(&it.0));
            let files = files.filter(|it| it.1.to_lowercase().contains(&query));
            let inputs = files.map(|(path, text)| Input {
                path,
                text: Some(text),
                no_data: true,
                ..Input::default()
            });
            let symbols = inputs.filter_map(|it| declared_in(&it, &open, unit)).flatten();
            symbols
                .filter(|it| it.name.to_lowercase().contains(&query))
                .take(MOST_SYMBOLS)
                .collect()
        })
        .await
    }
}

fn declared_in(input: &Input, open: &[Buffer], unit: ColumnUnit) -> Option<Vec<SymbolInformation>> {
    let model = Model::load(input, &Limits::default(), &Stop::never()).ok()?;
    let outline = Source { model: &model, file: FileId::MODEL }.outline();
    match convert::symbols(outline, Files::new(&model, open, unit).get(FileId::MODEL)?, false) {
        DocumentSymbolResponse::Flat(symbols) => Some(symbols),
        DocumentSymbolResponse::Nested(_) => None,
    }
}
