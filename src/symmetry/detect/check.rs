//! The check that every generator passes. It shares no logic with the graph.
//!
//! It maps each affected term, children first, and looks the image up among the model's terms.
//! The sorts only suggest how each term's value changes: every suggestion is verified against the
//! term's operator, so a wrong one fails the check.
//!
//! To check `(x y)` on `x + z <= 3` and `y + z <= 3`, it maps the first to `y + z <= 3`, and finds
//! that among the constraints; and likewise the second.

use std::cell::Cell;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use smallvec::SmallVec;

use super::agenda::Agenda;
use super::mapping::{Mapping, Relabelling};
use super::sorts::{SortId, Sorts};

use crate::base::{Stop, side_by_side};
use crate::language::ground::GroundModel;
use crate::language::term::{Arg, Op, SetId, TermId, Terms, VarId};

/// The places where each term is an argument.
#[derive(Debug)]
struct Uses {
    starts: Vec<u32>,
    /// A parent, and the position among its arguments.
    places: Vec<(TermId, u32)>,
}

impl Uses {
    fn new(terms: &Terms, live: &[TermId]) -> Uses {
        let mut starts = vec![0_u32; terms.len() + 2];
        for child in live.iter().flat_map(|&term| terms.children(term)) {
            starts[child.index() + 2] += 1;
        }
        for at in 2..starts.len() {
            starts[at] += starts[at - 1];
        }
        let mut places = vec![(TermId::FALSE, 0); starts[terms.len() + 1] as usize];
        for &parent in live {
            for (position, child) in (0..).zip(terms.children(parent)) {
                let next = &mut starts[child.index() + 1];
                places[*next as usize] = (parent, position);
                *next += 1;
            }
        }
        Uses { starts, places }
    }

    fn of(&self, term: TermId) -> &[(TermId, u32)] {
        &self.places[self.starts[term.index()] as usize..self.starts[term.index() + 1] as usize]
    }
}

/// Stands for a position when a term is visited for its own sake.
const ITSELF: u32 = u32::MAX;
/// With this many arguments, a term is worth a look at the changed ones alone.
const LONG: usize = 8;
/// A smaller model is checked sooner than a second thread has started.
const MANY_TERMS: usize = 5_000;

/// Tests mappings against one model, at a cost that follows what they change.
#[derive(Clone, Debug)]
pub(super) struct Checker {
    uses: Arc<Uses>,
    is_constraint: Vec<bool>,
    /// Each term's image: itself between checks.
    images: Vec<TermId>,
    /// The terms with a changed argument, and its positions. It is empty between checks.
    agenda: Agenda,
}

impl Checker {
    pub fn new(model: &GroundModel, live: &[TermId]) -> Checker {
        let mut is_constraint = vec![false; model.terms.len()];
        for constraint in &model.constraints {
            is_constraint[constraint.term.index()] = true;
        }
        let (uses, images) = (Arc::new(Uses::new(&model.terms, live)), model.terms.ids().collect());
        Checker { uses, is_constraint, images, agenda: Agenda::new(model.terms.len()) }
    }

    /// Whether `mapping` sends domains to domains and constraints to constraints, and keeps the
    /// objective.
    pub fn accepts(&mut self, model: &GroundModel, sorts: &Sorts, mapping: &Mapping) -> bool {
        self.accepts_unless(model, sorts, mapping, || false)
    }

    /// Whether it accepts them all before `stop` is cancelled. On a large model, two threads share them.
    pub fn accepts_all(
        &mut self,
        model: &GroundModel,
        sorts: &Sorts,
        mappings: &[Mapping],
        stop: &Stop,
    ) -> bool {
        let next = AtomicUsize::new(0);
        let accepts_share = |checker: &mut Checker| {
            std::iter::from_fn(|| mappings.get(next.fetch_add(1, Ordering::Relaxed)))
                .all(|it| checker.accepts_unless(model, sorts, it, || stop.is_cancelled()))
        };
        if model.terms.len() < MANY_TERMS || mappings.len() < 2 {
            return accepts_share(self);
        }
        let mut other = self.clone();
        side_by_side(|| accepts_share(self), || accepts_share(&mut other)) == (true, true)
    }

    fn accepts_unless(
        &mut self,
        model: &GroundModel,
        sorts: &Sorts,
        mapping: &Mapping,
        is_cancelled: impl Fn() -> bool,
    ) -> bool {
        let check = Check { model, sorts, mapping, last_domains: Cell::new(None) };
        let mut changed = Vec::new();
        let accepted = mapping.values.values().all(Relabelling::is_permutation)
            && self.walk(&check, &mut changed, &is_cancelled).is_some();
        changed.into_iter().for_each(|term| self.images[term.index()] = term);
        self.agenda.clear();
        accepted
    }

