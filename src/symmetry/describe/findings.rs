//! Writes the findings about interchangeable variables, indices and values.
//!
//! A family on the first axis of `m` becomes "rows of `m` are interchangeable", with its order, its
//! reason, and whether it holds for all data. Sentences are built from data, never from other
//! sentences.

use itertools::Itertools;
use num_bigint::BigUint;

use super::words::{factorials, members, slice_of, slices_of};
use super::{Description, Family, Proof, SetRole};
use crate::algebra::group::{factorial, product};
use crate::base::Code;
use crate::base::words::{counted, listed, number};
use crate::language::ground::{GroundModel, Notation};
use crate::language::term::VarId;
use crate::symmetry::derive::{Condition, Derivation, Verdict};

/// A larger order reads better as factorials.
const LARGEST_PLAIN_ORDER: u32 = 1_000;

/// One thing to tell the modeller.
#[derive(Clone, Debug)]
pub(crate) struct Finding {
    pub code: Code,
    /// Without its order: "rows and columns of `m` are interchangeable".
    pub claim: String,
    /// With its reason in place of the members, which belong to this data: "some entries of `x`
    /// are interchangeable (equal `size`)". `None` without a reason.
    pub claim_on_any_data: Option<String>,
    /// What a comment can do without: "for example by swapping `a` with `b`".
    pub detail: Option<String>,
    /// Why, if derivation knows: "equal `capacity`".
    pub reason: Option<String>,
    /// For a place beside the declaration: "rows and columns interchangeable".
    pub hint: String,
    /// By how much it multiplies the group's order, if that is known.
    pub order: Option<BigUint>,
    /// The order for a reader: "7! × 7!". Empty if it is not known.
    pub order_text: String,
    pub for_all_data: bool,
    /// The arrays that it is about; it is shown at the first.
    pub arrays: Vec<usize>,
    /// The variables that the symmetry moves or changes, in ascending order.
    pub variables: Vec<VarId>,
    pub source: Source,
}

/// What a finding describes, as positions in the [`Description`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Source {
    Families(Vec<usize>),
    Classes(Vec<usize>),
    /// Classes of values of a value class.
    ValueClass(Vec<usize>),
    /// These of a ring's turns, as positions in the derivation.
    Ring {
        ring: usize,
        turns: Vec<usize>,
    },
    /// The remainders of these factors.
    Factors(Vec<usize>),
    /// The extension's affine elements, and its shift at this position.
    Mirrors,
    Shift(usize),
    Unconstrained,
}

impl Finding {
    /// The claim and its detail, then its reason and order in brackets.
    pub fn sentence(&self) -> String {
        let said = [&self.claim].into_iter().chain(&self.detail).join(", ");
        match self.reason.iter().chain(&self.ways()).join("; ") {
            notes if notes.is_empty() => said,
            notes => format!("{said} ({notes})"),
        }
    }

    /// "6 ways", or "7! × 7! ways".
    pub fn ways(&self) -> Option<String> {
        let order = self.order.as_ref().filter(|_| !self.order_text.is_empty())?;
        let is_plainer = *order <= LARGEST_PLAIN_ORDER.into() || self.order_text.contains('…');
        Some(format!("{} ways", if is_plainer { number(order) } else { self.order_text.clone() }))
    }
}

/// The parts of "rows of `m` are interchangeable within each week, together with the entries of `x`".
struct Claim {
    noun: String,
    owner: String,
    within: String,
    along: String,
}

impl Claim {
    /// `which` is the noun, with whatever says which members are meant.
    fn of(&self, which: &str) -> String {
        format!("{which} of {} are interchangeable{}{}", self.owner, self.within, self.along)
    }

    fn of_some(&self) -> String {
        self.of(&format!("some {}", self.noun))
    }

    fn hint(&self, is_whole: bool) -> String {
        format!(
            "{}{} interchangeable{}",
            if is_whole { "" } else { "some " },
            self.noun,
            self.within
        )
    }
}

