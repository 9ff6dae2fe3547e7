//! An analyzer skips the steps that an edit leaves alone, and still answers as a fresh one does.

use fastrand::Rng;
use itertools::Itertools;

use super::case;
use crate::analysis::{Analysis, Analyzer, Error, Level, Request, Stop, analyse};
use crate::base::FileId;
use crate::syntax::tokens;

const MODEL: &str = "int: n = 3;
array[1..n, 1..n] of var 0..1: m;
constraint forall(i in 1..n)(sum(m[i, ..]) = 1);
constraint forall(j in 1..n)(sum(m[.., j]) = 1);
";

const STALE: &str = "var 1..3: a; var 1..3: b;
constraint a + 2 * b >= 5;
% symtui: a and b are interchangeable
constraint symmetry_breaking_constraint(a <= b);
";

const NONE: &str = "";
const FROM_DESCRIBE: &str = "describe audit";
const ALL_BUT_DETECT: &str = "ground simplify describe audit";
const ALL: &str = "ground simplify detect describe audit";

fn request(text: &str) -> Request {
    Request { text: Some(text.into()), ..Request::new("model.csp") }
}

/// All that it holds about places too, which a report shows only in part.
fn places(analysis: &Analysis) -> String {
    let models = analysis.instance.iter().flat_map(|it| [&it.model, it.as_written()]).map(|it| {
        let constraints = (&it.constraints, &it.breaking, &it.unread_breaking, &it.narrowings);
        (&it.declarations, it.objective, constraints)
    });
    let (models, arrays) = (models.collect_vec(), &analysis.structure.arrays);
    format!("{:?}", (models, arrays, &analysis.problems, analysis.actions()))
}

/// The steps after derivation that `analyzer` takes to reach what a fresh analysis does.
fn steps(analyzer: &mut Analyzer, request: &Request) -> String {
    let (again, fresh) = (analyzer.analyse(request, &Stop::never()).unwrap(), analyse(request));
    let (fresh, text) = (fresh.unwrap(), request.text.as_ref().unwrap());
    assert_eq!(again.report(), fresh.report(), "{text}");
    assert_eq!(places(&again), places(&fresh), "{text}");
    again.timings.iter().skip(2).map(|(step, _)| step).join(" ")
}

fn steps_of_edit(before: &str, after: &str) -> String {
    let mut analyzer = Analyzer::default();
    steps(&mut analyzer, &request(before));
    steps(&mut analyzer, &request(after))
}

#[test]
fn comments_layout_and_output_leave_nothing_to_do() {
    for edited in [
        format!("% A permutation.\n\n{MODEL}"),
        MODEL.replace("= 1)", "=\n  /* once */ 1 )"),
        format!("output [\"\\(m) of \\(n)\"];{MODEL}"),
    ] {
        assert_eq!(steps_of_edit(MODEL, &edited), NONE, "{edited}");
    }
}

#[test]
fn a_near_miss_follows_its_line() {
    let missed = format!("{MODEL}constraint m[1, 1] + m[1, 2] > 0;");
    assert!(analyse(&request(&missed)).unwrap().problems[0].message.ends_with("but for line 5"));
    assert_eq!(steps_of_edit(&missed, &format!("\n{missed}")), NONE);
}

#[test]
fn an_unchanged_ground_model_keeps_its_group() {
    for edited in
        [MODEL.replace("m[", "grid[").replace(": m", ": grid"), MODEL.replace('3', "1 + 2")]
    {
        assert_eq!(steps_of_edit(MODEL, &edited), ALL_BUT_DETECT, "{edited}");
    }
}

#[test]
fn a_changed_ground_model_is_searched_again() {
    assert_eq!(steps_of_edit(MODEL, &MODEL.replace('3', "4")), ALL);
    assert_eq!(steps_of_edit(MODEL, &MODEL.replacen("= 1)", "= 2)", 1)), ALL);
    let minimised = format!("{MODEL}solve minimize m[1, 1];");
    assert_eq!(steps_of_edit(&minimised, &minimised.replace("minimize", "maximize")), ALL);
}

#[test]
fn layout_that_shows_in_the_words_has_them_made_again() {
    assert_eq!(steps_of_edit(MODEL, &MODEL.replace("0..1", "0 .. 1")), FROM_DESCRIBE);
    assert_eq!(steps_of_edit(STALE, &format!("\n{STALE}")), FROM_DESCRIBE);
    assert_eq!(steps_of_edit(STALE, &STALE.replace("symtui:", "")), FROM_DESCRIBE);
    assert_eq!(steps_of_edit(STALE, &format!("  {STALE}")), NONE);
}

#[test]
fn an_output_item_that_spares_a_parameter_its_evaluation_counts() {
    let faulty = format!("{MODEL}int: ratio = n div 0;");
    assert_eq!(steps_of_edit(&faulty, &format!("{faulty} output [show(ratio)];")), ALL);
}

#[test]
fn other_options_start_afresh() {
    let mut analyzer = Analyzer::default();
    steps(&mut analyzer, &request(MODEL));
    assert_eq!(steps(&mut analyzer, &Request { level: Level::Variables, ..request(MODEL) }), ALL);
}

#[test]
fn a_cancelled_run_loses_nothing_and_leaves_nothing() {
    let (mut analyzer, stop, larger) =
        (Analyzer::default(), Stop::never(), MODEL.replace('3', "4"));
    steps(&mut analyzer, &request(MODEL));
    let outcome = analyzer.analyse_in_stages(&request(&larger), &stop, &mut |_| stop.cancel());
    assert!(matches!(outcome, Err(Error::Cancelled)));
    assert_eq!(steps(&mut analyzer, &request(MODEL)), NONE);
    assert_eq!(steps(&mut analyzer, &request(&larger)), ALL);
}

/// Most keep the meaning, some change it, and some break the model.
fn edited(text: &str, random: &mut Rng) -> String {
    let words = tokens(FileId::MODEL, text).map(|lexeme| lexeme.span.range()).collect_vec();
    let word = random.choice(words).unwrap();
    let (before, own, after) = (&text[..word.start], &text[word.clone()], &text[word.end..]);
    match (random.u8(..10), own.parse::<u8>()) {
        (0..5, _) => {
            let filler = random.choice([" ", "\n", "/* é */", "% note\n", "% symtui: so\n"]);
            format!("{before}{}{own}{after}", filler.unwrap())
        }
        (5, _) => format!("output [\"done\"];{text}"),
        (6, _) => analyse(&request(text)).unwrap().broken_text().unwrap_or_else(|| text.into()),
        (_, Ok(number)) => format!("{before}{}{after}", number ^ 1),
        (7, _) => format!("{before}{after}"),
        _ => format!("var bool: extra{};{text}", random.u16(..)),
    }
}

#[test]
fn random_edits_give_what_a_fresh_analysis_gives() {
    let cases = ["frequencies", "trap_objective", "trap_chained", "audit_conflict", "audit_stale"];
    let texts = cases.map(|name| case(name).0).into_iter().chain([MODEL, STALE].map(String::from));
    let (mut random, mut taken) = (Rng::with_seed(1), Vec::new());
    for mut text in texts {
        let mut analyzer = Analyzer::default();
        for _ in 0..12 {
            let next = edited(&text, &mut random);
            taken.push(steps(&mut analyzer, &request(&next)));
            // A typo is mostly mended at once.
            if taken.last().is_some_and(|steps| steps.is_empty() || steps.ends_with("audit")) {
                text = next;
            }
        }
    }
    let counts = taken.iter().map(String::as_str).counts();
    assert!(counts[NONE] >= 20 && counts[ALL] >= 10, "{counts:?}");
}
