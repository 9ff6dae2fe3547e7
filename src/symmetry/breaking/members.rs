//! Writes the constraints for a family: slices in lexicographic order, or value precedence.
//!
//! Interchangeable rows give `row i <=lex row i + 1`. Interchangeable values give "1 occurs before
//! 2, and 2 before 3". Each is a prefix of the lex-leader constraint of a swap of two members.

use itertools::Itertools;

use super::comparison::Comparison;
use super::order::Sequence;
use super::pairs::Pairs;
use super::text::{self, Cells, Names, Operand, Rewrite, concatenated, forall};
use super::{ArrayOrder, Order, Ranking};
use crate::language::ground::GroundModel;
use crate::language::syntax::quote_identifier;
use crate::language::term::{Kind, VarId};
use crate::symmetry::derive::Members;
use crate::symmetry::describe::{Array, Family, SetRole};

/// The most variables that a constraint lists one by one.
pub(super) const LONGEST_LIST: usize = 300;

/// Constraints that all hold of the least solution of each class.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct ConstraintText {
    pub constraints: Vec<String>,
    /// What other data must satisfy for MiniZinc to compile them. Where it fails, they say nothing.
    pub conditions: Vec<String>,
    /// Whether they say all that the lex-leader constraints that they stand for say.
    pub is_full: bool,
}

impl ConstraintText {
    pub fn new(constraints: Vec<String>, is_full: bool) -> ConstraintText {
        ConstraintText { constraints, conditions: Vec::new(), is_full }
    }
}

/// What a swap of two members does to one array.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Effect {
    /// It exchanges two slices.
    Slices {
        is_float: bool,
    },
    Values {
        descending: bool,
        is_set: bool,
    },
    /// It moves cells along several axes, or changes their values too.
    Mixed,
}

pub(super) struct MemberWriter<'a> {
    pub arrays: &'a [Array],
    pub order: &'a Order,
    pub names: &'a Names,
    pub role: &'a SetRole,
    /// Whether to say only what concerns the first slice of an array of rows or of sets.
    pub is_cautious: bool,
}

impl<'a> MemberWriter<'a> {
    fn effect(&self, array_order: &ArrayOrder) -> Effect {
        let kind = self.arrays[array_order.array].kind;
        match (
            self.role.axes_of(array_order.array).len(),
            self.role.valued.contains(&array_order.array),
        ) {
            (1, false) => Effect::Slices { is_float: kind == Some(Kind::Float) },
            (0, true) => Effect::Values {
                descending: array_order.descending,
                is_set: kind == Some(Kind::Set),
            },
            _ => Effect::Mixed,
        }
    }

