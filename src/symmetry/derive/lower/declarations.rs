//! Types, and what the top-level names stand for.

use ustr::Ustr;

use super::Lowering;
use crate::base::Span;
use crate::language::model::{Symbol, SymbolKind};
use crate::language::syntax::ast::{
    BaseType, BinaryOp, Declaration, Expr, Inst, ItemKind, TypeInst,
};
use crate::symmetry::derive::Members;
use crate::symmetry::derive::tree::{
    Element, Global, GlobalId, MAX_HEIGHT, NodeId, Op, Role, Traits,
};

/// Definitions and aliases are followed no deeper.
const MAX_DEPTH: u32 = MAX_HEIGHT / 4;

#[derive(Clone, Copy)]
pub(super) struct Named {
    value: NodeId,
    /// What the definition of a variable demands of a solution.
    check: Option<NodeId>,
}

/// A declared type.
pub(super) struct Shape {
    /// `None` for `int`.
    axes: Vec<Option<NodeId>>,
    pub domain: Option<NodeId>,
    element: Element,
    members: Option<Members>,
    traits: Traits,
}

impl Shape {
    fn scalar(members: Option<Members>, traits: Traits) -> Shape {
        Shape { axes: Vec::new(), domain: None, element: Element::Scalar, members, traits }
    }

    fn unknown(traits: Traits) -> Shape {
        let traits = traits | Traits::FLOAT | Traits::OPTIONAL;
        Shape { element: Element::Unknown, ..Shape::scalar(None, traits) }
    }

    fn is_variable(&self) -> bool {
        self.traits.only(Traits::VARIABLE) != Traits::NONE
    }
}

impl<'a> Lowering<'a> {
    pub(super) fn shape(&mut self, ty: &'a TypeInst) -> Shape {
        let mut shape = match &ty.base {
            BaseType::Bool => Shape::scalar(None, Traits::NONE),
            BaseType::Int => Shape::scalar(Some(Members::Integers), Traits::NONE),
            BaseType::Float | BaseType::String => Shape::scalar(None, Traits::FLOAT),
            BaseType::Domain(domain) => self.domain_shape(domain),
            BaseType::Set(element) => Shape { element: Element::Set, ..self.shape(element) },
            BaseType::Array { indices, element } => {
                let axes = indices.iter().map(|index| self.shape(index).domain).collect();
                let element = self.shape(element);
                let is_named = |it: &TypeInst| matches!(it.base, BaseType::NamedIndex { .. });
                if element.axes.is_empty() && !indices.iter().any(is_named) {
                    Shape { axes, ..element }
                } else {
                    // The type of an entry may depend on its indices.
                    let domain = Some(self.tree.add(Op::Opaque, &[], ty.span));
                    Shape { axes, domain, ..Shape::unknown(element.traits) }
                }
            }
            BaseType::NamedIndex { set, .. } => self.domain_shape(set),
            BaseType::SizedSet { element, .. } => self.compound_shape(ty, [&**element]),
            BaseType::Tuple(parts) | BaseType::Concat(parts) => self.compound_shape(ty, parts),
            BaseType::Record(fields) => self.compound_shape(ty, fields.iter().map(|it| &it.1)),
            BaseType::Annotation | BaseType::Inferred | BaseType::Generic(_) => {
                Shape::unknown(Traits::NONE)
            }
        };
        shape.traits = shape.traits
            | Traits::VARIABLE.when(matches!(ty.inst, Inst::Var | Inst::Any))
            | Traits::OPTIONAL.when(ty.optional);
        shape
    }

