//! Why two variables, slices or values are interchangeable, or are not.

mod apart;
mod data;
mod exchanged;
mod pair;
mod products;
mod read;
#[cfg(test)]
mod tests;

use std::iter::once;
use std::sync::Arc;

use pair::Pair;
use read::{Reader, Selection};
use serde::Serialize;

use super::{Analysis, Generator, Instance, Related, Stop};
use crate::base::{Span, with_big_stack};
use crate::language::term::VarId;

/// The answer of [`Analysis::explain`].
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Explanation {
    /// What was shown.
    pub relation: Relation,
    /// The same for a reader, with the reason.
    pub sentence: String,
    /// The symmetry that the sentence speaks of.
    pub symmetry: Option<Generator>,
    /// The same symmetry as one line of cycles.
    pub cycles: Option<String>,
    /// What tells the two apart.
    pub places: Vec<Related>,
    /// The extent of each of `places`.
    #[serde(skip)]
    pub(crate) spans: Vec<Span>,
}

/// How the symmetries that were found relate two things.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Relation {
    /// They can be swapped while all else stays.
    Interchangeable,
    /// A symmetry exchanges them, and does more.
    Exchanged,
    /// A symmetry sends the first to the second.
    Mapped,
    /// None was found that does. There may still be one.
    Apart,
}

/// Why [`Analysis::explain`] has no answer.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ExplainError {
    /// There is no ground model to ask.
    #[error("the model must be free of errors, and have all its data")]
    NotGrounded,
    /// The texts do not name two things of one kind, for this reason.
    #[error("{0}")]
    Question(String),
}

struct Explainer<'a> {
    analysis: &'a Analysis,
    instance: &'a Arc<Instance>,
    stop: &'a Stop,
}

impl Analysis {
    /// Says which symmetry exchanges `a` and `b`, or what tells them apart. They are two variables
    /// (`x[1]`), slices (`m[1,..]`), values (`Red`) or literals (`x=1`, `x[2]=1`). Once `stop` ends
    /// the work, the answer says less.
    ///
    /// ```
    /// use symtui::analysis::{Relation, Request, Stop, analyse};
    ///
    /// let mut request = Request::new("sum.csp");
    /// request.text = Some("array[1..3] of var 0..5: x; constraint x[1] * x[2] > x[3];".into());
    /// let (analysis, stop) = (analyse(&request)?, Stop::never());
    /// assert_eq!(analysis.explain("x[1]", "x[2]", &stop)?.relation, Relation::Interchangeable);
    /// assert_eq!(analysis.explain("x[1]", "x[3]", &stop)?.places[0].line, 1);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn explain(&self, a: &str, b: &str, stop: &Stop) -> Result<Explanation, ExplainError> {
        let explainer = self.explainer(stop).ok_or(ExplainError::NotGrounded)?;
        with_big_stack(|| {
            let reader =
                Reader { source: &self.source, model: explainer.instance.as_written(), stop };
            let (first, others) = reader.pairs(a, b).map_err(ExplainError::Question)?;
            let exchanged = once(&first).chain(&others).find_map(|pair| explainer.exchanged(pair));
            Ok(exchanged.unwrap_or_else(|| explainer.apart(&first)))
        })
    }

    /// What tells a variable from its neighbour: "the objective tells it from `x[2]`".
    pub(crate) fn why_apart(&self, variable: VarId, stop: &Stop) -> Option<String> {
        let explainer = self.explainer(stop)?;
        let model = explainer.instance.as_written();
        let is_like = |other: &VarId| {
            other.index() < model.declared_count()
                && match model.declaration_of(variable) {
                    own if own.len() > 1 => own.ids().contains(&other.0),
                    _ => model.declaration_of(*other).len() == 1,
                }
        };
        let neighbours = [variable.0.checked_add(1), variable.0.checked_sub(1)];
        let other = neighbours.into_iter().flatten().map(VarId).find(is_like)?;
        let pair = Pair::Cells([variable, other].map(|each| Selection::of_cell(model, each)));
        with_big_stack(|| explainer.told_from(&pair, &model.name(other)))
    }

    fn explainer<'a>(&'a self, stop: &'a Stop) -> Option<Explainer<'a>> {
        if self.has_errors() {
            return None;
        }
        let instance = self.instance.as_ref()?;
        Some(Explainer { analysis: self, instance, stop })
    }
}

impl Explanation {
    fn new(relation: Relation, sentence: String) -> Explanation {
        let (places, spans) = Default::default();
        Explanation { relation, sentence, symmetry: None, cycles: None, places, spans }
    }
}
