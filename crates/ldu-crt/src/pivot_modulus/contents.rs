//! What all the minors of a step have in common, as far as the entries show it.
//!
//! Let A = R·A′·C, with the contents of the rows in the diagonal R and those of the columns in C. Let g divide all the
//! minors of order 2 that hold a′₁₁. It is prime to a′₁₁, since the first row and column of A′ have no content. Modulo
//! g each row of A′ is then a multiple of the first, so gᵏ divides each minor of order k + 1. For a matrix of ±1, g is 2.
//!
//! So σₖ = ρ₁⋯ρₖ, with ρₜ = rₜ·cₜ·g, divides each minor of A that borders the first k pivots.

use ldu_core::matrix::{Arithmetic, DenseMatrix, Entry};
use ldu_core::{Context, Result};
use rug::Integer;

/// ρ₁ to ρᵣ, for a matrix with r = `rank` pivots on its diagonal. They have no prime that divides no pivot.
pub fn ratios(matrix: &DenseMatrix, rank: usize, context: &Context<'_>) -> Result<Vec<Integer>> {
    let (rows, cols, [of_rows, of_cols]) = (0..matrix.nrows(), 0..matrix.ncols(), contents(matrix, context)?);
    let entry =
        |row: usize, col: usize| matrix.get(row, col).div_exact(&of_rows[row]).div_exact(&of_cols[col]);
    // With a single pivot, all those minors may be 0.
    let mut common = Entry::from(rank < 2);
    let (corner, top) = (entry(0, 0), Vec::from_iter(cols.clone().map(|col| entry(0, col))));
    for row in rows.skip(1) {
        context.check()?;
        if common == 1.into() {
            break;
        }
        let left = entry(row, 0);
        for col in cols.clone().skip(1) {
            let minor = top[col].clone().times(&left).subtracted_from(&entry(row, col).times(&corner));
            common = common_with(common, &minor);
            if common == 1.into() {
                break;
            }
        }
    }
    Ok((0..rank).map(|k| common.clone().times(&of_rows[k]).times(&of_cols[k]).into()).collect())
}

/// The diagonals of R and C.
pub fn contents(matrix: &DenseMatrix, context: &Context<'_>) -> Result<[Vec<Entry<'static>>; 2]> {
    let (rows, cols) = (0..matrix.nrows(), 0..matrix.ncols());
    let of_row = |row| context.check().map(|()| content(cols.clone().map(|col| matrix.get(row, col))));
    let of_rows: Vec<Entry<'_>> = rows.clone().map(of_row).collect::<Result<_>>()?;
    let primitive = |row: usize, col| matrix.get(row, col).div_exact(&of_rows[row]);
    let of_col = |col| context.check().map(|()| content(rows.clone().map(|row| primitive(row, col))));
    let of_cols = cols.map(of_col).collect::<Result<_>>()?;
    Ok([of_rows, of_cols])
}

/// The positive gcd of a line, or 1 if it is all zeros.
fn content<'a>(line: impl Iterator<Item = Entry<'a>>) -> Entry<'static> {
    let mut common = Entry::from(0);
    for entry in line {
        common = common_with(common, &entry);
        if common == 1.into() {
            break;
        }
    }
    if common.is_zero() { 1.into() } else { common }
}

/// The gcd, where `common` is not negative and mostly divides the value. That test is far cheaper.
pub(super) fn common_with(common: Entry<'static>, value: &Entry<'_>) -> Entry<'static> {
    let divides = match (common.to_i64(), value.to_i64()) {
        (Some(common), Some(value)) => value.checked_rem(common).unwrap_or(value) == 0,
        _ => value.as_integer().is_divisible(&common.as_integer()),
    };
    if divides { common } else { common.gcd(value) }
}
