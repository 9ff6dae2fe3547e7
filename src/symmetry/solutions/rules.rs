//! The rules that narrow cells. Each fixes its result once its operands are fixed.

use std::sync::Arc;

use num_integer::Integer;

use super::cells::{Cells, Change, Conflict, Narrowed};
use super::function::{Function, Meanings};
use super::view::View;
use crate::base::IntSet;

/// A view times a positive factor. The factors of one sum add up to less than 2^62.
pub(super) type Summand = (i64, View);

/// Why a rule ends the work at a node.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Halt {
    Conflict,
    NoMeaning,
}

impl From<Conflict> for Halt {
    fn from(_: Conflict) -> Halt {
        Halt::Conflict
    }
}

#[derive(Clone, Debug)]
pub(super) enum Rule {
    /// The parts add up to `total`.
    Sum {
        parts: Box<[Summand]>,
        total: i128,
    },
    AtMost {
        parts: Box<[Summand]>,
        bound: i64,
        holds: View,
    },
    Equal {
        a: View,
        b: View,
        holds: View,
    },
    /// The values that make it hold, and those that do not.
    Member {
        element: View,
        sides: Box<[IntSet; 2]>,
        holds: View,
    },
    Any {
        operands: Box<[View]>,
        holds: View,
    },
    Max {
        operands: Box<[View]>,
        result: View,
    },
    /// `index` counts from 0.
    Element {
        entries: Arc<[View]>,
        index: View,
        result: View,
    },
    Distance {
        a: View,
        b: View,
        result: View,
    },
    Times {
        a: View,
        b: View,
        result: View,
    },
    /// One operand of an `all_different` that must hold.
    Differs {
        operands: Arc<[View]>,
        own: usize,
        except: IntSet,
    },
    Function(Box<Function>),
}

impl Rule {
    /// The views that it reads, and the least change to one of them that can matter.
    pub fn watched(&self, cells: &Cells) -> (Vec<View>, Change) {
        let with = |views: &[View], more: &[View]| [views, more].concat();
        let views = |parts: &[Summand]| parts.iter().map(|part| part.1).collect::<Vec<_>>();
        match *self {
            Rule::Sum { ref parts, .. } => (views(parts), Change::Bounds),
            Rule::AtMost { ref parts, holds, .. } => {
                (with(&views(parts), &[holds]), Change::Bounds)
            }
            Rule::Equal { a, b, holds } if cells.truth(holds) == Some(false) => {
                (vec![a, b], Change::Fixed)
            }
            Rule::Equal { a, b, holds } => (vec![a, b, holds], Change::Values),
            // Its first run settles it.
            Rule::Member { element, holds, .. }
                if cells.truth(holds).is_some() && cells.is_narrow(element) =>
            {
                (vec![], Change::Fixed)
            }
            Rule::Member { element, holds, .. } => (vec![element, holds], Change::Values),
            Rule::Any { ref operands, holds } => (with(operands, &[holds]), Change::Fixed),
            Rule::Max { ref operands, result } => (with(operands, &[result]), Change::Bounds),
            Rule::Element { ref entries, index, result } => {
                (with(entries, &[index, result]), Change::Values)
            }
            Rule::Distance { a, b, result } if cells.is_narrow(a) && cells.is_narrow(b) => {
                (vec![a, b, result], Change::Fixed)
            }
            Rule::Distance { a, b, result } | Rule::Times { a, b, result } => {
                (vec![a, b, result], Change::Bounds)
            }
            Rule::Differs { ref operands, own, .. } => (vec![operands[own]], Change::Fixed),
            Rule::Function(ref function) => (function.views(), Change::Fixed),
        }
    }

    /// Adds its work to `steps`: about one for each operand that it reads.
    pub fn run(
        &self,
        cells: &mut Cells,
        meanings: &mut Meanings,
        steps: &mut u64,
    ) -> Result<(), Halt> {
        let (operands, narrowed) = match *self {
            Rule::Sum { ref parts, total } => (parts.len(), sum(cells, parts, total)),
            Rule::AtMost { ref parts, bound, holds } => {
                (parts.len(), at_most(cells, parts, bound.into(), holds))
            }
            Rule::Equal { a, b, holds } => (2, equal(cells, a, b, holds)),
            Rule::Member { element, ref sides, holds } => (2, member(cells, element, sides, holds)),
            Rule::Any { ref operands, holds } => (operands.len(), any(cells, operands, holds)),
            Rule::Max { ref operands, result } => (operands.len(), max(cells, operands, result)),
            Rule::Element { ref entries, index, result } => {
                (cells.size(index) as usize, element(cells, entries, index, result))
            }
            Rule::Distance { a, b, result } => (3, distance(cells, a, b, result)),
            Rule::Times { a, b, result } => (3, times(cells, a, b, result)),
            Rule::Differs { ref operands, own, ref except } => {
                (operands.len(), differs(cells, operands, own, except))
            }
            Rule::Function(ref function) => return function.run(cells, meanings, steps),
        };
        *steps += 1 + operands as u64;
        Ok(narrowed?)
    }
}

