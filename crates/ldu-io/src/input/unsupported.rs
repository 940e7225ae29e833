//! Names the files that people try but that hold no text.

use crate::error::{ReadError, Result};

const AS_CSV: &str = "save the matrix as CSV";
const UNPACK: &str = "unpack it first; only gzip, bzip2, xz and zstd are unpacked for you";

/// Offset, signature, what it is, what to do.
const SIGNATURES: &[(usize, &[u8], &str, &str)] = &[
    (0, b"\xd0\xcf\x11\xe0", "an Excel workbook (.xls) or another Office file", AS_CSV),
    (0, b"7z\xbc\xaf", "a 7-Zip archive", UNPACK),
    (0, b"Rar!\x1a", "a RAR archive", UNPACK),
    (257, b"ustar", "a tar archive", "extract the matrix file with `tar xf`"),
    (0, b"MATLAB 5.0 MAT", "a MATLAB .mat file", "save the matrix with writematrix"),
    (0, b"MATLAB 7.3 MAT", "a MATLAB .mat file", "save the matrix with writematrix"),
    (0, b"\x89HDF", "an HDF5 file", AS_CSV),
    (0, b"PAR1\x15", "a Parquet file", AS_CSV),
    (0, b"ARROW1", "an Arrow file", AS_CSV),
    (0, b"SQLite format", "an SQLite database", AS_CSV),
    (0, b"X\n\0\0", "an R data file", "save the matrix with write.csv"),
    (0, b"RDX3\n", "an R data file", "save the matrix with write.csv"),
    (0, b"\x80\x04\x95", "a Python pickle", "save the matrix with numpy.save or as JSON"),
    (0, b"\x80\x05\x95", "a Python pickle", "save the matrix with numpy.save or as JSON"),
    (0, b"%PDF-", "a PDF document", AS_CSV),
    (0, b"\x89PNG", "a PNG image", AS_CSV),
    (0, b"\xff\xd8\xff", "a JPEG image", AS_CSV),
    (0, b"{\\rtf", "a rich text (RTF) document", "save it as plain text"),
    (0, b"<?xml", "an XML document", AS_CSV),
    (0, b"<!DOCTYPE", "an HTML page", "download the raw file"),
    (0, b"<!doctype", "an HTML page", "download the raw file"),
    (0, b"<html", "an HTML page", "download the raw file"),
    (0, b"version https://git-lfs", "a Git LFS pointer", "fetch the file with `git lfs pull`"),
];

/// How much of the start is searched for a zero byte.
const SAMPLE: usize = 1024;

pub(super) fn refuse_known(start: &[u8]) -> Result<()> {
    for (offset, signature, what, remedy) in SIGNATURES {
        if start.get(*offset..).is_some_and(|rest| rest.starts_with(signature)) {
            return Err(ReadError::new("unsupported", format!("this is {what}; {remedy}")));
        }
    }
    Ok(())
}

pub(super) fn refuse_binary(start: &[u8]) -> Result<()> {
    let sample = &start[..start.len().min(SAMPLE)];
    match memchr::memchr(0, sample) {
        // One damaged line must not end a batch.
        _ if matches!(sample, [b'[' | b'{', b'[' | b'"' | b' ', ..]) => Ok(()),
        // Zeros after the text are only padding.
        Some(first) if first == 0 || sample[first..].iter().any(|&byte| byte != 0) => {
            let message = "this is a binary file, not text; save the matrix as CSV, Matrix Market or .npy";
            Err(ReadError::new("unsupported", message))
        }
        _ => Ok(()),
    }
}
