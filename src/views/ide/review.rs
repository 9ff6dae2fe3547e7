//! An analysis as an editor presents it: diagnostics, hints, a summary and actions.

use std::cmp::Reverse;
use std::sync::OnceLock;

use itertools::Itertools;

use super::Edit;
use super::marks::{Lens, Note};
use crate::analysis::{ActionKind, Analysis, Status};
use crate::base::words::{number, shortened};
use crate::base::{Code, FileId, Fix, Problem, Severity, Span};
use crate::language::model::{DataSource, Model, data_near, line_end_of};
use crate::symmetry::describe::Finding;

const MOST_DATA_FILES: usize = 5;
/// In bytes. A hint shares its line with a declaration.
const LONGEST_HINT: usize = 44;
const LONGEST_ORDER: usize = 14;

pub(crate) struct Review {
    pub(super) analysis: Analysis,
    /// The remarks on findings come first, in the order of the findings.
    remarks: Vec<Remark>,
    can_break: bool,
    actions: OnceLock<Vec<Action>>,
}

/// A diagnostic.
pub(crate) struct Remark {
    pub problem: Problem,
    /// If it reports a symmetry.
    pub status: Option<Status>,
}

/// One change to the model.
pub(crate) struct Action {
    pub title: String,
    pub edits: Vec<Edit>,
    /// The positions of the remarks at which it is offered.
    pub answers: Vec<usize>,
    pub is_recommended: bool,
    /// Whether it takes away constraints in which no fault was shown.
    pub is_rewrite: bool,
}

impl Review {
    pub fn new(analysis: Analysis) -> Review {
        let statuses = analysis.statuses();
        let found = analysis.findings().iter().zip(&statuses).map(|(finding, &status)| Remark {
            problem: analysis.problem_of(finding, status),
            status: Some(status),
        });
        let others =
            analysis.problems.iter().map(|it| Remark { problem: it.clone(), status: None });
        // A plan takes time, so none is made just to tell that an untouched symmetry has one.
        let can_break = match statuses.iter().all(|&status| status == Status::Found) {
            true => analysis.findings().iter().any(|finding| finding.code != Code::Unconstrained),
            false => analysis.recommended_action().is_some(),
        };
        Review {
            remarks: found.chain(others).collect(),
            can_break,
            actions: OnceLock::new(),
            analysis,
        }
    }

    pub fn model(&self) -> &Model {
        &self.analysis.source
    }

    pub fn has_errors(&self) -> bool {
        self.analysis.has_errors()
    }

    pub fn remarks(&self) -> &[Remark] {
        &self.remarks
    }

    pub(super) fn findings(&self) -> impl Iterator<Item = (&Finding, &Remark)> {
        self.analysis.findings().iter().zip(&self.remarks)
    }

    /// Whether only the slow proofs can be still to come.
    pub fn is_audited(&self) -> bool {
        self.analysis.audit.is_some()
    }

    /// Whether it has findings to show, and no rule waits for its verdict.
    pub fn is_nearly_final(&self) -> bool {
        let Analysis { audit, description, .. } = &self.analysis;
        !description.findings.is_empty() && audit.as_ref().is_some_and(|it| it.unordered.is_empty())
    }

    pub fn why_nothing_to_add(&self) -> String {
        self.analysis.why_nothing_to_add()
    }

    /// The size of the group, in a few words.
    pub fn summary(&self) -> String {
        let analysis = &self.analysis;
        let without_figure = match analysis.major_order() {
            _ if analysis.description.contradiction.is_some() => "no solution",
            order if !analysis.finished && order.as_ref().is_none_or(|it| it.bits() == 1) => {
                "unfinished"
            }
            Some(_) => return analysis.headline().unwrap_or_default(),
            None if analysis.findings().is_empty() => "needs data",
            None => "symmetric for all data",
        };
        without_figure.to_owned()
    }

    /// One for each declaration, which names its most valuable finding.
    pub(super) fn notes(&self, file: FileId) -> Vec<Note> {
        let here = self.findings().filter(|(_, remark)| remark.problem.span.file == file);
        let ranked = here.sorted_by_key(|(finding, remark)| {
            let is_broken = remark.status == Some(Status::Broken);
            (
                remark.problem.span,
                self.analysis.is_minor(finding),
                is_broken,
                Reverse(&finding.order),
            )
        });
        let ranked = ranked.collect_vec();
        ranked
            .chunk_by(|a, b| a.1.problem.span == b.1.problem.span)
            .map(|it| self.note(it))
            .collect()
    }

