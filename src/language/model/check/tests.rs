use itertools::Itertools;

use crate::base::{Code, FileId, Limits, with_big_stack};
use crate::language::model::Model;
use crate::language::syntax;

const DECLARATIONS: &str = "
    int: size = 3;
    enum Colour = {Red, Green};
    var 1..size: x;
    var bool: b;
    var set of 1..size: s;
    array[1..size] of var 1..size: row_of;
    array[1..size, Colour] of var 0..1: grid;
    predicate near(var int: a, int: k) = a < k;
";

fn with_declarations(items: &str) -> Model {
    Model::from_text(&format!("{DECLARATIONS}{items}"), "")
}

/// MiniZinc 2.6 accepts each of these after `DECLARATIONS`.
const VALID: &[&str] = &[
    "constraint sum(1..size) + b + sum(i in s)(i) > 0.5;",
    "array[int] of int: a = 1..size; int: k = (3..5)[2] + a[true];",
    "array[1..0, 1..2] of int: empty = [];",
    "int: k = length(row_of) + lb(x) + card(dom(x)) + max(ub(s)) + min(index_set_2of2(grid));",
    "constraint sum(i in 1..size where near(i, 2))(i) > 0;",
    "int: late = later; int: later = let { int: size = size + 1 } in size;",
    "function int: f(int: i) = if i > 0 then k else 0 endif; int: k = f(0);",
    "int: shown :: output_only = fix(x); output [show(x), \"\\(shown)\"] ++ [\"a\" | i in fix(s)];",
    "constraint sum(grid[.., Red]) = sum(grid[1, ..]) /\\ forall(c in Colour)(grid[x, c] = 0);",
    "function var $T: first(array[int] of var $T: a) = a[1]; constraint first(row_of) = first([1]);",
    "function string: f(int: a) = \"\"; function int: f(string: a) = 1; int: k = f(f(1));",
    "function int: sum(string: a) = 1; int: sum = sum(\"a\") + sum([1]);",
    "function int: '+'(string: a, string: c) = 1; int: k = \"a\" + \"b\";",
    "enum Pen = Colour(Colour) ++ N(1..2); int: N = 2; Pen: p = N(N); Colour: c = Colour^-1(Colour(Red));",
    "var opt 1..3: o; constraint absent(o) \\/ deopt(o) = (o default 1); opt int: unset;",
    "annotation plan; plan = int_search(row_of, first_fail, indomain); solve :: plan minimize b;",
    "int: k = assert(size > 0, \"size\", size) + arrayXd(row_of, [1, 2, 3])[1];",
    "solve minimize x; output [show(_objective)];",
];

/// Valid models that need a later MiniZinc, or a solver's library.
const ALSO_VALID: &[&str] = &[
    "any: copy = [x, 2]; any: k = size; array[1..k] of var int: y = copy ++ [1];",
    "type P = record(int: a, var bool: on); P: p; constraint p.on; int: k = p.a;",
    "type A = tuple(int); type B = A ++ tuple(bool); B: t = (1,) ++ (true,); bool: c = t.2;",
    "array[1..1] of record(int: a): all = [(a: 1)]; int: k = sum(all.a);",
    "constraint near(x, k: 2); array[i in 1..2] of var 1..i: y;",
    "solve :: priority_search(row_of, [int_search(row_of, afc_max, indomain)], smallest) satisfy;",
    "include \"gecode.mzn\"; constraint gecode_circuit(1, row_of);",
    "constraint all_different(row_of) /\\ int_le_reif(x, 2, b);",
];

