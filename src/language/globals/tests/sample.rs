//! Small random calls, made from the signatures and rules of the table.

use std::collections::BTreeMap;

use fastrand::Rng;
use itertools::Itertools;

use crate::base::IntSet;
use crate::language::globals::call::{Call, Outcome, Range, length};
use crate::language::globals::{Axes, Built, Form, Operand, Place, Row, Sort, rows};
use crate::language::term::{ABSENT, Datum, Kind, TermId, Terms, Valuation, VarId};

/// One signature of the table.
pub struct Overload {
    pub row: &'static Row,
    pub form: &'static Form,
    pub declaration: String,
}

/// The overloads that can be enumerated: they take no floats or strings.
pub fn overloads() -> impl Iterator<Item = Overload> {
    let forms = rows().flat_map(|row| row.forms.iter().map(move |form| (row, form)));
    let all = forms.flat_map(|(row, form)| {
        form.signatures(row.name).map(move |declaration| Overload { row, form, declaration })
    });
    all.filter(|each| !each.declaration.contains("float") && !each.declaration.contains("string"))
}

/// A call of each overload, with few enough assignments to try them all.
pub fn samples(seed: u64) -> impl Iterator<Item = (Overload, Sample)> {
    let mut random = Rng::with_seed(seed);
    overloads().map(move |overload| {
        let sample = overload.sample(&mut random, 32);
        (overload, sample)
    })
}

/// A scalar has no axes and one cell.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Grid<T> {
    pub axes: Vec<Range>,
    pub cells: Vec<T>,
}

#[derive(Clone, Debug)]
pub enum Cell {
    Fixed(Datum),
    Variable(usize),
}

#[derive(Clone, Debug, Default)]
pub struct Sample {
    pub args: Vec<Grid<Cell>>,
    /// The type of each argument's cells, as the signature has it.
    pub types: Vec<String>,
    pub variables: Vec<(Kind, IntSet)>,
}

/// The value of a call, or `None` where it is undefined.
pub type Value = Option<Grid<Datum>>;

pub struct Compiled {
    pub terms: Terms,
    pub built: Built,
}

impl Compiled {
    pub fn value(&self, point: &[Datum]) -> Value {
        let assigned = |variable: VarId| Some(point[variable.index()].clone());
        let mut valuation = Valuation::new(&self.terms, assigned);
        let mut value = |term: &TermId| valuation.value(*term).expect("a meaning");
        value(&self.built.defined).has(1).then(|| Grid {
            axes: self.built.value.axes().to_vec(),
            cells: self.built.value.entries().iter().map(value).collect(),
        })
    }
}

fn values_of((kind, domain): &(Kind, IntSet)) -> Vec<Datum> {
    match kind {
        Kind::Set => {
            domain.iter().powerset().map(|s| Datum::Set(s.into_iter().collect())).collect()
        }
        _ => domain.iter().map(Datum::Int).collect(),
    }
}

impl Sample {
    pub fn points(&self) -> Vec<Vec<Datum>> {
        self.variables.iter().map(values_of).multi_cartesian_product().collect()
    }

    /// Terms that hold nothing but the variables.
    pub fn terms(&self) -> Terms {
        let mut terms = Terms::default();
        for (kind, domain) in &self.variables {
            terms.new_variable(*kind, domain);
        }
        terms
    }

    pub fn build_in(&self, terms: &mut Terms, row: &Row, budget: usize) -> Outcome<Built> {
        let operand = |arg: &Grid<Cell>| {
            let entries = arg.cells.iter().map(|cell| match cell {
                Cell::Variable(variable) => terms.use_of(VarId(*variable as u32)),
                Cell::Fixed(Datum::Set(members)) => terms.set(members),
                Cell::Fixed(value) => terms.int(value.int().unwrap()),
            });
            match (entries.collect_vec(), arg.axes.is_empty()) {
                (entries, true) => Operand::Term(entries[0]),
                (entries, false) => Operand::Array(arg.axes.clone(), entries),
            }
        };
        let args = self.args.iter().map(operand).collect_vec();
        let mut meter = super::unlimited();
        let mut call = Call::new(terms, row, &args, &mut meter)?;
        call.budget = budget;
        call.build()
    }

