//! Reads a model with its includes.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};
use ustr::Ustr;

use super::{Dialect, ItemId, Model, Role, SourceFile, nearest};
use crate::base::{Code, FileId, Limits, Problem, Span, Stop, Stopped, Version};
use crate::language::syntax::ast::ItemKind;
use crate::language::syntax::{self, EarlierItems, Parse};
use crate::language::{globals, library};

/// What to read.
#[derive(Clone, Debug, Default)]
pub(crate) struct Input {
    pub path: PathBuf,
    /// The model's text, if it is not to be read from `path`.
    pub text: Option<Arc<str>>,
    /// `.dzn` and `.json` files.
    pub data: Vec<PathBuf>,
    /// The text of each `-D`.
    pub defines: Vec<String>,
    /// Reads no data at all.
    pub no_data: bool,
    pub include_dirs: Vec<PathBuf>,
    /// The text of open buffers, which wins over the disk.
    pub overlays: FxHashMap<PathBuf, Arc<str>>,
    pub version: Version,
}

/// Why there is no model at all. Whatever is wrong inside one is among [`Model::problems`].
#[derive(Debug, thiserror::Error)]
pub(crate) enum LoadError {
    #[error("cannot read {}: {cause}", path.display())]
    Unreadable { path: PathBuf, cause: io::Error },
    #[error(transparent)]
    Stopped(#[from] Stopped),
}

/// The last parse of each of a model's files. An item is parsed again only once its text changes.
#[derive(Clone, Debug, Default)]
pub(crate) struct ParseCache(FxHashMap<FileId, (ParseKey, Arc<Parse>)>);

/// All that a parse depends on, besides the file's id.
#[derive(Clone, Debug, PartialEq, Eq)]
struct ParseKey {
    text: Arc<str>,
    limits: Limits,
    version: Version,
    /// For JSON, the model's enums.
    json_enums: Option<Vec<Ustr>>,
}

impl Model {
    /// Reads and checks a model. Deeply nested ones need `base::with_big_stack`.
    pub fn load(input: &Input, limits: &Limits, stop: &Stop) -> Result<Model, LoadError> {
        Model::load_cached(input, limits, stop, &mut ParseCache::default())
    }

    pub fn load_cached(
        input: &Input,
        limits: &Limits,
        stop: &Stop,
        cache: &mut ParseCache,
    ) -> Result<Model, LoadError> {
        let overlays = input.overlays.iter().map(|(path, text)| (identity(path), text)).collect();
        let model =
            Model { dialect: Dialect::of(&input.path), version: input.version, ..Model::default() };
        let seen = FxHashSet::default();
        let mut loader = Loader { input, limits, stop, cache, overlays, seen, model };
        let file = match &input.text {
            Some(text) => SourceFile::new(Some(&input.path), Role::Model, text.clone()),
            None => loader.read(&input.path, Role::Model)?,
        };
        loader.add(file)?;
        loader.add_data()?;
        let mut model = loader.model;
        model.declare_symbols();
        model.check(stop)?;
        model.mark_included_data();
        model.find_missing();
        model.dependencies = model.dependencies.into_iter().unique().collect();
        model.problems.sort_by_key(|problem| problem.span);
        Ok(model)
    }

    /// A `.csp` model, with `data` as if given by `-D`.
    #[cfg(test)]
    pub fn from_text(model: &str, data: &str) -> Model {
        let input = Input {
            path: "model.csp".into(),
            text: Some(model.into()),
            defines: vec![data.into()],
            no_data: data.is_empty(),
            ..Input::default()
        };
        Model::load(&input, &Limits::default(), &Stop::never()).expect("it names no file to read")
    }
}

/// One path for all the ways to name a file, which need not exist.
pub(crate) fn identity(path: &Path) -> PathBuf {
    let in_directory = || Some(path.parent()?.canonicalize().ok()?.join(path.file_name()?));
    path.canonicalize().ok().or_else(in_directory).unwrap_or_else(|| path.to_owned())
}

pub(super) struct Loader<'a> {
    pub input: &'a Input,
    limits: &'a Limits,
    stop: &'a Stop,
    cache: &'a mut ParseCache,
    /// By [`identity`].
    overlays: FxHashMap<PathBuf, &'a Arc<str>>,
    /// The [`identity`] of each file that was added.
    seen: FxHashSet<PathBuf>,
    pub model: Model,
}

