//! Calls and `let`: the model's own functions are put in place, once for each call.

use ustr::Ustr;

use super::Lowering;
use crate::base::Span;
use crate::language::library::{BREAKING_WRAPPER, Behaviour, Entry};
use crate::language::model::{ItemId, Overload, Source};
use crate::language::syntax::ast::{self, BinaryOp, Expr, LetItem};
use crate::symmetry::derive::loops::Aggregate;
use crate::symmetry::derive::tree::{NodeId, Op, Traits, Var};

/// What must be said before the body of a `let` or a function.
#[derive(Default)]
struct Preamble {
    /// Conditions, each list followed by a variable and its value.
    stages: Vec<(Vec<NodeId>, Var, NodeId)>,
    conditions: Vec<NodeId>,
}

impl<'a> Lowering<'a> {
    pub(super) fn call(&mut self, call: &'a ast::Call, whole: &'a Expr) -> NodeId {
        let (name, span) = (call.name.text, whole.span);
        if name == BREAKING_WRAPPER {
            return self.tree.add(Op::Bool(true), &[], span);
        }
        let model = self.model;
        let Some(callee) = model.resolution.callee(call) else { return self.opaque(whole) };
        if callee.is_constructor && callee.own.is_empty() {
            let name = if call.is_inverse { Ustr::from(&format!("{name}^-1")) } else { name };
            return self.over(Op::Apply(name), &call.arguments, span);
        }
        let is_beyond_reach = |overload: &Overload| {
            model.is_broken(overload.function)
                || self.calling.contains(&overload.function)
                || overload.sources.iter().any(|it| it.argument().is_none())
        };
        if callee.is_constructor
            || callee.has_own_reification
            || callee.own.iter().any(is_beyond_reach)
        {
            return self.opaque(whole);
        }
        // On valid data an assertion holds.
        match (name.as_str(), &call.arguments[..]) {
            _ if !callee.own.is_empty()
                || callee.library.as_ref().is_none_or(|it| it.order.is_some()) => {}
            ("assert", [_, _]) | ("trace", [_]) => return self.tree.add(Op::Bool(true), &[], span),
            ("assert", [_, _, value]) | ("trace", [_, value]) => return self.expr(value),
            _ => {}
        }
        let lowered = self.all(&call.arguments);
        let arguments = |order: &mut dyn Iterator<Item = usize>| -> (Vec<&'a Expr>, Vec<NodeId>) {
            order.map(|at| (&call.arguments[at], lowered[at])).unzip()
        };
        let mut readings = Vec::new();
        if let Some(library) = &callee.library {
            let (written, values) = match &library.order {
                Some(order) => arguments(&mut order.iter().copied()),
                None => arguments(&mut (0..lowered.len())),
            };
            match self.library_call(&library.entry, &written, &values, span) {
                Some(reading) => readings.push(reading),
                None if callee.own.is_empty() => {}
                // Some function of its arguments, since the library knows nothing of the model.
                None => readings.push(self.tree.add(Op::Apply(name), &values, span)),
            }
        }
        for overload in &callee.own {
            let (written, values) =
                arguments(&mut overload.sources.iter().filter_map(Source::argument));
            readings.push(self.inline(overload.function, &written, &values, span));
        }
        match readings[..] {
            [] => self.opaque(whole),
            [only] => only,
            _ => self.tree.add(Op::Either, &readings, span),
        }
    }

    fn library_call(
        &mut self,
        entry: &Entry,
        written: &[&Expr],
        arguments: &[NodeId],
        span: Span,
    ) -> Option<NodeId> {
        let name = entry.name;
        if entry.reification.is_some() {
            return None;
        }
        if let Some(node) = self.array_call(entry, written, arguments, span) {
            return Some(node);
        }
        if let (Some(aggregate), &[list]) = (Aggregate::named(&name), arguments)
            && self.tree[list].op == Op::Loop
        {
            return Some(self.tree.aggregated(aggregate, list, span));
        }
        match (name.as_str(), arguments) {
            ("redundant_constraint" | "implied_constraint", &[value]) => return Some(value),
            ("array2set", _) => return Some(self.tree.add(Op::Collect, arguments.get(..1)?, span)),
            ("to_enum", &[of, value]) if self.tree.is_enum(of) => {
                let check = self.tree.add(Op::Within, &[value, of], span);
                return Some(self.tree.given(vec![check], value, span));
            }
            _ => {}
        }
        let op = match (entry.behaviour(), entry.global) {
            (None, None) => return None,
            (Some(Behaviour::Pure), None) => Op::Apply(name),
            _ => Op::Call(name),
        };
        let gives =
            |word: &str| op == Op::Call(name) && entry.builtin.is_some_and(|it| it.gives(word));
        let node = self.tree.add_with(op, arguments, span, Traits::FLOAT.when(gives("float")));
        if gives("int") && entry.global.is_none() {
            self.tree.make_integer(node);
        }
        Some(node)
    }

