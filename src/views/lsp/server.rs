//! One handler for each method of the protocol.

use std::collections::HashMap;
use std::time::Duration;

use itertools::Itertools;
use serde::Deserialize;
use serde_json::{Value, json};
use tower_lsp::jsonrpc::{Error, ErrorCode, Result};
use tower_lsp::lsp_types::notification::{DidChangeWatchedFiles, Notification, ShowMessage};
use tower_lsp::lsp_types::*;
use tower_lsp::{Client, LanguageServer};

use super::abilities::Abilities;
use super::session::{FeatureRequest, Session};
use super::transport::Verbatim;
use super::{convert, markdown, transport, watch};
use crate::base::words::listed;
use crate::views::ide::{self, Style};

/// How long hints and lenses wait for analysis, when the client can be told to ask again.
const MARKS_WAIT: Duration = Duration::from_millis(100);

const MOST_FILES_NAMED: usize = 5;

/// The protocol's `RequestFailed`.
const REFUSED: ErrorCode = ErrorCode::ServerError(-32803);

pub(super) struct Server(Session);

impl Server {
    pub fn new(client: Client) -> Server {
        Server(Session::new(client))
    }

    /// Answers `textDocument/completion`.
    pub async fn complete(&self, params: CompletionParams) -> Result<Option<Verbatim>> {
        let abilities = self.abilities();
        let trigger = params.context.map(|it| it.trigger_kind);
        let answer = move |it: FeatureRequest, offset| {
            // A quote or a slash asks for nothing but a path.
            let is_asked = trigger != Some(CompletionTriggerKind::TRIGGER_CHARACTER);
            let paths = it.source.include_completions(offset, it.include_dirs);
            let all = paths.or_else(|| is_asked.then(|| it.source.completions(offset)))?;
            Verbatim::of(&convert::completions(all, it.file.text(), abilities))
        };
        self.at(params.text_document_position, answer).await
    }

    fn abilities(&self) -> Abilities {
        self.0.workspace().abilities
    }

    fn configure(&self, value: &Value) {
        let (settings, complaints) = self.0.workspace().settings.merged(value);
        complaints.into_iter().for_each(warn);
        self.0.change(|workspace| workspace.configure(settings));
    }

    async fn fetch_settings(&self) {
        let section = ConfigurationItem { scope_uri: None, section: Some("symtui".into()) };
        let sections = self.0.client.configuration(vec![section]).await.unwrap_or_default();
        sections.iter().filter(|it| it.is_object()).for_each(|settings| self.configure(settings));
    }

    async fn wait_for_marks(&self, uri: &Url, can_refresh: bool) {
        if can_refresh {
            let _ = tokio::time::timeout(MARKS_WAIT, self.0.report(uri)).await;
        } else {
            self.0.report(uri).await;
        }
    }

    /// Answers a language feature about the offset of a position.
    async fn at<T: Send + 'static>(
        &self,
        place: TextDocumentPositionParams,
        answer: impl FnOnce(FeatureRequest, usize) -> Option<T> + Send + 'static,
    ) -> Result<Option<T>> {
        let with_offset = move |feature_request: FeatureRequest| {
            let offset = feature_request.file.text().offset(place.position);
            answer(feature_request, offset)
        };
        self.0.language_feature(&place.text_document.uri, with_offset).await
    }
}

fn warn(message: String) {
    transport::notify::<ShowMessage>(ShowMessageParams { typ: MessageType::WARNING, message });
}

fn style(options: &FormattingOptions) -> Style {
    Style { width: options.tab_size as usize, tabs: !options.insert_spaces }
}

fn refusal(message: String) -> Error {
    Error { code: REFUSED, message: message.into(), data: None }
}

#[tower_lsp::async_trait]
impl LanguageServer for Server {
    async fn initialize(&self, params: InitializeParams) -> Result<InitializeResult> {
        let abilities = Abilities::of(&params);
        let options = params.initialization_options.unwrap_or_default();
        let folders = params.workspace_folders.into_iter().flatten().map(|it| it.uri);
        let roots = folders.chain(params.root_uri).filter_map(|it| it.to_file_path().ok());
        params.process_id.into_iter().for_each(watch::follow_process);
        tokio::spawn(watch::follow_files(self.0.clone()));
        self.0.change(|workspace| {
            (workspace.abilities, workspace.roots) = (abilities, roots.unique().collect());
            let chosen = HashMap::<Url, Vec<Url>>::deserialize(&options["chosenData"]);
            chosen.iter().flatten().for_each(|(model, files)| workspace.choose_data(model, files));
        });
        self.configure(&options);
        let version = Some(env!("CARGO_PKG_VERSION").into());
        let server_info = Some(ServerInfo { name: "symtui".into(), version });
        Ok(InitializeResult { capabilities: abilities.offer(), server_info })
    }

