//! The type of an expression that has no value, which says whether it is false or undefined.

use std::sync::Arc;

use smallvec::smallvec;
use ustr::Ustr;

use super::operators::is_predicate;
use super::{Array, Base, Evaluator, Extent, Tag, Value};
use crate::syntax::ast::{
    BaseType, BinaryOp, Call, Expr, ExprKind, Index, ItemKind, LetItem, Name, TypeInst, UnaryOp,
};

const BOOLEAN: Value = Value::Bool(false);
const NUMBER: Value = Value::Int(0, Tag::INT);

fn array_of(cell: Option<Value>) -> Value {
    let cell = cell.unwrap_or(NUMBER);
    let sort = cell.sort();
    Array::value(smallvec![Extent::from_one(1)], Arc::new(vec![cell]), sort)
}

fn cell_of(collection: Value) -> Option<Value> {
    match collection {
        Value::Array(array) if array.sort.base == Base::Bool && !array.sort.optional => {
            Some(BOOLEAN)
        }
        Value::Array(array) => array.cells.first().cloned(),
        _ => None,
    }
}

fn sample_of_type(ty: &TypeInst) -> Option<Value> {
    match &ty.base {
        _ if ty.optional => Some(Value::Absent),
        BaseType::Bool => Some(BOOLEAN),
        BaseType::String => Some(Value::text("")),
        BaseType::Set(_) => Some(Value::set(Default::default(), Tag::ANY)),
        BaseType::Array { element, .. } => Some(array_of(sample_of_type(element))),
        BaseType::Tuple(parts) => {
            Some(Value::tuple(parts.iter().map(|it| sample_of_type(it).unwrap_or(NUMBER))))
        }
        BaseType::Record(fields) => {
            let field = |it: &(Name, _)| (it.0.text, sample_of_type(&it.1).unwrap_or(NUMBER));
            Some(Value::record(fields.iter().map(field).collect()))
        }
        BaseType::Inferred | BaseType::Generic(_) => None,
        _ => Some(NUMBER),
    }
}

impl<'m> Evaluator<'m> {
    #[cold]
    pub fn is_boolean(&mut self, expr: &'m Expr) -> bool {
        self.sample(expr).is_some_and(|sample| sample.is_boolean())
    }

    /// Some value of the type of `expr`, found without evaluating it.
    pub fn sample(&mut self, expr: &'m Expr) -> Option<Value> {
        self.steps += 1;
        match &expr.kind {
            ExprKind::Bool(_) | ExprKind::Unary(UnaryOp::Not, _) => Some(BOOLEAN),
            ExprKind::Int(_) | ExprKind::Float(_) | ExprKind::Unary(..) => Some(NUMBER),
            ExprKind::String(_) | ExprKind::Interpolation(_) => Some(Value::text("")),
            ExprKind::Set(_) | ExprKind::Range(_) => Some(Value::set(Default::default(), Tag::ANY)),
            ExprKind::Identifier(name) => self.sample_of_name(*name),
            ExprKind::Binary(run) => match run.rest[0].0 {
                op if is_predicate(op) => Some(BOOLEAN),
                BinaryOp::Concat | BinaryOp::Union => self.sample(&run.first),
                BinaryOp::Default => self.sample(&run.rest[run.rest.len() - 1].1),
                _ => Some(NUMBER),
            },
            ExprKind::Array(cells) => Some(array_of(self.common_sample(cells.iter()))),
            ExprKind::Matrix(it) => Some(array_of(self.common_sample(it.elements.iter()))),
            ExprKind::IndexedArray(it) => Some(array_of(self.common_sample(it.elements.iter()))),
            ExprKind::Comprehension(it) if !it.is_set => self.scoped(|this| {
                for generator in &it.generators {
                    let source = this.sample(&generator.source);
                    let each =
                        if generator.is_assignment { source } else { source.and_then(cell_of) };
                    let each = each.unwrap_or(NUMBER);
                    this.locals
                        .extend(generator.names.iter().map(|name| (name.text, each.clone())));
                }
                Some(array_of(this.sample(&it.body)))
            }),
            ExprKind::Index(index) => self.sample_of_access(index),
            ExprKind::Field(field) => {
                let Value::Record(fields) = self.sample(&field.value)? else { return None };
                fields.iter().find(|it| it.0 == field.name.text).map(|it| it.1.clone())
            }
            ExprKind::Call(call) => self.sample_of_call(call),
            ExprKind::If(it) => {
                self.common_sample(it.branches.iter().map(|it| &it.1).chain(&it.otherwise))
            }
            ExprKind::Let(it) => self.scoped(|this| {
                for item in &it.items {
                    let LetItem::Declaration(it) = item else { continue };
                    let sample = sample_of_type(&it.ty).or_else(|| this.sample(it.value.as_ref()?));
                    this.locals.push((it.name.text, sample.unwrap_or(NUMBER)));
                }
                this.sample(&it.body)
            }),
            ExprKind::Annotated(it) => self.sample(&it.value),
            ExprKind::NamedArgument(it) => self.sample(&it.1),
            _ => None,
        }
    }

    fn sample_of_name(&self, name: Ustr) -> Option<Value> {
        self.local_value(name).or_else(|| self.known(name)).cloned().or_else(|| {
            match &self.model.item(self.model.symbol(name)?.item).kind {
                ItemKind::Declaration(declaration) => sample_of_type(&declaration.ty),
                _ => None,
            }
        })
    }

    /// Booleans beside integers are integers.
    fn common_sample(&mut self, exprs: impl Iterator<Item = &'m Expr>) -> Option<Value> {
        let mut last = None;
        for expr in exprs {
            last = self.sample(expr);
            if !last.as_ref().is_some_and(Value::is_boolean) {
                break;
            }
        }
        last
    }

    fn sample_of_access(&mut self, index: &'m Index) -> Option<Value> {
        let array = self.sample(&index.array)?;
        let is_set = |it: &'m Expr| self.sample(it).is_some_and(|it| it.sort().base == Base::Set);
        if index.indices.iter().any(is_set) { Some(array) } else { cell_of(array) }
    }

    fn sample_of_call(&mut self, call: &'m Call) -> Option<Value> {
        let (name, count) = (call.name.text, call.arguments.len());
        let callee = self.callee(name);
        let mut own = callee.own.iter().filter(|it| it.function.parameters.len() >= count);
        if let Some(overload) = own.next() {
            return sample_of_type(&overload.function.result);
        }
        match (callee.special_for(call), name.as_str()) {
            (Some(special), _) => match special.inner(&call.arguments) {
                Some(inner) => self.sample(inner),
                None => Some(if special.is_predicate() { BOOLEAN } else { NUMBER }),
            },
            (
                _,
                "array1d" | "array2d" | "array3d" | "array4d" | "array5d" | "array6d" | "arrayXd",
            ) => self.sample(call.arguments.last()?),
            (_, "row" | "col" | "reverse" | "fix" | "sort") => self.sample(call.arguments.first()?),
            _ => Some(if callee.library.as_ref()?.is_predicate(&name, count) {
                BOOLEAN
            } else {
                NUMBER
            }),
        }
    }
}
