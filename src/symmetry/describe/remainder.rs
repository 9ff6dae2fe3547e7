//! Writes the findings about symmetries that are not plain interchangeability, by what they do.
//!
//! A factor is told through the array that shows it best: "`x` can be transposed, and `u` changes
//! accordingly". What no motion accounts for gets an example.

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
use crate::algebra::group::{Layout, product};
use crate::base::words::{counted, listed, number};
use crate::base::{Code, Stop};
use crate::language::ground::GroundModel;
use crate::language::term::VarId;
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
        let (description, factor, left) =
            (narrator.description, positions[0], self.order_left(positions[0]));
        let recogniser =
            Recogniser { model, symmetries, description, factor, order_left: left.as_ref(), stop };
        let arrays = narrator.arrays_of(&description.factors[factor].variables);
        let best = self.best_view(recogniser, &arrays);
        let mut statements = best.iter().flat_map(|it| self.statements(it)).collect_vec();
        let rest = match &best {
            Some(it) if !statements.is_empty() => it.rest.clone(),
            Some(it) if it.rest.is_empty() && description.rings_in(factor).next().is_some() => {
                return None;
            }
            _ => recogniser.generators(),
        };
        let leading = best.as_ref().map_or(arrays[0], |it| it.frame.array);
        let is_partner =
            |array: &usize| best.as_ref().is_some_and(|it| it.partners.contains(array));
        let followers = arrays.iter().copied().filter(|it| *it != leading && !is_partner(it));
        let mut followers = followers.map(|it| self.title(it)).collect_vec();
        let mut subject = self.title(leading);
        // One variable cannot be rearranged, so it shares the sentence with the others.
        if statements.is_empty() && model.declarations[leading].axes.is_empty() {
            followers.insert(0, subject);
            subject = listed(followers.drain(..), 4);
        }
        let mut details = Vec::new();
        if let Some(shortest) = rest.iter().min_by_key(|it| it.links(&symmetries.layout).len()) {
            let is_mirror = rest.iter().all(|it| mirrors_each_domain(&symmetries.layout, it));
            let verb = match shortest.kind(&symmetries.layout) {
                _ if is_mirror => "mirrored, each value within its own domain",
                SymmetryKind::Value => "relabelled",
                _ => "rearranged",
            };
            let more = if statements.is_empty() || is_mirror { "" } else { " in other ways" };
            let participle = format!("{verb}{more}");
            statements.push(Statement { subject, short_subject: String::new(), participle });
            let shown =
                example(model, &symmetries.layout, shortest, best.as_ref().map(|it| &it.frame));
            details.extend((!is_mirror).then(|| format!("for example by {shown}")));
        }
        let verb = if followers.len() == 1 { "changes" } else { "change" };
        let followers = Some(listed(followers.into_iter(), 4)).filter(|it| !it.is_empty());
        details.extend(followers.map(|it| format!("and {it} {verb} accordingly")));
        let order = left.as_ref().map(|it| it.pow(positions.len() as u32));
        let moved = positions.iter().flat_map(|&at| &description.factors[at].variables);
        Some(Finding {
            code: if self.changes_values(factor) {
                Code::LiteralSymmetry
            } else {
                Code::VariableSymmetry
            },
            claim: sentence(&statements),
            detail: Some(details.join(", ")).filter(|it| !it.is_empty()),
            reason: (positions.len() > 1)
                .then(|| format!("likewise in {}", counted(positions.len() - 1, "other place"))),
            claim_on_any_data: None,
            hint: hint(statements.first()?),
            order_text: order.iter().map(number).collect(),
            order,
            for_all_data: false,
            arrays: [leading].into_iter().chain(arrays).unique().collect(),
            variables: moved.copied().sorted_unstable().collect(),
            source: Source::Factors(positions),
        })
    }

    /// That of the array which leaves least unsaid. Those that the search branches on come first.
    fn best_view<'r>(
        &self,
        recogniser: Recogniser<'r>,
        arrays: &[usize],
    ) -> Option<Recognition<'r>> {
        let steps = self.model.search.iter().filter_map(|step| step.variables.first());
        let searched = steps.map(|&it| self.model.declaration_index(it)).collect_vec();
        let tried =
            arrays.iter().sorted_by_key(|it| !searched.contains(it)).take(MOST_ARRAYS_TRIED);
        let seen = tried.filter_map(|&it| recogniser.on(it));
        let seen = seen.take_while_inclusive(|it| !it.rest.is_empty() || it.part.is_some());
        seen.min_by_key(|it| (it.rest.len(), it.part.is_some()))
    }

    /// Whether `cells` are all the open ones that have their indices along `axis`.
    fn are_whole_slices(&self, cells: &[VarId], axis: usize) -> bool {
        let (declaration, description) =
            (self.model.declaration_of(cells[0]), self.narrator.description);
        let offsets = cells.iter().map(|&it| declaration.offsets(it)[axis]).unique();
        let slices = offsets.flat_map(|offset| super::cells(declaration, &[(axis, offset)]));
        slices.filter(|&it| description.is_open(self.model, it)).count() == cells.len()
    }

    fn title(&self, array: usize) -> String {
        self.narrator.description.arrays[array].title()
    }

    fn statements(&self, seen: &Recognition<'_>) -> Vec<Statement> {
        let (frame, array) = (&seen.frame, &self.narrator.description.arrays[seen.frame.array]);
        let (rank, declaration) = (array.axes.len(), &self.model.declarations[frame.array]);
        let noun = |at: usize| if at < rank { slices_of(rank, at) } else { "values".to_owned() };
        let owner = |at: usize| match &seen.part {
            Some(cells) if at == rank || !self.are_whole_slices(cells, at) => {
                self.narrator.variables(cells)
            }
            _ => array.title_with_set(at),
        };
        let some = |at: usize, blocks: &[Vec<i64>]| {
            let notation = declaration.axes.get(at).map_or(&declaration.values, |it| &it.notation);
            let blocks = if blocks[0].len() == 1 { &[blocks.concat()] } else { blocks };
            let is_each_a_cell = |cells: &Vec<VarId>| {
                at < rank
                    && cells.len() == blocks.concat().len()
                    && !self.are_whole_slices(cells, at)
            };
            match &seen.part {
                Some(cells) if blocks.len() == 1 && is_each_a_cell(cells) => owner(at),
                _ => format!("{} {} of {}", noun(at), members(blocks, notation), owner(at)),
            }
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
                    let mut alike = seen.motions.iter().filter(|it| it.subject == motion.subject);
                    let count = match frame.coordinates[at].len() {
                        _ if alike.all(|it| it.participle == "mirrored") => String::new(),
                        count => format!("{count} "),
                    };
                    (format!("the {count}{} of {}", noun(at), owner(at)), format!("{} ", noun(at)))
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

fn mirrors_each_domain(layout: &Layout, symmetry: &Symmetry) -> bool {
    let Symmetry::Literals(perm) = symmetry else { return false };
    let mut each = symmetry.links(layout).into_iter().map(|link| link.0 as usize);
    each.all(|it| {
        !layout.slots()[it].is_set && perm.images(layout.points(it)).eq(layout.points(it).rev())
    })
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
