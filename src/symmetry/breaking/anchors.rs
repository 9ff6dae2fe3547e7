//! Works out the values that lex-leader constraints leave to the first variables.
//!
//! If all chairs can be turned one place on, `seat[1] <= seat[1] mod 6 + 1` and its like only say
//! `seat[1] = 1`. With that *anchor* stated, most of the constraints always hold, and the others
//! start at `seat[2]`. Each anchor holds of the least solution of each class.

use indexmap::IndexMap;

use super::listed::Writer;
use crate::base::{IntSet, UnionFind};
use crate::language::term::{Kind, VarId};
use crate::symmetry::describe::Factor;
use crate::symmetry::detect::Symmetry;

/// A variable with more values gets no anchor.
const MOST_VALUES: u64 = 10_000;

#[derive(Clone, Debug, Default)]
pub(super) struct Anchors {
    /// What is left of the domains that have shrunk.
    left: IndexMap<VarId, IntSet>,
    /// For each variable that needs a constraint, what it had without one.
    before: IndexMap<VarId, IntSet>,
}

impl Anchors {
    pub fn domain<'a>(&'a self, writer: &'a Writer<'_>, variable: VarId) -> &'a IntSet {
        self.left.get(&variable).unwrap_or_else(|| writer.model.terms.domain(variable))
    }

    /// What `symmetries` imply, beyond what the constraints for `applied` do.
    pub fn new(
        writer: &Writer<'_>,
        factor: &Factor,
        applied: &[Symmetry],
        symmetries: &[Symmetry],
    ) -> Anchors {
        let mut anchors = Anchors::default();
        anchors.settle(writer, applied);
        anchors.before.clear();
        anchors.keep_first_of_each_orbit(writer, factor);
        anchors.settle(writer, &[applied, symmetries].concat());
        // Only a model without solutions leaves a variable no value, and that needs no anchor.
        if anchors.left.values().any(IntSet::is_empty) { Anchors::default() } else { anchors }
    }

    fn settle(&mut self, writer: &Writer<'_>, symmetries: &[Symmetry]) {
        let positions: Vec<Vec<VarId>> = symmetries.iter().map(|it| writer.deciding(it)).collect();
        let mut earlier = None;
        while earlier.as_ref() != Some(&self.left) {
            earlier = Some(self.left.clone());
            for (symmetry, positions) in symmetries.iter().zip(&positions) {
                if let Some((variable, losing)) = self.compare(writer, symmetry, positions).losing {
                    self.remove(writer, variable, &losing);
                }
            }
        }
    }

    /// Whichever symmetry sends one value of the factor's first variable to a better one improves
    /// the solution, so the group need not be listed.
    fn keep_first_of_each_orbit(&mut self, writer: &Writer<'_>, factor: &Factor) {
        let (layout, ranking) = (&writer.symmetries.layout, &writer.ranking);
        let first = factor.variables.iter().copied().min_by_key(|&it| ranking.rank(it));
        let Some(first) =
            first.filter(|&it| is_plain(writer, it) && layout.slots()[it.index()].is_split)
        else {
            return;
        };
        let mut orbits = UnionFind::new(layout.point_count());
        for &at in &factor.generators {
            for (from, to) in writer.symmetries.generators[at].on_points(layout).moves() {
                orbits.join(from, to);
            }
        }
        let mut points: Vec<u32> = layout.points(first.index()).collect();
        if ranking.descends(first) {
            points.reverse();
        }
        let mut seen = rustc_hash::FxHashSet::default();
        points.retain(|&point| !seen.insert(orbits.find(point)));
        self.remove(
            writer,
            first,
            &points.into_iter().filter_map(|it| layout.meaning(it).1).collect(),
        );
    }

    fn remove(&mut self, writer: &Writer<'_>, variable: VarId, values: &IntSet) {
        let before = self.domain(writer, variable).clone();
        let left = before.minus(values);
        if left == before {
            return;
        }
        self.before.entry(variable).or_insert(before);
        self.left.insert(variable, left.clone());
        if left.only().is_some() {
            for other in writer.distinct().others(variable) {
                self.left.insert(other, self.domain(writer, other).minus(&left));
            }
        }
    }

    /// How a solution compares with its image, as far as the domains tell.
    fn compare(&self, writer: &Writer<'_>, symmetry: &Symmetry, positions: &[VarId]) -> Outlook {
        for (ties, &variable) in positions.iter().enumerate() {
            let open = Outlook { ties, losing: None, may_tie: true };
            let Some((source, images)) = self.images(writer, symmetry, variable) else {
                return open;
            };
            let own = self.domain(writer, variable).only();
            if source != variable && own.is_none() {
                return open;
            }
            let order = |&(value, image): &(i64, i64)| {
                let order = own.unwrap_or(value).cmp(&image);
                if writer.ranking.descends(variable) { order.reverse() } else { order }
            };
            if images.len() != 1 || order(&images[0]).is_ne() {
                let losing = images.iter().filter(|it| order(it).is_gt()).map(|it| it.0).collect();
                let may_tie = images.iter().any(|it| order(it).is_eq());
                return Outlook { ties, losing: Some((source, losing)), may_tie };
            }
        }
        Outlook { ties: positions.len(), losing: None, may_tie: false }
    }

    /// The variable that decides the value of `variable` in the image; and for each value that it
    /// has left, that value.
    fn images(
        &self,
        writer: &Writer<'_>,
        symmetry: &Symmetry,
        variable: VarId,
    ) -> Option<(VarId, Vec<(i64, i64)>)> {
        let is_split = writer.symmetries.layout.slots()[variable.index()].is_split;
        let (source, mut table) = match symmetry {
            _ if !is_plain(writer, variable) => return None,
            Symmetry::Literals(perm) if is_split => writer.table_of(variable, perm)?,
            Symmetry::Literals(_) => return None,
            Symmetry::Variables(perm) => {
                let values = writer.model.terms.domain(variable).iter();
                (VarId(perm.image(variable.0)), values.map(|value| (value, value)).collect())
            }
        };
        table.retain(|pair| self.domain(writer, source).contains(pair.0));
        Some((source, table))
    }

    /// How many of the first positions of a symmetry's constraint always tie. `None` if the anchors
    /// say all that it does.
    pub fn ties(&self, writer: &Writer<'_>, symmetry: &Symmetry) -> Option<usize> {
        if self.left.is_empty() {
            return Some(0);
        }
        let Outlook { ties, losing, may_tie } =
            self.compare(writer, symmetry, &writer.deciding(symmetry));
        (may_tie || losing.is_some_and(|it| !it.1.is_empty())).then_some(ties)
    }

    pub fn constraints(&self, writer: &Writer<'_>) -> Vec<String> {
        let each = self.before.iter().map(|(&variable, before)| {
            let (left, name) = (self.domain(writer, variable), writer.entry(variable));
            let (low, high) = (left.min().unwrap_or_default(), left.max().unwrap_or_default());
            let shown = |value: i64| writer.notation(variable).source(value);
            let is_cut = |from: i64, to: i64| before.intersect(&IntSet::range(from, to)) == *left;
            match before.minus(left).only() {
                _ if low == high => format!("{name} = {}", shown(low)),
                _ if is_cut(before.min().unwrap_or(low), high) => {
                    format!("{name} <= {}", shown(high))
                }
                _ if is_cut(low, before.max().unwrap_or(high)) => {
                    format!("{name} >= {}", shown(low))
                }
                Some(only) => format!("{name} != {}", shown(only)),
                None => format!("{name} in {}", writer.set_literal(variable, left)),
            }
        });
        each.collect()
    }
}

/// The first position at which a solution may differ from its image.
struct Outlook {
    /// How many positions come before it.
    ties: usize,
    /// If it depends on one variable: that, and the values with which the image would come first.
    losing: Option<(VarId, IntSet)>,
    may_tie: bool,
}

fn is_plain(writer: &Writer<'_>, variable: VarId) -> bool {
    matches!(writer.kind(variable), Kind::Int | Kind::Bool)
        && !writer.model.declaration_of(variable).optional
        && writer.model.terms.domain(variable).len() <= MOST_VALUES
}
