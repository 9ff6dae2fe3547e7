//! Judges an analysis against the solutions of its model.

use std::collections::{BTreeMap, BTreeSet};

use super::{Analysis, Request, analyse};

use crate::ground::GroundModel;
use crate::search::{End, Search};

/// A solution, as its variables' values and its sets' members.
pub(crate) type Literals = BTreeSet<(usize, i64)>;

/// Of a `.csp` model, with `data` as if given by `-D`.
pub(crate) fn analysis_of(model: &str, data: &str) -> Analysis {
    let mut request = Request::new("model.csp");
    (request.text, request.no_data) = (Some(model.into()), data.is_empty());
    request.defines.push(data.to_owned());
    analyse(&request).unwrap()
}

/// Each solution with its objective, under the symmetry-breaking constraints or without them.
pub(crate) fn solutions(model: &GroundModel, is_broken: bool) -> BTreeMap<Literals, Option<i64>> {
    let breaking = model.breaking.iter().filter(|_| is_broken);
    let mut search =
        Search::new(model, model.constraints.iter().chain(breaking).map(|each| each.term));
    let found = search.by_ref().map(|solution| {
        let each = solution.values.iter().enumerate().flat_map(|(variable, value)| {
            let members = value.set().into_iter().flat_map(|set| set.iter());
            members.chain(value.int()).map(move |value| (variable, value))
        });
        (each.collect(), solution.objective)
    });
    let found = found.collect();
    assert_eq!(search.end(), Some(End::Exhausted));
    found
}

/// The classes of solutions. Every generator must map solutions to solutions that are as good.
pub(crate) fn classes(analysis: &Analysis) -> Vec<BTreeSet<Literals>> {
    let instance = analysis.instance.as_ref().unwrap();
    let layout = &instance.symmetries.layout;
    let (mut left, mut classes) = (solutions(instance.as_written(), false), Vec::new());
    while let Some((first, objective)) = left.pop_first() {
        let (mut class, mut pending) = (BTreeSet::from([first.clone()]), vec![first]);
        while let Some(solution) = pending.pop() {
            for generator in &instance.symmetries.generators {
                let image: Literals =
                    solution.iter().map(|&it| generator.image_of_literal(layout, it)).collect();
                if class.insert(image.clone()) {
                    assert_eq!(
                        left.remove(&image),
                        Some(objective),
                        "{}",
                        analysis.text_after(None)
                    );
                    pending.push(image);
                }
            }
        }
        classes.push(class);
    }
    classes
}

/// How many solutions the model `broken` has. Each of `classes` must keep one.
pub(crate) fn survivors(classes: &[BTreeSet<Literals>], broken: &str, data: &str) -> usize {
    let source = crate::model::Model::from_text(broken, data);
    assert_eq!(source.problems, [], "{broken}");
    let kept = solutions(&crate::ground::ground_text(broken, data), true);
    let keeps =
        |class: &BTreeSet<Literals>| class.iter().any(|solution| kept.contains_key(solution));
    assert!(classes.iter().all(keeps), "a class is lost with `{data}`:\n{broken}");
    kept.len()
}
