//! The ways in which evaluation ends without a value, and the limits that end it.

use std::rc::Rc;

use itertools::Itertools;

use super::Evaluator;
use super::growth::Growth;
use crate::base::{Code, Problem, STACK_BYTES, Span};
use crate::language::globals::Meter;

pub(crate) type Res<T> = Result<T, Fault>;

#[derive(Clone, Debug)]
pub(crate) enum Fault {
    /// A partial operation outside its domain. The nearest Boolean context is false.
    Undefined(Box<Problem>),
    /// The item cannot be grounded.
    Failed(Box<Problem>),
    /// An operation does not take values of these types.
    Mismatch,
    /// Something that the item needs is missing or at fault, which is reported there.
    Inherited(Rc<Problem>),
    /// No further item can be grounded either.
    Exhausted(Box<Problem>),
    Stopped,
}

impl Fault {
    pub fn ends_everything(&self) -> bool {
        matches!(self, Fault::Exhausted(_) | Fault::Stopped)
    }
}

/// How many expressions may be evaluated for each unit of `Limits::size`.
const STEPS_PER_SIZE: usize = 40;
/// What a cell of a new array costs, so that the limit on steps bounds memory too.
const STEPS_PER_CELL: usize = 3;
const STEPS_BETWEEN_POLLS: usize = 2048;