pub(super) struct Narrator<'a> {
    pub description: &'a Description,
    pub derivation: &'a Derivation,
    /// `None` without data.
    pub model: Option<&'a GroundModel>,
}

impl Narrator<'_> {
    pub fn families(&self) -> Vec<Finding> {
        let families = &self.description.families;
        // Whole axes of one array share a sentence.
        let key = |&at: &usize| match families[at].role.axes[..] {
            [(array, _)] if self.is_whole_axis(&families[at]) => {
                Ok((array, families[at].proof == Proof::Whole))
            }
            _ => Err(at),
        };
        let groups = (0..families.len()).into_group_map_by(key).into_values().sorted_unstable();
        let by_axis = |group: Vec<usize>| {
            group.into_iter().sorted_by_key(|&at| &families[at].role.axes).collect()
        };
        groups.map(|group| self.family_finding(by_axis(group))).collect()
    }

    fn rank(&self, array: usize) -> usize {
        self.description.arrays[array].axes.len()
    }

    fn is_whole_axis(&self, family: &Family) -> bool {
        let SetRole { axes, valued, slices, .. } = &family.role;
        valued.is_empty()
            && slices.is_empty()
            && self.rank(axes[0].0) > 1
            && self.has_all_members(family)
    }

    fn has_all_members(&self, family: &Family) -> bool {
        match (self.model, &family.classes[..]) {
            (Some(model), [class]) => {
                family.role.in_slice(model, 0).members().len() == class.len() as u64
            }
            (Some(_), _) => false,
            (None, _) => self.reason(family).is_none(),
        }
    }

    fn family_finding(&self, group: Vec<usize>) -> Finding {
        let families: Vec<&Family> =
            group.iter().map(|&at| &self.description.families[at]).collect();
        let (family, role) = (families[0], &families[0].role);
        let code = if role.has_single_cells(|array| self.rank(array)) {
            Code::InterchangeableVariables
        } else if role.valued.is_empty() {
            Code::IndexSymmetry
        } else {
            Code::InterchangeableValues
        };
        let (mut degrees, mut variables) = (Vec::new(), Vec::new());
        for (family, model) in families.iter().filter_map(|family| Some((family, self.model?))) {
            for slice in 0..family.role.slice_count(model) {
                degrees.extend(family.classes.iter().map(Vec::len));
                variables
                    .extend(family.role.in_slice(model, slice).variables(&family.classes.concat()));
            }
        }
        let (claim, reason) = (self.claim(&families, code), self.reason(family));
        let is_whole = self.has_all_members(family);
        let sentence = match self.notation(family) {
            _ if is_whole => claim.of(&claim.noun),
            Some(notation) => {
                claim.of(&format!("{} {}", claim.noun, members(&family.classes, notation)))
            }
            None => claim.of_some(),
        };
        let leading = role.valued.first().or(role.axes.first().map(|axis| &axis.0));
        Finding {
            code,
            claim: sentence,
            claim_on_any_data: reason
                .as_ref()
                .map(|reason| format!("{} ({reason})", claim.of_some())),
            reason,
            hint: claim.hint(is_whole),
            detail: None,
            order: self.model.map(|_| product(degrees.iter().map(|&degree| factorial(degree)))),
            order_text: factorials(degrees),
            for_all_data: family.proof == Proof::Whole,
            arrays: leading.copied().into_iter().chain(role.arrays()).unique().collect(),
            variables: variables.into_iter().sorted_unstable().dedup().collect(),
            source: Source::Families(group),
        }
    }

    fn claim(&self, families: &[&Family], code: Code) -> Claim {
        let (role, arrays) = (&families[0].role, &self.description.arrays);
        let within = role.slices.first().map_or_else(String::new, |&(array, axis)| {
            format!(" within each {}", slice_of(self.rank(array), axis))
        });
        let axis_nouns = |array: usize| {
            let axes =
                families.iter().flat_map(|family| family.role.axes_of(array)).sorted_unstable();
            listed(axes.map(|axis| slices_of(self.rank(array), axis)), 4)
        };
        let indexed = role.axes.iter().map(|axis| axis.0).dedup();
        let mut places: Vec<(String, usize)> =
            indexed.map(|array| (axis_nouns(array), array)).collect();
        let (noun, array) = match role.valued.first() {
            Some(&array) => ("values".to_owned(), array),
            None => places.remove(0),
        };
        let set_names = families.iter().map(|family| self.set_name(family));
        let set_names: Option<Vec<String>> = set_names.dedup().collect();
        let owner = match (code, set_names) {
            (Code::InterchangeableValues, _) if self.has_some_variables(role) => {
                self.variables(&role.relabelled)
            }
            (Code::InterchangeableValues, names) => {
                let titles = listed(role.valued.iter().map(|&array| arrays[array].title()), 4);
                names.map_or_else(
                    || titles.clone(),
                    |names| format!("{titles} ({})", names.concat()),
                )
            }
            (_, Some(names)) => format!("{} ({})", arrays[array].title(), names.join(", ")),
            (_, None) => arrays[array].title(),
        };
        let others =
            places.iter().map(|(noun, array)| format!("the {noun} of {}", arrays[*array].title()));
        let along = if places.is_empty() {
            String::new()
        } else {
            format!(", together with {}", listed(others, 4))
        };
        Claim { noun, owner, within, along }
    }

    /// Whether some variables of the valued arrays stay out, other than fixed ones.
    fn has_some_variables(&self, role: &SetRole) -> bool {
        self.model.is_some_and(|model| {
            SetRole::new(model, Vec::new(), role.valued.clone()).relabelled != role.relabelled
        })
    }

    fn set_name(&self, family: &Family) -> Option<String> {
        let derived = family.sort.and_then(|sort| self.derivation.sorts[sort].set.name);
        let enumeration = || match self.notation(family)? {
            Notation::Enum(of) => Some(of.name.clone()),
            _ => None,
        };
        derived.map(|name| name.to_string()).or_else(enumeration).map(|name| format!("`{name}`"))
    }

    fn notation(&self, family: &Family) -> Option<&Notation> {
        Some(family.role.notation(self.model?))
    }

    fn reason(&self, family: &Family) -> Option<String> {
        if family.proof != Proof::Whole {
            return None;
        }
        let sort = &self.derivation.sorts[family.sort?];
        let none = Condition::default();
        let condition = if let Verdict::Piecewise(it) = &sort.verdict { it } else { &none };
        let quoted =
            |names: Vec<String>| listed(names.into_iter().map(|name| format!("`{name}`")), 4);
        let parameters = condition.parameters.iter().map(ToString::to_string).collect_vec();
        // With data, the claim itself names the members.
        let has_data = self.model.is_some();
        let exceptions = sort.left_out.iter().chain(&condition.exceptions).filter(|_| !has_data);
        let sets = condition.sets.iter().filter(|it| !has_data && !parameters.contains(it));
        let (sets, exceptions) = (sets.cloned().collect(), exceptions.cloned().collect());
        let notes =
            [("equal", parameters), ("both in or both outside", sets), ("other than", exceptions)];
        let notes = notes.into_iter().filter(|note| !note.1.is_empty());
        let reason = notes.map(|(words, names)| format!("{words} {}", quoted(names))).join(", ");
        Some(reason).filter(|reason| !reason.is_empty())
    }

    /// The arrays, if these are all their open variables; or else the first few variables.
    pub fn variables(&self, variables: &[VarId]) -> String {
        let Some(model) = self.model else { return String::new() };
        let arrays = self.arrays_of(variables);
        if self.fill_their_arrays(variables) {
            return listed(arrays.iter().map(|&array| self.description.arrays[array].title()), 5);
        }
        listed(variables.iter().map(|&variable| format!("`{}`", model.name(variable))), 5)
    }

    pub fn fill_their_arrays(&self, variables: &[VarId]) -> bool {
        self.model.is_some_and(|model| {
            let cells = self
                .arrays_of(variables)
                .into_iter()
                .flat_map(|array| model.declarations[array].variables());
            cells.filter(|&cell| !model.terms.is_fixed(cell)).take(variables.len() + 1).count()
                == variables.len()
        })
    }

    /// `variables` is in order.
    pub fn arrays_of(&self, variables: &[VarId]) -> Vec<usize> {
        let arrays =
            variables.iter().filter_map(|&variable| Some(self.model?.declaration_index(variable)));
        arrays.dedup().collect()
    }

    /// One finding for the classes within each array, or across each list of arrays.
    pub fn classes(&self) -> Vec<Finding> {
        let classes = &self.description.classes;
        let groups = (0..classes.len()).into_group_map_by(|&at| self.arrays_of(&classes[at]));
        let finding = |(arrays, group): (Vec<usize>, Vec<usize>)| {
            let degrees = group.iter().map(|&at| classes[at].len());
            let variables: Vec<VarId> =
                group.iter().flat_map(|&at| &classes[at]).copied().sorted_unstable().collect();
            let is_whole = group.len() == 1 && self.fill_their_arrays(&variables);
            let are_scalars = arrays.iter().all(|&array| self.rank(array) == 0);
            let first = self.variables(&classes[group[0]]);
            let (claim, hint) = match group.len() {
                1 if are_scalars => {
                    (format!("{first} are interchangeable"), format!("{first} interchangeable"))
                }
                1 if is_whole => (
                    format!("the variables of {first} are interchangeable"),
                    "variables interchangeable".to_owned(),
                ),
                count => {
                    let more = match count {
                        1 => String::new(),
                        2 => format!(", and so are {}", self.variables(&classes[group[1]])),
                        _ => format!(", and likewise in {}", counted(count - 1, "other place")),
                    };
                    (
                        format!("{first} are interchangeable{more}"),
                        "some variables interchangeable".to_owned(),
                    )
                }
            };
            Finding {
                code: Code::InterchangeableVariables,
                claim,
                claim_on_any_data: None,
                detail: None,
                reason: None,
                hint,
                order: Some(product(degrees.clone().map(factorial))),
                order_text: factorials(degrees),
                for_all_data: false,
                arrays,
                variables,
                source: Source::Classes(group),
            }
        };
        groups.into_iter().sorted_unstable().map(finding).collect()
    }

    /// One finding for the values of a value class within each array.
    pub fn value_classes(&self) -> Vec<Finding> {
        let (Some(model), all) = (self.model, &self.description.value_classes) else {
            return Vec::new();
        };
        let finding = |(array, group): (usize, Vec<usize>)| {
            let (classes, notation) =
                (group.iter().map(|&at| &all[at]), &model.declarations[array].values);
            let variables: Vec<VarId> =
                classes.clone().map(|class| class.variable).dedup().collect();
            let degrees = classes.clone().map(|class| class.values.len());
            let values = match classes.map(|class| &class.values).all_equal_value() {
                Ok(values) => format!("values {}", members(std::slice::from_ref(values), notation)),
                Err(_) => "some values".to_owned(),
            };
            let alone = if variables.len() > 1 { ", in each variable on its own" } else { "" };
            Finding {
                code: Code::InterchangeableValues,
                claim: format!(
                    "{values} of {} are interchangeable{alone}",
                    self.variables(&variables)
                ),
                claim_on_any_data: None,
                detail: None,
                reason: Some("no constraint tells them apart".to_owned()),
                hint: "some values alike".to_owned(),
                order: Some(product(degrees.clone().map(factorial))),
                order_text: factorials(degrees),
                for_all_data: false,
                arrays: vec![array],
                variables,
                source: Source::ValueClass(group),
            }
        };
        let groups =
            (0..all.len()).into_group_map_by(|&at| model.declaration_index(all[at].variable));
        groups.into_iter().sorted_unstable().map(finding).collect()
    }
}