    /// The order of the members along an array's axis.
    fn sequence<'o>(&self, array_order: &'o ArrayOrder) -> Option<&'o Sequence> {
        Some(&array_order.sequences[*self.role.axes_of(array_order.array).first()?])
    }

    /// Whether its constraints mean the same order on other data. A view does; a list of indices
    /// does not.
    pub fn suits_any_data(&self) -> bool {
        let touched = self.role.arrays();
        let mut listed = self
            .order
            .array_orders
            .iter()
            .filter(|it| it.is_listed() && touched.contains(&it.array));
        listed.all(|it| {
            let is_bare = !self.arrays[it.array].optional && self.role.slices.is_empty();
            it.view.is_some() && is_bare && matches!(self.effect(it), Effect::Values { .. })
        })
    }

    /// The first arrays that the swap affects, as far as it affects them alike; and whether they
    /// are all that decide.
    fn leading(&self) -> Option<(Effect, Vec<Cells<'a>>, bool)> {
        let touched = self.role.arrays();
        let is_touched = |array_order: &&ArrayOrder| touched.contains(&array_order.array);
        let deciding = self.order.deciding_array_orders().iter().filter(is_touched).count();
        let array_orders: Vec<&'a ArrayOrder> =
            self.order.array_orders.iter().filter(is_touched).collect();
        let effect = self.effect(array_orders.first()?);
        // Value precedence takes one array, and so one type of value.
        let values = |array_order: &ArrayOrder| {
            (&self.arrays[array_order.array].enumeration, self.arrays[array_order.array].kind)
        };
        let is_alike = |array_order: &ArrayOrder| {
            self.effect(array_order) == effect
                && self.sequence(array_order) == self.sequence(array_orders[0])
                && (matches!(effect, Effect::Slices { .. })
                    || values(array_order) == values(array_orders[0]))
        };
        let alike = array_orders
            .iter()
            .take(deciding)
            .take_while(|array_order| is_alike(array_order))
            .count();
        let run = &array_orders[..if effect == Effect::Mixed { 1 } else { alike.max(1) }];
        let cells = run.iter().map(|&array_order| {
            let array = &self.arrays[array_order.array];
            // The library's precedence takes an absent value for 0, which no enum has.
            let keeps_absent =
                matches!(effect, Effect::Values { .. }) && array.enumeration.is_some();
            Cells { array, array_order, names: self.names, keeps_absent, floor: None }
        });
        Some((
            effect,
            cells.collect(),
            run.len() >= deciding && array_orders.len() == touched.len(),
        ))
    }

    /// Whether its constraints are value precedence, over all that decides.
    pub fn is_precedence(&self) -> bool {
        matches!(self.leading(), Some((Effect::Values { is_set: false, .. }, _, true)))
    }

    /// If not, full constraints leave one solution for each class of the family's own group.
    pub fn is_mixed(&self) -> bool {
        matches!(self.leading(), Some((Effect::Mixed, ..)))
    }

    /// One constraint for each of `loops`, over whole arrays.
    pub fn write(&self, loops: &[Pairs]) -> ConstraintText {
        let Some((effect, run, is_full)) = self.leading() else { return ConstraintText::default() };
        if let Some(constraints) = self.cautious(effect, &run, loops) {
            return constraints;
        }
        let slice = self.role.slicing_axis(run[0].array_order.array);
        let slicing: Vec<String> = slice
            .iter()
            .map(|&axis| format!("{} in {}", self.slice_name(), run[0].array.axes[axis]))
            .collect();
        let constraint = |pairs: &Pairs| {
            let least = match (&pairs.chain, effect) {
                (Some(chain), Effect::Values { .. }) => format!("min({chain})"),
                _ => pairs.first.clone(),
            };
            let floor = (!self.role.valued.is_empty()).then_some(least.as_str());
            let run: Vec<Cells<'_>> = run.iter().map(|&cells| Cells { floor, ..cells }).collect();
            let (generators, body) = match effect {
                Effect::Slices { .. } => self.slices(&run, pairs),
                Effect::Values { descending, .. } => {
                    let lists: Vec<Operand> =
                        run.iter().map(|cells| cells.list(&self.slice(cells))).collect();
                    precedence(pairs, &run, &concatenated(lists.iter()), descending)
                }
                Effect::Mixed => self.mixed(&run[0], pairs),
            };
            forall(&[&slicing, generators].concat(), &body)
        };
        ConstraintText::new(loops.iter().map(constraint).collect(), is_full)
    }

    /// Sorting all the rows fights the search that a solver picks by itself, and can make an easy
    /// problem hard. So this only puts the least row first, and sorts within that row.
    fn cautious(
        &self,
        effect: Effect,
        run: &[Cells<'_>],
        loops: &[Pairs],
    ) -> Option<ConstraintText> {
        let (cells, [pairs]) = (&run[0], loops) else { return None };
        let (array, rank) = (cells.array, cells.array.axes.len());
        let has_rows = rank + usize::from(cells.is_set()) > 1 && cells.array_order.is_row_major();
        if !self.is_cautious || !has_rows || !self.role.slices.is_empty() || pairs.chain.is_none() {
            return None;
        }
        let rows = Pairs::with_the_first(&array.axes[0], self.names);
        let first_row = [(0, rows.first.as_str())];
        let constraint = match (effect, &self.role.axes_of(cells.array_order.array)[..]) {
            (Effect::Slices { .. }, [0]) if pairs.is_whole => {
                forall(&rows.generators, &self.slices(run, &rows).1)
            }
            (Effect::Slices { .. }, &[axis]) if axis > 0 => {
                let side = |member: &str| cells.ordered(&[first_row[0], (axis, member)]);
                let (left, right) = (side(&pairs.first), side(&pairs.second));
                let comparison = Comparison {
                    left,
                    right,
                    entries: cells.entries(),
                    descending: cells.descends(),
                };
                forall(&pairs.generators, &self.names.lex(&[comparison]))
            }
            (Effect::Values { descending, .. }, _) if !array.optional => {
                let list = concatenated([cells.list(&first_row)].iter());
                let (generators, body) = precedence(pairs, run, &list, descending);
                forall(generators, &body)
            }
            _ => return None,
        };
        Some(ConstraintText::new(vec![constraint], false))
    }

    /// Whether `members` can be written as values of the leading array without a conversion.
    pub fn takes_as_values(&self, members: &Members) -> bool {
        let first = self.leading().map(|(_, run, _)| run[0]);
        first.filter(|cells| self.role.valued.contains(&cells.array_order.array)).is_none_or(
            |cells| match members {
                Members::Enum(name) => {
                    cells.array.enumeration.as_deref() == Some(&quote_identifier(name))
                }
                Members::Integers => cells.array.enumeration.is_none(),
                Members::Unknown => true,
            },
        )
    }

    /// Conditions that the arrays and the values are not empty, if this is value precedence and
    /// other data could empty them. MiniZinc 2.6 fails on either.
    pub fn conditions_for_any_data(&self, values: &str) -> Vec<String> {
        let Some((effect, run, _)) = self.leading() else { return Vec::new() };
        let is_literal = |set: &str| !set.contains(char::is_alphabetic);
        let may_be_empty =
            |cells: &Cells<'_>| !cells.array.axes.iter().all(|axis| is_literal(axis));
        // The first row must be there to be named.
        let mut conditions = Vec::from_iter(
            (self.is_cautious
                && may_be_empty(&run[0])
                && run[0].array.axes.len() + usize::from(run[0].is_set()) > 1)
                .then(|| format!("length({}) > 0", run[0].array.name)),
        );
        let Effect::Values { is_set, .. } = effect else { return conditions };
        if conditions.is_empty() && run.iter().all(may_be_empty) {
            let name =
                |cells: &Cells<'a>| cells.array_order.view.as_ref().unwrap_or(&cells.array.name);
            let lengths = run.iter().map(|cells| format!("length({})", name(cells)));
            conditions.push(format!("{} > 0", lengths.collect::<Vec<_>>().join(" + ")));
        }
        // A cell that must take one of the values shows that there is one.
        let takes_one = |cells: &Cells<'_>| {
            !is_set && !cells.array.optional && cells.array.domain.as_deref() == Some(values)
        };
        if !is_literal(values) && !run.iter().all(takes_one) {
            conditions.push(format!("card({values}) > 0"));
        }
        conditions
    }

    fn slice_name(&self) -> &str {
        &self.names.slice
    }

    fn slice(&self, cells: &Cells<'_>) -> Vec<(usize, &str)> {
        self.role
            .slicing_axis(cells.array_order.array)
            .map(|axis| (axis, self.slice_name()))
            .into_iter()
            .collect()
    }

    fn slices<'p>(&self, run: &[Cells<'_>], pairs: &'p Pairs) -> (&'p [String], String) {
        if let [cells] = run
            && pairs.is_whole
            && !cells.is_set()
            && self.role.has_single_cells(|array| self.arrays[array].axes.len())
        {
            return (&[], sorted(&cells.list(&self.slice(cells)), cells.descends()));
        }
        let comparison = |cells: &Cells<'_>| {
            let axis = self.role.axes_of(cells.array_order.array)[0];
            let mut members = [&pairs.first, &pairs.second];
            if cells.array_order.sequences[axis] == Sequence::Descending {
                members.reverse();
            }
            let [left, right] =
                members.map(|it| cells.ordered(&[self.slice(cells), vec![(axis, it)]].concat()));
            Comparison { left, right, entries: cells.entries(), descending: cells.descends() }
        };
        (&pairs.generators, self.names.lex(&run.iter().map(comparison).collect::<Vec<_>>()))
    }

    fn mixed<'p>(&self, cells: &Cells<'_>, pairs: &'p Pairs) -> (&'p [String], String) {
        let (array, given) = (cells.array_order.array, self.slice(cells));
        let image = Rewrite {
            index: &|axis| match self.role.axes.contains(&(array, axis)) {
                true => pairs.swapped(self.names.axis(axis), str::to_owned),
                false => self.names.axis(axis).to_owned(),
            },
            value: &|value| match self.role.valued.contains(&array) {
                true => pairs.swapped(value, |member| cells.entry_value(member)),
                false => value.to_owned(),
            },
        };
        let (left, right) = (cells.ordered(&given), cells.rewritten(&given, &image));
        let comparison =
            Comparison { left, right, entries: cells.entries(), descending: cells.descends() };
        (&pairs.generators, self.names.lex(&[comparison]))
    }

    /// For the classes that the family has on this data.
    pub fn write_for_data(
        &self,
        model: &GroundModel,
        ranking: &Ranking,
        family: &Family,
    ) -> ConstraintText {
        let Some((effect, run, is_full)) = self.leading() else { return ConstraintText::default() };
        let role = self.role;
        let axis = |&(array, axis): &(usize, usize)| &model.declarations[array].axes[axis];
        // The members are written once for all the places of the leading arrays.
        let places = run.iter().map(|cells| cells.array_order.array).flat_map(|array| {
            let axes = role.axes_of(array).into_iter().map(move |at| &axis(&(array, at)).notation);
            axes.chain(role.valued.contains(&array).then_some(&model.declarations[array].values))
        });
        let Ok(notation) = places.collect::<Vec<_>>().into_iter().all_equal_value() else {
            return ConstraintText::default();
        };
        let pairs = |class: &Vec<i64>| {
            let whole = role.axes.first().filter(|&place| {
                axis(place).len == class.len() && axis(place).notation == *notation
            });
            Pairs::of_class(
                class,
                notation,
                whole.map(|&(array, axis)| self.arrays[array].axes[axis].as_str()),
                self.names,
            )
        };
        let in_sequence = |class: &Vec<i64>| match (effect, self.sequence(run[0].array_order)) {
            (Effect::Slices { .. }, Some(Sequence::Listed(indices))) => {
                indices.iter().copied().filter(|index| class.binary_search(index).is_ok()).collect()
            }
            _ => class.clone(),
        };
        let loops: Vec<Pairs> =
            family.classes.iter().map(|class| pairs(&in_sequence(class))).collect();
        let stays_out = |variable: VarId| {
            role.relabelled.binary_search(&variable).is_err()
                && family
                    .classes
                    .iter()
                    .flatten()
                    .any(|&member| model.terms.domain(variable).contains(member))
        };
        let valued = run
            .iter()
            .map(|cells| cells.array_order.array)
            .filter(|array| role.valued.contains(array));
        if !valued.clone().flat_map(|array| model.declarations[array].variables()).any(stays_out) {
            return self.write(&loops);
        }
        let inside = role
            .relabelled
            .iter()
            .copied()
            .filter(|&v| valued.clone().any(|array| array == model.declaration_index(v)));
        let inside = ranking.sorted(inside);
        match effect {
            Effect::Values { descending, .. }
                if role.slices.is_empty() && run.iter().all(|cells| !cells.array.optional) =>
            {
                let listed: Vec<Operand> = inside
                    .iter()
                    .take(LONGEST_LIST)
                    .map(|&v| Operand::One(text::variable(model, v)))
                    .collect();
                let loops = if listed.is_empty() { &[][..] } else { &loops[..] };
                let constraints = loops.iter().map(|pairs| {
                    let (generators, body) =
                        precedence(pairs, &run, &concatenated(listed.iter()), descending);
                    forall(generators, &body)
                });
                ConstraintText::new(constraints.collect(), is_full && inside.len() <= LONGEST_LIST)
            }
            _ => ConstraintText::default(),
        }
    }
}

