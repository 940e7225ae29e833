//! Storage for integer matrices.

mod arithmetic;
mod bits;
mod dense;
mod double_words;
mod entry;
mod limbs;
mod sparse;
mod values;

use crate::pivots::all;
use crate::{Context, Result, Stop};
use ldu_field::{BitMatrix, Elimination};
use rayon::iter::Either;
use std::borrow::Cow;

pub use arithmetic::{Arithmetic, balanced, least_residue, nearest_residue};
pub use bits::PackedMatrix;
pub use dense::DenseMatrix;
pub use double_words::DoubleWords;
pub use entry::{Entry, Magnitude, low_word, montgomery_form, residue, signed_limbs};
pub use limbs::{bit_length, from_limbs, limbs, negate};
pub use sparse::SparseMatrix;
pub use values::Values;

/// An integer matrix in any storage.
#[derive(Clone, Debug)]
pub enum Storage {
    /// Every entry is stored.
    Dense(DenseMatrix),
    /// Only the nonzero entries are stored.
    Sparse(SparseMatrix),
    /// Every entry is 0 or 1, and takes a bit.
    Packed(PackedMatrix),
}

impl Storage {
    /// Puts `count` or fewer entries at distinct positions, in whichever storage is smaller.
    pub fn placed<'a>(
        (rows, cols): (usize, usize),
        count: usize,
        entries: impl Iterator<Item = (usize, usize, Entry<'a>)>,
    ) -> Self {
        match is_smaller_sparse((rows, cols), count) {
            true => Storage::Sparse(SparseMatrix::from_entries(rows, cols, entries)),
            false => Storage::Dense(DenseMatrix::from_entries(rows, cols, entries)),
        }
    }

    /// The most that `placed` takes, apart from big integers.
    pub fn placed_bytes((rows, cols): (usize, usize), count: usize) -> f64 {
        /// A position and a word, in lists that double.
        const SPARSE_BYTES: f64 = 48.0;
        match is_smaller_sparse((rows, cols), count) {
            true => count as f64 * (SPARSE_BYTES + SparseMatrix::SORTING_BYTES as f64),
            false => 8.0 * rows as f64 * cols as f64,
        }
    }

    /// A matrix of bits, which stay packed unless it is small.
    pub fn of_bits(bits: BitMatrix) -> Self {
        match PackedMatrix::suits(bits.shape()) {
            true => Storage::Packed(PackedMatrix::new(bits)),
            false => Storage::placed(bits.shape(), bits.count_ones(), bits::ones(&bits)),
        }
    }

    /// The identity matrix, if there is room for it.
    pub fn identity(order: usize, context: &Context<'_>) -> Result<Self> {
        context.require(Storage::placed_bytes((order, order), order))?;
        Ok(Storage::placed((order, order), order, (0..order).map(|k| (k, k, 1.into()))))
    }

    /// A sparse copy with the columns of `right` appended, if there is room for it.
    pub fn beside(&self, right: &Storage, context: &Context<'_>) -> Result<Self> {
        let ((rows, cols), count) = (self.shape(), self.count_nonzeros() + right.count_nonzeros());
        let long_bytes = self.long_bytes() + right.long_bytes();
        context.require((48 + SparseMatrix::SORTING_BYTES) as f64 * count as f64 + long_bytes as f64)?;
        let too_wide = Stop::Memory { needed: u64::MAX, limit: usize::MAX as u64, is_hard: true };
        let width = cols.checked_add(right.shape().1).ok_or(too_wide)?;
        let entries =
            self.nonzeros().chain(right.nonzeros().map(|(row, col, value)| (row, cols + col, value)));
        Ok(Storage::Sparse(SparseMatrix::from_entries(rows, width, entries)))
    }