    async fn initialized(&self, _: InitializedParams) {
        if self.abilities().watches_files {
            let watchers = json!({"watchers": [{"globPattern": "**/*.{csp,mzn,dzn,json}"}]});
            let method = DidChangeWatchedFiles::METHOD.to_owned();
            let registration =
                Registration { id: method.clone(), method, register_options: Some(watchers) };
            // Without it, a change on disk is noticed a moment later.
            let _ = self.0.client.register_capability(vec![registration]).await;
        }
        if self.abilities().gives_settings {
            self.fetch_settings().await;
        }
    }

    async fn shutdown(&self) -> Result<()> {
        self.0.change(|workspace| workspace.documents.clear());
        Ok(())
    }

    async fn did_change_configuration(&self, params: DidChangeConfigurationParams) {
        if params.settings["symtui"].is_object() || !self.abilities().gives_settings {
            self.configure(&params.settings);
        } else {
            self.fetch_settings().await;
        }
    }

    async fn did_open(&self, params: DidOpenTextDocumentParams) {
        self.0.change(|workspace| workspace.open(params.text_document));
    }

    async fn did_change(&self, params: DidChangeTextDocumentParams) {
        let VersionedTextDocumentIdentifier { uri, version } = params.text_document;
        self.0.change(|workspace| workspace.edit(&uri, version, params.content_changes));
    }

    async fn did_close(&self, params: DidCloseTextDocumentParams) {
        self.0.change(|workspace| workspace.close(&params.text_document.uri));
    }

    async fn did_change_watched_files(&self, params: DidChangeWatchedFilesParams) {
        self.0.change(|workspace| {
            params.changes.iter().for_each(|it| workspace.changed_on_disk(&it.uri))
        });
    }

    async fn execute_command(&self, params: ExecuteCommandParams) -> Result<Option<Value>> {
        self.0.execute(params).await
    }

    async fn inlay_hint(&self, params: InlayHintParams) -> Result<Option<Vec<InlayHint>>> {
        let uri = &params.text_document.uri;
        self.wait_for_marks(uri, self.abilities().refreshes_hints).await;
        Ok(self.0.workspace().inlay_hints(uri, params.range))
    }

    async fn code_lens(&self, params: CodeLensParams) -> Result<Option<Vec<CodeLens>>> {
        let uri = &params.text_document.uri;
        self.wait_for_marks(uri, self.abilities().refreshes_lenses).await;
        Ok(self.0.workspace().code_lenses(uri))
    }

    async fn code_action(&self, params: CodeActionParams) -> Result<Option<CodeActionResponse>> {
        self.0.code_actions(params).await.map(Some)
    }

    async fn code_action_resolve(&self, action: CodeAction) -> Result<CodeAction> {
        self.0.resolve_action(action)
    }

    async fn hover(&self, params: HoverParams) -> Result<Option<Hover>> {
        let TextDocumentPositionParams { text_document, position } =
            params.text_document_position_params;
        let markdown = self.abilities().markdown;
        let answer = move |FeatureRequest {
                               source, file, report, has_language_features, ..
                           }: FeatureRequest| {
            let name = source.name_at(file.text().offset(position))?;
            let mut blocks = if has_language_features { source.describe(name) } else { Vec::new() };
            blocks.extend(report.into_iter().flat_map(|it| it.review.describe(source, name)));
            let contents = HoverContents::Markup(markdown::render(&blocks, markdown));
            (!blocks.is_empty())
                .then(|| Hover { contents, range: Some(file.text().range(name.span.range())) })
        };
        self.0.inspect(&text_document.uri, answer).await
    }

    async fn document_highlight(
        &self,
        params: DocumentHighlightParams,
    ) -> Result<Option<Vec<DocumentHighlight>>> {
        let TextDocumentPositionParams { text_document, position } =
            params.text_document_position_params;
        let answer = move |FeatureRequest { source, file, report, .. }: FeatureRequest| {
            let offset = file.text().offset(position);
            let name = source.name_at(offset)?;
            let own = source
                .references(offset, true)
                .into_iter()
                .map(|it| (it, DocumentHighlightKind::READ));
            let orbit = report.into_iter().flat_map(|it| it.review.orbit_places(source, name));
            let places = own.chain(orbit.map(|span| (span, DocumentHighlightKind::TEXT)));
            let highlights =
                places.filter(|(span, _)| span.file == source.file).map(|(span, kind)| {
                    DocumentHighlight { range: file.text().range(span.range()), kind: Some(kind) }
                });
            Some(highlights.collect())
        };
        self.0.inspect(&text_document.uri, answer).await
    }