pub(super) fn sorted(list: &Operand, descending: bool) -> String {
    format!(
        "{}({})",
        if descending { "decreasing" } else { "increasing" },
        concatenated([list].into_iter())
    )
}

/// `list` holds cells of the arrays of `run`.
fn precedence<'p>(
    pairs: &'p Pairs,
    run: &[Cells<'_>],
    list: &str,
    descending: bool,
) -> (&'p [String], String) {
    let Pairs { first, second, .. } = pairs;
    // The library's chain runs through all values between the bounds that the cells have so far.
    let may_chain =
        run.iter().all(|cells| cells.array.has_small_domain || cells.array.enumeration.is_some());
    let [first, second] = if descending { [second, first] } else { [first, second] };
    match if may_chain { &pairs.chain } else { &None } {
        Some(chain) if descending => {
            (&[], format!("value_precede_chain(reverse({chain}), {list})"))
        }
        Some(chain) => (&[], format!("value_precede_chain({chain}, {list})")),
        // In some models with several enums, 2.6 crashes on `value_precede` of their members.
        None if run[0].array.enumeration.is_some() => {
            (&pairs.generators, format!("value_precede_chain([{first}, {second}], {list})"))
        }
        None => (&pairs.generators, format!("value_precede({first}, {second}, {list})")),
    }
}
