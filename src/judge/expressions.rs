//! Random small models over the whole language, from the forms in `forms.txt`.

use std::collections::BTreeSet;
use std::sync::LazyLock;

use fastrand::Rng;
use itertools::Itertools;

use super::project::Project;

const DEPTH: usize = 2;
/// The words that make a form depend on variables.
const VARIABLES: &str =
    "x y z b c o p q s t e es v r var half small first near scaled doubled if_then_else";

struct Form {
    ty: char,
    text: &'static str,
    is_new: bool,
}

/// The lines of the file, each split at its first colon.
fn lines() -> impl Iterator<Item = (&'static str, &'static str)> {
    include_str!("forms.txt")
        .lines()
        .filter(|line| !line.starts_with('%'))
        .filter_map(|line| line.split_once(": "))
}

static FORMS: LazyLock<Vec<Form>> = LazyLock::new(|| {
    let forms = lines().filter(|(head, _)| !head.starts_with('='));
    forms
        .map(|(head, text)| Form {
            ty: head.chars().next().unwrap(),
            text,
            is_new: head.ends_with('+'),
        })
        .collect()
});

/// The names in a text, without the types of its holes.
fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|it: char| !it.is_alphanumeric() && !"_$#".contains(it))
}

impl Form {
    fn has_variables(&self) -> bool {
        words(self.text).any(|word| VARIABLES.split(' ').contains(&word))
    }

    fn has_holes(&self) -> bool {
        self.text.contains(['$', '#'])
    }
}

struct Generator {
    random: Rng,
    /// Whether it may use what 2.6 lacks.
    allows_new: bool,
}

impl Generator {
    fn expression(&mut self, ty: char, depth: usize, is_fixed: bool) -> String {
        let is_leaf = depth == 0 || self.random.u8(..4) == 0;
        let fits = |form: &&Form| {
            form.ty == ty
                && (self.allows_new || !form.is_new)
                && !(is_fixed && form.has_variables())
        };
        let forms =
            FORMS.iter().filter(fits).filter(|form| form.has_holes() != is_leaf).collect_vec();
        let form = self.random.choice(forms).unwrap();
        self.filled(form.text, depth.saturating_sub(1), is_fixed)
    }

    fn filled(&mut self, form: &str, depth: usize, is_fixed: bool) -> String {
        let (mut text, mut letters) = (String::new(), form.chars());
        while let Some(letter) = letters.next() {
            match letter {
                '$' | '#' => {
                    text +=
                        &self.expression(letters.next().unwrap(), depth, is_fixed || letter == '#')
                }
                _ => text.push(letter),
            }
        }
        text
    }

    /// An item that has this form in it.
    fn item_with(&mut self, form: &Form) -> String {
        let context = match form.ty {
            'X' => return self.filled(form.text, DEPTH - 1, false),
            'R' => "@",
            'P' => ["@", "b <-> (@)", "not (@)"][self.random.usize(..3)],
            'I' => ["y = @", "@ > z \\/ b", "not (@ = y)"][self.random.usize(..3)],
            'S' => "y in @",
            'L' => "y = sum(i in index_set(@))(i * (@)[i]) mod 3",
            'B' => "y = sum(@)",
            'N' => "e = @",
            'M' => "e in @",
            'O' => "p = (@)",
            'Q' => "q = (@)",
            'F' => "y = abs(round(100 * (@))) mod 3",
            _ => "y = string_length(@) mod 3",
        };
        format!("constraint {};", context.replace('@', &self.filled(form.text, DEPTH - 1, false)))
    }
}

/// `items`, after the declarations that they need.
fn with_declarations(mut text: String) -> String {
    let mut pending =
        lines().filter_map(|(head, item)| Some((head.strip_prefix('=')?, item))).collect_vec();
    while let Some(at) = pending
        .iter()
        .position(|it| words(&text).any(|word| word == it.0 || (it.0, word) == ("G", "F")))
    {
        text = format!("{}\n{text}", pending.remove(at).1);
    }
    text
}

/// The seed picks the form that the model is sure to have, so that enough seeds cover them all.
pub(super) fn project(seed: u64) -> Project {
    let mut random = Rng::with_seed(seed);
    // A prime step spreads a few seeds over the whole file.
    let form = &FORMS[(seed as usize * 1009) % FORMS.len()];
    let mut generator =
        Generator { allows_new: form.is_new || random.u8(..4) == 0, random: random.fork() };
    let mut items = generator.item_with(form);
    if random.bool() {
        items += &format!("\nconstraint b \\/ {};", generator.expression('P', DEPTH + 1, false));
    }
    let (n, [first, second]) = (random.i8(0..3), [(); 2].map(|()| random.i8(-1..3)));
    let assignments = format!("n = {n}; a = [2, {first}, {second}]; u = 1..{n};");
    let members = (1..=n).join(", ");
    let json = format!(r#"{{"n": {n}, "a": [2, {first}, {second}], "u": {{"set": [{members}]}}}}"#);
    let (include, file, data) = match random.u8(..3) {
        0 => ("include \"values.dzn\";\n", "values.dzn", assignments),
        1 => ("", "data.json", json),
        _ => ("", "data.dzn", assignments),
    };
    let parameters = "int: n; array[1..3] of int: a; set of int: u;";
    Project {
        model: format!("{include}{parameters}\n{}\n", with_declarations(items)),
        others: [(file.to_owned(), data)].into(),
    }
}

/// Builtins that cannot be judged by the solutions that they leave, by the start of their names:
/// those for output and tracing, for random numbers, for floats as variables, and for the state of
/// the compiler; and those that only differ from a covered one in their number of axes, or exist in
/// neither version.
const UNCOVERED: &str = "show outputJSON output_to json_ file_path abort assert_dbg trace_ logstream debug_mode mzn_ \
    uniform normal lognormal cauchy gamma weibull fdistribution exponential chisquared tdistribution poisson \
    binomial bernoulli discrete_distribution \
    float_ array_float array_var_float var_dom \
    compute_ assume fzn_ is_same has_ann annotate dom_array_occurring set2iter index2int anon_enum_set symmetry_breaking_constraint \
    index_set_ select_from_index_ concat_index_ array4d array5d array6d slice_ array_var_ \
    int_ge int_gt int_minus int_negate int_pow bool_ne set_le set_lt";

#[test]
fn the_forms_cover_the_builtins() {
    let used: BTreeSet<&str> = lines().flat_map(|line| words(line.1)).collect();
    let is_annotation = |signature: &String| signature.starts_with("annotation");
    let missing = crate::language::library::entries().filter(|builtin| {
        builtin.builtin.is_some()
            && !used.contains(builtin.name.as_str())
            && !builtin.signatures().iter().all(is_annotation)
            && !UNCOVERED.split_whitespace().any(|start| builtin.name.starts_with(start))
    });
    assert_eq!(missing.map(|builtin| builtin.name.as_str()).collect_vec(), [] as [&str; 0]);
}
