//! Declared types, with their domains and index sets evaluated.

use super::value::{ValueType, concatenated, numbered};
use super::{Base, Evaluator, Extent, Fault, Res, Tag, Value};
use crate::base::IntSet;
use crate::language::model::SymbolKind;
use crate::language::syntax::ast::{BaseType, BinaryOp, Expr, ExprKind, Inst, ItemKind, TypeInst};
use crate::language::term::Kind;

#[derive(Clone, Debug)]
pub(crate) enum Type {
    Scalar(Scalar),
    /// `$T` or `any`, which leaves a value as it is.
    Generic {
        is_var: bool,
        optional: bool,
    },
    Text,
    Annotation,
    /// There is one element type, or one for each cell.
    Array(Vec<IndexType>, Vec<Type>),
    Record(Vec<(ustr::Ustr, Type)>),
}

#[derive(Clone, Debug)]
pub(crate) struct Scalar {
    pub value_type: ValueType,
    /// The values of a number, or the members of a set.
    pub domain: Option<Value>,
    /// The sizes that a set may have.
    pub sizes: Option<Value>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum IndexType {
    Fixed(Extent),
    Open(Tag),
    /// `1..`, which says where the indices start.
    From(i64, Tag),
    /// `$T`, which stands for any number of axes.
    AnyRank,
}

impl IndexType {
    pub fn fixed(&self) -> Option<Extent> {
        if let IndexType::Fixed(extent) = self { Some(*extent) } else { None }
    }
}

impl Type {
    fn plain(value_type: ValueType) -> Type {
        Type::Scalar(Scalar { value_type, domain: None, sizes: None })
    }

    pub fn value_type(&self) -> Option<ValueType> {
        if let Type::Scalar(scalar) = self { Some(scalar.value_type) } else { None }
    }

    pub fn is_var(&self) -> bool {
        match self {
            Type::Scalar(scalar) => scalar.value_type.is_var,
            Type::Generic { is_var, .. } => *is_var,
            Type::Text | Type::Annotation => false,
            Type::Array(_, elements) => elements.iter().any(Type::is_var),
            Type::Record(fields) => fields.iter().any(|field| field.1.is_var()),
        }
    }

    pub fn is_annotation(&self) -> bool {
        match self {
            Type::Array(_, elements) => elements.iter().any(Type::is_annotation),
            _ => matches!(self, Type::Annotation),
        }
    }

    /// Whether a number or a set in `value` is absent, although its type is not optional.
    pub fn forbids_absent_in(&self, value: &Value) -> bool {
        match (self, value) {
            (Type::Scalar(scalar), Value::Absent) => !scalar.value_type.optional,
            (Type::Array(_, elements), Value::Array(array))
                if array.value_type.optional || array.value_type.base == Base::Other =>
            {
                let mut each = elements.iter().cycle().zip(array.cells.iter());
                each.any(|(ty, cell)| ty.forbids_absent_in(cell))
            }
            (Type::Record(types), Value::Record(fields)) => {
                types.iter().zip(fields.iter()).any(|(ty, field)| ty.1.forbids_absent_in(&field.1))
            }
            _ => false,
        }
    }

    fn set_inst(&mut self, var: bool) {
        match self {
            Type::Scalar(Scalar { value_type: ValueType { is_var, .. }, .. })
            | Type::Generic { is_var, .. } => *is_var = var,
            Type::Text | Type::Annotation => {}
            Type::Array(_, elements) => elements.iter_mut().for_each(|it| it.set_inst(var)),
            Type::Record(fields) => fields.iter_mut().for_each(|it| it.1.set_inst(var)),
        }
    }

