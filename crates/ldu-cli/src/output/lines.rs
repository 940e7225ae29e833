//! Whether the results of a run with failures include those of the run before.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::path::Path;

/// Longer lines are compared in pieces of this length.
const PIECE_BYTES: u64 = 64 << 10;
/// Only a failure's line of JSON has this, since quotes in a name are escaped.
const FAILURE: &[u8] = b",\"error\":{\"kind\":";

/// Whether `new` has all the lines of `old` in their order, apart from those of failures.
pub fn includes(new: &Path, old: &Path) -> io::Result<bool> {
    let (mut new, mut old) = (BufReader::new(File::open(new)?), BufReader::new(File::open(old)?));
    let (mut found, mut wanted) = (Vec::new(), Vec::new());
    while next(&mut old, &mut wanted)? {
        let is_failure = wanted.windows(FAILURE.len()).any(|part| part == FAILURE);
        found.clear();
        while !is_failure && found != wanted {
            if !next(&mut new, &mut found)? {
                return Ok(false);
            }
        }
    }
    Ok(true)
}

fn next(file: &mut BufReader<File>, piece: &mut Vec<u8>) -> io::Result<bool> {
    piece.clear();
    Ok(file.take(PIECE_BYTES).read_until(b'\n', piece)? > 0)
}
