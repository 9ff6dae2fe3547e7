//! Writes the constraints for what a factor has beyond its interchangeable variables, indices and
//! values.
//!
//! The rotations of `x[1..3]` need `x[1] <= x[2]` and `[x[1], x[2]] <=lex [x[3], x[1]]`. Groups of
//! a known shape get such formulas (Grayland et al., §4). Other small groups get a lex-leader
//! constraint for each element, shortened by the rules of their §3, and large ones for some
//! generators.

use std::time::Duration;

use itertools::Itertools;
use num_traits::{One, ToPrimitive};

use super::Edition;
use super::anchors::Anchors;
use super::comparison::Comparison;
use super::listed::Writer;
use super::members::ConstraintText;
use super::pruning::{self, Solutions};
use super::text::{self, forall};
use crate::algebra::group::{
    Group, LexConstraint, Point, Shape, all_different_inequalities, complete_constraints,
    partial_constraints, recognise, reduce,
};
use crate::base::Stop;
use crate::language::ground::Notation;
use crate::language::syntax::write::plus;
use crate::language::term::{Kind, VarId};
use crate::symmetry::describe::Factor;
use crate::symmetry::detect::Symmetry;

/// For the chains and shapes of one factor.
const TIME_FOR_GROUPS: Duration = Duration::from_millis(100);
/// Larger factors get no stabiliser chain.
const MOST_CHAINED_VARIABLES: usize = 400;
/// Up to this many constraints are written without a look at the solutions.
const FEW_CONSTRAINTS: usize = 8;
const MOST_PARTIAL: usize = 12;
/// In all the elements of a group. With more, their constraints would be far too long.
const MOST_LISTED_MOVES: usize = 1_000_000;
/// The swaps of many like blocks fold into a few loops.
const MOST_FOLDED: usize = 100;
/// Rotations of a longer array compare only a prefix.
const LONGEST_FULL_RING: usize = 200;

pub(super) struct FactorWriter<'a> {
    pub writer: &'a Writer<'a>,
    /// The largest group whose elements are listed.
    pub most_elements: usize,
    /// Whether to list them for a factor with swap classes even when none can be pruned.
    pub is_thorough: bool,
    /// Whether the factor's rings have their constraints; and if so, whether they are all that it has
    /// of variable symmetries.
    pub rings_are_all: Option<bool>,
    pub solutions: &'a dyn Fn() -> Option<&'a Solutions>,
    pub stop: &'a Stop,
}

pub(super) fn together(parts: impl IntoIterator<Item = ConstraintText>) -> ConstraintText {
    let mut all = ConstraintText::new(Vec::new(), true);
    for part in parts {
        all.constraints.extend(part.constraints);
        all.is_full &= part.is_full;
    }
    all.constraints = all.constraints.into_iter().unique().collect();
    all
}