    /// As the type of an argument, which keeps its own index sets and enum.
    pub fn loosen(&mut self) {
        match self {
            Type::Scalar(scalar) if scalar.value_type.tag == Tag::INT => {
                scalar.value_type.tag = Tag::ANY
            }
            Type::Array(indices, elements) => {
                for index in indices.iter_mut().filter(|it| !matches!(it, IndexType::AnyRank)) {
                    *index = IndexType::Open(Tag::ANY);
                }
                elements.iter_mut().for_each(Type::loosen);
            }
            _ => {}
        }
    }
}

impl<'m> Evaluator<'m> {
    pub fn type_of(&mut self, written: &'m TypeInst) -> Res<Type> {
        self.at = written.span;
        self.spend(1)?;
        let mut ty = self.base_type(&written.base)?;
        match written.inst {
            Inst::Unstated | Inst::Any => {}
            inst => ty.set_inst(inst == Inst::Var),
        }
        match &mut ty {
            Type::Generic { is_var, optional } if written.inst == Inst::Any => {
                (*is_var, *optional) = (true, true)
            }
            Type::Scalar(Scalar { value_type: ValueType { optional, .. }, .. })
            | Type::Generic { optional, .. } => *optional |= written.optional,
            _ => {}
        }
        Ok(ty)
    }

    fn base_type(&mut self, base: &'m BaseType) -> Res<Type> {
        Ok(match base {
            BaseType::Bool => Type::plain(ValueType::BOOL),
            BaseType::Int => Type::plain(ValueType::INT),
            BaseType::Float => Type::plain(ValueType::FLOAT),
            BaseType::String => Type::Text,
            BaseType::Annotation => Type::Annotation,
            BaseType::Generic(name) if name.text.starts_with("$$") => {
                Type::plain(ValueType::par(Base::Int, Tag::ANY))
            }
            BaseType::Inferred | BaseType::Generic(_) => {
                Type::Generic { is_var: false, optional: false }
            }
            BaseType::Domain(set) | BaseType::NamedIndex { set, .. } => self.domain_type(set)?,
            BaseType::Set(element) => self.set_type(element, None)?,
            BaseType::SizedSet { cardinality, element } => {
                self.set_type(element, Some(cardinality))?
            }
            BaseType::Array { indices, element } => self.array_type(indices, element)?,
            BaseType::Tuple(parts) => Type::Record(numbered(self.types_of(parts)?)),
            BaseType::Record(written) => {
                let each = written.iter().map(|(name, ty)| Ok((name.text, self.type_of(ty)?)));
                Type::Record(concatenated(&each.collect::<Res<Vec<_>>>()?, &[]))
            }
            BaseType::Concat(parts) => join_records(self.types_of(parts)?)?,
        })
    }

    /// The type of a variable that can take any value of this type.
    pub fn variable_of(&self, value_type: ValueType) -> Type {
        let (least, most) = self.bounds_of_type(value_type.tag);
        let domain = value_type
            .tag
            .enum_position()
            .map(|_| Value::set(IntSet::range(least, most), value_type.tag));
        Type::Scalar(Scalar { value_type: value_type.var(), domain, sizes: None })
    }

    fn types_of(&mut self, written: &'m [TypeInst]) -> Res<Vec<Type>> {
        written.iter().map(|ty| self.type_of(ty)).collect()
    }

    fn domain_type(&mut self, set: &'m Expr) -> Res<Type> {
        if let ExprKind::Binary(run) = &set.kind
            && run.rest[0].0 == BinaryOp::Concat
        {
            return join_records(
                run.operands().map(|it| self.domain_type(it)).collect::<Res<_>>()?,
            );
        }
        if let Some(name) = set.as_name().filter(|name| self.local_value(name.text).is_none())
            && let Some(symbol) = self.model.symbol(name.text)
            && symbol.kind == SymbolKind::Alias
            && let ItemKind::Alias(alias) = &self.model.item(symbol.item).kind
        {
            self.check_unbroken(symbol.item)?;
            return self.in_new_frame(|this| this.type_of(&alias.ty));
        }
        let domain = self.eval(set)?;
        self.at = set.span;
        let value_type = match (&domain, domain.value_type()) {
            (Value::FloatSet(_), _) => ValueType::FLOAT,
            (Value::Interval(low, ..), _) if self.terms.kind(*low) == Kind::Float => {
                ValueType::FLOAT
            }
            (_, ValueType { base: Base::Set, tag: Tag::BOOL, .. }) => ValueType::BOOL,
            (_, ValueType { base: Base::Set, tag: Tag::ANY, .. }) => ValueType::INT,
            (_, ValueType { base: Base::Set, tag, .. }) => ValueType::par(Base::Int, tag),
            _ => return Err(Fault::Mismatch),
        };
        Ok(Type::Scalar(Scalar { value_type, domain: Some(domain), sizes: None }))
    }

