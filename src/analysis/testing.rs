//! Judges an analysis against the solutions of its model.

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;

use super::{Analysis, Request, analyse};
use crate::base::UnionFind;
use crate::language::ground::GroundModel;
use crate::language::term::{ABSENT, Datum, Kind, VarId};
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
    let found = search.by_ref().map(|solution| (literals(&solution.values), solution.objective));
    let found = found.collect();
    assert_eq!(search.end(), Some(End::Exhausted));
    found
}

/// The classes of solutions. Every generator and map must send solutions to solutions that are as good.
pub(crate) fn classes(analysis: &Analysis) -> Vec<BTreeSet<Literals>> {
    let all = solutions(analysis.instance.as_ref().unwrap().as_written(), false);
    classes_among(analysis, all)
        .unwrap_or_else(|fault| panic!("{fault}\n{}", analysis.text_after(None)))
}

/// As [`classes`], given all the solutions.
pub(crate) fn classes_among(
    analysis: &Analysis,
    all: Solutions,
) -> Result<Vec<BTreeSet<Literals>>, String> {
    let instance = analysis.instance.as_ref().unwrap();
    let (symmetries, solutions) = (&instance.without_maps().symmetries, all.keys().collect_vec());
    let mut classes = UnionFind::new(all.len());
    let mut join = |from: usize, image: Literals, to: Option<usize>| match to {
        Some(to) if all[solutions[from]] == all[solutions[to]] => {
            classes.join(from as u32, to as u32);
            Ok(())
        }
        _ => {
            Err(format!("{:?} is sent to {image:?}, which is no solution as good", solutions[from]))
        }
    };
    for (generator, (from, solution)) in
        symmetries.generators.iter().cartesian_product(solutions.iter().enumerate())
    {
        let image: Literals =
            solution.iter().map(|&it| generator.image_of_literal(&symmetries.layout, it)).collect();
        let to = solutions.binary_search(&&image).ok();
        join(from, image, to)?;
    }
    for map in instance.maps() {
        let is_kept = |it: &(usize, i64)| !map.recomputed.contains(&VarId(it.0 as u32));
        let kept = |of: &Literals| of.iter().copied().filter(is_kept).collect::<Literals>();
        let positions: BTreeMap<Literals, usize> =
            solutions.iter().map(|it| kept(it)).zip(0..).collect();
        assert_eq!(positions.len(), all.len(), "what is recomputed must follow from the rest");
        for (from, solution) in solutions.iter().enumerate() {
            let image = kept(&literals(&map.applied(&data(&instance.model, solution)).unwrap()));
            let domain = |variable: usize| instance.model.terms.domain(VarId(variable as u32));
            if !map.is_partial
                || image.iter().all(|it| it.1 == ABSENT || domain(it.0).contains(it.1))
            {
                let to = positions.get(&image).copied();
                join(from, image, to)?;
            }
        }
    }
    let members = |class: Vec<usize>| class.into_iter().map(|at| solutions[at].clone()).collect();
    let labels = classes.labels();
    Ok((0..all.len())
        .into_group_map_by(|&at| labels[at])
        .into_values()
        .sorted()
        .map(members)
        .collect())
}

fn literals(values: &[Datum]) -> Literals {
    let each = values.iter().enumerate().flat_map(|(variable, value)| {
        let members = value.set().into_iter().flat_map(|set| set.iter());
        members.chain(value.int()).map(move |value| (variable, value))
    });
    each.collect()
}

fn data(model: &GroundModel, solution: &Literals) -> Vec<Datum> {
    let datum = |variable: VarId| {
        let mut held = solution.iter().filter(|it| it.0 == variable.index()).map(|it| it.1);
        match model.terms.kind_of(variable) {
            Kind::Set => Datum::Set(held.collect()),
            _ => Datum::Int(held.next().unwrap()),
        }
    };
    model.terms.variables().take(model.declared_count()).map(datum).collect()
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
