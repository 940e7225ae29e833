//! The size of an input, as far as its cost and memory go.

use ldu::RationalMatrix;

#[derive(Clone, Copy, Default)]
pub struct Size {
    pub rows: f64,
    pub cols: f64,
    /// The length of the largest entry, once each row's denominators are cleared.
    pub bits: u64,
    /// About how much memory the matrix takes.
    pub bytes: u64,
}

impl Size {
    /// `file_bytes` tells how the matrix may be stored: a dense one takes a byte of its file for each entry.
    pub fn of(matrix: &RationalMatrix, file_bytes: u64) -> Size {
        let (mut bits, mut nonzeros, mut big_bytes) = (0, 0, 0);
        ldu::internal::numerator(matrix).nonzeros().map(|entry| entry.2.bits()).for_each(|length| {
            bits = bits.max(length);
            nonzeros += 1;
            big_bytes += if length > 62 { 32 + length / 8 } else { 0 };
        });
        let cells = (matrix.rows() as u64).saturating_mul(matrix.cols() as u64);
        let words = if cells <= file_bytes { cells } else { cells.min(3 * nonzeros) };
        Size { rows: matrix.rows() as f64, cols: matrix.cols() as f64, bits, bytes: 8 * words + big_bytes }
    }

    /// The size of this matrix with the columns of another beside it.
    pub fn beside(self, other: Size) -> Size {
        let width = if other.rows == 1.0 && self.rows != 1.0 { 1.0 } else { other.cols };
        Size { cols: self.cols + width, bits: self.bits.max(other.bits), ..self }
    }
}
