//! Evaluates each sort's condition on given data, and returns its classes of interchangeable
//! members.
//!
//! With the condition `size[i] = size[j]` and `size = [2, 5, 2, 5, 7]`, the classes are `{1, 3}`
//! and `{2, 4}`.

use std::hash::Hash;

use indexmap::IndexSet;
use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::twins::least_twins;
use super::{ArrayTest, Classes, Condition, Derivation, Sort, Subscript, Verdict};
use crate::base::{FileId, IntSet, Limits, Stop, Stopped};
use crate::language::ground::{self, Axis, Constant};
use crate::language::model::Model;
use crate::language::syntax::{parse_expression, quote_identifier};

/// The classes of each of [`Derivation::sorts`]. A sort has none if it is blocked, if its data is
/// missing or if it is past the limit on size. Call it on a large stack.
pub(crate) fn instantiate(
    model: &Model,
    derivation: &Derivation,
    limits: &Limits,
    stop: &Stop,
) -> Result<Vec<Classes>, Stopped> {
    let texts = derivation.sorts.iter().flat_map(texts_needed).unique();
    let parsed = texts.filter_map(|text| {
        let expr = parse_expression(FileId::MODEL, &text, limits).ok()?;
        Some((text, expr))
    });
    let (texts, exprs): (Vec<String>, Vec<_>) = parsed.unzip();
    let values = texts.into_iter().zip(ground::evaluate(model, &exprs, limits, stop));
    let values = values.filter_map(|(text, value)| Some((text, value.ok()?))).collect();
    let data = Data { values, size: limits.size };
    let each = derivation.sorts.iter().map(|sort| {
        stop.check()?;
        Ok(data.classes(sort).unwrap_or_default())
    });
    each.collect()
}

/// Whether each of these Boolean expressions is true of the data. Call it on a large stack.
pub(crate) fn all_hold(model: &Model, conditions: &[String], limits: &Limits, stop: &Stop) -> bool {
    conditions.iter().all(|text| {
        parse_expression(FileId::MODEL, text, limits).is_ok_and(|expr| {
            matches!(ground::evaluate(model, &[expr], limits, stop)[..], [Ok(Constant::Bool(true))])
        })
    })
}

fn texts_needed(sort: &Sort) -> Vec<String> {
    let mut texts = vec![sort.set.text.clone()];
    match &sort.verdict {
        Verdict::Interchangeable => {}
        Verdict::Blocked(_) => texts.clear(),
        Verdict::Piecewise(it) => {
            texts.extend(it.hypotheses.iter().chain(&it.exceptions).chain(&it.sets).cloned());
            texts.extend(it.arrays.iter().map(|test| quote_identifier(&test.name).into_owned()));
        }
    }
    texts
}

struct Data {
    values: FxHashMap<String, Constant>,
    size: usize,
}

/// The members of a sort, and a number for the class of each.
struct MemberClasses {
    /// Ascending.
    members: Vec<i64>,
    class: Vec<usize>,
}

impl MemberClasses {
    fn position(&self, member: i64) -> Option<usize> {
        // Most sets have no holes.
        let guess = member.abs_diff(*self.members.first()?) as usize;
        let is_right = self.members.get(guess) == Some(&member);
        if is_right { Some(guess) } else { self.members.binary_search(&member).ok() }
    }

    /// Parts the members whose keys differ.
    fn refine<K: Hash + Eq>(&mut self, keys: impl IntoIterator<Item = K>) {
        let mut numbers = IndexSet::<_, FxBuildHasher>::default();
        for (class, key) in self.class.iter_mut().zip(keys) {
            *class = numbers.insert_full((*class, key)).0;
        }
    }

    fn refine_by<K: Hash + Eq>(&mut self, key: impl Fn(i64) -> K) {
        self.refine(self.members.iter().map(|&member| key(member)).collect_vec());
    }

    fn classes(self) -> Classes {
        let mut classes = vec![Vec::new(); self.class.iter().max().map_or(0, |last| last + 1)];
        self.members.into_iter().zip(self.class).for_each(|(member, at)| classes[at].push(member));
        classes.retain(|class| class.len() > 1);
        classes
    }
}

