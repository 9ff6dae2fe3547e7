//! Types arrays: says how a swap moves their entries.
//!
//! `[x[i] | i in S]` has its entries permuted by a swap in `S`, which `sum` does not notice, and
//! `increasing` does. `m[r, ..]` keeps the axis of the columns of `m`. For matrices, see Van
//! Hentenryck et al., §9.

use super::{Binding, Inference, POSITION, Read, Requirement, Slice, Slot, Table, Type, UNKNOWN};
use crate::base::Span;
use crate::symmetry::derive::tree::{Element, GlobalId, Node, NodeId, Op, Role, Traits};

/// One of the things that an axis runs through.
#[derive(Clone, Copy, Debug)]
pub(super) struct Factor {
    pub slot: Slot,
    /// `None` for the result of a global, whose index set is its own affair.
    pub set: Option<NodeId>,
}

/// A swap permutes the positions along an axis, and keeps them all if it moves no factor.
#[derive(Clone, Debug)]
pub(super) struct Axis {
    factors: Vec<Factor>,
    layout: Layout,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Layout {
    /// The indices are the members of the one factor.
    Members,
    /// The positions run through all tuples of the factors' sets, in order.
    Product,
    /// The positions run through the tuples that the clauses of this loop allow.
    Filtered(NodeId),
    Irregular,
}

impl Axis {
    /// No swap moves its entries.
    pub const STILL: Axis = Axis { factors: Vec::new(), layout: Layout::Irregular };

    pub fn of_members(slot: Slot, set: Option<NodeId>) -> Axis {
        Axis { factors: vec![Factor { slot, set }], layout: Layout::Members }
    }

    pub fn slots(&self) -> impl Iterator<Item = Slot> + '_ {
        self.factors.iter().map(|factor| factor.slot)
    }

    fn is_regular(&self) -> bool {
        matches!(self.layout, Layout::Members | Layout::Product)
    }
}

