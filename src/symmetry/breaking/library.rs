//! What inserted text needs of MiniZinc's library, and whether the model lets it have that.

use itertools::Itertools;
use ustr::ustr;

use super::words::words;
use crate::language::library::BREAKING_WRAPPER;
use crate::language::model::{Model, SymbolKind};
use crate::language::syntax::ast::{BaseType, Function, ItemKind, TypeInst};
use crate::language::syntax::is_operator;

/// The library predicates that plans use, each in a file of its own name, with the names that such
/// a file defines besides. A model that defines one of those itself cannot include the file.
const GLOBALS: [(&str, &[&str]); 6] = [
    ("decreasing", &["increasing"]),
    ("increasing", &[]),
    ("lex_greatereq", &["lex_lesseq", "lex_less", "lex_leq"]),
    ("lex_lesseq", &["lex_less", "lex_leq"]),
    ("value_precede", &[]),
    ("value_precede_chain", &["value_precede", "seq_precede_chain"]),
];

/// The globals that `item` calls. Fails with the reason if one of the model's own functions or
/// operators could give the text another meaning.
pub(super) fn globals_in(source: &Model, item: &str) -> Result<Vec<&'static str>, String> {
    let steps =
        words(item).tuple_windows().filter(|&(word, next)| next == "(" || is_operator(word));
    let used: Vec<&str> =
        steps.map(|step| step.0).filter(|&word| word != BREAKING_WRAPPER).unique().collect();
    let called = GLOBALS.iter().filter(|(name, _)| used.contains(name));
    let included = called.clone().flat_map(|(name, others)| std::iter::once(name).chain(*others));
    let overloads = |name: &str| source.functions(ustr(name)).map(|overload| overload.1);
    let clash = included.copied().find(|name| overloads(name).next().is_some());
    let capture =
        || used.iter().copied().find(|name| overloads(name).any(|it| may_capture(source, it)));
    match clash.or_else(capture) {
        Some(own) => {
            Err(format!("what needs the library's `{own}`, since the model defines its own"))
        }
        None => Ok(called.map(|global| global.0).collect()),
    }
}

/// Whether the function could be chosen for the numbers, sets and arrays that plans pass.
fn may_capture(source: &Model, function: &Function) -> bool {
    function.body.is_some()
        && !function.parameters.iter().any(|it| is_never_passed(source, &it.ty, true))
}

fn is_never_passed(source: &Model, ty: &TypeInst, follows_alias: bool) -> bool {
    match &ty.base {
        BaseType::Tuple(_) | BaseType::Record(_) | BaseType::Concat(_) => true,
        BaseType::String | BaseType::Annotation => true,
        BaseType::Array { element, .. } => is_never_passed(source, element, follows_alias),
        BaseType::Domain(name) if follows_alias => {
            let symbol = name.as_name().and_then(|name| source.symbol(name.text));
            let item = symbol
                .filter(|it| it.kind == SymbolKind::Alias)
                .map(|it| &source.item(it.item).kind);
            matches!(item, Some(ItemKind::Alias(alias)) if is_never_passed(source, &alias.ty, false))
        }
        _ => false,
    }
}
