//! Writes the loop over the pairs of members that a family lets change places.
//!
//! For `1..n` it is `i in 1..n - 1`, with the pair `i` and `i + 1`. For members that must have
//! equal sizes, it is `i, j in S where i < j /\ size[i] = size[j]`.

use ustr::ustr;

use super::text::{Names, array_literal};
use crate::language::ground::Notation;
use crate::language::syntax::write::plus;
use crate::language::syntax::{quote_identifier, write};
use crate::symmetry::derive::{Members, SetText, Sort, Verdict};

/// Up to this many members, a loop over all their pairs is the plainest to read.
const FEW_MEMBERS: usize = 6;

/// Two members, of which the first comes before the second, and the generators that bind them.
#[derive(Clone, Debug, Default)]
pub(super) struct Pairs {
    pub generators: Vec<String>,
    pub first: String,
    pub second: String,
    /// The members as an ascending array, when any two of them may be swapped.
    pub chain: Option<String>,
    /// Whether those are all the members of the set.
    pub is_whole: bool,
}

impl Pairs {
    /// Valid on any data.
    pub fn of_sort(sort: &Sort, names: &Names) -> Pairs {
        match &sort.verdict {
            Verdict::Piecewise(condition) => Pairs::all(
                &sort.set.text,
                names,
                &format!(" /\\ {}", condition.text(&names.first, &names.second)),
            ),
            _ => Pairs::of_set(&sort.set, names),
        }
    }

    fn of_set(set: &SetText, names: &Names) -> Pairs {
        let (i, j, text) = (&names.first, &names.second, &set.text);
        let but_last = format!("{i} in {text} where {i} < max({text})");
        let next = |generator: String, second: String| Pairs {
            generators: vec![generator],
            first: i.clone(),
            second,
            ..Pairs::default()
        };
        let pairs = match (&set.members, &set.ends) {
            _ if !set.contiguous => Pairs::all(text, names, ""),
            (Members::Integers, Some((low, high))) => {
                next(format!("{i} in {low}..{}", plus(high, -1)), plus(i, 1))
            }
            (Members::Integers, None) => next(but_last, plus(i, 1)),
            (Members::Enum(of), _) => {
                next(but_last, format!("enum_next({}, {i})", quote_identifier(of)))
            }
            (Members::Unknown, _) => {
                next(format!("{i}, {j} in {text} where {j} = {i} + 1"), j.clone())
            }
        };
        Pairs {
            chain: Some(format!("[{0} | {0} in {text}]", names.value)),
            is_whole: true,
            ..pairs
        }
    }

    /// Only the first member with each of the others, where any two may be swapped.
    pub fn with_the_first(set: &str, names: &Names) -> Pairs {
        let (i, first) = (&names.first, format!("min({set})"));
        let (generator, first) = match set.split_once("..") {
            Some((low, high)) if low.parse::<i32>().is_ok() && !high.contains("..") => {
                (format!("{i} in {}..{high}", plus(low, 1)), low.to_owned())
            }
            _ => (format!("{i} in {set} where {i} > {first}"), first),
        };
        Pairs { generators: vec![generator], first, second: i.clone(), ..Pairs::default() }
    }

    fn all(set: &str, names: &Names, further: &str) -> Pairs {
        let (i, j) = (&names.first, &names.second);
        let generators = vec![format!("{i}, {j} in {set} where {i} < {j}{further}")];
        Pairs { generators, first: i.clone(), second: j.clone(), ..Pairs::default() }
    }

    /// For the data at hand. `whole` is the set's text, if the class is all of it.
    pub fn of_class(
        class: &[i64],
        notation: &Notation,
        whole: Option<&str>,
        names: &Names,
    ) -> Pairs {
        let is_ascending = class.is_sorted();
        let (low, high) = (class[0], class[class.len() - 1]);
        let listed = array_literal(notation, class.iter().copied());
        let ends = (notation.source(low), notation.source(high));
        if class.len() == 2 {
            return Pairs {
                first: ends.0,
                second: ends.1,
                chain: Some(listed),
                is_whole: whole.is_some(),
                ..Pairs::default()
            };
        }
        if is_ascending && high - low + 1 == class.len() as i64 {
            let enumeration = match notation {
                Notation::Enum(of) if of.members.len() == class.len() => Some(of.name.as_str()),
                _ => None,
            };
            let name = enumeration.or(whole.filter(|text| !text.contains("..")));
            let set = SetText {
                text: name.map_or_else(|| format!("{}..{}", ends.0, ends.1), str::to_owned),
                name: None,
                ends: name.is_none().then_some(ends),
                contiguous: true,
                members: match notation {
                    Notation::Enum(of) => Members::Enum(ustr(of.name.trim_matches('\''))),
                    _ => Members::Integers,
                },
            };
            return Pairs { is_whole: whole.is_some(), ..Pairs::of_set(&set, names) };
        }
        let Names { first, second, step, .. } = names;
        let pairs = if is_ascending && class.len() <= FEW_MEMBERS {
            Pairs::all(&write::set(class.iter().map(|&member| notation.source(member))), names, "")
        } else {
            let generators = vec![
                format!("{step} in 1..{}", class.len() - 1),
                format!("{first} = {listed}[{step}]"),
                format!("{second} = {listed}[{step} + 1]"),
            ];
            Pairs { generators, first: first.clone(), second: second.clone(), ..Pairs::default() }
        };
        Pairs { chain: Some(listed), ..pairs }
    }

    /// `member`, with the two exchanged. `written` gives each of them in the form that `member` has.
    pub fn swapped(&self, member: &str, written: impl Fn(&str) -> String) -> String {
        let (first, second) = (written(&self.first), written(&self.second));
        format!(
            "if {member} = {first} then {second} elseif {member} = {second} then {first} else {member} endif"
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::language::model::Model;

    fn pairs(class: &[i64], model: &str) -> String {
        let names = Names::new(&Model::from_text(model, ""), &[]);
        let Pairs { generators, first, second, .. } =
            Pairs::of_class(class, &Notation::Int, None, &names);
        format!("{first}, {second} | {}", generators.join(", "))
    }

    #[test]
    fn a_range_is_compared_neighbour_by_neighbour() {
        assert_eq!(pairs(&[2, 3, 4, 5], ""), "i, i + 1 | i in 2..4");
    }

    #[test]
    fn a_class_with_holes_never_names_a_member_in_between() {
        assert_eq!(pairs(&[1, 4], ""), "1, 4 | ");
        assert_eq!(pairs(&[1, 2, 4], ""), "i, j | i, j in {1, 2, 4} where i < j");
    }

    #[test]
    fn a_loop_variable_shadows_no_name_of_the_model() {
        assert_eq!(pairs(&[1, 2, 3], "int: i = 1; int: i1 = 2;"), "i2, i2 + 1 | i2 in 1..2");
    }
}
