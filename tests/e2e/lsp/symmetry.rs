//! Hints, actions, hovers and settings.

use super::*;

#[test]
fn a_symmetry_is_found_broken_and_flagged_once_an_edit_removes_it() {
    let mut client = Client::capable();
    client.open(URI, SUM);
    let found = client.diagnostics(URI);
    assert_eq!(strings(&found, "code"), ["interchangeable-variables"]);
    assert_eq!((client.text_at(URI, &found[0]["range"]), &found[0]["severity"]), ("x", &json!(3)));
    assert!(client.hints(URI)[0].ends_with("interchangeable · 4!"));

    let action = client.preferred_action(URI).unwrap();
    assert_eq!((&action["kind"], &action["diagnostics"]), (&json!("quickfix"), &json!(found)));
    client.accept(&action["edit"]);
    assert_eq!(client.text(URI).matches("symmetry_breaking_constraint").count(), 1);
    assert!(client.hints(URI)[0].ends_with("· broken"));
    assert!(client.diagnostics(URI).is_empty());
    assert_eq!(client.preferred_action(URI), None);

    client.replace(URI, "solve", "constraint x[1] >= 3;\nsolve");
    let diagnostics = client.diagnostics(URI);
    let warning = diagnostics.iter().find(|it| it["code"] == "stale-breaking").unwrap();
    let cause = &warning["relatedInformation"][0]["location"]["range"];
    assert!(client.text_at(URI, cause).contains("x[1] >= 3"));

    let mut at_warning = client.whole(URI);
    at_warning["range"] = warning["range"].clone();
    let actions = client.request("textDocument/codeAction", at_warning);
    let remedy = actions.as_array().unwrap().iter().find(|it| it["diagnostics"][0] == *warning);
    client.accept(&remedy.unwrap()["edit"]);
    assert!(!client.codes(URI).contains(&"stale-breaking".into()));
}

#[test]
fn one_ordering_of_many_is_partly_broken() {
    let mut client = Client::bare();
    client.open(URI, &format!("{SUM}constraint symmetry_breaking_constraint(x[1] <= x[2]);"));
    assert!(client.hints(URI)[0].ends_with("· partly broken"));
}

#[test]
fn hints_move_with_broken_text_and_nothing_is_offered() {
    let mut client = Client::capable();
    client.open(URI, SUM);
    let hint = client.ask_all("inlayHint", URI).remove(0);
    assert_eq!(hint["position"], json!({"line": 0, "character": 27}));
    client.edit(URI, 0..0, "\n  ");
    client.replace(URI, "of var", "of");
    client.replace(URI, "sum(x)", "sum(x");
    let moved = client.ask_all("inlayHint", URI).remove(0);
    assert_eq!(moved["position"], json!({"line": 1, "character": 25}));
    assert_eq!(moved["label"], format!("{} (stale)", hint["label"].as_str().unwrap()));
    assert_eq!(client.ask_all("codeAction", URI), [(); 0].map(|()| Value::Null));
    assert_eq!(client.ask_all("codeLens", URI)[0]["command"]["command"], "");
}

#[test]
fn an_action_is_refused_after_an_edit() {
    let support = json!({"codeAction": {"resolveSupport": {"properties": ["edit"]}}});
    let mut client = Client::with(json!({"textDocument": support}));
    client.open(URI, SUM);
    let action = client.preferred_action(URI).unwrap();
    assert!(action["edit"].is_null());
    assert!(
        client.request("codeAction/resolve", action.clone())["edit"]["changes"][URI].is_array()
    );
    client.replace(URI, "9", "x[1]");
    client.diagnostics(URI);
    let refused = client.ask("codeAction/resolve", action);
    assert_eq!(client.response(refused)["error"]["code"], -32801);
}

#[test]
fn no_light_bulb_shows_away_from_a_symmetry() {
    let mut client = Client::bare();
    client.open(URI, SUM);
    let (invoked, automatic) = (1, 2);
    for (line, trigger, is_offered) in
        [(0, automatic, true), (2, automatic, false), (2, invoked, true)]
    {
        let (mut parameters, place) = (client.whole(URI), json!({"line": line, "character": 0}));
        parameters["range"] = json!({"start": place, "end": place});
        parameters["context"]["triggerKind"] = trigger.into();
        assert_eq!(client.request("textDocument/codeAction", parameters) != json!([]), is_offered);
    }
}

