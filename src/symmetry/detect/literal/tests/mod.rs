//! Every level against brute force, and against orders that are known.

mod definitions;
mod orders;
mod properties;

use super::*;

/// The levels that follow the definitions, as the table of levels lists them.
const DEFINED_LEVELS: [LiteralLevel; 6] = [
    LiteralLevel::Compositional,
    LiteralLevel::Microstructure,
    LiteralLevel::Extended,
    LiteralLevel::Points,
    LiteralLevel::Solutions,
    LiteralLevel::Preserving,
];

fn detect(model: &GroundModel, level: LiteralLevel, stop: &Stop) -> Result<LiteralGroup, Refusal> {
    Ok(Encoding::new(model, level, stop)?.group(&Default::default(), stop))
}