impl Inference<'_> {
    /// A top-level name. Each use has slots of its own.
    pub(super) fn global(&mut self, id: GlobalId, subscripts: &[NodeId], span: Span) -> Type {
        let global = self.tree.globals[id].clone();
        let slots: Vec<Slot> = global.axes.iter().map(|_| self.fresh()).collect();
        let values = global.members.is_some().then(|| self.fresh());
        let axes = slots.iter().zip(&global.axes);
        let axes = axes.map(|(&slot, &set)| Axis::of_members(slot, Some(set))).collect();
        let ty = Type { axes, slot: values, element: global.element };
        let subscript = |axis: usize| subscripts.get(axis).copied();
        match global.role {
            Role::Decision => {
                let slices = (0..slots.len()).map(|axis| self.slice(subscript(axis)?)).collect();
                self.notes.reads.push(Read {
                    global: id,
                    axes: slots,
                    slices,
                    values,
                    item: self.item,
                });
            }
            Role::Parameter if !slots.is_empty() => {
                let fixed = global.axes.iter().enumerate().map(|(axis, &set)| {
                    let index = subscript(axis)?;
                    let literal = self.tree.literal(index)?;
                    self.tree.holds(set, index)?.then_some(literal)
                });
                let table = Table { global: id, fixed: fixed.collect(), axes: slots, values };
                for slot in ty.slots() {
                    self.require(slot, Requirement::Table(self.notes.tables.len()), span);
                }
                self.notes.tables.push(table);
            }
            Role::Auxiliary => return self.auxiliaries.entry(id).or_insert(ty).clone(),
            _ => self.block(ty.slots(), UNKNOWN, span),
        }
        ty
    }

    fn slice(&mut self, subscript: NodeId) -> Option<Slice> {
        if let Op::Bound(var) = self.tree[subscript].op {
            let binding = self.binding(var).filter(|it| it.ty.element == Element::Scalar)?;
            return Some(Slice::Each(var, binding.looped?));
        }
        let is_constant = self.tree.is_constant_integer(subscript);
        is_constant.then(|| Slice::Constant(self.tree.form(subscript)))
    }

    pub(super) fn index(&mut self, array: NodeId, subscripts: &[NodeId], span: Span) -> Type {
        let array = match self.tree[array].op {
            Op::Global(id) if self.tree.rank_of(array).is_some() => {
                self.global(id, subscripts, span)
            }
            _ => self.array(array),
        };
        let types: Vec<Option<Type>> = (subscripts.iter())
            .map(|&it| (self.tree[it].op != Op::Whole).then(|| self.subscript(it)))
            .collect();
        let is_odd = |ty: &Type| ty.element == Element::Unknown || !ty.axes.is_empty();
        if array.axes.len() != subscripts.len() || types.iter().flatten().any(is_odd) {
            self.block(types.iter().flatten().flat_map(Type::slots), UNKNOWN, span);
            self.block(array.axes.iter().flat_map(Axis::slots), UNKNOWN, span);
            return Type::of(array.slot, Element::Unknown);
        }
        let mut axes = Vec::new();
        for ((axis, ty), &subscript) in array.axes.into_iter().zip(types).zip(subscripts) {
            let Some(ty) = ty else {
                axes.push(axis);
                continue;
            };
            let indices = self.indices(&axis, span);
            let slot = self.unite(indices, ty.slot, self.tree[subscript].span);
            if ty.element == Element::Set {
                axes.push(slot.map_or(Axis::STILL, |slot| Axis::of_members(slot, Some(subscript))));
            }
        }
        Type { axes, ..array }
    }

    /// The slot of the indices of an axis. If they are mere positions, the entries must stay.
    pub(super) fn indices(&mut self, axis: &Axis, span: Span) -> Option<Slot> {
        if axis.layout == Layout::Members {
            return Some(axis.factors[0].slot);
        }
        self.block(axis.slots(), POSITION, span);
        None
    }

    pub(super) fn index_set(&mut self, array: NodeId, axis: usize) -> Type {
        let array = self.infer(array);
        let axis = array.axes.get(axis).filter(|axis| axis.layout == Layout::Members);
        Type::of(axis.map(|axis| axis.factors[0].slot), Element::Set)
    }

    pub(super) fn axis_over(&mut self, set: NodeId, span: Span) -> Axis {
        let ty = self.infer(set);
        let slot = self.flat(ty, span).slot;
        slot.map_or(Axis::STILL, |slot| Axis::of_members(slot, Some(set)))
    }

    /// Makes the entries of two axes move together, position by position.
    pub(super) fn align(&mut self, a: Axis, b: Axis, span: Span) -> Axis {
        let matches = a.factors.len() == b.factors.len()
            && match (a.layout, b.layout) {
                (Layout::Filtered(a), Layout::Filtered(b)) => {
                    self.tree.clauses_form(a) == self.tree.clauses_form(b)
                }
                _ if !a.is_regular() || !b.is_regular() => false,
                _ => match (&a.factors[..], &b.factors[..]) {
                    (&[a], &[b]) => self.assume_same(a, b.set, span),
                    (a, b) => a.iter().zip(b).all(|(a, b)| self.is_same(a.set, b.set)),
                },
            };
        if !matches {
            self.block(a.slots().chain(b.slots()), POSITION, span);
            return Axis::STILL;
        }
        for (a, b) in a.slots().zip(b.slots()) {
            self.notes.slots.unite(a, b);
        }
        if a.layout == Layout::Members { b } else { a }
    }

    fn is_same(&mut self, a: Option<NodeId>, b: Option<NodeId>) -> bool {
        a.zip(b).is_some_and(|(a, b)| self.tree.same(a, b))
    }

    /// Whether the factor's set is `other`, if need be by a hypothesis of its sort.
    fn assume_same(&mut self, factor: Factor, other: Option<NodeId>, span: Span) -> bool {
        let (Some(a), Some(b)) = (factor.set, other) else { return false };
        if self.tree.same(a, b) {
            return true;
        }
        let is_open =
            [a, b].iter().all(|&set| self.tree[set].is_constant()) && !self.tree.differ(a, b);
        if is_open {
            self.require(factor.slot, Requirement::Whole(a), span);
            self.require(factor.slot, Requirement::Whole(b), span);
        }
        is_open
    }

    /// The axis of a list, which starts at 1.
    fn listing(&self, factors: Vec<Factor>, layout: Layout) -> Axis {
        let is_direct = layout == Layout::Product
            && matches!(factors[..], [Factor { set: Some(set), .. }] if self.tree.starts_at_one(set));
        Axis { factors, layout: if is_direct { Layout::Members } else { layout } }
    }

    pub(super) fn flattened(&self, axes: Vec<Axis>) -> Axis {
        let layout = match &axes[..] {
            _ if axes.iter().all(Axis::is_regular) => Layout::Product,
            [only] => only.layout,
            _ => Layout::Irregular,
        };
        self.listing(axes.into_iter().flat_map(|axis| axis.factors).collect(), layout)
    }

    /// Infers a node that stands where an array must, and where a set lists its members.
    pub(super) fn array(&mut self, id: NodeId) -> Type {
        let ty = self.infer(id);
        self.as_array(ty, id)
    }

    pub(super) fn as_array(&self, ty: Type, id: NodeId) -> Type {
        if !ty.axes.is_empty() {
            return ty;
        }
        let (layout, element) = match ty.element {
            Element::Set => (Layout::Product, Element::Scalar),
            _ => (Layout::Irregular, Element::Unknown),
        };
        let factor = ty.slot.map(|slot| Factor { slot, set: Some(id) });
        let axis = factor.map_or(Axis::STILL, |factor| self.listing(vec![factor], layout));
        Type { axes: vec![axis], slot: ty.slot, element }
    }

    /// The type of a value that is an entry of an array, whose own entries must stay.
    pub(super) fn flat(&mut self, ty: Type, span: Span) -> Type {
        if ty.axes.is_empty() {
            return ty;
        }
        self.block(ty.slots(), UNKNOWN, span);
        Type::UNKNOWN
    }

    pub(super) fn list(&mut self, entries: &[NodeId], span: Span) -> Type {
        let entry = self.merge_all(entries.iter().copied(), span);
        Type { axes: vec![Axis::STILL], ..self.flat(entry, span) }
    }

    pub(super) fn concatenation(&mut self, parts: &[NodeId], span: Span) -> Type {
        let (mut factors, mut entries) = (Vec::new(), Vec::new());
        for &part in parts {
            let ty = self.array(part);
            factors.extend(ty.axes.iter().flat_map(|axis| &axis.factors));
            entries.push(Type::of(ty.slot, ty.element));
        }
        let entry = entries.into_iter().reduce(|a, b| self.merge(a, b, span));
        Type {
            axes: vec![Axis { factors, layout: Layout::Irregular }],
            ..entry.unwrap_or(Type::UNKNOWN)
        }
    }

    pub(super) fn reshape(&mut self, node: &Node, declared: bool) -> Type {
        let (array, sets) = node.split_last();
        let ty = self.array(array);
        let wanted: Vec<Axis> = sets.iter().map(|&set| self.axis_over(set, node.span)).collect();
        // Index sets that are declared must be those of the value, unless they shift a list.
        let is_restated = declared
            && ty.axes.len() == sets.len()
            && ty.axes.iter().all(|axis| axis.layout == Layout::Members)
            && sets.iter().all(|&set| self.tree.starts_at_one(set));
        let list = self.flattened(ty.axes);
        let fits = list.is_regular()
            && list.factors.len() == sets.len()
            && match list.factors[..] {
                _ if is_restated => true,
                [only] => self.assume_same(only, Some(sets[0]), node.span),
                _ => {
                    list.factors.iter().zip(&sets).all(|(it, &set)| self.is_same(it.set, Some(set)))
                }
            };
        if fits {
            for (factor, axis) in list.factors.iter().zip(&wanted) {
                self.unite(Some(factor.slot), axis.slots().next(), node.span);
            }
            return Type { axes: wanted, ..ty };
        }
        self.block(wanted.iter().flat_map(Axis::slots), POSITION, node.span);
        let axes = if sets.len() == 1 {
            let layout = if list.is_regular() { Layout::Product } else { list.layout };
            vec![Axis { layout, ..list }]
        } else {
            self.block(list.slots(), POSITION, node.span);
            vec![Axis::STILL; sets.len()]
        };
        Type { axes, ..ty }
    }

    /// Infers a node for a use that ignores the order of its entries.
    pub(super) fn entries(&mut self, id: NodeId) -> Type {
        if self.tree[id].op != Op::Loop || !self.tree.step() {
            return self.infer(id);
        }
        let windowed = self.tree.windowed(id);
        self.looped(windowed, false)
    }

    pub(super) fn looped(&mut self, id: NodeId, keeps_order: bool) -> Type {
        let (body, clauses) = self.tree[id].split_last();
        let (outer, looped) = (self.scope.len(), self.notes.loops.len());
        self.notes.loops.push(self.notes.slots.len()..0);
        let (mut factors, mut layout) = (Vec::new(), Layout::Product);
        for &clause in &clauses {
            let Op::Each(var) = self.tree[clause].op else {
                self.hold(clause, UNKNOWN, self.tree[clause].span);
                layout = Layout::Filtered(id);
                continue;
            };
            let source = self.tree[clause].children[0];
            let Type { axes, slot, element } = self.array(source);
            let axis = self.flattened(axes);
            let is_own = |var| self.scope[outer..].iter().any(|binding| binding.var == var);
            if !axis.is_regular() || self.tree[source].free.iter().copied().any(is_own) {
                layout = Layout::Filtered(id);
            }
            factors.extend(axis.factors);
            self.scope.push(Binding { var, ty: Type::of(slot, element), looped: Some(looped) });
        }
        let entry = self.infer(body);
        let entry = self.flat(entry, self.tree[body].span);
        self.scope.truncate(outer);
        self.notes.loops[looped].end = self.notes.slots.len();
        if clauses.iter().any(|&clause| self.tree[clause].may_be(Traits::CHOICE)) {
            layout = Layout::Irregular;
        }
        let axis = if keeps_order { self.listing(factors, layout) } else { Axis::STILL };
        let ty = Type { axes: vec![axis], ..entry };
        // A slot made after the loop shows that its sort is seen from outside.
        for slot in ty.slots() {
            let outside = self.fresh();
            self.notes.slots.unite(slot, outside);
        }
        ty
    }
}
