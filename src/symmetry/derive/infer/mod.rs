//! Gives every expression a type, which says how a swap of members acts on its value.
//!
//! It works like type inference. Each index and each value starts in a *slot* of its own, and uses
//! unite slots. In `forall(i in S)(x[i] = y[i])`, the slots of `i` and of both arrays' indices
//! become one, and so do those of both arrays' values. `x[i] + 1` would block the values' slot,
//! since arithmetic tells members apart. An expression that no swap changes is *plain*.
//!
//! The invariant: take any sort, and a swap in it that meets its [`Requirement`]s. If the swap is
//! applied to the decisions and to the variables in scope as their types say, then the value of
//! each expression changes as its own type says. A constraint is plain, so it keeps its truth.
//!
//! The rules are those of Van Hentenryck et al., §4 and §5, stated as types.

mod arrays;
mod calls;
mod slots;

use rustc_hash::{FxHashMap, FxHashSet};
pub(super) use slots::{Notes, Read, Requirement, Slice, Slot, SlotRequirement, Slots, Table};

use self::arrays::Axis;
use super::tree::{Element, GlobalId, Node, NodeId, Op, Traits, Tree, Var};
use crate::base::Span;
use crate::language::syntax::ast::{BinaryOp, UnaryOp};

pub(super) const ARITHMETIC: &str = "used in arithmetic";
pub(super) const ORDER: &str = "compared by order";
pub(super) const COMPUTED: &str = "matched with a computed value";
pub(super) const POSITION: &str = "told apart by their positions";
pub(super) const UNKNOWN: &str = "used where the analysis cannot follow";

#[derive(Clone, Debug)]
struct Type {
    axes: Vec<Axis>,
    /// The slot of the integers, or of the sets' members. `None` is plain: no swap changes them.
    slot: Option<Slot>,
    element: Element,
}

impl Type {
    const PLAIN: Type = Type::of(None, Element::Scalar);
    const UNKNOWN: Type = Type::of(None, Element::Unknown);

    const fn of(slot: Option<Slot>, element: Element) -> Type {
        Type { axes: Vec::new(), slot, element }
    }

    fn slots(&self) -> impl Iterator<Item = Slot> + '_ {
        self.axes.iter().flat_map(Axis::slots).chain(self.slot)
    }
}

#[derive(Clone)]
struct Binding {
    var: Var,
    ty: Type,
    /// The position in [`Notes::loops`] of the loop that it belongs to.
    looped: Option<usize>,
}

/// What inference keeps from one item to the next.
#[derive(Default)]
pub(super) struct Memory {
    pub notes: Notes,
    /// Scalars without free variables that proved plain, so that a second look shows nothing new.
    plain: FxHashSet<NodeId>,
    auxiliaries: FxHashMap<GlobalId, Type>,
}

pub(super) struct Inference<'a> {
    tree: &'a mut Tree,
    notes: &'a mut Notes,
    plain: &'a mut FxHashSet<NodeId>,
    auxiliaries: &'a mut FxHashMap<GlobalId, Type>,
    scope: Vec<Binding>,
    item: Span,
}

impl Memory {
    /// Notes what it takes for a swap to keep the value of `node`.
    pub fn keep(&mut self, tree: &mut Tree, node: NodeId, item: Span) {
        let span = tree[node].span;
        let Memory { notes, plain, auxiliaries } = self;
        Inference { tree, notes, plain, auxiliaries, scope: Vec::new(), item }
            .hold(node, ORDER, span);
    }
}

