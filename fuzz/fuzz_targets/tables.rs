//! Plain rows, CSV, TSV, and what terminals print: blocks of columns, frames and sparse entries.
//! The input's last byte picks the settings.
#![no_main]

use ldu_io::{DecimalMark, Format, ReadOptions};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some((&settings, text)) = data.split_last() else { return };
    let yes = settings & 1 == 1;
    let options = [settings >> 1 & 7, settings >> 4 & 7].iter().fold(
        ReadOptions::new(),
        |options, choice| match choice {
            1 => options.header(yes),
            2 => options.index(yes),
            3 => options.size_line(yes),
            4 => options.decimal(if yes { DecimalMark::Comma } else { DecimalMark::Point }),
            5 => options.skip_lines(1 + u64::from(yes)),
            6 => options.delimiter(if yes { ';' } else { ' ' }),
            7 => options.format(if yes { Format::Csv } else { Format::Tsv }),
            _ => options,
        },
    );
    ldu_fuzz::check(text, options);
});
