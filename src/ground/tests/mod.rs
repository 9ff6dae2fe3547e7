//! Grounding, judged by the solutions that it leaves and the problems that it reports.

mod cases;

use itertools::Itertools;

use super::{GroundModel, Grounding, ground};
use crate::base::{Limits, Stop, with_big_stack};
use crate::model::Model;
use crate::term::{Datum, Kind, Valuation, VarId};

fn grounding(model: &str, data: &str) -> Grounding {
    with_big_stack(|| ground(&Model::from_text(model, data), &Limits::default(), &Stop::never()))
}
