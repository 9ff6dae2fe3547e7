//! Proves that an ordering holds of the least solution of each class, under one order.
//!
//! `x[1] <= x[2]` holds if some symmetry sends `x[2]` to `x[1]` and fixes every variable that comes
//! earlier. Otherwise that symmetry would make the least solution smaller.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::ordering::Ordering;
use super::ties::{Ties, can_tie};
use crate::algebra::group::{Perm, Point, lex_leader};
use crate::base::{IntSet, Stop};
use crate::language::ground::GroundModel;
use crate::language::term::{Kind, VarId};
use crate::symmetry::breaking::Ranking;
use crate::symmetry::describe::{Description, Family, RoleSlice, SwapClass};
use crate::symmetry::detect::{Candidate, Detector, Relabelling, Symmetries, Symmetry};

/// How many strict orderings may each cost a search.
const MOST_TIE_SEARCHES: usize = 8;

/// A swap of two members or variables of a swap class, the lesser first.
pub(super) type Swap = (SwapClass, i64, i64);

pub(super) struct Prover<'a> {
    model: &'a GroundModel,
    symmetries: &'a Symmetries,
    description: &'a Description,
    detector: &'a mut Detector,
    ranking: Ranking,
    stop: &'a Stop,
    /// The swaps whose whole lex-leader constraints are among what was proved.
    pub covered: FxHashSet<Swap>,
    /// Whether the two sides of a swap class's swaps are proved to differ, which holds for all or none.
    ties: FxHashMap<Option<SwapClass>, bool>,
    tie_searches: usize,
}

