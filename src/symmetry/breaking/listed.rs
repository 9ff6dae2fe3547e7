//! Writes constraints that name their variables one by one, for the data at hand.
//!
//! The class `{x[1], x[3], y}` becomes `increasing([x[1], x[3], y])`.

use std::cell::OnceCell;

use itertools::Itertools;

use super::comparison::{Comparison, Entries};
use super::distinct::Distinct;
use super::members::{ConstraintText, LONGEST_LIST, sorted};
use super::pairs::Pairs;
use super::text::{self, Cells, Names, Operand, concatenated, forall};
use super::{Edition, Order, Ranking};
use crate::algebra::group::Point;
use crate::base::IntSet;
use crate::language::ground::{GroundModel, Notation};
use crate::language::term::{ABSENT, Kind, VarId};
use crate::symmetry::describe::{Array, Family, ValueClass};
use crate::symmetry::detect::Symmetries;

/// The most positions that a lexicographic constraint spells out.
pub(super) const LONGEST_LEX: usize = 64;

pub(super) struct Writer<'a> {
    pub model: &'a GroundModel,
    pub symmetries: &'a Symmetries,
    pub arrays: &'a [Array],
    pub order: &'a Order,
    pub names: &'a Names,
    pub ranking: Ranking,
    pub edition: Edition,
    pub distinct: OnceCell<Distinct>,
}

