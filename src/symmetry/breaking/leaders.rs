//! Writes the lex-leader constraint of one symmetry: a solution is no greater than its image.
//!
//! For the reversal of `x`, that is `x <=lex [x[n + 1 - i] | i in 1..n]`. A symmetry that treats
//! each coordinate on its own is written as such a comprehension, and any other cell by cell. See
//! Grayland et al., §3.

use itertools::Itertools;

use super::Edition;
use super::anchors::Anchors;
use super::comparison::{Comparison, Entries};
use super::fold::folded_lists;
use super::listed::{LONGEST_LEX, Writer};
use super::members::ConstraintText;
use super::text::{self, Cells, Operand, Rewrite, array_literal, enum_range};
use crate::algebra::group::{LexConstraint, Perm, Point, lex_leader};
use crate::base::IntSet;
use crate::base::UnionFind;
use crate::language::ground::{Axis, Notation};
use crate::language::syntax::write::plus;
use crate::language::term::{ABSENT, Kind, VarId};
use crate::symmetry::describe::{Coordinate, separate, separate_exactly};
use crate::symmetry::detect::Symmetry;

/// With more positions than this, a comprehension reads better than a list.
const SHORT_LEX: usize = 6;
/// But not one that is longer than this and than the list, for the tables in it.
const LONG_TEXT: usize = 160;
const LONGEST_LOOKUP: usize = 64;
const LONGEST_COMPUTED_LOOKUP: u64 = 1_000;

