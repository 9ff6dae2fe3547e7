//! Thousands of random edits, with requests and cancellations between them.

use fastrand::Rng;

use super::*;

const MODEL: &str = "\
% Colours 🎨
enum Colour = {Red, Green, Blue};
int: n = 3;
array[1..n, 1..2] of var Colour: paint;
predicate differ(var Colour: a, var Colour: b) = a != b;
constraint forall(i in 1..n)(
  let { int: k = 1 } in differ(paint[i, k], paint[i, 2])
);
solve satisfy;
output [\"é \\(paint)\"];
";

const SCRAPS: [&str; 20] = [
    "",
    "",
    " ",
    "\n",
    "😀",
    "é",
    ";",
    "(",
    ")",
    "[|",
    "\"",
    "'",
    "%",
    "/*",
    "n",
    "2",
    ",",
    "\\(",
    "constraint paint[1, 1] = Red;",
    "constraint symmetry_breaking_constraint(paint[1, 1] <= paint[2, 1]);",
];

const METHODS: [&str; 15] = [
    "hover",
    "completion",
    "signatureHelp",
    "definition",
    "references",
    "prepareRename",
    "rename",
    "documentHighlight",
    "documentSymbol",
    "foldingRange",
    "semanticTokens/full",
    "formatting",
    "inlayHint",
    "codeLens",
    "codeAction",
];

fn random_offset(text: &str, random: &mut Rng) -> usize {
    text.floor_char_boundary(random.usize(..=text.len()))
}

fn random_request(client: &mut Client, random: &mut Rng) -> i64 {
    let mut parameters = client.whole(URI);
    parameters["position"] = client.position(URI, random_offset(client.text(URI), random));
    parameters["options"] = json!({"tabSize": 2, "insertSpaces": true});
    parameters["newName"] = "fresh".into();
    let method = random.choice(METHODS).unwrap();
    match method {
        "references" => parameters["context"] = json!({"includeDeclaration": true}),
        "completion" | "signatureHelp" => parameters["context"] = Value::Null,
        _ => {}
    }
    client.ask(&format!("textDocument/{method}"), parameters)
}

/// Edits are undone as often as they are made, so that the text is often a model again.
fn random_edit(
    client: &mut Client,
    undo: &mut Vec<(std::ops::Range<usize>, String)>,
    random: &mut Rng,
) {
    if let Some((bytes, text)) = undo.pop_if(|_| random.f32() < 0.55) {
        return client.edit(URI, bytes, &text);
    }
    let (text, scrap) = (client.text(URI), random.choice(SCRAPS).unwrap());
    let is_item = scrap.starts_with("constraint");
    let start = if is_item { text.len() } else { random_offset(text, random) };
    let end = text.floor_char_boundary(start + random.usize(..3));
    undo.push((start..start + scrap.len(), text[start..end].to_owned()));
    client.edit(URI, start..end, scrap);
}

#[test]
fn every_request_is_answered_and_the_last_diagnostics_are_those_of_a_fresh_analysis() {
    let (mut client, mut random, mut undo) = (Client::capable(), Rng::with_seed(7), Vec::new());
    client.open(URI, MODEL);
    let mut rounds_without_errors = 0;
    for _ in 0..20 {
        let mut asked = Vec::new();
        for _ in 0..150 {
            random_edit(&mut client, &mut undo, &mut random);
            if random.bool() {
                asked.push(random_request(&mut client, &mut random));
            }
            if let Some(id) = asked.last().filter(|_| random.f32() < 0.15) {
                client.notify("$/cancelRequest", json!({"id": id}));
            }
        }
        for id in asked {
            let response = client.response(id);
            let (cancelled, refused) = (json!(-32800), json!(-32803));
            assert!(
                [Value::Null, cancelled, refused].contains(&response["error"]["code"]),
                "{response}"
            );
        }
        let mut fresh = Client::capable();
        fresh.open(URI, client.text(URI));
        let expected = fresh.diagnostics(URI);
        assert_eq!(client.diagnostics(URI), expected, "{}", client.text(URI));
        rounds_without_errors += usize::from(expected.iter().all(|it| it["severity"] != 1));
        let published =
            client.unread.drain(..).flat_map(|it| it["params"]["diagnostics"].as_array().cloned());
        assert!(published.flatten().all(|it| it["code"].is_string()), "an analysis failed");
    }
    assert!((1..20).contains(&rounds_without_errors));
}
