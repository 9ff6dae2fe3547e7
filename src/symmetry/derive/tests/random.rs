//! Random models with parameters, mostly symmetric but with twists, and random data for them.

use fastrand::Rng;
use itertools::{Itertools, iproduct};

const PRELUDE: &str = r#"include "globals.mzn";
int: n; int: m; int: base; int: depot;
set of int: A = 1..n; set of int: B = base..base + m - 1; set of int: C = 1..2; set of int: P;
array[A] of int: w; array[int] of int: cap; array[A, A] of int: d; array[A, B] of int: t;
array[A] of A: next; array[A] of set of int: near; array[B] of set of A: team; array[C, C] of A: edge;
predicate apart(array[int] of var int: a) = forall(i, j in index_set(a) where i < j)(a[i] != a[j]);
predicate before(var int: a, var int: b) = a < b;
function var int: hits(array[int] of var int: a, int: v) = sum(e in a)(e = v);
"#;

/// Declarations, and how to read them. A word in braces is a kind of expression: a member of `A`,
/// `B` or `C`, an `int`, a `bool`, a `set` of members of `A`, or an array over a set.
const DECISIONS: &[(&str, &[(&str, &str)])] = &[
    ("array[A] of var B: x;", &[("B", "x[{A}]"), ("BofA", "x"), ("BofA", "array1d(x)")]),
    ("array[A] of var A: p;", &[("A", "p[{A}]"), ("AofA", "p")]),
    (
        "array[A] of var 0..2: u;",
        &[("C", "u[{A}]"), ("int", "u[{A}]"), ("intofA", "u"), ("CofA", "u")],
    ),
    (
        "array[A, B] of var 0..1: y;",
        &[("int", "y[{A}, {B}]"), ("intofA", "y[.., {b}]"), ("int", "sum(y)")],
    ),
    (
        "array[C, A] of var C: g;",
        &[("C", "g[{C}, {A}]"), ("CofA", "row(g, {c})"), ("bool", "g[{c}, {a}] = g[{c}, {a}]")],
    ),
    ("array[C] of var set of A: s;", &[("set", "s[{c}]"), ("set", "array_union(s)")]),
    ("var A: z;", &[("A", "z")]),
    ("var opt B: o;", &[("bool", "o = {B}"), ("bool", "occurs(o)")]),
    ("array[B] of var bool: f;", &[("bool", "f[{B}]"), ("int", "sum(f)")]),
];

