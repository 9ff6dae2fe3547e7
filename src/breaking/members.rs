//! The constraints for a family: slices in lexicographic order, or value precedence.
//!
//! Each is a prefix of the lex-leader constraint of a swap of two members.

use super::pairs::Pairs;
use super::text::{self, Cells, Comparison, Names, Operand, Rewrite, concatenated, forall, lex};
use super::{Lane, Order, Ranking};
use crate::ground::GroundModel;
use crate::structure::{Array, Family, Subject};
use crate::term::{Kind, VarId};

/// The most variables that a constraint lists one by one.
pub(super) const LONGEST_LIST: usize = 300;

/// Constraints that all hold of the least solution of each class.
#[derive(Clone, Debug, Default)]
pub(super) struct Written {
    pub constraints: Vec<String>,
    /// Whether they say all that the lex-leader constraints that they stand for say.
    pub is_full: bool,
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
    pub subject: &'a Subject,
}

impl<'a> MemberWriter<'a> {
    fn effect(&self, lane: &Lane) -> Effect {
        let kind = self.arrays[lane.array].kind;
        match (self.subject.axes_of(lane.array).len(), self.subject.valued.contains(&lane.array)) {
            (1, false) => Effect::Slices { is_float: kind == Some(Kind::Float) },
            (0, true) => {
                Effect::Values { descending: lane.descending, is_set: kind == Some(Kind::Set) }
            }
            _ => Effect::Mixed,
        }
    }

