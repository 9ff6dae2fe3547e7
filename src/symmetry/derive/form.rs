//! Gives expressions a normal form, so that two ways to write one value compare equal.
//!
//! `abs(x[i] - x[j]) > 1` and `abs(x[j] - x[i]) > 1` have one form, which is how a loop's body is
//! seen to be symmetric in `i` and `j`. Nodes with one form have one value, and are undefined
//! together.

use indexmap::IndexSet;
use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::tree::{Element, GlobalId, Node, NodeId, Op, Role, Traits, Tree, Var};
use crate::language::library;
use crate::language::syntax::ast::{BinaryOp, UnaryOp};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct FormId(usize);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Form {
    Node(Op, Vec<FormId>),
    Linear(Linear),
    /// The variable of a binder of this height, at this position in it.
    Binder(u32, usize),
    /// Equal to no other.
    Unique(usize),
}

/// Terms that cancel stay with a coefficient of zero, since they may be undefined.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
struct Linear {
    constant: i64,
    terms: Vec<(FormId, i64)>,
}

#[derive(Default)]
pub(super) struct Forms {
    table: IndexSet<Form, FxBuildHasher>,
    /// The forms of the constant nodes so far.
    known: FxHashMap<NodeId, FormId>,
    /// The innermost entry for a variable says what it stands for.
    renamed: Vec<(Var, FormId)>,
    /// While it is there, each square parameter is taken to be symmetric, and is noted here.
    pub symmetric_tables: Option<Vec<GlobalId>>,
}

impl Forms {
    fn intern(&mut self, form: Form) -> FormId {
        FormId(self.table.insert_full(form).0)
    }

    fn unique(&mut self) -> FormId {
        self.intern(Form::Unique(self.table.len()))
    }

    fn linear(&self, id: FormId) -> Linear {
        match &self.table[id.0] {
            Form::Linear(linear) => linear.clone(),
            _ => Linear { constant: 0, terms: vec![(id, 1)] },
        }
    }

    fn constant(&self, id: FormId) -> Option<i64> {
        match &self.table[id.0] {
            Form::Linear(linear) if linear.terms.is_empty() => Some(linear.constant),
            _ => None,
        }
    }

    /// The weighted sum, unless it overflows.
    fn sum(&mut self, parts: impl IntoIterator<Item = (FormId, i64)>) -> Option<FormId> {
        let (mut constant, mut all) = (0i64, Vec::new());
        for (part, weight) in parts {
            let part = self.linear(part);
            constant = constant.checked_add(part.constant.checked_mul(weight)?)?;
            for (term, coefficient) in part.terms {
                all.push((term, coefficient.checked_mul(weight)?));
            }
        }
        all.sort_unstable();
        let mut terms = Vec::new();
        for run in all.chunk_by(|a, b| a.0 == b.0) {
            terms.push((run[0].0, run.iter().try_fold(0i64, |sum, term| sum.checked_add(term.1))?));
        }
        Some(match (constant, &terms[..]) {
            (0, &[(only, 1)]) => only,
            _ => self.intern(Form::Linear(Linear { constant, terms })),
        })
    }

    fn without_sign(&mut self, id: FormId) -> Option<FormId> {
        Some(id.min(self.sum([(id, -1)])?))
    }

    /// The form of arithmetic and comparisons.
    fn arithmetic(&mut self, node: &Node, parts: &[FormId]) -> Option<FormId> {
        use BinaryOp::*;
        let operand = match (node.op, parts) {
            (Op::Binary(Add), _) => return self.sum(parts.iter().map(|&part| (part, 1))),
            (Op::Unary(UnaryOp::Minus), &[a]) => return self.sum([(a, -1)]),
            (Op::Binary(Multiply), &[a, b]) => {
                let scaled = |a, b| self.constant(b).map(|weight| (a, weight));
                return self.sum([scaled(a, b).or(scaled(b, a))?]);
            }
            (Op::Binary(Less | LessEqual), &[a, b]) => self.sum([(a, 1), (b, -1)])?,
            (Op::Binary(Equal | NotEqual), &[a, b]) => {
                let difference = self.sum([(a, 1), (b, -1)])?;
                self.without_sign(difference)?
            }
            (_, &[a]) if node.calls("abs") => self.without_sign(a)?,
            _ => return None,
        };
        Some(self.intern(Form::Node(node.op, vec![operand])))
    }

