//! Every pair of operators groups as in MiniZinc. Each is overloaded on annotations to give its own
//! syntax tree, so that the value of `a + b * c` is `infix("+", a, infix("*", b, c))`.

use itertools::{Itertools, iproduct};

use super::minizinc::{PEERS, Peer, Peers};
use crate::base::{Code, FileId, Limits, Stop, Version, with_big_stack};
use crate::ground::evaluate;
use crate::model::{Input, Model};
use crate::syntax::ast::{Expr, ItemKind};
use crate::syntax::parse_expression;

const INFIX: &str = r"<-> -> <- \/ xor /\ = != < <= > >= ~= ~!= in subset superset union diff symdiff
    intersect .. <.. ..< <..< + - ~+ ~- * / div mod ~* ~/ ~div ^ ++ default `named`";
const PREFIX: [&str; 3] = ["-", "+", "not"];

fn definitions() -> String {
    let infix = INFIX.split_whitespace().map(|symbol| symbol.trim_matches('`'));
    let infix = infix
        .map(|name| format!("function ann: '{name}'(ann: l, ann: r) = infix({name:?}, l, r);\n"));
    let prefix =
        PREFIX.map(|name| format!("function ann: '{name}'(ann: r) = prefix({name:?}, r);\n"));
    format!(
        "annotation a; annotation b; annotation c; annotation prefix(string: name, ann: r);
         annotation infix(string: name, ann: l, ann: r);\n{}",
        infix.chain(prefix).format("")
    )
}

/// Those that are no syntax error, as `a < b < c` is.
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

fn without_layout(shown: &str) -> String {
    shown.replace([' ', '"', '\\', '[', ']'], "")
}

/// Each expression's grouping, and whether it gets a hint.
fn ours(texts: &[String], version: Version) -> Vec<(String, bool)> {
    let items = texts.iter().map(|text| format!("output [show({text})];\n"));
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
        each.map(|(value, expr)| (without_layout(&value.unwrap().to_string()), is_hinted(expr)))
            .collect()
    })
}

#[test]
#[ignore = "needs MiniZinc"]
fn every_pair_of_operators_groups_as_in_minizinc() {
    let (texts, mut peers) = (expressions(), Peers::default());
    let lines = texts.iter().map(|text| format!("concat([\">\", show({text}), \"\\n\"])"));
    let model = format!("{}output [{}];", definitions(), lines.format(",\n"));
    let [old, new] = PEERS.map(|peer| {
        let output = peers.solve(peer, &model);
        let theirs = output.marked_lines().map(without_layout).collect_vec();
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