    /// The functions that reshape an array or tell its shape.
    fn array_call(
        &mut self,
        entry: &Entry,
        written: &[&Expr],
        arguments: &[NodeId],
        span: Span,
    ) -> Option<NodeId> {
        let name = entry.name.as_str();
        let shape = match (name, arguments) {
            ("row" | "col", &[array, at]) => {
                let whole = self.tree.add(Op::Whole, &[], span);
                let slice = if name == "row" { [array, at, whole] } else { [array, whole, at] };
                return Some(self.tree.add(Op::Index, &slice, span));
            }
            (_, [sets @ .., _]) if !sets.is_empty() && name == format!("array{}d", sets.len()) => {
                return Some(self.tree.add(Op::Reshape { declared: false }, arguments, span));
            }
            ("length", &[array]) => self.length(array, span)?,
            (_, &[array]) => match entry.behaviour()? {
                Behaviour::IndexSet { axis, rank } => self.tree.index_set(array, axis, rank)?,
                _ => return None,
            },
            _ => return None,
        };
        let check = self.check_of(written[0], arguments[0]);
        Some(self.tree.given(check.into_iter().collect(), shape, span))
    }

    fn length(&mut self, array: NodeId, span: Span) -> Option<NodeId> {
        let rank = self.tree.rank_of(array)?;
        let sizes = (0..rank).map(|axis| {
            let set = self.tree.index_set(array, axis, rank)?;
            Some(self.tree.call("card", &[set], span))
        });
        let sizes: Vec<NodeId> = sizes.collect::<Option<_>>()?;
        let product = self.tree.joined(BinaryOp::Multiply, &sizes, span);
        let Op::Global(id) = self.tree[array].op else { return Some(product) };
        let named = self.tree.add(Op::Length(id), &[], span);
        self.tree.define(named, product);
        Some(named)
    }

    /// The check that an argument is defined. A name's value was checked where it was bound.
    fn check_of(&mut self, written: &Expr, value: NodeId) -> Option<NodeId> {
        written.as_name().map_or_else(|| self.tree.definedness(value), |_| None)
    }

    fn inline(
        &mut self,
        id: ItemId,
        written: &[&Expr],
        arguments: &[NodeId],
        span: Span,
    ) -> NodeId {
        let Some(function) = self.model.function(id) else {
            return self.tree.add(Op::Opaque, arguments, span);
        };
        let Some(body) = &function.body else {
            let name = Ustr::from(&format!("{}#{}", function.name.text, id.0));
            return self.tree.add_with(Op::Apply(name), arguments, span, Traits::VARIABLE);
        };
        self.calling.push(id);
        let node = self.at_top_level(|this| {
            let mut preamble = Preamble::default();
            let domains: Vec<_> =
                function.parameters.iter().map(|it| this.shape(&it.ty).domain).collect();
            for (at, parameter) in function.parameters.iter().enumerate() {
                let is_checked = written[at].as_name().is_some();
                let value = this.bound(&mut preamble, arguments[at], domains[at], is_checked);
                parameter.name.inspect(|name| this.scope.bind(name.text, value));
            }
            let mut value = this.expr(body);
            if let Some(domain) = this.shape(&function.result).domain {
                value = this.bound(&mut preamble, value, Some(domain), false);
            }
            this.wrapped(preamble, value, span)
        });
        self.calling.pop();
        node
    }

    pub(super) fn local(&mut self, it: &'a ast::Let, span: Span) -> NodeId {
        let (mark, mut preamble) = (self.scope.mark(), Preamble::default());
        for item in &it.items {
            match item {
                LetItem::Constraint(it) => preamble.conditions.push(self.expr(&it.value)),
                LetItem::Declaration(it) => {
                    let (value, domain) = self.local_value(it);
                    let value = self.bound(&mut preamble, value, domain, false);
                    self.scope.bind(it.name.text, value);
                }
            }
        }
        let body = self.expr(&it.body);
        self.scope.restore(mark);
        self.wrapped(preamble, body, span)
    }

    /// What a name for `value` stands for: the value itself, unless its copies could differ.
    fn bound(
        &mut self,
        preamble: &mut Preamble,
        mut value: NodeId,
        domain: Option<NodeId>,
        is_checked: bool,
    ) -> NodeId {
        let (span, traits) = (self.tree[value].span, self.tree[value].traits);
        if self.tree[value].may_be(Traits::CHOICE) {
            let var = self.tree.var(false);
            preamble.stages.push((std::mem::take(&mut preamble.conditions), var, value));
            let traits = traits.only(Traits::VARIABLE | Traits::FLOAT | Traits::OPTIONAL);
            value = self.tree.add_with(Op::Bound(var), &[], span, traits);
        }
        preamble.conditions.extend(match domain {
            Some(domain) => Some(self.tree.add(Op::Within, &[value, domain], span)),
            None if is_checked => None,
            None => self.tree.definedness(value),
        });
        value
    }

    fn wrapped(&mut self, preamble: Preamble, body: NodeId, span: Span) -> NodeId {
        let body = self.tree.given(preamble.conditions, body, span);
        preamble.stages.into_iter().rfold(body, |body, (conditions, var, value)| {
            let local = self.tree.add(Op::Local(var), &[value, body], span);
            self.tree.given(conditions, local, span)
        })
    }
}