/// Each has its one mistake between the dollars. MiniZinc 2.6 rejects them all.
const INVALID: &[(&str, &str)] = &[
    ("constraint x < $sise$;", "unknown name `sise`; did you mean `size`?"),
    ("constraint forall(item in s)($Item$ > 1);", "unknown name `Item`; did you mean `item`?"),
    ("constraint forall(i in s)(true) /\\ $i$ > 1;", "unknown name `i`"),
    ("constraint $foral$([b]);", "unknown function or predicate `foral`; did you mean `forall`?"),
    ("constraint $row_of$(1) = 1;", "`row_of` is an array, so its indices go in `row_of[...]`"),
    (
        "solve :: int_search($rows_of$, smallest, indomain) satisfy;",
        "unknown name `rows_of`; did you mean `row_of`?",
    ),
    ("$sizes$ = 3;", "unknown name `sizes`; did you mean `size`?"),
    ("int: $Red$ = 1;", "`Red` is declared twice"),
    ("int: k = let { int: a = 1; int: $a$ = 2 } in a;", "`a` is declared twice"),
    ("$size$ = 4;", "`size` already has a value"),
    (
        "predicate near(var int: a, int: d) = true; constraint $near$(x, 1);",
        "this call fits overloads of `near` that differ only in their names; name its arguments",
    ),
    ("predicate $near$(var int: a, int: k) = true;", "`near` is defined twice for the same types"),
    ("int: p = q + 1; int: q = $p$;", "`p` is defined in terms of itself"),
    ("constraint $near$(x);", "`near` takes 2 arguments, not 1"),
    (
        "constraint near($row_of$, 1);",
        "argument 1 of `near` must be `var int`, but this is `array[int] of var int`",
    ),
    (
        "constraint near(x, $x$);",
        "argument 2 of `near` must be fixed before solving, but this depends on a decision variable",
    ),
    (
        "constraint $abs$(s) > 1;",
        "`abs` cannot take `(var set of int)`; it takes `(var int)` or `(var float)`",
    ),
    ("constraint $grid[1]$ = 1;", "this array takes 2 indices, not 1"),
    ("constraint $x$[1] = 1;", "only an array has indices, but this is `var int`"),
    ("constraint row_of[$1.0$] = 1;", "an index must be an integer or a set, but this is `float`"),
    (
        "int: k = $sum(row_of)$;",
        "the value of `k` must be fixed before solving, but this depends on a decision variable",
    ),
    ("int: k = $size / 2$;", "the value of `k` must be `int`, but this is `float`"),
    (
        "var $1..x$: y;",
        "a domain or an index set must be fixed before solving, but this depends on a decision variable",
    ),
    ("array[$size$] of var bool: y;", "expected a set here, such as `1..n`, but this is `int`"),
    ("constraint $x + 1$;", "a constraint must be Boolean, but this is `var int`"),
    (
        "constraint $[b]$;",
        "a constraint must be Boolean, but this is `array[int] of var bool`; `forall` makes one of an array",
    ),
    ("constraint if $size$ then b endif;", "a condition must be Boolean, but this is `int`"),
    ("constraint $b /\\ x$;", "`/\\` cannot take `var bool` and `var int`"),
    ("constraint $row_of = 1$;", "`=` cannot take `array[int] of var int` and `int`"),
    (
        "constraint forall(i in $size$)(b);",
        "a generator runs through a set or an array, but this is `int`",
    ),
    ("any: a = [1, $\"two\"$];", "this is `string`, but those before it are `int`"),
    (
        "solve minimize $row_of$;",
        "an objective must be a number, but this is `array[int] of var int`",
    ),
    ("solve satisfy; $solve satisfy;$", "a model has only one solve item"),
    ("output $[x]$;", "the output must be `array[...] of string`, but this is `array[int] of int`"),
    ("any: k = (left: 1).$lefd$;", "`record(int: left)` has no field `lefd`; did you mean `left`?"),
];

#[test]
fn accepts_valid_models() {
    for items in VALID.iter().chain(ALSO_VALID) {
        assert_eq!(with_declarations(items).problems, [], "{items}");
    }
}

#[test]
fn reports_each_mistake_once_at_its_place() {
    for (marked, message) in INVALID {
        let model = with_declarations(&marked.replace('$', ""));
        let found = model.problems.iter().map(|it| (model.text(it.span), &*it.message));
        assert_eq!(found.collect_vec(), [(marked.split('$').nth(1).unwrap(), *message)]);
        assert_eq!(model.items().filter(|(id, _)| model.is_broken(*id)).count(), 1, "{marked}");
    }
}

#[test]
#[ignore = "needs MiniZinc"]
fn minizinc_agrees_on_what_is_valid() {
    let accepts = |items: &str| {
        let file = tempfile::Builder::new().suffix(".mzn").tempfile().unwrap();
        std::fs::write(&file, format!("{DECLARATIONS}{items}")).unwrap();
        let mut command = std::process::Command::new("minizinc");
        command.args(["--solver", "gecode", "-G", "std", "--model-check-only"]).arg(file.path());
        command.output().expect("MiniZinc is installed").status.success()
    };
    let refused = VALID.iter().filter(|items| !accepts(items));
    let accepted = INVALID.iter().map(|case| &case.0).filter(|it| accepts(&it.replace('$', "")));
    assert_eq!(refused.chain(accepted).collect_vec(), [] as [&&str; 0]);
}

#[test]
fn every_library_signature_takes_its_own_parameters() {
    let entries = crate::language::library::entries().filter(|it| !it.is_constant());
    let signatures = entries.flat_map(|it| it.signatures());
    let mut text = String::new();
    for (number, signature) in signatures.enumerate() {
        let parse = syntax::parse(FileId::MODEL, &signature, &Limits::default());
        let syntax::ast::ItemKind::Function(function) = &parse.items[0].kind else {
            panic!("{signature}")
        };
        let name = function.name.span.range();
        let arguments =
            function.parameters.iter().map(|it| &signature[it.name.unwrap().span.range()]);
        let call = format!("{}({})", &signature[name.clone()], arguments.format(", "));
        text +=
            &format!("{}f{number}{} = {call};\n", &signature[..name.start], &signature[name.end..]);
    }
    let model = Model::from_text(&text, "");
    let problems =
        model.problems.iter().map(|it| format!("{}: {}", model.text(it.span), it.message));
    assert_eq!(problems.collect_vec(), [""; 0]);
}

