//! Runs the steps of an analysis, under its time limit.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::memory::{Earlier, Last, Memory, Search};
use super::{Analysis, Instance, Level, Limits, Request, Work};
use crate::base::{Code, FileId, Problem, Span, Stop, Version, drop_aside, side_by_side};
use crate::language::ground::{GroundModel, Grounding, Parameter, ground, ground_as_written};
use crate::language::model::{Input, LoadError, Model};
use crate::symmetry::audit::Audit;
use crate::symmetry::breaking::Guard;
use crate::symmetry::derive::{all_hold, derive, instantiate};
use crate::symmetry::describe::{Derived, Description};
use crate::symmetry::detect::{Detector, Symmetries};

/// What was proved when time ran out is still put into words, for at most this much longer.
const TIME_TO_CONCLUDE: Duration = Duration::from_millis(500);

impl Analysis {
    /// The first stage, which knows only what is wrong in the text.
    fn of_text(source: Model, level: Level) -> Analysis {
        Analysis {
            problems: source.problems.clone(),
            work: Work { items_parsed: source.items_parsed, ..Work::default() },
            source: Arc::new(source),
            level,
            derivation: Arc::default(),
            instance: None,
            description: Arc::default(),
            guard: Arc::default(),
            audit: None,
            older: None,
            misses: Vec::new(),
            finished: true,
            timings: Vec::new(),
            recommended: Arc::default(),
        }
    }

    /// Adds the diagnostics of the last steps to its problems.
    pub(super) fn add_conclusions(&mut self) {
        self.problems.extend(self.audit.iter().flat_map(|audit| &audit.problems).cloned());
        self.problems.extend(self.no_solution());
        let is_explained =
            |item: Span| self.audit.as_ref().is_some_and(|it| it.unwrapped.contains(&item));
        let misses = self.misses.iter().filter(|miss| !is_explained(miss[0].0.item));
        let hints = Vec::from_iter(misses.map(|miss| self.hint_at(miss)));
        self.problems.extend(hints);
        self.problems.sort_by_key(|problem| problem.span);
    }
}

pub(super) struct Run<'a> {
    pub request: &'a Request,
    /// The caller's condition, and the same with the time limit.
    pub stop: &'a Stop,
    pub limited: Stop,
    pub on_stage: &'a mut (dyn FnMut(&Analysis) + Send),
    lap: Instant,
    pub analysis: Analysis,
    grounding_problems: Vec<Problem>,
}

/// An [`Instance`] that still lacks its group.
#[derive(Clone)]
pub(super) struct Grounded {
    pub model: GroundModel,
    unsimplified: Option<GroundModel>,
    parameters: Vec<Parameter>,
}

impl Grounded {
    pub fn with(self, symmetries: Arc<Symmetries>) -> Arc<Instance> {
        let Grounded { model, unsimplified, parameters } = self;
        Arc::new(Instance { model, unsimplified, parameters, symmetries, extension: None })
    }
}

/// Gives `analysis` this instance, and puts its group into words.
pub(super) fn describe(
    analysis: &mut Analysis,
    instance: &Arc<Instance>,
    detector: Option<&mut Detector>,
    limits: &Limits,
    stop: &Stop,
) {
    analysis.instance = Some(instance.clone());
    let Analysis { source, derivation, description, guard, .. } = analysis;
    let Instance { model, parameters, symmetries, extension, .. } = &**instance;
    let classes = match symmetries.generators.is_empty() {
        true => Vec::new(),
        false => instantiate(source, derivation, limits, stop).unwrap_or_default(),
    };
    let all_hold = |conditions: &[String]| all_hold(source, conditions, limits, stop);
    let derived = Derived { derivation, classes: &classes, all_hold: &all_hold };
    *description = Arc::new(Description::new(
        source,
        model,
        (symmetries, extension.as_ref()),
        detector,
        derived,
        stop,
    ));
    *guard = Arc::new(Guard::new(source, model, parameters, instance.has_symmetry()));
}

