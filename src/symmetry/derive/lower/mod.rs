//! Turns the model's expressions into the [`Tree`], in which no call to the model's own functions
//! and no defined variable is left.
//!
//! With `predicate apart(var int: a, var int: b) = a != b`, the constraint `apart(x[i], x[j])`
//! becomes `x[i] != x[j]`. Each call is then typed on its own.

mod calls;
mod declarations;
mod held;

use rustc_hash::FxHashMap;
use ustr::Ustr;

pub(super) use held::Held;

use super::tree::{Element, MAX_HEIGHT, NodeId, Op, Traits, Tree};
use crate::base::Span;
use crate::language::model::{ItemId, Model};
use crate::language::syntax::ast::{self, BinaryOp, Expr, ExprKind, UnaryOp};

pub(super) struct Lowering<'a> {
    model: &'a Model,
    pub tree: Tree,
    pub held: Held<'a>,
    scope: Scope,
    /// Each top-level name; `None` while its declaration is being read.
    named: FxHashMap<Ustr, Option<declarations::Named>>,
    /// The functions that are being put in place of their calls.
    calling: Vec<ItemId>,
    depth: u32,
}

/// The local names.
#[derive(Default)]
struct Scope {
    values: FxHashMap<Ustr, NodeId>,
    hidden: Vec<(Ustr, Option<NodeId>)>,
}

impl Scope {
    fn bind(&mut self, name: Ustr, value: NodeId) {
        self.hidden.push((name, self.values.insert(name, value)));
    }

    fn mark(&self) -> usize {
        self.hidden.len()
    }

    fn restore(&mut self, mark: usize) {
        for (name, value) in self.hidden.drain(mark..).rev() {
            match value {
                Some(value) => self.values.insert(name, value),
                None => self.values.remove(&name),
            };
        }
    }
}

impl<'a> Lowering<'a> {
    pub fn new(model: &'a Model) -> Lowering<'a> {
        Lowering {
            model,
            tree: Tree::default(),
            held: Held::new(model),
            scope: Scope::default(),
            named: FxHashMap::default(),
            calling: Vec::new(),
            depth: 0,
        }
    }

    pub fn expr(&mut self, expr: &'a Expr) -> NodeId {
        if self.depth >= MAX_HEIGHT {
            self.tree.steps = 0;
        }
        if !self.tree.step() {
            return self.tree.add(Op::Opaque, &[], expr.span);
        }
        self.depth += 1;
        let node = self.node(expr);
        self.depth -= 1;
        node
    }

    fn all(&mut self, exprs: impl IntoIterator<Item = &'a Expr>) -> Vec<NodeId> {
        exprs.into_iter().map(|expr| self.expr(expr)).collect()
    }

    fn over(&mut self, op: Op, exprs: impl IntoIterator<Item = &'a Expr>, span: Span) -> NodeId {
        let children = self.all(exprs);
        self.tree.add(op, &children, span)
    }

    /// Does `work` where no local name is visible.
    fn at_top_level<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let scope = std::mem::take(&mut self.scope);
        let result = work(self);
        self.scope = scope;
        result
    }

    fn node(&mut self, expr: &'a Expr) -> NodeId {
        let span = expr.span;
        let apply = |name: &str| Op::Apply(Ustr::from(name));
        match &expr.kind {
            ExprKind::Bool(value) => self.tree.add(Op::Bool(*value), &[], span),
            ExprKind::Int(value) => self.tree.int(*value, span),
            ExprKind::Float(value) => self.literal(&format!("{value:?}"), span),
            ExprKind::Infinity => self.literal("infinity", span),
            ExprKind::String(text) => self.literal(&format!("{text:?}"), span),
            ExprKind::Absent => self.tree.add(Op::Absent, &[], span),
            ExprKind::Identifier(name) => self.identifier(*name, span),
            ExprKind::Set(members) => self.over(Op::Set, members, span),
            ExprKind::Array(entries) => self.over(Op::List, entries, span),
            ExprKind::Matrix(it) if it.row_indices.is_empty() && it.column_indices.is_empty() => {
                self.matrix(it, span)
            }
            ExprKind::Comprehension(it) if it.index.is_none() => self.comprehension(it, span),
            ExprKind::Range(range) => self.range(range, span),
            ExprKind::Index(it) => {
                self.over(Op::Index, [&it.array].into_iter().chain(&it.indices), span)
            }
            ExprKind::Unary(UnaryOp::Plus, operand) => self.expr(operand),
            ExprKind::Unary(op, operand) => self.over(Op::Unary(*op), [&**operand], span),
            ExprKind::Binary(run) => self.run(run, span),
            ExprKind::Call(call) => self.call(call, expr),
            ExprKind::If(it) => self.conditional(it, span),
            ExprKind::Let(it) => self.local(it, span),
            ExprKind::Annotated(it) => self.expr(&it.value),
            ExprKind::NamedArgument(it) => self.expr(&it.1),
            ExprKind::Tuple(parts) => self.over(apply("(,)"), parts, span),
            ExprKind::Field(it) => {
                self.over(apply(&format!(".{}", it.name.text)), [&it.value], span)
            }
            _ => self.opaque(expr),
        }
    }

    fn literal(&mut self, text: &str, span: Span) -> NodeId {
        self.tree.add_with(Op::Literal(Ustr::from(text)), &[], span, Traits::FLOAT)
    }

    fn identifier(&mut self, name: Ustr, span: Span) -> NodeId {
        match self.scope.values.get(&name).copied().or_else(|| self.top_level(name)) {
            Some(node) if self.tree[node].children.is_empty() => {
                self.tree.placed(node, span, Traits::NONE)
            }
            Some(node) => node,
            None => {
                self.held.hold_name(name, span);
                self.tree.add(Op::Opaque, &[], span)
            }
        }
    }

