//! Functions of strings.

use super::{Builtin, exactly, only};
use crate::language::ground::eval::{Evaluator, Fault, Res, Value};

pub(super) fn find(name: &str) -> Option<Builtin> {
    Some(match name {
        "show" | "showDzn" => |ev, args| ev.show(only(args)?).map(Value::text),
        "show_int" | "show_float" | "format" => format,
        "format_justify_string" => |ev, args| {
            let [width, text] = exactly(args)?;
            justify(ev, width, text_of(text)?)
        },
        "concat" => |ev, args| join(ev, "", only(args)?),
        "join" => {
            |ev, args| exactly(args).and_then(|[between, all]| join(ev, text_of(between)?, all))
        }
        "string_length" => |ev, args| Ok(ev.string_length(text_of(only(args)?)?)),
        "string_split" => |ev, args| {
            let [text, between] = exactly(args)?;
            ev.reserve(text_of(text)?.len())?;
            let (text, between) = (text_of(text)?, text_of(between)?);
            // An empty separator stands between the characters, but not around them.
            let parts = text.split(between).filter(|part| !(between.is_empty() && part.is_empty()));
            ev.list(parts.map(Value::text).collect())
        },
        "abort" => |ev, args| Err(ev.invalid(format!("aborted: {}", text_of(only(args)?)?.trim()))),
        _ => return None,
    })
}

fn text_of(value: &Value) -> Res<&str> {
    if let Value::Text(text) = value { Ok(text) } else { Err(Fault::Mismatch) }
}

fn join(ev: &mut Evaluator, between: &str, texts: &Value) -> Res<Value> {
    let (texts, between) = (ev.as_array(texts)?, Value::text(between));
    ev.reserve(texts.cells.len())?;
    let parts = itertools::intersperse(texts.cells.iter(), &between).cloned();
    ev.concatenate(&std::iter::once(Value::text("")).chain(parts).collect::<Vec<_>>())
}

/// To the right for a positive width, and to the left for a negative one.
fn justify(ev: &mut Evaluator, width: &Value, text: &str) -> Res<Value> {
    let width = ev.par_int(width)?;
    ev.reserve(width.unsigned_abs() as usize)?;
    let padding = " ".repeat((width.unsigned_abs() as usize).saturating_sub(text.chars().count()));
    Ok(Value::text(if width < 0 { format!("{text}{padding}") } else { padding + text }))
}

fn format(ev: &mut Evaluator, args: &[Value]) -> Res<Value> {
    let (value, layout) = args.split_last().ok_or(Fault::Mismatch)?;
    let text = match (value, layout) {
        (Value::Text(text), _) => String::clone(text),
        (Value::Float(value), [_, digits]) => {
            format!("{value:.*}", ev.par_int(digits)?.clamp(0, 400) as usize)
        }
        _ => ev.show(value)?,
    };
    justify(ev, layout.first().unwrap_or(&Value::int(0)), &text)
}
