//! Where the factors of a matrix can be nonzero.

use ldu_core::matrix::DenseMatrix;

/// For a matrix with its pivots on the diagonal: how far each column of L and row of U
/// reaches. Elimination never fills a row left of its first nonzero, nor a column above
/// its first, so a band stays a band.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Envelope {
    /// For pivot k, the row and the column from which on L's column and U's row are zero.
    pub ends: Vec<(usize, usize)>,
}

impl Envelope {
    /// No entry is known to be zero.
    pub fn full(shape: (usize, usize), rank: usize) -> Self {
        Envelope { ends: vec![shape; rank] }
    }

    pub(crate) fn of(matrix: &DenseMatrix, rank: usize) -> Self {
        let mut ends: Vec<_> = (1..=rank).map(|next| (next, next)).collect();
        for row in 0..matrix.nrows() {
            let pattern = matrix.row_pattern(row);
            if let Some(first) = pattern[..rank].iter().position(|&word| word != 0) {
                ends[first].0 = ends[first].0.max(row + 1);
            }
            if row < rank {
                ends[row].1 =
                    ends[row].1.max(pattern.iter().rposition(|&word| word != 0).map_or(0, |last| last + 1));
            }
        }
        for k in 1..rank {
            ends[k] = (ends[k].0.max(ends[k - 1].0), ends[k].1.max(ends[k - 1].1));
        }
        Envelope { ends }
    }

    /// The entries kept for pivot k: of U from the diagonal on, and of L below it.
    pub fn lengths(&self, k: usize) -> (usize, usize) {
        (self.ends[k].1 - k, self.ends[k].0 - k - 1)
    }
}
