//! Runs the steps of an analysis, under its time limit.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::memory::{Earlier, Last, Memory, Search, discard};
use super::{Analysis, Error, Instance, Level, Request};
use crate::audit::Audit;
use crate::base::{Code, FileId, Problem, Span, Stop, with_big_stack};
use crate::breaking::Guard;
use crate::derive::{derive, instantiate};
use crate::detect::{Detection, Detector, detect};
use crate::ground::{GroundModel, Grounding, Parameter, ground};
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
    memory: Memory,
}

impl Analyzer {
    /// The result equals that of [`analyse`].
    pub fn analyse(&mut self, request: &Request, stop: &Stop) -> Result<Analysis, Error> {
        with_big_stack(|| self.analyse_in_stages(request, stop, &mut |_| {}))
    }

    /// Shows `on_stage` the errors in the text, and then what derivation proves, before it returns
    /// the whole analysis. Call it on a large stack.
    pub(crate) fn analyse_in_stages(
        &mut self,
        request: &Request,
        stop: &Stop,
        on_stage: &mut dyn FnMut(&Analysis),
    ) -> Result<Analysis, Error> {
        let (limited, lap) = (stop.within(request.time_limit), Instant::now());
        let source = Model::load_cached(&request.input(), &request.limits, stop, &mut self.parses)?;
        let analysis = Analysis::of_text(source, request.level);
        let mut run = Run { request, stop, limited, lap, analysis, grounding_problems: Vec::new() };
        run.lap("read");
        on_stage(&run.analysis);
        run.derive();
        if run.analysis.source.missing.is_empty() {
            on_stage(&run.analysis);
            self.memory.keep_for(request);
            run.instantiate(&mut self.memory);
        } else {
            run.audit(None);
        }
        let analysis = run.finish(&mut self.memory);
        if stop.is_cancelled() { Err(Error::Cancelled) } else { Ok(analysis) }
    }
}

impl Analysis {
    /// The first stage, which knows only what is wrong in the text.
    fn of_text(source: Model, level: Level) -> Analysis {
        Analysis {
            problems: source.problems.clone(),
            source: Arc::new(source),
            level,
            derivation: Arc::default(),
            instance: None,
            structure: Arc::default(),
            guard: Arc::default(),
            audit: None,
            misses: Vec::new(),
            finished: true,
            timings: Vec::new(),
            recommended: Arc::default(),
        }
    }
}

struct Run<'a> {
    request: &'a Request,
    /// The caller's condition, and the same with the time limit.
    stop: &'a Stop,
    limited: Stop,
    lap: Instant,
    analysis: Analysis,
    grounding_problems: Vec<Problem>,
}

/// An [`Instance`] that still lacks its group.
struct Grounded {
    model: GroundModel,
    unsimplified: Option<GroundModel>,
    parameters: Vec<Parameter>,
}

