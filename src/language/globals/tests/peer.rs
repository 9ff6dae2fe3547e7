//! The table is checked against MiniZinc and its library.

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::process::Command;

use fastrand::Rng;
use itertools::Itertools;
use serde_json::Value as Json;

use super::build;
use super::sample::{Cell, Grid, Overload, Sample, overloads};
use crate::base::IntSet;
use crate::judge::minizinc::{Files, Output, Peer, Peers};
use crate::language::globals::{Operand, lookup};
use crate::language::library::is_library_file;
use crate::language::term::{ABSENT, Datum, Kind, Terms};

/// Plain definitions of the overloads that MiniZinc 2.6 lacks, each named `plain_` and its name.
const PLAIN: &str = include_str!("plain.mzn");

/// Overloads that MiniZinc 2.6 defines otherwise than it documents, by name and part of their type.
const FAULTY: &[(&str, &str)] = &[
    ("arg_m", "opt bool"),
    ("arg_sort", "predicate"),
    ("inverse", "opt"),
    ("seq_precede_chain", "set"),
];

/// Stands for an absent result.
const NOTHING: i64 = -99;

/// The values of the variables, and the entries of a function's result.
type Solution = (Vec<Datum>, Vec<Datum>);

fn minizinc(model: &str) -> Output {
    let files = Files::from([("model.mzn".into(), model.into())]);
    Peers::default().run(Peer::V2_6, &files, &["-a", "--output-mode", "json", "model.mzn"])
}

fn literal(cell: &Cell, of: &str) -> String {
    match cell {
        Cell::Variable(at) => format!("v{at}"),
        Cell::Fixed(Datum::Int(ABSENT)) => "<>".to_owned(),
        Cell::Fixed(Datum::Set(members)) => members.to_string(),
        Cell::Fixed(value) if of.ends_with("bool") => value.has(1).to_string(),
        Cell::Fixed(value) => value.int().unwrap().to_string(),
    }
}

/// Each argument is declared with its type, so that MiniZinc picks the overload under test.
fn declaration(name: &str, arg: &Grid<Cell>, of: &str) -> String {
    let cells = arg.cells.iter().map(|cell| literal(cell, of)).join(", ");
    let of = of.split(' ').map(|word| if word.starts_with('$') { "int" } else { word }).join(" ");
    if arg.axes.is_empty() {
        return format!("{of}: {name} = {cells};\n");
    }
    let axes = arg.axes.iter().map(|(low, high)| format!("{low}..{high}")).join(", ");
    format!("array[{axes}] of {of}: {name} = array{}d({axes}, [{cells}]);\n", arg.axes.len())
}

/// The variables and arguments of a sample, and the call of `name` on them.
fn declarations_and_call(sample: &Sample, name: &str) -> (String, String) {
    let mut text = String::from("include \"globals.mzn\";\n");
    // Gecode has an order of its own on sets, so these are left to MiniZinc.
    if ["creasing", "lex_"].iter().any(|part| name.contains(part)) {
        text += "include \"nosets.mzn\";\n";
    }
    for (position, (arg, of)) in sample.args.iter().zip(&sample.types).enumerate() {
        for cell in &arg.cells {
            let Cell::Variable(at) = cell else { continue };
            let (kind, domain) = &sample.variables[*at];
            let values = domain.minus(&IntSet::single(ABSENT)).to_string();
            let values = if of.ends_with("bool") { "bool" } else { &values };
            let optional = if domain.contains(ABSENT) { "opt" } else { "" };
            let set = if *kind == Kind::Set { "set of" } else { "" };
            text += &format!("var {optional} {set} {values}: v{at} :: add_to_output;\n");
        }
        text += &declaration(&format!("a{position}"), arg, of);
    }
    let call = format!("{name}({})", (0..sample.args.len()).map(|at| format!("a{at}")).join(", "));
    (text, call)
}

