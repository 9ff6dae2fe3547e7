//! Runs the generators of a comprehension.

use std::ops::ControlFlow;
use std::rc::Rc;

use ustr::Ustr;

use super::growth::Growth;
use super::operators::is_run_of;
use super::shortcuts::Lookup;
use super::{Base, Evaluator, Fault, Res, Value};
use crate::language::syntax::ast::{BinaryOp, Comprehension, Expr, ExprKind};
use crate::language::term::TermId;

pub(super) type Flow = ControlFlow<()>;

/// The condition for an element to be there, if that depends on variables.
pub(super) type Guard = Option<TermId>;

type Visit<'a, 'm> = dyn FnMut(&mut Evaluator<'m>, Guard) -> Res<Flow> + 'a;

/// One name of a generator.
pub(super) struct Level<'m> {
    name: Ustr,
    /// `None` where it is that of the level before.
    source: Option<&'m Expr>,
    is_assignment: bool,
    /// The conjuncts of `where` clauses that need no later name.
    filters: Vec<&'m Expr>,
    /// For the first of them. A later one must not keep values from a filter that would fail on them.
    lookup: Option<Lookup<'m>>,
}

/// The comprehension, if only the sequence of its elements matters.
pub(super) fn as_stream(expr: &Expr) -> Option<&Comprehension> {
    match &expr.kind {
        ExprKind::Comprehension(it) if !it.is_set && it.index.is_none() => Some(it),
        _ => None,
    }
}

fn conjuncts(expr: &Expr) -> Vec<&Expr> {
    match &expr.kind {
        ExprKind::Binary(run) if is_run_of(run, BinaryOp::And) => {
            run.operands().flat_map(conjuncts).collect()
        }
        _ => vec![expr],
    }
}

fn plan(comprehension: &Comprehension) -> Rc<[Level<'_>]> {
    let mut levels: Vec<Level> = Vec::new();
    for generator in &comprehension.generators {
        levels.extend(generator.names.iter().enumerate().map(|(position, name)| Level {
            name: name.text,
            source: (position == 0).then_some(&generator.source),
            is_assignment: generator.is_assignment,
            filters: Vec::new(),
            lookup: None,
        }));
        // A call may fail outright on values that the filters before it would have kept away.
        let mut latest = 0;
        for filter in generator.condition.iter().flat_map(conjuncts) {
            let (mut needs, mut calls) = (0, false);
            filter.for_each_name(&mut |name, is_call| {
                calls |= is_call;
                needs = needs.max(levels.iter().rposition(|it| it.name == name).unwrap_or(0));
            });
            let level = if calls { needs.max(latest) } else { needs };
            latest = latest.max(level);
            levels[level].filters.push(filter);
        }
    }
    for level in &mut levels {
        level.lookup = level.filters.first().and_then(|filter| Lookup::of(filter, level.name));
    }
    levels.into()
}

impl<'m> Evaluator<'m> {
    /// Calls `visit` with the names bound to each tuple in turn.
    pub fn each(&mut self, comprehension: &'m Comprehension, visit: &mut Visit<'_, 'm>) -> Res<()> {
        let address = std::ptr::from_ref(comprehension).addr();
        let levels = self.plans.entry(address).or_insert_with(|| plan(comprehension)).clone();
        self.descend(&levels, &Value::Absent, None, 1, visit).map(drop)
    }

    /// The value of an element, which is absent if it is never there or never defined.
    #[inline]
    pub fn element_of(
        &mut self,
        guard: Guard,
        work: impl FnOnce(&mut Self) -> Res<Value>,
    ) -> Res<Value> {
        if guard == Some(TermId::FALSE) {
            return Ok(Value::Absent);
        }
        Ok(self.guarded(guard, work)?.unwrap_or(Value::Absent))
    }

    #[inline]
    fn guarded<T>(
        &mut self,
        guard: Guard,
        work: impl FnOnce(&mut Self) -> Res<T>,
    ) -> Res<Option<T>> {
        match guard {
            None => work(self).map(Some),
            Some(guard) => self.under(guard, work),
        }
    }

