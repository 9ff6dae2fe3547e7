//! Messages on standard input and output. tower-lsp's own transport ends at the first bad one.

use std::io::{self, BufRead, Read, Write};

use serde::Serialize;
use serde_json::{Value, json};
use tower_lsp::jsonrpc::{Error, Id, Request, Response};
use tower_lsp::lsp_types::notification::Notification;

#[derive(Debug, PartialEq)]
pub(super) enum Message {
    /// A request or a notification.
    Call(Request),
    Reply(Response),
    /// Neither, with the answer that it gets.
    Malformed(Response),
}

/// The next message, or nothing once the input has ended.
pub(super) fn read(input: &mut impl BufRead) -> Option<Message> {
    let length = read_headers(input)?;
    let mut body = Vec::new();
    input.take(length).read_to_end(&mut body).ok()?;
    (body.len() as u64 == length).then(|| decode(&body))
}

/// A result that is JSON text already. tower-lsp turns any other into a tree of values, which for
/// a long list costs several times as much as the rest of its request.
#[derive(Serialize)]
pub(super) struct Verbatim {
    verbatim: String,
}

impl Verbatim {
    pub fn of(result: &impl Serialize) -> Option<Verbatim> {
        serde_json::to_string(result).ok().map(|verbatim| Verbatim { verbatim })
    }
}

pub(super) fn write(message: &impl Serialize) {
    serde_json::to_string(message).iter().for_each(|body| send(body));
}

pub(super) fn respond(response: &Response) {
    match response.result().and_then(|result| result["verbatim"].as_str()) {
        Some(text) => {
            send(&format!(r#"{{"jsonrpc":"2.0","id":{},"result":{text}}}"#, json!(response.id())))
        }
        None => write(response),
    }
}

pub(super) fn notify<N: Notification>(params: N::Params) {
    #[derive(Serialize)]
    struct Notice<Params> {
        jsonrpc: &'static str,
        method: &'static str,
        params: Params,
    }
    write(&Notice { jsonrpc: "2.0", method: N::METHOD, params });
}

/// Standard output is written line by line. With a line end of its own, a message goes in one
/// write, and so wakes the client once.
fn send(body: &str) {
    let message = format!("Content-Length: {}\r\n\r\n{body}\n", body.len() + 1);
    let mut output = io::stdout().lock();
    // A client that has gone closes the input too, which ends the server.
    let _ = output.write_all(message.as_bytes()).and(output.flush());
}

/// The length of the body. What a wrong length left before the header is skipped.
fn read_headers(input: &mut impl BufRead) -> Option<u64> {
    let mut length = None;
    loop {
        let mut line = Vec::new();
        input.read_until(b'\n', &mut line).ok().filter(|&count| count > 0)?;
        let line = String::from_utf8_lossy(&line).trim().to_ascii_lowercase();
        if let Some((_, number)) = line.rsplit_once("content-length:") {
            length = number.trim().parse().ok();
        } else if line.is_empty() && length.is_some() {
            return length;
        }
    }
}

fn decode(body: &[u8]) -> Message {
    let parsed = serde_json::from_slice(body).or_else(|_| serde_json::from_str(&repair(body)));
    let Ok(mut value): Result<Value, _> = parsed else {
        return Message::Malformed(Response::from_error(Id::Null, Error::parse_error()));
    };
    let id = serde_json::from_value(value["id"].clone()).unwrap_or(Id::Null);
    let takes_none = matches!(value["method"].as_str(), Some("shutdown" | "exit"));
    if let Some(fields) = value.as_object_mut() {
        fields.retain(|key, field| key != "params" || !(takes_none || field.is_null()));
    }
    let message = if value.get("method").is_some() {
        serde_json::from_value(value).map(Message::Call)
    } else {
        serde_json::from_value(value).map(Message::Reply)
    };
    message.unwrap_or(Message::Malformed(Response::from_error(id, Error::invalid_request())))
}

/// Replaces stray bytes and lone surrogates, which buffers can hold, so that positions stay right.
fn repair(body: &[u8]) -> String {
    let mut text = String::with_capacity(body.len());
    for chunk in body.utf8_chunks() {
        text.push_str(chunk.valid());
        text.extend(chunk.invalid().iter().map(|_| '?'));
    }
    let mut at = 0;
    while let Some(found) = text.get(at..).and_then(|rest| rest.find('\\')) {
        at += found;
        at += match (escaped_unit(&text, at), escaped_unit(&text, at + 6)) {
            (Some(0xd800..0xdc00), Some(0xdc00..0xe000)) => 12,
            (Some(0xd800..0xe000), _) => {
                text.replace_range(at..at + 6, r"\ufffd");
                6
            }
            _ => 2,
        };
    }
    text
}

fn escaped_unit(text: &str, at: usize) -> Option<u16> {
    u16::from_str_radix(text.get(at..at + 6)?.strip_prefix(r"\u")?, 16).ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_what_is_not_unicode_is_repaired() {
        let body = b"\\ud83d\\ude00 \\\\ud83d \\ude00\\ud83d\\u0041 \xe9\xc3\xa9\\";
        assert_eq!(repair(body), r"\ud83d\ude00 \\ud83d \ufffd\ufffd\u0041 ?é\");
    }

    #[test]
    fn reading_goes_on_after_a_wrong_length() {
        let body = r#"{"jsonrpc":"2.0","method":"exit"}"#;
        let stream = format!("Content-Length: 5\r\n\r\n{body}content-length: 33\r\n\r\n{body}");
        let input = &mut stream.as_bytes();
        assert!(matches!(read(input), Some(Message::Malformed(_))));
        assert_eq!(read(input), Some(Message::Call(Request::build("exit").finish())));
        assert_eq!(read(input), None);
    }
}
