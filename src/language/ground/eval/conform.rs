//! Gives a value the type that a declaration states for it.

use std::sync::Arc;

use itertools::Itertools;
use ustr::Ustr;

use super::types::{IndexType, Scalar, Type, fixed_extents};
use super::value::{Extents, ValueType};
use super::{Array, Base, Evaluator, Extent, Fault, Res, Tag, Value};
use crate::language::term::TermId;

fn show_index(index: &IndexType) -> String {
    match index {
        IndexType::Fixed(extent) => format!("{}..{}", extent.low, extent.high()),
        IndexType::From(low, _) => format!("{low}.."),
        IndexType::Open(_) | IndexType::AnyRank => "int".to_owned(),
    }
}

/// The type that a value of type `own` has once it is declared to be of type `declared`.
fn conformed(own: ValueType, declared: ValueType) -> ValueType {
    let tag = match declared.tag {
        Tag::ANY if own.base == Base::Bool => Tag::INT,
        Tag::ANY => own.tag,
        tag => tag,
    };
    ValueType {
        base: declared.base,
        tag,
        is_var: own.is_var || declared.is_var,
        optional: own.optional,
    }
}

impl Evaluator<'_> {
    /// The value as one of `ty`, which is defined only within the domain.
    pub fn conform(&mut self, value: &Value, ty: &Type, name: Ustr) -> Res<Value> {
        match (value, ty) {
            (Value::Anonymous, _) => self.local(ty),
            (_, Type::Scalar(scalar)) => self.conform_scalar(value, scalar, name),
            (_, Type::Array(indices, elements)) => {
                let array = self.as_array(value)?;
                self.conform_array(array, indices, elements, name)
            }
            (Value::Record(fields), Type::Record(types)) if fields.len() == types.len() => {
                let each = fields.iter().zip(types);
                let each = each.map(|(it, ty)| Ok((it.0, self.conform(&it.1, &ty.1, name)?)));
                Ok(Value::Record(Arc::new(each.collect::<Res<_>>()?)))
            }
            (Value::Absent, _) | (_, Type::Generic { .. } | Type::Text | Type::Annotation) => {
                Ok(value.clone())
            }
            _ => Err(Fault::Mismatch),
        }
    }

    fn conform_scalar(&mut self, value: &Value, ty: &Scalar, name: Ustr) -> Res<Value> {
        let own = value.value_type();
        let fits = match ty.value_type.base {
            Base::Set => matches!(own.base, Base::Set | Base::Unknown),
            base => own.base <= base,
        };
        if !fits {
            return Err(Fault::Mismatch);
        }
        let value_type = conformed(own, ty.value_type);
        let value = if own == value_type { value.clone() } else { self.coerce(value, value_type)? };
        self.restrict(&value, ty, name)?;
        Ok(value)
    }

    /// Requires the value, if it occurs, to lie in the domain.
    pub fn restrict(&mut self, value: &Value, ty: &Scalar, name: Ustr) -> Res<()> {
        if ty.domain.is_none() && ty.sizes.is_none() || matches!(value, Value::Absent) {
            return Ok(());
        }
        let (occurs, present) = self.split(value);
        for (allowed, of_size) in [(&ty.domain, false), (&ty.sizes, true)] {
            let Some(allowed) = allowed else { continue };
            let inside = match ty.value_type.base {
                Base::Set if of_size => {
                    let size = self.card(&present)?;
                    self.contains(allowed, &size)?
                }
                Base::Set => self.subset(&present, allowed)?,
                _ => self.contains(allowed, &present)?,
            };
            if inside == TermId::FALSE && !value.is_var() && !allowed.is_var() {
                let (value, allowed) = (self.show_briefly(value)?, self.show_briefly(allowed)?);
                let what = if of_size { "sizes" } else { "domain" };
                let cause = format!("{value} is outside the {what} of `{name}`, {allowed}");
                return Err(self.undefined(cause));
            }
            if inside != TermId::TRUE {
                let condition = self.terms.implies(occurs, inside);
                self.require(condition);
            }
        }
        Ok(())
    }

    fn conform_array(
        &mut self,
        array: Arc<Array>,
        indices: &[IndexType],
        elements: &[Type],
        name: Ustr,
    ) -> Res<Value> {
        let extents = self.conform_extents(&array, indices, name)?;
        let anonymous = || array.cells.iter().any(|cell| matches!(cell, Value::Anonymous));
        match elements {
            [Type::Generic { .. } | Type::Text | Type::Annotation] => {}
            [Type::Scalar(ty)] if array.cells.is_empty() => {
                return Ok(Array::value(extents, array.cells.clone(), ty.value_type));
            }
            // Arguments have no fixed index sets, and cost nothing where they need no change.
            [Type::Scalar(ty)]
                if conformed(array.value_type, ty.value_type) == array.value_type
                    && (ty.value_type.tag == Tag::ANY
                        || !array.value_type.is_var
                        || !anonymous()) =>
            {
                if ty.domain.is_some() || ty.sizes.is_some() {
                    for cell in array.cells.iter() {
                        self.spend(1)?;
                        self.restrict(cell, ty, name)?;
                    }
                }
            }
            _ => {
                self.reserve(array.cells.len())?;
                let each = array.cells.iter().zip(elements.iter().cycle());
                let cells =
                    each.map(|(cell, ty)| self.conform(cell, ty, name)).collect::<Res<_>>()?;
                return self.array(extents, cells);
            }
        }
        Ok(if extents == array.extents { Value::Array(array) } else { array.reshaped(extents) })
    }

    /// An array that is indexed from 1 takes on the declared index sets, if it has their sizes.
    pub fn conform_extents(
        &self,
        array: &Array,
        indices: &[IndexType],
        name: Ustr,
    ) -> Res<Extents> {
        let declared = fixed_extents(indices);
        if array.cells.is_empty() {
            match declared {
                Some(extents) if Extent::cells(&extents) == 0 => return Ok(extents),
                None if indices.len() != array.extents.len()
                    || indices.iter().any(|it| it.fixed().is_some()) =>
                {
                    return Ok(indices
                        .iter()
                        .map(|it| it.fixed().unwrap_or(Extent::from_one(0)))
                        .collect());
                }
                _ => {}
            }
        }
        if let [IndexType::AnyRank] = indices {
            return Ok(array.extents.clone());
        }
        let each = array.extents.iter().zip(indices).map(|(&own, index)| match *index {
            IndexType::Fixed(it) => {
                (it.same_indices(own) || (own.low, own.len) == (1, it.len)).then_some(it)
            }
            IndexType::From(low, tag) => {
                (own.low == low || own.len == 0).then_some(Extent { tag, ..own })
            }
            IndexType::Open(Tag::INT) => Some(Extent { tag: Tag::INT, ..own }),
            _ => Some(own),
        });
        let fitted = if indices.len() == array.extents.len() {
            each.collect::<Option<Extents>>()
        } else {
            None
        };
        fitted.ok_or_else(|| {
            let (declared, own) = (indices.iter().map(show_index).join(", "), array.extents.iter());
            let own = own.map(|&extent| show_index(&IndexType::Fixed(extent))).join(", ");
            self.invalid(format!("`{name}` is indexed by [{declared}], but its value by [{own}]"))
        })
    }
}
