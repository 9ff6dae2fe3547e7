//! The words and signs of the language. Those that the grammar treats alike share a token.

use logos::Logos;

use super::ast::BinaryOp::{self, *};
use crate::base::Span;

/// A token at its place.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Lexeme {
    pub token: Token,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Literal {
    Bool,
    Int,
    Float,
    Infinity,
    Absent,
}

/// Why some text is no token.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Flaw {
    Character,
    UnclosedString,
    UnclosedComment,
}

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(skip r"[ \t\r\n\x0c\u{feff}]+")]
pub(crate) enum Token {
    #[token("%")]
    LineComment,
    #[token("/*")]
    BlockComment,
    /// `/** ... */`.
    DocComment,

    /// Plain, `'quoted'`, or `_`.
    #[regex(r"_*[A-Za-z\u{c0}-\u{d6}\u{d8}-\u{f6}\u{f8}-\u{1fff}\u{3040}-\u{d7ff}][A-Za-z0-9_\u{c0}-\u{d6}\u{d8}-\u{f6}\u{f8}-\u{1fff}\u{3040}-\u{d7ff}]*", priority = 1)]
    #[regex(r"'[^'\r\n]+'")]
    #[token("_")]
    Identifier,
    #[regex("true|false", |_| Literal::Bool)]
    #[regex("[0-9]+|0[xX][0-9a-fA-F]+|0o[0-7]+|0b[01]+", |_| Literal::Int)]
    #[regex(r"[0-9]+(\.[0-9]+|(\.[0-9]+)?[eE][-+]?[0-9]+)", |_| Literal::Float)]
    #[regex(r"0[xX]([0-9a-fA-F]+\.?|[0-9a-fA-F]*\.[0-9a-fA-F]+)[pP][-+]?[0-9]+", |_| Literal::Float)]
    #[regex("infinity|∞", |_| Literal::Infinity)]
    #[token("<>", |_| Literal::Absent)]
    Literal(Literal),
    #[token("\"")]
    String,
    /// `"text\(`.
    StringStart,
    /// `)text\(`.
    StringMiddle,
    /// `)text"`.
    StringEnd,

    /// An infix operator with no other use; `None` is a function's name in backticks.
    #[regex("<->|↔|⟷|⇔", |_| Some(Some(Equivalent)))]
    #[regex("->|→|⇒", |_| Some(Some(Implies)))]
    #[regex("<-|←|⇐", |_| Some(Some(ImpliedBy)))]
    #[regex(r"\\/|∨", |_| Some(Some(Or)))]
    #[regex("xor|⊻", |_| Some(Some(Xor)))]
    #[regex(r"/\\|∧", |_| Some(Some(And)))]
    #[regex("!=|≠", |_| Some(Some(NotEqual)))]
    #[token("<", |_| Some(Some(Less)))]
    #[regex("<=|≤", |_| Some(Some(LessEqual)))]
    #[token(">", |_| Some(Some(Greater)))]
    #[regex(">=|≥", |_| Some(Some(GreaterEqual)))]
    #[token("~=", |_| Some(Some(WeakEqual)))]
    #[token("~!=", |_| Some(Some(WeakNotEqual)))]
    #[regex("subset|⊆", |_| Some(Some(Subset)))]
    #[regex("superset|⊇", |_| Some(Some(Superset)))]
    #[regex("union|∪", |_| Some(Some(Union)))]
    #[regex("diff|∖", |_| Some(Some(Diff)))]
    #[token("symdiff", |_| Some(Some(SymDiff)))]
    #[regex("intersect|∩", |_| Some(Some(Intersect)))]
    #[token("~+", |_| Some(Some(WeakAdd)))]
    #[token("~-", |_| Some(Some(WeakSubtract)))]
    #[token("*", |_| Some(Some(Multiply)))]
    #[token("/", |_| Some(Some(Divide)))]
    #[token("div", |_| Some(Some(Div)))]
    #[token("mod", |_| Some(Some(Mod)))]
    #[token("~*", |_| Some(Some(WeakMultiply)))]
    #[token("~/", |_| Some(Some(WeakDivide)))]
    #[token("~div", |_| Some(Some(WeakDiv)))]
    #[token("^", |_| Some(Some(Power)))]
    #[token("default", |_| Some(Some(BinaryOp::Default)))]
    #[regex("`[A-Za-z][A-Za-z0-9_]*`", |_| Some(None))]
    Operator(Option<BinaryOp>),
    #[token("+", |_| Add)]
    #[token("-", |_| Subtract)]
    Sign(BinaryOp),
    #[regex("==?")]
    Equals,
    #[regex("in|∈")]
    In,
    #[token("++")]
    Concat,
    #[regex("not|¬")]
    Not,
    #[regex(r"<?\.\.<?")]
    Range,
    #[token("⁻¹")]
    Reciprocal,
    /// `^-1` or `⁻¹` before a bracket.
    Inverse,