    /// The submatrix on these ascending rows and columns, or on all of them for `None`.
    pub fn select(&self, rows: Option<&[usize]>, cols: Option<&[usize]>) -> Self {
        let (height, width) = self.shape();
        if self.stored_len() == 0 {
            // The other side may be too long to list.
            return Storage::placed(
                (rows.map_or(height, <[_]>::len), cols.map_or(width, <[_]>::len)),
                0,
                std::iter::empty(),
            );
        }
        if let Storage::Packed(packed) = self {
            let rows = rows.map_or_else(|| all(height), <[_]>::to_vec);
            return Storage::of_bits(packed.bits().select(rows.into_iter(), cols.unwrap_or(&all(width))));
        }
        let Storage::Dense(dense) = self else {
            let place = |lines: Option<&[usize]>, line| {
                lines.map_or(Some(line), |lines| lines.binary_search(&line).ok())
            };
            let entries = self
                .nonzeros()
                .filter_map(|(row, col, value)| Some((place(rows, row)?, place(cols, col)?, value)));
            let (height, width) = (rows.map_or(height, <[_]>::len), cols.map_or(width, <[_]>::len));
            return Storage::Sparse(SparseMatrix::from_entries(height, width, entries));
        };
        Storage::Dense(dense.select(rows.unwrap_or(&all(height)), cols.unwrap_or(&all(width))))
    }

    /// The same positions with the values that `change` makes of the stored ones.
    pub fn with_values(self, change: impl FnOnce(Values) -> Result<Values>) -> Result<Self> {
        let (rows, cols) = self.shape();
        Ok(match self {
            Storage::Dense(dense) => {
                Storage::Dense(DenseMatrix::new(rows, cols, change(dense.into_values())?))
            }
            Storage::Packed(packed) => return Storage::Dense(packed.words().clone()).with_values(change),
            Storage::Sparse(sparse) => {
                let (positions, values) = sparse.into_parts();
                Storage::Sparse(SparseMatrix::new(rows, cols, positions, change(values)?))
            }
        })
    }

    /// The negative, as a copy.
    pub fn negated(&self) -> Result<Self> {
        self.clone().with_values(|values| Ok(values.into_entries().map(Arithmetic::negated).collect()))
    }

    /// The transpose, as a copy.
    pub fn transposed(&self) -> Self {
        match self {
            Storage::Dense(dense) => Storage::Dense(dense.clone().transposed()),
            Storage::Packed(packed) => Storage::of_bits(packed.bits().transposed()),
            Storage::Sparse(sparse) => {
                let entries = sparse.nonzeros().map(|(row, col, value)| (col, row, value));
                Storage::Sparse(SparseMatrix::from_entries(sparse.ncols(), sparse.nrows(), entries))
            }
        }
    }

    /// The most that `transposed` takes. Words are held twice while they are reordered.
    pub fn transposing_bytes(&self) -> f64 {
        match self {
            Storage::Dense(dense) => self.bytes() + 8.0 * dense.values().len() as f64,
            Storage::Sparse(sparse) => {
                self.bytes() + (24 + SparseMatrix::SORTING_BYTES) as f64 * sparse.values().len() as f64
            }
            Storage::Packed(_) => BitMatrix::bytes(self.shape().1, self.shape().0),
        }
    }

    /// The numbers of rows and of columns.
    #[inline]
    pub fn shape(&self) -> (usize, usize) {
        match self {
            Storage::Dense(dense) => (dense.nrows(), dense.ncols()),
            Storage::Sparse(sparse) => (sparse.nrows(), sparse.ncols()),
            Storage::Packed(packed) => packed.bits().shape(),
        }
    }

