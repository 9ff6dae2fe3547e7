//! What runs show together. `maximises` is `None` for a model without an objective.

use std::time::Duration;

use itertools::Itertools;

use crate::views::cli::solver::run::{Answer, Run};

/// Times below this are mostly noise.
const SHORTEST_TIME: Duration = Duration::from_millis(20);
/// Figures within this ratio count as the same.
const SAME_RATIO: f64 = 1.1;

/// What one run finds, although the other claims that there is no such thing.
/// `sides` says how each was run: "without the constraints".
pub(super) fn conflict(runs: &[Run], sides: &[&str], maximises: Option<bool>) -> Option<String> {
    (0..runs.len()).cartesian_product(0..runs.len()).find_map(|(finder, denier)| {
        let (found, denied) = (&runs[finder], &runs[denier]);
        let (here, there) = (sides[finder], sides[denier]);
        match denied.answer {
            Answer::Unsatisfiable if found.answer.has_solution() => {
                Some(format!("there is a solution {here}, and none {there}"))
            }
            Answer::Optimal if found.answer == Answer::Unbounded => {
                Some(format!("the objective is unbounded {here}, and has an optimum {there}"))
            }
            Answer::Optimal if found.is_better(denied, maximises?)? => Some(format!(
                "the objective reaches {} {here}, but the optimum {there} is {}",
                found.objective.as_ref()?,
                denied.objective.as_ref()?
            )),
            _ => None,
        }
    })
}

/// The position of the run that finished soonest, or failing that got furthest; the first of equals.
pub(super) fn winner(runs: &[Run], maximises: Option<bool>) -> Option<usize> {
    let finished = runs.iter().positions(|run| run.answer.is_final(maximises.is_some()));
    let furthest = || {
        let started = runs.iter().positions(|run| run.answer.has_solution());
        started.reduce(|best, at| if runs[at].leads(&runs[best], maximises) { at } else { best })
    };
    finished.min_by_key(|&at| runs[at].total).or_else(furthest)
}

/// What the constraints gain or lose, as a sentence.
pub(super) fn gain(runs: [&Run; 2], maximises: Option<bool>) -> String {
    let [without, with] = runs;
    match runs.map(|run| run.answer.is_final(maximises.is_some())) {
        [true, true] => format!("With the constraints, {}.", ratios(without, with)),
        [false, true] => "With the constraints it is faster: only that run finished.".to_owned(),
        [true, false] => {
            "With the constraints it is SLOWER: only the run without them finished.".to_owned()
        }
        [false, false] => {
            let lead = match (with.leads(without, maximises), without.leads(with, maximises)) {
                (true, _) => ", and the one with the constraints got further",
                (_, true) => ", and the one WITHOUT the constraints got further",
                _ => "",
            };
            format!("Neither run finished{lead}; `--time-limit` gives them longer.")
        }
    }
}

fn ratios(without: &Run, with: &Run) -> String {
    let (before, after) = without.solving.zip(with.solving).unwrap_or((without.total, with.total));
    let time = if before.max(after) < SHORTEST_TIME {
        "solving is too quick to time".to_owned()
    } else {
        let [before, after] = [before, after].map(|time| (time.as_secs_f64() * 1e3).max(1.0));
        format!("solving is {}", ratio(before, after, ["faster", "SLOWER", "about as fast"]))
    };
    let Some((before, after)) = without.nodes.zip(with.nodes) else { return time };
    let words = ["fewer nodes", "MORE nodes", "about as many nodes"];
    format!("{time}, and takes {}", ratio(before.max(1) as f64, after.max(1) as f64, words))
}

fn ratio(before: f64, after: f64, [less, more, same]: [&str; 3]) -> String {
    match before / after {
        ratio if ratio > SAME_RATIO => format!("{ratio:.1}× {less}"),
        ratio if ratio < SAME_RATIO.recip() => format!("{:.1}× {more}", ratio.recip()),
        _ => same.to_owned(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn runs(outputs: [&str; 2]) -> [Run; 2] {
        outputs.map(|output| Run::read(&output.replace('|', "\n"), Duration::ZERO).unwrap())
    }

    #[test]
    fn only_a_contradiction_is_a_conflict() {
        let optimal = |value| format!("_objective = {value};|----------|==========");
        let conflicts = |a: &str, b: &str, maximises| {
            conflict(&runs([a, b]), &["here", "there"], maximises).is_some()
        };
        assert!(conflicts(&optimal("3"), &optimal("4"), Some(false)));
        assert!(conflicts(&optimal("9007199254740992"), &optimal("9007199254740993"), Some(true)));
        assert!(!conflicts(&optimal("3.0"), &optimal("3.000001"), Some(false)));
        assert!(conflicts("_objective = 2;|----------", &optimal("3"), Some(false)));
        assert!(!conflicts("_objective = 2;|----------", &optimal("3"), Some(true)));
        assert!(conflicts("----------", "=====UNSATISFIABLE=====", None));
        assert!(!conflicts("=====UNKNOWN=====", "=====UNSATISFIABLE=====", None));
    }

    #[test]
    fn a_finished_run_wins_and_else_the_best_objective() {
        let [three, four] = ["_objective = 3;|----------", "_objective = 4;|----------"];
        assert_eq!(winner(&runs([three, four]), Some(true)), Some(1));
        assert_eq!(winner(&runs([three, four]), Some(false)), Some(0));
        assert_eq!(winner(&runs([three, &format!("{three}|==========")]), Some(false)), Some(1));
        assert_eq!(winner(&runs(["=====UNKNOWN====="; 2]), None), None);
    }

    #[test]
    fn unfinished_runs_give_no_ratio() {
        let sentence = |outputs| gain(runs(outputs).each_ref(), Some(false));
        assert!(sentence(["=====UNSATISFIABLE=====", "=====UNKNOWN====="]).contains("SLOWER"));
        let both_open = ["_objective = 2;|----------", "_objective = 3;|----------"];
        assert!(sentence(both_open).contains("WITHOUT the constraints got further"));
    }
}
