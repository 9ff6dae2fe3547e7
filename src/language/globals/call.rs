//! The arguments and the result of one call to a global.

use super::meter::STEPS_TO_KEEP;
use super::row::Builder;
use super::{Axes, Form, Meter, Row, Sort};
use crate::base::IntSet;
use crate::language::term::{Kind, TermId, Terms};

/// A decomposition may have about this many terms, or this many for each entry of the arguments.
const BUDGET: usize = 10_000;
const BUDGET_PER_ENTRY: usize = 8;

/// The first and last index of an axis.
pub(super) type Range = (i64, i64);

/// An argument or the result of a global. Parameters are constant terms, and an optional integer
/// that is absent has the value [`ABSENT`](crate::language::term::ABSENT).
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Operand {
    Term(TermId),
    /// The inclusive range of each index, and the entries in row-major order.
    Array(Vec<(i64, i64)>, Vec<TermId>),
    Text(String),
}

impl Operand {
    pub(super) fn axes(&self) -> &[Range] {
        if let Operand::Array(axes, _) = self { axes } else { &[] }
    }

    pub(super) fn entries(&self) -> &[TermId] {
        match self {
            Operand::Array(_, entries) => entries,
            Operand::Term(term) => std::slice::from_ref(term),
            Operand::Text(_) => &[],
        }
    }
}

/// The result of a call.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Built {
    pub value: Operand,
    /// Where this is false the function is undefined, and `value` means nothing.
    pub defined: TermId,
}

impl Built {
    pub(super) fn term(term: TermId) -> Built {
        Built { value: Operand::Term(term), defined: TermId::TRUE }
    }

    pub(super) fn array(axes: &[Range], entries: Vec<TermId>) -> Built {
        Built { value: Operand::Array(axes.to_vec(), entries), defined: TermId::TRUE }
    }

    /// An array indexed from 1.
    pub(super) fn list(entries: Vec<TermId>) -> Built {
        Built::array(&[(1, entries.len() as i64)], entries)
    }

    pub(super) fn only_if(self, defined: TermId) -> Built {
        Built { defined, ..self }
    }
}

/// Why a call has no value. The text is a clause that does not name the global.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum BuildError {
    /// MiniZinc refuses the call too.
    #[error("{0}")]
    Invalid(String),
    /// The call is valid, but cannot be analysed.
    #[error("{0}")]
    Unsupported(String),
}

impl BuildError {
    pub(super) fn new(cause: impl Into<String>) -> BuildError {
        BuildError::Invalid(cause.into())
    }
}

pub(super) type Outcome<T = TermId> = Result<T, BuildError>;

/// An array of one axis.
#[derive(Clone, Copy)]
pub(super) struct Line<'a> {
    pub range: Range,
    pub entries: &'a [TermId],
}

impl<'a> Line<'a> {
    pub fn index_set(self) -> IntSet {
        IntSet::range(self.range.0, self.range.1)
    }

    pub fn indexed(self) -> impl Iterator<Item = (i64, TermId)> + Clone + 'a {
        (self.range.0..=self.range.1).zip(self.entries.iter().copied())
    }
}

/// A call whose arguments have the shapes that its form asks for. They are named by position.
pub(super) struct Call<'a> {
    pub terms: &'a mut Terms,
    /// The most terms that a decomposition may have.
    pub budget: usize,
    pub meter: &'a mut Meter,
    form: &'static Form,
    args: &'a [Operand],
    /// How many leading arguments have been read and set aside.
    skipped: usize,
}

