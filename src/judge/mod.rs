//! Tests in which real MiniZinc, 2.6 and 2.10, decides what a model means.
//!
//! [`reading`] asks whether a generated model has the solutions that symtui thinks it has, and
//! [`stories`] whether inserted text stays sound while the model and its data change.
//! [`lopsided`] asks the first of models that hide a symmetry, and [`idioms`] judges the audit.
//! `SYMTUI_JUDGE=0..3000` sets the seeds of all.

mod digests;
mod dpop;
mod expressions;
mod idioms;
mod language;
mod lopsided;
pub(crate) mod minizinc;
mod operators;
mod project;
mod reading;
mod regressions;
mod stories;
mod story_models;
mod templates;

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Mutex;

use itertools::Itertools;
use minizinc::Peers;

const WORKERS: usize = 2;

/// How often each thing happened, such as "2.10 judged".
#[derive(Default)]
struct Tally(Mutex<BTreeMap<String, usize>>);

impl Tally {
    fn add(&self, what: impl Into<String>) {
        *self.0.lock().unwrap().entry(what.into()).or_default() += 1;
    }

    fn count(&self, what: &str) -> usize {
        self.0.lock().unwrap().get(what).copied().unwrap_or(0)
    }
}

fn seeds(usual: Range<u64>) -> Range<u64> {
    let Ok(text) = std::env::var("SYMTUI_JUDGE") else { return usual };
    let (start, end) = text.split_once("..").expect("SYMTUI_JUDGE is a range, such as 0..3000");
    start.parse().unwrap()..end.parse().unwrap()
}

/// Runs `judge` on every seed, and only then fails, with all the seeds that it faulted.
fn judge_each(
    seeds: Range<u64>,
    judge: impl Fn(u64, &mut Peers, &Tally) -> Result<(), String> + Sync,
) -> Tally {
    let (tally, seeds, faulted) = (Tally::default(), Mutex::new(seeds), Mutex::new(Vec::new()));
    let work = || {
        let mut peers = Peers::default();
        let next = || seeds.lock().unwrap().next();
        while let Some(seed) = next() {
            if let Err(fault) = judge(seed, &mut peers, &tally) {
                eprintln!("### seed {seed}: {fault}");
                faulted.lock().unwrap().push(seed);
            }
        }
    };
    std::thread::scope(|scope| (0..WORKERS).for_each(|_| _ = scope.spawn(work)));
    let counts =
        tally.0.lock().unwrap().iter().map(|(what, count)| format!("{count:6} {what}")).join("\n");
    eprintln!("{counts}");
    assert_eq!(faulted.into_inner().unwrap(), [] as [u64; 0]);
    tally
}
