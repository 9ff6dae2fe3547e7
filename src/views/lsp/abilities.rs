//! What the client can do, and what the server offers in return.

use serde_json::Value;
use tower_lsp::lsp_types::*;

use super::commands;
use super::convert::semantic_legend;
use super::text::ColumnUnit;

/// The client's capabilities that matter here. One that it does not state is absent.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Abilities {
    pub unit: ColumnUnit,
    pub markdown: bool,
    pub snippets: bool,
    pub related_information: bool,
    pub nested_symbols: bool,
    pub versioned_edits: bool,
    pub applies_edits: bool,
    /// It takes code actions as literals, and not just as commands.
    pub action_literals: bool,
    pub resolves_edits: bool,
    pub refreshes_hints: bool,
    pub refreshes_lenses: bool,
    pub shows_progress: bool,
    pub watches_files: bool,
    pub gives_settings: bool,
    /// Asked for `symtui/status` in its initialisation options.
    pub wants_status: bool,
}

impl Abilities {
    pub fn of(params: &InitializeParams) -> Abilities {
        // Every level of the capabilities is optional, which paths say more briefly than fields.
        let stated = serde_json::to_value(&params.capabilities).unwrap_or_default();
        let has = |path| stated.pointer(path) == Some(&Value::Bool(true));
        let lists = |path, word: &str| {
            stated
                .pointer(path)
                .and_then(Value::as_array)
                .is_some_and(|all| all.contains(&word.into()))
        };
        Abilities {
            unit: if lists("/general/positionEncodings", "utf-8") {
                ColumnUnit::Utf8
            } else {
                ColumnUnit::Utf16
            },
            markdown: lists("/textDocument/hover/contentFormat", "markdown"),
            snippets: has("/textDocument/completion/completionItem/snippetSupport"),
            related_information: has("/textDocument/publishDiagnostics/relatedInformation"),
            nested_symbols: has("/textDocument/documentSymbol/hierarchicalDocumentSymbolSupport"),
            // Neovim checks the versions in edits, and says so only by listing resource operations.
            versioned_edits: has("/workspace/workspaceEdit/documentChanges")
                || lists("/workspace/workspaceEdit/resourceOperations", "create"),
            applies_edits: has("/workspace/applyEdit"),
            action_literals: stated
                .pointer("/textDocument/codeAction/codeActionLiteralSupport")
                .is_some(),
            resolves_edits: lists("/textDocument/codeAction/resolveSupport/properties", "edit"),
            refreshes_hints: has("/workspace/inlayHint/refreshSupport"),
            refreshes_lenses: has("/workspace/codeLens/refreshSupport"),
            shows_progress: has("/window/workDoneProgress"),
            watches_files: has("/workspace/didChangeWatchedFiles/dynamicRegistration"),
            gives_settings: has("/workspace/configuration"),
            wants_status: params
                .initialization_options
                .as_ref()
                .is_some_and(|it| it["status"] == true),
        }
    }

    pub fn offer(self) -> ServerCapabilities {
        ServerCapabilities {
            position_encoding: Some(match self.unit {
                ColumnUnit::Utf8 => PositionEncodingKind::UTF8,
                ColumnUnit::Utf16 => PositionEncodingKind::UTF16,
            }),
            text_document_sync: Some(TextDocumentSyncKind::INCREMENTAL.into()),
            hover_provider: Some(true.into()),
            completion_provider: Some(CompletionOptions {
                trigger_characters: Some(vec!["\"".into(), "/".into()]),
                ..Default::default()
            }),
            signature_help_provider: Some(SignatureHelpOptions {
                trigger_characters: Some(vec!["(".into(), ",".into()]),
                ..Default::default()
            }),
            definition_provider: Some(OneOf::Left(true)),
            references_provider: Some(OneOf::Left(true)),
            document_highlight_provider: Some(OneOf::Left(true)),
            document_symbol_provider: Some(OneOf::Left(true)),
            document_formatting_provider: Some(OneOf::Left(true)),
            document_range_formatting_provider: Some(OneOf::Left(true)),
            workspace_symbol_provider: Some(OneOf::Left(true)),
            inlay_hint_provider: Some(OneOf::Left(true)),
            folding_range_provider: Some(true.into()),
            rename_provider: Some(OneOf::Right(RenameOptions {
                prepare_provider: Some(true),
                work_done_progress_options: Default::default(),
            })),
            code_action_provider: Some(match self.action_literals {
                true => CodeActionProviderCapability::Options(CodeActionOptions {
                    code_action_kinds: Some(super::actions::KINDS.into()),
                    resolve_provider: Some(true),
                    ..Default::default()
                }),
                false => CodeActionProviderCapability::Simple(self.applies_edits),
            }),
            code_lens_provider: Some(CodeLensOptions { resolve_provider: None }),
            execute_command_provider: Some(ExecuteCommandOptions {
                commands: commands::ALL.map(str::to_owned).into(),
                ..Default::default()
            }),
            semantic_tokens_provider: Some(
                SemanticTokensOptions {
                    legend: semantic_legend(),
                    full: Some(SemanticTokensFullOptions::Bool(true)),
                    ..Default::default()
                }
                .into(),
            ),
            ..Default::default()
        }
    }
}
