//! The findings, with how far each is broken.

use std::cmp::Reverse;

use itertools::Itertools;
use num_bigint::BigUint;
use num_traits::{One, Zero};
use serde::Serialize;

use super::Analysis;
use crate::algebra::group::product;
use crate::base::words::{listed, number};
use crate::base::{Code, Problem, Span};
use crate::symmetry::describe::{Finding, Source};

const MOST_MINOR_ARRAYS: usize = 6;

/// How far the model's constraints break a symmetry.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Status {
    /// No symmetry-breaking constraint touches it.
    Found,
    /// Some do, but they are not shown to say all that symtui would insert.
    PartlyBroken,
    /// There is nothing more to insert.
    Broken,
}

impl Analysis {
    pub(crate) fn findings(&self) -> &[Finding] {
        &self.description.findings
    }

    /// The declared name at which a finding is shown.
    pub(crate) fn place(&self, finding: &Finding) -> Span {
        self.description.arrays[finding.arrays[0]].span
    }

    /// For each finding.
    pub(crate) fn statuses(&self) -> Vec<Status> {
        let Some(audit) = self.audit.as_ref().filter(|audit| !audit.existing.is_empty()) else {
            return vec![Status::Found; self.findings().len()];
        };
        let touched = self.instance.as_ref().map(|instance| {
            let model = &instance.model;
            (model, model.terms.reachable(model.breaking.iter().map(|constraint| constraint.term)))
        });
        let status = |(at, finding): (usize, &Finding)| {
            let pieces = self.recommended().pieces.iter().filter(|piece| piece.finding == Some(at));
            let (implied, lacking): (Vec<_>, Vec<_>) =
                pieces.partition(|piece| audit.implies(self.context(), piece));
            let is_touched = touched.as_ref().is_some_and(|(model, is_used)| {
                finding
                    .variables
                    .iter()
                    .any(|&variable| is_used[model.terms.term_of(variable).index()])
            });
            // A finding without pieces of its own may be broken by those of the others.
            let is_covered = || {
                audit.unordered.is_empty()
                    && self.recommended().complete
                    && self.lacking(self.recommended()).is_empty()
            };
            match (implied.is_empty(), lacking.is_empty()) {
                _ if audit.is_complete => Status::Broken,
                (false, true) => Status::Broken,
                (true, true) if is_covered() => Status::Broken,
                (true, _) if !is_touched || audit.leaves(at) => Status::Found,
                _ => Status::PartlyBroken,
            }
        };
        self.findings().iter().enumerate().map(status).collect()
    }

    /// The finding as a diagnostic.
    pub(crate) fn problem_of(&self, finding: &Finding, status: Status) -> Problem {
        let scope = match (finding.for_all_data, self.guard.has_data || self.instance.is_none()) {
            _ if finding.source == Source::Unconstrained => "",
            (true, true) => ", for all data",
            (false, true) => ", for this data",
            (_, false) => "",
        };
        let state = match status {
            Status::Found => "",
            Status::PartlyBroken => "; partly broken",
            Status::Broken => "; broken",
        };
        let problem = Problem::new(
            finding.code,
            self.place(finding),
            format!("{}{scope}{state}", finding.sentence()),
        );
        let others =
            finding.arrays[1..].iter().take(8).map(|&array| &self.description.arrays[array]);
        others.fold(problem, |problem, array| {
            problem.with_related(array.span, format!("{} takes part", array.title()))
        })
    }

    /// The note that the model has no solution, where that is plain.
    pub(super) fn no_solution(&self) -> Option<Problem> {
        let place = self.description.contradiction?;
        let scope = if self.guard.has_data { " with this data" } else { "" };
        let message =
            format!("the model has no solution{scope}: this cannot hold along with the rest of it");
        Some(Problem::new(Code::NoSolution, place, message))
    }

    /// Every diagnostic, in order of place.
    pub(crate) fn diagnostics(&self) -> Vec<Problem> {
        let found = self
            .findings()
            .iter()
            .zip(self.statuses())
            .map(|(finding, status)| self.problem_of(finding, status));
        self.problems.iter().cloned().chain(found).sorted_by_key(|problem| problem.span).collect()
    }

    /// The findings that are not minor, with their statuses: the most valuable first.
    pub(crate) fn ranked_findings(&self) -> Vec<(&Finding, Status)> {
        let all = self.findings().iter().zip(self.statuses());
        let major = all.filter(|it| !self.is_minor(it.0));
        major
            .sorted_by_key(|(it, status)| (*status == Status::Broken, Reverse(&it.order)))
            .collect()
    }

    pub(crate) fn is_minor(&self, finding: &Finding) -> bool {
        self.description.are_minor(&finding.variables)
    }

    /// One diagnostic for all the minor findings.
    pub(crate) fn minor_problem(&self) -> Option<Problem> {
        let minor = self.findings().iter().filter(|it| self.is_minor(it)).collect_vec();
        if let [only] = minor[..]
            && only.source == Source::Unconstrained
        {
            return Some(self.problem_of(only, Status::Found));
        }
        let arrays = minor.iter().flat_map(|it| &it.arrays).sorted_unstable().dedup();
        let titles = arrays.map(|&it| self.description.arrays[it].title()).collect_vec();
        let message = format!(
            "minor symmetries in {} are not counted, since they move only helpers or unconstrained variables",
            listed(titles.into_iter(), MOST_MINOR_ARRAYS)
        );
        minor.first().map(|first| Problem::new(first.code, self.place(first), message))
    }

    /// The order of the whole group, without its minor factors.
    pub(crate) fn major_order(&self) -> Option<BigUint> {
        let (whole, minor) =
            (self.instance.as_ref()?.whole_order(), self.description.minor_order());
        Some(if (whole % &minor).is_zero() { whole / minor } else { whole.clone() })
    }

    /// The same for a reader, as a product of the findings' orders where that is short.
    pub(crate) fn order_text(&self) -> Option<String> {
        let order = self.major_order()?;
        let parts =
            self.findings().iter().filter(|it| !it.order_text.is_empty() && !self.is_minor(it));
        let orders: Option<Vec<_>> = parts.clone().map(|finding| finding.order.clone()).collect();
        let text = parts.map(|finding| &finding.order_text).join(" × ");
        let is_plain = order.bits() > 16
            && text.len() <= 40
            && !text.contains(['…', '.'])
            && orders.map(product).as_ref() == Some(&order);
        Some(if is_plain { text } else { number(&order) })
    }

    /// The size of the group in a few words: "8 symmetries", or "no symmetry found".
    pub(crate) fn headline(&self) -> Option<String> {
        let (order, instance) = self.major_order().zip(self.instance.as_ref())?;
        let is_partial = !self.finished || instance.model.partial;
        let has_major = self.findings().iter().any(|it| !self.is_minor(it));
        let words = match order.is_one() {
            false if is_partial => return Some(format!("at least {} symmetries", number(&order))),
            false => return Some(format!("{} symmetries", number(&order))),
            true if has_major => "no symmetry but shifts",
            true if self.audit.as_ref().is_some_and(|it| !it.unwrapped.is_empty()) => {
                "symmetry broken"
            }
            true if !self.findings().is_empty() => "minor symmetries only",
            true if is_partial => "no symmetry found in the part that was analysed",
            true => "no symmetry found",
        };
        Some(words.to_owned())
    }
}
