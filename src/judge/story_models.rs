//! Random symmetric models with their data, and the edits that a modeller might make to them.

use fastrand::Rng;
use itertools::Itertools;

use super::minizinc::Files;

/// What the cells of `x` hold. In each text, `@` stands for a cell.
struct Values {
    ty: &'static str,
    /// The set of the values, which indexes `limit`.
    set: &'static str,
    /// The constraint that the cell has the value `h`.
    has: &'static str,
    /// A number that does not depend on which values the cell has, where there is one.
    weight: &'static str,
    search: &'static str,
}

const fn values(
    ty: &'static str,
    set: &'static str,
    has: &'static str,
    weight: &'static str,
    search: &'static str,
) -> Values {
    Values { ty, set, has, weight, search }
}

const VALUES: [Values; 12] = [
    values("var 1..k", "1..k", "@ = h", "@", "int_search"),
    values("var 0..k - 1", "0..k - 1", "@ = h", "@", "int_search"),
    values("var Level", "Level", "@ = h", "@", "int_search"),
    values("var int", "1..k", "@ = h", "@", "int_search"),
    values("var Colour", "Colour", "@ = h", "bool2int(@ = min(Colour))", "int_search"),
    values("var Side", "Side", "@ = h", "bool2int(@ = Left)", "int_search"),
    values("var bool", "0..1", "bool2int(@) = h", "bool2int(@)", "bool_search"),
    values("var opt 1..k", "1..k", "@ = h", "bool2int(occurs(@))", ""),
    values("var opt Colour", "Colour", "@ = h", "bool2int(occurs(@))", ""),
    values("var opt bool", "0..1", "(bool2int(@) default 2) = h", "bool2int(@ default false)", ""),
    values("var set of 1..k", "1..k", "h in @", "card(@)", "set_search"),
    values("var set of Colour", "Colour", "h in @", "card(@)", "set_search"),
];

/// `I` is the index set of the rows and `V` the set of values. `X(i)` is the first cell of a row,
/// `W(i)` the row's weight, and `H(i)` how often it has the value `h`.
const CONSTRAINTS: [&str; 12] = [
    "forall(i, j in I where i < j)(X(i) != X(j))",
    "forall(i in I, j in I where position[j] = position[i] + 1)(X(i) != X(j))",
    "forall(i in I, j in I where position[j] = position[i] mod n + 1)(W(i) + W(j) <= 3)",
    "forall(i in I, j in I where position[j] = position[i] mod n + 1)(X(i) != X(j) \\/ n = 1)",
    "sum(i in I)(W(i)) <= n + 1",
    "sum(i in I)(size[i] * W(i)) >= n",
    "forall(h in V)(sum(i in I)(H(i)) <= 2)",
    "forall(h in V)(sum(i in I)(size[i] * H(i)) <= limit[h] + 1)",
    "forall(i, j in I where far[i, j] = 1 /\\ i != j)(X(i) != X(j))",
    "forall(i in I)(W(i) <= size[i] + 1)",
    "exists(i, j in I where i != j)(X(i) = X(j)) \\/ n < 2",
    "forall(h in V)(exists(i in I)(H(i) > 0) \\/ n < k)",
];

/// Neighbours by arithmetic, for rows that are numbered `1..n`. Derivation turns and mirrors these.
const RINGS: [&str; 6] = [
    "forall(i in I)(let { int: j = i mod n + 1 } in X(i) != X(j) \\/ n = 1)",
    "sum(i in I)(let { int: j = if i < n then i + 1 else 1 endif } in W(i) * (W(j) + 1)) <= 3 * n",
    "forall(i in 1..n - 1)(let { int: j = i + 1 } in W(i) + W(j) <= 3)",
    "sum(i in I)(let { int: j = i mod n + 1 } in far[leader[i], leader[j]] * (W(i) + W(j))) <= 3 * n",
    "forall(i in I)(let { int: j = n + 1 - i } in W(i) <= W(j) + size[i])",
    "sum(i, j in I)(far[i, j] * W(i) * (W(j) + 2)) <= 4 * n",
];

/// A second array, with the constraint that ties it to `x`.
const COMPANIONS: [&str; 6] = [
    "array[I] of var bool: y;\nconstraint forall(i in I)(y[i] -> W(i) > 0);",
    "array[I] of var Side: y;\nconstraint forall(i, j in I where i < j)(X(i) = X(j) -> y[i] = y[j]) /\\ forall(i in I)(y[i] != Middle);",
    "array[V] of var 0..20: y;\nconstraint forall(h in V)(y[h] = sum(i in I)(H(i)));",
    "var I: y;\nconstraint W(y) > 0;",
    "var 1..2: y;",
    "array[I] of var opt 1..1: y;\nconstraint forall(i in I)(occurs(y[i]) -> W(i) > 0);",
];