    /// The form of `op` over `parts`, which it takes in any order and, if `flat`, any grouping.
    fn unordered(&mut self, op: Op, parts: Vec<FormId>, flat: bool) -> FormId {
        let operands = parts.into_iter().flat_map(|part| match &self.table[part.0] {
            Form::Node(inner, operands) if flat && *inner == op && operands.len() < 64 => {
                operands.clone()
            }
            _ => vec![part],
        });
        self.intern(Form::Node(op, operands.sorted_unstable().collect()))
    }
}

impl Tree {
    pub fn same(&mut self, a: NodeId, b: NodeId) -> bool {
        self.form(a) == self.form(b)
    }

    /// `a - b`, where that is a known number.
    pub fn difference(&mut self, a: NodeId, b: NodeId) -> Option<i64> {
        let [a, b] = [a, b].map(|id| self.form(id)).map(|form| self.forms.linear(form));
        if a.terms == b.terms { a.constant.checked_sub(b.constant) } else { None }
    }

    /// The forms of `nodes` when the two variables of each of `swaps` change places.
    pub fn swapped_forms(&mut self, nodes: &[NodeId], swaps: &[(Var, Var)]) -> Vec<FormId> {
        let outer = self.forms.renamed.len();
        for (var, other) in swaps.iter().flat_map(|&(a, b)| [(a, b), (b, a)]) {
            let form = self.forms.intern(Form::Node(Op::Bound(other), vec![]));
            self.forms.renamed.push((var, form));
        }
        let forms = nodes.iter().map(|&node| self.form(node)).collect();
        self.forms.renamed.truncate(outer);
        forms
    }

    /// Equal for two loops that run through the same tuples in the same order.
    pub fn clauses_form(&mut self, looped: NodeId) -> FormId {
        let (_, clauses) = self[looped].split_last();
        self.loop_form(&clauses, u32::MAX)
    }

    pub fn form(&mut self, id: NodeId) -> FormId {
        if let Some(&form) = self.forms.known.get(&id) {
            return form;
        }
        if !self.step() {
            return self.forms.unique();
        }
        let node = self[self.resolved(id)].clone();
        let form = self.node_form(&node);
        if self[id].is_constant() {
            self.forms.known.insert(id, form);
        }
        form
    }

    fn node_form(&mut self, node: &Node) -> FormId {
        match node.op {
            Op::Int(constant) => {
                self.forms.intern(Form::Linear(Linear { constant, terms: vec![] }))
            }
            Op::Opaque => self.forms.unique(),
            Op::Bound(var) => match self.forms.renamed.iter().rfind(|entry| entry.0 == var) {
                Some(&(_, form)) => form,
                None => self.forms.intern(Form::Node(node.op, vec![])),
            },
            Op::Loop => self.loop_form(&node.children, node.height),
            Op::Local(var) => {
                let value = self.form(node.children[0]);
                let binder = self.forms.intern(Form::Binder(node.height, 0));
                self.forms.renamed.push((var, binder));
                let body = self.form(node.children[1]);
                self.forms.renamed.pop();
                self.forms.intern(Form::Node(Op::Given, vec![binder, value, body]))
            }
            _ => {
                let parts = node.children.iter().map(|&child| self.form(child)).collect();
                self.operation_form(node, parts)
            }
        }
    }

