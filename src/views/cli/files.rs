//! Sorts the files on the command line by their extensions, as `minizinc` does.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use serde_json::Value as Json;

use super::{Failure, ModelArguments, note};
use crate::language::model::Encoding;

/// What the command line, and the parameter files on it, name.
#[derive(Default)]
struct Named {
    /// The model and its data, in the order given.
    files: Vec<PathBuf>,
    defines: Vec<String>,
    include_dirs: Vec<PathBuf>,
    for_solver: Vec<OsString>,
}

fn ends_with(path: &Path, ending: &str) -> bool {
    path.to_string_lossy().to_ascii_lowercase().ends_with(ending)
}

/// Whether `minizinc` would read a word of its command line as a model, as data or as options.
pub(super) fn is_minizinc_file(path: &Path) -> bool {
    [".mzn", ".csp", ".fzn", ".mzc", ".dzn", ".json", ".mpc"].iter().any(|it| ends_with(path, it))
}

/// An option of a parameter file, as words of a command line.
fn as_flags(key: &str, value: &Json) -> Vec<OsString> {
    let name = key.trim_start_matches('-');
    let flag = OsString::from(if key != name {
        key.to_owned()
    } else if name.len() == 1 {
        format!("-{name}")
    } else {
        format!("--{name}")
    });
    match value {
        Json::Null | Json::Bool(false) => Vec::new(),
        Json::Bool(true) => vec![flag],
        Json::String(text) => vec![flag, text.into()],
        Json::Number(number) => vec![flag, number.to_string().into()],
        Json::Array(values) => values.iter().flat_map(|value| as_flags(key, value)).collect(),
        // Only `backend-flags` and its like take an object, whose entries are the solver's own flags.
        Json::Object(options) => {
            let words = options.iter().flat_map(|(key, value)| as_flags(key, value));
            words.flat_map(|word| ["--backend-flag".into(), word]).collect()
        }
    }
}

impl ModelArguments {
    /// Leaves the model in `model` and all the data in `data`, wherever they were named.
    pub fn sort_files(&mut self) -> Result<(), Failure> {
        let mut named = Named::default();
        named.add(&self.model)?;
        self.param_files.iter().try_for_each(|path| named.add_parameters(path))?;
        // `explain` needs the last of `data` to stay the last.
        self.data_files.iter().chain(&self.data).try_for_each(|path| named.add(path))?;
        let is_data = |path: &PathBuf| ends_with(path, ".dzn") || ends_with(path, ".json");
        let is_checker = |path: &PathBuf| ends_with(path, ".mzc") || ends_with(path, ".mzc.mzn");
        // A checker that stands alone is read as a model.
        if named.files.iter().any(|it| !is_data(it) && !is_checker(it)) {
            for checker in named.files.extract_if(.., |it| is_checker(it)) {
                note(&format!(
                    "note: {} checks solutions, and is no part of the model",
                    checker.display()
                ));
                named.for_solver.push(checker.into());
            }
        }
        if named.files.is_empty() {
            return Err(Failure::Usage("name a model; these files hold none".to_owned()));
        }
        self.model =
            named.files.remove(named.files.iter().position(|it| !is_data(it)).unwrap_or(0));
        self.data = named.files;
        self.defines.extend(named.defines);
        self.include_dirs.extend(named.include_dirs);
        self.for_solver = named.for_solver;
        Ok(())
    }
}

impl Named {
    fn add(&mut self, path: &Path) -> Result<(), Failure> {
        if ends_with(path, ".mpc") {
            return self.add_parameters(path);
        } else if ends_with(path, ".mzp") {
            return Err(Failure::Usage(format!(
                "{} is a project of the MiniZinc IDE, which only lists files; name its model and data instead",
                path.display()
            )));
        }
        self.files.push(path.to_owned());
        Ok(())
    }

    /// A parameter file is a JSON object of `minizinc`'s options. Only `solve` uses those for solvers.
    fn add_parameters(&mut self, path: &Path) -> Result<(), Failure> {
        let refuse = |why: String| Failure::Usage(format!("cannot read {}: {why}", path.display()));
        let bytes = std::fs::read(path).map_err(|cause| refuse(cause.to_string()))?;
        let (text, _) = Encoding::decode(&bytes).ok_or_else(|| refuse("it is no text".into()))?;
        let options: serde_json::Map<String, Json> = serde_json::from_str(&text)
            .map_err(|cause| refuse(format!("it must be one JSON object of options; {cause}")))?;
        for (key, value) in &options {
            let texts = || -> Result<Vec<&str>, Failure> {
                let values = value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice);
                let texts = values.iter().map(Json::as_str).collect::<Option<_>>();
                texts.ok_or_else(|| {
                    refuse(format!("\"{key}\" takes a string, or a list of strings"))
                })
            };
            let paths =
                || texts().map(|all| all.into_iter().map(|it| path.with_file_name("").join(it)));
            match key.trim_start_matches('-') {
                "model" | "m" | "data" | "d" => self.files.extend(paths()?),
                "cmdline-data" | "D" => {
                    self.defines.extend(texts()?.into_iter().map(str::to_owned))
                }
                "search-dir" | "I" => self.include_dirs.extend(paths()?),
                _ => self.for_solver.extend(as_flags(key, value)),
            }
        }
        Ok(())
    }
}
