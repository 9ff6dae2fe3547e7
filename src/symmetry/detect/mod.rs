//! Finds the symmetries of a ground model, and checks each before anyone sees it.
//!
//! Four searches build on one another: the graph of terms for variables, the same graph with
//! vertices for values, reflections of values, and a graph of literals where that is small.
//!
//! For `x + y + 2 * z = 9` the result is one generator, `(x y)`, and the order 2.

mod adopt;
mod agenda;
mod beyond;
mod carry;
mod check;
mod detector;
mod join;
mod level;
pub(crate) mod literal;
mod local;
mod mapping;
mod maps;
mod obstacles;
mod reflect;
mod sorts;
mod symmetries;
mod term_graph;
#[cfg(test)]
mod tests;

pub(crate) use carry::carried_over;
pub(crate) use detector::Detector;
use detector::{Found, live_terms};
pub(crate) use join::split;
pub use level::Level;
use literal::Encoding;
pub(crate) use local::local_classes;
pub(crate) use mapping::{Candidate, Relabelling};
pub(crate) use maps::{Affine, Extension, Image, Map, Mirror, line_through};
pub(crate) use obstacles::{Obstacle, holds, obstacles, part_at_fault};
use sorts::Sorts;
pub use symmetries::SymmetryKind;
pub(crate) use symmetries::{Symmetries, Symmetry};

use crate::algebra::graph::{Graph, KnownGroups};
use crate::algebra::group::Layout;
use crate::base::{Stop, Stopped};
use crate::language::ground::{Declaration, GroundModel};
use crate::language::term::TermId;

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

/// It fails only when it is cancelled. When time runs out, it gives what it has proved.
pub(crate) fn detect(model: &GroundModel, level: Level, stop: &Stop) -> Result<Detection, Stopped> {
    detect_reusing(model, level, &KnownGroups::default(), stop)
}

/// As [`detect`], without searching the components whose groups are `known`.
pub(crate) fn detect_reusing(
    model: &GroundModel,
    level: Level,
    known: &KnownGroups,
    stop: &Stop,
) -> Result<Detection, Stopped> {
    let live = live_terms(model);
    let (variables, values) = search_terms(model, &live, level, known, stop);
    stop.check_cancelled()?;
    let Ok((detector, found)) = variables else {
        let symmetries = Symmetries::trivial(model, false);
        return Ok(Detection { symmetries, detector: None, refusal: None });
    };
    let symmetries = join::of_variables(model, &found);
    let plain = Detection { symmetries, detector: Some(detector), refusal: None };
    let literal_level = if found.finished { level.of_literals() } else { None };
    let Some(literal_level) = literal_level else {
        return Ok(plain);
    };
    stop.check_cancelled()?;

    let (mut symmetries, mut detector) = (plain.symmetries.clone(), None);
    match values {
        Some(Ok((with_values, found))) if found.finished => {
            let is_added = join::add_values(model, &mut symmetries, &with_values.sorts, &found);
            detector = is_added.then_some(with_values);
        }
        Some(_) => symmetries.finished = false,
        None => {}
    }
    stop.check_cancelled()?;
    symmetries.finished &= join::add_reflections(model, &mut symmetries, &live, stop).is_ok();

    stop.check_cancelled()?;
    let mut refusal = None;
    match Encoding::new(model, literal_level, stop) {
        Ok(encoding) if level == Level::Auto => {
            adopt::join(model, &mut symmetries, &encoding, encoding.group(known, stop), stop)
        }
        Ok(encoding) => {
            let group = encoding.group(known, stop);
            let replace = |it: &mut Symmetries| adopt::replace(model, it, &encoding, &group, stop);
            if !replace(&mut symmetries) {
                (symmetries, detector) = (plain.symmetries, None);
                // Normal forms can show more than the constraints as written, and their detector too.
                let mut exact = Symmetries::trivial(model, true);
                match replace(&mut symmetries) {
                    true => {}
                    false if replace(&mut exact) => {
                        return Ok(Detection { symmetries: exact, detector: None, refusal });
                    }
                    false => symmetries.finished = false,
                }
            }
        }
        Err(_) if level == Level::Auto => {}
        Err(reason) => (symmetries.finished, refusal) = (false, Some(reason.to_string())),
    }
    stop.check_cancelled()?;
    Ok(Detection { symmetries, detector: detector.or(plain.detector), refusal })
}

/// Only what the two graphs of terms show, which is quick. `None` if that is not found in time.
pub(crate) fn detect_in_terms(model: &GroundModel, stop: &Stop) -> Option<Symmetries> {
    let (variables, values) =
        search_terms(model, &live_terms(model), Level::Auto, &KnownGroups::default(), stop);
    let mut symmetries = join::of_variables(model, &variables.ok()?.1);
    if let Some(Ok((detector, found))) = values {
        join::add_values(model, &mut symmetries, &detector.sorts, &found);
    }
    stop.check().ok().map(|()| symmetries)
}

/// Whether the two agree in all that [`detect`] reads, which names and places are not part of.
pub(crate) fn has_same_symmetries(a: &GroundModel, b: &GroundModel) -> bool {
    let outline = |declaration: &Declaration| (declaration.ids(), declaration.optional);
    let sense = |model: &GroundModel| model.objective.map(|objective| objective.maximise);
    a.declarations.iter().map(outline).eq(b.declarations.iter().map(outline))
        && (sense(a), a.partial, &a.pinned) == (sense(b), b.partial, &b.pinned)
        && a.notation_classes() == b.notation_classes()
        && a.roots().eq(b.roots())
        && a.written == b.written
        && a.terms.is_same_as(&b.terms)
}

type Searched = Result<(Detector, Found), Stopped>;

/// The search without values, and the one with them if the model has any that are mere names.
fn search_terms(
    model: &GroundModel,
    live: &[TermId],
    level: Level,
    known: &KnownGroups,
    stop: &Stop,
) -> (Searched, Option<Searched>) {
    let search = |sorts: Sorts| -> Searched {
        let mut detector = Detector::new(model, live, sorts, stop)?;
        let found = detector.search(model, live, known, stop);
        Ok((detector, found))
    };
    let with_values = || {
        let sorts = (level != Level::Variables).then(|| Sorts::new(model, live, stop))?;
        (!sorts.as_ref().is_ok_and(Sorts::is_empty)).then(|| search(sorts?))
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

/// The graph of a level, and the layout of its first vertices. For `auto` it is the graph whose
/// automorphisms are the variable symmetries.
pub(crate) fn graph(
    model: &GroundModel,
    level: Level,
    stop: &Stop,
) -> Result<(Graph, Layout), String> {
    if level != Level::Auto
        && let Some(level) = level.of_literals()
    {
        let encoding = Encoding::new(model, level, stop).map_err(|refusal| refusal.to_string())?;
        return Ok((encoding.graph().clone(), encoding.layout().clone()));
    }
    let graph = term_graph::build(model, &live_terms(model), &Sorts::default(), stop);
    Ok((graph.map_err(|stopped| stopped.to_string())?, symmetries::layout(model, |_| false)))
}
