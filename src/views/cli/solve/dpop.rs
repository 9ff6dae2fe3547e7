//! `symtui solve --solver dpop`, which prints as MiniZinc does.

use std::io::Write;

use crate::analysis::{Level, Stop, assignment};
use crate::base::with_big_stack;
use crate::symmetry::dpop;
use crate::views::cli::{Failure, ModelArguments, Outcome, instance, note, output};

pub(super) fn run(model: &ModelArguments, uses_symmetry: bool) -> Outcome {
    // Each table finds its own symmetry, so the quickest level will do.
    let analysis =
        ModelArguments { level: Level::Variables, ..model.clone() }.analyse_without_errors()?;
    let instance = instance(&analysis)?;
    if !instance.model.breaking.is_empty() {
        note("note: DPOP leaves the model's own symmetry breaking out");
    }
    let found = with_big_stack(|| dpop::solve(&instance.model, uses_symmetry, &Stop::never()));
    let found = found.map_err(|refusal| Failure::Model(refusal.to_string()))?;
    let mut out = output();
    match found.solution {
        Some(values) => {
            writeln!(out, "{:#}", assignment(instance, values)?)?;
            match found.objective {
                Some(optimum) => writeln!(out, "_objective = {optimum};\n----------\n==========")?,
                None => writeln!(out, "----------")?,
            }
        }
        None => writeln!(out, "=====UNSATISFIABLE=====")?,
    }
    writeln!(out, "%%%mzn-stat: width={}", found.width)?;
    writeln!(out, "%%%mzn-stat: rowsSent={}", found.rows_sent)?;
    writeln!(out, "%%%mzn-stat: rowsWithoutSymmetry={}", found.rows_without_symmetry)?;
    writeln!(out, "%%%mzn-stat-end")?;
    Ok(out.flush()?)
}
