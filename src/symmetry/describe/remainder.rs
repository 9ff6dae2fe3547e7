//! Writes the findings about symmetries that are not plain interchangeability, by what they do.
//!
//! A generator that sends `x[i]` to `x[n + 1 - i]` is told as "can be reversed". A group that
//! nothing so plain fits is named by its shape, such as dihedral.

use std::time::Duration;

use itertools::Itertools;
use num_bigint::BigUint;
use num_traits::{One, Zero};

use super::board::{Board, board};
use super::clause::{self, Clause};
use super::findings::Narrator;
use super::{Coordinate, Factor, Finding, Source, separate};
use crate::algebra::group::{Shape, product, recognise};
use crate::base::words::{listed, number};
use crate::base::{Code, Stop};
use crate::language::ground::GroundModel;
use crate::language::term::{Kind, VarId};
use crate::symmetry::detect::{Symmetries, Symmetry, SymmetryKind};

const TIME_FOR_SHAPES: Duration = Duration::from_millis(250);
/// With swap classes to speak of already, only a factor this small is searched for its shape.
const MOST_SHAPED_VARIABLES: usize = 200;

const PERMUTES_VALUES: Clause = Clause::CanWithIts("have", "values permuted");
const REFLECTS_VALUES: Clause = Clause::CanWithIts("have", "values reflected");

/// What one factor has beyond its swap classes.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Remainder {
    clauses: Vec<Clause>,
    /// The number of symmetries that a clause states.
    stated_order: Option<BigUint>,
    changes_values: bool,
    /// Whether other findings speak of the same variables.
    is_further: bool,
    arrays: Vec<usize>,
}

pub(super) struct Describer<'a> {
    pub narrator: &'a Narrator<'a>,
    pub model: &'a GroundModel,
    pub symmetries: &'a Symmetries,
}

/// `total / part`, if that is a whole number.
fn index(total: &Option<BigUint>, part: &BigUint) -> Option<BigUint> {
    total.as_ref().filter(|&total| (total % part).is_zero()).map(|total| total / part)
}

