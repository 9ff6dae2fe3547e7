//! Keeps the recommended plan short enough to be read.
//!
//! A long lexicographic comparison is cut to its first positions, which do nearly all the pruning.
//! Then whole constraints go, from the longest piece first, until the plan fits on a screen.

use itertools::Itertools;

use super::Plan;
use super::fold::{entries, folded_constraints, folded_lists};
use super::layout::{height, last_arguments, text_of};
use super::members::ConstraintText;
use super::text::Names;
use crate::language::syntax::write;

const MOST_LINES: usize = 30;
/// Tiny models may have more lines, if more lines would make the plan complete.
const MOST_LINES_TO_COMPLETE: usize = 60;
/// A call, and one line for each of its two lists.
const MOST_LINES_OF_A_CALL: usize = 3;

/// The same constraints with loops for their repetitions. If `may_cut`, long lists lose their ends.
pub(super) fn concise(written: ConstraintText, names: &Names, may_cut: bool) -> ConstraintText {
    let mut is_full = written.is_full;
    let fits = |constraint: &str| height(&folded_lists(constraint, names)) <= MOST_LINES_OF_A_CALL;
    let each = written.constraints.into_iter().map(|constraint| {
        if !may_cut || fits(&constraint) {
            return constraint;
        }
        let lengths = (2..).map_while(|length| prefix(&constraint, length));
        let longest =
            lengths.take_while(|shorter| fits(shorter)).last().or_else(|| prefix(&constraint, 1));
        is_full &= longest.is_none();
        longest.unwrap_or(constraint)
    });
    let folded = folded_constraints(&each.collect_vec(), names);
    let constraints = folded.iter().map(|constraint| folded_lists(constraint, names)).collect();
    ConstraintText { constraints, is_full, ..written }
}

/// What the constraint says of the first `length` entries of its lists, if they have more.
fn prefix(constraint: &str, length: usize) -> Option<String> {
    let (head, arguments) = last_arguments(constraint)?;
    let cut = |list: &str| Some(write::list(entries(list)?.get(..=length)?.iter().take(length)));
    let side = |list: &str| match list
        .trim()
        .strip_prefix("bool2int(")
        .and_then(|it| it.strip_suffix(')'))
    {
        Some(inner) => Some(format!("bool2int({})", cut(inner)?)),
        None => cut(list.trim()),
    };
    let (last, before) = arguments.split_last()?;
    let shorter = match head {
        "lex_lesseq(" | "lex_greatereq(" => format!("{}, {}", side(before.first()?)?, side(last)?),
        "increasing(" | "decreasing(" => side(last)?,
        "value_precede(" | "value_precede_chain(" => {
            format!("{}, {}", before.join(","), side(last)?)
        }
        _ if head.starts_with("forall(") && before.is_empty() => prefix(last, length)?,
        _ => return None,
    };
    Some(format!("{head}{shorter})"))
}

impl Plan {
    /// With the includes.
    fn line_count(&self) -> usize {
        let includes = self.pieces.iter().flat_map(|piece| &piece.globals).unique().count();
        includes + text_of(&self.pieces.iter().collect_vec()).lines().count()
    }

    /// Drops constraints until it fits. Of pieces with one constraint, the one with least `worth` goes.
    pub(super) fn shorten<W: Ord>(&mut self, is_tiny: bool, worth: impl Fn(Option<usize>) -> W) {
        let most = if is_tiny && self.complete { MOST_LINES_TO_COMPLETE } else { MOST_LINES };
        if self.line_count() <= most {
            return;
        }
        self.complete = false;
        self.leave_out(&format!("what does not fit in {most} lines; the complete plan has it"));
        let lines = |constraints: &[String]| constraints.iter().map(|it| height(it)).collect_vec();
        let mut heights = self.pieces.iter().map(|piece| lines(&piece.constraints)).collect_vec();
        while heights.iter().flatten().sum::<usize>() > most || self.line_count() > most {
            let several = (0..heights.len()).filter(|&at| heights[at].len() > 1);
            if let Some(at) = several.max_by_key(|&at| heights[at].iter().sum::<usize>()) {
                self.pieces[at].is_full = false;
                self.pieces[at].constraints.pop();
                heights[at].pop();
                continue;
            }
            let key =
                |&at: &usize| (heights[at][0] < MOST_LINES / 2, worth(self.pieces[at].finding));
            // A plan that is too long is still better than none.
            let (Some(at), 2..) = ((0..heights.len()).rev().min_by_key(key), heights.len()) else {
                return;
            };
            self.pieces.remove(at);
            heights.remove(at);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_sides_of_a_comparison_are_cut_alike_and_a_chain_of_values_never() {
        let cut = |constraint: &str| prefix(constraint, 2);
        assert_eq!(
            cut("lex_lesseq([a, b, c], [d, f(e, 1), g])").unwrap(),
            "lex_lesseq([a, b], [d, f(e, 1)])"
        );
        assert_eq!(
            cut("value_precede_chain([1, 2, 3], [a, b, c])").unwrap(),
            "value_precede_chain([1, 2, 3], [a, b])"
        );
        assert_eq!(cut("lex_lesseq([a] ++ x, [b, c, d])"), None);
    }
}
