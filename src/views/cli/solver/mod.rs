//! What `solve` and `compare` share: calling `minizinc`, and reading what it prints.

pub mod process;
pub mod run;

use std::io;
use std::path::{self, Path};
use std::process::Command;

use crate::analysis::{Request, Variant};

/// Names `model`, which holds the text of `variant`, with its data and its folders of includes.
pub(super) fn add_instance(
    command: &mut Command,
    request: &Request,
    variant: &Variant,
    model: &Path,
) -> io::Result<()> {
    for folder in &request.include_dirs {
        command.arg("-I").arg(path::absolute(folder)?);
    }
    command.args(request.defines.iter().flat_map(|define| ["-D", define])).arg(model);
    for file in variant.data_files() {
        command.arg(path::absolute(file)?);
    }
    Ok(())
}

pub(super) fn text_of(file: &Path) -> io::Result<String> {
    Ok(String::from_utf8_lossy(&std::fs::read(file)?).into_owned())
}
