//! Finds what tells two things apart.

use itertools::Itertools;

use super::pair::Difference;
use super::{Explainer, Explanation, Pair, Relation};
use crate::base::words::{listed, shortened};
use crate::base::{Span, Stopped};
use crate::language::ground::Constant;
use crate::language::term::{Kind, VarId};
use crate::symmetry::conjecture::is_refuted;
use crate::symmetry::describe::{Exchange, locate};
use crate::symmetry::detect::{Level, Obstacle, obstacles, part_at_fault};

const MOST_SHOWN: usize = 3;
/// Swaps are compared by how much stands in their way, which is counted up to here.
const MOST_COUNTED: usize = 8;
const LONGEST_DOMAIN: usize = 60;

/// The swap that comes closest to being a symmetry.
struct Closest {
    exchange: Exchange,
    /// What it swaps, where that is more than the two things.
    words: Option<String>,
    difference: Option<Difference>,
    obstacles: Vec<Obstacle>,
}

impl Explainer<'_> {
    pub fn apart(&self, pair: &Pair) -> Explanation {
        let title = pair.title(&self.instance.model);
        let extent = match (self.analysis.finished, self.analysis.level) {
            (false, _) => " in the part that was analysed".to_owned(),
            (true, Level::Auto) => String::new(),
            (true, level) => format!(" at level `{}`", level.name()),
        };
        let opening = format!("symtui finds no symmetry{extent} that exchanges {title}");
        let without_places =
            |ending| Explanation::new(Relation::Apart, format!("{opening}{ending}"));
        let closest = match self.closest(pair) {
            Ok(Some(closest)) if !closest.obstacles.is_empty() => closest,
            Ok(_) => return without_places(", and no one item that tells them apart"),
            Err(Stopped) => return without_places(", and ran out of time to find the reason"),
        };
        let tried = closest
            .words
            .as_ref()
            .map_or_else(String::new, |it| format!(", even when swapping {it}"));
        let is_refuted = self.is_refuted(&closest);
        let (reason, plain_detail) = match is_refuted {
            true => (self.about(&closest, "tell", "them apart"), "this treats them differently"),
            false => (self.doubt(&closest, "them alike"), "this is written differently for them"),
        };
        let sentence = format!("{opening}: {reason}{tried}");
        let shown =
            closest.obstacles.iter().take(MOST_SHOWN).map(|&each| self.detail(&closest, each));
        let (spans, places) = shown
            .map(|(span, detail)| {
                let detail = detail.unwrap_or_else(|| plain_detail.to_owned());
                (span, self.analysis.related(span, &detail))
            })
            .unzip();
        Explanation { spans, places, ..Explanation::new(Relation::Apart, sentence) }
    }

    /// "the objective tells it from `x[2]` (`cost[1]` is 3 and `cost[2]` is 5)".
    pub fn told_from(&self, pair: &Pair, other: &str) -> Option<String> {
        let closest = self.closest(pair).ok()??;
        let detail = self.detail(&closest, *closest.obstacles.first()?).1;
        let detail = detail.map_or_else(String::new, |detail| format!(" ({detail})"));
        Some(match self.is_refuted(&closest) {
            true => self.about(&closest, "tell", &format!("it from `{other}`{detail}")),
            false => self.doubt(&closest, &format!("it like `{other}`{detail}")),
        })
    }

    /// Only a solution that the swap spoils shows that the obstacles are more than wording.
    fn is_refuted(&self, closest: &Closest) -> bool {
        is_refuted(self.instance.as_written(), &closest.exchange.candidate(), self.stop)
    }

    fn about(&self, closest: &Closest, verb: &str, object: &str) -> String {
        let ending = if closest.obstacles.len() == 1 { "s" } else { "" };
        format!("{} {verb}{ending} {object}", self.names(closest))
    }

    fn doubt(&self, closest: &Closest, object: &str) -> String {
        format!("it cannot see that {}", self.about(closest, "treat", object))
    }

    fn closest(&self, pair: &Pair) -> Result<Option<Closest>, Stopped> {
        let model = self.instance.as_written();
        let difference = pair.differences(model).into_iter().exactly_one().ok();
        let plain = pair.plain(model).map(|exchange| (exchange, None));
        let widened = difference.into_iter().flat_map(|by| {
            let swaps = pair.widened(self.analysis, model, by).into_iter();
            swaps.map(move |swap| (swap.exchange, Some(self.swapped(&swap.role, by))))
        });
        let (mut tried, mut best) = (Vec::new(), None::<Closest>);
        for (exchange, words) in plain.into_iter().chain(widened) {
            if tried.contains(&exchange) {
                continue;
            }
            tried.push(exchange.clone());
            let obstacles = match obstacles(model, &exchange.candidate(), MOST_COUNTED, self.stop) {
                Err(Stopped) if best.is_some() => break,
                found => found?,
            };
            // On a tie the wider swap wins, since it gets past the items that only link arrays.
            let is_closer = |best: &Closest| {
                obstacles.len() <= best.obstacles.len() && obstacles != best.obstacles
            };
            if best.as_ref().is_none_or(is_closer) {
                best = Some(Closest { exchange, words, difference, obstacles });
            }
        }
        Ok(best)
    }

    fn names(&self, closest: &Closest) -> String {
        let (source, model) = (&self.analysis.source, self.instance.as_written());
        let names =
            closest.obstacles.iter().take(MOST_SHOWN).map(|&it| locate(source, model, it).1);
        let more = (closest.obstacles.len() > MOST_SHOWN).then(|| "more".to_owned());
        listed(names.chain(more).collect_vec().into_iter(), MOST_SHOWN + 1)
    }

    /// The narrowest place of an obstacle, and the values that differ there if they can be named.
    fn detail(&self, closest: &Closest, obstacle: Obstacle) -> (Span, Option<String>) {
        let model = self.instance.as_written();
        let whole = locate(&self.analysis.source, model, obstacle).0;
        let data = |span| closest.difference.and_then(|by| self.differing_data(by, span));
        match obstacle {
            Obstacle::Domain(a, b) => {
                (whole, Some([a, b].iter().dedup().map(|&it| self.domain(it)).join(" and ")))
            }
            Obstacle::Pinned(variable) => {
                (whole, Some(format!("what was left out may reach `{}`", model.name(variable))))
            }
            Obstacle::Objective(_) => (whole, data(whole)),
            Obstacle::Constraint(item) => {
                let part = part_at_fault(model, &closest.exchange.candidate(), item, self.stop);
                let part = part.filter(|&part| item.contains(part)).unwrap_or(item);
                (part, data(part).or_else(|| data(item)))
            }
        }
    }

    /// "`x[1]` is in 1..3".
    fn domain(&self, variable: VarId) -> String {
        let model = self.instance.as_written();
        let (name, domain) = (model.name(variable), model.terms.domain(variable));
        let notation = &model.declaration_of(variable).values;
        let values = Constant::Set(domain.clone(), notation.clone());
        let values = shortened(values.to_string(), LONGEST_DOMAIN);
        match (model.terms.kind_of(variable), domain.only()) {
            (Kind::Set, _) => format!("`{name}` is a subset of {values}"),
            (Kind::Float, _) => format!("`{name}` is a float"),
            (_, Some(value)) => format!("`{name}` is {}", notation.show(value)),
            (_, None) => format!("`{name}` is in {values}"),
        }
    }
}
