//! Items, and the declarations and constraints that a `let` shares with them.

use super::calls::quoted_operator;
use super::{Builder, Operand};
use crate::language::syntax::ast::*;
use crate::language::syntax::token::{Lexeme, Token};

impl Builder<'_> {
    pub fn include(&self, path: Lexeme) -> Box<ItemKind> {
        Box::new(ItemKind::Include { path: self.string_value(path), span: path.span })
    }

    pub fn declaration(
        &self,
        ty: Box<TypeInst>,
        name: Name,
        annotations: Vec<Expr>,
        value: Option<Expr>,
    ) -> Box<Declaration> {
        Box::new(Declaration { ty: *ty, name, annotations, value })
    }

    pub fn assignment(&self, name: Name, value: Operand) -> Box<ItemKind> {
        Box::new(ItemKind::Assignment(Assignment { name, value: value.expr, from_json: false }))
    }

    pub fn enumeration(
        &self,
        name: Name,
        annotations: Vec<Expr>,
        value: Option<Expr>,
    ) -> Box<ItemKind> {
        Box::new(ItemKind::Enum(Enum { name, annotations, value }))
    }

    pub fn alias(&self, name: Name, annotations: Vec<Expr>, ty: Box<TypeInst>) -> Box<ItemKind> {
        Box::new(ItemKind::Alias(Alias { name, annotations, ty: *ty }))
    }

    pub fn constraint(&self, label: Option<Operand>, value: Operand) -> Box<Constraint> {
        let annotations = label.into_iter().map(|label| label.expr).collect();
        Box::new(Constraint { annotations, value: value.expr })
    }

    pub fn solve(&self, annotations: Vec<Expr>, goal: Option<(Lexeme, Operand)>) -> Box<ItemKind> {
        let goal = match goal {
            None => Goal::Satisfy,
            Some((word, objective)) if self.text(word) == "minimize" => {
                Goal::Minimize(objective.expr)
            }
            Some((_, objective)) => Goal::Maximize(objective.expr),
        };
        Box::new(ItemKind::Solve(Solve { annotations, goal }))
    }

    pub fn output(&self, section: Option<Operand>, value: Operand) -> Box<ItemKind> {
        Box::new(ItemKind::Output { section: section.map(|it| it.expr), value: value.expr })
    }

    pub fn parameter(&self, declaration: Box<Declaration>) -> Box<Parameter> {
        let Declaration { ty, name, annotations, value } = *declaration;
        Box::new(Parameter { ty, name: Some(name), annotations, default: value })
    }

    pub fn unnamed_parameter(&self, ty: Box<TypeInst>) -> Box<Parameter> {
        Box::new(Parameter { ty: *ty, name: None, annotations: Vec::new(), default: None })
    }

    pub fn signature(
        &self,
        result: Box<TypeInst>,
        mut name: Name,
        parameters: Option<Vec<Parameter>>,
    ) -> Box<Function> {
        if let Some(op) = quoted_operator(name).and_then(Token::binary_op) {
            name.text = op.symbol().into();
        }
        Box::new(Function {
            kind: FunctionKind::Function,
            result: *result,
            name,
            parameters: parameters.unwrap_or_default(),
            captured: None,
            annotations: Vec::new(),
            body: None,
        })
    }

    /// The signature of a predicate, a test or an annotation.
    pub fn predicate(
        &self,
        word: Lexeme,
        name: Name,
        parameters: Option<Vec<Parameter>>,
    ) -> Box<Function> {
        let (kind, inst, base) = match self.text(word) {
            "predicate" => (FunctionKind::Predicate, Inst::Var, BaseType::Bool),
            "test" => (FunctionKind::Test, Inst::Unstated, BaseType::Bool),
            _ => (FunctionKind::Annotation, Inst::Unstated, BaseType::Annotation),
        };
        let result = TypeInst { inst, optional: false, base, span: word.span };
        let mut function = self.signature(Box::new(result), name, parameters);
        function.kind = kind;
        function
    }

    pub fn function(
        &self,
        signature: Box<Function>,
        captured: Option<Name>,
        annotations: Vec<Expr>,
        body: Option<Expr>,
    ) -> Box<ItemKind> {
        Box::new(ItemKind::Function(Function { captured, annotations, body, ..*signature }))
    }
}
