//! The step that finds the group, with what it takes from the search before it.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::Analysis;
use super::memory::{Memory, Search};
use super::run::{Grounded, Run, describe};
use crate::base::{Stopped, drop_aside};
use crate::language::ground::GroundModel;
use crate::symmetry::detect::{Detection, Detector, carried_over, detect_reusing};

/// After a search that took this long, the old generators are worth showing before the next.
const SLOW_SEARCH: Duration = Duration::from_millis(250);

impl Run<'_> {
    /// `None` once it is cancelled, which leaves the last search in `memory`.
    pub(super) fn search(&mut self, grounded: Grounded, memory: &mut Memory) -> Option<Search> {
        if let Some(mut search) = memory.search.take_if(|it| it.covers(&grounded.model)) {
            search.detector.iter_mut().for_each(Detector::renew);
            let instance = grounded.with(search.instance.symmetries.clone());
            return Some(Search { instance, ..search });
        }
        let slow = memory.search.as_ref().filter(|it| it.time >= SLOW_SEARCH);
        let carried = slow.and_then(|it| self.carry_over(it, &grounded));
        let start = Instant::now();
        let Ok(Detection { symmetries, detector, .. }) = self.detect(&grounded.model, memory)
        else {
            drop_aside(grounded.model.terms.len(), (grounded, carried));
            return None;
        };
        let (instance, time) = (grounded.with(Arc::new(symmetries)), start.elapsed());
        let found = Search { instance, detector, time, is_whole: self.is_whole() };
        if let Some(stale) = memory.search.take() {
            drop_aside(stale.instance.model.terms.len(), stale);
        }
        let is_late = !found.instance.symmetries.finished && self.limited.check().is_err();
        Some(match carried {
            Some(old)
                if is_late && old.instance.symmetries.order > found.instance.symmetries.order =>
            {
                Search { time, ..old }
            }
            _ => found,
        })
    }

    /// Shows those of the old generators that still hold, as a stage. The search does not start
    /// from them, since its result would then depend on the edits before it.
    fn carry_over(&mut self, last: &Search, grounded: &Grounded) -> Option<Search> {
        // Checking and describing may hold the search up by half its time.
        let (request, old, patience) = (self.request, &last.instance, last.time / 4);
        let stop = self.limited.within(patience);
        (!old.symmetries.generators.is_empty()).then_some(())?;
        let Detection { symmetries, mut detector, .. } =
            carried_over((&old.model, &old.symmetries), &grounded.model, request.level, &stop)?;
        let instance = grounded.clone().with(Arc::new(symmetries));
        let mut stage = Analysis { finished: false, ..self.analysis.clone() };
        let stop = self.limited.within(patience);
        describe(&mut stage, &instance, detector.as_mut(), &request.limits, &stop);
        (self.on_stage)(&stage);
        self.lap("carry");
        Some(Search { instance, detector, time: Duration::ZERO, is_whole: false })
    }

    fn detect(&mut self, model: &GroundModel, memory: &mut Memory) -> Result<Detection, Stopped> {
        let level = self.request.level;
        let detection = detect_reusing(model, level, &memory.groups, &self.limited);
        self.analysis.work.components_searched = memory.groups.end_round(detection.is_ok());
        let detection = detection?;
        self.lap("detect");
        if let Some(reason) = &detection.refusal {
            self.note_unfinished(format!(
                "level `{}` is out of reach, as {reason}; these are the symmetries that `auto` finds in the terms",
                level.name()
            ));
        } else if !detection.symmetries.finished {
            self.note_out_of_time("while searching for symmetries, so there may be more");
        }
        Ok(detection)
    }
}
