//! Calls of what the model does not define: builtins, globals, and predicates without a body.

use std::sync::Arc;

use itertools::Itertools;
use ustr::Ustr;

use super::builtins::{self, Builtin, Special};
use super::memo::Arguments;
use super::quirks::{Quirk, Use};
use super::types::Type;
use super::value::ValueType;
use super::{Base, Evaluator, Extent, Fault, Res, Tag, Value};
use crate::language::globals::{self, BuildError, Form, Operand, Row};
use crate::language::library::Entry;
use crate::language::model::{LibraryCall, resolved_definitions};
use crate::language::syntax::ast::Function;
use crate::language::term::{ABSENT, Kind, TermId};

/// The code that the grounder has for a name of the library.
#[derive(Clone, Copy)]
pub(super) struct Primitive {
    pub special: Option<Special>,
    compute: Option<Builtin>,
    quirk: Option<Quirk>,
}

/// The form that takes the arguments, and the sets among them that stand for arrays.
fn form_for(row: &Row, arguments: &[Value]) -> Option<(&'static Form, Vec<usize>)> {
    let rank = |value: &Value| if let Value::Array(it) = value { it.extents.len() } else { 0 };
    let sets = arguments.iter().positions(|it| it.value_type().base == Base::Set).take(8);
    sets.powerset().find_map(|as_arrays| {
        let ranks = arguments.iter().enumerate();
        let ranks = ranks.map(|(at, it)| if as_arrays.contains(&at) { 1 } else { rank(it) });
        Some((row.form_to_build(&ranks.collect_vec())?, as_arrays))
    })
}

impl<'m> Evaluator<'m> {
    pub(super) fn primitive(&mut self, name: Ustr) -> Primitive {
        *self.primitives.entry(name).or_insert_with(|| Primitive {
            special: builtins::special(&name),
            compute: builtins::find(&name),
            quirk: Quirk::of(&name),
        })
    }

    pub(super) fn call_library(&mut self, call: &LibraryCall, usage: &Use<'_>) -> Res<Value> {
        let reordered: Arguments =
            call.order.iter().flatten().map(|&at| usage.arguments[at].clone()).collect();
        let arguments = if call.order.is_some() { &reordered } else { usage.arguments };
        let Some(op) = call.entry.reification else {
            return self.call_plain(&call.entry, &Use { arguments, ..*usage });
        };
        let (truth, arguments) = arguments.split_last().ok_or(Fault::Mismatch)?;
        let mark = self.item.conditions.len();
        let value = self.call_plain(&call.entry, &Use { arguments, is_root: false, ..*usage })?;
        let value = self.close(mark, &value)?;
        self.binary(op, &value, truth)
    }

    fn call_plain(&mut self, entry: &Entry, usage: &Use<'_>) -> Res<Value> {
        let (name, arguments) = (entry.name, usage.arguments);
        let Primitive { compute, quirk, .. } = self.primitive(name);
        if let Some(quirk) = quirk {
            self.check_quirk(quirk, &name, usage)?;
        }
        if !matches!(name.as_str(), "occurs" | "absent" | "deopt") {
            self.check_own_default(arguments)?;
        }
        if let Some(builtin) = entry.builtin {
            if let Some(definition) = builtin.definition() {
                return self.apply_definition(definition, arguments);
            } else if builtin.gives("ann") {
                return Ok(Value::Annotation(Arc::new((name, arguments.to_vec()))));
            }
        }
        match (compute.map(|compute| compute(self, arguments)), entry.global) {
            (None | Some(Err(Fault::Mismatch)), Some(row)) => {
                self.call_global(row, name, arguments)
            }
            (result, _) => result.unwrap_or(Err(Fault::Mismatch)),
        }
    }

