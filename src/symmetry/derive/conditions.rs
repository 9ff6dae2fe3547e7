//! Gathers the conditions on which two members of one sort may be swapped.
//!
//! A read of `size[i]` requires the two to have the same `size`. A read of `x[1]` requires that
//! neither is 1. Members that meet all conditions form the classes of a piecewise
//! interchangeability (Van Hentenryck et al., §3).

use indexmap::{IndexMap, IndexSet};
use itertools::Itertools;
use ustr::Ustr;

use super::infer::{ARITHMETIC, ORDER, Requirement, Slot, Slots, Table};
use super::tree::{GlobalId, NodeId, Op, Tree};
use super::{ArrayTest, Members, SetText, Subscript};

pub(super) const CONSTANTS: &str = "singled out by constants";
const DATA: &str = "told apart by the data";
const SIZES: &str = "matched with a set of other members";

/// A longer condition is of no use to a reader.
const MOST_CONDITIONS: usize = 24;

type Outcome = Result<(), &'static str>;

/// What the requirements of one sort come to, given its set.
pub(super) struct SwapConditions {
    pub set: NodeId,
    pub text: SetText,
    /// Sets that must equal `set`.
    pub hypotheses: IndexSet<String>,
    /// Members that stay, by their texts.
    pub exceptions: IndexMap<String, NodeId>,
    /// Sets that must hold both members or neither.
    pub sets: IndexSet<String>,
    pub arrays: IndexMap<ArrayTest, GlobalId>,
    pub parameters: IndexSet<Ustr>,
}

/// Where the sort lies among the notes.
pub(super) struct Context<'a> {
    pub tree: &'a mut Tree,
    pub slots: &'a mut Slots,
    pub tables: &'a [Table],
    pub root: Slot,
}

impl SwapConditions {
    pub fn new(set: NodeId, text: SetText) -> SwapConditions {
        SwapConditions {
            set,
            text,
            hypotheses: IndexSet::new(),
            exceptions: IndexMap::new(),
            sets: IndexSet::new(),
            arrays: IndexMap::new(),
            parameters: IndexSet::new(),
        }
    }

    pub fn len(&self) -> usize {
        self.hypotheses.len() + self.exceptions.len() + self.sets.len() + self.arrays.len()
    }

    /// Adds what a requirement asks, or says why no condition will do.
    pub fn meet(&mut self, requirement: Requirement, context: &mut Context) -> Outcome {
        let (tree, before) = (&mut *context.tree, self.len());
        match requirement {
            Requirement::Still(reason) => Err(reason),
            Requirement::Window(_) | Requirement::Mirror(_) => Err(ARITHMETIC),
            _ if before > MOST_CONDITIONS => Ok(()),
            Requirement::Fixed(value) => self.except(tree, value),
            Requirement::Closed(set) => self.close(tree, set),
            Requirement::Whole(set) => self.equate(tree, set, tree.total_text(set)),
            Requirement::Cut(bound, offset) => self.cut(tree, bound, offset),
            Requirement::Table(at) => self.keep_array(&context.tables[at], context),
        }?;
        if before <= MOST_CONDITIONS && self.len() > MOST_CONDITIONS { Err(DATA) } else { Ok(()) }
    }

    /// The sort indexes an axis of a decision, which must have the sort's own set.
    pub fn span_axis(&mut self, tree: &mut Tree, global: GlobalId, axis: usize) -> Outcome {
        let text = tree.axis_text(global, axis);
        self.check_type(&text)?;
        self.equate(tree, tree.globals[global].axes[axis], Some(text.text))
    }

    /// A decision whose values are swapped has this domain.
    pub fn keep_domain(&mut self, tree: &mut Tree, domain: NodeId) -> Outcome {
        self.close_written(tree, domain, tree.text(domain))
    }

    /// Only members of an enum may index an array over that enum.
    fn check_type(&self, axis: &SetText) -> Outcome {
        let fits = match axis.members {
            Members::Integers => true,
            Members::Enum(_) => axis.members == self.text.members,
            Members::Unknown => axis.text == self.text.text,
        };
        if fits { Ok(()) } else { Err(SIZES) }
    }

    fn equate(&mut self, tree: &mut Tree, set: NodeId, text: Option<String>) -> Outcome {
        if tree.same(set, self.set) {
            return Ok(());
        }
        if tree.differ(set, self.set) {
            return Err(SIZES);
        }
        self.hypotheses.insert(text.ok_or(SIZES)?);
        Ok(())
    }

