//! What an editor asks about names. It is made on request, by checking the model once more.

use rustc_hash::FxHashMap;

use crate::base::Span;
use crate::language::syntax::ast::Name;

#[derive(Debug, Default)]
pub(crate) struct NameIndex {
    /// Each use of a name that the model declares, with the name in its declaration; in order of
    /// use. The name of an assignment is a use, and a call refers to the overload that fits.
    pub references: Vec<(Span, Span)>,
    /// The type of each declared name, by the name's span. A function has its result's.
    pub types: FxHashMap<Span, String>,
    /// The parameters of functions, and the names of generators and of `let`.
    pub locals: Vec<Local>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Local {
    pub name: Name,
    /// The whole function, comprehension or `let` that declares it.
    pub scope: Span,
}
