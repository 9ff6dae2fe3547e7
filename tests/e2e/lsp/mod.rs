//! The language server, driven over standard input and output.

mod client;
mod files;
mod language;
mod projects;
mod protocol;
mod storm;
mod symmetry;

use client::{Client, essence, uri_of};
use serde_json::{Value, json};

const URI: &str = "untitled:Untitled-1";

const SUM: &str = "array[1..4] of var 0..5: x;\nconstraint sum(x) = 9;\nsolve satisfy;\n";

/// Grounding it takes longer than any test.
const ENDLESS: &str = "int: n = 99999;\nvar 0..9: x;\n\
    constraint x = sum(i, j in 1..n where i * j = 0)(1);\nsolve satisfy;\n";

impl Client {
    /// A client that states hardly any capability.
    fn bare() -> Client {
        Client::with(json!({}))
    }

    /// It also takes code actions and edits.
    fn with(mut capabilities: Value) -> Client {
        capabilities["workspace"]["applyEdit"] = true.into();
        capabilities["textDocument"]["codeAction"]["codeActionLiteralSupport"] =
            json!({"codeActionKind": {"valueSet": ["quickfix"]}});
        Client::start(json!({"capabilities": capabilities}))
    }

    fn capable() -> Client {
        Client::with(json!({
            "workspace": {"workspaceEdit": {"documentChanges": true}},
            "textDocument": {
                "hover": {"contentFormat": ["markdown"]},
                "publishDiagnostics": {"relatedInformation": true},
                "completion": {"completionItem": {"snippetSupport": true}},
                "documentSymbol": {"hierarchicalDocumentSymbolSupport": true},
            },
        }))
    }

    fn replace(&mut self, uri: &str, old: &str, new: &str) {
        let start = self.text(uri).find(old).unwrap();
        self.edit(uri, start..start + old.len(), new);
    }

    fn close(&mut self, uri: &str) {
        self.documents.remove(uri);
        self.notify("textDocument/didClose", json!({"textDocument": {"uri": uri}}));
    }

    fn configure(&mut self, settings: Value) {
        self.notify("workspace/didChangeConfiguration", json!({"settings": {"symtui": settings}}));
    }

    /// The parameters of a request about all of a document.
    fn whole(&self, uri: &str) -> Value {
        let range = json!({"start": self.position(uri, 0), "end": self.position(uri, self.text(uri).len())});
        json!({"textDocument": {"uri": uri}, "range": range, "context": {"diagnostics": []}})
    }

    fn ask_all(&mut self, method: &str, uri: &str) -> Vec<Value> {
        let answer = self.request(&format!("textDocument/{method}"), self.whole(uri));
        answer.as_array().unwrap().clone()
    }

    fn ask_at(&mut self, method: &str, uri: &str, needle: &str) -> Value {
        self.request(&format!("textDocument/{method}"), self.at(uri, needle))
    }

    fn hover(&mut self, uri: &str, needle: &str) -> String {
        self.ask_at("hover", uri, needle)["contents"]["value"].as_str().unwrap().into()
    }

    fn codes(&mut self, uri: &str) -> Vec<String> {
        strings(&self.diagnostics(uri), "code")
    }

    fn hints(&mut self, uri: &str) -> Vec<String> {
        strings(&self.ask_all("inlayHint", uri), "label")
    }

    fn text_at(&self, uri: &str, range: &Value) -> &str {
        &self.text(uri)[self.bytes(uri, [range]).remove(0)]
    }

    /// Applies a workspace edit, whose versions must be the current ones.
    fn accept(&mut self, edit: &Value) {
        for change in edit["documentChanges"].as_array().unwrap() {
            let uri = change["textDocument"]["uri"].as_str().unwrap();
            assert_eq!(change["textDocument"]["version"], self.documents[uri].0);
            self.apply(uri, &change["edits"]);
        }
    }

    fn preferred_action(&mut self, uri: &str) -> Option<Value> {
        self.ask_all("codeAction", uri).into_iter().find(|action| action["isPreferred"] == true)
    }
}

fn strings(values: &[Value], field: &str) -> Vec<String> {
    values.iter().map(|value| value[field].as_str().unwrap().to_owned()).collect()
}
