//! What to analyse, and why that can fail.

use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use super::{Level, Limits};
use crate::language::model::{Input, LoadError};

/// A model, its data and the options of one analysis.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Request {
    /// The model's file. Its extension tells the dialect, and includes are sought beside it.
    pub path: PathBuf,
    /// The model's text, if it is not to be read from `path`.
    pub text: Option<Arc<str>>,
    /// `.dzn` and `.json` files. With none and no `defines`, the model's own data is sought.
    pub data: Vec<PathBuf>,
    /// Assignments such as `n=8;k=3`.
    pub defines: Vec<String>,
    /// Reads no data at all.
    pub no_data: bool,
    /// Further places to look for included files.
    pub include_dirs: Vec<PathBuf>,
    /// Texts that stand in for files, such as an editor's open buffers.
    pub overlays: HashMap<PathBuf, Arc<str>>,
    /// Which symmetries to look for.
    pub level: Level,
    /// After this long, the analysis ends with what it has proved.
    pub time_limit: Duration,
    /// How large the model may be.
    pub limits: Limits,
}

impl Request {
    /// The default analysis of the model at `path`.
    pub fn new(path: impl Into<PathBuf>) -> Request {
        Request {
            path: path.into(),
            text: None,
            data: Vec::new(),
            defines: Vec::new(),
            no_data: false,
            include_dirs: Vec::new(),
            overlays: HashMap::new(),
            level: Level::Auto,
            time_limit: Duration::from_secs(10),
            limits: Limits::default(),
        }
    }

    pub(crate) fn input(&self) -> Input {
        Input {
            path: self.path.clone(),
            text: self.text.clone(),
            data: self.data.clone(),
            defines: self.defines.clone(),
            no_data: self.no_data,
            include_dirs: self.include_dirs.clone(),
            overlays: self.overlays.clone().into_iter().collect(),
            ..Input::default()
        }
    }
}

/// Why there is no analysis at all. Whatever is wrong inside a model is among its diagnostics.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The model, or a data file that the request names, could not be read.
    #[error("cannot read {}: {cause}", path.display())]
    Unreadable {
        /// The file.
        path: PathBuf,
        /// What the system said.
        cause: std::io::Error,
    },
    /// The [`Stop`](super::Stop) condition ended the analysis before there was a result.
    #[error("the analysis was cancelled")]
    Cancelled,
}

impl From<LoadError> for Error {
    fn from(error: LoadError) -> Error {
        match error {
            LoadError::Unreadable { path, cause } => Error::Unreadable { path, cause },
            LoadError::Stopped(_) => Error::Cancelled,
        }
    }
}
