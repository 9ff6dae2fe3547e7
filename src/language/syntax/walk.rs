//! Ways to build and look through the tree that do not depend on what names mean.

use ustr::Ustr;

use super::ast::*;
use crate::base::Span;

impl Expr {
    pub fn new(kind: ExprKind, span: Span) -> Expr {
        let mut expr = Expr { kind, span, height: 0 };
        let mut height = 0;
        expr.for_each_child(&mut |child| height = height.max(child.height + 1));
        expr.height = height;
        expr
    }

    /// The name, if this is an identifier.
    pub fn as_name(&self) -> Option<Name> {
        match self.kind {
            ExprKind::Identifier(text) => Some(Name { text, span: self.span }),
            _ => None,
        }
    }

    /// Visits the expressions directly inside this one, those in types and annotations included.
    pub fn for_each_child<'a>(&'a self, visit: &mut dyn FnMut(&'a Expr)) {
        match &self.kind {
            ExprKind::Bool(_)
            | ExprKind::Int(_)
            | ExprKind::Float(_)
            | ExprKind::Infinity
            | ExprKind::String(_)
            | ExprKind::Absent
            | ExprKind::Anonymous
            | ExprKind::Identifier(_) => {}
            ExprKind::Interpolation(parts)
            | ExprKind::Set(parts)
            | ExprKind::Array(parts)
            | ExprKind::Tuple(parts) => parts.iter().for_each(visit),
            ExprKind::IndexedArray(it) => it.indices.iter().chain(&it.elements).for_each(visit),
            ExprKind::Matrix(it) => {
                it.column_indices.iter().chain(&it.row_indices).chain(&it.elements).for_each(visit)
            }
            ExprKind::Comprehension(it) => {
                for generator in &it.generators {
                    visit(&generator.source);
                    generator.condition.iter().for_each(&mut *visit);
                }
                it.index.iter().chain([&it.body]).for_each(visit);
            }
            ExprKind::Record(fields) => fields.iter().for_each(|(_, value)| visit(value)),
            ExprKind::Range(it) => it.low.iter().chain(&it.high).for_each(visit),
            ExprKind::Index(it) => [&it.array].into_iter().chain(&it.indices).for_each(visit),
            ExprKind::Field(it) => visit(&it.value),
            ExprKind::Unary(_, operand) => visit(operand),
            ExprKind::Binary(it) => it.operands().for_each(visit),
            ExprKind::Call(it) => it.arguments.iter().for_each(visit),
            ExprKind::NamedArgument(it) => visit(&it.1),
            ExprKind::If(it) => {
                it.branches.iter().flat_map(|(a, b)| [a, b]).chain(&it.otherwise).for_each(visit)
            }
            ExprKind::Let(it) => {
                for item in &it.items {
                    match item {
                        LetItem::Declaration(it) => it.for_each_expr(visit),
                        LetItem::Constraint(it) => it.for_each_expr(visit),
                    }
                }
                visit(&it.body);
            }
            ExprKind::Annotated(it) => {
                [&it.value].into_iter().chain(&it.annotations).for_each(visit)
            }
        }
    }

    /// Visits every identifier and, with `true`, the name of every call. Locals count too.
    pub fn for_each_name(&self, visit: &mut dyn FnMut(Ustr, bool)) {
        match &self.kind {
            ExprKind::Identifier(name) => visit(*name, false),
            ExprKind::Call(call) => visit(call.name.text, true),
            _ => {}
        }
        self.for_each_child(&mut |child| child.for_each_name(visit));
    }

    /// Reads this expression as the definition of an enum.
    pub fn enum_parts(&self) -> Vec<EnumPart<'_>> {
        let part = match &self.kind {
            ExprKind::Binary(run) if run.rest[0].0 == BinaryOp::Concat => {
                return run.operands().flat_map(Expr::enum_parts).collect();
            }
            ExprKind::Set(members) | ExprKind::Array(members) => {
                members.iter().map(Expr::as_name).collect::<Option<_>>().map(EnumPart::Members)
            }
            ExprKind::Call(call) => match (call.name.text.as_str(), &call.arguments[..]) {
                ("_" | "anon_enum_set", [set]) => Some(EnumPart::AnonymousOver(set)),
                ("anon_enum", [count]) => Some(EnumPart::Anonymous(count)),
                (_, [set]) => Some(EnumPart::Constructor(call.name, set)),
                _ => None,
            },
            _ => None,
        };
        vec![part.unwrap_or(EnumPart::Other(self))]
    }
}

