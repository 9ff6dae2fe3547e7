use itertools::Itertools;

use super::ast::*;
use super::*;
use crate::base::{Code, FileId, Limits, Stop};

fn parsed(text: &str) -> Parse {
    parse(FileId::MODEL, text, &Limits::default())
}

fn expression(text: &str) -> Expr {
    parse_expression(FileId::MODEL, text, &Limits::default()).expect(text)
}

/// The source of `expr`, with brackets around every operator and its operands.
fn bracketed(expr: &Expr, text: &str) -> String {
    let inner = |expr| bracketed(expr, text);
    match &expr.kind {
        ExprKind::Binary(run) => {
            let rest = run.rest.iter().map(|(op, it)| format!(" {} {}", op.symbol(), inner(it)));
            format!("({}{})", inner(&run.first), rest.format(""))
        }
        ExprKind::Unary(op, operand) => format!("({} {})", op.symbol(), inner(operand)),
        ExprKind::Range(range) => {
            let [low, high] = [&range.low, &range.high].map(|end| end.as_ref().map(inner));
            format!("({}..{})", low.unwrap_or_default(), high.unwrap_or_default())
        }
        ExprKind::Call(it) => {
            format!("{}({})", it.name.text, it.arguments.iter().map(inner).join(", "))
        }
        ExprKind::Let(it) => format!("(let {})", inner(&it.body)),
        _ => text[expr.span.range()].into(),
    }
}

#[test]
fn operators_bind_as_in_minizinc() {
    for (text, expected) in [
        ("a + b * c - d", "(a + (b * c) - d)"),
        ("a - (b - c)", "(a - (b - c))"),
        (r"a <-> b -> c \/ d /\ e == f", r"(a <-> (b -> (c \/ (d /\ (e = f)))))"),
        ("x in 1..n + 1 union s intersect t", "(x in ((1..(n + 1)) union (s intersect t)))"),
        ("-x ^ 2 ^ y", "(- (x ^ 2 ^ y))"),
        ("-x * y", "((- x) * y)"),
        ("not a = b", "((not a) = b)"),
        ("-a ++ b default c `max` d", "(- (a ++ (b default max(c, d))))"),
        (r"a /\ let {} in b \/ c", r"(a /\ (let (b \/ c)))"),
        (r"x in ..3 /\ y in 2.. /\ z", r"((x in (..3)) /\ (y in (2..)) /\ z)"),
        ("a.. -b", "(a..(- b))"),
        ("'+'(a, '-'(b)) * c", "((a + (- b)) * c)"),
        ("a ≤ b ∧ ¬c", r"((a <= b) /\ (not c))"),
        ("a * b⁻¹", "(a * (b ^ ⁻¹))"),
        ("2^-1 + x.1.2 :: a", "((2 ^ -1) + x.1.2 :: a)"),
    ] {
        assert_eq!(bracketed(&expression(text), text), expected);
    }
}

#[test]
fn spans_hold_the_brackets_of_operands_only() {
    assert_eq!(expression("((a + b) * (c))").span.range(), 1..14);
}

