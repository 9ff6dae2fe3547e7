//! The syntax tree. Brackets that only group leave no node, and runs of operators are flat.

use std::sync::Arc;

use ustr::Ustr;

pub(crate) use super::operator::{BinaryOp, Precedence, UnaryOp};
use crate::base::Span;

/// An identifier, without its quotes if it had any.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Name {
    pub text: Ustr,
    pub span: Span,
}

/// What stands between two semicolons.
#[derive(Clone, Debug)]
pub(crate) struct Item {
    pub kind: ItemKind,
    /// Includes the closing `;` when there is one.
    pub span: Span,
    /// The `/** ... */` comment just before the item.
    pub doc: Option<Span>,
}

#[derive(Clone, Debug)]
pub(crate) enum ItemKind {
    /// `include "path"`; the span is the string's.
    Include {
        path: Arc<str>,
        span: Span,
    },
    Declaration(Declaration),
    Enum(Enum),
    Alias(Alias),
    Assignment(Assignment),
    Constraint(Constraint),
    Solve(Solve),
    /// `output :: "section" value`.
    Output {
        section: Option<Expr>,
        value: Expr,
    },
    Function(Function),
    Error(ErrorItem),
}

/// A parameter or a variable, at the top level or in a `let`.
#[derive(Clone, Debug)]
pub(crate) struct Declaration {
    pub ty: TypeInst,
    pub name: Name,
    pub annotations: Vec<Expr>,
    pub value: Option<Expr>,
}

/// `enum name = value`. [`Expr::enum_parts`] reads the value, which data may give instead.
#[derive(Clone, Debug)]
pub(crate) struct Enum {
    pub name: Name,
    pub annotations: Vec<Expr>,
    pub value: Option<Expr>,
}

/// `type name = ty`.
#[derive(Clone, Debug)]
pub(crate) struct Alias {
    pub name: Name,
    pub annotations: Vec<Expr>,
    pub ty: TypeInst,
}

/// `name = value`.
#[derive(Clone, Debug)]
pub(crate) struct Assignment {
    pub name: Name,
    pub value: Expr,
    /// The value came from JSON and takes its shape from the declared type: nested
    /// [`Array`](ExprKind::Array)s stand for dimensions (with the declared index sets), sets or
    /// tuples, a string may stand for the member of an enum, and a record for a set or a member. An enum's own definition has
    /// already been rewritten to the usual form.
    pub from_json: bool,
}

/// `constraint :: "name" value`.
#[derive(Clone, Debug)]
pub(crate) struct Constraint {
    pub annotations: Vec<Expr>,
    pub value: Expr,
}

#[derive(Clone, Debug)]
pub(crate) struct Solve {
    pub annotations: Vec<Expr>,
    pub goal: Goal,
}

#[derive(Clone, Debug)]
pub(crate) enum Goal {
    Satisfy,
    Minimize(Expr),
    Maximize(Expr),
}