/// `{+A}` binds a member of `A`, and `{i}`, `{j}` and `{k}` are the members so bound. `{-int}` is
/// outside their scope, and `{=int}` repeats the last `int` with `i` and `j` exchanged. In lower
/// case, `{a}` is a parameter.
const TEMPLATES: &[(&str, &str)] = &[
    ("a", "next[{a}]"),
    ("a", "edge[{c}, 1]"),
    ("A", "if {bool} then {A} else {A} endif"),
    ("A", "{AofA}[{A}]"),
    ("B", "{BofA}[{A}]"),
    ("set", "near[{a}]"),
    ("set", "team[{b}]"),
    ("set", "P"),
    ("set", "({set} intersect {set})"),
    ("set", "(A diff {set})"),
    ("AofA", "next"),
    ("AofA", "[{i} | {+A} in A]"),
    ("BofA", "array1d(A, [{B} | {+A} in A])"),
    ("CofA", "[{C} | {+A} in 1..n]"),
    ("intofA", "w"),
    ("intofA", "[{int} | {+A} in index_set(w)]"),
    ("int", "w[{A}]"),
    ("int", "cap[{B}]"),
    ("int", "d[{A}, {A}]"),
    ("int", "sum({+A}, {+A} in A)(d[{i}, {j}] * {int})"),
    ("int", "t[{A}, {B}]"),
    ("int", "bool2int({bool})"),
    ("int", "bool2int({bool})"),
    ("int", "({int} + 2 * {int})"),
    ("int", "({int} * {int})"),
    ("int", "card({set})"),
    ("int", "sum({+A} in A)({int})"),
    ("int", "sum({+A} in A)({int} * {int})"),
    ("int", "sum({+B} in B)({int} + {int})"),
    ("int", "max({+C} in C)({int})"),
    ("int", "sum({+A} in {-set})({int})"),
    ("int", "sum({+B} in B where {bool})({int})"),
    ("int", "sum({+A}, {+A} in A where {i} < {j})({int} * {=int})"),
    ("int", "sum({+A} in 1..n - 1)(sum({+A} in {i} + 1..n)(abs({int} - {=int})))"),
    ("int", "sum({+B}, {+B} in B where {i} <= {j})({int} + {=int})"),
    ("int", "sum({intofA})"),
    ("int", "nvalue({BofA})"),
    ("int", "hits({CofA}, {c})"),
    ("int", "count({AofA} ++ {AofA}, {A})"),
    ("int", "array2d(A, B, [{int} | {+A} in A, {+B} in B])[{-A}, {-B}]"),
    ("bool", "{A} = {A}"),
    ("bool", "{B} != {B}"),
    ("bool", "{C} = {C}"),
    ("bool", "{A} in {set}"),
    ("bool", "{int} <= {int}"),
    ("bool", "{int} = {int}"),
    ("bool", "({bool}) -> ({bool})"),
    ("bool", "({bool}) xor ({bool})"),
    ("bool", "forall({+A} in A)(({bool}) /\\ ({bool}))"),
    ("bool", "forall({+C} in C, {+C} in C)({bool})"),
    ("bool", "exists({+B} in B)(({bool}) \\/ ({bool}))"),
    ("bool", "forall({+A} in A, {+A} in {i} + 1..n)(({bool}) /\\ ({=bool}))"),
    ("bool", "exists({+A}, {+A} in A where {j} > {i})(({bool}) xor ({=bool}))"),
    ("bool", "alldifferent({BofA})"),
    ("bool", "alldifferent_except_0({CofA})"),
    ("bool", "apart({CofA})"),
    ("bool", "{BofA} = {BofA}"),
    ("bool", "inverse({AofA}, {AofA})"),
    ("bool", "bin_packing_capa([{i} * 0 + 2 | {+C} in C], {-CofA}, w)"),
    ("bool", "bin_packing(3, {BofA}, w)"),
    ("bool", "disjunctive({intofA}, w)"),
    ("bool", "global_cardinality({-CofA}, [{i} | {+C} in C], [1 | e in C])"),
    ("bool", "let {{ var A: {+A} = {-A} }} in w[{i}] > {int}"),
];

/// What breaks a symmetry, or nearly does.
const TWISTS: &[(&str, &str)] = &[
    ("a", "depot"),
    ("a", "1"),
    ("a", "max(A)"),
    ("a", "{b}"),
    ("a", "({a} + 1)"),
    ("b", "{c}"),
    ("c", "2"),
    ("A", "{B}"),
    ("B", "{C}"),
    ("C", "{int}"),
    ("set", "(2..n)"),
    ("set", "(1..{a})"),
    ("int", "{A}"),
    ("int", "[{int} | {+A} in A where w[{i}] < 9][2]"),
    ("a", "({a}, 1).1"),
    ("BofA", "{BofA}[(A, 1).1]"),
    ("int", "sum({intofA}[2..n])"),
    ("int", "[{int} | {+B} in B][{-b}]"),
    ("int", "array1d(0..n - 1, {intofA})[{a}]"),
    ("int", "array2d(B, A, [{int} | {+A} in A, {+B} in B])[{-B}, {-A}]"),
    ("int", "sum({+A}, {+A} in A where {i} < {j})({int})"),
    ("int", "sum({+A} in A, {+A} in {i} + 1..n)({int} + 2 * {=int})"),
    ("int", "sum({+A} in 2..n, {+A} in {i} + 1..n)({int} * {=int})"),
    ("int", "sum({+A} in A)(abs(sum({+A} in {i} + 1..n)({int} * {=int}) - 1))"),
    ("int", "sum({+A}, {+A}, {+A} in A where {i} < {j} /\\ {j} < {k})({int} * {=int})"),
    ("intofA", "[{int} | {+A} in A where w[{i}] < 9]"),
    ("BofA", "reverse({BofA})"),
    ("bool", "{C} > 0"),
    ("bool", "{A} < n"),
    ("bool", "before({B}, {B})"),
    ("bool", "lex_less({intofA}, {intofA})"),
    ("bool", "increasing({BofA})"),
    ("bool", "circuit({AofA})"),
];

