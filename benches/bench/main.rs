//! Benchmarks of the release build. `cargo bench -- WORD` runs those with the word in their name.

mod browser;
mod check;
mod classes;
mod dpop;
mod engine;
mod largest;
mod lsp;
mod measure;
mod payoff;
mod public_models;
mod reuse;
mod solving;
mod workloads;

const BENCHMARKS: &[(&str, fn())] = &[
    ("check-flattening", check::against_flattening),
    ("check-cases", check::cases),
    ("check-scaling", check::scaling),
    ("check-public", check::public),
    ("check-largest", largest::run),
    ("engine", engine::run),
    ("reuse-large", reuse::large),
    ("reuse-public", reuse::public),
    ("lsp-edits", lsp::edits),
    ("lsp-large", lsp::large),
    ("lsp-reruns", lsp::reruns),
    ("lsp-requests", lsp::requests),
    ("lsp-memory", lsp::memory),
    ("lsp-formatting", lsp::formatting),
    ("classes", classes::run),
    ("browser-frames", browser::frames),
    ("browser-idle", browser::idle),
    ("solving", solving::run),
    ("dpop", dpop::run),
    ("payoff", payoff::run),
];

fn main() {
    let words: Vec<String> = std::env::args().skip(1).filter(|it| !it.starts_with('-')).collect();
    for (name, run) in BENCHMARKS {
        if words.is_empty() || words.iter().any(|word| name.contains(word.as_str())) {
            println!("\n== {name}");
            run();
        }
    }
}