impl Writer<'_> {
    /// The deciding variables that `symmetry` affects, in order.
    pub fn deciding(&self, symmetry: &Symmetry) -> Vec<VarId> {
        let affected =
            symmetry.links(&self.symmetries.layout).into_iter().map(|link| VarId(link.0)).dedup();
        self.ranking.sorted(affected.filter(|&variable| self.ranking.decides(variable)))
    }

    /// The pairs of a variable symmetry's constraint, turned so that each says "no greater".
    pub fn pairs(&self, perm: &Perm) -> LexConstraint {
        let deciding = perm.support().map(VarId).filter(|&variable| self.ranking.decides(variable));
        let order: Vec<Point> =
            self.ranking.sorted(deciding).into_iter().map(|variable| variable.0).collect();
        self.turned(lex_leader(perm, &order))
    }

    pub fn turned(&self, pairs: LexConstraint) -> LexConstraint {
        pairs
            .into_iter()
            .map(|(a, b)| if self.ranking.descends(VarId(a)) { (b, a) } else { (a, b) })
            .collect()
    }

    pub fn leader(&self, symmetry: &Symmetry) -> ConstraintText {
        self.anchored_leader(symmetry, &Anchors::default())
    }

    /// What the constraint says beyond `anchors`.
    pub fn anchored_leader(&self, symmetry: &Symmetry, anchors: &Anchors) -> ConstraintText {
        let Some(ties) = anchors.ties(self, symmetry) else {
            return ConstraintText::new(Vec::new(), true);
        };
        let (listed, length) = match symmetry {
            Symmetry::Variables(perm) => {
                let pairs = self.pairs(perm);
                (self.lex(&pairs), self.decisive(&pairs).unwrap_or(pairs.len()))
            }
            Symmetry::Literals(perm) => {
                self.literal_by_literal(perm, &self.deciding(symmetry)[ties..], anchors)
            }
        };
        // Past an anchor, a map that needs a table elsewhere may be a plain reflection.
        let is_whole = length > SHORT_LEX && (ties == 0 || !listed.is_full);
        let length = |text: &ConstraintText| {
            text.constraints.iter().map(|it| folded_lists(it, self.names).len()).sum::<usize>()
        };
        let reads_better = |whole: &ConstraintText| {
            self.edition == Edition::First || length(whole) <= LONG_TEXT.max(length(&listed))
        };
        is_whole
            .then(|| self.by_comprehension(symmetry))
            .flatten()
            .filter(reads_better)
            .unwrap_or(listed)
    }

    /// The constraint, and its number of positions.
    fn literal_by_literal(
        &self,
        perm: &Perm,
        variables: &[VarId],
        anchors: &Anchors,
    ) -> (ConstraintText, usize) {
        let layout = &self.symmetries.layout;
        // Where a position decides, the literals of the earlier ones equal their images.
        let mut equal = UnionFind::new(layout.point_count());
        let (mut comparisons, mut is_full) = (Vec::new(), true);
        for &variable in variables {
            let (points, descending) =
                (layout.points(variable.index()), self.ranking.descends(variable));
            let points: Vec<Point> =
                if descending { points.rev().collect() } else { points.collect() };
            let open: Vec<Point> = points
                .iter()
                .copied()
                .filter(|&point| equal.join(point, perm.image(point)))
                .collect();
            if open.is_empty() {
                continue;
            }
            if comparisons.len() >= LONGEST_LEX {
                is_full = false;
                break;
            }
            if !layout.slots()[variable.index()].is_split {
                let image = VarId(layout.variable_of(perm.image(open[0])) as u32);
                comparisons.push(self.comparison(variable, image, descending));
                continue;
            }
            match self.image_of(variable, perm, anchors) {
                Some(image) => {
                    let entries = after_mapping(self.entries(variable));
                    comparisons.push(Comparison::of_two(
                        self.entry(variable),
                        image,
                        entries,
                        descending,
                    ))
                }
                None => comparisons.extend(open.iter().map(|&point| {
                    let [own, image] = [point, perm.image(point)].map(|point| self.literal(point));
                    Comparison::of_two(own, image, Entries::Tests, true)
                })),
            }
            let stays_but_changes = |&point: &Point| {
                perm.image(point) != point
                    && layout.variable_of(perm.image(point)) == variable.index()
            };
            if self.kind(variable) != Kind::Set && points.iter().all(stays_but_changes) {
                break;
            }
        }
        let length = comparisons.len();
        is_full &= length <= 4 * LONGEST_LEX;
        comparisons.truncate(4 * LONGEST_LEX);
        let constraint = (length > 0).then(|| self.names.lex(&comparisons));
        (ConstraintText::new(Vec::from_iter(constraint), is_full), length)
    }

    fn literal(&self, point: Point) -> String {
        let (variable, value) = self.symmetries.layout.meaning(point);
        let (variable, value) = (VarId(variable as u32), value.unwrap_or(ABSENT));
        let (name, shown) =
            (text::variable(self.model, variable), self.notation(variable).source(value));
        match self.kind(variable) {
            Kind::Set => format!("{shown} in {name}"),
            _ if value == ABSENT => format!("absent({name})"),
            _ => format!("{name} = {shown}"),
        }
    }

    /// The value of `variable` in the image, if that is a simple function of one variable.
    fn image_of(&self, variable: VarId, perm: &Perm, anchors: &Anchors) -> Option<String> {
        let (source, table) = self.table_of(variable, perm)?;
        let written = |table: &[(i64, i64)]| {
            self.mapped_value(source, &self.entry(source), table, self.notation(variable))
        };
        let left = table
            .iter()
            .copied()
            .filter(|it| anchors.domain(self, source).contains(it.0))
            .collect_vec();
        let is_even = left.iter().map(|it| it.0.wrapping_add(it.1)).all_equal()
            || left.iter().all(|it| it.0 == it.1);
        let are_numbers = [source, variable].iter().all(|&it| *self.notation(it) == Notation::Int);
        let is_declared = self.model.declaration_of(source).has_small_domain;
        written(if is_even && are_numbers && is_declared && !left.is_empty() {
            &left
        } else {
            &table
        })
    }

    /// If one variable decides the value of `variable` in the image: that, and the function.
    pub fn table_of(&self, variable: VarId, perm: &Perm) -> Option<(VarId, Vec<(i64, i64)>)> {
        let layout = &self.symmetries.layout;
        let images = layout.points(variable.index()).map(|point| layout.meaning(perm.image(point)));
        let source = VarId(images.clone().map(|image| image.0).all_equal_value().ok()? as u32);
        let is_plain =
            |v: VarId| self.kind(v) != Kind::Set && !self.model.declaration_of(v).optional;
        let (own, other) = (self.model.terms.domain(variable), self.model.terms.domain(source));
        if !is_plain(variable) || !is_plain(source) || own.len() != other.len() {
            return None;
        }
        Some((
            source,
            images.filter_map(|image| image.1).zip(own.iter()).sorted_unstable().collect(),
        ))
    }

    /// As [`mapped`], for a `cell` that is declared like `variable`. Where only constraints bound
    /// it, arithmetic would make a new variable without bounds, and Gecode warns of those.
    fn mapped_value(
        &self,
        variable: VarId,
        cell: &str,
        table: &[(i64, i64)],
        to: &Notation,
    ) -> Option<String> {
        let declaration = self.model.declaration_of(variable);
        let formula = |argument: &str| mapped(argument, table, &declaration.values, to);
        let (direct, value) = (formula(cell)?, &self.names.value);
        if declaration.has_small_domain || declaration.values != Notation::Int || direct == cell {
            return Some(direct);
        }
        let (low, high) = (table.first()?.0, table.last()?.0);
        if high.abs_diff(low) > LONGEST_COMPUTED_LOOKUP {
            return Some(direct);
        }
        let range = format!("{low}..{high}");
        Some(format!("array1d({range}, [{} | {value} in {range}])[{cell}]", formula(value)?))
    }

    /// One comprehension for each array, when the symmetry treats each coordinate on its own.
    fn by_comprehension(&self, symmetry: &Symmetry) -> Option<ConstraintText> {
        let arrays = self
            .deciding(symmetry)
            .into_iter()
            .map(|variable| self.model.declaration_index(variable))
            .dedup();
        let arrays: Vec<usize> = arrays.collect();
        let described = |array: usize| &self.arrays[array];
        let have_one_type =
            arrays.iter().map(|&array| described(array).kind == Some(Kind::Float)).all_equal();
        let comparisons = arrays.iter().map(|&array| {
            let form = match self.edition {
                Edition::First => {
                    separate_exactly(self.model, &self.symmetries.layout, symmetry, array)
                }
                Edition::Current => separate(self.model, &self.symmetries.layout, symmetry, array),
            }?;
            self.comprehension(&self.cells(array)?, &form)
        });
        if !have_one_type {
            return None;
        }
        let comparisons: Vec<Comparison> = comparisons.collect::<Option<_>>()?;
        Some(ConstraintText::new(vec![self.names.lex(&comparisons)], true))
    }

    fn comprehension(&self, cells: &Cells<'_>, form: &[Coordinate]) -> Option<Comparison> {
        let declaration = &self.model.declarations[cells.array_order.array];
        let (rank, domain) = (declaration.axes.len(), self.model.terms.domain(declaration.first));
        let values = Axis {
            low: domain.min().unwrap_or(0),
            len: domain.len() as usize,
            notation: declaration.values.clone(),
        };
        let changes_values =
            form.get(rank).is_some_and(|value| value.source != rank || !value.is_identity());
        if changes_values && (!domain.is_range() || declaration.optional) {
            return None;
        }
        let axis = |at: usize| declaration.axes.get(at).unwrap_or(&values);
        let name =
            |at: usize| if at < rank { self.names.axis(at) } else { self.names.value.as_str() };
        let table = |target: usize| {
            let Coordinate { source, offsets } = &form[target];
            offsets
                .iter()
                .enumerate()
                .map(move |(from, &to)| (axis(*source).index(from), axis(target).index(to)))
        };
        let image = |target: usize| {
            let source = form[target].source;
            mapped(
                name(source),
                &table(target).collect_vec(),
                &axis(source).notation,
                &axis(target).notation,
            )
        };
        let indices: Vec<String> = (0..rank).map(image).collect::<Option<_>>()?;
        if changes_values && (cells.is_set() || form[rank].source != rank) {
            return Some(self.over_literals(cells, &indices, &image(rank)?, domain));
        }
        let inverse: Vec<(i64, i64)> = if changes_values {
            table(rank).map(|(a, b)| (b, a)).sorted().collect()
        } else {
            Vec::new()
        };
        let value =
            |cell: &str| self.mapped_value(declaration.first, cell, &inverse, &values.notation);
        value("")?;
        let image = Rewrite {
            index: &|axis| indices[axis].clone(),
            value: &|cell| value(cell).unwrap_or_default(),
        };
        Some(Comparison {
            left: cells.ordered(&[]),
            right: cells.rewritten(&[], &image),
            entries: if changes_values { after_mapping(cells.entries()) } else { cells.entries() },
            descending: cells.descends(),
        })
    }

    /// Compares the truth of each literal with that of its image, which has these coordinates.
    fn over_literals(
        &self,
        cells: &Cells<'_>,
        indices: &[String],
        value: &str,
        domain: &IntSet,
    ) -> Comparison {
        let declaration = &self.model.declarations[cells.array_order.array];
        let values = self.set_literal(declaration.first, domain);
        let values =
            if cells.array_order.descending { format!("reverse({values})") } else { values };
        let mut generators = cells.generators(&cells.array_order.priority);
        generators.push(format!("{} in {values}", self.names.value));
        let side = |indices: Vec<String>, value: &str| {
            let cell = declaration.cell(indices, ", ");
            let literal = if cells.is_set() {
                format!("{value} in {cell}")
            } else {
                format!("{cell} = {value}")
            };
            Operand::Many(format!("[{literal} | {}]", generators.join(", ")))
        };
        let plain = (0..indices.len()).map(|axis| self.names.axis(axis).to_owned()).collect();
        Comparison {
            left: side(plain, &self.names.value),
            right: side(indices.to_vec(), value),
            entries: Entries::Tests,
            descending: true,
        }
    }
}

