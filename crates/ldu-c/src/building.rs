//! Making matrices.

use crate::integer::Limbs;
use crate::matrix::{Matrix, check_position};
use crate::options::Options;
use crate::status::{Outcome, Status, array, given, giving, guarded, string, wrong_argument};
use ldu::internal::residues;
use ldu::{Entries, Fraction};
use ldu_front::Failure;
use ldu_io::{ReadOptions, Reader};
use std::ffi::{CString, OsStr, c_char};
use std::mem::MaybeUninit;
use std::os::unix::ffi::OsStrExt;

/// Copies a dense matrix, whose entry (i, j) is `entries[i * row_stride + j * col_stride]`. The caller owns the result.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ldu_matrix_from_int64(
    rows: usize,
    cols: usize,
    entries: *const i64,
    row_stride: isize,
    col_stride: isize,
    out: Option<&mut MaybeUninit<Box<Matrix>>>,
) -> Status {
    giving(out, || {
        given((rows == 0 || cols == 0 || !entries.is_null()).then_some(()), "entries")?;
        // SAFETY: the caller vouches for each of these places.
        let entry =
            |row, col| unsafe { *entries.offset(row as isize * row_stride + col as isize * col_stride) };
        Ok(Matrix::boxed(ldu::Matrix::from_fn(rows, cols, entry)?, None))
    })
}

/// Copies a sparse matrix from three arrays of `count` elements. Values at one position are summed. The caller owns the
/// result.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ldu_matrix_from_triplets(
    rows: usize,
    cols: usize,
    count: usize,
    row_indices: *const usize,
    col_indices: *const usize,
    values: *const i64,
    out: Option<&mut MaybeUninit<Box<Matrix>>>,
) -> Status {
    giving(out, || {
        // SAFETY: the caller vouches for the arrays.
        let (tops, lefts, values) = unsafe {
            (
                array(row_indices, count, "row_indices")?,
                array(col_indices, count, "col_indices")?,
                array(values, count, "values")?,
            )
        };
        let triplets = (0..count).map(|index| (tops[index], lefts[index], values[index]));
        Ok(Matrix::boxed(ldu::Matrix::from_triplets(rows, cols, triplets)?, None))
    })
}

/// Reads a file that holds one matrix, as residues if it states a modulus. `format` is one of the command's, or null to tell
/// it from the content. `ldu_matrix_warnings` says what was skipped or assumed. The caller owns the result.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ldu_matrix_read(
    path: *const c_char,
    format: *const c_char,
    out: Option<&mut MaybeUninit<Box<Matrix>>>,
) -> Status {
    giving(out, || {
        // SAFETY: the caller vouches for the strings.
        let (path, format) = unsafe { (string(path, "path")?, string(format, "format").ok()) };
        let format = format.map(|name| name.to_string_lossy().parse().map_err(wrong_argument)).transpose()?;
        let mut reader = Reader::open(
            OsStr::from_bytes(path.to_bytes()),
            &format.into_iter().fold(ReadOptions::new(), ReadOptions::format),
        )?;
        let item =
            reader.next().transpose()?.ok_or_else(|| Failure::new("shape", "the file holds no matrix"))?;
        if reader.next().transpose()?.is_some() {
            return Err(Failure::new("shape", "the file is a batch, and not one matrix"));
        }
        let options = item.modulus.iter().fold(ldu::Options::new(), ldu::Options::modulus);
        let mut matrix = Matrix::boxed(residues(&item.matrix, &options)?, item.modulus);
        let lines: String = item.warnings.iter().map(|warning| format!("{warning}\n")).collect();
        matrix.warnings = CString::new(lines.replace('\0', "")).expect("no zero is left");
        Ok(matrix)
    })
}

