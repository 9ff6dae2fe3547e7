//! The versions of MiniZinc that give one text different meanings.

/// Whose reading of a model to follow. Every report follows the latest.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Version {
    /// As 2.8, but `max({})` is `-infinity`, and `string_length` counts bytes.
    V2_6,
    /// `-x^2` is `(-x)^2`, and `a union b intersect c` is `(a union b) intersect c`.
    V2_8,
    #[default]
    V2_10,
}
