//! Builds terms again over other leaves, in a normal form that sees through more than the usual one.
//!
//! | Written | Normal form |
//! |---|---|
//! | Any function of one variable with few values | Its table |
//! | `min(9 - x, 9 - y)` and `9 - max(x, y)` | One term |
//! | `3 * r + c = 3 * s + d`, where `c` and `d` are less than 3 apart | `r = s /\ c = d` |
//! | `cost[4 - x, y]` | A table that `x` indexes itself |
//! | `cumulative`, and the same backwards in time or shifted | One term |

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::linear::Form;
use crate::base::{Budget, IntSet, Stopped};
use crate::language::term::{ABSENT, Kind, Op, TermId, Terms, VarId};
use crate::symmetry::detect::line_through;

/// A variable whose values span more has no tables.
const WIDEST_TABLE: u64 = 256;
/// A longer equation is not searched for digits.
const MOST_DIGITS: usize = 8;
/// Building a term takes about as long as this many steps of a search.
const STEPS_PER_ARGUMENT: usize = 8;

/// What each term has become. A variable without an entry stays.
pub(crate) type Translation = FxHashMap<TermId, TermId>;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Support {
    None,
    One(VarId),
    Several,
}

pub(crate) struct Normaliser {
    /// The terms that can be translated. `terms` starts with the same.
    source: Terms,
    pub terms: Terms,
    pub budget: Budget,
    supports: Vec<Support>,
    normal_forms: Translation,
}

impl Normaliser {
    pub fn new(terms: &Terms, budget: Budget) -> Result<Normaliser, Stopped> {
        let [source, terms] = [terms.cloned(budget.stop())?, terms.cloned(budget.stop())?];
        Ok(Normaliser {
            source,
            terms,
            budget,
            supports: Vec::new(),
            normal_forms: Translation::default(),
        })
    }

    /// Lets the terms that were built so far be translated too.
    pub fn freeze(&mut self) -> Result<(), Stopped> {
        self.source = self.terms.cloned(self.budget.stop())?;
        Ok(())
    }

    pub fn translate(
        &mut self,
        root: TermId,
        translation: &mut Translation,
    ) -> Result<TermId, Stopped> {
        let mut pending = vec![root];
        while let Some(&term) = pending.last() {
            let waiting = pending.len();
            if !translation.contains_key(&term) {
                pending
                    .extend(self.source.children(term).filter(|it| !translation.contains_key(it)));
            }
            if pending.len() > waiting {
                continue;
            }
            pending.pop();
            if !translation.contains_key(&term) {
                self.budget.spend(STEPS_PER_ARGUMENT * (1 + self.source.args(term).len()))?;
                let built = self.terms.rebuild(&self.source, term, |child| translation[&child]);
                translation.insert(term, self.normal(built));
            }
        }
        if self.terms.overflowed() { Err(Stopped) } else { Ok(translation[&root]) }
    }

    pub fn scope(&mut self, term: TermId) -> Result<Vec<VarId>, Stopped> {
        let parts = self.terms.subterms(term);
        self.budget.spend(2 * parts.len())?;
        Ok(parts
            .into_iter()
            .filter_map(|it| self.terms.as_variable(it))
            .sorted_unstable()
            .collect())
    }

    /// The children of `term` must be in normal form.
    pub fn normal(&mut self, term: TermId) -> TermId {
        if let Some(&known) = self.normal_forms.get(&term) {
            return known;
        }
        let rewritten = match self.terms.op(term) {
            Op::Var(_) => None,
            Op::In | Op::Not if self.is_literal(term) => None,
            _ if let Some((variable, table)) = self.table(term) => {
                Some(self.of_table(variable, &table, self.terms.kind(term)))
            }
            Op::Min | Op::Max => Some(self.extreme(term)),
            Op::Eq => self.equation(term),
            Op::Element => self.reindexed(term),
            Op::Named(name, _) if name == "cumulative" => self.timeless(term),
            _ => None,
        };
        *self.normal_forms.entry(term).or_insert(rewritten.unwrap_or(term))
    }

    /// `x = 3` and `x != 3` are their own tables.
    fn is_literal(&self, term: TermId) -> bool {
        let terms = &self.terms;
        let test = if terms.op(term) == Op::Not { terms.child(term, 0) } else { term };
        terms.op(test) == Op::In
            && terms.as_variable(terms.child(test, 0)).is_some()
            && terms.as_set(terms.child(test, 1)).is_some()
    }

    pub fn equal(&mut self, a: TermId, b: TermId) -> TermId {
        let equal = self.terms.eq(a, b);
        self.normal(equal)
    }

