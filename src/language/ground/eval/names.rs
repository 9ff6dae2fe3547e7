//! The values of names. A top-level name is evaluated when it is first needed.

use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use ustr::Ustr;

use super::types::{IndexType, Type};
use super::{Evaluator, Fault, ItemState, Res, Value};
use crate::base::{Code, Problem, Span};
use crate::language::ground::needs::only_lacks_data;
use crate::language::model::{ItemId, Symbol, SymbolKind};
use crate::language::syntax::ast::{Declaration, ItemKind};
use crate::language::term::VarId;

pub(super) enum Slot {
    InProgress,
    Ready(Value),
    Failed(Fault),
}

fn has_anonymous(value: &Value) -> bool {
    let mut found = false;
    value.for_each_leaf(&mut |leaf| found |= matches!(leaf, Value::Anonymous));
    found
}

fn missing(symbol: &Symbol) -> Fault {
    let message = format!("`{}` has no value", symbol.name.text);
    Fault::Inherited(Rc::new(Problem::new(Code::MissingData, symbol.name.span, message)))
}

impl<'m> Evaluator<'m> {
    #[inline]
    pub fn local_value(&self, name: Ustr) -> Option<&Value> {
        self.locals[self.frame..].iter().rev().find(|local| local.0 == name).map(|local| &local.1)
    }

    /// The value of a top-level name that has been evaluated.
    #[inline]
    pub fn known(&self, name: Ustr) -> Option<&Value> {
        if let Some(Slot::Ready(value)) = self.globals.get(&name) { Some(value) } else { None }
    }

    /// Whether a top-level name has been evaluated, with success or without.
    pub fn has_tried(&self, name: Ustr) -> bool {
        self.globals.contains_key(&name)
    }

    /// The values of all the top-level names that have been evaluated.
    pub fn values(&self) -> FxHashMap<Ustr, Value> {
        self.globals.keys().filter_map(|&name| Some((name, self.known(name)?.clone()))).collect()
    }

    #[inline]
    pub fn lookup(&mut self, name: Ustr, span: Span) -> Res<Value> {
        match self.local_value(name).or_else(|| self.known(name)) {
            Some(value) => Ok(value.clone()),
            None => self.global(name, span),
        }
    }

    pub fn global(&mut self, name: Ustr, span: Span) -> Res<Value> {
        self.at = span;
        match (self.globals.get(&name), self.model.symbol(name)) {
            (Some(Slot::Ready(value)), _) => Ok(value.clone()),
            (Some(Slot::Failed(fault)), _) => Err(fault.clone()),
            (Some(Slot::InProgress), _) => {
                Err(self.invalid(format!("the definition of `{name}` depends on itself")))
            }
            (None, None) => self.library_name(name),
            (None, Some(symbol)) if symbol.kind == SymbolKind::EnumMember => {
                self.owner(symbol, span)?;
                self.known(name).cloned().ok_or(Fault::Mismatch)
            }
            (None, Some(symbol)) => {
                // Another item needs it first, and would take this one's effect for its own.
                if self.depth > 0 {
                    self.entangle();
                }
                self.globals.insert(name, Slot::InProgress);
                let result = self.define(symbol).or_else(|fault| self.leave_out(symbol, fault));
                self.globals.insert(name, result.clone().map_or_else(Slot::Failed, Slot::Ready));
                result
            }
        }
    }

    /// The set of all members of the enum that has this member or constructor.
    pub fn owner(&mut self, symbol: &Symbol, span: Span) -> Res<Value> {
        self.global(self.model.enum_behind(symbol).ok_or(Fault::Mismatch)?, span)
    }

    /// A name that the model does not declare as a value: a switch of the library, or an annotation.
    fn library_name(&mut self, name: Ustr) -> Res<Value> {
        match name.as_str() {
            "debug_mode" => Ok(Value::Bool(false)),
            _ if self.model.functions(name).next().is_some() => self.call_without_brackets(name),
            other if other.starts_with("mzn_") => Ok(Value::Absent),
            _ => Ok(Value::Annotation(Arc::new((name, Vec::new())))),
        }
    }

    fn define(&mut self, symbol: &'m Symbol) -> Res<Value> {
        self.check_unbroken(symbol.item)?;
        let defining = symbol.definition.map_or(symbol.item, |it| it.item);
        self.check_unbroken(defining)?;
        let (name, span) = (symbol.name.text, self.model.item(defining).span);
        let state = ItemState { span, is_declaration: true, ..Default::default() };
        self.in_item(state, |this| match &this.model.item(symbol.item).kind {
            ItemKind::Declaration(declaration) => this.define_declaration(symbol, declaration),
            ItemKind::Enum(_) if symbol.kind == SymbolKind::Enum => {
                let definition = this.model.value(name).ok_or_else(|| missing(symbol))?;
                this.define_enum(name, definition, symbol.definition.is_some_and(|it| it.from_data))
            }
            _ => Err(Fault::Mismatch),
        })
    }

