//! The type of a value, in the terms of the front end.

use super::value::ValueType;
use super::{Base, Evaluator, Tag, Value, is_tuple};
use crate::language::model::{Members, Shape, Type};

impl Evaluator<'_> {
    pub fn type_of_value(&self, value: &Value) -> Type {
        match value {
            Value::Text(_) => Type::STRING,
            Value::Annotation(_) => Shape::Annotation.into(),
            Value::FloatSet(_) => Type::set_of(Type::FLOAT),
            Value::Record(fields) => {
                let each = fields.iter().map(|(name, field)| {
                    ((!is_tuple(fields)).then_some(*name), self.type_of_value(field))
                });
                Type::fields(each)
            }
            Value::Array(array) => {
                let element = match array.cells.iter().find(|it| !matches!(it, Value::Absent)) {
                    Some(cell) if array.value_type.base == Base::Other => self.type_of_value(cell),
                    _ => self.type_of_scalar(array.value_type),
                };
                let axes = array.extents.iter().map(|extent| self.members_of(extent.tag));
                // `[]` stands for an empty array of any rank.
                Type::array((!array.cells.is_empty()).then(|| axes.collect()), element)
            }
            _ => self.type_of_scalar(value.value_type()),
        }
    }

    fn type_of_scalar(&self, value_type: ValueType) -> Type {
        let member = || match value_type.tag {
            Tag::BOOL => Type::BOOL,
            Tag::ANY => Type::UNKNOWN,
            tag => Shape::Int(self.members_of(tag)).into(),
        };
        let shape = match value_type.base {
            Base::Unknown | Base::Other => Shape::Unknown,
            Base::Bool => Shape::Bool,
            Base::Int => Shape::Int(self.members_of(value_type.tag)),
            Base::Float => Shape::Float,
            Base::Set => Type::set_of(member()).shape,
        };
        Type { shape, var: value_type.is_var, optional: value_type.optional }
    }

    fn members_of(&self, tag: Tag) -> Members {
        match tag.enum_position() {
            Some(position) => Members::Enum(self.enums[position].name),
            None if tag == Tag::INT => Members::Integers,
            None => Members::Unknown,
        }
    }
}
