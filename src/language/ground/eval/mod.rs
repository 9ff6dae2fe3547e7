//! Evaluates expressions: parameters to constants, and whatever depends on variables to terms.
//!
//! Calls and static types come from the [`Resolution`]. Every term is total, so a partial operation pushes the condition
//! for being defined, and the nearest Boolean expression around it takes that condition in.

mod arithmetic;
mod branches;
mod builtins;
mod calls;
mod coerce;
mod compare;
mod conform;
mod declare;
mod effect;
mod enums;
mod fault;
mod floats;
mod folds;
mod functions;
mod growth;
mod indexing;
mod item;
mod json;
mod library;
mod literals;
mod loops;
mod memo;
mod mentions;
mod names;
mod operators;
mod options;
mod post;
mod quirks;
mod reflection;
mod sets;
mod shortcuts;
mod type_of_value;
mod types;
mod value;
mod versions;

use std::rc::Rc;

pub(super) use effect::{Effect, Posted, Store};
pub(super) use fault::{Fault, Res};
pub(super) use memo::same;
use rustc_hash::FxHashMap;
use ustr::Ustr;
pub(super) use value::{Array, Base, Extent, Tag, Value, is_tuple};

use super::Constraint;
use crate::base::{Limits, Problem, Span, Stop};
use crate::language::model::{ItemId, Model, Resolution};
use crate::language::syntax::ast::{Expr, ExprKind};
use crate::language::term::{TermId, Terms, VarId};

pub(super) struct Evaluator<'m> {
    pub model: &'m Model,
    /// The resolution of the expressions at hand, if they are no part of the model; else the
    /// model's.
    pub resolution: &'m Resolution,
    limits: &'m Limits,
    pub stop: &'m Stop,
    steps: usize,
    /// How many constraints there will be, once conjunctions are split.
    conjuncts: usize,
    entanglements: usize,
    /// Whether a later grounding could be misled by what this one has put in the [`Store`].
    pub has_spoilt_store: bool,
    next_poll: usize,
    depth: usize,
    stack_base: usize,

    pub terms: Terms,
    pub posted: Posted,
    pub unread_breaking: Vec<Span>,

    pub problems: Vec<Problem>,
    pub left_out: Vec<ItemId>,
    /// Variables that stand for what could not be evaluated.
    pub stand_ins: Vec<VarId>,
    pub reflection: reflection::Reflection,
    /// `None` unless the constraints are wanted as written.
    pub mentions: Option<mentions::Mentions>,

    /// The place that a fault would be reported at.
    at: Span,
    /// Inside the definition of a builtin, the call that stands in for `at`.
    defined_call: Option<Span>,
    /// Local names, the innermost last. Those before `frame` belong to callers.
    locals: Vec<(Ustr, Value)>,
    frame: usize,
    item: ItemState,

    globals: FxHashMap<Ustr, names::Slot>,
    enums: Vec<enums::EnumType>,
    /// For each term that may be absent: whether it occurs, and its value if it does.
    options: FxHashMap<TermId, (TermId, TermId)>,
    functions: FxHashMap<ItemId, Rc<functions::OwnFunction<'m>>>,
    primitives: FxHashMap<Ustr, library::Primitive>,
    /// Whether the model has functions of its own for any operator, and for `default`.
    overloads_operators: bool,
    overloads_default: bool,
    /// By the address of the comprehension.
    plans: FxHashMap<usize, Rc<[loops::Level<'m>]>>,
    memo: memo::Memo,
}

/// What belongs to the item at hand. It joins the model only once the whole item is grounded.
#[derive(Default)]
struct ItemState {
    span: Span,
    is_declaration: bool,
    is_annotation: bool,
    is_breaking: bool,
    has_unknowns: bool,
    constraints: Vec<Constraint>,
    breaking: Vec<Constraint>,
    overflowed: bool,
    /// The call that stands for whatever is posted inside it.
    site: Option<Span>,
    /// What must hold for the values made since the nearest Boolean context to be defined.
    conditions: Vec<TermId>,
    /// What total functions state about their locals, which holds in every context.
    axioms: Vec<TermId>,
    polarity: Polarity,
    /// The polarity since the nearest test. Unless it is positive, MiniZinc may move a negation
    /// into the expression at hand: it takes `false <-> e` for `not e`.
    negation: Polarity,
}