/// What a variable and its [`mapped`] image are compared as.
fn after_mapping(entries: Entries) -> Entries {
    if entries == Entries::Booleans { Entries::Numbers } else { entries }
}

/// An expression for the function that `table` gives in ascending order, applied to `argument`.
fn mapped(argument: &str, table: &[(i64, i64)], from: &Notation, to: &Notation) -> Option<String> {
    if table.iter().all(|(a, b)| a == b) && (from == to || table.is_empty()) {
        return Some(argument.to_owned());
    }
    let (first, len) = (table[0], table.len() as i64);
    let is_range = table[table.len() - 1].0.checked_sub(first.0) == Some(len - 1);
    let follows =
        |rule: &dyn Fn(i128) -> i128| table.iter().all(|&(a, b)| rule(a.into()) == i128::from(b));
    let (shift, sum) = (first.1.checked_sub(first.0)?, first.1.checked_add(first.0)?);
    let low = table.iter().map(|pair| pair.1).min()?;
    let step = (shift - low).rem_euclid(len);
    let can_list = is_range && table.len() <= LONGEST_LOOKUP;
    let list = || array_literal(to, table.iter().map(|pair| pair.1));
    Some(match (from, to) {
        (Notation::Bool, Notation::Bool) => format!("1 - {argument}"),
        (Notation::Enum(of), _) if can_list => {
            format!(
                "array1d({}, {})[{argument}]",
                enum_range(of, first.0, first.0 + len - 1),
                list()
            )
        }
        // Arithmetic on a member of an enum is deprecated.
        (Notation::Enum(_), _) => return None,
        (_, Notation::Int) if follows(&|a| a + i128::from(shift)) => plus(argument, shift),
        (_, Notation::Int) if follows(&|a| i128::from(sum) - a) => format!("{sum} - {argument}"),
        (_, Notation::Int)
            if first.0 >= 0
                && follows(&|a| (a + i128::from(step)) % i128::from(len) + i128::from(low)) =>
        {
            plus(&format!("({}) mod {len}", plus(argument, step)), low)
        }
        (Notation::Int, _) if can_list => format!("{}[{}]", list(), plus(argument, 1 - first.0)),
        _ => return None,
    })
}
