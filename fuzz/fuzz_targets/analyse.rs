//! No text may make the analysis panic, hang or run out of memory, nor depend on the edit that led
//! to it. From the project's root:
//!
//! ```sh
//! cargo install cargo-fuzz
//! mkdir -p fuzz/corpus/analyse
//! cargo fuzz run --sanitizer none analyse fuzz/corpus/analyse tests/cases -- \
//!     -dict=fuzz/minizinc.dict -max_len=2000 -timeout=10 -max_total_time=600
//! ```

#![no_main]

use std::time::{Duration, Instant};

use symtui::analysis::{Analyzer, Request, Stop, analyse};

/// Values for the parameters that the seed models leave open.
const DATA: [&str; 3] = ["", "n=3", "n=2;m=3;k=2"];

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    // A `.csp` model needs no includes, and this way it reads no file.
    let text = String::from_utf8_lossy(bytes).replace("include", "%");
    let mut request = Request::new("fuzz.csp");
    request.defines = vec![DATA[bytes.len() % DATA.len()].to_owned()];
    request.time_limit = Duration::from_millis(200);
    request.limits.size = 5_000;
    request.limits.recursion = 100;

    let (mut analyzer, mut items) = (Analyzer::default(), Vec::from_iter(text.split(';')));
    items.remove(bytes.len() / DATA.len() % items.len());
    request.text = Some(items.join(";").into());
    _ = analyzer.analyse(&request, &Stop::never());

    request.text = Some(text.into());
    let start = Instant::now();
    let [again, fresh] = [analyzer.analyse(&request, &Stop::never()), analyse(&request)]
        .map(|analysis| analysis.ok().map(|it| (it.report(), it.broken_text())));
    assert!(again == fresh || start.elapsed() >= request.time_limit);
});
