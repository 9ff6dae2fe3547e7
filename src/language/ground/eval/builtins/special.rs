//! The builtins that decide themselves which of their arguments to evaluate.

use crate::base::Span;
use crate::language::ground::eval::folds::{Fold, Junction, Total};
use crate::language::ground::eval::{Evaluator, Res, Value};
use crate::language::library::BREAKING_WRAPPER;
use crate::language::syntax::ast::Expr;
use crate::language::term::TermId;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Special {
    Forall,
    Exists,
    Sum,
    Breaking,
    Assert,
    /// Stands for the argument at this position, or for `true` if there is none. It has at least
    /// the second number of arguments.
    Through(usize, usize),
}

pub(crate) fn special(name: &str) -> Option<Special> {
    Some(match name {
        "forall" => Special::Forall,
        "exists" => Special::Exists,
        "sum" | "count" => Special::Sum,
        BREAKING_WRAPPER => Special::Breaking,
        "assert" => Special::Assert,
        "redundant_constraint" | "implied_constraint" | "trace_exp" => Special::Through(0, 1),
        "trace" | "trace_stdout" | "trace_logstream" | "trace_dbg" => Special::Through(1, 1),
        "assert_dbg"
        | "annotate"
        | "trace_to_section"
        | "trace_to_json_section"
        | "output_to_section"
        | "output_to_json_section" => Special::Through(2, 2),
        "mzn_deprecate" => Special::Through(3, 4),
        _ => return None,
    })
}

impl Special {
    pub fn takes(self, count: usize) -> bool {
        match self {
            Special::Assert => matches!(count, 2 | 3),
            Special::Through(position, least) => (least..=position + 1).contains(&count),
            _ => count == 1,
        }
    }

    /// Whether it leaves its inner argument in the context that it has itself.
    pub fn is_transparent(self) -> bool {
        matches!(self, Special::Assert | Special::Through(..))
    }

    pub fn inner(self, arguments: &[Expr]) -> Option<&Expr> {
        match self {
            Special::Assert => arguments.get(2),
            Special::Through(position, _) => arguments.get(position),
            _ => None,
        }
    }
}

impl<'m> Evaluator<'m> {
    pub fn special(&mut self, special: Special, arguments: &'m [Expr], span: Span) -> Res<Value> {
        match special {
            Special::Forall => Junction::all().stream(self, &arguments[0]),
            Special::Exists => Junction::exists(&arguments[0]).stream(self, &arguments[0]),
            Special::Sum => Total::default().stream(self, &arguments[0]),
            // Outside the root context it cannot be told apart from the rest of its constraint.
            Special::Breaking => {
                self.unread_breaking.push(self.item.span);
                Ok(Value::boolean(TermId::TRUE, true))
            }
            _ => match self.pass_through(special, arguments, span)? {
                Some(inner) => self.eval(inner),
                None => Ok(Value::Bool(true)),
            },
        }
    }

    /// The argument that a transparent form stands for.
    pub fn pass_through(
        &mut self,
        special: Special,
        arguments: &'m [Expr],
        span: Span,
    ) -> Res<Option<&'m Expr>> {
        if special == Special::Assert {
            let holds = self.test(&arguments[0])?;
            // One that depends on unknown bounds can only make MiniZinc refuse the whole model.
            if self.truth(&holds, true)? == TermId::FALSE {
                let message = match self.eval(&arguments[1]) {
                    Ok(Value::Text(text)) => format!("assertion failed: {}", text.trim()),
                    _ => "assertion failed".to_owned(),
                };
                self.at = span;
                return Err(self.invalid(message));
            }
        }
        Ok(special.inner(arguments))
    }
}
