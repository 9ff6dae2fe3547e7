//! Real models, which are no part of the project. `MODELS` names their folder, and `MODEL_LIST` a
//! file in which each line has a model and its data within that folder, separated by tabs.

use std::path::{Path, PathBuf};

use itertools::Itertools;

/// The files of each, the model first.
pub fn listed() -> Vec<Vec<PathBuf>> {
    let [Some(folder), Some(list)] = ["MODELS", "MODEL_LIST"].map(std::env::var_os) else {
        println!("not run: it needs MODELS and MODEL_LIST");
        return Vec::new();
    };
    let folder = Path::new(&folder).canonicalize().unwrap();
    let files = |line: &str| line.split_terminator('\t').map(|name| folder.join(name)).collect();
    let list = std::fs::read_to_string(list).unwrap();
    list.lines().filter(|line| !line.is_empty()).map(files).collect()
}

fn files_in(folder: &Path, extensions: &[&str]) -> Vec<PathBuf> {
    let all = walkdir::WalkDir::new(folder).into_iter().map(|it| it.unwrap().path().to_owned());
    all.filter(|path| extensions.iter().any(|it| path.extension() == Some(it.as_ref())))
        .sorted()
        .collect()
}

/// Each distinct model in `MODELS`, with the largest data file in or below its folder. Of a folder
/// without data, whose models differ only in size, the last.
pub fn largest() -> Vec<Vec<PathBuf>> {
    let Some(folder) = std::env::var_os("MODELS") else {
        println!("not run: it needs MODELS");
        return Vec::new();
    };
    let models = files_in(&Path::new(&folder).canonicalize().unwrap(), &["mzn"]).into_iter().rev();
    let texts =
        models.map(|it| (String::from_utf8_lossy(&std::fs::read(&it).unwrap()).into_owned(), it));
    let solvable = texts.filter(|it| it.0.contains("solve")).unique_by(|it| it.0.clone());
    let with_data = solvable.map(|(_, model)| {
        let data = files_in(model.parent().unwrap(), &["dzn", "json"]).into_iter();
        let data = data.filter(|it| !it.ends_with("metadata.json"));
        let largest = data.max_by_key(|it| it.metadata().unwrap().len());
        [model].into_iter().chain(largest).collect_vec()
    });
    let family =
        |files: &Vec<PathBuf>| files[0].ancestors().nth(2 - files.len()).map(Path::to_owned);
    with_data.unique_by(family).collect()
}

/// The model's folder and name.
pub fn name_of(model: &Path) -> String {
    let folder = model.parent().and_then(Path::file_name).unwrap_or_default();
    format!("{}/{}", folder.display(), model.file_stem().unwrap_or_default().display())
}