    /// Stands for an expression that is not understood, and holds still all that it can reach.
    fn opaque(&mut self, expr: &Expr) -> NodeId {
        let mut locals: Vec<NodeId> = Vec::new();
        expr.for_each_name(&mut |name, _| {
            self.tree.steps = self.tree.steps.saturating_sub(1);
            locals.extend(self.scope.values.get(&name));
        });
        self.held.hold_uses(expr.span);
        self.tree.add(Op::Opaque, &locals, expr.span)
    }

    fn matrix(&mut self, matrix: &'a ast::Matrix, span: Span) -> NodeId {
        let mut children = Vec::new();
        for &length in &matrix.lengths {
            let ends = [1, length as i64].map(|end| self.tree.int(end, span));
            children.push(self.tree.add(Op::Range, &ends, span));
        }
        children.push(self.over(Op::List, &matrix.elements, span));
        self.tree.add(Op::Reshape { declared: false }, &children, span)
    }

    fn range(&mut self, range: &'a ast::Range, span: Span) -> NodeId {
        let ends = self.all(range.low.iter().chain(&range.high));
        let (excludes_low, excludes_high) = (range.excludes_low, range.excludes_high);
        let is_integer = |&end: &NodeId| {
            !self.tree[end].is_constant() || self.tree.members(end) == super::Members::Integers
        };
        match ends[..] {
            [] if !excludes_low && !excludes_high => self.tree.add(Op::Whole, &[], span),
            [_, _] if !excludes_low && !excludes_high => self.tree.add(Op::Range, &ends, span),
            [low, high] if ends.iter().all(is_integer) => {
                let ends = [(low, i64::from(excludes_low)), (high, -i64::from(excludes_high))];
                let ends = ends.map(|(end, by)| self.tree.shifted(end, by));
                self.tree.add(Op::Range, &ends, span)
            }
            _ => {
                let shape = (range.low.is_some(), excludes_low, excludes_high);
                self.tree.add(Op::Apply(Ustr::from(&format!("..{shape:?}"))), &ends, span)
            }
        }
    }

    fn run(&mut self, run: &'a ast::Binary, span: Span) -> NodeId {
        use BinaryOp::*;
        let mut left = self.expr(&run.first);
        let family = |op| if op == Subtract { Add } else { op };
        for stretch in run.rest.chunk_by(|a, b| family(a.0) == family(b.0)) {
            let op = family(stretch[0].0);
            let operands = stretch.iter().map(|(written, operand)| match written {
                Subtract => self.over(Op::Unary(UnaryOp::Minus), [operand], operand.span),
                _ => self.expr(operand),
            });
            let operands: Vec<NodeId> = [left].into_iter().chain(operands).collect();
            left = match op {
                And | Or | Add | Multiply | Union | Intersect | Concat => {
                    self.tree.add(Op::Binary(op), &operands, span)
                }
                _ => operands[1..].iter().fold(left, |a, &b| self.binary(op, a, b, span)),
            };
        }
        left
    }

    fn binary(&mut self, op: BinaryOp, a: NodeId, b: NodeId, span: Span) -> NodeId {
        let (op, operands) = match op {
            BinaryOp::Greater => (BinaryOp::Less, [b, a]),
            BinaryOp::GreaterEqual => (BinaryOp::LessEqual, [b, a]),
            BinaryOp::ImpliedBy => (BinaryOp::Implies, [b, a]),
            BinaryOp::Superset => (BinaryOp::Subset, [b, a]),
            _ => (op, [a, b]),
        };
        self.tree.add(Op::Binary(op), &operands, span)
    }

    fn conditional(&mut self, it: &'a ast::If, span: Span) -> NodeId {
        let mut children = self.all(it.branches.iter().flat_map(|(test, then)| [test, then]));
        // What is left out is `true`, or has the effect of a constant that no swap may move.
        children.push(match &it.otherwise {
            Some(otherwise) => self.expr(otherwise),
            None => self.tree.add(Op::Bool(true), &[], span),
        });
        self.tree.add(Op::If, &children, span)
    }

    fn comprehension(&mut self, it: &'a ast::Comprehension, span: Span) -> NodeId {
        let (mark, mut clauses) = (self.scope.mark(), Vec::new());
        for generator in &it.generators {
            let mut source = self.expr(&generator.source);
            if generator.is_assignment {
                source = self.tree.add(Op::List, &[source], generator.source.span);
            }
            if generator.names.len() > 1 && self.tree[source].may_be(Traits::CHOICE) {
                source = self.tree.add(Op::Opaque, &[source], generator.source.span);
            }
            let traits = self.tree[source].traits;
            let traits = traits.only(Traits::VARIABLE | Traits::FLOAT | Traits::OPTIONAL);
            for name in &generator.names {
                let var = self.tree.var(self.tree.integral(source) == Some(Element::Set));
                clauses.push(self.tree.add(Op::Each(var), &[source], generator.source.span));
                self.scope
                    .bind(name.text, self.tree.add_with(Op::Bound(var), &[], name.span, traits));
            }
            if let Some(condition) = &generator.condition {
                let condition = self.expr(condition);
                clauses.extend(self.tree.conjuncts(condition));
            }
        }
        let body = self.expr(&it.body);
        self.scope.restore(mark);
        let list = self.tree.looped(clauses, body, span);
        if it.is_set { self.tree.add(Op::Collect, &[list], span) } else { list }
    }
}
