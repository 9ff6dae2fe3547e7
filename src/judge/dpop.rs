//! DPOP must find MiniZinc's optimum, and a solution that MiniZinc accepts.

use itertools::Itertools;

use super::minizinc::{Files, PEERS};
use super::{judge_each, seeds};
use crate::analysis::assignment;
use crate::analysis::testing::analysis_of;
use crate::base::Stop;
use crate::symmetry::dpop;

fn random_model(seed: u64) -> String {
    let mut random = fastrand::Rng::with_seed(seed);
    let (count, values) = (random.usize(4..9), random.usize(2..5));
    let mut test = || {
        let [a, b, c] = [(); 3].map(|()| format!("x[{}]", random.usize(1..=count)));
        match random.u8(..9) {
            0..3 => format!("({a} != {b})"),
            3 => format!("({a} = {b} \\/ b)"),
            4 => format!("({a} + {b} <= {c} + y)"),
            5 => format!("({a} != 1)"),
            6 => format!("all_different([{a}, {b}, {c}])"),
            7 => format!("(x[{a}] >= {b})"),
            _ => format!("({a} = {b} xor {a} = {c})"),
        }
    };
    let hard = (0..1 + seed % 5).map(|_| format!("constraint {};\n", test())).join("");
    let soft = (1..7).map(|weight| format!("{} * {}", weight % 4 + 1, test())).join(" + ");
    let (domain, goal) =
        (["int", "0..40", "6..9"][seed as usize % 3], ["minimize", "maximize"][seed as usize % 2]);
    format!(
        "include \"all_different.mzn\";\narray[1..{count}] of var 1..{values}: x; var bool: b; var {{-1, 2}}: y; var {domain}: cost;
        {hard}constraint cost = {soft} - y;\nsolve {goal} cost;\n"
    )
}

#[test]
#[ignore = "needs MiniZinc"]
fn minizinc_has_the_same_optimum() {
    let tally = judge_each(seeds(0..30), |seed, peers, tally| {
        let model = random_model(seed);
        let instance = analysis_of(&model, "").instance.unwrap();
        let [found, dense] =
            [true, false].map(|it| dpop::solve(&instance.model, it, &Stop::never()));
        let (found, dense) =
            found.and_then(|it| Ok((it, dense?))).map_err(|it| format!("{it}\n{model}"))?;
        let solution =
            found.solution.map(|values| assignment(&instance, values).unwrap().to_string());
        tally.add(if solution.is_some() { "solved" } else { "no solution" });
        tally.add(if found.rows_sent < dense.rows_sent { "fewer rows" } else { "as many rows" });
        for (peer, fixed) in PEERS.into_iter().zip([None, solution]).chain([(PEERS[1], None)]) {
            let files =
                Files::from([("model.mzn".into(), model.clone() + &fixed.unwrap_or_default())]);
            let out = peers.run(
                peer,
                &files,
                &["model.mzn", "--output-mode", "dzn", "--output-objective"],
            );
            let mut optima = out.stdout.lines().filter_map(|it| it.strip_prefix("_objective = "));
            let optimum =
                optima.next_back().map(|it| it.trim_end_matches(';').parse::<i64>().unwrap());
            if !out.is_complete() || [found.objective, dense.objective] != [optimum; 2] {
                return Err(format!(
                    "{peer} has {optimum:?} for {:?}\n{model}{}",
                    found.objective, out.stderr
                ));
            }
        }
        Ok(())
    });
    assert!(tally.count("solved") > 0 && tally.count("fewer rows") > 0);
}
