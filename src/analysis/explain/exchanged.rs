//! Finds the plainest symmetry that exchanges two things, and puts it into words.

use itertools::Itertools;

use super::pair::{Difference, Widened};
use super::products::{image_of_set, shortest_product};
use super::{Explainer, Explanation, Pair, Relation};
use crate::algebra::group::{Group, Members, Perm, Point};
use crate::analysis::canon::{as_cycles, in_words};
use crate::base::words::listed;
use crate::language::term::VarId;
use crate::symmetry::describe::words::{slice_of, slices_of};
use crate::symmetry::describe::{Exchange, SetRole, Source};
use crate::symmetry::detect::holds;

const MOST_PLACES: usize = 5;

impl Explainer<'_> {
    /// `None` if no symmetry is found that sends the one to the other.
    pub fn exchanged(&self, pair: &Pair) -> Option<Explanation> {
        let literal = self.instance.without_maps();
        let permuted = Explainer { instance: &literal, ..*self }.permuted(pair);
        permuted.or_else(|| self.recomputing(pair)).or_else(|| self.mirrored(pair))
    }

    /// By a map that permutes all but some helpers. Its cycles alone would be no symmetry.
    fn recomputing(&self, pair: &Pair) -> Option<Explanation> {
        let description = &self.analysis.description;
        description.recomputed_arrays().first()?;
        let helpers =
            description.recomputed_arrays().iter().map(|&it| description.arrays[it].title());
        let Explanation { relation, sentence, cycles, .. } = self.permuted(pair)?;
        let sentence =
            format!("{sentence}; only {} must be recomputed", listed(helpers, MOST_PLACES));
        let relation = if relation == Relation::Mapped { relation } else { Relation::Exchanged };
        Some(Explanation { cycles, ..Explanation::new(relation, sentence) })
    }

    /// By a map that computes the new value of each from the other's.
    fn mirrored(&self, pair: &Pair) -> Option<Explanation> {
        let (model, Pair::Cells(selections)) = (&self.instance.model, pair) else { return None };
        let [a, b] = selections.each_ref().map(|it| it.cells(model).into_iter().exactly_one().ok());
        let (a, b) = a.zip(b).filter(|(a, b)| a != b)?;
        let words = self.instance.extension.as_ref()?.mirrors.iter().find_map(|mirror| {
            let from = |target: VarId, source: VarId| {
                let image = &mirror.images.iter().find(|it| it.0 == target)?.1;
                let text = image.text(|it| model.name(it));
                let reads =
                    image.parts.contains(&(source, -1)) || image.parts.contains(&(source, 1));
                reads.then(|| format!("`{}` becomes `{text}`", model.name(target)))
            };
            Some(format!("{}, and {}", from(a, b)?, from(b, a)?))
        })?;
        let sentence = format!("{} are exchanged by a mirror: {words}", pair.title(model));
        Some(Explanation::new(Relation::Exchanged, sentence))
    }

    fn permuted(&self, pair: &Pair) -> Option<Explanation> {
        let (model, symmetries) = (&self.instance.model, &self.instance.symmetries);
        let (title, plain) = (pair.title(model), pair.plain(model));
        if plain == Some(Exchange::default()) {
            let sentence = format!("{title} are fixed alike, so swapping them changes nothing");
            return Some(Explanation::new(Relation::Interchangeable, sentence));
        }
        let (group, [a, b]) = (symmetries.group(), pair.points(model, &symmetries.layout));
        share_orbits(&group, &a, &b).then_some(())?;
        let exchanges =
            |element: &Perm| image_of_set(element, &a) == b && image_of_set(element, &b) == a;
        let alone = |element: Perm| {
            let sentence =
                format!("{title} are interchangeable: they can be swapped while all else stays");
            self.with_symmetry(Relation::Interchangeable, sentence, &element)
        };
        if let Some(element) = plain.as_ref().and_then(|plain| self.proved(plain)) {
            return Some(alone(element));
        }
        if let Some((element, words)) = self.by_members(pair).filter(|found| exchanges(&found.0)) {
            let sentence = format!("{title} are exchanged by swapping {words}");
            return Some(self.with_symmetry(Relation::Exchanged, sentence, &element));
        }
        let product = |from, to| shortest_product(group.generators(), from, &to, self.stop);
        let onto = product(vec![a.clone()], vec![b.clone()])?;
        let both_ways = Some(onto.clone()).filter(exchanges);
        let context =
            self.finding_about(pair).map_or_else(String::new, |claim| format!(": {claim}"));
        Some(match both_ways.or_else(|| product(vec![a.clone(), b.clone()], vec![b, a])) {
            Some(element)
                if plain.and_then(|it| self.on_points(&it)).as_ref() == Some(&element) =>
            {
                alone(element)
            }
            Some(element) => {
                let sentence =
                    format!("{title} are exchanged by a symmetry that changes more{context}");
                self.with_symmetry(Relation::Exchanged, sentence, &element)
            }
            None => {
                let [a, b] = pair.names(model);
                let sentence = format!(
                    "a symmetry sends {a} to {b}, but symtui finds none that exchanges them{context}"
                );
                self.with_symmetry(Relation::Mapped, sentence, &onto)
            }
        })
    }

    fn with_symmetry(&self, relation: Relation, sentence: String, element: &Perm) -> Explanation {
        Explanation {
            symmetry: Some(as_cycles(self.instance, element)),
            cycles: Some(in_words(self.instance, element)),
            ..Explanation::new(relation, sentence)
        }
    }

    fn on_points(&self, exchange: &Exchange) -> Option<Perm> {
        let layout = &self.instance.symmetries.layout;
        Some(exchange.candidate().to_symmetry(layout)?.on_points(layout))
    }

    fn proved(&self, exchange: &Exchange) -> Option<Perm> {
        let element = self.on_points(exchange)?;
        let is_member = || {
            let members = Members::of(&self.instance.symmetries.group(), self.stop);
            members.is_ok_and(|members| members.contains(&element))
        };
        let is_symmetry = holds(&self.instance.model, &exchange.candidate(), self.stop) == Ok(true)
            || (self.instance.extension.is_some() && is_member());
        is_symmetry.then_some(element)
    }

    /// The product of one swap of members for each difference, with its words.
    fn by_members(&self, pair: &Pair) -> Option<(Perm, String)> {
        let model = &self.instance.model;
        let swaps = pair.differences(model).into_iter().map(|difference| {
            let mut widened = pair.widened(self.analysis, model, difference).into_iter();
            widened.find_map(|Widened { role, exchange }| {
                Some((self.proved(&exchange)?, self.swapped(&role, difference)))
            })
        });
        let swaps: Vec<(Perm, String)> = swaps.collect::<Option<_>>()?;
        let swaps = swaps.into_iter().unique_by(|swap| swap.0.clone());
        swaps.reduce(|a, b| (a.0.then(&b.0), format!("{}, and then {}", a.1, b.1)))
    }

    /// "rows 1 and 2 of `m` and the values 1 and 2 of `x`".
    pub fn swapped(&self, role: &SetRole, difference: Difference) -> String {
        let (model, arrays) = (&self.instance.model, &self.analysis.description.arrays);
        let [a, b] = difference.members.map(|member| role.notation(model).show(member));
        let indexed = role.axes.iter().map(|&(array, axis)| {
            let (rank, title) = (arrays[array].axes.len(), arrays[array].title());
            match slices_of(rank, axis).split_once(' ') {
                Some((noun, along)) => format!("{noun} {a} and {b} {along} of {title}"),
                None => format!("{} {a} and {b} of {title}", slices_of(rank, axis)),
            }
        });
        let valued = role.valued.iter().map(|&array| arrays[array].title());
        let valued = (!role.valued.is_empty())
            .then(|| format!("the values {a} and {b} of {}", listed(valued, MOST_PLACES)));
        let within = role.slicing_axis(difference.array).map_or_else(String::new, |axis| {
            format!(", within their {}", slice_of(arrays[difference.array].axes.len(), axis))
        });
        let mut places = indexed.chain(valued);
        match (places.next().unwrap_or_default(), places.collect_vec()) {
            (first, others) if others.is_empty() => format!("{first}{within}"),
            (first, others) => {
                format!("{first} together with {}{within}", listed(others.into_iter(), MOST_PLACES))
            }
        }
    }

    /// What `check` says of these variables beyond plain interchangeability, or else what it says.
    fn finding_about(&self, pair: &Pair) -> Option<&str> {
        let cells = pair.selections()[0].cells(&self.instance.model);
        let findings = self.analysis.findings().iter();
        let own =
            findings.filter(|it| cells.iter().any(|cell| it.variables.binary_search(cell).is_ok()));
        own.min_by_key(|finding| !matches!(finding.source, Source::Factors(_))).map(|it| &*it.claim)
    }
}

/// Whether each orbit has as many points of the one as of the other, as it must if any element
/// sends the one onto the other.
fn share_orbits(group: &Group, a: &[Point], b: &[Point]) -> bool {
    let count = |orbit: &[Point], set: &[Point]| {
        orbit.iter().filter(|point| set.binary_search(point).is_ok()).count()
    };
    let orbits = group.orbits();
    let counts = orbits.iter().map(|orbit| (count(orbit, a), count(orbit, b))).collect_vec();
    let only_in_a = a.iter().filter(|point| b.binary_search(point).is_err()).count();
    a != b
        && a.len() == b.len()
        && counts.iter().all(|(a, b)| a == b)
        && counts.iter().map(|count| count.0).sum::<usize>() >= only_in_a
}