    fn walk(
        &mut self,
        check: &Check<'_>,
        changed: &mut Vec<TermId>,
        is_cancelled: &dyn Fn() -> bool,
    ) -> Option<()> {
        let Check { model, sorts, mapping, .. } = *check;
        let moved = mapping.variables.support().map(|point| model.terms.term_of(VarId(point)));
        let relabelled = mapping.values.keys().flat_map(|&sort| &sorts.get(sort).terms).copied();
        moved.chain(relabelled).for_each(|term| self.agenda.add(term, ITSELF));
        let mut positions = Vec::new();
        while let Some(term) = self.agenda.take(&mut positions) {
            if is_cancelled() {
                return None;
            }
            let is_long = model.terms.args(term).len() >= LONG && !positions.contains(&ITSELF);
            let image = if is_long && self.only_trade_places(check, term, &mut positions) {
                term
            } else if is_long
                && mapping.values.is_empty()
                && self.is_torn(model, term, positions[0])
            {
                return None;
            } else {
                check.image(term, &self.images)?
            };
            if image == term && !check.is_relabelled(term) {
                continue;
            }
            let is_objective = model.objective.is_some_and(|objective| objective.term == term);
            let is_lost = self.is_constraint[term.index()] && !self.is_constraint[image.index()];
            if is_objective || is_lost {
                return None;
            }
            self.images[term.index()] = image;
            changed.push(term);
            self.uses.of(term).iter().for_each(|&(parent, at)| self.agenda.add(parent, at));
        }
        Some(())
    }

    /// Whether the changed arguments map among themselves. It spares a long sum a full look.
    fn only_trade_places(&self, check: &Check<'_>, term: TermId, positions: &mut [u32]) -> bool {
        let args = check.model.terms.args(term);
        positions.sort_unstable();
        let before = positions.iter().map(|&position| args[position as usize]);
        let image = |arg: Arg| Arg { term: self.images[arg.term.index()], ..arg };
        let mut after: SmallVec<[Arg; 8]> = before.clone().map(image).collect();
        after.sort_unstable();
        before.clone().eq(after) && !before.clone().any(|arg| check.is_relabelled(arg.term))
    }

    /// Whether the images of the argument at `position` and of another are plainly in no term
    /// together, so that `term` has no image. It spares a long sum a full look too.
    fn is_torn(&self, model: &GroundModel, term: TermId, position: u32) -> bool {
        let args = model.terms.args(term);
        let uses = |at: usize| self.uses.of(self.images[args[at % args.len()].term.index()]);
        let (own, other) = (uses(position as usize), uses(position as usize + args.len() / 2));
        own.len() + other.len() < args.len()
            && own.iter().all(|place| other.binary_search_by_key(&place.0, |it| it.0).is_err())
    }
}

/// One mapping, and the model that it is tried on.
struct Check<'a> {
    model: &'a GroundModel,
    sorts: &'a Sorts,
    mapping: &'a Mapping,
    /// A sort whose relabelling was last seen to send the one domain to the other.
    last_domains: Cell<Option<(SortId, SetId, SetId)>>,
}

impl<'a> Check<'a> {
    /// The sort, if the mapping changes its values.
    fn changing(&self, sort: Option<SortId>) -> Option<SortId> {
        sort.filter(|sort| self.mapping.values.contains_key(sort))
    }

    fn change_of(&self, term: TermId) -> Option<SortId> {
        self.changing(self.sorts.of(term))
    }

    fn axis_change(&self, array: TermId, axis: usize) -> Option<SortId> {
        self.changing(*self.sorts.of_axes(array).get(axis)?)
    }

    fn is_reindexed(&self, term: TermId) -> bool {
        (0..self.model.terms.axes(term).len()).any(|axis| self.axis_change(term, axis).is_some())
    }

    fn is_relabelled(&self, term: TermId) -> bool {
        !self.mapping.values.is_empty()
            && (self.change_of(term).is_some() || self.is_reindexed(term))
    }