    /// One entry, which must lie inside the matrix.
    #[inline]
    pub fn get(&self, row: usize, col: usize) -> Entry<'_> {
        match self {
            Storage::Dense(dense) => dense.get(row, col),
            Storage::Sparse(sparse) => sparse.get(row, col),
            Storage::Packed(packed) => packed.bits().get(row, col).into(),
        }
    }

    /// The stored values: all of a dense matrix, the nonzero ones of a sparse one.
    /// Bits are unpacked, for which [`unpack`](Self::unpack) checks the room.
    pub fn values(&self) -> &Values {
        match self {
            Storage::Dense(dense) => dense.values(),
            Storage::Sparse(sparse) => sparse.values(),
            Storage::Packed(packed) => packed.words().values(),
        }
    }

    /// Makes the `values` ready, if there is room for them.
    #[inline]
    pub fn unpack(&self, context: &Context<'_>) -> Result<()> {
        let Storage::Packed(packed) = self else { return Ok(()) };
        context.require(packed.unpacking_bytes())?;
        packed.words();
        Ok(())
    }

    /// The `values` unless they are bits.
    #[inline]
    fn words(&self) -> Option<&Values> {
        (!matches!(self, Storage::Packed(_))).then(|| self.values())
    }

    /// How many `values` there are. This and the next three unpack nothing.
    pub fn stored_len(&self) -> usize {
        self.words().map_or_else(|| self.shape().0 * self.shape().1, Values::len)
    }

    /// How many entries are not 0.
    pub fn count_nonzeros(&self) -> usize {
        if let Storage::Packed(packed) = self {
            packed.bits().count_ones()
        } else {
            self.values().count_nonzeros()
        }
    }

    /// A bound on the length of the entries.
    #[inline]
    pub fn max_bits(&self) -> u64 {
        self.words().map_or(1, Values::max_bits)
    }

    /// Roughly the bytes of the big integers.
    pub fn long_bytes(&self) -> u64 {
        self.words().map_or(0, Values::long_bytes)
    }

    /// Roughly the bytes held.
    pub fn bytes(&self) -> f64 {
        match self {
            Storage::Dense(dense) => dense.values().bytes() as f64,
            Storage::Sparse(sparse) => {
                (sparse.values().bytes() + size_of_val(sparse.positions()) as u64) as f64
            }
            Storage::Packed(_) => BitMatrix::bytes(self.shape().0, self.shape().1),
        }
    }

    /// The nonzero entries with their positions, row by row.
    pub fn nonzeros(&self) -> impl Iterator<Item = (usize, usize, Entry<'_>)> {
        match self {
            Storage::Dense(dense) => Either::Left(dense.nonzeros()),
            Storage::Sparse(sparse) => Either::Right(Either::Left(sparse.nonzeros())),
            Storage::Packed(packed) => Either::Right(Either::Right(packed.nonzeros())),
        }
    }

    /// What the result of [`to_dense`](Self::to_dense) takes: nothing if it is borrowed.
    pub fn dense_copy_bytes(&self) -> f64 {
        match self {
            Storage::Dense(_) => 0.0,
            Storage::Packed(packed) => packed.unpacking_bytes(),
            Storage::Sparse(sparse) => {
                8.0 * sparse.nrows() as f64 * sparse.ncols() as f64 + sparse.values().bytes() as f64
            }
        }
    }

    /// The dense form, if memory allows it and its first elimination.
    pub fn to_dense(&self, context: &Context<'_>) -> Result<Cow<'_, DenseMatrix>> {
        let (rows, cols) = self.shape();
        // Permutations and their inverses outweigh a matrix with no rows or no columns.
        let indices = 40.0 * (rows as f64 + cols as f64);
        context.require(self.dense_copy_bytes() + indices + Elimination::bytes(rows, cols))?;
        Ok(match self {
            Storage::Dense(dense) => Cow::Borrowed(dense),
            Storage::Packed(packed) => Cow::Borrowed(packed.words()),
            Storage::Sparse(sparse) => Cow::Owned(sparse.to_dense()),
        })
    }

    /// Runs `work` on the dense form, with its memory counted.
    pub fn with_dense<R>(
        &self,
        context: &Context<'_>,
        work: impl FnOnce(&DenseMatrix, &Context<'_>) -> Result<R>,
    ) -> Result<R> {
        work(&*self.to_dense(context)?, &context.holding(self.dense_copy_bytes()))
    }
}

fn is_smaller_sparse((rows, cols): (usize, usize), count: usize) -> bool {
    /// A sparse entry takes this many times the room of a dense one, with its sorting.
    const SPARSE_OVERHEAD: usize = 6;
    rows.saturating_mul(cols) / SPARSE_OVERHEAD > count
}
