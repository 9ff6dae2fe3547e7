//! What each construct means. The expected values are MiniZinc's, which `peer` confirms.

use super::{shown, solutions};
use crate::language::ground::ground_text;
use crate::language::model::Model;

pub(super) const VALUES_SCOPE: &str = "
    enum E = {A, B, C}; enum N = anon_enum(2); enum F = {Z} ++ G(E) ++ H(N);
    array[E, 0..1] of int: m = array2d(E, 0..1, [1, 2, 3, 4, 5, 6]); opt int: none;
    function int: fib(int: n) = if n < 2 then n else fib(n - 1) + fib(n - 2) endif;
    function string: kind(int: x) = \"int\"; function string: kind(bool: x) = \"bool\";
    function string: kind(float: x) = \"float\"; function string: kind(set of int: x) = \"set\";
    function $$T: last(array[int] of $$T: x) = x[max(index_set(x))];
";

pub(super) const VALUES: &[(&str, &str)] = &[
    ("[-7 div 2, -7 mod 2, 7 div -2, 7 mod -2]", "[-3, -1, -3, 1]"),
    ("1 div 0", "undefined"),
    ("1 div 0 = 1 \\/ m[A, 2] > 0", "false"),
    ("bool2int([true][2]) + 1", "1"),
    ("(1 div 0) default 4", "4"),
    ("none + 1", "1"),
    ("none - 1", "<>"),
    ("F", "{Z, G(A), G(B), G(C), H(to_enum(N,1)), H(to_enum(N,2))}"),
    ("G^-1(enum_next(F, G(A)))", "B"),
    ("B..", "{B, C}"),
    ("m[B.., 1]", "[4, 6]"),
    ("index_set(m[.., 1])", "{A, B, C}"),
    ("index_set([3: 1, 2])", "3..4"),
    ("[i: i * i | i in 2..3][3]", "9"),
    ("[j | i in 1..3, j = i * 2 where j > 2]", "[4, 6]"),
    ("{1, 2, 3, 7} diff {2}", "{1,3,7}"),
    ("{1, 3} < {2} /\\ {1, 2} < {1, 3} /\\ {1} < {1, 2}", "true"),
    ("sort_by([A, B, C], [2, 1, 1])", "[B, C, A]"),
    ("fib(20)", "6765"),
    ("[kind(1), kind(true), kind(1.0), kind({1})]", r#"["int", "bool", "float", "set"]"#),
    ("last([C, A])", "A"),
    ("[0.1 + 0.2, 1e22, 1e-7, 7 / 2]", "[0.3, 1e+22, 1e-07, 3.5]"),
    ("[round(-2.5), ceil(log(2, 8)), floor(sqrt(17))]", "[-3, 3, 4]"),
    ("[iffall([false, false, false]), xorall([true, true])]", "[true, false]"),
    (r#"join("-", ["a\(A)", show_int(3, 1)])"#, r#""aA-  1""#),
];

/// Each with its number of solutions.
pub(super) const MODELS: &[(usize, &str)] = &[
    (7, "var -1..1: x; var -1..1: y; constraint not (x div y = 1);"),
    (4, "var -1..1: x; var -1..1: y; constraint x div y != 1;"),
    (8, "var 0..3: i; array[1..2] of var 0..1: a; constraint a[i] = 1 \\/ i = 0;"),
    (12, "var 0..3: i; array[1..2] of var bool: a; constraint bool2int(a[i]) = 0;"),
    (4, "var 0..3: i; var 0..2: y; constraint y = if i > 0 then 2 div i else 1 endif;"),
    (2, "var 0..3: x; var 1..2: y = x - 1;"),
    (3, "var 0..3: x; constraint not (let { var 1..2: y = x } in y > 1);"),
    (4, "var 0..5: x; constraint x = 5 \\/ let { var 0..2: h } in 2 * h = x;"),
    (2, "var 0..3: x; constraint let { var 0..9: y; constraint y = x * x } in y > x;"),
    (4, "function var 0..1: f(var 1..3: v) = v - 1; var 0..4: x; constraint not (f(x) = 0);"),
    (4, "function var int: half(var int: v) :: promise_total = let { var 0..2: h; constraint 2 * h <= v /\\ v <= 2 * h + 1 } in h;
         var 0..5: x; constraint not (half(x) = 1);"),
    (2, "function var int: free(int: i) = let { var 0..1: y } in y;
         var 0..1: a; var 0..1: b; constraint a = free(1); constraint b = free(1);"),
    (2, "array[1..3] of var bool: b; constraint sum(i in 1..3 where b[i])(i) = 3;"),
    (2, "array[1..3] of var bool: b; constraint max(i in 1..3 where b[i])(i) = 2;"),
    (4, "array[1..2] of var bool: b; constraint length([i | i in 1..2 where b[i]]) = 2;"),
    (2, "var set of 1..3: s; constraint forall(i in s)(i + 1 in s \\/ i = 3) /\\ min(s) < 3;"),
    (3, "var set of 1..3: s; var 1..3: x; constraint s = {i | i in 1..3 where i != x};"),
    (9, "var set of 1..3: s; var 1..3: x; var 1..3: y; constraint s = x..y;"),
    (6, "var opt 1..2: o; var opt 1..2: p; constraint o < p;"),
    (6, "var opt 1..2: o; var opt 1..2: p; constraint o != p /\\ o + p < 4;"),
    (3, "var opt 1..3: o; var opt 4..5: p; constraint p = [4, 5][o];"),
    (2, "array[1..2] of var opt 1..2: o; var 1..2: i; constraint absent(o[i]) /\\ min(o) = 1;"),
    (13, "include \"alldifferent.mzn\"; array[1..3] of var opt 1..2: o; constraint alldifferent(o);"),
    (1, "enum E = {A, B}; enum F = {Z} ++ G(E); var F: f; var E: e; constraint G(e) != f /\\ G^-1(f) = A;"),
    (6, "array[1..2, 1..2] of var 1..2: x = [| 1, _ | _, _ |]; constraint row(x, 1) != row(x, 2);"),
    (6, "array[1..2] of var 0..1: x; array[1..2] of var 0..1: y; constraint x < y;"),
    (9, "var -2..2: x; var 0..2: y; constraint x^2 - y <= abs(x) mod 2;"),
    (5, "var 0..2: x; var 0..2: y; var bool: b; constraint int_lin_le_reif([1, -2], [x, y], -1, b) /\\ int_max(x, y, 2);"),
    (3, "predicate count(var int: x, var int: y, var int: z) = x + y = z; var 0..2: x; var 0..2: y; constraint count(x, y, 2);"),
    (6, "var 0..3: x; var 0..3: y; constraint x < 3; constraint forall(v in dom(x))(x = v -> y > v);"),
    (4, "var 1..2: x; var 1..2: y; var lb(x + y)..ub(x + y): z; constraint z = x + y /\\ assert(ub(x) < 3, \"\");"),
];

#[test]
fn parameter_expressions_have_their_values() {
    let model = Model::from_text(VALUES_SCOPE, "");
    for &(text, expected) in VALUES {
        let value = shown(&model, &[text]).remove(0);
        assert_eq!(value.as_deref().unwrap_or("undefined"), expected, "{text}: {value:?}");
    }
}

#[test]
fn small_models_have_their_numbers_of_solutions() {
    for &(expected, text) in MODELS {
        let model = ground_text(text, "");
        assert!(!model.partial, "{text}");
        assert_eq!(solutions(&model).len(), expected, "{text}");
    }
}

/// MiniZinc 2.6 cannot solve these, so each model is paired with one that says the same.
#[test]
fn newer_constructs_mean_what_their_older_spellings_do() {
    let pairs = [
        (
            "type P = record(var 1..2: a, var bool: b); P: p; constraint p != (b: true, a: 1);",
            "var 1..2: a; var bool: b; constraint not (a = 1 /\\ b);",
        ),
        (
            "array[1..2] of tuple(int, int): t = [(1, 2), (2, 2)]; var 0..2: i; var 1..2: y; constraint t[i] <= (y, 2);",
            "var 0..2: i; var 1..2: y; constraint [1, 2][i] <= y;",
        ),
        (
            "var 1..3: x; any: t = if x > 1 then (x, 0) else (0, 5) endif ++ (1,); constraint t.1 + t.2 + t.3 > 3;",
            "var 1..3: x; constraint x != 2;",
        ),
        ("array[i in 1..2] of var 1..i + 1: x;", "var 1..2: a; var 1..3: b;"),
        (
            "var 1..3: i; var 1..3: j; array[int] of opt bool: t = [<>, false, true]; constraint (t[i] \\/ t[j]) /\\ (t[i] -> t[j]);",
            "var 1..3: i; var 1..3: j; constraint j = 3 \\/ (i = 3 /\\ j = 1);",
        ),
        ("var set(2) of 1..3: s;", "var set of 1..3: s; constraint card(s) = 2;"),
        (
            "predicate p(var int: a, int: by = 1, int: to = 2) = a + by = to; var 0..3: x; constraint p(x, to: 3);",
            "var 0..3: x; constraint x = 2;",
        ),
        (
            "function var int: '+'(tuple(var int, int): a, int: b) = a.1 * a.2 + b; var 0..3: x; constraint (x, 2) + 1 = 5;",
            "var 0..3: x; constraint x = 2;",
        ),
        (
            "var 0..3: x; constraint not (let { var int: y; constraint y = x + 1 } in y > 2);",
            "var 0..3: x; constraint x <= 1;",
        ),
        (
            "var 1..2: i; constraint sum([| 1, 2 | 3, 4 |][i, ..]) = 7;",
            "var 1..2: i; constraint i = 2;",
        ),
        (
            "enum E = {A, B}; enum F = {Z} ++ G(E); var G(..): f;",
            "enum E = {A, B}; enum F = {Z} ++ G(E); var G(E): f;",
        ),
    ];
    for (newer, older) in pairs {
        assert_eq!(
            solutions(&ground_text(newer, "")),
            solutions(&ground_text(older, "")),
            "{newer}"
        );
    }
}
