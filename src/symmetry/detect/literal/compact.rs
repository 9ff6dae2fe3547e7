//! States a model over its literals with gadgets in place of tuples, as a [`Plan`] says.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::circuit::{CircuitBuilder, Label, Wire};
use super::cliques::Cliques;
use super::literals::Literals;
use super::plan::{Form, LinearTest, Plan};
use super::polynomial::{Polynomial, Test, commonest};
use super::table::Table;
use super::{Allowance, Refusal};
use crate::base::{IntSet, Stop};
use crate::language::ground::GroundModel;
use crate::language::term::{Op, TermId, Terms, VarId};

pub(super) fn of_model(
    model: &GroundModel,
    literals: &Literals,
    allowance: Allowance,
    stop: &Stop,
) -> Result<CircuitBuilder, Refusal> {
    let is_wide = |variable| !literals.slot(variable).is_split;
    let declared = model.terms.variables().take(model.declared_count());
    let mut open = declared.filter(|&variable| !model.terms.is_fixed(variable)).peekable();
    if open.peek().is_some() && open.all(is_wide) {
        return Err(Refusal::TooLarge);
    }
    let constraints = model.constraints.iter().map(|constraint| constraint.term).collect_vec();
    let mut encoder = Encoder::new(model, literals, &constraints, allowance, stop)?;
    let mut cliques = Cliques::of_variables(literals);
    encoder.state_relations(&mut cliques)?;
    for (term, form) in encoder.plan.facts.clone() {
        encoder.state(term, form, &mut cliques)?;
    }
    cliques.state(&mut encoder.circuit)?;
    Ok(encoder.circuit)
}

/// A circuit that has only the objective so far.
pub(super) fn of_objective(
    model: &GroundModel,
    literals: &Literals,
    allowance: Allowance,
    stop: &Stop,
) -> Result<CircuitBuilder, Refusal> {
    Ok(Encoder::new(model, literals, &[], allowance, stop)?.circuit)
}

struct Encoder<'a> {
    terms: &'a Terms,
    literals: &'a Literals,
    plan: Plan<'a>,
    stop: &'a Stop,
    circuit: CircuitBuilder,
    values: FxHashMap<TermId, Polynomial>,
    wires: FxHashMap<TermId, Wire>,
    /// Weights that may still be copied from a term into a sum.
    copies_left: u64,
}

