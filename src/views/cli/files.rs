//! Sorts the files on the command line by their extensions, as `minizinc` does.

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
}

fn ends_with(path: &Path, ending: &str) -> bool {
    path.to_string_lossy().to_ascii_lowercase().ends_with(ending)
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

    /// A parameter file is a JSON object of `minizinc`'s options. Those for solvers are passed over.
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
                _ => {}
            }
        }
        Ok(())
    }
}
