//! Shows that a rule loses a solution, without trusting that symtui knows every symmetry.
//!
//! A rule that sorts says itself which symmetry it assumes: `increasing(x)` assumes that the entries
//! of `x` can be permuted. If `[3, 0, 1]` is a solution and `[0, 1, 3]` is none, the rule is at
//! fault, whatever the model's group is. The variables that the rule does not name may take any
//! values in the image, since the symmetry may move them too.
//!
//! A single comparison, or a chain through part of an array, may stand for a mirror or a rotation
//! instead. So a modeller's rule counts only if it sorts a whole family.

use indexmap::{IndexMap, IndexSet};
use itertools::Itertools;

use super::ordering::compared_terms;
use crate::base::Budget;
use crate::base::UnionFind;
use crate::base::{Span, Stop};
use crate::language::ground::GroundModel;
use crate::language::model::Model;
use crate::language::term::{Datum, Op, TermId, Terms, Valuation, VarId};
use crate::symmetry::breaking::is_marked;
use crate::symmetry::detect::Relabelling;
use crate::symmetry::solutions::{End, Enumerator, Solution};

/// How many values may be looked at for one item, in all the images of all its solutions.
const MOST_WORK: u64 = 1_000_000;
/// For the search that completes one image to a solution.
const MOST_STEPS: u64 = 50_000;

/// One of the things that a rule puts in order.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Member {
    /// A variable, or a row of them.
    Block(Vec<VarId>),
    /// A value, within the list that starts at this variable.
    Value(i64, VarId),
}

/// A constraint that one member comes before another.
#[derive(Clone, Debug)]
struct Comparison {
    term: TermId,
    members: [Member; 2],
    /// The variables that it names, in ascending order.
    variables: Vec<VarId>,
    /// Whether it compares the variables themselves, so that a sorted image is the only one.
    is_plain: bool,
}

/// Comparisons of one item that put some members in a total order.
#[derive(Clone, Debug)]
pub(super) struct Sorting {
    item: Span,
    comparisons: Vec<Comparison>,
    /// The variables of all the comparisons, in ascending order.
    variables: Vec<VarId>,
}

/// The sortings in symtui's own items, and those in a modeller's that sort a whole family.
pub(super) fn sortings(source: &Model, model: &GroundModel) -> Vec<Sorting> {
    let mut found = Vec::new();
    for (item, constraints) in &model.breaking.iter().chunk_by(|constraint| constraint.item) {
        let read =
            constraints.map(|constraint| Comparison::of(model, constraint.term)).collect_vec();
        let is_all_read = read.iter().all(Option::is_some);
        let parts = connected(read.into_iter().flatten().collect());
        let variables_of = |part: &[Comparison]| -> Vec<VarId> {
            part.iter().flat_map(|it| it.variables.clone()).sorted_unstable().dedup().collect()
        };
        // Beside other constraints on its variables, a comparison may be what is left of a rotation's.
        let is_ours = is_marked(source, item)
            && is_all_read
            && parts.iter().flat_map(|part| variables_of(part)).all_unique();
        for comparisons in parts {
            if chain(&comparisons)
                .is_some_and(|members| is_ours || is_whole_family(model, &members))
            {
                found.push(Sorting { item, variables: variables_of(&comparisons), comparisons });
            }
        }
    }
    found
}

/// The one declared variable that a small term depends on.
fn only_variable(model: &GroundModel, term: TermId) -> Option<VarId> {
    let (mut pending, mut found) = (vec![term], None);
    for _ in 0..100 {
        let Some(next) = pending.pop() else { return found };
        match model.terms.as_variable(next) {
            Some(it) if it.index() >= model.declared_count() || *found.get_or_insert(it) != it => {
                break;
            }
            _ => pending.extend(model.terms.children(next)),
        }
    }
    None
}

