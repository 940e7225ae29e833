//! What every target asks of the reader: no panic, a place for each fault, and results that read back.

use ldu_io::{Item, OutputFormat, ReadError, ReadOptions, Reader, write_matrix};
use std::io::Cursor;

/// Small, so that an input which asks for much is refused rather than slow.
const MAX_MEMORY: u64 = 256 << 10;
const MAX_ITEMS: usize = 64;
const MAX_WRITTEN_SIZE: usize = 64;

fn read(bytes: &[u8], options: &ReadOptions) -> Vec<Result<Item, ReadError>> {
    match Reader::new(Cursor::new(bytes.to_vec()), options) {
        Ok(reader) => reader.take(MAX_ITEMS).collect(),
        Err(error) => vec![Err(error)],
    }
}

/// Reads `bytes`, and checks each matrix or refusal.
pub fn check(bytes: &[u8], options: ReadOptions) {
    check_within(bytes, options, MAX_MEMORY);
}

/// The same with more memory, for decoders whose windows alone need it.
pub fn check_within(bytes: &[u8], options: ReadOptions, max_memory: u64) {
    for outcome in read(bytes, &options.max_memory(max_memory)) {
        match outcome {
            Ok(item) => check_round_trip(&item, OutputFormat::ALL[bytes.len() % OutputFormat::ALL.len()]),
            Err(error) => {
                let message = error.to_string();
                assert!(message.len() < 1000 && !message.contains(char::is_control), "{message:?}");
                // The library's own words for a wrong count mean that a parser lost track of its entries.
                assert!(!message.starts_with("expected ") && !message.starts_with("row "), "{message}");
            }
        }
    }
}

fn check_round_trip(item: &Item, format: OutputFormat) {
    let mut text = Vec::new();
    if item.matrix.rows().max(item.matrix.cols()) > MAX_WRITTEN_SIZE
        || write_matrix(&mut text, &item.matrix, format).is_err()
    {
        return;
    }
    let again = read(&text, &ReadOptions::new());
    assert!(
        matches!(&again[..], [Ok(again)] if again.matrix == item.matrix),
        "{format}: {item:?} became {again:?}"
    );
}