/// A model with a random call of one overload, which `turn` picks. A predicate may be reified.
pub(crate) fn call_in_a_model(turn: usize, random: &mut Rng) -> String {
    let all = overloads().collect_vec();
    // A prime step spreads a few turns over the whole table.
    let overload = &all[turn * 1009 % all.len()];
    let (text, call) = declarations_and_call(&overload.sample(random, 100), overload.row.name);
    let Some(place) = &overload.form.rule().result else {
        let reified = format!("var bool: holds; constraint holds <-> {call};\n");
        return text + &if random.u8(..3) == 0 { reified } else { format!("constraint {call};\n") };
    };
    let entries = if place.takes(0) { format!("[{call}]") } else { format!("array1d({call})") };
    let result = overload.declaration.split(':').next().unwrap();
    let number = match () {
        () if result.contains("set of") => "sum(member in entries[i])(member * member)",
        () if result.contains("opt") => "(entries[i] default -7)",
        () => "entries[i]",
    };
    format!(
        "{text}any: entries = {entries};\nvar -999..999: digest;\n\
         constraint digest = sum(i in index_set(entries))(i * {number});\n"
    )
}

fn model(overload: &Overload, sample: &Sample, name: &str) -> String {
    let (text, call) = declarations_and_call(sample, name);
    text + &match &overload.form.rule().result {
        // MiniZinc 2.6 misprints what is defined from optional values, so the solver copies it.
        Some(place) if overload.declaration.contains("opt") => format!(
            "array[int] of var opt int: entries = {};
             array[1..length(entries)] of var {NOTHING}..99: result :: add_to_output;
             constraint forall(i in index_set(result))(result[i] = (entries[i] default {NOTHING}));\n",
            if place.takes(0) { format!("[{call}]") } else { format!("array1d({call})") }
        ),
        Some(_) => format!("any: result :: add_to_output = {call};\n"),
        None => format!("constraint {call};\n"),
    }
}

fn data(json: &Json) -> Vec<Datum> {
    let range = |part: &Json| match part.as_i64() {
        Some(member) => (member, member),
        None => (part[0].as_i64().unwrap(), part[1].as_i64().unwrap()),
    };
    vec![match json {
        Json::Array(entries) => return entries.iter().flat_map(data).collect(),
        _ if json.is_null() || *json == NOTHING => Datum::Int(ABSENT),
        Json::Bool(value) => (*value).into(),
        Json::Number(value) => Datum::Int(value.as_i64().unwrap()),
        _ => Datum::Set(IntSet::from_ranges(json["set"].as_array().unwrap().iter().map(range))),
    }]
}

/// Its solutions, or its complaint.
fn solve(model: &str, variables: usize) -> Result<BTreeSet<Solution>, String> {
    let output = minizinc(model);
    if !output.is_complete() {
        return Err(output.stderr);
    }
    let solutions =
        output.stdout.split("----------").filter_map(|part| serde_json::from_str(part).ok());
    let read = |json: Json| {
        let point = (0..variables).flat_map(|at| data(&json[format!("v{at}")])).collect();
        (point, json.get("result").map(data).unwrap_or_default())
    };
    Ok(solutions.map(read).collect())
}

/// By the library's definition, or else by the plain one.
fn expected(overload: &Overload, sample: &Sample) -> Result<BTreeSet<Solution>, String> {
    let (name, count) = (overload.row.name, sample.variables.len());
    let is_faulty = FAULTY
        .iter()
        .any(|&(of, with)| name.starts_with(of) && overload.declaration.contains(with));
    if !is_faulty {
        match solve(&model(overload, sample, name), count) {
            Err(complaint) if complaint.contains("type error") => {}
            outcome => return outcome,
        }
    }
    solve(&(model(overload, sample, &format!("plain_{name}")) + PLAIN), count)
}

