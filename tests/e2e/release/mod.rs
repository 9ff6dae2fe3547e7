//! Holds this version to what release 1 offered and wrote, as `tests/release` records it.

mod library;

use std::process::Command;

use serde_json::Value;

use crate::support::{BINARY, Ended, in_project};

fn recorded(name: &str) -> String {
    std::fs::read_to_string(in_project("tests/release").join(name)).unwrap()
}

fn run_in(folder: &str, arguments: &[&str]) -> Ended {
    Command::new(BINARY).args(arguments).current_dir(in_project(folder)).output().unwrap().into()
}

#[test]
fn every_command_keeps_its_flags() {
    for line in recorded("flags.tsv").lines() {
        let (command, flags) = line.split_once('\t').unwrap();
        let help = run_in("tests", &[command, "--help"]).stdout;
        let lines = help.lines().map(str::trim).filter(|line| line.starts_with('-'));
        let offered: Vec<&str> = lines.flat_map(|line| line.split([' ', ','])).collect();
        for flag in flags.split(' ') {
            assert!(offered.contains(&flag), "`{command}` has lost {flag}");
        }
    }
}

/// Fields may be added, and sentences and constraints reworded. All else stays.
fn assert_extends(new: &Value, old: &Value, path: &str) {
    let is_prose =
        ["message", "sentence", "description", "constraints"].iter().any(|it| path.ends_with(it));
    match old {
        Value::Object(fields) => {
            for (name, old) in fields {
                let path = format!("{path}.{name}");
                assert_extends(
                    new.get(name).unwrap_or_else(|| panic!("{path} is gone")),
                    old,
                    &path,
                );
            }
        }
        Value::Array(entries) => {
            assert_eq!(new.as_array().map(Vec::len), Some(entries.len()), "{path}");
            for (at, old) in entries.iter().enumerate() {
                assert_extends(&new[at], old, path);
            }
        }
        Value::String(_) if is_prose => assert!(new.is_string(), "{path}"),
        _ => assert_eq!(new, old, "{path}"),
    }
}

#[test]
fn json_keeps_its_fields_and_their_values() {
    for line in recorded("json.jsonl").lines() {
        let run: Value = serde_json::from_str(line).unwrap();
        let arguments = run["arguments"].as_array().unwrap().iter();
        let arguments: Vec<&str> = arguments.map(|it| it.as_str().unwrap()).collect();
        let printed = run_in("tests/cases", &arguments).json();
        assert_extends(&printed, &run["printed"][0], &arguments.join(" "));
    }
}

#[test]
fn inserted_text_is_still_proved_and_left_as_it_is() {
    let folder = "tests/release/inserted";
    let paths = std::fs::read_dir(in_project(folder)).unwrap();
    let names = paths.map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let models: Vec<String> = names.filter(|name| name.ends_with(".mzn")).collect();
    assert_eq!(models.len(), 9);
    for model in &models {
        let report = run_in(folder, &["check", model, "--json"]).json();
        for diagnostic in report["diagnostics"].as_array().unwrap() {
            let is_doubt = diagnostic["code"].as_str().unwrap().ends_with("-breaking");
            assert!(!is_doubt && diagnostic["severity"] != "error", "{model}: {diagnostic}");
        }
        let findings = report["findings"].as_array().unwrap();
        assert!(findings.iter().any(|finding| finding["status"] != "found"), "{model}");
        let (old, new) =
            (recorded(&format!("inserted/{model}")), run_in(folder, &["break", model]).stdout);
        let mut lines = new.lines();
        assert!(old.lines().all(|line| lines.any(|it| it == line)), "{new}");
        // Release 1 missed that the complement of this design is one too.
        assert_eq!(old == new, model != "bibd.mzn", "{new}");
    }
}
