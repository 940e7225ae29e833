//! One line of JSON for each matrix.

use super::cells::Cells;
use crate::failure::Failure;
use crate::operation::Answer;
use ldu_io::factors::grid::write_json_rows;
use ldu_io::factors::write_factors;
use serde_json::Value;
use std::io::{self, Write};

pub fn failure(name: &str, failure: &Failure) -> Vec<u8> {
    let (name, kind, message) = (Value::from(name), failure.kind, Value::from(&*failure.message));
    format!("{{\"name\":{name},\"error\":{{\"kind\":\"{kind}\",\"message\":{message}}}}}\n").into()
}

pub fn answer(
    out: &mut (impl Write + Send),
    name: &str,
    (rows, cols): (usize, usize),
    modulus: Option<u64>,
    answer: &Answer,
) -> io::Result<()> {
    if let Answer::Factors(factors) = answer {
        return write_factors(out, Some(name), &factors.0, factors.1.as_ref());
    }
    out.write_all(b"{\"name\":")?;
    serde_json::to_writer(&mut *out, name)?;
    write!(out, ",\"rows\":{rows},\"cols\":{cols}")?;
    if let Some(modulus) = if let Answer::Verdict { modulus, .. } = answer { *modulus } else { modulus } {
        write!(out, ",\"modulus\":\"{modulus}\"")?;
    }
    match answer {
        Answer::Det(det) => write!(out, ",\"det\":\"{det}\"")?,
        Answer::Rank(rank) => write!(out, ",\"rank\":{rank}")?,
        Answer::Profile(profile) => {
            let (rows, cols) = (Value::from(profile.row_profile()), Value::from(profile.col_profile()));
            write!(
                out,
                ",\"rank\":{},\"row_profile\":{rows},\"col_profile\":{cols},\"pivots\":[",
                profile.rank()
            )?;
            for (step, (row, col)) in profile.pivots().iter().enumerate() {
                write!(out, "{}{{\"row\":{row},\"col\":{col}}}", if step == 0 { "" } else { "," })?;
            }
            out.write_all(b"]")?;
        }
        Answer::Scaled(matrix) => {
            field(out, "numerator", Cells::Integers(matrix.numerator()))?;
            write!(out, ",\"denominator\":\"{}\"", matrix.denominator())?;
        }
        Answer::Basis(basis) => field(out, "basis", Cells::Integers(basis))?,
        Answer::Verdict { verdict, .. } => {
            let bits = verdict.error_bits();
            write!(
                out,
                ",\"valid\":true,\"proved\":{},\"error_bits\":{}",
                bits.is_none(),
                Value::from(bits)
            )?;
        }
        _ => Cells::of(answer).map_or(Ok(()), |matrix| field(out, "matrix", matrix))?,
    }
    out.write_all(b"}\n")
}

fn field(out: &mut (impl Write + Send), name: &str, cells: Cells<'_>) -> io::Result<()> {
    write!(out, ",\"{name}\":")?;
    write_json_rows(
        out,
        cells.shape(),
        |row, col| cells.bits(row, col),
        |text, row, col| cells.push(text, row, col),
    )
}
