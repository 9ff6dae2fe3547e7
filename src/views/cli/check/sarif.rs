//! Diagnostics in SARIF 2.1.0, which code scanning reads.

use std::path::Path;

use itertools::Itertools;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use serde_json::{Value, json};

use crate::base::{Problem, Severity, Span};
use crate::language::model::Model;
use crate::views::cli::render::Region;

const UNSAFE_IN_A_PATH: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_');

pub(super) fn log(results: Vec<Value>) -> Value {
    let codes = results.iter().filter_map(|result| result["ruleId"].as_str()).sorted().dedup();
    let rules = codes.map(|code| json!({"id": code})).collect_vec();
    let driver = json!({"name": "symtui", "version": env!("CARGO_PKG_VERSION"), "rules": rules});
    let run =
        json!({"tool": {"driver": driver}, "columnKind": "unicodeCodePoints", "results": results});
    json!({"version": "2.1.0", "runs": [run]})
}

pub(super) fn results(source: &Model, problems: &[Problem]) -> Vec<Value> {
    let result = |problem: &Problem| {
        let related = problem.related.iter().zip(1..).filter_map(|((span, text), id)| {
            Some(json!({"id": id, "physicalLocation": location(source, *span)?, "message": message(text)}))
        });
        let own = location(source, problem.span).map(|it| json!({"physicalLocation": it}));
        json!({
            "ruleId": problem.code.name(),
            "level": match problem.code.severity() {
                Severity::Error => "error",
                Severity::Warning => "warning",
                Severity::Information | Severity::Hint => "note",
            },
            "message": message(&problem.message),
            "locations": Vec::from_iter(own),
            "relatedLocations": related.collect_vec(),
        })
    };
    problems.iter().map(result).collect()
}

/// In SARIF, braces are placeholders and `[text](target)` is a link.
fn message(text: &str) -> Value {
    json!({"text": text.replace('{', "{{").replace('}', "}}").replace("](", "] (")})
}

fn location(source: &Model, span: Span) -> Option<Value> {
    let Region { file, start, end } = Region::of(source, span)?;
    let path = utf8_percent_encode(file.trim_start_matches('/'), UNSAFE_IN_A_PATH);
    let scheme = if Path::new(&file).is_absolute() { "file:///" } else { "" };
    Some(json!({
        "artifactLocation": {"uri": format!("{scheme}{path}")},
        "region": {"startLine": start.0, "startColumn": start.1, "endLine": end.0, "endColumn": end.1},
    }))
}
