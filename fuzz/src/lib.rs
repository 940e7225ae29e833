//! What every target asks of the reader: no panic, a place for each fault, results that read back, and the
//! same outcome on its parallel paths.

use ldu_io::{Chunk, Item, OutputFormat, ReadError, ReadOptions, Reader, View, write_view};
use rayon::ThreadPoolBuilder;
use std::io::Cursor;

/// Small, so that an input which asks for much is refused rather than slow.
pub const MAX_MEMORY: u64 = 256 << 10;
/// The reader makes chunks only with a mebibyte to spare.
const CHUNKED_MEMORY: u64 = 2 << 20;
const THREADS: usize = 2;
const MAX_ITEMS: usize = 64;
const MAX_WRITTEN_SIZE: usize = 64;

fn read(bytes: &[u8], options: &ReadOptions) -> Vec<Result<Item, ReadError>> {
    match Reader::new(Cursor::new(bytes.to_vec()), options) {
        Ok(reader) => reader.take(MAX_ITEMS).collect(),
        Err(error) => vec![Err(error)],
    }
}

/// Reads as the command does: a long text in pieces, and a batch in chunks.
fn read_in_parallel(bytes: &[u8], options: ReadOptions) -> Vec<Result<Item, ReadError>> {
    let mut reader = match Reader::new(Cursor::new(bytes.to_vec()), &options.threads(THREADS)) {
        Ok(reader) => reader,
        Err(error) => return vec![Err(error)],
    };
    let mut outcomes = Vec::new();
    while outcomes.len() < MAX_ITEMS {
        if let Some(chunk) = reader.chunk(1 + bytes.len() % 5) {
            outcomes.extend((0..chunk.count()).map(|index| checked_item(&chunk, index)));
        } else if let Some(outcome) = reader.next() {
            outcomes.push(outcome);
        } else {
            break;
        }
    }
    outcomes.truncate(MAX_ITEMS);
    outcomes
}

/// What the shortcut for words takes, the general parser must take too, with no warning.
fn checked_item(chunk: &Chunk, index: usize) -> Result<Item, ReadError> {
    let (mut words, outcome) = (Vec::new(), chunk.item(index));
    if let Some(plain) = chunk.push_words(index, &mut words) {
        let Item { matrix, modulus, name, warnings, .. } = outcome.as_ref().unwrap();
        let (rows, cols) = plain.shape;
        assert_eq!((matrix.nrows(), matrix.ncols(), name.as_deref()), (rows, cols, plain.name));
        assert!(warnings.is_empty() && modulus.is_none(), "{warnings:?}");
        let entries = (0..rows * cols).map(|at| matrix.get(at / cols, at % cols).unwrap().to_string());
        assert!(entries.eq(words.iter().map(i64::to_string)), "{words:?} for {matrix}");
    }
    outcome
}

fn check_parallel(bytes: &[u8], options: ReadOptions, serial: &[Result<Item, ReadError>]) {
    thread_local! {
        // Starting threads for each input would take most of the time.
        static POOL: rayon::ThreadPool = ThreadPoolBuilder::new().num_threads(THREADS).use_current_thread().build().unwrap();
    }
    let parallel = POOL.with(|pool| pool.install(|| read_in_parallel(bytes, options)));
    assert_eq!(serial.len(), parallel.len());
    for pair in serial.iter().zip(&parallel) {
        let agree = match pair {
            (Ok(a), Ok(b)) => {
                (&a.matrix, &a.name, a.position, &a.warnings) == (&b.matrix, &b.name, b.position, &b.warnings)
                    && (&a.modulus, a.is_whole) == (&b.modulus, b.is_whole)
            }
            (Err(a), Err(b)) => a.to_string() == b.to_string(),
            _ => false,
        };
        assert!(agree, "{pair:?}");
    }
}

/// Reads `bytes`, and checks each matrix or refusal.
pub fn check(bytes: &[u8], options: ReadOptions) {
    check_within(bytes, options, MAX_MEMORY);
}

/// The same with more memory, for decoders whose windows alone need it.
pub fn check_within(bytes: &[u8], options: ReadOptions, max_memory: u64) {
    let outcomes = read(bytes, &options.clone().max_memory(max_memory));
    if !outcomes.iter().any(|outcome| outcome.as_ref().is_err_and(|error| error.kind() == "memory")) {
        check_parallel(bytes, options.max_memory(max_memory.max(CHUNKED_MEMORY)), &outcomes);
    }
    for outcome in outcomes {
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
    let holds_modulus = matches!(format, OutputFormat::Json | OutputFormat::Sage | OutputFormat::Pari);
    let modulus = item.modulus.as_ref().filter(|_| holds_modulus);
    if item.matrix.nrows().max(item.matrix.ncols()) > MAX_WRITTEN_SIZE
        || write_view(&mut text, View::from(&item.matrix).modulo(modulus), format).is_err()
    {
        return;
    }
    let again = read(&text, &ReadOptions::new());
    assert!(
        matches!(&again[..], [Ok(again)] if again.matrix == item.matrix && again.modulus.as_ref() == modulus && again.is_whole),
        "{format}: {item:?} became {again:?}"
    );
}