    /// A builtin that is defined in MiniZinc. Whatever goes wrong inside is placed at the call.
    fn apply_definition(&mut self, definition: &'m Function, arguments: &[Value]) -> Res<Value> {
        let (Some(body), true) = (&definition.body, definition.parameters.len() == arguments.len())
        else {
            return Err(Fault::Mismatch);
        };
        let (resolution, outer, call) = (self.resolution, self.defined_call, self.place());
        (self.resolution, self.defined_call) = (resolved_definitions(), Some(call));
        let value = self.in_new_frame(|this| {
            let names = definition.parameters.iter().filter_map(|parameter| parameter.name);
            this.locals.extend(names.map(|name| name.text).zip(arguments.iter().cloned()));
            this.eval(body)
        });
        (self.resolution, self.defined_call, self.at) = (resolution, outer, call);
        value
    }

    fn call_global(&mut self, row: &Row, name: Ustr, arguments: &[Value]) -> Res<Value> {
        let (form, as_arrays) = form_for(row, arguments).ok_or(Fault::Mismatch)?;
        let mut arguments = arguments.to_vec();
        for at in as_arrays {
            arguments[at] = Value::Array(self.as_array(&arguments[at])?);
        }
        if let ("regular", [_, Value::Text(pattern)]) = (row.name, &arguments[..]) {
            arguments[1] = Value::text(self.with_members_as_numbers(&pattern.clone())?);
        }
        self.widen_to_floats(row, &mut arguments)?;
        let operands: Vec<Operand> =
            arguments.iter().map(|it| self.operand(it)).collect::<Res<_>>()?;
        let mut meter = self.meter();
        let built = globals::build_within(&mut self.terms, &name, &operands, &mut meter);
        self.settle(&meter)?;
        let built = built.map_err(|error| match error {
            BuildError::Invalid(cause) => {
                self.invalid(format!("in this call of `{name}`, {cause}"))
            }
            BuildError::Unsupported(cause) => self.unsupported(format!("this `{name}` ({cause})")),
        })?;
        let (is_var, rule) = (arguments.iter().any(Value::is_var), form.rule());
        let result = match (built.value, &rule.result) {
            (Operand::Term(term), None) => Value::boolean(term, true),
            (Operand::Term(term), Some(place)) => {
                self.result(term, tag_of(rule, place.values, &arguments))
            }
            (Operand::Array(axes, entries), place) => {
                let tag = tag_of(rule, place.as_ref().and_then(|it| it.values), &arguments);
                let cells = entries.into_iter().map(|entry| self.result(entry, tag)).collect();
                let extent = |(low, high): (i64, i64)| Extent {
                    low,
                    ..Extent::from_one((high - low + 1).max(0) as usize)
                };
                self.array(axes.into_iter().map(extent).collect(), cells)?
            }
            (Operand::Text(text), _) => Value::text(text),
        };
        if built.defined == TermId::FALSE && !is_var {
            return Err(self.undefined(format!("`{name}` has no value for these arguments")));
        }
        self.require(built.defined);
        Ok(if is_var { result } else { self.fixed(&result).unwrap_or(result) })
    }

    /// Beside a float, an integer stands for a float wherever a signature has one.
    fn widen_to_floats(&mut self, row: &Row, arguments: &mut [Value]) -> Res<()> {
        let floats =
            arguments.iter().positions(|it| it.cell_type().base == Base::Float).collect_vec();
        if floats.is_empty() {
            return Ok(());
        }
        let takes_floats = |signature: String| {
            let parameters = signature.split_once('(')?.1.split(": ");
            let takes = parameters.map(|it| it.contains("float")).collect_vec();
            (takes.len() == arguments.len() + 1 && floats.iter().all(|&at| takes[at]))
                .then_some(takes)
        };
        let takes =
            row.signatures(row.name).into_iter().find_map(takes_floats).ok_or(Fault::Mismatch)?;
        for (argument, _) in arguments.iter_mut().zip(takes).filter(|it| it.1) {
            *argument =
                self.map_cells(argument, |this, cell| this.coerce(cell, ValueType::FLOAT))?;
        }
        Ok(())
    }

