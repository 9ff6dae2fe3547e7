//! Reads the model's symmetry-breaking constraints as rules, and suggests the keys that they sort by.

use indexmap::IndexMap;
use itertools::Itertools;

use crate::base::{IntSet, Span};
use crate::language::ground::GroundModel;
use crate::language::term::{Kind, Op, TermId, Terms, VarId};
use crate::symmetry::audit::ordering::compared_terms;

/// With more variables than this, a group's variables are not tried as keys.
const MOST_VARIABLE_KEYS: usize = 3_000;

#[derive(Clone, Debug)]
pub(super) struct Rule {
    pub term: TermId,
    pub violation: TermId,
    /// What it compares lexicographically, the lesser first. Empty if it is no comparison.
    pub pairs: Vec<(TermId, TermId)>,
    pub is_strict: bool,
    pub variables: Vec<VarId>,
}

/// The rules of one place that have one form, as those of one loop do.
#[derive(Clone, Debug)]
pub(super) struct Group {
    pub place: Span,
    pub rules: Vec<Rule>,
    /// The keys of [`Keying::Aside`].
    keys_aside: Vec<Key>,
}

/// Solutions compare by their keys, one after another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Key {
    pub term: TermId,
    pub descends: bool,
}

/// A way to draw keys from a group.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Keying {
    /// Each chain from the end that no other group compares. In `a <= b <= c`, the keys `c` and `b`
    /// leave `a` free to be swapped.
    Aside,
    /// The lesser sides ascending, or the greater ones descending; from the first rule or the last.
    Sides {
        descends: bool,
        backwards: bool,
    },
    Variables {
        descends: bool,
    },
    /// Whether each rule is violated.
    Violations,
}

pub(super) const KEYINGS: [Keying; 8] = [
    Keying::Aside,
    Keying::Sides { descends: false, backwards: false },
    Keying::Sides { descends: true, backwards: false },
    Keying::Violations,
    Keying::Variables { descends: false },
    Keying::Variables { descends: true },
    Keying::Sides { descends: true, backwards: true },
    Keying::Sides { descends: false, backwards: true },
];

/// `terms` starts with those of `model`.
pub(super) fn groups(
    model: &GroundModel,
    terms: &mut Terms,
    stated: &[(Span, TermId)],
) -> Vec<Group> {
    let mut by_form: IndexMap<_, Vec<Rule>> = IndexMap::new();
    for &(place, term) in stated {
        let (variables, (pairs, is_strict)) =
            (terms.scope(term), sides(terms, term).unwrap_or_default());
        let declared = variables.iter().filter(|it| it.index() < model.declared_count());
        let arrays = declared.map(|&it| model.declaration_index(it)).dedup().collect_vec();
        let form = (place, arrays, pairs.is_empty());
        let rule = Rule { term, violation: terms.not(term), pairs, is_strict, variables };
        by_form.entry(form).or_default().push(rule);
    }
    let group = |((place, ..), mut rules): ((Span, _, _), Vec<Rule>)| {
        split_sums(terms, &mut rules);
        orient_clauses(terms, &mut rules);
        Group { place, rules, keys_aside: Vec::new() }
    };
    let mut groups = by_form.into_iter().map(group).collect_vec();
    let uses = groups.iter().flat_map(|it| it.rules.iter().flat_map(|it| &it.variables).unique());
    let group_counts = uses.copied().counts();
    for group in &mut groups {
        group.keys_aside = keys_aside(terms, &group.rules, |it| group_counts[&it] > 1);
    }
    groups
}

/// None if every chain can start at its lesser end.
fn keys_aside(terms: &Terms, rules: &[Rule], is_shared: impl Fn(VarId) -> bool) -> Vec<Key> {
    let pairs = rules.iter().map(|rule| rule.pairs.iter().copied().exactly_one().ok());
    let pairs: Vec<_> = pairs.collect::<Option<_>>().unwrap_or_default();
    let is_contested = |side: TermId, other: TermId| {
        let common = terms.scope(other);
        terms.scope(side).into_iter().any(|it| !common.contains(&it) && is_shared(it))
    };
    let mut keys = Vec::new();
    for chain in pairs.chunk_by(|a, b| a.1 == b.0) {
        let (first, last) = (chain[0], chain[chain.len() - 1]);
        if is_contested(first.0, first.1) && !is_contested(last.1, last.0) {
            keys.extend(chain.iter().rev().map(|it| Key { term: it.1, descends: true }));
        } else {
            keys.extend(chain.iter().map(|it| Key { term: it.0, descends: false }));
        }
    }
    if keys.iter().any(|key| key.descends) { keys } else { Vec::new() }
}