    fn set_type(&mut self, element: &'m TypeInst, sizes: Option<&'m Expr>) -> Res<Type> {
        let sizes = match sizes.map(|sizes| self.eval(sizes)).transpose()? {
            Some(size) if size.value_type().base != Base::Set => Some(self.set_of(&[size])?),
            sizes => sizes,
        };
        Ok(match self.type_of(element)? {
            Type::Scalar(Scalar { value_type, domain, .. }) if value_type.base <= Base::Int => {
                Type::Scalar(Scalar {
                    value_type: ValueType::par(Base::Set, value_type.tag),
                    domain,
                    sizes,
                })
            }
            Type::Generic { .. } => Type::plain(ValueType::par(Base::Set, Tag::ANY)),
            _ => Type::Generic { is_var: false, optional: false },
        })
    }

    fn array_type(&mut self, written: &'m [TypeInst], element: &'m TypeInst) -> Res<Type> {
        let indices: Vec<_> = written.iter().map(|it| self.index_type(it)).collect::<Res<_>>()?;
        let named = |it: &TypeInst| matches!(it.base, BaseType::NamedIndex { .. });
        let extents = if written.iter().any(named) { fixed_extents(&indices) } else { None };
        let Some(extents) = extents else {
            return Ok(Type::Array(indices, vec![self.type_of(element)?]));
        };
        self.reserve(Extent::cells(&extents))?;
        let type_of_cell = |this: &mut Self, mut rest: usize| {
            for (index, extent) in written.iter().zip(&extents).rev() {
                if let BaseType::NamedIndex { name, .. } = index.base {
                    let at = extent.low + (rest % extent.len) as i64;
                    this.locals.push((name.text, Value::member(at, extent.tag)));
                }
                rest /= extent.len;
            }
            this.type_of(element)
        };
        let each = (0..Extent::cells(&extents)).map(|at| self.scoped(|it| type_of_cell(it, at)));
        let mut elements: Vec<Type> = each.collect::<Res<_>>()?;
        elements.extend(elements.is_empty().then(|| Type::plain(ValueType::INT.var())));
        Ok(Type::Array(indices, elements))
    }

    fn index_type(&mut self, written: &'m TypeInst) -> Res<IndexType> {
        Ok(match self.type_of(written)? {
            Type::Scalar(Scalar { domain: Some(set), .. }) => match &set {
                Value::Set(members, tag) if matches!(members.ranges(), [(_, i64::MAX)]) => {
                    IndexType::From(members.ranges()[0].0, *tag)
                }
                _ => IndexType::Fixed(self.extent(&set)?),
            },
            Type::Scalar(scalar) if scalar.value_type.base == Base::Bool => {
                IndexType::Fixed(Extent { low: 0, len: 2, tag: Tag::BOOL })
            }
            Type::Scalar(scalar) => IndexType::Open(scalar.value_type.tag),
            _ if matches!(written.base, BaseType::Generic(_)) => IndexType::AnyRank,
            _ => IndexType::Open(Tag::ANY),
        })
    }

    /// A set as an index set.
    pub fn extent(&self, set: &Value) -> Res<Extent> {
        let Some(Value::Set(members, tag)) = self.fixed(set) else {
            return Err(self.unsupported("an index set that depends on the bounds of variables"));
        };
        if !members.is_range() || !members.is_finite() {
            return Err(self.invalid(format!("an index set must be a finite range, not {members}")));
        }
        let len = members.len().min(i64::MAX as u64) as usize;
        Ok(Extent { low: IntSet::min(&members).unwrap_or(1), len, tag })
    }
}

pub(super) fn fixed_extents(indices: &[IndexType]) -> Option<super::value::Extents> {
    indices.iter().map(IndexType::fixed).collect()
}

fn join_records(parts: Vec<Type>) -> Res<Type> {
    let fields = parts.into_iter().try_fold(Vec::new(), |all, part| match part {
        Type::Record(more) => Ok(concatenated(&all, &more)),
        _ => Err(Fault::Mismatch),
    });
    fields.map(Type::Record)
}