    pub fn compile(&self, row: &Row, budget: usize) -> Outcome<Compiled> {
        let mut terms = self.terms();
        let built = self.build_in(&mut terms, row, budget)?;
        assert!(!terms.overflowed());
        Ok(Compiled { terms, built })
    }

    /// With the values of `point` for the variables that `is_fixed` picks, and the rest renumbered.
    pub fn fixed(&self, point: &[Datum], is_fixed: impl Fn(usize) -> bool) -> Sample {
        let mut fixed = Sample { variables: Vec::new(), ..self.clone() };
        for cell in fixed.args.iter_mut().flat_map(|arg| &mut arg.cells) {
            match *cell {
                Cell::Variable(at) if is_fixed(at) => *cell = Cell::Fixed(point[at].clone()),
                Cell::Variable(at) => {
                    *cell = Cell::Variable(fixed.variables.len());
                    fixed.variables.push(self.variables[at].clone());
                }
                Cell::Fixed(_) => {}
            }
        }
        fixed
    }
}

impl Overload {
    /// The type of the cells and the name of each parameter.
    fn parameters(&self) -> impl Iterator<Item = (&str, &str)> {
        let list = self.declaration.split_once('(').unwrap().1.trim_end_matches(')');
        let parameters = list.split(", ").filter_map(|parameter| parameter.split_once(": "));
        parameters.map(|(of, name)| (of.rsplit("] of ").next().unwrap(), name))
    }

    /// A valid call with at most `most_points` assignments, at one of which it is true or defined.
    pub fn sample(&self, random: &mut Rng, most_points: usize) -> Sample {
        for _ in 0..20_000 {
            let sample = Draw::new(self, random).sample();
            let Ok(compiled) = sample.compile(self.row, 0) else { continue };
            let choices = sample.variables.iter().map(values_of).collect_vec();
            let mut pick = |values: &Vec<Datum>| values[random.usize(..values.len())].clone();
            let mut points = (0..12).map(|_| choices.iter().map(&mut pick).collect_vec());
            let Some(point) = points.find(|point| self.holds(&compiled.value(point))) else {
                continue;
            };
            let mut order = (0..choices.len()).collect_vec();
            random.shuffle(&mut order);
            let mut size = 1;
            order.retain(|&at| {
                let fits = size * choices[at].len() <= most_points;
                size *= if fits { choices[at].len() } else { 1 };
                fits
            });
            let sample = sample.fixed(&point, |at| !order.contains(&at));
            if sample.compile(self.row, 0).is_ok() {
                return sample;
            }
        }
        panic!("no call satisfies {}", self.declaration)
    }

    pub fn holds(&self, value: &Value) -> bool {
        let is_function = self.form.rule().result.is_some();
        value.as_ref().is_some_and(|value| is_function || value.cells[0].has(1))
    }
}

/// The choices for one sample.
struct Draw<'a> {
    overload: &'a Overload,
    random: &'a mut Rng,
    /// Whether the call counts things from 1.
    from_one: bool,
    ranges: BTreeMap<Sort, Range>,
    sample: Sample,
}

