//! An analysis as plain data, which is also what `check --json` prints.

use std::collections::BTreeMap;

use itertools::Itertools;
use num_bigint::BigUint;
use rustc_hash::FxHashMap;
use serde::Serialize;

use super::{Analysis, Code, Instance, Level, Severity, Status, SymmetryKind};
use crate::algebra::group::{Perm, Point, decimal};
use crate::base::words::{counted, listed, shortened};
use crate::base::{Problem, Span};
use crate::language::term::VarId;
use crate::symmetry::breaking::items;
use crate::symmetry::detect::{Map, Symmetry};

/// The symmetries and diagnostics of a model. Orders are decimal numbers of any length.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Report {
    /// The version of this format. Later releases only add to it.
    pub schema: u32,
    /// If not, a limit cut the analysis short: all is still sound, and the orders are lower bounds.
    pub finished: bool,
    /// Which symmetries were sought.
    pub level: Level,
    /// The data files that were read, and `-D` for each text that was given.
    pub data: Vec<String>,
    /// Every top-level decision variable without a value, in declaration and row-major order.
    pub variables: Vec<String>,
    /// The order of the group that the generators over variables generate.
    pub variable_order: String,
    /// The order of the group that all the generators generate.
    pub order: String,
    /// The generators of the group. The variable symmetries come first.
    pub generators: Vec<Generator>,
    /// The symmetries that are no permutations of literals.
    pub maps: Vec<MapReport>,
    /// The order of the group that the generators and the maps generate together, shifts left out.
    pub whole_order: String,
    /// The orbits of two or more variables, under the generators over variables.
    pub variable_orbits: Vec<Vec<String>>,
    /// The symmetries in the modeller's words.
    pub findings: Vec<FindingReport>,
    /// What `symtui break` would do.
    pub breaking: Breaking,
    /// In order of place.
    pub diagnostics: Vec<Diagnostic>,
}

/// A symmetry that computes new values. Whatever it does not name stays.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct MapReport {
    /// One sentence.
    pub description: String,
    /// For each variable that changes, a MiniZinc expression over the old values.
    pub values: BTreeMap<String, String>,
    /// The variables that follow from the others.
    pub recomputed: Vec<String>,
    /// Whether it applies only where its image lies in the domains, as a shift does.
    pub partial: bool,
}

/// A symmetry as cycles, either of variables or of literals. Whatever is not listed stays.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Generator {
    /// How it treats variables and values.
    pub kind: SymmetryKind,
    /// Each variable takes its value along.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub variables: Vec<Vec<String>>,
    /// A literal is `x=3`, or `3 in s` for a set variable.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub literals: Vec<Vec<String>>,
}

/// One symmetry, or one factor of the group, in words.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct FindingReport {
    /// The code of the finding's diagnostic.
    pub code: Code,
    /// One sentence.
    pub message: String,
    /// How many symmetries it stands for, if that is known.
    pub order: Option<String>,
    /// Whether it is proved for any data, and not only for this.
    pub for_all_data: bool,
    /// How far the model breaks it already.
    pub status: Status,
    /// Whether it moves only unconstrained variables, or helpers on which the search does not branch.
    pub minor: bool,
}

/// The recommended plan.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Breaking {
    /// Whether it provably leaves one solution of each class of the reported group.
    pub complete: bool,
    /// The constraint items that it inserts.
    pub constraints: Vec<String>,
    /// What it does not break, and why.
    pub left_out: Vec<String>,
}

/// A message about a place. Lines and columns count characters from 1.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Diagnostic {
    /// The severity that goes with the code.
    pub severity: Severity,
    /// Its kind.
    pub code: Code,
    /// The model, an included file, a data file, or `-D`.
    pub file: String,
    /// Where the place starts.
    pub line: usize,
    /// Where the place starts.
    pub column: usize,
    /// What there is to say.
    pub message: String,
    /// Other places that matter.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub related: Vec<Related>,
}

/// A place that a [`Diagnostic`] points to.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Related {
    /// As in a diagnostic.
    pub file: String,
    /// As in a diagnostic.
    pub line: usize,
    /// As in a diagnostic.
    pub column: usize,
    /// What the place shows.
    pub message: String,
}

impl Instance {
    /// The variable or the literal that a point of the layout stands for.
    pub(crate) fn point_name(&self, point: Point) -> String {
        match self.symmetries.layout.meaning(point) {
            (variable, Some(value)) => self.model.literal_name(VarId(variable as u32), value),
            (variable, None) => self.model.name(VarId(variable as u32)),
        }
    }