    fn result(&mut self, term: TermId, tag: Tag) -> Value {
        match self.terms.kind(term) {
            Kind::Float => Value::Var(term, ValueType::FLOAT.var()),
            Kind::Set => Value::Var(term, ValueType::par(Base::Set, tag).var()),
            _ if self.terms.bounds(term).0 == ABSENT => {
                self.maybe_absent(term, ABSENT + 1, ValueType::par(Base::Int, tag))
            }
            Kind::Bool if tag == Tag::BOOL => Value::boolean(term, true),
            _ => Value::Var(term, ValueType::par(Base::Int, tag).var()),
        }
    }

    fn operand(&mut self, value: &Value) -> Res<Operand> {
        let value_type = value.cell_type();
        Ok(match value {
            _ if value_type.optional && value_type.base > Base::Int => return Err(Fault::Mismatch),
            Value::Text(text) => Operand::Text(String::clone(text)),
            Value::Array(array) => {
                let axes = array.extents.iter().map(|extent| (extent.low, extent.high()));
                Operand::Array(axes.collect(), self.terms_of(&array.cells)?)
            }
            _ => Operand::Term(self.term(value)?),
        })
    }

    /// The call of a function without a body, whose parameters are bound.
    pub fn opaque(&mut self, function: &'m Function, result: Option<&Type>) -> Res<Value> {
        let (name, count) = (function.name.text, function.parameters.len());
        let arguments =
            self.locals[self.frame..][..count].iter().map(|it| it.1.clone()).collect_vec();
        if result.is_some_and(Type::is_annotation) {
            return Ok(Value::Annotation(Arc::new((name, arguments))));
        }
        let Some(value_type) = result
            .and_then(Type::value_type)
            .filter(|value_type| value_type.is_var && !value_type.optional)
        else {
            return Err(self.unsupported(format!("`{name}`, which has no body,")));
        };
        let arguments: Vec<TermId> =
            arguments.iter().map(|it| self.opaque_term(it)).collect::<Res<_>>()?;
        // The quotes keep it apart from the named terms whose meaning is known.
        Ok(Value::Var(
            self.terms.named(format!("'{name}'").into(), value_type.base.kind(), &arguments),
            value_type,
        ))
    }

    fn opaque_term(&mut self, value: &Value) -> Res<TermId> {
        let label = |this: &mut Self, text: String| this.terms.named(text.into(), Kind::Int, &[]);
        let Some(parts) = value.parts() else {
            return match value {
                Value::Text(_) | Value::FloatSet(_) | Value::Annotation(_) => {
                    let shown = self.show(value)?;
                    Ok(label(self, format!("'{shown}'")))
                }
                _ => self.term(value),
            };
        };
        self.spend(parts.len())?;
        let entries: Vec<TermId> =
            parts.iter().map(|it| self.opaque_term(it)).collect::<Res<_>>()?;
        Ok(match value {
            Value::Array(array) if !entries.is_empty() => {
                let shape = array.extents.iter().map(|it| (it.low, it.high())).collect_vec();
                self.terms.array(&shape, &entries)
            }
            _ => self.terms.list(&entries),
        })
    }
}

/// The enum of the values or the axis that the rule gives this sort.
fn tag_of(rule: &globals::Rule, sort: Option<globals::Sort>, arguments: &[Value]) -> Tag {
    let tag = |(place, argument): (&globals::Place, &Value)| match (argument, &place.axes) {
        (Value::Array(array), _) if place.values == sort => Some(array.value_type.tag),
        (Value::Array(array), globals::Axes::Each(axes)) => {
            axes.iter().position(|axis| *axis == sort).map(|axis| array.extents[axis].tag)
        }
        _ => (place.values == sort).then(|| argument.value_type().tag),
    };
    sort.and_then(|_| rule.args.iter().zip(arguments).find_map(tag)).unwrap_or(Tag::INT)
}
