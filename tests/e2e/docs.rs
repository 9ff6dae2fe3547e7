//! The commands and models that the manual shows.
//!
//! A `minizinc` block whose first line is `% NAME.csp` is saved under that name. In a `console` block, a
//! line that starts with `$ symtui` is run, and the lines after it must be its output, where `…`
//! stands for any lines.

use crate::support::{Folder, in_project};

fn blocks<'a>(page: &'a str, language: &'a str) -> impl Iterator<Item = &'a str> {
    page.split("```")
        .skip(1)
        .step_by(2)
        .filter_map(move |block| block.strip_prefix(language)?.strip_prefix('\n'))
}

/// Splits at spaces outside single quotes.
fn words(command: &str) -> Vec<&str> {
    let parts = command.split('\'').enumerate();
    parts
        .flat_map(
            |(at, part)| if at % 2 == 0 { part.split_whitespace().collect() } else { vec![part] },
        )
        .collect()
}

fn matches(expected: &[&str], actual: &[&str]) -> bool {
    match expected.split_first() {
        None => actual.is_empty(),
        Some((&"…", rest)) => (0..=actual.len()).any(|skipped| matches(rest, &actual[skipped..])),
        Some((line, rest)) => actual.first() == Some(line) && matches(rest, &actual[1..]),
    }
}

#[test]
fn the_manual_shows_what_the_program_prints() {
    let listed = |folder: &str| {
        std::fs::read_dir(in_project(folder)).unwrap().map(|entry| entry.unwrap().path())
    };
    let folder = Folder::with(&[]);
    for path in listed("examples") {
        folder.write(
            &format!("examples/{}", path.file_name().unwrap().display()),
            std::fs::read(&path).unwrap(),
        );
    }
    let mut count = 0;
    for path in listed("docs").filter(|path| path.is_file()).chain([in_project("README.md")]) {
        let page = std::fs::read_to_string(&path).unwrap();
        for model in blocks(&page, "minizinc") {
            let named = model
                .lines()
                .next()
                .and_then(|line| line.strip_prefix("% "))
                .filter(|name| name.ends_with(".csp"));
            folder.write(named.unwrap_or("shown.csp"), model);
            let ended = folder.run(&["check", named.unwrap_or("shown.csp")]);
            assert_eq!(ended.status, Some(0), "{path:?}\n{}", ended.stdout);
        }
        for run in blocks(&page, "console").flat_map(|block| block.split("$ symtui ").skip(1)) {
            let lines: Vec<&str> = run.lines().map(str::trim_end).collect();
            let ended = folder.run(&words(lines[0]));
            let printed: Vec<&str> = ended.stdout.lines().map(str::trim_end).collect();
            assert!(
                ended.status == Some(0) && matches(&lines[1..], &printed),
                "{path:?}: {run}\n{}{}",
                ended.stdout,
                ended.stderr
            );
            count += 1;
        }
    }
    assert!(count >= 6);
}
