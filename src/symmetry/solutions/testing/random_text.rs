//! Random MiniZinc models with planted symmetry.

use std::collections::BTreeSet;

use fastrand::Rng;
use itertools::Itertools;

/// In a pattern `A`, `B` and `C` are different cells, `V` and `W` are values, and `K` is 1 or 2.
/// The first list keeps the planted permutations of values, and the second need not.
struct Patterns {
    constraints: &'static [&'static str],
    other_constraints: &'static [&'static str],
    costs: &'static [&'static str],
}

const INTEGERS: Patterns = Patterns {
    constraints: &[
        "A != B",
        "A != B \\/ B != C",
        "A = V -> B != W",
        "A = B -> C != V",
        "alldifferent([A, B, C])",
        "count([A, B, C], V) <= K",
        "bool2int(A = V) + 2 * bool2int(B = W) + bool2int(A = C) <= 2",
        "not (A in {V, W} /\\ B = V)",
        "nvalue([A, B, C]) > 1",
    ],
    other_constraints: &[
        "A != B + K",
        "abs(A - B) != K",
        "abs(A - B) <= K + 1",
        "A + B + C != V + W",
        "A + 2 * B + C >= V + W",
        "A * B != V",
        "(A + B) mod 3 != K",
        "max(A, B) >= C",
        "alldifferent([A, B + K, C - K])",
        "[A, B][C] != V \\/ A != B",
        "A div B != K \\/ C = V",
        "not lex_less([A, B], [C, V]) \\/ B != C",
        "let { var 0..K: slack } in A + slack != B /\\ B + slack != C",
    ],
    costs: &["A", "bool2int(A = V)", "bool2int(A = B)", "abs(A - B)", "max(A, B)", "K * A * B"],
};

const BOOLEANS: Patterns = Patterns {
    constraints: &["A = V \\/ B = W \\/ C = V", "A = B \\/ B = C", "A != B \\/ A != C"],
    other_constraints: &["A xor B xor C", "(A /\\ B) -> C", "A + B + C <= K", "A \\/ B"],
    costs: &["bool2int(A)", "bool2int(A xor B)", "bool2int(A /\\ B = V)"],
};

const SETS: Patterns = Patterns {
    constraints: &[
        "card(A) <= K",
        "card(A) = K",
        "card(A intersect B) < K",
        "A != B",
        "A subset B union C",
        "V in A -> not (W in B)",
        "card(A symdiff B) >= K",
        "card(A diff {V}) > 0",
    ],
    other_constraints: &["sum(v in A)(v) != K", "A != {V, W}"],
    costs: &["card(A)", "card(A union B)", "bool2int(V in A)"],
};

/// A pattern with its cells and values, as positions.
type Instance = ([usize; 3], [usize; 2]);

struct Generator {
    random: Rng,
    cells: Vec<String>,
    values: Vec<String>,
    /// Permutations of the cells, each with one of the values.
    planted: Vec<(Vec<usize>, Vec<usize>)>,
}

/// A model that needs no data and has at most about a thousand assignments. Most have symmetry,
/// some have a constraint that spoils part of it, and a few have no solution.
pub(crate) fn random_model_text(seed: u64) -> String {
    let mut random = Rng::with_seed(seed);
    let (patterns, values, counts): (_, &[&str], &[usize]) = match random.u8(..10) {
        0 => (&BOOLEANS, &["false", "true"], &[4, 5, 6]),
        1 => (&SETS, &["1", "2"], &[3, 4]),
        2 => (&SETS, &["-1", "0", "2"], &[3]),
        3 => (&INTEGERS, &["0", "1"], &[4, 6]),
        4 => (&INTEGERS, &["-2", "0", "1"], &[3, 4]),
        5 => (&INTEGERS, &["-3", "-1", "1", "3"], &[3, 4]),
        6 => (&INTEGERS, &["1", "2", "3", "4"], &[3, 4]),
        _ => (&INTEGERS, &["1", "2", "3"], &[3, 4, 5]),
    };
    let domain = match patterns.costs[0] {
        first if first == BOOLEANS.costs[0] => "bool".to_owned(),
        first if first == SETS.costs[0] => format!("set of {{{}}}", values.join(", ")),
        _ => format!("{{{}}}", values.join(", ")),
    };
    let count = counts[random.usize(..counts.len())];
    let values = values.iter().map(|&value| value.to_owned()).collect();
    let mut generator = Generator { random, cells: Vec::new(), values, planted: Vec::new() };
    let mut lines = vec!["include \"globals.mzn\";".to_owned(), generator.declare(&domain, count)];
    generator.plant();
    lines.extend(generator.constraints(patterns).iter().map(|text| format!("constraint {text};")));
    lines.push(generator.solve_item(patterns));
    lines.join("\n") + "\n"
}

