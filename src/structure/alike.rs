//! Values of one variable that no constraint tells apart.

use super::families::Tester;
use super::subject::Subject;
use crate::term::{Kind, VarId};

/// Values that can be permuted in this variable while all else stays.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Alike {
    pub variable: VarId,
    /// Two or more, ascending.
    pub values: Vec<i64>,
}

impl Tester<'_> {
    /// For those of `variables`, which are in order, that share their values with no other.
    pub fn alike_values(&mut self, variables: impl Iterator<Item = VarId>) -> Vec<Alike> {
        let (model, mut found) = (self.model, Vec::new());
        for variable in variables.filter(|&variable| model.terms.kind_of(variable) == Kind::Int) {
            if !self.stop.is_cancelled() && self.detector.has_own_values(model, variable) {
                let valued = vec![model.declaration_index(variable)];
                let subject = Subject { valued, relabelled: vec![variable], ..Subject::default() };
                let classes = self.classes(&subject.part(model, 0));
                found.extend(classes.into_iter().map(|values| Alike { variable, values }));
            }
        }
        found
    }
}

/// Whether `values` are all alike in `variable`. `alike` is in order of the variables.
pub(super) fn are_alike(alike: &[Alike], variable: VarId, values: &[i64]) -> bool {
    let own = alike[alike.partition_point(|class| class.variable < variable)..].iter();
    let mut own = own.take_while(|class| class.variable == variable);
    own.any(|class| values.iter().all(|value| class.values.binary_search(value).is_ok()))
}