impl<'a> Draw<'a> {
    fn new(overload: &'a Overload, random: &'a mut Rng) -> Draw<'a> {
        let counts = [
            "int: N", "int: Q", "int: k", "spanning", "_sym", "arg_sort", "sum_pred", "_seq",
            "geost", "steiner",
        ];
        let from_one = counts.iter().any(|count| overload.declaration.contains(count));
        Draw { overload, random, from_one, ranges: BTreeMap::new(), sample: Sample::default() }
    }

    fn range(&mut self, sort: Option<Sort>) -> Range {
        let low = if self.from_one { 1 } else { self.random.i64(0..=2) };
        let fresh = (low, low + [0, 1, 1, 2, 2, 2, 3][self.random.usize(..7)]);
        sort.map_or(fresh, |sort| *self.ranges.entry(sort).or_insert(fresh))
    }

    fn sample(mut self) -> Sample {
        let places = &self.overload.form.rule().args;
        let shapes = places.iter().map(|place| match &place.axes {
            Axes::Each(sorts) => sorts.iter().map(|&sort| self.range(sort)).collect_vec(),
            _ => vec![self.range(None)],
        });
        let shapes = shapes.collect_vec();
        for ((of, name), (place, axes)) in self.overload.parameters().zip(places.iter().zip(shapes))
        {
            let axes = if name == "arcs" { vec![axes[0], (1, 2)] } else { axes };
            let count = axes.iter().map(|&axis| length(axis)).product();
            let cells = (0..count).map(|_| self.cell(of, name, place)).collect();
            self.sample.args.push(Grid { axes, cells });
            self.sample.types.push(of.to_owned());
        }
        if self.overload.row.name.contains("mdd") {
            self.layer_diagram();
        }
        self.sample
    }

    fn cell(&mut self, of: &str, name: &str, place: &Place) -> Cell {
        let counted = [("N", 'n'), ("E", 'e'), ("Q", '0'), ("S", 'v'), ("k", 'k')];
        let counted = counted.iter().find(|each| each.0 == name);
        if let Some(&(low, high)) = counted.and_then(|each| self.ranges.get(&Sort(each.1))) {
            let set = Datum::Set(IntSet::range(low, high));
            return Cell::Fixed(if of == "int" { Datum::Int(high) } else { set });
        }
        let variable = self.domain(of, place);
        if !of.starts_with("var") {
            let mut values = values_of(&variable);
            values.retain(|value| name != "shape" || value != &Datum::Set(IntSet::empty()));
            return Cell::Fixed(self.random.choice(values).unwrap());
        }
        self.sample.variables.push(variable);
        Cell::Variable(self.sample.variables.len() - 1)
    }

    fn domain(&mut self, of: &str, place: &Place) -> (Kind, IntSet) {
        let indices = place.values.and_then(|sort| self.ranges.get(&sort)).copied();
        let name = self.overload.row.name;
        let strays = i64::from(self.random.u8(..5) == 0 && !name.starts_with("cumulative"));
        let (kind, values) = match indices {
            _ if of.ends_with("bool") => (Kind::Bool, IntSet::range(0, 1)),
            _ if of.contains("set") => {
                let (low, high) = indices.unwrap_or((1, 3));
                (Kind::Set, IntSet::range(low, high))
            }
            _ if name.ends_with("orbitope") && of == "var int" => (Kind::Int, IntSet::range(0, 1)),
            Some((low, high)) => (Kind::Int, IntSet::range(low - strays, high)),
            None if of.starts_with("var") => (Kind::Int, IntSet::range(-strays, 3)),
            None => (Kind::Int, IntSet::range(strays, 3)),
        };
        if of.contains("opt") {
            return (Kind::Int, values.union(&IntSet::single(ABSENT)));
        }
        (kind, values)
    }

    /// Random levels and edges would almost never make a diagram. This one has as many nodes on
    /// each level but the first, and one value for each edge unless edges may share values.
    fn layer_diagram(&mut self) {
        let (args, name) = (&mut self.sample.args, self.overload.row.name);
        let (depth, edges) = (args[0].cells.len() as i64, args[4].cells.len() as i64);
        let fixed = |value: i64| Cell::Fixed(Datum::Int(value));
        // MiniZinc lets a diagram with costs have no node that is never passed.
        let width = if name == "cost_mdd" { 1 } else { 2 };
        let nodes = 1 + width * (depth - 1);
        args[1].cells = vec![fixed(nodes)];
        let levels = (1..=nodes).map(|node| fixed((node + width - 2) / width + 1)).collect();
        args[2] = Grid { axes: vec![(1, nodes)], cells: levels };
        for edge in 0..edges {
            let mut node_on = |level: i64| match level {
                1 => 1,
                _ if level > depth => 0,
                _ => 1 + width * (level - 1) - self.random.i64(0..width),
            };
            let (level, at) = (edge % depth + 1, edge as usize);
            args[4].cells[at] = fixed(node_on(level));
            args[if name == "cost_mdd" { 7 } else { 6 }].cells[at] = fixed(node_on(level + 1));
            if name != "mdd_nondet" {
                args[5].cells[at] = Cell::Fixed(Datum::Set(IntSet::single(edge)));
            }
        }
    }
}
