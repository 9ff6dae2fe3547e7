//! From the plain data of the language features to the protocol's types.

use tower_lsp::lsp_types::*;

use super::abilities::Abilities;
use super::files::File;
use super::text::Text;
use crate::base::Span;
use crate::views::ide::{CallHelp, Completion, Entry, Fold, Kind};

const TOKEN_TYPES: [SemanticTokenType; 5] = [
    SemanticTokenType::VARIABLE,
    SemanticTokenType::ENUM,
    SemanticTokenType::ENUM_MEMBER,
    SemanticTokenType::TYPE,
    SemanticTokenType::FUNCTION,
];

const TOKEN_MODIFIERS: [SemanticTokenModifier; 2] =
    [SemanticTokenModifier::READONLY, SemanticTokenModifier::DEFAULT_LIBRARY];

pub(super) fn semantic_legend() -> SemanticTokensLegend {
    SemanticTokensLegend {
        token_types: TOKEN_TYPES.into(),
        token_modifiers: TOKEN_MODIFIERS.into(),
    }
}

pub(super) fn semantic_tokens(names: Vec<(Span, Kind)>, text: &Text) -> SemanticTokens {
    let mut last = Position::default();
    let data = names.into_iter().map(|(span, kind)| {
        let Range { start, end } = text.range(span.range());
        let previous = std::mem::replace(&mut last, start);
        let (wanted, modifier) = match kind {
            Kind::Parameter => (SemanticTokenType::VARIABLE, Some(SemanticTokenModifier::READONLY)),
            Kind::Enum => (SemanticTokenType::ENUM, None),
            Kind::Member => (SemanticTokenType::ENUM_MEMBER, None),
            Kind::Alias => (SemanticTokenType::TYPE, None),
            Kind::Function => (SemanticTokenType::FUNCTION, None),
            Kind::Library => {
                (SemanticTokenType::FUNCTION, Some(SemanticTokenModifier::DEFAULT_LIBRARY))
            }
            Kind::Variable | Kind::Keyword | Kind::Snippet | Kind::File => {
                (SemanticTokenType::VARIABLE, None)
            }
        };
        let bit = TOKEN_MODIFIERS.iter().position(|it| Some(it) == modifier.as_ref());
        SemanticToken {
            delta_line: start.line - previous.line,
            delta_start: start.character
                - if start.line == previous.line { previous.character } else { 0 },
            length: end.character - start.character,
            token_type: TOKEN_TYPES.iter().position(|it| *it == wanted).unwrap_or(0) as u32,
            token_modifiers_bitset: bit.map_or(0, |bit| 1 << bit),
        }
    });
    SemanticTokens { result_id: None, data: data.collect() }
}

pub(super) fn completions(
    all: Vec<Completion>,
    text: &Text,
    abilities: Abilities,
) -> Vec<CompletionItem> {
    let usable = all.into_iter().filter(|it| abilities.snippets || it.kind != Kind::Snippet);
    let items = usable.enumerate().map(|(rank, it)| {
        let (detail, snippet) =
            if it.kind == Kind::Snippet { (None, it.detail) } else { (it.detail, None) };
        CompletionItem {
            text_edit: it.replaces.map(|at| TextEdit::new(text.range(at), it.label.clone()).into()),
            label: it.label,
            kind: Some(completion_kind(it.kind)),
            detail,
            documentation: it.summary.map(|summary| Documentation::String(summary.into())),
            sort_text: Some(format!("{rank:06}")),
            insert_text_format: snippet.is_some().then_some(InsertTextFormat::SNIPPET),
            insert_text: snippet,
            additional_text_edits: it.include.map(|edit| vec![text.text_edit(edit)]),
            ..CompletionItem::default()
        }
    });
    items.collect()
}

fn completion_kind(kind: Kind) -> CompletionItemKind {
    match kind {
        Kind::Variable => CompletionItemKind::VARIABLE,
        Kind::Parameter => CompletionItemKind::CONSTANT,
        Kind::Enum => CompletionItemKind::ENUM,
        Kind::Member => CompletionItemKind::ENUM_MEMBER,
        Kind::Alias => CompletionItemKind::STRUCT,
        Kind::Function | Kind::Library => CompletionItemKind::FUNCTION,
        Kind::Keyword => CompletionItemKind::KEYWORD,
        Kind::Snippet => CompletionItemKind::SNIPPET,
        Kind::File => CompletionItemKind::FILE,
    }
}

pub(super) fn signature_help(help: CallHelp) -> SignatureHelp {
    let parameter =
        |label| ParameterInformation { label: ParameterLabel::Simple(label), documentation: None };
    let signatures = help.signatures.into_iter().map(|it| SignatureInformation {
        label: it.label,
        documentation: it.summary.map(Documentation::String),
        parameters: Some(it.parameters.into_iter().map(parameter).collect()),
        active_parameter: None,
    });
    SignatureHelp {
        signatures: signatures.collect(),
        active_signature: Some(help.signature as u32),
        active_parameter: Some(help.argument as u32),
    }
}

#[allow(deprecated, reason = "both kinds of symbol have a deprecated field, and no default")]
pub(super) fn symbols(entries: Vec<Entry>, file: &File, nested: bool) -> DocumentSymbolResponse {
    fn symbol(entry: Entry, text: &Text) -> DocumentSymbol {
        DocumentSymbol {
            name: crate::language::syntax::quote_identifier(&entry.name.text).into_owned(),
            detail: entry.detail,
            kind: symbol_kind(entry.kind),
            tags: None,
            deprecated: None,
            range: text.range(entry.item.range()),
            selection_range: text.range(entry.name.span.range()),
            children: Some(entry.members.into_iter().map(|it| symbol(it, text)).collect()),
        }
    }
    let symbols = entries.into_iter().map(|entry| symbol(entry, file.text()));
    if nested {
        return DocumentSymbolResponse::Nested(symbols.collect());
    }
    let flat = symbols.map(|DocumentSymbol { name, kind, range, .. }| {
        let location = Location::new(file.uri.clone(), range);
        SymbolInformation {
            name,
            kind,
            tags: None,
            deprecated: None,
            location,
            container_name: None,
        }
    });
    DocumentSymbolResponse::Flat(flat.collect())
}

fn symbol_kind(kind: Kind) -> SymbolKind {
    match kind {
        Kind::Variable => SymbolKind::VARIABLE,
        Kind::Enum => SymbolKind::ENUM,
        Kind::Member => SymbolKind::ENUM_MEMBER,
        Kind::Alias => SymbolKind::STRUCT,
        Kind::Function | Kind::Library => SymbolKind::FUNCTION,
        Kind::Parameter | Kind::Keyword | Kind::Snippet | Kind::File => SymbolKind::CONSTANT,
    }
}

pub(super) fn folding_range(fold: Fold) -> FoldingRange {
    FoldingRange {
        start_line: fold.lines.start as u32,
        end_line: fold.lines.end as u32 - 1,
        kind: fold.is_comment.then_some(FoldingRangeKind::Comment),
        ..FoldingRange::default()
    }
}
