//! Writing factors as JSON.

use super::VERSION;
use super::grid::{push_decimal, write_json_rows};
use ldu::{Entry, InverseFactors, Ldu};
use std::io::{self, Write};

/// Writes factors as one line of JSON, with M and W if `inverse` is given.
///
/// The factors are not copied, and about half a megabyte of text for each thread is held at a
/// time. Inside a rayon pool the conversion to decimal uses that pool, and elsewhere the calling
/// thread alone. `out` should be buffered.
///
/// # Errors
/// Those of `out`.
pub fn write_factors(
    mut out: impl Write + Send,
    name: Option<&str>,
    factors: &Ldu,
    inverse: Option<&InverseFactors>,
) -> io::Result<()> {
    let (rows, cols, out) = (factors.rows(), factors.cols(), &mut out);
    out.write_all(b"{")?;
    if let Some(name) = name {
        write!(out, "\"name\":{},", serde_json::Value::from(name))?;
    }
    write!(out, "\"rows\":{rows},\"cols\":{cols},")?;
    if let Some(modulus) = factors.modulus() {
        write!(out, "\"modulus\":\"{modulus}\",")?;
    }
    write!(out, "\"version\":{VERSION},\"rank\":{},\"pivots\":[", factors.rank())?;
    for (step, pivot) in factors.pivots().iter().enumerate() {
        let comma = if step == 0 { "" } else { "," };
        write!(out, "{comma}{{\"row\":{},\"col\":{},\"minor\":\"{}\"}}", pivot.row, pivot.col, pivot.minor)?;
    }
    out.write_all(b"]")?;
    write_field(out, "L", (rows, rows), |row, col| factors.l_entry(row, col))?;
    write_field(out, "U", (cols, cols), |row, col| factors.u_entry(row, col))?;
    if let Some(inverse) = inverse {
        for (field, matrix) in [("M", inverse.m()), ("W", inverse.w())] {
            write_field(out, field, (matrix.rows(), matrix.cols()), |row, col| matrix.get(row, col))?;
        }
    }
    out.write_all(b"}\n")
}

fn write_field<'a>(
    out: &mut (impl Write + Send),
    field: &str,
    shape: (usize, usize),
    entry: impl Fn(usize, usize) -> Option<Entry<'a>> + Sync,
) -> io::Result<()> {
    let entry = |row, col| entry(row, col).expect("the position lies inside the factor");
    write!(out, ",\"{field}\":")?;
    write_json_rows(
        out,
        shape,
        |row, col| entry(row, col).bits(),
        |text, row, col| push_decimal(text, &entry(row, col)),
    )
}
