//! Writes models from templates with choices in them.
//!
//! A template is a paragraph, whose first line has its name and what to expect of it. In
//! `<<a ?? b !! c>>`, either `a` or `b` will do, and `c` is a flaw.

use fastrand::Rng;
use itertools::Itertools;

pub(super) struct Written {
    pub name: &'static str,
    pub expected: &'static str,
    pub is_flawed: bool,
    pub model: String,
}

/// One seed in this many has one flaw.
const FLAWS_EVERY: u64 = 3;

pub(super) fn written(templates: &'static str, seed: u64) -> Written {
    let (random, all) = (&mut Rng::with_seed(seed), templates.split("\n\n").collect_vec());
    let (heading, body) = all[seed as usize % all.len()].split_once('\n').unwrap();
    let (name, expected) = heading.split_once(": ").unwrap();
    let parts = parts(body);
    let flaws = parts.iter().positions(|it| it.0.contains(" !! ")).collect_vec();
    let has_flaw = seed / all.len() as u64 % FLAWS_EVERY == FLAWS_EVERY - 1;
    let flawed = random.choice(flaws).filter(|_| has_flaw);
    let chosen = parts.iter().enumerate().flat_map(|(at, (choices, after))| {
        let (sound, flaws) = choices.split_once(" !! ").unwrap_or((choices, ""));
        let offered = if flawed == Some(at) { flaws.split(" !! ") } else { sound.split(" ?? ") };
        [random.choice(offered.collect_vec()).unwrap(), after]
    });
    Written {
        name,
        expected,
        is_flawed: flawed.is_some(),
        model: chosen.collect::<String>() + "\n",
    }
}

/// Each choice with the text after it. A choice may start with `<` and end with `>`.
fn parts(body: &str) -> Vec<(&str, &str)> {
    let (start, mut rest) = body.split_once("<<").unwrap_or((body, ""));
    let mut parts = vec![("", start)];
    while let Some(end) = rest.find(">>") {
        let end = end + usize::from(rest[end..].starts_with(">>>"));
        let (after, next) = rest[end + 2..].split_once("<<").unwrap_or((&rest[end + 2..], ""));
        parts.push((&rest[..end], after));
        rest = next;
    }
    parts
}
