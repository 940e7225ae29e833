//! Tables of cases: each reports all of its failures at once.
#![allow(dead_code, reason = "each test file uses some of these")]

use ldu_io::{Item, ReadError, ReadOptions, Reader};
use std::io::{Cursor, Write};

pub fn read_all(bytes: impl AsRef<[u8]>, options: &ReadOptions) -> Vec<Result<Item, ReadError>> {
    match Reader::new(Cursor::new(bytes.as_ref().to_vec()), options) {
        Ok(reader) => reader.collect(),
        Err(error) => vec![Err(error)],
    }
}

pub fn read(bytes: impl AsRef<[u8]>, options: &ReadOptions) -> Result<Item, ReadError> {
    let mut items = read_all(bytes, options);
    assert_eq!(items.len(), 1, "{items:?}");
    items.remove(0)
}

/// `1 2; 3 4`, or `3×0` for a matrix without entries.
pub fn show(item: &Item) -> String {
    let (rows, cols) = (item.matrix.nrows(), item.matrix.ncols());
    if rows == 0 || cols == 0 {
        return format!("{rows}×{cols}");
    }
    let row = |i| (0..cols).map(|j| item.matrix.get(i, j).unwrap().to_string()).collect::<Vec<_>>().join(" ");
    (0..rows).map(row).collect::<Vec<_>>().join("; ")
}

/// An expectation is a matrix as `show` writes it, which must come without warnings; or that, ` ! ` and part
/// of a warning; or `error: ` and part of the message.
pub fn check_with<T: AsRef<[u8]>>(options: &ReadOptions, cases: &[(T, &str)]) {
    let mut failures = String::new();
    for (input, expected) in cases {
        let outcome = read(input, options);
        let warnings = |item: &Item| item.warnings.iter().map(|w| format!(" ! {w}")).collect::<String>();
        let passes = match (&outcome, expected.strip_prefix("error: "), expected.split_once(" ! ")) {
            (Err(error), Some(part), _) => error.to_string().contains(part),
            (Ok(item), None, Some((matrix, part))) => show(item) == matrix && warnings(item).contains(part),
            (Ok(item), None, None) => show(item) == *expected && item.warnings.is_empty(),
            _ => false,
        };
        if !passes {
            let found =
                outcome.map_or_else(|error| format!("error: {error}"), |item| show(&item) + &warnings(&item));
            let input = String::from_utf8_lossy(input.as_ref());
            failures += &format!("{input:.200?}\n  expected {expected}\n  found    {found:.300}\n");
        }
    }
    assert!(failures.is_empty(), "\n{failures}");
}

pub fn check<T: AsRef<[u8]>>(cases: &[(T, &str)]) {
    check_with(&ReadOptions::new(), cases);
}

pub fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
    packer.write_all(bytes).unwrap();
    packer.finish().unwrap()
}

/// A version 1 `.npy` file.
pub fn npy(descr: &str, fortran_order: bool, shape: &str, data: &[u8]) -> Vec<u8> {
    let order = if fortran_order { "True" } else { "False" };
    let header = format!("{{'descr': '{descr}', 'fortran_order': {order}, 'shape': {shape}, }}\n");
    [b"\x93NUMPY\x01\x00", &(header.len() as u16).to_le_bytes()[..], header.as_bytes(), data].concat()
}