    fn define_declaration(
        &mut self,
        symbol: &'m Symbol,
        declaration: &'m Declaration,
    ) -> Res<Value> {
        let (name, ty) = (symbol.name, self.type_of(&declaration.ty)?);
        self.item.is_annotation = ty.is_annotation();
        self.at = name.span;
        let Some((definition, expr)) = symbol.definition.zip(self.model.value(name.text)) else {
            return match () {
                () if ty.is_var() => self.declare(&ty, name, symbol.item),
                () if declaration.ty.optional => Ok(Value::Absent),
                () if ty.is_annotation() => {
                    Ok(Value::Annotation(Arc::new((name.text, Vec::new()))))
                }
                () => self.empty_array(&ty).ok_or_else(|| missing(symbol)),
            };
        };
        let value = match &self.model.item(definition.item).kind {
            ItemKind::Assignment(it) if it.from_json => self.json(expr, &ty)?,
            _ => self.eval(expr)?,
        };
        self.at = expr.span;
        if value.is_var() && has_anonymous(&value) {
            return self.partly_given(&value, ty, symbol);
        }
        if ty.forbids_absent_in(&value) {
            let name = name.text;
            return Err(
                self.mistyped(format!("`{name}` is not `opt`, so it cannot hold `<>` or `null`"))
            );
        }
        self.conform(&value, &ty, name.text).map_err(|fault| self.misfit(fault, symbol, &value))
    }

    /// JSON, and what a generic function gives, shows its type only once it is evaluated.
    fn misfit(&self, fault: Fault, symbol: &Symbol, value: &Value) -> Fault {
        let (name, found) = (symbol.name.text, self.type_of_value(value).with_var(false));
        match (fault, self.model.declared_type(symbol.item)) {
            (Fault::Mismatch, Some(wanted)) if !found.fits(wanted) => {
                let message =
                    format!("the value of `{name}` must be `{wanted}`, but this is `{found}`");
                Fault::Failed(Box::new(Problem::new(Code::Type, self.place(), message).tolerated()))
            }
            (fault, _) => fault,
        }
    }

    /// An array without cells needs no data.
    fn empty_array(&mut self, ty: &Type) -> Option<Value> {
        let Type::Array(indices, _) = ty else { return None };
        let extents = super::types::fixed_extents(indices)?;
        (super::Extent::cells(&extents) == 0).then(|| self.array(extents, Vec::new()).ok())?
    }

    /// A definition with `_` in it declares variables, and constrains those that it gives.
    fn partly_given(&mut self, given: &Value, mut ty: Type, symbol: &Symbol) -> Res<Value> {
        if let (Type::Generic { .. }, Value::Array(array)) = (&ty, given) {
            ty = Type::Array(vec![IndexType::AnyRank], vec![self.variable_of(array.value_type)]);
        }
        if let (Type::Array(indices, _), Value::Array(array)) = (&mut ty, given) {
            let extents = self.conform_extents(array, indices, symbol.name.text)?;
            *indices = extents.into_iter().map(IndexType::Fixed).collect();
        }
        let variables = self.declare(&ty, symbol.name, symbol.item)?;
        let equal = self.equal(&variables, given)?;
        self.require(equal);
        Ok(variables)
    }

    /// Variables whose definition is left out get stand-ins, so that their uses are still analysed.
    fn leave_out(&mut self, symbol: &'m Symbol, fault: Fault) -> Res<Value> {
        while self.posted.declarations.pop_if(|last| last.0 == symbol.item).is_some() {}
        self.left_out.extend((!only_lacks_data(self.model, symbol.item)).then_some(symbol.item));
        self.left_out.extend(symbol.definition.map(|definition| definition.item));
        if fault.ends_everything() || symbol.definition.is_none() {
            return Err(fault);
        }
        self.stand_in(symbol.item).ok_or(fault)
    }

    fn stand_in(&mut self, item: ItemId) -> Option<Value> {
        let item = self.model.item(item);
        let ItemKind::Declaration(declaration) = &item.kind else { return None };
        let value = self.in_item(ItemState { span: item.span, ..Default::default() }, |this| {
            let mut attempt = || {
                let ty = this.type_of(&declaration.ty).ok().filter(Type::is_var)?;
                let first = this.terms.variable_count() as u32;
                let value = this.local(&ty).ok()?;
                this.stand_ins.extend((first..this.terms.variable_count() as u32).map(VarId));
                Some(value)
            };
            Ok(attempt())
        });
        value.ok()?
    }
}