impl Loader<'_> {
    pub fn exists(&mut self, path: &Path) -> bool {
        self.model.dependencies.push(path.to_owned());
        path.is_file() || self.overlay(path).is_some()
    }

    fn overlay(&self, path: &Path) -> Option<Arc<str>> {
        let found = (!self.overlays.is_empty()).then(|| self.overlays.get(&identity(path)));
        found.flatten().map(|&text| text.clone())
    }

    pub fn read(&self, path: &Path, role: Role) -> Result<SourceFile, LoadError> {
        match self.overlay(path) {
            Some(text) => Ok(SourceFile::new(Some(path), role, text)),
            None => SourceFile::read(path, role)
                .map_err(|cause| LoadError::Unreadable { path: path.to_owned(), cause }),
        }
    }

    /// Adds the items of a file and of all that it includes, unless it was added before.
    pub fn add(&mut self, mut file: SourceFile) -> Result<(), Stopped> {
        self.stop.check()?;
        if file.path.as_ref().is_some_and(|path| !self.seen.insert(identity(path))) {
            return Ok(());
        }
        let id = FileId(self.model.files.len() as u32);
        let parse = self.parse(id, &file)?;
        let only_assigns = file.only_assigns();
        file.parse = parse.clone();
        self.model.dependencies.extend(file.path.clone());
        self.model.problems.extend(parse.problems.iter().cloned());
        self.model.files.push(file);
        for (position, item) in parse.items.iter().enumerate() {
            let item_id = ItemId(self.model.items.len() as u32);
            self.model.items.push((id, position));
            self.model.broken.push(matches!(item.kind, ItemKind::Error(_)));
            match &item.kind {
                ItemKind::Assignment(_) | ItemKind::Error(_) => {}
                _ if only_assigns => {
                    let message = "data holds only assignments, such as `n = 8;`";
                    self.model.reject(item_id, Problem::new(Code::Syntax, item.span, message));
                }
                ItemKind::Include { path, span } => self.include(item_id, path, *span)?,
                _ => {}
            }
        }
        Ok(())
    }

    fn parse(&mut self, id: FileId, file: &SourceFile) -> Result<Arc<Parse>, Stopped> {
        let enums = self.model.items().filter(|(_, item)| matches!(item.kind, ItemKind::Enum(_)));
        let enums = enums.filter_map(|(_, item)| Some(item.declared_name()?.text));
        let json_enums = file.has_extension("json").then(|| enums.collect());
        let version = self.input.version;
        let key = ParseKey { text: file.text.clone(), limits: *self.limits, version, json_enums };
        let last = self.cache.0.get(&id);
        if let Some((_, parse)) = last.filter(|entry| entry.0 == key) {
            return Ok(parse.clone());
        }
        let parse = Arc::new(match &key.json_enums {
            Some(enums) => syntax::parse_json(id, &file.text, enums, self.limits),
            None => {
                let last = last.filter(|(old, _)| {
                    (old.limits, old.version) == (key.limits, version) && old.json_enums.is_none()
                });
                let earlier = last.map(|(old, parse)| EarlierItems::of(parse, &old.text));
                syntax::reparse(
                    id,
                    &file.text,
                    self.limits,
                    version,
                    &earlier.unwrap_or_default(),
                    self.stop,
                )?
            }
        });
        self.model.items_parsed += parse.items.len() - parse.reused;
        self.cache.0.insert(id, (key, parse.clone()));
        Ok(parse)
    }

    fn include(&mut self, item: ItemId, name: &str, span: Span) -> Result<(), Stopped> {
        let including = self.model.file(span.file).path.clone().unwrap_or_default();
        let beside = [&including, &self.input.path].into_iter().filter_map(|path| path.parent());
        let searched = self.input.include_dirs.iter().map(PathBuf::as_path);
        let [searched, beside] = [searched.collect_vec(), beside.collect()]
            .map(|folders| folders.iter().map(|folder| folder.join(name)).collect_vec());
        let is_library = library::is_library_file(name);
        // A model that is named after a global means the library's file, not itself.
        let mut first_of = |paths: &[PathBuf]| {
            paths
                .iter()
                .find(|&path| !(is_library && *path == including) && self.exists(path))
                .cloned()
        };
        // MiniZinc looks under `-I`, then in its library, and only then beside the file.
        let found = match (first_of(&searched), first_of(&beside)) {
            (None, Some(_)) if library::is_standard_file(name, self.input.version) => {
                if !library::is_standard_file(name, Version::V2_6) {
                    let message = "MiniZinc 2.10 takes its library's file of this name, and 2.6 the one beside the model; rename that file";
                    self.model.problems.push(Problem::new(Code::VersionDifference, span, message));
                }
                None
            }
            (first, second) => first.or(second),
        };
        let message = match found.map(|path| self.read(&path, Role::Include)) {
            Some(Ok(file)) => {
                self.model.local_includes.extend(file.path.clone().map(|path| (span, path)));
                return self.add(file);
            }
            Some(Err(error)) => error.to_string(),
            None if is_library => {
                self.model.library_includes.push(name.into());
                return Ok(());
            }
            None => unknown_include(name, &[beside, searched].concat(), &self.seen),
        };
        self.model.reject(item, Problem::new(Code::Name, span, message));
        Ok(())
    }
}

/// No file that is `loaded` already can be the one that was meant.
fn unknown_include(name: &str, tried: &[PathBuf], loaded: &FxHashSet<PathBuf>) -> String {
    let directories =
        tried.iter().filter_map(|path| Path::new(".").join(path.parent()?).read_dir().ok());
    let local =
        directories.flatten().flatten().filter(|it| !loaded.contains(&identity(&it.path())));
    let local = local.map(|entry| Path::new(name).with_file_name(entry.file_name()));
    let stems = globals::rows().flat_map(|row| row.spellings()).chain(["globals"]);
    let provided =
        stems.map(|stem| format!("{stem}.mzn")).filter(|it| library::is_library_file(it));
    let known = local.map(|path| path.display().to_string()).chain(provided).collect_vec();
    match nearest(name, known.iter().map(String::as_str)) {
        Some(near) => format!("cannot find \"{name}\"; did you mean \"{near}\"?"),
        None => format!(
            "cannot find \"{name}\" beside the model or in the library; `-I` or the setting `includeDirs` adds a folder"
        ),
    }
}
