//! Knows which variables the constraints plainly keep apart.
//!
//! Under `all_different(x)`, `[x[1], y[1]] <=lex [x[2], y[2]]` is decided at once, and only says
//! `x[1] < x[2]`.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::Edition;
use crate::language::ground::GroundModel;
use crate::language::term::{Kind, Op, TermId, VarId};

/// Sets of declared integer variables, in each of which all differ.
#[derive(Debug, Default)]
pub(super) struct Distinct {
    /// Each in ascending order.
    cliques: Vec<Vec<VarId>>,
    cliques_of: FxHashMap<VarId, Vec<usize>>,
}

impl Distinct {
    /// From each `all_different` without exceptions, and after release 1 from each `!=`.
    pub fn new(model: &GroundModel, edition: Edition) -> Distinct {
        let (terms, mut distinct) = (&model.terms, Distinct::default());
        let apart = |term: TermId| match terms.op(term) {
            Op::AllDifferent => terms.args(term).iter().all(|arg| arg.role == 0).then_some(term),
            Op::Not if edition == Edition::Current => {
                Some(terms.child(term, 0)).filter(|&inner| terms.op(inner) == Op::Eq)
            }
            _ => None,
        };
        let is_plain = |&it: &VarId| {
            it.index() < model.declared_count()
                && terms.kind_of(it) == Kind::Int
                && !model.declaration_of(it).optional
        };
        for term in model.constraints.iter().filter_map(|constraint| apart(constraint.term)) {
            let members = terms.children(term).filter_map(|child| terms.as_variable(child));
            let clique = members.filter(is_plain).sorted_unstable().collect_vec();
            if clique.len() > 1 {
                let at = distinct.cliques.len();
                clique.iter().for_each(|&it| distinct.cliques_of.entry(it).or_default().push(at));
                distinct.cliques.push(clique);
            }
        }
        distinct
    }

    fn around(&self, variable: VarId) -> impl Iterator<Item = &Vec<VarId>> {
        self.cliques_of.get(&variable).into_iter().flatten().map(|&at| &self.cliques[at])
    }

    /// Whether one constraint keeps all of `variables` apart.
    pub fn all_differ(&self, variables: &[VarId]) -> bool {
        self.around(variables[0])
            .any(|clique| variables.iter().all(|it| clique.binary_search(it).is_ok()))
    }

    pub fn others(&self, variable: VarId) -> impl Iterator<Item = VarId> {
        self.around(variable).flatten().copied().filter(move |&other| other != variable)
    }
}
