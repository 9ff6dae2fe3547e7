//! From terms to cells and rules.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::End;
use super::cells::Cells;
use super::function::{Function, Operand};
use super::rules::{Rule, Summand};
use super::view::View;
use crate::base::IntSet;
use crate::language::term::{Kind, Op, TermId, Terms};

/// Values below this size can be shifted and added without overflow.
const MODERATE: u64 = 1 << 61;
/// The most pairs of an operand and a value for which `nvalue` is spelled out.
const MOST_NVALUE_PAIRS: u64 = 10_000;

pub(super) struct Compiler<'a> {
    pub terms: &'a Terms,
    pub cells: Cells,
    pub rules: Vec<Rule>,
    operands: Vec<Option<Operand>>,
    array_views: FxHashMap<TermId, Arc<[View]>>,
    equalities: FxHashMap<(View, i64), View>,
}

fn is_moderate((low, high): (i64, i64)) -> bool {
    low.unsigned_abs().max(high.unsigned_abs()) < MODERATE
}

impl<'a> Compiler<'a> {
    pub fn new(terms: &'a Terms) -> Compiler<'a> {
        Compiler {
            terms,
            cells: Cells::new(),
            rules: Vec::new(),
            operands: vec![None; terms.len()],
            array_views: FxHashMap::default(),
            equalities: FxHashMap::default(),
        }
    }

    /// Gives cells to `constraints`, which must hold, and to `others`.
    pub fn add(&mut self, constraints: &[TermId], others: &[TermId]) -> Result<(), End> {
        let live = self.terms.reachable(constraints.iter().chain(others).copied());
        let mut required = vec![false; live.len()];
        constraints.iter().for_each(|root| required[root.index()] = true);
        for term in self.terms.ids().filter(|term| live[term.index()]) {
            let operand = match self.terms.kind(term) {
                Kind::Float => return Err(End::NoMeaning),
                Kind::Collection => self.collection(term),
                Kind::Set => self.set(term)?,
                Kind::Bool | Kind::Int => Operand::Int(self.integer(term, required[term.index()])?),
            };
            self.operands[term.index()] = Some(operand);
        }
        for &root in constraints {
            if self.cells.fix(self.view(root), 1).is_err() {
                self.rules.push(Rule::Any { operands: Box::default(), holds: View::TRUE });
            }
        }
        Ok(())
    }

    /// `None` for a term that nothing needs.
    pub fn find(&self, term: TermId) -> Option<&Operand> {
        self.operands[term.index()].as_ref()
    }

    pub fn operand(&self, term: TermId) -> &Operand {
        self.find(term).expect("children come before their parents")
    }

    /// The view that holds the value of an integer or Boolean term.
    pub fn view(&self, term: TermId) -> View {
        match self.operand(term) {
            Operand::Int(view) => *view,
            _ => unreachable!("the grounder checks kinds"),
        }
    }

    fn views(&self, parent: TermId) -> Vec<View> {
        self.terms.children(parent).map(|child| self.view(child)).collect()
    }

    fn collection(&self, term: TermId) -> Operand {
        let entry = |child: TermId| self.operand(child).clone();
        Operand::Many(match self.terms.op(term) {
            Op::Bag => self.terms.bag_entries(term).map(entry).collect(),
            _ => self.terms.children(term).map(entry).collect(),
        })
    }

    /// A new cell within `bounds`, which a new rule decides.
    pub fn define(&mut self, (low, high): (i64, i64), rule: impl FnOnce(View) -> Rule) -> View {
        let result = self.cells.add(&IntSet::range(low, high));
        self.rules.push(rule(result));
        result
    }

    fn integer(&mut self, term: TermId, required: bool) -> Result<View, End> {
        let terms = self.terms;
        let (bounds, child) = (terms.bounds(term), |position| terms.child(term, position));
        let over_sets = || terms.kind(child(0)) == Kind::Set;
        Ok(match terms.op(term) {
            Op::Int(value) => View::constant(value),
            Op::Var(variable) => self.cells.add(terms.domain(variable)),
            Op::Not => self.view(child(0)).not(),
            Op::And => self.all(self.views(term)),
            Op::Or => self.any(self.views(term)),
            Op::Xor => {
                self.views(term).into_iter().fold(View::FALSE, |a, b| self.equal(a, b).not())
            }
            Op::Eq if over_sets() => self.same_set(child(0), child(1))?,
            Op::Eq => self.equal(self.view(child(0)), self.view(child(1))),
            Op::In => self.element_of(self.view(child(0)), child(1)),
            Op::Subset => self.subset(child(0), child(1))?,
            Op::Card => self.cardinality(child(0))?,
            Op::AtMost(bound) if self.has_small_factors(term) => {
                self.at_most(self.weighted(term), bound)
            }
            Op::Linear(constant) if self.has_small_factors(term) && !self.may_overflow(term) => {
                self.sum(self.weighted(term), constant, bounds)
            }
            Op::Product if !self.may_overflow(term) => self.product(term),
            Op::Max => self.max(self.views(term)),
            Op::Min => self.min(self.views(term)),
            Op::Distance if !self.may_overflow(term) => {
                let (a, b) = (self.view(child(0)), self.view(child(1)));
                self.define(bounds, |result| Rule::Distance { a, b, result })
            }
            Op::IfThenElse => {
                let entries = Arc::new([self.view(child(2)), self.view(child(1))]);
                self.select(entries, self.view(child(0)), bounds)
            }
            Op::Element => {
                let (entries, index) = (self.entries(child(0)), self.position(term));
                self.select(entries, index, bounds)
            }
            Op::AllDifferent if required && !over_sets() => self.require_different(term),
            Op::NValue => self.distinct_count(term),
            Op::LexLessEq => self.lex(self.views(child(0)), self.views(child(1))),
            Op::Precede => {
                let [first, later] = [0, 1].map(|at| self.occurrences(child(2), child(at)));
                self.lex(later, first)
            }
            _ => self.function(term),
        })
    }

    fn function(&mut self, term: TermId) -> View {
        let operands = self.terms.children(term).map(|child| self.operand(child).clone()).collect();
        let rule = |result| Rule::Function(Box::new(Function::new(term, operands, result)));
        self.define(self.terms.bounds(term), rule)
    }

    /// Whether finite operands can give a result that does not fit, which only evaluation notices.
    fn may_overflow(&self, term: TermId) -> bool {
        let finite = |term| self.terms.possible(term).is_finite();
        !finite(term) && self.terms.children(term).all(finite)
    }

    fn has_small_factors(&self, term: TermId) -> bool {
        let factors = self.terms.args(term).iter().map(|arg| arg.role.unsigned_abs());
        factors.fold(0, u64::saturating_add) < MODERATE
    }

    fn weighted(&self, term: TermId) -> Vec<Summand> {
        let parts = self.terms.args(term).iter().map(|arg| (arg.role, self.view(arg.term)));
        parts.map(|(by, view)| (by.abs(), if by < 0 { view.negative() } else { view })).collect()
    }

    pub fn sum(&mut self, mut parts: Vec<Summand>, constant: i64, bounds: (i64, i64)) -> View {
        if let [(1, only)] = parts[..]
            && is_moderate(bounds)
            && is_moderate(self.cells.bounds(only))
        {
            return only.plus(constant);
        }
        self.define(bounds, |result| {
            parts.push((1, result.negative()));
            Rule::Sum { parts: parts.into(), total: -i128::from(constant) }
        })
    }

    fn at_most(&mut self, parts: Vec<Summand>, bound: i64) -> View {
        self.define((0, 1), |holds| Rule::AtMost { parts: parts.into(), bound, holds })
    }

    pub fn any(&mut self, mut operands: Vec<View>) -> View {
        operands.retain(|&operand| operand != View::FALSE);
        match operands[..] {
            [] => View::FALSE,
            [only] => only,
            _ if operands.contains(&View::TRUE) => View::TRUE,
            _ => self.define((0, 1), |holds| Rule::Any { operands: operands.into(), holds }),
        }
    }

    pub fn all(&mut self, operands: Vec<View>) -> View {
        self.any(operands.into_iter().map(View::not).collect()).not()
    }

    pub fn equal(&mut self, a: View, b: View) -> View {
        self.define((0, 1), |holds| Rule::Equal { a, b, holds })
    }

    pub fn equals(&mut self, view: View, value: i64) -> View {
        if !self.cells.contains(view, value) {
            return View::FALSE;
        }
        let known = self.equalities.get(&(view, value)).copied();
        let holds = known.unwrap_or_else(|| self.equal(view, View::constant(value)));
        self.equalities.insert((view, value), holds);
        holds
    }

    fn product(&mut self, term: TermId) -> View {
        // A higher power of anything but -1, 0 and 1 overflows, and of those only its parity counts.
        let times = |exponent: i64| exponent.min(64 + exponent % 2) as usize;
        let powers = self.terms.args(term).iter();
        let factors =
            powers.flat_map(|arg| std::iter::repeat_n(self.view(arg.term), times(arg.role)));
        let product = factors.collect::<Vec<_>>().into_iter().reduce(|a, b| {
            self.define((i64::MIN, i64::MAX), |result| Rule::Times { a, b, result })
        });
        product.unwrap_or(View::TRUE)
    }

    fn max(&mut self, operands: Vec<View>) -> View {
        let each = operands.iter().map(|&operand| self.cells.bounds(operand));
        let bounds = each.fold((i64::MIN, i64::MIN), |a, b| (a.0.max(b.0), a.1.max(b.1)));
        self.define(bounds, |result| Rule::Max { operands: operands.into(), result })
    }

    fn min(&mut self, operands: Vec<View>) -> View {
        self.max(operands.into_iter().map(View::negative).collect()).negative()
    }

    pub fn select(&mut self, entries: Arc<[View]>, index: View, bounds: (i64, i64)) -> View {
        self.define(bounds, |result| Rule::Element { entries, index, result })
    }

    fn entries(&mut self, array: TermId) -> Arc<[View]> {
        if !self.array_views.contains_key(&array) {
            self.array_views.insert(array, self.views(array).into());
        }
        self.array_views[&array].clone()
    }

    /// Where an [`Op::Element`] reads its array, from 0 in row-major order.
    pub fn position(&mut self, element: TermId) -> View {
        let terms = self.terms;
        let (mut parts, mut stride) = (Vec::new(), 1);
        for (axis, &(low, high)) in terms.axes(terms.child(element, 0)).iter().enumerate().rev() {
            let mut index = self.view(terms.child(element, axis + 1));
            if self.cells.min(index) < low {
                index = self.max(vec![index, View::constant(low)]);
            }
            if self.cells.max(index) > high {
                index = self.min(vec![index, View::constant(high)]);
            }
            parts.push((stride, self.sum(vec![(1, index)], -low, (0, high - low))));
            stride *= high - low + 1;
        }
        self.sum(parts, 0, (0, stride - 1))
    }

    fn require_different(&mut self, term: TermId) -> View {
        let args = self.terms.args(term);
        let (operands, except) = args.split_at(args.partition_point(|arg| arg.role == 0));
        let except = except.first().map_or_else(IntSet::empty, |set| self.terms.possible(set.term));
        let operands: Arc<[View]> = operands.iter().map(|arg| self.view(arg.term)).collect();
        let rule = |own| Rule::Differs { operands: operands.clone(), own, except: except.clone() };
        self.rules.extend((0..operands.len()).map(rule));
        View::TRUE
    }

    fn distinct_count(&mut self, term: TermId) -> View {
        let operands = self.views(term);
        let possible = self.terms.children(term).map(|child| self.terms.possible(child));
        let values = possible.fold(IntSet::empty(), |all, values| all.union(&values));
        if values.len().saturating_mul(operands.len() as u64) > MOST_NVALUE_PAIRS {
            return self.function(term);
        }
        let mut used = Vec::new();
        for value in values.iter() {
            let takers = operands.iter().map(|&operand| self.equals(operand, value)).collect();
            used.push((1, self.any(takers)));
        }
        self.sum(used, 0, self.terms.bounds(term))
    }

    /// From the end: `a <= b` where the rest is in order, and `a < b` where it is not.
    fn lex(&mut self, a: Vec<View>, b: Vec<View>) -> View {
        a.into_iter().zip(b).rfold(View::TRUE, |rest, (a, b)| {
            self.at_most(vec![(1, a), (1, b.negative()), (1, rest.not())], 0)
        })
    }

    /// For each entry of a list, whether it is the constant `value`, or is a set that holds it.
    fn occurrences(&mut self, list: TermId, value: TermId) -> Vec<View> {
        let (terms, value) = (self.terms, self.terms.bounds(value).0);
        let occurs = |entry: TermId| match terms.kind(entry) {
            Kind::Set => self.holds(entry, value),
            _ => self.equals(self.view(entry), value),
        };
        terms.children(list).map(occurs).collect()
    }
}
