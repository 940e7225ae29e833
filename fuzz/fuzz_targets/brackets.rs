//! The bracket grammar, LaTeX, JSON and JSON Lines.
#![no_main]

use ldu_io::{Format, ReadOptions};

libfuzzer_sys::fuzz_target!(|text: &[u8]| {
    ldu_fuzz::check(text, ReadOptions::new());
    for format in [Format::Brackets, Format::Latex, Format::Json, Format::JsonLines] {
        ldu_fuzz::check(text, ReadOptions::new().format(format));
    }
});
