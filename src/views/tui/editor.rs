//! Opens the user's editor at a line.

use std::ffi::OsString;
use std::path::Path;
use std::process::Command;

/// Returns when the editor has ended, or says why it did not run.
pub(super) fn open(path: &Path, line: usize) -> Result<(), String> {
    let chosen = ["VISUAL", "EDITOR"].into_iter().filter_map(|name| std::env::var(name).ok());
    let default = if cfg!(windows) { "notepad" } else { "vi" };
    let command = { chosen }.find(|it| !it.trim().is_empty()).unwrap_or_else(|| default.to_owned());
    let words = shlex::split(&command).unwrap_or_default();
    let Some((program, options)) = words.split_first() else {
        return Err(format!("The editor `{command}` is no command; check its quotes."));
    };
    // An absolute path cannot be taken for an option.
    let path = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    match Command::new(program).args(options).args(place(program, &path, line)).status() {
        Ok(status) if status.success() => Ok(()),
        Ok(status) => Err(format!("The editor `{command}` ended with {status}.")),
        Err(cause) => Err(format!("Cannot run `{program}`: {cause}. $EDITOR names the editor.")),
    }
}

/// The arguments that name a line to this program.
fn place(program: &str, path: &Path, line: usize) -> Vec<OsString> {
    let mut with_line = OsString::from(path);
    with_line.push(format!(":{line}"));
    match Path::new(program).file_stem().and_then(|stem| stem.to_str()) {
        Some("code" | "code-insiders" | "codium") => vec!["--goto".into(), with_line],
        Some("subl" | "zed" | "hx") => vec![with_line],
        Some("notepad") => vec![path.into()],
        _ => vec![format!("+{line}").into(), path.into()],
    }
}
