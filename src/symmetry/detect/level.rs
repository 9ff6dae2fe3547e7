//! How hard to look.

use serde::{Deserialize, Serialize};

use super::literal::LiteralLevel;

/// Which symmetries to look for. The last six take the constraints as written, list their
/// forbidden tuples, and so suit small models only.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize, clap::ValueEnum,
)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Level {
    /// As much as can be found quickly
    #[default]
    Auto,
    /// Permutations of the variables alone
    Variables,
    /// Symmetries that map variables to variables and keep the constraints
    Compositional,
    /// Also some that mix variables and values, such as a board's rotations
    Microstructure,
    /// More of those, at higher arity
    Extended,
    /// Every symmetry of the solutions that maps variables to variables
    Points,
    /// Every symmetry of the solutions
    Solutions,
    /// Every symmetry of the solutions that also keeps the forbidden tuples
    Preserving,
}

impl Level {
    /// As `--level` takes it.
    pub fn name(self) -> &'static str {
        match self {
            Level::Auto => "auto",
            Level::Variables => "variables",
            Level::Compositional => "compositional",
            Level::Microstructure => "microstructure",
            Level::Extended => "extended",
            Level::Points => "points",
            Level::Solutions => "solutions",
            Level::Preserving => "preserving",
        }
    }

    pub(super) fn of_literals(self) -> Option<LiteralLevel> {
        Some(match self {
            Level::Variables => return None,
            Level::Auto => LiteralLevel::Auto,
            Level::Compositional => LiteralLevel::Compositional,
            Level::Microstructure => LiteralLevel::Microstructure,
            Level::Extended => LiteralLevel::Extended,
            Level::Points => LiteralLevel::Points,
            Level::Solutions => LiteralLevel::Solutions,
            Level::Preserving => LiteralLevel::Preserving,
        })
    }

    /// Whether unary constraints are first folded into domains, and fixed variables projected out.
    pub(crate) fn simplifies(self) -> bool {
        matches!(self, Level::Auto | Level::Variables)
    }
}
