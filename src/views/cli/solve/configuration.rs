//! The solver configuration with which `minizinc --solver symtui` calls `symtui solve`.

use std::io;

use serde_json::{Value, json};

/// The flags that MiniZinc passes on only if they are listed: name, type and meaning.
///
/// `-a` and `-i` are no standard flags here, since MiniZinc keeps those to itself when a solver
/// reads whole models.
const EXTRA_FLAGS: [(&str, &str, &str); 14] = [
    ("--backend", "string", "The solver that symtui calls"),
    ("--race", "bool", "Solve with and without symmetry breaking at once"),
    ("-a", "bool", "Print all solutions that are left, or each better one"),
    ("--all-solutions", "bool", "The same as -a"),
    ("-i", "bool", "Print each better solution"),
    ("--intermediate-solutions", "bool", "The same as -i"),
    ("-D", "string", "Data as text"),
    ("-d", "string", "A data file"),
    ("-I", "string", "A folder of included files"),
    ("-G", "string", "The library of global constraints"),
    ("--output-mode", "string", "The format of solutions"),
    ("--output-objective", "bool", "Print the objective"),
    ("--output-output-item", "bool", "Print the output item too"),
    ("--model-interface-only", "bool", "Only describe the model"),
];

/// It names this program by its whole path, since an IDE may have another `PATH`.
pub(in crate::views::cli) fn configuration() -> io::Result<Value> {
    let program = std::env::current_exe()?;
    let extra_flags = EXTRA_FLAGS.map(|(name, kind, meaning)| {
        [name, meaning, kind, if kind == "bool" { "false" } else { "" }]
    });
    Ok(json!({
        "id": "symtui",
        "name": "symtui",
        "description": "Breaks the symmetries of the instance, and then calls another solver",
        "version": env!("CARGO_PKG_VERSION"),
        "executable": [program.to_string_lossy(), "solve", "--"],
        "inputType": "MZN",
        "needsSolns2Out": false,
        "needsMznExecutable": true,
        "stdFlags": ["-n", "-s", "-v", "-p", "-f", "--json-stream"],
        "extraFlags": extra_flags,
    }))
}
