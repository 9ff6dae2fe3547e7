//! Puts other expressions in the place of a loop's variable.

use rustc_hash::FxHashSet;

use super::tree::{NodeId, Op, Tree, Var};

/// Gives what replaces a node, if anything does.
pub(super) type Replace<'a> = &'a mut dyn FnMut(&mut Tree, NodeId) -> Option<NodeId>;

impl Tree {
    /// `replace` is asked about the nodes that use `var`, from the outside in.
    pub fn substituted(&mut self, id: NodeId, var: Var, replace: Replace<'_>) -> NodeId {
        let node = self[id].clone();
        if !node.free.contains(&var) {
            return id;
        }
        if !self.step() {
            return self.add(Op::Opaque, &[], node.span);
        }
        replace(self, id).unwrap_or_else(|| {
            let children = node.children.iter().map(|&it| self.substituted(it, var, replace));
            let mut children: Vec<NodeId> = children.collect();
            // Unlike what it replaces, a variable is always defined.
            if node.op == Op::Given
                && let Some(value) = children.pop()
            {
                children.retain(|&it| !self.is_defined_variable(it));
                return self.given(children, value, node.span);
            }
            self.add_with(node.op, &children, node.span, node.traits)
        })
    }

    fn is_defined_variable(&self, condition: NodeId) -> bool {
        self[condition].op == Op::Defined
            && matches!(self[self[condition].children[0]].op, Op::Bound(_))
    }

    pub fn with_value(&mut self, id: NodeId, var: Var, value: NodeId) -> NodeId {
        self.substituted(id, var, &mut |tree, id| (tree[id].op == Op::Bound(var)).then_some(value))
    }

    /// `id` and the nodes below it that use a loop's variable or bind one, unless they are too many.
    pub fn below(&self, id: NodeId, most: usize) -> Option<Vec<NodeId>> {
        let (mut found, mut seen, mut done) = (vec![id], FxHashSet::default(), 0);
        while let Some(&next) = found.get(done) {
            let matters = |it: &&NodeId| !self[**it].free.is_empty() || self[next].op == Op::Loop;
            found.extend(self[next].children.iter().filter(matters).filter(|&&it| seen.insert(it)));
            done += 1;
            if found.len() > most {
                return None;
            }
        }
        Some(found)
    }
}