    fn domain_shape(&mut self, domain: &'a Expr) -> Shape {
        let name = domain.as_name().filter(|name| !self.scope.values.contains_key(&name.text));
        let symbol = name.and_then(|name| self.model.symbol(name.text));
        if let Some(ItemKind::Alias(alias)) = symbol.map(|it| &self.model.item(it.item).kind) {
            if self.depth >= MAX_DEPTH || !self.tree.step() {
                self.tree.steps = 0;
                return Shape::unknown(Traits::VARIABLE);
            }
            self.depth += 1;
            let shape = self.at_top_level(|this| this.shape(&alias.ty));
            self.depth -= 1;
            return shape;
        }
        let domain = self.expr(domain);
        // These are aliases.
        if self.tree[domain].op == Op::Binary(BinaryOp::Concat) {
            return Shape { domain: Some(domain), ..Shape::unknown(Traits::VARIABLE) };
        }
        let is_float = self.tree[domain].may_be(Traits::FLOAT);
        let members = (!is_float).then(|| self.tree.members(domain));
        Shape { domain: Some(domain), ..Shape::scalar(members, Traits::FLOAT.when(is_float)) }
    }

    /// Its domain stands for all those of the parts, which no swap may change.
    fn compound_shape(
        &mut self,
        ty: &'a TypeInst,
        parts: impl IntoIterator<Item = &'a TypeInst>,
    ) -> Shape {
        let (mut traits, mut sets) = (Traits::NONE, Vec::new());
        if let BaseType::SizedSet { cardinality, .. } = &ty.base {
            sets.push(self.expr(cardinality));
        }
        for part in parts {
            let part = self.shape(part);
            traits = traits | part.traits;
            sets.extend(part.axes.into_iter().flatten().chain(part.domain));
        }
        let domain = self.tree.add(Op::Apply(Ustr::from("(:)")), &sets, ty.span);
        Shape { domain: Some(domain), ..Shape::unknown(traits) }
    }

    /// The value of a declaration in a `let`, and a domain that it is yet to be held to.
    pub(super) fn local_value(&mut self, it: &'a Declaration) -> (NodeId, Option<NodeId>) {
        let shape = self.shape(&it.ty);
        if let Some(value) = &it.value {
            return (self.declared_value(value, &shape), shape.domain);
        }
        let (rank, element) = (shape.axes.len(), shape.element);
        let parts: Vec<NodeId> = shape.axes.iter().flatten().copied().chain(shape.domain).collect();
        let is_complete = shape.axes.iter().all(Option::is_some);
        let op = if is_complete { Op::Choice { rank, element } } else { Op::Opaque };
        (self.tree.add_with(op, &parts, it.name.span, shape.traits), None)
    }

    fn declared_value(&mut self, value: &'a Expr, shape: &Shape) -> NodeId {
        let mut node = self.expr(value);
        let sets: Option<Vec<NodeId>> = shape.axes.iter().copied().collect();
        if let Some(mut children) = sets.filter(|sets| !sets.is_empty()) {
            children.push(node);
            node = self.tree.add(Op::Reshape { declared: true }, &children, value.span);
        }
        match shape.traits.only(Traits::OPTIONAL) {
            optional if optional == Traits::NONE || shape.element == Element::Unknown => node,
            optional => self.tree.placed(node, self.tree[node].span, optional),
        }
    }

    /// What a top-level name stands for, if that is known.
    pub(super) fn top_level(&mut self, name: Ustr) -> Option<NodeId> {
        self.named(name).map(|named| named.value)
    }

    /// Declares a top-level variable, and gives what its definition demands.
    pub fn variable(&mut self, it: &'a Declaration) -> Option<NodeId> {
        let item = self.model.symbol(it.name.text)?.item;
        // Reading a domain may show that it depends on variables.
        let is_parameter =
            !self.model.is_variable(item) && !it.ty.is_inferred() && !it.ty.has_domain();
        if is_parameter { None } else { self.named(it.name.text)?.check }
    }

    fn named(&mut self, name: Ustr) -> Option<Named> {
        if let Some(&known) = self.named.get(&name) {
            return known;
        }
        let symbol = *self.model.symbol(name)?;
        self.named.insert(name, None);
        let calling = std::mem::take(&mut self.calling);
        let named = self.at_top_level(|this| this.read(symbol));
        self.calling = calling;
        self.named.insert(name, named);
        named
    }

