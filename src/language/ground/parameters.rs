//! The parameters that a ground model depends on, each with a test for its value.

use itertools::Itertools;
use rustc_hash::FxHashMap;
use ustr::Ustr;

use super::Parameter;
use super::eval::{Array, Base, Evaluator, Tag, Value, is_tuple};
use super::numbers::{Numbers, numbers, positions};
use crate::base::IntSet;
use crate::language::model::{Model, Symbol, SymbolKind};
use crate::language::syntax::ast::{BaseType, EnumPart, ExprKind, ItemKind};
use crate::language::syntax::{quote_identifier, write};

/// The most characters in which a guard repeats data.
pub(crate) const LONGEST_GUARD: usize = 2_000;

/// The parameters that were evaluated, in order of declaration.
pub(super) fn parameters(evaluator: &mut Evaluator) -> Vec<Parameter> {
    let model = evaluator.model;
    let members = members_in_use(model);
    let names = model.items().filter_map(|(id, item)| {
        let symbol = model.symbol(item.declared_name()?.text)?;
        (symbol.item == id).then_some(symbol)
    });
    let each = names.filter_map(|symbol| {
        let name = symbol.name.text;
        let from_data = symbol.definition.map(|definition| definition.from_data);
        // Data may give values to variables too.
        let value =
            evaluator.known(name).filter(|it| !it.is_var() || from_data == Some(true))?.clone();
        let guard = match symbol.kind {
            SymbolKind::Enum => enum_guard(evaluator, symbol, &value, members.get(&name)),
            _ => guard(&quote_identifier(&name), &value),
        };
        let is_listed = from_data != Some(false) && symbol.kind != SymbolKind::Enum;
        let has_shape = declares_its_shape(model, symbol);
        let listed = || match value.is_var() {
            true => {
                has_shape.then(|| assigned_variables(evaluator, symbol, &value))?.map(|it| vec![it])
            }
            false => numbers(&quote_identifier(&name), &value, has_shape),
        };
        Some(Parameter {
            numbers: is_listed.then(listed).flatten(),
            name,
            shown: evaluator.show_briefly(&value).unwrap_or_else(|_| "…".to_owned()),
            from_data: from_data.unwrap_or(true),
            guard: guard.filter(|guard| guard.len() <= LONGEST_GUARD),
        })
    });
    each.collect()
}

/// Which of the model's variables the data puts in the cells of an array.
fn assigned_variables(evaluator: &Evaluator, symbol: &Symbol, value: &Value) -> Option<Numbers> {
    let (model, mut lists, mut all) = (evaluator.model, Vec::new(), Vec::new());
    let reached = model.reach([model.value(symbol.name.text)?.span]).into_iter();
    for name in
        reached.sorted_by_key(|name| name.as_str()).filter(|&name| model.value(name).is_none())
    {
        let Some(Value::Array(array)) = evaluator.known(name) else { continue };
        lists.push(format!("array1d({})", quote_identifier(&name)));
        for cell in array.cells.iter() {
            let Value::Var(term, _) = cell else { return None };
            all.push(*term);
        }
    }
    lists.first()?;
    positions(&quote_identifier(&symbol.name.text), value, &lists.join(" ++ "), &all)
}

/// For each enum, the members that the model's own files name. Any valid data defines them.
pub(super) fn members_in_use(model: &Model) -> FxHashMap<Ustr, Vec<Ustr>> {
    let items = model.items().filter(|&(id, _)| !model.is_data(id));
    let uses = items.flat_map(|(_, item)| model.uses_within(item.span));
    let symbols = uses.map(|name| name.text).unique().filter_map(|name| model.symbol(name));
    let mut members: FxHashMap<Ustr, Vec<Ustr>> = FxHashMap::default();
    for symbol in symbols.filter(|symbol| symbol.kind == SymbolKind::EnumMember) {
        if let Some(owner) = model.enum_behind(symbol) {
            members.entry(owner).or_default().push(symbol.name.text);
        }
    }
    members
}