/// Whether making the expression at hand true can only help its constraint to hold.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Polarity {
    #[default]
    Positive,
    Negative,
    Mixed,
}

impl Polarity {
    /// The polarity of a context that has the `inner` polarity relative to this one.
    fn then(self, inner: Polarity) -> Polarity {
        match (self, inner) {
            (Polarity::Mixed, _) | (_, Polarity::Mixed) => Polarity::Mixed,
            _ if self == inner => Polarity::Positive,
            _ => Polarity::Negative,
        }
    }
}

impl<'m> Evaluator<'m> {
    pub fn new(model: &'m Model, limits: &'m Limits, stop: &'m Stop) -> Evaluator<'m> {
        Evaluator {
            model,
            resolution: &model.resolution,
            limits,
            stop,
            steps: 0,
            conjuncts: 0,
            entanglements: 0,
            has_spoilt_store: false,
            next_poll: 0,
            depth: 0,
            stack_base: fault::stack_position(),
            terms: Terms::default(),
            posted: Posted::default(),
            unread_breaking: Vec::new(),

            problems: Vec::new(),
            left_out: Vec::new(),
            stand_ins: Vec::new(),
            reflection: reflection::Reflection::new(model),
            mentions: None,
            at: Span::default(),
            defined_call: None,
            locals: Vec::new(),
            frame: 0,
            item: ItemState::default(),
            globals: FxHashMap::default(),
            enums: Vec::new(),
            options: FxHashMap::default(),
            functions: FxHashMap::default(),
            primitives: FxHashMap::default(),
            overloads_operators: !model.overloaded_operators().is_empty(),
            overloads_default: model.functions("default".into()).next().is_some(),
            plans: FxHashMap::default(),
            memo: memo::Memo::default(),
        }
    }

    /// The value of `expr`. If it is Boolean, it is false where a part of it is undefined.
    #[inline]
    pub fn eval(&mut self, expr: &'m Expr) -> Res<Value> {
        match expr.kind {
            ExprKind::Int(value) => Ok(Value::int(value)),
            ExprKind::Identifier(name) if self.mentions.is_none() => self.lookup(name, expr.span),
            _ => self.eval_compound(expr),
        }
    }

    fn eval_compound(&mut self, expr: &'m Expr) -> Res<Value> {
        let mark = self.item.conditions.len();
        match self.open(expr) {
            Ok(value) if self.item.conditions.len() > mark && value.is_boolean() => {
                self.close(mark, &value)
            }
            Err(Fault::Undefined(cause)) => match self.static_type(expr) {
                Some(ty) if ty.is_boolean() => {
                    self.item.conditions.truncate(mark);
                    Ok(Value::Bool(false))
                }
                // In a generic function, it may be a Boolean in one call and a number in the next.
                Some(ty) if ty.is_unknown() && self.depth > 1 && self.defined_call.is_none() => {
                    Err(self.unsupported("an undefined value of a generic type"))
                }
                _ => Err(Fault::Undefined(cause)),
            },
            result => result,
        }
    }

    /// As [`eval`](Self::eval), where `expr` is known to be Boolean.
    fn condition(&mut self, expr: &'m Expr) -> Res<Value> {
        let mark = self.item.conditions.len();
        match self.open(expr) {
            Ok(value) if self.item.conditions.len() > mark && value.is_boolean() => {
                self.close(mark, &value)
            }
            Err(Fault::Undefined(_)) => {
                self.item.conditions.truncate(mark);
                Ok(Value::Bool(false))
            }
            result => result,
        }
    }

    fn close(&mut self, mark: usize, value: &Value) -> Res<Value> {
        let term = self.term(value)?;
        self.item.conditions.push(term);
        Ok(Value::boolean(self.take_conditions(mark), true))
    }

    /// The conjunction of the conditions pushed since `mark`.
    fn take_conditions(&mut self, mark: usize) -> TermId {
        let all = self.terms.and(&self.item.conditions[mark..]);
        self.item.conditions.truncate(mark);
        all
    }

    /// The value being made is defined only where `condition` holds.
    fn require(&mut self, condition: TermId) {
        if condition != TermId::TRUE {
            self.item.conditions.push(condition);
        }
    }

    /// Does `work`, which need only be defined where `guard` holds. `None` if it never is.
    fn under<T>(
        &mut self,
        guard: TermId,
        work: impl FnOnce(&mut Self) -> Res<T>,
    ) -> Res<Option<T>> {
        let mark = self.item.conditions.len();
        let result = match work(self) {
            Ok(result) => Some(result),
            Err(Fault::Undefined(_)) => {
                self.require(TermId::FALSE);
                None
            }
            Err(fault) => return Err(fault),
        };
        if self.item.conditions.len() > mark {
            let defined = self.take_conditions(mark);
            let guarded = self.terms.implies(guard, defined);
            self.require(guarded);
        }
        Ok(result)
    }

    /// Forgets the names that `work` binds.
    fn scoped<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let mark = self.locals.len();
        let result = work(self);
        self.locals.truncate(mark);
        result
    }