    pub fn differ(&mut self, a: TermId, b: TermId) -> TermId {
        let equal = self.equal(a, b);
        self.terms.not(equal)
    }

    fn support(&mut self, term: TermId) -> Support {
        for at in self.supports.len()..=term.index() {
            let term = TermId(at as u32);
            let own = self.terms.as_variable(term).map_or(Support::None, Support::One);
            let below = self.terms.children(term).map(|child| self.supports[child.index()]);
            let support = below.fold(own, |a, b| match (a, b) {
                (Support::None, other) | (other, Support::None) => other,
                _ if a == b => a,
                _ => Support::Several,
            });
            self.supports.push(support);
        }
        self.supports[term.index()]
    }

    /// If the integer `term` depends on one variable with few values: that, and each value with the term's.
    pub fn table(&mut self, term: TermId) -> Option<(VarId, Vec<(i64, i64)>)> {
        let Support::One(variable) = self.support(term) else { return None };
        let terms = &self.terms;
        let (low, high) = terms.bounds(terms.term_of(variable));
        if terms.kind(term) > Kind::Int
            || terms.kind_of(variable) > Kind::Int
            || high.abs_diff(low) >= WIDEST_TABLE
        {
            return None;
        }
        self.budget.spent += STEPS_PER_ARGUMENT as u64
            * terms.domain(variable).len()
            * terms.subterms(term).len() as u64;
        Some((variable, terms.tabulate(term, variable)?))
    }

    /// The function that `table` gives for each value of `variable`, in ascending order.
    fn of_table(&mut self, variable: VarId, table: &[(i64, i64)], kind: Kind) -> TermId {
        let argument = self.terms.use_of(variable);
        if kind == Kind::Bool {
            return self
                .terms
                .in_set(argument, &table.iter().filter(|it| it.1 != 0).map(|it| it.0).collect());
        }
        self.function(argument, table)
    }

    /// `table` has all the values that `argument` can take, ascending, and they span few.
    pub fn function(&mut self, argument: TermId, table: &[(i64, i64)]) -> TermId {
        if let Some((slope, constant)) = line_through(table) {
            return self.terms.weighted_sum([(slope, argument)], constant);
        }
        let range = (table[0].0, table[table.len() - 1].0);
        let entries = over(range, table).map(|value| self.terms.int(value)).collect_vec();
        let array = self.terms.array(&[range], &entries);
        self.terms.element(array, &[argument])
    }

    /// Each greatest becomes a least, from which all that the operands share is taken out.
    fn extreme(&mut self, term: TermId) -> TermId {
        let sign = if self.terms.op(term) == Op::Min { 1 } else { -1 };
        let operands = self.terms.children(term).collect_vec();
        let operands =
            operands.into_iter().map(|it| self.terms.weighted_sum([(sign, it)], 0)).collect_vec();
        let (shared, rests) = self.without_shared(&operands);
        let least = self.terms.min(&rests);
        self.terms.weighted_sum([(sign, shared), (sign, least)], 0)
    }

    /// A sum that all of `operands` have, and each without it.
    fn without_shared(&mut self, operands: &[TermId]) -> (TermId, Vec<TermId>) {
        let forms = operands.iter().map(|&it| Form::of(&self.terms, it)).collect_vec();
        let is_shared = |part: &(&TermId, &i64)| {
            forms.iter().all(|form| form.parts.get(part.0) == Some(part.1))
        };
        let parts = forms[0].parts.iter().filter(is_shared).map(|(&atom, &factor)| (factor, atom));
        let shared =
            self.terms.weighted_sum(parts, forms.iter().map(|it| it.constant).min().unwrap_or(0));
        (
            shared,
            operands
                .iter()
                .map(|&it| self.terms.weighted_sum([(1, it), (-1, shared)], 0))
                .collect(),
        )
    }

    fn equation(&mut self, term: TermId) -> Option<TermId> {
        let [a, b] = [0, 1].map(|side| self.terms.child(term, side));
        if self.terms.kind(a) > Kind::Int {
            return None;
        }
        if [a, b].iter().any(|&side| self.terms.op(side) == Op::Element)
            && let (Some((x, left)), Some((y, right))) = (self.table(a), self.table(b))
            && left.iter().cartesian_product(&right).all(|(l, r)| (l.1 == r.1) == (l.0 == r.0))
        {
            return Some(self.terms.eq(self.terms.term_of(x), self.terms.term_of(y)));
        }
        let form =
            Form::difference(&self.terms, a, b).filter(|it| it.parts.len() <= MOST_DIGITS)?;
        let bases =
            form.parts.values().map(|it| it.abs()).filter(|&base| base > 1).sorted_unstable();
        bases.dedup().find_map(|base| self.by_digits(&form, base))
    }

