//! The model as derivation sees it: names resolved, and calls and definitions put in place.

use std::ops::{BitOr, Index};

use smallvec::SmallVec;
use ustr::Ustr;

use super::Members;
use super::form::Forms;
use super::windows::Window;
use crate::base::Span;
use crate::language::syntax::ast::{BinaryOp, UnaryOp};

/// Bounds the recursion of every walk.
pub(super) const MAX_HEIGHT: u32 = 1_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct NodeId(u32);

/// The variable of a generator or of a `let`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Var(u32);

/// A position in [`Tree::globals`].
pub(super) type GlobalId = usize;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Op {
    Int(i64),
    Bool(bool),
    /// A float or a string, by its text.
    Literal(Ustr),
    Absent,
    Global(GlobalId),
    /// The index set of one axis of a top-level array.
    IndexSet(GlobalId, usize),
    Length(GlobalId),
    Bound(Var),
    Unary(UnaryOp),
    /// Associative operators take any number of operands. `>`, `>=`, `<-`, `superset` and `-` are
    /// written with others.
    Binary(BinaryOp),
    Range,
    Set,
    List,
    /// The set of the entries of a list.
    Collect,
    /// An array and its subscripts.
    Index,
    /// The subscript `..`.
    Whole,
    /// An array's new index sets and the array. A declaration may only restate them.
    Reshape {
        declared: bool,
    },
    /// Conditions and branches in turn, then the last branch.
    If,
    /// One of its children, which are the overloads that a call may mean.
    Either,
    /// Clauses and then a body. A clause is an `Each`, a `Pair` or a condition.
    Loop,
    Each(Var),
    /// `i < j` or `i <= j`, in a loop that treats `i` and `j` alike.
    Pair {
        strict: bool,
    },
    /// Its children are neighbours, as this entry of [`Tree::windows`] says.
    Window(usize),
    /// A member, moved on by an amount around the ring of this entry of [`Tree::windows`].
    Turned(usize),
    /// Conditions, and then a value that is defined where they hold.
    Given,
    Defined,
    /// A value and the declared domain that it must keep to.
    Within,
    /// A value that the solver has a say in, and the body that uses it.
    Local(Var),
    /// A local variable without a value: its index sets, and its domain if it has one.
    Choice {
        rank: usize,
        element: Element,
    },
    /// A library function.
    Call(Ustr),
    /// Some function of its children alone, about which nothing else is known.
    Apply(Ustr),
    /// Anything at all: it may also depend on every variable in scope.
    Opaque,
}

/// What a value, or each entry of an array, is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Element {
    Scalar,
    Set,
    /// Perhaps a record, or an array whose entries stay in place.
    Unknown,
}

/// What a node or anything below it may be.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Traits(u8);

impl Traits {
    pub const NONE: Traits = Traits(0);
    pub const VARIABLE: Traits = Traits(1);
    pub const PARTIAL: Traits = Traits(2);
    /// Two copies may differ in value.
    pub const CHOICE: Traits = Traits(4);
    pub const FLOAT: Traits = Traits(8);
    pub const OPTIONAL: Traits = Traits(16);
    pub const ALL: Traits = Traits(31);

    pub fn when(self, condition: bool) -> Traits {
        if condition { self } else { Traits::NONE }
    }

    pub fn only(self, kept: Traits) -> Traits {
        Traits(self.0 & kept.0)
    }
}

impl BitOr for Traits {
    type Output = Traits;

    fn bitor(self, other: Traits) -> Traits {
        Traits(self.0 | other.0)
    }
}

#[derive(Clone, Debug)]
pub(super) struct Node {
    pub op: Op,
    pub children: SmallVec<[NodeId; 4]>,
    pub span: Span,
    pub traits: Traits,
    /// The loop variables that the node uses and does not bind, in ascending order.
    pub free: SmallVec<[Var; 4]>,
    pub height: u32,
    /// What a name stands for on all data.
    pub meaning: Option<NodeId>,
}

