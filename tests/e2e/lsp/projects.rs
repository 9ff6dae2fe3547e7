//! Projects of several files and folders, and clients that can do little.

use std::process::{Command, Stdio};

use super::*;
use crate::support::Folder;

const MAIN: &str = "array[1..4] of var 0..5: x;\ninclude \"rules.mzn\";\nsolve satisfy;\n";
const RULES: &str = "constraint sum(x) = 9;\n";
const NEEDS_DATA: &str = "int: n;\narray[1..n] of var 0..5: x;\nconstraint sum(x) = 9;\n";

fn client_in(folder: &Folder, settings: Value) -> Client {
    let actions = json!({"codeActionLiteralSupport": {"codeActionKind": {"valueSet": []}}});
    Client::start(json!({
        "capabilities": {"textDocument": {"codeAction": actions}},
        "rootUri": uri_of(&folder.path("")),
        "initializationOptions": settings,
    }))
}

fn open(client: &mut Client, folder: &Folder, name: &str) -> String {
    let uri = uri_of(&folder.path(name));
    client.open(&uri, &String::from_utf8(folder.read(name)).unwrap());
    uri
}

fn message_shown(client: &mut Client) -> String {
    client.wait_for(|it| it["method"] == "window/showMessage")["params"]["message"].to_string()
}

#[test]
fn a_declaration_has_one_short_hint_and_the_rest_in_its_hover() {
    let mut client = Client::capable();
    client.open(URI, "array[1..4] of var 1..5: x; constraint all_different(x);");
    assert_eq!(client.hints(URI), ["values interchangeable · 1 more"]);
    let hover = client.hover(URI, "x;");
    assert!(hover.contains("120 ways") && hover.contains("24 ways"), "{hover}");
}

#[test]
fn include_dirs_are_relative_to_the_workspace_and_their_files_are_completed() {
    let folder = Folder::with(&[("models/main.mzn", MAIN), ("lib/rules.mzn", RULES)]);
    let mut client = client_in(&folder, json!({}));
    let main = open(&mut client, &folder, "models/main.mzn");
    assert!(client.codes(&main).contains(&"name".into()));
    client.configure(json!({"includeDirs": ["lib"]}));
    assert_eq!(client.codes(&main), ["interchangeable-variables"]);
    let offered = client.ask_at("completion", &main, "es.mzn");
    assert_eq!(offered[0]["textEdit"]["newText"], "rules.mzn");
    assert_eq!(client.text_at(&main, &offered[0]["textEdit"]["range"]), "rul");
    let offered = strings(client.ask_at("completion", &main, "rules").as_array().unwrap(), "label");
    assert!(offered.contains(&"globals.mzn".into()) && !offered.contains(&"main.mzn".into()));
}

#[test]
fn an_included_file_is_analysed_through_a_model_that_is_not_open() {
    let folder = Folder::with(&[("main.mzn", MAIN), ("rules.mzn", RULES)]);
    let mut client = client_in(&folder, json!({}));
    let (rules, main) = (open(&mut client, &folder, "rules.mzn"), uri_of(&folder.path("main.mzn")));
    assert_eq!(client.codes(&rules), [""; 0]);
    assert!(client.hover(&rules, "x)").contains("interchangeable"));
    open(&mut client, &folder, "main.mzn");
    client.close(&main);
    client.replace(&rules, "sum(x)", "sum(y)");
    assert_eq!(client.codes(&rules), ["name"]);
    client.close(&rules);
    client.request("workspace/symbol", json!({"query": "none"}));
    assert_eq!(client.last_published(&main).unwrap()["diagnostics"], json!([]));
}

#[test]
fn a_missing_include_is_not_taken_for_the_file_itself() {
    let folder = Folder::with(&[("rule.mzn", MAIN)]);
    let mut client = client_in(&folder, json!({}));
    let uri = open(&mut client, &folder, "rule.mzn");
    let said = strings(&client.diagnostics(&uri), "message").concat();
    assert!(said.contains("cannot find") && !said.contains("rule.mzn"), "{said}");
}

#[test]
fn data_from_a_folder_around_is_offered_followed_on_disk_and_named_by_a_rename() {
    let folder = Folder::with(&[
        ("models/sum.mzn", NEEDS_DATA),
        ("data/a.dzn", "n = 3;"),
        ("data/b.dzn", "n = 10;"),
        ("other/other.mzn", ""),
        ("other/c.dzn", "n=1"),
    ]);
    let mut client = client_in(&folder, json!({}));
    let uri = open(&mut client, &folder, "models/sum.mzn");
    assert!(!strings(&client.diagnostics(&uri), "message").concat().contains("-D"));
    let mut actions = client.ask_all("codeAction", &uri);
    actions.retain(|it| it["title"].to_string().contains("Use the data"));
    let titles = ["a", "b"].map(|it| format!("Use the data in ../data/{it}.dzn"));
    assert_eq!(strings(&actions, "title"), titles);
    client.apply(&uri, &actions[0]["edit"]["changes"][&uri]);
    assert!(client.hints(&uri)[0].ends_with("3!"));

    folder.write("data/a.dzn", "n = 4; ");
    client.wait_for(|it| it["params"]["diagnostics"].to_string().contains("24 ways"));

    let mut rename = client.at(&uri, "n;");
    rename["newName"] = "size".into();
    client.request("textDocument/rename", rename);
    let warning = message_shown(&mut client);
    assert!(warning.contains("b.dzn") && !warning.contains("a.dzn"), "{warning}");
}

