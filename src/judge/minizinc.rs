//! Runs MiniZinc: 2.6 from the path, and 2.10 from the npm package that `.ci/peers` installs.
//! `MINIZINC_2_10` may name a native 2.10 instead, which is several times faster.

use std::collections::BTreeMap;
use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Command, Stdio};

use serde::Deserialize;

/// Texts by file name.
pub(crate) type Files = BTreeMap<String, String>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Peer {
    V2_6,
    V2_10,
}

pub(crate) const PEERS: [Peer; 2] = [Peer::V2_6, Peer::V2_10];

impl std::fmt::Display for Peer {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(if *self == Peer::V2_6 { "2.6" } else { "2.10" })
    }
}

#[derive(Debug, Deserialize)]
pub(crate) struct Output {
    pub code: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Output {
    /// Whether all the solutions were listed.
    pub fn is_complete(&self) -> bool {
        self.code == 0
            && ["==========", "=UNSATISFIABLE="].iter().any(|end| self.stdout.contains(end))
    }

    /// The lines that start with `>`, without it.
    pub fn marked_lines(&self) -> impl Iterator<Item = &str> {
        self.stdout.lines().filter_map(|line| line.strip_prefix('>'))
    }
}

#[derive(Default)]
pub(crate) struct Peers {
    /// It starts when 2.10 is first needed.
    server: Option<Child>,
}

impl Peers {
    /// Lists the solutions of one file.
    pub fn solve(&mut self, peer: Peer, model: &str) -> Output {
        self.run(peer, &Files::from([("model.mzn".into(), model.into())]), &["-a", "model.mzn"])
    }

    /// With Gecode and the standard library's definitions of the globals.
    pub fn run(&mut self, peer: Peer, files: &Files, args: &[&str]) -> Output {
        let args = [&["--solver", "gecode", "-G", "std", "--time-limit", "20000"], args].concat();
        match (peer, std::env::var("MINIZINC_2_10")) {
            (Peer::V2_6, _) => run_command("minizinc", files, &args),
            (Peer::V2_10, Ok(command)) => run_command(&command, files, &args),
            (Peer::V2_10, Err(_)) => self.ask_server(files, &args),
        }
    }

    fn ask_server(&mut self, files: &Files, args: &[&str]) -> Output {
        let server = self.server.get_or_insert_with(|| {
            let script = concat!(env!("CARGO_MANIFEST_DIR"), "/.ci/minizinc/serve.mjs");
            let mut node = Command::new("node");
            node.arg(script).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().expect("Node.js")
        });
        let request = serde_json::json!({ "files": files, "args": args });
        writeln!(server.stdin.as_mut().unwrap(), "{request}").unwrap();
        let mut line = String::new();
        BufReader::new(server.stdout.as_mut().unwrap()).read_line(&mut line).unwrap();
        let output: Output =
            serde_json::from_str(&line).expect("MiniZinc 2.10, which .ci/peers installs");
        // A run that failed may have left the shared memory in any state.
        if output.code != 0 {
            self.stop_server();
        }
        output
    }

    fn stop_server(&mut self) {
        if let Some(mut server) = self.server.take() {
            _ = server.kill();
            _ = server.wait();
        }
    }
}

impl Drop for Peers {
    fn drop(&mut self) {
        self.stop_server();
    }
}

pub(super) fn written(files: &Files) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    files.iter().for_each(|(name, text)| std::fs::write(folder.path().join(name), text).unwrap());
    folder
}

fn run_command(command: &str, files: &Files, args: &[&str]) -> Output {
    let folder = written(files);
    let done =
        Command::new(command).args(args).current_dir(folder.path()).output().expect("MiniZinc");
    let [stdout, stderr] =
        [done.stdout, done.stderr].map(|it| String::from_utf8_lossy(&it).into_owned());
    Output { code: done.status.code().unwrap_or(-1), stdout, stderr }
}