#[test]
fn literals_have_their_values() {
    for (text, value) in [("0x1F", 31), ("0o17", 15), ("- 7", -7), ("007", 7)] {
        assert!(matches!(expression(text).kind, ExprKind::Int(found) if found == value), "{text}");
    }
    for (text, value) in [("1e3", 1000.0), ("-2.5E-1", -0.25), ("0x1.8p1", 3.0)] {
        assert!(
            matches!(expression(text).kind, ExprKind::Float(found) if found == value),
            "{text}"
        );
    }
    let text = expression(r#""a\n\"\\(\x41\101""#);
    assert!(matches!(text.kind, ExprKind::String(found) if &*found == "a\n\"\\(AA"));
    let nested = expression(r#""a\(f("\(x))"))b\(y)""#);
    assert!(matches!(nested.kind, ExprKind::Interpolation(parts) if parts.len() == 5));
}

#[test]
fn matrices_have_their_shape() {
    for (text, lengths, indices) in [
        ("[| |]", vec![0, 0], (0, 0)),
        ("[| 1, 2, 3 | 4, 5, 6 |]", vec![2, 3], (0, 0)),
        ("[| 1, 2, | 3, 4, | |]", vec![2, 2], (0, 0)),
        ("[| A: B: C: | 1, 2, 3 |]", vec![1, 3], (0, 3)),
        ("[| A: B: | X: 1, 2 | Y: 3, 4 | Z: 5, 6 |]", vec![3, 2], (3, 2)),
        ("[| |1, 2|3, 4|5, 6|, |1, 2|3, 4|5, 6| |]", vec![2, 3, 2], (0, 0)),
        ("[| |1|, |2|, |3| |]", vec![3, 1, 1], (0, 0)),
    ] {
        let ExprKind::Matrix(matrix) = expression(text).kind else { panic!("{text}") };
        assert_eq!(matrix.lengths, lengths, "{text}");
        assert_eq!((matrix.row_indices.len(), matrix.column_indices.len()), indices, "{text}");
    }
}

const ITEMS: &[&str] = &[
    r#"include "globals.mzn""#,
    "array[1..n, _] of var opt 0..9: 'a b' :: output :: f(1) = [(1, 2): 3]",
    "var set(2) of A: s",
    "array[i in 1..3] of var 1..i: x",
    "any: t = (1, (a: 2.0, b: <>), (3,))",
    "enum E = {A, B} ++ C(1..2) ++ _(1..3)",
    "type T = record(int: a, var bool: b) ++ U ++ record(list of int: c)",
    "n = C^-1(e) + C⁻¹(e) + f(1, by: 2)",
    r#"constraint :: "name" forall(i, _ in S where i > 1, b = i < 2 /\ c)(x[i, ..] = y[2<..])"#,
    "constraint let { var int: a; int: b = 1, constraint a > b; } in if a then b endif",
    "solve :: seq_search([]) :: b maximize (x)",
    r#"output :: "section" ["\(x)"]"#,
    "function var $$E: '+'(array[$U] of any $T: a, int: b = 2) ann: c :: total = 1",
    "var int: f(int) = 1",
    "predicate p",
    "annotation a(int: b)",
];

#[test]
fn every_kind_of_item_parses() {
    for text in ITEMS {
        let parse = parsed(text);
        assert_eq!((parse.problems, parse.items.len()), (vec![], 1), "{text}");
    }
}

fn reparsed(before: &str, text: &str) -> Parse {
    let old = parsed(before);
    let (earlier, limits) = (EarlierItems::of(&old, before), Limits::default());
    let again = reparse(FileId::MODEL, text, &limits, Default::default(), &earlier, &Stop::never())
        .unwrap();
    let fresh = Parse { reused: again.reused, ..parsed(text) };
    assert_eq!(format!("{again:?}"), format!("{fresh:?}"), "{text}");
    again
}

#[test]
fn items_that_have_only_moved_are_not_parsed_again() {
    let before = ITEMS.iter().map(|item| format!("{item};")).join("\n");
    let after = ITEMS.iter().rev().map(|item| format!("/** é */ {item};")).join(" ");
    assert_eq!(reparsed(&before, &after).reused, ITEMS.len());
    assert_eq!(reparsed(&before, &after.replace("maximize", "minimize")).reused, ITEMS.len() - 1);
}

#[test]
fn any_edit_gives_the_tree_of_a_fresh_parse() {
    let whole = ITEMS.iter().map(|item| format!("{item};\n")).join("");
    let typed =
        ["", ";", "\"", "\"\\(", "/*", "*/", "%", "{", "}", "let {", "(", "\n", " ", "++", "x"];
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..60 {
        let mut text = whole.clone();
        for _ in 0..4 {
            let before = text.clone();
            let start = text.floor_char_boundary(random.usize(..text.len()));
            let end = text.floor_char_boundary(start + random.usize(..3));
            text.replace_range(start..end, random.choice(typed).unwrap());
            reparsed(&before, &text);
        }
    }
}

/// The first word of each item that parsed, or `!` and the name that a broken one gives a value.
fn outline(text: &str) -> String {
    let parse = parsed(text);
    assert_eq!(parse.problems.len(), 1, "{text}: {:?}", parse.problems);
    let words = parse.items.iter().map(|item| match &item.kind {
        ItemKind::Error(it) => {
            format!("!{}", it.declares.or(it.assigns).map_or("", |it| it.text.as_str()))
        }
        _ => text[item.span.range()].chars().take_while(|it| it.is_alphabetic()).collect(),
    });
    words.collect_vec().join(" ")
}

#[test]
fn recovers_at_the_next_item() {
    for (text, expected) in [
        ("int: n = ; var 1..n: x;", "!n var"),
        ("int: n = 3\nvar 1..n: x\n;solve satisfy", "int var solve"),
        ("n = 3\nm = 4;", "n m"),
        ("constraint x < 1 constraint y < 1;", "constraint constraint"),
        ("constraint forall(i in 1..n)(x[i] > \nconstraint y;", "! constraint"),
        ("constraint f(x;\nint: n;", "! int"),
        ("constraint let { int: a = 1;\n  var int: b;\nvar int: c;", "! var"),
        ("constraint let {\nint: a = ;\nint: b = 1;\n} in a;\nint: c;", "! int"),
        ("output [\"abc];\nsolve satisfy;", "! solve"),
        ("output [\"a\\(x\"];\nconstraint (y);", "! constraint"),
        ("int: a;\n/* note\nint: b;", "int ! int"),
        ("array[1..3 of int: a;\nint: b;", "!a int"),
        ("var 1..3 x;\nint: b;", "!x int"),
        ("predicate p(int: a,\nint: b) = a +;\nint: c;", "!p int"),
        ("a = [1, 2\nb = 3;", "!a b"),
    ] {
        assert_eq!(outline(text), expected, "{text}");
    }
}

#[test]
fn a_finished_model_may_end_in_an_open_comment() {
    let parse = parsed("solve satisfy; /* constraint false;\nand more");
    assert_eq!((parse.problems, parse.items.len()), (vec![], 1));
}

#[test]
fn messages_name_what_was_found_and_expected() {
    for (text, place, expected) in [
        ("int: n = ;", ";", "expected an expression, found `;`"),
        ("int: n = 3\nint: m;", "3", "expected `;` after this"),
        ("int n;", "n", "expected `:`, found `n`"),
        ("int: list;", "list", "expected a name, found `list`, which is a keyword"),
        ("constraint f(x];", "]", "expected `,` or `)`, found `]`"),
        ("constraint if a then b;", ";", "expected `elseif`, `else` or `endif`, found `;`"),
        ("constraint x y;", "y", "expected `;`, found `y`"),
        ("constraint x +", "+", "expected an expression after this"),
        ("solve;", ";", "expected `satisfy`, `minimize` or `maximize`, found `;`"),
        ("constraint a & b;", "&", r#"`&` is no operator; "and" is written `/\`"#),
        ("n = 9223372036854775808;", "9223372036854775808", "this number is too large for 64 bits"),
        ("m = [| 1, 2 | 3 |];", "3 |]", "this row has length 1, not 2"),
        ("n = sum(i < 3)(i);", "i < 3", "expected a generator, such as `i in 1..n`"),
        (
            "constraint a < b <= c;",
            "<=",
            r"`<=` cannot follow `<`: add brackets, or join two conditions with `/\`",
        ),
    ] {
        let problem = &parsed(text).problems[0];
        assert_eq!((&text[problem.span.range()], &*problem.message), (place, expected));
    }
}

#[test]
fn deep_nesting_is_a_limit_error() {
    let nest =
        |open: &str, close: &str| format!("{}x{}", open.repeat(20_000), close.repeat(20_000));
    let values =
        [("(", ")"), ("[", "]"), ("-", ""), ("", "[1]"), ("", " `f` x"), ("let {} in ", "")];
    let values = values.map(|(open, close)| format!("n = {}", nest(open, close)));
    for text in values.into_iter().chain([nest("set of ", "") + ": y"]) {
        let parse = parsed(&(text + "; int: m;"));
        assert_eq!(parse.problems.iter().map(|it| it.code).collect_vec(), [Code::Limit]);
        assert_eq!(parse.items.len(), 2);
    }
}

#[test]
fn long_chains_are_flat() {
    assert_eq!(expression(&vec!["2 * x"; 10_000].join(" + ")).height, 2);
}

#[test]
fn quotes_only_what_needs_it() {
    let quoted = ["x_1", "intx", "int", "union", "op", "a b", "1a", "_a"].map(quote_identifier);
    assert_eq!(quoted, ["x_1", "intx", "'int'", "'union'", "'op'", "'a b'", "'1a'", "'_a'"]);
}

#[test]
fn documentation_belongs_to_the_next_item() {
    let text = "/*** file */ int: a; /** about b */ % aside\r int: b; /**/ int: c;";
    let docs =
        parsed(text).items.iter().map(|it| it.doc.map(|doc| &text[doc.range()])).collect_vec();
    assert_eq!(docs, [None, Some("/** about b */"), None]);
}