#[test]
fn a_client_gets_only_the_actions_and_edits_that_it_declares() {
    let mut silent = Client::start(json!({"capabilities": {}}));
    silent.open(URI, SUM);
    assert_eq!(silent.ask_all("codeAction", URI).len(), 0);
    let command = json!({"command": "symtui.insertRecommended", "arguments": [URI]});
    silent.request("workspace/executeCommand", command);
    assert!(message_shown(&mut silent).contains("takes no edits"));
    assert!(silent.unread.iter().all(|it| it["method"] != "workspace/applyEdit"));

    let mut old = Client::start(json!({"capabilities": {"workspace": {"applyEdit": true}}}));
    old.open(URI, SUM);
    let command = old.ask_all("codeAction", URI).remove(0);
    assert!(command["command"].is_string() && command["edit"].is_null());
    old.request("workspace/executeCommand", command);
    let edit = old.wait_for(|it| it["method"] == "workspace/applyEdit");
    assert!(edit.to_string().contains("increasing(x)"));
}

#[test]
fn settings_are_merged_and_null_resets_one() {
    let mut client = Client::bare();
    client.open(URI, SUM);
    client.configure(json!({"hints": "none"}));
    client.configure(json!({"severity": "off"}));
    assert_eq!((client.hints(URI).len(), client.codes(URI).len()), (0, 0));
    client.configure(json!({"hints": null}));
    assert_eq!((client.hints(URI).len(), client.codes(URI).len()), (1, 0));
}

#[test]
fn the_server_ends_with_the_process_that_started_it() {
    let mut editor = client::program().arg("lsp").stdin(Stdio::piped()).spawn().unwrap();
    let mut client = Client::start(json!({"capabilities": {}, "processId": editor.id()}));
    client.open(URI, SUM);
    assert_eq!(client.hints(URI).len(), 1);
    editor.kill().and(editor.wait()).unwrap();
    // Waiting would close the input, which ends the server too.
    let _input = client.server.stdin.take();
    assert_eq!(client.server.wait().unwrap().code(), Some(1));
}

#[test]
fn an_untitled_minizinc_buffer_gets_the_includes_that_it_needs() {
    let mut client = Client::capable();
    client.documents.insert(URI.into(), (1, SUM.into()));
    let document = json!({"uri": URI, "languageId": "minizinc", "version": 1, "text": SUM});
    client.notify("textDocument/didOpen", json!({"textDocument": document}));
    assert!(client.preferred_action(URI).unwrap()["edit"].to_string().contains("increasing.mzn"));
}

#[test]
fn workspace_symbols_come_from_buffers_and_from_the_disk() {
    let folder = Folder::with(&[("a.mzn", "int: old_size;"), ("deep/b.csp", "int: SIZE; int: k;")]);
    let mut client = client_in(&folder, json!({}));
    client.open(&uri_of(&folder.path("a.mzn")), "int: new_size;");
    let found = client.request("workspace/symbol", json!({"query": "size"}));
    assert_eq!(strings(found.as_array().unwrap(), "name"), ["new_size", "SIZE"]);
    assert_eq!(found[1]["location"]["uri"], uri_of(&folder.path("deep/b.csp")));
}

#[test]
fn formatting_a_range_leaves_the_other_lines_alone() {
    let mut client = Client::bare();
    client.open(URI, "int:a=1;  \n   int:b=2;\n   int:c=3;\n");
    let range = json!({"start": {"line": 1, "character": 0}, "end": {"line": 2, "character": 0}});
    let options = json!({"tabSize": 2, "insertSpaces": true});
    let asked = json!({"textDocument": {"uri": URI}, "range": range, "options": options});
    let edits = client.request("textDocument/rangeFormatting", asked);
    client.apply(URI, &edits);
    assert_eq!(client.text(URI), "int:a=1;  \nint: b = 2;\n   int:c=3;\n");
}

#[test]
fn the_log_goes_to_standard_error_when_it_is_asked_for() {
    let folder = Folder::with(&[("sum.mzn", SUM)]);
    let logged = |command: &mut Command| command.output().unwrap().stderr;
    let mut check = folder.command(&["check", "sum.mzn"]);
    assert_eq!(logged(check.env_remove("SYMTUI_LOG")), b"");
    assert!(
        String::from_utf8(logged(check.env("SYMTUI_LOG", "debug"))).unwrap().contains("ground")
    );
}
