//! Writes lexicographic comparisons, in a form that MiniZinc 2.6 and 2.10 both compile cleanly.
//!
//! Booleans are compared as integers, since 2.6 drops a clause from some chains of `lex_lesseq` on
//! Booleans. A member of an enum that stands beside anything else is replaced by its position:
//! 2.10 deprecates the implicit conversion, and 2.6 has no `enum2int`.

use itertools::Itertools;

use super::text::{Names, Operand, concatenated, position_in};

/// What the two sides of a [`Comparison`] hold.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Entries {
    Numbers,
    /// Boolean variables.
    Booleans,
    /// Boolean expressions, such as `x = 1`.
    Tests,
    /// Members of this enum.
    Members(String),
}

/// One stretch of a lexicographic comparison.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Comparison {
    pub left: Operand,
    pub right: Operand,
    pub entries: Entries,
    pub descending: bool,
}

impl Comparison {
    pub fn of_two(left: String, right: String, entries: Entries, descending: bool) -> Comparison {
        Comparison { left: Operand::One(left), right: Operand::One(right), entries, descending }
    }

    fn is_boolean(&self) -> bool {
        matches!(self.entries, Entries::Booleans | Entries::Tests)
    }
}

impl Names {
    /// Says that the left operands come no later than the right ones. `comparisons` is not empty.
    pub fn lex(&self, comparisons: &[Comparison]) -> String {
        let descending = comparisons.iter().all(|comparison| comparison.descending);
        if let [Comparison { left: Operand::One(left), right: Operand::One(right), entries, .. }] =
            comparisons
        {
            let [left, right] = [left, right].map(|side| match entries {
                Entries::Tests => format!("bool2int({side})"),
                _ => side.clone(),
            });
            return format!("{left} {} {right}", if descending { ">=" } else { "<=" });
        }
        let is_uniform = comparisons.iter().map(|comparison| &comparison.entries).all_equal();
        let [left, right] = [true, false].map(|is_left| {
            let operands = comparisons.iter().map(|each| {
                let operand = if is_left == (each.descending == descending) {
                    &each.left
                } else {
                    &each.right
                };
                match &each.entries {
                    Entries::Members(of) if !is_uniform => self.positions(of, operand),
                    _ => operand.clone(),
                }
            });
            let list = concatenated(operands.collect_vec().iter());
            if comparisons.iter().all(Comparison::is_boolean) {
                format!("bool2int({list})")
            } else {
                list
            }
        });
        format!("{}({left}, {right})", if descending { "lex_greatereq" } else { "lex_lesseq" })
    }

    fn positions(&self, enumeration: &str, members: &Operand) -> Operand {
        match members {
            Operand::One(member) => Operand::One(position_in(enumeration, member)),
            Operand::Many(list) => {
                let member = &self.value;
                Operand::Many(format!(
                    "[{} | {member} in {list}]",
                    position_in(enumeration, member)
                ))
            }
        }
    }
}
