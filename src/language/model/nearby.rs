//! Finds the files on disk that belong with a model: its data, and the model that includes it.

use std::path::{Path, PathBuf};

use itertools::Itertools;
use walkdir::WalkDir;

use super::file::has_extension;
use super::{Role, SourceFile, identity};
use crate::base::FileId;
use crate::language::syntax::{self, Token};

/// A search ends after so many entries of folders, since a model may lie in a huge one.
const MOST_ENTRIES: usize = 5_000;
const LONGEST_MODEL: u64 = 1 << 20;
const DEEPEST_INCLUDE: usize = 8;

/// By name, and none that is hidden.
fn files_under(folder: &Path, depth: usize) -> impl Iterator<Item = PathBuf> + use<> {
    let is_seen = |it: &walkdir::DirEntry| {
        it.depth() == 0 || !it.file_name().as_encoded_bytes().starts_with(b".")
    };
    let walk = WalkDir::new(folder).max_depth(depth).sort_by_file_name().into_iter();
    let entries = walk.filter_entry(is_seen).take(MOST_ENTRIES).flatten();
    entries.filter(|it| !it.file_type().is_dir()).map(walkdir::DirEntry::into_path)
}

fn is_model(path: &Path) -> bool {
    has_extension(path, "mzn") || has_extension(path, "csp")
}

/// The models in a folder and, down to `depth`, below it; each with its text.
pub(crate) fn models_under(
    folder: &Path,
    depth: usize,
) -> impl Iterator<Item = SourceFile> + use<> {
    let is_short =
        |it: &PathBuf| it.metadata().is_ok_and(|it| it.is_file() && it.len() <= LONGEST_MODEL);
    let paths = files_under(folder, depth).filter(|it| is_model(it)).filter(is_short);
    paths.filter_map(|it| SourceFile::read(&it, Role::Model).ok())
}

/// The `.dzn` files beside a model, one folder down, and in the folders around that have no models
/// of their own, such as `../data`. They are relative to the model's folder, with `/` between names.
pub(crate) fn data_near(model: &Path) -> Vec<String> {
    let model = identity(model);
    let Some(folder) = model.parent() else { return Vec::new() };
    let around = folder.parent().into_iter().flat_map(|parent| files_under(parent, 2));
    let around = around.filter(|it| !it.starts_with(folder)).collect_vec();
    let taken: Vec<_> =
        around.iter().filter(|it| is_model(it)).map(|it| it.parent()).dedup().collect();
    let around = around.iter().filter(|it| !taken.contains(&it.parent())).cloned();
    let relative = |path: PathBuf| {
        let path = match path.strip_prefix(folder) {
            Ok(inside) => inside.to_owned(),
            Err(_) => Path::new("..").join(path.strip_prefix(folder.parent()?).ok()?),
        };
        Some(path.to_str()?.replace(std::path::MAIN_SEPARATOR, "/"))
    };
    let data = files_under(folder, 2).chain(around).filter(|it| has_extension(it, "dzn"));
    data.filter_map(relative).collect()
}

/// The outermost model that includes `part`. It is sought beside `part`, in the folders around,
/// and under `root`.
pub(crate) fn including_model(
    part: &Path,
    include_dirs: &[PathBuf],
    root: Option<&Path>,
) -> Option<PathBuf> {
    let includer = |part: &PathBuf| {
        let name = part.file_name()?.to_str()?;
        let near = part.ancestors().skip(1).zip([1, 2]);
        let folders = near.chain(root.zip(Some(usize::MAX)));
        let models = folders.flat_map(|(folder, depth)| models_under(folder, depth));
        let mut models =
            models.filter(|it| it.text.contains(name) && includes(it, part, include_dirs));
        models.next()?.path
    };
    let chain = std::iter::successors(Some(identity(part)), includer).take(DEEPEST_INCLUDE);
    chain.unique().skip(1).last()
}

fn includes(model: &SourceFile, part: &Path, include_dirs: &[PathBuf]) -> bool {
    let Some(path) = model.path.as_deref().filter(|&it| identity(it) != part) else { return false };
    let tokens = syntax::tokens(FileId::MODEL, &model.text).filter(|it| !it.token.is_comment());
    let named = tokens
        .tuple_windows()
        .filter(|(a, b)| (a.token, b.token) == (Token::Include, Token::String));
    let mut names = named.map(|(_, it)| model.text[it.span.range()].trim_matches('"'));
    names.any(|name| {
        let mut folders = include_dirs.iter().map(PathBuf::as_path).chain(path.parent());
        folders.any(|folder| identity(&folder.join(name)) == part)
    })
}
