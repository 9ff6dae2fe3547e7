//! The things that a modeller has a word for: rotations, mirrors, reversals and transpositions.
//!
//! Each is proposed as a permutation of a frame's marks, and is told only if the group has it.

use itertools::Itertools;

use super::frame::Frame;
use crate::algebra::group::Perm;

/// "The values of `seat`" + "can be" + "rotated".
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Motion {
    pub subject: Subject,
    pub participle: String,
    /// It holds if all of these are in the group.
    pub perms: Vec<Perm>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Subject {
    Array,
    /// All the members of a coordinate.
    Coordinate(usize),
    /// Some of its members, each alone or in a block.
    Members(usize, Vec<Vec<i64>>),
}

#[derive(Default)]
struct Proposals(Vec<Motion>);

impl Proposals {
    /// Each of `perms` is a product, and nothing is proposed if the frame lacks one of its factors.
    fn add(&mut self, subject: Subject, participle: &str, perms: &[&[&Option<Perm>]]) {
        let product = |factors: &&[&Option<Perm>]| {
            factors.iter().try_fold(Perm::identity(), |all, it| Some(all.then(it.as_ref()?)))
        };
        let perms: Option<Vec<Perm>> = perms.iter().map(product).collect();
        self.0.extend(perms.map(|perms| Motion { subject, participle: participle.into(), perms }));
    }
}

/// Those that say most come first. Part of an array has no shape, so only its values get any.
pub(super) fn named(frame: &Frame<'_>, is_whole: bool, is_boolean: bool) -> Vec<Motion> {
    let (width, values) = (frame.coordinates.len(), frame.value_coordinate());
    let (rank, mut all) = (values.unwrap_or(width), Proposals::default());
    let reversals = (0..width).map(|at| frame.reversal(at)).collect_vec();
    let rotations = (0..width).map(|at| frame.rotation(at)).collect_vec();
    let axes = if is_whole { 0..rank } else { 0..0 };
    // A list with its values is a board too, as in n queens.
    if is_whole && (rank == 2 || width == 2) {
        let (turned, rows, columns) = (frame.exchange(0, 1), &reversals[0], &reversals[1]);
        if frame.coordinates[0].len() > 2 {
            all.add(
                Subject::Array,
                "rotated and mirrored like a square board",
                &[&[&turned], &[rows]],
            );
        }
        let word = if rank == 2 {
            "transposed"
        } else {
            "inverted, so that positions and values change roles"
        };
        all.add(Subject::Array, word, &[&[&turned]]);
        all.add(Subject::Array, "mirrored in its other diagonal", &[&[&turned, rows, columns]]);
        all.add(Subject::Array, "turned by a quarter", &[&[&turned, rows]]);
    }
    for axis in axes.clone() {
        let subject = if rank == 1 { Subject::Array } else { Subject::Coordinate(axis) };
        all.add(subject.clone(), "rotated", &[&[&rotations[axis]]]);
        let (subject, word) = match (rank, axis) {
            (2, 0) => (Subject::Array, "mirrored top to bottom"),
            (2, _) => (Subject::Array, "mirrored left to right"),
            _ => (subject, "reversed"),
        };
        all.add(subject, word, &[&[&reversals[axis]]]);
    }
    if let (true, [rows, columns]) = (is_whole, &reversals[..rank]) {
        all.add(Subject::Array, "turned by half", &[&[rows, columns]]);
    }
    for [a, b] in axes.clone().array_combinations().filter(|_| rank > 2) {
        let word = format!("transposed in its axes {} and {}", a + 1, b + 1);
        all.add(Subject::Array, &word, &[&[&frame.exchange(a, b)]]);
    }
    let Some(values) = values else { return all.0 };
    let (subject, word) = match frame.coordinates[values].len() {
        _ if is_boolean => (Subject::Array, "negated"),
        2 => (Subject::Coordinate(values), "swapped"),
        _ => (Subject::Coordinate(values), "mirrored"),
    };
    all.add(subject.clone(), "rotated", &[&[&rotations[values]]]);
    all.add(subject, word, &[&[&reversals[values]]]);
    for axis in axes {
        let subject = if rank == 1 { Subject::Array } else { Subject::Coordinate(axis) };
        let along = |verb: &str| format!("{verb} with the values {verb} too");
        all.add(subject.clone(), &along("rotated"), &[&[&rotations[axis], &rotations[values]]]);
        let mirror = format!("reversed with the values {word}");
        all.add(subject.clone(), &mirror, &[&[&reversals[axis], &reversals[values]]]);
        if rank > 1 {
            all.add(subject, "exchanged with the values", &[&[&frame.exchange(axis, values)]]);
        }
    }
    all.0
}