    #[regex("var|par|opt")]
    Modifier,
    #[regex(r"bool|int|float|string|\$\$?[A-Za-z][A-Za-z0-9_]*")]
    SimpleType,
    #[regex("tuple|record")]
    Structure,
    #[regex("predicate|test|annotation")]
    Predicate,
    #[regex("minimize|maximize")]
    Optimize,
    #[token("ann")]
    Ann,
    #[token("any")]
    Any,
    #[token("array")]
    Array,
    #[token("constraint")]
    Constraint,
    #[token("else")]
    Else,
    #[token("elseif")]
    ElseIf,
    #[token("endif")]
    EndIf,
    #[token("enum")]
    Enum,
    #[token("function")]
    Function,
    #[token("if")]
    If,
    #[token("include")]
    Include,
    #[token("let")]
    Let,
    #[token("list")]
    List,
    #[token("of")]
    Of,
    #[token("output")]
    Output,
    #[token("satisfy")]
    Satisfy,
    #[token("set")]
    Set,
    #[token("solve")]
    Solve,
    #[token("then")]
    Then,
    #[token("type")]
    Type,
    #[token("where")]
    Where,

    #[token(".")]
    Dot,
    #[regex(r"\.[0-9]+")]
    TupleField,
    #[token(",")]
    Comma,
    #[token(":")]
    Colon,
    #[token("::")]
    Annotate,
    #[token(";")]
    Semicolon,
    #[token("|")]
    Bar,
    #[token("(")]
    OpenRound,
    #[token(")")]
    CloseRound,
    #[token("[")]
    OpenSquare,
    #[token("]")]
    CloseSquare,
    #[token("{")]
    OpenCurly,
    #[token("}")]
    CloseCurly,
    #[token("[|")]
    OpenMatrix,
    #[token("|]")]
    CloseMatrix,

    Invalid(Flaw),

    // The parser puts these three into its own input, where the grammar cannot see far enough.
    ExpressionFollows,
    AssignmentFollows,
    JoinTypes,
}

impl Token {
    pub fn is_comment(self) -> bool {
        matches!(self, Token::LineComment | Token::BlockComment | Token::DocComment)
    }

    /// The token that closes this one, if it opens a bracket, an `if` or an interpolation.
    pub fn closer(self) -> Option<Token> {
        match self {
            Token::OpenRound => Some(Token::CloseRound),
            Token::OpenSquare => Some(Token::CloseSquare),
            Token::OpenCurly => Some(Token::CloseCurly),
            Token::OpenMatrix => Some(Token::CloseMatrix),
            Token::If => Some(Token::EndIf),
            Token::StringStart => Some(Token::StringEnd),
            _ => None,
        }
    }

    /// Whether it is the [`closer`](Token::closer) of some token.
    pub fn closes(self) -> bool {
        use Token::*;
        matches!(self, CloseRound | CloseSquare | CloseCurly | CloseMatrix | EndIf | StringEnd)
    }

    pub fn binary_op(self) -> Option<BinaryOp> {
        match self {
            Token::Operator(op) => op,
            Token::Sign(op) => Some(op),
            Token::Equals => Some(Equal),
            Token::In => Some(In),
            Token::Concat => Some(Concat),
            _ => None,
        }
    }
}
