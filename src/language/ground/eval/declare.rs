//! Makes decision variables.

use std::sync::Arc;

use itertools::Itertools;

use super::types::{Scalar, Type, fixed_extents};
use super::{Array, Base, Evaluator, Extent, Fault, Polarity, Res, Value};
use crate::base::IntSet;
use crate::language::ground::{Axis, Declaration, Notation};
use crate::language::model::ItemId;
use crate::language::syntax::ast::Name;
use crate::language::syntax::quote_identifier;
use crate::language::term::{ABSENT, Kind, TermId, VarId};

const SMALL_DOMAIN: u64 = 100_000;

/// The name of the variables being made. Those of a `let` have none.
type Naming = Option<(ItemId, Declaration)>;

impl Evaluator<'_> {
    /// A new local stands for "there is a value", which a negation would turn into "for all".
    pub fn check_positive(&self) -> Res<()> {
        match self.item.polarity {
            Polarity::Positive => Ok(()),
            _ => Err(self.unsupported("a local variable without a value under a negation")),
        }
    }

    pub fn local(&mut self, ty: &Type) -> Res<Value> {
        self.check_positive()?;
        self.one(ty, None)
    }

    pub fn declare(&mut self, ty: &Type, name: Name, item: ItemId) -> Res<Value> {
        let declaration = Declaration {
            name: quote_identifier(&name.text).into_owned(),
            field: String::new(),
            span: name.span,
            axes: Vec::new(),
            first: VarId(0),
            values: Notation::Int,
            optional: false,
            has_small_domain: false,
        };
        let before = self.posted.declarations.len();
        self.one(ty, Some((item, declaration)))
            .inspect_err(|_| self.posted.declarations.truncate(before))
    }

    fn one(&mut self, ty: &Type, naming: Naming) -> Res<Value> {
        Ok(self.column(&[ty], 1, naming)?.remove(0))
    }

    /// `count` new values, of one type or of one each, whose variables are consecutive for each field.
    fn column(&mut self, types: &[&Type], count: usize, naming: Naming) -> Res<Vec<Value>> {
        self.reserve(count)?;
        match types[0] {
            Type::Scalar(_) => self.scalars(types, count, naming),
            Type::Record(fields) => {
                let mut records = vec![Vec::new(); count];
                for (position, &(field, _)) in fields.iter().enumerate() {
                    let parts = types.iter().filter_map(|ty| match ty {
                        Type::Record(fields) => Some(&fields[position].1),
                        _ => None,
                    });
                    let naming = naming.clone().map(|(item, it)| (item, with_field(it, &field)));
                    let column = self.column(&parts.collect_vec(), count, naming)?;
                    records.iter_mut().zip(column).for_each(|(all, it)| all.push((field, it)));
                }
                Ok(records.into_iter().map(|fields| Value::Record(Arc::new(fields))).collect())
            }
            Type::Array(..) => {
                let cell = |at| naming.as_ref().map(|(item, it)| (*item, cell_of(it, at)));
                (0..count).map(|at| self.new_array(types[at % types.len()], cell(at))).collect()
            }
            _ => Err(Fault::Mismatch),
        }
    }

    fn new_array(&mut self, ty: &Type, mut naming: Naming) -> Res<Value> {
        let Type::Array(indices, elements) = ty else { return Err(Fault::Mismatch) };
        let Some(extents) = fixed_extents(indices) else {
            return Err(self.invalid("an array without a value needs its index sets stated"));
        };
        if let Some((_, declaration)) = &mut naming {
            declaration.axes =
                extents.iter().map(|&extent| self.axis(extent)).collect::<Res<_>>()?;
        }
        let cells = self.column(&elements.iter().collect_vec(), Extent::cells(&extents), naming)?;
        match elements[0].value_type() {
            Some(value_type) if cells.is_empty() => {
                Ok(Array::value(extents, Arc::new(cells), value_type))
            }
            _ => self.array(extents, cells),
        }
    }

    pub fn axis(&mut self, extent: Extent) -> Res<Axis> {
        Ok(Axis { low: extent.low, len: extent.len, notation: self.notation(extent.tag)? })
    }

    fn scalars(&mut self, types: &[&Type], count: usize, naming: Naming) -> Res<Vec<Value>> {
        let scalar = |ty: &&Type| match ty {
            Type::Scalar(it) if it.value_type.is_var => Ok((it.clone(), self.domain_of(it)?)),
            _ => Err(self.invalid("a parameter here needs a value")),
        };
        let scalars: Vec<(Scalar, IntSet)> = types.iter().map(scalar).collect::<Res<_>>()?;
        let first = VarId(self.terms.variable_count() as u32);
        let each = scalars.iter().cycle().take(count);
        let cells = each.map(|(ty, domain)| self.variable(ty, domain)).collect::<Res<_>>()?;
        if let Some((item, declaration)) = naming {
            let value_type = scalars[0].0.value_type;
            let (values, optional) = (self.notation(value_type.tag)?, value_type.optional);
            let has_small_domain = scalars.iter().all(|(_, domain)| is_small(domain));
            let declaration =
                Declaration { first, values, optional, has_small_domain, ..declaration };
            self.posted.declarations.push((item, declaration));
        }
        Ok(cells)
    }

    fn domain_of(&self, ty: &Scalar) -> Res<IntSet> {
        let domain = match (&ty.domain, ty.value_type.base) {
            (_, Base::Float) => IntSet::all(),
            (Some(domain), _) => self.possible_members(domain)?,
            (None, _) if ty.value_type.tag == super::Tag::BOOL => IntSet::range(0, 1),
            (None, _) => IntSet::all(),
        };
        if ty.value_type.base == Base::Set && (ty.value_type.optional || !domain.is_finite()) {
            return Err(self.unsupported("a set variable that is optional or has no bounds"));
        }
        Ok(domain)
    }

    fn variable(&mut self, ty: &Scalar, domain: &IntSet) -> Res<Value> {
        self.spend(4)?;
        let mut new = |kind, domain: &IntSet| {
            let variable = self.terms.new_variable(kind, domain);
            self.terms.use_of(variable)
        };
        let value_type = ty.value_type;
        let value = match value_type.base {
            Base::Set => Value::Var(new(Kind::Set, domain), value_type),
            Base::Float => {
                let term = new(Kind::Float, domain);
                if value_type.optional {
                    self.optional_float(term);
                }
                Value::Var(term, value_type)
            }
            _ if value_type.optional => {
                let present = domain.intersect(&IntSet::range(ABSENT + 1, i64::MAX));
                let term = new(Kind::Int, &present.union(&IntSet::single(ABSENT)));
                self.maybe_absent(term, IntSet::min(&present).unwrap_or(0), value_type)
            }
            _ if domain.is_empty() => {
                let term = new(Kind::Int, &IntSet::single(0));
                self.require(TermId::FALSE);
                Value::Var(term, value_type)
            }
            Base::Bool => Value::Var(new(Kind::Bool, domain), value_type),
            _ => Value::Var(new(Kind::Int, domain), value_type),
        };
        if ty.sizes.is_some()
            || value_type.base == Base::Float
            || ty.domain.iter().any(Value::is_var)
        {
            self.restrict(&value, ty, Default::default())?;
        }
        Ok(value)
    }
}

fn is_small(domain: &IntSet) -> bool {
    let ends = IntSet::min(domain).zip(IntSet::max(domain));
    ends.is_none_or(|(low, high)| high.abs_diff(low) < SMALL_DOMAIN)
}

fn with_field(mut declaration: Declaration, field: &str) -> Declaration {
    let is_number = field.bytes().all(|byte| byte.is_ascii_digit());
    let written = if is_number { field.into() } else { quote_identifier(field) };
    let end =
        if declaration.axes.is_empty() { &mut declaration.name } else { &mut declaration.field };
    *end += &format!(".{written}");
    declaration
}

/// One cell of `declaration`, as the name of what it holds.
fn cell_of(declaration: &Declaration, position: usize) -> Declaration {
    let offsets = declaration.offsets(VarId(position as u32));
    let indices = declaration.axes.iter().zip(offsets);
    let name = declaration.cell(indices.map(|(axis, at)| axis.notation.show(axis.index(at))), ",");
    Declaration { name, field: String::new(), axes: Vec::new(), ..declaration.clone() }
}
