//! Notes the variables that each constraint names, for the levels that take it as written.

use itertools::Itertools;

use super::{Evaluator, Res, Value};
use crate::language::syntax::ast::Expr;
use crate::language::term::{TermId, VarId};

#[derive(Default)]
pub(in crate::language::ground) struct Mentions {
    /// The terms that the constraint at hand has evaluated so far.
    pending: Vec<TermId>,
    pub scopes: Vec<(TermId, Vec<VarId>)>,
}

impl<'m> Evaluator<'m> {
    #[cold]
    pub(super) fn mentioning(
        &mut self,
        expr: &'m Expr,
        evaluate: fn(&mut Self, &'m Expr) -> Res<Value>,
    ) -> Res<Value> {
        let value = evaluate(self, expr)?;
        if let (Some(mentions), Value::Var(term, _)) = (&mut self.mentions, &value) {
            mentions.pending.push(*term);
        }
        Ok(value)
    }

    /// An array counts only as an argument of a constraint, since to index it names just one cell.
    pub(super) fn mention_arrays(&mut self, arguments: &[Value]) {
        let Some(mentions) = &mut self.mentions else { return };
        for argument in arguments {
            let Value::Array(array) = argument else { continue };
            let terms = array
                .cells
                .iter()
                .filter_map(|it| if let Value::Var(term, _) = it { Some(*term) } else { None });
            mentions.pending.extend(terms);
        }
    }

    pub(super) fn forget_mentions(&mut self) {
        self.mentions.iter_mut().for_each(|it| it.pending.clear());
    }

    /// Gives what was mentioned to `constraint`.
    pub(super) fn settle_mentions(&mut self, constraint: TermId) {
        let Some(Mentions { pending, scopes }) = &mut self.mentions else { return };
        let named =
            pending.drain(..).chain([constraint]).unique().flat_map(|it| self.terms.scope(it));
        let scope = named.unique().collect();
        scopes.extend((!self.item.is_breaking).then_some((constraint, scope)));
    }
}
