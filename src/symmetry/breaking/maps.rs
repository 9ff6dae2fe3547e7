//! Writes the constraints for mirrors that compute new values, and for shifts.
//!
//! A ruler's mirror gives `mark[2] < mark[5] - mark[4]`, which is its lex-leader constraint. The least
//! solution cannot be shifted any lower, so a shift gives `min(start) = 0`.

use itertools::Itertools;

use super::Strength;
use super::comparison::{Comparison, Entries};
use super::factor::together;
use super::listed::{LONGEST_LEX, Writer};
use super::members::ConstraintText;
use super::piece::Scope;
use super::plan::Planner;
use super::text::{Operand, concatenated};
use crate::language::syntax::write::plus;
use crate::language::term::{Kind, VarId};
use crate::symmetry::describe::Source;
use crate::symmetry::detect::{Extension, Mirror};

impl Planner<'_> {
    /// Whether they are all broken completely, given that the rest of the group is.
    pub fn add_maps(&mut self) -> bool {
        let description = self.context.description;
        let Some(extension) = &description.extension else { return true };
        let mut complete = extension.has_all_mirrors;
        for (at, finding) in description.findings.iter().enumerate() {
            if !matches!(finding.source, Source::Mirrors | Source::Shift(_)) {
                continue;
            }
            let (false, Some(writer)) = (self.skips(&finding.variables), &self.writer) else {
                complete = false;
                continue;
            };
            let written = match finding.source {
                Source::Shift(_)
                    if is_mirrored(writer, extension, &finding.variables)
                        && self.strength != Strength::Thorough =>
                {
                    self.plan.leave_out("the shift of values that are mirrored too");
                    ConstraintText::default()
                }
                Source::Shift(_) => writer.unshifted(
                    &finding.variables,
                    !is_mirrored(writer, extension, &finding.variables),
                ),
                _ => together(extension.mirrors.iter().map(|mirror| writer.unmirrored(mirror))),
            };
            complete &= self.add(Some(at), self.claim(at), written, Scope::ThisData);
        }
        complete
    }
}

/// Whether another symmetry changes the values of one of `variables`. An anchor at the edge then
/// leaves several images of one solution.
fn is_mirrored(writer: &Writer<'_>, extension: &Extension, variables: &[VarId]) -> bool {
    let symmetries = writer.symmetries;
    let mut mirrored = extension.mirrors.iter().flat_map(|it| &it.images);
    let mut changes = symmetries.generators.iter().cartesian_product(variables);
    mirrored.any(|it| variables.contains(&it.0))
        || changes.any(|(it, variable)| it.changes_values_of(&symmetries.layout, variable.index()))
}

impl Writer<'_> {
    fn unmirrored(&self, mirror: &Mirror) -> ConstraintText {
        let deciding = mirror.images.iter().filter(|it| self.ranking.decides(it.0));
        let positions = deciding.sorted_by_key(|it| self.ranking.rank(it.0)).collect_vec();
        let comparisons = positions.iter().take(LONGEST_LEX).map(|(variable, image)| {
            Comparison::of_two(
                self.entry(*variable),
                image.text(|it| self.entry(it)),
                Entries::Numbers,
                self.ranking.descends(*variable),
            )
        });
        let comparisons = comparisons.collect_vec();
        let are_numbers = positions
            .iter()
            .all(|it| self.entries(it.0) == Entries::Numbers && self.kind(it.0) <= Kind::Int);
        match positions.first() {
            Some((first, image)) if mirror.never_kept.contains(first) => {
                let less = if self.ranking.descends(*first) { ">" } else { "<" };
                ConstraintText::new(
                    vec![format!(
                        "{} {less} {}",
                        self.entry(*first),
                        image.text(|it| self.entry(it))
                    )],
                    true,
                )
            }
            Some(_) if are_numbers => ConstraintText::new(
                vec![self.names.lex(&comparisons)],
                positions.len() <= LONGEST_LEX,
            ),
            _ => ConstraintText::default(),
        }
    }

    /// Says that one of `variables`, which are whole arrays, is at the end of its domain.
    fn unshifted(&self, variables: &[VarId], is_full: bool) -> ConstraintText {
        let descends = self.ranking.descends(self.ranking.sorted(variables.iter().copied())[0]);
        let end = |&variable: &VarId| {
            let (low, high) = self.model.terms.bounds(self.model.terms.term_of(variable));
            if descends { high } else { low }
        };
        let extreme = if descends { "max" } else { "min" };
        let constraint = match variables.iter().map(end).all_equal_value() {
            Ok(end) => {
                let arrays = variables.iter().map(|&it| self.model.declaration_index(it)).dedup();
                let lists =
                    arrays.filter_map(|array| Some(self.cells(array)?.list(&[]))).collect_vec();
                format!("{extreme}({}) = {end}", concatenated(lists.iter()))
            }
            Err(_) => {
                let gaps = variables
                    .iter()
                    .map(|it| Operand::One(plus(&self.entry(*it), -end(it))))
                    .collect_vec();
                format!("{extreme}({}) = 0", concatenated(gaps.iter()))
            }
        };
        ConstraintText::new(vec![constraint], is_full)
    }
}
