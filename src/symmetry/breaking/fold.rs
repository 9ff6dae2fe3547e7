//! Writes texts that differ only in their numbers as one loop.
//!
//! `x[1] < x[2]`, `x[1] < x[3]` and `x[1] < x[4]` become `forall(p in 2..4)(x[1] < x[p])`, and the
//! list `[s[5], s[6], s[7], s[8]]` becomes `[s[p] | p in 5..8]`. The meaning stays the same.

use itertools::Itertools;

use super::text::{Names, Operand, concatenated};
use super::words::{Word, words_in};
use crate::language::syntax::write::{self, plus};

/// Fewer texts read better one by one.
const FEWEST_CONSTRAINTS: usize = 3;
const FEWEST_ENTRIES: usize = 4;
/// So that a loop's lists of numbers fit on a line.
const MOST_LISTED: usize = 20;

/// A text, cut at its numbers.
#[derive(Clone, Debug)]
struct Pattern<'a> {
    whole: &'a str,
    /// One more than there are numbers.
    parts: Vec<&'a str>,
    numbers: Vec<i64>,
}

impl<'a> Pattern<'a> {
    fn of(whole: &'a str) -> Pattern<'a> {
        let (mut parts, mut numbers, mut done) = (Vec::new(), Vec::new(), 0);
        for word in words_in(whole) {
            // The number in `pair.1` names a field.
            let before = &whole[..word.start];
            let is_field = before.ends_with('.') && !before.ends_with("..");
            if let (Ok(number), false) = (word.text.parse::<u32>(), is_field) {
                parts.push(&whole[done..word.start]);
                numbers.push(number.into());
                done = word.end();
            }
        }
        parts.push(&whole[done..]);
        Pattern { whole, parts, numbers }
    }

    /// With an expression in the place of each number.
    fn filled(&self, expressions: impl Iterator<Item = String>) -> String {
        let mut text = self.parts[0].to_owned();
        for (expression, after) in expressions.zip(&self.parts[1..]) {
            let is_open = text.trim_end().ends_with(['[', '(', '{', ',', '.', '=', '<', '>'])
                || text.is_empty();
            let is_closed = !after.trim_start().starts_with(['*', '^', 'm', 'd']);
            match !expression.contains(' ') || (is_open && is_closed) {
                true => text.push_str(&expression),
                false => text.push_str(&format!("({expression})")),
            }
            text.push_str(after);
        }
        text
    }

    fn steps_to(&self, next: &Pattern<'_>) -> Vec<i64> {
        self.numbers.iter().zip(&next.numbers).map(|(a, b)| b - a).collect()
    }
}

/// Generators, and a text that gives each of some patterns in turn.
struct Loop {
    generators: String,
    body: String,
}

/// For patterns with the same parts, in which each number moves on by even steps.
fn even_loop(run: &[Pattern<'_>], name: &str) -> Loop {
    let (first, steps) = (&run[0], run[0].steps_to(&run[1]));
    let start = steps.iter().position(|&step| step == 1).map_or(0, |at| first.numbers[at]);
    let expression = |(&number, &step): (&i64, &i64)| match (step, number - step * start) {
        (0, constant) => constant.to_string(),
        (1, constant) => plus(name, constant),
        (-1, constant) => format!("{constant} - {name}"),
        (2.., constant) => plus(&format!("{step} * {name}"), constant),
        (_, constant) => format!("{constant} - {} * {name}", -step),
    };
    Loop {
        generators: format!("{name} in {start}..{}", start + run.len() as i64 - 1),
        body: first.filled(first.numbers.iter().zip(&steps).map(expression)),
    }
}

/// For patterns with the same parts, in which each number is constant, or follows one of two lists.
fn listed_loop(run: &[Pattern<'_>], names: &[String]) -> Option<Loop> {
    let (mut lists, mut expressions) = (Vec::<Vec<i64>>::new(), Vec::new());
    for at in 0..run[0].numbers.len() {
        let own = run.iter().map(|pattern| pattern.numbers[at]).collect_vec();
        let offset =
            |list: &Vec<i64>| own.iter().zip(list).map(|(a, b)| a - b).all_equal_value().ok();
        let known =
            lists.iter().zip(names).find_map(|(list, name)| Some(plus(name, offset(list)?)));
        expressions.push(match known {
            _ if own.iter().all_equal() => own[0].to_string(),
            Some(expression) => expression,
            None => {
                lists.push(own);
                names.get(lists.len() - 1)?.clone()
            }
        });
    }
    let generators = match (&lists[..], names) {
        ([only], [name, ..]) => format!("{name} in {}", write::list(only)),
        ([first, second], [a, b, step]) => {
            let [first, second] = [first, second].map(write::list);
            format!("{step} in 1..{}, {a} = {first}[{step}], {b} = {second}[{step}]", run.len())
        }
        _ => return None,
    };
    Some(Loop { generators, body: run[0].filled(expressions.into_iter()) })
}

/// Cuts patterns with the same parts into runs with even steps, of one pattern or at least `fewest`.
fn even_runs<'r, 'a>(mut rest: &'r [Pattern<'a>], fewest: usize) -> Vec<&'r [Pattern<'a>]> {
    let mut runs = Vec::new();
    while !rest.is_empty() {
        let steps = rest.iter().tuple_windows().map(|(a, b)| a.steps_to(b));
        let length = steps.dedup_with_count().next().map_or(1, |(count, _)| count + 1);
        let (run, later) = rest.split_at(if length >= fewest { length } else { 1 });
        runs.push(run);
        rest = later;
    }
    runs
}

/// The constraints as few, in any order.
pub(super) fn folded_constraints(constraints: &[String], names: &Names) -> Vec<String> {
    let mut alike: indexmap::IndexMap<Vec<&str>, Vec<Pattern<'_>>> = indexmap::IndexMap::new();
    for pattern in constraints.iter().map(|text| Pattern::of(text)) {
        alike.entry(pattern.parts.clone()).or_default().push(pattern);
    }
    let forall = |Loop { generators, body }| format!("forall({generators})({body})");
    let mut folded = Vec::new();
    for patterns in alike.values_mut() {
        patterns.sort_by(|a, b| a.numbers.cmp(&b.numbers));
        let (single, even): (Vec<_>, Vec<_>) =
            even_runs(patterns, FEWEST_CONSTRAINTS).into_iter().partition(|run| run.len() == 1);
        folded.extend(even.into_iter().map(|run| forall(even_loop(run, &names.repeats[0]))));
        for run in single.concat().chunks(MOST_LISTED) {
            match (run.len() > FEWEST_CONSTRAINTS)
                .then(|| listed_loop(run, &names.repeats))
                .flatten()
            {
                Some(listed) => folded.push(forall(listed)),
                None => folded.extend(run.iter().map(|pattern| pattern.whole.to_owned())),
            }
        }
    }
    folded
}

/// The entries of `text`, if it is a list that names them one by one.
pub(super) fn entries(text: &str) -> Option<Vec<&str>> {
    let words = words_in(text);
    let [Word { text: "[", .. }, inner @ .., last @ Word { text: "]", .. }] = &words[..] else {
        return None;
    };
    if inner.is_empty()
        || inner.iter().any(|word| word.depth == 0 || (word.depth, word.text) == (1, "|"))
    {
        return None;
    }
    let commas = inner.iter().filter(|word| (word.depth, word.text) == (1, ","));
    let cuts = words[..1].iter().chain(commas).chain([last]);
    Some(
        cuts.tuple_windows()
            .map(|(before, after)| text[before.end()..after.start].trim())
            .collect(),
    )
}

/// `constraint`, with comprehensions for the long runs in its lists.
pub(super) fn folded_lists(constraint: &str, names: &Names) -> String {
    let words = words_in(constraint);
    // The loop around the constraint may have bound some of the names.
    let Some(name) = names.repeats.iter().find(|&name| words.iter().all(|word| word.text != name))
    else {
        return constraint.to_owned();
    };
    let (mut text, mut done) = (String::new(), 0);
    for (at, (before, open)) in words.iter().tuple_windows().enumerate() {
        if open.start < done || open.text != "[" || !matches!(before.text, "(" | "," | "++" | "in")
        {
            continue;
        }
        let mut later = words[at + 2..].iter().skip_while(|word| word.depth > open.depth);
        let end = later.next().map_or(open.end(), Word::end);
        let is_indexed = later.next().is_some_and(|word| word.text == "[");
        if let (Some(entries), false) = (entries(&constraint[open.start..end]), is_indexed) {
            text.extend([&constraint[done..open.start], &folded_list(&entries, name)]);
            done = end;
        }
    }
    text + &constraint[done..]
}

fn folded_list(entries: &[&str], name: &String) -> String {
    let patterns = entries.iter().map(|entry| Pattern::of(entry)).collect_vec();
    let comprehension =
        |Loop { generators, body }| Operand::Many(format!("[{body} | {generators}]"));
    let operands = patterns.chunk_by(|a, b| a.parts == b.parts).flat_map(|alike| {
        let runs = even_runs(alike, FEWEST_ENTRIES).into_iter().map(|run| match run {
            [only] => Operand::One(only.whole.to_owned()),
            _ => comprehension(even_loop(run, name)),
        });
        let listed =
            listed_loop(alike, std::slice::from_ref(name)).map(|it| vec![comprehension(it)]);
        let length = |operands: &Vec<Operand>| concatenated(operands.iter()).len();
        let shorter =
            |listed: &Vec<Operand>, runs: &Vec<Operand>| 4 * length(listed) < 3 * length(runs);
        let runs = runs.collect_vec();
        listed.filter(|listed| shorter(listed, &runs)).unwrap_or(runs)
    });
    let folded = concatenated(operands.collect_vec().iter());
    Some(folded)
        .filter(|it| it.len() < write::list(entries).len())
        .unwrap_or_else(|| write::list(entries))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::language::model::Model;

    fn folded(constraints: &[&str]) -> Vec<String> {
        let names = Names::new(&Model::from_text("", ""), &[]);
        let constraints = constraints.iter().map(ToString::to_string).collect_vec();
        folded_constraints(&constraints, &names).iter().map(|it| folded_lists(it, &names)).collect()
    }

    #[test]
    fn even_steps_become_a_range_and_others_a_list() {
        assert_eq!(
            folded(&["x[1] < x[2]", "x[1] < x[3]", "x[1] < x[4]"]),
            ["forall(p in 2..4)(x[1] < x[p])"]
        );
        assert_eq!(
            folded(&["x[1] <= x[2]", "x[4] <= x[5]", "x[9] <= x[10]", "x[20] <= x[21]"]),
            ["forall(p in [1, 4, 9, 20])(x[p] <= x[p + 1])"]
        );
    }

    #[test]
    fn an_expression_gets_brackets_where_a_number_needed_none() {
        assert_eq!(
            folded(&["x[1] - 3 < 0", "x[2] - 4 < 0", "x[3] - 5 < 0"]),
            ["forall(p in 1..3)(x[p] - (p + 2) < 0)"]
        );
    }

    #[test]
    fn a_list_keeps_its_order_and_a_lookup_table_stays() {
        assert_eq!(
            folded(&[
                "f([y, seat[9], seat[8], seat[7], seat[6], seat[5]], [1, 2, 3, 4, 5, 6, 7, 8][z])"
            ]),
            ["f([y] ++ [seat[9 - p] | p in 0..4], [1, 2, 3, 4, 5, 6, 7, 8][z])"]
        );
    }
}
