//! The size of an input, as far as its cost and memory go.

use ldu::RationalMatrix;
use ldu::internal::{denominators, numerator, storage};
use ldu_core::matrix::bit_length;

#[derive(Clone, Copy, Default)]
pub struct Size {
    pub rows: f64,
    pub cols: f64,
    /// The length of the largest entry, once each row's denominators are cleared, or if it is more, that
    /// of all those denominators together for each unit of the order.
    pub bits: u64,
    /// About how much memory the matrix takes.
    pub bytes: u64,
}

impl Size {
    /// `file_bytes` tells how the matrix may be stored: a dense one takes a byte of its file for each entry.
    pub fn of(matrix: &RationalMatrix, file_bytes: u64) -> Size {
        let (values, mut denominator_bits) = (storage(numerator(matrix)), 0);
        let (bits, mut big_bytes) = (values.max_bits(), values.long_bytes());
        let nonzeros = values.count_nonzeros() as u64;
        for length in denominators(matrix).map(bit_length) {
            denominator_bits += length - 1;
            big_bytes += if length > 62 { 32 + length / 8 } else { 0 };
        }
        // A result is about as long as one entry of each of `order` rows, and may hold every denominator.
        let order = matrix.nrows().min(matrix.ncols()).max(1);
        let bits = bits.max(denominator_bits / order as u64);
        let cells = (matrix.nrows() as u64).saturating_mul(matrix.ncols() as u64);
        let words = if cells <= file_bytes { cells } else { cells.min(3 * nonzeros) };
        Size { rows: matrix.nrows() as f64, cols: matrix.ncols() as f64, bits, bytes: 8 * words + big_bytes }
    }

    /// The size of this matrix with the columns of another beside it. The other needs `needed_rows` rows,
    /// and is read as a column if it is a single row and that does not fit.
    pub fn beside(self, other: Size, needed_rows: f64) -> Size {
        let width = if other.rows == 1.0 && needed_rows != 1.0 { 1.0 } else { other.cols };
        Size { cols: self.cols + width, bits: self.bits.max(other.bits), ..self }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_row_counts_as_a_column_only_where_it_does_not_fit() {
        let size = |rows, cols| Size { rows, cols, bits: 8, bytes: 0 };
        assert_eq!(size(50.0, 50.0).beside(size(1.0, 50.0), 50.0).cols, 51.0);
        assert_eq!(size(50.0, 1.0).beside(size(1.0, 50.0), 1.0).cols, 51.0);
    }
}
