//! Which terms take values that are mere names.
//!
//! Terms that are compared for equality, or chosen among, share a *sort*. Arithmetic, order and
//! opaque functions tell values apart, and so pin the whole sort. The values of any other sort
//! may be renamed, provided that its constants and the arrays that it indexes are renamed too.
//!
//! In `x != y /\ y != z`, the three share a sort, and any two of its values can be swapped. `x < 3`
//! would pin it.

use std::ops::RangeInclusive;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::UnionFind;
use crate::base::{IntSet, Stop, Stopped};
use crate::language::ground::GroundModel;
use crate::language::term::{ABSENT, Kind, Op, TermId, Terms, VarId};

/// A sort with more values than this is pinned.
const MOST_VALUES: u64 = 2_048;
/// Past either of these in a whole model, every sort is pinned.
const MOST_VALUES_IN_ALL: u64 = 200_000;
const MOST_LITERALS: u64 = 1_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct SortId(pub u32);

/// A sort that is not pinned.
#[derive(Clone, Debug)]
pub(super) struct Sort {
    /// Every value that its terms can take or its constants name.
    pub values: IntSet,
    /// The values outside stay: an index that is out of range is clamped, which is arithmetic.
    pub movable: RangeInclusive<i64>,
    /// How many values the sorts before it have.
    pub offset: u32,
    /// Its terms, and the arrays that it indexes.
    pub terms: Vec<TermId>,
    pub variables: Vec<VarId>,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Sorts {
    sorts: Vec<Sort>,
    of_term: Vec<Option<SortId>>,
    of_axes: FxHashMap<TermId, Vec<Option<SortId>>>,
}

/// How an operator treats the values of its children.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Treatment {
    /// It compares or counts them, so they share a sort.
    Compares,
    /// Its own value is made of theirs.
    Passes,
    Pins,
}

fn treatment(op: Op) -> Treatment {
    match op {
        Op::Eq | Op::In | Op::Subset | Op::AllDifferent | Op::NValue | Op::Card => {
            Treatment::Compares
        }
        Op::Var(_) | Op::IfThenElse | Op::Element | Op::Array(_) => Treatment::Passes,
        Op::Union | Op::Intersect | Op::SymDiff | Op::Diff | Op::SetOf => Treatment::Passes,
        _ => Treatment::Pins,
    }
}

/// Union-find over the terms, the axes of arrays, and one node for all that is pinned.
struct Links {
    classes: UnionFind,
    /// The node of each array's first axis.
    first_axes: FxHashMap<TermId, u32>,
}

/// The constant `false` has no sort of its own, so its node is free to stand for "pinned".
const PINNED: u32 = TermId::FALSE.0;

impl Links {
    fn new(model: &GroundModel, live: &[TermId], stop: &Stop) -> Result<Links, Stopped> {
        let terms = &model.terms;
        let (mut first_axes, mut size) = (FxHashMap::default(), terms.len() as u32);
        for &array in live.iter().filter(|&&term| matches!(terms.op(term), Op::Array(_))) {
            first_axes.insert(array, size);
            size += terms.axes(array).len() as u32;
        }
        let mut links = Links { classes: UnionFind::new(size as usize), first_axes };
        for (count, &term) in live.iter().filter(|&&term| !terms.is_constant(term)).enumerate() {
            stop.check_at(count)?;
            links.add(model, term);
        }
        model.objective.iter().for_each(|objective| links.pin(terms, objective.term));
        Ok(links)
    }

