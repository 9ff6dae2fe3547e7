//! The type of each kind of expression.

use super::Checker;
use crate::base::Span;
use crate::language::model::nearest;
use crate::language::model::types::Axes;
use crate::language::model::{Members, Shape, Type};
use crate::language::syntax::ast::*;

impl Checker<'_> {
    pub(super) fn expr(&mut self, expr: &Expr) -> Type {
        use ExprKind::*;
        let ty = self.infer(expr);
        // Large data is all literals and collections, whose types nothing asks for.
        if matches!(
            expr.kind,
            Index(_)
                | Field(_)
                | Unary(..)
                | Binary(_)
                | Call(_)
                | NamedArgument(_)
                | If(_)
                | Let(_)
                | Annotated(_)
        ) {
            self.resolution.set_type(expr, ty.clone());
        }
        ty
    }

    fn infer(&mut self, expr: &Expr) -> Type {
        let span = expr.span;
        match &expr.kind {
            ExprKind::Bool(_) => Type::BOOL,
            ExprKind::Int(_) => Type::INT,
            ExprKind::Infinity => Shape::Int(Members::Unknown).into(),
            ExprKind::Float(_) => Type::FLOAT,
            ExprKind::String(_) => Type::STRING,
            ExprKind::Interpolation(parts) => {
                parts.iter().for_each(|part| _ = self.expr(part));
                Type::STRING
            }
            ExprKind::Absent => Type { optional: true, ..Type::UNKNOWN },
            ExprKind::Anonymous => Type::UNKNOWN,
            ExprKind::Identifier(text) => self.identifier(Name { text: *text, span }),
            ExprKind::Set(members) => Type::set_of(self.common_type(members.iter())),
            ExprKind::Array(elements) => {
                // `[]` stands for an empty array of any rank.
                Type::array_of(elements.first().map(|_| 1), self.common_type(elements.iter()))
            }
            ExprKind::IndexedArray(array) => {
                let axes = axes_of_index(&self.common_type(&array.indices));
                Type::array(axes, self.common_type(&array.elements))
            }
            ExprKind::Matrix(matrix) => {
                self.common_type(&matrix.row_indices);
                self.common_type(&matrix.column_indices);
                let rank = matrix.elements.first().map(|_| matrix.lengths.len());
                Type::array_of(rank, self.common_type(&matrix.elements))
            }
            ExprKind::Comprehension(it) => self.scoped(span, |checker| checker.comprehension(it)),
            ExprKind::Tuple(parts) => {
                Type::fields(parts.iter().map(|part| (None, self.expr(part))))
            }
            ExprKind::Record(fields) => {
                Type::fields(fields.iter().map(|(name, value)| (Some(name.text), self.expr(value))))
            }
            ExprKind::Range(range) => self.range(range, span),
            ExprKind::Index(index) => self.access(index, span),
            ExprKind::Field(field) => {
                let owner = self.expr(&field.value);
                self.field(&owner, field.name)
            }
            ExprKind::Unary(op, operand) => self.unary(*op, operand, span),
            ExprKind::Binary(run) => self.run_of_operators(run),
            ExprKind::Call(call) => self.call(call),
            ExprKind::NamedArgument(named) => self.expr(&named.1),
            ExprKind::If(conditional) => self.conditional(conditional),
            ExprKind::Let(it) => self.scoped(span, |checker| checker.let_in(it)),
            ExprKind::Annotated(it) => {
                self.annotations(&it.annotations);
                self.expr(&it.value)
            }
        }
    }

    /// The type of the elements of a collection, or of the branches of an `if`.
    fn common_type<'e>(&mut self, all: impl IntoIterator<Item = &'e Expr>) -> Type {
        let mut common = Type::UNKNOWN;
        for expr in all {
            // Most of a large data file ends here.
            if matches!(
                (&expr.kind, &common.shape),
                (ExprKind::Int(_), Shape::Int(Members::Integers))
            ) {
                continue;
            }
            let found = self.expr(expr);
            match common.join(&found) {
                Some(joined) => common = joined,
                None => {
                    _ = self.mistyped(
                        expr.span,
                        format!("this is `{found}`, but those before it are `{common}`"),
                    )
                }
            }
        }
        common
    }

    /// Returns whether the condition is `var`.
    pub(super) fn condition(&mut self, condition: &Expr, what: &str) -> bool {
        let found = self.expr(condition);
        if !found.with_var(false).fits(&Type::BOOL) {
            let is_list = matches!(&found.shape, Shape::Array(_, it) if it.shape == Shape::Bool);
            let hint = if is_list { "; `forall` makes one of an array" } else { "" };
            self.mistyped(
                condition.span,
                format!("{what} must be Boolean, but this is `{found}`{hint}"),
            );
        }
        found.is_var()
    }

    pub(super) fn constraint(&mut self, constraint: &Constraint) {
        self.annotations(&constraint.annotations);
        self.condition(&constraint.value, "a constraint");
    }

    fn conditional(&mut self, conditional: &If) -> Type {
        let mut varies = false;
        for (condition, _) in &conditional.branches {
            varies |= self.condition(condition, "a condition");
        }
        let values = conditional.branches.iter().map(|branch| &branch.1);
        let ty = self.common_type(values.chain(&conditional.otherwise));
        // It says what a missing `else` stands for.
        if conditional.otherwise.is_none() {
            self.resolution.set_type(&conditional.branches[0].1, ty.clone());
        }
        ty.var_if(varies)
    }

    fn let_in(&mut self, it: &Let) -> Type {
        for item in &it.items {
            match item {
                LetItem::Declaration(declaration) => self.local_declaration(declaration),
                LetItem::Constraint(constraint) => {
                    self.partial.push(constraint.value.span);
                    self.constraint(constraint);
                }
            }
        }
        self.expr(&it.body)
    }

    fn comprehension(&mut self, comprehension: &Comprehension) -> Type {
        let mut varies = false;
        for generator in &comprehension.generators {
            varies |= self.generator(generator);
        }
        let axes =
            axes_of_index(&comprehension.index.as_ref().map_or(Type::INT, |it| self.expr(it)));
        let mut element = self.expr(&comprehension.body).var_if(varies);
        element.optional |= varies;
        if comprehension.is_set { Type::set_of(element) } else { Type::array(axes, element) }
    }

    /// Binds its names, and returns whether variables decide which of their values count.
    fn generator(&mut self, generator: &Generator) -> bool {
        let source = self.expr(&generator.source);
        let each = match source.element() {
            _ if generator.is_assignment => source.clone(),
            Some(element) => element.clone(),
            None if source.is_unknown() => Type::UNKNOWN,
            None => {
                let message =
                    format!("a generator runs through a set or an array, but this is `{source}`");
                self.mistyped(generator.source.span, message)
            }
        };
        generator.names.iter().for_each(|&name| self.bind(name, each.clone()));
        let filter_varies =
            generator.condition.as_ref().is_some_and(|it| self.condition(it, "a condition"));
        filter_varies || (!generator.is_assignment && source.var && source.element().is_some())
    }

    fn access(&mut self, access: &Index, span: Span) -> Type {
        let array = self.expr(&access.array);
        let axes: &[Members] =
            if let Shape::Array(Some(axes), _) = &array.shape { axes } else { &[] };
        // The axes whose indices are sets, unless the type of an index is unknown.
        let (mut sliced, mut varies, mut optional) = (Some(Vec::new()), false, false);
        for (at, index) in access.indices.iter().enumerate() {
            let (found, axis) =
                (self.expr(index), axes.get(at).copied().unwrap_or(Members::Unknown));
            (varies, optional) = (varies || found.is_var(), optional || found.optional);
            self.note_partial(index.span, &found);
            self.check_index(index.span, &found, axis);
            match found.shape {
                Shape::Int(_) | Shape::Bool => {}
                Shape::Set(_) => sliced.iter_mut().for_each(|sliced| sliced.push(axis)),
                Shape::Unknown => sliced = None,
                _ => {
                    self.mistyped(
                        index.span,
                        format!("an index must be an integer or a set, but this is `{found}`"),
                    );
                    sliced = None;
                }
            }
        }
        let (rank, element) = match &array.shape {
            Shape::Array(_, element) => (array.rank(), (**element).clone()),
            Shape::Set(member) => (Some(1), (**member).clone()),
            Shape::Unknown => return Type::UNKNOWN,
            _ => {
                return self.mistyped(
                    access.array.span,
                    format!("only an array has indices, but this is `{array}`"),
                );
            }
        };
        let given = access.indices.len();
        match (rank.filter(|&rank| rank != given), sliced) {
            (Some(rank), _) => {
                let noun = if rank == 1 { "index" } else { "indices" };
                self.mistyped(span, format!("this array takes {rank} {noun}, not {given}"))
            }
            (None, None) => Type::UNKNOWN,
            (None, Some(sliced)) if sliced.is_empty() => {
                Type { optional: optional || element.optional, ..element.var_if(varies) }
            }
            (None, Some(sliced)) => Type::array(Some(sliced.into()), element.var_if(varies)),
        }
    }

    fn field(&mut self, owner: &Type, name: Name) -> Type {
        let fields = match &owner.shape {
            Shape::Unknown => return Type::UNKNOWN,
            Shape::Array(axes, element) => {
                return Type::array(axes.clone(), self.field(element, name));
            }
            Shape::Fields(fields) => &fields[..],
            _ => &[],
        };
        let found = match name.text.parse::<usize>() {
            Ok(number) => number.checked_sub(1).and_then(|at| fields.get(at)),
            Err(_) => fields.iter().find(|field| field.0 == Some(name.text)),
        };
        found
            .map(|(_, ty)| Type { optional: ty.optional || owner.optional, ..ty.clone() })
            .unwrap_or_else(|| {
                let near =
                    nearest(&name.text, fields.iter().filter_map(|field| Some(field.0?.as_str())));
                let hint = near.map(|near| format!("; did you mean `{near}`?")).unwrap_or_default();
                self.mistyped(name.span, format!("`{owner}` has no field `{}`{hint}", name.text))
            })
    }
}

/// A tuple indexes as many dimensions as it has fields.
fn axes_of_index(index: &Type) -> Option<Axes> {
    match &index.shape {
        Shape::Unknown => None,
        Shape::Fields(fields) => Some(fields.iter().map(|field| field.1.members()).collect()),
        _ => Some([index.members()].into()),
    }
}
