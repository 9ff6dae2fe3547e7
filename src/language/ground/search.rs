//! Reads the order of search from the annotations of the solve item.

use super::SearchStep;
use super::eval::{Evaluator, Value};
use crate::language::syntax::ast::Expr;

/// An annotation that cannot be evaluated says nothing, and is no error.
pub(super) fn search<'m>(
    evaluator: &mut Evaluator<'m>,
    annotations: &'m [Expr],
) -> Vec<SearchStep> {
    let (problems, left_out) = (evaluator.problems.len(), evaluator.left_out.len());
    let mut steps = Vec::new();
    for annotation in annotations {
        if let Ok(value) = evaluator.aside(annotation, true) {
            collect(evaluator, &value, &mut steps);
        }
    }
    evaluator.problems.truncate(problems);
    evaluator.left_out.truncate(left_out);
    steps
}

fn collect(evaluator: &Evaluator, annotation: &Value, steps: &mut Vec<SearchStep>) {
    annotation.for_each_leaf(&mut |leaf| {
        let Value::Annotation(call) = leaf else { return };
        match (call.0.as_str(), &call.1[..]) {
            ("int_search" | "bool_search" | "set_search", [over, _, choice, ..]) => {
                let mut variables = Vec::new();
                over.for_each_leaf(&mut |leaf| {
                    if let Value::Var(term, _) = leaf {
                        variables.extend(evaluator.terms.as_variable(*term));
                    }
                });
                steps.push(SearchStep { variables, descending: tries_greatest_first(choice) });
            }
            ("seq_search", [inner]) => collect(evaluator, inner, steps),
            _ => {}
        }
    });
}

fn tries_greatest_first(choice: &Value) -> bool {
    let Value::Annotation(choice) = choice else { return false };
    matches!(choice.0.as_str(), "indomain_max" | "indomain_reverse_split" | "outdomain_min")
}
