//! One analysis of one model, from its start to what the client is shown of each stage.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use tokio::sync::mpsc::{self, UnboundedReceiver, UnboundedSender};
use tokio::sync::oneshot;
use tokio::time::{Instant, timeout_at};

use super::document::{Phase, Report, Reporter};
use super::progress::Progress;
use super::session::Session;
use super::snapshot::Snapshot;
use super::status;
use super::workspace::Workspace;
use crate::analysis::{Analysis, Analyzer};
use crate::base::Stop;

/// How long a run has before its early stages are shown. Most end sooner, and so do not flicker.
const PATIENCE: Duration = Duration::from_millis(250);
/// The same for a stage with errors, and for one that lacks only the slow proofs.
const SHORT_PATIENCE: Duration = Duration::from_millis(20);
/// For so long no stage is looked at, so that a quick run wakes the protocol thread only once.
const UNWATCHED: Duration = Duration::from_millis(3);

const PANICKED: &str = "symtui has a bug that stopped it from analysing this text";

pub(super) struct Run {
    session: Session,
    path: PathBuf,
    stop: Stop,
}

enum Event {
    Stage(Report),
    Finished(Result<Report, String>),
}

impl Run {
    pub fn start(session: &Session, workspace: &mut Workspace, path: PathBuf) {
        let snapshot = workspace.snapshot(&path);
        let Some(model) = workspace.documents.get_mut(&path) else { return };
        (model.phase, model.snapshot) = (Phase::Loading, Some(snapshot.clone()));
        let ((sender, events), (working, ended)) = (mpsc::unbounded_channel(), oneshot::channel());
        let stop = model.worker.submit(move |analyzer, stop| {
            analyse(analyzer, &snapshot, stop, &sender);
            _ = working.send(());
        });
        tokio::spawn(Run { session: session.clone(), path, stop }.follow(events, ended));
    }

    async fn follow(self, mut events: UnboundedReceiver<Event>, ended: oneshot::Receiver<()>) {
        let started = Instant::now();
        _ = timeout_at(started + UNWATCHED, ended).await;
        let mut show_at = Some(started + PATIENCE);
        let mut progress = None;
        while !self.stop.is_cancelled() {
            let event = match show_at {
                Some(deadline) => timeout_at(deadline, events.recv()).await,
                None => Ok(events.recv().await),
            };
            match event {
                Ok(Some(Event::Stage(_))) if !events.is_empty() => {}
                Ok(Some(Event::Stage(report))) => {
                    let review = &report.review;
                    let patience = match review.is_audited() {
                        true if review.is_nearly_final() => Duration::ZERO,
                        false if !review.has_errors() => PATIENCE,
                        _ => SHORT_PATIENCE,
                    };
                    show_at = Some(started + patience);
                    self.record(Phase::Analysing, Ok(report));
                }
                Ok(Some(Event::Finished(outcome))) => return self.record(Phase::Done, outcome),
                Ok(None) => return self.record(Phase::Done, Err(PANICKED.into())),
                Err(_) => {
                    let is_slow = started.elapsed() >= PATIENCE;
                    show_at = (!is_slow).then_some(started + PATIENCE);
                    self.unless_cancelled(|workspace| self.show(workspace));
                    if is_slow && !self.stop.is_cancelled() {
                        progress.get_or_insert_with(|| Progress::begin(&self.session, &self.path));
                    }
                }
            }
        }
    }

    fn unless_cancelled(&self, change: impl FnOnce(&mut Workspace)) {
        if !self.stop.is_cancelled() {
            self.session.change(change);
        }
    }

    fn record(&self, phase: Phase, outcome: Result<Report, String>) {
        self.unless_cancelled(|workspace| {
            let Some(model) = workspace.documents.get_mut(&self.path) else { return };
            model.phase = phase;
            // The report that is replaced is freed last, after the client has been told.
            let replaced = outcome.map(|report| model.report.replace(Arc::new(report)));
            model.failure = replaced.as_ref().err().cloned();
            workspace.absorb_parts(&self.path);
            if phase == Phase::Done {
                self.show(workspace);
            }
        });
    }

    fn show(&self, workspace: &mut Workspace) {
        let Some(model) = workspace.documents.get(&self.path) else { return };
        if workspace.abilities.wants_status {
            status::send(workspace, model);
        }
        if model.phase != Phase::Loading {
            workspace.publish_diagnostics(&self.path);
        }
        if !workspace.update_marks(&self.path) {
            return;
        }
        let (client, abilities) = (self.session.client.clone(), workspace.abilities);
        tokio::spawn(async move {
            // A client that refuses will ask at its next edit.
            let hints =
                async { abilities.refreshes_hints && client.inlay_hint_refresh().await.is_ok() };
            let lenses =
                async { abilities.refreshes_lenses && client.code_lens_refresh().await.is_ok() };
            tokio::join!(hints, lenses)
        });
    }
}

fn analyse(
    analyzer: &mut Analyzer,
    snapshot: &Snapshot,
    stop: &Stop,
    events: &UnboundedSender<Event>,
) {
    let (mut reporter, started) = (Reporter::new(snapshot), Instant::now());
    let on_stage =
        &mut |stage: &Analysis| drop(events.send(Event::Stage(reporter.report(stage.clone()))));
    let outcome = analyzer.analyse_in_stages(&snapshot.request, stop, on_stage);
    let (model, time) = (&snapshot.request.path, started.elapsed());
    match &outcome {
        Ok(analysis) => tracing::info!(?model, ?time, analysis.finished, "analysed"),
        Err(error) => tracing::info!(?model, ?time, %error, "not analysed"),
    }
    let outcome = outcome.map(|it| reporter.report(it)).map_err(|error| error.to_string());
    drop(events.send(Event::Finished(outcome)));
}
