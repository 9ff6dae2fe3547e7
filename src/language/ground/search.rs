//! Reads the order of search from the annotations of the solve item.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::eval::{Evaluator, Value};
use super::{Branching, SearchStep};
use crate::base::FileId;
use crate::language::syntax::ast::{Expr, ExprKind};
use crate::language::syntax::tokens;
use crate::language::term::{Op, TermId, Terms, VarId};

/// Bounds the walk through an annotation's text, and through the names in it.
const MOST_LEVELS: usize = 8;

/// An annotation that cannot be evaluated says nothing, and is no error.
pub(super) fn search<'m>(
    evaluator: &mut Evaluator<'m>,
    annotations: &'m [Expr],
) -> Vec<SearchStep> {
    let (problems, left_out) = (evaluator.problems.len(), evaluator.left_out.len());
    let mut steps = Vec::new();
    for annotation in annotations {
        let Ok(value) = evaluator.aside(annotation, true) else { continue };
        let first = steps.len();
        collect(evaluator, &value, &mut steps);
        let lists = written_lists(evaluator, annotation, MOST_LEVELS).unwrap_or_default();
        if lists.len() == steps.len() - first {
            for (step, list) in steps[first..].iter_mut().zip(lists) {
                step.view = view(evaluator, list);
            }
        }
    }
    evaluator.problems.truncate(problems);
    evaluator.left_out.truncate(left_out);
    steps
}

fn is_search(name: &str) -> bool {
    matches!(name, "int_search" | "bool_search" | "set_search")
}

fn collect(evaluator: &Evaluator, annotation: &Value, steps: &mut Vec<SearchStep>) {
    annotation.for_each_leaf(&mut |leaf| {
        let Value::Annotation(call) = leaf else { return };
        match (call.0.as_str(), &call.1[..]) {
            (name, [over, _, choice, ..]) if is_search(name) => {
                let mut branched = Vec::new();
                over.for_each_leaf(&mut |leaf| {
                    if let Value::Var(term, _) = leaf {
                        branched.push(*term);
                    }
                });
                steps.push(step(&evaluator.terms, &branched, tries_greatest_first(choice)));
            }
            ("seq_search", [inner]) => collect(evaluator, inner, steps),
            _ => {}
        }
    });
}

fn step(terms: &Terms, branched: &[TermId], descending: bool) -> SearchStep {
    let variables = branched.iter().filter_map(|&term| terms.as_variable(term)).collect_vec();
    let Some(&first) = branched.first().filter(|_| variables.is_empty()) else {
        return SearchStep { variables, descending, branching: Branching::Variables, view: None };
    };
    // Trying `-x` low tries `x` high, and trying `x = 1` true before `x = 2` tries `x` low.
    let turns_round = match terms.op(first) {
        Op::Linear(_) => terms.args(first).iter().all(|arg| arg.role < 0),
        Op::In => terms.as_set(terms.child(first, 1)).is_some(),
        op => op == Op::Not,
    };
    let only = |&term: &TermId| {
        terms.children(term).filter_map(|it| terms.as_variable(it)).exactly_one().ok()
    };
    let has_images = branched.iter().all(|&term| support(terms, &[term], 2).len() == 1);
    let (variables, branching) = match branched.iter().map(only).collect() {
        Some(variables) if has_images => (variables, Branching::Images),
        _ => (support(terms, branched, usize::MAX), Branching::Mixtures),
    };
    SearchStep { variables, descending: descending != turns_round, branching, view: None }
}

/// At most `most` of the variables in `roots`.
fn support(terms: &Terms, roots: &[TermId], most: usize) -> Vec<VarId> {
    let (mut seen, mut found, mut open) = (FxHashSet::default(), Vec::new(), roots.to_vec());
    while found.len() < most
        && let Some(term) = open.pop()
    {
        if seen.insert(term) {
            found.extend(terms.as_variable(term));
            open.extend(terms.children(term));
        }
    }
    found
}

/// The lists that the annotation branches on, if it states them all outright.
fn written_lists<'m>(
    evaluator: &Evaluator<'m>,
    annotation: &'m Expr,
    levels: usize,
) -> Option<Vec<&'m Expr>> {
    let within = |parts: &'m [Expr]| {
        let each = parts.iter().map(|part| written_lists(evaluator, part, levels.checked_sub(1)?));
        each.collect::<Option<Vec<_>>>().map(|lists| lists.concat())
    };
    match &annotation.kind {
        ExprKind::Call(call) if is_search(&call.name.text) => Some(vec![call.arguments.first()?]),
        ExprKind::Call(call) if call.name.text == "seq_search" => within(&call.arguments),
        ExprKind::Array(parts) => within(parts),
        ExprKind::Identifier(name) => within(std::slice::from_ref(evaluator.model.value(*name)?)),
        _ => None,
    }
}

/// For [`SearchStep::view`].
fn view(evaluator: &Evaluator, list: &Expr) -> Option<String> {
    let model = evaluator.model;
    let name = list.as_name().map(|name| name.text);
    let definition = name.map_or(Some(list), |name| model.value(name))?;
    let ExprKind::Comprehension(comprehension) = &definition.kind else { return None };
    let ExprKind::Index(cell) = &comprehension.body.kind else { return None };
    let array = cell.array.as_name()?.text;
    let mut others =
        model.reach([list.span]).into_iter().filter(|&it| it != array && Some(it) != name);
    let is_plain = others.all(|other| evaluator.known(other).is_none_or(|value| !value.is_var()));
    (is_plain && model.value(array).is_none()).then(|| evenly_spaced(model.text(list.span)))
}

/// The same tokens without comments, so that a change of layout changes nothing.
fn evenly_spaced(text: &str) -> String {
    let lexemes = tokens(FileId::MODEL, text).filter(|lexeme| !lexeme.token.is_comment());
    let (mut spaced, mut last) = (String::new(), "(");
    for word in lexemes.map(|lexeme| &text[lexeme.span.range()]) {
        let applies =
            matches!(word, "[" | "(") && last.ends_with(char::is_alphanumeric) && last != "in";
        let joins =
            applies || matches!(word, "]" | ")" | "," | "..") || matches!(last, "[" | "(" | "..");
        spaced.extend([if joins { "" } else { " " }, word]);
        last = word;
    }
    spaced
}

fn tries_greatest_first(choice: &Value) -> bool {
    let Value::Annotation(choice) = choice else { return false };
    matches!(choice.0.as_str(), "indomain_max" | "indomain_reverse_split" | "outdomain_min")
}
