//! Every pair of operators groups as in MiniZinc. Each is overloaded on lists of strings to put its
//! operands in brackets, so that `a + b * c` spells out `(a + (b * c))`. `++` stays the library's.

use itertools::{Itertools, iproduct};

use super::minizinc::{PEERS, Peer, Peers};
use crate::base::{Code, FileId, Limits, Stop, Version, with_big_stack};
use crate::language::ground::evaluate;
use crate::language::model::{Input, Model};
use crate::language::syntax::ast::{Expr, ItemKind};
use crate::language::syntax::parse_expression;

const INFIX: &str = r"<-> -> <- \/ xor /\ = != < <= > >= ~= ~!= in subset superset union diff symdiff
    intersect .. <.. ..< <..< + - ~+ ~- * / div mod ~* ~/ ~div ^ ++ default `named`";
const WORDS: &str = "array[int] of string";
const PREFIX: [&str; 3] = ["-", "+", "not"];

fn definitions() -> String {
    let function = |name: &str, left: &str, operand: &str| {
        format!(
            "function {WORDS}: '{name}'({left}{WORDS}: r) = [\"(\"] ++ {operand}[{name:?}] ++ r ++ [\")\"];\n"
        )
    };
    let infix = INFIX
        .split_whitespace()
        .map(|symbol| symbol.trim_matches('`'))
        .filter(|&name| name != "++");
    let infix = infix.map(|name| function(name, &format!("{WORDS}: l, "), "l ++ "));
    let operands = ["a", "b", "c"].map(|name| format!("{WORDS}: {name} = [{name:?}];\n"));
    operands.into_iter().chain(infix).chain(PREFIX.map(|name| function(name, "", ""))).collect()
}

/// The expressions that parse, which `a < b < c` does not.
fn expressions() -> Vec<String> {
    let infix = || INFIX.split_whitespace();
    let pairs =
        iproduct!(infix(), infix()).map(|(first, second)| format!("a {first} b {second} c"));
    let signed = iproduct!(PREFIX, infix()).flat_map(|(sign, symbol)| {
        [
            format!("{sign} a {symbol} b"),
            format!("a ^ {sign} b {symbol} c"),
            format!("a {symbol} {sign} b ^ c"),
        ]
    });
    let parses = |text: &String| parse_expression(FileId::MODEL, text, &Limits::default()).is_ok();
    pairs.chain(signed).filter(parses).collect()
}

fn without_quoting(shown: &str) -> String {
    shown.replace(['"', '\\'], "")
}

/// Each expression's grouping, and whether it gets a hint.
fn ours(texts: &[String], version: Version) -> Vec<(String, bool)> {
    let items = texts.iter().map(|text| format!("output concat({text});\n"));
    let text = Some(format!("{}{}", definitions(), items.format("")).into());
    let (input, limits) =
        (Input { text, no_data: true, version, ..Input::default() }, Limits::default());
    with_big_stack(|| {
        let model = Model::load(&input, &limits, &Stop::never()).unwrap();
        assert!(
            model.problems.iter().all(|it| it.code == Code::VersionDifference),
            "{:?}",
            model.problems
        );
        let outputs = model.items().filter_map(|(_, item)| match &item.kind {
            ItemKind::Output { value, .. } => Some(value.clone()),
            _ => None,
        });
        let outputs: Vec<Expr> = outputs.collect();
        let values = evaluate(&model, &outputs, &limits, &Stop::never());
        let is_hinted = |expr: &Expr| model.problems.iter().any(|it| expr.span.contains(it.span));
        let each = values.into_iter().zip(&outputs);
        each.map(|(value, expr)| (without_quoting(&value.unwrap().to_string()), is_hinted(expr)))
            .collect()
    })
}

#[test]
#[ignore = "needs MiniZinc"]
fn every_pair_of_operators_groups_as_in_minizinc() {
    let (texts, mut peers) = (expressions(), Peers::default());
    let lines = texts.iter().map(|text| format!("concat([\">\", concat({text}), \"\\n\"])"));
    let model = format!("{}output [{}];", definitions(), lines.format(",\n"));
    let [old, new] = PEERS.map(|peer| {
        let output = peers.solve(peer, &model);
        let theirs = output.marked_lines().map(without_quoting).collect_vec();
        assert_eq!(theirs.len(), texts.len(), "{peer}: {}", output.stderr);
        let version = if peer == Peer::V2_6 { Version::V2_6 } else { Version::V2_10 };
        for ((text, theirs), ours) in texts.iter().zip(&theirs).zip(ours(&texts, version)) {
            assert_eq!(ours.0, *theirs, "{peer}: {text}");
        }
        theirs
    });
    for (at, (_, is_hinted)) in ours(&texts, Version::V2_10).into_iter().enumerate() {
        assert_eq!(is_hinted, old[at] != new[at], "{}", texts[at]);
    }
    assert!(texts.len() > 1_500);
}
