//! Reads the two things that a question names.

use itertools::Itertools;

use super::Pair;
use crate::base::{FileId, Limits, Stop};
use crate::language::ground::{Axis, Constant, Declaration, GroundModel, Notation, evaluate};
use crate::language::model::{Model, nearest};
use crate::language::syntax::parse_expression;
use crate::language::term::{ABSENT, VarId};
use crate::symmetry::describe::cells;

/// A variable, a slice or a whole array.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Selection {
    pub array: usize,
    /// For each axis; `None` takes all of it.
    pub offsets: Vec<Option<usize>>,
}

impl Selection {
    pub fn of_cell(model: &GroundModel, variable: VarId) -> Selection {
        let offsets = model.declaration_of(variable).offsets(variable).into_iter().map(Some);
        Selection { array: model.declaration_index(variable), offsets: offsets.collect() }
    }

    fn whole(model: &GroundModel, array: usize) -> Selection {
        Selection { array, offsets: vec![None; model.declarations[array].axes.len()] }
    }

    /// The variables that are meant, in order.
    pub fn cells(&self, model: &GroundModel) -> Vec<VarId> {
        let given = self.offsets.iter().enumerate().filter_map(|(axis, &at)| Some((axis, at?)));
        cells(&model.declarations[self.array], &given.collect_vec())
    }

    pub fn name(&self, model: &GroundModel) -> String {
        let declaration = &model.declarations[self.array];
        if self.offsets.iter().all(Option::is_none) {
            return full_name(declaration);
        }
        let indices = declaration.axes.iter().zip(&self.offsets).map(|(axis, offset)| {
            offset.map_or_else(|| "..".to_owned(), |at| axis.notation.show(axis.index(at)))
        });
        declaration.cell(indices, ",")
    }
}

fn full_name(declaration: &Declaration) -> String {
    format!("{}{}", declaration.name, declaration.field)
}

enum Thing<'t> {
    Cells(Selection),
    Literal(Selection, i64),
    /// A value or an index, of whichever array has it.
    Member(&'t str),
}

pub(super) struct Reader<'a> {
    pub source: &'a Model,
    pub model: &'a GroundModel,
    pub stop: &'a Stop,
}