impl Binary {
    pub fn operands(&self) -> impl Iterator<Item = &Expr> {
        [&self.first].into_iter().chain(self.rest.iter().map(|(_, operand)| operand))
    }
}

impl Function {
    /// The position of the parameter that receives what the function annotates.
    pub fn annotated_parameter(&self) -> Option<usize> {
        self.parameters.iter().position(|parameter| {
            let mut marks = parameter.annotations.iter().filter_map(Expr::as_name);
            marks.any(|mark| mark.text == "annotated_expression")
        })
    }
}

impl Solve {
    pub fn objective(&self) -> Option<&Expr> {
        match &self.goal {
            Goal::Satisfy => None,
            Goal::Minimize(value) | Goal::Maximize(value) => Some(value),
        }
    }
}

impl Range {
    /// Its spelling, which is also the name of a function that overloads it.
    pub fn symbol(&self) -> &'static str {
        match (self.excludes_low, self.excludes_high) {
            (false, false) => "..",
            (true, false) => "<..",
            (false, true) => "..<",
            (true, true) => "<..<",
        }
    }
}

impl TypeInst {
    /// Whether the type, or that of its elements, is to be taken from the value: `any: x = ...`.
    pub fn is_inferred(&self) -> bool {
        match &self.base {
            BaseType::Array { element, .. } => element.is_inferred(),
            base => matches!(base, BaseType::Inferred),
        }
    }

    /// Whether it restricts the values, and not only the indices.
    pub fn has_domain(&self) -> bool {
        match &self.base {
            BaseType::Domain(_) | BaseType::SizedSet { .. } => true,
            BaseType::Set(element) | BaseType::Array { element, .. } => element.has_domain(),
            BaseType::Tuple(parts) | BaseType::Concat(parts) => parts.iter().any(Self::has_domain),
            BaseType::Record(fields) => fields.iter().any(|field| field.1.has_domain()),
            _ => false,
        }
    }

    /// Visits the domains and index sets in this type.
    pub fn for_each_expr<'a>(&'a self, visit: &mut dyn FnMut(&'a Expr)) {
        match &self.base {
            BaseType::Domain(set) | BaseType::NamedIndex { set, .. } => visit(set),
            BaseType::SizedSet { cardinality, element } => {
                visit(cardinality);
                element.for_each_expr(visit);
            }
            BaseType::Set(element) => element.for_each_expr(visit),
            BaseType::Array { indices, element } => {
                indices.iter().chain([&**element]).for_each(|ty| ty.for_each_expr(visit))
            }
            BaseType::Tuple(parts) | BaseType::Concat(parts) => {
                parts.iter().for_each(|ty| ty.for_each_expr(visit))
            }
            BaseType::Record(fields) => fields.iter().for_each(|(_, ty)| ty.for_each_expr(visit)),
            _ => {}
        }
    }
}

impl Declaration {
    /// Whether it is computed from each solution, and so is no part of the problem.
    pub fn is_output_only(&self) -> bool {
        self.annotations.iter().filter_map(Expr::as_name).any(|name| name.text == "output_only")
    }

    fn for_each_expr<'a>(&'a self, visit: &mut dyn FnMut(&'a Expr)) {
        self.ty.for_each_expr(visit);
        self.annotations.iter().chain(&self.value).for_each(visit);
    }
}

impl Constraint {
    fn for_each_expr<'a>(&'a self, visit: &mut dyn FnMut(&'a Expr)) {
        self.annotations.iter().chain([&self.value]).for_each(visit);
    }
}

impl Item {
    /// The top-level name that this item declares.
    pub fn declared_name(&self) -> Option<Name> {
        match &self.kind {
            ItemKind::Declaration(Declaration { name, .. })
            | ItemKind::Enum(Enum { name, .. })
            | ItemKind::Alias(Alias { name, .. })
            | ItemKind::Function(Function { name, .. }) => Some(*name),
            ItemKind::Error(error) => error.declares,
            _ => None,
        }
    }

    /// The expression after the `=` of a declaration, an enum or an assignment.
    pub fn value(&self) -> Option<&Expr> {
        match &self.kind {
            ItemKind::Declaration(Declaration { value, .. })
            | ItemKind::Enum(Enum { value, .. }) => value.as_ref(),
            ItemKind::Assignment(assignment) => Some(&assignment.value),
            _ => None,
        }
    }
}
