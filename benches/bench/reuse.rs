//! An analyzer that has seen the version before, beside a fresh analysis of the same text.

use std::time::{Duration, Instant};

use itertools::Itertools;
use symtui::analysis::{Analysis, Analyzer, Request, Stop, analyse};

use crate::measure::{geometric_mean, least, table};
use crate::{public_models, workloads};

fn timed(work: impl FnOnce() -> Analysis) -> (Analysis, f64) {
    let start = Instant::now();
    let analysis = work();
    (analysis, start.elapsed().as_secs_f64() * 1e3)
}

/// The milliseconds with reuse and without. `None` if a limit was hit; otherwise the reports agree.
fn compare(analyzer: &mut Analyzer, request: &mut Request, text: &str) -> Option<(f64, f64)> {
    request.text = Some(text.into());
    let (again, warm) = timed(|| analyzer.analyse(request, &Stop::never()).unwrap());
    let (fresh, cold) = timed(|| analyse(request).unwrap());
    (warm.max(cold) < request.time_limit.as_secs_f64() * 1e3).then_some(())?;
    assert!(again.report() == fresh.report(), "{}:\n{text}", request.path.display());
    Some((warm, cold))
}

/// Each edit changes one small constraint, at the end of a large model.
pub fn large() {
    table(&["Workload", "Fresh ms", "After an edit ms", "Share"]);
    for workload in workloads::all() {
        let (mut analyzer, mut request) = (Analyzer::default(), Request::new("model.mzn"));
        let edits = (2..8).map(|bound| {
            let probe = format!("var 0..9: p; var 0..9: q; constraint p * p + q > {bound};");
            compare(&mut analyzer, &mut request, &(workload.text() + &probe)).unwrap()
        });
        let (warm, cold): (Vec<f64>, Vec<f64>) = edits.skip(1).unzip();
        let (warm, cold) = (least(&warm), least(&cold));
        println!("| {} | {cold:.0} | {warm:.0} | {:.0}% |", workload.name, 100.0 * warm / cold);
    }
}

/// Switches a constraint off, or raises a digit.
fn edited(text: &str, random: &mut fastrand::Rng) -> String {
    let (mut text, keyword) = (text.to_owned(), "\nconstraint");
    let constraints = text.match_indices(keyword).map(|it| it.0 + keyword.len()).collect_vec();
    let digits = text.match_indices(['0', '1', '2']).map(|it| it.0).collect_vec();
    match (random.choice(constraints), random.choice(digits)) {
        (Some(at), _) if random.bool() => text.insert_str(at, " false -> "),
        (_, Some(at)) => {
            let raised = char::from(text.as_bytes()[at] + 1).to_string();
            text.replace_range(at..=at, &raised);
        }
        _ => {}
    }
    text
}

/// Seeded edits of real models, each of which is then undone.
pub fn public() {
    let (mut random, mut ratios, mut limited) = (fastrand::Rng::with_seed(1), Vec::new(), 0);
    for files in public_models::listed() {
        let (mut analyzer, mut request) = (Analyzer::default(), Request::new(&files[0]));
        (request.data, request.time_limit) = (files[1..].to_vec(), Duration::from_secs(2));
        let text = String::from_utf8_lossy(&std::fs::read(&files[0]).unwrap()).into_owned();
        compare(&mut analyzer, &mut request, &text);
        for version in (0..6).flat_map(|_| [edited(&text, &mut random), text.clone()]) {
            match compare(&mut analyzer, &mut request, &version) {
                Some((warm, cold)) => ratios.push(cold / warm),
                None => limited += 1,
            }
        }
    }
    if !ratios.is_empty() {
        println!(
            "{} edits gave the report of a fresh analysis; {limited} hit the time limit",
            ratios.len()
        );
        println!("geometric mean {:.1}× faster", geometric_mean(&ratios));
    }
}
