//! A dense matrix of zeros and ones.

use super::{DenseMatrix, Entry};
use ldu_field::BitMatrix;
use std::sync::OnceLock;

/// One bit for each entry. Only work modulo 2 reads those, and any other needs the words, which are then kept.
#[derive(Clone, Debug)]
pub struct PackedMatrix {
    bits: BitMatrix,
    words: OnceLock<DenseMatrix>,
}

impl PackedMatrix {
    /// Smaller matrices are kept in words.
    pub const LEAST_ENTRIES: usize = 1 << 16;

    /// Whether a matrix of this shape is worth packing.
    pub fn suits((rows, cols): (usize, usize)) -> bool {
        rows.min(cols) >= 64 && rows.saturating_mul(cols) >= PackedMatrix::LEAST_ENTRIES
    }

    pub(super) fn new(bits: BitMatrix) -> Self {
        PackedMatrix { bits, words: OnceLock::new() }
    }

    /// The entries.
    #[inline]
    pub fn bits(&self) -> &BitMatrix {
        &self.bits
    }

    pub(super) fn nonzeros(&self) -> impl Iterator<Item = (usize, usize, Entry<'_>)> {
        ones(&self.bits)
    }

    pub(super) fn words(&self) -> &DenseMatrix {
        self.words.get_or_init(|| {
            let (rows, cols) = self.bits.shape();
            DenseMatrix::from_entries(rows, cols, self.nonzeros())
        })
    }

    /// What `words` has yet to allocate.
    pub(super) fn unpacking_bytes(&self) -> f64 {
        let (rows, cols) = self.bits.shape();
        if self.words.get().is_some() { 0.0 } else { 8.0 * rows as f64 * cols as f64 }
    }
}

/// The nonzero entries with their positions, row by row.
pub(super) fn ones<'a>(bits: &'a BitMatrix) -> impl Iterator<Item = (usize, usize, Entry<'a>)> {
    let (rows, cols) = bits.shape();
    (0..rows)
        .take(rows.saturating_mul(cols))
        .flat_map(|row| bits.ones(row).map(move |col| (row, col, 1.into())))
}
