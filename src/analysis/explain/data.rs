//! The entries of parameter arrays in which two members differ.

use itertools::Itertools;
use ustr::Ustr;

use super::Explainer;
use super::pair::Difference;
use crate::base::words::shortened;
use crate::base::{Limits, Span};
use crate::language::ground::{Axis, Constant, evaluate};
use crate::language::syntax::ast::{Expr, ExprKind};
use crate::language::syntax::quote_identifier;
use crate::symmetry::derive::Verdict;
use crate::symmetry::describe::role_of_sort;

const MOST_ARRAYS: usize = 2;
const LONGEST_ENTRY: usize = 40;

impl Explainer<'_> {
    /// "`capacity[1]` is 6 and `capacity[2]` is 8", of the arrays that the text at `span` reads.
    pub fn differing_data(&self, difference: Difference, span: Span) -> Option<String> {
        let (source, parameters) = (&self.analysis.source, &self.instance.parameters);
        let deciding = self.deciding_parameters(difference);
        let mut names = source.reach([span]);
        names.retain(|name| {
            parameters.iter().any(|parameter| parameter.name == *name)
                && deciding.is_none_or(|deciding| deciding.contains(name))
        });
        let exprs = names.iter().map(|&name| Expr::new(ExprKind::Identifier(name), span));
        let values = evaluate(source, &exprs.collect_vec(), &Limits::default(), self.stop);
        let entries = names.iter().zip(values).filter_map(|(name, value)| {
            let Constant::Array(axes, cells) = value.ok()? else { return None };
            let is_over_members = |axis: &Axis| self.is_over_members(axis, difference);
            let [a, b] = differing_cells(&axes, &cells, is_over_members, difference.members)?
                .map(|cell| entry(&quote_identifier(name), &axes, &cells, cell));
            Some(format!("{a} and {b}"))
        });
        Some(entries.take(MOST_ARRAYS).join("; ")).filter(|text| !text.is_empty())
    }

    /// The only parameters that can tell the members apart, where derivation knows them.
    fn deciding_parameters(&self, difference: Difference) -> Option<&[Ustr]> {
        let arrays = &self.analysis.description.arrays;
        let mut sorts = self.analysis.derivation.sorts.iter();
        let own =
            sorts.find(|sort| role_of_sort(arrays, sort).is_some_and(|it| difference.is_in(&it)));
        if let Verdict::Piecewise(condition) = &own?.verdict {
            Some(&condition.parameters)
        } else {
            None
        }
    }

    fn is_over_members(&self, axis: &Axis, difference: Difference) -> bool {
        let model = self.instance.as_written();
        let declaration = &model.declarations[difference.array];
        match difference.axis {
            Some(own) => declaration.axes[own] == *axis,
            None => {
                let greatest =
                    declaration.variables().filter_map(|it| model.terms.domain(it).max());
                axis.notation == declaration.values
                    && greatest.max() == Some(axis.index(axis.len) - 1)
            }
        }
    }
}

/// The offsets of a cell along each axis.
fn offsets(axes: &[Axis], mut cell: usize) -> Vec<usize> {
    let mut offsets = vec![0; axes.len()];
    for (offset, axis) in offsets.iter_mut().zip(axes).rev() {
        (cell, *offset) = (cell / axis.len, cell % axis.len);
    }
    offsets
}

/// Two cells that differ, and whose indices differ only in having the one member or the other.
fn differing_cells(
    axes: &[Axis],
    cells: &[Constant],
    is_over_members: impl Fn(&Axis) -> bool,
    members: [i64; 2],
) -> Option<[usize; 2]> {
    let own = axes.iter().positions(is_over_members).collect_vec();
    own.iter().find_map(|&along| {
        let stride: usize = axes[along + 1..].iter().map(|axis| axis.len).product();
        let [from, to] = members.map(|member| {
            let offset = usize::try_from(member.checked_sub(axes[along].low)?).ok()?;
            (offset < axes[along].len).then_some(offset)
        });
        let (from, to) = (from?, to?);
        let starts = (0..cells.len()).filter(|cell| cell / stride % axes[along].len == from);
        let pairs = starts.map(|cell| [cell, cell - from * stride + to * stride]);
        // In a table of distances, the entries between the two themselves show nothing.
        pairs.filter(|&[a, b]| cells[a] != cells[b]).find(|&[cell, _]| {
            let offsets = offsets(axes, cell);
            own.iter().all(|&axis| axis == along || ![from, to].contains(&offsets[axis]))
        })
    })
}

/// "`cost[1,3]` is 4".
fn entry(name: &str, axes: &[Axis], cells: &[Constant], cell: usize) -> String {
    let indices = axes.iter().zip(offsets(axes, cell));
    let indices = indices.map(|(axis, offset)| axis.notation.show(axis.index(offset))).join(",");
    format!("`{name}[{indices}]` is {}", shortened(cells[cell].to_string(), LONGEST_ENTRY))
}