    /// The first arrays that the swap affects, as far as it affects them alike; and whether they
    /// are all that decide.
    fn leading(&self) -> Option<(Effect, Vec<Cells<'a>>, bool)> {
        let touched = self.subject.arrays();
        let is_touched = |lane: &&Lane| touched.contains(&lane.array);
        let deciding = self.order.deciding_lanes().iter().filter(is_touched).count();
        let lanes: Vec<&'a Lane> = self.order.lanes.iter().filter(is_touched).collect();
        let effect = self.effect(lanes.first()?);
        let alike =
            lanes.iter().take(deciding).take_while(|lane| self.effect(lane) == effect).count();
        let run = &lanes[..if effect == Effect::Mixed { 1 } else { alike.max(1) }];
        let first_enum = run.iter().find_map(|lane| self.arrays[lane.array].enumeration.as_ref());
        let cells = run.iter().map(|&lane| {
            let array = &self.arrays[lane.array];
            let is_other_enum =
                array.enumeration.as_ref().is_some_and(|own| Some(own) != first_enum);
            Cells {
                array,
                lane,
                names: self.names,
                as_integers: is_other_enum && array.kind != Some(Kind::Set),
                floor: None,
            }
        });
        Some((effect, cells.collect(), run.len() >= deciding && lanes.len() == touched.len()))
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
    pub fn write(&self, loops: &[Pairs]) -> Written {
        let Some((effect, run, is_full)) = self.leading() else { return Written::default() };
        let slice = self.subject.slicing_axis(run[0].lane.array);
        let slicing: Vec<String> = slice
            .iter()
            .map(|&axis| format!("{} in {}", self.slice_name(), run[0].array.axes[axis]))
            .collect();
        let constraint = |pairs: &Pairs| {
            let least = match (&pairs.chain, effect) {
                (Some(chain), Effect::Values { .. }) => format!("min({chain})"),
                _ => pairs.first.clone(),
            };
            let floor = (!self.subject.valued.is_empty()).then_some(least.as_str());
            let run: Vec<Cells<'_>> = run.iter().map(|&cells| Cells { floor, ..cells }).collect();
            let (generators, body) = match effect {
                Effect::Slices { .. } => self.slices(&run, pairs),
                Effect::Values { descending, .. } => {
                    let lists: Vec<Operand> =
                        run.iter().map(|cells| cells.list(&self.slice(cells))).collect();
                    precedence(pairs, &concatenated(lists.iter()), descending)
                }
                Effect::Mixed => self.mixed(&run[0], pairs),
            };
            forall(&[&slicing, generators].concat(), &body)
        };
        Written { constraints: loops.iter().map(constraint).collect(), is_full }
    }

    fn slice_name(&self) -> &str {
        &self.names.slice
    }

    fn slice(&self, cells: &Cells<'_>) -> Vec<(usize, &str)> {
        self.subject
            .slicing_axis(cells.lane.array)
            .map(|axis| (axis, self.slice_name()))
            .into_iter()
            .collect()
    }

    fn slices<'p>(&self, run: &[Cells<'_>], pairs: &'p Pairs) -> (&'p [String], String) {
        if let [cells] = run
            && pairs.is_whole
            && !cells.is_set()
            && self.subject.has_single_cells(|array| self.arrays[array].axes.len())
        {
            return (&[], sorted(&cells.list(&self.slice(cells)), cells.descends()));
        }
        let comparison = |cells: &Cells<'_>| {
            let axis = self.subject.axes_of(cells.lane.array)[0];
            let side =
                |member: &str| cells.ordered(&[self.slice(cells), vec![(axis, member)]].concat());
            Comparison {
                left: side(&pairs.first),
                right: side(&pairs.second),
                descending: cells.descends(),
            }
        };
        (&pairs.generators, lex(&run.iter().map(comparison).collect::<Vec<_>>()))
    }

    fn mixed<'p>(&self, cells: &Cells<'_>, pairs: &'p Pairs) -> (&'p [String], String) {
        let (array, given) = (cells.lane.array, self.slice(cells));
        let swapped_if = |is_member: bool, text: &str| {
            if is_member { pairs.swapped(text) } else { text.to_owned() }
        };
        let image = Rewrite {
            index: &|axis| {
                swapped_if(self.subject.axes.contains(&(array, axis)), self.names.axis(axis))
            },
            value: &|value| swapped_if(self.subject.valued.contains(&array), value),
        };
        let (left, right) = (cells.ordered(&given), cells.rewritten(&given, &image));
        (&pairs.generators, lex(&[Comparison { left, right, descending: cells.descends() }]))
    }

    /// For the classes that the family has on this data.
    pub fn write_for_data(
        &self,
        model: &GroundModel,
        ranking: &Ranking,
        family: &Family,
    ) -> Written {
        let (subject, notation) = (self.subject, self.subject.notation(model));
        let axis = |&(array, axis): &(usize, usize)| &model.declarations[array].axes[axis];
        if subject.axes.iter().any(|place| axis(place).notation != *notation) {
            return Written::default();
        }
        let pairs = |class: &Vec<i64>| {
            let whole = subject.axes.first().filter(|&place| axis(place).len == class.len());
            Pairs::of_class(
                class,
                notation,
                whole.map(|&(array, axis)| self.arrays[array].axes[axis].as_str()),
                self.names,
            )
        };
        let loops: Vec<Pairs> = family.classes.iter().map(pairs).collect();
        let Some((effect, run, is_full)) = self.leading() else { return Written::default() };
        let stays_out = |variable: VarId| {
            subject.relabelled.binary_search(&variable).is_err()
                && family
                    .classes
                    .iter()
                    .flatten()
                    .any(|&member| model.terms.domain(variable).contains(member))
        };
        let valued =
            run.iter().map(|cells| cells.lane.array).filter(|array| subject.valued.contains(array));
        if !valued.clone().flat_map(|array| model.declarations[array].variables()).any(stays_out) {
            return self.write(&loops);
        }
        let inside = subject
            .relabelled
            .iter()
            .copied()
            .filter(|&v| valued.clone().any(|array| array == model.declaration_index(v)));
        let inside = ranking.sorted(inside);
        match effect {
            Effect::Values { descending, .. }
                if subject.slices.is_empty() && run.iter().all(|cells| !cells.array.optional) =>
            {
                let listed: Vec<Operand> = inside
                    .iter()
                    .take(LONGEST_LIST)
                    .map(|&v| Operand::One(text::variable(model, v)))
                    .collect();
                let constraints = loops
                    .iter()
                    .filter(|_| !listed.is_empty())
                    .map(|pairs| precedence(pairs, &concatenated(listed.iter()), descending).1);
                Written {
                    constraints: constraints.collect(),
                    is_full: is_full && inside.len() <= LONGEST_LIST,
                }
            }
            _ => Written::default(),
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

fn precedence<'p>(pairs: &'p Pairs, list: &str, descending: bool) -> (&'p [String], String) {
    let Pairs { first, second, .. } = pairs;
    match (&pairs.chain, descending) {
        (Some(chain), false) => (&[], format!("value_precede_chain({chain}, {list})")),
        (Some(chain), true) => (&[], format!("value_precede_chain(reverse({chain}), {list})")),
        (None, false) => (&pairs.generators, format!("value_precede({first}, {second}, {list})")),
        (None, true) => (&pairs.generators, format!("value_precede({second}, {first}, {list})")),
    }
}