const COSTS: [&str; 3] = [
    "sum(i in I)(size[i] * W(i))",
    "sum(h in V)(exists(i in I)(H(i) > 0))",
    "sum(i, j in I)(far[i, j] * bool2int(X(i) = X(j)))",
];

/// What a modeller does to a model that has inserted constraints.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Edit {
    Search,
    /// A constraint that removes no solution, but hides symmetries.
    Redundant,
    Constraint,
}

pub(super) struct StoryModel {
    values: &'static Values,
    rows: &'static str,
    columns: usize,
    has_companion: bool,
    /// Whether the data is long enough for guards to take its digest.
    has_long_data: bool,
    has_ring: bool,
    data_file: &'static str,
    pub text: String,
}

impl StoryModel {
    pub fn new(random: &mut Rng, has_long_data: bool, has_ring: bool) -> StoryModel {
        let mut model = StoryModel {
            values: &VALUES[random.usize(..VALUES.len())],
            rows: ["1..n", "0..n - 1", "Item", "index_set(size)"]
                [random.usize(..if has_ring { 1 } else { 4 })],
            columns: if random.u8(..4) == 0 && !has_ring { 2 } else { 1 },
            has_companion: random.u8(..3) == 0,
            data_file: ["data.dzn", "data.dzn", "instance.dzn", "instance.mzn"][random.usize(..4)],
            has_long_data,
            has_ring,
            text: String::new(),
        };
        let declared_rows = if model.rows == "index_set(size)" { "Item" } else { "I" };
        let mut lines = vec![
            "enum Item; enum Colour; enum Side = {Left, Middle, Right};".to_owned(),
            "int: n; int: k; set of int: Level;".to_owned(),
            format!(
                "array[{declared_rows}] of int: size; array[V] of int: limit; array[I, I] of int: far;"
            ),
            "array[I] of int: position = array1d(I, [i | i in 1..n]);".to_owned(),
            format!(
                "array[I{}] of {}: x;",
                if model.columns == 2 { ", 1..2" } else { "" },
                model.values.ty
            ),
        ];
        if !model.data_file.starts_with("data.") {
            lines.insert(0, format!("include \"{}\";", model.data_file));
        }
        if has_long_data {
            lines.push("array[1..150] of int: tariff; constraint sum(tariff) > 0;".to_owned());
        }
        let mut constraints = random.choose_multiple(CONSTRAINTS, 2);
        if has_ring {
            constraints[0] = RINGS[random.usize(..RINGS.len())];
        }
        if constraints[0].contains("leader") {
            lines.push("array[I] of var I: leader; constraint alldifferent(leader);".to_owned());
            lines.insert(0, "include \"alldifferent.mzn\";".to_owned());
        }
        lines.extend(
            constraints[..random.usize(1..=2)].iter().map(|it| format!("constraint {it};")),
        );
        lines.extend(
            model.has_companion.then(|| COMPANIONS[random.usize(..COMPANIONS.len())].to_owned()),
        );
        let cost = (random.u8(..3) == 0).then(|| COSTS[random.usize(..COSTS.len())]);
        lines.extend(cost.map(|cost| format!("var int: cost = {cost};")));
        let mut text = model.filled(&lines.join("\n"));
        text += &format!(
            "\nsolve {}{}\n",
            model.search(random),
            if cost.is_some() { "minimize cost;" } else { "satisfy;" }
        );
        if model.values.ty == "var int" {
            text += "constraint forall(cell in array1d(x))(cell >= 1 /\\ cell <= k);\n";
        }
        model.text = text;
        model
    }

    /// Writes out the capital letters of a pattern.
    fn filled(&self, pattern: &str) -> String {
        let mut text = pattern.to_owned();
        for row in ["i", "j", "y"] {
            let cells = (1..=self.columns).map(|column| match self.columns {
                1 => format!("x[{row}]"),
                _ => format!("x[{row}, {column}]"),
            });
            let cells = cells.collect_vec();
            let total = |form: &str| {
                format!("({})", cells.iter().map(|cell| form.replace('@', cell)).join(" + "))
            };
            text = text
                .replace(&format!("X({row})"), &cells[0])
                .replace(&format!("W({row})"), &total(self.values.weight))
                .replace(&format!("H({row})"), &total(&format!("bool2int({})", self.values.has)));
        }
        let words = text.split_inclusive(|it: char| !it.is_alphanumeric());
        let written = words.map(|word| match word.split_at(word.len().min(1)) {
            ("I", rest) if rest.len() <= 1 => format!("{}{rest}", self.rows),
            ("V", rest) if rest.len() <= 1 => format!("{}{rest}", self.values.set),
            _ => word.to_owned(),
        });
        written.collect()
    }