#[test]
fn an_item_that_does_not_parse_causes_no_other_error() {
    for text in [
        "int: n = 3 +; var 1..n: x;",
        "predicate p(int: a) = a >; constraint p(1, 2);",
        "enum E = {A, B C}; constraint A < C;",
        "enum E; E = {A, B,, C}; int: n; n = 1; var A..C: x;",
    ] {
        let codes = Model::from_text(text, "").problems.iter().map(|it| it.code).collect_vec();
        assert_eq!(codes, [Code::Syntax], "{text}");
    }
}

#[test]
fn an_unknown_name_may_be_a_member_that_the_data_will_name() {
    let model = Model::from_text("enum E; var int: total; constraint total > A + totl;", "");
    let found = model.problems.iter().map(|it| (it.code, model.text(it.span))).collect_vec();
    assert_eq!(found, [(Code::MissingData, "E"), (Code::Name, "totl")]);
}

#[test]
fn the_index_leads_from_each_use_to_its_declaration() {
    let text = "enum E; predicate p(int: a) = a > 0; predicate p(bool: a) = a;
                constraint forall(e in E)(let { any: a = [e] } in p(a[A] > 1));";
    let model = Model::from_text(text, "E = {A}");
    let index = model.index();
    let declared = index.references.iter().map(|&(used, declared)| {
        assert_eq!(model.text(used), model.text(declared));
        format!("{}: {}", index.types[&declared], model.text(declared))
    });
    let expected = [
        "int: a",
        "bool: a",
        "set of E: E",
        "E: e",
        "var bool: p",
        "array[int] of E: a",
        "E: A",
        "set of E: E",
    ];
    assert_eq!(declared.collect_vec(), expected);
    assert_eq!(index.references[4].1.start as usize, text.find("p(bool").unwrap());
    let local = index.locals.last().unwrap();
    assert_eq!(model.text(local.scope), "let { any: a = [e] } in p(a[A] > 1)");
}

#[test]
fn long_chains_of_declarations_need_no_deep_stack() {
    let chain = (0..5_000).map(|n| format!("any: a{n} = a{};", n + 1)).join("");
    let model = Model::from_text(&(chain + "var int: a5000; int: k = a0;"), "");
    assert_eq!(model.problems.iter().map(|it| model.text(it.span)).collect_vec(), ["a0"]);
}

#[test]
fn a_call_may_mean_the_last_of_very_many_overloads() {
    let overloads = (1..=100).map(|count| format!("test p({});", vec!["int"; count].join(",")));
    let call = format!("constraint p({});", ["1"; 100].join(","));
    assert_eq!(Model::from_text(&overloads.chain([call]).join(""), "").problems, []);
}

#[test]
fn types_that_double_stay_small() {
    let doubling = (0..80).map(|n| format!("any: t{} = (t{n}, t{n});", n + 1)).join("");
    assert_eq!(
        Model::from_text(&(doubling + "int: t0 = 1; constraint t80 = t80;"), "").problems,
        []
    );
}

#[test]
fn the_deepest_expression_is_checked() {
    let depth = Limits::default().nesting;
    let text = format!("int: k = {}oops{};", "abs(".repeat(depth), ")".repeat(depth));
    let problems = with_big_stack(|| Model::from_text(&text, "").problems);
    assert_eq!(problems.iter().map(|it| it.code).collect_vec(), [Code::Name]);
}

#[test]
fn no_mutation_causes_a_panic_or_a_span_out_of_place() {
    let seeds = VALID.iter().chain(ALSO_VALID).map(|items| format!("{items}\n")).join("");
    let seeds = seeds + "any: m = [| A: B: | X: 1, 2 |] ++ [| |1|, |2| |]; /** é */ % ∧\n";
    let tokens = syntax::tokens(FileId::MODEL, &seeds).map(|it| &seeds[it.span.range()]);
    let words =
        tokens.chain(["\"", "'", "/*", "\\(", "\n", "\r", "é", "∈", "$T", "\0"]).collect_vec();
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..600 {
        let start = random.usize(..words.len() - 60);
        let mut mutant = words[start..start + 60].to_vec();
        for _ in 0..random.usize(1..6) {
            let at = random.usize(..mutant.len() - 1);
            let inserted = random.bool().then(|| words[random.usize(..words.len())]);
            mutant.splice(at..at + random.usize(..2), inserted);
        }
        let model = with_declarations(&mutant.join(random.choice([" ", " ", "\n", ""]).unwrap()));
        let text = &model.file(FileId::MODEL).text;
        let references = model.index().references.iter().flat_map(|it| [it.0, it.1]);
        for span in model.problems.iter().map(|it| it.span).chain(references) {
            assert!(text.get(span.range()).is_some(), "{text}");
        }
        assert!(
            model.items().tuple_windows().all(|(a, b)| a.1.span.end <= b.1.span.start),
            "{text}"
        );
    }
}