impl Node {
    pub fn may_be(&self, traits: Traits) -> bool {
        self.traits.only(traits) != Traits::NONE
    }

    /// Whether the data alone settles its value.
    pub fn is_constant(&self) -> bool {
        self.free.is_empty() && !self.may_be(Traits::VARIABLE)
    }

    /// The last child and those before it.
    pub fn split_last(&self) -> (NodeId, SmallVec<[NodeId; 4]>) {
        let (last, before) = self.children.split_last().expect("this kind of node has a child");
        (*last, before.into())
    }

    pub fn calls(&self, name: &str) -> bool {
        matches!(self.op, Op::Call(called) if called == name)
    }
}

/// A top-level name.
#[derive(Clone, Debug)]
pub(super) struct Global {
    pub name: Ustr,
    pub role: Role,
    /// The index sets, which are constant.
    pub axes: Vec<NodeId>,
    /// The declared domain, which is a constant node.
    pub domain: Option<NodeId>,
    pub element: Element,
    /// The type of its values, if they are integers or sets of them.
    pub members: Option<Members>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    Parameter,
    Enum,
    Decision,
    /// A variable that a definition constrains but may not determine.
    Auxiliary,
    /// A variable that the data defines. No swap changes its value.
    Sealed,
}

#[derive(Default)]
pub(super) struct Tree {
    nodes: Vec<Node>,
    /// For each variable, whether it is known to be one integer.
    vars: Vec<bool>,
    pub globals: Vec<Global>,
    pub forms: Forms,
    pub windows: Vec<Window>,
    /// What is left for the item in hand. At zero, nothing more is learnt about it.
    pub steps: usize,
}

impl Index<NodeId> for Tree {
    type Output = Node;

    fn index(&self, id: NodeId) -> &Node {
        &self.nodes[id.0 as usize]
    }
}

impl Tree {
    /// Takes one step, if any is left.
    pub fn step(&mut self) -> bool {
        self.steps = self.steps.saturating_sub(1);
        self.steps > 0
    }

    pub fn var(&mut self, is_integer: bool) -> Var {
        self.vars.push(is_integer);
        Var(self.vars.len() as u32 - 1)
    }

    pub fn is_integer(&self, var: Var) -> bool {
        self.vars[var.0 as usize]
    }

    pub fn add(&mut self, op: Op, children: &[NodeId], span: Span) -> NodeId {
        self.add_with(op, children, span, Traits::NONE)
    }

    pub fn add_with(&mut self, op: Op, children: &[NodeId], span: Span, own: Traits) -> NodeId {
        self.steps = self.steps.saturating_sub(children.len());
        let height = children.iter().map(|&child| self[child].height + 1).max().unwrap_or(0);
        if height > MAX_HEIGHT {
            self.steps = 0;
            return self.add(Op::Opaque, &[], span);
        }
        let own = own | self.own_traits(op, children);
        let traits = children.iter().fold(own, |traits, &child| traits | self[child].traits);
        let (free, children) = (self.free_vars(op, children), children.into());
        self.nodes.push(Node { op, children, span, traits, free, height, meaning: None });
        NodeId(self.nodes.len() as u32 - 1)
    }

    /// A copy of a node at another place, which may have further traits.
    pub fn placed(&mut self, id: NodeId, span: Span, more: Traits) -> NodeId {
        self.steps = self.steps.saturating_sub(self[id].children.len());
        self.nodes.push(Node { span, traits: self[id].traits | more, ..self[id].clone() });
        NodeId(self.nodes.len() as u32 - 1)
    }

    /// Says that the leaf `name` equals `meaning`, unless that is too involved to be of use.
    pub fn define(&mut self, name: NodeId, meaning: NodeId) {
        let height = self[meaning].height + 1;
        if self[meaning].is_constant() && height < MAX_HEIGHT / 8 {
            let node = &mut self.nodes[name.0 as usize];
            (node.meaning, node.height) = (Some(meaning), height);
        }
    }