impl Run<'_> {
    fn lap(&mut self, step: &'static str) {
        let start = std::mem::replace(&mut self.lap, Instant::now());
        self.analysis.timings.push((step, self.lap - start));
    }

    fn concluding(&self) -> Stop {
        if self.limited.check().is_ok() {
            self.limited.clone()
        } else {
            self.stop.within(TIME_TO_CONCLUDE)
        }
    }

    fn derive(&mut self) {
        let Analysis { source, derivation, structure, level, .. } = &mut self.analysis;
        *derivation = Arc::new(derive(source));
        *structure = Arc::new(Structure::without_data(source, derivation, *level));
        self.lap("derive");
    }

    /// Does those of the steps on the data at hand whose results `memory` lacks.
    fn instantiate(&mut self, memory: &mut Memory) {
        let earlier = memory.last.as_ref().and_then(|last| last.beside(&self.analysis.source));
        let grounded = match earlier {
            Some(earlier) => self.recall(&earlier),
            None => self.ground(),
        };
        let Some(grounded) = grounded else { return };
        if self.stop.is_cancelled() {
            return discard(grounded.model.terms.len(), grounded);
        }
        let search = self.search(grounded, memory.search.take());
        let Search { instance, detector, .. } = memory.search.insert(search);
        self.analysis.instance = Some(instance.clone());
        if !self.stop.is_cancelled() {
            self.describe(instance, detector.as_mut());
            self.audit(detector.as_mut());
        }
    }

    /// Takes over what `earlier` has, and returns the ground model if steps are left to do.
    fn recall(&mut self, earlier: &Earlier<'_>) -> Option<Grounded> {
        let instance = earlier.instance();
        self.note_of_grounding(earlier.problems());
        if earlier.conclude(&mut self.analysis, &instance) {
            self.analysis.instance = Some(Arc::new(instance));
            return None;
        }
        let Instance { model, unsimplified, parameters, .. } = instance;
        Some(Grounded { model, unsimplified, parameters })
    }

    fn note_of_grounding(&mut self, problems: Vec<Problem>) {
        self.analysis.problems.extend(problems.iter().cloned());
        self.grounding_problems = problems;
    }

    fn ground(&mut self) -> Option<Grounded> {
        let Grounding { model, parameters, problems, finished } =
            ground(&self.analysis.source, &self.request.limits, &self.limited);
        self.note_of_grounding(problems);
        self.lap("ground");
        if !finished {
            discard(model.terms.len(), model);
            self.note_out_of_time(
                "while grounding the model, so only what holds for all data is reported",
            );
            self.audit(None);
            return None;
        }
        let simplifies = self.request.level.simplifies();
        let simplified = simplifies.then(|| model.simplified(&self.limited).ok()?).flatten();
        self.lap("simplify");
        Some(match simplified {
            Some(simple) => Grounded { model: simple, unsimplified: Some(model), parameters },
            None => Grounded { model, unsimplified: None, parameters },
        })
    }

    fn search(&mut self, grounded: Grounded, earlier: Option<Search>) -> Search {
        let Grounded { model, unsimplified, parameters } = grounded;
        let (symmetries, detector) = match earlier {
            Some(search) if search.covers(&model) => {
                let Search { instance, mut detector, .. } = search;
                detector.iter_mut().for_each(Detector::renew);
                (instance.symmetries.clone(), detector)
            }
            stale => {
                stale.into_iter().for_each(|it| discard(it.instance.model.terms.len(), it));
                let Detection { symmetries, detector, .. } = self.detect(&model);
                (Arc::new(symmetries), detector)
            }
        };
        let instance = Arc::new(Instance { model, unsimplified, parameters, symmetries });
        Search { instance, detector, is_whole: self.is_whole() }
    }

    fn detect(&mut self, model: &GroundModel) -> Detection {
        let level = self.request.level;
        let detection = detect(model, level, &self.limited);
        self.lap("detect");
        if let Some(reason) = &detection.refusal {
            self.note_unfinished(format!(
                "level `{}` is out of reach, as {reason}; these are the symmetries that `auto` finds in the terms",
                level.name()
            ));
        } else if !detection.symmetries.finished {
            self.note_out_of_time("while searching for symmetries, so there may be more");
        }
        detection
    }

    fn describe(&mut self, instance: &Instance, detector: Option<&mut Detector>) {
        let (stop, limits) = (self.concluding(), &self.request.limits);
        let Analysis { source, derivation, structure, guard, .. } = &mut self.analysis;
        let Instance { model, parameters, symmetries, .. } = instance;
        let classes = match symmetries.generators.is_empty() {
            true => Vec::new(),
            false => instantiate(source, derivation, limits, &stop).unwrap_or_default(),
        };
        let derived = Derived { derivation, classes: &classes };
        *structure = Arc::new(Structure::new(source, model, symmetries, detector, derived, &stop));
        *guard = Arc::new(Guard::new(source, model, parameters));
        self.lap("describe");
    }

    fn audit(&mut self, mut detector: Option<&mut Detector>) {
        let (stop, analysis) = (self.concluding(), &mut self.analysis);
        // The earlier stages keep the empty plan that they share.
        analysis.recommended = Arc::default();
        if !analysis.has_errors() && !stop.is_cancelled() {
            let written = analysis.instance.as_deref().map(Instance::as_written);
            let audit = Audit::new(analysis.context(), written, detector.as_deref_mut(), &stop);
            let has_constraints = !audit.existing.is_empty();
            analysis.audit = Some(Arc::new(audit));
            if has_constraints {
                // Each finding's status needs it, and here it can still be cancelled.
                self.analysis.recommended_within(&self.concluding());
            }
            self.analysis.misses = self.analysis.near_misses(detector, &self.concluding());
            self.lap("audit");
        }
    }

    fn is_whole(&self) -> bool {
        self.analysis.finished && self.limited.check().is_ok()
    }

    fn finish(self, memory: &mut Memory) -> Analysis {
        let is_whole = self.is_whole();
        let Run { mut analysis, grounding_problems: problems, .. } = self;
        analysis.problems.extend(analysis.audit.iter().flat_map(|audit| &audit.problems).cloned());
        let hints = Vec::from_iter(analysis.misses.iter().map(|miss| analysis.hint_at(miss)));
        analysis.problems.extend(hints);
        analysis.problems.sort_by_key(|problem| problem.span);
        if let Some(instance) = analysis.instance.clone().filter(|_| is_whole) {
            let old = memory.last.replace(Last { analysis: analysis.clone(), instance, problems });
            old.into_iter().for_each(|it| discard(it.instance.model.terms.len(), it));
        }
        analysis
    }

    fn note_out_of_time(&mut self, when: &str) {
        self.analysis.finished = false;
        if self.analysis.problems.iter().all(|problem| problem.code != Code::Limit) {
            let limit = self.request.time_limit.as_secs_f64();
            self.note_unfinished(format!(
                "the time limit of {limit} s ran out {when}; `--time-limit` raises it"
            ));
        }
    }

    fn note_unfinished(&mut self, message: String) {
        let start = Span::new(FileId::MODEL, 0, 0);
        self.analysis.problems.push(Problem::new(Code::Unfinished, start, message));
        self.analysis.finished = false;
    }
}
