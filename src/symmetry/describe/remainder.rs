//! Writes the findings about symmetries that are not plain interchangeability, by what they do.
//!
//! A factor is told through the array that shows it best: "`x` can be transposed, and `u` changes
//! with it". What no motion accounts for gets an example.

use std::time::Duration;

use itertools::Itertools;
use num_bigint::BigUint;
use num_traits::{One, Zero};

use super::example::example;
use super::findings::Narrator;
use super::motions::Subject;
use super::recognition::{Recogniser, Recognition};
use super::words::{members, slices_of};
use super::{Finding, Source};
use crate::algebra::group::product;
use crate::base::words::{counted, listed, number};
use crate::base::{Code, Stop};
use crate::language::ground::GroundModel;
use crate::symmetry::detect::{Symmetries, Symmetry, SymmetryKind};

const TIME_TO_RECOGNISE: Duration = Duration::from_millis(250);
const MOST_ARRAYS_TRIED: usize = 6;

pub(super) struct Describer<'a> {
    pub narrator: &'a Narrator<'a>,
    pub model: &'a GroundModel,
    pub symmetries: &'a Symmetries,
}

/// A subject and what can be done to it, with the subject's short form for a hint.
struct Statement {
    subject: String,
    short_subject: String,
    participle: String,
}

/// `total / part`, if that is a whole number.
fn index(total: &Option<BigUint>, part: &BigUint) -> Option<BigUint> {
    total.as_ref().filter(|&total| (total % part).is_zero()).map(|total| total / part)
}

