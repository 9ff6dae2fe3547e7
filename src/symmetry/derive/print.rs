//! Writes constant nodes as MiniZinc text that is valid at the top level.
//!
//! Conditions are inserted into the model, where a function's parameters are out of scope. So the
//! set `1..k` in a predicate that is called with `k = n` is written `1..n`.

use std::fmt::{self, Write};

use super::SetText;
use super::tree::{GlobalId, NodeId, Op, Traits, Tree};
use crate::language::syntax::ast::{BinaryOp, UnaryOp};
use crate::language::syntax::quote_identifier;

/// Nobody wants a longer expression in a constraint.
const MAX_LENGTH: usize = 160;

/// How tightly a text holds together.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Binding {
    Set,
    Sum,
    Product,
    Atom,
}

impl Tree {
    /// The text of a node that is known to be defined. It may follow `=` or `in`.
    pub fn text(&self, id: NodeId) -> Option<String> {
        let mut text = String::new();
        self.write(&mut text, id, Binding::Set).ok().map(|()| text)
    }

    /// The text of a node, if it is defined on all data.
    pub fn total_text(&self, id: NodeId) -> Option<String> {
        if self[id].may_be(Traits::PARTIAL) { None } else { self.text(id) }
    }

    pub fn set_text(&self, set: NodeId) -> Option<SetText> {
        let node = &self[set];
        let name = match node.op {
            Op::Global(id) => Some(self.globals[id].name),
            _ => None,
        };
        let ends = match (node.op, &node.children[..]) {
            (Op::Range, &[low, high]) => self.text(low).zip(self.text(high)),
            _ => None,
        };
        let (contiguous, members) = (self.is_contiguous(set), self.members(set));
        Some(SetText { text: self.text(set)?, name, ends, contiguous, members })
    }

    /// The index set of a top-level array, as declared where that can be written.
    pub fn axis_text(&self, id: GlobalId, axis: usize) -> SetText {
        let set = self.globals[id].axes[axis];
        let text = self.set_text(set).unwrap_or_else(|| {
            let (text, members) = (self.index_set_text(id, axis), self.members(set));
            SetText { text, name: None, ends: None, contiguous: true, members }
        });
        SetText { contiguous: true, ..text }
    }

    fn index_set_text(&self, id: GlobalId, axis: usize) -> String {
        let name = quote_identifier(&self.globals[id].name);
        match self.globals[id].axes.len() {
            1 => format!("index_set({name})"),
            rank => format!("index_set_{}of{rank}({name})", axis + 1),
        }
    }

    fn binding(&self, id: NodeId) -> Binding {
        use BinaryOp::*;
        match self[id].op {
            Op::Range | Op::Binary(Union | Intersect | Diff | SymDiff) => Binding::Set,
            Op::Binary(Add) | Op::Unary(_) | Op::Int(..0) => Binding::Sum,
            Op::Binary(_) => Binding::Product,
            _ => Binding::Atom,
        }
    }

    fn write(&self, out: &mut String, id: NodeId, least: Binding) -> fmt::Result {
        if self.binding(id) < least {
            return self.write_list(out, "(", &[id], ")");
        }
        self.write_bare(out, id)?;
        if out.len() > MAX_LENGTH { Err(fmt::Error) } else { Ok(()) }
    }

    fn write_bare(&self, out: &mut String, id: NodeId) -> fmt::Result {
        let name = |id: GlobalId| quote_identifier(self.globals[id].name.as_str());
        match (self[id].op, &self[id].children[..]) {
            (Op::Int(value), _) => write!(out, "{value}"),
            (Op::Global(id), _) => write!(out, "{}", name(id)),
            (Op::Length(id), _) => write!(out, "length({})", name(id)),
            (Op::IndexSet(id, axis), _) => write!(out, "{}", self.index_set_text(id, axis)),
            (Op::Set, members) => self.write_list(out, "{", members, "}"),
            (Op::List, entries) => self.write_list(out, "[", entries, "]"),
            (Op::Call(function), arguments) => {
                self.write_list(out, &format!("{function}("), arguments, ")")
            }
            (Op::Index, [array, subscripts @ ..]) => {
                self.write(out, *array, Binding::Atom)?;
                self.write_list(out, "[", subscripts, "]")
            }
            (Op::Unary(UnaryOp::Minus), &[operand]) => {
                out.push('-');
                self.write(out, operand, Binding::Atom)
            }
            (Op::Range, &[low, high]) => {
                self.write(out, low, Binding::Sum)?;
                out.push_str("..");
                self.write(out, high, Binding::Sum)
            }
            (Op::Binary(op), [first, rest @ ..]) => self.write_run(out, op, *first, rest),
            _ => Err(fmt::Error),
        }
    }

    fn write_run(
        &self,
        out: &mut String,
        op: BinaryOp,
        first: NodeId,
        rest: &[NodeId],
    ) -> fmt::Result {
        use BinaryOp::*;
        let (left, right) = match op {
            Add => (Binding::Sum, Binding::Product),
            Multiply | Div | Mod => (Binding::Product, Binding::Atom),
            Union | Intersect | Diff | SymDiff => (Binding::Atom, Binding::Atom),
            _ => return Err(fmt::Error),
        };
        self.write(out, first, left)?;
        for &operand in rest {
            match (op, self[operand].op) {
                (Add, Op::Int(value @ ..0)) => write!(out, " - {}", value.unsigned_abs())?,
                (Add, Op::Unary(UnaryOp::Minus)) => {
                    out.push_str(" - ");
                    self.write(out, self[operand].children[0], right)?;
                }
                _ => {
                    write!(out, " {} ", op.symbol())?;
                    self.write(out, operand, right)?;
                }
            }
        }
        Ok(())
    }

    fn write_list(
        &self,
        out: &mut String,
        open: &str,
        parts: &[NodeId],
        close: &str,
    ) -> fmt::Result {
        out.push_str(open);
        for (at, &part) in parts.iter().enumerate() {
            out.push_str(if at == 0 { "" } else { ", " });
            self.write(out, part, Binding::Set)?;
        }
        out.push_str(close);
        Ok(())
    }
}
