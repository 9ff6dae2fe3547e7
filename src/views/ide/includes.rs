//! The files that an `include` can name.

use std::path::{Path, PathBuf};

use itertools::Itertools;

use super::{Completion, Kind, Source};
use crate::language::library;
use crate::language::model::identity;

impl Source<'_> {
    /// `None` unless `offset` is in the string of an `include`.
    pub fn include_completions(
        self,
        offset: usize,
        include_dirs: &[PathBuf],
    ) -> Option<Vec<Completion>> {
        let line = self.text()[..offset].rsplit(['\r', '\n']).next()?;
        let (before, typed) = line.rsplit_once('"')?;
        let start = before.trim_end().strip_suffix("include")?.trim_end();
        (start.is_empty() || (start.ends_with(';') && !start.contains('%'))).then_some(())?;
        let (folder, stem) = typed.split_at(typed.rfind('/').map_or(0, |at| at + 1));
        let own = self.model.file(self.file).path.as_deref();
        let searched = include_dirs.iter().map(PathBuf::as_path).chain(own.and_then(Path::parent));
        let entries = searched.filter_map(|it| it.join(folder).read_dir().ok()).flatten().flatten();
        let others = entries.filter(|it| own.map(identity) != Some(identity(&it.path())));
        let local = others.filter_map(|entry| match entry.file_name().into_string().ok()? {
            name if name.starts_with('.') || name.contains(['"', '\\']) => None,
            name if entry.path().is_dir() => Some(format!("{name}/")),
            name => name.ends_with(".mzn").then_some(name),
        });
        let stems = ["globals"].into_iter().chain(library::standard_stems());
        let standard = stems.filter(|_| folder.is_empty()).map(|it| format!("{it}.mzn"));
        let names = local.sorted().chain(standard).unique().filter(|it| it.contains(stem));
        let replaces = Some(offset - stem.len()..offset);
        let completion = |name: String| Completion {
            replaces: replaces.clone(),
            ..Completion::new(&name, Kind::File, None)
        };
        Some(names.map(completion).collect())
    }
}
