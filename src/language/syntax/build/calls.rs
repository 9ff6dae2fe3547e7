//! Calls, and the generators that are written like their arguments.

use logos::Logos;

use super::{Builder, Operand, Piece, Run};
use crate::base::Span;
use crate::language::syntax::ast::*;
use crate::language::syntax::token::{Lexeme, Token};

/// `run`, `name: run` or `run where condition`.
pub(in crate::language::syntax) struct Argument {
    pub name: Option<Name>,
    pub run: Run,
    pub condition: Option<Operand>,
}

/// The operator that a quoted name such as `'+'` spells.
pub(super) fn quoted_operator(name: Name) -> Option<Token> {
    let mut lexer = Token::lexer(name.text.as_str());
    let token = lexer.next()?.ok()?;
    if !lexer.remainder().is_empty() {
        return None;
    }
    (token.binary_op().is_some() || matches!(token, Token::Not | Token::Range)).then_some(token)
}

fn generator_name(expr: &Expr) -> Option<Name> {
    match expr.kind {
        ExprKind::Anonymous => Some(Name { text: "_".into(), span: expr.span }),
        _ => expr.as_name(),
    }
}

impl Builder<'_> {
    pub fn call(&self, name: Lexeme, arguments: Vec<Box<Argument>>, end: Lexeme) -> Operand {
        let (name, span) = (self.name(name), name.span.to(end.span));
        let mut arguments: Vec<_> = arguments.into_iter().map(|it| self.argument(*it)).collect();
        let is_named = |argument: &&Expr| matches!(argument.kind, ExprKind::NamedArgument(_));
        if let Some(late) = arguments.iter().skip_while(|it| !is_named(it)).find(|it| !is_named(it))
        {
            return self.reject(late.span, "an argument without a name cannot follow a named one");
        }
        match (quoted_operator(name), arguments.len()) {
            (Some(token @ (Token::Not | Token::Sign(_))), 1) => {
                self.unary(token, arguments.remove(0), span)
            }
            (Some(token), 2) if token != Token::Not => {
                let (right, left) = (arguments.remove(1), arguments.remove(0));
                match token.binary_op() {
                    Some(op) => self.binary(Operand { expr: left, span }, op, right, span),
                    None => self.range(Some(left), &name.text, Some(right), span),
                }
            }
            _ => self.plain_call(name, arguments, span),
        }
    }

    pub(super) fn plain_call(&self, name: Name, arguments: Vec<Expr>, span: Span) -> Operand {
        self.node(ExprKind::Call(Box::new(Call { name, arguments, is_inverse: false })), span)
    }

    pub fn inverse_call(
        &self,
        name: Lexeme,
        arguments: Vec<Box<Argument>>,
        end: Lexeme,
    ) -> Operand {
        let mut operand = self.call(name, arguments, end);
        if let ExprKind::Call(call) = &mut operand.expr.kind {
            call.is_inverse = true;
        }
        operand
    }

    pub fn generator_call(
        &self,
        name: Lexeme,
        generators: Vec<Box<Argument>>,
        body: Operand,
        end: Lexeme,
    ) -> Operand {
        let after_name = Span { start: name.span.end, ..end.span };
        let generators = self.generators(generators, after_name);
        let array = Comprehension { is_set: false, index: None, body: body.expr, generators };
        let array = self.node(ExprKind::Comprehension(Box::new(array)), after_name);
        self.plain_call(self.name(name), vec![array.expr], name.span.to(end.span))
    }

    fn argument(&self, argument: Argument) -> Expr {
        if let Some(condition) = argument.condition {
            let message = "`where` belongs to a generator, as in `forall(i in S where ...)(...)`";
            return self.reject(condition.span, message).expr;
        }
        let value = self.resolve(argument.run);
        let Some(name) = argument.name else { return value.expr };
        let span = name.span.to(value.span);
        self.node(ExprKind::NamedArgument(Box::new((name, value.expr))), span).expr
    }

    pub(super) fn generators(&self, arguments: Vec<Box<Argument>>, whole: Span) -> Vec<Generator> {
        const EXPECTED: &str = "expected a generator, such as `i in 1..n`";
        let mut generators = Vec::new();
        let mut names = Vec::new();
        for argument in arguments {
            let Argument { name: label, mut run, condition } = *argument;
            let (name, link) = match (&run.before[..], &run.last) {
                ([], Some(only)) if condition.is_none() => (generator_name(&only.expr), None),
                ([Piece::Operand(first), Piece::Infix(link), ..], _) => {
                    (generator_name(&first.expr), Some(link.token))
                }
                _ => (None, None),
            };
            let is_assignment = link == Some(Token::Equals) && names.is_empty();
            let is_linked = is_assignment || matches!(link, None | Some(Token::In));
            let name = if is_linked && label.is_none() { name } else { None };
            let Some(name) = name else {
                self.reject(self.resolve(run).span, EXPECTED);
                break;
            };
            names.push(name);
            if link.is_some() {
                run.before.drain(..2);
                let (source, condition) = (self.resolve(run).expr, condition.map(|it| it.expr));
                let names = std::mem::take(&mut names);
                generators.push(Generator { names, is_assignment, source, condition });
            }
        }
        if generators.is_empty() || !names.is_empty() {
            self.reject(names.last().map_or(whole, |name| name.span), EXPECTED);
        }
        generators
    }
}
