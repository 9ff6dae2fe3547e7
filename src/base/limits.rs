//! Bounds on the size of a model.

/// How large a model may be. Past a limit, the answer is a `limit` error that names it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// Depth of nested expressions (`--max-nesting`).
    pub nesting: usize,
    /// Depth of calls to the model's own functions (`--max-recursion`).
    pub recursion: usize,
    /// Variables, ground terms and array elements (`--max-size`).
    pub size: usize,
}

impl Default for Limits {
    fn default() -> Limits {
        Limits { nesting: 2_000, recursion: 10_000, size: 5_000_000 }
    }
}
