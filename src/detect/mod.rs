//! Finds the symmetries of a ground model, and checks each before anyone sees it.
//!
//! Four searches build on one another: the graph of terms for variables, the same graph with
//! vertices for values, reflections of values, and a graph of literals where that is small.

mod check;
mod detector;
mod join;
mod level;
pub(crate) mod literal;
mod mapping;
mod reflect;
mod sorts;
mod symmetries;
mod term_graph;
#[cfg(test)]
mod tests;

pub(crate) use detector::Detector;
use detector::{Found, live_terms};
pub use level::Level;
pub(crate) use mapping::{Candidate, Relabelling};
use sorts::Sorts;
pub use symmetries::SymmetryKind;
pub(crate) use symmetries::{Symmetries, Symmetry};

use crate::base::{Stop, Stopped};
use crate::graph::Graph;
use crate::ground::GroundModel;
use crate::term::TermId;

/// From this many terms on, the two graphs of terms are searched on two cores.
const PARALLEL_TERMS: usize = 5_000;

#[derive(Debug)]
pub(crate) struct Detection {
    pub symmetries: Symmetries,
    /// Tests further candidates. `None` when time ran out before there was a graph.
    pub detector: Option<Detector>,
    /// Why the chosen level's graph of literals could not be built.
    pub refusal: Option<String>,
}

pub(crate) fn detect(model: &GroundModel, level: Level, stop: &Stop) -> Detection {
    let live = live_terms(model);
    let (variables, values) = search_terms(model, &live, level, stop);
    let Ok((detector, found)) = variables else {
        return Detection {
            symmetries: Symmetries::trivial(model, false),
            detector: None,
            refusal: None,
        };
    };
    let mut symmetries = join::of_variables(model, &found);
    let mut detector = detector;
    if level == Level::Variables || !symmetries.finished {
        return Detection { symmetries, detector: Some(detector), refusal: None };
    }
    match values {
        Some(Ok((with_values, found))) if found.finished => {
            if join::add_values(model, &mut symmetries, &with_values.sorts, &found) {
                detector = with_values;
            }
        }
        Some(_) => symmetries.finished = false,
        None => {}
    }
    if join::add_reflections(model, &mut symmetries, &live, stop).is_err() {
        symmetries.finished = false;
    }
    Detection { symmetries, detector: Some(detector), refusal: None }
}

type Searched = Result<(Detector, Found), Stopped>;

/// The search without values, and the one with them if the model has any that are mere names.
fn search_terms(
    model: &GroundModel,
    live: &[TermId],
    level: Level,
    stop: &Stop,
) -> (Searched, Option<Searched>) {
    let search = |sorts: Sorts| -> Searched {
        let mut detector = Detector::new(model, live, sorts, stop)?;
        let found = detector.search(model, live, stop);
        Ok((detector, found))
    };
    let with_values = || {
        let sorts = (level != Level::Variables).then(|| Sorts::new(model, live));
        sorts.filter(|sorts| !sorts.is_empty()).map(search)
    };
    if live.len() < PARALLEL_TERMS {
        return (search(Sorts::default()), with_values());
    }
    std::thread::scope(|scope| {
        let values = scope.spawn(with_values);
        let variables = search(Sorts::default());
        (variables, values.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
    })
}

/// The graph whose automorphisms are the variable symmetries. The variables are its first vertices.
pub(crate) fn variable_graph(model: &GroundModel, stop: &Stop) -> Result<Graph, Stopped> {
    term_graph::build(model, &live_terms(model), &Sorts::default(), stop)
}
