//! Canonical forms and classes of assignments, in the modeller's names.

mod assignment;
mod leaders;
mod orbits;
mod outline;
mod read;
mod symmetry;
#[cfg(test)]
mod tests;

use std::sync::Arc;

pub use assignment::Assignment;
use assignment::Variables;
use num_bigint::BigUint;
pub use orbits::Class;
use serde::Serialize;
pub(super) use symmetry::{as_cycles, in_words};

use super::{Analysis, Generator, Instance, Stop};
use crate::algebra::group::{self, Symmetries};
use crate::language::model::Model;

/// The declared variables of `instance` with these values. None may be a set.
pub(crate) fn assignment(
    instance: &Arc<Instance>,
    values: Vec<i64>,
) -> Result<Assignment, ClassError> {
    Ok(Assignment::new(Arc::new(Variables::new(instance.clone())?), values))
}

/// The classes into which the symmetries of a model divide its assignments. Assignments compare
/// variable by variable, in the order of declaration; a set without a member comes before one with.
///
/// ```
/// use symtui::analysis::{Request, Stop, analyse};
///
/// let mut request = Request::new("sum.csp");
/// request.text = Some("array[1..3] of var 0..5: x; constraint sum(x) = 4;".into());
/// let stop = Stop::never();
/// let classes = analyse(&request)?.classes(&stop)?;
///
/// let form = classes.canonical_form(&classes.read("x = [3, 0, 1]")?, &stop)?;
/// assert_eq!(form.assignment.to_string(), "x = [0, 1, 3];");
/// assert_eq!(classes.count(&stop)?, 56u32.into());
/// assert_eq!(classes.solutions(&stop).count(), 4);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct Classes {
    source: Arc<Model>,
    variables: Arc<Variables>,
    symmetries: Symmetries,
}

/// An assignment that is equivalent to a given one.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Canonical {
    /// The least that was found.
    pub assignment: Assignment,
    /// Whether it is proved to be the least. Otherwise equivalent assignments may differ in form.
    pub is_least: bool,
    /// What takes the given assignment here.
    pub symmetry: Generator,
    /// The same, for a reader.
    pub description: String,
}

/// Why a question about the assignments of a model has no answer.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ClassError {
    /// The model does not allow the question, for this reason.
    #[error("{0}")]
    Model(String),
    /// A text is no assignment of the model's variables.
    #[error("{line}:{column}: {message}")]
    Input {
        /// From 1.
        line: usize,
        /// In characters, from 1.
        column: usize,
        /// What is wrong there.
        message: String,
    },
    /// No method here would finish.
    #[error("the group is too large to work this out")]
    TooLarge,
    /// The [`Stop`] condition ended the work.
    #[error("stopped before the end")]
    Stopped,
}

impl From<group::Error> for ClassError {
    fn from(error: group::Error) -> ClassError {
        match error {
            group::Error::TooLarge => ClassError::TooLarge,
            group::Error::Stopped(_) => ClassError::Stopped,
            misfit => ClassError::Model(format!("the assignment is of another model: {misfit}")),
        }
    }
}

impl Analysis {
    /// The classes under the generators that were found; maps are left out. If `stop` ends the study of the group,
    /// later answers are slower, or not proved.
    pub fn classes(&self, stop: &Stop) -> Result<Classes, ClassError> {
        let instance = if self.has_errors() {
            None
        } else {
            self.instance.as_ref().map(Instance::without_maps)
        };
        let instance = instance.ok_or_else(|| {
            ClassError::Model("the model must be free of errors, and have all its data".to_owned())
        })?;
        let variables = Arc::new(Variables::new(instance)?);
        let found = &variables.instance.symmetries;
        let symmetries = Symmetries::new(&found.layout, &found.group(), stop)?;
        Ok(Classes { source: self.source.clone(), variables, symmetries })
    }
}

impl Classes {
    /// Reads a value for every variable from `.dzn` or JSON text. Values for the model's other names are
    /// passed over, as are MiniZinc's own, such as `_objective`.
    pub fn read(&self, text: &str) -> Result<Assignment, ClassError> {
        Ok(self.assignment(read::cells(text, &self.variables, &self.source)?))
    }

    /// The least equivalent assignment. When stopped, it gives the least so far, and says so.
    pub fn canonical_form(&self, of: &Assignment, stop: &Stop) -> Result<Canonical, ClassError> {
        let form = self.symmetries.canonical_form(of.cells(), stop)?;
        let instance = &self.variables.instance;
        Ok(Canonical {
            assignment: self.assignment(form.values),
            is_least: form.is_least,
            symmetry: symmetry::as_cycles(instance, &form.element),
            description: symmetry::in_words(instance, &form.element),
        })
    }

    /// The number of assignments that are equivalent to this one, itself included.
    pub fn size(&self, of: &Assignment, stop: &Stop) -> Result<BigUint, ClassError> {
        Ok(self.symmetries.class_size(of.cells(), stop)?)
    }

    /// The number of classes of assignments, whether they are solutions or not.
    pub fn count(&self, stop: &Stop) -> Result<BigUint, ClassError> {
        self.variables.check_bounded()?;
        Ok(self.symmetries.count(stop)?)
    }

    fn assignment(&self, cells: Vec<i64>) -> Assignment {
        Assignment::new(self.variables.clone(), cells)
    }
}
