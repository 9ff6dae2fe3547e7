//! Notes the places that some values of the variables may leave undefined, such as `a[x]`.

use super::Checker;
use crate::base::Span;
use crate::language::library;
use crate::language::model::signature::Argument;
use crate::language::model::{Shape, Type};
use crate::language::syntax::ast::{BinaryOp, Call, TypeInst};

fn may_vary(ty: &Type) -> bool {
    ty.contains(|part| part.var || part.is_unknown())
}

impl Checker<'_> {
    /// What stands at `span` is undefined for some values of an operand of this type.
    pub(super) fn note_partial(&mut self, span: Span, operand: &Type) {
        if may_vary(operand) {
            self.partial.push(span);
        }
    }

    pub(super) fn note_operator(&mut self, span: Span, op: BinaryOp, right: &Type) {
        use BinaryOp::*;
        if matches!(op, Div | Mod | Divide | WeakDiv | WeakDivide | Power) {
            self.note_partial(span, right);
        }
    }

    /// A value that is given the type `written` must lie in its domains.
    pub(super) fn note_domain(&mut self, written: &TypeInst, ty: &Type) {
        if written.has_domain() {
            self.note_partial(written.span, ty);
        }
    }

    pub(super) fn note_call(&mut self, call: &Call, arguments: &[Argument], result: &Type) {
        let name = call.name.text.as_str();
        let may_be_empty =
            |ty: &Type| ty.contains(|it| it.optional || matches!(it.shape, Shape::Set(_)));
        let is_partial = match name {
            _ if result.shape == Shape::Bool => false,
            "min" | "max" => arguments.iter().any(|argument| may_be_empty(&argument.1)),
            _ if call.is_inverse || self.model.constructor(call.name.text).is_some() => true,
            _ => library::lookup(name)
                .is_some_and(|entry| entry.builtin.is_none_or(|it| it.is_partial)),
        };
        if is_partial {
            arguments.iter().for_each(|argument| self.note_partial(call.name.span, &argument.1));
        }
    }
}
