//! The functions, annotations and constants that need no include, read from `builtins.txt`.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use itertools::Itertools;

#[derive(Debug)]
pub(crate) struct Builtin {
    pub name: &'static str,
    /// One sentence, in which the names of parameters stand in backticks.
    pub summary: &'static str,
    /// The parameters in their brackets, which a constant lacks, and the result.
    overloads: Vec<(&'static str, &'static str)>,
}

static TABLE: LazyLock<BTreeMap<&str, Builtin>> = LazyLock::new(|| {
    let mut table = BTreeMap::new();
    for line in include_str!("builtins.txt").lines().filter(|line| !line.starts_with('%')) {
        let (signature, summary) = line.split_once(" % ").unwrap_or((line, ""));
        let Some((head, result)) = signature.split_once(" -> ") else { continue };
        let (names, parameters) = head.split_at(head.find('(').unwrap_or(head.len()));
        for name in names.split_whitespace() {
            let builtin = table.entry(name).or_insert(Builtin { name, summary, overloads: vec![] });
            builtin.overloads.push((parameters, result));
        }
    }
    table
});

/// In the order of their names.
pub(crate) fn builtins() -> impl Iterator<Item = &'static Builtin> {
    TABLE.values()
}

pub(crate) fn builtin(name: &str) -> Option<&'static Builtin> {
    TABLE.get(name)
}

impl Builtin {
    /// Each overload as a MiniZinc declaration, without a body or a semicolon.
    pub fn signatures(&self) -> Vec<String> {
        let name = crate::syntax::quote_identifier(self.name);
        let declarations = self.overloads.iter().map(|&(parameters, result)| match result {
            "ann" => format!("annotation {name}{parameters}"),
            _ => format!("function {result}: {name}{parameters}"),
        });
        declarations
            .flat_map(|it| ["int", "float"].map(|number| it.replace('@', number)))
            .dedup()
            .collect()
    }

    /// Whether it is written without brackets.
    pub fn is_constant(&self) -> bool {
        self.overloads[0].0.is_empty()
    }
}

#[cfg(test)]
mod tests {
    use crate::base::{FileId, Limits};

    #[test]
    fn every_builtin_has_a_summary_and_signatures_that_parse() {
        for builtin in super::builtins() {
            assert!(builtin.summary.ends_with('.'), "{}", builtin.name);
            let text = builtin.signatures().join(";");
            let parse = crate::syntax::parse(FileId::MODEL, &text, &Limits::default());
            assert_eq!(parse.problems, [], "{text}");
        }
    }
}