    /// Does `work` in a context of this polarity, relative to the current one.
    fn with_polarity<T>(&mut self, relative: Polarity, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.item.polarity;
        self.item.polarity = outer.then(relative);
        let result = self.with_negation(self.item.negation.then(relative), work);
        self.item.polarity = outer;
        result
    }

    fn with_negation<T>(&mut self, negation: Polarity, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.item.negation, negation);
        let result = work(self);
        self.item.negation = outer;
        result
    }

    /// The condition of an `if`, a `where` or an `assert`.
    fn test(&mut self, expr: &'m Expr) -> Res<Value> {
        if let Some(truth) = self.plain_truth(expr) {
            return Ok(Value::Bool(truth));
        }
        self.with_polarity(Polarity::Mixed, |this| {
            this.with_negation(Polarity::Positive, |this| this.condition(expr))
        })
    }

    /// The value of `expr`, with its own definedness left to the caller.
    #[inline]
    fn open(&mut self, expr: &'m Expr) -> Res<Value> {
        match self.mentions {
            None => self.by_kind(expr),
            Some(_) => self.mentioning(expr, Self::by_kind),
        }
    }

    fn by_kind(&mut self, expr: &'m Expr) -> Res<Value> {
        self.at = expr.span;
        self.spend(1)?;
        match &expr.kind {
            ExprKind::Bool(value) => Ok(Value::Bool(*value)),
            ExprKind::Int(value) => Ok(Value::int(*value)),
            ExprKind::Float(value) => Ok(Value::Float(*value)),
            ExprKind::Infinity => Ok(Value::int(i64::MAX)),
            ExprKind::String(text) => self.string(text),
            ExprKind::Interpolation(parts) => self.interpolation(parts),
            ExprKind::Absent => Ok(Value::Absent),
            ExprKind::Anonymous => Ok(Value::Anonymous),
            ExprKind::Identifier(name) => self.lookup(*name, expr.span),
            ExprKind::Set(members) => self.set_literal(members),
            ExprKind::Array(cells) => self.array_literal(cells),
            ExprKind::IndexedArray(array) => self.indexed_literal(array, expr.span),
            ExprKind::Matrix(matrix) => self.matrix(matrix, expr.span),
            ExprKind::Comprehension(it) => self.comprehension(it, expr.span),
            ExprKind::Tuple(parts) => self.tuple_literal(parts),
            ExprKind::Record(fields) => self.record_literal(fields),
            ExprKind::Range(range) => self.range(range, None, expr.span),
            ExprKind::Index(index) => self.index(index, expr.span),
            ExprKind::Field(field) => self.field(field),
            ExprKind::Unary(op, operand) => self.unary(*op, operand, expr.span),
            ExprKind::Binary(run) => self.run(run),
            ExprKind::Call(call) => self.call(call, expr.span),
            ExprKind::NamedArgument(argument) => self.open(&argument.1),
            ExprKind::If(it) => self.conditional(it),
            ExprKind::Let(it) => self.scoped(|this| {
                this.bind_all(&it.items)?;
                this.eval(&it.body)
            }),
            ExprKind::Annotated(it) => self.open(&it.value),
        }
    }

    fn eval_all(&mut self, exprs: &'m [Expr]) -> Res<Vec<Value>> {
        self.reserve(exprs.len())?;
        let mut values = Vec::with_capacity(exprs.len());
        for expr in exprs {
            values.push(self.eval(expr)?);
        }
        Ok(values)
    }
}