fn sides(terms: &mut Terms, term: TermId) -> Option<(Vec<(TermId, TermId)>, bool)> {
    if let Some(found) = compared_terms(terms, term) {
        return Some(found);
    }
    let children = terms.children(term).collect_vec();
    match (terms.op(term), &children[..]) {
        (Op::AtMost(_), _) => split(terms, term, |_, factor| factor > 0),
        (Op::Or, &[a, b]) => Some((vec![(terms.not(a), b)], false)),
        (Op::Precede, &[first, later, list]) => {
            let [first, later] = [terms.as_int(first)?, terms.as_int(later)?].map(IntSet::single);
            let entries = terms.children(list).collect_vec();
            entries.iter().all(|&it| terms.kind(it) <= Kind::Int).then_some(())?;
            let pair = |entry: TermId| (terms.in_set(entry, &later), terms.in_set(entry, &first));
            Some((entries.into_iter().map(pair).collect(), false))
        }
        _ => None,
    }
}

/// An inequality as a comparison of the parts that `is_lesser` picks with the others.
fn split(
    terms: &mut Terms,
    term: TermId,
    is_lesser: impl Fn(TermId, i64) -> bool,
) -> Option<(Vec<(TermId, TermId)>, bool)> {
    let Op::AtMost(bound @ (-1 | 0)) = terms.op(term) else { return None };
    let parts = terms.args(term).iter().map(|arg| (arg.role, arg.term));
    let (lesser, greater): (Vec<_>, Vec<_>) = parts.partition(|it| is_lesser(it.1, it.0));
    lesser.first().and(greater.first())?;
    greater.iter().all(|it| it.0 != i64::MIN).then_some(())?;
    let greater = greater.into_iter().map(|(factor, atom)| (-factor, atom));
    Some((vec![(terms.weighted_sum(lesser, 0), terms.weighted_sum(greater, 0))], bound == -1))
}

/// Signs do not tell the sides of `gain[1] - cost[1] <= gain[2] - cost[2]`. But in a chain, the
/// parts of one side all occur in the same rules.
fn split_sums(terms: &mut Terms, rules: &mut [Rule]) {
    let sums = rules.iter().enumerate().filter(|it| matches!(terms.op(it.1.term), Op::AtMost(_)));
    let uses = sums.flat_map(|(at, rule)| terms.children(rule.term).map(move |atom| (atom, at)));
    let uses = uses.into_group_map();
    for rule in rules.iter_mut().filter(|rule| rule.pairs.len() == 1) {
        let blocks = terms.children(rule.term).filter_map(|atom| uses.get(&atom)).sorted().dedup();
        if let (Some([first, _]), 3..) = (blocks.collect_array(), terms.args(rule.term).len())
            && let Some((pairs, _)) = split(terms, rule.term, |atom, _| uses[&atom] == *first)
        {
            rule.pairs = pairs;
        }
    }
}

/// `a \/ b` compares `not a` with `b`, and just as well `not b` with `a`. In a chain, the test that
/// earlier rules have too comes first.
fn orient_clauses(terms: &mut Terms, rules: &mut [Rule]) {
    let mut tests = |rule: &Rule| {
        let (a, b) =
            terms.children(rule.term).collect_tuple().filter(|_| terms.op(rule.term) == Op::Or)?;
        Some([a, b].map(|it| (it, terms.not(it))))
    };
    let tests = rules.iter().map(&mut tests).collect_vec();
    let name = |test: &(TermId, TermId)| test.0.min(test.1);
    let uses = tests
        .iter()
        .enumerate()
        .flat_map(|(at, own)| own.iter().flatten().map(move |it| (name(it), at)));
    let uses = uses.into_group_map();
    for (rule, tests) in rules.iter_mut().zip(tests) {
        if let Some([a, b]) = tests.filter(|[a, b]| uses[&name(a)] != uses[&name(b)]) {
            rule.pairs =
                vec![if uses[&name(&a)] < uses[&name(&b)] { (a.1, b.0) } else { (b.1, a.0) }];
        }
    }
}

impl Group {
    /// None if that way does not fit it.
    pub fn keys(&self, terms: &Terms, keying: Keying) -> Vec<Key> {
        let (listed, descends) = match keying {
            Keying::Aside => return self.keys_aside.clone(),
            Keying::Sides { descends, backwards } => {
                let mut rules = self.rules.iter().collect_vec();
                if backwards {
                    rules.reverse();
                }
                let pairs = rules.into_iter().flat_map(|rule| &rule.pairs);
                (pairs.map(|it| if descends { it.1 } else { it.0 }).collect(), descends)
            }
            Keying::Variables { descends } => {
                let variables = self.rules.iter().map(|rule| &rule.variables).kmerge().dedup();
                let all = variables.map(|&it| terms.term_of(it)).collect_vec();
                (if all.len() <= MOST_VARIABLE_KEYS { all } else { Vec::new() }, descends)
            }
            Keying::Violations => (self.rules.iter().map(|rule| rule.violation).collect(), false),
        };
        listed.into_iter().unique().map(|term| Key { term, descends }).collect()
    }
}
