//! An analyzer skips the steps that an edit leaves alone, and still answers as a fresh one does.

use std::time::Duration;

use fastrand::Rng;
use itertools::Itertools;

use super::case;
use crate::analysis::{Analysis, Analyzer, Error, Level, Request, Stop, Work, analyse};
use crate::base::FileId;
use crate::language::syntax::tokens;

const MODEL: &str = "int: n = 3;
array[1..n, 1..n] of var 0..1: m;
constraint forall(i in 1..n)(sum(m[i, ..]) = 1);
constraint forall(j in 1..n)(sum(m[.., j]) = 1);
";

const STALE: &str = "var 1..3: a; var 1..3: b;
constraint 2 * a + b >= 7;
% symtui: a and b are interchangeable
constraint symmetry_breaking_constraint(a <= b);
";

const NONE: &str = "";
const FROM_DESCRIBE: &str = "describe audit conjecture verdicts";
const ALL_BUT_DETECT: &str = "ground simplify describe audit conjecture verdicts";
const ALL: &str = "ground simplify detect describe audit conjecture verdicts";

fn request(text: &str) -> Request {
    Request { text: Some(text.into()), ..Request::new("model.csp") }
}

/// All that it holds about places too, which a report shows only in part.
fn places(analysis: &Analysis) -> String {
    let models = analysis.instance.iter().flat_map(|it| [&it.model, it.as_written()]).map(|it| {
        let constraints = (&it.constraints, &it.breaking, &it.unread_breaking, &it.narrowed);
        (&it.declarations, it.objective, constraints)
    });
    let (models, arrays) = (models.collect_vec(), &analysis.description.arrays);
    format!("{:?}", (models, arrays, &analysis.problems, analysis.actions()))
}

/// The steps after derivation that `analyzer` takes to reach what a fresh analysis does.
fn steps(analyzer: &mut Analyzer, request: &Request) -> String {
    let timings = as_if_fresh(analyzer, request).timings;
    // On a busy machine any search may count as slow.
    timings.iter().skip(2).map(|it| it.0).filter(|&step| step != "carry").join(" ")
}

fn as_if_fresh(analyzer: &mut Analyzer, request: &Request) -> Analysis {
    let (again, fresh) = (analyzer.analyse(request, &Stop::never()).unwrap(), analyse(request));
    let (fresh, text) = (fresh.unwrap(), request.text.as_ref().unwrap());
    assert_eq!(again.report(), fresh.report(), "{text}");
    assert_eq!(places(&again), places(&fresh), "{text}");
    again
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
    assert_eq!(steps_of_edit(MODEL, &MODEL.replace("= 1)", "= 2)")), ALL);
    let minimised = format!("{MODEL}solve minimize m[1, 1];");
    assert_eq!(steps_of_edit(&minimised, &minimised.replace("minimize", "maximize")), ALL);
}

#[test]
fn a_variable_that_joins_another_enum_is_searched_again() {
    let apart = "enum A = {A1, A2}; enum B = {B1, B2}; var A: x; var B: y;";
    assert_eq!(steps_of_edit(apart, &apart.replace("var B", "var A")), ALL);
}

/// Three rings of different lengths, which share no variable.
const RINGS: &str =
    "array[0..4] of var 1..9: a; array[0..5] of var 1..9: b; array[0..6] of var 1..9: c;
constraint forall(i in 0..4)(a[i] * a[(i + 1) mod 5] > 3);
constraint forall(i in 0..5)(b[i] * b[(i + 1) mod 6] > 3);
constraint forall(i in 0..6)(c[i] * c[(i + 1) mod 7] > 3);
";

#[test]
fn an_edit_costs_one_item_and_one_component() {
    let mut analyzer = Analyzer::default();
    let mut work = |text: &str| {
        let request = Request { level: Level::Variables, ..request(text) };
        let Work { items_parsed, items_grounded, components_searched } =
            as_if_fresh(&mut analyzer, &request).work;
        [items_parsed, items_grounded, components_searched]
    };
    assert_eq!(work(RINGS), [6, 6, 3]);
    let edited = RINGS.replace("(i + 1) mod 5", "(i + 2) mod 5");
    assert_eq!(work(&edited), [1, 1, 1]);
    assert_eq!(work(&format!("var 1..4: extra; constraint extra > 2;\n{edited}")), [2, 2, 0]);
}