impl Writer<'_> {
    pub fn cells(&self, array: usize) -> Option<Cells<'_>> {
        let array_order =
            self.order.array_orders.iter().find(|array_order| array_order.array == array)?;
        Some(Cells {
            array: &self.arrays[array],
            array_order,
            names: self.names,
            keeps_absent: false,
            floor: None,
        })
    }

    pub fn distinct(&self) -> &Distinct {
        self.distinct.get_or_init(|| Distinct::new(self.model, self.edition))
    }

    /// The position of the first pair that cannot tie, after which none matters.
    pub fn decisive(&self, pairs: &[(Point, Point)]) -> Option<usize> {
        let differ = |&(a, b): &(Point, Point)| self.distinct().all_differ(&[VarId(a), VarId(b)]);
        (self.edition == Edition::Current).then(|| pairs.iter().position(differ))?
    }

    pub fn kind(&self, variable: VarId) -> Kind {
        self.model.terms.kind_of(variable)
    }

    pub fn notation(&self, variable: VarId) -> &Notation {
        &self.model.declaration_of(variable).values
    }

    /// A variable that is no set, as something that can be ordered.
    pub fn entry(&self, variable: VarId) -> String {
        let (declaration, name) =
            (self.model.declaration_of(variable), text::variable(self.model, variable));
        match self.cells(self.model.declaration_index(variable)) {
            _ if !declaration.optional => name,
            Some(cells)
                if declaration.values != Notation::Int || self.kind(variable) == Kind::Float =>
            {
                cells.entry(name)
            }
            _ => {
                let values = self.model.terms.domain(variable).minus(&IntSet::single(ABSENT));
                let below =
                    IntSet::min(&values).map_or(0, |least| (least - 1).max(text::BELOW_ALL));
                format!("({name} default {below})")
            }
        }
    }

    /// What the [`entry`](Writer::entry) of a variable is.
    pub fn entries(&self, variable: VarId) -> Entries {
        self.cells(self.model.declaration_index(variable))
            .map_or(Entries::Numbers, |cells| cells.entries())
    }

    /// Says that `a` comes no later than `b`, which has the same domain.
    pub fn comparison(&self, a: VarId, b: VarId, descending: bool) -> Comparison {
        if self.kind(a) != Kind::Set {
            return Comparison::of_two(self.entry(a), self.entry(b), self.entries(a), descending);
        }
        let (value, first) = (&self.names.value, text::variable(self.model, a));
        let members = self.set_literal(a, self.model.terms.domain(a));
        let side = |set: &str| Operand::Many(format!("[{value} in {set} | {value} in {members}]"));
        Comparison {
            left: side(&first),
            right: side(&text::variable(self.model, b)),
            entries: Entries::Tests,
            descending: !descending,
        }
    }

    /// A set of values of `variable`.
    pub fn set_literal(&self, variable: VarId, values: &IntSet) -> String {
        text::set_literal(self.notation(variable), values)
    }

    /// Says that the first variables of the pairs are lexicographically no greater than the second.
    pub fn lex(&self, pairs: &[(Point, Point)]) -> ConstraintText {
        let pairs = match self.decisive(pairs) {
            Some(0) => {
                let [a, b] = [pairs[0].0, pairs[0].1].map(|point| self.entry(VarId(point)));
                return ConstraintText::new(vec![format!("{a} < {b}")], true);
            }
            Some(last) => &pairs[..=last],
            None => pairs,
        };
        let is_float = |pair: &(Point, Point)| self.kind(VarId(pair.0)) == Kind::Float;
        let alike =
            pairs.iter().take(LONGEST_LEX).take_while(|pair| is_float(pair) == is_float(&pairs[0]));
        let comparisons: Vec<Comparison> =
            alike.map(|&(a, b)| self.comparison(VarId(a), VarId(b), false)).collect();
        let constraint = (!comparisons.is_empty()).then(|| self.names.lex(&comparisons));
        ConstraintText::new(Vec::from_iter(constraint), comparisons.len() == pairs.len())
    }

    /// Sorts a class of interchangeable variables.
    pub fn class(&self, class: &[VarId]) -> ConstraintText {
        let class = self.ranking.sorted(class.iter().copied());
        let descending = self.ranking.descends(class[0]);
        let is_uniform =
            class.iter().all(|&variable| self.ranking.descends(variable) == descending);
        if class.len() > 2 && is_uniform && self.kind(class[0]) != Kind::Set {
            let (list, is_full) = self.list(&class);
            return ConstraintText::new(vec![sorted(&list, descending)], is_full);
        }
        let pairs = class.iter().tuple_windows().take(LONGEST_LEX);
        let each = pairs
            .map(|(&a, &b)| self.names.lex(&[self.comparison(a, b, self.ranking.descends(a))]));
        ConstraintText::new(each.collect(), is_uniform && class.len() <= LONGEST_LEX)
    }

    /// Variables that are in order and no sets, as an array; and whether it holds them all.
    fn list(&self, variables: &[VarId]) -> (Operand, bool) {
        let (first, last) = (variables[0], variables[variables.len() - 1]);
        let (array, declaration) =
            (self.model.declaration_index(first), self.model.declaration_of(first));
        let is_run = variables.iter().all(|variable| declaration.ids().contains(&variable.0));
        if is_run
            && variables.len() == declaration.len()
            && let Some(cells) = self.cells(array)
        {
            return (cells.list(&[]), true);
        }
        if let [axis] = &declaration.axes[..]
            && is_run
            && variables.is_sorted()
            && (last.0 - first.0) as usize + 1 == variables.len()
            && declaration.field.is_empty()
            && !declaration.optional
        {
            let [low, high] = [first, last].map(|end| {
                axis.notation.source(axis.index((end.0 - declaration.first.0) as usize))
            });
            return (Operand::Many(format!("{}[{low}..{high}]", declaration.name)), true);
        }
        let entries: Vec<Operand> =
            variables.iter().take(LONGEST_LIST).map(|&v| Operand::One(self.entry(v))).collect();
        (Operand::Many(concatenated(entries.iter())), variables.len() <= LONGEST_LIST)
    }

    /// Gives each of these variables, whose values are all alike, the first of them.
    pub fn settle(&self, variables: &[VarId]) -> ConstraintText {
        let first_value = |variable: VarId| {
            let (low, high) = self.model.terms.bounds(self.model.terms.term_of(variable));
            self.notation(variable).source(if self.ranking.descends(variable) { high } else { low })
        };
        let mut written = ConstraintText::new(Vec::new(), true);
        let runs = variables
            .iter()
            .copied()
            .chunk_by(|&v| (self.model.declaration_index(v), first_value(v)));
        for ((_, value), run) in &runs {
            let (run, name) = (run.collect_vec(), &self.names.value);
            let (list, is_full) = self.list(&run);
            written.is_full &= is_full;
            written.constraints.push(match run[..] {
                [only] => format!("{} = {value}", self.entry(only)),
                _ => forall(
                    &[format!("{name} in {}", concatenated([list].iter()))],
                    &format!("{name} = {value}"),
                ),
            });
        }
        written
    }

    /// Leaves each variable the first of each of its value classes.
    pub fn first_of_value_classes<'k>(
        &self,
        classes: impl Iterator<Item = &'k ValueClass>,
    ) -> Vec<String> {
        let others = |class: &ValueClass| {
            let first = usize::from(!self.ranking.descends(class.variable));
            class.values[first..first + class.values.len() - 1]
                .iter()
                .map(|&value| (value, value))
                .collect_vec()
        };
        let by_variable = classes.chunk_by(|class| class.variable);
        let excluded = by_variable
            .into_iter()
            .map(|(variable, own)| (variable, IntSet::from_ranges(own.flat_map(others))));
        let runs = excluded.collect_vec().into_iter().chunk_by(|(_, values)| values.clone());
        let constraint = |(values, run): (IntSet, Vec<VarId>)| {
            // The entry of an optional variable is a number.
            let is_optional = self.model.declaration_of(run[0]).optional;
            let notation = if is_optional { &Notation::Int } else { self.notation(run[0]) };
            let outside = |entry: &str| match values.only() {
                Some(only) => format!("{entry} != {}", notation.source(only)),
                None => format!("not ({entry} in {})", text::set_literal(notation, &values)),
            };
            let name = &self.names.value;
            let each =
                run.chunks(if self.list(&run).1 { run.len() } else { LONGEST_LIST }).map(|chunk| {
                    match chunk {
                        [only] => outside(&self.entry(*only)),
                        _ => forall(
                            &[format!("{name} in {}", concatenated([self.list(chunk).0].iter()))],
                            &outside(name),
                        ),
                    }
                });
            each.collect_vec()
        };
        runs.into_iter()
            .map(|(values, run)| (values, run.map(|pair| pair.0).collect()))
            .flat_map(constraint)
            .collect()
    }

    /// With the variables of each of `classes` sorted, orders the values of a family by how often
    /// they occur in each. That is the least solution once the classes stand one after another.
    pub fn counts(&self, family: &Family, classes: &[Vec<VarId>]) -> ConstraintText {
        let (variable, names) = (classes[0][0], self.names);
        let mut is_full = classes.len() <= LONGEST_LEX;
        let lists = classes.iter().map(|class| match class[..] {
            [only] => Operand::One(self.entry(only)),
            _ => {
                let (list, is_whole) = self.list(class);
                is_full &= is_whole;
                list
            }
        });
        let lists: Vec<Operand> = lists.collect();
        let count = |list: &str, value: &str| match (self.notation(variable), &names.value) {
            // In some models with several enums, 2.6 crashes on `count` of one of their members.
            (Notation::Enum(_), each) => format!("count({each} in {list})({each} = {value})"),
            _ => format!("count({list}, {value})"),
        };
        let counts = |value: &str| {
            let each = lists.iter().map(|list| match list {
                Operand::One(only) => format!("{only} = {value}"),
                Operand::Many(list) => count(list, value),
            });
            format!("[{}]", each.collect_vec().join(", "))
        };
        let constraint = |class: &Vec<i64>| {
            let pairs = Pairs::of_class(class, self.notation(variable), None, names);
            let [left, right] = [&pairs.first, &pairs.second].map(|value| match &lists[..] {
                [Operand::Many(list)] => Operand::One(count(list, value)),
                _ => Operand::Many(counts(value)),
            });
            forall(
                &pairs.generators,
                &names.lex(&[Comparison {
                    left,
                    right,
                    entries: Entries::Numbers,
                    descending: !self.ranking.descends(variable),
                }]),
            )
        };
        match is_full {
            true => ConstraintText::new(family.classes.iter().map(constraint).collect(), true),
            false => ConstraintText::default(),
        }
    }
}