fn enum_guard(
    evaluator: &Evaluator,
    symbol: &Symbol,
    all: &Value,
    in_use: Option<&Vec<Ustr>>,
) -> Option<String> {
    let (name, Value::Set(members, _)) = (symbol.name.text, all) else { return None };
    let mut tests = vec![format!("card({}) = {}", quote_identifier(&name), members.len())];
    if symbol.definition?.from_data {
        let parts = evaluator.model.value(name)?.enum_parts();
        if parts.iter().any(|part| matches!(part, EnumPart::Constructor(..))) {
            return None;
        }
        for &member in in_use.into_iter().flatten() {
            tests.push(guard(&quote_identifier(&member), evaluator.known(member)?)?);
        }
    }
    Some(tests.join(" /\\ "))
}

/// A Boolean expression that holds only where the expression `path` has this value.
fn guard(path: &str, value: &Value) -> Option<String> {
    match value {
        Value::Absent => Some(format!("absent({path})")),
        Value::Array(array) => array_guard(path, array),
        Value::Record(fields) => {
            let name = |name: &Ustr| {
                if is_tuple(fields) { name.to_string() } else { quote_identifier(name).into() }
            };
            let each =
                fields.iter().map(|(field, it)| guard(&format!("{path}.{}", name(field)), it));
            Some(each.collect::<Option<Vec<_>>>()?.join(" /\\ "))
        }
        _ => Some(format!("{path} = {}", literal(value)?)),
    }
}

/// Whether the declaration gives each index set in full, so that other parameters fix them.
fn declares_its_shape(model: &Model, symbol: &Symbol) -> bool {
    let ItemKind::Declaration(declaration) = &model.item(symbol.item).kind else { return false };
    let BaseType::Array { indices, .. } = &declaration.ty.base else { return false };
    indices.iter().all(|index| match &index.base {
        BaseType::Domain(set) => match &set.kind {
            ExprKind::Range(range) => range.low.is_some() && range.high.is_some(),
            // An alias may stand for `int`.
            _ => set
                .as_name()
                .and_then(|name| model.symbol(name.text))
                .is_none_or(|it| it.kind != SymbolKind::Alias),
        },
        _ => false,
    })
}

fn shape_guard(path: &str, array: &Array) -> String {
    let rank = array.extents.len();
    let mut axes = (1..).zip(&array.extents).map(|(axis, extent)| {
        let which = if rank == 1 { String::new() } else { format!("_{axis}of{rank}") };
        format!("index_set{which}({path}) = {}..{}", extent.low, extent.high())
    });
    axes.join(" /\\ ")
}

fn array_guard(path: &str, array: &Array) -> Option<String> {
    let rank = array.extents.len();
    if array.cells.len() > LONGEST_GUARD / 3 || rank > 6 {
        return None;
    }
    if array.cells.is_empty() && rank == 1 {
        return Some(format!("length({path}) = 0"));
    }
    let shape = shape_guard(path, array);
    let cells = if array.value_type.base == Base::Other || array.value_type.optional {
        let each = (1..)
            .zip(array.cells.iter())
            .map(|(at, it)| guard(&format!("array1d({path})[{at}]"), it));
        each.collect::<Option<Vec<_>>>()?.join(" /\\ ")
    } else {
        let each = array.cells.iter().map(literal).collect::<Option<Vec<_>>>()?;
        format!("array1d({path}) = {}", write::list(each))
    };
    // Comparing arrays of different lengths is an error, so that comparison must not be reached.
    Some(if array.cells.is_empty() {
        shape
    } else {
        format!("if {shape} then {cells} else false endif")
    })
}

/// The members of enums are written as numbers, since other data may name them otherwise.
fn literal(value: &Value) -> Option<String> {
    match value {
        Value::Bool(value) => Some(value.to_string()),
        Value::Int(i64::MIN | i64::MAX, _) => None,
        Value::Int(value, _) => Some(value.to_string()),
        Value::Float(value) if value.is_finite() => Some(format!("{value:?}")),
        Value::Text(text) if text.len() <= LONGEST_GUARD => Some(write::string(text)),
        Value::Set(members, Tag::BOOL) => Some(write::set(members.iter().map(|it| it != 0))),
        Value::Set(members, _) if members.ranges().len() <= LONGEST_GUARD => {
            Some(set_literal(members))
        }
        _ => None,
    }
}

fn set_literal(members: &IntSet) -> String {
    let written = members.to_string();
    if !written.contains("union") {
        return written;
    }
    // `union` binds tighter than `..` in some versions of MiniZinc.
    format!("(({}))", written.replace(" union ", ") union ("))
}