    /// The solve item's annotation, on a line that [`edited`](Self::edited) can find again.
    fn search(&self, random: &mut Rng) -> String {
        let by_size = "[x[i] | s in 1..2, i in I where size[i] = 3 - s]";
        let over = ["array1d(x)", "reverse(array1d(x))", by_size][random.usize(..4 - self.columns)];
        let over = self.filled(if self.has_ring && random.bool() { "array1d(x)" } else { over });
        let choice = ["indomain_min", "indomain_max"][random.usize(..2)];
        match self.values.search {
            search if search.is_empty() || random.u8(..3) == 0 => "/* search */\n".to_owned(),
            search => format!("/* search */ :: {search}({over}, input_order, {choice})\n"),
        }
    }

    /// Small enough to list all solutions. Sometimes there are no rows, or no values.
    pub fn data(&self, random: &mut Rng, may_be_empty: bool) -> Files {
        let is_wide = self.columns == 2 || self.has_companion || self.values.search == "set_search";
        let (most_rows, most_values) = if is_wide { (3 - self.columns / 2, 2) } else { (4, 3) };
        let mut count = |most: usize| match random.u8(..5) {
            0 if may_be_empty => random.usize(0..=1),
            _ => random.usize(2..=most),
        };
        let (n, k) = (count(most_rows), count(most_values));
        // Two members make no ring.
        let n = if self.has_ring && n == 2 { 3 } else { n };
        let value_count = match self.values.set {
            "0..1" => 2,
            "Side" => 3,
            _ => k,
        };
        let mut numbers = |count: usize| {
            let most = random.u8(1..=2);
            (0..count).map(|_| random.u8(1..=most)).join(", ")
        };
        let (size, limit) = (numbers(n), numbers(value_count));
        let near = random.usize(1..4);
        let far = (0..n)
            .cartesian_product(0..n)
            .map(|(i, j)| usize::from(i.abs_diff(j) >= near || (near == 3 && i < j)));
        let members =
            |stem: &str, count: usize| (1..=count).map(|at| format!("{stem}{at}")).join(", ");
        let rows = if self.rows == "index_set(size)" { "Item" } else { self.rows };
        let mut text = format!(
            "n = {n}; k = {k}; Level = 2..{}; Item = {{{}}}; Colour = {{{}}}; size = array1d({rows}, [{size}]); \
             limit = array1d({}, [{limit}]); far = array2d({rows}, {rows}, [{}]);",
            k + 1,
            members("item", n),
            members("colour", k),
            self.values.set,
            far.format(", "),
        );
        if self.has_long_data {
            text += &format!(" tariff = [{}];", (1..=150).format(", "));
        }
        [(self.data_file.to_owned(), text)].into()
    }

    /// The same change of any text of this model, with or without inserted constraints.
    pub fn edited(&self, edit: Edit, random: &mut Rng) -> impl Fn(&str) -> String + use<> {
        let first = "forall(i in I where position[i] = 1)";
        let addition = match edit {
            Edit::Search => self.search(random),
            Edit::Redundant => format!(
                "{first}(W(i) <= sum(j in I)(W(j)) /\\ exists(h in V)(H(i) = H(i) * H(i) \\/ H(i) > 1) \\/ k = 0)"
            ),
            Edit::Constraint => [
                format!("{first}(forall(h in V where h = max(V))(H(i) > 0))"),
                format!("{first}(forall(j in I where position[j] = 2)(W(i) > W(j)))"),
                format!("{first}(forall(j in I where position[j] = n)(X(i) != X(j)))"),
            ][random.usize(..3)]
            .clone(),
        };
        let addition = self.filled(&addition);
        move |text| match (edit, text.split_once("/* search */")) {
            (Edit::Search, Some((before, after))) => {
                format!("{before}{addition}{}", after.split_once('\n').unwrap().1)
            }
            _ => format!("{text}constraint {addition};\n"),
        }
    }
}