impl<'a> Encoder<'a> {
    /// With the objective stated, and the values that `constraints` read.
    fn new(
        model: &'a GroundModel,
        literals: &'a Literals,
        constraints: &[TermId],
        allowance: Allowance,
        stop: &'a Stop,
    ) -> Result<Encoder<'a>, Refusal> {
        let objective = model.objective.map(|objective| objective.term);
        let mut encoder = Encoder {
            terms: &model.terms,
            literals,
            plan: Plan::new(&model.terms, literals, constraints, objective, allowance)?,
            stop,
            circuit: CircuitBuilder::new(literals.classes().len(), allowance.edges),
            values: FxHashMap::default(),
            wires: FxHashMap::default(),
            copies_left: 4 * allowance.edges as u64,
        };
        for (term, form) in std::mem::take(&mut encoder.plan.values) {
            stop.check()?;
            let value = encoder.value(term, form)?;
            encoder.values.insert(term, value);
        }
        if let Some(objective) = objective {
            let sum = encoder.values[&objective].clone().normal(literals);
            encoder.circuit.weighted(Label::Objective, sum.weights)?;
        }
        Ok(encoder)
    }

    fn scope(&self, term: TermId) -> &[VarId] {
        self.plan.scope(term).map_or(&[], |scope| &scope.variables)
    }

    fn table(&self, term: TermId) -> Result<Table<'a>, Refusal> {
        Table::new(self.terms, self.literals, term, self.scope(term), self.stop)
    }

    fn value(&mut self, term: TermId, form: Form) -> Result<Polynomial, Refusal> {
        match (form, self.terms.op(term)) {
            (Form::Table, _) => self.tabulated(term),
            (Form::Sum, Op::Linear(constant)) => {
                let parts = self.terms.args(term).iter().map(|arg| (arg.role, arg.term));
                self.sum(parts, constant)
            }
            (Form::Test, _) => {
                let forms = self.tests(term)?;
                let forms = self.test_wires(forms)?;
                self.circuit.plain(Label::All, &forms).map(Polynomial::of)
            }
            _ => self.description(term).map(Polynomial::of),
        }
    }

    /// A function of one choice gets a weight for each literal, and any other one for each tuple
    /// that lacks the commonest value.
    fn tabulated(&mut self, term: TermId) -> Result<Polynomial, Refusal> {
        let table = self.table(term)?;
        let values = table.values.iter().map(|&value| i128::from(value));
        if let [choice] = table.choices[..] {
            let weights = choice.literals.iter().copied().zip(values).collect();
            return Ok(Polynomial { constant: 0, weights });
        }
        let constant = commonest(values.clone());
        let rows = values.enumerate().filter(|&(_, value)| value != constant);
        let weights = rows.map(|(row, value)| {
            Ok((self.circuit.plain(Label::All, &table.tuple(row))?, value - constant))
        });
        Ok(Polynomial { constant, weights: weights.collect::<Result<_, Refusal>>()? })
    }

    fn sum(
        &mut self,
        parts: impl IntoIterator<Item = (i64, TermId)>,
        constant: i64,
    ) -> Result<Polynomial, Refusal> {
        let mut sum = Polynomial { constant: constant.into(), weights: Vec::new() };
        for (factor, part) in parts {
            let part = &self.values[&part];
            let left = self.copies_left.checked_sub(part.weights.len() as u64);
            self.copies_left = left.ok_or(Refusal::TooLarge)?;
            sum.add(factor, part);
        }
        Ok(sum)
    }

    /// The tests that a term of the form [`Form::Test`] makes.
    fn tests(&mut self, term: TermId) -> Result<Vec<Test>, Refusal> {
        let test = LinearTest::of(self.terms, term).ok_or(Refusal::NoMeaning)?;
        Ok(Test::forms(self.sum(test.parts, 0)?, &test.allowed, self.literals))
    }

    fn test_wires(&mut self, tests: Vec<Test>) -> Result<Vec<Wire>, Refusal> {
        let wire = |test: Test| self.circuit.weighted(Label::Test(test.allowed), test.weights);
        tests.into_iter().map(wire).collect()
    }

    fn description(&mut self, term: TermId) -> Result<Wire, Refusal> {
        let Some(variable) = self.terms.as_variable(term) else {
            let args = self.terms.args(term).iter();
            let inputs: Result<Vec<_>, Refusal> =
                args.map(|arg| Ok((self.wire(arg.term)?, arg.role.into()))).collect();
            return self.circuit.weighted(Label::Term(self.terms.op(term)), inputs?);
        };
        let (slot, points) =
            (self.literals.slot(variable), self.literals.full.points(variable.index()));
        if !slot.is_split {
            return Ok(points.start);
        }
        let label = if slot.is_set { Label::Members } else { Label::Sum(0) };
        self.circuit.weighted(label, points.zip(slot.domain.iter().map(i128::from)))
    }

    /// One wire with the value of a term that was read.
    fn wire(&mut self, term: TermId) -> Result<Wire, Refusal> {
        if let Some(&wire) = self.wires.get(&term) {
            return Ok(wire);
        }
        let sum = self.values[&term].clone().normal(self.literals);
        let wire = match sum.weights[..] {
            [(only, 1)] if sum.constant == 0 => only,
            _ => self.circuit.weighted(Label::Sum(sum.constant), sum.weights)?,
        };
        self.wires.insert(term, wire);
        Ok(wire)
    }

    /// The constraints of the form [`Form::Table`], as one relation for each scope.
    fn state_relations(&mut self, cliques: &mut Cliques) -> Result<(), Refusal> {
        let tabulated = self.plan.facts.iter().filter(|fact| fact.1 == Form::Table);
        let by_scope =
            tabulated.map(|fact| (self.scope(fact.0).to_vec(), fact.0)).sorted_unstable();
        for run in by_scope.collect_vec().chunk_by(|a, b| a.0 == b.0) {
            self.stop.check()?;
            let mut relation = self.table(run[0].1)?;
            for &(_, term) in &run[1..] {
                let rows = relation.values.iter_mut().zip(self.table(term)?.values);
                rows.for_each(|(all, one)| *all &= one);
            }
            cliques.beside_pairs |= relation.choices.len() == 2;
            self.state_relation(&relation)?;
        }
        Ok(())
    }

    /// By its allowed tuples where they are fewer, but always by forbidden pairs.
    fn state_relation(&mut self, relation: &Table) -> Result<(), Refusal> {
        let allowed = relation.values.iter().filter(|&&value| value == 1).count();
        if relation.choices.len() <= 2 || 2 * allowed >= relation.values.len() {
            return relation.rows_with(0).try_for_each(|tuple| self.circuit.forbid(&tuple));
        }
        let tuples = relation.rows_with(1).map(|tuple| self.circuit.plain(Label::All, &tuple));
        let tuples: Vec<Wire> = tuples.try_collect()?;
        let some = self.circuit.plain(Label::Any, &tuples)?;
        self.require(some)
    }

    fn require(&mut self, wire: Wire) -> Result<(), Refusal> {
        self.circuit.plain(Label::Required, &[wire]).map(drop)
    }

    fn state(&mut self, term: TermId, form: Form, cliques: &mut Cliques) -> Result<(), Refusal> {
        match form {
            Form::Table => Ok(()),
            Form::Cliques => {
                let args = self.terms.args(term);
                let (operands, except) = args.split_at(args.partition_point(|arg| arg.role == 0));
                let except =
                    except.first().map_or_else(IntSet::empty, |set| self.terms.possible(set.term));
                let operands = operands.iter().map(|arg| &self.values[&arg.term]).collect_vec();
                cliques.add_all_different(&operands, &except, &mut self.circuit)
            }
            Form::Test => {
                let forms = self.tests(term)?;
                if forms.iter().filter(|form| cliques.add_count(form, self.literals)).count() > 0 {
                    return Ok(());
                }
                self.test_wires(forms)?.into_iter().try_for_each(|wire| self.require(wire))
            }
            Form::Sum | Form::Structure => {
                let wire = self.description(term)?;
                self.require(wire)
            }
        }
    }
}