    fn loop_form(&mut self, children: &[NodeId], height: u32) -> FormId {
        let (outer, mut parts) = (self.forms.renamed.len(), Vec::new());
        for (position, &child) in children.iter().enumerate() {
            if let Op::Each(var) = self[child].op {
                let binder = self.forms.intern(Form::Binder(height, position));
                let source = self.form(self[child].children[0]);
                parts.push(self.forms.intern(Form::Node(Op::Whole, vec![binder, source])));
                self.forms.renamed.push((var, binder));
            } else {
                parts.push(self.form(child));
            }
        }
        self.forms.renamed.truncate(outer);
        self.forms.intern(Form::Node(Op::Loop, parts))
    }

    /// The parameter that `node` reads, if both its axes have one set and both subscripts vary.
    fn square_table(&mut self, node: &Node) -> Option<GlobalId> {
        let (Op::Index, &[array, row, column]) = (node.op, &node.children[..]) else { return None };
        let Op::Global(id) = self[array].op else { return None };
        let [rows, columns] = self.globals[id].axes[..] else { return None };
        let is_read =
            |it: NodeId| !self[it].is_constant() && self.integral(it) != Some(Element::Set);
        let is_table = self.globals[id].role == Role::Parameter && is_read(row) && is_read(column);
        let fits = is_table && self.members(rows) == self.members(columns);
        (fits && self.same(rows, columns)).then_some(id)
    }

    fn operation_form(&mut self, node: &Node, mut parts: Vec<FormId>) -> FormId {
        use BinaryOp::*;
        if self.forms.symmetric_tables.is_some()
            && let Some(table) = self.square_table(node)
        {
            self.forms.symmetric_tables.iter_mut().for_each(|tables| tables.push(table));
            parts[1..].sort_unstable();
        }
        let forms = &mut self.forms;
        // An absent operand does not follow the laws of arithmetic, nor do two choices add up.
        if !node.may_be(Traits::OPTIONAL | Traits::CHOICE)
            && let Some(form) = forms.arithmetic(node, &parts)
        {
            return form;
        }
        match (node.op, &parts[..]) {
            (Op::Binary(And | Or | Multiply | Union | Intersect), _) => {
                return forms.unordered(node.op, parts, true);
            }
            (Op::Set | Op::Binary(Add | Equal | NotEqual | Equivalent | Xor | SymDiff), _) => {
                return forms.unordered(node.op, parts, false);
            }
            (Op::Given, [conditions @ .., _]) => {
                let count = conditions.len();
                parts[..count].sort_unstable();
            }
            (_, [_, _]) if node.calls("min") || node.calls("max") => parts.sort_unstable(),
            (Op::Call(name), &[list])
                if library::lookup(&name).is_some_and(|it| it.ignores_order()) =>
            {
                if let Form::Node(Op::List, entries) = &forms.table[list.0] {
                    parts = vec![forms.unordered(Op::List, entries.clone(), false)];
                }
            }
            _ => {}
        }
        forms.intern(Form::Node(node.op, parts))
    }
}

#[cfg(test)]
mod tests {
    use super::super::tests::found;

    /// Whether the form of `body` stays when `i` and `j` change places.
    fn is_symmetric(body: &str) -> bool {
        let model = format!(
            "int: n; array[1..n] of var 1..9: x; constraint forall(i, j in 1..n where i < j)({body});"
        );
        found(&model).iter().any(|sort| sort == "1..n: x#1")
    }

    #[test]
    fn one_value_has_one_form_however_it_is_written() {
        assert!(is_symmetric("abs(x[i] - x[j]) > 1"));
        assert!(is_symmetric("x[i] + 2 <= x[j] \\/ x[i] >= x[j] + 2"));
    }

    #[test]
    fn different_values_have_different_forms() {
        assert!(!is_symmetric("x[i] div x[j] > 1"));
        assert!(!is_symmetric("x[i] + 2 <= x[j] \\/ x[i] > x[j] + 2"));
    }
}