impl Inference<'_> {
    fn fresh(&mut self) -> Slot {
        self.notes.slots.fresh()
    }

    fn require(&mut self, slot: Slot, requirement: Requirement, span: Span) {
        self.notes.requirements.push(SlotRequirement { slot, requirement, span, item: self.item });
    }

    fn block(&mut self, slots: impl IntoIterator<Item = Slot>, reason: &'static str, span: Span) {
        for slot in slots {
            self.require(slot, Requirement::Still(reason), span);
        }
    }

    /// Infers `node`, and lets no swap change its value.
    fn hold(&mut self, node: NodeId, reason: &'static str, span: Span) {
        let ty = self.infer(node);
        self.block(ty.slots(), reason, span);
    }

    fn hold_children(&mut self, node: &Node, reason: &'static str) {
        for &child in &node.children {
            self.hold(child, reason, node.span);
        }
    }

    fn unite(&mut self, a: Option<Slot>, b: Option<Slot>, span: Span) -> Option<Slot> {
        let (Some(a), Some(b)) = (a, b) else {
            self.block(a.or(b), COMPUTED, span);
            return None;
        };
        self.notes.slots.unite(a, b);
        Some(a)
    }

    /// The type of a value that is one of two.
    fn merge(&mut self, a: Type, b: Type, span: Span) -> Type {
        if a.axes.len() != b.axes.len() || [a.element, b.element].contains(&Element::Unknown) {
            self.block(a.axes.iter().chain(&b.axes).flat_map(Axis::slots), UNKNOWN, span);
            return Type::of(self.unite(a.slot, b.slot, span), Element::Unknown);
        }
        let axes = a.axes.into_iter().zip(b.axes).map(|(a, b)| self.align(a, b, span)).collect();
        let element = if a.element == b.element { a.element } else { Element::Set };
        Type { axes, slot: self.unite(a.slot, b.slot, span), element }
    }

    fn merge_all(&mut self, nodes: impl IntoIterator<Item = NodeId>, span: Span) -> Type {
        let mut merged = None;
        for node in nodes {
            let ty = self.infer(node);
            merged = Some(match merged {
                Some(before) => self.merge(before, ty, span),
                None => ty,
            });
        }
        merged.unwrap_or_else(|| Type::of(Some(self.fresh()), Element::Scalar))
    }

    fn infer(&mut self, id: NodeId) -> Type {
        if !self.tree.step() {
            return Type::UNKNOWN;
        }
        let node = &self.tree[id];
        if let Some(element) = node.is_constant().then(|| self.tree.integral(id)).flatten() {
            // Each use of a constant has a slot of its own, so it links nothing.
            let (span, slot) = (node.span, self.fresh());
            let requirement = if element == Element::Set {
                Requirement::Closed(id)
            } else {
                Requirement::Fixed(id)
            };
            self.require(slot, requirement, span);
            return Type::of(Some(slot), element);
        }
        let is_closed = node.free.is_empty() && !node.may_be(Traits::CHOICE);
        if is_closed && self.plain.contains(&id) {
            return Type::PLAIN;
        }
        let ty = self.compose(id, &node.clone());
        if is_closed && ty.slot.is_none() && ty.axes.is_empty() && ty.element == Element::Scalar {
            self.plain.insert(id);
        }
        ty
    }

    fn compose(&mut self, id: NodeId, node: &Node) -> Type {
        let (span, children) = (node.span, &node.children[..]);
        match node.op {
            Op::Global(global) => self.global(global, &[], span),
            Op::Bound(var) => self.binding(var).map_or(Type::UNKNOWN, |it| it.ty.clone()),
            Op::Absent => Type::of(Some(self.fresh()), Element::Scalar),
            Op::Int(_) | Op::Bool(_) | Op::Literal(_) | Op::Length(_) => Type::PLAIN,
            Op::Unary(UnaryOp::Not | UnaryOp::Minus | UnaryOp::Plus) => {
                self.computed(node, ARITHMETIC)
            }
            Op::Binary(op) => self.binary(op, node),
            Op::Range => Type { element: Element::Set, ..self.computed(node, ORDER) },
            Op::Set => self.set_of(children, span),
            Op::List => self.list(children, span),
            Op::Collect => Type::of(self.entries(children[0]).slot, Element::Set),
            Op::Index => self.index(children[0], &children[1..], span),
            Op::Reshape { declared } => self.reshape(node, declared),
            Op::Loop => self.looped(id, true),
            Op::If => self.conditional(children, span),
            Op::Either => self.either(children, span),
            Op::Pair { .. } => self.compared(children, span),
            Op::Window(window) => {
                let slot = self.merge_all(children.iter().copied(), span).slot;
                slot.into_iter().for_each(|it| self.require(it, Requirement::Window(window), span));
                Type::PLAIN
            }
            Op::Turned(window) => {
                self.hold(children[1], ARITHMETIC, span);
                self.restricted(children[0], Requirement::Window(window), span)
            }
            Op::Given => {
                let (value, conditions) = node.split_last();
                conditions.iter().for_each(|&condition| self.hold(condition, COMPUTED, span));
                self.infer(value)
            }
            Op::Defined => {
                self.entries(children[0]);
                Type::PLAIN
            }
            Op::Within => self.membership(children[0], children[1], span),
            Op::Local(var) => {
                let ty = self.infer(children[0]);
                self.scope.push(Binding { var, ty, looped: None });
                let body = self.infer(children[1]);
                self.scope.pop();
                body
            }
            Op::Choice { rank, element } => self.choice(children, rank, element, span),
            Op::Call(name) => self.call(&name, node),
            Op::Opaque => {
                let in_scope: Vec<Slot> = self.scope.iter().flat_map(|it| it.ty.slots()).collect();
                self.block(in_scope, UNKNOWN, span);
                self.unknown(node)
            }
            Op::Apply(_) | Op::Whole | Op::Each(_) | Op::IndexSet(..) => self.unknown(node),
        }
    }

    fn binding(&self, var: Var) -> Option<&Binding> {
        self.scope.iter().rfind(|binding| binding.var == var)
    }

    /// The type of a function of `member` that commutes with the maps that meet `requirement`.
    fn restricted(&mut self, member: NodeId, requirement: Requirement, span: Span) -> Type {
        let ty = self.infer(member);
        ty.slot.into_iter().for_each(|slot| self.require(slot, requirement, span));
        ty
    }

    /// As [`infer`](Inference::infer), but `n + 1 - i` is a member like `i`.
    fn subscript(&mut self, id: NodeId) -> Type {
        let (span, terms) = (self.tree[id].span, self.tree.operands(id, BinaryOp::Add));
        let (constants, others): (Vec<NodeId>, Vec<NodeId>) =
            terms.into_iter().partition(|&it| self.tree.is_constant_integer(it));
        if let ([negated], [_, ..]) = (&others[..], &constants[..])
            && self.tree[*negated].op == Op::Unary(UnaryOp::Minus)
            && let member = self.tree[*negated].children[0]
            && matches!(self.tree[member].op, Op::Bound(var) if self.tree.is_integer(var))
        {
            let sum = self.tree.joined(BinaryOp::Add, &constants, span);
            return self.restricted(member, Requirement::Mirror(sum), span);
        }
        self.infer(id)
    }

    fn computed(&mut self, node: &Node, reason: &'static str) -> Type {
        self.hold_children(node, reason);
        Type::PLAIN
    }

    fn unknown(&mut self, node: &Node) -> Type {
        self.hold_children(node, UNKNOWN);
        Type::UNKNOWN
    }

    fn compared(&mut self, operands: &[NodeId], span: Span) -> Type {
        self.merge_all(operands.iter().copied(), span);
        Type::PLAIN
    }

    fn set_of(&mut self, members: &[NodeId], span: Span) -> Type {
        let member = self.merge_all(members.iter().copied(), span);
        Type::of(self.flat(member, span).slot, Element::Set)
    }

    /// Types the test that a value, or each entry of an array, lies in a set or in an array.
    fn membership(&mut self, value: NodeId, among: NodeId, span: Span) -> Type {
        let (value, among) = (self.entries(value), self.entries(among));
        self.unite(value.slot, among.slot, span);
        Type::PLAIN
    }

    fn binary(&mut self, op: BinaryOp, node: &Node) -> Type {
        use BinaryOp::*;
        let (span, operands) = (node.span, &node.children[..]);
        match op {
            Equal | NotEqual | WeakEqual | WeakNotEqual | Subset => self.compared(operands, span),
            In => self.membership(operands[0], operands[1], span),
            Union | Intersect | Diff | SymDiff | Default => {
                self.merge_all(operands.iter().copied(), span)
            }
            Less | LessEqual => self.ordered(op == Less, node),
            Concat => self.concatenation(operands, span),
            Add | And | Or => {
                let operands = operands.iter().flat_map(|&it| self.tree.operands(it, op));
                let closed = self.tree.with_rings_closed(op, &operands.collect::<Vec<_>>());
                closed.into_iter().flatten().for_each(|it| self.hold(it, ARITHMETIC, span));
                Type::PLAIN
            }
            _ => self.computed(node, ARITHMETIC),
        }
    }

    /// A comparison with a constant cuts the members in two, as `x > 0` sets 0 apart in `0..n`.
    fn ordered(&mut self, strict: bool, node: &Node) -> Type {
        let (low, high) = (node.children[0], node.children[1]);
        let (value, cut) = if self.tree.is_constant_integer(high) {
            (low, Requirement::Cut(high, -i64::from(strict)))
        } else if self.tree.is_constant_integer(low) {
            (high, Requirement::Cut(low, i64::from(strict) - 1))
        } else {
            return self.computed(node, ORDER);
        };
        if let Some(slot) = self.infer(value).slot {
            self.require(slot, cut, node.span);
        }
        Type::PLAIN
    }

    fn conditional(&mut self, children: &[NodeId], span: Span) -> Type {
        let (arms, otherwise) = children.as_chunks::<2>();
        for &[test, _] in arms {
            self.hold(test, COMPUTED, span);
        }
        self.merge_all(arms.iter().map(|arm| arm[1]).chain(otherwise.iter().copied()), span)
    }

    /// Unlike the branches of an `if`, overloads may give a set or a scalar.
    fn either(&mut self, readings: &[NodeId], span: Span) -> Type {
        let types: Vec<Type> = readings.iter().map(|&reading| self.infer(reading)).collect();
        let agree = types.iter().all(|ty| ty.element == types[0].element);
        let start = if agree { types[0].clone() } else { Type::UNKNOWN };
        types.into_iter().fold(start, |a, b| self.merge(a, b, span))
    }

    /// The solver may choose the image of whatever it could choose before.
    fn choice(&mut self, sets: &[NodeId], rank: usize, element: Element, span: Span) -> Type {
        let axes = sets[..rank].iter().map(|&set| self.axis_over(set, span)).collect();
        let slot = match sets.get(rank) {
            Some(&domain) => self.infer(domain).slot,
            None => Some(self.fresh()),
        };
        if element == Element::Unknown {
            self.block(slot, UNKNOWN, span);
            return Type { axes, slot: None, element };
        }
        Type { axes, slot, element }
    }
}