    /// Says that a node is an integer whatever its operands are.
    pub fn make_integer(&mut self, id: NodeId) {
        self.nodes[id.0 as usize].traits.0 &= !Traits::FLOAT.0;
    }

    pub fn call(&mut self, name: &str, arguments: &[NodeId], span: Span) -> NodeId {
        self.add(Op::Call(Ustr::from(name)), arguments, span)
    }

    pub fn int(&mut self, value: i64, span: Span) -> NodeId {
        self.add(Op::Int(value), &[], span)
    }

    /// An integer plus a number.
    pub fn shifted(&mut self, id: NodeId, by: i64) -> NodeId {
        let Node { op, span, .. } = self[id];
        match op {
            _ if by == 0 => id,
            Op::Int(value) if value.checked_add(by).is_some() => self.int(value + by, span),
            Op::Binary(BinaryOp::Add)
                if let [rest, last] = self[id].children[..]
                    && self.number(last).and_then(|it| it.checked_add(by)) == Some(0) =>
            {
                rest
            }
            _ => {
                let by = self.int(by, span);
                self.add(Op::Binary(BinaryOp::Add), &[id, by], span)
            }
        }
    }

    /// The value of a number as it is written, with or without a sign.
    fn number(&self, id: NodeId) -> Option<i64> {
        match self[id].op {
            Op::Int(value) => Some(value),
            Op::Unary(UnaryOp::Minus) => self.number(self[id].children[0])?.checked_neg(),
            _ => None,
        }
    }

    /// `operands` joined by an associative operator.
    pub fn joined(&mut self, op: BinaryOp, operands: &[NodeId], span: Span) -> NodeId {
        match operands {
            [only] => *only,
            _ => self.add(Op::Binary(op), operands, span),
        }
    }

    pub fn given(&mut self, mut conditions: Vec<NodeId>, value: NodeId, span: Span) -> NodeId {
        if conditions.is_empty() {
            return value;
        }
        conditions.push(value);
        self.add(Op::Given, &conditions, span)
    }

    /// The condition that `value` is defined, unless it always is.
    pub fn definedness(&mut self, value: NodeId) -> Option<NodeId> {
        let Node { span, .. } = self[value];
        self[value].may_be(Traits::PARTIAL).then(|| self.add(Op::Defined, &[value], span))
    }

    fn own_traits(&self, op: Op, children: &[NodeId]) -> Traits {
        use BinaryOp::*;
        match op {
            Op::Absent => Traits::OPTIONAL,
            Op::Binary(Div | Mod) => {
                Traits::PARTIAL.when(!matches!(self[children[1]].op, Op::Int(1..)))
            }
            Op::Binary(Divide | WeakDivide) => Traits::PARTIAL | Traits::FLOAT,
            Op::Binary(Power | WeakDiv) | Op::Index | Op::Given | Op::Reshape { .. } => {
                Traits::PARTIAL
            }
            Op::Call(name) => Traits::PARTIAL.when(!matches!(
                (name.as_str(), children.len()),
                ("card" | "abs" | "bool2int" | "sum", 1) | ("min" | "max", 2)
            )),
            Op::Choice { .. } => Traits::VARIABLE | Traits::CHOICE | Traits::PARTIAL,
            Op::Apply(_) => Traits::PARTIAL | Traits::FLOAT | Traits::OPTIONAL,
            Op::Opaque => Traits::ALL,
            _ => Traits::NONE,
        }
    }

    fn free_vars(&self, op: Op, children: &[NodeId]) -> SmallVec<[Var; 4]> {
        let mut free: SmallVec<[Var; 4]> =
            children.iter().flat_map(|&child| self[child].free.iter().copied()).collect();
        free.sort_unstable();
        free.dedup();
        match op {
            Op::Bound(var) => free.push(var),
            Op::Local(var) => free.retain(|other| *other != var),
            Op::Loop => free.retain(|var| children.iter().all(|&c| self[c].op != Op::Each(*var))),
            _ => {}
        }
        free
    }
}
