//! Types calls to the library: builtins by their traits, and globals by their rules.
//!
//! The rule of `all_different(x)` lets both the positions and the values of `x` be permuted. That
//! of `increasing(x)` blocks both. Such rules are the base cases of Van Hentenryck et al., §4.

use itertools::Itertools;

use super::arrays::Axis;
use super::{ARITHMETIC, Inference, ORDER, POSITION, Requirement, Slot, Type, UNKNOWN};
use crate::base::Span;
use crate::language::globals::{Axes, Place, Row, Rule, Sort};
use crate::language::library::{self, Behaviour};
use crate::symmetry::derive::tree::{Element, Node, NodeId};

const GLOBAL: &str = "told apart by a global constraint";

/// Everything in a call that has one sort of the global's rule.
struct Tied {
    sort: Sort,
    axis: Option<Axis>,
    /// The slot of the values, if any have this sort.
    values: Option<Option<Slot>>,
}

impl Inference<'_> {
    pub(super) fn call(&mut self, name: &str, node: &Node) -> Type {
        let (span, arguments) = (node.span, &node.children[..]);
        let Some(entry) = library::lookup(name) else { return self.unknown(node) };
        let behaviour = match (entry.behaviour(), entry.global) {
            (None | Some(Behaviour::Pure), Some(row)) => return self.global_call(row, node),
            (behaviour, _) => behaviour.unwrap_or(Behaviour::Pure),
        };
        match (behaviour, arguments) {
            (Behaviour::Fold, _) => {
                self.hold_entries(arguments, ARITHMETIC, span);
                Type::PLAIN
            }
            (Behaviour::Extreme, _) => {
                let types = self.hold_entries(arguments, ORDER, span);
                let is_of_set = arguments.len() == 1;
                let is_scalar = |ty: &Type| match ty.element {
                    Element::Set => is_of_set && ty.axes.is_empty(),
                    element => element == Element::Scalar,
                };
                if types.iter().all(is_scalar) { Type::PLAIN } else { Type::UNKNOWN }
            }
            (Behaviour::Domain, _) => {
                self.hold_entries(arguments, UNKNOWN, span);
                Type::of(None, Element::Set)
            }
            (Behaviour::Numeric, &[value]) => {
                let ty = self.infer(value);
                self.block(ty.slot, ARITHMETIC, span);
                Type { slot: None, ..ty }
            }
            (Behaviour::Numeric, _) => self.computed(node, ARITHMETIC),
            (Behaviour::SetFold, &[sets]) => Type::of(self.entries(sets).slot, Element::Set),
            (Behaviour::Measure, &[value]) => {
                self.entries(value);
                Type::PLAIN
            }
            (Behaviour::Flatten, &[array]) => {
                let ty = self.array(array);
                Type { axes: vec![self.flattened(ty.axes)], ..ty }
            }
            (Behaviour::IndexSet { axis, .. }, &[array]) => self.index_set(array, axis),
            _ => self.unknown(node),
        }
    }

    fn hold_entries(&mut self, nodes: &[NodeId], reason: &'static str, span: Span) -> Vec<Type> {
        let types: Vec<Type> = nodes.iter().map(|&node| self.entries(node)).collect();
        self.block(types.iter().filter_map(|ty| ty.slot), reason, span);
        types
    }

    fn global_call(&mut self, row: &Row, node: &Node) -> Type {
        let (span, arguments) = (node.span, &node.children[..]);
        let is_bag = |at: usize| {
            let places = row.forms.iter().map(|form| &form.rule().args);
            let mut places = places.filter(|places| places.len() == arguments.len());
            places.all(|places| places[at].axes == Axes::AnyOrder)
        };
        let types: Vec<Type> = (arguments.iter().enumerate())
            .map(|(at, &id)| if is_bag(at) { self.entries(id) } else { self.infer(id) })
            .collect();
        let Some(rule) = rule_for(row, &types) else {
            self.block(types.iter().flat_map(Type::slots), UNKNOWN, span);
            return Type::UNKNOWN;
        };
        let mut tied = Vec::new();
        for ((ty, &id), place) in types.into_iter().zip(arguments).zip(&rule.args) {
            let ty = if place.takes(0) { ty } else { self.as_array(ty, id) };
            self.tie(ty, place, &mut tied, span);
        }
        for entry in &mut tied {
            self.settle(entry, rule, span);
        }
        match &rule.result {
            None => Type::PLAIN,
            Some(place) => self.result(row, place, &tied, span),
        }
    }

    fn tie(&mut self, ty: Type, place: &Place, tied: &mut Vec<Tied>, span: Span) {
        for (at, axis) in ty.axes.into_iter().enumerate() {
            let sort = match &place.axes {
                Axes::AnyOrder => continue,
                Axes::InOrder => None,
                Axes::Each(sorts) => sorts[at],
            };
            let Some(sort) = sort else {
                self.block(axis.slots(), POSITION, span);
                continue;
            };
            let entry = entry(tied, sort);
            entry.axis = Some(match entry.axis.take() {
                Some(before) => self.align(before, axis, span),
                None => axis,
            });
        }
        match place.values {
            None => self.block(ty.slot, GLOBAL, span),
            Some(sort) => {
                let entry = entry(tied, sort);
                let united = entry.values.map(|before| self.unite(before, ty.slot, span));
                entry.values = Some(united.unwrap_or(ty.slot));
            }
        }
    }

    /// Links the values of a sort to its axes, which they index.
    fn settle(&mut self, tied: &mut Tied, rule: &Rule, span: Span) {
        let fixed = tied.sort.fixed_value();
        let is_result = rule.result.as_ref().is_some_and(|place| place.values == Some(tied.sort));
        if let Some(axis) = &tied.axis
            && (tied.values.is_some() || is_result || fixed.is_some())
        {
            let indices = self.indices(axis, span);
            let united = tied.values.map(|values| self.unite(values, indices, span));
            tied.values = Some(united.unwrap_or(indices));
        }
        if let (Some(value), Some(Some(slot))) = (fixed, tied.values) {
            let constant = self.tree.int(value, span);
            self.require(slot, Requirement::Fixed(constant), span);
        }
    }

    fn result(&mut self, row: &Row, place: &Place, tied: &[Tied], span: Span) -> Type {
        let of = |sort: Option<Sort>| tied.iter().find(|entry| Some(entry.sort) == sort);
        let slot = |sort| of(sort).and_then(|entry| entry.values?);
        let gives_sets = row.signatures("").iter().any(|it| {
            it.strip_prefix("function")
                .and_then(|it| it.split(':').next())
                .is_some_and(|it| it.contains("set"))
        });
        let Axes::Each(sorts) = &place.axes else {
            self.block(slot(place.values), GLOBAL, span);
            return Type::UNKNOWN;
        };
        let axes =
            sorts.iter().map(|&sort| match (slot(sort), of(sort).and_then(|it| it.axis.clone())) {
                // Whether the result starts at 1 or keeps the argument's indices, the positions agree.
                (None, Some(axis)) => self.flattened(vec![axis]),
                (Some(_), Some(axis)) => axis,
                (Some(slot), None) => Axis::of_members(slot, None),
                (None, None) => Axis::STILL,
            });
        let axes = axes.collect();
        if gives_sets {
            self.block(slot(place.values), GLOBAL, span);
            return Type { axes, ..Type::UNKNOWN };
        }
        Type { axes, slot: slot(place.values), element: Element::Scalar }
    }
}

fn entry(tied: &mut Vec<Tied>, sort: Sort) -> &mut Tied {
    let at = tied.iter().position(|entry| entry.sort == sort).unwrap_or_else(|| {
        tied.push(Tied { sort, axis: None, values: None });
        tied.len() - 1
    });
    &mut tied[at]
}

/// The rule of the form that takes these arguments as they are, or else with sets as arrays.
fn rule_for(row: &Row, types: &[Type]) -> Option<&'static Rule> {
    if types.iter().any(|ty| ty.element == Element::Unknown && ty.axes.is_empty()) {
        return None;
    }
    let ranks: Vec<usize> = types.iter().map(|ty| ty.axes.len()).collect();
    let takes = |place: &Place, ty: &Type| {
        place.takes(ty.axes.len())
            || (ty.axes.is_empty() && ty.element == Element::Set && place.takes(1))
    };
    let fits = |rule: &&Rule| {
        rule.args.len() == types.len()
            && rule.args.iter().zip(types).all(|(place, ty)| takes(place, ty))
    };
    let coerced = || row.forms.iter().map(|form| form.rule()).filter(fits).exactly_one().ok();
    row.form(&ranks).map(|form| form.rule()).or_else(coerced)
}
