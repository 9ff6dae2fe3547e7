//! Encodings, bad messages, cancellation and the end of a session.

use super::*;

#[test]
fn positions_are_right_after_emoji_and_on_crlf() {
    for (offered, chosen, column) in
        [(json!(["utf-16", "utf-8"]), "utf-8", 20), (json!(null), "utf-16", 18)]
    {
        let mut client = Client::with(json!({"general": {"positionEncodings": offered}}));
        assert_eq!(client.offer["capabilities"]["positionEncoding"], chosen);
        client.open(URI, "int: n = 1;\r\n/* 😀 */ int: k = n;\r\n");
        client.replace(URI, "n;", "oops;");
        let range = &client.diagnostics(URI)[0]["range"];
        assert_eq!(range["start"], json!({"line": 1, "character": column}));
        assert_eq!(client.text_at(URI, range), "oops");
    }
}

#[test]
fn uris_come_back_as_they_were_sent() {
    let mut client = Client::bare();
    for uri in [
        "file:///c%3A/My%20Models/a.csp",
        "file:///C:/%C3%A9%23.mzn",
        "file://server/share/a.mzn",
        "git:/a.mzn?ref",
        "file:///",
    ] {
        client.open(uri, SUM);
        assert_eq!(client.codes(uri), ["interchangeable-variables"]);
        assert_eq!(client.ask_at("definition", uri, "x)")["uri"], uri);
    }
}

#[test]
fn bad_messages_are_answered_and_survived() {
    let mut client = Client::bare();
    for (body, id, code) in [
        (&b"{not json"[..], json!(null), -32700),
        (b"[1]", json!(null), -32600),
        (br#"{"jsonrpc":"2.0","id":"a","method":7}"#, json!("a"), -32600),
        (br#"{"jsonrpc":"2.0","id":"b","method":"no/such"}"#, json!("b"), -32601),
        (
            br#"{"jsonrpc":"2.0","id":"c","method":"textDocument/hover","params":{}}"#,
            json!("c"),
            -32602,
        ),
    ] {
        client.send_body(body);
        let response = client.wait_for(|message| message["error"].is_object());
        assert_eq!((&response["id"], &response["error"]["code"]), (&id, &json!(code)));
    }
    client.open(URI, "/* ? */ int: k = oops;");
    let change = r#"{"jsonrpc":"2.0","method":"textDocument/didChange","params":{"textDocument":
        {"uri":"untitled:Untitled-1","version":1},"contentChanges":[{"text":"/* \ud83d */ int: k = ouch;"}]}}"#;
    client.send_body(change.as_bytes());
    let diagnostic = &client.diagnostics(URI)[0];
    assert!(diagnostic["message"].as_str().unwrap().contains("ouch"));
    assert_eq!(client.text_at(URI, &diagnostic["range"]), "oops");
}

#[test]
fn places_outside_the_document_are_taken_back_to_it() {
    let mut client = Client::bare();
    client.open(URI, SUM);
    let (far, further) = (json!({"line": 90, "character": 7}), json!({"line": 99, "character": 0}));
    let change = json!({"range": {"start": further, "end": far}, "text": "constraint x[1] = 2;"});
    client.change(URI, change, format!("{SUM}constraint x[1] = 2;"));
    assert!(client.hints(URI)[0].ends_with("3!"));
    for uri in [URI, "file:///never/opened.csp"] {
        let hover = client
            .request("textDocument/hover", json!({"textDocument": {"uri": uri}, "position": far}));
        assert!(hover.is_null());
    }
}

#[test]
fn a_long_analysis_shows_progress_blocks_nothing_and_yields_to_an_edit() {
    let capabilities = json!({"window": {"workDoneProgress": true}});
    let mut client = Client::start(
        json!({"capabilities": capabilities, "initializationOptions": {"timeLimit": 9999}}),
    );
    client.open(URI, ENDLESS);
    client.wait_for(|message| message["params"]["value"]["kind"] == "begin");
    let waiting = client.ask("textDocument/codeAction", client.whole(URI));
    assert_eq!(client.hover(URI, "n ="), "int: n = 99999");
    client.notify("$/cancelRequest", json!({"id": waiting}));
    assert_eq!(client.response(waiting)["error"]["code"], -32800);
    client.replace(URI, ENDLESS, SUM);
    client.wait_for(|message| message["params"]["value"]["kind"] == "end");
    assert_eq!(client.codes(URI), ["interchangeable-variables"]);
}

#[test]
fn the_server_ends_when_told_to_or_when_its_input_closes() {
    for (shuts_down, exits) in [(true, true), (false, true), (true, false), (false, false)] {
        let mut client = Client::bare();
        client.open(URI, ENDLESS);
        if shuts_down {
            client.request("shutdown", Value::Null);
        }
        let mut input = None;
        if exits {
            client.notify("exit", Value::Null);
            input = client.server.stdin.take();
        }
        assert_eq!(client.server.wait().unwrap().code(), Some(if shuts_down { 0 } else { 1 }));
        drop(input);
    }
}
