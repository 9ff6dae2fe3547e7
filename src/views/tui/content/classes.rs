//! Classes of assignments, with the values that a grid shows.

use std::time::Duration;

use num_bigint::BigUint;

use super::{Content, Values};
use crate::analysis::{Class, ClassError, Classes, Instance, Stop};

const TIME_TO_COUNT: Duration = Duration::from_secs(2);
/// No list shows more of an assignment.
const MOST_BYTES: usize = 300;

/// The least member of a class.
#[derive(Debug)]
pub(crate) struct Representative {
    /// The start of it as `.dzn` text.
    pub text: String,
    pub values: Values,
    pub size: BigUint,
    pub objective: Option<i64>,
}

#[derive(Debug)]
pub(crate) struct CanonicalForm {
    pub given: Values,
    pub least: Values,
    pub is_least: bool,
    /// Words for the symmetry that leads from the assignment to its canonical form.
    pub description: String,
    /// The number of assignments in the class, if it was found in time.
    pub size: Option<BigUint>,
}

fn in_words(error: ClassError) -> String {
    match error {
        ClassError::Input { line: 1, column: 1, message } => message,
        ClassError::Input { column, message, .. } => format!("column {column}: {message}"),
        other => other.to_string(),
    }
}

impl Content {
    fn classes(&self, stop: &Stop) -> Result<(&Instance, Classes), String> {
        let classes =
            self.analysis.classes(&stop.within(self.request.time_limit)).map_err(in_words)?;
        Ok((self.instance().ok_or("the model has no variables")?, classes))
    }

    /// Hands out class after class while `take` wants more. An error is the last.
    pub fn list_classes(
        &self,
        of_solutions: bool,
        stop: &Stop,
        mut take: impl FnMut(Result<Representative, String>) -> bool,
    ) {
        let (instance, classes) = match self.classes(stop) {
            Ok(both) => both,
            Err(why) => {
                take(Err(why));
                return;
            }
        };
        let shown = |Class { assignment, size, objective }| {
            let text = assignment.to_string();
            let text = text[..text.floor_char_boundary(MOST_BYTES)].to_owned();
            Representative { text, values: Values::of(instance, &assignment), size, objective }
        };
        let pass = |class: Result<Class, ClassError>| take(class.map(shown).map_err(in_words));
        if of_solutions {
            classes.solutions(stop).all(pass)
        } else {
            classes.assignments(stop).all(pass)
        };
    }

    /// The number of classes of assignments, if that can be worked out soon.
    pub fn count_of_classes(&self, stop: &Stop) -> Option<BigUint> {
        let stop = stop.within(TIME_TO_COUNT);
        self.classes(&stop).ok()?.1.count(&stop).ok()
    }

    /// The canonical form of an assignment that is given as `.dzn` text.
    pub fn canonical_form(&self, text: &str, stop: &Stop) -> Result<CanonicalForm, String> {
        let (instance, classes) = self.classes(stop)?;
        let given = classes.read(text).map_err(in_words)?;
        let form = classes.canonical_form(&given, &stop.within(self.request.time_limit));
        let form = form.map_err(in_words)?;
        Ok(CanonicalForm {
            given: Values::of(instance, &given),
            least: Values::of(instance, &form.assignment),
            is_least: form.is_least,
            description: form.description,
            size: classes.size(&given, &stop.within(TIME_TO_COUNT)).ok(),
        })
    }
}
