//! Room for recursion as deep as the [`Limits`](super::Limits) allow.

use std::time::Duration;

/// Address space only: a page costs memory once it is used.
pub(crate) const STACK_BYTES: usize = 512 << 20;

/// Runs `work` on a thread with [`STACK_BYTES`] of stack, and passes its panic on.
pub(crate) fn with_big_stack<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    side_by_side(|| (), work).1
}

/// Runs `other` on a thread of its own, with [`STACK_BYTES`] of stack, while this one runs `own`.
pub(crate) fn side_by_side<A, B: Send>(
    own: impl FnOnce() -> A,
    other: impl FnOnce() -> B + Send,
) -> (A, B) {
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, other);
        let (thread, first) = (thread.expect("the system can start a thread"), own());
        (first, thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
    })
}

/// What belongs to a model with more terms takes milliseconds to free.
const MANY_TERMS: usize = 20_000;

/// Giving memory back stalls every thread that asks for some, so the next analysis goes first.
const HEAD_START: Duration = Duration::from_millis(30);

/// Frees what belongs to a model of so many terms, without holding up the next analysis.
pub(crate) fn drop_aside(terms: usize, value: impl Send + 'static) {
    if terms >= MANY_TERMS {
        let free = move || {
            std::thread::sleep(HEAD_START);
            drop(value);
        };
        // Without a thread it is dropped here.
        _ = std::thread::Builder::new().stack_size(STACK_BYTES).spawn(free);
    }
}
