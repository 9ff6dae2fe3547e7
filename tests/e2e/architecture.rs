//! Holds the source to the code map in `docs/architecture.md`.

use std::path::{Path, PathBuf};

use crate::support::in_project;

/// The modules of the code map, from the top: `language/syntax`.
fn code_map() -> Vec<String> {
    let page = std::fs::read_to_string(in_project("docs/architecture.md")).unwrap();
    let places = page.lines().filter_map(|line| line.strip_prefix("| `src/")?.split('`').next());
    places.map(str::to_owned).collect()
}

/// The source files in a folder, without its tests.
fn files(folder: &Path) -> Vec<PathBuf> {
    let paths = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let paths =
        paths.filter(|path| !path.file_name().unwrap().to_string_lossy().starts_with("test"));
    let paths = paths.flat_map(|path| if path.is_dir() { files(&path) } else { vec![path] });
    paths.filter(|path| path.extension().is_some_and(|it| it == "rs")).collect()
}

/// The modules of the code map that a file names, outside its tests.
fn imports<'a>(file: &Path, modules: &'a [String]) -> Vec<&'a String> {
    let text = std::fs::read_to_string(file).unwrap();
    let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
    let names = |module: &&String| code.contains(&format!("crate::{}", module.replace('/', "::")));
    modules.iter().filter(names).collect()
}

#[test]
fn a_module_imports_only_from_those_above_it() {
    let modules = code_map();
    assert!(modules.len() > 15);
    for (at, module) in modules.iter().enumerate() {
        for file in files(&in_project("src").join(module)) {
            assert_eq!(imports(&file, &modules[at + 1..]), [""; 0], "{}", file.display());
        }
    }
}

#[test]
fn the_browser_draws_only_what_analysis_and_its_content_give_it() {
    let is_inner = |module: &String| module.contains('/') && !module.starts_with("views");
    let inner: Vec<String> = code_map().into_iter().filter(is_inner).collect();
    let browser = in_project("src/views/tui");
    for file in files(&browser).iter().filter(|it| !it.starts_with(browser.join("content"))) {
        assert_eq!(imports(file, &inner), [""; 0], "{}", file.display());
    }
}
