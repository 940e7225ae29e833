//! One word that stands for a whole answer, so that programs can compare theirs.
//!
//! It is the polynomial with the answer's values as coefficients, at 1000003 modulo 2⁶¹ − 1.
//! Values are first scaled so that they do not depend on a program's choice of denominator.

use ldu::{Entry, Kernel, Matrix, ScaledMatrix};
use ldu_core::matrix::residue;
use ldu_field::Field;

const PRIME: u64 = (1 << 61) - 1;
const POINT: u128 = 1_000_003;

fn fold(residues: impl Iterator<Item = u64>) -> u64 {
    residues.fold(0, |sum, next| ((u128::from(sum) * POINT + u128::from(next)) % u128::from(PRIME)) as u64)
}

/// Of a list of integers.
pub fn of_integers<'a>(values: impl IntoIterator<Item = Entry<'a>>) -> u64 {
    fold(values.into_iter().map(|value| residue(&value, PRIME)))
}

/// Of a matrix row by row, each row divided by `divisor` of its last nonzero entry. Zeros take no time.
fn of_rows(matrix: &Matrix, divisor: impl Fn(&Entry<'_>) -> u64) -> u64 {
    let field = Field::new(PRIME, Kernel::Portable);
    let squares = std::iter::successors(Some(field.to_montgomery(POINT as u64)), |&power| {
        Some(field.mul(power, power))
    });
    let squares: Vec<u64> = squares.take(usize::BITS as usize).collect();
    let shifted = |sum: u64, places: usize| {
        let bits = (0..usize::BITS - places.leading_zeros()).filter(|bit| places >> bit & 1 == 1);
        bits.fold(sum, |sum, bit| field.mul(sum, squares[bit as usize]))
    };
    let (entries, mut sum, mut done) = (Vec::from_iter(matrix.nonzeros()), 0, 0);
    for row in entries.chunk_by(|a, b| a.0 == b.0) {
        let inverse = field.inverse(field.to_montgomery(divisor(&row[row.len() - 1].2)));
        for (row, col, value) in row {
            let end = row * matrix.ncols() + col + 1;
            sum = field.add(shifted(sum, end - done), field.mul(residue(value, PRIME), inverse));
            done = end;
        }
    }
    shifted(sum, matrix.nrows() * matrix.ncols() - done)
}

/// Of a matrix of integers, row by row.
pub fn of_matrix(matrix: &Matrix) -> u64 {
    of_rows(matrix, |_| 1)
}

/// Of a matrix of fractions, row by row.
pub fn of_fractions(matrix: &ScaledMatrix) -> u64 {
    let denominator = residue(&matrix.denominator().into(), PRIME);
    of_rows(matrix.numerator(), |_| denominator)
}

/// Of a basis in the rows of a matrix, each divided by its last nonzero entry.
pub fn of_basis(basis: &Matrix) -> u64 {
    of_rows(basis, |last| residue(last, PRIME))
}

/// The entries of L below the diagonal and of U on and above it, as an elimination in place
/// leaves them if its pivots are on the diagonal. `lower(k, i)` is in pivot k's column.
pub fn in_place<'a>(
    (rows, cols): (usize, usize),
    rank: usize,
    lower: impl Fn(usize, usize) -> Entry<'a>,
    upper: impl Fn(usize, usize) -> Entry<'a>,
) -> impl Iterator<Item = Entry<'a>> {
    (0..rows * cols).map(move |index| match (index / cols, index % cols) {
        (i, j) if i.min(j) >= rank => 0.into(),
        (i, j) if i > j => lower(j, i),
        (i, j) => upper(i, j),
    })
}