#[test]
fn the_lens_counts_the_symmetries_and_breaks_them_once() {
    let mut client = Client::capable();
    client.open(URI, &SUM.replace('\n', "\r\n"));
    let command = client.ask_all("codeLens", URI).remove(0)["command"].take();
    assert_eq!(command["title"], "24 symmetries · Break");
    client.request("workspace/executeCommand", command.clone());
    let request = client.wait_for(|message| message["method"] == "workspace/applyEdit");
    client.accept(&request["params"]["edit"]);
    assert!(!client.text(URI).replace("\r\n", "").contains('\n'));
    assert_eq!(client.ask_all("codeLens", URI)[0]["command"]["title"], "24 symmetries");
    client.request("workspace/executeCommand", command);
    client.wait_for(|message| message["method"] == "window/showMessage");
    assert!(client.unread.iter().all(|message| message["method"] != "workspace/applyEdit"));
}

const TRIANGLE: &str = "\
enum Colour = {Red, Green, Blue};
array[1..4] of var Colour: c;
constraint c[1] != c[2] /\\ c[2] != c[3] /\\ c[3] != c[1];
constraint forall(i in 1..3 where i > 2)(c[i] != c[2 + 2]);
solve satisfy;
output [show(c[1] = Red), show(Blue)];
";

#[test]
fn a_hover_gives_the_orbit_and_the_group() {
    let mut client = Client::bare();
    client.open(URI, TRIANGLE);
    client.diagnostics(URI);
    for (needle, expected) in [
        ("c[1]", "`c[1]` is in one orbit with `c[2]`\n"),
        ("c[2 + 2]", "`c[4]` stands apart"),
        ("c[i]", "Its 4 variables form 3 orbits"),
        ("c;", "Whole model: 12 symmetries"),
        ("Red", "`Red` is interchangeable with `Green` and `Blue`"),
    ] {
        let hover = client.hover(URI, needle);
        assert!(hover.contains(expected), "{hover}");
    }
}

#[test]
fn highlights_reach_across_an_orbit() {
    let mut client = Client::bare();
    client.open(URI, TRIANGLE);
    client.diagnostics(URI);
    for (needle, expected) in
        [("c[1]", &["c[2]", "c[2]"][..]), ("Red", &["Green", "Blue", "Blue"]), ("c[3]", &[])]
    {
        let all = client.ask_at("documentHighlight", URI, needle);
        let others = all.as_array().unwrap().iter().filter(|highlight| highlight["kind"] == 1);
        assert_eq!(
            others.map(|it| client.text_at(URI, &it["range"])).collect::<Vec<_>>(),
            expected
        );
    }
}

#[test]
fn settings_take_effect_at_once() {
    let mut client = Client::with(json!({"workspace": {"inlayHint": {"refreshSupport": true}}}));
    let is_refresh = |message: &Value| message["method"] == "workspace/inlayHint/refresh";
    client.open(URI, TRIANGLE);
    client.wait_for(is_refresh);
    assert!(client.codes(URI).contains(&"interchangeable-values".into()));

    client.configure(json!({"level": "variables", "severity": "warning", "timeLimit": -1}));
    let diagnostics = client.diagnostics(URI);
    assert_eq!(diagnostics.iter().map(|it| &it["severity"]).collect::<Vec<_>>(), [2]);
    let complaint = client.wait_for(|message| message["method"] == "window/showMessage");
    assert!(complaint["params"]["message"].as_str().unwrap().starts_with("symtui.timeLimit"));

    client.configure(json!({"severity": "off", "hints": "none", "codeLens": false}));
    assert!(client.codes(URI).is_empty() && client.hints(URI).is_empty());
    assert!(client.ask_all("codeLens", URI).is_empty());

    client.configure(json!({"timeLimit": 0.05}));
    client.replace(URI, TRIANGLE, ENDLESS);
    assert!(client.codes(URI).contains(&"unfinished".into()));
}

#[test]
fn language_features_can_be_left_to_another_server() {
    let mut client = Client::bare();
    let uri = "file:///unsaved/sum.mzn";
    client.configure(json!({"languageFeatures": false}));
    client.open(uri, SUM);
    assert_eq!(client.codes(uri), ["interchangeable-variables"]);
    assert!(client.ask_at("definition", uri, "x)").is_null());
    client.edit(uri, 0..0, "int: k = ;");
    assert!(!client.codes(uri).contains(&"syntax".into()));
}
