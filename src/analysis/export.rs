//! The model and its graph in other programs' formats.

use std::io::{self, Write};

use itertools::Itertools;

use super::{Analysis, Instance};
use crate::algebra::group::Point;
use crate::base::{FileId, Stop};
use crate::language::model::Model;
use crate::language::term::VarId;
use crate::symmetry::breaking::{Edit, applied, inclusion};
use crate::symmetry::detect;

/// The model's text, with an `include` for each global that it calls without one.
pub(crate) fn as_minizinc(source: &Model) -> String {
    applied(&source.file(FileId::MODEL).text, missing_includes(source).as_slice())
}

pub(super) fn missing_includes(source: &Model) -> Option<Edit> {
    // Files of the library overload one another's names, and only this one has them all.
    let files = source.globals_called.iter().map(|&global| (global, "globals.mzn".to_owned()));
    inclusion(source, files)
}

impl Analysis {
    pub(crate) fn write_dimacs(&self, instance: &Instance, out: &mut impl Write) -> io::Result<()> {
        detect::graph(&instance.model, self.level, &Stop::never())
            .map_err(io::Error::other)?
            .0
            .write_dimacs(out)
    }

    pub(crate) fn write_dot(&self, instance: &Instance, out: &mut impl Write) -> io::Result<()> {
        let (graph, layout) =
            detect::graph(&instance.model, self.level, &Stop::never()).map_err(io::Error::other)?;
        let name = |vertex: u32| {
            let (variable, value) =
                ((vertex as usize) < layout.point_count()).then(|| layout.meaning(vertex))?;
            let variable = VarId(variable as u32);
            Some(value.map_or_else(
                || instance.model.name(variable),
                |value| instance.model.literal_name(variable, value),
            ))
        };
        graph.write_dot(out, |vertex| name(vertex).unwrap_or_default())
    }
}

impl Instance {
    /// The group on the variables and literals that it moves.
    pub(crate) fn write_gap(&self, out: &mut impl Write) -> io::Result<()> {
        let group = self.symmetries.group();
        let points = group.support();
        let names =
            points.iter().map(|&point| format!("\n  {}", gap_string(&self.point_name(point))));
        writeln!(out, "points := [{}\n];;", names.format(","))?;
        let numbered = group.renamed(|point| points.partition_point(|&p| p < point) as Point);
        writeln!(out, "G := {};;", numbered.to_gap())
    }
}

fn gap_string(text: &str) -> String {
    let escaped = text.bytes().map(|byte| match byte {
        b'"' | b'\\' => format!("\\{}", char::from(byte)),
        b' '..=b'~' => char::from(byte).to_string(),
        _ => format!("\\{byte:03o}"),
    });
    format!("\"{}\"", escaped.format(""))
}