impl<'a> Run<'a> {
    pub fn start(
        request: &'a Request,
        stop: &'a Stop,
        on_stage: &'a mut (dyn FnMut(&Analysis) + Send),
        read: impl FnOnce() -> Result<Model, LoadError>,
    ) -> Result<Run<'a>, LoadError> {
        let (limited, lap) = (stop.within(request.time_limit), Instant::now());
        let analysis = Analysis::of_text(read()?, request.level);
        Ok(Run { request, stop, limited, on_stage, lap, analysis, grounding_problems: Vec::new() })
    }

    pub fn complete(mut self, memory: &mut Memory) -> Analysis {
        self.lap("read");
        (self.on_stage)(&self.analysis);
        if self.analysis.source.missing.is_empty() {
            memory.keep_for(self.request);
            self.instantiate(memory);
        } else {
            self.derive();
            self.audit(None);
        }
        self.finish(memory)
    }

    pub fn lap(&mut self, step: &'static str) {
        let start = std::mem::replace(&mut self.lap, Instant::now());
        tracing::debug!(step, time = ?(self.lap - start), "analysis step");
        self.analysis.timings.push((step, self.lap - start));
    }

    pub fn concluding(&self) -> Stop {
        if self.limited.check().is_ok() {
            self.limited.clone()
        } else {
            self.stop.within(TIME_TO_CONCLUDE)
        }
    }

    fn derive(&mut self) {
        let Analysis { source, derivation, description, level, .. } = &mut self.analysis;
        *derivation = Arc::new(derive(source));
        *description = Arc::new(Description::without_data(source, derivation, *level));
        self.lap("derive");
        if self.analysis.source.missing.is_empty() {
            (self.on_stage)(&self.analysis);
        }
    }

    /// Does those of the steps on the data at hand whose results `memory` lacks.
    fn instantiate(&mut self, memory: &mut Memory) {
        let earlier = memory.last.as_ref().and_then(|last| last.beside(&self.analysis.source));
        let grounded = match earlier {
            Some(earlier) => self.recall(&earlier),
            None => self.ground(memory),
        };
        let Some(grounded) = grounded else { return };
        if self.stop.is_cancelled() {
            return drop_aside(grounded.model.terms.len(), grounded);
        }
        let Some(search) = self.search(grounded, memory) else { return };
        let Search { instance, detector, .. } = memory.search.insert(search);
        let (limits, stop) = (&self.request.limits, self.concluding());
        describe(&mut self.analysis, instance, detector.as_mut(), limits, &stop);
        self.lap("describe");
        self.audit(detector.as_mut());
        self.finish_slowly(detector.as_mut());
    }

    /// Takes over what `earlier` has, and returns the ground model if steps are left to do.
    fn recall(&mut self, earlier: &Earlier<'_>) -> Option<Grounded> {
        self.derive();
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

    /// Derivation needs nothing of it, and so runs beside it.
    fn ground(&mut self, memory: &mut Memory) -> Option<Grounded> {
        let (source, stop) = (&self.analysis.source.clone(), &self.limited.clone());
        let Request { level, limits, .. } = self.request;
        let grounding = || match &mut memory.regrounder {
            _ if !level.simplifies() => ground_as_written(source, limits, stop),
            Some(regrounder) => regrounder.ground(source, limits, stop),
            None => ground(source, limits, stop),
        };
        let (Grounding { model, parameters, problems, finished, items_grounded }, ()) =
            side_by_side(grounding, || self.derive());
        self.analysis.work.items_grounded = items_grounded;
        self.note_of_grounding(problems);
        self.lap("ground");
        if !finished {
            self.note_out_of_time(
                "while grounding the model, so only what holds for all data is reported",
            );
            self.audit(None);
            return None;
        }
        if self.grounding_problems.iter().any(Problem::is_error) {
            (self.on_stage)(&self.analysis);
        }
        let simplified = level.simplifies().then(|| model.simplified(stop).ok()?).flatten();
        self.lap("simplify");
        Some(match simplified {
            Some(simple) => Grounded { model: simple, unsimplified: Some(model), parameters },
            None => Grounded { model, unsimplified: None, parameters },
        })
    }

    pub fn audit(&mut self, mut detector: Option<&mut Detector>) {
        let stop = self.concluding();
        // The earlier stages keep the empty plan that they share.
        self.analysis.recommended = Arc::default();
        if self.analysis.can_be_planned() && !stop.is_cancelled() {
            let ground_with = |more: &str| self.ground_with(more, &stop);
            let mut audit =
                Audit::new(self.analysis.context(), detector.as_deref_mut(), &ground_with, &stop);
            // What a smaller group has proved stays proved.
            audit.keeps_every_class |= self.analysis.keeps_every_class();
            let has_constraints = !audit.existing.is_empty();
            self.analysis.audit = Some(Arc::new(audit));
            if let (Some(version), None) = (self.analysis.differing_version(), &self.analysis.older)
            {
                self.analysis.older = Some(Arc::new(self.as_read_by(version)));
            }
            if has_constraints {
                // Each finding's status needs it, and here it can still be cancelled.
                self.analysis.recommended_within(&self.concluding());
            }
            self.analysis.misses = self.analysis.near_misses(detector, &self.concluding());
            self.lap("audit");
        }
    }

    /// It shares this run's time limit. If it cannot even start, it has no plan.
    fn as_read_by(&self, version: Version) -> Analysis {
        let (request, stop) = (self.request, self.concluding());
        let text = Some(self.analysis.source.file(FileId::MODEL).text.clone());
        let input = Input { text, version, ..request.input() };
        let read = || Model::load(&input, &request.limits, &stop);
        match Run::start(request, &stop, &mut |_| {}, read) {
            Ok(run) => run.complete(&mut Memory::for_one_analysis()),
            Err(_) => Analysis::of_text(Model::default(), request.level),
        }
    }

    /// For [`GroundWith`](crate::symmetry::audit::GroundWith).
    fn ground_with(&self, more: &str, stop: &Stop) -> Option<(GroundModel, usize)> {
        let (source, limits) = (&self.analysis.source, &self.request.limits);
        // The last item may lack its semicolon, and the last line its end.
        let text = format!("{}\n;{more}", source.file(FileId::MODEL).text);
        let start = text.len() - more.len();
        let input =
            Input { text: Some(text.into()), version: source.version, ..self.request.input() };
        let longer = Model::load(&input, limits, stop).ok()?;
        Some((ground(&longer, limits, stop).model, start))
    }

    pub fn is_whole(&self) -> bool {
        self.analysis.finished && self.limited.check().is_ok()
    }

    fn finish(self, memory: &mut Memory) -> Analysis {
        let is_whole = self.is_whole();
        let Run { mut analysis, grounding_problems: problems, .. } = self;
        analysis.add_conclusions();
        if is_whole && let Some(instance) = analysis.instance.clone() {
            let old = memory.last.replace(Last { analysis: analysis.clone(), instance, problems });
            old.into_iter().for_each(|it| drop_aside(it.instance.model.terms.len(), it));
        }
        analysis
    }

    pub fn note_out_of_time(&mut self, when: &str) {
        self.analysis.finished = false;
        if self.analysis.problems.iter().all(|problem| problem.code != Code::Limit) {
            let limit = self.request.time_limit.as_secs_f64();
            self.note_unfinished(format!(
                "the time limit of {limit} s ran out {when}; `--time-limit` or the setting `timeLimit` raises it"
            ));
        }
    }

    pub fn note_unfinished(&mut self, message: String) {
        let start = Span::new(FileId::MODEL, 0, 0);
        self.analysis.problems.push(Problem::new(Code::Unfinished, start, message));
        self.analysis.finished = false;
    }
}