impl Describer<'_> {
    /// One finding for each factor with a remainder. Like factors of the same arrays share one.
    pub fn findings(&self, stop: &Stop) -> Vec<Finding> {
        let (description, stop) = (self.narrator.description, stop.within(TIME_TO_RECOGNISE));
        let open = description.factors.iter().enumerate().take_while(|_| !stop.is_cancelled());
        let open = open.filter(|&(at, factor)| {
            let is_left = description.rings_in(at).next().is_none()
                || self.order_left(at).is_none_or(|it| !it.is_one());
            !factor.remainder.is_empty() && !description.is_unconstrained(factor) && is_left
        });
        let alike = open.map(|(at, factor)| {
            let arrays = self.narrator.arrays_of(&factor.variables);
            ((arrays, self.changes_values(at), self.order_left(at), factor.variables.len()), at)
        });
        let alike = alike.into_group_map().into_values().sorted_unstable();
        alike.filter_map(|factors| self.finding(factors, &stop)).collect()
    }

    /// The order of a factor's rings, or of those alone that change no value.
    fn rings_order(&self, factor: usize, with_values: bool) -> BigUint {
        let rings = self.narrator.description.rings_in(factor);
        let rings = rings.filter(|ring| with_values || ring.role.valued.is_empty());
        product(rings.map(|ring| BigUint::from(ring.order(&self.narrator.derivation.turns))))
    }

    /// By how much a factor's order exceeds that of its swap classes and rings.
    fn order_left(&self, at: usize) -> Option<BigUint> {
        let factor = &self.narrator.description.factors[at];
        index(&factor.order, &(&factor.swap_classes_order * self.rings_order(at, true)))
    }

    fn changes_values(&self, at: usize) -> bool {
        let factor = &self.narrator.description.factors[at];
        let told = &factor.swap_classes_variable_order * self.rings_order(at, false);
        let (of_variables, of_all) = (index(&factor.variable_order, &told), self.order_left(at));
        let mut new = factor.remainder.iter().map(|&at| &self.symmetries.generators[at]);
        new.any(|it| matches!(it, Symmetry::Literals(_)))
            && (of_all.is_none() || of_all != of_variables)
    }

    /// `None` if the swap classes and rings have said it all.
    fn finding(&self, positions: Vec<usize>, stop: &Stop) -> Option<Finding> {
        let Describer { narrator, model, symmetries } = *self;
        let (description, factor) = (narrator.description, positions[0]);
        let (variables, order_left) =
            (&description.factors[factor].variables, self.order_left(factor));
        let order_left = order_left.as_ref();
        let recogniser = Recogniser { model, symmetries, description, factor, order_left, stop };
        let arrays = narrator.arrays_of(variables);
        let seen = arrays.iter().take(MOST_ARRAYS_TRIED).filter_map(|&it| recogniser.on(it));
        let seen = seen.take_while_inclusive(|it| !it.rest.is_empty() || it.part.is_some());
        let best = seen.min_by_key(|it| (it.rest.len(), it.part.is_some()));
        let mut statements = best.iter().flat_map(|it| self.statements(it)).collect_vec();
        let rest = best.as_ref().map_or_else(|| recogniser.generators(), |it| it.rest.clone());
        if statements.is_empty() && rest.is_empty() && description.rings_in(factor).next().is_some()
        {
            return None;
        }
        let rest = if statements.is_empty() { recogniser.generators() } else { rest };
        let shortest = rest.iter().min_by_key(|it| it.links(&symmetries.layout).len());
        let leading = best.as_ref().map_or(arrays[0], |it| it.frame.array);
        let mut followers = arrays.iter().copied().filter(|&it| it != leading).collect_vec();
        followers.retain(|it| best.as_ref().is_none_or(|best| !best.partners.contains(it)));
        // An example in the leading array's coordinates needs that array as its subject.
        let frame = best.as_ref().map(|it| &it.frame).filter(|it| {
            shortest.and_then(|own| it.project(own)).is_some_and(|own| !own.is_identity())
        });
        if let Some(shortest) = shortest {
            let whole = match (statements.is_empty(), frame) {
                (true, None) => std::mem::take(&mut followers),
                _ => Vec::new(),
            };
            let subject = listed(
                [leading].iter().chain(&whole).map(|&it| self.title(it)).collect_vec().into_iter(),
                5,
            );
            let verb = match shortest.kind(&symmetries.layout) {
                SymmetryKind::Value => "relabelled",
                _ => "rearranged",
            };
            let participle = if statements.is_empty() {
                verb.to_owned()
            } else {
                format!("{verb} in other ways")
            };
            statements.push(Statement { subject, short_subject: String::new(), participle });
        }
        let along = match followers.len() {
            0 => String::new(),
            count => format!(
                ", and {} {} accordingly",
                listed(followers.iter().map(|&it| self.title(it)), 4),
                if count == 1 { "changes" } else { "change" }
            ),
        };
        let likewise = (positions.len() > 1)
            .then(|| format!("likewise in {}", counted(positions.len() - 1, "other place")));
        let order = order_left.map(|it| it.pow(positions.len() as u32));
        let moved = positions.iter().flat_map(|&at| &description.factors[at].variables);
        Some(Finding {
            code: if self.changes_values(factor) {
                Code::LiteralSymmetry
            } else {
                Code::VariableSymmetry
            },
            claim: format!("{}{along}", sentence(&statements)),
            example: shortest.map(|it| {
                format!("for example by {}", example(model, &symmetries.layout, it, frame))
            }),
            reason: likewise,
            claim_on_any_data: None,
            hint: hint(&statements[0]),
            order_text: order.iter().map(number).collect(),
            order,
            for_all_data: false,
            arrays: [leading].into_iter().chain(arrays).unique().collect(),
            variables: moved.copied().sorted_unstable().collect(),
            source: Source::Factors(positions),
        })
    }

    fn title(&self, array: usize) -> String {
        self.narrator.description.arrays[array].title()
    }

    fn statements(&self, seen: &Recognition<'_>) -> Vec<Statement> {
        let (frame, array) = (&seen.frame, &self.narrator.description.arrays[seen.frame.array]);
        let (rank, declaration) = (array.axes.len(), &self.model.declarations[frame.array]);
        let noun = |at: usize| if at < rank { slices_of(rank, at) } else { "values".to_owned() };
        let owner = |at: usize| match &seen.part {
            Some(cells) if at == rank || rank > 1 => self.narrator.variables(cells),
            _ => array.title_with_set(at),
        };
        let some = |at: usize, blocks: &[Vec<i64>]| {
            let notation = declaration.axes.get(at).map_or(&declaration.values, |it| &it.notation);
            let blocks = if blocks[0].len() == 1 { &[blocks.concat()] } else { blocks };
            format!("{} {} of {}", noun(at), members(blocks, notation), owner(at))
        };
        let motions = seen.motions.iter().map(|motion| {
            let (subject, short_subject) = match &motion.subject {
                Subject::Array => {
                    let part = seen.part.as_ref().map(|cells| self.narrator.variables(cells));
                    (part.unwrap_or_else(|| array.title()), String::new())
                }
                &Subject::Coordinate(at) if seen.part.is_some() && at < rank => {
                    let blocks = frame.coordinates[at].iter().map(|&it| vec![it]).collect_vec();
                    (some(at, &blocks), format!("some {} ", noun(at)))
                }
                &Subject::Coordinate(at) => {
                    let count = frame.coordinates[at].len();
                    (format!("the {count} {} of {}", noun(at), owner(at)), format!("{} ", noun(at)))
                }
                Subject::Members(at, blocks) => (some(*at, blocks), format!("some {} ", noun(*at))),
            };
            Statement { subject, short_subject, participle: motion.participle.clone() }
        });
        let partners = listed(seen.partners.iter().map(|&it| self.title(it)), 4);
        let swap = (!seen.partners.is_empty()).then(|| Statement {
            subject: array.title(),
            short_subject: String::new(),
            participle: format!("swapped with {partners}"),
        });
        motions.chain(swap).collect()
    }
}

/// Statements that follow one another share their subject if they can.
fn sentence(statements: &[Statement]) -> String {
    let runs = statements.chunk_by(|a, b| a.subject == b.subject).map(|run| {
        let participles = run.iter().map(|it| it.participle.clone());
        format!("{} can be {}", run[0].subject, listed(participles, usize::MAX))
    });
    runs.collect_vec().join(", and ")
}

fn hint(statement: &Statement) -> String {
    let participle = statement.participle.split([',']).next().unwrap_or_default();
    format!(
        "{}can be {}",
        statement.short_subject,
        participle.trim_end_matches(" like a square board")
    )
}
