//! Whatever is claimed for all data holds on random data, by brute force.

use std::collections::BTreeSet;

use super::*;
use crate::base::FileId;
use crate::language::ground::{self, Constant, GroundModel};
use crate::language::syntax::parse_expression;
use crate::language::term::Datum;
use crate::symmetry::solutions::Solution;
use crate::symmetry::solutions::testing::{solutions, values_of};

const ROUNDS: u64 = 2;
const MAX_ASSIGNMENTS: usize = 600;

/// A swap of two members of a sort, in the slice with this index or everywhere.
struct Swap<'a> {
    sort: &'a Sort,
    pair: (i64, i64),
    slice: Option<i64>,
}

impl Swap<'_> {
    fn member(&self, value: i64) -> i64 {
        let (a, b) = self.pair;
        [(a, b), (b, a)].into_iter().find(|it| it.0 == value).map_or(value, |it| it.1)
    }

    fn image(&self, model: &GroundModel, solution: &Solution) -> Solution {
        let mut image = solution.clone();
        for declaration in model.declarations.iter() {
            let (name, axes) = (declaration.name.as_str().into(), &declaration.axes);
            for variable in declaration.variables() {
                let mut offsets = declaration.offsets(variable);
                let slicing = self.sort.slices.iter().find(|it| it.0 == name).map(|it| it.1);
                if self.slice.is_some()
                    && self.slice != slicing.map(|at| axes[at].index(offsets[at]))
                {
                    continue;
                }
                for at in (0..axes.len()).filter(|&at| self.sort.axes.contains(&(name, at))) {
                    offsets[at] =
                        (self.member(axes[at].index(offsets[at])) - axes[at].low) as usize;
                }
                image.values[declaration.at(&offsets).index()] = match &solution.values
                    [variable.index()]
                {
                    value if !self.sort.values.contains(&name) => value.clone(),
                    Datum::Set(set) => Datum::Set(set.iter().map(|it| self.member(it)).collect()),
                    value => Datum::Int(self.member(value.int().unwrap())),
                };
            }
        }
        image
    }
}

fn evaluated(model: &Model, text: &str) -> Constant {
    let expr = parse_expression(FileId::MODEL, text, &Limits::default()).unwrap();
    ground::evaluate(model, &[expr], &Limits::default(), &Stop::never()).remove(0).unwrap()
}

/// The pairs for which the text of the condition holds.
pub(super) fn pairs_by_text(model: &Model, sort: &Sort) -> Vec<(i64, i64)> {
    let Constant::Set(members, _) = evaluated(model, &sort.set.text) else { panic!("no set") };
    let pairs = members.iter().array_combinations().map(|[a, b]| (a, b));
    let holds = |&(a, b): &(i64, i64)| match &sort.verdict {
        Verdict::Piecewise(it) => {
            evaluated(model, &it.text(&a.to_string(), &b.to_string())) == Constant::Bool(true)
        }
        verdict => matches!(verdict, Verdict::Interchangeable),
    };
    pairs.filter(holds).collect()
}

/// The model, if the data suits it and it is small enough for brute force.
fn grounded(model: &Model) -> Option<GroundModel> {
    let grounding = ground::ground(model, &Limits::default(), &Stop::never());
    let terms = &grounding.model.terms;
    let size: usize = terms.variables().map(|it| values_of(terms, it).len()).product();
    let is_whole = grounding.problems.is_empty() && !grounding.model.partial;
    (is_whole && size <= MAX_ASSIGNMENTS).then_some(grounding.model)
}

/// Checks every claim, and counts the swaps that changed a solution.
fn check(text: &str, data: &str) -> usize {
    let derivation = derive(&Model::from_text(text, ""));
    let model = Model::from_text(text, data);
    assert_eq!(model.problems, [], "{text}");
    let classes = instantiate(&model, &derivation, &Limits::default(), &Stop::never()).unwrap();
    let Some(ground) = grounded(&model) else { return 0 };
    let all: BTreeSet<Solution> = solutions(&ground).into_iter().collect();
    let mut moving = 0;
    for (sort, classes) in derivation.sorts.iter().zip(classes) {
        let context = || format!("{}\n{text}{data}", describe(sort));
        let pairs = classes
            .iter()
            .flat_map(|class| class.iter().copied().array_combinations().map(|[a, b]| (a, b)));
        let pairs = pairs.sorted().collect_vec();
        assert_eq!(pairs_by_text(&model, sort), pairs, "{}", context());
        let slices = (0..4).filter(|_| !sort.slices.is_empty()).map(Some).chain([None]);
        for (&pair, slice) in pairs.iter().cartesian_product(slices) {
            let swap = Swap { sort, pair, slice };
            let images = all.iter().map(|solution| swap.image(&ground, solution)).collect_vec();
            assert!(
                images.iter().all(|it| all.contains(it)),
                "{pair:?} in {slice:?} of {}",
                context()
            );
            moving += usize::from(!images.iter().eq(&all));
        }
    }
    moving
}

fn check_all(models: impl Iterator<Item = String> + Send) {
    let mut random = fastrand::Rng::with_seed(0);
    let swaps = models.map(|text| check(&text, &random::data(&mut random)));
    let checked: usize = with_big_stack(|| swaps.sum());
    assert!(checked > 100, "only {checked} swaps were checked");
}

#[test]
fn claims_hold_for_each_construct() {
    check_all((0..ROUNDS).flat_map(random::single_uses));
}

#[test]
fn claims_hold_for_nested_constructs() {
    check_all((0..25 * ROUNDS).map(random::model));
}