    fn relabelling(&self, change: Option<SortId>) -> Option<&'a Relabelling> {
        self.mapping.values.get(&change?)
    }

    /// The term whose value, after the mapping, is the relabelled value of `term` before it.
    fn image(&self, term: TermId, images: &[TermId]) -> Option<TermId> {
        let terms = &self.model.terms;
        if let Some(variable) = terms.as_variable(term) {
            return self.image_of_variable(variable);
        }
        let constants = if self.mapping.values.is_empty() {
            None
        } else {
            self.relabelling(self.change_of_operands(term)?)
        };
        let mut args: SmallVec<[Arg; 8]> = terms.args(term).into();
        for arg in &mut args {
            arg.term = match (constants, terms.op(arg.term)) {
                (Some(map), Op::Int(value)) if map.image(value) != value => {
                    terms.find(Op::Int(map.image(value)), &[])?
                }
                (Some(map), Op::Set(set)) if !map.keeps(terms.members(set)) => {
                    terms.find_set(&map.image_of_set(terms.members(set)))?
                }
                _ => images[arg.term.index()],
            };
        }
        if self.is_reindexed(term) {
            for arg in &mut args {
                arg.role = self.image_of_position(term, arg.role)?;
            }
        }
        args.sort_unstable();
        if args[..] == *terms.args(term) { Some(term) } else { terms.find(terms.op(term), &args) }
    }

    fn image_of_variable(&self, variable: VarId) -> Option<TermId> {
        let Check { model, mapping, .. } = *self;
        let (terms, image) = (&model.terms, VarId(mapping.variables.image(variable.0)));
        let same_domain = match self.change_of(terms.term_of(variable)) {
            Some(sort) => self.maps_domain(sort, terms.domain_id(variable), terms.domain_id(image)),
            None => terms.domain_id(variable) == terms.domain_id(image),
        };

        let alike = terms.kind_of(variable) == terms.kind_of(image)
            && model.share_notation(variable, image)
            && !model.pinned[variable.index()];
        (alike && same_domain).then(|| terms.term_of(image))
    }

    fn maps_domain(&self, sort: SortId, from: SetId, to: SetId) -> bool {
        let (terms, claim) = (&self.model.terms, Some((sort, from, to)));
        let holds = self.last_domains.get() == claim
            || self.mapping.values[&sort].image_of_set(terms.members(from)) == *terms.members(to);
        self.last_domains.set(if holds { claim } else { None });
        holds
    }

    /// The change that the operator's constants must undergo, or `None` when the changes of the
    /// term and its children do not commute with the operator.
    fn change_of_operands(&self, term: TermId) -> Option<Option<SortId>> {
        let terms = &self.model.terms;
        let own = self.change_of(term);
        let open = terms.children(term).filter(|&child| !terms.is_constant(child));
        let all_change_by = |skipped: usize, change: Option<SortId>| {
            let agrees =
                |child: TermId| self.change_of(child) == change && !self.is_reindexed(child);
            open.clone().skip(skipped).all(agrees).then_some(change)
        };
        match terms.op(term) {
            Op::Eq | Op::In | Op::Subset | Op::AllDifferent | Op::NValue | Op::Card => {
                let first = open.clone().next().and_then(|child| self.change_of(child));
                if own.is_none() { all_change_by(0, first) } else { None }
            }
            Op::Union | Op::Intersect | Op::SymDiff | Op::Diff | Op::SetOf | Op::Array(_) => {
                all_change_by(0, own)
            }
            Op::IfThenElse => {
                if self.change_of(terms.child(term, 0)).is_none() {
                    all_change_by(1, own)
                } else {
                    None
                }
            }
            Op::Element => self.indices_follow_their_array(term).then_some(None),
            _ if own.is_none() => all_change_by(0, None),
            _ => None,
        }
    }

    fn indices_follow_their_array(&self, element: TermId) -> bool {
        let terms = &self.model.terms;
        let array = terms.child(element, 0);
        let mut axes = terms.axes(array).iter().zip(terms.children(element).skip(1)).enumerate();
        self.change_of(array) == self.change_of(element)
            && axes.all(|(axis, (&(low, high), index))| {
                let (change, (least, most)) = (self.change_of(index), terms.bounds(index));
                // An index out of range reads the nearest cell, so neither of the two may move.
                let is_clamped = |&(value, _): &(i64, i64)| {
                    (least < low && value <= low) || (most > high && value >= high)
                };
                change == self.axis_change(array, axis)
                    && self
                        .relabelling(change)
                        .is_none_or(|map| !map.moves().iter().any(is_clamped))
            })
    }

    fn image_of_position(&self, array: TermId, mut position: i64) -> Option<i64> {
        let (mut image, mut stride) = (0, 1);
        for (axis, &(low, high)) in self.model.terms.axes(array).iter().enumerate().rev() {
            let (len, map) = (high - low + 1, self.relabelling(self.axis_change(array, axis)));
            let index = low + position % len;
            let index = Some(map.map_or(index, |map| map.image(index)));
            image += stride * (index.filter(|index| (low..=high).contains(index))? - low);
            (position, stride) = (position / len, stride * len);
        }
        Some(image)
    }
}
