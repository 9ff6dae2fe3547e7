//! Runs the steps of an analysis, under its time limit.

use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use super::{Analysis, Error, Instance, Request};
use crate::audit::Audit;
use crate::base::{Code, FileId, Problem, Span, Stop, with_big_stack};
use crate::breaking::Guard;
use crate::derive::{derive, instantiate};
use crate::detect::{Detection, Detector, detect};
use crate::ground::{Grounding, ground};
use crate::model::{Model, ParseCache};
use crate::structure::{Derived, Structure};

/// What was proved when time ran out is still put into words, for at most this much longer.
const TIME_TO_CONCLUDE: Duration = Duration::from_millis(500);

/// Analyses one model from scratch.
pub fn analyse(request: &Request) -> Result<Analysis, Error> {
    Analyzer::default().analyse(request, &Stop::never())
}

/// Analyses version after version of a model, and reuses what an edit leaves as it was.
#[derive(Debug, Default)]
pub struct Analyzer {
    parses: ParseCache,
}

impl Analyzer {
    /// The result equals that of [`analyse`].
    pub fn analyse(&mut self, request: &Request, stop: &Stop) -> Result<Analysis, Error> {
        self.analyse_in_stages(request, stop, &mut |_| {})
    }

    /// Shows `on_stage` the errors in the text, and then what derivation proves, before it returns
    /// the whole analysis.
    pub(crate) fn analyse_in_stages(
        &mut self,
        request: &Request,
        stop: &Stop,
        on_stage: &mut (dyn FnMut(&Analysis) + Send),
    ) -> Result<Analysis, Error> {
        let analysis = with_big_stack(|| self.run(request, stop, on_stage))?;
        if stop.is_cancelled() { Err(Error::Cancelled) } else { Ok(analysis) }
    }

    fn run(
        &mut self,
        request: &Request,
        stop: &Stop,
        on_stage: &mut dyn FnMut(&Analysis),
    ) -> Result<Analysis, Error> {
        let mut run =
            Run { request, limited: stop.within(request.time_limit), stop, lap: Instant::now() };
        let source = Model::load_cached(&request.input(), &request.limits, stop, &mut self.parses)?;
        let mut analysis = Analysis {
            problems: source.problems.clone(),
            source: Arc::new(source),
            level: request.level,
            derivation: Arc::default(),
            instance: None,
            structure: Arc::default(),
            guard: Arc::default(),
            audit: None,
            finished: true,
            timings: Vec::new(),
            recommended: OnceLock::new(),
        };
        run.lap(&mut analysis, "read");
        on_stage(&analysis);

        analysis.derivation = Arc::new(derive(&analysis.source));
        analysis.structure = Arc::new(Structure::without_data(
            &analysis.source,
            &analysis.derivation,
            request.level,
        ));
        run.lap(&mut analysis, "derive");
        let mut detector = None;
        if analysis.source.missing.is_empty() {
            on_stage(&analysis);
            detector = run.instantiate(&mut analysis);
        }
        if !analysis.has_errors() && !stop.is_cancelled() {
            let written = analysis.instance.as_deref().map(Instance::as_written);
            let audit =
                Audit::new(analysis.context(), written, detector.as_mut(), &run.concluding());
            analysis.problems.extend(audit.problems.iter().cloned());
            let has_constraints = !audit.existing.is_empty();
            analysis.audit = Some(Arc::new(audit));
            if has_constraints {
                // Each finding's status needs it, and here it can still be cancelled.
                analysis.recommended_within(&run.concluding());
            }
            run.lap(&mut analysis, "audit");
            let hints = analysis.near_misses(detector.as_mut(), &run.concluding());
            analysis.problems.extend(hints);
            run.lap(&mut analysis, "hints");
        }
        analysis.problems.sort_by_key(|problem| problem.span);
        Ok(analysis)
    }
}

struct Run<'a> {
    request: &'a Request,
    /// The caller's condition, and the same with the time limit.
    stop: &'a Stop,
    limited: Stop,
    lap: Instant,
}

impl Run<'_> {
    fn lap(&mut self, analysis: &mut Analysis, step: &'static str) {
        let start = std::mem::replace(&mut self.lap, Instant::now());
        analysis.timings.push((step, self.lap - start));
    }

    fn concluding(&self) -> Stop {
        if self.limited.check().is_ok() {
            self.limited.clone()
        } else {
            self.stop.within(TIME_TO_CONCLUDE)
        }
    }

    /// Grounds the model, and finds and describes its group.
    fn instantiate(&mut self, analysis: &mut Analysis) -> Option<Detector> {
        let (source, Request { limits, level, .. }) = (analysis.source.clone(), self.request);
        let Grounding { model, parameters, problems, finished } =
            ground(&source, limits, &self.limited);
        analysis.problems.extend(problems);
        self.lap(analysis, "ground");
        if !finished {
            self.note_unfinished(
                analysis,
                "while grounding the model, so only what holds for all data is reported",
            );
            return None;
        }
        let simplified =
            level.simplifies().then(|| model.simplified(&self.limited).ok()?).flatten();
        let (model, unsimplified) = match simplified {
            Some(simplified) => (simplified, Some(model)),
            None => (model, None),
        };
        self.lap(analysis, "simplify");

        let Detection { symmetries, mut detector, refusal } = detect(&model, *level, &self.limited);
        self.lap(analysis, "detect");
        if let Some(reason) = refusal {
            let message = format!(
                "level `{}` is out of reach, as {reason}; these are the symmetries that `auto` finds in the terms",
                level.name()
            );
            analysis.problems.push(Problem::new(
                Code::Unfinished,
                Span::new(FileId::MODEL, 0, 0),
                message,
            ));
            analysis.finished = false;
        } else if !symmetries.finished {
            self.note_unfinished(analysis, "while searching for symmetries, so there may be more");
        }

        let stop = self.concluding();
        let classes = match symmetries.generators.is_empty() {
            true => Vec::new(),
            false => instantiate(&source, &analysis.derivation, limits, &stop).unwrap_or_default(),
        };
        let derived = Derived { derivation: &analysis.derivation, classes: &classes };
        analysis.structure = Arc::new(Structure::new(
            &source,
            &model,
            &symmetries,
            detector.as_mut(),
            derived,
            &stop,
        ));
        analysis.guard = Arc::new(Guard::new(&source, &model, &parameters));
        analysis.instance =
            Some(Arc::new(Instance { model, unsimplified, parameters, symmetries }));
        self.lap(analysis, "describe");
        detector
    }

    fn note_unfinished(&self, analysis: &mut Analysis, when: &str) {
        analysis.finished = false;
        if analysis.problems.iter().all(|problem| problem.code != Code::Limit) {
            let limit = self.request.time_limit.as_secs_f64();
            let message =
                format!("the time limit of {limit} s ran out {when}; `--time-limit` raises it");
            analysis.problems.push(Problem::new(
                Code::Unfinished,
                Span::new(FileId::MODEL, 0, 0),
                message,
            ));
        }
    }
}