impl Evaluator<'_> {
    fn problem(&self, code: Code, message: impl Into<String>) -> Box<Problem> {
        Box::new(Problem::new(code, self.place(), message))
    }

    /// Where the work at hand stands in the model's text.
    pub fn place(&self) -> Span {
        self.defined_call.unwrap_or(self.at)
    }

    /// The start of the text at that place, on one line.
    fn quotation(&self) -> String {
        const LONGEST: usize = 40;
        let place = self.place();
        let file = self.model.files().nth(place.file.0 as usize);
        let text = file.and_then(|(_, file)| file.text.get(place.range())).unwrap_or_default();
        let start: String = text.chars().take(LONGEST).collect();
        let ending = if start.len() < text.len() { "…" } else { "" };
        format!("`{}{ending}`", start.split_whitespace().join(" "))
    }

    pub fn undefined(&self, cause: impl Into<String>) -> Fault {
        Fault::Undefined(self.problem(Code::Evaluation, cause))
    }

    pub fn invalid(&self, cause: impl Into<String>) -> Fault {
        Fault::Failed(self.problem(Code::Evaluation, cause))
    }

    pub fn unsupported(&self, what: impl AsRef<str>) -> Fault {
        let message = format!(
            "{} cannot be analysed, so the variables that this item reaches are held still",
            what.as_ref()
        );
        Fault::Failed(self.problem(Code::Unsupported, message))
    }

    pub fn mistyped(&self, cause: impl Into<String>) -> Fault {
        Fault::Failed(self.problem(Code::Type, cause))
    }

    pub fn overflow(&self) -> Fault {
        self.invalid("integer overflow: the result does not fit in 64 bits")
    }

    /// What to tell the user, unless it has been told already.
    pub fn explain(&self, fault: Fault) -> Option<Problem> {
        match fault {
            Fault::Mismatch => self.explain(
                self.unsupported(format!("{} on values of these types", self.quotation())),
            ),
            Fault::Inherited(_) | Fault::Stopped => None,
            Fault::Exhausted(problem) => Some(*problem),
            // The branch at fault may be one that MiniZinc, knowing the bounds, never takes.
            Fault::Undefined(problem) | Fault::Failed(problem)
                if self.item.has_unknowns && problem.is_error() =>
            {
                let what = "a use of bounds that MiniZinc may tighten";
                let Fault::Failed(note) = self.unsupported(what) else { return None };
                Some(note.with_related(problem.span, problem.message))
            }
            Fault::Undefined(problem) | Fault::Failed(problem) => Some(*problem),
        }
    }

    /// Counts work, and now and then looks whether to go on.
    #[inline]
    pub fn spend(&mut self, steps: usize) -> Res<()> {
        self.steps = self.steps.saturating_add(steps);
        if self.steps < self.next_poll { Ok(()) } else { self.poll() }
    }

    /// What a call of a global may still use.
    pub fn meter(&self) -> Meter {
        let steps = self.limits.size.saturating_mul(STEPS_PER_SIZE).saturating_sub(self.steps);
        Meter::new(steps, self.limits.size, self.stop)
    }

    /// Pays for that call, and fails with the cause if it was given up.
    pub fn settle(&mut self, meter: &Meter) -> Res<()> {
        self.spend(meter.steps())?;
        if meter.ran_out() { self.poll() } else { Ok(()) }
    }

    #[cold]
    fn poll(&mut self) -> Res<()> {
        self.stop.check().map_err(|_| Fault::Stopped)?;
        if stack_position().abs_diff(self.stack_base) > STACK_BYTES / 4 * 3 {
            let cause = "calls nest too deep for the stack, whatever --max-recursion allows";
            return Err(Fault::Failed(self.problem(Code::Limit, cause)));
        }
        let size = self.limits.size;

        let cause = if self.terms.size().max(self.conjuncts) > size {
            format!("the ground model has more than {size} variables, terms or constraints")
        } else if self.steps > size.saturating_mul(STEPS_PER_SIZE) {
            format!("grounding takes more than {} steps", size.saturating_mul(STEPS_PER_SIZE))
        } else {
            self.next_poll = self.steps + STEPS_BETWEEN_POLLS;
            return Ok(());
        };
        Err(Fault::Exhausted(self.problem(Code::Limit, cause + "; raise --max-size to go on")))
    }

    /// Fails if a loop over this many tuples is far past the limit on steps, once it has had its
    /// chance to end early.
    #[inline]
    pub fn check_tuples(&self, tuples: u64) -> Res<()> {
        let size = self.limits.size;
        if tuples / 100 <= size.saturating_mul(STEPS_PER_SIZE) as u64 || self.steps < size / 5 {
            return Ok(());
        }
        let cause = format!("this loop runs over about {tuples} tuples; raise --max-size to go on");
        Err(Fault::Exhausted(self.problem(Code::Limit, cause)))
    }

    /// Before each round of a loop. Fails once it is plain that the rest will not fit.
    #[inline]
    pub(super) fn check_growth(&self, growth: &mut Growth) -> Res<()> {
        let limit = self.limits.size;
        if !growth.will_exceed(self.terms.size(), limit) {
            return Ok(());
        }
        let cause = format!(
            "the ground model is on course for more than {limit} terms; raise --max-size to go on"
        );
        Err(Fault::Exhausted(self.problem(Code::Limit, cause)))
    }

    /// Fails if one collection may not have this many elements.
    pub fn check_length(&self, length: usize) -> Res<()> {
        let size = self.limits.size;
        if length <= size {
            return Ok(());
        }
        let message = format!("this has more than {size} elements; raise --max-size to go on");
        Err(Fault::Failed(self.problem(Code::Limit, message)))
    }

    /// Pays for a collection that is about to be made.
    pub fn reserve(&mut self, length: usize) -> Res<()> {
        self.check_length(length)?;
        self.spend(length.saturating_mul(STEPS_PER_CELL))
    }

    /// Runs the body of a function or a definition, which sees none of the current local names.
    pub fn in_new_frame<T>(&mut self, work: impl FnOnce(&mut Self) -> Res<T>) -> Res<T> {
        let most = self.limits.recursion;
        if self.depth >= most {
            let cause = format!(
                "calls or definitions nest more than {most} deep; raise --max-recursion to go on"
            );
            return Err(Fault::Failed(self.problem(Code::Limit, cause)));
        }
        let outer = std::mem::replace(&mut self.frame, self.locals.len());
        self.depth += 1;
        let result = self.spend(1).and_then(|()| self.scoped(work));
        self.depth -= 1;
        self.frame = outer;
        result
    }
}

#[inline(never)]
pub(super) fn stack_position() -> usize {
    let marker = 0_u8;
    std::ptr::from_ref(std::hint::black_box(&marker)).addr()
}