    fn map(&self, map: &Map) -> MapReport {
        let model = &self.model;
        let values = map
            .images
            .iter()
            .map(|(target, image)| (model.name(*target), image.text(model, *target)))
            .collect_vec();
        let arrays = map
            .recomputed
            .iter()
            .map(|&it| format!("`{}`", model.declaration_of(it).name))
            .dedup()
            .collect_vec();
        let example = values
            .first()
            .map(|(name, value)| format!("`{name}` becomes `{}`", shortened(value.clone(), 60)));
        let others = (values.len() > 1)
            .then(|| format!("{} likewise", counted(values.len() - 1, "other variable")));
        let recomputing = (!arrays.is_empty())
            .then(|| format!("new values follow for {}", listed(arrays.into_iter(), 4)));
        MapReport {
            description: [example, others, recomputing].into_iter().flatten().join("; "),
            values: values.into_iter().collect(),
            recomputed: map.recomputed.iter().map(|&it| model.name(it)).collect(),
            partial: map.is_partial,
        }
    }

    /// `names` holds those of the variables.
    fn generator(&self, symmetry: &Symmetry, names: &[String]) -> Generator {
        let (layout, model) = (&self.symmetries.layout, &self.model);
        let cycles = |perm: &Perm, name: &dyn Fn(Point) -> String| {
            perm.cycles().into_iter().map(|cycle| cycle.into_iter().map(name).collect()).collect()
        };
        let literal = |point: Point| {
            let (variable, value) = layout.meaning(point);
            let value =
                model.declaration_of(VarId(variable as u32)).values.show(value.unwrap_or_default());
            let name = &names[variable];
            if layout.slots()[variable].is_set {
                [&value, " in ", name].concat()
            } else {
                [name, "=", &value].concat()
            }
        };
        let (variables, literals) = match symmetry {
            Symmetry::Variables(perm) => {
                (cycles(perm, &|point| names[point as usize].clone()), Vec::new())
            }
            Symmetry::Literals(perm) => (Vec::new(), cycles(perm, &literal)),
        };
        Generator { kind: symmetry.kind(layout), variables, literals }
    }
}

impl Analysis {
    /// Everything that `symtui check --json` prints.
    pub fn report(&self) -> Report {
        // A long order takes a while to write out, and is often wanted three times.
        let mut decimals = FxHashMap::default();
        let mut decimal = |order: &BigUint| -> String {
            decimals.entry(order.clone()).or_insert_with(|| decimal(order)).clone()
        };
        let findings =
            self.findings().iter().zip(self.statuses()).map(|(finding, status)| FindingReport {
                code: finding.code,
                message: finding.sentence(),
                order: finding.order.as_ref().map(&mut decimal),
                for_all_data: finding.for_all_data,
                status,
                minor: self.is_minor(finding),
            });
        let plan = self.recommended();
        let mut report = Report {
            schema: 1,
            finished: self.finished,
            level: self.level,
            data: self.data_names(),
            variables: Vec::new(),
            variable_order: "1".to_owned(),
            order: "1".to_owned(),
            generators: Vec::new(),
            maps: Vec::new(),
            whole_order: "1".to_owned(),
            variable_orbits: Vec::new(),
            findings: findings.collect(),
            breaking: Breaking {
                complete: self.is_completed_by(plan),
                constraints: items(&self.insertable(plan))
                    .into_iter()
                    .map(|item| item.text)
                    .collect(),
                left_out: plan.left_out.clone(),
            },
            diagnostics: self
                .diagnostics()
                .iter()
                .map(|problem| self.diagnostic(problem))
                .collect(),
        };
        if let Some(whole) = &self.instance {
            report.maps = whole.maps().iter().map(|map| whole.map(map)).collect();
            report.whole_order = decimal(whole.whole_order());
            let instance = whole.without_maps();
            let (model, symmetries) = (&instance.model, &instance.symmetries);
            let names = model
                .terms
                .variables()
                .take(model.declared_count())
                .map(|v| model.name(v))
                .collect_vec();
            let orbits =
                symmetries.variable_orbits().classes().into_iter().filter(|orbit| orbit.len() > 1);
            report.variable_orbits = orbits
                .map(|orbit| orbit.iter().map(|&v| names[v as usize].clone()).collect())
                .collect();
            report.generators =
                symmetries.generators.iter().map(|each| instance.generator(each, &names)).collect();
            report.variable_order = decimal(&symmetries.variable_order);
            report.order = decimal(&symmetries.order);
            report.variables = names;
        }
        report
    }

    pub(crate) fn data_names(&self) -> Vec<String> {
        self.source
            .files()
            .filter(|(_, file)| file.is_data())
            .map(|(_, file)| file.name())
            .collect()
    }

    pub(super) fn related(&self, span: Span, message: &str) -> Related {
        let file = self.source.file(span.file);
        let (line, column) = file.lines().position(span.range().start);
        Related {
            file: file.name(),
            line: line + 1,
            column: column + 1,
            message: message.to_owned(),
        }
    }

    fn diagnostic(&self, problem: &Problem) -> Diagnostic {
        let Related { file, line, column, message } = self.related(problem.span, &problem.message);
        let related =
            problem.related.iter().map(|(span, text)| self.related(*span, text)).collect();
        Diagnostic {
            severity: problem.code.severity(),
            code: problem.code,
            file,
            line,
            column,
            message,
            related,
        }
    }
}