struct Writer {
    random: Rng,
    reads: Vec<(&'static str, &'static str)>,
    /// The members in scope, each with its set.
    bound: Vec<(String, char)>,
    /// One choice in so many is a twist.
    twist: u32,
}

/// A model that declares the parameters of [`data`].
pub(crate) fn model(seed: u64) -> String {
    let mut random = Rng::with_seed(seed);
    let count = random.usize(1..=2);
    let decisions = random.choose_multiple(DECISIONS, count);
    let reads = decisions.iter().flat_map(|it| it.1).copied().collect();
    let twist = [6, 20, 1000][random.usize(..3)];
    let mut writer = Writer { random, reads, bound: Vec::new(), twist };
    let declarations = decisions.iter().map(|it| it.0).join("\n");
    let item = [
        "constraint forall({+A} in A)(({bool}) \\/ ({bool}));\nsolve satisfy;",
        "var 0..3: total = sum({+A} in A)({int});\nsolve satisfy;",
        "solve minimize sum({+A} in A, {+B} in B)({int});",
        "solve minimize sum({+C} in C)(max({+A} in A, {+C} in C)({int}));",
        "solve maximize sum({+A}, {+A} in A, {+C} in C)(bool2int({bool}));",
    ][writer.random.usize(..5)];
    format!("{PRELUDE}{declarations}\n{}\n", writer.fill(item, 4))
}

/// For each template and twist, a small model whose objective shows that one alone.
pub(super) fn single_uses(seed: u64) -> impl Iterator<Item = String> {
    let mut random = Rng::with_seed(seed);
    TEMPLATES.iter().chain(TWISTS).map(move |&(kind, template)| {
        let mentions = |set: &str| kind.starts_with(set) || template.contains(&format!("{{{set}"));
        let decision =
            ["B", "A"].iter().position(|set| kind == *set || mentions(&format!("{set}ofA")));
        let (declaration, reads) = DECISIONS[decision.unwrap_or(2)];
        let around = match kind {
            "a" | "c" => "u[@]",
            "b" => "cap[@] * u[{a}]",
            "A" | "B" | "C" => &format!("bool2int(@ = {{{kind}}})"),
            "set" => "sum(e in @)(u[e])",
            "int" | "bool" => "@",
            _ => "count(@, @[{a}])",
        };
        let (bound, reads) = (vec![("a_".to_owned(), 'A')], reads.to_vec());
        let mut writer = Writer { random: random.fork(), reads, bound, twist: u32::MAX };
        let is_inside = !template.contains("{+A}") || random.u8(..) < 64;
        writer.bound.truncate(usize::from(is_inside));
        writer.bound.extend([("b_".to_owned(), 'B'), ("c_".to_owned(), 'C')]);
        let value = writer.fill(around, 0).replace('@', &writer.fill(template, 0));
        format!("{PRELUDE}{declaration}\nsolve minimize sum(a_ in A, b_ in B, c_ in C)({value});\n")
    })
}

impl Writer {
    fn write(&mut self, kind: &str, depth: u32) -> String {
        let reads = self.reads.clone();
        let is_member = kind.len() == 1;
        let tables: &[&[(&str, &str)]] = match self.random.u32(..10) {
            _ if depth == 0 => &[],
            _ if self.random.u32(..self.twist) == 0 => &[TWISTS],
            0..4 => &[&reads],
            4..9 if is_member => &[],
            _ => &[TEMPLATES],
        };
        let fallback: &[&[(&str, &str)]] = if is_member || depth == 0 { &[] } else { &[TEMPLATES] };
        for table in tables.iter().chain(fallback) {
            let fitting = table.iter().filter(|entry| entry.0 == kind).collect_vec();
            if let Some(entry) = self.random.choice(fitting) {
                return self.fill(entry.1, depth - 1);
            }
        }
        self.leaf(kind)
    }

