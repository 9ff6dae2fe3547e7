//! Words for orders, members and slices.

use itertools::Itertools;

use crate::base::words::listed;
use crate::language::ground::Notation;

/// The order of symmetric groups of these degrees together: "7! × 7!", "4! × 2!^5".
pub(super) fn factorials(degrees: impl IntoIterator<Item = usize>) -> String {
    let mut counts: indexmap::IndexMap<usize, usize> = indexmap::IndexMap::new();
    degrees.into_iter().for_each(|degree| *counts.entry(degree).or_default() += 1);
    let powers: Vec<String> = counts
        .into_iter()
        .map(|(degree, count)| match count {
            1 => format!("{degree}!"),
            2 | 3 => vec![format!("{degree}!"); count].join(" × "),
            _ => format!("{degree}!^{count}"),
        })
        .collect();
    if powers.len() > 4 {
        format!("{} × …", powers[..3].join(" × "))
    } else {
        powers.join(" × ")
    }
}

/// "1, 3 and 4" for one class, and "{1, 2} and {3, 4}" for several.
pub(crate) fn members(classes: &[Vec<i64>], notation: &Notation) -> String {
    let show = |&member: &i64| notation.show(member);
    let run = |class: &[i64]| {
        let (first, last) = (class[0], class[class.len() - 1]);
        let is_run = class.len() > 3 && last - first + 1 == class.len() as i64;
        is_run.then(|| format!("{}..{}", show(&first), show(&last)))
    };
    let braced = |class: &Vec<i64>| {
        let more = if class.len() > 5 { ", …" } else { "" };
        run(class)
            .unwrap_or_else(|| format!("{{{}{more}}}", class.iter().take(5).map(show).join(", ")))
    };
    match classes {
        [class] => run(class).unwrap_or_else(|| listed(class.iter().map(show), 8)),
        _ => listed(classes.iter().map(braced), 5),
    }
}

/// What a slice along an axis is called, and what several are.
fn slice_nouns(rank: usize, axis: usize) -> [String; 2] {
    match (rank, axis) {
        (1, _) => ["entry", "entries"].map(str::to_owned),
        (2, 0) => ["row", "rows"].map(str::to_owned),
        (2, _) => ["column", "columns"].map(str::to_owned),
        _ => ["slice", "slices"].map(|noun| format!("{noun} along axis {}", axis + 1)),
    }
}

pub(crate) fn slice_of(rank: usize, axis: usize) -> String {
    let [one, _] = slice_nouns(rank, axis);
    one
}

pub(crate) fn slices_of(rank: usize, axis: usize) -> String {
    let [_, several] = slice_nouns(rank, axis);
    several
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn equal_factorials_are_gathered() {
        assert_eq!(factorials([7, 7]), "7! × 7!");
        assert_eq!(factorials([4, 2, 2, 2, 2, 2]), "4! × 2!^5");
    }

    #[test]
    fn a_run_of_members_is_a_range() {
        let said = |classes: &[&[i64]]| {
            members(&classes.iter().map(|it| it.to_vec()).collect_vec(), &Notation::Int)
        };
        assert_eq!(said(&[&[1, 3, 4]]), "1, 3 and 4");
        assert_eq!(said(&[&[1, 2], &[3, 4, 5, 6]]), "{1, 2} and 3..6");
    }
}
