//! The light plan: only the first comparison of a few lex-leader constraints.
//!
//! `[a, b, c] <=lex [c, b, a]` begins with `a <= c`. That is cheap for a solver, and breaks less.

use itertools::Itertools;

use super::listed::Writer;
use super::members::ConstraintText;
use super::piece::Scope;
use super::plan::Planner;
use crate::base::IntSet;
use crate::language::term::{Kind, VarId};
use crate::symmetry::detect::Symmetry;

const MOST_INEQUALITIES: usize = 8;
const MOST_PER_FACTOR: usize = 400;

impl Planner<'_> {
    pub fn add_light(&mut self) {
        let (Some(writer), description) = (&self.writer, self.context.description) else { return };
        // The counts of values take the variables in another order, which agrees with this one
        // on classes of variables and on the very first variable.
        let of_factors = description
            .factors
            .iter()
            .filter(|factor| match self.is_current() {
                true => !description.are_minor(&factor.variables),
                false => !description.is_unconstrained(factor),
            })
            .flat_map(|factor| {
                let swaps =
                    factor.swap_classes.iter().flat_map(|&swap_class| self.swaps(swap_class));
                let others =
                    factor.remainder.iter().map(|&at| writer.symmetries.generators[at].clone());
                swaps.chain(others).take(MOST_PER_FACTOR)
            });
        let inequalities =
            of_factors.filter_map(|symmetry| first_position(writer, &symmetry)).unique();
        let written = ConstraintText::new(inequalities.take(MOST_INEQUALITIES).collect(), false);
        self.add(
            None,
            "a few inequalities that break part of the symmetry".to_owned(),
            written,
            Scope::ThisData,
        );
    }
}

fn first_position(writer: &Writer<'_>, symmetry: &Symmetry) -> Option<String> {
    let (layout, first) = (&writer.symmetries.layout, *writer.deciding(symmetry).first()?);
    let descending = writer.ranking.descends(first);
    let perm = match symmetry {
        Symmetry::Variables(perm) => {
            return Some(writer.names.lex(&[writer.comparison(
                first,
                VarId(perm.image(first.0)),
                descending,
            )]));
        }
        Symmetry::Literals(perm) => perm,
    };
    let points = layout.points(first.index());
    let is_plain = writer.kind(first) == Kind::Int && !writer.model.declaration_of(first).optional;
    if !is_plain || !points.clone().all(|point| points.contains(&perm.image(point))) {
        return None;
    }
    let is_beaten =
        |&point: &u32| perm.image(point) != point && (perm.image(point) < point) != descending;
    let values: IntSet =
        points.filter(is_beaten).filter_map(|point| layout.meaning(point).1).collect();
    (!values.is_empty())
        .then(|| format!("not ({} in {})", writer.entry(first), writer.set_literal(first, &values)))
}
