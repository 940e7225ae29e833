//! Matrices that are put together from blocks, and the trace.

use crate::error::check_count;
use crate::rational::RowDenominators;
use crate::{Error, Fraction, Integer, Matrix, Options, RationalMatrix, Result};
use ldu_core::matrix::Storage;

impl RationalMatrix {
    /// See [`Matrix::block`].
    pub fn block<'a>(rows: impl IntoIterator<Item = impl IntoIterator<Item = &'a Self>>) -> Result<Self> {
        let rows = Vec::from_iter(rows.into_iter().map(Vec::from_iter));
        let add = |a: usize, b| {
            a.checked_add(b).ok_or(Error::Memory {
                needed: u64::MAX,
                limit: usize::MAX as u64,
                is_hard: true,
            })
        };
        // Each row of blocks, its first row, and the least common multiples of its rows' denominators.
        let (mut bands, mut height, mut width, mut bytes) = (Vec::new(), 0, None, 0.0);
        for blocks in rows.iter().filter(|blocks| !blocks.is_empty()) {
            let (mut multiples, mut cols) = (RowDenominators::new(), 0);
            for block in blocks {
                check_count("rows in each block of a row", blocks[0].nrows() as u128, block.nrows())?;
                cols = add(cols, block.ncols())?;
                for (&row, denominator) in &block.denominators {
                    multiples.entry(row).or_insert_with(|| 1.into()).lcm_mut(denominator);
                }
            }
            check_count("columns in each row of blocks", *width.get_or_insert(cols) as u128, cols)?;
            bytes += blocks.iter().map(|block| block.big_bytes_over(&multiples)).sum::<f64>();
            bands.push((blocks, height, multiples));
            height = add(height, blocks[0].nrows())?;
        }
        let count = rows.iter().flatten().map(|block| block.numerator.storage().count_nonzeros()).sum();
        Options::new().require(bytes + Storage::placed_bytes((height, width.unwrap_or(0)), count))?;
        let entries = bands.iter().flat_map(|(blocks, top, multiples)| {
            let lefts =
                blocks.iter().scan(0, |left, block| Some(std::mem::replace(left, *left + block.ncols())));
            blocks.iter().zip(lefts).flat_map(move |(block, left)| {
                block.over(multiples, 1).map(move |(row, col, value)| (top + row, left + col, value))
            })
        });
        let numerator = Matrix::from_placed(height, width.unwrap_or(0), count, entries);
        let denominators = bands
            .into_iter()
            .flat_map(|(_, top, multiples)| multiples.into_iter().map(move |(row, own)| (top + row, own)));
        Ok(RationalMatrix::new(numerator, denominators.collect()))
    }

    /// See [`Matrix::hstack`].
    pub fn hstack<'a>(blocks: impl IntoIterator<Item = &'a Self>) -> Result<Self> {
        RationalMatrix::block([blocks])
    }

    /// See [`Matrix::vstack`].
    pub fn vstack<'a>(blocks: impl IntoIterator<Item = &'a Self>) -> Result<Self> {
        RationalMatrix::block(blocks.into_iter().map(|block| [block]))
    }

    /// See [`Matrix::trace`].
    pub fn trace(&self) -> Result<Fraction> {
        self.numerator.order()?;
        let (mut top, mut bottom) = (Integer::new(), Integer::from(1));
        for (row, _, value) in self.numerator.nonzeros().filter(|entry| entry.0 == entry.1) {
            let common = Integer::from(bottom.lcm_ref(self.denominator(row)));
            top = top * common.clone().div_exact(&bottom)
                + common.clone().div_exact(self.denominator(row)) * &*value.as_integer();
            bottom = common;
        }
        Fraction::new(top, bottom)
    }
}

impl Matrix {
    /// Puts rows of blocks together. Sparse blocks give a sparse matrix.
    ///
    /// # Errors
    /// [`Error::Shape`] unless the blocks of a row have one height and all rows one width, and [`Error::Memory`].
    ///
    /// ```
    /// # use ldu::Matrix;
    /// let (a, b) = (Matrix::identity(2)?, Matrix::from_rows([[5], [6]])?);
    /// let whole = Matrix::block([[&a, &b], [&b.transpose(), &Matrix::zeros(1, 1)]])?;
    /// assert_eq!(whole.to_string(), "[[1, 0, 5], [0, 1, 6], [5, 6, 0]]");
    /// assert_eq!((whole.trace()?, Matrix::hstack([&a, &b])?), (2.into(), whole.submatrix(..2, ..)?));
    /// assert!(Matrix::vstack([&a, &b]).is_err());
    /// # Ok::<(), ldu::Error>(())
    /// ```
    pub fn block<'a>(rows: impl IntoIterator<Item = impl IntoIterator<Item = &'a Self>>) -> Result<Self> {
        let rows = Vec::from_iter(
            rows.into_iter().map(|row| Vec::from_iter(row.into_iter().cloned().map(RationalMatrix::from))),
        );
        Ok(RationalMatrix::block(&rows)?.numerator)
    }

    /// [`block`](Self::block) for one row of blocks.
    pub fn hstack<'a>(blocks: impl IntoIterator<Item = &'a Self>) -> Result<Self> {
        Matrix::block([blocks])
    }

    /// [`block`](Self::block) for one column of blocks.
    pub fn vstack<'a>(blocks: impl IntoIterator<Item = &'a Self>) -> Result<Self> {
        Matrix::block(blocks.into_iter().map(|block| [block]))
    }

    /// The sum of the diagonal.
    ///
    /// # Errors
    /// [`Error::NotSquare`].
    pub fn trace(&self) -> Result<Integer> {
        Ok(RationalMatrix::from(self.clone()).trace()?.numerator().clone())
    }
}
