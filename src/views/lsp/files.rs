//! Between the client's URIs and the files of a model.

use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use itertools::Itertools;
use tower_lsp::lsp_types::*;

use super::text::{ColumnUnit, Text};
use crate::base::{FileId, Span};
use crate::language::model::{Model, identity};
use crate::views::ide::Edit;

/// The path of a file. Any other buffer gets one in a folder that does not exist.
pub(super) fn path_of(uri: &Url) -> PathBuf {
    let on_disk = (uri.scheme() == "file").then(|| uri.to_file_path().ok()).flatten();
    on_disk.filter(|path| path.file_name().is_some()).unwrap_or_else(|| {
        let name = uri.as_str().replace('%', "%25").replace('/', "%2F").replace(':', "%3A");
        let mut path = Path::new("/symtui-unsaved").join(name);
        if !path.extension().is_some_and(|it| it == "mzn" || it == "dzn" || it == "csp") {
            path.add_extension("csp");
        }
        path
    })
}

/// Where the model in a buffer is taken to be. One that is not on disk has its language's dialect.
pub(super) fn path_in_language(uri: &Url, language: &str) -> PathBuf {
    let (path, is_minizinc) = (path_of(uri), ["minizinc", "zinc", "mzn"].contains(&language));
    let is_unnamed = uri.scheme() != "file" && !uri.path().ends_with(".csp");
    match is_minizinc && is_unnamed && path.extension().is_some_and(|it| it == "csp") {
        true => path.with_extension("mzn"),
        false => path,
    }
}

/// An open document at one version.
#[derive(Clone, Debug)]
pub(super) struct Buffer {
    /// As the client spells it.
    pub uri: Url,
    pub path: PathBuf,
    pub identity: PathBuf,
    pub version: i32,
    pub text: Text,
}

/// The files of one loaded model, as the client knows them.
#[derive(Debug)]
pub(super) struct Files(Vec<Option<File>>);

#[derive(Debug)]
pub(super) struct File {
    pub uri: Url,
    pub identity: PathBuf,
    /// Only an open file has one.
    pub version: Option<i32>,
    content: Arc<str>,
    unit: ColumnUnit,
    text: OnceLock<Text>,
}

impl File {
    fn new(path: &Path, content: &Arc<str>, open: &[Buffer], unit: ColumnUnit) -> Option<File> {
        // Parsing takes out the `..` that an include may have put in.
        let on_disk = || Url::from_file_path(path).ok()?.as_str().parse().ok();
        let buffer = open.iter().find(|buffer| Arc::ptr_eq(&buffer.text.content, content));
        Some(File {
            uri: buffer.map(|it| it.uri.clone()).or_else(on_disk)?,
            identity: identity(path),
            version: buffer.map(|it| it.version),
            content: content.clone(),
            unit,
            text: buffer.map_or_else(OnceLock::new, |it| it.text.clone().into()),
        })
    }

    pub fn text(&self) -> &Text {
        self.text.get_or_init(|| Text::new(self.content.clone(), self.unit))
    }
}

impl Files {
    /// `open` holds the buffers with which `model` was loaded.
    pub fn new(model: &Model, open: &[Buffer], unit: ColumnUnit) -> Files {
        let each = model.files().map(|(_, it)| File::new(it.path.as_ref()?, &it.text, open, unit));
        Files(each.collect())
    }

    pub fn iter(&self) -> impl Iterator<Item = (FileId, &File)> {
        (0..).map(FileId).zip(&self.0).filter_map(|(id, file)| Some((id, file.as_ref()?)))
    }

    pub fn get(&self, id: FileId) -> Option<&File> {
        self.0.get(id.0 as usize)?.as_ref()
    }

    pub fn find(&self, identity: &Path) -> Option<(FileId, &File)> {
        self.iter().find(|(_, file)| file.identity == identity)
    }

    pub fn location(&self, span: Span) -> Option<Location> {
        let file = self.get(span.file)?;
        Some(Location::new(file.uri.clone(), file.text().range(span.range())))
    }

    /// One edit for all the changes, which names the versions that it fits if it is `versioned`.
    pub fn edit(&self, changes: &[Edit], versioned: bool) -> WorkspaceEdit {
        let by_file = changes.iter().into_group_map_by(|change| change.span.file);
        let each = self.iter().filter_map(|(id, file)| {
            let edit = |&edit: &&Edit| file.text().text_edit(edit.clone());
            Some((file, by_file.get(&id)?.iter().map(edit).collect_vec()))
        });
        if !versioned {
            return WorkspaceEdit::new(
                each.map(|(file, edits)| (file.uri.clone(), edits)).collect(),
            );
        }
        let documents = each.map(|(file, edits)| TextDocumentEdit {
            text_document: OptionalVersionedTextDocumentIdentifier {
                uri: file.uri.clone(),
                version: file.version,
            },
            edits: edits.into_iter().map(OneOf::Left).collect(),
        });
        let document_changes = Some(DocumentChanges::Edits(documents.collect()));
        WorkspaceEdit { document_changes, ..WorkspaceEdit::default() }
    }
}
