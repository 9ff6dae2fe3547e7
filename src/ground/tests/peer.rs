//! Comparisons with MiniZinc.

use std::collections::BTreeSet;
use std::process::Command;

use itertools::Itertools;

use super::generated::{CONSTANTS, Generator};
use super::language::{MODELS, VALUES, VALUES_SCOPE};
use super::structure::{CHANGES, DATA, GUARDED, guards};
use super::{grounding, shown, solutions};
use crate::base::Code;
use crate::ground::GroundModel;
use crate::model::Model;
use crate::term::Kind;

/// The lines that start with `>`, or MiniZinc's complaint.
fn minizinc(model: &str) -> Result<Vec<String>, String> {
    let folder = tempfile::tempdir().expect("a folder");
    let path = folder.path().join("model.mzn");
    std::fs::write(&path, model).expect("a file");
    let mut command = Command::new("minizinc");
    let run = command.args(["--solver", "gecode", "-G", "std", "-a"]).arg(&path).output();
    let run = run.expect("MiniZinc is installed");
    let [out, error] =
        [&run.stdout, &run.stderr].map(|it| String::from_utf8_lossy(it).into_owned());
    let lines = out.lines().filter_map(|line| line.strip_prefix('>')).map(str::to_owned);
    if run.status.success() { Ok(lines.collect()) } else { Err(error) }
}

/// `None` if any of the expressions has no value.
fn their_values(scope: &str, texts: &[&str]) -> Option<Vec<String>> {
    let lines = texts.iter().enumerate().map(|(at, text)| format!("any: v{at} = {text};"));
    let output = (0..texts.len()).map(|at| format!("\">\\(v{at})\\n\""));
    match minizinc(&format!("{scope}\n{}\noutput [{}];", lines.format("\n"), output.format(", "))) {
        Err(error) if error.contains("type error") || error.contains("syntax error") => {
            panic!("{error}")
        }
        values => values.ok().filter(|values| !values.is_empty()),
    }
}

/// Each expression has the value beside it, or is undefined where that says so.
fn assert_their_values(scope: &str, expected: &[(&str, &str)]) {
    let (undefined, defined): (Vec<_>, Vec<_>) =
        expected.iter().partition(|it| it.1 == "undefined");
    for batch in defined.chunks(50) {
        let texts = batch.iter().map(|it: &&(&str, &str)| it.0).collect_vec();
        let theirs =
            their_values(scope, &texts).unwrap_or_else(|| panic!("one is undefined: {texts:?}"));
        batch
            .iter()
            .zip(theirs)
            .for_each(|((text, value), theirs)| assert_eq!(*value, theirs, "{text}"));
    }
    for (text, _) in undefined {
        assert_eq!(their_values(scope, &[text]), None, "{text}");
    }
}

fn their_solutions(text: &str, model: &GroundModel) -> Result<BTreeSet<String>, String> {
    let each = model.terms.variables().take(model.declared_count()).map(|variable| {
        let name = model.name(variable);
        match model.terms.kind_of(variable) {
            Kind::Set => format!("\\([member | member in fix({name})])"),
            _ => format!("\\({name})"),
        }
    });
    minizinc(&format!("{text}\noutput [\">{}\\n\"];", each.format(" "))).map(BTreeSet::from_iter)
}

#[test]
#[ignore = "needs MiniZinc"]
fn the_expected_values_are_minizincs() {
    assert_their_values(VALUES_SCOPE, VALUES);
}

#[test]
#[ignore = "needs MiniZinc"]
fn the_solutions_of_the_small_models_are_minizincs() {
    for (_, text) in MODELS {
        let model = grounding(text, "").model;
        assert_eq!(Ok(solutions(&model)), their_solutions(text, &model), "{text}");
    }
}

#[test]
#[ignore = "needs MiniZinc"]
fn generated_parameter_expressions_have_minizincs_values() {
    let scope = format!(
        "{CONSTANTS} int: x = -7; int: y = 2; bool: b = true; opt int: o = <>; set of int: s = {{1, 3}};"
    );
    let model = Model::from_text(&scope, "");
    let mut generator = Generator { random: fastrand::Rng::with_seed(1), with_variables: false };
    let texts = (0..400).map(|_| generator.any(3)).collect_vec();
    let texts = texts.iter().map(String::as_str).collect_vec();
    let values = shown(&model, &texts);
    assert!(values.iter().all(|it| it.as_ref().err().is_none_or(|it| it.code == Code::Evaluation)));
    let values = values.iter().map(|value| value.as_deref().unwrap_or("undefined"));
    assert_their_values(&scope, &texts.into_iter().zip(values).collect_vec());
}

#[test]
#[ignore = "needs MiniZinc"]
fn generated_constraints_have_minizincs_solutions() {
    let scope = format!(
        "{CONSTANTS} var -1..2: x; var 0..2: y; var bool: b; var opt 0..1: o; var set of 1..2: s;"
    );
    let mut generator = Generator { random: fastrand::Rng::with_seed(2), with_variables: true };
    let mut compared = 0;
    for _ in 0..200 {
        let constraint = generator.predicate(3);
        let text = format!("{scope} constraint {constraint};");
        let grounding = grounding(&text, "");
        assert!(grounding.problems.iter().all(|it| it.code == Code::Evaluation), "{constraint}");
        let ours = if grounding.problems.is_empty() {
            solutions(&grounding.model)
        } else {
            BTreeSet::new()
        };
        // MiniZinc 2.6 crashes on a few.
        if let Ok(theirs) = their_solutions(&text, &grounding.model) {
            assert_eq!(ours, theirs, "{constraint}");
            compared += 1;
        }
    }
    assert!(compared >= 190, "{compared}");
}

#[test]
#[ignore = "needs MiniZinc"]
fn minizinc_reads_the_guards_alike() {
    let guards = guards();
    let guards = guards.iter().map(String::as_str).collect_vec();
    assert_eq!(
        their_values(&format!("{GUARDED} {DATA}"), &guards).unwrap(),
        ["true"; CHANGES.len()]
    );
    for (at, (from, to)) in CHANGES.iter().enumerate() {
        let values = their_values(&format!("{GUARDED} {}", DATA.replace(from, to)), &guards);
        assert_eq!(values.unwrap()[at], "false", "{}", guards[at]);
    }
}
