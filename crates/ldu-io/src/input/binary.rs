//! Names the files that people try but that hold no text of a matrix.

use crate::error::{ReadError, Result};

const AS_CSV: &str = "save the matrix as CSV";

/// What `infer` does not know, or has no remedy for: the signature, what it is, and what to do.
const SIGNATURES: [(&[&[u8]], &str, &str); 8] = [
    (&[b"\xd0\xcf\x11\xe0"], "an Excel workbook (.xls) or another Office file", AS_CSV),
    (&[b"MATLAB 5.0 MAT", b"MATLAB 7.3 MAT"], "a MATLAB .mat file", "save the matrix with writematrix"),
    (&[b"\x89HDF"], "an HDF5 file", AS_CSV),
    (&[b"PAR1\x15", b"ARROW1"], "a Parquet or Arrow file", AS_CSV),
    (&[b"X\n\0\0", b"RDX3\n"], "an R data file", "save the matrix with write.csv"),
    (&[b"\x80\x04\x95", b"\x80\x05\x95"], "a Python pickle", "save the matrix with numpy.save or as JSON"),
    // `infer` would also take a comment `%PDF` for one.
    (&[b"%PDF-"], "a PDF document", AS_CSV),
    (&[b"version https://git-lfs"], "a Git LFS pointer", "fetch the file with `git lfs pull`"),
];

/// How much of the start is looked at.
const SAMPLE: usize = 1024;

pub(super) fn refuse(start: &[u8]) -> Result<()> {
    let start = &start[..start.len().min(SAMPLE)];
    // Zeros after the text are only padding, and one damaged line must not end a batch.
    let is_binary = memchr::memchr(0, start)
        .is_some_and(|at| at == 0 || start[at..].iter().any(|&byte| byte != 0))
        && !matches!(start, [b'[' | b'{', b'[' | b'"' | b' ', ..]);
    let known = SIGNATURES.iter().find(|known| known.0.iter().any(|signature| start.starts_with(signature)));
    // Many signatures are letters that a header may start with, as `BM` is, so these count only in binary files.
    let cause = match (known, infer::get(start).map(|kind| kind.extension())) {
        (Some((_, what, remedy)), _) => format!("this is {what}; {remedy}"),
        (_, Some("html")) => "this is an HTML page; download the raw file".into(),
        (_, Some(kind @ ("rtf" | "xml"))) => format!("this is a .{kind} document; {AS_CSV}"),
        _ if !is_binary => return Ok(()),
        (_, Some(kind @ ("tar" | "7z" | "rar"))) => format!("this is a .{kind} archive; unpack it first"),
        (_, Some(kind)) => format!("this is a binary .{kind} file; {AS_CSV}"),
        _ => "this is a binary file, or text in an unknown encoding; save the matrix as UTF-8 text or .npy"
            .into(),
    };
    Err(ReadError::new("unsupported", cause))
}