impl Comparison {
    fn of(model: &GroundModel, term: TermId) -> Option<Comparison> {
        let terms = &model.terms;
        let variables_of = |entries: &[TermId]| -> Option<Vec<VarId>> {
            let each: Option<Vec<VarId>> =
                entries.iter().map(|&it| only_variable(model, it)).collect();
            Some(each?.into_iter().unique().collect())
        };
        let (members, entries) = if terms.op(term) == Op::Precede {
            let list = terms.children(terms.child(term, 2)).collect_vec();
            let start = *variables_of(&list)?.first()?;
            let [first, later] = [0, 1].map(|at| terms.as_int(terms.child(term, at)));
            ([Member::Value(first?, start), Member::Value(later?, start)], list)
        } else {
            let (left, right): (Vec<TermId>, Vec<TermId>) =
                compared_terms(terms, term)?.0.into_iter().unzip();
            let (first, second) = (variables_of(&left)?, variables_of(&right)?);
            let can_swap = first.len() == second.len() && first.iter().chain(&second).all_unique();
            can_swap.then_some((
                [Member::Block(first), Member::Block(second)],
                [left, right].concat(),
            ))?
        };
        Some(Comparison {
            term,
            members,
            variables: variables_of(&entries)?.into_iter().sorted_unstable().collect(),
            is_plain: entries.iter().all(|&entry| terms.as_variable(entry).is_some()),
        })
    }

    fn holds(&self, terms: &Terms, values: &[Datum]) -> Option<bool> {
        let mut valuation = Valuation::new(terms, |variable| values.get(variable.index()).cloned());
        Some(valuation.value(self.term)?.has(1))
    }

    /// Exchanges its two members. Values are exchanged in all of `variables`.
    fn swap(&self, variables: &[VarId], values: &mut [Datum]) {
        match &self.members {
            [Member::Block(first), Member::Block(second)] => {
                first.iter().zip(second).for_each(|(a, b)| values.swap(a.index(), b.index()));
            }
            &[Member::Value(first, _), Member::Value(second, _)] => {
                let swap = Relabelling::swap(first, second);
                for variable in variables {
                    match &mut values[variable.index()] {
                        Datum::Int(value) => *value = swap.image(*value),
                        Datum::Set(members) => *members = swap.image_of_set(members),
                        Datum::Many(_) => {}
                    }
                }
            }
            _ => {}
        }
    }
}

/// Splits comparisons into sets that share no member.
fn connected(comparisons: Vec<Comparison>) -> Vec<Vec<Comparison>> {
    let members: IndexSet<Member> = comparisons.iter().flat_map(|it| it.members.clone()).collect();
    let point = |member: &Member| members.get_index_of(member).unwrap_or_default() as u32;
    let mut linked = UnionFind::new(members.len());
    for Comparison { members: [first, second], .. } in &comparisons {
        linked.join(point(first), point(second));
    }
    let mut parts: IndexMap<u32, Vec<Comparison>> = IndexMap::new();
    for comparison in comparisons {
        parts.entry(linked.find(point(&comparison.members[0]))).or_default().push(comparison);
    }
    parts.into_values().collect()
}

/// The members from first to last, if the comparisons order them totally and no two overlap.
fn chain(comparisons: &[Comparison]) -> Option<Vec<&Member>> {
    let mut later: IndexMap<&Member, Vec<&Member>> = IndexMap::new();
    let mut earlier_count: IndexMap<&Member, usize> = IndexMap::new();
    for Comparison { members: [first, second], .. } in comparisons {
        later.entry(first).or_default().push(second);
        earlier_count.entry(first).or_default();
        *earlier_count.entry(second).or_default() += 1;
    }
    let mut ready = earlier_count.iter().filter(|it| *it.1 == 0).map(|it| *it.0).collect_vec();
    let mut members = Vec::new();
    while let [next] = ready[..] {
        ready.clear();
        members.push(next);
        for &member in later.get(next).into_iter().flatten() {
            earlier_count[member] -= 1;
            ready.extend((earlier_count[member] == 0).then_some(member));
        }
    }
    let variables = members.iter().flat_map(|member| match member {
        Member::Block(block) => &block[..],
        Member::Value(..) => &[],
    });
    (members.len() == earlier_count.len() && variables.into_iter().all_unique()).then_some(members)
}