impl Data {
    fn classes(&self, sort: &Sort) -> Option<Classes> {
        let condition = match &sort.verdict {
            Verdict::Blocked(_) => return None,
            Verdict::Interchangeable => &Condition::default(),
            Verdict::Piecewise(condition) => condition,
        };
        let set = self.integers(&sort.set.text).filter(|set| set.len() <= self.size as u64)?;
        let holds = |text: &String| self.values.get(text) == Some(&Constant::Bool(true));
        if !condition.hypotheses.iter().all(holds) {
            return None;
        }
        let mut partition =
            MemberClasses { members: set.iter().collect(), class: vec![0; set.len() as usize] };
        for text in &condition.exceptions {
            let exception = self.integers(text)?;
            partition.refine_by(|member| exception.contains(member).then_some(member));
        }
        for text in &condition.sets {
            let part = self.integers(text)?;
            partition.refine_by(|member| part.contains(member));
        }
        for test in &condition.arrays {
            self.refine_by_array(&mut partition, &set, test)?;
        }
        Some(partition.classes())
    }

    fn integers(&self, text: &str) -> Option<IntSet> {
        integers(self.values.get(text)?)
    }

    /// Reads the array as facts about one member or about two, each with a label for the rest.
    fn refine_by_array(
        &self,
        partition: &mut MemberClasses,
        set: &IntSet,
        test: &ArrayTest,
    ) -> Option<()> {
        let Constant::Array(axes, cells) = self.values.get(&*quote_identifier(&test.name))? else {
            return None;
        };
        let position = |member: i64| partition.position(member);
        let mut labels = IndexSet::<_, FxBuildHasher>::default();
        let mut facts = Vec::new();
        for (at, cell) in cells.iter().enumerate() {
            let Some((indices, line)) = locate(at, axes, &test.axes) else { continue };
            let Some(own) = indices.into_iter().map(position).collect::<Option<Vec<_>>>() else {
                continue;
            };
            let mut label = |content| labels.insert_full((line, content)).0;
            if !test.values {
                facts.push((own[0], own[own.len() - 1], label(Content::of(cell))));
                continue;
            }
            let (held, inside) = (integers(cell)?, label(Content::Member));
            for to in held.intersect(set).iter().filter_map(position) {
                facts.push((own.first().copied().unwrap_or(to), to, inside));
            }
            facts.extend(
                own.first().map(|&from| (from, from, label(Content::Integers(held.minus(set))))),
            );
            if facts.len() > self.size {
                return None;
            }
        }
        partition.refine(least_twins(partition.class.len(), &facts));
        Some(())
    }
}

/// What an entry of an array says.
#[derive(PartialEq, Eq, Hash)]
enum Content {
    Member,
    Integers(IntSet),
    Shown(String),
}

impl Content {
    fn of(cell: &Constant) -> Content {
        integers(cell).map_or_else(|| Content::Shown(cell.to_string()), Content::Integers)
    }
}

fn integers(value: &Constant) -> Option<IntSet> {
    match value {
        Constant::Int(value, _) => Some(IntSet::single(*value)),
        Constant::Set(set, _) => Some(set.clone()),
        _ => None,
    }
}

/// A cell's indices on the swapped axes, and a number for its place on the others; `None` if the
/// cell is not read.
fn locate(mut cell: usize, axes: &[Axis], subscripts: &[Subscript]) -> Option<(Vec<i64>, usize)> {
    let (mut swapped, mut line) = (Vec::new(), 0);
    for (axis, subscript) in axes.iter().zip(subscripts).rev() {
        let offset = cell % axis.len;
        cell /= axis.len;
        match *subscript {
            Subscript::Swapped => swapped.push(axis.index(offset)),
            Subscript::Every => line = line * axis.len + offset,
            Subscript::Only(index) if index != axis.index(offset) => return None,
            Subscript::Only(_) => {}
        }
    }
    Some((swapped, line))
}