    fn read(&mut self, symbol: Symbol) -> Option<Named> {
        let item = self.model.item(symbol.item);
        let value = match (symbol.kind, &item.kind) {
            (SymbolKind::Declaration, ItemKind::Declaration(it)) => {
                return Some(self.declaration(it, symbol));
            }
            (SymbolKind::Enum | SymbolKind::EnumMember, ItemKind::Enum(of)) => {
                let shape = Shape::scalar(Some(Members::Enum(of.name.text)), Traits::NONE);
                match symbol.kind {
                    SymbolKind::Enum => {
                        self.global(symbol, Role::Enum, Shape { element: Element::Set, ..shape })
                    }
                    _ => self.global(symbol, Role::Parameter, shape),
                }
            }
            _ => return None,
        };
        Some(Named { value, check: None })
    }

    fn declaration(&mut self, it: &'a Declaration, symbol: Symbol) -> Named {
        let shape = self.shape(&it.ty);
        let own = symbol.definition.filter(|it| !it.from_data && !self.model.is_broken(it.item));
        let definition = own.and_then(|_| self.model.value(it.name.text));
        let unchecked = |value| Named { value, check: None };
        if !shape.is_variable() {
            let is_integral = shape.axes.is_empty() && shape.members.is_some();
            let value = self.global(symbol, Role::Parameter, shape);
            if let Some(definition) = definition
                && is_integral
                && self.depth < MAX_DEPTH
            {
                let meaning = self.expr(definition);
                self.tree.define(value, meaning);
            }
            return unchecked(value);
        }
        match (definition, symbol.definition) {
            (Some(definition), _) => self.defined(symbol, shape, definition),
            (None, Some(_)) => {
                self.held.hold_name(it.name.text, it.name.span);
                unchecked(self.global(symbol, Role::Sealed, shape))
            }
            (None, None) => unchecked(self.global(symbol, Role::Decision, shape)),
        }
    }

    /// A variable that has a definition stands for it, unless copies of that could differ.
    fn defined(&mut self, symbol: Symbol, shape: Shape, definition: &'a Expr) -> Named {
        let (span, domain) = (definition.span, shape.domain);
        let mut value = self.declared_value(definition, &shape);
        let mut checks = Vec::new();
        if self.tree[value].may_be(Traits::CHOICE) || self.tree[value].height > MAX_DEPTH {
            let name = self.global(symbol, Role::Auxiliary, shape);
            checks.push(self.tree.add(Op::Binary(BinaryOp::Equal), &[name, value], span));
            value = name;
        } else if self.tree.is_idle(value, domain) {
            return Named { value, check: None };
        }
        checks.push(match domain {
            Some(domain) => self.tree.add(Op::Within, &[value, domain], span),
            None => self.tree.add(Op::Defined, &[value], span),
        });
        Named { value, check: Some(self.tree.joined(BinaryOp::And, &checks, span)) }
    }

    fn global(&mut self, symbol: Symbol, role: Role, shape: Shape) -> NodeId {
        let (id, name, span) = (self.tree.globals.len(), symbol.name.text, symbol.name.span);
        let axes = shape.axes.iter().enumerate();
        let axes = axes.map(|(axis, &set)| self.constant_axis(id, axis, set, span)).collect();
        if shape.domain.is_some_and(|domain| self.tree[domain].may_be(Traits::CHOICE)) {
            self.held.hold_name(name, span);
        }
        let domain = shape.domain.filter(|&domain| self.tree[domain].is_constant());
        let is_optional = shape.traits.only(Traits::OPTIONAL) != Traits::NONE;
        let can_swap = domain == shape.domain && !(is_optional && role == Role::Parameter);
        let (element, members) = (shape.element, if can_swap { shape.members } else { None });
        self.tree.globals.push(Global { name, role, axes, domain, element, members });
        self.tree.add_with(Op::Global(id), &[], span, shape.traits)
    }

    fn constant_axis(
        &mut self,
        id: GlobalId,
        axis: usize,
        set: Option<NodeId>,
        span: Span,
    ) -> NodeId {
        match set {
            Some(set) if self.tree[set].is_constant() => set,
            _ => self.tree.add(Op::IndexSet(id, axis), &[], span),
        }
    }
}