    fn leaf(&mut self, kind: &str) -> String {
        let read = self.random.choice(self.reads.iter().filter(|it| it.0 == kind).collect_vec());
        let template = match (kind, read.map(|it| it.1)) {
            ("A" | "B" | "C", _) => return self.write(&kind.to_lowercase(), 0),
            ("a" | "b" | "c", _) => {
                let set = kind.to_uppercase();
                let fitting = self.bound.iter().filter(|it| set.starts_with(it.1)).collect_vec();
                return self
                    .random
                    .choice(fitting)
                    .map_or(format!("min({set})"), |it| it.0.clone());
            }
            (_, Some(read)) => read,
            ("int", _) => "w[{a}]",
            ("bool", _) => "{a} in P",
            ("set", _) => "P",
            ("intofA", _) => "w",
            ("AofA", _) => "next",
            ("BofA", _) => "[{b} | e in A]",
            _ => "[{c} | e in A]",
        };
        self.fill(template, 0)
    }

    fn fill(&mut self, template: &str, depth: u32) -> String {
        let template = template.replace("{{", "\u{1}").replace("}}", "\u{2}");
        let sets = template.split("{+").skip(1).filter_map(|rest| rest.chars().next());
        let outer = self.bound.len();
        let own = sets.zip(outer..).map(|(set, at)| (format!("v{at}_"), set)).collect_vec();
        let (mut last, mut binders) = (String::new(), own.iter());
        let words = template.split(['{', '}']).enumerate().map(|(at, word)| match word {
            _ if at % 2 == 0 => word.to_owned(),
            "+A" | "+B" | "+C" => binders.next().unwrap().0.clone(),
            "i" | "j" | "k" => own["ijk".find(word).unwrap()].0.clone(),
            "=int" | "=bool" => {
                let (i, j) = (&own[0].0, &own[1].0);
                last.replace(i, "#").replace(j, i).replace('#', j)
            }
            _ => {
                self.bound.extend(own.iter().filter(|_| !word.starts_with('-')).cloned());
                last = self.write(word.trim_start_matches('-'), depth);
                self.bound.truncate(outer);
                last.clone()
            }
        });
        words.collect::<String>().replace('\u{1}', "{").replace('\u{2}', "}")
    }
}

/// Data in which members of one kind are mostly alike.
pub(crate) fn data(random: &mut Rng) -> String {
    let (n, m, base) = ([2, 3, 3, 3][random.usize(..4)], 2, random.usize(0..=2));
    let kinds = (0..4).map(|_| usize::from(random.u8(..) < 64)).collect_vec();
    let profile: [usize; 8] = std::array::from_fn(|_| random.usize(..3));
    let noise = [0, 40][random.usize(..2)];
    let mut value =
        |key: usize| if random.u8(..) < noise { random.usize(..3) } else { profile[key] };
    let list = |values: Vec<usize>| values.iter().join(", ");
    let mut sets = |count: usize| {
        let mut set =
            |at: usize| list((1..=n).filter(|&k| value(kinds[at] * 2 + kinds[k]) > 0).collect());
        (1..=count).map(|at| format!("{{{}}}", set(at))).join(", ")
    };
    let (near, team, part) = (sets(n), sets(m), sets(1));
    let w = list((1..=n).map(|k| 1 + value(kinds[k])).collect());
    let cap = list((1..=m).map(|k| value(4 + kinds[k])).collect());
    let d = list(
        iproduct!(1..=n, 1..=n)
            .map(|(a, b)| value(kinds[a] * 2 + kinds[b] + 4 * usize::from(a == b)))
            .collect(),
    );
    let t = list(iproduct!(1..=n, 1..=m).map(|(a, b)| value(kinds[a] + 2 * kinds[b])).collect());
    let (depot, style) = (random.usize(1..=n), random.usize(..4));
    let next = list((1..=n).map(|k| [depot, k, n + 1 - k, random.usize(1..=n)][style]).collect());
    let edge = list((0..4).map(|_| if random.bool() { depot } else { n }).collect());
    let cap_set = if random.u8(..) < 200 { "B" } else { "1..2" };
    format!(
        "n = {n}; m = {m}; base = {base}; depot = {depot}; P = {part}; w = [{w}];
        cap = array1d({cap_set}, [{cap}]); d = array2d(A, A, [{d}]); t = array2d(A, B, [{t}]);
        next = [{next}]; near = [{near}]; team = array1d(B, [{team}]); edge = array2d(C, C, [{edge}]);"
    )
}