/// A function, predicate, test or annotation.
#[derive(Clone, Debug)]
pub(crate) struct Function {
    pub kind: FunctionKind,
    /// Spelt out for every kind: `var bool` for a predicate, `bool` for a test, `ann`.
    pub result: TypeInst,
    /// An overloaded operator is named by its [`symbol`](BinaryOp::symbol).
    pub name: Name,
    /// Empty too for `annotation name;`, which is used without brackets.
    pub parameters: Vec<Parameter>,
    /// `ann: name` after the parameters, which receives the annotations of the call.
    pub captured: Option<Name>,
    pub annotations: Vec<Expr>,
    pub body: Option<Expr>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum FunctionKind {
    Function,
    Predicate,
    Test,
    Annotation,
}

#[derive(Clone, Debug)]
pub(crate) struct Parameter {
    pub ty: TypeInst,
    pub name: Option<Name>,
    pub annotations: Vec<Expr>,
    /// Stands in when a call leaves the argument out.
    pub default: Option<Expr>,
}

/// An item that did not parse.
#[derive(Clone, Debug)]
pub(crate) struct ErrorItem {
    /// The name that it was evidently declaring.
    pub declares: Option<Name>,
    /// The name that it was evidently assigning.
    pub assigns: Option<Name>,
    /// Every identifier in it.
    pub mentions: Vec<Name>,
}

/// A type with its `var`, `par` and `opt`. In `array[I] of var T` the `var` is on the element.
#[derive(Clone, Debug)]
pub(crate) struct TypeInst {
    pub inst: Inst,
    pub optional: bool,
    pub base: BaseType,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Inst {
    /// Nothing was written: `par`, unless an alias or a field says otherwise.
    Unstated,
    Par,
    Var,
    /// `any $T`, or `any` alone with [`BaseType::Inferred`].
    Any,
}

#[derive(Clone, Debug)]
pub(crate) enum BaseType {
    Bool,
    Int,
    Float,
    String,
    Annotation,
    /// `any: x = ...`, and `_` as an index set.
    Inferred,
    /// `$T` or `$$E`, with the dollars.
    Generic(Name),
    /// A set of values, an enum, or the name of an [`Alias`] (or several, joined by `++`).
    Domain(Expr),
    /// `set of element`; in `var set of T` the `var` is on the set.
    Set(Box<TypeInst>),
    /// `set(cardinality) of element`, whose size is the given number or lies in the given set.
    SizedSet {
        cardinality: Expr,
        element: Box<TypeInst>,
    },
    /// `i in set` as an index set, where the element's domain may mention `i`.
    NamedIndex {
        name: Name,
        set: Expr,
    },
    /// `array[indices] of element`; `list of T` is `array[int] of T`.
    Array {
        indices: Vec<TypeInst>,
        element: Box<TypeInst>,
    },
    Tuple(Vec<TypeInst>),
    Record(Vec<(Name, TypeInst)>),
    /// Tuple or record types joined by `++`.
    Concat(Vec<TypeInst>),
}

#[derive(Clone, Debug)]
pub(crate) struct Expr {
    pub kind: ExprKind,
    /// Without the brackets that group this expression itself.
    pub span: Span,
    /// The longest way down to a leaf, which the parser keeps within `Limits::nesting`.
    pub height: u32,
}

#[derive(Clone, Debug)]
pub(crate) enum ExprKind {
    Bool(bool),
    /// A minus sign before a number is part of the literal.
    Int(i64),
    Float(f64),
    Infinity,
    /// With its escapes resolved.
    String(Arc<str>),
    /// `"a\(x)b"`: the concatenation of `show` of each part, a [`String`](ExprKind::String) part
    /// standing for itself.
    Interpolation(Box<[Expr]>),
    /// `<>`.
    Absent,
    /// `_`.
    Anonymous,
    Identifier(Ustr),
    Set(Box<[Expr]>),
    Array(Box<[Expr]>),
    IndexedArray(Box<IndexedArray>),
    Matrix(Box<Matrix>),
    Comprehension(Box<Comprehension>),
    Tuple(Box<[Expr]>),
    Record(Box<[(Name, Expr)]>),
    Range(Box<Range>),
    Index(Box<Index>),
    Field(Box<Field>),
    Unary(UnaryOp, Box<Expr>),
    Binary(Box<Binary>),
    Call(Box<Call>),
    /// `name: value`, only among the arguments of a call, after the positional ones.
    NamedArgument(Box<(Name, Expr)>),
    If(Box<If>),
    Let(Box<Let>),
    Annotated(Box<Annotated>),
}

/// `[i: a, j: b]`, or `[i: a, b]` with the first index alone. A tuple indexes several dimensions.
#[derive(Clone, Debug)]
pub(crate) struct IndexedArray {
    /// One, or as many as there are elements.
    pub indices: Vec<Expr>,
    pub elements: Vec<Expr>,
}

/// `[| a, b | c, d |]`, or the three-dimensional `[| |a, b|c, d|, |e, f|g, h| |]`.
#[derive(Clone, Debug)]
pub(crate) struct Matrix {
    /// Two or three lengths, whose product is the number of elements.
    pub lengths: Vec<usize>,
    /// Row by row.
    pub elements: Vec<Expr>,
    /// One for each row, or none.
    pub row_indices: Vec<Expr>,
    /// One for each column, or none.
    pub column_indices: Vec<Expr>,
}

/// `[body | generators]`, `[index: body | generators]` or `{body | generators}`.
#[derive(Clone, Debug)]
pub(crate) struct Comprehension {
    pub is_set: bool,
    pub index: Option<Expr>,
    pub body: Expr,
    pub generators: Vec<Generator>,
}

/// `i, j in source where condition`, or `i = source where condition`.
#[derive(Clone, Debug)]
pub(crate) struct Generator {
    /// An anonymous one is named `_`.
    pub names: Vec<Name>,
    /// Written with `=`: the one name stands for `source` itself.
    pub is_assignment: bool,
    pub source: Expr,
    pub condition: Option<Expr>,
}

/// `low..high`. Either end may be left out, as in the slice `x[.., 2..]`, or excluded by `<`.
#[derive(Clone, Debug)]
pub(crate) struct Range {
    pub low: Option<Expr>,
    pub high: Option<Expr>,
    pub excludes_low: bool,
    pub excludes_high: bool,
}

/// `array[indices]`.
#[derive(Clone, Debug)]
pub(crate) struct Index {
    pub array: Expr,
    pub indices: Vec<Expr>,
}

/// `value.name`; for a tuple the name is a number counted from 1.
#[derive(Clone, Debug)]
pub(crate) struct Field {
    pub value: Expr,
    pub name: Name,
}

/// Operators of one precedence, applied from the left. Comparisons never form longer runs.
#[derive(Clone, Debug)]
pub(crate) struct Binary {
    pub first: Expr,
    /// Never empty.
    pub rest: Vec<(BinaryOp, Expr)>,
}

/// `name(arguments)`, ``a `name` b``, or `name(generators)(body)`.
#[derive(Clone, Debug)]
pub(crate) struct Call {
    /// `_` in the enum constructor `_(1..n)`. Quoted operators, as in `'+'(a, b)`, are not calls:
    /// they parse as the operator.
    pub name: Name,
    /// `name(generators)(body)` has one argument, an array [`Comprehension`].
    pub arguments: Vec<Expr>,
    /// `name^-1(x)`, which undoes an enum constructor.
    pub is_inverse: bool,
}

/// `if c then a elseif d then b else otherwise endif`.
#[derive(Clone, Debug)]
pub(crate) struct If {
    pub branches: Vec<(Expr, Expr)>,
    pub otherwise: Option<Expr>,
}

#[derive(Clone, Debug)]
pub(crate) struct Let {
    pub items: Vec<LetItem>,
    pub body: Expr,
}

#[derive(Clone, Debug)]
pub(crate) enum LetItem {
    Declaration(Declaration),
    Constraint(Constraint),
}

/// `value :: a :: b`.
#[derive(Clone, Debug)]
pub(crate) struct Annotated {
    pub value: Expr,
    pub annotations: Vec<Expr>,
}

/// One operand of the `++` that defines an enum.
#[derive(Clone, Debug)]
pub(crate) enum EnumPart<'a> {
    /// `{A, B}`.
    Members(Vec<Name>),
    /// `C(set)`.
    Constructor(Name, &'a Expr),
    /// `_(set)`.
    AnonymousOver(&'a Expr),
    /// `anon_enum(count)`, or `anon_enum(names)` with an array of strings.
    Anonymous(&'a Expr),
    /// Anything else, such as the name of another enum.
    Other(&'a Expr),
}
