//! Symmetric problems in lopsided words, and near misses of each. MiniZinc's solutions must confirm
//! every generator, map and plan.
//!
//! Each template expects a shift, or a divisor of the group's order that follows from its problem.

use num_traits::Zero;

use super::project::Project;
use super::templates::{Written, written};
use super::{judge_each, reading, seeds};

const TEMPLATES: &str = include_str!("lopsided.txt");

fn is_found(written: &Written, project: &Project) -> bool {
    let analysis = project.analysis();
    let instance = analysis.instance.as_ref().unwrap();
    match written.expected.parse::<u32>() {
        _ if analysis.description.contradiction.is_some() => true,
        Ok(order) => (instance.whole_order() % order).is_zero(),
        Err(_) => instance.maps().iter().any(|map| map.is_partial),
    }
}

fn project(written: &Written) -> Project {
    Project { model: written.model.clone(), ..Project::default() }
}

#[test]
fn the_symmetry_of_each_lopsided_problem_is_found() {
    for seed in 0..TEMPLATES.split("\n\n").count() as u64 {
        let written = written(TEMPLATES, seed);
        assert!(is_found(&written, &project(&written)), "{}:\n{}", written.name, written.model);
    }
}

#[test]
#[ignore = "needs MiniZinc"]
fn minizinc_confirms_what_is_found_in_lopsided_models() {
    let seeds = seeds(19..57);
    let tally = judge_each(seeds.clone(), |seed, peers, tally| {
        let written = written(TEMPLATES, seed);
        let project = project(&written);
        tally.add(match (written.is_flawed, is_found(&written, &project)) {
            (true, _) => "near misses".to_owned(),
            (false, true) => "symmetries found".to_owned(),
            (false, false) => format!("missed in {}", written.name),
        });
        reading::judge(&project, peers, tally).map_err(|fault| format!("{fault}\nin{project}"))
    });
    assert_eq!(tally.count("2.10 compared the solutions"), seeds.count());
}