    fn add(&mut self, model: &GroundModel, term: TermId) {
        let terms = &model.terms;
        let mut open = terms.children(term).filter(|&child| !terms.is_constant(child));
        let treatment = treatment(terms.op(term));
        let held = terms.as_variable(term).is_some_and(|variable| {
            model.pinned[variable.index()]
                || terms.is_fixed(variable)
                || terms.domain(variable).len() > MOST_VALUES
        });
        if held
            || treatment != Treatment::Passes
            || matches!(terms.kind(term), Kind::Bool | Kind::Float)
        {
            self.classes.join(term.0, PINNED);
        }
        match (treatment, terms.op(term)) {
            (_, Op::Element) => {
                let array = terms.child(term, 0);
                self.classes.join(term.0, array.0);
                for (axis, index) in (self.first_axes[&array]..).zip(terms.children(term).skip(1)) {
                    self.classes.join(axis, index.0);
                }
                if let &[_, row, column] = terms.args(term)
                    && row.role == column.role
                {
                    self.classes.join(row.term.0, column.term.0);
                }
            }
            (_, Op::IfThenElse) => self.join_all(term.0, open.skip(1)),
            (Treatment::Passes, _) => self.join_all(term.0, open),
            (Treatment::Compares, _) => {
                let first = open.next().map_or(PINNED, |child| child.0);
                self.join_all(first, open);
            }
            (Treatment::Pins, _) => open.for_each(|child| self.pin(terms, child)),
        }
    }

    fn join_all(&mut self, node: u32, others: impl Iterator<Item = TermId>) {
        for other in others {
            self.classes.join(node, other.0);
        }
    }

    fn pin(&mut self, terms: &Terms, term: TermId) {
        self.classes.join(term.0, PINNED);
        for axis in 0..terms.axes(term).len() as u32 {
            self.classes.join(self.first_axes[&term] + axis, PINNED);
        }
    }
}

/// A sort while its terms are being gathered.
struct Draft {
    ranges: FxHashSet<(i64, i64)>,
    movable: RangeInclusive<i64>,
    terms: Vec<TermId>,
}

#[derive(Default)]
struct Drafts(indexmap::IndexMap<u32, Draft, rustc_hash::FxBuildHasher>);

impl Drafts {
    fn of(&mut self, links: &mut Links, node: u32) -> Option<&mut Draft> {
        let class = Some(links.classes.find(node)).filter(|&class| class != PINNED)?;
        let movable = ABSENT + 1..=i64::MAX;
        let empty = || Draft { ranges: FxHashSet::default(), movable, terms: Vec::new() };
        Some(self.0.entry(class).or_insert_with(empty))
    }

    fn add(&mut self, terms: &Terms, links: &mut Links, term: TermId) {
        if let Some(draft) = self.of(links, term.0) {
            draft.terms.push(term);
            draft
                .ranges
                .extend(terms.as_variable(term).iter().flat_map(|&v| terms.domain(v).ranges()));
        }
        if let Some(draft) = holder(terms, term).and_then(|holder| self.of(links, holder.0)) {
            for constant in terms.children(term).filter(|&child| terms.is_constant(child)) {
                draft.ranges.extend(terms.possible(constant).ranges());
            }
        }
        for (axis, &range) in (0..).zip(terms.axes(term)) {
            if let Some(draft) = self.of(links, links.first_axes[&term] + axis) {
                draft.ranges.insert(range);
                draft.terms.push(term);
            }
        }
        if terms.op(term) == Op::Element {
            let indices = terms.children(term).skip(1);
            for (&(low, high), index) in terms.axes(terms.child(term, 0)).iter().zip(indices) {
                let Some(draft) = self.of(links, index.0) else { continue };
                let (least, most) = terms.bounds(index);
                let (from, to) = draft.movable.clone().into_inner();
                let from = if least < low { from.max(low + 1) } else { from };
                draft.movable = from..=if most > high { to.min(high - 1) } else { to };
            }
        }
    }
}

/// The term whose sort the constant children of `term` have.
fn holder(terms: &Terms, term: TermId) -> Option<TermId> {
    match treatment(terms.op(term)) {
        Treatment::Passes => Some(term),
        Treatment::Compares => terms.children(term).find(|&child| !terms.is_constant(child)),
        Treatment::Pins => None,
    }
}