impl Describer<'_> {
    /// One finding for each factor with a remainder. Like factors of the same arrays share one.
    pub fn findings(&self, stop: &Stop) -> Vec<Finding> {
        let (description, stop) = (self.narrator.description, stop.within(TIME_FOR_SHAPES));
        let open = description.factors.iter().enumerate().take_while(|_| !stop.is_cancelled());
        let open = open.filter(|&(at, factor)| {
            let is_left = description.rings_in(at).next().is_none()
                || self.order_left(at).is_none_or(|it| !it.is_one());
            !factor.remainder.is_empty() && !description.is_unconstrained(factor) && is_left
        });
        let alike = open.map(|(at, _)| (self.remainder(at, &stop), at)).into_group_map();
        let alike = alike.into_iter().sorted_unstable_by_key(|(_, factors)| factors[0]);
        alike.map(|(remainder, factors)| self.finding(remainder, factors)).collect()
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

    fn finding(&self, remainder: Remainder, positions: Vec<usize>) -> Finding {
        let factors = positions.iter().map(|&at| &self.narrator.description.factors[at]);
        let orders: Option<Vec<BigUint>> =
            positions.iter().map(|&at| self.order_left(at)).collect();
        let first = &self.narrator.description.factors[positions[0]].variables;
        // A mirror leaves the middle of an array where it is.
        let sizes = remainder.arrays.iter().map(|&array| self.model.declarations[array].len());
        let is_whole = 3 * first.len() >= 2 * sizes.sum::<usize>() && positions.len() == 1;
        let titles =
            remainder.arrays.iter().map(|&array| self.narrator.description.arrays[array].title());
        let subject = match first.len() {
            _ if is_whole => listed(titles, 5),
            0..=5 => self.narrator.variables(first),
            count => format!("{count} variables of {}", listed(titles, 5)),
        };
        let is_plural = remainder.arrays.len() > 1 || (!is_whole && first.len() > 1);
        let predicate = clause::predicate(&remainder.clauses, is_plural, remainder.is_further);
        let likewise = match positions.len() {
            1 => String::new(),
            2 => ", as in one more independent part".to_owned(),
            parts => format!(", as in {} more independent parts", parts - 1),
        };
        let order = orders.map(product);
        Finding {
            code: if remainder.changes_values {
                Code::LiteralSymmetry
            } else {
                Code::VariableSymmetry
            },
            claim: format!("{subject} {predicate}{likewise}"),
            reason: None,
            claim_on_any_data: None,
            hint: clause::hint(&remainder.clauses),
            claim_has_order: order.is_some() && order == remainder.stated_order,
            order_text: order.iter().map(number).collect(),
            order,
            for_all_data: false,
            arrays: remainder.arrays,
            variables: factors
                .flat_map(|factor| &factor.variables)
                .copied()
                .sorted_unstable()
                .collect(),
            source: Source::Factors(positions),
        }
    }

    fn remainder(&self, at: usize, stop: &Stop) -> Remainder {
        let factor = &self.narrator.description.factors[at];
        let is_further = !factor.swap_classes.is_empty() || !self.rings_order(at, true).is_one();
        let arrays = self.narrator.arrays_of(&factor.variables);
        let new = factor.remainder.iter().map(|&at| &self.symmetries.generators[at]);
        let (moving, changing): (Vec<&Symmetry>, Vec<&Symmetry>) =
            new.partition(|generator| matches!(generator, Symmetry::Variables(_)));
        let told = &factor.swap_classes_variable_order * self.rings_order(at, false);
        let (of_variables, of_all) = (index(&factor.variable_order, &told), self.order_left(at));
        let moves_more = of_variables.as_ref().map_or(!moving.is_empty(), |index| !index.is_one());
        let changes_values = !changing.is_empty() && (of_all.is_none() || of_all != of_variables);
        let mut clauses = Vec::new();
        let board =
            (!is_further).then(|| board(self.model, self.symmetries, factor, stop)).flatten();
        if let Some(Board { order: count, .. }) = board {
            let outline = if count == 8 { "square" } else { "rectangle" };
            clauses.push(Clause::HasThe(format!("{count} symmetries of a {outline}")));
        }
        let is_board_alone = board.is_some_and(|Board { order, has_value_axis }| {
            (if has_value_axis { &of_all } else { &of_variables }) == &Some(order.into())
        });
        if moves_more && !is_board_alone {
            clauses.extend(self.movement(factor, &arrays, &moving, stop));
        }
        if changes_values && !(is_board_alone && board.is_some_and(|board| board.has_value_axis)) {
            let wanted = changing.iter().take_while(|_| !stop.is_cancelled());
            clauses.extend(wanted.map(|generator| self.change(generator)).sorted().dedup());
        }
        if clauses.contains(&PERMUTES_VALUES) {
            clauses.retain(|clause| *clause != REFLECTS_VALUES);
        }
        if clauses.is_empty() {
            clauses.push(Clause::Has("further symmetries".to_owned()));
        }
        let stated_order = board.map(|board| board.order.into());
        Remainder { clauses, stated_order, changes_values, is_further, arrays }
    }

    fn movement(
        &self,
        factor: &Factor,
        arrays: &[usize],
        moving: &[&Symmetry],
        stop: &Stop,
    ) -> Vec<Clause> {
        let forms = moving
            .iter()
            .map(|generator| separate(self.model, &self.symmetries.layout, generator, arrays[0]));
        let forms: Vec<Option<Vec<Coordinate>>> = forms.collect();
        let transposes = |form: &Vec<Coordinate>| {
            form.iter().enumerate().any(|(axis, image)| image.source != axis)
        };
        let transposing = forms.iter().flatten().filter(|form| transposes(form)).count();
        let is_pair =
            index(&factor.variable_order, &factor.swap_classes_variable_order) == Some(2_u8.into());
        let mirrors = |form: &Vec<Coordinate>| {
            form.iter().all(|axis| axis.is_identity() || axis.is_reversal())
                && !form.iter().all(Coordinate::is_identity)
        };
        vec![match forms.first() {
            _ if is_pair && moving.iter().any(|generator| self.swaps_arrays(generator)) => {
                Clause::can("change places")
            }
            _ if is_pair && transposing > 0 => Clause::can("be transposed"),
            _ if !factor.swap_classes_variable_order.is_one() => {
                let is_small = factor.variables.len() <= MOST_SHAPED_VARIABLES;
                match is_small.then(|| recognise(&factor.variable_group(self.symmetries), stop)) {
                    Some(shape @ (Shape::Wreath { .. } | Shape::Dihedral(_))) => {
                        shape_clause(&shape)
                    }
                    _ if transposing > 0 => {
                        return ["have whole blocks permuted", "be transposed"]
                            .map(Clause::can)
                            .into();
                    }
                    _ => Clause::can("have whole blocks permuted"),
                }
            }
            Some(Some(form)) if is_pair && mirrors(form) => {
                Clause::can(if form.len() == 1 { "be reversed" } else { "be mirrored" })
            }
            _ => shape_clause(&recognise(&factor.variable_group(self.symmetries), stop)),
        }]
    }

    fn swaps_arrays(&self, generator: &Symmetry) -> bool {
        let array = |variable: u32| self.model.declaration_index(VarId(variable));
        generator
            .links(&self.symmetries.layout)
            .into_iter()
            .all(|(from, to)| array(from) != array(to))
    }

    fn change(&self, generator: &Symmetry) -> Clause {
        let (layout, terms) = (&self.symmetries.layout, &self.model.terms);
        let variables = || generator.links(layout).into_iter().map(|link| link.0);
        let reflects = || {
            let perm = generator.on_points(layout);
            let mut each = variables().map(|variable| layout.points(variable as usize));
            each.all(|points| perm.images(points.clone()).eq(points.rev()))
        };
        match generator.kind(layout) {
            SymmetryKind::Value if variables().all(|v| terms.kind_of(VarId(v)) == Kind::Bool) => {
                Clause::can("be negated")
            }
            SymmetryKind::Value if reflects() => REFLECTS_VALUES,
            SymmetryKind::Value => PERMUTES_VALUES,
            SymmetryKind::Variable | SymmetryKind::Compositional => {
                Clause::CanWithIts("be permuted together with", "values")
            }
            SymmetryKind::NonCompositional => Clause::can("exchange positions with values"),
        }
    }
}