    fn except(&mut self, tree: &mut Tree, value: NodeId) -> Outcome {
        let node = tree[value].clone();
        let is_end = (node.calls("min") || node.calls("max"))
            && matches!(node.children[..], [set] if tree.same(set, self.set));
        if is_end && let Some((low, high)) = tree.ends(self.set) {
            return self.except_defined(tree, if node.calls("min") { low } else { high });
        }
        if tree.holds(self.set, value) == Some(false) {
            return Ok(());
        }
        if !is_end {
            tree.total_text(value).ok_or(CONSTANTS)?;
        }
        self.except_defined(tree, value)
    }

    fn except_defined(&mut self, tree: &mut Tree, value: NodeId) -> Outcome {
        let is_new = self.exceptions.insert(tree.text(value).ok_or(CONSTANTS)?, value).is_none();
        if is_new && self.leaves_no_pair(tree) { Err(CONSTANTS) } else { Ok(()) }
    }

    /// Whether the set is written with numbers, and at most one of them is no exception.
    fn leaves_no_pair(&self, tree: &Tree) -> bool {
        let excepted = self.exceptions.values().filter_map(|&value| tree.literal(value)).collect();
        tree.literal_set(self.set).is_some_and(|set| set.minus(&excepted).len() < 2)
    }

    fn close(&mut self, tree: &mut Tree, set: NodeId) -> Outcome {
        self.close_written(tree, set, tree.total_text(set))
    }

    fn close_written(&mut self, tree: &mut Tree, set: NodeId, text: Option<String>) -> Outcome {
        if let Some(outcome) = self.trim_to(tree, set) {
            return outcome;
        }
        match tree[set].op {
            Op::Set if tree[set].children.len() < 2 => {
                return tree[set]
                    .children
                    .first()
                    .copied()
                    .map_or(Ok(()), |it| self.except(tree, it));
            }
            Op::Global(id) => drop(self.parameters.insert(tree.globals[id].name)),
            _ => {}
        }
        self.sets.insert(text.ok_or(DATA)?);
        Ok(())
    }

    /// If `set` holds all members but perhaps the ends, makes exceptions of those that it lacks.
    fn trim_to(&mut self, tree: &mut Tree, set: NodeId) -> Option<Outcome> {
        let (below, above) = tree.margins(self.set, set).filter(|it| it.0 <= 1 && it.1 <= 1)?;
        let ends = tree.ends(self.set).into_iter().flat_map(|it| [(it.0, below), (it.1, above)]);
        let mut lacking = ends.filter(|end| end.1 == 1);
        Some(lacking.try_for_each(|(end, _)| self.except_defined(tree, end)))
    }

    fn cut(&mut self, tree: &mut Tree, bound: NodeId, offset: i64) -> Outcome {
        let (low, high) = tree.ends(self.set).ok_or(ORDER)?;
        let below = tree.difference(bound, low).map(|it| it.saturating_add(offset + 1));
        let above = tree.difference(high, bound).map(|it| it.saturating_sub(offset));
        match (below, above) {
            (Some(..=0), _) | (_, Some(..=0)) => Ok(()),
            (Some(1), _) => self.except_defined(tree, low),
            (_, Some(1)) => self.except_defined(tree, high),
            _ => Err(ORDER),
        }
    }

    fn keep_array(&mut self, table: &Table, context: &mut Context) -> Outcome {
        let Context { tree, slots, root, .. } = context;
        let mut is_swapped = |slot: Slot| slots.root(slot) == *root;
        let axes = table.axes.iter().zip(&table.fixed).map(|(&slot, fixed)| match fixed {
            _ if is_swapped(slot) => Subscript::Swapped,
            Some(index) => Subscript::Only(*index),
            None => Subscript::Every,
        });
        let (axes, name) = (axes.collect_vec(), tree.globals[table.global].name);
        let test = ArrayTest { name, axes, values: table.values.is_some_and(is_swapped) };
        if self.arrays.contains_key(&test) {
            return Ok(());
        }
        let swapped = test.axes.iter().positions(|&it| it == Subscript::Swapped).collect_vec();
        let arity = swapped.len() + usize::from(test.values);
        if arity > 2 {
            return Err(DATA);
        }
        for axis in swapped {
            let (set, text) =
                (tree.globals[table.global].axes[axis], tree.axis_text(table.global, axis));
            self.check_type(&text)?;
            let trimmed = (arity == 1).then(|| self.trim_to(tree, set)).flatten();
            trimmed.unwrap_or_else(|| self.equate(tree, set, Some(text.text)))?;
        }
        self.parameters.insert(name);
        self.arrays.insert(test, table.global);
        Ok(())
    }
}