impl Reader<'_> {
    /// What the texts most likely mean, and what else they may mean.
    pub fn pairs(&self, a: &str, b: &str) -> Result<(Pair, Vec<Pair>), String> {
        let (a, b) = (a.trim(), b.trim());
        let mut pairs = match (self.thing(a)?, self.thing(b)?) {
            (Thing::Cells(a), Thing::Cells(b)) => vec![Pair::Cells([a, b])],
            (Thing::Literal(a, v), Thing::Literal(b, w)) => vec![Pair::Values([a, b], [v, w])],
            (Thing::Member(a), Thing::Member(b)) => self.of_members([a, b]),
            _ => {
                return Err(format!(
                    "`{a}` and `{b}` are of different kinds; name two variables, slices or values"
                ));
            }
        };
        if pairs.is_empty() {
            return Err(format!("no variable has both `{a}` and `{b}` as values or as indices"));
        }
        let first = pairs.remove(0);
        match first.selections().each_ref().map(|each| each.cells(self.model).len()) {
            _ if first.is_one_thing() => Err(format!("`{a}` and `{b}` are one and the same")),
            [0, 0] => Err(format!("`{a}` and `{b}` have no variables")),
            [m, n] if m != n => Err(format!("`{a}` and `{b}` differ in size: {m} and {n}")),
            _ => Ok((first, pairs)),
        }
    }

    fn thing<'t>(&self, text: &'t str) -> Result<Thing<'t>, String> {
        let membership = || text.split_once(" in ").map(|(member, set)| (set, member));
        match text.split_once('=').or_else(membership) {
            Some((owner, value)) => self.literal(owner.trim(), value.trim()),
            None if self.is_member(text) => Ok(Thing::Member(text)),
            None => self.selection(text).map(Thing::Cells),
        }
    }

    fn is_member(&self, text: &str) -> bool {
        self.model.declarations.iter().all(|each| full_name(each) != text)
            && (self.constant(text).is_some() || self.enum_members().contains(&text))
    }

    fn literal(&self, owner: &str, text: &str) -> Result<Thing<'static>, String> {
        let selection = self.selection(owner)?;
        match self.value(&selection, text) {
            Some(value) => Ok(Thing::Literal(selection, value)),
            None => {
                let advice =
                    advice(text, members(&self.model.declarations[selection.array].values));
                Err(format!("`{text}` is no value of `{owner}`{advice}"))
            }
        }
    }

    /// Only one that some of the variables were declared to have.
    fn value(&self, selection: &Selection, text: &str) -> Option<i64> {
        let value = self.member(text, &self.model.declarations[selection.array].values)?;
        let mut cells = selection.cells(self.model).into_iter();
        cells.any(|cell| self.model.terms.domain(cell).contains(value)).then_some(value)
    }

    /// As values of each array that has both, or else as indices along each axis that has both.
    fn of_members(&self, texts: [&str; 2]) -> Vec<Pair> {
        let arrays = (0..self.model.declarations.len()).map(|at| Selection::whole(self.model, at));
        let values = arrays.clone().filter_map(|whole| {
            let [a, b] = texts.map(|text| self.value(&whole, text));
            Some(Pair::Values([whole.clone(), whole], [a?, b?]))
        });
        // Names have small domains, and quantities large ones.
        let values = values.sorted_by_key(|pair| {
            let first = self.model.declarations[pair.selections()[0].array].first;
            self.model.terms.domain(first).len()
        });
        let values = values.collect_vec();
        if !values.is_empty() {
            return values;
        }
        let axes =
            arrays.flat_map(|whole| (0..whole.offsets.len()).map(move |at| (whole.clone(), at)));
        let slices = axes.filter_map(|(whole, at)| {
            let [a, b] = texts.map(|text| {
                let (axis, mut slice) =
                    (&self.model.declarations[whole.array].axes[at], whole.clone());
                slice.offsets[at] = Some(self.offset(axis, text)?);
                Some(slice)
            });
            Some(Pair::Cells([a?, b?]))
        });
        slices.collect()
    }

    fn selection(&self, text: &str) -> Result<Selection, String> {
        let Some((name, rest)) = text.split_once('[') else {
            return Ok(Selection::whole(self.model, self.array(text)?));
        };
        let (indices, field) = rest.rsplit_once(']').ok_or(format!("`{text}` lacks its `]`"))?;
        let name = [name.trim(), field.trim()].concat();
        let array = self.array(&name)?;
        let (axes, indices) =
            (&self.model.declarations[array].axes, indices.split(',').map(str::trim));
        if indices.clone().count() != axes.len() {
            let example =
                self.model.declarations[array].cell(vec!["..".to_owned(); axes.len()], ",");
            return Err(format!("`{text}` has the wrong number of indices for `{example}`"));
        }
        let offsets = axes.iter().zip(indices).map(|(axis, index)| match index {
            ".." | "_" => Ok(None),
            _ => self.offset(axis, index).map(Some).ok_or_else(|| {
                let [low, high] =
                    [axis.low, axis.index(axis.len) - 1].map(|it| axis.notation.show(it));
                let advice = advice(index, members(&axis.notation));
                format!("`{index}` is not in the index set {low}..{high} of `{name}`{advice}")
            }),
        });
        Ok(Selection { array, offsets: offsets.try_collect()? })
    }

    fn array(&self, name: &str) -> Result<usize, String> {
        let names = self.model.declarations.iter().map(full_name).collect_vec();
        names.iter().position(|known| known == name).ok_or_else(|| {
            if self.source.symbol(name.into()).is_some() {
                return format!("`{name}` is no decision variable, or the model gives it a value");
            }
            let known = names.iter().map(String::as_str).chain(self.enum_members());
            let advice = Some(advice(name, known)).filter(|advice| !advice.is_empty());
            let advice = advice.unwrap_or_else(|| nearest_of_all(name, &names));
            format!("the model has no variable or value `{name}`{advice}")
        })
    }

    fn offset(&self, axis: &Axis, text: &str) -> Option<usize> {
        let offset = self.member(text, &axis.notation)?.checked_sub(axis.low)?;
        usize::try_from(offset).ok().filter(|&offset| offset < axis.len)
    }

    fn member(&self, text: &str, notation: &Notation) -> Option<i64> {
        if let Some(position) = members(notation).position(|member| member == text) {
            return Some(position as i64 + 1);
        }
        let (value, written) = self.constant(text)?;
        (written == *notation || value == ABSENT).then_some(value)
    }

    /// The value of an expression such as `3` or `n - 1`.
    fn constant(&self, text: &str) -> Option<(i64, Notation)> {
        if let Ok(value) = text.parse() {
            return Some((value, Notation::Int));
        }
        let limits = Limits::default();
        let expr = parse_expression(FileId::MODEL, text, &limits).ok()?;
        match evaluate(self.source, &[expr], &limits, self.stop).pop()?.ok()? {
            Constant::Int(value, notation) => Some((value, notation)),
            Constant::Bool(value) => Some((value.into(), Notation::Bool)),
            Constant::Absent => Some((ABSENT, Notation::Int)),
            _ => None,
        }
    }

    fn enum_members(&self) -> impl Iterator<Item = &str> {
        let declarations = self.model.declarations.iter();
        let notations = declarations
            .flat_map(|each| each.axes.iter().map(|axis| &axis.notation).chain([&each.values]));
        notations.flat_map(members)
    }
}

fn members(notation: &Notation) -> impl Iterator<Item = &str> {
    let members = if let Notation::Enum(of) = notation { &of.members[..] } else { &[] };
    members.iter().map(String::as_str)
}

fn advice<'a>(name: &str, known: impl Iterator<Item = &'a str>) -> String {
    nearest(name, known).map_or_else(String::new, |near| format!("; did you mean `{near}`?"))
}

/// Where no name is near enough to be a slip of the finger.
fn nearest_of_all(name: &str, names: &[String]) -> String {
    let nearest = names.iter().min_by_key(|known| strsim::osa_distance(name, known));
    nearest.map_or_else(String::new, |near| format!("; the nearest variable is `{near}`"))
}
