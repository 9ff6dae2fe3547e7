//! An analysis as an editor presents it: diagnostics, hints, a summary and actions.

use std::sync::OnceLock;

use itertools::Itertools;

use super::Edit;
use super::marks::{Lens, Note};
use crate::analysis::{ActionKind, Analysis, Status};
use crate::base::words::number;
use crate::base::{Code, FileId, Fix, Problem, Severity, Span};
use crate::language::model::line_end_of;
use crate::language::model::{DataSource, Model};
use crate::symmetry::describe::Finding;

const MOST_DATA_FILES: usize = 5;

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
        let Analysis { instance, finished, description, .. } = &self.analysis;
        if description.contradiction.is_some() {
            return "no solution".into();
        }
        match (instance.as_ref().map(|it| number(it.whole_order())).as_deref(), finished) {
            (None, true) if self.analysis.findings().is_empty() => "needs data".into(),
            (None, true) => "symmetric for all data".into(),
            (Some("1"), true) if !self.analysis.findings().is_empty() => "can be shifted".into(),
            (Some("1"), true)
                if self.analysis.audit.as_ref().is_some_and(|it| !it.unwrapped.is_empty()) =>
            {
                "symmetry broken".into()
            }
            (None | Some("1"), false) => "unfinished".into(),
            (Some("1"), true) => "no symmetry found".into(),
            (Some(order), true) => format!("{order} symmetries"),
            (Some(order), false) => format!("at least {order} symmetries"),
        }
    }

    pub(super) fn notes(&self, file: FileId) -> Vec<Note> {
        let here = self.findings().filter(|(_, remark)| remark.problem.span.file == file);
        let notes = here.map(|(finding, Remark { problem, status })| {
            let ending = match status {
                Some(Status::Broken) => "broken",
                Some(Status::PartlyBroken) => "partly broken",
                _ => &finding.order_text,
            };
            let parts = [finding.hint.as_str(), ending];
            Note {
                place: problem.span.range(),
                label: parts.iter().filter(|part| !part.is_empty()).join(" · ").replace('`', ""),
                sentence: problem.message.clone(),
                is_broken: *status == Some(Status::Broken),
            }
        });
        notes.collect()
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

    /// For a model without data, comments that name the smallest data files beside it.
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
        let entries =
            model.path.iter().filter_map(|path| path.parent()?.read_dir().ok()).flatten().flatten();
        let files = entries
            .filter_map(|it| Some((it.metadata().ok()?.len(), it.file_name().into_string().ok()?)));
        let data =
            files.filter(|(_, name)| name.ends_with(".dzn") && !name.contains(char::is_control));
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