    /// `base * high + low = 0`, where the bounds of `low` hold just one multiple of `base`.
    fn by_digits(&mut self, form: &Form, base: i64) -> Option<TermId> {
        let parts = form.parts.iter().map(|(&atom, &factor)| (factor, atom));
        let (high, low): (Vec<_>, Vec<_>) = parts.partition(|part| part.0 % base == 0);
        let low = self.terms.weighted_sum(low, form.constant);
        let (least, most) = Some(self.terms.bounds(low))
            .filter(|it| it.0 > i64::MIN && it.1 < i64::MAX && it.0 < it.1)?;
        let multiple =
            Some(most.div_euclid(base)).filter(|&it| it - (least - 1).div_euclid(base) == 1)?;
        let high = self.terms.weighted_sum(high.into_iter().map(|part| (part.0 / base, part.1)), 0);
        let digits = [(high, -multiple), (low, multiple * base)].map(|(digit, value)| {
            let equal = self.terms.in_set(digit, &IntSet::single(value));
            self.normal(equal)
        });
        Some(self.terms.and(&digits))
    }

    /// Lays the array out by the values of the variable that an index depends on.
    fn reindexed(&mut self, term: TermId) -> Option<TermId> {
        let (array, mut indices) =
            (self.terms.child(term, 0), self.terms.children(term).skip(1).collect_vec());
        let (mut axes, mut entries) = (self.terms.axes(array).to_vec(), None::<Vec<TermId>>);
        for axis in 0..axes.len() {
            let (low, high) = axes[axis];
            if self
                .terms
                .as_variable(indices[axis])
                .is_some_and(|it| *self.terms.domain(it) == IntSet::range(low, high))
            {
                continue;
            }
            let Some((variable, table)) = self.table(indices[axis]) else { continue };
            let stride: usize =
                axes[axis + 1..].iter().map(|it| (it.1 - it.0 + 1) as usize).product();
            let range = (table[0].0, table[table.len() - 1].0);
            let old = entries.unwrap_or_else(|| self.terms.children(array).collect());
            let slices = old.chunks(stride * (high - low + 1) as usize).flat_map(|block| {
                over(range, &table).map(|index| {
                    &block[(index.clamp(low, high) - low) as usize * stride..][..stride]
                })
            });
            entries = Some(slices.flatten().copied().collect());
            (axes[axis], indices[axis]) = (range, self.terms.term_of(variable));
        }
        let entries = entries?;
        self.budget.spent += entries.len() as u64;
        let array = self.terms.array(&axes, &entries);
        Some(self.terms.element(array, &indices))
    }

    /// Of the tasks and their mirror image in time, each without a shared offset, the earlier term.
    fn timeless(&mut self, term: TermId) -> Option<TermId> {
        let (Op::Named(name, kind), bound) = (self.terms.op(term), self.terms.child(term, 1))
        else {
            return None;
        };
        let tasks = self.terms.bag_entries(self.terms.child(term, 0));
        let tasks: Vec<[TermId; 3]> =
            tasks.map(|task| self.terms.children(task).collect_array()).collect::<Option<_>>()?;
        if tasks.is_empty() || tasks.iter().any(|task| self.terms.bounds(task[0]).0 <= ABSENT) {
            return None;
        }
        let each = [[1, 0], [-1, -1]].map(|[of_start, of_duration]| {
            let start = |task: &[TermId; 3]| {
                self.terms.weighted_sum([(of_start, task[0]), (of_duration, task[1])], 0)
            };
            let starts = tasks.iter().map(start).collect_vec();
            let starts = self.without_shared(&starts).1;
            let moved = starts
                .into_iter()
                .zip(&tasks)
                .map(|(start, task)| self.terms.list(&[start, task[1], task[2]]));
            let moved = moved.collect_vec();
            let bag = self.terms.bag(moved);
            self.terms.named(name, kind, &[bag, bound])
        });
        each.into_iter().min()
    }
}

/// The table's entry for each value of the range. A value that it lacks gets the first.
fn over((low, high): (i64, i64), table: &[(i64, i64)]) -> impl Iterator<Item = i64> {
    (low..=high).map(|value| table[table.binary_search_by_key(&value, |it| it.0).unwrap_or(0)].1)
}
