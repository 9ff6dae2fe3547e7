//! Random well-typed expressions, with few brackets so that precedence matters.

use itertools::Itertools;

/// What the expressions may mention. `x`, `y`, `b`, `o` and `s` are declared apart.
pub(super) const CONSTANTS: &str = "
    enum E = {A, B, C}; enum F = {Z} ++ G(E) ++ H(2..3);
    array[1..3] of int: a = [2, -1, 0];
    array[0..1, 1..3] of int: m = array2d(0..1, 1..3, [1, 2, 3, -2, 0, 2]);
    array[E] of int: w = [1, 0, 2];
";

const INTS: &[&str] = &[
    "I + I",
    "I - I",
    "I * I",
    "I div I",
    "I mod I",
    "(I)",
    "-(I)",
    "abs(I)",
    "min(I, I)",
    "max(L)",
    "a[I]",
    "m[I, I]",
    "sum(L)",
    "bool2int(P)",
    "card(S)",
    "if P then I else I endif",
    "w[N]",
    "(let { T 0..2: k = I } in k + 1)",
    "sum(i in S where P)(i + I)",
    "(I)^2",
    "(let { constraint x < y } in I)",
    "((O) default (I))",
];
const PREDICATES: &[&str] = &[
    "I = I",
    "I != I",
    "I < I",
    "I >= I",
    "P /\\ P",
    "P \\/ P",
    "P -> P",
    "P <- P",
    "P <-> P",
    "P xor P",
    "not (P)",
    "(P)",
    "I in S",
    "S subset S",
    "S = S",
    "forall(i in S)(P \\/ i = I)",
    "exists(i in 1..2 where P)(i > I)",
    "if P then P else P endif",
    "[true, b, false][I]",
    "(N) < (N)",
    "(O) = (O)",
    "absent(O)",
    "(O) <= (I)",
];
const SETS: &[&str] = &[
    "S union S",
    "S intersect S",
    "S diff S",
    "S symdiff S",
    "(S)",
    "{I mod 3, x}",
    "{i | i in 0..3 where i mod 2 = I \\/ P}",
];
const LISTS: &[&str] = &["[I, I]", "L ++ L", "[i * I | i in 1..2]", "reverse(L)"];
const MEMBERS: &[&str] = &["enum_next(E, N)", "enum_prev(E, N)", "to_enum(E, I)", "max(N, N)"];
const OPTIONS: &[&str] = &["(O) - (I)", "(O) - (O)", "if P then O else O endif"];

/// For parameters alone.
const FIXED_INTS: &[&str] =
    &["length(L)", "min((S) union {3})", "product(L)", "(L)[I]", "arg_max(L)"];
const FIXED_SETS: &[&str] =
    &["(I..I)", "(I..<I)", "(I<..I)", "{i + 0 | i in index_set(L)}", "array2set(L)"];
const FIXED_LISTS: &[&str] = &[
    "a[2..]",
    "m[.., 1 + bool2int(P)]",
    "m[bool2int(P), ..]",
    "a[..<3]",
    "sort(L)",
    "set2array(S)",
    "arg_sort(L)",
    "array1d(m[0..1, 2..3])",
    "[i - j | i, j in S where i < j]",
    "[j | i in L, j in 0..i mod 3]",
    "w[B..]",
];
/// Whole expressions of other types.
const OTHERS: &[&str] =
    &["N", "G(N)", "H(I)", "N..N", "{N, N}", "G(N..C)", "G^-1(to_enum(F, I))", "[N, N]", "O"];

pub(super) struct Generator {
    pub random: fastrand::Rng,
    pub with_variables: bool,
}

impl Generator {
    pub fn predicate(&mut self, depth: usize) -> String {
        self.fill("P", depth)
    }

    pub fn any(&mut self, depth: usize) -> String {
        let other = self.pick(&[OTHERS]);
        let form = self.pick(&[&["I", "I", "P", "S", "L", other]]);
        self.fill(form, depth)
    }

    fn pick(&mut self, lists: &[&[&'static str]]) -> &'static str {
        self.random.choice(lists.concat()).expect("a choice")
    }

    /// Replaces each capital letter that stands for a type.
    fn fill(&mut self, form: &str, depth: usize) -> String {
        form.chars().map(|letter| self.expand(letter, depth)).join("")
    }

    fn expand(&mut self, letter: char, depth: usize) -> String {
        let (leaves, forms, fixed): (&[&str], &[&str], &[&str]) = match letter {
            'I' => (&["x", "y", "x", "y", "0", "1", "2", "3", "-2"], INTS, FIXED_INTS),
            'P' => (&["b", "x < y", "x = 1", "true"], PREDICATES, &[]),
            'S' => (&["s", "{0, 2}", "(1..3)"], SETS, FIXED_SETS),
            'L' => (&["a", "[x, y]"], LISTS, FIXED_LISTS),
            'N' => (&["A", "B", "C"], MEMBERS, &[]),
            'O' => (&["o", "o", "x"], OPTIONS, &[]),
            'T' => return if self.with_variables { "var" } else { "par" }.to_owned(),
            _ => return letter.to_string(),
        };
        if depth == 0 || self.random.u8(..5) == 0 {
            return self.pick(&[leaves]).to_owned();
        }
        let form = self.pick(&[forms, if self.with_variables { &[] } else { fixed }]);
        self.fill(form, depth - 1)
    }
}
