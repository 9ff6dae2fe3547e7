//! A model, and scripts that stand in for `minizinc`.
#![cfg(unix)]

use std::os::unix::fs::PermissionsExt;
use std::process::Command;
use std::time::{Duration, Instant};

use crate::support::Folder;

/// Four different values from 1 to 6 sum to 10 at least.
const MODEL: &str = "include \"size.mzn\";\narray[1..n] of var 1..top: x;\n\
    constraint alldifferent(x);\nsolve minimize sum(x);\n";

/// Sets `$broken` for the model with the constraints, and `$standard` for `-G std`.
const PRELUDE: &str = r#"#!/bin/sh
PATH=/usr/bin:/bin
for word; do case $word in std) standard=1;; *.mzn) grep -q symtui: "$word" && broken=1;; esac; done
answer() {
    printf '_objective = %s;\n----------\n==========\n' "$1"
    printf '%%%%%%mzn-stat: %s\n' "nodes=$2" "solveTime=$3"
}
"#;
/// Neither it nor its child will end when asked.
pub const STUBBORN: &str =
    "trap '' TERM; sleep 100 & echo $$ $! > pids.new; mv pids.new pids; wait";

pub fn folder(script: Option<&str>) -> Folder {
    let folder = Folder::with(&[
        ("in/model.csp", MODEL),
        ("in/size.mzn", "int: n = 4; int: top;"),
        ("in/model.dzn", "top = 6;"),
        ("tmp/.keep", ""),
    ]);
    if let Some(script) = script {
        // A file that this process had open for writing could be busy in another test's child.
        folder.write("bin/text", format!("{PRELUDE}{script}\n"));
        std::fs::set_permissions(folder.path("bin/text"), PermissionsExt::from_mode(0o755))
            .unwrap();
        let paths = ["bin/text", "bin/minizinc"].map(|name| folder.path(name));
        assert!(Command::new("cp").args(paths).status().unwrap().success());
    }
    folder
}

/// symtui, where the only `minizinc` is the folder's script.
pub fn with_script(folder: &Folder, arguments: &[&str]) -> Command {
    let mut command = folder.command(arguments);
    command.env("PATH", folder.path("bin")).env("TMPDIR", folder.path("tmp"));
    command
}

pub fn wait_until(what: &str, is_so: impl Fn() -> bool) {
    let start = Instant::now();
    while !is_so() {
        assert!(start.elapsed() < Duration::from_secs(60), "waited in vain until {what}");
        std::thread::sleep(Duration::from_millis(20));
    }
}

pub fn assert_all_end(folder: &Folder) {
    for pid in String::from_utf8(folder.read("pids")).unwrap().split_whitespace() {
        wait_until("the solver ends", || {
            let state =
                Command::new("ps").args(["-o", "stat=", "-p", pid]).output().unwrap().stdout;
            matches!(state.trim_ascii().first(), None | Some(b'Z'))
        });
    }
}
