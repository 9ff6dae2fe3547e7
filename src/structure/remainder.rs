//! Sentences about the symmetries that are not plain interchangeability, told by their action.

use std::time::Duration;

use itertools::Itertools;
use num_bigint::BigUint;
use num_traits::{One, Zero};

use super::board::{Board, board};
use super::findings::Narrator;
use super::words::{listed, number};
use super::{Coordinate, Factor, Finding, Source, separate};
use crate::base::{Code, Stop};
use crate::detect::{Symmetries, Symmetry, SymmetryKind};
use crate::ground::GroundModel;
use crate::group::{Shape, product, recognise};
use crate::term::{Kind, VarId};

const TIME_FOR_SHAPES: Duration = Duration::from_millis(250);
/// With units to speak of already, only a factor this small is searched for its shape.
const MOST_SHAPED_VARIABLES: usize = 200;

const PERMUTES_VALUES: &str = "can have its values permuted";
const REFLECTS_VALUES: &str = "can have its values reflected";

/// What one factor has beyond its units.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Remainder {
    /// Each completes "`x` ...", and starts with "can" or "has".
    clauses: Vec<String>,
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
        let (structure, stop) = (self.narrator.structure, stop.within(TIME_FOR_SHAPES));
        let open = structure.factors.iter().enumerate().take_while(|_| !stop.is_cancelled());
        let open = open.filter(|(_, factor)| {
            !factor.remainder.is_empty() && !structure.is_unconstrained(factor)
        });
        let alike = open.map(|(at, factor)| (self.remainder(factor, &stop), at)).into_group_map();
        let alike = alike.into_iter().sorted_unstable_by_key(|(_, factors)| factors[0]);
        alike.map(|(remainder, factors)| self.finding(remainder, factors)).collect()
    }

    fn finding(&self, remainder: Remainder, positions: Vec<usize>) -> Finding {
        let factors = positions.iter().map(|&at| &self.narrator.structure.factors[at]);
        let orders: Option<Vec<BigUint>> =
            factors.clone().map(|factor| index(&factor.order, &factor.units_order)).collect();
        let first = &self.narrator.structure.factors[positions[0]].variables;
        // A mirror leaves the middle of an array where it is.
        let sizes = remainder.arrays.iter().map(|&array| self.model.declarations[array].len());
        let is_whole = 3 * first.len() >= 2 * sizes.sum::<usize>() && positions.len() == 1;
        let titles =
            remainder.arrays.iter().map(|&array| self.narrator.structure.arrays[array].title());
        let subject = match first.len() {
            _ if is_whole => listed(titles, 5),
            0..=5 => self.narrator.variables(first),
            count => format!("{count} variables of {}", listed(titles, 5)),
        };
        let is_plural = remainder.arrays.len() > 1 || (!is_whole && first.len() > 1);
        let hint = remainder.clauses.join(" and ");
        let mut predicate = if is_plural {
            hint.replace("has ", "have ").replace(" its ", " their ")
        } else {
            hint.clone()
        };
        if remainder.is_further {
            predicate = predicate.replacen("can ", "can also ", 1);
        }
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
            hint: hint.trim_start_matches("has ").trim_start_matches("the ").to_owned(),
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

    fn remainder(&self, factor: &Factor, stop: &Stop) -> Remainder {
        let arrays = self.narrator.arrays_of(&factor.variables);
        let new = factor.remainder.iter().map(|&at| &self.symmetries.generators[at]);
        let (moving, changing): (Vec<&Symmetry>, Vec<&Symmetry>) =
            new.partition(|generator| matches!(generator, Symmetry::Variables(_)));
        let of_variables = index(&factor.variable_order, &factor.units_variable_order);
        let of_all = index(&factor.order, &factor.units_order);
        let moves_more = of_variables.as_ref().map_or(!moving.is_empty(), |index| !index.is_one());
        let changes_values = !changing.is_empty() && (of_all.is_none() || of_all != of_variables);
        let mut clauses = Vec::new();
        let board = factor
            .units
            .is_empty()
            .then(|| board(self.model, self.symmetries, factor, stop))
            .flatten();
        if let Some(Board { order: count, .. }) = board {
            clauses.push(format!(
                "has the {count} symmetries of a {}",
                if count == 8 { "square" } else { "rectangle" }
            ));
        }
        let is_board_alone = board.is_some_and(|Board { order, has_value_axis }| {
            (if has_value_axis { &of_all } else { &of_variables }) == &Some(order.into())
        });
        if moves_more && !is_board_alone {
            clauses.push(self.movement(factor, &arrays, &moving, stop));
        }
        if changes_values && !(is_board_alone && board.is_some_and(|board| board.has_value_axis)) {
            let wanted = changing.iter().take_while(|_| !stop.is_cancelled());
            clauses
                .extend(wanted.map(|generator| self.change(generator).to_owned()).sorted().dedup());
        }
        if clauses.iter().any(|clause| clause == PERMUTES_VALUES) {
            clauses.retain(|clause| clause != REFLECTS_VALUES);
        }
        if clauses.is_empty() {
            clauses.push("has further symmetries".to_owned());
        }
        Remainder { clauses, changes_values, is_further: !factor.units.is_empty(), arrays }
    }

    fn movement(
        &self,
        factor: &Factor,
        arrays: &[usize],
        moving: &[&Symmetry],
        stop: &Stop,
    ) -> String {
        let forms = moving
            .iter()
            .map(|generator| separate(self.model, &self.symmetries.layout, generator, arrays[0]));
        let forms: Vec<Option<Vec<Coordinate>>> = forms.collect();
        let transposes = |form: &Vec<Coordinate>| {
            form.iter().enumerate().any(|(axis, image)| image.source != axis)
        };
        let transposing = forms.iter().flatten().filter(|form| transposes(form)).count();
        let is_pair =
            index(&factor.variable_order, &factor.units_variable_order) == Some(2_u8.into());
        let mirrors = |form: &Vec<Coordinate>| {
            form.iter().all(|axis| axis.is_identity() || axis.is_reversal())
                && !form.iter().all(Coordinate::is_identity)
        };
        match forms.first() {
            _ if is_pair && moving.iter().any(|generator| self.swaps_arrays(generator)) => {
                "can change places".to_owned()
            }
            _ if is_pair && transposing > 0 => "can be transposed".to_owned(),
            _ if !factor.units_variable_order.is_one() => {
                let is_small = factor.variables.len() <= MOST_SHAPED_VARIABLES;
                let shape =
                    is_small.then(|| recognise(&factor.variable_group(self.symmetries), stop));
                if let Some(shape @ (Shape::Wreath { .. } | Shape::Dihedral(_))) = shape {
                    return shape_clause(&shape);
                }
                let transposed = if transposing > 0 { " and can be transposed" } else { "" };
                format!("can have whole blocks permuted{transposed}")
            }
            Some(Some(form)) if is_pair && mirrors(form) => {
                if form.len() == 1 { "can be reversed" } else { "can be mirrored" }.to_owned()
            }
            _ => shape_clause(&recognise(&factor.variable_group(self.symmetries), stop)),
        }
    }

    fn swaps_arrays(&self, generator: &Symmetry) -> bool {
        let array = |variable: u32| self.model.declaration_index(VarId(variable));
        generator
            .links(&self.symmetries.layout)
            .into_iter()
            .all(|(from, to)| array(from) != array(to))
    }

    fn change(&self, generator: &Symmetry) -> &'static str {
        let (layout, terms) = (&self.symmetries.layout, &self.model.terms);
        let variables = || generator.links(layout).into_iter().map(|link| link.0);
        let reflects = || {
            let perm = generator.on_points(layout);
            let mut each = variables().map(|variable| layout.points(variable as usize));
            each.all(|points| perm.images(points.clone()).eq(points.rev()))
        };
        match generator.kind(layout) {
            SymmetryKind::Value if variables().all(|v| terms.kind_of(VarId(v)) == Kind::Bool) => {
                "can be negated"
            }
            SymmetryKind::Value if reflects() => REFLECTS_VALUES,
            SymmetryKind::Value => PERMUTES_VALUES,
            SymmetryKind::Variable | SymmetryKind::Compositional => {
                "can be permuted together with its values"
            }
            SymmetryKind::NonCompositional => "can exchange positions with values",
        }
    }
}

fn shape_clause(shape: &Shape) -> String {
    let in_blocks = |blocks: &[Vec<u32>]| match blocks[0].len() {
        1 => String::new(),
        size => format!(", in {} blocks of {size}", blocks.len()),
    };
    match shape {
        Shape::Symmetric(blocks) if blocks.len() == 2 => {
            format!("can swap two blocks of {}", blocks[0].len())
        }
        Shape::Symmetric(blocks) => format!("can be permuted freely{}", in_blocks(blocks)),
        Shape::Alternating(blocks) => {
            format!("can undergo any even permutation{}", in_blocks(blocks))
        }
        Shape::Cyclic(blocks) => format!("can be rotated{}", in_blocks(blocks)),
        Shape::Dihedral(blocks) => format!("can be rotated and reversed{}", in_blocks(blocks)),
        Shape::Wreath { blocks, .. } => {
            format!(
                "has {} like blocks of {}, with the group {}",
                blocks.len(),
                blocks[0].len(),
                notation(shape)
            )
        }
        Shape::Direct(_) => format!("has the group {}", notation(shape)),
        Shape::Other(_) => "has symmetries that permute its variables".to_owned(),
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
