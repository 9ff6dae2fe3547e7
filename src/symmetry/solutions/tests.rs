//! The search against brute force, and against counts from the literature.

use itertools::Itertools;

use super::testing::{
    case_model, cases, model_of, random_ground_model, random_model_text, solutions, values_of,
};
use super::*;
use crate::base::{IntSet, Stop};
use crate::language::ground::{GroundModel, ground_text};
use crate::language::term::{Datum, Kind, TermId, Terms, VarId};

fn variables(terms: &mut Terms, count: usize, domain: &IntSet) -> Vec<TermId> {
    let variables = (0..count).map(|_| terms.new_variable(Kind::Int, domain)).collect_vec();
    variables.into_iter().map(|variable| terms.term_of(variable)).collect()
}

fn all_of(search: &mut Enumerator) -> Vec<Solution> {
    let found = search.by_ref().sorted().collect();
    assert_eq!(search.end(), Some(End::Exhausted));
    found
}

#[test]
fn lists_each_solution_once() {
    let mut total = 0;
    for seed in 0..1500 {
        let model = random_ground_model(seed);
        let expected = solutions(&model);
        assert_eq!(all_of(&mut Enumerator::of(&model)), expected, "seed {seed}");
        total += expected.len();
    }
    assert!(total > 10_000);
}

#[test]
fn carries_on_after_any_pause() {
    for seed in 0..200 {
        let model = random_ground_model(seed);
        let (mut search, mut found) = (Enumerator::of(&model), Vec::new());
        while search.end() != Some(End::Exhausted) {
            found.extend(search.allow(1 + seed % 7, &Stop::never()));
        }
        assert_eq!(found, Enumerator::of(&model).collect_vec(), "seed {seed}");
    }
}

#[test]
fn branch_and_bound_ends_at_the_optimum() {
    for seed in 0..500 {
        let model = random_ground_model(seed);
        let Some(goal) = model.objective else { continue };
        let cost = |found: Solution| found.objective.unwrap() * if goal.maximise { -1 } else { 1 };
        let costs = Enumerator::of(&model).improving().map(cost).collect_vec();
        assert!(costs.is_sorted_by(|a, b| a > b));
        assert_eq!(costs.last().copied(), solutions(&model).into_iter().map(cost).min());
    }
}

#[test]
fn checks_assignments_and_narrows_domains() {
    for seed in 0..300 {
        let model = random_ground_model(seed);
        let (expected, mut search) = (solutions(&model), Enumerator::of(&model));
        let declared = model.terms.variables().take(model.declared_count());
        for values in declared.map(|id| values_of(&model.terms, id)).multi_cartesian_product() {
            let solution = expected.iter().find(|solution| solution.values == values);
            assert_eq!(search.check(&values), Ok(solution.cloned()), "seed {seed}");
        }
        let allowed = IntSet::range(-1, 0).complement();
        let is_allowed = |solution: &Solution| !solution.values[0].has(0);
        let narrowed = all_of(search.restart().narrow(VarId(0), &allowed));
        assert_eq!(narrowed, expected.into_iter().filter(is_allowed).collect_vec(), "seed {seed}");
    }
}

#[test]
fn wide_and_unbounded_domains_go_by_bounds() {
    let mut terms = Terms::default();
    let x = variables(&mut terms, 2, &IntSet::range(0, 1_000_000_000));
    let free = variables(&mut terms, 1, &IntSet::all())[0];
    let total = terms.weighted_sum([(1, x[0]), (1, x[1])], 0);
    let difference = terms.weighted_sum([(1, x[0]), (-1, x[1])], 0);
    let distance = terms.abs(difference);
    let mut constraints = vec![
        terms.in_set(total, &IntSet::single(1_000_000_001)),
        terms.in_set(distance, &IntSet::range(0, 3)),
    ];
    let loose = model_of(terms.clone(), 3, &constraints, None);
    let mut search = Enumerator::of(&loose);
    assert_eq!((search.next(), search.end()), (None, Some(End::Unbounded)));

    constraints.push(terms.eq(free, difference));
    let found = all_of(&mut Enumerator::of(&model_of(terms, 3, &constraints, None)));
    let differences = found.iter().map(|solution| solution.values[2].clone());
    assert!(differences.eq([-3, -1, 1, 3].map(Datum::Int)));
}

#[test]
fn says_why_it_cannot_go_on() {
    let end = |model: &GroundModel, stop: &Stop| {
        let mut search = Enumerator::of(model);
        assert_eq!(search.allow(10_000, stop).next(), None);
        search.end().unwrap()
    };
    let mut terms = Terms::default();
    let x = variables(&mut terms, 2, &IntSet::range(0, 1 << 40));
    let opaque = terms.named("unheard_of".into(), Kind::Bool, &x);
    let endless = [terms.lt(x[0], x[1]), terms.lt(x[1], x[0])];
    let (opaque, endless) =
        (model_of(terms.clone(), 2, &[opaque], None), model_of(terms, 2, &endless, None));
    let stop = Stop::never();
    assert_eq!(end(&opaque, &stop), End::NoMeaning);
    assert_eq!(end(&endless, &stop), End::OutOfSteps);
    assert_eq!(end(&GroundModel { partial: true, ..opaque }, &stop), End::Partial);
    stop.cancel();
    assert_eq!(end(&endless, &stop), End::Stopped);
}

#[test]
fn moves_to_another_thread() {
    let mut search = Enumerator::of(&random_ground_model(0));
    let rest = search.clone().skip(1).count();
    search.next();
    assert_eq!(std::thread::spawn(move || search.count()).join().unwrap(), rest);
}

#[test]
fn lists_the_solutions_of_random_text() {
    let mut satisfiable = 0;
    for seed in 0..100 {
        let text = random_model_text(seed);
        let model = ground_text(&text, "");
        let expected = solutions(&model);
        assert_eq!(all_of(&mut Enumerator::of(&model)), expected, "{text}");
        satisfiable += usize::from(!expected.is_empty());
    }
    assert!(satisfiable > 70);
}

#[test]
fn counts_as_many_solutions_as_minizinc() {
    let cases = cases();
    assert!(cases.len() > 20);
    for case in cases {
        assert_eq!(all_of(&mut Enumerator::of(&case.model)).len(), case.solutions, "{}", case.name);
    }
}

#[test]
fn takes_the_constraints_that_it_is_given() {
    let model = case_model("audit_conflict", "");
    let with_breaking = model.constraints.iter().chain(&model.breaking).map(|each| each.term);
    assert_eq!(all_of(&mut Enumerator::of(&model)).len(), 6);
    assert_eq!(all_of(&mut Enumerator::new(&model, with_breaking)), []);
}

#[test]
fn propagation_keeps_the_tree_small() {
    for name in ["queens_pairs", "queens_globals"] {
        let mut search = Enumerator::of(&case_model(name, "n=8"));
        assert_eq!(all_of(&mut search).len(), 92);
        // Backtracking that only checks each placed queen tries 15,720 squares.
        assert!(search.nodes() < 1500, "{name}: {}", search.nodes());
    }
}