impl FactorWriter<'_> {
    /// `applied` gives the symmetries whose lex-leader constraints the swap classes' own already imply.
    /// The result is full if, with those, it leaves one solution of each class.
    pub fn write(&self, factor: &Factor, applied: impl Fn() -> Vec<Symmetry>) -> ConstraintText {
        let (symmetries, stop) = (self.writer.symmetries, self.stop.within(TIME_FOR_GROUPS));
        let group = factor.variable_group(symmetries);
        let is_untouched = factor.swap_classes_variable_order.is_one()
            && !group.is_trivial()
            && self.rings_are_all.is_none();
        let by_formula = is_untouched.then(|| self.by_formula(factor, &group, &stop)).flatten();
        let changes_values = factor.changes_values(symmetries);
        if let Some(written) = &by_formula
            && !changes_values
        {
            return written.clone();
        }
        let by_elements = |with_values: bool| {
            self.by_elements(
                factor,
                self.elements(factor, with_values)?,
                by_formula.as_ref(),
                applied(),
                &stop,
            )
        };
        by_elements(changes_values).unwrap_or_else(|| {
            let generators = factor.remainder.iter().map(|&at| &symmetries.generators[at]);
            let (mut moving, changing): (Vec<&Symmetry>, Vec<&Symmetry>) =
                generators.partition(|generator| matches!(generator, Symmetry::Variables(_)));
            if self.rings_are_all == Some(true) {
                moving.clear();
            }
            let listed =
                || (changes_values && !moving.is_empty()).then(|| by_elements(false)).flatten();
            let moving = by_formula
                .clone()
                .or_else(listed)
                .unwrap_or_else(|| self.some_of(&moving, is_untouched.then_some(&group), &stop));
            let changing = changing.into_iter().take(MOST_PARTIAL).cloned().collect_vec();
            let anchors = self.anchors(factor, &applied(), &changing);
            let stated = ConstraintText::new(anchors.constraints(self.writer), true);
            let leaders = changing.iter().map(|it| self.writer.anchored_leader(it, &anchors));
            ConstraintText {
                is_full: false,
                ..together([stated, moving].into_iter().chain(leaders))
            }
        })
    }

    fn anchors(&self, factor: &Factor, applied: &[Symmetry], symmetries: &[Symmetry]) -> Anchors {
        match self.writer.edition == Edition::Current
            && symmetries.iter().any(|it| matches!(it, Symmetry::Literals(_)))
        {
            true => Anchors::new(self.writer, factor, applied, symmetries),
            false => Anchors::default(),
        }
    }

    /// All but the identity of a small factor, or of its variable symmetries alone.
    fn elements(&self, factor: &Factor, with_values: bool) -> Option<Vec<Symmetry>> {
        let symmetries = self.writer.symmetries;
        let order = if with_values { &factor.order } else { &factor.variable_order };
        let count = order.as_ref()?.to_usize().filter(|&count| count <= self.most_elements)?;
        Some(if with_values {
            let group = factor.group(symmetries);
            (count * group.support().len() <= MOST_LISTED_MOVES).then_some(())?;
            let all = group.elements(count)?.into_iter().skip(1);
            all.map(|element| Symmetry::from_points(element, &symmetries.layout)).collect()
        } else {
            factor
                .variable_group(symmetries)
                .elements(count)?
                .into_iter()
                .skip(1)
                .map(Symmetry::Variables)
                .collect()
        })
    }

    fn order_of(&self, group: &Group) -> Vec<Point> {
        self.writer
            .ranking
            .sorted(group.support().into_iter().map(VarId))
            .into_iter()
            .map(|v| v.0)
            .collect()
    }

    /// The complete constraints that theory has for a group of variable symmetries.
    fn by_formula(&self, factor: &Factor, group: &Group, stop: &Stop) -> Option<ConstraintText> {
        let (writer, order) = (self.writer, self.order_of(group));
        let descending = order
            .iter()
            .map(|&point| writer.ranking.descends(VarId(point)))
            .all_equal_value()
            .ok()?;
        if order.len() <= MOST_CHAINED_VARIABLES && self.all_differ(group) {
            let inequalities = all_different_inequalities(&group.chain(&order, stop).ok()?);
            let name = |point: Point| writer.entry(VarId(point));
            let each = inequalities.into_iter().map(|(a, b)| {
                format!("{} {} {}", name(a), if descending { ">" } else { "<" }, name(b))
            });
            return Some(ConstraintText::new(each.collect(), true));
        }
        let shape = recognise(group, stop);
        if let Some(written) = self.ring(&shape) {
            return Some(written);
        }
        let constraints = (factor.variables.len() <= MOST_CHAINED_VARIABLES)
            .then(|| complete_constraints(&shape, &order))??;
        Some(together(constraints.into_iter().map(|pairs| writer.lex(&writer.turned(pairs)))))
    }

    /// Whether the variables of each orbit are integers within one `all_different`.
    fn all_differ(&self, group: &Group) -> bool {
        let differ = |orbit: &Vec<Point>| {
            self.writer.distinct().all_differ(&orbit.iter().copied().map(VarId).collect_vec())
        };
        group.orbits().iter().all(differ)
    }

    /// The rotations of a whole array, as one loop.
    fn ring(&self, shape: &Shape) -> Option<ConstraintText> {
        let Shape::Cyclic(blocks) = shape else { return None };
        let (writer, first) = (self.writer, VarId(blocks[0][0]));
        let declaration = writer.model.declaration_of(first);
        let [axis] = &declaration.axes[..] else { return None };
        let step = (i64::from(blocks[1][0]) - i64::from(first.0)).rem_euclid(axis.len as i64);
        let turns = |(a, b): (&Vec<Point>, &Vec<Point>)| {
            a.len() == 1
                && declaration.ids().contains(&a[0])
                && (i64::from(b[0]) - i64::from(a[0])).rem_euclid(axis.len as i64) == step
        };
        let is_plain = axis.notation == Notation::Int
            && writer.kind(first) != Kind::Set
            && !declaration.optional
            && writer.cells(writer.model.declaration_index(first))?.array_order.is_ascending();
        if !is_plain
            || blocks.len() != axis.len
            || !blocks.iter().circular_tuple_windows().all(turns)
        {
            return None;
        }
        let (i, k, len) = (&writer.names.first, &writer.names.step, axis.len);
        let last = if len <= LONGEST_FULL_RING { plus(k, -1) } else { format!("min({k}, 4) - 1") };
        let side = |index: String| {
            text::Operand::Many(format!(
                "[{} | {i} in 0..{last}]",
                declaration.cell([plus(&index, axis.low)], "")
            ))
        };
        let comparison = Comparison {
            left: side(i.clone()),
            right: side(format!("({i} + {k}) mod {len}")),
            entries: writer.entries(first),
            descending: writer.ranking.descends(first),
        };
        let constraint =
            forall(&[format!("{k} in 1..{}", len - 1)], &writer.names.lex(&[comparison]));
        Some(ConstraintText::new(vec![constraint], len <= LONGEST_FULL_RING))
    }

    /// The constraints of those `elements` that are needed, unless they would swamp the swap classes' own.
    fn by_elements(
        &self,
        factor: &Factor,
        elements: Vec<Symmetry>,
        by_formula: Option<&ConstraintText>,
        mut applied: Vec<Symmetry>,
        stop: &Stop,
    ) -> Option<ConstraintText> {
        let writer = self.writer;
        let by_formula = by_formula.filter(|written| written.is_full);
        let (mut candidates, formula_group) =
            (Vec::new(), factor.variable_group(writer.symmetries));
        for element in elements {
            match element {
                Symmetry::Variables(ref perm)
                    if by_formula.is_some() && formula_group.contains(perm, stop) == Ok(true) =>
                {
                    applied.push(element)
                }
                _ if applied.contains(&element) => {}
                _ => candidates.push(element),
            }
        }
        let anchors = self.anchors(factor, &applied, &candidates);
        applied.extend(candidates.extract_if(.., |it| anchors.ties(writer, it).is_none()));
        let is_touched = !factor.swap_classes.is_empty() || self.rings_are_all.is_some();
        if (is_touched && !candidates.is_empty()) || candidates.len() > FEW_CONSTRAINTS {
            match (self.solutions)() {
                // Without solutions nothing is needed, but a solver still has to find that out.
                Some(solutions) if !solutions.is_empty() || is_touched => {
                    candidates = pruning::needed(writer, solutions, &applied, candidates);
                }
                _ if is_touched && !self.is_thorough => return None,
                _ => {}
            }
        }
        let stated = ConstraintText::new(anchors.constraints(writer), true);
        Some(together(
            [stated]
                .into_iter()
                .chain(by_formula.cloned())
                .chain([self.leaders(candidates, &anchors, stop)]),
        ))
    }

    /// Lex-leader constraints. Variable symmetries are reduced together, unless a comprehension is
    /// shorter.
    fn leaders(&self, elements: Vec<Symmetry>, anchors: &Anchors, stop: &Stop) -> ConstraintText {
        let writer = self.writer;
        let (mut listed, mut others): (Vec<LexConstraint>, Vec<ConstraintText>) =
            (Vec::new(), Vec::new());
        for element in &elements {
            let written = writer.anchored_leader(element, anchors);
            match element {
                Symmetry::Variables(perm)
                    if written.constraints == writer.lex(&writer.pairs(perm)).constraints =>
                {
                    listed.push(writer.pairs(perm))
                }
                _ => others.push(written),
            }
        }
        together(reduce(listed, stop).iter().map(|pairs| writer.lex(pairs)).chain(others))
    }

    /// A bounded part of the constraints: from all of `group` if it is given and small, and
    /// otherwise from `generators`.
    fn some_of(
        &self,
        generators: &[&Symmetry],
        group: Option<&Group>,
        stop: &Stop,
    ) -> ConstraintText {
        let (writer, order) =
            (self.writer, group.map(|group| self.order_of(group)).unwrap_or_default());
        let is_ascending = order.iter().all(|&point| !writer.ranking.descends(VarId(point)));
        let most = if writer.edition == Edition::First { MOST_PARTIAL } else { MOST_FOLDED };
        match group {
            Some(group) if is_ascending && order.len() <= MOST_CHAINED_VARIABLES => together(
                partial_constraints(group, &order, 2 * MOST_PARTIAL, stop)
                    .iter()
                    .map(|pairs| writer.lex(pairs)),
            ),
            _ => self.leaders(
                generators.iter().copied().take(most).cloned().collect(),
                &Anchors::default(),
                stop,
            ),
        }
    }
}
