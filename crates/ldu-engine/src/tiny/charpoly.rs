//! The characteristic polynomial in words, by the traces of Faddeev and LeVerrier.

use ldu_core::matrix::DenseMatrix;

/// The largest order that is tried.
const CHARPOLY_ORDER: usize = 10;

/// The coefficients of a square matrix, from the constant term up, unless it is too large or a word overflows.
pub fn charpoly(matrix: &DenseMatrix) -> Option<Vec<i64>> {
    let (order, words) =
        (matrix.nrows(), matrix.values().as_words().filter(|_| matrix.nrows() <= CHARPOLY_ORDER)?);
    // The transpose of a polynomial in A, so that each entry of the next is a product of two rows.
    let (mut power, mut coefficients) = ([[0i64; CHARPOLY_ORDER]; CHARPOLY_ORDER], vec![1; order + 1]);
    for k in 1..=order {
        let mut trace = 0i64;
        for (col, column) in power[..order].iter_mut().enumerate() {
            let mut old = *column;
            old[col] = old[col].checked_add(coefficients[order + 1 - k])?;
            for (entry, row) in column.iter_mut().zip(words.chunks_exact(order)) {
                *entry =
                    row.iter().zip(old).try_fold(0i64, |sum, (&a, b)| sum.checked_add(a.checked_mul(b)?))?;
            }
            trace = trace.checked_sub(column[col])?;
        }
        coefficients[order - k] = trace / k as i64;
    }
    Some(coefficients)
}
