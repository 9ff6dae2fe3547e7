//! The operations whose result changed between MiniZinc 2.6 and 2.10.

use super::{Evaluator, Res, Value};
use crate::base::{Code, Problem, Version};

impl Evaluator<'_> {
    /// Whether to follow 2.6. If not, the place gets a hint that it would give something else.
    fn follows_2_6(&mut self, hint: &str) -> bool {
        if self.model.version == Version::V2_6 {
            return true;
        }
        // No effect holds a hint, so whatever reaches this place is grounded again.
        self.entangle();
        let is_here = |it: &Problem| (it.code, it.span) == (Code::VersionDifference, self.place());
        if !self.problems.iter().rev().any(is_here) {
            self.problems.push(Problem::new(Code::VersionDifference, self.place(), hint));
        }
        false
    }

    /// `min({})` or `max({})`.
    pub fn extreme_of_empty_set(&mut self, is_least: bool) -> Res<Value> {
        let hint = "this set is empty, so its least and greatest members are undefined since MiniZinc 2.7.3, and infinite in earlier versions; test for `card(...) > 0` first";
        if self.follows_2_6(hint) {
            return Ok(Value::int(if is_least { i64::MAX } else { i64::MIN }));
        }
        Err(self.undefined("an empty set has no least or greatest member"))
    }

    /// Whether a generator over a variable set is empty where that set is undefined.
    pub fn skips_undefined_generator(&mut self) -> bool {
        let hint = "where this set is undefined, MiniZinc 2.10 makes the whole loop undefined, and 2.6 skips it; test first that the set is defined";
        self.follows_2_6(hint)
    }

    pub fn string_length(&mut self, text: &str) -> Value {
        let hint = "`string_length` counts characters since MiniZinc 2.8.5, and bytes in earlier versions; the two differ outside ASCII";
        let in_bytes = text.is_ascii() || self.follows_2_6(hint);
        Value::int(if in_bytes { text.len() } else { text.chars().count() } as i64)
    }

    /// To be called before evaluating `what`, whose meaning in 2.6 symtui does not follow.
    pub fn differs_in_2_6(&mut self, what: &str) -> Res<()> {
        let hint =
            format!("MiniZinc 2.6 and 2.10 give {what} different meanings; symtui follows 2.10");
        if self.follows_2_6(&hint) { Err(self.unsupported(what)) } else { Ok(()) }
    }
}
