//! Decides whether a sort may be rotated or reversed, and on what condition.
//!
//! Inference holds for any permutation of a sort that meets its requirements, not only for swaps.
//! So the reversal is a symmetry where each window reads the same backwards, and where it keeps each
//! parameter: `forall(i in 1..n)(size[n + 1 - i] = size[i])`.

use indexmap::IndexSet;
use itertools::Itertools;
use ustr::ustr;

use super::Movement;
use super::conditions::Context;
use super::infer::{Requirement, Table};
use super::tree::{GlobalId, NodeId, Op};
use crate::base::words::listed;
use crate::language::model::Model;
use crate::language::syntax::ast::BinaryOp;
use crate::language::syntax::quote_identifier;

/// What the requirements of one sort ask of one movement of its range.
pub(super) struct TurnConditions<'a> {
    model: &'a Model,
    context: Context<'a>,
    movement: Movement,
    set: NodeId,
    /// The texts of the set and of its ends.
    text: &'a str,
    ends: &'a (String, String),
    hypotheses: IndexSet<String>,
    /// The parameters that must be symmetric, and those that the movement must keep.
    symmetric: IndexSet<GlobalId>,
    kept: IndexSet<GlobalId>,
    has_window: bool,
}

impl<'a> TurnConditions<'a> {
    pub fn new(
        model: &'a Model,
        context: Context<'a>,
        movement: Movement,
        (set, text, ends): (NodeId, &'a str, &'a (String, String)),
    ) -> TurnConditions<'a> {
        let (hypotheses, symmetric, kept) = Default::default();
        TurnConditions {
            model,
            context,
            movement,
            set,
            text,
            ends,
            hypotheses,
            symmetric,
            kept,
            has_window: false,
        }
    }

    /// The hypotheses, and the same in words. `None` if swaps say as much.
    pub fn finish(self) -> Option<(Vec<String>, Option<String>)> {
        let name = |&id: &GlobalId| format!("`{}`", self.context.tree.globals[id].name);
        let reasons = [("symmetric ", &self.symmetric), ("it keeps ", &self.kept)];
        let reasons = reasons.into_iter().filter(|reason| !reason.1.is_empty());
        let reason = reasons
            .map(|(words, tables)| format!("{words}{}", listed(tables.iter().map(name), 4)))
            .join(", ");
        (self.has_window || !self.hypotheses.is_empty()).then(|| {
            (self.hypotheses.into_iter().collect(), Some(reason).filter(|it| !it.is_empty()))
        })
    }

    /// `None` if no condition will do.
    pub fn meet(&mut self, requirement: Requirement) -> Option<()> {
        let (tree, is_reversal) = (&mut *self.context.tree, self.movement == Movement::Reversal);
        let holds = match requirement {
            Requirement::Still(_) | Requirement::Cut(..) => false,
            Requirement::Fixed(value) => tree.holds(self.set, value) == Some(false),
            Requirement::Whole(set) => tree.same(set, self.set),
            Requirement::Closed(set) => {
                tree.margins(self.set, set).is_some_and(|(below, above)| {
                    (below <= 0 && above <= 0) || (is_reversal && below == above)
                })
            }
            Requirement::Table(at) => return self.keep(&self.context.tables[at]),
            Requirement::Mirror(sum) => {
                let (low, high) = tree.ends(self.set)?;
                let own = tree.add(Op::Binary(BinaryOp::Add), &[low, high], tree[sum].span);
                self.has_window = true;
                is_reversal && tree.same(own, sum)
            }
            Requirement::Window(at) => {
                let window = tree.windows[at].clone();
                self.has_window = true;
                tree.same(window.set, self.set)
                    && match self.movement {
                        Movement::Rotation => window.wraps,
                        Movement::Reversal => {
                            window.reversal?.into_iter().for_each(|table| self.be_symmetric(table));
                            true
                        }
                    }
            }
        };
        holds.then_some(())
    }

    /// Loop variables that hide none of the model's names.
    fn counters(&self) -> impl Iterator<Item = String> + use<'_, 'a> {
        let numbered = (1..).map(|number: u32| format!("i{number}"));
        let names = ["i", "j", "k"].map(String::from).into_iter().chain(numbered);
        names.filter(|name| self.model.symbol(ustr(name)).is_none())
    }

    fn be_symmetric(&mut self, table: GlobalId) {
        let tree = &*self.context.tree;
        let (name, set) =
            (quote_identifier(&tree.globals[table].name), tree.axis_text(table, 0).text);
        let [i, j] = self.counters().next_array().unwrap_or_default();
        self.hypotheses
            .insert(format!("forall({i}, {j} in {set})({name}[{i}, {j}] = {name}[{j}, {i}])"));
        self.symmetric.insert(table);
    }

    fn keep(&mut self, table: &Table) -> Option<()> {
        let counters = self.counters().take(table.axes.len()).collect_vec();
        let Context { tree, slots, root, .. } = &mut self.context;
        if table.values.is_some_and(|values| slots.root(values) == *root) {
            return None;
        }
        let (mut generators, mut images) = (Vec::new(), Vec::new());
        for (axis, (&slot, counter)) in table.axes.iter().zip(&counters).enumerate() {
            let is_moved = slots.root(slot) == *root;
            let own = tree.axis_text(table.global, axis);
            let is_over_the_set = tree.same(tree.globals[table.global].axes[axis], self.set);
            if is_moved && !(is_over_the_set && own.members == super::Members::Integers) {
                return None;
            }
            generators
                .push(format!("{counter} in {}", if is_moved { self.text } else { &own.text }));
            images.push(if is_moved {
                self.movement.image(counter, "1", self.ends)
            } else {
                counter.clone()
            });
        }
        let name = quote_identifier(&tree.globals[table.global].name);
        let [generators, images, counters] = [generators, images, counters].map(|it| it.join(", "));
        self.hypotheses
            .insert(format!("forall({generators})({name}[{images}] = {name}[{counters}])"));
        self.kept.insert(table.global);
        Some(())
    }
}
