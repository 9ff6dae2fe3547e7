//! A small editor that talks to the real `symtui lsp`. The benchmarks use it too.

use std::collections::HashMap;
use std::io::{BufRead, BufReader, Read, Write};
use std::ops::Range;
use std::path::Path;
use std::process::{Child, ChildStdout, Command, Stdio};
use std::sync::mpsc;
use std::time::Duration;

use serde_json::{Value, json};

/// Only a server that hangs takes this long.
const PATIENCE: Duration = Duration::from_secs(120);

pub struct Client {
    pub server: Child,
    /// The result of `initialize`.
    pub offer: Value,
    /// What the server has sent, and nobody has waited for.
    pub unread: Vec<Value>,
    /// The version and text of each open document, by URI.
    pub documents: HashMap<String, (i64, String)>,
    incoming: mpsc::Receiver<Value>,
    last_id: i64,
}

/// The program that cargo built, or the one that `SYMTUI` names.
pub fn program() -> Command {
    Command::new(std::env::var_os("SYMTUI").unwrap_or(env!("CARGO_BIN_EXE_symtui").into()))
}

pub fn uri_of(path: &Path) -> String {
    tower_lsp::lsp_types::Url::from_file_path(path).unwrap().into()
}

impl Client {
    /// Starts the server and initialises it with these parameters.
    pub fn start(parameters: Value) -> Client {
        let mut command = program();
        let mut server =
            command.arg("lsp").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let mut output = BufReader::new(server.stdout.take().unwrap());
        let (sender, incoming) = mpsc::channel();
        std::thread::spawn(move || {
            std::iter::from_fn(|| read(&mut output)).all(|it| sender.send(it).is_ok())
        });
        let (offer, unread, documents, last_id) = Default::default();
        let mut client = Client { server, offer, unread, documents, incoming, last_id };
        client.offer = client.request("initialize", parameters);
        client.notify("initialized", json!({}));
        client
    }

    pub fn send_body(&mut self, body: &[u8]) {
        let header = format!("Content-Length: {}\r\n\r\n", body.len());
        self.server.stdin.as_mut().unwrap().write_all(&[header.as_bytes(), body].concat()).unwrap();
    }

    fn send(&mut self, mut message: Value) {
        message["jsonrpc"] = "2.0".into();
        self.send_body(message.to_string().as_bytes());
    }

    pub fn notify(&mut self, method: &str, parameters: Value) {
        self.send(json!({"method": method, "params": parameters}));
    }

    /// Sends a request, and gives its id.
    pub fn ask(&mut self, method: &str, parameters: Value) -> i64 {
        self.last_id += 1;
        self.send(json!({"id": self.last_id, "method": method, "params": parameters}));
        self.last_id
    }

    pub fn response(&mut self, id: i64) -> Value {
        self.wait_for(|message| message["id"] == id && message["method"].is_null())
    }

    pub fn request(&mut self, method: &str, parameters: Value) -> Value {
        let id = self.ask(method, parameters);
        let mut response = self.response(id);
        assert!(response["error"].is_null(), "{method}: {response}");
        response["result"].take()
    }

    /// Takes the first such message. The server's own requests are granted as they come.
    pub fn wait_for(&mut self, is_wanted: impl Fn(&Value) -> bool) -> Value {
        if let Some(found) = self.unread.iter().position(&is_wanted) {
            return self.unread.remove(found);
        }
        loop {
            let Ok(message) = self.incoming.recv_timeout(PATIENCE) else {
                panic!("the server fell silent after {:#?}", self.unread.last_chunk::<3>());
            };
            if message["method"].is_string() && !message["id"].is_null() {
                let is_edit = message["method"] == "workspace/applyEdit";
                self.send(json!({"id": message["id"], "result": is_edit.then(|| json!({"applied": true}))}));
            }
            if is_wanted(&message) {
                return message;
            }
            self.unread.push(message);
        }
    }

    pub fn open(&mut self, uri: &str, text: &str) {
        self.documents.insert(uri.into(), (1, text.into()));
        let document = json!({"uri": uri, "languageId": "symtui", "version": 1, "text": text});
        self.notify("textDocument/didOpen", json!({"textDocument": document}));
    }

    pub fn text(&self, uri: &str) -> &str {
        &self.documents[uri].1
    }

    fn counts_bytes(&self) -> bool {
        self.offer["capabilities"]["positionEncoding"] == "utf-8"
    }

    /// The position of a byte offset, in the encoding that the server chose.
    pub fn position(&self, uri: &str, offset: usize) -> Value {
        let before = &self.text(uri)[..offset];
        let line = before.rsplit('\n').next().unwrap();
        let character = if self.counts_bytes() { line.len() } else { line.encode_utf16().count() };
        json!({"line": before.matches('\n').count(), "character": character})
    }

