//! Matrices, and reading their entries.

use crate::integer::Limbs;
use crate::status::{Outcome, Status, c_string, given, giving, guarded, wrong_argument};
use ldu::internal::row_denominator;
use ldu::{Fraction, Integer};
use ldu_front::{Failure, Grid};
use std::ffi::{CString, c_char, c_void};
use std::mem::MaybeUninit;

/// An immutable matrix of integers or fractions, dense or sparse, and perhaps its modulus.
pub struct Matrix {
    pub(crate) grid: Grid,
    pub(crate) modulus: Option<Integer>,
    pub(crate) warnings: CString,
}

impl Matrix {
    pub fn boxed(grid: impl Into<Grid>, modulus: Option<Integer>) -> Box<Self> {
        Box::new(Matrix { grid: grid.into(), modulus, warnings: CString::default() })
    }

    fn denominator(&self, row: usize) -> &Integer {
        match &self.grid {
            Grid::Scaled(scaled) => scaled.denominator(),
            Grid::Rational(matrix) => row_denominator(matrix, row),
            _ => Integer::ONE,
        }
    }

    fn fraction(&self, row: usize, col: usize) -> Outcome<Fraction> {
        check_position((row, col), self.grid.view().shape())?;
        Ok(Fraction::new(self.grid.view().numerator(row, col), self.denominator(row))?)
    }
}

pub fn check_position((row, col): (usize, usize), (rows, cols): (usize, usize)) -> Outcome {
    let outside =
        || wrong_argument(format!("the index ({row}, {col}) lies outside the {rows}×{cols} matrix"));
    (row < rows && col < cols).then_some(()).ok_or_else(outside)
}

/// Frees a matrix that the caller owns. It may be null.
#[unsafe(no_mangle)]
pub extern "C" fn ldu_matrix_free(matrix: Option<Box<Matrix>>) {
    drop(matrix);
}

/// Gives the numbers of rows and of columns.
#[unsafe(no_mangle)]
pub extern "C" fn ldu_matrix_shape(
    matrix: Option<&Matrix>,
    rows: Option<&mut MaybeUninit<usize>>,
    cols: Option<&mut MaybeUninit<usize>>,
) -> Status {
    guarded(|| {
        let (shape, rows, cols) =
            (given(matrix, "matrix")?.grid.view().shape(), given(rows, "rows")?, given(cols, "cols")?);
        rows.write(shape.0);
        cols.write(shape.1);
        Ok(())
    })
}

/// Lends the modulus, as `ldu_matrix_get` does an entry. It is 0 if there is none.
#[unsafe(no_mangle)]
pub extern "C" fn ldu_matrix_modulus(
    matrix: Option<&Matrix>,
    out: Option<&mut MaybeUninit<Limbs>>,
) -> Status {
    guarded(|| {
        let modulus = given(matrix, "matrix")?.modulus.as_ref();
        given(out, "out").map(|out| Limbs::lend(out, &modulus.map_or(0.into(), Into::into)))
    })
}

/// Lends what `ldu_matrix_read` skipped or assumed, a line for each, until the matrix is freed. It is mostly empty.
#[unsafe(no_mangle)]
pub extern "C" fn ldu_matrix_warnings(
    matrix: Option<&Matrix>,
    out: Option<&mut MaybeUninit<*const c_char>>,
) -> Status {
    guarded(|| {
        let warnings = given(matrix, "matrix")?.warnings.as_ptr();
        given(out, "out").map(|out| _ = out.write(warnings))
    })
}

/// Lends an entry. Its limbs lie in the matrix, or for a short number in the struct itself. So they last until the matrix is
/// freed, or the struct is moved, reused or out of scope.
///
/// The denominator is positive, and is shared with other
/// entries, so the two may have a common factor. If `denominator` is null, it must be 1.
#[unsafe(no_mangle)]
pub extern "C" fn ldu_matrix_get(
    matrix: Option<&Matrix>,
    row: usize,
    col: usize,
    numerator: Option<&mut MaybeUninit<Limbs>>,
    denominator: Option<&mut MaybeUninit<Limbs>>,
) -> Status {
    guarded(|| {
        let (matrix, numerator) = (given(matrix, "matrix")?, given(numerator, "numerator")?);
        check_position((row, col), matrix.grid.view().shape())?;
        match denominator {
            Some(out) => Limbs::lend(out, &matrix.denominator(row).into()),
            None if *matrix.denominator(row) == 1 => {}
            None => {
                return Err(Failure::new(
                    "not_integer",
                    "the matrix has fractions, so pass a place for the denominator",
                ));
            }
        }
        Limbs::lend(numerator, &matrix.grid.view().numerator(row, col));
        Ok(())
    })
}

/// Gives an entry that is an integer and fits.
#[unsafe(no_mangle)]
pub extern "C" fn ldu_matrix_get_int64(
    matrix: Option<&Matrix>,
    row: usize,
    col: usize,
    out: Option<&mut MaybeUninit<i64>>,
) -> Status {
    giving(out, || Ok(given(matrix, "matrix")?.fraction(row, col)?.try_into()?))
}

/// Gives an entry in lowest terms, such as "-5/2". The caller frees it with `ldu_string_free`.
#[unsafe(no_mangle)]
pub extern "C" fn ldu_matrix_get_string(
    matrix: Option<&Matrix>,
    row: usize,
    col: usize,
    out: Option<&mut MaybeUninit<*mut c_char>>,
) -> Status {
    giving(out, || Ok(c_string(&given(matrix, "matrix")?.fraction(row, col)?.to_string()).into_raw()))
}

/// Frees a string from `ldu_matrix_get_string`. It may be null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ldu_string_free(string: *mut c_char) {
    if !string.is_null() {
        // SAFETY: it came from `into_raw`, and the caller gives it up.
        drop(unsafe { CString::from_raw(string) });
    }
}

/// Calls `visit` for each nonzero entry, row by row, until it returns false. The two integers are as in `ldu_matrix_get`,
/// but are lent only for that call.
#[unsafe(no_mangle)]
pub extern "C" fn ldu_matrix_nonzeros(
    matrix: Option<&Matrix>,
    visit: Option<
        extern "C" fn(
            data: *mut c_void,
            row: usize,
            col: usize,
            numerator: *const Limbs,
            denominator: *const Limbs,
        ) -> bool,
    >,
    data: *mut c_void,
) -> Status {
    guarded(|| {
        let (matrix, visit) = (given(matrix, "matrix")?, given(visit, "visit")?);
        let [mut numerator, mut denominator] = [MaybeUninit::uninit(), MaybeUninit::uninit()];
        for (row, col, value) in matrix.grid.view().nonzeros() {
            Limbs::lend(&mut numerator, &value);
            Limbs::lend(&mut denominator, &matrix.denominator(row).into());
            if !visit(data, row, col, numerator.as_ptr(), denominator.as_ptr()) {
                break;
            }
        }
        Ok(())
    })
}
