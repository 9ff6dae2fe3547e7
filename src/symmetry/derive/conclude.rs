//! Gives each sort its verdict: interchangeable, piecewise interchangeable, or blocked.
//!
//! Inference looks at each read of a decision on its own. Here the reads of one decision are
//! joined, and what they require is added up. If one constraint has `all_different(x)` and another
//! `sum(i in 1..n)(w[i] * x[i]) <= 9`, two indices may be swapped where `w[i] = w[j]`.
//!
//! This is the composition of Van Hentenryck et al., §4 and §5.

use indexmap::IndexMap;
use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::conditions::{Context, SwapConditions};
use super::infer::{Notes, Read, Requirement, Slot, SlotRequirement, Slots, UNKNOWN};
use super::slices::Components;
use super::sole::{Usage, sole_obstacle};
use super::tree::{GlobalId, NodeId, Op, Tree};
use super::turns::TurnConditions;
use super::{
    Decision, Derivation, Members, Movement, Obstacle, SetText, Sort, Turn, Verdict, wording,
};
use crate::base::Span;
use crate::language::model::Model;

/// A top-level variable without a value.
pub(super) struct Declared {
    pub global: GlobalId,
    pub item: Span,
    /// Where something that was not analysed reaches it.
    pub held: Option<Span>,
    pub is_all_different: bool,
}

/// A decision with its slots.
struct Own {
    declared: Declared,
    axes: Vec<Slot>,
    values: Option<Slot>,
}

/// All that is known of one sort.
#[derive(Default)]
struct Gathered<'a> {
    axes: Vec<(GlobalId, usize)>,
    values: Vec<GlobalId>,
    requirements: Vec<SlotRequirement>,
    /// Each read, with a slot of it that is in this sort.
    uses: Vec<(&'a Read, Slot)>,
}

impl Gathered<'_> {
    fn decisions(&self) -> impl Iterator<Item = GlobalId> {
        self.axes.iter().map(|axis| axis.0).chain(self.values.iter().copied())
    }
}

struct Conclusion<'a> {
    model: &'a Model,
    tree: &'a mut Tree,
    notes: &'a Notes,
    components: Components<'a>,
    slots: Slots,
    own: IndexMap<GlobalId, Own, FxBuildHasher>,
}

pub(super) fn conclude(
    model: &Model,
    tree: &mut Tree,
    notes: &Notes,
    decisions: Vec<Declared>,
) -> Derivation {
    let mut slots = notes.slots.clone();
    let own = decisions.into_iter().map(|declared| {
        let global = &tree.globals[declared.global];
        let axes = global.axes.iter().map(|_| slots.fresh()).collect();
        let values = global.members.is_some().then(|| slots.fresh());
        (declared.global, Own { declared, axes, values })
    });
    let (own, components) = (own.collect(), Components::new(notes));
    let mut it = Conclusion { model, tree, notes, components, slots, own };
    let gathered = it.gather();
    let sorts = gathered.iter().filter_map(|(&root, sort)| it.sort(root, sort)).collect();
    let mut turns = it.turns(&gathered);
    if it.join_square_tables() {
        let gathered = it.gather();
        let further = it.turns(&gathered).into_iter().filter(|turn| !turns.contains(turn));
        turns.extend(further.collect_vec());
    }
    let decisions = it.own.iter().map(|(&id, own)| Decision {
        name: it.tree.globals[id].name,
        axes: (0..own.axes.len()).map(|axis| it.tree.axis_text(id, axis)).collect(),
        is_all_different: own.declared.is_all_different,
    });
    Derivation { sorts, turns, decisions: decisions.collect() }
}

