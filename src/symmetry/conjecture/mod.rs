//! Finds the symmetries that the way a model is written hides: it conjectures them, and then proves them.
//!
//! A Golomb ruler can be mirrored, which sends `mark[i]` to `mark[m] - mark[m + 1 - i]`. No graph shows
//! that. `shapes` proposes such maps from the arrays, and `relaxations` from the model without one of
//! its parts. `trial` refutes most on a few solutions, and has the [`Prover`] show that each
//! constraint which a map changes follows from the others. A sample never proves anything.
//!
//! `shifts` finds the sets of variables of which only the differences matter. `join` makes one group
//! of all that and of what detection found.

mod helpers;
mod join;
mod mirrors;
mod relaxations;
mod samples;
mod shapes;
mod shifts;
mod trial;

use itertools::Itertools;
pub(crate) use samples::is_refuted;
use trial::{Trial, Worth};

use crate::base::{Budget, Stop};
use crate::language::ground::GroundModel;
use crate::language::term::{Datum, VarId};
use crate::symmetry::describe::{Description, SetRole};
use crate::symmetry::detect::{Affine, Candidate, Detector, Extension, Image, Symmetries};
use crate::symmetry::prove::{Prover, Tour};

/// A larger model gets no conjectures.
const MOST_TERMS: usize = 25_000;
/// Nor does one with more terms than this, if its known symmetries are many and move all that matters.
const FEW_TERMS: usize = 600;
const BITS_OF_MANY: u64 = 64;
/// The steps that any model may take, and the further steps for each of its terms.
const BASE_STEPS: u64 = 2_000_000;
const STEPS_PER_TERM: u64 = 100;

/// A map of assignments, which may or may not be a symmetry. It says what some variables become.
/// Helpers follow from the others unless it names one, and all else stays.
#[derive(Clone, Debug)]
enum Conjecture {
    /// In order of the variables.
    Images(Vec<(VarId, Image)>),
    Inverse(Tour),
}

impl Conjecture {
    /// `None` unless it sends each domain onto the next, and changes something.
    fn renaming(
        model: &GroundModel,
        images: impl Iterator<Item = (VarId, Image)>,
    ) -> Option<Conjecture> {
        let terms = &model.terms;
        let changed = images.filter(|(variable, image)| *image != Image::Of(*variable));
        let images = changed.sorted_by_key(|it| it.0).collect_vec();
        let fits = |(target, image): &(VarId, Image)| match image {
            _ if model.pinned[target.index()] => false,
            Image::Of(source) => {
                (terms.domain_id(*source), terms.kind_of(*source))
                    == (terms.domain_id(*target), terms.kind_of(*target))
                    && model.share_notation(*source, *target)
            }
            Image::Table(source, table) => {
                Image::can_rename(model, *source)
                    && Image::can_rename(model, *target)
                    && table
                        .iter()
                        .map(|it| it.1)
                        .sorted_unstable()
                        .eq(terms.domain(*target).iter())
            }
            Image::Affine(_) => true,
            Image::Chosen(_) => false,
        };
        (!images.is_empty() && images.iter().all(fits)).then_some(Conjecture::Images(images))
    }

    fn of_candidate(model: &GroundModel, candidate: &Candidate<'_>) -> Option<Conjecture> {
        Conjecture::renaming(model, Image::of_candidate(model, candidate)?.into_iter())
    }

    fn targets(&self) -> Vec<VarId> {
        match self {
            Conjecture::Images(images) => images.iter().map(|it| it.0).collect(),
            Conjecture::Inverse(tour) => tour.variables.clone(),
        }
    }

    /// With the old values of the helpers that it does not name.
    fn applied(&self, values: &[Datum]) -> Option<Vec<Datum>> {
        let Tour { variables, low, .. } = match self {
            Conjecture::Images(images) => return Image::applied(images, values),
            Conjecture::Inverse(tour) => tour,
        };
        let mut new = values.to_vec();
        for (node, variable) in (*low..).zip(variables) {
            let next = variables.get((values[variable.index()].int()? - low) as usize)?;
            new[next.index()] = Datum::Int(node);
        }
        Some(new)
    }
}

/// `affine` is `Image::Of` or a table where it has one variable, so that the result is a renaming.
fn image_of_affine(model: &GroundModel, affine: Affine) -> Image {
    match affine.parts[..] {
        [(source, 1)] if affine.constant == 0 => Image::Of(source),
        [(source, factor)] if Image::can_rename(model, source) => {
            Image::of_function(source, model.terms.domain(source), |it| {
                it.saturating_mul(factor).saturating_add(affine.constant)
            })
        }
        _ => Image::Affine(affine),
    }
}

/// What detection found, and what to start from.
#[derive(Clone, Copy)]
pub(crate) struct Known<'a> {
    pub symmetries: &'a Symmetries,
    /// The roles that derivation suggests.
    pub roles: &'a [SetRole],
    pub description: &'a Description,
}

impl Known<'_> {
    fn is_unconstrained(&self, variable: VarId) -> bool {
        self.description.unconstrained.binary_search(&variable).is_ok()
    }

    /// Whether one more symmetry would hardly matter.
    fn is_plenty(&self, model: &GroundModel) -> bool {
        let factors =
            self.description.factors.iter().filter(|it| !self.description.are_minor(&it.variables));
        let (moved, bits) = factors.fold((0, 0), |sums, it| {
            (sums.0 + it.variables.len(), sums.1 + it.order.as_ref().map_or(0, |it| it.bits() - 1))
        });
        let declared = model.terms.variables().take(model.declared_count());
        let open =
            declared.filter(|&it| !model.terms.is_fixed(it) && !self.description.are_minor(&[it]));
        bits > BITS_OF_MANY && moved >= open.count()
    }
}

/// `None` if nothing more is proved. Call it on a large stack.
pub(crate) fn extend(
    model: &GroundModel,
    known: Known<'_>,
    detector: &mut Detector,
    stop: &Stop,
) -> Option<Extension> {
    let most_terms = if known.is_plenty(model) { FEW_TERMS } else { MOST_TERMS };
    if model.partial || model.terms.len() > most_terms || !known.symmetries.finished {
        return None;
    }
    let budget = Budget::new(BASE_STEPS + STEPS_PER_TERM * model.terms.len() as u64, stop);
    let mut trial = Trial::new(model, Prover::new(model, budget).ok()?, known, detector);
    // The likeliest come first, since the budget may end.
    trial.singly(Worth::Searched, Trial::try_turns);
    trial.singly(Worth::Searched, Trial::try_mirrors);
    let mut roles = trial.roles();
    roles.retain(|role| !trial.try_role(role));
    trial.try_relaxations();
    roles.iter().for_each(|role| trial.singly(Worth::Reasoned, |it| it.try_neighbours(role)));
    let shifts = shifts::find(model, known, stop);
    join::extension(model, known.symmetries, trial.proved, shifts, stop)
}
