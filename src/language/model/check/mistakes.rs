//! Mistakes that MiniZinc refuses, although the model's meaning is plain. They are errors, but
//! [tolerated](Problem::is_tolerated) ones: the item is still analysed.

use std::fmt::Display;

use super::Checker;
use super::names::is_internal;
use crate::base::{Code, Fix, Problem, Span};
use crate::language::library::{self, Entry};
use crate::language::model::{Dialect, Members, Shape, Type, nearest};
use crate::language::syntax::ast::{FunctionKind, Name};

impl Checker<'_> {
    /// `what` is the subject of the message.
    pub(super) fn check_enum(
        &mut self,
        span: Span,
        found: &Type,
        wanted: &Type,
        what: impl Display,
    ) {
        if found.misses_enum_of(wanted) {
            let advice = match (found.value_enum(), wanted.value_enum()) {
                (None, Some(name)) => format!("; `to_enum({name}, ...)` converts a number"),
                _ => String::new(),
            };
            let message = format!("{what} must be `{wanted}`, but this is `{found}`{advice}");
            self.report(Problem::new(Code::Type, span, message).tolerated());
        }
    }

    /// Checks the enum of an index, or of the set that makes a slice.
    pub(super) fn check_index(&mut self, span: Span, found: &Type, axis: Members) {
        let member = Type::from(Shape::Int(axis));
        let wanted =
            if matches!(found.shape, Shape::Set(_)) { Type::set_of(member) } else { member };
        self.check_enum(span, found, &wanted, "this index");
    }

    pub(super) fn check_comparison(&mut self, span: Span, symbol: &str, left: &Type, right: &Type) {
        if left.mixes_enums_with(right) {
            let message = format!(
                "`{symbol}` cannot compare `{left}` with `{right}`, which is of another enum"
            );
            self.report(Problem::new(Code::Type, span, message).tolerated());
        }
    }

    /// A `.mzn` model must include the file of each global that it calls.
    pub(super) fn check_included(&mut self, name: Name, entry: &Entry) {
        let includes = self.model.library_includes.iter().map(|file| file.as_str());
        if let Some(global) = entry.needs_include()
            && self.model.dialect == Dialect::MiniZinc
            && !(self.has_foreign_names || self.lacks_a_file || is_internal(&name.text))
            && !library::may_provide(includes, global)
        {
            let message = format!("`{}` needs `include \"{}\";`", name.text, global.file());
            let problem = Problem::new(Code::Name, name.span, message);
            self.report(problem.with_fix(Fix::Include(global.name)).tolerated());
        }
    }

    /// Solvers have annotations of their own, so an unknown one is a mistake only if it is a slip
    /// away from a known one.
    pub(super) fn check_annotation_name(&mut self, name: Name) {
        if self.has_foreign_names || is_internal(&name.text) || !self.may_suggest() {
            return;
        }
        let model = self.model;
        let is_annotation =
            |id| model.function(id).is_some_and(|it| it.kind == FunctionKind::Annotation);
        let own = model.functions.iter().filter(|(_, ids)| is_annotation(ids[0]));
        let standard = library::entries().filter(|it| it.builtin.is_some_and(|it| it.gives("ann")));
        let known =
            own.map(|(name, _)| name.as_str()).chain(standard.map(|entry| entry.name.as_str()));
        let is_slip = |near: &&str| strsim::osa_distance(near, &name.text) <= 2 && near.len() > 5;
        if let Some(near) = nearest(&name.text, known).filter(is_slip) {
            let message = format!("unknown annotation `{}`; did you mean `{near}`?", name.text);
            self.report(Problem::new(Code::Name, name.span, message).tolerated());
        }
    }
}
