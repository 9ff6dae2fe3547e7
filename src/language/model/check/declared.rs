//! The types that declarations spell out.

use super::{Checker, Context};
use crate::language::model::SymbolKind;
use crate::language::model::{Members, Shape, Type};
use crate::language::syntax::ast::*;

impl Checker<'_> {
    /// Checks the domains and index sets of a type. `any` counts as `var`.
    pub(super) fn declared(&mut self, written: &TypeInst) -> Type {
        let mut ty = match &written.base {
            BaseType::Bool => Type::BOOL,
            BaseType::Int => Type::INT,
            BaseType::Float => Type::FLOAT,
            BaseType::String => Type::STRING,
            BaseType::Annotation => Shape::Annotation.into(),
            BaseType::Inferred => return Type::UNKNOWN,
            BaseType::Generic(name) => {
                Shape::Generic { name: name.text, is_any: written.inst == Inst::Any }.into()
            }
            BaseType::Domain(set) => self.domain(set),
            BaseType::Set(member) => Type::set_of(self.declared(member)),
            BaseType::SizedSet { cardinality, element } => {
                self.expr(cardinality);
                Type::set_of(self.declared(element))
            }
            BaseType::NamedIndex { name, set } => {
                let index = self.domain(set);
                self.bind(*name, index.clone());
                index
            }
            BaseType::Array { indices, element } => {
                self.scoped(written.span, |checker| checker.declared_array(indices, element))
            }
            BaseType::Tuple(parts) => {
                Type::fields(parts.iter().map(|it| (None, self.declared(it))))
            }
            BaseType::Record(fields) => {
                Type::fields(fields.iter().map(|(name, it)| (Some(name.text), self.declared(it))))
            }
            BaseType::Concat(parts) => merged(parts.iter().map(|part| self.declared(part))),
        };
        ty.optional |= written.optional;
        match written.inst {
            Inst::Unstated => ty,
            inst => ty.with_var(inst != Inst::Par),
        }
    }

    fn declared_array(&mut self, indices: &[TypeInst], element: &TypeInst) -> Type {
        let mut axes = Some(Vec::new());
        for index in indices {
            let found = self.declared(index);
            let members = match (&found.shape, &index.base) {
                (Shape::Generic { name, .. }, _) if name.starts_with("$$") => {
                    Members::Generic(*name)
                }
                (Shape::Generic { .. }, _) => {
                    axes = None;
                    continue;
                }
                // Versions differ on whether `array[int]` keeps the enum of its value.
                (_, BaseType::Int) => Members::Unknown,
                _ => found.members(),
            };
            self.require(index.span, &found, &Type::INT, "an index");
            axes.iter_mut().for_each(|axes| axes.push(members));
        }
        Type::array(axes.map(Into::into), self.declared(element))
    }

    fn is_alias(&self, expr: &Expr) -> bool {
        let symbol = expr.as_name().and_then(|name| self.visible_symbol(name));
        symbol.is_some_and(|symbol| symbol.kind == SymbolKind::Alias)
    }

    /// The type of the members of a set, or the type that aliases name.
    fn domain(&mut self, set: &Expr) -> Type {
        if let ExprKind::Binary(run) = &set.kind
            && run.operands().any(|operand| self.is_alias(operand))
        {
            return merged(run.operands().map(|operand| self.expr(operand)));
        }
        let found =
            self.within(Context { in_annotation: false, ..self.context }, |it| it.expr(set));
        match &found.shape {
            _ if self.is_alias(set) => found,
            Shape::Unknown => Type::UNKNOWN,
            Shape::Set(member) => {
                self.require(set.span, &found, &found.with_var(false), "a domain or an index set");
                (**member).clone()
            }
            _ => {
                let example = "such as `1..n`";
                self.mistyped(
                    set.span,
                    format!("expected a set here, {example}, but this is `{found}`"),
                )
            }
        }
    }

    /// Checks the value of a declaration whose type is `wanted`, and returns the value's type.
    pub(super) fn value_of(&mut self, name: Name, wanted: &Type, value: &Expr) -> Type {
        let in_annotation = wanted.contains(|part| part.shape == Shape::Annotation);
        let found = self.within(Context { in_annotation, ..self.context }, |it| it.expr(value));
        self.require(value.span, &found, wanted, format_args!("the value of `{}`", name.text));
        found
    }

    pub(super) fn local_declaration(&mut self, declaration: &Declaration) {
        let Declaration { ty: written, name, annotations, value } = declaration;
        let wanted = self.declared(written);
        let found = value.as_ref().map(|value| self.value_of(*name, &wanted, value));
        if value.is_some() {
            self.note_domain(written, &wanted);
        }
        let ty = match found {
            Some(found) if written.is_inferred() => found,
            _ => wanted.without_generics(),
        };
        self.bind_new(*name, ty);
        self.annotations(annotations);
    }

    pub(super) fn annotations(&mut self, annotations: &[Expr]) {
        self.annotations.extend(annotations.iter().map(|annotation| annotation.span));
        let context = Context { defines: None, in_annotation: true, ..self.context };
        self.within(context, |checker| annotations.iter().for_each(|it| _ = checker.expr(it)));
    }
}

/// Tuples or records joined by `++`.
pub(super) fn merged(parts: impl Iterator<Item = Type>) -> Type {
    let parts: Vec<Type> = parts.collect();
    let fields = parts.iter().map(|part| match &part.shape {
        Shape::Fields(fields) => Some(fields.iter().cloned()),
        _ => None,
    });
    fields
        .collect::<Option<Vec<_>>>()
        .map_or(Type::UNKNOWN, |all| Type::fields(all.into_iter().flatten()))
}
