//! A model with its other files, as symtui analyses it and as MiniZinc solves it.

use std::collections::BTreeSet;

use itertools::Itertools;

use super::minizinc::{Files, Peer, Peers, written};
use crate::analysis::testing::{Literals, Solutions, classes_among};
use crate::analysis::{Analysis, Request, analyse};
use crate::language::ground::{GroundModel, Notation};
use crate::language::term::{ABSENT, Kind};

/// A generated model names its objective so, which lets MiniZinc list all solutions with their costs.
const GOAL: &str = "minimize cost;";

#[derive(Clone, Debug, Default)]
pub(super) struct Project {
    pub model: String,
    /// Files named `data.*` are given beside the model. It must include the others itself.
    pub others: Files,
}

/// What MiniZinc made of a project.
#[derive(Clone)]
pub(super) struct Solved {
    pub solutions: Solutions,
    pub warnings: usize,
    pub stderr: String,
}

impl std::fmt::Display for Project {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let others = self.others.iter().map(|(name, text)| format!("\n% {name}: {text}"));
        write!(f, "\n{}{}", self.model.trim_end(), others.format(""))
    }
}

impl Project {
    pub fn with_model(&self, model: String) -> Project {
        Project { model, others: self.others.clone() }
    }

    fn data_files(&self) -> impl Iterator<Item = &str> {
        self.others.keys().map(String::as_str).filter(|name| name.starts_with("data."))
    }

    pub fn analysis(&self) -> Analysis {
        let folder = written(&self.others);
        let mut request = Request::new(folder.path().join("model.mzn"));
        request.text = Some(self.model.as_str().into());
        request.data = self.data_files().map(|name| folder.path().join(name)).collect();
        analyse(&request).unwrap()
    }

    /// All the solutions, over the variables of `ground`; or MiniZinc's complaint.
    pub fn solved(
        &self,
        peers: &mut Peers,
        peer: Peer,
        ground: &GroundModel,
    ) -> Result<Solved, String> {
        let variables = ground.terms.variables().take(ground.declared_count());
        let shown = variables.map(|variable| {
            match (ground.name(variable), ground.terms.kind_of(variable)) {
                (name, Kind::Set) => format!("\\([member | member in fix({name})])"),
                (name, _) => format!("\\({name})"),
            }
        });
        let cost = if self.model.contains(GOAL) { "\\(cost)" } else { "" };
        let output =
            format!("output [\">{}\\n\"];", [cost.to_owned()].into_iter().chain(shown).join("|"));
        let mut files = self.others.clone();
        files.insert(
            "model.mzn".into(),
            format!("{}\n{output}", self.model.replace(GOAL, "satisfy;")),
        );
        let args = ["-a", "model.mzn"].into_iter().chain(self.data_files()).collect_vec();
        let done = peers.run(peer, &files, &args);
        let solutions: Option<Solutions> =
            done.marked_lines().map(|line| solution(ground, line)).collect();
        match solutions.filter(|_| done.is_complete()) {
            Some(solutions) => Ok(Solved {
                solutions,
                warnings: done.stderr.matches("Warning").count(),
                stderr: done.stderr,
            }),
            None => Err(format!("{} {}", done.stderr, done.stdout)
                .split_whitespace()
                .take(70)
                .join(" ")),
        }
    }
}

fn solution(ground: &GroundModel, line: &str) -> Option<(Literals, Option<i64>)> {
    let mut fields = line.split('|');
    let (cost, mut literals) = (fields.next()?.parse().ok(), Literals::new());
    for (variable, field) in ground.terms.variables().zip(fields) {
        for text in field.trim_matches(['[', ']']).split(", ").filter(|text| !text.is_empty()) {
            literals
                .insert((variable.index(), value(&ground.declaration_of(variable).values, text)?));
        }
    }
    Some((literals, cost))
}

fn value(notation: &Notation, text: &str) -> Option<i64> {
    match (text, notation) {
        ("<>", _) => Some(ABSENT),
        ("true" | "false", _) => Some((text == "true").into()),
        (_, Notation::Enum(of)) => {
            of.members.iter().position(|it| it == text).map(|at| at as i64 + 1)
        }
        _ => text.parse().ok(),
    }
}

/// What is left of the solutions `before`, in a version of the model that breaks symmetry.
pub(super) struct Survival {
    pub keeps_every_class: bool,
    pub keeps_one_of_each: bool,
    /// Whether each cost that a solution had is still had by one; without an objective, whether
    /// some solution is left if there was one.
    pub keeps_every_cost: bool,
}

impl Survival {
    /// Fails if a generator of `analysis` is no symmetry, or if there is a new solution or warning.
    pub fn of(analysis: &Analysis, before: &Solved, after: &Solved) -> Result<Survival, String> {
        let classes = classes_among(analysis, before.solutions.clone())?;
        if let Some(new) = after.solutions.keys().find(|it| !before.solutions.contains_key(it)) {
            return Err(format!("{new:?} is a new solution"));
        }
        // On a model without solutions, any constraint may be the one that makes MiniZinc say so.
        if after.warnings > before.warnings && !after.solutions.is_empty() {
            return Err(format!("there is a new warning: {}", after.stderr));
        }
        let keeps =
            |class: &BTreeSet<Literals>| class.iter().any(|it| after.solutions.contains_key(it));
        let costs = |solved: &Solved| solved.solutions.values().copied().collect::<BTreeSet<_>>();
        Ok(Survival {
            keeps_every_class: classes.iter().all(keeps),
            keeps_one_of_each: classes.iter().all(keeps) && classes.len() == after.solutions.len(),
            keeps_every_cost: costs(before) == costs(after),
        })
    }
}