    /// The parameters of a request about the first place where `needle` stands.
    pub fn at(&self, uri: &str, needle: &str) -> Value {
        let offset =
            self.text(uri).find(needle).unwrap_or_else(|| panic!("no {needle:?} in {uri}"));
        json!({"textDocument": {"uri": uri}, "position": self.position(uri, offset)})
    }

    pub fn edit(&mut self, uri: &str, bytes: Range<usize>, text: &str) {
        let range =
            json!({"start": self.position(uri, bytes.start), "end": self.position(uri, bytes.end)});
        let mut result = self.text(uri).to_owned();
        result.replace_range(bytes, text);
        self.change(uri, json!({"range": range, "text": text}), result);
    }

    /// Sends a change, after which the text is `result`.
    pub fn change(&mut self, uri: &str, change: Value, result: String) {
        let version = self.documents[uri].0 + 1;
        self.documents.insert(uri.into(), (version, result));
        let document = json!({"uri": uri, "version": version});
        self.notify(
            "textDocument/didChange",
            json!({"textDocument": document, "contentChanges": [change]}),
        );
    }

    /// The bytes of each range that the server sent.
    pub fn bytes<'a>(
        &self,
        uri: &str,
        ranges: impl IntoIterator<Item = &'a Value>,
    ) -> Vec<Range<usize>> {
        let text = self.text(uri);
        let starts: Vec<usize> =
            [0].into_iter().chain(text.match_indices('\n').map(|it| it.0 + 1)).collect();
        let offset = |position: &Value| {
            let [line, column] =
                ["line", "character"].map(|it| position[it].as_u64().unwrap() as usize);
            let units: Vec<u16> = text[starts[line]..].encode_utf16().take(column).collect();
            starts[line]
                + if self.counts_bytes() {
                    column
                } else {
                    String::from_utf16(&units).unwrap().len()
                }
        };
        ranges.into_iter().map(|range| offset(&range["start"])..offset(&range["end"])).collect()
    }

    /// Applies a list of text edits, which are in order, as one change of the whole text.
    pub fn apply(&mut self, uri: &str, edits: &Value) {
        let (edits, old) = (edits.as_array().unwrap(), self.text(uri));
        let (mut text, mut end) = (String::new(), 0);
        for (bytes, edit) in
            self.bytes(uri, edits.iter().map(|it| &it["range"])).into_iter().zip(edits)
        {
            text.extend([&old[end..bytes.start], edit["newText"].as_str().unwrap()]);
            end = bytes.end;
        }
        text += &old[end..];
        self.change(uri, json!({"text": text}), text);
    }

    pub fn formatting(&mut self, uri: &str) -> Value {
        let options = json!({"tabSize": 4, "insertSpaces": true});
        self.request(
            "textDocument/formatting",
            json!({"textDocument": {"uri": uri}, "options": options}),
        )
    }

    /// Waits for the analysis of the document as it is, and gives the diagnostics published last.
    /// Code actions are answered once that analysis is over.
    pub fn diagnostics(&mut self, uri: &str) -> Vec<Value> {
        let start = self.position(uri, 0);
        let range = json!({"start": start, "end": start});
        let context = json!({"diagnostics": [], "only": ["source"]});
        self.request(
            "textDocument/codeAction",
            json!({"textDocument": {"uri": uri}, "range": range, "context": context}),
        );
        let published = self.last_published(uri).expect("every version gets its diagnostics");
        assert_eq!(published["version"], self.documents[uri].0);
        published["diagnostics"].as_array().unwrap().clone()
    }

    pub fn last_published(&self, uri: &str) -> Option<&Value> {
        let all = self.unread.iter().filter(|it| it["method"] == "textDocument/publishDiagnostics");
        all.map(|message| &message["params"]).rfind(|parameters| parameters["uri"] == uri)
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        let _ = self.server.kill().and(self.server.wait());
    }
}

fn read(output: &mut BufReader<ChildStdout>) -> Option<Value> {
    let mut header = String::new();
    output.read_line(&mut header).and_then(|_| output.read_line(&mut header)).ok()?;
    let mut body = vec![0; header.strip_prefix("Content-Length:")?.trim().parse().ok()?];
    output.read_exact(&mut body).ok()?;
    serde_json::from_slice(&body).ok()
}

/// What follows the first `%` of a line that is not inside a string.
fn comment_of(line: &str) -> Option<&str> {
    let (mut is_quoted, mut is_escaped) = (false, false);
    let start = line.find(|letter: char| {
        is_quoted ^= letter == '"' && !is_escaped;
        is_escaped = is_quoted && letter == '\\' && !is_escaped;
        letter == '%' && !is_quoted
    })?;
    Some(line[start + 1..].trim_end())
}

/// What formatting must keep: the code without white space, and the `%` comments to the letter.
pub fn essence(text: &str) -> (String, Vec<&str>) {
    let comments = text.lines().filter_map(comment_of);
    (text.split_whitespace().collect(), comments.collect())
}