fn clamp(value: i128) -> i64 {
    value.clamp(i64::MIN.into(), i64::MAX.into()) as i64
}

fn sum_bounds(cells: &Cells, parts: &[Summand]) -> (i128, i128) {
    parts.iter().fold((0, 0), |(least, most), &(factor, view)| {
        let ((low, high), factor) = (cells.bounds(view), i128::from(factor));
        (least + factor * i128::from(low), most + factor * i128::from(high))
    })
}

/// Lets no part lie more than `rise` above its least value, or `fall` below its greatest.
fn within_slack(cells: &mut Cells, parts: &[Summand], rise: i128, fall: i128) -> Narrowed {
    if rise < 0 || fall < 0 {
        return Err(Conflict);
    }
    for &(factor, view) in parts {
        let (low, high) = cells.bounds(view);
        let (low, high, factor) = (i128::from(low), i128::from(high), i128::from(factor));
        let reach = |slack: i128| if factor == 1 { slack } else { slack / factor };
        let span = factor * (high - low);
        if span > rise {
            cells.at_most(view, (low + reach(rise)) as i64)?;
        }
        if span > fall {
            cells.at_least(view, (high - reach(fall)) as i64)?;
        }
    }
    Ok(())
}

fn sum(cells: &mut Cells, parts: &[Summand], total: i128) -> Narrowed {
    let (least, most) = sum_bounds(cells, parts);
    within_slack(cells, parts, total - least, most - total)
}

fn at_most(cells: &mut Cells, parts: &[Summand], bound: i128, holds: View) -> Narrowed {
    let (least, most) = sum_bounds(cells, parts);
    match cells.truth(holds) {
        _ if most <= bound => cells.fix(holds, 1),
        _ if least > bound => cells.fix(holds, 0),
        Some(true) => within_slack(cells, parts, bound - least, i128::MAX),
        Some(false) => within_slack(cells, parts, i128::MAX, most - bound - 1),
        None => Ok(()),
    }
}

fn make_equal(cells: &mut Cells, a: View, b: View) -> Narrowed {
    cells.keep_common(a, b)?;
    cells.keep_common(b, a)
}

fn can_meet(cells: &Cells, a: View, b: View) -> bool {
    match (cells.bounds(a), cells.bounds(b)) {
        ((low, high), _) if low == high => cells.contains(b, low),
        (_, (low, high)) if low == high => cells.contains(a, low),
        (a, b) => a.0 <= b.1 && b.0 <= a.1,
    }
}

fn equal(cells: &mut Cells, a: View, b: View, holds: View) -> Narrowed {
    match (cells.truth(holds), cells.value(a), cells.value(b)) {
        (_, Some(a), Some(b)) => cells.fix(holds, (a == b).into()),
        (Some(true), ..) => make_equal(cells, a, b),
        (Some(false), Some(value), _) => cells.remove(b, value),
        (Some(false), _, Some(value)) => cells.remove(a, value),
        (None, ..) if !can_meet(cells, a, b) => cells.fix(holds, 0),
        _ => Ok(()),
    }
}

fn member(cells: &mut Cells, element: View, sides: &[IntSet; 2], holds: View) -> Narrowed {
    let [inside, outside] = sides;
    match cells.truth(holds) {
        Some(truth) => cells.keep_in(element, if truth { inside } else { outside }),
        None if cells.avoids(element, inside) => cells.fix(holds, 0),
        None if cells.avoids(element, outside) => cells.fix(holds, 1),
        None => Ok(()),
    }
}

fn any(cells: &mut Cells, operands: &[View], holds: View) -> Narrowed {
    if cells.truth(holds) == Some(false) {
        return operands.iter().try_for_each(|&operand| cells.fix(operand, 0));
    }
    let (mut open, mut last) = (0, View::FALSE);
    for &operand in operands {
        match cells.truth(operand) {
            Some(true) => return cells.fix(holds, 1),
            Some(false) => {}
            None => (open, last) = (open + 1, operand),
        }
    }
    match open {
        0 => cells.fix(holds, 0),
        1 if cells.truth(holds) == Some(true) => cells.fix(last, 1),
        _ => Ok(()),
    }
}

