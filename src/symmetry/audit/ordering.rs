//! Reads ground constraints as the orderings that they state.

use ustr::Ustr;

use crate::base::IntSet;
use crate::language::ground::GroundModel;
use crate::language::term::{Arg, Kind, Op, TermId, Terms, VarId};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Ordering {
    /// The first variables of the pairs are lexicographically no greater than the second, or less.
    Lex {
        pairs: Vec<(VarId, VarId)>,
        strict: bool,
    },
    /// Among `variables`, the value `later` occurs only after `first` has.
    Precede {
        first: i64,
        later: i64,
        variables: Vec<VarId>,
    },
    /// The variable takes none of these values of its domain.
    Exclude {
        variable: VarId,
        values: IntSet,
    },
    Other,
}

impl Ordering {
    pub fn of(model: &GroundModel, term: TermId) -> Ordering {
        read(model, term).unwrap_or(Ordering::Other)
    }

    /// The variable at which it starts to tell solutions apart.
    pub fn first_variable(&self) -> Option<VarId> {
        match self {
            Ordering::Lex { pairs, .. } => pairs.first().map(|pair| pair.0.min(pair.1)),
            Ordering::Precede { variables, .. } => variables.first().copied(),
            Ordering::Exclude { variable, .. } => Some(*variable),
            Ordering::Other => None,
        }
    }

    /// Whether it favours the greater values of that variable.
    pub fn descends(&self, model: &GroundModel) -> bool {
        match self {
            Ordering::Lex { pairs, .. } => pairs[0].0 > pairs[0].1,
            Ordering::Precede { first, later, .. } => first > later,
            Ordering::Exclude { variable, values } => {
                values.min() == model.terms.domain(*variable).min()
            }
            Ordering::Other => false,
        }
    }
}

fn negated(terms: &Terms, term: TermId) -> Option<TermId> {
    (terms.op(term) == Op::Not).then(|| terms.child(term, 0))
}

/// The pairs of terms that a constraint compares lexicographically, the lesser first, and whether
/// it does so strictly.
pub(super) fn compared_terms(terms: &Terms, term: TermId) -> Option<(Vec<(TermId, TermId)>, bool)> {
    let pairs = |lex: TermId, lesser: usize| {
        let side = |side: usize| terms.children(terms.child(lex, side));
        side(lesser).zip(side(1 - lesser)).collect()
    };
    match (terms.op(term), terms.args(term)) {
        (Op::AtMost(bound @ (-1 | 0)), &[Arg { role: -1, term: b }, Arg { role: 1, term: a }]) => {
            Some((vec![(a, b)], bound == -1))
        }
        (Op::Or, &[a, b]) => match (negated(terms, a.term), negated(terms, b.term)) {
            (Some(premise), None) => Some((vec![(premise, b.term)], false)),
            (None, Some(premise)) => Some((vec![(premise, a.term)], false)),
            _ => None,
        },
        (Op::LexLessEq, _) => Some((pairs(term, 0), false)),
        (Op::Not, &[inner]) if terms.op(inner.term) == Op::LexLessEq => {
            Some((pairs(inner.term, 1), true))
        }
        (Op::Named(name, _), &[a, b]) if is_order(name) => Some((vec![(a.term, b.term)], false)),
        (Op::Not, &[inner]) if matches!(terms.op(inner.term), Op::Named(name, _) if is_order(name)) => {
            Some((vec![(terms.child(inner.term, 1), terms.child(inner.term, 0))], true))
        }
        _ => None,
    }
}

fn is_order(name: Ustr) -> bool {
    name == "set_le" || name == "float_le"
}

fn read(model: &GroundModel, term: TermId) -> Option<Ordering> {
    let terms = &model.terms;
    let variable = |term: TermId| {
        terms.as_variable(term).filter(|variable| variable.index() < model.declared_count())
    };
    if let Some((pairs, strict)) = compared_terms(terms, term) {
        let pairs = pairs.into_iter().map(|(a, b)| variable(a).zip(variable(b)));
        return Some(Ordering::Lex { pairs: pairs.collect::<Option<_>>()?, strict });
    }
    match (terms.op(term), terms.args(term)) {
        (Op::Precede, &[first, later, list]) => {
            // Once the first value has surely occurred, the rest does not matter.
            let open = terms.children(list.term).take_while(|&entry| entry != first.term);
            let variables = open.map(variable).collect::<Option<_>>()?;
            Some(Ordering::Precede {
                first: terms.as_int(first.term)?,
                later: terms.as_int(later.term)?,
                variables,
            })
        }
        _ => {
            let (test, is_negated) =
                negated(terms, term).map_or((term, false), |inner| (inner, true));
            let (variable, named) = match terms.op(test) {
                Op::In => {
                    (variable(terms.child(test, 0))?, terms.as_set(terms.child(test, 1))?.clone())
                }
                _ => {
                    if terms.kind(test) != Kind::Bool {
                        return None;
                    }
                    (variable(test)?, IntSet::single(1))
                }
            };
            let domain = terms.domain(variable);
            Some(Ordering::Exclude {
                variable,
                values: if is_negated { domain.intersect(&named) } else { domain.minus(&named) },
            })
        }
    }
}
