//! Real models, which are no part of the project. `MODELS` names their folder, and `MODEL_LIST` a
//! file in which each line has a model and its data within that folder, separated by tabs.

use std::path::{Path, PathBuf};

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
