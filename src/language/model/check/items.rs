//! Checks each item in two steps: the types that it declares, and later all the rest.

use std::sync::Arc;

use super::names::is_internal;
use super::{Checker, Context, MOST_OVERLOADS};
use crate::base::{Code, Problem};
use crate::language::model::signature::Signature;
use crate::language::model::{ItemId, SymbolKind};
use crate::language::model::{Members, Shape, Type};
use crate::language::syntax::ast::*;

impl Checker<'_> {
    pub(super) fn header(&mut self, item: &Item) {
        let id = self.item;
        let (name, ty) = match &item.kind {
            ItemKind::Declaration(it) => {
                self.context =
                    Context { defines: Some(id), in_output: it.is_output_only(), ..self.context };
                let declared = self.declared(&it.ty).without_generics();
                (it.name, if it.ty.is_inferred() { self.inferred(it) } else { declared })
            }
            ItemKind::Alias(it) => {
                self.context.defines = Some(id);
                (it.name, self.declared(&it.ty).without_generics())
            }
            ItemKind::Function(function) => {
                let signature = self.signature(function);
                self.record_type(function.name, &signature.result);
                self.declared.signatures.insert(id, Arc::new(signature));
                return;
            }
            _ => return,
        };
        self.record_type(name, &ty);
        self.declared.types.insert(id, ty);
    }

    /// The type of `any: name`, whose value is therefore checked here, wherever it is assigned.
    fn inferred(&mut self, declaration: &Declaration) -> Type {
        let Declaration { name, value, .. } = declaration;
        let symbol = self.model.symbol(name.text).filter(|symbol| symbol.item == self.item);
        self.item = symbol.and_then(|it| it.definition).map_or(self.item, |it| it.item);
        let item = self.model.item(self.item);
        let is_json = matches!(item.kind, ItemKind::Assignment(Assignment { from_json: true, .. }));
        let value = if is_json { None } else { value.as_ref().or(item.value()) };
        value.map_or(Type::UNKNOWN, |value| self.expr(value))
    }

    pub(super) fn body(&mut self, item: &Item) {
        match &item.kind {
            ItemKind::Include { .. } => {}
            ItemKind::Declaration(it) => {
                self.annotations(&it.annotations);
                it.value.iter().for_each(|value| self.definition(it, self.item, value));
            }
            ItemKind::Enum(it) => {
                self.annotations(&it.annotations);
                self.record_type(
                    it.name,
                    &Type::set_of(Shape::Int(Members::Enum(it.name.text)).into()),
                );
                it.value.iter().for_each(|value| self.enum_definition(it.name, self.item, value));
            }
            ItemKind::Alias(it) => self.annotations(&it.annotations),
            ItemKind::Assignment(it) => self.assignment(it),
            ItemKind::Constraint(it) => self.constraint(it),
            ItemKind::Solve(it) => self.solve(it, item),
            ItemKind::Output { section, value } => self.output(section.as_ref(), value),
            ItemKind::Function(it) => {
                let signature = self.declared.signatures[&self.item].clone();
                self.scoped(item.span, |checker| checker.function(it, &signature))
            }
            ItemKind::Error(it) => it.mentions.iter().for_each(|&name| self.mention(name)),
        }
    }

    /// The value of a top-level declaration, which is item `id`.
    fn definition(&mut self, declaration: &Declaration, id: ItemId, value: &Expr) {
        if !declaration.ty.is_inferred() {
            self.context = Context {
                defines: Some(id),
                in_output: declaration.is_output_only(),
                ..self.context
            };
            self.value_of(declaration.name, &self.declared.types[&id].clone(), value);
        }
    }

    fn enum_definition(&mut self, name: Name, id: ItemId, value: &Expr) {
        self.context.defines = Some(id);
        let member = Type::from(Shape::Int(Members::Enum(name.text)));
        for part in value.enum_parts() {
            match part {
                EnumPart::Members(names) => {
                    names.into_iter().for_each(|it| self.record_type(it, &member))
                }
                EnumPart::Constructor(constructor, set) => {
                    self.record_type(constructor, &member);
                    self.expr(set);
                }
                EnumPart::AnonymousOver(it) | EnumPart::Anonymous(it) | EnumPart::Other(it) => {
                    _ = self.expr(it)
                }
            }
        }
    }

    fn assignment(&mut self, Assignment { name, value, from_json }: &Assignment) {
        let model = self.model;
        let Some(symbol) = model.symbol(name.text) else {
            let mut functions = model.functions(name.text).map(|(_, function)| function);
            if let Some(annotation) = functions.find(|it| it.kind == FunctionKind::Annotation) {
                self.record_reference(*name, annotation.name);
                return self.annotations(std::slice::from_ref(value));
            }
            // MiniZinc ignores the keys of JSON data that the model does not declare.
            if !from_json && !is_internal(&name.text) && !self.has_foreign_names {
                let near = self.suggestion(*name, false);
                self.report_unknown(*name, "name", near);
            }
            return;
        };
        self.record_reference(*name, symbol.name);
        match (symbol.kind, &model.item(symbol.item).kind) {
            (SymbolKind::Enum, _) => self.enum_definition(*name, symbol.item, value),
            (SymbolKind::Alias, _) => {
                _ = self.mistyped(name.span, format!("`{}` is a type", name.text))
            }
            // JSON has no type by itself, and is checked as it is read.
            _ if *from_json => {}
            (_, ItemKind::Declaration(it)) => self.definition(it, symbol.item, value),
            _ => _ = self.expr(value),
        }
    }

    fn solve(&mut self, solve: &Solve, item: &Item) {
        let first = *self.first_solve.get_or_insert(item.span);
        if first != item.span {
            let problem = Problem::new(Code::Type, item.span, "a model has only one solve item");
            self.report(problem.with_related(first, "the first is here"));
        }
        self.annotations(&solve.annotations);
        if let Goal::Minimize(objective) | Goal::Maximize(objective) = &solve.goal {
            let found = self.expr(objective);
            if !found.fits(&Type::FLOAT.with_var(true)) {
                self.mistyped(
                    objective.span,
                    format!("an objective must be a number, but this is `{found}`"),
                );
            }
        }
    }

    fn output(&mut self, section: Option<&Expr>, value: &Expr) {
        self.context.in_output = true;
        self.annotations(section.map(std::slice::from_ref).unwrap_or_default());
        let found = self.expr(value);
        // A section of JSON takes any value.
        if section.is_none() && !found.fits(&Type::STRING) {
            self.require(value.span, &found, &Type::array_of(None, Type::STRING), "the output");
        }
    }

    pub(super) fn function(&mut self, function: &Function, signature: &Signature) {
        for (parameter, declared) in function.parameters.iter().zip(&signature.parameters) {
            self.note_domain(&parameter.ty, &declared.ty);
            let Some(name) = parameter.name else { continue };
            parameter
                .default
                .iter()
                .for_each(|default| _ = self.value_of(name, &declared.ty, default));
            self.bind_new(name, declared.ty.without_generics());
            self.annotations(&parameter.annotations);
        }
        if let Some(name) = function.captured {
            self.bind_new(name, Type::UNKNOWN);
        }
        self.annotations(&function.annotations);
        if let Some(body) = &function.body {
            self.note_domain(&function.result, &signature.result);
            self.value_of(function.name, &signature.result, body);
            self.report_twin(function);
        }
    }

    /// Reports a function whose parameters are written and named as those of an earlier one with a
    /// body. With other names, a call can tell the two apart by naming its arguments.
    fn report_twin(&mut self, function: &Function) {
        let model = self.model;
        let types = |it: &Function| -> Vec<_> {
            it.parameters
                .iter()
                .map(|it| (model.text(it.ty.span), it.name.map(|name| name.text)))
                .collect()
        };
        let mut earlier = model
            .functions(function.name.text)
            .take(MOST_OVERLOADS)
            .take_while(|other| other.0 != self.item);
        if let Some((_, twin)) =
            earlier.find(|(_, it)| it.body.is_some() && types(it) == types(function))
        {
            let message = format!("`{}` is defined twice for the same types", function.name.text);
            let problem = Problem::new(Code::Name, function.name.span, message);
            self.report(problem.with_related(twin.name.span, "it is also defined here"));
        }
    }

    /// A name in an item that did not parse may mean anything of that name.
    fn mention(&mut self, name: Name) {
        let function = self.model.functions(name.text).next().map(|(_, function)| function.name);
        if let Some(declared) = self.model.symbol(name.text).map(|symbol| symbol.name).or(function)
        {
            self.uses.push(name);
            self.record_reference(name, declared);
        }
    }
}
