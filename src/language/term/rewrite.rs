//! Walking terms, and building them again with other leaves.

use super::store::{Args, Children};
use super::{Arg, Op, Sum, TermId, Terms, VarId};
use crate::base::{Stop, Stopped};

impl Terms {
    /// For each term, whether it is part of one of `roots`.
    pub fn reachable(&self, roots: impl IntoIterator<Item = TermId>) -> Vec<bool> {
        let mut live = vec![false; self.len()];
        roots.into_iter().for_each(|root| live[root.index()] = true);
        for term in self.ids().rev() {
            if live[term.index()] {
                self.children(term).for_each(|child| live[child.index()] = true);
            }
        }
        live
    }

    /// The parts of `root`, itself included, children first. The cost is that of `root` alone.
    pub fn subterms(&self, root: TermId) -> Vec<TermId> {
        let room = 2 * self.args(root).len() + 8;
        let mut seen = rustc_hash::FxHashSet::with_capacity_and_hasher(room, Default::default());
        let (mut found, mut next) = (Vec::with_capacity(room), 0);
        found.push(root);
        while let Some(&term) = found.get(next) {
            found.extend(self.children(term).filter(|&child| seen.insert(child)));
            next += 1;
        }
        found.sort_unstable();
        found
    }

    /// The variables of `root`, in order.
    pub fn scope(&self, root: TermId) -> Vec<VarId> {
        let mut scope: Vec<VarId> =
            self.subterms(root).into_iter().filter_map(|term| self.as_variable(term)).collect();
        scope.sort_unstable();
        scope
    }

    /// Builds here each of `roots` of `source`, with `image` for its variables. The result is
    /// indexed by the terms of `source`, and means nothing for those that no root reaches.
    pub fn import(
        &mut self,
        source: &Terms,
        roots: impl IntoIterator<Item = TermId>,
        mut image: impl FnMut(&mut Terms, VarId) -> TermId,
        stop: &Stop,
    ) -> Result<Vec<TermId>, Stopped> {
        let live = source.reachable(roots);
        let mut copies = vec![TermId::FALSE; source.len()];
        for (count, term) in source.ids().filter(|term| live[term.index()]).enumerate() {
            stop.check_at(count)?;
            copies[term.index()] = match source.op(term) {
                Op::Var(variable) => image(self, variable),
                _ => self.rebuild(source, term, |child| copies[child.index()]),
            };
        }
        Ok(copies)
    }

    /// Builds here the operator of `source`'s `term`, over the `copy` of each of its children.
    pub fn rebuild(
        &mut self,
        source: &Terms,
        term: TermId,
        copy: impl Fn(TermId) -> TermId,
    ) -> TermId {
        let args: Args = source
            .args(term)
            .iter()
            .map(|arg| Arg { role: arg.role, term: copy(arg.term) })
            .collect();
        let children: Children = args.iter().map(|arg| arg.term).collect();
        let weighted = args.iter().map(|arg| (arg.role, arg.term));
        let entries = |terms: &Terms, list: TermId| terms.children(list).collect::<Children>();
        match source.op(term) {
            Op::Int(value) => self.int(value),
            Op::Set(members) => self.set(source.members(members)),
            Op::Float(bits) => self.float(f64::from_bits(bits)),
            Op::Var(variable) => self.use_of(variable),

            Op::Not => self.not(children[0]),
            Op::And => self.and(&children),
            Op::Or => self.or(&children),
            Op::Xor => self.xor(&children),
            Op::Eq => self.eq(children[0], children[1]),
            Op::AtMost(bound) => {
                let mut sum = Sum::default();
                weighted.for_each(|(factor, child)| sum.add(self, factor, child));
                self.at_most(sum, bound.into())
            }
            Op::In => self.member(children[0], children[1]),
            Op::Subset => self.subset(children[0], children[1]),

            Op::Linear(constant) => self.weighted_sum(weighted, constant),
            Op::Product => self.product_of_powers(&args),
            Op::Min => self.min(&children),
            Op::Max => self.max(&children),
            Op::Distance => {
                let difference = self.weighted_sum([(1, children[0]), (-1, children[1])], 0);
                self.abs(difference)
            }
            Op::Div => self.div(children[0], children[1]),
            Op::Mod => self.modulo(children[0], children[1]),
            Op::Pow => self.pow(children[0], children[1]),
            Op::IfThenElse => self.if_then_else(children[0], children[1], children[2]),
            Op::Element => self.element(children[0], &children[1..]),

            Op::Card => self.card(children[0]),
            Op::Union => self.union(&children),
            Op::Intersect => self.intersect(&children),
            Op::SymDiff => self.symdiff(children[0], children[1]),
            Op::Diff => self.diff(children[0], children[1]),
            Op::SetOf => self.set_of(&children),

            Op::AllDifferent => {
                let (operands, except) =
                    children.split_at(args.partition_point(|arg| arg.role == 0));
                let except = except.first().and_then(|&set| self.as_set(set)).cloned();
                self.all_different_except(operands, &except.unwrap_or_default())
            }
            Op::NValue => self.nvalue(&children),
            Op::LexLessEq => {
                self.lex_less_eq(&entries(self, children[0]), &entries(self, children[1]))
            }
            Op::Precede => {
                let [first, later] = [0, 1].map(|position| self.bounds(children[position]).0);
                self.precede(first, later, &entries(self, children[2]))
            }
            Op::Named(name, kind) => self.named(name, kind, &children),

            Op::List => self.list(&children),
            Op::Bag => self.bag(source.bag_entries(term).map(copy)),
            Op::Array(shape) => self.array(source.shape(shape), &children),
        }
    }
}