    async fn signature_help(&self, params: SignatureHelpParams) -> Result<Option<SignatureHelp>> {
        let place = params.text_document_position_params;
        self.at(place, |it, offset| it.source.call_help(offset).map(convert::signature_help)).await
    }

    async fn goto_definition(
        &self,
        params: GotoDefinitionParams,
    ) -> Result<Option<GotoDefinitionResponse>> {
        let place = params.text_document_position_params;
        self.at(place, |it, offset| Some(it.files.location(it.source.definition(offset)?)?.into()))
            .await
    }

    async fn references(&self, params: ReferenceParams) -> Result<Option<Vec<Location>>> {
        self.at(params.text_document_position, move |it, offset| {
            let spans = it.source.references(offset, params.context.include_declaration);
            Some(spans.into_iter().filter_map(|span| it.files.location(span)).collect())
        })
        .await
    }

    async fn prepare_rename(
        &self,
        place: TextDocumentPositionParams,
    ) -> Result<Option<PrepareRenameResponse>> {
        let range = self.at(place, |it, offset| {
            Some(
                it.source
                    .renamable(offset)
                    .map(|(name, _)| it.file.text().range(name.span.range())),
            )
        });
        Ok(range.await?.transpose().map_err(refusal)?.map(PrepareRenameResponse::Range))
    }

    async fn rename(&self, params: RenameParams) -> Result<Option<WorkspaceEdit>> {
        let versioned = self.abilities().versioned_edits;
        let edit = self.at(params.text_document_position, move |it, offset| {
            let changes = it.source.rename(offset, &params.new_name);
            let left = changes.as_ref().map(|_| it.source.data_left_behind(offset));
            if let Some(left) = left.ok().filter(|it| !it.is_empty()) {
                let files = listed(left.into_iter(), MOST_FILES_NAMED);
                warn(format!(
                    "The old name is still in {files}: renaming reaches only the data in use."
                ));
            }
            Some(changes.map(|changes| it.files.edit(&changes, versioned)))
        });
        edit.await?.transpose().map_err(refusal)
    }

    async fn document_symbol(
        &self,
        params: DocumentSymbolParams,
    ) -> Result<Option<DocumentSymbolResponse>> {
        let nested = self.abilities().nested_symbols;
        let answer =
            move |it: FeatureRequest| Some(convert::symbols(it.source.outline(), it.file, nested));
        self.0.language_feature(&params.text_document.uri, answer).await
    }

    async fn folding_range(&self, params: FoldingRangeParams) -> Result<Option<Vec<FoldingRange>>> {
        let answer = |it: FeatureRequest| {
            Some(it.source.folds().into_iter().map(convert::folding_range).collect())
        };
        self.0.language_feature(&params.text_document.uri, answer).await
    }

    async fn semantic_tokens_full(
        &self,
        params: SemanticTokensParams,
    ) -> Result<Option<SemanticTokensResult>> {
        let answer = |it: FeatureRequest| {
            Some(convert::semantic_tokens(it.source.classified_names(), it.file.text()).into())
        };
        self.0.language_feature(&params.text_document.uri, answer).await
    }

    async fn formatting(&self, params: DocumentFormattingParams) -> Result<Option<Vec<TextEdit>>> {
        let style = style(&params.options);
        let answer = move |it: FeatureRequest| {
            let edits = ide::format(&it.file.text().content, style)?;
            Some(edits.into_iter().map(|edit| it.file.text().text_edit(edit)).collect())
        };
        self.0.language_feature(&params.text_document.uri, answer).await
    }

    async fn range_formatting(
        &self,
        params: DocumentRangeFormattingParams,
    ) -> Result<Option<Vec<TextEdit>>> {
        let (style, range) = (style(&params.options), params.range);
        let answer = move |it: FeatureRequest| {
            let text = it.file.text();
            let start = text.lines_of(range).start;
            let edits = ide::format_range(&text.content, style, start..text.offset(range.end))?;
            Some(edits.into_iter().map(|edit| text.text_edit(edit)).collect())
        };
        self.0.language_feature(&params.text_document.uri, answer).await
    }

    async fn symbol(
        &self,
        params: WorkspaceSymbolParams,
    ) -> Result<Option<Vec<SymbolInformation>>> {
        self.0.symbols(params.query).await.map(Some)
    }
}
