use itertools::Itertools;

use super::*;

/// One line for a sort: its set, what it touches, and its condition.
fn describe(sort: &Sort) -> String {
    let axes = sort.axes.iter().map(|(name, axis)| format!("{name}#{}", axis + 1));
    let places = axes.chain(sort.values.iter().map(ToString::to_string)).join(" ");
    let slices = sort.slices.iter().map(|(name, axis)| format!(" per {name}#{}", axis + 1)).join("");
    let verdict = match &sort.verdict {
        Verdict::Interchangeable => String::new(),
        Verdict::Piecewise(condition) => format!(" if {}", condition.text("a", "b")),
        Verdict::Blocked(obstacle) => format!(" blocked: {}", obstacle.reason),
    };
    format!("{}: {places}{slices}{verdict}", sort.set.text)
}

#[test]
#[ignore]
fn survey() {
    for path in std::env::var("FILES").unwrap().split_whitespace() {
        let text = String::from_utf8_lossy(&std::fs::read(path).unwrap()).into_owned();
        let model = Model::from_text(&text, "");
        let start = std::time::Instant::now();
        let derivation = crate::base::with_big_stack(|| derive(&model));
        println!("== {path} {:?} {:?}", start.elapsed(), model.problems.iter().find(|p| p.is_error()).map(|p| &p.message));
        for sort in &derivation.sorts {
            let at = match &sort.verdict { Verdict::Blocked(o) => model.text(o.span).split_whitespace().join(" ").chars().take(70).collect(), _ => String::new() };
            println!("  {}   {at}", describe(sort).chars().take(260).collect::<String>());
        }
    }
}