fn max(cells: &mut Cells, operands: &[View], result: View) -> Narrowed {
    let each = operands.iter().map(|&operand| cells.bounds(operand));
    cells.between(result, each.fold((i64::MIN, i64::MIN), |a, b| (a.0.max(b.0), a.1.max(b.1))))?;
    let (low, high) = cells.bounds(result);
    operands.iter().try_for_each(|&operand| cells.at_most(operand, high))?;
    let mut reaching = operands.iter().filter(|&&operand| cells.max(operand) >= low);
    match (reaching.next(), reaching.next()) {
        (Some(&only), None) => cells.at_least(only, low),
        _ => Ok(()),
    }
}

fn element(cells: &mut Cells, entries: &[View], index: View, result: View) -> Narrowed {
    let (first, last) = cells.bounds(index);
    if first == last {
        return make_equal(cells, entries[first as usize], result);
    }
    let (mut positions, mut hull) = ((i64::MAX, i64::MIN), (i64::MAX, i64::MIN));
    for (position, &entry) in (first..=last).zip(&entries[first as usize..]) {
        if cells.contains(index, position) && can_meet(cells, entry, result) {
            positions = (positions.0.min(position), position);
            hull = (hull.0.min(cells.min(entry)), hull.1.max(cells.max(entry)));
        } else {
            cells.remove(index, position)?;
        }
    }
    cells.between(index, positions)?;
    cells.between(result, hull)
}

fn distance(cells: &mut Cells, a: View, b: View, result: View) -> Narrowed {
    let gap = |a: i64, b: i64| i64::try_from(a.abs_diff(b)).unwrap_or(i64::MAX);
    match (cells.value(a), cells.value(b)) {
        (Some(a), Some(b)) => cells.fix(result, gap(a, b)),
        (Some(known), _) if cells.is_narrow(b) => {
            cells.retain(b, |cells, value| cells.contains(result, gap(known, value)))
        }
        (_, Some(known)) if cells.is_narrow(a) => {
            cells.retain(a, |cells, value| cells.contains(result, gap(known, value)))
        }
        _ => distance_bounds(cells, a, b, result),
    }
}

fn distance_bounds(cells: &mut Cells, a: View, b: View, result: View) -> Narrowed {
    let (x, y) = (cells.bounds(a), cells.bounds(b));
    let least = x.0.saturating_sub(y.1).max(y.0.saturating_sub(x.1));
    cells.between(result, (least, x.1.saturating_sub(y.0).max(y.1.saturating_sub(x.0))))?;
    let (least, most) = cells.bounds(result);
    for (this, (low, high)) in [(a, y), (b, x)] {
        cells.between(this, (low.saturating_sub(most), high.saturating_add(most)))?;
        if cells.min(this) > high.saturating_sub(least) {
            cells.at_least(this, low.saturating_add(least))?;
        } else if cells.max(this) < low.saturating_add(least) {
            cells.at_most(this, high.saturating_sub(least))?;
        }
    }
    Ok(())
}

fn times(cells: &mut Cells, a: View, b: View, result: View) -> Narrowed {
    let (x, y) = (cells.bounds(a), cells.bounds(b));
    let corners = [(x.0, y.0), (x.0, y.1), (x.1, y.0), (x.1, y.1)];
    let [p, q, r, s] = corners.map(|(x, y)| clamp(i128::from(x) * i128::from(y)));
    cells.between(result, (p.min(q).min(r).min(s), p.max(q).max(r).max(s)))?;
    for (known, other) in [(a, b), (b, a)] {
        let Some(factor) = cells.value(known).filter(|&factor| factor != 0) else { continue };
        let (low, high) = cells.bounds(if factor < 0 { result.negative() } else { result });
        let step = factor.abs();
        cells.between(other, (Integer::div_ceil(&low, &step), Integer::div_floor(&high, &step)))?;
    }
    Ok(())
}

fn differs(cells: &mut Cells, operands: &[View], own: usize, except: &IntSet) -> Narrowed {
    let Some(value) = cells.value(operands[own]).filter(|&value| !except.contains(value)) else {
        return Ok(());
    };
    let mut others = operands[..own].iter().chain(&operands[own + 1..]);
    others.try_for_each(|&other| cells.remove(other, value))
}
