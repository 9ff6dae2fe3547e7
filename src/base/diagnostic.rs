//! What symtui has to say about a place in a model.

use serde::{Serialize, Serializer};

use super::Span;

/// How much a diagnostic matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Severity {
    /// MiniZinc would refuse the model, or symtui cannot analyse it in full.
    Error,
    /// A symmetry-breaking constraint is at fault.
    Warning,
    /// A symmetry, or something that the analysis left out.
    Information,
    /// Worth a look, and no more.
    Hint,
}

/// The kind of a diagnostic. Its [name](Code::name) is the same in JSON and over LSP.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Code {
    /// Any permutation of a class of variables is a symmetry.
    InterchangeableVariables,
    /// Any permutation of a class of values is a symmetry.
    InterchangeableValues,
    /// Rows, columns or another axis are interchangeable.
    IndexSymmetry,
    /// Any other symmetry that only moves variables.
    VariableSymmetry,
    /// Any other symmetry that changes values.
    LiteralSymmetry,
    /// Variables that no constraint mentions.
    Unconstrained,
    /// A symmetry that one constraint rules out.
    NearMiss,
    /// An ordering constraint rests on a symmetry that the model does not have.
    StaleBreaking,
    /// Symmetry-breaking constraints are shown to lose solutions.
    UnsoundBreaking,
    /// A symmetry-breaking constraint was neither proved nor refuted.
    UnverifiedBreaking,
    /// An ordinary constraint does nothing but break a symmetry.
    UnwrappedBreaking,
    /// A limit cut the analysis short.
    Unfinished,
    /// Parameters have no value.
    MissingData,
    /// A construct could not be analysed, so what it reaches is held still.
    Unsupported,
    /// The text does not parse.
    Syntax,
    /// A name is unknown, or declared twice.
    Name,
    /// An expression has the wrong type.
    Type,
    /// A parameter expression has no value.
    Evaluation,
    /// The model is past one of the [`Limits`](super::Limits).
    Limit,
    /// Versions of MiniZinc give an expression different meanings.
    VersionDifference,
    /// The model is shown to have no solution.
    NoSolution,
    /// A symmetry-breaking constraint is proved to keep the optimum, but not every class.
    Dominance,
}

impl Code {
    pub(crate) fn reports_symmetry(self) -> bool {
        use Code::*;
        matches!(
            self,
            InterchangeableVariables
                | InterchangeableValues
                | IndexSymmetry
                | VariableSymmetry
                | LiteralSymmetry
        )
    }

    /// The code as users see it, such as `index-symmetry`.
    pub fn name(self) -> &'static str {
        match self {
            Code::InterchangeableVariables => "interchangeable-variables",
            Code::InterchangeableValues => "interchangeable-values",
            Code::IndexSymmetry => "index-symmetry",
            Code::VariableSymmetry => "variable-symmetry",
            Code::LiteralSymmetry => "literal-symmetry",
            Code::Unconstrained => "unconstrained",
            Code::NearMiss => "near-miss",
            Code::StaleBreaking => "stale-breaking",
            Code::UnsoundBreaking => "unsound-breaking",
            Code::UnverifiedBreaking => "unverified-breaking",
            Code::UnwrappedBreaking => "unwrapped-breaking",
            Code::Unfinished => "unfinished",
            Code::MissingData => "missing-data",
            Code::Unsupported => "unsupported",
            Code::Syntax => "syntax",
            Code::Name => "name",
            Code::Type => "type",
            Code::Evaluation => "evaluation",
            Code::Limit => "limit",
            Code::VersionDifference => "version-difference",
            Code::NoSolution => "no-solution",
            Code::Dominance => "dominance",
        }
    }

    /// The severity of every diagnostic with this code.
    pub fn severity(self) -> Severity {
        match self {
            Code::Syntax | Code::Name | Code::Type | Code::Evaluation | Code::Limit => {
                Severity::Error
            }
            Code::StaleBreaking | Code::UnsoundBreaking => Severity::Warning,
            Code::UnverifiedBreaking
            | Code::UnwrappedBreaking
            | Code::Dominance
            | Code::NearMiss
            | Code::VersionDifference => Severity::Hint,
            _ => Severity::Information,
        }
    }
}

impl Serialize for Code {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.name())
    }
}

/// A diagnostic as the layers below `analysis` make it, placed by byte offsets.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Problem {
    pub code: Code,
    pub span: Span,
    pub message: String,
    /// Other places that matter, each with what it shows.
    pub related: Vec<(Span, String)>,
    /// MiniZinc refuses the model for this error, but symtui can analyse and break it all the same.
    pub is_tolerated: bool,
    pub fix: Option<Fix>,
}

/// An edit that answers a [`Problem`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fix {
    /// Put its span in brackets.
    Brackets,
    /// Include the file of the global with this name.
    Include(&'static str),
}

impl Problem {
    pub fn new(code: Code, span: Span, message: impl Into<String>) -> Problem {
        Problem {
            code,
            span,
            message: message.into(),
            related: Vec::new(),
            is_tolerated: false,
            fix: None,
        }
    }

    pub fn tolerated(self) -> Problem {
        Problem { is_tolerated: true, ..self }
    }

    pub fn with_fix(self, fix: Fix) -> Problem {
        Problem { fix: Some(fix), ..self }
    }

    pub fn with_related(mut self, span: Span, message: impl Into<String>) -> Problem {
        self.related.push((span, message.into()));
        self
    }

    pub fn is_error(&self) -> bool {
        self.code.severity() == Severity::Error
    }

    /// Whether it is an error that keeps the model from being audited and broken.
    pub fn is_blocking(&self) -> bool {
        self.is_error() && !self.is_tolerated
    }
}
