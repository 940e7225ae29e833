//! Writing factors as JSON.

use crate::write::{View, push_integer, push_position, write_list};
use ldu::{Entry, InverseFactors, Ldu, Pivot};
use std::io::{self, Write};

/// The version of the format that [`write_factors`] writes.
pub const VERSION: u64 = 1;

/// The version that [`write_sparse_factors`] writes, and the latest that is read.
pub const SPARSE_VERSION: u64 = 2;

/// Writes factors as one line of JSON, with M and W if `inverse` is given.
///
/// The factors are not copied, and about a megabyte for each thread is held at a
/// time. Inside a rayon pool the conversion to decimal uses that pool, and elsewhere the calling
/// thread alone. `out` should be buffered.
///
/// # Errors
/// Those of `out`.
pub fn write_factors(
    mut out: impl Write,
    name: Option<&str>,
    factors: &Ldu,
    inverse: Option<&InverseFactors>,
) -> io::Result<()> {
    write_version(&mut out, VERSION, name, factors, inverse)
}

/// Like [`write_factors`], but in [`SPARSE_VERSION`] of the format, which lists only the nonzero entries.
///
/// # Errors
/// Those of `out`.
pub fn write_sparse_factors(
    mut out: impl Write,
    name: Option<&str>,
    factors: &Ldu,
    inverse: Option<&InverseFactors>,
) -> io::Result<()> {
    write_version(&mut out, SPARSE_VERSION, name, factors, inverse)
}

fn write_version(
    out: &mut impl Write,
    version: u64,
    name: Option<&str>,
    factors: &Ldu,
    inverse: Option<&InverseFactors>,
) -> io::Result<()> {
    let (rows, cols) = (factors.nrows(), factors.ncols());
    out.write_all(b"{")?;
    if let Some(name) = name {
        write!(out, "\"name\":{},", serde_json::Value::from(name))?;
    }
    write!(out, "\"rows\":{rows},\"cols\":{cols},")?;
    if let Some(modulus) = factors.modulus() {
        write!(out, "\"modulus\":\"{modulus}\",")?;
    }
    write!(out, "\"version\":{version},\"rank\":{},\"pivots\":[", factors.rank())?;
    let bits = |pivot: &&Pivot| Entry::from(&pivot.minor).bits();
    write_list(out, factors.pivots().iter(), b",", bits, |text, pivot| {
        push_position(text, pivot.row as u64, pivot.col as u64, ["{\"row\":", ",\"col\":", ",\"minor\":\""]);
        push_integer(text, &(&pivot.minor).into());
        text.extend_from_slice(b"\"}");
    })?;
    out.write_all(b"]")?;
    let inverse = inverse.into_iter().flat_map(|inverse| [inverse.m(), inverse.w()]).map(View::integers);
    let matrices = [View::lower(factors), View::upper(factors)].into_iter().chain(inverse);
    for (field, matrix) in ["L", "U", "M", "W"].into_iter().zip(matrices) {
        write!(out, ",\"{field}\":")?;
        matrix.write_json(out, version == SPARSE_VERSION)?;
    }
    out.write_all(b"}\n")
}