impl<'a> Prover<'a> {
    pub fn new(
        (model, symmetries): (&'a GroundModel, &'a Symmetries),
        description: &'a Description,
        detector: &'a mut Detector,
        ranking: Ranking,
        stop: &'a Stop,
    ) -> Prover<'a> {
        let (covered, ties) = Default::default();
        Prover {
            model,
            symmetries,
            description,
            detector,
            ranking,
            stop,
            covered,
            ties,
            tie_searches: 0,
        }
    }

    pub fn proves(&mut self, ordering: &Ordering) -> bool {
        self.stop.check().is_ok()
            && match ordering {
                Ordering::Lex { pairs, strict } => self.proves_lex(pairs, *strict),
                Ordering::Precede { first, later, variables } => {
                    self.proves_precedence(*first, *later, variables)
                }
                Ordering::Exclude { variable, values } => self.proves_exclusion(*variable, values),
                Ordering::Other => false,
            }
    }

    fn proves_lex(&mut self, pairs: &[(VarId, VarId)], strict: bool) -> bool {
        let Some(positions) = self.positions(pairs) else { return false };
        let swap_class = self.by_swap_classes(&positions);
        let is_weakly_proved = swap_class.is_some() || self.by_search(&positions);
        is_weakly_proved
            && (!strict
                || self.cannot_tie(
                    pairs,
                    swap_class.filter(|swap_class| swap_class.1).map(|swap_class| swap_class.0),
                ))
    }

    /// Each pair with its earlier variable first, if the order has them in this sequence and
    /// direction.
    fn positions(&self, pairs: &[(VarId, VarId)]) -> Option<Vec<(Point, Point)>> {
        let ranking = &self.ranking;
        let mut equal = FxHashSet::default();
        let open = pairs.iter().filter(|&&(a, b)| equal.insert((a.min(b), a.max(b))));
        let turned = open.map(|&(a, b)| {
            let (earlier, later) = if ranking.rank(a) < ranking.rank(b) { (a, b) } else { (b, a) };
            (ranking.descends(earlier) == (earlier == b)
                && self.model.terms.kind_of(a) != Kind::Set)
                .then_some((earlier.0, later.0))
        });
        let positions: Vec<(Point, Point)> = turned.collect::<Option<_>>()?;
        positions
            .is_sorted_by(|a, b| ranking.rank(VarId(a.0)) < ranking.rank(VarId(b.0)))
            .then_some(positions)
    }

    /// Whether the lex-leader constraint of a symmetry starts with `positions`; and if so, whether
    /// that is all of it that decides. The symmetry changes no values but those of `changed`.
    fn starts(
        &self,
        positions: &[(Point, Point)],
        moves: &Perm,
        changed: &[VarId],
    ) -> Option<bool> {
        let first_changed =
            changed.iter().map(|&variable| self.ranking.rank(variable)).min().unwrap_or(u32::MAX);
        let before = moves
            .support()
            .map(VarId)
            .filter(|&variable| self.ranking.rank(variable) < first_changed);
        let order: Vec<Point> =
            self.ranking.sorted(before).into_iter().map(|variable| variable.0).collect();
        let leader = lex_leader(moves, &order);
        let rest = leader.strip_prefix(positions)?;
        let undecided = rest.iter().map(|pair| VarId(pair.0)).chain(changed.iter().copied());
        Some(!undecided.into_iter().any(|variable| self.ranking.decides(variable)))
    }

    /// The swap class with a swap whose constraint starts with `positions`, and whether they are all of it.
    fn by_swap_classes(&mut self, positions: &[(Point, Point)]) -> Option<(SwapClass, bool)> {
        let (model, description) = (self.model, self.description);
        let (a, b) = (VarId(positions[0].0), VarId(positions[0].1));
        let has_both =
            |class: &Vec<VarId>| class.binary_search(&a).is_ok() && class.binary_search(&b).is_ok();
        if positions.len() == 1
            && let Some(class) = description.classes.iter().position(has_both)
        {
            self.covered.insert((SwapClass::Variables(class), a.0.into(), b.0.into()));
            return Some((SwapClass::Variables(class), true));
        }
        let (array, declaration) = (model.declaration_index(a), model.declaration_of(a));
        let (from, to) = (
            declaration.offsets(a),
            declaration.ids().contains(&b.0).then(|| declaration.offsets(b))?,
        );
        let axis = (0..from.len()).find(|&axis| from[axis] != to[axis])?;
        let members = [from[axis], to[axis]].map(|offset| declaration.axes[axis].index(offset));
        let (swap_class, is_whole) =
            self.swap_classes_with(members, a).find_map(|(swap_class, family, part)| {
                if !family.role.axes.contains(&(array, axis)) {
                    return None;
                }
                let swap = part.candidate(&Relabelling::swap(members[0], members[1]))?;
                Some((swap_class, self.starts(positions, &swap.variables, swap.relabelled)?))
            })?;
        self.covered.extend(is_whole.then_some((swap_class, members[0], members[1])));
        Some((swap_class, is_whole))
    }

    /// The swap classes in which two members can be swapped, in the slice of `variable`.
    fn swap_classes_with(
        &self,
        members: [i64; 2],
        variable: VarId,
    ) -> impl Iterator<Item = (SwapClass, &'a Family, RoleSlice<'a>)> + use<'a> {
        let (model, array) = (self.model, self.model.declaration_index(variable));
        self.description.families.iter().enumerate().filter_map(move |(at, family)| {
            let class = family.classes.iter().position(|class| {
                members.iter().all(|member| class.binary_search(member).is_ok())
            })?;
            let slice = family
                .role
                .slicing_axis(array)
                .map_or(0, |axis| model.declarations[array].offsets(variable)[axis]);
            Some((
                SwapClass::Members { family: at, class, slice },
                family,
                family.role.in_slice(model, slice),
            ))
        })
    }

    /// Looks for any symmetry whose constraint starts with `positions`.
    fn by_search(&mut self, positions: &[(Point, Point)]) -> bool {
        let model = self.model;
        let both_ways = || positions.iter().flat_map(|&(a, b)| [(a, b), (b, a)]);
        if let Some(swap) = Perm::from_moves(both_ways())
            && self.detector.holds_alone(model, &Candidate::of_variables(swap.clone()))
        {
            return self.starts(positions, &swap, &[]).is_some();
        }
        let named: FxHashSet<Point> = both_ways().map(|pair| pair.0).collect();
        let last = self.ranking.rank(VarId(positions[positions.len() - 1].0));
        let earlier = model
            .terms
            .variables()
            .take(model.declared_count())
            .filter(|&variable| self.ranking.rank(variable) < last);
        let held = earlier
            .filter(|variable| !named.contains(&variable.0))
            .map(|variable| (variable.0, variable.0))
            .collect_vec();
        let attempts = [
            Perm::from_moves(both_ways()).map(|_| both_ways().collect_vec()),
            Some(positions.to_vec()),
        ];
        attempts.into_iter().flatten().any(|given| {
            let pairs = given.iter().chain(&held).map(|&(a, b)| (VarId(a), VarId(b))).collect_vec();
            // The second of a pair may come before a later position, and then its values matter too.
            let seconds = given
                .iter()
                .map(|pair| VarId(pair.1))
                .filter(|&second| self.ranking.rank(second) < last);
            let is_pinned = |second: VarId| {
                pairs.iter().any(|pair| pair.0 == second)
                    || self.symmetries.order == self.symmetries.variable_order
            };
            seconds.into_iter().all(is_pinned)
                && self
                    .detector
                    .moving(model, &pairs, self.stop)
                    .is_some_and(|moves| self.starts(positions, &moves, &[]).is_some())
        })
    }

    fn cannot_tie(&mut self, pairs: &[(VarId, VarId)], swap_class: Option<SwapClass>) -> bool {
        if swap_class.is_some()
            && let Some(&known) = self.ties.get(&swap_class)
        {
            return known;
        }
        let may_search = self.tie_searches < MOST_TIE_SEARCHES;
        let ties = can_tie(self.model, pairs, may_search, self.stop);
        self.tie_searches += usize::from(ties != Ties::PlainlyNot);
        self.ties.insert(swap_class, ties != Ties::Perhaps);
        ties != Ties::Perhaps
    }

    /// The variables of a part that a swap of two values reaches before it moves any, in order;
    /// and whether it reaches nothing else that decides.
    fn relabelled_first(&self, part: &RoleSlice<'_>, values: &[i64]) -> (Vec<VarId>, bool) {
        let moved: FxHashSet<VarId> =
            values.iter().filter_map(|&value| part.cells(value)).flatten().collect();
        let mut affected = self.ranking.sorted(part.variables(values));
        let rest = affected
            .split_off(affected.iter().take_while(|variable| !moved.contains(variable)).count());
        (affected, !rest.iter().any(|&variable| self.ranking.decides(variable)))
    }

    fn proves_precedence(&mut self, first: i64, later: i64, variables: &[VarId]) -> bool {
        let Some(&start) = variables.first() else { return true };
        let members = [first.min(later), first.max(later)];
        let proved = self.swap_classes_with(members, start).find_map(|(swap_class, _, part)| {
            let (reached, is_all) = self.relabelled_first(&part, &members);
            let rest = reached.strip_prefix(variables)?;
            Some((
                swap_class,
                is_all && !rest.iter().any(|&variable| self.ranking.decides(variable)),
            ))
        });
        let follows =
            variables.iter().all(|&variable| self.ranking.descends(variable) == (first > later));
        if !follows {
            return false;
        }
        let Some((swap_class, is_whole)) = proved else { return false };
        self.covered.extend(is_whole.then_some((swap_class, members[0], members[1])));
        true
    }

    fn proves_exclusion(&self, variable: VarId, values: &IntSet) -> bool {
        let mut left = values.clone();
        let descending = self.ranking.descends(variable);
        let beyond = |class: &[i64], kept: usize| -> IntSet {
            let count = class.len().saturating_sub(kept);
            if descending { &class[..count] } else { &class[class.len() - count..] }
                .iter()
                .copied()
                .collect()
        };
        for class in
            self.description.value_classes.iter().filter(|class| class.variable == variable)
        {
            left = left.minus(&beyond(&class.values, 1));
        }
        // Under precedence, the k-th variable has one of the first k values of its class.
        for class in self.description.families.iter().flat_map(|family| &family.classes) {
            for (_, _, part) in self
                .swap_classes_with([class[0], class[class.len() - 1]], variable)
                .filter(|swap_class| swap_class.1.classes.contains(class))
            {
                let reached = self.relabelled_first(&part, class).0;
                if let Some(at) = reached.iter().position(|&other| other == variable)
                    && reached[..=at].iter().all(|&other| {
                        self.ranking.descends(other) == descending
                            && self.model.terms.kind_of(other) != Kind::Set
                    })
                {
                    left = left.minus(&beyond(class, at + 1));
                }
            }
        }
        self.symmetries
            .generators
            .iter()
            .fold(left, |left, generator| left.minus(&self.beaten(generator, variable)))
            .is_empty()
    }

    /// The values that `symmetry` improves on, if `variable` is the first that it affects.
    fn beaten(&self, symmetry: &Symmetry, variable: VarId) -> IntSet {
        let layout = &self.symmetries.layout;
        let affected = || symmetry.links(layout).into_iter().map(|link| VarId(link.0));
        match symmetry {
            Symmetry::Literals(perm)
                if affected().min_by_key(|&other| self.ranking.rank(other)) == Some(variable) =>
            {
                let points = layout.points(variable.index());
                let improves = |&point: &Point| {
                    let image = perm.image(point);
                    image != point
                        && points.contains(&image)
                        && (image < point) != self.ranking.descends(variable)
                };
                points
                    .clone()
                    .filter(improves)
                    .filter_map(|point| layout.meaning(point).1)
                    .collect()
            }
            _ => IntSet::empty(),
        }
    }
}