fn shape_clause(shape: &Shape) -> Clause {
    let in_blocks = |blocks: &[Vec<u32>]| match blocks[0].len() {
        1 => String::new(),
        size => format!(", in {} blocks of {size}", blocks.len()),
    };
    match shape {
        Shape::Symmetric(blocks) if blocks.len() == 2 => {
            Clause::Can(format!("swap two blocks of {}", blocks[0].len()))
        }
        Shape::Symmetric(blocks) => Clause::Can(format!("be permuted freely{}", in_blocks(blocks))),
        Shape::Alternating(blocks) => {
            Clause::Can(format!("undergo any even permutation{}", in_blocks(blocks)))
        }
        Shape::Cyclic(blocks) => Clause::Can(format!("be rotated{}", in_blocks(blocks))),
        Shape::Dihedral(blocks) => {
            Clause::Can(format!("be rotated and reversed{}", in_blocks(blocks)))
        }
        Shape::Wreath { blocks, .. } => Clause::Has(format!(
            "{} like blocks of {}, with the group {}",
            blocks.len(),
            blocks[0].len(),
            notation(shape)
        )),
        Shape::Direct(_) => Clause::HasThe(format!("group {}", notation(shape))),
        Shape::Other(_) => Clause::HasWithIts("symmetries that permute", "variables"),
    }
}

/// As group theory writes it: "C3 ≀ S2".
pub(crate) fn notation(shape: &Shape) -> String {
    let operand = |shape: &Shape| match shape {
        Shape::Direct(_) | Shape::Wreath { .. } => format!("({})", notation(shape)),
        _ => notation(shape),
    };
    match shape {
        Shape::Symmetric(blocks) => format!("S{}", blocks.len()),
        Shape::Alternating(blocks) => format!("A{}", blocks.len()),
        Shape::Cyclic(blocks) => format!("C{}", blocks.len()),
        Shape::Dihedral(blocks) => format!("D{}", blocks.len()),
        Shape::Direct(factors) => {
            let runs = factors.iter().map(operand).sorted().dedup_with_count();
            runs.map(
                |(count, factor)| if count == 1 { factor } else { format!("{factor}^{count}") },
            )
            .join(" × ")
        }
        Shape::Wreath { inner, outer, .. } => format!("{} ≀ {}", operand(inner), operand(outer)),
        Shape::Other(_) => {
            shape.order().map_or_else(|| "G".to_owned(), |order| format!("G{}", number(&order)))
        }
    }
}
