//! Models that versions of MiniZinc read differently.
//!
//! The report follows 2.10, but the modeller may solve with an older version. So such a model is
//! also analysed as that version reads it, and a plan keeps only what both analyses would insert.
//! In `solve minimize -x^2 - y^2`, 2.10 lets `x` and `y` be swapped and 2.8 does not, so nothing
//! is inserted until brackets settle the matter.

use super::Analysis;
use crate::base::{Code, Problem, Version};
use crate::symmetry::breaking::{Piece, Plan};

fn is_difference(problem: &Problem) -> bool {
    problem.code == Code::VersionDifference
}

impl Analysis {
    /// The latest version that reads the model otherwise than this analysis does.
    pub(super) fn differing_version(&self) -> Option<Version> {
        if self.source.problems.iter().any(is_difference) {
            Some(Version::V2_8)
        } else {
            self.problems.iter().any(is_difference).then_some(Version::V2_6)
        }
    }

    /// `plan` without the pieces that the older version's own plan lacks.
    pub(super) fn agreed_with_older(
        &self,
        mut plan: Plan,
        pieces_of: impl FnOnce(&Analysis) -> (Vec<Piece>, bool),
    ) -> Plan {
        let Some(older) = &self.older else { return plan };
        let ((theirs, is_complete), count) = (pieces_of(older), plan.pieces.len());
        plan.pieces.retain(|piece| theirs.iter().any(|other| other.says_the_same_as(piece)));
        plan.complete &= is_complete && [count, theirs.len()] == [plan.pieces.len(); 2];
        if plan.pieces.len() < count {
            plan.leave_out("what may lose solutions under an older MiniZinc, which reads the model differently");
        }
        plan
    }
}
