//! Gives an unbounded variable the bounds of the sum that it equals.

use crate::base::IntSet;
use crate::language::term::{Kind, Op, TermId, Terms, VarId};

/// The only unbounded variable of a linear equation, with the values that the rest leaves it.
pub(super) fn bounded_by(terms: &Terms, constraint: TermId) -> Option<(VarId, IntSet)> {
    let (mut parts, mut constant) = (smallvec::SmallVec::<[(i128, TermId); 8]>::new(), 0);
    let sides: [(i128, TermId); 2] = match terms.op(constraint) {
        Op::Eq | Op::In => [(1, terms.child(constraint, 0)), (-1, terms.child(constraint, 1))],
        _ => return None,
    };
    let is_bounded =
        |term: TermId| terms.bounds(term).0 != i64::MIN && terms.bounds(term).1 != i64::MAX;
    if sides.iter().all(|side| is_bounded(side.1)) {
        return None;
    }
    for (sign, side) in sides {
        match terms.op(side) {
            Op::Linear(own) => {
                constant += sign * i128::from(own);
                parts.extend(
                    terms.args(side).iter().map(|arg| (sign * i128::from(arg.role), arg.term)),
                );
            }
            Op::Set(set) if terms.op(constraint) == Op::In => {
                constant -= i128::from(terms.members(set).only()?)
            }
            _ if terms.kind(side) <= Kind::Int => parts.push((sign, side)),
            _ => return None,
        }
    }
    let (factor, open) = parts.swap_remove(parts.iter().position(|part| !is_bounded(part.1))?);
    if factor.abs() != 1 {
        return None;
    }
    let variable = terms.as_variable(open)?;
    let (mut low, mut high) = (-factor * constant, -factor * constant);
    for (own, term) in parts {
        let (least, most) = is_bounded(term).then(|| terms.bounds(term))?;
        let ends = [least, most].map(|end| -factor * own * i128::from(end));
        (low, high) =
            (low.checked_add(ends[0].min(ends[1]))?, high.checked_add(ends[0].max(ends[1]))?);
    }
    let finite = |end: i128| i64::try_from(end).ok().filter(|end| end.unsigned_abs() < 1 << 62);
    Some((variable, IntSet::range(finite(low)?, finite(high)?)))
}
