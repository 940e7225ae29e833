//! One word that stands for a whole answer, so that programs can compare theirs.
//!
//! It is the polynomial with the answer's values as coefficients, at 1000003 modulo 2⁶¹ − 1.
//! Values are first scaled so that they do not depend on a program's choice of denominator.

use crate::matrices::entries;
use ldu::{Entry, Integer, Matrix, ScaledMatrix};
use ldu_core::matrix::residue;

const PRIME: u64 = (1 << 61) - 1;
const POINT: u128 = 1_000_003;

fn fold(residues: impl Iterator<Item = u64>) -> u64 {
    residues.fold(0, |sum, next| ((u128::from(sum) * POINT + u128::from(next)) % u128::from(PRIME)) as u64)
}

fn divided<'a>(values: impl Iterator<Item = Entry<'a>>, divisor: Integer) -> impl Iterator<Item = u64> {
    let inverse =
        divisor.invert(&PRIME.into()).expect("no divisor is a multiple of the prime").to_u128_wrapping();
    values.map(move |value| (u128::from(residue(&value, PRIME)) * inverse % u128::from(PRIME)) as u64)
}

/// Of a list of integers.
pub fn of_integers<'a>(values: impl IntoIterator<Item = Entry<'a>>) -> u64 {
    fold(values.into_iter().map(|value| residue(&value, PRIME)))
}

/// Of a matrix of fractions, row by row.
pub fn of_fractions(matrix: &ScaledMatrix) -> u64 {
    fold(divided(entries(matrix.numerator()), matrix.denominator().clone()))
}

/// Of a basis in the rows of a matrix, each divided by its last nonzero entry.
pub fn of_basis(basis: &Matrix) -> u64 {
    fold((0..basis.rows()).flat_map(|i| {
        let row = || (0..basis.cols()).filter_map(move |j| basis.get(i, j));
        divided(row(), row().rfind(|entry| !entry.is_zero()).map_or(1.into(), Integer::from))
    }))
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
