//! The rank profile matrix.

use crate::{Matrix, Options, Result};

/// The rank profile matrix, from [`Matrix::profile`]: the 0/1 matrix with at most one 1 to
/// a row and column, whose every leading submatrix has the rank of A's.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Profile {
    pivots: Vec<(usize, usize)>,
}

impl Profile {
    /// The rank.
    pub fn rank(&self) -> usize {
        self.pivots.len()
    }

    /// The `(row, col)` of each 1, in the order of [`Ldu::pivots`](crate::Ldu::pivots).
    pub fn pivots(&self) -> &[(usize, usize)] {
        &self.pivots
    }

    /// The earliest rows that are independent, ascending.
    pub fn row_profile(&self) -> Vec<usize> {
        ascending(self.pivots.iter().map(|pivot| pivot.0).collect())
    }

    /// The earliest columns that are independent, ascending.
    pub fn col_profile(&self) -> Vec<usize> {
        ascending(self.pivots.iter().map(|pivot| pivot.1).collect())
    }
}

fn ascending(mut indices: Vec<usize>) -> Vec<usize> {
    indices.sort_unstable();
    indices
}

impl Matrix {
    /// The rank profile matrix. It costs as much as [`rank`](Self::rank) if the pivots lie on
    /// the diagonal, and otherwise the time of [`factor`](Self::factor) without its memory.
    ///
    /// ```
    /// # use ldu::{Matrix, Options};
    /// let profile = Matrix::from_rows([[0, 1], [0, 2], [3, 0]])?.profile(&Options::new())?;
    /// assert_eq!(profile.pivots(), [(0, 1), (2, 0)]);
    /// assert_eq!(profile.row_profile(), [0, 2]);
    /// # Ok::<(), ldu::Error>(())
    /// ```
    pub fn profile(&self, options: &Options) -> Result<Profile> {
        Ok(Profile { pivots: options.run(|context| ldu_engine::profile(self.storage(), context))? })
    }
}
