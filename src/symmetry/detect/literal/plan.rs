//! Chooses how to state each term over literals, and prices that before anything is built.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use ustr::Ustr;

use super::literals::Literals;
use super::{Allowance, Refusal};
use crate::base::IntSet;
use crate::language::term::{Datum, Kind, Op, TermId, Terms, Valuation, VarId};

/// The most rows of a table over one or two choices, and of one over more.
const MOST_PAIRS: u64 = 1024;
const MOST_TUPLES: u64 = 256;
/// The most work for one table.
const MOST_TABLE_WORK: u64 = 100_000;
/// Sums with greater factors could overflow a weight.
const GREATEST_FACTOR: u64 = 1 << 32;

/// How a term is stated.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Form {
    /// By its value on each tuple.
    Table,
    /// A linear term, by adding up what its children are.
    Sum,
    /// A [`LinearTest`].
    Test,
    /// A required `all_different` of functions of one choice each, by a clique for each value.
    Cliques,
    /// As an operator over its children, which tells all their values apart.
    Structure,
}

/// The variables of a term that is small enough for a table.
#[derive(Clone, Debug, Default)]
pub(super) struct Scope {
    pub variables: SmallVec<[VarId; 4]>,
    pub choices: usize,
    rows: u64,
    /// Operands read for each row, and for the first.
    row_work: u64,
    first_work: u64,
}

impl Scope {
    fn work(&self) -> u64 {
        self.rows * self.row_work.max(1) + self.first_work
    }
}

/// A sum of terms, each times a factor, is in a set.
pub(super) struct LinearTest {
    pub parts: SmallVec<[(i64, TermId); 2]>,
    pub allowed: IntSet,
}

impl LinearTest {
    pub fn of(terms: &Terms, term: TermId) -> Option<LinearTest> {
        let child = |position: usize| terms.child(term, position);
        let (parts, allowed) = match terms.op(term) {
            Op::AtMost(bound) if has_small_factors(terms, term) => {
                let parts = terms.args(term).iter().map(|arg| (arg.role, arg.term));
                (parts.collect(), IntSet::range(i64::MIN, bound))
            }
            Op::Eq if terms.kind(child(0)) <= Kind::Int => {
                (SmallVec::from([(1, child(0)), (-1, child(1))]), IntSet::single(0))
            }
            Op::In => (SmallVec::from_elem((1, child(0)), 1), terms.as_set(child(1))?.clone()),
            Op::Not => {
                let test = LinearTest::of(terms, child(0))?;
                (test.parts, test.allowed.complement())
            }
            _ => return None,
        };
        Some(LinearTest { parts, allowed })
    }
}

fn has_small_factors(terms: &Terms, term: TermId) -> bool {
    terms.args(term).iter().all(|arg| arg.role.unsigned_abs() <= GREATEST_FACTOR)
}

pub(super) struct Plan<'a> {
    terms: &'a Terms,
    scopes: Vec<Option<Scope>>,
    known_functions: FxHashMap<Ustr, bool>,
    /// Each constraint, with its form as a fact.
    pub facts: Vec<(TermId, Form)>,
    /// The terms whose values those facts and the objective read, children first.
    pub values: Vec<(TermId, Form)>,
}

impl<'a> Plan<'a> {
    pub fn new(
        terms: &'a Terms,
        literals: &Literals,
        constraints: &[TermId],
        objective: Option<TermId>,
        allowance: Allowance,
    ) -> Result<Plan<'a>, Refusal> {
        let live = terms.reachable(constraints.iter().copied().chain(objective));
        let mut plan = Plan {
            terms,
            scopes: Vec::new(),
            known_functions: FxHashMap::default(),
            facts: Vec::new(),
            values: Vec::new(),
        };
        for term in terms.ids() {
            let scope = live[term.index()].then(|| plan.small_scope(term, literals)).flatten();
            let scope = if scope.is_some() && plan.has_meaning(term) { scope } else { None };
            plan.scopes.push(scope);
        }
        plan.facts = constraints.iter().map(|&term| (term, plan.fact_form(term))).collect();

