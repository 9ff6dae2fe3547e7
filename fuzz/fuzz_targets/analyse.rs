//! No text may make the analysis panic, hang or run out of memory. From the project's root:
//!
//! ```sh
//! cargo install cargo-fuzz
//! mkdir -p fuzz/corpus/analyse
//! cargo fuzz run --sanitizer none analyse fuzz/corpus/analyse tests/cases -- \
//!     -dict=fuzz/minizinc.dict -max_len=2000 -timeout=10 -max_total_time=600
//! ```

#![no_main]

use std::time::Duration;

use symtui::analysis::{Request, analyse};

/// Values for the parameters that the seed models leave open.
const DATA: [&str; 3] = ["", "n=3", "n=2;m=3;k=2"];

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    // A `.csp` model needs no includes, and this way it reads no file.
    let text = String::from_utf8_lossy(bytes).replace("include", "%");
    let mut request = Request::new("fuzz.csp");
    request.defines = vec![DATA[bytes.len() % DATA.len()].to_owned()];
    request.text = Some(text.into());
    request.time_limit = Duration::from_millis(200);
    request.limits.size = 5_000;
    request.limits.recursion = 100;
    if let Ok(analysis) = analyse(&request) {
        std::hint::black_box((analysis.report(), analysis.broken_text()));
    }
});
