//! Comparisons with MiniZinc.

use std::collections::BTreeSet;

use itertools::Itertools;

use super::language::{MODELS, VALUES, VALUES_SCOPE};
use super::structure::{CHANGES, DATA, GUARDED, guards};
use super::{grounding, solutions};
use crate::judge::minizinc::{PEERS, Peers};
use crate::language::ground::GroundModel;
use crate::language::term::Kind;

/// The lines that start with `>`, or MiniZinc's complaint. Both versions must give the same.
fn minizinc(peers: &mut Peers, model: &str) -> Result<Vec<String>, String> {
    let [old, new] = PEERS.map(|peer| {
        let output = peers.solve(peer, model);
        let lines = output.marked_lines().map(str::to_owned).collect_vec();
        if output.code == 0 { Ok(lines) } else { Err(output.stderr) }
    });
    let as_set = |lines: &Result<Vec<String>, String>| {
        lines.iter().flatten().cloned().collect::<BTreeSet<_>>()
    };
    assert_eq!(as_set(&old), as_set(&new), "{model}\n{old:?}\n{new:?}");
    new
}

/// `None` if any of the expressions has no value.
fn their_values(peers: &mut Peers, scope: &str, texts: &[&str]) -> Option<Vec<String>> {
    let lines = texts.iter().enumerate().map(|(at, text)| format!("any: v{at} = {text};"));
    let output = (0..texts.len()).map(|at| format!("\">\\(v{at})\\n\""));
    match minizinc(
        peers,
        &format!("{scope}\n{}\noutput [{}];", lines.format("\n"), output.format(", ")),
    ) {
        Err(error) if error.contains("type error") || error.contains("syntax error") => {
            panic!("{error}")
        }
        values => values.ok().filter(|values| !values.is_empty()),
    }
}

/// Each expression has the value beside it, or is undefined where that says so.
fn assert_their_values(scope: &str, expected: &[(&str, &str)]) {
    let peers = &mut Peers::default();
    let (undefined, defined): (Vec<_>, Vec<_>) =
        expected.iter().partition(|it| it.1 == "undefined");
    for batch in defined.chunks(50) {
        let texts = batch.iter().map(|it: &&(&str, &str)| it.0).collect_vec();
        let theirs = their_values(peers, scope, &texts)
            .unwrap_or_else(|| panic!("one is undefined: {texts:?}"));
        batch
            .iter()
            .zip(theirs)
            .for_each(|((text, value), theirs)| assert_eq!(*value, theirs, "{text}"));
    }
    for (text, _) in undefined {
        assert_eq!(their_values(peers, scope, &[text]), None, "{text}");
    }
}

fn their_solutions(
    peers: &mut Peers,
    text: &str,
    model: &GroundModel,
) -> Result<BTreeSet<String>, String> {
    let each = model.terms.variables().take(model.declared_count()).map(|variable| {
        let name = model.name(variable);
        match model.terms.kind_of(variable) {
            Kind::Set => format!("\\([member | member in fix({name})])"),
            _ => format!("\\({name})"),
        }
    });
    minizinc(peers, &format!("{text}\noutput [\">{}\\n\"];", each.format(" ")))
        .map(BTreeSet::from_iter)
}

#[test]
#[ignore = "needs MiniZinc"]
fn the_expected_values_are_minizincs() {
    assert_their_values(VALUES_SCOPE, VALUES);
}

#[test]
#[ignore = "needs MiniZinc"]
fn the_solutions_of_the_small_models_are_minizincs() {
    let peers = &mut Peers::default();
    for (_, text) in MODELS {
        let model = grounding(text, "").model;
        assert_eq!(Ok(solutions(&model)), their_solutions(peers, text, &model), "{text}");
    }
}

#[test]
#[ignore = "needs MiniZinc"]
fn minizinc_reads_the_guards_alike() {
    let (peers, guards) = (&mut Peers::default(), guards());
    let guards = guards.iter().map(String::as_str).collect_vec();
    assert_eq!(
        their_values(peers, &format!("{GUARDED} {DATA}"), &guards).unwrap(),
        ["true"; CHANGES.len()]
    );
    for (at, (from, to)) in CHANGES.iter().enumerate() {
        let values = their_values(peers, &format!("{GUARDED} {}", DATA.replace(from, to)), &guards);
        assert_eq!(values.unwrap()[at], "false", "{}", guards[at]);
    }
}