impl<'a> Call<'a> {
    pub fn new(
        terms: &'a mut Terms,
        row: &Row,
        args: &'a [Operand],
        meter: &'a mut Meter,
    ) -> Outcome<Call<'a>> {
        let ranks: Vec<usize> = args.iter().map(|arg| arg.axes().len()).collect();
        let has_text = args.iter().any(|arg| matches!(arg, Operand::Text(_)));
        let form = row.form_to_build(&ranks);
        let form = form.filter(|form| has_text == form.signature.contains("string:"));
        let form = form.ok_or_else(|| BuildError::new("the arguments fit no signature"))?;
        let entries: usize = args.iter().map(|arg| arg.entries().len()).sum();
        let budget = BUDGET.max(BUDGET_PER_ENTRY * entries);
        let call = Call { terms, budget, meter, form, args, skipped: 0 };
        call.check_kinds()?;
        call.check_axes()?;
        Ok(call)
    }

    fn check_kinds(&self) -> Outcome<()> {
        for (position, arg) in self.args.iter().enumerate() {
            let word = match arg.entries().iter().map(|&entry| self.terms.kind(entry)).max() {
                Some(Kind::Set) => "set",
                Some(Kind::Float) => "float",
                _ => continue,
            };
            if !self.form.mentions(position, word) {
                return Err(self.invalid(position, &format!("hold no {word}")));
            }
        }
        Ok(())
    }

    /// Axes that the rule moves together must have one index set.
    fn check_axes(&self) -> Outcome<()> {
        let mut seen: Vec<(Sort, usize, &[Range])> = Vec::new();
        for (position, place) in self.form.rule().args.iter().enumerate() {
            let Axes::Each(sorts) = &place.axes else { continue };
            let axes = self.axes(position);
            let each = axes.chunks(if sorts.len() == 1 { axes.len() } else { 1 });
            for (sort, ranges) in sorts.iter().zip(each).filter_map(|(s, r)| s.zip(Some(r))) {
                match seen.iter().find(|earlier| earlier.0 == sort) {
                    Some(&(_, earlier, others)) if !same_indices(ranges, others) => {
                        let other = self.form.parameter(earlier);
                        return Err(self.invalid(position, &format!("be indexed like `{other}`")));
                    }
                    Some(_) => {}
                    None => seen.push((sort, position, ranges)),
                }
            }
        }
        Ok(())
    }

    pub fn build(mut self) -> Outcome<Built> {
        // An array without entries can still have any number of rows.
        let hollow = self.args.iter().filter(|arg| arg.entries().is_empty());
        let longest = hollow.flat_map(Operand::axes).map(|&axis| length(axis)).max();
        let built =
            self.charge(&[longest.unwrap_or(0), STEPS_TO_KEEP]).then(|| match self.form.builder {
                Builder::Term(build) => build(&mut self).map(Built::term),
                Builder::General(build) => build(&mut self),
            });
        let built = if self.meter.ran_out() { None } else { built };
        built.unwrap_or_else(|| Err(BuildError::Unsupported("it is too large".into())))
    }

    /// Whether a decomposition into the product of these numbers of terms is small enough.
    pub fn affords(&self, factors: &[usize]) -> bool {
        factors.iter().copied().fold(1, usize::saturating_mul) <= self.budget
    }

    /// Whether each entry may be tested against each value. That is what shows bins to be
    /// interchangeable, and the tests are shared with the rest of the model, so it may cost more.
    pub fn affords_tests(&self, entries: usize, values: usize) -> bool {
        entries.saturating_mul(values) <= self.budget.saturating_mul(8)
    }

    /// Numbers the arguments from `count` onwards from 0.
    pub fn skip(&mut self, count: usize) -> &mut Self {
        self.skipped += count;
        self.args = &self.args[count..];
        self
    }

    pub fn invalid(&self, position: usize, duty: &str) -> BuildError {
        BuildError::new(format!("`{}` must {duty}", self.form.parameter(self.skipped + position)))
    }

    pub fn require(&self, holds: bool, position: usize, duty: &str) -> Outcome<()> {
        if holds { Ok(()) } else { Err(self.invalid(position, duty)) }
    }

    pub fn args(&self) -> &'a [Operand] {
        self.args
    }

    pub fn axes(&self, position: usize) -> &'a [Range] {
        self.args[position].axes()
    }

    pub fn entries(&self, position: usize) -> &'a [TermId] {
        self.args[position].entries()
    }

    pub fn line(&self, position: usize) -> Line<'a> {
        Line { range: self.axes(position)[0], entries: self.entries(position) }
    }

    /// The rows of an array of two axes.
    pub fn rows(&self, position: usize) -> Vec<&'a [TermId]> {
        let [height, width] = [0, 1].map(|axis| length(self.axes(position)[axis]));
        (0..height).map(|row| &self.entries(position)[row * width..][..width]).collect()
    }

    pub fn term(&self, position: usize) -> TermId {
        self.entries(position).first().copied().unwrap_or(TermId::FALSE)
    }

    pub fn int(&self, position: usize) -> Outcome<i64> {
        let value = self.terms.as_int(self.term(position));
        value.ok_or_else(|| self.invalid(position, "be a fixed integer"))
    }

    pub fn ints(&self, position: usize) -> Outcome<Vec<i64>> {
        let values = self.entries(position).iter().map(|&entry| self.terms.as_int(entry));
        values.collect::<Option<_>>().ok_or_else(|| self.invalid(position, "hold fixed integers"))
    }

    pub fn set(&self, position: usize) -> Outcome<IntSet> {
        let members = self.terms.as_set(self.term(position)).cloned();
        members.ok_or_else(|| self.invalid(position, "be a fixed set"))
    }

    /// The sets are in `terms`, so that one that stands in many places is not copied for each.
    pub fn sets(&self, position: usize) -> Outcome<Vec<&IntSet>> {
        let sets = self.entries(position).iter().map(|&entry| self.terms.as_set(entry));
        sets.collect::<Option<_>>().ok_or_else(|| self.invalid(position, "hold fixed sets"))
    }

    /// The members of each fixed set at `position`, as offsets into the argument `array`.
    pub fn offset_sets(&mut self, position: usize, array: usize) -> Outcome<Vec<Vec<usize>>> {
        let most = length(self.axes(array)[0]) as u64;
        let members = self.sets(position)?.iter().map(|set| set.len().min(most) as usize).sum();
        if !self.charge(&[members]) {
            return Ok(vec![Vec::new(); self.entries(position).len()]);
        }
        let offsets =
            |set: &IntSet| set.iter().map(|it| self.offset(it, position, array)).collect();
        self.sets(position)?.into_iter().map(offsets).collect()
    }

    /// Checks that an axis of `array` is indexed from 1 to the argument `count`.
    pub fn require_count(&self, count: usize, array: usize, axis: usize) -> Outcome<()> {
        let holds = same_indices(&self.axes(array)[axis..=axis], &[(1, self.int(count)?)]);
        let name = self.form.parameter(self.skipped + count);
        self.require(holds, array, &format!("be indexed by 1..{name}"))
    }

    /// The fixed integers at `position`, as offsets into the first axis of the argument `array`.
    pub fn offsets(&self, position: usize, array: usize) -> Outcome<Vec<usize>> {
        self.ints(position)?.into_iter().map(|index| self.offset(index, position, array)).collect()
    }

    /// An index that the argument at `position` holds, as an offset into `array`.
    pub fn offset(&self, index: i64, position: usize, array: usize) -> Outcome<usize> {
        let (low, high) = self.axes(array)[0];
        if (low..=high).contains(&index) {
            return Ok(index.abs_diff(low) as usize);
        }
        let name = self.form.parameter(self.skipped + array);
        Err(self.invalid(position, &format!("hold indices of `{name}`")))
    }
}

pub(super) fn length((low, high): Range) -> usize {
    if low > high { 0 } else { (high.abs_diff(low) as usize).saturating_add(1) }
}

fn same_indices(a: &[Range], b: &[Range]) -> bool {
    a == b || [a, b].iter().all(|axes| axes.iter().any(|&range| length(range) == 0))
}
