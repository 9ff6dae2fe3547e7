//! What the table says about one global.

use std::sync::LazyLock;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::call::{Call, Outcome};
use super::{Built, Rule, rows};

/// A global constraint or library function.
#[derive(Debug)]
pub(crate) struct Row {
    pub name: &'static str,
    /// Other spellings, separated by spaces.
    pub(super) aliases: &'static str,
    /// The files that provide it, without `.mzn` and separated by spaces. The file of each
    /// spelling does too.
    pub files: &'static str,
    /// Whether some of its forms can be used without an include.
    pub builtin: bool,
    /// One sentence, in which the names of parameters stand in backticks.
    pub summary: &'static str,
    pub forms: &'static [Form],
}

/// The overloads of a global that take the same number of arguments, of the same ranks.
#[derive(Debug)]
pub(crate) struct Form {
    /// Parameters, and for a function `->` and its result. `@` stands for each of `types` in turn.
    pub(super) signature: &'static str,
    pub(super) types: &'static [&'static str],
    pub(super) rule: &'static str,
    pub(super) builder: Builder,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Builder {
    /// A predicate, or a function that gives one term and is defined everywhere.
    Term(fn(&mut Call) -> Outcome),
    General(fn(&mut Call) -> Outcome<Built>),
}

pub(super) const fn row(name: &'static str, summary: &'static str, forms: &'static [Form]) -> Row {
    Row { name, aliases: "", files: "", builtin: false, summary, forms }
}

pub(super) const fn form(
    signature: &'static str,
    rule: &'static str,
    build: fn(&mut Call) -> Outcome,
) -> Form {
    Form { signature, types: &[""], rule, builder: Builder::Term(build) }
}

/// A form that gives an array, or is not defined everywhere.
pub(super) const fn function(
    signature: &'static str,
    rule: &'static str,
    build: fn(&mut Call) -> Outcome<Built>,
) -> Form {
    Form { signature, types: &[""], rule, builder: Builder::General(build) }
}

impl Row {
    pub(super) const fn or(self, aliases: &'static str) -> Row {
        Row { aliases, ..self }
    }

    pub(super) const fn from(self, files: &'static str) -> Row {
        Row { files, ..self }
    }

    pub(super) const fn builtin(self) -> Row {
        Row { builtin: true, ..self }
    }

    /// The name, then the other spellings.
    pub fn spellings(&self) -> impl Iterator<Item = &'static str> + use<> {
        std::iter::once(self.name).chain(self.aliases.split_whitespace())
    }

    /// A file to include for it.
    pub fn file(&self) -> String {
        // The library often keeps a predicate and its function in different files.
        if !self.forms.iter().map(|form| form.signature.contains("->")).all_equal() {
            return "globals.mzn".to_owned();
        }
        format!("{}.mzn", self.files.split_whitespace().next().unwrap_or(self.name))
    }

    /// Each overload as a MiniZinc declaration of `spelling`, without a body or a semicolon.
    pub fn signatures(&self, spelling: &str) -> Vec<String> {
        self.forms.iter().flat_map(|form| form.signatures(spelling)).collect()
    }

    /// The form whose arguments have these numbers of axes.
    pub fn form(&self, ranks: &[usize]) -> Option<&'static Form> {
        self.forms.iter().find(|form| {
            let places = &form.rule().args;
            places.len() == ranks.len()
                && places.iter().zip(ranks).all(|(place, &rank)| place.takes(rank))
        })
    }

    /// As [`form`](Row::form), or else one that reads arrays of any rank `$Y` as lists.
    pub fn form_to_build(&self, ranks: &[usize]) -> Option<&'static Form> {
        self.form(ranks).or_else(|| {
            let flat: Vec<usize> = ranks.iter().map(|&rank| rank.min(1)).collect();
            self.form(&flat).filter(|form| form.signature.contains("[$Y]"))
        })
    }
}

impl Form {
    pub(super) const fn of(self, types: &'static [&'static str]) -> Form {
        Form { types, ..self }
    }

    pub fn rule(&self) -> &'static Rule {
        static PARSED: LazyLock<FxHashMap<&str, Rule>> = LazyLock::new(|| {
            let forms = rows().flat_map(|row| row.forms);
            forms.map(|form| (form.rule, Rule::parse(form.rule))).collect()
        });
        &PARSED[self.rule]
    }

    pub(super) fn signatures(&self, name: &str) -> impl Iterator<Item = String> + use<> {
        let declaration = match self.signature.split_once(" -> ") {
            Some((parameters, result)) => format!("function {result}: {name}({parameters})"),
            None => format!("predicate {name}({})", self.signature),
        };
        self.types.iter().map(move |element| declaration.replace('@', element))
    }

    /// Whether some overload has `word` in the type of the parameter at `position`.
    pub(super) fn mentions(&self, position: usize, word: &str) -> bool {
        let declared = self.signature.split(": ").nth(position).unwrap_or_default();
        let declared = match declared.split_once(", ") {
            Some((_, rest)) if position > 0 => rest,
            _ => declared,
        };
        declared.contains(word)
            || (declared.contains('@') && self.types.iter().any(|each| each.contains(word)))
    }

    /// The name of the parameter at `position`.
    pub(super) fn parameter(&self, position: usize) -> &'static str {
        let after_colon = self.signature.split(": ").nth(position + 1).unwrap_or_default();
        after_colon.split([',', ' ']).next().unwrap_or_default()
    }
}
