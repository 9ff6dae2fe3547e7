//! The two ways in: one analysis from scratch, or one after another.

use super::memory::Memory;
use super::run::Run;
use super::{Analysis, Error, Request};
use crate::base::{Stop, with_big_stack};
use crate::language::model::{Model, ParseCache};

/// Analyses one model from scratch.
pub fn analyse(request: &Request) -> Result<Analysis, Error> {
    let mut once = Analyzer { memory: Memory::for_one_analysis(), ..Analyzer::default() };
    once.analyse(request, &Stop::never())
}

/// Analyses version after version of a model, and reuses what an edit leaves as it was.
#[derive(Debug, Default)]
pub struct Analyzer {
    parses: ParseCache,
    pub(super) memory: Memory,
}

impl Analyzer {
    /// The result equals that of [`analyse`], unless a limit is hit.
    pub fn analyse(&mut self, request: &Request, stop: &Stop) -> Result<Analysis, Error> {
        with_big_stack(|| self.analyse_in_stages(request, stop, &mut |_| {}))
    }

    /// Before it returns the whole analysis, it shows `on_stage` the errors in the text, then what
    /// derivation proves, then any errors in grounding, and before a slow search the old generators
    /// that still hold. Call it on a large stack.
    pub(crate) fn analyse_in_stages(
        &mut self,
        request: &Request,
        stop: &Stop,
        on_stage: &mut (dyn FnMut(&Analysis) + Send),
    ) -> Result<Analysis, Error> {
        let read = || Model::load_cached(&request.input(), &request.limits, stop, &mut self.parses);
        let analysis = Run::start(request, stop, on_stage, read)?.complete(&mut self.memory);
        if stop.is_cancelled() { Err(Error::Cancelled) } else { Ok(analysis) }
    }
}
