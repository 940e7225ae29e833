//! Where the factors to check come from.

use crate::{Entry, Integer, Ldu, Pivot, Result};
use std::fmt;

/// One of the matrices of a factorization. D is given by the pivots.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Factor {
    /// The lower triangular factor, m×m.
    L,
    /// The upper triangular factor, n×n.
    U,
    /// The matrix with L·D̂·M = I, of order max(m, n).
    M,
    /// The matrix with W·D̂·U = I, of order max(m, n).
    W,
}

impl fmt::Display for Factor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(self, f)
    }
}

/// Factors to be checked by [`Matrix::verify`](crate::Matrix::verify): an [`Ldu`], or a reader
/// of files that need not fit in memory. Nothing that it reports is trusted.
pub trait SavedFactors {
    /// The number of rows of the matrix that was factored.
    fn nrows(&self) -> usize;

    /// The number of its columns.
    fn ncols(&self) -> usize;

    /// The pivots, in order.
    fn pivots(&self) -> &[Pivot];

    /// The memory that [`pivots`](Self::pivots) has yet to take, if it makes its list on demand. The check counts
    /// it against its limit.
    fn pending_pivot_bytes(&self) -> u64 {
        0
    }

    /// The prime that the factors were computed modulo, if any.
    fn modulus(&self) -> Option<Integer>;

    /// Whether M and W are among the entries.
    fn has_inverse_factors(&self) -> bool;

    /// Calls `visit(factor, row, col, value)` once for each nonzero entry, the ones on the
    /// diagonals included, in any order. Zeros may be given too. It may be called several times,
    /// and must give the same entries each time.
    ///
    /// # Errors
    /// Whatever keeps the entries from being read. The check ends with that error.
    fn for_each_entry(&self, visit: &mut dyn FnMut(Factor, usize, usize, Entry<'_>)) -> Result<()>;
}

impl SavedFactors for Ldu {
    fn nrows(&self) -> usize {
        Ldu::nrows(self)
    }

    fn ncols(&self) -> usize {
        Ldu::ncols(self)
    }

    fn pivots(&self) -> &[Pivot] {
        Ldu::pivots(self)
    }

    fn pending_pivot_bytes(&self) -> u64 {
        Ldu::pending_pivot_bytes(self)
    }

    fn modulus(&self) -> Option<Integer> {
        Ldu::modulus(self)
    }

    fn has_inverse_factors(&self) -> bool {
        false
    }

    fn for_each_entry(&self, visit: &mut dyn FnMut(Factor, usize, usize, Entry<'_>)) -> Result<()> {
        for factor in [Factor::L, Factor::U] {
            crate::internal::factor_nonzeros(self, factor)
                .for_each(|(row, col, entry)| visit(factor, row, col, entry));
        }
        Ok(())
    }
}
