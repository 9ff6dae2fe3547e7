//! Types.

use super::{Builder, Operand};
use crate::base::{Code, Problem, Span};
use crate::language::syntax::ast::*;
use crate::language::syntax::token::Lexeme;

/// Types do not count towards the height of an expression, so they have a bound of their own.
const DEEPEST_TYPE: usize = 32;

fn depth(base: &BaseType) -> usize {
    let deepest = match base {
        BaseType::Set(element) | BaseType::SizedSet { element, .. } => Some(depth(&element.base)),
        BaseType::Array { indices, element } => {
            indices.iter().chain([&**element]).map(|ty| depth(&ty.base)).max()
        }
        BaseType::Tuple(parts) | BaseType::Concat(parts) => {
            parts.iter().map(|ty| depth(&ty.base)).max()
        }
        BaseType::Record(fields) => fields.iter().map(|(_, ty)| depth(&ty.base)).max(),
        _ => None,
    };
    deepest.map_or(0, |deepest| deepest + 1)
}

/// Reads `i in set` as an index set with a name.
fn index_set(mut index: TypeInst) -> TypeInst {
    if let BaseType::Domain(Expr { kind: ExprKind::Binary(run), .. }) = &index.base
        && let (Some(name), [(BinaryOp::In, set)]) = (run.first.as_name(), &run.rest[..])
    {
        index.base = BaseType::NamedIndex { name, set: set.clone() };
    }
    index
}

impl Builder<'_> {
    pub(super) fn type_node(&self, mut base: BaseType, span: Span) -> Box<TypeInst> {
        if depth(&base) > DEEPEST_TYPE {
            let message = format!("this type is nested more than {DEEPEST_TYPE} deep");
            self.problem.get_or_init(|| Problem::new(Code::Limit, span, message));
            base = BaseType::Inferred;
        }
        Box::new(TypeInst { inst: Inst::Unstated, optional: false, base, span })
    }

    pub fn simple_type(&self, word: Lexeme) -> Box<TypeInst> {
        let (inst, base) = match self.text(word) {
            "bool" => (Inst::Unstated, BaseType::Bool),
            "int" => (Inst::Unstated, BaseType::Int),
            "float" => (Inst::Unstated, BaseType::Float),
            "string" => (Inst::Unstated, BaseType::String),
            "ann" => (Inst::Unstated, BaseType::Annotation),
            "any" => (Inst::Any, BaseType::Inferred),
            _ => (Inst::Unstated, BaseType::Generic(self.name(word))),
        };
        Box::new(TypeInst { inst, optional: false, base, span: word.span })
    }

    pub fn modified(&self, modifier: Lexeme, mut ty: Box<TypeInst>) -> Box<TypeInst> {
        let word = self.text(modifier);
        if ty.inst != Inst::Unstated || (ty.optional && word == "opt") {
            self.reject(
                ty.span,
                format!("this cannot follow `{word}`; the order is `var opt int`"),
            );
        } else if matches!(ty.base, BaseType::Array { .. }) && word != "par" {
            let message = format!("`{word}` belongs to the elements: `array[...] of {word} ...`");
            self.reject(modifier.span, message);
        }
        match word {
            "var" => ty.inst = Inst::Var,
            "par" => ty.inst = Inst::Par,
            "any" => ty.inst = Inst::Any,
            _ => ty.optional = true,
        }
        ty.span = modifier.span.to(ty.span);
        ty
    }

    pub fn domain(&self, set: Operand) -> Box<TypeInst> {
        match set.expr.kind {
            ExprKind::Anonymous => self.type_node(BaseType::Inferred, set.span),
            _ => self.type_node(BaseType::Domain(set.expr), set.span),
        }
    }

    pub fn set_type(
        &self,
        start: Lexeme,
        cardinality: Option<Operand>,
        element: Box<TypeInst>,
    ) -> Box<TypeInst> {
        let span = start.span.to(element.span);
        if element.inst == Inst::Var {
            self.reject(span, "`var` belongs to the set: `var set of ...`");
        }
        match cardinality {
            None => self.type_node(BaseType::Set(element), span),
            Some(it) => self.type_node(BaseType::SizedSet { cardinality: it.expr, element }, span),
        }
    }

    pub fn array_type(
        &self,
        start: Lexeme,
        indices: Vec<Box<TypeInst>>,
        element: Box<TypeInst>,
    ) -> Box<TypeInst> {
        let span = start.span.to(element.span);
        let indices = indices.into_iter().map(|index| index_set(*index)).collect();
        self.type_node(BaseType::Array { indices, element }, span)
    }

    pub fn list_type(&self, start: Lexeme, element: Box<TypeInst>) -> Box<TypeInst> {
        self.array_type(start, vec![self.type_node(BaseType::Int, start.span)], element)
    }

    pub fn joined_types(&self, first: Box<TypeInst>, rest: Box<TypeInst>) -> Box<TypeInst> {
        let span = first.span.to(rest.span);
        self.type_node(BaseType::Concat(vec![*first, *rest]), span)
    }

    /// `tuple(...)` or `record(...)`.
    pub fn structure(
        &self,
        start: Lexeme,
        fields: Vec<Box<Parameter>>,
        end: Lexeme,
    ) -> Box<TypeInst> {
        let span = start.span.to(end.span);
        let is_record = self.text(start) == "record";
        let is_wrong =
            |field: &Parameter| field.name.is_some() != is_record || field.default.is_some();
        if let Some(field) = fields.iter().find(|field| is_wrong(field)) {
            let form = if is_record { "a type and a name, as in `int: a`" } else { "a type alone" };
            self.reject(field.ty.span, format!("expected {form} for this field"));
        }
        let fields = fields.into_iter();
        let base = if is_record {
            BaseType::Record(fields.filter_map(|field| Some((field.name?, field.ty))).collect())
        } else {
            BaseType::Tuple(fields.map(|field| field.ty).collect())
        };
        self.type_node(base, span)
    }
}