fn disagreement(overload: &Overload, random: &mut Rng) -> Option<String> {
    // MiniZinc 2.6 crashes on a few valid calls, so a refusal earns another try.
    let mut attempt = || {
        let sample = overload.sample(random, 500);
        expected(overload, &sample).map(|theirs| (sample, theirs))
    };
    let (sample, theirs) = match attempt().or_else(|_| attempt()).or_else(|_| attempt()) {
        Ok(solved) => solved,
        Err(complaint) => return Some(complaint),
    };
    let text = model(overload, &sample, overload.row.name);
    [0, usize::MAX].into_iter().find_map(|budget| {
        let compiled = sample.compile(overload.row, budget).unwrap();
        let solution = |point: Vec<Datum>| {
            let value = Some(compiled.value(&point)).filter(|value| overload.holds(value))??;
            Some((point, if overload.form.rule().result.is_some() { value.cells } else { vec![] }))
        };
        let ours: BTreeSet<Solution> = sample.points().into_iter().filter_map(solution).collect();
        let odd = ours.symmetric_difference(&theirs).next()?;
        let whose = if ours.contains(odd) { "ours" } else { "MiniZinc's" };
        Some(format!("within {budget}, {odd:?} is only {whose}\n{text}"))
    })
}

#[test]
#[ignore = "needs MiniZinc"]
fn every_overload_has_the_solutions_that_minizinc_finds() {
    let mut random = Rng::with_seed(4);
    let mut failures = Vec::new();
    for overload in overloads() {
        if let Some(failure) = (0..2).find_map(|_| disagreement(&overload, &mut random)) {
            eprintln!("### {}\n{failure}", overload.declaration);
            failures.push(overload.declaration);
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

#[test]
#[ignore = "needs MiniZinc"]
fn patterns_match_the_words_that_minizinc_accepts() {
    for pattern in ["1* 2+ 3?", "(1|2 3)* 1", ".{2} [^1] [2-3 1]*", "(1? 2){1,2} 3{1,}", "(3 1*)+"]
    {
        let text = format!(
            "include \"globals.mzn\"; array[1..4] of var 1..3: v0;
             constraint regular(v0, \"{pattern}\");"
        );
        let matches = |word: &Vec<i64>| {
            let mut terms = Terms::default();
            let word = Operand::Array(vec![(1, 4)], word.iter().map(|&v| terms.int(v)).collect());
            let built = build(&mut terms, "regular", &[word, Operand::Text(pattern.into())]);
            terms.as_int(built.unwrap().value.entries()[0]).unwrap() == 1
        };
        let words = std::iter::repeat_n(1..=3, 4).multi_cartesian_product().filter(matches);
        let ours = words.map(|word| (word.into_iter().map(Datum::Int).collect(), Vec::new()));
        assert_eq!(Ok(ours.collect()), solve(&text, 1), "{pattern}");
    }
}

fn library() -> PathBuf {
    let output = Command::new("minizinc").arg("--config-dirs").output().expect("minizinc");
    let folders: Json = serde_json::from_slice(&output.stdout).unwrap();
    PathBuf::from(folders["mznStdlibDir"].as_str().unwrap()).join("std")
}

#[test]
#[ignore = "needs MiniZinc"]
fn every_file_and_global_of_the_installed_library_is_known() {
    let files = std::fs::read_dir(library()).unwrap();
    let files = files.map(|file| file.unwrap().file_name().into_string().unwrap());
    let files = files.filter(|file| file.ends_with(".mzn")).collect_vec();
    assert_eq!(files.iter().find(|file| !is_library_file(file)), None);

    let internal = ["fzn_", "redefinitions", "flatzinc_", "nosets", "analyse_", "output"];
    let mut names = BTreeSet::new();
    for file in files.iter().filter(|file| !internal.iter().any(|start| file.starts_with(start))) {
        let text = std::fs::read_to_string(library().join(file)).unwrap();
        let heads =
            text.lines().filter(|l| l.starts_with("predicate") || l.starts_with("function"));
        names.extend(heads.filter_map(|head| {
            Some(head.split_once('(')?.0.trim_end().rsplit([' ', ':']).next()?.to_owned())
        }));
    }
    names.retain(|name| !name.ends_with("_total") && !name.ends_with("_reif"));
    assert!(names.contains("cumulative"));
    names.retain(|name| lookup(name).is_none());
    assert_eq!(names, BTreeSet::new());
}