        let mut read = vec![false; terms.len()];
        objective.into_iter().for_each(|term| read[term.index()] = true);
        plan.facts.iter().for_each(|&(term, form)| plan.mark_read(term, form, &mut read));
        for term in terms.ids().rev() {
            if read[term.index()] {
                let form = plan.value_form(term);
                plan.mark_read(term, form, &mut read);
                plan.values.push((term, form));
            }
        }
        plan.values.reverse();
        let tables = plan.facts.iter().chain(&plan.values).filter(|entry| entry.1 == Form::Table);
        let work: u64 = tables.filter_map(|entry| plan.scope(entry.0)).map(Scope::work).sum();
        if work > allowance.evaluation { Err(Refusal::TooLarge) } else { Ok(plan) }
    }

    /// Every term of the form [`Form::Table`] has one.
    pub fn scope(&self, term: TermId) -> Option<&Scope> {
        self.scopes[term.index()].as_ref()
    }

    fn small_scope(&self, term: TermId, literals: &Literals) -> Option<Scope> {
        let terms = self.terms;
        let is_named = matches!(terms.op(term), Op::Named(..));
        let mut scope = Scope::default();
        scope.variables.extend(terms.as_variable(term));
        for child in terms.children(term) {
            let inner = self.scope(child)?;
            for &variable in &inner.variables {
                if let Err(position) = scope.variables.binary_search(&variable) {
                    scope.variables.insert(position, variable);
                    literals.tuple_count(&scope.variables).filter(|&rows| rows <= MOST_PAIRS)?;
                }
            }
            // A named function reads all of a constant argument, where other operators pick from it.
            scope.row_work += 1 + if is_named { inner.first_work } else { inner.row_work };
            scope.first_work += 1 + inner.first_work;
        }
        if scope.variables.is_empty() {
            scope.row_work = 0;
        }
        scope.rows = literals.tuple_count(&scope.variables)?;
        scope.choices = scope.variables.iter().map(|&id| literals.choices_of(id).len()).sum();
        let fits = scope.rows <= if scope.choices <= 2 { MOST_PAIRS } else { MOST_TUPLES };
        (fits && scope.work() <= MOST_TABLE_WORK).then_some(scope)
    }

    /// Given that its children have one.
    fn has_meaning(&mut self, term: TermId) -> bool {
        match self.terms.op(term) {
            _ if self.terms.kind(term) == Kind::Float => false,
            Op::Named(name, _) => {
                *self.known_functions.entry(name).or_insert_with(|| evaluates(self.terms, term))
            }
            _ => true,
        }
    }

    fn is_unary(&self, term: TermId) -> bool {
        self.terms.kind(term) <= Kind::Int && self.scope(term).is_some_and(|of| of.choices == 1)
    }

    fn is_sum_of_unary(&self, term: TermId) -> bool {
        match self.terms.op(term) {
            Op::Linear(_) => self.terms.children(term).all(|child| self.is_unary(child)),
            _ => self.is_unary(term),
        }
    }

    fn fact_form(&self, term: TermId) -> Form {
        let mut operands = self.terms.args(term).iter().filter(|arg| arg.role == 0);
        if self.terms.op(term) == Op::AllDifferent && operands.all(|arg| self.is_unary(arg.term)) {
            return Form::Cliques;
        }
        self.value_form(term)
    }

    fn value_form(&self, term: TermId) -> Form {
        let terms = self.terms;
        let choices = if terms.kind(term) <= Kind::Int {
            self.scope(term).map(|of| of.choices)
        } else {
            None
        };
        let is_sum = matches!(terms.op(term), Op::Linear(_)) && has_small_factors(terms, term);
        match (choices, LinearTest::of(terms, term)) {
            (Some(..=1), _) => Form::Table,
            _ if is_sum => Form::Sum,
            (Some(3..), Some(test)) if test.parts.iter().all(|at| self.is_sum_of_unary(at.1)) => {
                Form::Test
            }
            (Some(_), _) => Form::Table,
            (None, Some(_)) => Form::Test,
            (None, None) => Form::Structure,
        }
    }

    fn mark_read(&self, term: TermId, form: Form, read: &mut [bool]) {
        let mark = |term: TermId| read[term.index()] = true;
        match form {
            Form::Table => {}
            Form::Test => {
                let parts =
                    LinearTest::of(self.terms, term).into_iter().flat_map(|test| test.parts);
                parts.map(|part| part.1).for_each(mark);
            }
            Form::Cliques => {
                self.terms.children(term).filter(|&at| self.is_unary(at)).for_each(mark)
            }
            Form::Sum | Form::Structure => self.terms.children(term).for_each(mark),
        }
    }
}

/// Whether a term has a meaning at one assignment, which shows that its functions are known.
fn evaluates(terms: &Terms, term: TermId) -> bool {
    let least = |variable: VarId| match terms.kind_of(variable) {
        Kind::Set => Some(Datum::Set(IntSet::empty())),
        _ => terms.domain(variable).min().map(Datum::Int),
    };
    Valuation::new(terms, least).value(term).is_some()
}