    fn note(&self, findings: &[(&Finding, &Remark)]) -> Note {
        let (first, remark) = findings[0];
        let major = findings.iter().filter(|it| !self.analysis.is_minor(it.0)).count().max(1);
        let mut statuses = findings[..major].iter().filter_map(|it| it.1.status);
        let status = statuses.all_equal_value().unwrap_or(Status::PartlyBroken);
        let more = (major > 1).then(|| format!("{} more", major - 1));
        let ending = match status {
            Status::Broken => Some("broken".to_owned()),
            Status::PartlyBroken => Some("partly broken".to_owned()),
            _ if more.is_some() => None,
            _ if first.order_text.contains('!') && first.order_text.len() <= LONGEST_ORDER => {
                Some(first.order_text.clone())
            }
            _ => first.order.as_ref().zip(first.ways()).map(|it| format!("{} ways", number(it.0))),
        };
        let hint = shortened(first.hint.replace('`', ""), LONGEST_HINT);
        Note {
            place: remark.problem.span.range(),
            label: [hint].into_iter().chain(more).chain(ending).join(" · "),
            sentences: findings.iter().map(|it| it.1.problem.message.clone()).collect(),
            is_broken: status == Status::Broken,
        }
    }

    pub(super) fn lens(&self, file: FileId) -> Option<Lens> {
        let places = self.findings().map(|(_, remark)| remark.problem.span);
        let place = places.filter(|span| span.file == file).min()?.range();
        Some(Lens { place, title: self.summary(), can_break: self.can_break })
    }

    /// One include answers every call that lacks it.
    fn answered_by_fix(&self, place: Span) -> Vec<usize> {
        let problems = || self.remarks.iter().map(|remark| &remark.problem);
        let fix =
            problems().filter(|problem| problem.span == place).find_map(|problem| problem.fix);
        let is_shared = matches!(fix, Some(Fix::Include(_)));
        problems().positions(|it| it.fix == fix && (is_shared || it.span == place)).collect()
    }

    /// The recommended one comes first. They are worked out when first asked for, on a big stack.
    pub fn actions(&self) -> &[Action] {
        self.actions.get_or_init(|| {
            let open =
                self.findings().positions(|(_, remark)| remark.status != Some(Status::Broken));
            let open = open.collect_vec();
            let faults =
                self.remarks.iter().positions(|it| it.problem.code.severity() == Severity::Warning);
            let each = self.analysis.actions().into_iter().map(|action| Action {
                answers: match action.kind {
                    ActionKind::Finding(finding) => vec![finding],
                    ActionKind::Repair(place)
                    | ActionKind::Remove(place)
                    | ActionKind::Wrap(place) => self
                        .remarks()
                        .iter()
                        .positions(|remark| remark.problem.span == place)
                        .collect(),
                    ActionKind::Fix(place) => self.answered_by_fix(place),
                    ActionKind::Replace => open.iter().copied().chain(faults.clone()).collect(),
                    _ => open.clone(),
                },
                is_recommended: action.kind == ActionKind::Recommended,
                is_rewrite: action.kind == ActionKind::Replace,
                title: action.title,
                edits: action.edits,
            });
            each.chain(self.data_actions()).collect()
        })
    }

    /// For a model without data, comments that name the smallest data files near it.
    fn data_actions(&self) -> Vec<Action> {
        let model = self.model().file(FileId::MODEL);
        let answers =
            self.remarks.iter().positions(|it| it.problem.code == Code::MissingData).collect_vec();
        if answers.is_empty()
            || self.has_errors()
            || self.model().data_source != DataSource::Nothing
        {
            return Vec::new();
        }
        let sized = model.path.iter().flat_map(|path| {
            let size = |name: &str| Some(path.with_file_name("").join(name).metadata().ok()?.len());
            data_near(path).into_iter().filter_map(move |name| Some((size(&name)?, name)))
        });
        let data = sized.filter(|(_, name)| !name.contains(char::is_control));
        let actions = data.k_smallest(MOST_DATA_FILES).map(|(_, name)| Action {
            edits: vec![Edit::new(
                0..0,
                format!("% symtui: data = {name}{}", line_end_of(&model.text)),
            )],
            title: format!("Use the data in {name}"),
            answers: answers.clone(),
            is_recommended: false,
            is_rewrite: false,
        });
        actions.collect()
    }
}