/// Gives the residues of a matrix. Operations on them work modulo this integer, and their answers have it too. `options` may
/// be null. The caller owns the result.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ldu_matrix_modulo(
    matrix: Option<&Matrix>,
    modulus: Option<&Limbs>,
    options: Option<&Options>,
    out: Option<&mut MaybeUninit<Box<Matrix>>>,
) -> Status {
    giving(out, || {
        // SAFETY: the caller vouches for the limbs.
        let (matrix, modulus) =
            (given(matrix, "matrix")?, unsafe { given(modulus, "modulus")?.to_integer() }?);
        if let Some(own) = matrix.modulus.as_ref().filter(|own| **own != modulus) {
            return Err(Failure::new("modulus", format!("the matrix already has the modulus {own}")));
        }
        let options = Options::of(options);
        Ok(Matrix::boxed(
            residues(&*matrix.grid.to_rational(&options)?, &options.modulus(&modulus))?,
            Some(modulus),
        ))
    })
}

/// A matrix of integers of any length or of fractions, which is given entry by entry. It starts as zeros.
pub struct Builder {
    shape: (usize, usize),
    positions: Vec<(usize, usize)>,
    entries: Entries,
}

impl Builder {
    fn add(
        &mut self,
        position: (usize, usize),
        numerator: ldu::Integer,
        denominator: ldu::Integer,
    ) -> Outcome {
        check_position(position, self.shape)?;
        if self.positions.try_reserve(1).is_err() || !self.entries.try_reserve(1) {
            return Err(Failure::new("memory", "not enough memory for another entry"));
        }
        self.entries.push_fraction(numerator, denominator)?;
        self.positions.push(position);
        Ok(())
    }
}

/// Gives a builder, which the caller owns until it is finished or freed.
#[unsafe(no_mangle)]
pub extern "C" fn ldu_builder_new(
    rows: usize,
    cols: usize,
    out: Option<&mut MaybeUninit<Box<Builder>>>,
) -> Status {
    giving(out, || {
        Ok(Box::new(Builder { shape: (rows, cols), positions: Vec::new(), entries: Entries::new() }))
    })
}

/// Adds a copy of a number to an entry. `denominator` may be null for an integer.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ldu_builder_add(
    builder: Option<&mut Builder>,
    row: usize,
    col: usize,
    numerator: Option<&Limbs>,
    denominator: Option<&Limbs>,
) -> Status {
    guarded(|| {
        // SAFETY: the caller vouches for the limbs.
        let read = |limbs: &Limbs| unsafe { limbs.to_integer() };
        given(builder, "builder")?.add(
            (row, col),
            read(given(numerator, "numerator")?)?,
            denominator.map_or(Ok(1.into()), read)?,
        )
    })
}

/// The same for a decimal string, such as "-3" or "5/2".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ldu_builder_add_string(
    builder: Option<&mut Builder>,
    row: usize,
    col: usize,
    value: *const c_char,
) -> Status {
    guarded(|| {
        // SAFETY: the caller vouches for the string.
        let value: Fraction = unsafe { string(value, "value") }?.to_string_lossy().parse()?;
        given(builder, "builder")?.add((row, col), value.numerator().clone(), value.denominator().clone())
    })
}

/// Gives the matrix, which the caller owns. The builder is freed, even if this fails.
#[unsafe(no_mangle)]
pub extern "C" fn ldu_builder_finish(
    builder: Option<Box<Builder>>,
    out: Option<&mut MaybeUninit<Box<Matrix>>>,
) -> Status {
    giving(out, || {
        let Builder { shape: (rows, cols), positions, entries } = *given(builder, "builder")?;
        let is_dense =
            Some(positions.len()) == rows.checked_mul(cols) && positions.is_sorted_by(|a, b| a < b);
        let matrix = if is_dense {
            entries.into_rows(rows, cols)
        } else {
            entries.into_positions(rows, cols, positions)
        };
        Ok(Matrix::boxed(matrix?, None))
    })
}

/// Frees a builder that was not finished. It may be null.
#[unsafe(no_mangle)]
pub extern "C" fn ldu_builder_free(builder: Option<Box<Builder>>) {
    drop(builder);
}
