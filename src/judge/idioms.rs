//! The symmetry breaking that people write, and wrong versions of it. MiniZinc's solutions must
//! confirm every verdict of the audit, and whatever is inserted beside the rules.
//!
//! In a template, each line that starts with `rule` is a constraint that is meant to break symmetry.

use itertools::Itertools;

use super::minizinc::{Peer, Peers};
use super::project::{Project, Solved, Survival};
use super::templates::{Written, written};
use super::{Tally, judge_each, seeds};
use crate::analysis::{Analysis, Code, Severity};

const TEMPLATES: &str = include_str!("idioms.txt");

/// The ways to state a rule, which stands for `RULE`.
const WRAPPED: &str = "constraint symmetry_breaking_constraint(RULE);";
const STATEMENTS: [&str; 4] =
    [WRAPPED, WRAPPED, "constraint RULE;", "% symmetry breaking\nconstraint RULE;"];

fn project(written: &Written, statement: &str) -> Project {
    let line = |line: &str| {
        line.strip_prefix("rule ")
            .map_or_else(|| line.to_owned(), |it| statement.replace("RULE", it))
    };
    Project { model: written.model.lines().map(line).join("\n") + "\n", ..Project::default() }
}

fn verdict(analysis: &Analysis) -> &'static str {
    let has = |code: Code| analysis.problems.iter().any(|it| it.code == code);
    match analysis.problems.iter().map(|it| it.code.severity()).min() {
        Some(Severity::Error) => "an error",
        Some(Severity::Warning) => "a warning",
        _ if has(Code::UnverifiedBreaking) => "unverified",
        _ if has(Code::Dominance) => "dominance",
        _ => "symmetry",
    }
}

fn optimum(solved: &Solved) -> Option<Option<i64>> {
    solved.solutions.values().copied().min()
}

fn judge(seed: u64, peers: &mut Peers, tally: &Tally) -> Result<(), String> {
    let written = written(TEMPLATES, seed);
    let statement = STATEMENTS[fastrand::Rng::with_seed(seed).usize(..STATEMENTS.len())];
    let (plain, ruled) = (project(&written, ""), project(&written, statement));
    let (group, analysis) = (plain.analysis(), ruled.analysis());
    let ground = &group.instance.as_ref().ok_or("symtui does not ground it")?.model;
    // 2.6 lacks `var_sqr_sym` and `var_perm_sym`.
    let peer = if seed.is_multiple_of(5) && !ruled.model.contains("_sym(") {
        Peer::V2_6
    } else {
        Peer::V2_10
    };
    let fault = |fault: String| format!("under {peer}, {fault}{ruled}");
    let before = plain.solved(peers, peer, ground).map_err(fault)?;
    let survives = |group: &Analysis, before: &Solved, after: &Solved| {
        let before = Solved { warnings: usize::MAX, ..before.clone() };
        Survival::of(group, &before, after).map(|it| it.keeps_every_class).map_err(fault)
    };
    let after = ruled.solved(peers, peer, ground).map_err(fault)?;
    let (is_sound, best) = (survives(&group, &before, &after)?, optimum(&after));
    let (said, keeps_optimum) = (verdict(&analysis), best == optimum(&before));
    let rules =
        written.model.lines().filter(|it| it.starts_with("rule ") && *it != "rule true").count();
    let unwrapped = analysis.audit.as_ref().map_or(0, |it| it.unwrapped.len());
    let is_proved = if statement == WRAPPED { said == "symmetry" } else { unwrapped >= rules };
    let broken =
        analysis.broken_text().filter(|it| *it != ruled.model).map(|it| ruled.with_model(it));
    let joined = broken.map(|it| it.solved(peers, peer, ground)).transpose().map_err(fault)?;
    // Ordinary rules are part of the model, and may give it symmetries of their own.
    let loses_more = match &joined {
        Some(joined) if statement == WRAPPED => {
            survives(&group, &before, joined)? != is_sound || optimum(joined) != best
        }
        Some(joined) => !survives(&analysis, &after, joined)?,
        None => false,
    };
    let faults = [
        (said == "an error", "there is an error"),
        (is_proved && !is_sound, "a harmful rule is proved"),
        (said == "dominance" && !keeps_optimum, "a rule that is said to keep the optimum loses it"),
        (
            said == "a warning" && (is_sound || !written.is_flawed && statement == WRAPPED),
            "a sound rule is warned of",
        ),
        (loses_more, "what is inserted loses more"),
    ];
    if let Some((_, what)) = faults.iter().find(|it| it.0) {
        return Err(fault(format!("{what} in")));
    }
    let kind = match (is_sound, keeps_optimum) {
        (true, _) => "keeps every class",
        (false, true) => "keeps the optimum",
        (false, false) => "loses the optimum",
    };
    tally.add(match statement == WRAPPED {
        true => format!("wrapped, {kind}: {said}"),
        false if is_proved => format!("unwrapped, {kind}: found"),
        false => {
            format!("unwrapped, {kind}: {}", if said == "a warning" { said } else { "no verdict" })
        }
    });
    if joined.is_some() {
        tally.add("joined by symtui's constraints");
    }
    if statement == WRAPPED && said == "unverified" && !written.is_flawed {
        tally.add(format!("unverified in {}", written.name));
    }
    Ok(())
}

#[test]
fn each_idiom_is_proved() {
    for seed in 0..TEMPLATES.split("\n\n").count() as u64 {
        let written = written(TEMPLATES, seed);
        let project = project(&written, WRAPPED);
        assert_eq!(verdict(&project.analysis()), written.expected, "{project}");
    }
}

#[test]
#[ignore = "needs MiniZinc"]
fn minizinc_confirms_the_verdicts_on_idioms() {
    let seeds = seeds(16..48);
    let tally = judge_each(seeds.clone(), judge);
    assert!(tally.count("wrapped, keeps every class: symmetry") > seeds.count() / 8);
}