impl<'a> Conclusion<'a> {
    fn gather(&mut self) -> IndexMap<Slot, Gathered<'a>, FxBuildHasher> {
        let (notes, slots) = (self.notes, &mut self.slots);
        for read in &notes.reads {
            let own = &self.own[&read.global];
            let own = own.axes.iter().chain(&own.values);
            own.zip(read.axes.iter().chain(&read.values)).for_each(|(&a, &b)| slots.unite(a, b));
        }
        let mut sorts: IndexMap<Slot, Gathered, FxBuildHasher> = IndexMap::default();
        for (&id, own) in &self.own {
            for (axis, &slot) in own.axes.iter().enumerate() {
                sorts.entry(slots.root(slot)).or_default().axes.push((id, axis));
            }
            if let Some(slot) = own.values {
                sorts.entry(slots.root(slot)).or_default().values.push(id);
            }
        }
        for entry in &notes.requirements {
            if let Some(sort) = sorts.get_mut(&slots.root(entry.slot)) {
                sort.requirements.push(*entry);
            }
        }
        for read in &notes.reads {
            for &slot in read.axes.iter().chain(&read.values) {
                sorts[&slots.root(slot)].uses.push((read, slot));
            }
        }
        sorts
    }

    fn sort(&mut self, root: Slot, sort: &Gathered) -> Option<Sort> {
        let (set, text) = self.set_of(sort)?;
        let (mut conditions, mut obstacle) =
            self.conditions(root, sort, SwapConditions::new(set, text));
        let mut left_out = None;
        if obstacle.is_none()
            && let Some(narrowed) = self.narrowed(sort, &conditions)
        {
            left_out = self.tree.ends(conditions.set).and_then(|it| self.tree.text(it.0));
            (conditions, obstacle) = self.conditions(root, sort, narrowed);
        }
        let set = conditions.text.clone();
        let slices = obstacle.is_none().then(|| self.slices(root, sort)).flatten();
        let verdict = match obstacle {
            Some(obstacle) => Verdict::Blocked(obstacle),
            None if conditions.len() == 0 => Verdict::Interchangeable,
            None => Verdict::Piecewise(wording::condition(self.model, self.tree, conditions)),
        };
        let is_whole = matches!(verdict, Verdict::Interchangeable);
        let sole_obstacle = if is_whole { None } else { self.sole_obstacle(root, sort) };
        let name = |id: GlobalId| self.tree.globals[id].name;
        let named = |axes: &[(GlobalId, usize)]| axes.iter().map(|it| (name(it.0), it.1)).collect();
        let values = sort.values.iter().copied().map(name).collect();
        Some(Sort {
            set,
            axes: named(&sort.axes),
            values,
            slices: named(&slices.unwrap_or_default()),
            verdict,
            left_out,
            sole_obstacle,
        })
    }

    /// Makes one sort of the axes of a parameter that have one set, since a mirror of a map moves
    /// both the rows and the columns of its distances. Says whether that changed anything.
    fn join_square_tables(&mut self) -> bool {
        let mut has_joined = false;
        for table in &self.notes.tables {
            let axes = table.axes.iter().zip(self.tree.globals[table.global].axes.clone());
            for [(&a, first), (&b, second)] in axes.array_combinations() {
                if self.slots.root(a) != self.slots.root(b) && self.tree.same(first, second) {
                    self.slots.unite(a, b);
                    has_joined = true;
                }
            }
        }
        has_joined
    }

    fn turns(&mut self, sorts: &IndexMap<Slot, Gathered, FxBuildHasher>) -> Vec<Turn> {
        let each = sorts.iter().cartesian_product([Movement::Rotation, Movement::Reversal]);
        each.filter_map(|((&root, sort), movement)| self.turn(root, sort, movement)).collect()
    }

    fn turn(&mut self, root: Slot, sort: &Gathered, movement: Movement) -> Option<Turn> {
        let is_blocked = |it: &SlotRequirement| matches!(it.requirement, Requirement::Still(_));
        if sort.requirements.iter().any(is_blocked)
            || sort.decisions().any(|id| self.own[&id].declared.held.is_some())
        {
            return None;
        }
        let ((set, text), tree) = (self.set_of(sort)?, &mut *self.tree);
        let axes = sort.axes.iter().map(|&(id, axis)| Some(tree.globals[id].axes[axis]));
        let places = axes.chain(sort.values.iter().map(|&id| tree.globals[id].domain));
        let places: Vec<NodeId> = places.collect::<Option<_>>()?;
        let is_over_the_set = |it| tree.members(it) == Members::Integers && tree.same(it, set);
        let (low, high) = places.into_iter().all(is_over_the_set).then(|| tree.ends(set))??;
        let ends = tree.text(low).zip(tree.text(high))?;
        let context = Context { tree, slots: &mut self.slots, tables: &self.notes.tables, root };
        let mut conditions =
            TurnConditions::new(self.model, context, movement, (set, &text.text, &ends));
        sort.requirements.iter().try_for_each(|it| conditions.meet(it.requirement))?;
        let (hypotheses, reason) = conditions.finish()?;
        let name = |id: GlobalId| self.tree.globals[id].name;
        let axes = sort.axes.iter().map(|it| (name(it.0), it.1)).collect();
        let values = sort.values.iter().copied().map(name).collect();
        Some(Turn { movement, set: text.text, ends, axes, values, hypotheses, reason })
    }

    fn sole_obstacle(&mut self, root: Slot, sort: &Gathered) -> Option<Obstacle> {
        let (set, text) = self.set_of(sort)?;
        let declared = Gathered {
            axes: sort.axes.clone(),
            values: sort.values.clone(),
            ..Gathered::default()
        };
        let (blank, None) = self.conditions(root, &declared, SwapConditions::new(set, text)) else {
            return None;
        };
        let readers = sort.uses.iter().map(|(read, _)| read.item).dedup().collect();
        let usage = Usage {
            requirements: &sort.requirements,
            readers,
            has_values: !sort.values.is_empty(),
        };
        let (tree, slots, tables) = (&mut *self.tree, &mut self.slots, &self.notes.tables);
        let mut context = Context { tree, slots, tables, root };
        (blank.len() == 0).then(|| sole_obstacle(self.model, &usage, &blank, &mut context))?
    }

    /// The index set of its first axis, or else its first domain; an enum for choice.
    fn set_of(&mut self, sort: &Gathered) -> Option<(NodeId, SetText)> {
        let tree = &*self.tree;
        let axes =
            sort.axes.iter().map(|&(id, at)| (tree.globals[id].axes[at], tree.axis_text(id, at)));
        let domains = sort.values.iter().filter_map(|&id| tree.globals[id].domain);
        let mut sets = axes.chain(domains.filter_map(|set| Some((set, tree.set_text(set)?))));
        let first = sets.next()?;
        if first.1.members != Members::Integers {
            return Some(first);
        }
        let mut enums = sets.filter(|set| matches!(set.1.members, Members::Enum(_))).collect_vec();
        enums.retain(|set| self.tree.same(set.0, first.0));
        Some(enums.into_iter().next().unwrap_or(first))
    }

    fn conditions(
        &mut self,
        root: Slot,
        sort: &Gathered,
        mut conditions: SwapConditions,
    ) -> (SwapConditions, Option<Obstacle>) {
        let mut faults: Vec<(Span, Span, &'static str)> = Vec::new();
        for id in sort.decisions() {
            faults.extend(self.own[&id].declared.held.map(|span| (span, span, UNKNOWN)));
        }
        let axes =
            sort.axes.iter().map(|&(id, axis)| (id, conditions.span_axis(self.tree, id, axis)));
        let mut declared = axes.collect_vec();
        for &id in &sort.values {
            let domain = self.tree.globals[id].domain;
            declared.extend(domain.map(|domain| (id, conditions.keep_domain(self.tree, domain))));
        }
        for (id, outcome) in declared {
            let item = self.own[&id].declared.item;
            faults.extend(outcome.err().map(|reason| (item, item, reason)));
        }
        let (tree, slots, tables) = (&mut *self.tree, &mut self.slots, &self.notes.tables);
        let mut context = Context { tree, slots, tables, root };
        // What blocks outright is the better explanation.
        let requirements = sort
            .requirements
            .iter()
            .sorted_by_key(|it| !matches!(it.requirement, Requirement::Still(_)));
        for &SlotRequirement { requirement, span, item, .. } in requirements {
            faults.extend(
                conditions.meet(requirement, &mut context).err().map(|reason| (span, item, reason)),
            );
        }
        (conditions, faults.first().map(|&(span, item, reason)| Obstacle { span, item, reason }))
    }

    /// Values `0..n` of which 0 stays are better said as `1..n`.
    fn narrowed(&mut self, sort: &Gathered, conditions: &SwapConditions) -> Option<SwapConditions> {
        let tree = &mut *self.tree;
        let (low, high) = tree.ends(conditions.set)?;
        let is_excepted = conditions.exceptions.values().any(|&value| tree.same(value, low));
        if !is_excepted || !sort.axes.is_empty() || !conditions.hypotheses.is_empty() {
            return None;
        }
        let first = tree.literal(low)?;
        let written = sort.requirements.iter().find_map(|entry| match entry.requirement {
            Requirement::Closed(set) if tree.margins(conditions.set, set) == Some((1, 0)) => {
                Some(set)
            }
            _ => None,
        });
        let span = tree[conditions.set].span;
        let next = tree.int(first.checked_add(1)?, span);
        let set = written.unwrap_or_else(|| tree.add(Op::Range, &[next, high], span));
        Some(SwapConditions::new(set, tree.set_text(set)?))
    }

    /// The axis of each decision along which the slices have permutations of their own.
    fn slices(&mut self, root: Slot, sort: &Gathered) -> Option<Vec<(GlobalId, usize)>> {
        let slots = &mut self.slots;
        let keeps_data = sort.requirements.iter().all(|entry| match entry.requirement {
            Requirement::Table(at) => self
                .components
                .hold_together(&self.notes.tables[at], |&slot| slots.root(slot) == root),
            _ => true,
        });
        if !keeps_data {
            return None;
        }
        let first = sort.decisions().next()?;
        (0..self.own[&first].axes.len()).find_map(|axis| {
            let axes = self.slicing_axes(root, sort, (first, axis))?;
            let by_decision: FxHashMap<GlobalId, usize> = axes.iter().copied().collect();
            self.components.keep_to_slices(&sort.uses, &by_decision).then_some(axes)
        })
    }

    /// For each decision of a sort, an axis that matches the given one.
    fn slicing_axes(
        &mut self,
        root: Slot,
        sort: &Gathered,
        (first, axis): (GlobalId, usize),
    ) -> Option<Vec<(GlobalId, usize)>> {
        let slicing =
            Some(self.slots.root(self.own[&first].axes[axis])).filter(|&it| it != root)?;
        let set = self.tree.globals[first].axes[axis];
        let matching = sort.decisions().unique().map(|id| {
            let mut axes = self.own[&id].axes.iter();
            let at = if id == first {
                axis
            } else {
                axes.position(|&it| self.slots.root(it) == slicing)?
            };
            self.tree.same(self.tree.globals[id].axes[at], set).then_some((id, at))
        });
        matching.collect()
    }
}
