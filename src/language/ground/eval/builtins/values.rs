//! Functions of sets, enums and optional values.

use super::{Builtin, exactly, only};
use crate::base::IntSet;
use crate::language::ground::eval::types::Scalar;
use crate::language::ground::eval::value::ValueType;
use crate::language::ground::eval::{Base, Evaluator, Extent, Fault, Res, Tag, Value};
use crate::language::syntax::ast::BinaryOp;

pub(super) fn find(name: &str) -> Option<Builtin> {
    Some(match name {
        "card" => |ev, args| ev.card(only(args)?),
        "set_to_ranges" => |ev, args| {
            let Value::Set(members, tag) = only(args)? else { return Err(Fault::Mismatch) };
            let ends = members.ranges().iter().flat_map(|&(low, high)| [low, high]);
            ev.list(ends.map(|end| Value::member(end, *tag)).collect())
        },
        "enum_of" => |ev, args| Ok(whole_type(ev, only(args)?)),
        "enum_next" => |ev, args| neighbour(ev, args, BinaryOp::Add),
        "enum_prev" => |ev, args| neighbour(ev, args, BinaryOp::Subtract),
        "to_enum" => |ev, args| {
            let [all, value] = exactly(args)?;
            ev.map_cells(value, |ev, value| ev.as_member_of(all, value))
        },
        "enum2int" => |ev, args| {
            ev.map_cells(only(args)?, |ev, it| {
                ev.coerce(it, ValueType { tag: Tag::INT, ..it.value_type() })
            })
        },
        "index2int" => |ev, args| {
            let array = ev.as_array(only(args)?)?;
            Ok(array
                .reshaped(array.extents.iter().map(|&it| Extent { tag: Tag::INT, ..it }).collect()))
        },
        "occurs" => |ev, args| occurs(ev, only(args)?),
        "absent" => |ev, args| occurs(ev, only(args)?).and_then(|it| ev.negation(&it)),
        "deopt" => |ev, args| ev.map_cells(only(args)?, deopt),
        _ => return None,
    })
}

impl Evaluator<'_> {
    pub fn card(&mut self, set: &Value) -> Res<Value> {
        if let Value::Set(members, _) = set {
            return Ok(Value::int(members.len().try_into().unwrap_or(i64::MAX)));
        }
        if let Value::FloatSet(ranges) = set {
            let is_finite = ranges.iter().all(|(low, high)| low == high);
            return Ok(Value::int(if is_finite { ranges.len() as i64 } else { i64::MAX }));
        }
        let set = self.set_term(set)?;
        Ok(Value::Var(self.terms.card(set), ValueType::INT.var()))
    }

    /// An integer or a set as a member or a subset of `all`, undefined if it is none.
    pub fn as_member_of(&mut self, all: &Value, value: &Value) -> Res<Value> {
        let base = value.value_type().base.max(Base::Int);
        let value_type = ValueType::par(base, all.value_type().tag);
        let domain = match value_type.tag {
            Tag::INT | Tag::ANY => all.clone(),
            _ => whole_type(self, all),
        };
        self.restrict(
            value,
            &Scalar { value_type, domain: Some(domain), sizes: None },
            "to_enum".into(),
        )?;
        self.coerce(value, value_type)
    }
}

fn whole_type(ev: &Evaluator, value: &Value) -> Value {
    let tag = value.cell_type().tag;
    let (least, most) = ev.bounds_of_type(tag);
    Value::set(IntSet::range(least, most), tag)
}

fn neighbour(ev: &mut Evaluator, args: &[Value], step: BinaryOp) -> Res<Value> {
    let (all, value) = match args {
        [value] => (whole_type(ev, value), value),
        [all, value] => (all.clone(), value),
        _ => return Err(Fault::Mismatch),
    };
    ev.lifted(value, |ev, value| {
        let next = ev.arithmetic(step, value, &Value::int(1))?;
        ev.as_member_of(&all, &next).map_err(|fault| match fault {
            Fault::Undefined(_) => ev.undefined("the enum has no member beyond this one"),
            other => other,
        })
    })
}

fn occurs(ev: &mut Evaluator, value: &Value) -> Res<Value> {
    Ok(Value::boolean(ev.split(value).0, value.is_var() && value.value_type().optional))
}

/// MiniZinc gives an absent variable the value 0.
fn deopt(ev: &mut Evaluator, value: &Value) -> Res<Value> {
    let value_type = value.value_type();
    let zero = match (value, value_type.base) {
        (Value::Absent, _) => return Err(ev.undefined("this value is absent")),
        (_, Base::Bool) => Value::Bool(false),
        (_, Base::Set) => Value::set(IntSet::empty(), Tag::ANY),
        _ => Value::Int(0, value_type.tag),
    };
    ev.or_else(value, &zero)
}
