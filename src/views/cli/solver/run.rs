//! What one run of a solver shows.

use std::cmp::Ordering;
use std::time::Duration;

/// Solvers stop this near to a float optimum.
const FLOAT_TOLERANCE: f64 = 1e-4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::views::cli) enum Answer {
    Optimal,
    /// There is a solution. With an objective, there may be better ones.
    Satisfied,
    Unsatisfiable,
    Unbounded,
    Unknown,
}

#[derive(Clone, Debug, PartialEq)]
pub(in crate::views::cli) struct Run {
    pub answer: Answer,
    /// The best that was found: a number, as the solver wrote it.
    pub objective: Option<String>,
    pub nodes: Option<u64>,
    /// By the solver's own account, which leaves out compiling.
    pub solving: Option<Duration>,
    pub total: Duration,
}

impl Answer {
    fn of_line(line: &str) -> Option<Answer> {
        let message: serde_json::Value = serde_json::from_str(line).unwrap_or_default();
        if line == "----------" || message["type"] == "solution" {
            return Some(Answer::Satisfied);
        }
        let status = match message["type"] == "status" {
            true => message["status"].as_str()?,
            false => line.strip_prefix("=====")?.strip_suffix("=====")?,
        };
        match status {
            "" | "OPTIMAL_SOLUTION" | "ALL_SOLUTIONS" => Some(Answer::Optimal),
            "UNSATISFIABLE" => Some(Answer::Unsatisfiable),
            "UNBOUNDED" => Some(Answer::Unbounded),
            "UNKNOWN" | "UNSATorUNBOUNDED" | "UNSAT_OR_UNBOUNDED" => Some(Answer::Unknown),
            _ => None,
        }
    }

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
    /// `None` unless both show an objective.
    pub fn is_better(&self, other: &Run, maximises: bool) -> Option<bool> {
        let (a, b) = (self.objective.as_ref()?, other.objective.as_ref()?);
        let order = match (a.parse::<i128>(), b.parse::<i128>()) {
            (Ok(a), Ok(b)) => a.cmp(&b),
            _ => match (a.parse::<f64>().ok()?, b.parse::<f64>().ok()?) {
                (a, b) if (a - b).abs() <= FLOAT_TOLERANCE * a.abs().max(1.0) => Ordering::Equal,
                (a, b) => a.total_cmp(&b),
            },
        };
        Some(order == if maximises { Ordering::Greater } else { Ordering::Less })
    }

    /// Whether it got further than `other`, where neither finished.
    pub fn leads(&self, other: &Run, maximises: Option<bool>) -> bool {
        match other.answer.has_solution() {
            true => maximises.and_then(|maximises| self.is_better(other, maximises)) == Some(true),
            false => self.answer.has_solution(),
        }
    }

    /// Reads what `minizinc` prints, as text or with `--json-stream`. `None` if it gives no answer,
    /// not even "unknown". The figures are there only if it was asked for them as text.
    pub fn read(output: &str, total: Duration) -> Option<Run> {
        let lines = || output.lines().rev().map(str::trim);
        let last = |prefix: &str| lines().find_map(|line| line.strip_prefix(prefix));
        let answer = lines().find_map(Answer::of_line)?;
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
