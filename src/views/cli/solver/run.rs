//! What one run of a solver shows.

use std::time::Duration;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Answer {
    Optimal,
    /// There is a solution. With an objective, there may be better ones.
    Satisfied,
    Unsatisfiable,
    Unbounded,
    Unknown,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Run {
    pub answer: Answer,
    /// The best that was found: a number, as the solver wrote it.
    pub objective: Option<String>,
    pub nodes: Option<u64>,
    /// By the solver's own account, which leaves out compiling.
    pub solving: Option<Duration>,
    pub total: Duration,
}

impl Answer {
    pub fn name(self, optimises: bool) -> &'static str {
        match self {
            Answer::Optimal if optimises => "optimal",
            Answer::Satisfied if optimises => "not proved optimal",
            Answer::Optimal | Answer::Satisfied => "satisfiable",
            Answer::Unsatisfiable => "unsatisfiable",
            Answer::Unbounded => "unbounded",
            Answer::Unknown => "no answer",
        }
    }

    pub fn has_solution(self) -> bool {
        matches!(self, Answer::Optimal | Answer::Satisfied)
    }

    pub fn is_final(self, optimises: bool) -> bool {
        self != Answer::Unknown && !(optimises && self == Answer::Satisfied)
    }
}

impl Run {
    /// Reads what `minizinc` prints with statistics. `None` if it gives no answer, not even "unknown".
    pub fn read(output: &str, total: Duration) -> Option<Run> {
        let lines = || output.lines().rev().map(str::trim);
        let last = |prefix: &str| lines().find_map(|line| line.strip_prefix(prefix));
        let answer = lines().find_map(|line| match line {
            "==========" => Some(Answer::Optimal),
            "----------" => Some(Answer::Satisfied),
            "=====UNSATISFIABLE=====" => Some(Answer::Unsatisfiable),
            "=====UNBOUNDED=====" => Some(Answer::Unbounded),
            "=====UNKNOWN=====" | "=====UNSATorUNBOUNDED=====" => Some(Answer::Unknown),
            _ => None,
        })?;
        let objective = last("_objective = ").map(|value| value.trim_end_matches(';'));
        let seconds = last("%%%mzn-stat: solveTime=").and_then(|text| text.parse().ok());
        Some(Run {
            answer,
            objective: objective.filter(|text| text.parse::<f64>().is_ok()).map(str::to_owned),
            nodes: last("%%%mzn-stat: nodes=").and_then(|text| text.parse().ok()),
            solving: seconds.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok()),
            total,
        })
    }
}
