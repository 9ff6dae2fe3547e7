//! An open document, and how far its analysis has come.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::SystemTime;

use tower_lsp::lsp_types::TextDocumentContentChangeEvent;

use super::files::{Buffer, Files};
use super::snapshot::Snapshot;
use super::watch::Dependency;
use super::worker::Worker;
use crate::analysis::{Analysis, Analyzer};
use crate::views::ide::{Marks, Review};

/// Each is analysed as a model, unless another model reads it as an include or as data.
pub(super) struct Document {
    pub buffer: Buffer,
    /// For a model that is not open, the identity of the open file that it includes. Its buffer is
    /// empty, since it is read from the disk.
    pub part: Option<PathBuf>,
    pub marks: Marks,
    pub phase: Phase,
    /// The result of the document's latest analysis.
    pub snapshot: Option<Arc<Snapshot>>,
    /// The last stage that any of its runs reached.
    pub report: Option<Arc<Report>>,
    /// Why its latest run ended without a result.
    pub failure: Option<String>,
    pub worker: Worker<Analyzer>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Phase {
    /// It needs a run.
    Outdated,
    /// Which files the run reads is not known yet.
    Loading,
    Analysing,
    Done,
}

/// One stage of an analysis.
pub(super) struct Report {
    /// No other report has it.
    pub id: u64,
    pub review: Review,
    pub files: Arc<Files>,
    dependencies: Arc<[Dependency]>,
}

/// Makes the reports of one run. Its stages read the same files, so it asks the disk once.
pub(super) struct Reporter<'a> {
    snapshot: &'a Snapshot,
    places: Option<(Arc<Files>, Arc<[Dependency]>)>,
    started: SystemTime,
}

impl Reporter<'_> {
    pub fn new(snapshot: &Snapshot) -> Reporter<'_> {
        Reporter { snapshot, places: None, started: SystemTime::now() }
    }

    pub fn report(&mut self, analysis: Analysis) -> Report {
        static COUNT: AtomicU64 = AtomicU64::new(0);
        let review = Review::new(analysis);
        let (files, dependencies) = self
            .places
            .get_or_insert_with(|| {
                let dependencies =
                    review.model().dependencies.iter().map(|it| Dependency::on(it, self.started));
                (Arc::new(self.snapshot.files(review.model())), dependencies.collect())
            })
            .clone();
        Report { id: COUNT.fetch_add(1, Ordering::Relaxed), review, files, dependencies }
    }
}

impl Document {
    pub fn new(buffer: Buffer) -> Document {
        let (part, marks, snapshot, report, failure) = Default::default();
        let (phase, worker) = (Phase::Outdated, Worker::start());
        Document { buffer, part, marks, phase, snapshot, report, failure, worker }
    }

    pub fn change(&mut self, version: i32, changes: Vec<TextDocumentContentChangeEvent>) {
        self.buffer.version = version;
        for change in changes {
            self.marks.follow(&self.buffer.text.change(change));
        }
    }

    /// The whole analysis of the text as it is now.
    pub fn current_report(&self) -> Option<Arc<Report>> {
        if self.phase == Phase::Done && self.failure.is_none() { self.report.clone() } else { None }
    }

    pub fn outdate(&mut self) {
        self.phase = Phase::Outdated;
        self.worker.cancel();
    }

    /// Whether a change to the file with this identity may change its analysis.
    pub fn depends_on(&self, file: &Path) -> bool {
        self.buffer.identity == file
            || self.phase == Phase::Loading
            || self.failure.is_some()
            || self
                .report
                .as_ref()
                .is_some_and(|it| it.dependencies.iter().any(|it| it.identity == file))
    }

    pub fn reads(&self, other: &Document) -> bool {
        let file = &other.buffer.identity;
        let is_expected = self.part.as_ref() == Some(file) && self.failure.is_none();
        self.buffer.identity != *file
            && self.report.as_ref().map_or(is_expected, |it| it.files.find(file).is_some())
    }

    pub fn is_open(&self) -> bool {
        self.part.is_none()
    }

    /// The files that its latest run has read or looked for.
    pub fn dependencies(&self) -> &[Dependency] {
        let is_known = matches!(self.phase, Phase::Analysing | Phase::Done);
        self.report
            .as_ref()
            .filter(|_| is_known && self.failure.is_none())
            .map_or(&[], |it| &it.dependencies)
    }

    pub fn is_data(&self) -> bool {
        self.has_extension("dzn")
    }

    pub fn has_extension(&self, extension: &str) -> bool {
        self.buffer.identity.extension().is_some_and(|it| it.eq_ignore_ascii_case(extension))
    }
}
