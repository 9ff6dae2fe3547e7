//! Finds the values of one variable that no constraint tells apart.
//!
//! If `x` in `1..5` occurs only as `x > 2`, then 3, 4 and 5 can be swapped in `x` alone.

use super::families::Tester;
use super::set_role::SetRole;
use crate::language::term::{Kind, VarId};

/// Values that can be permuted in this variable while all else stays.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct ValueClass {
    pub variable: VarId,
    /// Two or more, ascending.
    pub values: Vec<i64>,
}

impl Tester<'_> {
    /// For those of `variables`, which are in order, that share their values with no other.
    pub fn value_classes(&mut self, variables: impl Iterator<Item = VarId>) -> Vec<ValueClass> {
        let (model, mut found) = (self.model, Vec::new());
        for variable in variables.filter(|&variable| model.terms.kind_of(variable) == Kind::Int) {
            if !self.stop.is_cancelled() && self.detector.has_own_values(model, variable) {
                let valued = vec![model.declaration_index(variable)];
                let role = SetRole { valued, relabelled: vec![variable], ..SetRole::default() };
                let classes = self.classes(&role.in_slice(model, 0));
                found.extend(classes.into_iter().map(|values| ValueClass { variable, values }));
            }
        }
        found
    }
}

/// Whether `values` lie in one value class of `variable`. `classes` is sorted by variable.
pub(super) fn share_a_class(classes: &[ValueClass], variable: VarId, values: &[i64]) -> bool {
    let own = classes[classes.partition_point(|class| class.variable < variable)..].iter();
    let mut own = own.take_while(|class| class.variable == variable);
    own.any(|class| values.iter().all(|value| class.values.binary_search(value).is_ok()))
}