#[test]
fn an_error_in_grounding_does_not_wait_for_the_search() {
    let (request, mut stages) = (request(&format!("{MODEL}int: ratio = n div 0;")), Vec::new());
    let on_stage =
        &mut |stage: &Analysis| stages.push((stage.has_errors(), stage.instance.is_some()));
    Analyzer::default().analyse_in_stages(&request, &Stop::never(), on_stage).unwrap();
    assert_eq!(stages, [(false, false), (false, false), (true, false)]);
}

fn after_slow_search(request: &Request) -> Analyzer {
    let mut analyzer = Analyzer::default();
    steps(&mut analyzer, request);
    analyzer.memory.search.as_mut().unwrap().time = Duration::from_secs(3_600);
    analyzer
}

/// The order at the stage of the old generators, if there is one, and then at the end.
fn orders_after_slow_search(level: Level, before: &str, after: &str) -> Vec<String> {
    let request = |text| Request { level, ..request(text) };
    let (mut analyzer, mut orders) = (after_slow_search(&request(before)), Vec::new());
    let on_stage = &mut |stage: &Analysis| {
        if stage.instance.is_some() && stage.audit.is_none() {
            assert!(!stage.finished && !stage.description.findings.is_empty());
            orders.push(stage.report().order);
        }
    };
    let last = analyzer.analyse_in_stages(&request(after), &Stop::never(), on_stage).unwrap();
    assert_eq!(last.report(), analyse(&request(after)).unwrap().report());
    orders.push(last.report().order);
    orders
}

#[test]
fn old_generators_that_still_hold_are_shown_before_a_slow_search() {
    // A ring of n has 2n symmetries.
    let without_a = format!("{RINGS}constraint a[0] < a[1];");
    assert_eq!(orders_after_slow_search(Level::Variables, RINGS, &without_a), ["168", "168"]);
    assert_eq!(orders_after_slow_search(Level::Variables, &without_a, RINGS), ["168", "1680"]);

    let distinct = "array[1..3] of var 1..4: x; constraint all_different(x);";
    let beside = format!("var 0..9: y; constraint y * y = 4; {distinct}");
    assert_eq!(orders_after_slow_search(Level::Auto, distinct, &beside), ["144", "144"]);
    let summed = format!("{distinct} constraint sum(x) = 7;");
    assert_eq!(orders_after_slow_search(Level::Auto, distinct, &summed)[0], "6");
    assert_eq!(
        orders_after_slow_search(Level::Auto, distinct, &distinct.replace("1..3", "1..2")),
        ["48"]
    );
}

#[test]
fn old_generators_stand_in_for_a_search_that_runs_out_of_time() {
    let time_limit = Duration::from_secs(2);
    let request = |text| Request { level: Level::Variables, time_limit, ..request(text) };
    let (mut analyzer, edited) =
        (after_slow_search(&request(RINGS)), RINGS.replacen("> 3", "> 4", 1));
    let dawdle =
        &mut |stage: &Analysis| stage.instance.iter().for_each(|_| std::thread::sleep(time_limit));
    let report =
        analyzer.analyse_in_stages(&request(&edited), &Stop::never(), dawdle).unwrap().report();
    assert_eq!((&*report.order, report.finished), ("1680", false));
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
    assert_eq!(
        steps(&mut analyzer, &Request { level: Level::Variables, ..request(MODEL) }),
        ALL.replace(" conjecture", "")
    );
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
            if taken.last().is_some_and(|steps| steps.is_empty() || steps.contains("audit")) {
                text = next;
            }
        }
    }
    let counts = taken.iter().map(String::as_str).counts();
    assert!(counts[NONE] >= 20 && counts[ALL] >= 10, "{counts:?}");
}
