//! A long text reads the same on any number of threads, whatever stands in its middle.

mod common;

use ldu::{Integer, Matrix};
use ldu_io::{Format, OutputFormat, ReadOptions, write_matrix};

/// A little over the length from which threads are started.
const BYTES: usize = 1_300_000;

fn texts() -> Vec<(Vec<u8>, ReadOptions)> {
    let random = &mut ldu_test_support::random();
    let mut entry = |_, _| Integer::from(random.i64(..) >> 8) << if random.u8(..8) == 0 { 200 } else { 0 };
    let matrix = Matrix::from_fn(BYTES / 25 / 20, 20, &mut entry).unwrap().into();
    let written = |format| {
        let mut text = Vec::new();
        write_matrix(&mut text, &matrix, format).unwrap();
        text
    };
    use OutputFormat::{Csv, Json, Mathematica, MatrixMarket, Plain, Sms};
    let mut texts = Vec::from(
        [Plain, Csv, MatrixMarket, Sms, Mathematica, Json]
            .map(|format| (written(format), ReadOptions::new())),
    );
    let sized = [format!("{} 20\n", BYTES / 25 / 20).into(), written(Plain)].concat();
    texts.push((sized, ReadOptions::new().format(Format::Flint)));
    texts.push((matrix.to_string().into(), ReadOptions::new()));
    texts
}

#[test]
fn threads_change_neither_entries_nor_messages() {
    let random = &mut ldu_test_support::random();
    let read = |text: &[u8], options: &ReadOptions| {
        let outcome = common::read(text, options);
        outcome.map(|item| (item.matrix, format!("{:?}", item.warnings))).map_err(|error| error.to_string())
    };
    for (whole, options) in texts() {
        assert!(read(&whole, &options).is_ok());
        for damage in ["", "\n", " ", ",", "x", ".5", "\n1 1 1\n", "\n# a comment\n", "]", "-"] {
            let at = random.usize(1000..whole.len() / 2);
            let text = [&whole[..at], damage.as_bytes(), &whole[at..]].concat();
            assert!(read(&text, &options) == read(&text, &options.clone().threads(3)), "{damage:?} at {at}");
        }
    }
}

#[test]
fn a_declared_count_holds_on_any_thread() {
    let head = "%%MatrixMarket matrix coordinate integer general\n9 9 100000\n";
    let text = format!("{head}{}", "1 2 3\n".repeat(BYTES / 6));
    common::check_with(
        &ReadOptions::new().threads(3),
        &[(text, "error: line 100003, column 1: the size line")],
    );
}
