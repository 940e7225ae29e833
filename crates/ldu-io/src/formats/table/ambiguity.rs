//! Tables of numbers alone whose first line may be something other than a row.

use crate::ReadOptions;
use ldu::RationalMatrix;

pub(super) const COUNTING_COLUMN: &str = "the first column counts up; if it holds labels, say --index yes";

/// How the entries of a table were separated.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Spacing {
    Blanks,
    Delimited,
}

pub(crate) struct Ambiguity {
    pub message: &'static str,
    /// Otherwise the reading as rows is so much the likelier that a warning will do.
    pub refuses: bool,
    /// The other reading is a list of positions and values.
    pub may_be_sparse: bool,
}

pub(super) fn natural(matrix: &RationalMatrix, row: usize, col: usize) -> Option<usize> {
    let value = matrix.get(row, col)?;
    value.numerator().to_usize().filter(|_| *value.denominator() == 1)
}

/// What else the table that was read as `matrix` might mean. `refuses` is never set for a square one.
pub(crate) fn find(matrix: &RationalMatrix, spacing: Spacing, options: &ReadOptions) -> Option<Ambiguity> {
    find_among((matrix.nrows(), matrix.ncols()), |row, col| natural(matrix, row, col), spacing, options)
}

/// The same for any table of this shape. `natural` gives those of its entries that are natural numbers.
pub(crate) fn find_among(
    (rows, cols): (usize, usize),
    natural: impl Fn(usize, usize) -> Option<usize>,
    spacing: Spacing,
    options: &ReadOptions,
) -> Option<Ambiguity> {
    let entry = |row, col| (row < rows && col < cols).then(|| natural(row, col))?;
    let (first, second) = (entry(0, 0)?, entry(0, 1));
    let refuses = rows != cols;
    let doubt = |message, may_be_sparse| Some(Ambiguity { message, refuses, may_be_sparse });
    if options.size_line.is_none() {
        if cols == 2 && second == Some(2) && first == rows - 1 && rows > 2 {
            return doubt(
                "the first line may be the size or a row; say --size-line yes or --size-line no",
                false,
            );
        }
        // 4ti2 and others write a matrix without entries as just its size.
        let is_empty_size = matches!((first, second), (0, Some(2..)) | (2.., Some(0)));
        if spacing == Spacing::Blanks && (rows, cols) == (1, 2) && is_empty_size {
            let message = "this may be the size of a matrix without entries, or a row; \
                           say --size-line yes or --size-line no";
            return doubt(message, false);
        }
        let shape = second.map(|second| (first, second));
        let next = if cols == 1 { entry(1, 0) } else { second };
        let is_size_line = cols == 2 && rows > 2;
        let is_flint = |n: usize| {
            (is_size_line || first > 1 && n > 1)
                && first as u128 * n as u128 + 2 == rows as u128 * cols as u128
        };
        if (spacing == Spacing::Blanks || cols <= 2) && next.is_some_and(is_flint) {
            let message = "this may be a size followed by its entries in any layout, or all entries; \
                           say --format flint or --size-line no";
            return doubt(message, false);
        }
        let within = |index: Option<usize>, size| index.is_some_and(|index| index <= size);
        let are_triplets = |(m, n)| (1..rows).all(|row| within(entry(row, 0), m) && within(entry(row, 1), n));
        if cols == 3 && rows > 1 && entry(0, 2) == Some(rows - 1) && shape.is_some_and(are_triplets) {
            let message = "the first line may be `rows cols count` before sparse entries, or a row; \
                           say --format triplets or --size-line no";
            return doubt(message, true);
        }
        let from_one = |index: Option<usize>, size| index != Some(0) && within(index, size);
        let are_sms =
            |(m, n)| (1..rows - 1).all(|row| from_one(entry(row, 0), m) && from_one(entry(row, 1), n));
        let is_closed = cols == 3 && rows > 2 && (0..cols).all(|col| entry(rows - 1, col) == Some(0));
        if spacing == Spacing::Blanks && is_closed && shape.is_some_and(are_sms) {
            let message = "the lines may be a size, sparse entries and a closing `0 0 0`, or rows; \
                           make the first line `rows cols M`, or say --size-line no";
            return doubt(message, true);
        }
    }
    if spacing == Spacing::Blanks || first != 0 {
        return None;
    }
    let may_be_header = cols > 2 && rows > 1 || cols == 2 && rows > 2;
    if options.header.is_none() && may_be_header && (1..cols).all(|col| entry(0, col) == Some(col)) {
        let message = "the first line counts up from 0, so it may be a header from pandas or a row; \
                       say --header yes or --header no";
        // Two columns start with 0 and 1 too often for that alone to stop them.
        let refuses = refuses && (cols > 2 || rows == 3);
        return Some(Ambiguity { message, refuses, may_be_sparse: false });
    }
    if options.index.is_none() && rows > 2 && cols > 1 && (1..rows).all(|row| entry(row, 0) == Some(row)) {
        return Some(Ambiguity { message: COUNTING_COLUMN, refuses: false, may_be_sparse: false });
    }
    None
}
