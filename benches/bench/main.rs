//! Benchmarks of the release build. `cargo bench -- WORD` runs those with the word in their name.

mod browser;
mod classes;
mod lsp;

const BENCHMARKS: &[(&str, fn())] = &[
    ("classes", classes::run),
    ("browser-frames", browser::frames),
    ("browser-idle", browser::idle),
    ("lsp-edits", lsp::edits),
    ("lsp-reruns", lsp::reruns),
    ("lsp-requests", lsp::requests),
    ("lsp-memory", lsp::memory),
    ("lsp-formatting", lsp::formatting),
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
