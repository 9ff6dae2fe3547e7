//! The texts that make up a model.

use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use super::{Encoding, LineIndex};
use crate::language::syntax::Parse;

/// Spans hold offsets in 32 bits, and decoding can treble a file's length.
const LONGEST_FILE: u64 = 1 << 30;

/// Why a text is part of the model.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Model,
    Include,
    Data,
    /// The text of one `-D`.
    Define,
}

/// The kind of the model's own file, by its extension.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Dialect {
    /// Global constraints need no `include`.
    #[default]
    Csp,
    MiniZinc,
    FlatZinc,
}

#[derive(Debug)]
pub(crate) struct SourceFile {
    /// As it was given or found; a `-D` has none.
    pub path: Option<PathBuf>,
    pub role: Role,
    pub text: Arc<str>,
    /// UTF-8 for text that did not come from the disk.
    pub encoding: Encoding,
    pub(super) parse: Arc<Parse>,
    lines: OnceLock<LineIndex>,
}

impl Dialect {
    pub fn of(path: &Path) -> Dialect {
        if has_extension(path, "csp") {
            Dialect::Csp
        } else if has_extension(path, "fzn") {
            Dialect::FlatZinc
        } else {
            Dialect::MiniZinc
        }
    }
}

pub(super) fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|found| found.eq_ignore_ascii_case(extension))
}

impl SourceFile {
    pub(super) fn new(path: Option<&Path>, role: Role, text: Arc<str>) -> SourceFile {
        let (encoding, parse, lines) = Default::default();
        SourceFile { path: path.map(Path::to_owned), role, text, encoding, parse, lines }
    }

    pub(super) fn read(path: &Path, role: Role) -> io::Result<SourceFile> {
        let mut bytes = Vec::new();
        std::fs::File::open(path)?.take(LONGEST_FILE).read_to_end(&mut bytes)?;
        if bytes.len() as u64 == LONGEST_FILE {
            return Err(io::Error::new(io::ErrorKind::FileTooLarge, "it is 1 GiB long or longer"));
        }
        let damaged = || io::Error::new(io::ErrorKind::InvalidData, "it is not valid UTF-16");
        let (text, encoding) = Encoding::decode(&bytes).ok_or_else(damaged)?;
        Ok(SourceFile { encoding, ..SourceFile::new(Some(path), role, text.into()) })
    }

    /// What messages call it: its path, or `-D`.
    pub fn name(&self) -> String {
        self.path.as_ref().map_or_else(|| "-D".into(), |path| path.display().to_string())
    }

    /// Its name without the folder, for titles and sentences.
    pub fn short_name(&self) -> String {
        let name = self.path.as_deref().and_then(Path::file_name);
        name.map_or_else(|| self.name(), |name| name.to_string_lossy().into_owned())
    }

    pub fn lines(&self) -> &LineIndex {
        self.lines.get_or_init(|| LineIndex::new(self.text.clone()))
    }

    pub fn is_data(&self) -> bool {
        matches!(self.role, Role::Data | Role::Define)
    }

    /// A `.mzn` file that is given as data may hold any item, as it may in MiniZinc.
    pub fn only_assigns(&self) -> bool {
        self.is_data() && !self.has_extension("mzn")
    }

    pub(super) fn has_extension(&self, extension: &str) -> bool {
        self.path.as_ref().is_some_and(|path| has_extension(path, extension))
    }
}