    /// `runs` is about how often the generators before `levels` will come here.
    fn descend(
        &mut self,
        levels: &[Level<'m>],
        previous: &Value,
        guard: Guard,
        runs: u64,
        visit: &mut Visit<'_, 'm>,
    ) -> Res<Flow> {
        let Some(level) = levels.first() else { return visit(self, guard) };
        let (source, guard) = match level.source {
            None => (previous.clone(), guard),
            Some(source) => match self.guarded(guard, |this| this.source(source, level, guard))? {
                Some(source) => source,
                None => return Ok(Flow::Continue(())),
            },
        };
        self.scoped(|this| {
            this.locals.push((level.name, Value::Absent));
            this.iterate(levels, &source, guard, runs, visit)
        })
    }

    fn source(&mut self, expr: &'m Expr, level: &Level, guard: Guard) -> Res<(Value, Guard)> {
        let mark = self.item.conditions.len();
        let source = self.eval(expr)?;
        self.at = expr.span;
        if level.is_assignment || source.value_type().base != Base::Set || !source.is_var() {
            return Ok((source, guard));
        }
        if self.item.conditions.len() > mark && !self.skips_undefined_generator() {
            return Ok((source, guard));
        }
        self.item.conditions.extend(guard);
        Ok((source, Some(self.take_conditions(mark))))
    }

    fn iterate(
        &mut self,
        levels: &[Level<'m>],
        source: &Value,
        guard: Guard,
        runs: u64,
        visit: &mut Visit<'_, 'm>,
    ) -> Res<Flow> {
        let slot = self.locals.len() - 1;
        let tuples = match source {
            Value::Set(..) if !levels[0].is_assignment => {
                runs.saturating_mul(self.possible_members(source)?.len())
            }
            _ => runs,
        };
        let passing = if levels[0].filters.is_empty() { tuples } else { 1 };
        let mut step = |this: &mut Self, value: Value, guard: Guard| {
            this.locals[slot].1 = value;
            this.spend(1)?;
            this.check_tuples(tuples)?;
            match this.filter(&levels[0].filters, guard)? {
                Some(guard) => this.descend(&levels[1..], source, guard, passing, visit),
                None => Ok(Flow::Continue(())),
            }
        };
        if levels[0].is_assignment {
            return step(self, source.clone(), guard);
        }
        if let Value::Array(array) = source {
            for cell in array.cells.iter() {
                if step(self, cell.clone(), guard)?.is_break() {
                    return Ok(Flow::Break(()));
                }
            }
            return Ok(Flow::Continue(()));
        }
        let (members, value_type) = (self.possible_members(source)?, source.value_type());
        if !members.is_finite() {
            return Err(self.invalid("this generator runs over an infinite set"));
        }
        let lookup = levels[0].lookup.as_ref().filter(|_| !value_type.is_var);
        let found = lookup.and_then(|it| self.looked_up(it, &members));
        let members = found.as_ref().unwrap_or(&members);
        let mut growth = Growth::new(self.terms.size(), members.len());
        for member in members.iter().map(|member| Value::member(member, value_type.tag)) {
            self.check_growth(&mut growth)?;
            let mut guard = guard;
            if value_type.is_var {
                let inside = self.contains(source, &member)?;
                guard = Some(self.terms.and(&[guard.unwrap_or(TermId::TRUE), inside]));
            }
            if step(self, member, guard)?.is_break() {
                return Ok(Flow::Break(()));
            }
        }
        Ok(Flow::Continue(()))
    }

    /// `None` if a filter on parameters fails.
    #[inline]
    fn filter(&mut self, filters: &[&'m Expr], mut guard: Guard) -> Res<Option<Guard>> {
        for &filter in filters {
            match self.test(filter)? {
                Value::Bool(true) => {}
                Value::Bool(false) => return Ok(None),
                value @ Value::Var(..) => {
                    let term = self.truth(&value, true)?;
                    guard = Some(self.terms.and(&[guard.unwrap_or(TermId::TRUE), term]));
                }
                _ => return Err(Fault::Mismatch),
            }
        }
        Ok(Some(guard))
    }
}
