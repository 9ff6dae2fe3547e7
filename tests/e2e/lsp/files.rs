//! Models with data and includes, on disk and in buffers.

use tempfile::TempDir;

use super::*;

const MODEL: &str =
    "int: n;\narray[1..n] of var 0..5: x;\nconstraint sum(x) = 9;\nsolve satisfy;\n";

/// Writes a file, and gives its URI.
fn write(folder: &TempDir, name: &str, text: &str) -> String {
    let path = folder.path().join(name);
    std::fs::write(&path, text).unwrap();
    uri_of(&path)
}

fn opened(model: &str) -> (TempDir, Client, String) {
    let folder = TempDir::with_prefix("my models é").unwrap();
    let (mut client, uri) = (Client::capable(), write(&folder, "sum.mzn", ""));
    client.open(&uri, model);
    client.diagnostics(&uri);
    (folder, client, uri)
}

fn changed_on_disk(client: &mut Client, uri: &str) {
    client.notify("workspace/didChangeWatchedFiles", json!({"changes": [{"uri": uri, "type": 2}]}));
}

#[track_caller]
fn assert_order(client: &mut Client, model: &str, order: &str) {
    let hints = client.hints(model);
    assert!(hints[0].ends_with(order), "{hints:?}");
}

#[test]
fn an_open_data_file_wins_over_the_disk_until_it_is_closed() {
    let (folder, mut client, model) = opened(MODEL);
    assert!(client.codes(&model).contains(&"missing-data".into()));
    let data = write(&folder, "sum.dzn", "n = 3;");
    changed_on_disk(&mut client, &data);
    assert_order(&mut client, &model, "3!");
    client.open(&data, "n = 5;");
    assert_order(&mut client, &model, "5!");
    client.replace(&data, "5", "6");
    assert_order(&mut client, &model, "6!");
    assert_eq!(client.hover(&model, "n]"), "```symtui\nint: n = 6\n```");
    client.close(&data);
    assert_order(&mut client, &model, "3!");
}

#[test]
fn a_command_chooses_the_data_and_its_errors_are_shown_in_it() {
    let (folder, mut client, model) = opened(MODEL);
    let (good, bad) =
        (write(&folder, "good.dzn", "n = 3;"), write(&folder, "bad.dzn", "\nn = 1 div 0;"));
    let command = |data: &str| json!({"command": "symtui.useData", "arguments": [model, data]});
    client.request("workspace/executeCommand", command(&bad));
    client.diagnostics(&model);
    let error = &client.last_published(&bad).unwrap()["diagnostics"][0];
    assert_eq!(
        (&error["code"], &error["range"]["start"]["line"]),
        (&json!("evaluation"), &json!(1))
    );
    client.request("workspace/executeCommand", command(&good));
    assert_order(&mut client, &model, "3!");
    assert_eq!(client.last_published(&bad).unwrap()["diagnostics"], json!([]));
    let refused = client.ask("workspace/executeCommand", command("file:///no/such.dzn"));
    assert_eq!(client.response(refused)["error"]["code"], -32602);
}

#[test]
fn a_model_without_data_is_offered_the_files_beside_it() {
    let (folder, mut client, model) = opened(MODEL);
    write(&folder, "large.dzn", "n = 10;");
    write(&folder, "small.dzn", "n = 3;");
    let mut actions = client.ask_all("codeAction", &model);
    actions.retain(|action| action["diagnostics"][0]["code"] == "missing-data");
    assert_eq!(
        strings(&actions, "title"),
        ["Use the data in small.dzn", "Use the data in large.dzn"]
    );
    client.accept(&actions[0]["edit"]);
    assert_order(&mut client, &model, "3!");
}

#[test]
fn data_without_its_model_is_judged_by_its_syntax() {
    let (folder, mut client, _) = opened(SUM);
    let data = write(&folder, "other.dzn", "");
    client.open(&data, "n = 3; k = [1,;");
    assert_eq!(client.codes(&data), ["syntax"]);
}

#[test]
fn an_included_file_is_analysed_as_part_of_its_model() {
    let (folder, mut client, model) = opened(SUM);
    let part = write(&folder, "part.mzn", "");
    client.open(&part, "constraint x[1] > 2;");
    assert_eq!(client.codes(&part), ["name"]);
    client.edit(&model, 0..0, "include \"part.mzn\";\n");
    assert_order(&mut client, &model, "3!");
    assert!(!client.codes(&part).contains(&"name".into()));
    assert_eq!(client.ask_at("definition", &model, "part")["uri"], part);
    assert_eq!(client.ask_at("definition", &part, "x")["uri"], model);
    client.replace(&part, "x[1] > 2", "true");
    assert_order(&mut client, &model, "4!");
    client.replace(&part, "true", "x[1] > 2");
    client.close(&model);
    assert_eq!(client.codes(&part), ["name"]);
    assert_eq!(client.last_published(&model).unwrap()["diagnostics"], json!([]));
}

#[test]
fn files_that_include_each_other_settle() {
    let (folder, mut client, model) = opened(&format!("include \"part.mzn\";\n{SUM}"));
    let part = write(&folder, "part.mzn", "");
    client.open(&part, "include \"sum.mzn\";");
    assert_order(&mut client, &model, "4!");
    client.edit(&part, 0..0, "constraint x[1] > 2;");
    assert_order(&mut client, &model, "3!");
}

#[test]
fn renaming_reaches_the_data() {
    let (folder, mut client, model) = opened(MODEL);
    let data = write(&folder, "sum.dzn", "");
    client.open(&data, "n = 5;");
    client.diagnostics(&model);
    let mut parameters = client.at(&data, "n");
    parameters["context"] = json!({"includeDeclaration": false});
    assert_eq!(
        client.request("textDocument/references", parameters.clone()).as_array().unwrap().len(),
        2
    );
    parameters["newName"] = "x".into();
    let refused = client.ask("textDocument/rename", parameters.clone());
    assert_eq!(
        client.response(refused)["error"]["message"],
        "`x` already means something else here"
    );
    parameters["newName"] = "size".into();
    let edit = client.request("textDocument/rename", parameters);
    client.accept(&edit);
    assert_eq!(client.text(&data), "size = 5;");
    assert!(client.text(&model).starts_with("int: size;\narray[1..size]"));
    assert_order(&mut client, &model, "5!");
}
