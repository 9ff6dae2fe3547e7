//! What any language needs, as it crosses the protocol.

use super::*;

#[test]
fn completion_adds_the_include_that_a_global_needs() {
    let mut client = Client::capable();
    let uri = "file:///unsaved/model.mzn";
    client.open(uri, "% Title\narray[1..3] of var 1..3: x;\nconstraint all_different(x);");
    let global = |client: &mut Client| {
        let all = client.ask_at("completion", uri, "rent(");
        all.as_array()
            .unwrap()
            .iter()
            .find(|item| item["label"] == "all_different")
            .unwrap()
            .clone()
    };
    let edits = global(&mut client)["additionalTextEdits"].take();
    client.apply(uri, &edits);
    assert!(client.text(uri).starts_with("% Title\ninclude \"all_different.mzn\";\narray"));
    assert!(global(&mut client)["additionalTextEdits"].is_null());
}

#[test]
fn a_client_gets_only_what_it_can_show() {
    for (mut client, is_capable) in [(Client::capable(), true), (Client::bare(), false)] {
        client.open(URI, "int: n = 2; int: n = 3; for");
        let items = client.ask_at("completion", URI, "r");
        assert_eq!(items.to_string().contains("${1:"), is_capable);
        assert_eq!(client.hover(URI, "n = 2").starts_with("```"), is_capable);
        assert_eq!(client.diagnostics(URI)[0]["relatedInformation"].is_array(), is_capable);
        assert_eq!(
            client.ask_all("documentSymbol", URI)[0]["selectionRange"].is_object(),
            is_capable
        );
        let mut rename = client.at(URI, "n = 2");
        rename["newName"] = "k".into();
        assert_eq!(
            client.request("textDocument/rename", rename)["changes"].is_object(),
            !is_capable
        );
        assert!(client.unread.iter().all(|message| message["id"].is_null()));
    }
}

#[test]
fn signatures_folds_and_tokens_are_placed() {
    let mut client = Client::capable();
    client.open(URI, "var 1..2: x;\nconstraint\n  pow(x, 2) = 4;");
    assert_eq!(client.ask_at("signatureHelp", URI, "2)")["activeParameter"], 1);
    assert_eq!(client.ask_all("foldingRange", URI), [json!({"startLine": 1, "endLine": 2})]);
    let legend = &client.offer["capabilities"]["semanticTokensProvider"]["legend"];
    assert_eq!([&legend["tokenTypes"][0], &legend["tokenTypes"][4]], ["variable", "function"]);
    let tokens = client.request("textDocument/semanticTokens/full", client.whole(URI));
    assert_eq!(tokens["data"], json!([0, 10, 1, 0, 0, 2, 2, 3, 4, 2, 0, 4, 1, 0, 0]));
}

#[test]
fn words_from_a_model_stay_text_in_a_hover() {
    let mut client = Client::capable();
    client.open(URI, "string: s = \"``` <b>\"; % [click](command:quit)\n");
    assert_eq!(
        client.hover(URI, "s ="),
        "````symtui\nstring: s = \"``` <b>\"\n````\n\n\\[click\\](command:quit)"
    );
}

#[test]
fn formatting_the_examples_changes_only_white_space_and_settles() {
    let mut client =
        Client::start(json!({"capabilities": {}, "initializationOptions": {"timeLimit": 0.01}}));
    let root = std::path::Path::new(env!("CARGO_MANIFEST_DIR"));
    let entries =
        ["examples", "tests/cases"].iter().flat_map(|it| root.join(it).read_dir().unwrap());
    let paths = entries.map(|entry| entry.unwrap().path());
    for path in paths
        .filter(|it| it.extension().is_some_and(|it| it == "csp" || it == "mzn" || it == "dzn"))
    {
        let text = std::fs::read_to_string(&path).unwrap();
        client.open(URI, &text);
        let edits = client.formatting(URI);
        client.apply(URI, &edits);
        assert_eq!(client.formatting(URI), json!([]), "{path:?}");
        assert_eq!(essence(client.text(URI)), essence(&text), "{path:?}");
    }
}
