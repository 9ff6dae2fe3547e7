use std::path::Path;
use std::sync::Arc;

use itertools::Itertools;
use tempfile::TempDir;

use super::*;
use crate::base::{Code, Limits, Stop};

/// A folder that holds `files`, and the input that names the first of them.
fn folder(files: &[(&str, &str)]) -> (TempDir, Input) {
    let folder = TempDir::new().unwrap();
    for (name, text) in files {
        let path = folder.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, text).unwrap();
    }
    let input = Input { path: folder.path().join(files[0].0), ..Input::default() };
    (folder, input)
}

fn load(input: &Input) -> Model {
    Model::load(input, &Limits::default(), &Stop::never()).unwrap()
}

fn value<'m>(model: &'m Model, name: &str) -> Option<&'m str> {
    model.value(name.into()).map(|value| model.text(value.span))
}

fn messages(model: &Model) -> Vec<&str> {
    model.problems.iter().map(|problem| &*problem.message).collect()
}

const NEEDS_N: &str = "int: n; var 1..n: x;";

#[test]
fn given_data_wins_over_a_comment_and_a_comment_over_the_stem() {
    let (folder, plain) = folder(&[
        ("m.mzn", NEEDS_N),
        ("m.dzn", "n = 1"),
        ("my é.DZN", "n = 2"),
        ("d.JSON", r#"{"n": 3}"#),
    ]);
    let text = format!("{NEEDS_N} % symtui: data = my é.DZN\r\n");
    let commented = Input { text: Some(text.into()), ..plain.clone() };
    let chosen = |input: Input| {
        let model = load(&input);
        (value(&model, "n").map(str::to_owned).unwrap_or_default(), model.data_source)
    };
    assert_eq!(chosen(plain), ("1".into(), DataSource::SameStem));
    assert!(matches!(chosen(commented.clone()), (n, DataSource::Comment(_)) if n == "2"));
    let data = vec![folder.path().join("d.JSON")];
    assert_eq!(chosen(Input { data, ..commented.clone() }), ("3".into(), DataSource::Given));
    let defines = vec!["n=4".into()];
    assert_eq!(chosen(Input { defines, ..commented.clone() }), ("4".into(), DataSource::Given));
    assert_eq!(chosen(Input { no_data: true, ..commented }), ("".into(), DataSource::Nothing));
}

#[test]
fn an_unreadable_file_is_named_with_its_cause() {
    let (folder, input) = folder(&[("m.mzn", "% symtui: data = lost.dzn")]);
    let lost = folder.path().join("lost.dzn");
    assert_eq!(
        messages(&load(&input)),
        ["cannot find the data file \"lost.dzn\" beside the model"]
    );
    assert!(load(&input).dependencies.contains(&lost));
    for input in
        [Input { data: vec![lost.clone()], ..input.clone() }, Input { path: lost.clone(), ..input }]
    {
        let error = Model::load(&input, &Limits::default(), &Stop::never()).unwrap_err();
        assert!(matches!(error, LoadError::Unreadable { path, cause }
            if path == lost && cause.kind() == std::io::ErrorKind::NotFound));
    }
}

#[test]
fn each_include_is_read_once_and_the_library_wins() {
    let (folder, mut input) = folder(&[
        (
            "circuit.mzn",
            r#"include "sub/a.mzn"; include "table.mzn"; include "circuit.mzn"; include "c.mzn";"#,
        ),
        ("sub/a.mzn", r#"include "b.mzn"; include "../circuit.mzn"; int: a = 1;"#),
        ("sub/b.mzn", r#"include "a.mzn"; include "table.mzn"; int: b = 2;"#),
        ("table.mzn", "int: t = 3;"),
        ("extra/c.mzn", "int: c = 4;"),
    ]);
    input.include_dirs.push(folder.path().join("extra"));
    let model = load(&input);
    assert_eq!(messages(&model), [""; 0]);
    let declared = model.items().filter_map(|(_, item)| Some(item.declared_name()?.text));
    assert_eq!(declared.collect_vec(), ["b", "a", "c"]);
    assert_eq!(model.library_includes, ["table.mzn", "table.mzn", "circuit.mzn"]);
}

#[test]
fn a_lost_include_is_one_error_with_the_nearest_name() {
    let text = r#"include "global.mzn"; include "helper.mzn"; constraint helps(1);"#;
    let (_folder, input) = folder(&[("m.mzn", text), ("helpers.mzn", "")]);
    let model = load(&input);
    let expected = [
        r#"cannot find "global.mzn"; did you mean "globals.mzn"?"#,
        r#"cannot find "helper.mzn"; did you mean "helpers.mzn"?"#,
    ];
    assert_eq!(messages(&model), expected);
    assert!(model.is_broken(ItemId(2)));
}

#[test]
fn open_buffers_win_over_the_disk_and_need_no_file() {
    let (folder, mut input) = folder(&[("m.mzn", r#"include "new.mzn";"#), ("m.dzn", "n = 1")]);
    input.overlays.insert(folder.path().join("./new.mzn"), NEEDS_N.into());
    input.overlays.insert(folder.path().join("m.dzn"), "n = 2".into());
    let model = load(&input);
    assert_eq!((value(&model, "n"), messages(&model)), (Some("2"), vec![]));
    assert_eq!(
        model.files().map(|it| it.1.role).collect_vec(),
        [Role::Model, Role::Include, Role::Data]
    );
}

#[test]
fn only_changed_files_are_parsed_again() {
    let (_folder, input) = folder(&[("m.mzn", NEEDS_N), ("m.dzn", "n = 1")]);
    let edited = Input { text: Some("int: n;".into()), ..input.clone() };
    let mut cache = ParseCache::default();
    let [before, after] = [input, edited].map(|input| {
        Model::load_cached(&input, &Limits::default(), &Stop::never(), &mut cache).unwrap()
    });
    let shared =
        before.files.iter().zip(&after.files).map(|(a, b)| Arc::ptr_eq(&a.parse, &b.parse));
    assert_eq!(shared.collect_vec(), [false, true]);
}

#[test]
fn data_holds_only_assignments() {
    let model = Model::from_text("var bool: b;", "constraint b;");
    assert_eq!(messages(&model), ["data holds only assignments, such as `n = 8;`"]);
}

#[test]
fn only_what_the_solutions_depend_on_is_missing() {
    let model = Model::from_text(
        "enum E; int: k; int: m; int: half = m div 2; opt int: o; string: title; int: i;
         type V = var E; V: x; predicate p(var int: a) = a < half;
         constraint forall(i in 1..k)(p(x) \\/ absent(o)); output [title];",
        "",
    );
    assert_eq!(model.missing.iter().map(|name| name.text).collect_vec(), ["E", "k", "m"]);
    let note = "`E`, `k` and `m` have no value: name a data file, \
                or add the comment `% symtui: data = FILE`";
    assert_eq!(messages(&model), [note]);
}

#[test]
fn reach_follows_functions_definitions_and_broken_items() {
    let model = Model::from_text(
        "enum E = {A}; int: n; int: m = 2; var 1..n: x; var bool: a; var bool: b; var bool: c;
         predicate p(var int: a) = a < A /\\ q(a); predicate q(var int: y) = b +; constraint p(x);",
        "n = m",
    );
    let constraint =
        model.items().filter(|it| it.1.span.file == FileId::MODEL).last().unwrap().1.span;
    let reached = model.reach([constraint]).into_iter().sorted().collect_vec();
    assert_eq!(reached, ["A", "E", "b", "m", "n", "p", "q", "x"]);
}

fn with_json(model: &str, json: &str) -> Model {
    let overlays = [("d.json".into(), json.into())].into_iter().collect();
    let data = vec!["d.json".into()];
    load(&Input {
        path: "m.csp".into(),
        text: Some(model.into()),
        data,
        overlays,
        ..Input::default()
    })
}

#[test]
fn json_means_what_the_same_data_in_minizinc_does() {
    for (declaration, json, dzn) in [
        ("array[int] of opt float: v", "[-1, 2.5e1, null]", "[-1, 25.0, <>]"),
        ("string: v", r#""\u00e9\n""#, r#""é\n""#),
        ("set of int: v", r#"{"set": [[1, 3], 5, 7]}"#, "1..3 union {5, 7}"),
        ("enum v", r#"["A", {"e": "B"}, {"c": "C", "e": {"set": [[1, 2]]}}]"#, "{A, B} ++ C(1..2)"),
        ("enum E = {A}; enum F = C(E); F: v", r#"{"e": {"e": "A"}, "c": "C"}"#, "C(A)"),
        ("enum E = _(1..3); E: v", r#"{"e": "E", "i": 2}"#, "to_enum(E, 2)"),
        ("record(bool: a, int: b): v", r#"{"a": true, "b": 1}"#, "(a: true, b: 1)"),
    ] {
        let from_json = with_json(declaration, &format!(r#"{{"v": {json}, "unused": 0}}"#));
        let from_dzn = Model::from_text(declaration, &format!("v = {dzn}"));
        assert_eq!(messages(&from_json), [""; 0], "{json}");
        let name =
            [crate::language::syntax::parse_expression(FileId::MODEL, "v", &Limits::default())
                .unwrap()];
        let [found, expected] = [from_json, from_dzn].map(|it| {
            crate::language::ground::evaluate(&it, &name, &Limits::default(), &Stop::never())
                .remove(0)
                .unwrap()
        });
        assert_eq!(found, expected);
    }
}

#[test]
fn bad_json_is_an_error_at_its_place() {
    let deep = format!(r#"{{"n": {}"#, "[".repeat(100_000));
    for (json, code, place) in [
        (r#"{"n": 1 "m": 2}"#, Code::Syntax, r#""m""#),
        (r#"{"n": 99999999999999999999}"#, Code::Syntax, "99999999999999999999"),
        (r#"{"n": 1} 2"#, Code::Syntax, "2"),
        (r#"{"n": ["#, Code::Syntax, ""),
        (&deep, Code::Limit, "["),
    ] {
        let model = crate::base::with_big_stack(|| with_json("int: n;", json));
        let found = model.problems.iter().map(|it| (it.code, model.text(it.span)));
        assert_eq!(found.collect_vec(), [(code, place)]);
    }
}

#[test]
fn the_acceptance_cases_have_no_errors() {
    let cases = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases").read_dir().unwrap();
    let paths =
        cases.map(|entry| entry.unwrap().path()).filter(|it| file::has_extension(it, "mzn"));
    let models = paths.map(|path| load(&Input { path, ..Input::default() })).collect_vec();
    assert!(!models.is_empty());
    for model in models {
        let errors = model.problems.iter().filter(|problem| problem.is_error()).collect_vec();
        assert!(errors.is_empty(), "{}: {errors:?}", model.file(FileId::MODEL).name());
    }
}