/// Whether these are three or more values; or all the indices of an axis, all the cells of an
/// array, or all the single variables with one domain.
fn is_whole_family(model: &GroundModel, members: &[&Member]) -> bool {
    let heads = members.iter().filter_map(|member| match member {
        Member::Block(block) => Some(block[0]),
        Member::Value(..) => None,
    });
    let (heads, count) = (heads.collect_vec(), members.len());
    if count <= 2 {
        return false;
    }
    let Some(&first) = heads.first() else { return true };
    let declaration = model.declaration_of(first);
    if !heads.iter().all(|head| declaration.ids().contains(&head.0)) {
        let domain = |variable: VarId| model.terms.domain_id(variable);
        let singles = model.declarations.iter().filter(|it| it.axes.is_empty()).map(|it| it.first);
        return singles
            .filter(|&it| domain(it) == domain(first))
            .eq(heads.into_iter().sorted_unstable());
    }
    let spans = |axis: usize| {
        declaration.axes[axis].len == count
            && heads.iter().map(|&it| declaration.offsets(it)[axis]).all_unique()
    };
    count == declaration.len() || (0..declaration.axes.len()).any(spans)
}

/// Looks for a solution that has no image which is both a solution and in order.
pub(super) struct Refuter<'a> {
    /// The model that the sortings were read from.
    terms: &'a Terms,
    search: Enumerator,
    budget: Budget,
    stop: &'a Stop,
}

impl<'a> Refuter<'a> {
    /// `model` is `written` after simplification.
    pub fn new(model: &GroundModel, written: &'a GroundModel, stop: &'a Stop) -> Refuter<'a> {
        Refuter {
            terms: &written.terms,
            search: Enumerator::of(model),
            budget: Budget::new(MOST_WORK, stop),
            stop,
        }
    }

    /// One of `solutions` that a sorting of `item` loses: alone, or with the others that sort the
    /// same variables, as rows and columns do.
    pub fn counterexample<'s>(
        &mut self,
        sortings: &[Sorting],
        item: Span,
        solutions: &[&'s Solution],
    ) -> Option<&'s Solution> {
        let own = sortings.iter().filter(|sorting| sorting.item == item);
        let together = own
            .clone()
            .map(|one| sortings.iter().filter(|it| it.variables == one.variables).collect_vec());
        let mut rules = own.map(|one| vec![one]).chain(together.filter(|all| all.len() > 1));
        rules.find_map(|rule| {
            solutions.iter().copied().find(|it| self.is_lost(&rule, &it.values) == Some(true))
        })
    }

    /// `None` if that could not be settled within the budget.
    fn is_lost(&mut self, rule: &[&Sorting], solution: &[Datum]) -> Option<bool> {
        let images = match rule {
            [only] if only.comparisons.iter().all(|it| it.is_plain) => {
                Vec::from_iter(self.sorted(only, solution)?)
            }
            _ => self.images_in_order(rule, solution)?,
        };
        for image in images {
            self.search.restart();
            for &variable in &rule[0].variables {
                self.search.fix(variable, &image[variable.index()]);
            }
            if self.search.allow(MOST_STEPS, self.stop).next().is_some() {
                return Some(false);
            }
            if self.search.end() != Some(End::Exhausted) {
                return None;
            }
            self.budget.spend(solution.len()).ok()?;
        }
        Some(true)
    }

    /// The one image that is in order. There is none if a strict comparison finds a tie.
    fn sorted(&mut self, sorting: &Sorting, solution: &[Datum]) -> Option<Option<Vec<Datum>>> {
        let mut image = solution.to_vec();
        loop {
            let mut is_in_order = true;
            for comparison in &sorting.comparisons {
                self.budget.spend(comparison.variables.len()).ok()?;
                if !comparison.holds(self.terms, &image)? {
                    is_in_order = false;
                    comparison.swap(&sorting.variables, &mut image);
                    if !comparison.holds(self.terms, &image)? {
                        return Some(None);
                    }
                }
            }
            if is_in_order {
                return Some(Some(image));
            }
        }
    }

    /// By listing all the images.
    fn images_in_order(
        &mut self,
        rule: &[&Sorting],
        solution: &[Datum],
    ) -> Option<Vec<Vec<Datum>>> {
        let (mut images, mut in_order) = (IndexSet::from([solution.to_vec()]), Vec::new());
        let mut next = 0;
        while let Some(image) = images.get_index(next).cloned() {
            let mut holds = true;
            for comparison in rule.iter().flat_map(|sorting| &sorting.comparisons) {
                self.budget.spend(image.len()).ok()?;
                holds = holds && comparison.holds(self.terms, &image)?;
                let mut swapped = image.clone();
                comparison.swap(&rule[0].variables, &mut swapped);
                images.insert(swapped);
            }
            in_order.extend(holds.then_some(image));
            next += 1;
        }
        Some(in_order)
    }
}