impl Generator {
    fn declare(&mut self, domain: &str, count: usize) -> String {
        let (first, columns) = (self.random.usize(..2), count / 2);
        if count == 2 * columns && self.random.bool() {
            let cells = (1..=2).cartesian_product(1..=columns);
            self.cells = cells.map(|(row, column)| format!("x[{row}, {column}]")).collect();
            return format!("array[1..2, 1..{columns}] of var {domain}: x;");
        }
        self.cells = (first..first + count).map(|index| format!("x[{index}]")).collect();
        format!("array[{first}..{}] of var {domain}: x;", first + count - 1)
    }

    fn plant(&mut self) {
        for _ in 0..self.random.u8(1..4) {
            let (cells, values) = (self.cells.len(), self.values.len());
            let pair = match self.random.u8(..4) {
                0 => ((0..cells).collect(), self.permutation(values)),
                1 => (self.permutation(cells), self.permutation(values)),
                _ => (self.permutation(cells), (0..values).collect()),
            };
            self.planted.push(pair);
        }
    }

    /// A rotation, a reflection, or a swap of the halves, of the columns in each half or of two points.
    fn permutation(&mut self, count: usize) -> Vec<usize> {
        let (mut images, half) = ((0..count).collect_vec(), count / 2);
        match self.random.u8(..5) {
            0 => images.rotate_left(1),
            1 => images.reverse(),
            2 => images.rotate_left(half),
            3 => images.chunks_exact_mut(half).for_each(|row| row.rotate_left(1)),
            _ => images.swap(0, self.random.usize(1..count)),
        }
        images
    }

    /// One random use of `pattern`, and all its images under the planted permutations.
    fn orbit(&mut self, pattern: &str) -> Vec<String> {
        let mut cells = (0..self.cells.len()).collect_vec();
        self.random.shuffle(&mut cells);
        let values = [(); 2].map(|()| self.random.usize(..self.values.len()));
        let mut pending: Vec<Instance> = vec![([cells[0], cells[1], cells[2]], values)];
        let mut seen = BTreeSet::new();
        while let Some((cells, values)) = pending.pop() {
            if seen.insert((cells, values)) {
                let image = |(to_cell, to_value): &(Vec<usize>, Vec<usize>)| {
                    (cells.map(|cell| to_cell[cell]), values.map(|value| to_value[value]))
                };
                pending.extend(self.planted.iter().map(image));
            }
        }
        let pattern = pattern.replace('K', &self.random.u8(1..3).to_string());
        seen.into_iter().map(|instance| self.spell(&pattern, instance)).unique().collect()
    }

    fn spell(&self, pattern: &str, (cells, values): Instance) -> String {
        let word = |letter: char| match letter {
            'A'..='C' => self.cells[cells[letter as usize - 'A' as usize]].clone(),
            'V' | 'W' => format!("({})", self.values[values[letter as usize - 'V' as usize]]),
            _ => letter.to_string(),
        };
        pattern.chars().map(word).collect()
    }

    fn any_orbit(&mut self, patterns: &[&str]) -> Vec<String> {
        let pattern = patterns[self.random.usize(..patterns.len())];
        self.orbit(pattern)
    }

    fn constraints(&mut self, patterns: &Patterns) -> Vec<String> {
        let mut constraints = Vec::new();
        for _ in 0..1 + self.random.u8(..3) / 2 {
            let lists = [patterns.constraints, patterns.other_constraints];
            let list = lists[self.random.usize(..5) / 3];
            // Each local variable multiplies the assignments that brute force must try.
            let orbit = self.any_orbit(list);
            let most = if orbit[0].starts_with("let") { 2 } else { usize::MAX };
            constraints.extend(orbit.into_iter().take(most));
        }
        if self.random.u8(..5) == 0 {
            let spoilers = if self.random.bool() {
                &patterns.constraints
            } else {
                &patterns.other_constraints
            };
            constraints.push(self.any_orbit(spoilers).swap_remove(0));
        }
        if self.random.u8(..8) == 0 && patterns.costs[0] != SETS.costs[0] {
            constraints.push(self.any_orbit(&["A = V", "A != V"]).swap_remove(0));
        }
        constraints
    }

    fn solve_item(&mut self, patterns: &Patterns) -> String {
        match self.random.u8(..6) {
            0 => format!("solve minimize {};", self.any_orbit(patterns.costs).join(" + ")),
            1 => format!("solve maximize {};", self.any_orbit(patterns.costs).join(" + ")),
            _ => "solve satisfy;".to_owned(),
        }
    }
}
