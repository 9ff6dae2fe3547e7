//! What the checker worked out about expressions, for every later pass to read: the type of each,
//! and what each call and each overloaded operator refers to.
//!
//! In `gap(x, most: 2)`, beside `predicate gap(var int: x, int: least)` and
//! `predicate gap(var int: x, int: most)`, the call is Boolean, and its [`Callee`] holds the second
//! predicate with the arguments in the order of its parameters.

use rustc_hash::FxHashMap;

use super::ItemId;
use super::signature::{Source, Sources};
use super::types::Type;
use crate::language::library;
use crate::language::syntax::ast::{BinaryOp, Call, Expr, Range};

/// Nodes are known by their addresses, so this is valid only while their tree is kept.
#[derive(Debug, Default)]
pub(crate) struct Resolution {
    types: FxHashMap<usize, Type>,
    callees: FxHashMap<usize, Callee>,
}

/// A node that applies a function or an operator. For a unary one, that is its operand.
pub(crate) trait Site {}

impl Site for Call {}
impl Site for Range {}
impl Site for (BinaryOp, Expr) {}
impl Site for Expr {}

/// What a call may refer to. Several overloads are left where they differ only in what may change
/// from one evaluation to the next, such as `var`; [`Model::closest`](super::Model::closest) then
/// picks one.
#[derive(Clone, Debug, Default)]
pub(crate) struct Callee {
    /// The model's own functions that take the arguments.
    pub own: Vec<Overload>,
    pub library: Option<LibraryCall>,
    /// Whether an enum has a constructor of this name.
    pub is_constructor: bool,
    /// Whether the model defines `p_reif` or `p_imp`, which replaces `p` inside an expression.
    pub has_own_reification: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Overload {
    pub function: ItemId,
    pub sources: Sources,
}

#[derive(Clone, Debug)]
pub(crate) struct LibraryCall {
    pub entry: library::Entry,
    /// The position of the argument for each parameter, if names put them in another order.
    pub order: Option<Box<[usize]>>,
}

fn address<T>(node: &T) -> usize {
    std::ptr::from_ref(node).addr()
}

impl Resolution {
    /// Literals, names and collections have none here, unless they are a branch of an `if`.
    pub fn type_of(&self, expr: &Expr) -> Option<&Type> {
        self.types.get(&address(expr))
    }

    /// An operator has one only where one of the model's own functions may take its operands.
    #[inline]
    pub fn callee(&self, site: &impl Site) -> Option<&Callee> {
        self.callees.get(&address(site))
    }

    pub(super) fn set_type(&mut self, expr: &Expr, ty: Type) {
        self.types.insert(address(expr), ty);
    }

    pub(super) fn set_callee(&mut self, site: &impl Site, callee: Callee) {
        self.callees.insert(address(site), callee);
    }
}

impl Overload {
    /// Whether each argument goes to the parameter at its own position, and none is left out.
    pub fn is_positional(&self) -> bool {
        self.sources.iter().enumerate().all(|(at, &source)| source == Source::Argument(at))
    }
}
