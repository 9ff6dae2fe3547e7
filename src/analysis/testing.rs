//! Judges an analysis against the solutions of its model.

use std::collections::{BTreeMap, BTreeSet};

use super::{Analysis, Request, analyse};

use crate::language::ground::GroundModel;
use crate::symmetry::solutions::{End, Enumerator};

/// A solution, as its variables' values and its sets' members.
pub(crate) type Literals = BTreeSet<(usize, i64)>;

/// Each solution with its objective.
pub(crate) type Solutions = BTreeMap<Literals, Option<i64>>;

/// The analysis of a `.csp` model, with `data` as if given by `-D`.
pub(crate) fn analysis_of(model: &str, data: &str) -> Analysis {
    let mut request = Request::new("model.csp");
    (request.text, request.no_data) = (Some(model.into()), data.is_empty());
    request.defines.push(data.to_owned());
    analyse(&request).unwrap()
}

/// Under the symmetry-breaking constraints or without them.
pub(crate) fn solutions(model: &GroundModel, is_broken: bool) -> Solutions {
    let breaking = if is_broken { &model.breaking[..] } else { &[] };
    let mut search =
        Enumerator::new(model, model.constraints.iter().chain(breaking).map(|each| each.term));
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
    let all = solutions(analysis.instance.as_ref().unwrap().as_written(), false);
    classes_among(analysis, all)
        .unwrap_or_else(|fault| panic!("{fault}\n{}", analysis.text_after(None)))
}

/// As [`classes`], given all the solutions.
pub(crate) fn classes_among(
    analysis: &Analysis,
    mut left: Solutions,
) -> Result<Vec<BTreeSet<Literals>>, String> {
    let symmetries = &analysis.instance.as_ref().unwrap().symmetries;
    let mut classes = Vec::new();
    while let Some((first, objective)) = left.pop_first() {
        let (mut class, mut pending) = (BTreeSet::from([first.clone()]), vec![first]);
        while let Some(solution) = pending.pop() {
            for generator in &symmetries.generators {
                let image: Literals = solution
                    .iter()
                    .map(|&it| generator.image_of_literal(&symmetries.layout, it))
                    .collect();
                if !class.insert(image.clone()) {
                    continue;
                }
                if left.remove(&image) != Some(objective) {
                    return Err(format!(
                        "a generator sends {solution:?} to {image:?}, which is no solution as good"
                    ));
                }
                pending.push(image);
            }
        }
        classes.push(class);
    }
    Ok(classes)
}

impl Analysis {
    /// The analysis of the model as MiniZinc 2.6 reads it.
    pub(crate) fn oldest_reading(&self) -> &Analysis {
        self.older.as_ref().map_or(self, |older| older.oldest_reading())
    }
}

/// How many solutions the model `broken` has. Each of `classes` must keep one.
pub(crate) fn survivors(classes: &[BTreeSet<Literals>], broken: &str, data: &str) -> usize {
    let source = crate::language::model::Model::from_text(broken, data);
    assert_eq!(source.problems, [], "{broken}");
    let kept = solutions(&crate::language::ground::ground_text(broken, data), true);
    let keeps =
        |class: &BTreeSet<Literals>| class.iter().any(|solution| kept.contains_key(solution));
    assert!(classes.iter().all(keeps), "a class is lost with `{data}`:\n{broken}");
    kept.len()
}