impl Sorts {
    /// `live` lists the terms that matter, children first.
    pub fn new(model: &GroundModel, live: &[TermId], stop: &Stop) -> Result<Sorts, Stopped> {
        let terms = &model.terms;
        let mut links = Links::new(model, live, stop)?;
        let mut declared = terms.variables().take(model.declared_count());
        if declared.all(|variable| links.classes.find(terms.term_of(variable).0) == PINNED) {
            return Ok(Sorts::default());
        }
        let mut drafts = Drafts::default();
        for (count, &term) in live.iter().filter(|&&term| !terms.is_constant(term)).enumerate() {
            stop.check_at(count)?;
            drafts.add(terms, &mut links, term);
        }
        let sorts = Sorts::from_drafts(terms, &mut links, drafts);
        let variables = sorts.sorts.iter().flat_map(|sort| &sort.variables);
        let literals: u64 = variables.map(|&variable| terms.domain(variable).len()).sum();
        let fits = literals <= MOST_LITERALS && sorts.value_count() as u64 <= MOST_VALUES_IN_ALL;
        Ok(if fits { sorts } else { Sorts::default() })
    }

    fn from_drafts(terms: &Terms, links: &mut Links, drafts: Drafts) -> Sorts {
        let mut sorts = Sorts { of_term: vec![None; terms.len()], ..Sorts::default() };
        for (class, draft) in drafts.0 {
            let values = IntSet::from_ranges(draft.ranges);
            if values.len() > MOST_VALUES || sorts.value_count() as u64 > MOST_VALUES_IN_ALL {
                continue;
            }
            let id = Some(SortId(sorts.sorts.len() as u32));
            for &term in &draft.terms {
                if links.classes.find(term.0) == class {
                    sorts.of_term[term.index()] = id;
                }
                let rank = terms.axes(term).len();
                for axis in 0..rank {
                    if links.classes.find(links.first_axes[&term] + axis as u32) == class {
                        sorts.of_axes.entry(term).or_insert_with(|| vec![None; rank])[axis] = id;
                    }
                }
            }
            let variables =
                draft.terms.iter().filter_map(|&term| terms.as_variable(term)).collect();
            let (offset, movable) = (sorts.value_count() as u32, draft.movable);
            sorts.sorts.push(Sort { values, movable, offset, terms: draft.terms, variables });
        }
        sorts
    }

    pub fn is_empty(&self) -> bool {
        self.sorts.is_empty()
    }

    pub fn all(&self) -> &[Sort] {
        &self.sorts
    }

    pub fn get(&self, id: SortId) -> &Sort {
        &self.sorts[id.0 as usize]
    }

    pub fn of(&self, term: TermId) -> Option<SortId> {
        *self.of_term.get(term.index())?
    }

    /// The sort of the constant children of `term`.
    pub fn of_constants(&self, terms: &Terms, term: TermId) -> Option<SortId> {
        if self.is_empty() { None } else { self.of(holder(terms, term)?) }
    }

    /// For each axis of an array, the sort of its indices. Empty if all are pinned.
    pub fn of_axes(&self, array: TermId) -> &[Option<SortId>] {
        self.of_axes.get(&array).map_or(&[], Vec::as_slice)
    }

    pub fn value_count(&self) -> usize {
        self.sorts.last().map_or(0, |last| last.offset as usize + last.values.len() as usize)
    }

    /// Numbers the values of all sorts together.
    pub fn number(&self, sort: SortId, value: i64) -> Option<u32> {
        let sort = self.get(sort);
        Some(sort.offset + sort.values.position(value)? as u32)
    }

    /// Undoes [`number`](Sorts::number).
    pub fn value(&self, number: u32) -> Option<(SortId, i64)> {
        let at = self.sorts.partition_point(|sort| sort.offset <= number).checked_sub(1)?;
        let sort = &self.sorts[at];
        Some((SortId(at as u32), sort.values.nth((number - sort.offset) as usize)?))
    }
}
